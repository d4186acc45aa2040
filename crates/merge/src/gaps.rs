//! The white space and comments between tokens.

use moxml_syntax::lexer::{self, comment_length};

use crate::lines::{self, BREAKS, Neighbours};
use crate::three::Three;

/// The comments of a gap, each with its offset.
fn comments(gap: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + gap[at..].find('/')?;
        at = start + comment_length(&gap.as_bytes()[start..])?;
        Some((start, &gap[start..at]))
    })
}

pub fn has_comment(gap: &str) -> bool {
    gap.contains('/')
}

pub fn ends_in_line_comment(gap: &str) -> bool {
    let last = comments(gap).last();
    last.is_some_and(|(at, comment)| comment.starts_with("//") && at + comment.len() == gap.len())
}

/// The words of the comments in a piece of code, which are the same however it is indented.
pub fn comment_words(code: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut start = 0;
    let tokens = lexer::tokens(code).map(|token| token.span.range());
    for token in tokens.chain(std::iter::once(code.len()..code.len())) {
        words.extend(code[start..token.start].split_whitespace());
        start = token.end;
    }
    words
}

/// Splits a gap after the comments that end the line of the token before it.
pub fn split_after_line(gap: &str) -> (&str, &str) {
    let mut end = 0;
    for (at, comment) in comments(gap) {
        if gap[end..at].contains(BREAKS) {
            break;
        }
        end = at + comment.len();
    }
    gap.split_at(if gap[end..].contains(BREAKS) { end } else { 0 })
}

/// Merges three gaps, unless their comments disagree. Comments outweigh white space.
pub fn merge(gaps: Three<&str>) -> Option<String> {
    if let Some(gap) = gaps.agreed() {
        return Some(gap.to_owned());
    }
    let words = gaps.map(comment_words);
    match words.as_ref().agreed() {
        Some(agreed) if *agreed == words.ours => Some(gaps.ours.to_owned()),
        Some(_) => Some(gaps.theirs.to_owned()),
        None => merge_comment_lines(gaps),
    }
}

/// Edits of different lines merge, and comments that both sides add on lines of their own are kept.
fn merge_comment_lines(gaps: Three<&str>) -> Option<String> {
    let lines = gaps.map(|gap| lines::split(gap).collect::<Vec<_>>());
    let mut merged = String::new();
    for chunk in lines::chunks(lines.as_ref().map(Vec::as_slice), Neighbours::MergeWithEdits) {
        let are_whole = chunk.each().flatten().all(|line| line.ends_with(BREAKS));
        let is_distinct = |line: &&str| line.trim().is_empty() || !chunk.theirs.contains(line);
        match chunk.agreed() {
            Some(lines) => merged.extend(lines.iter().copied()),
            None if chunk.base.is_empty() && are_whole && chunk.ours.iter().all(is_distinct) => {
                merged.extend(chunk.ours.iter().chain(chunk.theirs).copied());
            }
            None => return None,
        }
    }
    // The ends of block comments may have come to stand in other places.
    let is_gap = lexer::tokens(&merged).next().is_none();
    is_gap.then_some(merged)
}
