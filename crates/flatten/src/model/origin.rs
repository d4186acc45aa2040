//! Where a flat variable or equation comes from.

use std::path::Path;
use std::sync::Arc;

use la_arena::Idx;
use moxml_syntax::{Position, Span};

use super::{Name, PartId};

pub type OriginId = Idx<Origin>;

/// A piece of source. It is shared by all that is made from it, in every instance.
#[derive(Debug)]
pub struct Site {
    /// As the user would name it.
    pub file: Arc<Path>,
    /// The absolute path.
    pub path: Arc<Path>,
    pub span: Span,
    pub start: Position,
    /// Just after its last character.
    pub end: Position,
    /// The full name of the class whose text has it.
    pub class: Name,
}

#[derive(Clone, Debug)]
pub struct Origin {
    pub site: Arc<Site>,
    /// The path of the component that it belongs to, which is empty for the model itself.
    pub instance: Name,
    pub part: PartId,
    pub reason: Reason,
    /// The `connect` equations behind it.
    pub connects: Vec<OriginId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Declaration,
    Equation,
    /// The value of a variable, in its declaration or in a modifier.
    Binding,
    Algorithm,
    Connection,
    /// A flow, or an item on a bus, that nothing is connected to. Its site is the declaration.
    Unconnected,
}

impl Reason {
    pub fn name(self) -> &'static str {
        ["declaration", "equation", "binding", "algorithm", "connection", "unconnected"]
            [self as usize]
    }
}
