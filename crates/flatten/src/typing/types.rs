//! The types of classes and components, and when one fits another.

use moxml_semantics::{Class, Element, Primitive, Scope};
use moxml_syntax::{Node, NodeKind};

use super::Expr;
use crate::fault::{Fault, Locate, Result, Rule};
use crate::flattener::{Flattener, address};
use crate::{Base, ClassId, ClassType, Type};

#[derive(Clone, Copy)]
pub enum Dimension<'a> {
    /// `:`
    Open,
    Size(Node<'a>, Scope<'a>),
    /// `Boolean` or an enumeration.
    Type(&'a Class<'a>),
}

pub fn dimensions<'a>(element: &'a Element<'a>) -> Vec<Dimension<'a>> {
    let dimension = |(node, scope): (Node<'a>, Scope<'a>)| {
        let named =
            (node.kind() == NodeKind::Reference).then(|| scope.path(node).element()).flatten();
        match named.filter(|it| it.is_class()).and_then(Element::class) {
            Some(class) => Dimension::Type(class),
            None if node.kind() == NodeKind::Colon => Dimension::Open,
            None => Dimension::Size(node, scope),
        }
    };
    element.dimensions().into_iter().map(dimension).collect()
}

impl<'a> Flattener<'a> {
    /// The class of a component, without its own modifiers.
    pub fn type_class(&self, element: &'a Element<'a>) -> Result<&'a Class<'a>> {
        let class = element.type_class().filter(|it| it.is_complete());
        class.ok_or_else(|| self.why_incomplete(element)).at(element.declaration.ident)
    }

    pub fn why_incomplete(&self, element: &'a Element<'a>) -> Box<Fault> {
        let mut trees = element
            .type_class()
            .into_iter()
            .flat_map(Class::with_bases)
            .map(|it| it.declaration().node.tree());
        if let Some((tree, error)) =
            trees.find_map(|tree| Some((tree, tree.diagnostics().iter().find(|it| it.is_error())?)))
        {
            return Box::new(Fault {
                place: Some((address(tree), error.span)),
                ..*Rule::Syntax.fault(&error.message)
            });
        }
        let missing = match element.type_class() {
            None => element.declaration.type_name(),
            Some(class) => class
                .with_bases()
                .into_iter()
                .flat_map(Class::bases)
                .find(|it| it.class().is_none())
                .map(|it| it.clause.child(NodeKind::Name).unwrap_or(it.clause)),
        };
        let mut fault = Rule::Unresolved.fault(match missing {
            Some(name) => format!("the class `{}` is not found", moxml_syntax::ast::dotted(name)),
            None => format!("`{}` needs a file that has syntax errors", element.name()),
        });
        fault.place = missing.map(crate::fault::place_of);
        fault
    }

    pub fn type_of(&mut self, element: &'a Element<'a>) -> Result<Type> {
        let class = self.type_class(element)?;
        Ok(self.base_of(class).at(element.declaration.ident)?.of_rank(element.rank()))
    }

    pub fn base_of(&mut self, class: &'a Class<'a>) -> Result<Base> {
        if let Some(&known) = self.bases.get(&address(class)) {
            return Ok(known);
        }
        let base = match class.primitive() {
            Some(Primitive::Real) => Base::Real,
            Some(Primitive::Integer) => Base::Integer,
            Some(Primitive::Boolean) => Base::Boolean,
            Some(Primitive::String) => Base::String,
            Some(Primitive::Clock) => Base::Clock,
            Some(Primitive::Enumeration(list)) => self.enumeration(class, list),
            None if class.is_external_object() => {
                Base::Object(self.new_class(class, ClassType::default()))
            }
            None if class.restriction().is_function() => {
                Base::Function(self.new_class(class, ClassType::default()))
            }
            None => {
                let fields = self.nested(|this| {
                    class.components().map(|it| Ok((it.name().into(), this.type_of(it)?))).collect()
                })?;
                Base::Record(self.new_class(class, ClassType { fields, ..ClassType::default() }))
            }
        };
        self.bases.insert(address(class), base);
        Ok(base)
    }

