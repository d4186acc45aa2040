//! Names, subscripts and loop indices.

use moxml_semantics::{Class, Element, Miss, Unknown};
use moxml_syntax::ast::{self, Part, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::{
    Dimension, Expr, Index, Kind, Subscripts, Typer, children, dimensions, integer, typed,
};
use crate::fault::{Locate, Result, Rule};
use crate::{Base, Builtin, Scalar};

#[derive(Clone)]
pub struct Step<'a> {
    pub name: &'a str,
    pub subscripts: Subscripts<'a>,
    /// That of the component, before the subscripts.
    pub rank: usize,
}

/// The `inner` element that an `outer` one stands for, or else itself.
fn in_force<'a>(element: &'a Element<'a>) -> &'a Element<'a> {
    element.has(Prefixes::OUTER).then(|| element.matching_inner()).flatten().unwrap_or(element)
}

impl<'a> Typer<'_, 'a> {
    /// What each part of a name means. A member of an `outer` element is one of its `inner`.
    pub(super) fn resolve(&self, name: Node<'a>, length: usize) -> Result<Vec<&'a Element<'a>>> {
        let mut elements: Vec<&Element> = Vec::new();
        for Part { name: part, .. } in ast::parts(name).take(length) {
            let found = match elements.last() {
                Some(&outer) => in_force(outer)
                    .class()
                    .ok_or_else(|| self.f.why_incomplete(outer))?
                    .find(part.text()),
                None if ast::is_global(name) => self.scope.global(part.text()).map(|it| it.0),
                None => self.scope.find(part.text()).map(|it| it.0),
            };
            let element = found.or_else(|miss| {
                let part = part.text();
                Rule::Unresolved.fail_at(name, match (miss, elements.last()) {
                    (Miss::Unknown(Unknown::Expandable), _) => format!("`{part}` is not declared in its expandable connector, so only `connect` can name it"),
                    (_, Some(outer)) => format!("`{}` has no element `{part}`", outer.name()),
                    (_, None) => format!("`{part}` is not found"),
                })
            })?;
            elements.push(if element.is_class() { in_force(element) } else { element });
        }
        Ok(elements)
    }

    pub(super) fn index(&self, name: Node<'a>) -> Option<Index<'a>> {
        self.indices.iter().rev().find(|it| it.name == name.first_token().text()).copied()
    }

    pub(super) fn reference(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let parts = Vec::from_iter(ast::parts(node));
        let Some(index) = self.index(node) else { return self.component(node, &parts) };
        let mut expr = typed(Kind::Index(index), index.ty, node);
        for (number, part) in parts.iter().enumerate() {
            if number > 0 {
                expr = self.field(expr, part.name.text(), node)?;
            }
            if let Some(list) = part.subscripts {
                expr = self.select(expr, list)?;
            }
        }
        Ok(expr)
    }

    /// What the first parts of a name mean.
    fn component(&mut self, node: Node<'a>, parts: &[Part<'a>]) -> Result<Expr<'a>> {
        let elements = self.resolve(node, parts.len())?;
        let last = in_force(elements[elements.len() - 1]);
        match last.declaration.node.kind() {
            NodeKind::Class => return self.class_as_value(node, last),
            NodeKind::EnumLiteral => return self.literal(node, last),
            _ if last.is_attribute() => {
                return Rule::Unresolved
                    .fail(format!("the attribute `{}` can be set, but not read", last.name()));
            }
            _ if last.declaration.is_predefined() => {
                return Ok(typed(Kind::Literal(Scalar::Time), Base::Real.scalar(), node));
            }
            _ => {}
        }
        let first = elements.iter().rposition(|it| it.is_class()).map_or(0, |it| it + 1);
        let (mut steps, mut rank) = (Vec::new(), 0);
        for (part, &element) in parts.iter().zip(&elements).skip(first) {
            let (name, own_rank) = (element.name(), in_force(element).rank());
            let subscripts = match part.subscripts {
                Some(list) => {
                    let bases = dimensions(element)
                        .into_iter()
                        .map(|it| self.index_base(it))
                        .collect::<Result<Vec<_>>>()?;
                    self.subscripts(list, &bases)?
                }
                None => Vec::new(),
            };
            rank += remaining(own_rank, &subscripts).at(node)?;
            steps.push(Step { name, subscripts, rank: own_rank });
        }
        let holder = elements[first]
            .holder
            .map(Class::root)
            .ok_or_else(|| Rule::Unresolved.fault("this is no value"))?;
        Ok(typed(Kind::Reference { holder, steps }, self.f.type_of(last)?.base.of_rank(rank), node))
    }

    /// What a dimension takes as its subscript, if that is known.
    fn index_base(&mut self, dimension: Dimension<'a>) -> Result<Option<Base>> {
        Ok(match dimension {
            Dimension::Open => None,
            Dimension::Size(..) => Some(Base::Integer),
            Dimension::Type(class) => Some(self.f.base_of(class)?),
        })
    }

    fn literal(&mut self, node: Node<'a>, literal: &'a Element<'a>) -> Result<Expr<'a>> {
        let ty = self.f.type_of(literal)?;
        let number = |id: crate::ClassId| {
            self.f.model.classes[id].literals.iter().position(|it| **it == *literal.name())
        };
        match ty.base.class().and_then(|id| Some((id, number(id)?))) {
            Some((id, number)) => Ok(typed(
                Kind::Literal(Scalar::Literal(id, number as u32 + 1)),
                ty.base.scalar(),
                node,
            )),
            None => Rule::Type.fail("this is no literal"),
        }
    }

    fn class_as_value(&mut self, node: Node<'a>, element: &'a Element<'a>) -> Result<Expr<'a>> {
        let class = self.f.type_class(element)?;
        if class.restriction().is_function() {
            return self.function_value(node, node, None);
        }
        match class.primitive().map(|_| self.f.base_of(class)).transpose()? {
            Some(base @ (Base::Boolean | Base::Enumeration(_))) => self.values_of(base, node),
            _ => Rule::Type.fail(format!(
                "`{}` is {}, and no value",
                element.name(),
                class.restriction()
            )),
        }
    }

    fn values_of(&mut self, base: Base, node: Node<'a>) -> Result<Expr<'a>> {
        let value = |number: usize| match base {
            Base::Enumeration(id) => Scalar::Literal(id, number as u32 + 1),
            _ => Scalar::Boolean(number > 0),
        };
        let items = (0..self.f.cardinality_of(base)?)
            .map(|it| typed(Kind::Literal(value(it)), base.scalar(), node));
        Ok(typed(Kind::Array(items.collect()), base.of_rank(1), node))
    }

    pub(super) fn field(
        &mut self,
        record: Expr<'a>,
        name: &'a str,
        node: Node<'a>,
    ) -> Result<Expr<'a>> {
        let fields = record.ty.base.class().map(|id| &self.f.model.classes[id].fields);
        let Some(&(_, ty)) = fields.and_then(|all| all.iter().find(|it| *it.0 == *name)) else {
            return Rule::Unresolved
                .fail(format!("{} has no element `{name}`", self.f.describe(record.ty)));
        };
        let ty = ty.base.of_rank(ty.rank + record.ty.rank);
        Ok(typed(Kind::Field(record, name), ty, node))
    }

    pub(super) fn select(&mut self, array: Expr<'a>, list: Node<'a>) -> Result<Expr<'a>> {
        let subscripts = self.subscripts(list, &[])?;
        selected(array, subscripts).at(list)
    }

    /// Each becomes an Integer, or a vector of them.
    fn subscripts(&mut self, list: Node<'a>, bases: &[Option<Base>]) -> Result<Subscripts<'a>> {
        let subscript = |(index, node): (usize, Node<'a>)| {
            if node.kind() == NodeKind::Colon {
                return Ok(None);
            }
            let expected = bases.get(index).copied().flatten();
            self.ends.push(expected.unwrap_or(Base::Integer));
            let expr = self.expression(node);
            self.ends.pop();
            let expr = expr?;
            let is_ordinal = matches!(expr.ty.base, Base::Boolean | Base::Enumeration(_));
            let expected =
                expected.unwrap_or(if is_ordinal { expr.ty.base } else { Base::Integer });
            self.f.require(expected.of_rank(expr.ty.rank.min(1)), &expr, || {
                "this subscript".into()
            })?;
            let ty = Base::Integer.of_rank(expr.ty.rank);
            Ok(Some(if is_ordinal {
                typed(Kind::Builtin(Builtin::Ordinal, vec![Some(expr)]), ty, node)
            } else {
                expr
            }))
        };
        list.children().enumerate().map(subscript).collect()
    }

    pub(super) fn end(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let Some(&base) = self.ends.last() else {
            return Rule::Statement.fail("`end` can stand only in a subscript");
        };
        let kind = match base {
            Base::Boolean => Kind::Literal(Scalar::Boolean(true)),
            Base::Enumeration(id) => {
                Kind::Literal(Scalar::Literal(id, self.f.cardinality_of(base)? as u32))
            }
            _ => Kind::End,
        };
        Ok(typed(kind, base.scalar(), node))
    }

    /// The parts of the name of a connector, which may be in no class until connections add them.
    pub fn connector(&mut self, node: Node<'a>) -> Result<Vec<Step<'a>>> {
        if node.kind() != NodeKind::Reference {
            return Rule::Connection.fail_at(node, "this must be the name of a connector");
        }
        let step = |part: Part<'a>| {
            let subscripts = part.subscripts.map(|it| self.subscripts(it, &[])).transpose()?;
            Ok(Step { name: part.name.text(), subscripts: subscripts.unwrap_or_default(), rank: 0 })
        };
        ast::parts(node).map(step).collect()
    }

    /// Types the range of a `ForIndex`, and brings the index into scope.
    pub fn open_loop(&mut self, node: Node<'a>) -> Result<(Index<'a>, Expr<'a>)> {
        let [name] = children(node)?;
        let range = match name.next_sibling() {
            Some(range) => self.expression(range)?,
            None => self.implied_range(node, name.text()).at(node)?,
        };
        if range.ty.rank != 1 {
            return Rule::Size.fail_at(
                range.node,
                format!("a range must be a vector, but this is {}", self.f.describe(range.ty)),
            );
        }
        let index = Index { id: node.span().start, name: name.text(), ty: range.ty.base.scalar() };
        self.indices.push(index);
        Ok((index, range))
    }

    fn implied_range(&mut self, node: Node<'a>, name: &str) -> Result<Expr<'a>> {
        let mut ranges = Vec::new();
        let references = node
            .parent()
            .into_iter()
            .flat_map(Node::descendants)
            .filter(|it| it.kind() == NodeKind::Reference);
        for reference in references {
            let mut parts = Vec::from_iter(ast::parts(reference));
            for length in 1..=parts.len() {
                let subscripts =
                    parts[length - 1].subscripts.take().into_iter().flat_map(Node::children);
                for (position, _) in subscripts.enumerate().filter(|it| it.1.text() == name) {
                    ranges.push(self.range_of_dimension(reference, &parts[..length], position)?);
                }
            }
        }
        let ty = self.common("the dimensions that this index is used in", &ranges)?;
        if ranges.is_empty() {
            return Rule::Size
                .fail(format!("`{name}` has no range, and is no subscript that could imply one"));
        }
        Ok(typed(Kind::Implied(ranges), ty, node))
    }

    fn range_of_dimension(
        &mut self,
        node: Node<'a>,
        parts: &[Part<'a>],
        position: usize,
    ) -> Result<Expr<'a>> {
        let own = self.resolve(node, parts.len())?.pop().map(dimensions).unwrap_or_default();
        if let Some(&Dimension::Type(class)) = own.get(position) {
            let base = self.f.base_of(class)?;
            return self.values_of(base, node);
        }
        let array = self.component(node, parts)?;
        let number = array.ty.rank.saturating_sub(own.len()) + position + 1;
        Ok(all_of(array, number))
    }
}

/// `1:size(array, dimension)`
pub(super) fn all_of(array: Expr<'_>, dimension: usize) -> Expr<'_> {
    let node = array.node;
    let size = Kind::Builtin(Builtin::Size, vec![Some(array), Some(integer(dimension, node))]);
    typed(
        Kind::Range(integer(1, node), None, typed(size, Base::Integer.scalar(), node)),
        Base::Integer.of_rank(1),
        node,
    )
}

pub(super) fn selected<'a>(array: Expr<'a>, subscripts: Subscripts<'a>) -> Result<Expr<'a>> {
    let (ty, node) = (array.ty.base.of_rank(remaining(array.ty.rank, &subscripts)?), array.node);
    Ok(typed(Kind::Select(array, subscripts), ty, node))
}

/// The rank that is left after `subscripts`.
fn remaining(rank: usize, subscripts: &Subscripts) -> Result<usize> {
    if subscripts.len() > rank {
        return Rule::Size.fail(format!("this has more subscripts than its {rank} dimensions"));
    }
    Ok(rank - subscripts.iter().flatten().filter(|it| it.ty.rank == 0).count())
}
