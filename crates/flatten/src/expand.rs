//! A typed expression as scalars, for one instance or one call. What is constant is folded.

mod arithmetic;
mod arrays;
mod builtins;
mod calls;
mod evaluate;
mod interpret;
mod references;

pub use self::arrays::{same_sizes, sizes_text};
pub use self::calls::{Frame, Variant};
pub use self::references::Selection;
use crate::fault::{Locate, Result, Rule, STEPS, within_limit};
use crate::flattener::Flattener;
use crate::instance::InstanceId;
use crate::typing::{Expr, Index, Kind, Link, Typed};
use crate::{Base, Builtin, Operator, Scalar, Term, Value, Variability};

#[derive(Clone, Copy)]
pub struct Context {
    pub instance: InstanceId,
    /// The call that it is in, by its place in the stack.
    pub frame: Option<usize>,
}

impl Context {
    pub fn of(instance: InstanceId) -> Context {
        Context { instance, frame: None }
    }
}

impl<'a> Flattener<'a> {
    pub fn expand(&mut self, expr: &Typed<'a>, cx: Context) -> Result<Value> {
        if let Kind::Literal(scalar) = expr.kind {
            return Ok(scalar.into());
        }
        self.enter().at(expr.node)?;
        let value = self.expand_kind(expr, cx);
        self.leave();
        let value = value.at(expr.node)?;
        self.spend(value.items().len().min(64))?;
        // What an empty array holds has no sizes to be seen.
        let lacking = expr.ty.rank.saturating_sub(value.sizes().len());
        Ok(if lacking > 0 {
            Value::array([value.sizes(), &vec![0; lacking]].concat(), Vec::new())
        } else {
            value
        })
    }

    /// Counts work towards the limit of the call that is being run, if there is one.
    fn spend(&mut self, steps: usize) -> Result<()> {
        match &mut self.steps {
            Some(spent) if *spent > STEPS => {
                Rule::NotEvaluable.fail("a function needs more than the limit of 10,000,000 steps")
            }
            spent => {
                spent.iter_mut().for_each(|it| *it += steps.max(1));
                Ok(())
            }
        }
    }

