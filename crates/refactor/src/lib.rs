//! Minimal text edits that keep every name meaning what it meant.
//!
//! [`Edits`] collects changes against a snapshot and gives a change set. [`Renaming`] changes the
//! names of declarations, and [`Relocation`] says how text must change to stand in another scope.

mod edits;
mod order;
mod relocate;
mod rename;

pub use edits::{Edits, Splice, spliced};
pub use relocate::Relocation;
pub use rename::Renaming;
