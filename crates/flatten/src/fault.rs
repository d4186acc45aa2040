//! Why a model cannot be flattened, and the limits.

use moxml_syntax::{Node, Span};

use crate::instance::InstanceId;

/// Expressions, calls and values that are being worked on, one for the sake of the other.
pub const DEPTH: usize = 2_000;
/// Operations in one call of a function, with all that it calls.
pub const STEPS: usize = 10_000_000;
/// Items of one array, and variables or equations of one model.
pub const SCALARS: usize = 10_000_000;

pub type Result<T> = std::result::Result<T, Box<Fault>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Syntax,
    Unresolved,
    Type,
    Size,
    Variability,
    Cycle,
    /// The value is not known before the simulation, which is a fault only where it is needed.
    NotEvaluable,
    Evaluation,
    Arguments,
    Statement,
    Connection,
    Partial,
    Unsupported,
    Limit,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Syntax => "syntax",
            Rule::Unresolved => "unresolved-name",
            Rule::Type => "type-mismatch",
            Rule::Size => "size-mismatch",
            Rule::Variability => "variability",
            Rule::Cycle => "cyclic-value",
            Rule::NotEvaluable => "not-evaluable",
            Rule::Evaluation => "evaluation",
            Rule::Arguments => "wrong-arguments",
            Rule::Statement => "illegal-statement",
            Rule::Connection => "illegal-connection",
            Rule::Partial => "partial-class",
            Rule::Unsupported => "unsupported",
            Rule::Limit => "limit",
        }
    }

    pub fn fault(self, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { rule: self, message: message.into(), place: None, instance: None })
    }

    pub fn fail<T>(self, message: impl Into<String>) -> Result<T> {
        Err(self.fault(message))
    }

    pub fn fail_at<T>(self, node: Node, message: impl Into<String>) -> Result<T> {
        self.fail(message).at(node)
    }
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub rule: Rule,
    pub message: String,
    /// The address of a tree, and a span in it.
    pub place: Option<(usize, Span)>,
    pub instance: Option<InstanceId>,
}

pub fn place_of(node: Node) -> (usize, Span) {
    (std::ptr::from_ref(node.tree()).addr(), node.span())
}

/// What is known about a fault where it passes by. What it has from further in stays.
pub trait Locate: Sized {
    fn at(self, node: Node) -> Self;
    fn within(self, instance: InstanceId) -> Self;
    /// Says that `what`, at `node`, needs the value that could not be had.
    fn needed_for(self, what: impl FnOnce() -> String, node: Node) -> Self;
}

impl<T> Locate for Result<T> {
    fn at(mut self, node: Node) -> Self {
        if let Err(fault) = &mut self {
            fault.place.get_or_insert_with(|| place_of(node));
        }
        self
    }

    fn within(mut self, instance: InstanceId) -> Self {
        if let Err(fault) = &mut self {
            fault.instance.get_or_insert(instance);
        }
        self
    }

    fn needed_for(mut self, what: impl FnOnce() -> String, node: Node) -> Self {
        const BUT: &str = " must be known before the simulation, but ";
        if let Err(fault) = &mut self
            && fault.rule == Rule::NotEvaluable
            && !fault.message.contains(BUT)
        {
            fault.message = format!("{}{BUT}{}", what(), fault.message);
            (fault.place, fault.instance) = (Some(place_of(node)), None);
        }
        self.at(node)
    }
}

pub fn within_limit(sizes: &[usize]) -> Result<usize> {
    let count = sizes.iter().try_fold(1usize, |count, &size| count.checked_mul(size));
    count
        .filter(|&count| count <= SCALARS)
        .ok_or_else(|| Rule::Limit.fault("this is larger than the limit of 10,000,000 scalars"))
}

/// A value that is computed when it is first needed.
#[derive(Clone, Default)]
pub enum Lazy<T> {
    #[default]
    Unknown,
    Busy,
    Known(T),
}
