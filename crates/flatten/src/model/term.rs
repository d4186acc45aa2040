//! Scalar expressions. Terms live in an arena, where each comes after its operands.

use la_arena::Idx;
use moxml_syntax::Precedence;

use super::{CalleeId, ClassId, Model, Name, Value, VariableId};
use crate::Builtin;

pub type TermId = Idx<Node>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Real(f64),
    Integer(i64),
    Boolean(bool),
    String(Idx<String>),
    /// Of an enumeration, counted from 1.
    Literal(ClassId, u32),
    Variable(VariableId),
    Time,
    Term(TermId),
}

#[derive(Debug)]
pub struct Node {
    pub term: Term,
    pub variability: Variability,
}

#[derive(Clone, Debug)]
pub enum Term {
    Negate(Scalar),
    Not(Scalar),
    /// Chains nest to the left, so do not recurse on the first operand.
    Binary(Operator, Scalar, Scalar),
    /// Conditions with their values, and then the value after `else`.
    If(Vec<(Scalar, Scalar)>, Scalar),
    /// An argument that is left out has its default.
    Builtin(Builtin, Vec<Option<Value>>),
    /// It may stand for an array or a record.
    Call(CalleeId, Vec<Value>),
    /// A function as an argument, with some of its inputs bound.
    Closure(CalleeId, Vec<Option<Value>>),
    /// Of an array, or of a term that stands for one.
    Item(Value, Vec<Scalar>),
    Field(TermId, Name),
    /// The literal with a number.
    Convert(ClassId, Scalar),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    And,
    Or,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variability {
    Constant,
    Parameter,
    Discrete,
    Continuous,
}

impl Variability {
    pub fn name(self) -> &'static str {
        ["constant", "parameter", "discrete", "continuous"][self as usize]
    }
}

impl Operator {
    const ALL: [(Operator, &str); 13] = {
        use Operator::*;
        [
            (Add, "+"),
            (Subtract, "-"),
            (Multiply, "*"),
            (Divide, "/"),
            (Power, "^"),
            (And, "and"),
            (Or, "or"),
            (Less, "<"),
            (LessOrEqual, "<="),
            (Greater, ">"),
            (GreaterOrEqual, ">="),
            (Equal, "=="),
            (NotEqual, "<>"),
        ]
    };

    pub(crate) fn of(symbol: &str) -> Option<Operator> {
        Operator::ALL.into_iter().find(|it| it.1 == symbol).map(|it| it.0)
    }

    pub fn symbol(self) -> &'static str {
        Operator::ALL[self as usize].1
    }

    pub fn precedence(self) -> Precedence {
        match self {
            Operator::Add | Operator::Subtract => Precedence::Sum,
            Operator::Multiply | Operator::Divide => Precedence::Product,
            Operator::Power => Precedence::Power,
            Operator::And => Precedence::And,
            Operator::Or => Precedence::Or,
            _ => Precedence::Relation,
        }
    }

    pub fn is_relation(self) -> bool {
        self.precedence() == Precedence::Relation
    }
}

impl Scalar {
    pub fn number(self) -> Option<f64> {
        match self {
            Scalar::Real(number) => Some(number),
            Scalar::Integer(number) => Some(number as f64),
            _ => None,
        }
    }

    pub fn variable(self) -> Option<VariableId> {
        match self {
            Scalar::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn is_literal(self) -> bool {
        !matches!(self, Scalar::Variable(_) | Scalar::Time | Scalar::Term(_))
    }
}

impl Model {
    pub fn term(&self, scalar: Scalar) -> Option<&Term> {
        match scalar {
            Scalar::Term(id) => Some(&self.terms[id].term),
            _ => None,
        }
    }

    pub fn variability(&self, scalar: Scalar) -> Variability {
        match scalar {
            Scalar::Variable(id) => self.declaration_of(id).variability,
            Scalar::Time => Variability::Continuous,
            Scalar::Term(id) => self.terms[id].variability,
            _ => Variability::Constant,
        }
    }

    pub fn variability_of(&self, value: &Value) -> Variability {
        let mut highest = Variability::Constant;
        value.for_each(&mut |it| highest = highest.max(self.variability(it)));
        highest
    }

    /// The innermost left operand of a chain, and then each operator with its right operand.
    pub fn chain(&self, mut scalar: Scalar) -> (Scalar, Vec<(Operator, Scalar)>) {
        let mut rest = Vec::new();
        while let Some(&Term::Binary(operator, left, right)) = self.term(scalar) {
            rest.push((operator, right));
            scalar = left;
        }
        rest.reverse();
        (scalar, rest)
    }
}
