//! A flat model as plain equations over numbers, in which a Boolean is 0 or 1.
//!
//! A `when`, an `if` equation and an algorithm all become `if` expressions, with hidden variables for
//! their conditions. The start and the run have equations of their own.

mod expressions;
mod lower;
mod slice;
mod statements;

use std::collections::BTreeSet;

use la_arena::{Arena, Idx};
use moxml_flatten::{Base, Model, Operator, OriginId, PartId, Scalar};

pub use self::lower::{Goal, lower};
pub use self::slice::{Block, Slice, slice};
use crate::fault::Fault;
use crate::geometry::Number;

pub type ExprId = Idx<Node>;
/// Absent for what was asked on the command line.
pub type Source = Option<OriginId>;

/// What has a value in one evaluation of the model. Variables go by their number in the [`System`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slot {
    Value(usize),
    Der(usize),
    Pre(usize),
    /// Whether a `sample` is true.
    Tick(usize),
    /// What a delay line gives.
    Output(usize),
}

pub enum Expr {
    Number(Number),
    Slot(Slot),
    Time,
    /// The value of a parameter that is left open.
    Free(usize),
    /// Operators that apply from left to right.
    Chain(ExprId, Vec<(Operator, ExprId)>),
    If(Vec<(ExprId, ExprId)>, ExprId),
    Floor(ExprId),
    Delay(usize),
    /// The reason, and what it reads.
    Unsupported(String, Vec<ExprId>),
}

pub struct Node {
    pub expr: Expr,
    pub source: Source,
    /// What a message quotes.
    pub scalar: Option<Scalar>,
    /// Whether its relations cause events. Those in the body of a `when` do not.
    pub is_watched: bool,
}

pub struct Variable {
    /// Empty if it is hidden.
    pub name: String,
    pub base: Base,
    pub part: PartId,
    pub source: Source,
    pub is_parameter: bool,
    pub is_state: bool,
    pub is_discrete: bool,
    /// Whether it is set to `time` or compared with it, and so holds a time from the start.
    pub is_time: bool,
}

#[derive(Clone)]
pub struct Row {
    pub left: ExprId,
    pub right: ExprId,
    pub source: Source,
    /// Whether it can be solved only for its left side.
    pub is_directed: bool,
}

pub struct Reinit {
    pub is_active: ExprId,
    pub state: usize,
    pub value: ExprId,
}

/// A condition that must always hold.
pub struct Check {
    pub condition: ExprId,
    pub text: String,
    pub message: Option<String>,
}

/// The model at its start, or in its run.
#[derive(Default)]
pub struct Phase {
    pub rows: Vec<Row>,
    /// Start values, for what the rows leave open.
    pub defaults: Vec<Row>,
    pub reinits: Vec<Reinit>,
    /// Whether each branch of a `when` fires.
    pub firings: Vec<ExprId>,
    /// Whether each `terminate` is reached.
    pub stops: Vec<ExprId>,
    pub checks: Vec<Check>,
    /// What a range is asked for.
    pub probes: Vec<ExprId>,
}

#[derive(Clone, Copy)]
pub struct Delay {
    pub first_input: ExprId,
    pub input: ExprId,
    pub duration: ExprId,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub start: ExprId,
    pub interval: ExprId,
}

pub struct System<'m> {
    pub model: &'m Model,
    /// Those of the model, and then the hidden ones.
    pub variables: Vec<Variable>,
    pub nodes: Arena<Node>,
    pub start: Phase,
    pub run: Phase,
    pub delays: Vec<Delay>,
    pub samples: Vec<Sample>,
    pub free: Vec<usize>,
    /// What must hold of the free parameters.
    pub assumptions: Vec<ExprId>,
    /// What the user must be told if an expression matters.
    pub warnings: Vec<(ExprId, Fault)>,
}

impl System<'_> {
    /// Every node of an expression once, or only those that it could be solved for.
    pub fn nodes_of(&self, root: ExprId, is_for_solving: bool) -> BTreeSet<ExprId> {
        let (mut seen, mut open) = (BTreeSet::new(), vec![root]);
        while let Some(id) = open.pop() {
            if !seen.insert(id) {
                continue;
            }
            match &self.nodes[id].expr {
                Expr::Chain(first, rest) => {
                    let is_number = rest.iter().all(|it| is_arithmetic(it.0));
                    let operands = rest.iter().map(|it| it.1).chain([*first]);
                    open.extend(operands.filter(|_| is_number || !is_for_solving));
                }
                Expr::If(branches, otherwise) => {
                    open.extend(branches.iter().map(|it| it.1).chain([*otherwise]));
                    open.extend(branches.iter().map(|it| it.0).filter(|_| !is_for_solving));
                }
                Expr::Floor(operand) if !is_for_solving => open.push(*operand),
                Expr::Unsupported(_, operands) => open.extend(operands),
                _ => {}
            }
        }
        seen
    }

    pub fn slot(&self, id: ExprId) -> Option<Slot> {
        match self.nodes[id].expr {
            Expr::Slot(slot) => Some(slot),
            _ => None,
        }
    }

    pub fn number(&self, id: ExprId) -> Option<&Number> {
        match &self.nodes[id].expr {
            Expr::Number(number) => Some(number),
            _ => None,
        }
    }

    /// A slot as a message names it.
    pub fn name(&self, slot: Slot) -> String {
        match slot {
            Slot::Value(it) => self.variables[it].name.clone(),
            Slot::Der(it) => format!("der({})", self.variables[it].name),
            Slot::Pre(it) => format!("pre({})", self.variables[it].name),
            Slot::Tick(_) | Slot::Output(_) => String::new(),
        }
    }

    /// An expression as a message names it.
    pub fn quote(&self, id: ExprId) -> String {
        let text = self.nodes[id].scalar.map(|it| self.model.scalar_text(it));
        text.map_or_else(|| "this".into(), |it| format!("`{it}`"))
    }

    /// Whether a variable is the model's own, and can change.
    pub fn is_shown(&self, variable: usize) -> bool {
        !self.variables[variable].name.is_empty() && !self.variables[variable].is_parameter
    }

    pub fn part_of(&self, source: Source) -> PartId {
        source.map_or(PartId::from_raw(0.into()), |it| self.model.origins[it].part)
    }
}

fn is_arithmetic(operator: Operator) -> bool {
    !operator.is_relation() && !matches!(operator, Operator::And | Operator::Or)
}
