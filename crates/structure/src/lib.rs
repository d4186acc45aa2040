//! Why the equations of a model cannot be solved, and what to change.
//!
//! A whole model is a bipartite `graph` of equations and unknowns, whose decomposition shows what is
//! over- and under-determined (Bunus and Fritzson). A `class` on its own is judged by its balance and
//! its structural type (Nilsson and Capper). In both, the `balance` of each part says where to look, and
//! `blame` which of its classes is at fault.

mod balance;
mod blame;
mod class;
mod edit;
mod fixes;
pub mod graph;
mod html;
mod report;
mod system;
mod whole;

pub use blame::Witnesses;
pub use class::{analyze_class, is_checked, settle_blame};
pub use edit::removal;
pub use html::html;
pub use report::*;
pub use whole::{analyze_model, locate};

/// What the analyses of one run share.
#[derive(Default)]
pub struct Context {
    /// Whether to keep the incidence matrix for a report.
    pub keeps_matrix: bool,
    pub witnesses: Witnesses,
}
