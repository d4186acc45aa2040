//! Operations on whole arrays and records.

use crate::fault::{Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::{Operator, Scalar, Value};

pub fn sizes_text(sizes: &[usize]) -> String {
    format!("{sizes:?}")
}

/// The sizes behind one of zero cannot always be known.
pub fn same_sizes(first: &[usize], second: &[usize]) -> bool {
    first == second || first.contains(&0) && second.contains(&0)
}

pub fn agree(what: &str, first: &[usize], second: &[usize]) -> Result<()> {
    match same_sizes(first, second) {
        true => Ok(()),
        false => Rule::Size.fail(format!(
            "the sizes of {what} do not agree: {} and {}",
            sizes_text(first),
            sizes_text(second)
        )),
    }
}

/// An array with the first dimensions `sizes`, and then those of its parts.
pub fn stack(mut sizes: Vec<usize>, parts: Vec<Value>) -> Result<Value> {
    let inner = parts.first().map_or(&[][..], Value::sizes);
    if inner.is_empty() || sizes.is_empty() {
        return Ok(Value::array(sizes, parts));
    }
    parts.iter().try_for_each(|it| agree("the items of an array", inner, it.sizes()))?;
    sizes.extend(inner);
    within_limit(&sizes)?;
    Ok(Value::array(sizes, parts.iter().flat_map(Value::items).cloned().collect()))
}

pub fn field(value: &Value, name: &str) -> Result<Value> {
    match value {
        Value::Array(array) => stack(
            array.sizes.clone(),
            array.items.iter().map(|it| field(it, name)).collect::<Result<_>>()?,
        ),
        _ => value
            .field(name)
            .cloned()
            .ok_or_else(|| Rule::Unresolved.fault(format!("this has no component `{name}`"))),
    }
}

pub fn reshape(value: &Value, sizes: Vec<usize>) -> Value {
    Value::array(sizes, value.items().to_vec())
}

pub fn promote(value: Value, rank: usize) -> Value {
    let sizes = value.sizes().iter().copied().chain(std::iter::repeat(1)).take(rank);
    if value.sizes().len() >= rank { value } else { reshape(&value, sizes.collect()) }
}

/// Joins arrays of one rank along a dimension, which is counted from 0.
pub fn concatenate(dimension: usize, parts: Vec<Value>) -> Result<Value> {
    let filled = parts.iter().find(|it| !it.items().is_empty()).or(parts.first());
    let mut sizes = filled.map_or(&[][..], Value::sizes).to_vec();
    if dimension >= sizes.len() {
        return Rule::Size.fail(format!("these arrays have no dimension {}", dimension + 1));
    }
    let others = |sizes: &[usize]| [&sizes[..dimension], &sizes[dimension + 1..]].concat();
    let parts = Vec::from_iter(parts.iter().filter(|it| it.sizes()[dimension] > 0));
    if let Some(odd) = parts.iter().find(|it| !same_sizes(&others(it.sizes()), &others(&sizes))) {
        return Rule::Size.fail(format!(
            "arrays of the sizes {} and {} cannot be joined",
            sizes_text(&sizes),
            sizes_text(odd.sizes())
        ));
    }
    sizes[dimension] = parts.iter().map(|it| it.sizes()[dimension]).sum();
    let (count, outer) = (within_limit(&sizes)?, sizes[..dimension].iter().product::<usize>());
    let rows = (0..outer.min(count)).flat_map(|row| {
        parts.iter().flat_map(move |it| {
            &it.items()[row * it.items().len() / outer..][..it.items().len() / outer]
        })
    });
    Ok(Value::array(sizes, rows.cloned().collect()))
}

type Mapping<'m, 'a, T> = &'m mut dyn FnMut(&mut Flattener<'a>, T) -> Result<Scalar>;

impl<'a> Flattener<'a> {
    pub fn map(&mut self, value: &Value, change: Mapping<'_, 'a, Scalar>) -> Result<Value> {
        self.zip(std::slice::from_ref(value), &mut |this, scalars| change(this, scalars[0]))
    }

