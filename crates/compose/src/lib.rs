//! Invasive composition: classes as boxes of ModelicaXML, with hooks that operators bind.
//!
//! Each operator of a [`Composition`] first plans on a snapshot, where names have their meaning, and
//! then edits the tree of one class. The trees are printed back into the next snapshot, and nothing
//! reaches the disk before the last one has been checked. A [`recipe`] is a list of operators.

#![warn(missing_docs)]

mod boxes;
mod composition;
mod describe;
mod diagram;
mod hooks;
mod modify;
mod operators;
pub mod recipe;
mod refusal;
mod tree;
mod value;

pub use boxes::{ClassBox, ClassKind, ElementBox, ElementKind};
pub use composition::{Composed, Composition, Host};
pub use describe::{ClassInfo, ComponentInfo, ConnectionInfo, EquationInfo, Location};
pub use hooks::{Hook, HookKind};
pub use operators::{Adapter, Bindings, Extraction, NewClass, Part, Places, Wrapper};
pub use refusal::Refusal;
pub use value::Value;