    fn expand_all(&mut self, items: &[Expr<'a>], cx: Context) -> Result<Vec<Value>> {
        items.iter().map(|it| self.expand(it, cx)).collect()
    }

    pub fn expand_arguments(
        &mut self,
        arguments: &[Option<Expr<'a>>],
        cx: Context,
    ) -> Result<Vec<Option<Value>>> {
        arguments.iter().map(|it| it.as_ref().map(|it| self.expand(it, cx)).transpose()).collect()
    }

    fn expand_kind(&mut self, expr: &Typed<'a>, cx: Context) -> Result<Value> {
        match &expr.kind {
            Kind::Literal(scalar) => Ok((*scalar).into()),
            Kind::Index(index) => {
                let value =
                    self.indices.iter().rev().find(|it| it.0 == index.id).map(|it| it.1.clone());
                value.ok_or_else(|| {
                    Rule::NotEvaluable.fault(format!("`{}` is the index of a loop", index.name))
                })
            }
            Kind::End => self
                .ends
                .last()
                .map(|&it| Value::count(it))
                .ok_or_else(|| Rule::NotEvaluable.fault("`end` has no array")),
            Kind::Reference { holder, steps } => self.reference(holder, steps, cx),
            Kind::Select(array, subscripts) => {
                self.expand(array, cx).and_then(|it| self.subscripted(it, subscripts, cx))
            }
            Kind::Field(record, name) => {
                self.expand(record, cx).and_then(|it| arrays::field(&it, name))
            }
            Kind::Negate(operand) => self
                .expand(operand, cx)
                .and_then(|it| self.map(&it, &mut |this, it| Ok(this.negate(it)))),
            Kind::Not(operand) => self
                .expand(operand, cx)
                .and_then(|it| self.map(&it, &mut |this, it| Ok(this.not(it)))),
            Kind::Chain(first, links) => links
                .iter()
                .try_fold(self.expand(first, cx)?, |left, link| self.link(left, link, cx)),
            Kind::Range(start, step, stop) => self
                .range(start, step.as_ref(), stop, cx)
                .needed_for(|| "a range".into(), expr.node),
            Kind::Implied(ranges) => {
                let ranges = self.expand_all(ranges, cx)?;
                ranges.iter().try_for_each(|it| {
                    arrays::agree(
                        "the dimensions that an index runs over",
                        ranges[0].sizes(),
                        it.sizes(),
                    )
                })?;
                Ok(ranges[0].clone())
            }
            Kind::If(branches, otherwise) => self.conditional(branches, otherwise, cx),
            Kind::Array(items) => {
                self.expand_all(items, cx).and_then(|items| arrays::stack(vec![items.len()], items))
            }
            Kind::Matrix(rows) => {
                let row = |items: &Vec<Expr<'a>>| {
                    let items = self
                        .expand_all(items, cx)?
                        .into_iter()
                        .map(|it| arrays::promote(it, expr.ty.rank));
                    arrays::concatenate(1, items.collect())
                };
                arrays::concatenate(0, rows.iter().map(row).collect::<Result<_>>()?)
            }
            Kind::Loop { body, index, range, reduction } => {
                let mut items = Vec::new();
                self.for_each(*index, range, cx, |this| {
                    this.expand(body, cx).map(|it| items.push(it)).map(|()| true)
                })?;
                match reduction {
                    None => arrays::stack(vec![items.len()], items),
                    Some(reduction) => self.reduce(*reduction, &items, expr.ty.base),
                }
            }
            Kind::Total { items, plus, zero } => {
                let items = self.expand(items, cx)?;
                let Some((first, rest)) = items.items().split_first() else {
                    return self.apply(*zero, Vec::new(), 0, cx);
                };
                rest.iter().try_fold(first.clone(), |sum, it| {
                    self.apply(*plus, vec![Some(sum), Some(it.clone())], 0, cx)
                })
            }
            Kind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, expr.ty, cx),
            Kind::Convert(class, number) => self
                .expand(number, cx)
                .and_then(|it| self.map(&it, &mut |this, it| Ok(this.convert(*class, it)))),
            Kind::Call(call) => self.call(call, cx),
            Kind::Closure(target, arguments) => self.closure(target, arguments, cx),
            Kind::Query(builtin, steps, scope) => {
                self.query(*builtin, steps, self.context_of(*scope, cx.instance).instance, cx)
            }
        }
    }

    /// Runs `body` for each value of an index, for as long as it returns true.
    pub fn for_each(
        &mut self,
        index: Index,
        range: &Expr<'a>,
        cx: Context,
        mut body: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let values = self.expand(range, cx)?;
        for value in values.items() {
            self.indices.push((index.id, value.clone()));
            let goes_on = body(self);
            self.indices.pop();
            if !goes_on? {
                break;
            }
        }
        Ok(())
    }

    fn link(&mut self, left: Value, link: &Link<'a>, cx: Context) -> Result<Value> {
        let deciding = Scalar::Boolean(link.operator == Operator::Or);
        let is_logical = matches!(link.operator, Operator::And | Operator::Or);
        if is_logical && left.scalar() == Some(deciding) {
            return Ok(left);
        }
        match self.expand(&link.operand, cx) {
            Ok(right) => self.operate(link.operator, link.is_elementwise, &left, &right),
            // As in `n > 0 and x[n] > 0`.
            Err(_) if is_logical && self.decide(&left).map(Scalar::Boolean) == Some(deciding) => {
                Ok(deciding.into())
            }
            Err(fault) => Err(fault),
        }
    }

    /// The value of a condition that depends on parameters at most, if that can be had.
    pub fn decide(&mut self, condition: &Value) -> Option<bool> {
        let scalar = condition
            .scalar()
            .filter(|&it| self.model.variability(it) <= Variability::Parameter)?;
        self.truth(&scalar.into()).ok()
    }

