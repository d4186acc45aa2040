//! Calls of the functions and operators of the language.

use moxml_syntax::{Node, NodeKind};

use super::calls::Given;
use super::{Arguments, Expr, Kind, Typer, children, integer, typed};
use crate::builtin::{Gives, Takes};
use crate::fault::{Result, Rule};
use crate::{Base, Builtin, Scalar, Type};

impl<'a> Typer<'_, 'a> {
    pub(super) fn builtin(
        &mut self,
        name: &str,
        node: Node<'a>,
        list: Node<'a>,
    ) -> Result<Expr<'a>> {
        use Builtin::*;
        let builtin = match (name, Builtin::named(name)) {
            ("array", _) => return self.array(node, list),
            ("pure", _) => return self.expression(children::<1>(list)?[0]),
            (_, Some(it @ (Sum | Product | Min | Max)))
                if list.child(NodeKind::ForIndex).is_some() =>
            {
                return self.comprehension(node, list, Some(it));
            }
            (_, Some(it @ (Cardinality | IsRoot | Rooted))) => {
                let base = if it == Cardinality { Base::Integer } else { Base::Boolean };
                return Ok(typed(
                    Kind::Query(it, self.connector(children::<1>(list)?[0])?, self.scope),
                    base.scalar(),
                    node,
                ));
            }
            (_, Some(builtin)) => builtin,
            ("branch" | "root" | "potentialRoot", _) => {
                return Rule::Statement
                    .fail(format!("`Connections.{name}` can stand only as an equation"));
            }
            ("Real" | "Boolean", _) => {
                return Rule::Type.fail(format!("there is no conversion to `{name}`"));
            }
            _ => {
                return Rule::Unsupported
                    .fail(format!("state machines are not supported, and so neither is `{name}`"));
            }
        };
        let given = self.given(list)?;
        if let (String, Some(first)) = (builtin, given.positional.first()) {
            let functions = self.overloads(first.ty.base, "String")?;
            if let Some(call) = self.choose(&functions, &given, false, node)? {
                return Ok(call);
            }
        }
        self.builtin_call(variant(builtin, &given), &given, node)
    }

    pub(super) fn builtin_call(
        &mut self,
        builtin: Builtin,
        given: &Given<'a>,
        node: Node<'a>,
    ) -> Result<Expr<'a>> {
        let (name, mut inputs) = (builtin.name(), builtin.inputs().to_vec());
        if builtin.is_variadic() {
            inputs.resize(inputs.len().max(given.positional.len()), inputs[inputs.len() - 1]);
        }
        let arguments = given.in_order(name, &Vec::from_iter(inputs.iter().map(|it| it.0)))?;
        for (index, (&(input, takes), argument)) in inputs.iter().zip(&arguments).enumerate() {
            match argument {
                None if index < builtin.required() => {
                    return Rule::Arguments
                        .fail(format!("the input `{input}` of `{name}` has no value"));
                }
                Some(it) if !self.takes(takes, it.ty) => {
                    return Rule::Type.fail_at(
                        it.node,
                        format!("`{name}` cannot take {} here", self.f.describe(it.ty)),
                    );
                }
                _ => {}
            }
        }
        match (builtin, arguments.first().cloned().flatten()) {
            (Builtin::Ndims, Some(array)) => Ok(integer(array.ty.rank, node)),
            (Builtin::Sum, Some(array))
                if matches!(array.ty.base, Base::Record(_)) && array.ty.rank == 1 =>
            {
                self.total(array)
            }
            _ => {
                let ty = self.result(builtin, &arguments)?;
                Ok(typed(Kind::Builtin(builtin, arguments), ty, node))
            }
        }
    }

    fn takes(&self, takes: Takes, Type { base, rank }: Type) -> bool {
        match takes {
            Takes::Any => base != Base::Nothing,
            Takes::Numbers => base.is_number(),
            Takes::Ordered => {
                base.is_number() || matches!(base, Base::Boolean | Base::Enumeration(_))
            }
            Takes::Reals => match base {
                Base::Record(id) => {
                    self.f.model.classes[id].fields.iter().all(|it| self.takes(takes, it.1))
                }
                _ => base == Base::Real,
            },
            Takes::Booleans => base == Base::Boolean,
            Takes::Literals => matches!(base, Base::Enumeration(_)),
            Takes::OneNumber => base.is_number() && rank == 0,
            Takes::OneInteger => base == Base::Integer && rank == 0,
            Takes::OneBoolean => base == Base::Boolean && rank == 0,
            Takes::OneString => base == Base::String && rank == 0,
            Takes::One => rank == 0,
            Takes::Vector => base.is_number() && rank == 1,
            Takes::Matrix => base.is_number() && rank == 2,
        }
    }

    fn result(&self, builtin: Builtin, arguments: &Arguments<'a>) -> Result<Type> {
        let all = Vec::from_iter(arguments.iter().flatten());
        let rank = all.iter().map(|it| it.ty.rank).max().unwrap_or(0);
        let joined = |some: &[&Expr]| {
            let mut types = some.iter().map(|it| it.ty);
            let first = types.next().unwrap_or(Base::Real.scalar());
            types.try_fold(first.base, |base, ty| {
                self.f
                    .common_base(base, ty.base)
                    .ok_or_else(|| self.f.disagreement("the arguments", first, ty))
            })
        };
        Ok(match builtin.gives() {
            _ if builtin == Builtin::SpatialDistribution && all[0].ty.rank + all[1].ty.rank > 0 => {
                return Rule::Unsupported.fail("`spatialDistribution` of arrays is not supported");
            }
            _ if builtin == Builtin::SpatialDistribution => Base::Real.of_rank(1),
            Gives::Alike => joined(&all)?.of_rank(rank),
            Gives::Like(index) => all[index].ty,
            Gives::Reals => Base::Real.of_rank(rank),
            Gives::Integers => Base::Integer.of_rank(rank),
            Gives::Booleans => Base::Boolean.of_rank(rank),
            Gives::Strings => Base::String.of_rank(rank),
            Gives::Real => Base::Real.scalar(),
            Gives::Boolean => Base::Boolean.scalar(),
            Gives::Clock => Base::Clock.scalar(),
            Gives::Nothing => Base::Nothing.scalar(),
            Gives::Other => {
                use Builtin::*;
                let first = all[0].ty;
                match (builtin, all.len()) {
                    (Size, 1) => Base::Integer.of_rank(1),
                    (Size, _) if first.rank > 0 => Base::Integer.scalar(),
                    (Scalar, _) => first.base.scalar(),
                    (Vector, _) => first.base.of_rank(1),
                    (Matrix | Diagonal | Skew | Identity, _) => first.base.of_rank(2),
                    (OuterProduct, _) => joined(&all)?.of_rank(2),
                    (Zeros | Ones, count) => first.base.of_rank(count),
                    (Fill, count) => first.base.of_rank(first.rank + count - 1),
                    (Linspace, _) => Base::Real.of_rank(1),
                    (Min | Max, 2) => joined(&all)?.of_rank(rank),
                    (Min | Max, _) if first.rank > 0 => first.base.scalar(),
                    (Sum | Product, _) if first.base.is_number() => first.base.scalar(),
                    (Transpose, _) if first.rank >= 2 => first,
                    (Cat, _) => self.common("the arrays", all[1..].iter().copied())?,
                    (Promote, _) => match all[1].kind {
                        Kind::Literal(self::Scalar::Integer(rank @ 0..=500))
                            if rank as usize >= first.rank =>
                        {
                            first.base.of_rank(rank as usize)
                        }
                        _ => return Rule::Size.fail(
                            "`promote` needs a literal number of dimensions, no fewer than it has",
                        ),
                    },
                    _ => {
                        return Rule::Type.fail(format!(
                            "`{}` cannot take {}",
                            builtin.name(),
                            self.f.describe(first)
                        ));
                    }
                }
            }
        })
    }
}

/// `Clock` and `sample` are several operators each, told apart by their arguments.
fn variant(builtin: Builtin, given: &Given) -> Builtin {
    let bases = Vec::from_iter(
        given.positional.iter().chain(given.named.iter().map(|it| &it.1)).map(|it| it.ty.base),
    );
    let has = |name| given.named.iter().any(|it| it.0.text() == name);
    match (builtin, &bases[..]) {
        (Builtin::Sample, _) if bases.len() == 1 || bases.contains(&Base::Clock) => {
            Builtin::ClockedSample
        }
        (Builtin::InferredClock, _) if bases.contains(&Base::Clock) => Builtin::SolverClock,
        (Builtin::InferredClock, _) if bases.contains(&Base::Boolean) => Builtin::EventClock,
        (Builtin::InferredClock, [Base::Integer, ..]) if !has("interval") => Builtin::RationalClock,
        (Builtin::InferredClock, [_, ..]) => Builtin::RealClock,
        _ => builtin,
    }
}
