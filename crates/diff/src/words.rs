//! The words in which two texts differ.

use std::time::{Duration, Instant};

use moxml_syntax::Span;
use similar::{Algorithm, DiffOp, DiffTag};

/// After this long, the marks are still right, but may be wider than they have to be.
const TIME: Duration = Duration::from_millis(200);

/// Pieces of text, each with whether the other side lacks it.
pub type Marked<'t> = Vec<(&'t str, bool)>;

/// Words, numbers, runs of white space, and single signs.
fn words(text: &str) -> Vec<&str> {
    let class =
        |it: char| if it.is_alphanumeric() || it == '_' { 1 } else { 2 * it.is_whitespace() as u8 };
    let (mut words, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = if first.is_ascii_digit() {
            moxml_syntax::lexer::first_token(rest).1.max(1)
        } else if class(first) == 0 {
            first.len_utf8()
        } else {
            rest.find(|it| class(it) != class(first)).unwrap_or(rest.len())
        };
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
    words
}

fn operations(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let [old, new] = [old, new].map(|all| Vec::from_iter(all.iter().map(|it| it.trim())));
    similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + TIME))
}

/// The share of their names and numbers that two texts have in common.
pub(crate) fn likeness(old: &str, new: &str) -> f32 {
    let [mut old, mut new] = [old, new].map(|text| {
        Vec::from_iter(words(text).into_iter().filter(|it| it.starts_with(char::is_alphanumeric)))
    });
    old.sort_unstable();
    new.sort_unstable();
    let mut others = new.iter().peekable();
    let is_shared = |word: &&&str| {
        while others.next_if(|it| it < word).is_some() {}
        others.next_if_eq(word).is_some()
    };
    2.0 * old.iter().filter(is_shared).count() as f32 / (old.len() + new.len()).max(1) as f32
}

/// Each run of lines that differ, on the old side and on the new. Equal lines are left out.
pub fn hunks<'t>(old: &'t str, new: &'t str) -> Vec<[Marked<'t>; 2]> {
    let lines = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let joined = |text: &'t str, lines: &[&'t str]| match (lines.first(), lines.last()) {
        (Some(first), Some(last)) => {
            text[Span::of_part(text, first).to(Span::of_part(text, last)).range()].trim_end()
        }
        _ => "",
    };
    let changed =
        operations(&lines[0], &lines[1]).into_iter().filter(|it| it.tag() != DiffTag::Equal);
    let hunks: Vec<_> = changed
        .map(|it| {
            marked(joined(old, &lines[0][it.old_range()]), joined(new, &lines[1][it.new_range()]))
        })
        .collect();
    if hunks.is_empty() && old.lines().count() <= 1 { vec![marked(old, new)] } else { hunks }
}

fn marked<'t>(old: &'t str, new: &'t str) -> [Marked<'t>; 2] {
    let (texts, words) = ([old, new], [words(old), words(new)]);
    let mut sides = [Vec::new(), Vec::new()];
    for operation in operations(&words[0], &words[1]) {
        for (side, range) in [operation.old_range(), operation.new_range()]
            .into_iter()
            .enumerate()
            .filter(|it| !it.1.is_empty())
        {
            let [first, last] =
                [range.start, range.end - 1].map(|it| Span::of_part(texts[side], words[side][it]));
            sides[side].push((
                &texts[side][first.to(last).range()],
                operation.tag() != DiffTag::Equal && !old.is_empty() && !new.is_empty(),
            ));
        }
    }
    sides
}
