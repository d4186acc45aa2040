//! Values for hooks, and their code.

mod cell;
mod literal;

use moxml_syntax::Diagnostic;

pub(crate) use self::cell::{Cell, Decimal};
use crate::refusal::{Refusal, Result, refuse};

/// What a hook is bound to. Only [`Value::Code`] is ever read as Modelica.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// For a `Real`.
    Real(f64),
    /// For an `Integer` or a `Real`.
    Integer(i64),
    /// For a `Boolean`.
    Boolean(bool),
    /// For a `String` or a description. Also the name of an enumeration literal or of a class.
    Text(String),
    /// For an array. Its items may be arrays too.
    Array(Vec<Value>),
    /// An expression, or a fragment for a list of members or equations.
    Code(String),
    /// Text from a table, which is read as whatever the hook takes.
    #[doc(hidden)]
    Cell(Cell),
}

macro_rules! conversions {
    ($($source:ty => $variant:ident),*) => {
        $(impl From<$source> for Value {
            fn from(value: $source) -> Value {
                Value::$variant(value.into())
            }
        })*
    };
}

conversions!(f64 => Real, i32 => Integer, i64 => Integer, bool => Boolean, &str => Text, String => Text);

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::Array(items.into_iter().map(Into::into).collect())
    }
}

impl Value {
    /// For a hook that takes text.
    pub(crate) fn text(&self) -> Result<&str> {
        match self {
            Value::Text(text) | Value::Cell(Cell { text, .. }) => Ok(text),
            other => refuse("hook-type", format!("it takes text, not {}", other.shown())),
        }
    }

    /// As a table would have it.
    pub(crate) fn plain(&self) -> String {
        match self {
            Value::Real(number) => format!("{number:?}"),
            Value::Integer(number) => number.to_string(),
            Value::Boolean(truth) => truth.to_string(),
            Value::Text(text) | Value::Code(text) | Value::Cell(Cell { text, .. }) => text.clone(),
            Value::Array(items) => {
                format!("{{{}}}", Vec::from_iter(items.iter().map(Value::plain)).join(", "))
            }
        }
    }

    pub(crate) fn shown(&self) -> String {
        match self {
            Value::Text(text) => format!("the text {}", Diagnostic::quote(text)),
            Value::Cell(cell) if cell.text.is_empty() => "an empty cell".into(),
            other => Diagnostic::quote(&other.plain()),
        }
    }
}

/// What stands between the quotes of a string for `text`.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"")
}

/// The values that a variable or attribute can have.
#[derive(Clone)]
pub(crate) struct Shape {
    pub scalar: Scalar,
    /// The size of each dimension, if it is fixed.
    pub sizes: Vec<Option<usize>>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Whether it has a bound that depends on a parameter.
    pub has_open_bounds: bool,
}

#[derive(Clone)]
pub(crate) enum Scalar {
    Real,
    Integer,
    Boolean,
    String,
    /// With the name to write it by, and its literals.
    Enumeration(String, Vec<String>),
    /// A record or the like, which only an expression can give.
    Other(String),
}

impl Shape {
    /// The code for `value`, and how many dimensions it has beyond those of the shape. These may be
    /// the `outer` ones, of the arrays that the variable is part of.
    pub fn code(&self, value: &Value, outer: &[Option<usize>]) -> Result<(String, usize)> {
        let parsed = match value {
            Value::Cell(cell)
                if !self.sizes.is_empty()
                    || !outer.is_empty() && !matches!(self.scalar, Scalar::String) =>
            {
                cell.array()?
            }
            _ => None,
        };
        let value = parsed.as_ref().unwrap_or(value);
        let rank = std::iter::successors(Some(value), |it| {
            if let Value::Array(items) = it { items.first() } else { None }
        })
        .count()
            - 1;
        let extra = rank.saturating_sub(self.sizes.len()).min(outer.len());
        let sizes = [&outer[outer.len() - extra..], &self.sizes].concat();
        Ok((self.array(value, &mut sizes.clone())?, extra))
    }

    /// The first item of each dimension fixes the size of the others.
    fn array(&self, value: &Value, sizes: &mut [Option<usize>]) -> Result<String> {
        match (value, sizes.split_first_mut()) {
            (Value::Code(code), _) => Ok(code.clone()),
            (Value::Array(_), None) => refuse(
                "hook-dimensions",
                format!("{} has more dimensions than the hook", value.shown()),
            ),
            (_, None) => self.scalar(value),
            (Value::Array(items), Some((size, inner))) => {
                let size = *size.get_or_insert(items.len());
                if items.len() != size {
                    return refuse(
                        "hook-dimensions",
                        format!(
                            "it takes {} values, and {} has {}",
                            size,
                            value.shown(),
                            items.len()
                        ),
                    );
                }
                if items.is_empty() {
                    return self.empty(inner);
                }
                let items: Result<Vec<_>> =
                    items.iter().map(|item| self.array(item, inner)).collect();
                Ok(format!("{{{}}}", items?.join(", ")))
            }
            (_, Some(_)) => {
                refuse("hook-dimensions", format!("it takes an array, not {}", value.shown()))
            }
        }
    }

