//! The `moxml` command, run as a process.

mod analyze;
mod bundles;
mod cases;
mod check;
mod compose;
mod conversion;
mod corpus;
mod diff;
mod flatten;
mod graph;
mod limits;
mod loading;
mod lookup;
mod merge;
mod refactor;
mod sandbox;
mod serve;
#[cfg(unix)]
mod transform;
#[cfg(unix)]
mod unix;
mod usages;
mod verify;
