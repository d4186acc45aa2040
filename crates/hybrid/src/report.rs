//! The results, as plain data.

use std::fmt;
use std::path::PathBuf;

use moxml_library::Finding;
use moxml_syntax::Position;

use crate::geometry::Number;

/// The answer about a property.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// In every state of every run.
    Holds,
    /// In some run.
    Violated,
    /// The model is outside the subset, or the exploration has met its bound.
    Unknown,
    /// The model cannot be flattened.
    #[default]
    Error,
}

impl Status {
    /// In lower case.
    pub fn name(self) -> &'static str {
        ["holds", "violated", "unknown", "error"][self as usize]
    }
}

/// An exact number. It is shown as an integer, or as a fraction such as `59/4`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rational(pub(crate) Number);

impl Rational {
    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// As a decimal if that is exact and short, and else as a fraction.
    pub fn to_decimal(&self) -> String {
        crate::notation::decimal(&self.0)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Of a Real or an Integer.
    Number(Rational),
    /// Of a Boolean.
    Boolean(bool),
    /// Of an enumeration.
    Literal(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Number(number) => number.to_decimal().fmt(f),
            Value::Boolean(truth) => truth.fmt(f),
            Value::Literal(name) => name.fmt(f),
        }
    }
}

/// What is found about one model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Its full name.
    pub name: String,
    /// The answer. It is `Holds` if there is no property, and the ranges are whole.
    pub status: Status,
    /// The text of the property, or of each assertion.
    pub properties: Vec<String>,
    /// The violation, what has kept it from an answer, and warnings.
    pub findings: Vec<Finding>,
    /// One run that violates the property.
    pub counterexample: Option<Counterexample>,
    /// The condition on the free parameters under which the property fails, in Modelica.
    pub fails_if: Option<String>,
    /// The condition under which the answer is not known.
    pub unknown_if: Option<String>,
    /// One for each that was asked for, unless no state has been reached.
    pub ranges: Vec<Range>,
    /// Whether every run was followed as far as it matters. If not, the ranges may be wider.
    pub is_complete: bool,
    /// How many modes of the whole model were found.
    pub modes: usize,
    /// How many polyhedra of states were found.
    pub regions: usize,
}

/// A run that ends in a violation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The values of the free parameters.
    pub parameters: Vec<(String, Rational)>,
    /// The state after the start and after each event. The last one violates the property.
    pub trace: Vec<Step>,
}

/// One state of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The value of `time`.
    pub time: Rational,
    /// Of each variable that the property depends on.
    pub values: Vec<(String, Value)>,
    /// The places of the `when`s that have fired.
    pub events: Vec<(PathBuf, Position)>,
}

/// The values that a variable or expression takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Range {
    /// As it was asked for.
    pub expression: String,
    /// Absent if there is no bound.
    pub min: Option<Limit>,
    /// Absent if there is no bound.
    pub max: Option<Limit>,
}

/// One end of a range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limit {
    /// The exact bound.
    pub value: Rational,
    /// Whether it is reached, and not only approached.
    pub is_attained: bool,
}

impl fmt::Display for Range {
    /// `1 <= level < 25/2`
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let symbol = |it: &Limit| if it.is_attained { "<=" } else { "<" };
        let below =
            self.min.as_ref().map_or("-inf <".into(), |it| format!("{} {}", it.value, symbol(it)));
        let above =
            self.max.as_ref().map_or("< inf".into(), |it| format!("{} {}", symbol(it), it.value));
        write!(f, "{below} {} {above}", self.expression)
    }
}