    /// Combines the scalars at each place of arrays or records. A scalar stands at every place.
    pub fn zip(
        &mut self,
        values: &[Value],
        combine: &mut dyn FnMut(&mut Self, &[Scalar]) -> Result<Scalar>,
    ) -> Result<Value> {
        if let Some(sizes) = values.iter().map(Value::sizes).find(|it| !it.is_empty()) {
            values
                .iter()
                .filter(|it| !it.sizes().is_empty())
                .try_for_each(|it| agree("the operands", sizes, it.sizes()))?;
            let count = sizes.iter().product();
            self.spend(count)?;
            let mut row = values.to_vec();
            let item = |offset: usize| {
                for (slot, value) in
                    row.iter_mut().zip(values).filter(|it| !it.1.sizes().is_empty())
                {
                    *slot = value.items()[offset].clone();
                }
                self.zip(&row, combine)
            };
            return Ok(Value::array(sizes.to_vec(), (0..count).map(item).collect::<Result<_>>()?));
        }
        let records = values
            .iter()
            .filter_map(|it| if let Value::Record(record) = it { Some(record) } else { None });
        let Some(record) = records.min_by_key(|it| it.fields.len()) else {
            return match values {
                [Value::Scalar(only)] => combine(self, &[*only]),
                [Value::Scalar(left), Value::Scalar(right)] => combine(self, &[*left, *right]),
                _ => combine(self, &Vec::from_iter(values.iter().filter_map(Value::scalar))),
            }
            .map(Value::from);
        };
        let combined = |(name, _): &(crate::Name, Value)| {
            let parts = values
                .iter()
                .map(|it| if it.scalar().is_some() { Ok(it.clone()) } else { field(it, name) });
            Ok((name.clone(), self.zip(&parts.collect::<Result<Vec<_>>>()?, combine)?))
        };
        Ok(Value::record(record.fields.iter().map(combined).collect::<Result<_>>()?))
    }

    /// The ranks are known to fit the operator.
    pub fn operate(
        &mut self,
        operator: Operator,
        is_elementwise: bool,
        left: &Value,
        right: &Value,
    ) -> Result<Value> {
        match (left, right, operator) {
            (Value::Scalar(left), Value::Scalar(right), _) => {
                Ok(self.binary(operator, *left, *right).into())
            }
            (Value::Array(_), Value::Array(_), Operator::Multiply) if !is_elementwise => {
                self.product(left, right)
            }
            (Value::Array(_), _, Operator::Power) if !is_elementwise => {
                agree(
                    "the sides of a matrix with an exponent",
                    &left.sizes()[..1],
                    &left.sizes()[1..],
                )?;
                (0..within_limit(&[self.count(right)?])?)
                    .try_fold(identity(left.sizes()[0])?, |power, _| self.product(&power, left))
            }
            _ => self.zip(&[left.clone(), right.clone()], &mut |this, it| {
                Ok(this.binary(operator, it[0], it[1]))
            }),
        }
    }

    pub fn product(&mut self, left: &Value, right: &Value) -> Result<Value> {
        let (Some((&inner, rows)), Some((&other, columns))) =
            (left.sizes().split_last(), right.sizes().split_first())
        else {
            return Rule::Size.fail("this is no product of arrays");
        };
        if inner != other {
            return Rule::Size.fail(format!(
                "arrays of the sizes {} and {} cannot be multiplied",
                sizes_text(left.sizes()),
                sizes_text(right.sizes())
            ));
        }
        let (sizes, width) = ([rows, columns].concat(), columns.iter().product::<usize>());
        let count = within_limit(&sizes)?;
        self.spend(within_limit(&[count, inner.div_ceil(10)])?)?;
        let (left, right) = (left.scalars(), right.scalars());
        let item = |offset: usize| {
            let sum = (0..inner).fold(Scalar::Integer(0), |sum, index| {
                let term = self.binary(
                    Operator::Multiply,
                    left[offset / width * inner + index],
                    right[index * width + offset % width],
                );
                self.binary(Operator::Add, sum, term)
            });
            sum.into()
        };
        Ok(Value::array(sizes, (0..count).map(item).collect()))
    }
}

/// A matrix with an item for each row and column.
pub fn matrix(
    rows: usize,
    columns: usize,
    mut item: impl FnMut(usize, usize) -> Value,
) -> Result<Value> {
    let items =
        (0..within_limit(&[rows, columns])?).map(|offset| item(offset / columns, offset % columns));
    Ok(Value::array(vec![rows, columns], items.collect()))
}

pub fn identity(size: usize) -> Result<Value> {
    matrix(size, size, |row, column| Value::count((row == column).into()))
}
