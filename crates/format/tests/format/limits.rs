//! Input at the limits of the parser, and input that it refuses.

use moxml_format::Style;
use moxml_syntax::limits::{CHAIN_TERMS, NESTING};

use crate::laws::format_lawfully;

#[test]
fn the_longest_chains_fill_their_lines() {
    for operator in [" + ", "*", " and "] {
        let chain = vec!["x"; CHAIN_TERMS].join(operator);
        let formatted = format_lawfully(&format!("model M Real y = {chain}; end M;"), 100);
        assert!(formatted.lines().all(|line| line.len() <= 100));
        assert!(formatted.len() < chain.len() * 5 / 4);
    }
}

#[test]
fn the_deepest_nesting_is_not_indented_without_bound() {
    let depth = NESTING - 2;
    for (start, open, core, close, end) in [
        ("", "model M ", "", "end M;", ""),
        ("equation ", "if a then ", "x = 1;", "end if;", ""),
        ("Real x", "(a=1, b", "", ")", ";"),
        ("Real x = ", "f(1, ", "2", ")", ";"),
        ("Real x = ", "[1; ", "2", "]", ";"),
        ("Real x = ", "if a then ", "1", " else 2", ";"),
        ("Real x = ", "1:a or b and not c < -d*e^(", "1", ") + 1", ";"),
    ] {
        let (opens, closes) = (open.repeat(depth), close.repeat(depth));
        let source = format!("model N {start}{opens}{core}{closes}{end} end N;");
        // The stack that the workers of `moxml` have.
        let thread = std::thread::Builder::new().stack_size(16 << 20);
        let formatted =
            thread.spawn(move || format_lawfully(&source, 100)).unwrap().join().unwrap();
        assert!(formatted.lines().all(|line| line.len() - line.trim_start().len() <= 64));
    }
}

#[test]
fn a_tree_with_errors_comes_back_as_it_is() {
    let source = "model M  Real x=( end";
    assert_eq!(moxml_format::format(&moxml_syntax::parse(source), &Style::default()), source);
}
