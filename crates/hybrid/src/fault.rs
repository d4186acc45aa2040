//! Why there is no answer.

use crate::system::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub rule: Rule,
    pub message: String,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Rate,
    Nonlinear,
    Delay,
    Loop,
    Chattering,
    Equations,
    Evaluation,
    Unsupported,
    Limit,
    Bound,
    /// These three are warnings.
    Rounded,
    Start,
    OwnCondition,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Rate => "varying-rate",
            Rule::Nonlinear => "nonlinear",
            Rule::Delay => "delay",
            Rule::Loop => "algebraic-loop",
            Rule::Chattering => "chattering",
            Rule::Equations => "unsolved",
            Rule::Evaluation => "evaluation",
            Rule::Unsupported => "unsupported",
            Rule::Limit => "limit",
            Rule::Bound => "bound",
            Rule::Rounded => "rounded",
            Rule::Start => "no-start",
            Rule::OwnCondition => "own-condition",
        }
    }

    pub fn at(self, source: Source, message: impl Into<String>) -> Fault {
        Fault { rule: self, message: message.into(), source }
    }

    pub fn fail<T>(self, source: Source, message: impl Into<String>) -> Result<T> {
        Err(Stop::Fault(self.at(source, message)))
    }
}

#[derive(Debug)]
pub enum Stop {
    Fault(Fault),
    /// Something was learnt that the exploration must know from its start.
    Restart,
}

pub type Result<T> = std::result::Result<T, Stop>;
