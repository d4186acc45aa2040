//! Minimal text edits that keep every name meaning what it meant.
//!
//! [`Edits`] collects changes against a snapshot and gives a change set. [`rename`] renames or moves
//! one element, [`add_argument`] extends a record or function, and [`upgrade`] applies the
//! [`conversion`] rules of a library. [`Relocation`] says how a copy must change in another scope.

pub mod conversion;
mod edits;
pub mod files;
mod fits;
mod layout;
pub mod names;
mod order;
mod outcome;
mod relocate;
mod rename;
mod signature;
mod upgrade;

pub use edits::{Edits, Splice, spliced};
pub use outcome::{Failure, Refactored};
pub use relocate::Relocation;
pub use rename::{Rename, Renaming, calls_its_namesake, rename};
pub use signature::{Addition, Signature, add_argument};
pub use upgrade::{Upgrade, upgrade};
