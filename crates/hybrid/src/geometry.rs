//! Convex polyhedra with strict and non-strict faces, in exact rational arithmetic.

mod linear;
mod polyhedron;
#[cfg(test)]
mod tests;
mod union;

pub use self::linear::{Constraint, Dim, Linear, Number, Relation, Resets, sign_of};
pub use self::polyhedron::{Bound, Interval, Polyhedron};
pub use self::union::Union;
