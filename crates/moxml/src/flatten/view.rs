//! The parts of a flat model as plain data.

use std::path::PathBuf;

use moxml_flatten::{self as flat, Clause, Model, OriginId, Reason, Scalar, VariableId, Walker};
use serde_json::{Value, json};

use crate::Position;

/// Where a flat variable or equation comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// `declaration`, `equation`, `binding`, `algorithm`, `connection`, or `unconnected` for a flow that is zero.
    pub reason: &'static str,
    /// Named as the caller named its folder.
    pub file: PathBuf,
    /// Of the first character of its text.
    pub start: Position,
    /// Just after the last.
    pub end: Position,
    /// The full name of the class that has the text.
    pub class: String,
    /// The path of the component that it belongs to, which is empty for the model itself.
    pub instance: String,
    /// The `connect` equations behind it.
    pub connects: Vec<Origin>,
}

/// A scalar variable, parameter or constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// As in `cells[2].pin.v`.
    pub name: String,
    /// `Real` or the like, or the name of an enumeration.
    pub type_name: String,
    /// `constant`, `parameter`, `discrete` or `continuous`, as it is declared.
    pub variability: &'static str,
    /// Whether the equations must determine it.
    pub is_unknown: bool,
    /// The code for the value of a parameter or constant.
    pub value: Option<String>,
    /// The code for `unit`, `start` and the like.
    pub attributes: Vec<(&'static str, String)>,
    /// The string after its declaration.
    pub description: Option<String>,
    /// Its declaration.
    pub origin: Origin,
}

/// A scalar equation, or an `if`, `when` or algorithm with all that it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equation {
    /// Its code on one line, with no quotes round the names of variables.
    pub text: String,
    /// `equality`, `if`, `when`, `call` or `algorithm`.
    pub kind: &'static str,
    /// How many scalar equations it counts as.
    pub count: usize,
    /// The names of the unknowns in it.
    pub unknowns: Vec<String>,
    /// The text that it is made from.
    pub origin: Origin,
}

impl Origin {
    pub(crate) fn of(model: &Model, id: OriginId) -> Origin {
        let connects = model.origins[id]
            .connects
            .iter()
            .map(|&it| Origin::alone(&model.origins[it]))
            .collect();
        Origin { connects, ..Origin::alone(&model.origins[id]) }
    }

    fn alone(flat::Origin { site, instance, reason, .. }: &flat::Origin) -> Origin {
        Origin {
            reason: Reason::name(*reason),
            file: site.file.to_path_buf(),
            start: site.start,
            end: site.end,
            class: site.class.to_string(),
            instance: instance.to_string(),
            connects: Vec::new(),
        }
    }

    pub(crate) fn to_json(&self) -> Value {
        let mut object = json!({
            "reason": self.reason,
            "file": self.file.to_string_lossy(),
            "line": self.start.line,
            "column": self.start.column,
            "end_line": self.end.line,
            "end_column": self.end.column,
            "class": self.class,
            "instance": self.instance,
        });
        if !self.connects.is_empty() {
            object["connects"] = self.connects.iter().map(Origin::to_json).collect();
        }
        object
    }
}

impl Variable {
    pub(super) fn of(model: &Model, id: VariableId) -> Variable {
        let it = model.declaration_of(id);
        let code = |value| model.item_for(id, value).map(|it| model.scalar_text(it));
        Variable {
            name: model.name_of(id),
            type_name: model.type_name(it.base).trim_matches('\'').into(),
            variability: it.variability.name(),
            is_unknown: it.is_unknown(),
            value: it.value.as_ref().and_then(code),
            attributes: it
                .attributes
                .iter()
                .filter_map(|(name, value)| Some((*name, code(value)?)))
                .collect(),
            description: it.description.clone(),
            origin: Origin::of(model, it.origin),
        }
    }
}

impl Equation {
    pub(super) fn of(model: &Model, equation: &flat::Equation) -> Equation {
        let (mut walker, mut unknowns) = (Walker::default(), indexmap::IndexSet::new());
        let kind = match &equation.clause {
            Clause::Equality(..) => "equality",
            Clause::If(_) => "if",
            Clause::When(_) => "when",
            Clause::Call(_) => "call",
            Clause::Algorithm(algorithm) => {
                unknowns.extend(algorithm.assigned.iter().copied());
                "algorithm"
            }
        };
        walker.add_equation(equation);
        unknowns.extend(std::iter::from_fn(|| walker.next(model)).filter_map(Scalar::variable));
        let unknowns = unknowns.into_iter().filter(|&it| model.declaration_of(it).is_unknown());
        Equation {
            text: model.equation_text(equation),
            kind,
            count: equation.count(),
            unknowns: unknowns.map(|it| model.name_of(it)).collect(),
            origin: Origin::of(model, equation.origin),
        }
    }
}
