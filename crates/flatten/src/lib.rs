//! A model as flat variables and scalar equations, each with its origin.
//!
//! `typing` turns an expression into a tree with resolved names, a base type and a rank. `expand`
//! turns that tree into a [`Value`] of scalars for one instance. It folds whatever is constant, so
//! it is also the evaluator. Sizes, conditions and values of the `instance` tree are all computed
//! when they are first needed, which is how one may depend on another in any order.

mod builtin;
mod connections;
mod equations;
mod exact;
mod expand;
mod fault;
mod flattener;
mod instance;
mod model;
mod typing;
mod write;

pub use builtin::Builtin;
pub use exact::{Exact, Question};
pub use flattener::{Flattened, flatten, flatten_alone, flatten_exactly};
pub use instance::parts::is_own;
pub use model::*;
