//! Unary and binary operators, built in or overloaded (chapter 14).

use moxml_semantics::Class;
use moxml_syntax::{Node, NodeKind};

use super::calls::Given;
use super::references::{all_of, selected};
use super::{Expr, FunctionId, Index, Kind, Link, Typer, children, typed};
use crate::fault::{Locate, Result, Rule};
use crate::{Base, Operator, Type};

impl<'a> Typer<'_, 'a> {
    pub(super) fn unary(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let operand = self.expression(children::<1>(node)?[0])?;
        let (symbol, ty) = (node.first_token().text().trim_start_matches('.'), operand.ty);
        match symbol {
            "+" if ty.base.is_number() || matches!(ty.base, Base::Record(_)) => Ok(operand),
            "-" if ty.base.is_number() => Ok(typed(Kind::Negate(operand), ty, node)),
            "not" if ty.base == Base::Boolean => Ok(typed(Kind::Not(operand), ty, node)),
            _ => {
                let functions = self.overloads(ty.base, symbol)?;
                let call = self.choose(&functions, &Given::of([operand]), true, node)?;
                call.ok_or_else(|| {
                    Rule::Type.fault(format!("`{symbol}` cannot take {}", self.f.describe(ty)))
                })
            }
        }
    }

    pub(super) fn chain(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let spine = Vec::from_iter(std::iter::successors(Some(node), |it| {
            it.first_child().filter(|it| it.kind() == NodeKind::Binary)
        }));
        let mut first = self.expression(children::<1>(spine[spine.len() - 1])?[0])?;
        let (mut links, mut ty, mut overloaded) = (Vec::new(), first.ty, 0);
        let joined = |first, links: Vec<_>, ty| {
            if links.is_empty() { first } else { typed(Kind::Chain(first, links), ty, node) }
        };
        for &binary in spine.iter().rev() {
            let [left, right] = children(binary)?;
            let symbol = left.last_token().next().text();
            let operator = Operator::of(symbol.trim_start_matches('.'))
                .ok_or_else(|| Rule::Type.fault("this is no operator"))?;
            let link = Link {
                operator,
                is_elementwise: symbol.starts_with('.'),
                operand: self.expression(right)?,
            };
            if let Some(result) = self.built_in(ty, &link) {
                ty = result;
                links.push(link);
                continue;
            }
            // Each becomes a call round the one before.
            overloaded += 1;
            if overloaded > moxml_syntax::limits::NESTING {
                return Rule::Limit
                    .fail("this has more than the limit of 500 overloaded operators in a row");
            }
            let (left, right) = (joined(first, std::mem::take(&mut links), ty), link.operand.ty);
            let rule = if ty.base.is_number() && right.base.is_number() && ty.rank + right.rank > 0
            {
                Rule::Size
            } else {
                Rule::Type
            };
            let call = self.overloaded(left, &link, binary).at(binary)?;
            first = call
                .ok_or_else(|| {
                    rule.fault(format!(
                        "`{symbol}` cannot take {} and {}",
                        self.f.describe(ty),
                        self.f.describe(right)
                    ))
                })
                .at(binary)?;
            ty = first.ty;
        }
        Ok(joined(first, links, ty))
    }

    fn built_in(&self, left: Type, link: &Link) -> Option<Type> {
        use Operator::*;
        let right = link.operand.ty;
        let common = self.f.common_base(left.base, right.base)?;
        let base = match link.operator {
            Add if common == Base::String => common,
            And | Or => Some(common).filter(|&it| it == Base::Boolean)?,
            Add | Subtract | Multiply => Some(common).filter(|it| it.is_number())?,
            Power if left.rank == 2 && !link.is_elementwise => {
                Some(left.base).filter(|it| it.is_number() && right.base == Base::Integer)?
            }
            Divide | Power => common.is_number().then_some(Base::Real)?,
            _ => (common.class().is_none() || matches!(common, Base::Enumeration(_)))
                .then_some(Base::Boolean)?,
        };
        Some(base.of_rank(rank_of(left.rank, link)?))
    }

    /// The functions of the operator `symbol` of a record.
    pub fn overloads(&mut self, base: Base, symbol: &str) -> Result<Vec<FunctionId<'a>>> {
        let Base::Record(id) = base else { return Ok(Vec::new()) };
        // A connector or short class of the record has the same operators.
        let operator =
            self.f.classes[id].long_form().member(&format!("'{symbol}'")).and_then(|it| it.class());
        operator
            .map(Class::overloads)
            .unwrap_or_default()
            .into_iter()
            .map(|it| self.f.function(it))
            .collect()
    }

    fn overloaded(
        &mut self,
        left: Expr<'a>,
        link: &Link<'a>,
        node: Node<'a>,
    ) -> Result<Option<Expr<'a>>> {
        let (right, symbol) = (link.operand.clone(), link.operator.symbol());
        let mut functions = self.overloads(left.ty.base, symbol)?;
        for other in self.overloads(right.ty.base, symbol)? {
            let text = |id: FunctionId<'a>| self.f.functions[id].class.declaration().node;
            functions.extend(functions.iter().all(|&it| text(it) != text(other)).then_some(other));
        }
        let ranks = (left.ty.rank, right.ty.rank);
        if (!link.is_elementwise || ranks == (0, 0))
            && let Some(call) = self.apply(&functions, [&left, &right], false, node)?
        {
            return Ok(Some(call));
        }
        match (rank_of(ranks.0, link), link.operator, ranks) {
            (None, ..) | (.., (0, 0)) => Ok(None),
            (_, Operator::Multiply, (1.., 1..)) if !link.is_elementwise => {
                self.product(left, right, node)
            }
            (_, Operator::Power, _) if !link.is_elementwise => Ok(None),
            _ => {
                functions
                    .retain(|&it| self.f.functions[it].inputs().all(|input| input.ty.rank == 0));
                self.apply(&functions, [&left, &right], true, node)
            }
        }
    }

    /// The function that takes both operands, or else both once a constructor has converted one.
    fn apply(
        &mut self,
        functions: &[FunctionId<'a>],
        operands: [&Expr<'a>; 2],
        may_vectorise: bool,
        node: Node<'a>,
    ) -> Result<Option<Expr<'a>>> {
        if let Some(call) =
            self.choose(functions, &Given::of(operands.map(Expr::clone)), may_vectorise, node)?
        {
            return Ok(Some(call));
        }
        for side in [1, 0] {
            let mut converted = operands.map(Expr::clone);
            let constructors = self.overloads(operands[1 - side].ty.base, "constructor")?;
            let Some(conversion) =
                self.choose(&constructors, &Given::of([operands[side].clone()]), true, node)?
            else {
                continue;
            };
            converted[side] = conversion;
            if let Some(call) =
                self.choose(functions, &Given::of(converted), may_vectorise, node)?
            {
                return Ok(Some(call));
            }
        }
        Ok(None)
    }

    /// A product of vectors and matrices, written out as loops.
    fn product(
        &mut self,
        left: Expr<'a>,
        right: Expr<'a>,
        node: Node<'a>,
    ) -> Result<Option<Expr<'a>>> {
        let (name, depth) = match (left.ty.rank, right.ty.rank) {
            (2, _) => ("'row'", 0),
            (_, 2) => ("'column'", 1),
            _ => ("'term'", 2),
        };
        let index = Index { id: u32::MAX - depth, name, ty: Base::Integer.scalar() };
        let at = Some(typed(Kind::Index(index), index.ty, node));
        let (range, left, right) = match depth {
            0 => (all_of(left.clone(), 1), selected(left, vec![at])?, right),
            1 => (all_of(right.clone(), 2), left, selected(right, vec![None, at])?),
            _ => {
                let range = typed(
                    Kind::Implied(vec![all_of(left.clone(), 1), all_of(right.clone(), 1)]),
                    index.ty.base.of_rank(1),
                    node,
                );
                (range, selected(left, vec![at.clone()])?, selected(right, vec![at])?)
            }
        };
        let link = Link { operator: Operator::Multiply, is_elementwise: false, operand: right };
        let Some(body) = self.overloaded(left, &link, node)? else { return Ok(None) };
        self.looped(body, index, range, (depth == 2).then_some(crate::Builtin::Sum), node).map(Some)
    }

    /// The only function of an operator that takes this many records.
    pub fn operator(&mut self, base: Base, symbol: &str, arity: usize) -> Result<FunctionId<'a>> {
        let all = self.overloads(base, symbol)?;
        let found = all.into_iter().find(|&id| {
            let inputs = Vec::from_iter(self.f.functions[id].inputs());
            inputs.len() == arity
                && inputs.iter().all(|it| it.ty.rank == 0 && self.f.fits(it.ty.base, base))
        });
        found.ok_or_else(|| {
            Rule::Type.fault(format!(
                "{} needs the operator `'{symbol}'` to be summed",
                self.f.describe(base.scalar())
            ))
        })
    }

    pub(super) fn total(&mut self, items: Expr<'a>) -> Result<Expr<'a>> {
        let (base, node) = (items.ty.base, items.node);
        let (plus, zero) = (self.operator(base, "+", 2)?, self.operator(base, "0", 0)?);
        Ok(typed(Kind::Total { items, plus, zero }, base.scalar(), node))
    }
}

/// The rank of the result, if the ranks fit the operator.
fn rank_of(left: usize, link: &Link) -> Option<usize> {
    use Operator::*;
    match (link.operator, left, link.operand.ty.rank) {
        (_, 0, 0) => Some(0),
        (_, 0, rank) | (_, rank, 0) if link.is_elementwise => Some(rank),
        (_, left, right) if link.is_elementwise => (left == right).then_some(left),
        (Add | Subtract | And | Or, left, right) => (left == right).then_some(left),
        (Multiply, 0, rank) | (Multiply | Divide, rank, 0) | (Power, rank @ 2, 0) => Some(rank),
        (Multiply, left @ (1 | 2), right @ (1 | 2)) => Some(left + right - 2),
        _ => None,
    }
}
