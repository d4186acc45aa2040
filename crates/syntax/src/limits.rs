//! The limits on input, and the refusals that name them.

use crate::{Diagnostic, Span};

/// The size of one Modelica file.
pub const SOURCE_BYTES: usize = 128 << 20;
/// Brackets, classes, modifiers and `if`, `for`, `when` and `while` inside one another.
/// Code that walks a tree may recurse on these, and on nothing else.
pub const NESTING: usize = 500;
/// Terms in one chain such as `a + b + …`.
pub const CHAIN_TERMS: usize = 100_000;

pub fn source_too_large() -> Diagnostic {
    let megabytes = SOURCE_BYTES >> 20;
    refusal(Span::default(), format!("a Modelica file is larger than the limit of {megabytes} MB"))
}

pub fn nested_too_deeply(span: Span) -> Diagnostic {
    refusal(span, format!("this is nested deeper than the limit of {NESTING} levels"))
}

pub fn chain_too_long(span: Span) -> Diagnostic {
    refusal(span, "this chain is longer than the limit of 100,000 terms".into())
}

pub fn refusal(span: Span, message: String) -> Diagnostic {
    Diagnostic::error("limit", span, message)
}
