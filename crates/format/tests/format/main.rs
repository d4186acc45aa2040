//! Tests of the pretty-printer: examples of the style, and what holds for every input.

mod comments;
#[path = "../../../xml/tests/xml/generator.rs"]
mod generator;
mod laws;
mod limits;
mod style;

use expect_test::Expect;
use moxml_format::Style;

fn format(source: &str, width: usize) -> String {
    let tree = moxml_syntax::parse(source);
    assert!(!tree.has_errors(), "{:?}\nin {source:?}", tree.diagnostics());
    moxml_format::format(&tree, &Style { width })
}

/// The width is small so that the examples can be.
fn check(source: &str, expected: Expect) {
    expected.assert_eq(&laws::format_lawfully(source, 60));
}