    /// The language has no `{}`.
    fn empty(&self, inner: &[Option<usize>]) -> Result<String> {
        let item = match &self.scalar {
            Scalar::Real => "0.0".into(),
            Scalar::Integer => "0".into(),
            Scalar::Boolean => "false".into(),
            Scalar::String => "\"\"".into(),
            Scalar::Enumeration(name, literals) if !literals.is_empty() => {
                format!("{name}.{}", literals[0])
            }
            _ => return refuse("hook-type", "an empty array of this type needs an expression"),
        };
        let sizes = inner.iter().map(|it| format!(", {}", it.unwrap_or(0)));
        Ok(format!("fill({item}, 0{})", String::from_iter(sizes)))
    }

    fn scalar(&self, value: &Value) -> Result<String> {
        let wrong = |wanted: &str| {
            Refusal::new("hook-type", format!("it takes {wanted}, not {}", value.shown()))
        };
        let number = match value {
            Value::Real(number) => number.is_finite().then(|| value.plain()),
            Value::Integer(_) => Some(value.plain()),
            Value::Cell(cell) if matches!(self.scalar, Scalar::Real | Scalar::Integer) => {
                cell.number()?
            }
            _ => None,
        };
        match &self.scalar {
            Scalar::Real => self.bounded(number.ok_or_else(|| wrong("a Real"))?),
            Scalar::Integer => {
                // A spreadsheet may write 8 as 8.00.
                let is_cell = matches!(value, Value::Cell(_));
                let whole = number.as_deref().map(|it| {
                    it.split_once('.')
                        .filter(|it| is_cell && it.1.bytes().all(|digit| digit == b'0'))
                        .map_or(it, |it| it.0)
                });
                self.bounded(
                    whole
                        .and_then(|it| it.parse::<i64>().ok())
                        .ok_or_else(|| wrong("an Integer"))?
                        .to_string(),
                )
            }
            Scalar::Boolean => match value {
                Value::Boolean(truth) => Ok(truth.to_string()),
                Value::Cell(cell) => cell
                    .boolean()
                    .map(|it| it.to_string())
                    .ok_or_else(|| wrong("`true` or `false`")),
                _ => Err(wrong("a Boolean")),
            },
            Scalar::String => value
                .text()
                .map(|text| format!("\"{}\"", escaped(text)))
                .map_err(|_| wrong("a String")),
            Scalar::Enumeration(name, literals) => literal(
                name,
                literals,
                value.text().map_err(|_| wrong("an enumeration literal"))?.trim(),
            ),
            Scalar::Other(name) => Err(wrong(&format!("an expression of type `{name}`"))
                .with_help("bind its parts, or give an expression")),
        }
    }

    fn bounded(&self, code: String) -> Result<String> {
        let number: f64 = code.parse().unwrap_or(f64::NAN);
        match (self.min.filter(|&min| number < min), self.max.filter(|&max| number > max)) {
            (Some(min), _) => {
                refuse("hook-bounds", format!("{code} is below its `min` {}", shown_number(min)))
            }
            (_, Some(max)) => {
                refuse("hook-bounds", format!("{code} is above its `max` {}", shown_number(max)))
            }
            _ => Ok(code),
        }
    }
}

pub(crate) fn shown_number(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").into()
}

/// `text` may have the end of the name of the enumeration before the literal.
fn literal(enumeration: &str, literals: &[String], text: &str) -> Result<String> {
    let (qualifier, own) = crate::tree::split_last(text);
    let last = |name| crate::tree::split_last(name).1;
    let is_it = |literal: &&String| *literal == own || literal.trim_matches('\'') == text;
    match literals
        .iter()
        .find(is_it)
        .filter(|_| qualifier.is_none_or(|it| last(it) == last(enumeration)))
    {
        Some(literal) => Ok(format!("{enumeration}.{literal}")),
        None => {
            let message = format!(
                "{} is no literal of `{enumeration}`, which has {}",
                Diagnostic::quote(text),
                literals.join(", ")
            );
            Err(Refusal::new("hook-type", message)
                .suggesting(own, literals.iter().map(String::as_str)))
        }
    }
}
