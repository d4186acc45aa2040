//! What holds for every input. `MOXML_CASES` sets how many seeds each law is tried on.

use std::panic;

use fastrand::Rng;
use moxml_syntax::{Span, lexer};

use crate::{format, generator};

/// Formats `source`, and checks that tokens and comments stay and a second run changes nothing.
pub fn format_lawfully(source: &str, width: usize) -> String {
    let formatted = format(source, width);
    let (before, after) = (pieces(source), pieces(&formatted));
    assert_eq!(before.len(), after.len(), "in {formatted}");
    for (index, (old, new)) in before.iter().zip(&after).enumerate() {
        assert_eq!(old.text, new.text, "in {formatted}");
        if old.is_comment {
            assert_eq!(old.starts_line, new.starts_line, "{} in {formatted}", old.text);
            let ends_line = |all: &[Piece]| all.get(index + 1).is_none_or(|next| next.starts_line);
            assert!(ends_line(&after) || !ends_line(&before), "{} in {formatted}", old.text);
        }
    }
    assert_eq!(format(&formatted, width), formatted, "a second run differs");
    formatted
}

/// A token or a comment.
struct Piece<'s> {
    text: &'s str,
    is_comment: bool,
    /// The white space before it.
    space: &'s str,
    starts_line: bool,
}

fn pieces(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    loop {
        let length = rest.bytes().take_while(|&byte| lexer::is_white_space(byte)).count();
        let (space, start) = rest.split_at(length);
        if start.is_empty() {
            return pieces;
        }
        let comment = lexer::comment_length(start.as_bytes());
        let text;
        (text, rest) = start.split_at(comment.unwrap_or_else(|| lexer::first_token(start).1));
        let starts_line = pieces.is_empty() || space.contains(['\n', '\r']);
        pieces.push(Piece { text, is_comment: comment.is_some(), space, starts_line });
    }
}

/// `law` gets a program in arbitrary layout, and a width.
fn for_each_program(law: impl Fn(&str, usize, &mut Rng) + panic::RefUnwindSafe) {
    let cases = std::env::var("MOXML_CASES").map_or(1000, |cases| cases.parse().unwrap());
    for seed in 0..cases {
        let outcome = panic::catch_unwind(|| {
            let rng = &mut Rng::with_seed(seed);
            let width = [0, 20, 40, 72, 100, usize::MAX][rng.usize(..6)];
            law(&generator::program(rng), width, rng);
        });
        assert!(outcome.is_ok(), "with seed {seed}");
    }
}

/// The tokens of `source`, each followed by a new gap.
fn with_gaps<'g>(source: &str, mut gap: impl FnMut() -> &'g str) -> String {
    lexer::tokens(source).flat_map(|token| [&source[token.span.range()], gap()]).collect()
}

#[test]
fn any_program_keeps_its_tokens_and_comments_and_is_stable() {
    for_each_program(|source, width, _| drop(format_lawfully(source, width)));
}

#[test]
fn so_it_does_with_comments_in_every_gap() {
    const GAPS: &[&str] = &[
        " /* a */",
        " /* a */ /* b */ ",
        " /* a */\n",
        " /* a\n b */ ",
        " // a\n",
        " /* a */ // b \n\n\n",
        "\n/* a */ ",
        "\n\n\n  // a\n// b\n  ",
        "\r\n/* a */\r\n\r\n",
    ];
    for_each_program(|source, width, rng| {
        format_lawfully(&with_gaps(source, || GAPS[rng.usize(..GAPS.len())]), width);
    });
}

#[test]
fn the_old_spacing_leaves_no_trace() {
    const GAPS: &[&str] = &[" ", "   ", "\t", "\n", " \n    "];
    for_each_program(|source, width, rng| {
        let source = source.replace('\r', "\n");
        let respaced = with_gaps(&source, || GAPS[rng.usize(..GAPS.len())]);
        assert_eq!(format_lawfully(&respaced, width), format(&with_gaps(&source, || " "), width));
    });
}

#[test]
fn white_space_is_tidy() {
    for_each_program(|source, width, _| {
        let formatted = format(&source.replace('\r', "\n"), width);
        let pieces = pieces(&formatted);
        for Piece { space, .. } in &pieces {
            let indent = space.trim_start_matches('\n');
            let line_ends = space.len() - indent.len();
            assert!(line_ends <= 2 && indent.bytes().all(|byte| byte == b' '), "in {formatted}");
            assert!(line_ends > 0 || indent.len() <= 1, "in {formatted}");
        }
        let end = Span::of_part(&formatted, pieces.last().unwrap().text).end as usize;
        assert_eq!((pieces[0].space, &formatted[end..]), ("", "\n"));
    });
}