    /// There is one for each list of literals, however many classes stand for it.
    fn enumeration(&mut self, class: &'a Class<'a>, list: Option<Node<'a>>) -> Base {
        let key = list.map_or(0, |it| it.text().as_ptr().addr());
        if let Some(&known) = self.bases.get(&key) {
            return known;
        }
        let literals = list.into_iter().flat_map(|it| it.children_of(NodeKind::EnumLiteral));
        let literals = literals.map(|it| it.first_token().text().into()).collect();
        let owner = class
            .with_bases()
            .into_iter()
            .find(|it| list.and_then(Node::parent) == Some(it.declaration().node));
        let base = Base::Enumeration(
            self.new_class(owner.unwrap_or(class), ClassType { literals, ..ClassType::default() }),
        );
        self.bases.insert(key, base);
        base
    }

    fn new_class(&mut self, class: &'a Class<'a>, ty: ClassType) -> ClassId {
        let id = self.model.classes.alloc(ty);
        self.classes.insert(id, class);
        id
    }

    /// How many values `Boolean` or an enumeration has.
    pub fn cardinality_of(&self, base: Base) -> Result<usize> {
        match base {
            Base::Boolean => Ok(2),
            Base::Enumeration(id) => Ok(self.model.classes[id].literals.len()),
            _ => Rule::Type.fail("only `Boolean` and enumerations can stand for their values"),
        }
    }

    /// Whether a variable of `target` can have a value of `value`.
    pub fn fits(&self, target: Base, value: Base) -> bool {
        let classes = &self.model.classes;
        match (target, value) {
            _ if target == value => true,
            (Base::Real, Base::Integer) | (Base::Function(_), Base::Function(_)) => true,
            (Base::Enumeration(a), Base::Enumeration(b)) => {
                let [a, b] = [a, b].map(|it| &classes[it].literals);
                a == b || a.is_empty() || b.is_empty()
            }
            (Base::Object(a), Base::Object(b)) => {
                self.classes[a].long_form().declaration().node
                    == self.classes[b].long_form().declaration().node
            }
            (Base::Record(a), Base::Record(b)) => {
                let has = |(name, ty): &(_, Type)| {
                    classes[b].fields.iter().any(|it| {
                        it.0 == *name && it.1.rank == ty.rank && self.fits(ty.base, it.1.base)
                    })
                };
                classes[a].fields.iter().all(has)
            }
            _ => false,
        }
    }

    pub fn common_base(&self, first: Base, second: Base) -> Option<Base> {
        [(first, second), (second, first)]
            .into_iter()
            .find(|it| self.fits(it.0, it.1))
            .map(|it| it.0)
    }

    pub fn require(&self, target: Type, value: &Expr, what: impl FnOnce() -> String) -> Result<()> {
        self.require_type(target, value.ty, what).at(value.node)
    }

    pub fn require_type(
        &self,
        target: Type,
        value: Type,
        what: impl FnOnce() -> String,
    ) -> Result<()> {
        let rule = match self.fits(target.base, value.base) {
            true if target.rank == value.rank => return Ok(()),
            true => Rule::Size,
            false => Rule::Type,
        };
        rule.fail(format!(
            "{} must be {}, but is {}",
            what(),
            self.describe(target),
            self.describe(value)
        ))
    }

    pub fn disagreement(&self, what: &str, first: Type, second: Type) -> Box<Fault> {
        let rule = if self.common_base(first.base, second.base).is_some() {
            Rule::Size
        } else {
            Rule::Type
        };
        rule.fault(format!(
            "{what} do not agree: {} and {}",
            self.describe(first),
            self.describe(second)
        ))
    }

    /// As in `Real[:, :]`.
    pub fn describe(&self, ty: Type) -> String {
        let name = match ty.base.class() {
            Some(id) => self.classes[id].element.full_name(),
            None if ty.base == Base::Nothing => return "a call without output".into(),
            None => self.model.type_name(ty.base).into(),
        };
        if ty.rank == 0 {
            format!("`{name}`")
        } else {
            format!("`{name}[{}]`", vec![":"; ty.rank].join(", "))
        }
    }
}
