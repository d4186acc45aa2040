//! The results, as plain data.

use std::path::PathBuf;

use moxml_library::Finding;
use moxml_syntax::{Position, Span};

/// The verdict on a model or class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// No fault is found.
    Ok,
    /// Some equations are too many.
    Over,
    /// Some variables lack an equation.
    Under,
    /// Both at once, whatever the counts say.
    Singular,
    /// It cannot be flattened.
    Error,
}

impl Status {
    /// In lower case.
    pub fn name(self) -> &'static str {
        ["ok", "over", "under", "singular", "error"][self as usize]
    }

    pub(crate) fn of(is_over: bool, is_under: bool) -> Status {
        [Status::Ok, Status::Over, Status::Under, Status::Singular]
            [usize::from(is_over) + 2 * usize::from(is_under)]
    }

    pub(crate) fn rule(self) -> &'static str {
        ["ok", "over-determined", "under-determined", "singular", "error"][self as usize]
    }
}

/// What is found about one model, or about one class on its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Its full name.
    pub name: String,
    /// The verdict.
    pub status: Status,
    /// The verdict as an error at the class, or else what flattening has found.
    pub findings: Vec<Finding>,
    /// Why a class on its own has no verdict. Its status is then `Ok`.
    pub skipped: Option<String>,
    /// The base class that the imbalance of this one is blamed on.
    pub blamed: Option<String>,
    /// Of scalar equations and of unknowns. For a class on its own, these are the local ones.
    pub counts: Option<(usize, usize)>,
    /// The best first.
    pub fixes: Vec<Fix>,
    /// The part with more equations than variables.
    pub over: Subsystem,
    /// The part with fewer.
    pub under: Subsystem,
    /// The rest.
    pub blocks: Blocks,
    /// The structural type of its class.
    pub structure: Option<Structure>,
    /// For the page.
    pub(crate) picture: Option<serde_json::Value>,
}

/// Equations, and the variables that they could determine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Subsystem {
    /// The flat equations, each cut to a line.
    pub equations: Vec<String>,
    /// Their names.
    pub variables: Vec<String>,
}

/// The well-determined part of a whole model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Blocks {
    /// Of all irreducible blocks.
    pub count: usize,
    /// The variables of each that has several, in an order in which they can be solved.
    pub loops: Vec<Vec<String>>,
}

/// What a class is to those that use it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Structure {
    /// The variables of its public connectors, and its inputs.
    pub interface: Vec<String>,
    /// Of its other variables, and of the interfaces of its components.
    pub local_variables: usize,
    /// How many equations have only interface variables, both kinds, and only local ones.
    pub equations: [isize; 3],
    /// The equations that it has beyond its local variables.
    pub contribution: isize,
    /// The numbers, from 1 to 5, of the conditions of structural well-formedness that it breaks.
    pub violations: Vec<usize>,
    /// Its incidence type: for each equation that it contributes, whether each of `interface` occurs.
    pub incidence: Vec<Vec<bool>>,
}

/// What to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Take an equation out.
    Remove,
    /// Add one, or a connection or a value.
    Add,
}

impl Action {
    /// In lower case.
    pub fn name(self) -> &'static str {
        ["remove", "add"][self as usize]
    }
}

/// A change to the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What to do.
    pub action: Action,
    /// The full name of the class to change.
    pub class: String,
    /// Named as the caller named its folder.
    pub file: PathBuf,
    /// Of the equation to remove, or of the declaration that needs one.
    pub position: Position,
    /// The code to remove, or a sketch of what to add.
    pub text: String,
    /// The same with its reason and its line, to be shown.
    pub finding: Finding,
    /// How many flat equations it stands for.
    pub equations: usize,
    /// Whether it is among the first fixes, which together mend all that is found.
    pub is_planned: bool,
    /// For a removal, the annotation of its equation.
    pub annotation: Option<Annotation>,
    /// For an addition: `unconnected-input`, `unbound-input`, `parameter` or `missing-equation`.
    pub cause: Option<&'static str>,
    /// For an addition, the variables that lack an equation, the likeliest first.
    pub variables: Vec<String>,
    pub(crate) place: (PathBuf, Span),
}

/// What Bunus and Fritzson note about an equation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Annotation {
    /// How many equations its class has, or for a connection how many that makes.
    pub associated: usize,
    /// 1 for a connection, 2 in a partial class, and 3 elsewhere.
    pub flexibility: u8,
    /// Whether a `connect` made it.
    pub is_connection: bool,
    /// Why it is unlikely, although its removal would mend the structure.
    pub set_aside: Option<&'static str>,
}

impl Analysis {
    #[doc(hidden)]
    pub fn of_findings(name: String, findings: Vec<Finding>) -> Analysis {
        let status =
            if findings.iter().any(Finding::is_error) { Status::Error } else { Status::Ok };
        let (skipped, blamed, counts, fixes, over, under, blocks, structure, picture) =
            Default::default();
        Analysis {
            name,
            status,
            findings,
            skipped,
            blamed,
            counts,
            fixes,
            over,
            under,
            blocks,
            structure,
            picture,
        }
    }

    /// The removal that is left after all reductions, if there is just one and it mends all.
    pub fn only_fix(&self) -> Option<&Fix> {
        let mut remaining = self
            .fixes
            .iter()
            .filter(|it| it.annotation.as_ref().is_none_or(|it| it.set_aside.is_none()));
        let (first, second) = (remaining.next()?, remaining.next());
        let is_whole =
            first.is_planned && self.fixes.iter().filter(|it| it.is_planned).count() == 1;
        (second.is_none() && is_whole && self.status == Status::Over).then_some(first)
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
