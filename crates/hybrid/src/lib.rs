//! Flat models as linear hybrid automata, and what they can reach (after Lundvall, Bunus and Fritzson).
//!
//! A flat model becomes a `system` of plain equations, which is sliced to what the question needs.
//! `reach` explores its `automaton` over the polyhedra of `geometry`. `verify` reads the answer off
//! the result, and `export` writes the automaton for HyTech.

mod automaton;
mod export;
mod fault;
mod geometry;
mod notation;
mod question;
mod reach;
mod report;
mod system;
mod trace;
mod verify;

pub use export::{Automata, automata};
pub use question::Options;
pub use report::*;
pub use verify::verify;
