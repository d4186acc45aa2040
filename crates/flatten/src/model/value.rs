//! Scalars, and arrays and records of them.

use std::sync::Arc;

use super::{Name, Scalar, TermId};

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Scalar),
    Array(Arc<Array>),
    Record(Arc<Fields>),
}

#[derive(Clone, Debug)]
pub struct Array {
    pub sizes: Vec<usize>,
    /// With the last subscript running fastest. None of them is an array.
    pub items: Vec<Value>,
    /// The term that it is the result of, which is shorter to write than its items.
    pub whole: Option<TermId>,
}

#[derive(Clone, Debug)]
pub struct Fields {
    pub fields: Vec<(Name, Value)>,
    pub whole: Option<TermId>,
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Value {
        Value::Scalar(scalar)
    }
}

impl Value {
    /// Without sizes, it is the only item.
    pub(crate) fn array(sizes: Vec<usize>, mut items: Vec<Value>) -> Value {
        match items.pop_if(|_| sizes.is_empty()) {
            Some(only) => only,
            None => Value::Array(Arc::new(Array { sizes, items, whole: None })),
        }
    }

    pub(crate) fn vector(items: Vec<Value>) -> Value {
        Value::array(vec![items.len()], items)
    }

    pub(crate) fn record(fields: Vec<(Name, Value)>) -> Value {
        Value::Record(Arc::new(Fields { fields, whole: None }))
    }

    pub(crate) fn count(number: usize) -> Value {
        Scalar::Integer(number as i64).into()
    }

    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Value::Scalar(scalar) => Some(*scalar),
            _ => None,
        }
    }

    pub fn sizes(&self) -> &[usize] {
        match self {
            Value::Array(array) => &array.sizes,
            _ => &[],
        }
    }

    /// What is no array is its own only item.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::Array(array) => &array.items,
            other => std::slice::from_ref(other),
        }
    }

    pub fn field(&self, name: &str) -> Option<&Value> {
        match self {
            Value::Record(record) => record.fields.iter().find(|it| *it.0 == *name).map(|it| &it.1),
            _ => None,
        }
    }

    pub(crate) fn whole(&self) -> Option<TermId> {
        match self {
            Value::Scalar(_) => None,
            Value::Array(array) => array.whole,
            Value::Record(record) => record.whole,
        }
    }

    /// The part at `offset`, if its first `rank` dimensions are taken as one.
    pub(crate) fn part(&self, rank: usize, offset: usize) -> Value {
        if rank == 0 {
            return self.clone();
        }
        let sizes = &self.sizes()[rank..];
        let length: usize = sizes.iter().product();
        Value::array(sizes.to_vec(), self.items()[offset * length..][..length].to_vec())
    }

    pub fn for_each(&self, visit: &mut impl FnMut(Scalar)) {
        match self {
            Value::Scalar(scalar) => visit(*scalar),
            Value::Array(array) => array.items.iter().for_each(|it| it.for_each(visit)),
            Value::Record(record) => record.fields.iter().for_each(|it| it.1.for_each(visit)),
        }
    }

    pub fn scalars(&self) -> Vec<Scalar> {
        let mut scalars = Vec::new();
        self.for_each(&mut |it| scalars.push(it));
        scalars
    }

    pub(crate) fn all(&self, test: impl Fn(Scalar) -> bool) -> bool {
        let mut holds = true;
        self.for_each(&mut |it| holds &= test(it));
        holds
    }
}
