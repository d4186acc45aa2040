//! The functions and operators of the language.

mod scalars;

pub use self::scalars::is_mathematical;
use super::{Context, arrays};
use crate::fault::{Locate, Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::typing::Expr;
use crate::{Base, Builtin, Operator, Scalar, Term, Type, Value, Variability};

impl<'a> Flattener<'a> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Option<Expr<'a>>],
        ty: Type,
        cx: Context,
    ) -> Result<Value> {
        use Builtin::*;
        let node = arguments.iter().flatten().last().map(|it| it.node);
        let result = match (builtin, arguments) {
            (Size, [Some(array), None]) => (0..array.ty.rank)
                .map(|it| self.size_of(array, it, cx).map(Value::count))
                .collect::<Result<_>>()
                .map(Value::vector),
            (Size, [Some(array), Some(dimension)]) => {
                self.expand(dimension, cx).and_then(|it| self.size_in(array, &it, cx))
            }
            (GetInstanceName, _) => {
                let names = [self[crate::instance::TOP].class.name(), &self[cx.instance].path];
                Ok(self.string(names.join(".").trim_end_matches('.').into()).into())
            }
            _ => {
                let values = self.expand_arguments(arguments, cx)?;
                self.check_variability(builtin, &values, arguments)?;
                match self.array_builtin(builtin, &Vec::from_iter(values.iter().flatten()), ty) {
                    Ok(None) => return self.item_by_item(builtin, values),
                    result => result.map(|it| it.unwrap_or(Value::count(0))),
                }
            }
        };
        match node {
            Some(node) if result.as_ref().is_err_and(|it| it.rule == Rule::NotEvaluable) => {
                result.needed_for(|| format!("the size that `{}` is given", builtin.name()), node)
            }
            _ => result,
        }
    }

    fn size_in(&mut self, array: &Expr<'a>, dimension: &Value, cx: Context) -> Result<Value> {
        if self.model.variability_of(dimension) > Variability::Parameter {
            let sizes = self.builtin(
                Builtin::Size,
                &[Some(array.clone()), None],
                Base::Integer.of_rank(1),
                cx,
            )?;
            return self.select(&sizes, &[Some(dimension.clone())]);
        }
        match self.literal(dimension)? {
            Scalar::Integer(number @ 1..) if number as usize <= array.ty.rank => {
                self.size_of(array, number as usize - 1, cx).map(Value::count)
            }
            other => Rule::Size
                .fail(format!("this array has no dimension {}", self.model.scalar_text(other))),
        }
    }

    fn check_variability(
        &self,
        builtin: Builtin,
        values: &[Option<Value>],
        arguments: &[Option<Expr<'a>>],
    ) -> Result<()> {
        let fixed = match (builtin, values) {
            (Builtin::Sample, _) => 0..2,
            (Builtin::Delay, [_, _, None]) => 1..2,
            (Builtin::Delay, _) => 2..3,
            _ => return Ok(()),
        };
        for (index, (value, argument)) in
            values.iter().zip(arguments).enumerate().filter(|it| fixed.contains(&it.0))
        {
            if let (Some(value), Some(argument)) = (value, argument)
                && self.model.variability_of(value) > Variability::Parameter
            {
                return Rule::Variability.fail_at(
                    argument.node,
                    format!(
                        "the `{}` of `{}` cannot depend on what varies",
                        builtin.inputs()[index].0,
                        builtin.name()
                    ),
                );
            }
        }
        Ok(())
    }

    fn item_by_item(&mut self, builtin: Builtin, values: Vec<Option<Value>>) -> Result<Value> {
        match builtin {
            Builtin::FirstTick | Builtin::Interval => {
                let first = values[0].as_ref().and_then(|it| it.scalars().first().copied());
                Ok(self.scalar_builtin(builtin, &[first])?.into())
            }
            Builtin::SpatialDistribution => {
                let scalar = self.term(Term::Builtin(builtin, values));
                Ok(self.result_of(scalar, &Value::vector(vec![Value::count(0); 2])))
            }
            _ => {
                self.zip(&Vec::from_iter(values.iter().flatten().cloned()), &mut |this, scalars| {
                    let mut scalars = scalars.iter().copied();
                    this.scalar_builtin(
                        builtin,
                        &Vec::from_iter(
                            values.iter().map(|it| it.as_ref().and_then(|_| scalars.next())),
                        ),
                    )
                })
            }
        }
    }

    /// Gives nothing for a function that works item by item.
    fn array_builtin(
        &mut self,
        builtin: Builtin,
        values: &[&Value],
        ty: Type,
    ) -> Result<Option<Value>> {
        use Builtin::*;
        let zero = || Value::count(0);
        Ok(Some(match (builtin, values) {
            (Promote, [array, _]) => arrays::promote((*array).clone(), ty.rank),
            (Scalar | Vector | Matrix, [array]) => {
                let (sizes, count) = (array.sizes(), array.items().len());
                let kept =
                    match builtin {
                        Scalar => (count == 1).then(Vec::new),
                        Vector => {
                            (sizes.iter().filter(|&&it| it > 1).count() <= 1).then(|| vec![count])
                        }
                        _ => sizes.iter().skip(2).all(|&it| it == 1).then(|| {
                            (0..2).map(|it| sizes.get(it).copied().unwrap_or(1)).collect()
                        }),
                    };
                let refusal = || {
                    Rule::Size.fault(format!(
                        "`{}` cannot take the size {}",
                        builtin.name(),
                        arrays::sizes_text(sizes)
                    ))
                };
                arrays::reshape(array, kept.ok_or_else(refusal)?)
            }
            (Identity, [size]) => arrays::identity(self.count(size)?)?,
            (Diagonal, [vector]) => {
                let items = vector.items();
                arrays::matrix(items.len(), items.len(), |row, column| {
                    if row == column { items[row].clone() } else { zero() }
                })?
            }
            (Zeros | Ones, sizes) => self.fill(&Value::count((builtin == Ones).into()), sizes)?,
            (Fill, [item, sizes @ ..]) => self.fill(item, sizes)?,
            (Linspace, [first, last, count]) => self.linspace(first, last, count)?,
            (Min | Max | Sum | Product, [array]) => self.reduce(builtin, array.items(), ty.base)?,
            (Transpose, [array]) => {
                let [rows, columns] = [array.sizes()[0], array.sizes()[1]];
                let parts =
                    (0..rows * columns).map(|it| array.part(2, it % rows * columns + it / rows));
                let items = parts.flat_map(|it| it.items().to_vec());
                Value::array([&[columns, rows], &array.sizes()[2..]].concat(), items.collect())
            }
            (OuterProduct, [left, right]) => self.product(
                &arrays::promote((*left).clone(), 2),
                &arrays::reshape(right, vec![1, right.items().len()]),
            )?,
            (Symmetric, [matrix]) => {
                let size = matrix.sizes()[0];
                arrays::agree("the sides of a symmetric matrix", &[size], &matrix.sizes()[1..])?;
                arrays::matrix(size, size, |row, column| {
                    matrix.items()[row.min(column) * size + row.max(column)].clone()
                })?
            }
            (Cross | Skew, vectors) if vectors.iter().any(|it| it.sizes() != [3]) => {
                return Rule::Size
                    .fail(format!("`{}` takes vectors of the size 3", builtin.name()));
            }
            (Cross, [left, right]) => {
                let (left, right) = (left.scalars(), right.scalars());
                let item = |(a, b): (usize, usize)| {
                    let [plus, minus] = [(a, b), (b, a)]
                        .map(|it| self.binary(Operator::Multiply, left[it.0], right[it.1]));
                    self.binary(Operator::Subtract, plus, minus).into()
                };
                Value::vector([(1, 2), (2, 0), (0, 1)].map(item).into())
            }
            (Skew, [vector]) => {
                let items = vector.scalars();
                arrays::matrix(3, 3, |row, column| match (column + 3 - row) % 3 {
                    0 => zero(),
                    1 => self.negate(items[3 - row - column]).into(),
                    _ => items[3 - row - column].into(),
                })?
            }
            (Cat, [dimension, parts @ ..]) => {
                let dimension = self
                    .count(dimension)?
                    .checked_sub(1)
                    .ok_or_else(|| Rule::Size.fault("there is no dimension 0"))?;
                arrays::concatenate(dimension, parts.iter().map(|&it| it.clone()).collect())?
            }
            _ => return Ok(None),
        }))
    }

    fn fill(&mut self, item: &Value, sizes: &[&Value]) -> Result<Value> {
        let mut sizes = sizes.iter().map(|it| self.count(it)).collect::<Result<Vec<_>>>()?;
        sizes.extend(item.sizes());
        let count = within_limit(&sizes)?;
        self.spend(count)?;
        Ok(Value::array(sizes, item.items().iter().cycle().take(count).cloned().collect()))
    }

    fn linspace(&mut self, first: &Value, last: &Value, count: &Value) -> Result<Value> {
        let count = within_limit(&[self.count(count)?])?;
        if count < 2 {
            return Rule::Size.fail("`linspace` needs at least two items");
        }
        let shares = (0..count).map(|it| Scalar::Real(it as f64 / (count - 1) as f64).into());
        let width = self.operate(Operator::Subtract, true, last, first)?;
        let offsets =
            self.operate(Operator::Multiply, true, &width, &Value::vector(shares.collect()))?;
        self.operate(Operator::Add, true, first, &offsets)
    }

    /// `min` or `max` of scalars. That of none is the last value of the type.
    pub(super) fn extreme(
        &mut self,
        builtin: Builtin,
        items: &[Value],
        base: Base,
    ) -> Result<Scalar> {
        let is_max = builtin == Builtin::Max;
        let scalars = Vec::from_iter(items.iter().filter_map(Value::scalar));
        match (scalars.split_first(), base) {
            (Some(_), _) if scalars.len() > 2 && !scalars.iter().all(|it| it.is_literal()) => {
                Ok(self
                    .term(Term::Builtin(builtin, vec![Some(Value::vector(items.to_vec())), None])))
            }
            (Some((&first, rest)), _) => rest
                .iter()
                .try_fold(first, |best, &it| self.scalar_builtin(builtin, &[Some(best), Some(it)])),
            (None, Base::Integer) => {
                Ok(Scalar::Integer(if is_max { -i64::from(i32::MAX) } else { i32::MAX.into() }))
            }
            (None, Base::Boolean) => Ok(Scalar::Boolean(!is_max)),
            (None, Base::Enumeration(class)) => Ok(Scalar::Literal(
                class,
                if is_max { 1 } else { self.cardinality_of(base)? as u32 },
            )),
            (None, _) => Ok(Scalar::Real(if is_max { f64::MIN } else { f64::MAX })),
        }
    }
}