    fn conditional(
        &mut self,
        branches: &[(Expr<'a>, Expr<'a>)],
        otherwise: &Expr<'a>,
        cx: Context,
    ) -> Result<Value> {
        let (mut conditions, mut values, mut last) = (Vec::new(), Vec::new(), None);
        for (condition, value) in branches {
            let condition = self.expand(condition, cx)?;
            match self.decide(&condition) {
                Some(true) => {
                    last = Some(value);
                    break;
                }
                Some(false) => {}
                None => {
                    conditions.extend(condition.scalar());
                    values.push(self.expand(value, cx)?);
                }
            }
        }
        let last = self.expand(last.unwrap_or(otherwise), cx)?;
        if values.is_empty() {
            return Ok(last);
        }
        values.push(last);
        values
            .iter()
            .try_for_each(|it| arrays::agree("the branches", values[0].sizes(), it.sizes()))?;
        self.zip(&values, &mut |this, scalars| {
            let otherwise = scalars[conditions.len()];
            let branches = conditions.iter().copied().zip(scalars.iter().copied());
            Ok(if scalars.iter().all(|&it| it == otherwise) {
                otherwise
            } else {
                this.term(Term::If(branches.collect(), otherwise))
            })
        })
    }

    fn range(
        &mut self,
        start: &Expr<'a>,
        step: Option<&Expr<'a>>,
        stop: &Expr<'a>,
        cx: Context,
    ) -> Result<Value> {
        let mut bound = |it: &Expr<'a>| self.expand(it, cx).and_then(|it| self.literal(&it));
        let (start, step, stop) =
            (bound(start)?, step.map_or(Ok(Scalar::Integer(1)), &mut bound)?, bound(stop)?);
        let [first, by, last] =
            [start, step, stop].map(|it| arithmetic::ordinal(it).unwrap_or(0.0));
        if by == 0.0 {
            return Rule::Evaluation.fail("the step of a range cannot be zero");
        }
        // So that 0:0.1:0.3 has four items.
        let steps = (last - first) / by;
        let count =
            within_limit(&[((steps + steps.abs() * 1e-15).floor() + 1.0).max(0.0) as usize])?;
        self.spend(count)?;
        let item = |index: usize| match (start, step, stop) {
            (Scalar::Integer(start), Scalar::Integer(step), Scalar::Integer(_)) => {
                Scalar::Integer(start.wrapping_add(step.wrapping_mul(index as i64)))
            }
            (Scalar::Boolean(start), ..) => Scalar::Boolean(start || index > 0),
            (Scalar::Literal(class, start), ..) => Scalar::Literal(class, start + index as u32),
            _ => Scalar::Real(first + by * index as f64),
        };
        Ok(Value::vector((0..count).map(|it| item(it).into()).collect()))
    }

    /// `sum`, `product`, `min` or `max` of items whose base type is `base`.
    fn reduce(&mut self, reduction: Builtin, items: &[Value], base: Base) -> Result<Value> {
        self.spend(items.len())?;
        let operator = match reduction {
            Builtin::Sum => Operator::Add,
            Builtin::Product => Operator::Multiply,
            _ => return self.extreme(reduction, items, base).map(Value::from),
        };
        match items.split_first() {
            Some((first, rest)) => rest
                .iter()
                .try_fold(first.clone(), |all, it| self.operate(operator, true, &all, it)),
            None => Ok(self.coerce(Value::count((operator == Operator::Multiply).into()), base)),
        }
    }

    /// The value that a variable has before it is given one.
    pub fn blank(&mut self, base: Base) -> Scalar {
        match base {
            Base::Integer => Scalar::Integer(0),
            Base::Boolean => Scalar::Boolean(false),
            Base::String => self.string(String::new()),
            Base::Enumeration(class) => Scalar::Literal(class, 1),
            _ => Scalar::Real(0.0),
        }
    }

    /// With Real literals for Integer ones, if `base` asks for that.
    pub fn coerce(&mut self, value: Value, base: Base) -> Value {
        let is_integer = |it| matches!(it, Scalar::Integer(_));
        if base != Base::Real || value.all(|it| !is_integer(it)) {
            return value;
        }
        self.map(&value, &mut |_, it| Ok(it.number().map_or(it, Scalar::Real))).unwrap_or(value)
    }
}
