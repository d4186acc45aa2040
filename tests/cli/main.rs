//! The `moxml` command, run as a process.

mod bundles;
mod cases;
mod conversion;
mod corpus;
mod limits;
mod sandbox;
#[cfg(unix)]
mod transform;
#[cfg(unix)]
mod unix;
