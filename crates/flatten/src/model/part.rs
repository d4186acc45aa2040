//! The models and blocks that a flat model is made of.

use std::sync::Arc;

use la_arena::Idx;

use super::{Name, Site};

pub type PartId = Idx<Part>;

/// An instance of a model or block, with its connectors and records. The model itself is the first.
#[derive(Debug)]
pub struct Part {
    pub path: Name,
    pub parent: Option<PartId>,
    /// Its class, and then each class that this inherits from.
    pub classes: Arc<[PartClass]>,
    /// Unknowns that it must determine for others, or fewer if others do so for it, because the
    /// connection graph leads through it.
    pub redundancy: isize,
    /// Whether it shares signals through a bus or an `outer` connector, or by `cardinality`, so that only a whole model
    /// shows which of them it determines.
    pub is_entangled: bool,
}

#[derive(Clone, Debug)]
pub struct PartClass {
    /// The site of its name, which has its own full name as the class.
    pub site: Arc<Site>,
    pub is_partial: bool,
    /// Whether it is in the sources that were asked about, and in no dependency.
    pub is_own: bool,
}

/// What a variable is to the part that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exposure {
    Local,
    /// In a public connector, and determined by the part.
    Offered,
    /// A public input, or a flow in a public connector. Whoever uses the part must determine it.
    Supplied,
}
