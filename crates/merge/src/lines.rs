//! Merges by lines.

use std::ops::Range;

use moxml_syntax::LineEnd;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::output::Output;
use crate::three::{Side, Three};

pub const BREAKS: [char; 2] = ['\n', '\r'];

/// The lines of `text`, each with its line end of whatever kind.
pub fn split(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text.find(BREAKS).map_or(text.len(), |at| {
            at + LineEnd::starting(&text.as_bytes()[at..]).map_or(0, |it| it.text().len())
        });
        let line;
        (line, text) = text.split_at(end);
        (end > 0).then_some(line)
    })
}

/// Merges as git does: changes conflict if they overlap or touch.
pub fn merge(texts: Three<&str>, output: &mut Output) {
    let lines = texts.map(|text| split(text).collect::<Vec<_>>());
    for chunk in chunks(lines.as_ref().map(Vec::as_slice), Neighbours::Conflict) {
        let texts = chunk.map(<[_]>::concat);
        let texts = texts.as_ref().map(String::as_str);
        match texts.agreed() {
            Some(text) => output.push(text),
            None if texts.base.is_empty() => contrast(texts, "both sides add lines here", output),
            None => output.conflict(texts, "both sides change these lines"),
        }
    }
}

/// Makes a conflict of every place where the sides differ, and of nothing else.
pub fn contrast(texts: Three<&str>, reason: &str, output: &mut Output) {
    /// Fewer shared lines than this between two conflicts are easier to read as part of one.
    const FEWEST_SHARED: usize = 4;

    if texts.ours == texts.theirs {
        return output.conflict(texts, reason);
    }
    let is_added = texts.base.is_empty();
    let guide = Three { base: if is_added { texts.ours } else { texts.base }, ..texts };
    let lines = guide.map(|text| split(text).collect::<Vec<_>>());
    let chunks = chunks(lines.as_ref().map(Vec::as_slice), Neighbours::Conflict);
    for (index, chunk) in chunks.iter().enumerate() {
        let is_inner = 0 < index && index + 1 < chunks.len();
        let texts = chunk.map(<[_]>::concat);
        let texts = texts.as_ref().map(String::as_str);
        let joins = is_inner && is_added && chunk.ours.len() < FEWEST_SHARED;
        match texts.ours == texts.theirs && !joins {
            true => output.push(texts.ours),
            false if is_added => output.conflict(Three { base: "", ..texts }, reason),
            false => output.conflict(texts, reason),
        }
    }
}

/// What becomes of two changes that touch without overlapping.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbours {
    Conflict,
    /// They are independent if one of them replaces each of its lines by one line.
    MergeWithEdits,
}

/// Lines of the base, and those that a side has in their place.
struct Hunk {
    side: Side,
    old: Range<usize>,
    new: Range<usize>,
}

/// Cuts the three versions at the same places, so that no change of either side is cut.
pub fn chunks<'a, 't>(
    lines: Three<&'a [&'t str]>,
    neighbours: Neighbours,
) -> Vec<Three<&'a [&'t str]>> {
    let mut hunks: Vec<_> = Side::BOTH.into_iter().flat_map(|side| hunks(lines, side)).collect();
    hunks.sort_by_key(|hunk| (hunk.old.start, hunk.old.end));
    let are_independent = |first: &Hunk, second: &Hunk| {
        let added = |hunk: &Hunk| &lines[hunk.side][hunk.new.clone()];
        neighbours == Neighbours::MergeWithEdits
            && [first, second].iter().any(|hunk| hunk.old.len() == hunk.new.len())
            // A line that both bring to the seam is one change, and must not appear twice.
            && added(first).last() != added(second).first()
    };

    let mut cuts = vec![Three::default()];
    let mut at = Three::<usize>::default();
    let mut hunks = hunks.iter().peekable();
    while let Some(first) = hunks.next() {
        let unchanged = first.old.start - at.base;
        at = at.map(|index| index + unchanged);
        cuts.push(at);

        let mut last = Three::<Option<&Hunk>>::default();
        last[first.side] = Some(first);
        let mut furthest = first;
        while let Some(next) = hunks.next_if(|next| {
            next.old.start < furthest.old.end
                || next.old.start == furthest.old.end && !are_independent(furthest, next)
        }) {
            last[next.side] = Some(next);
            furthest = if next.old.end >= furthest.old.end { next } else { furthest };
        }
        let end = furthest.old.end;
        at = at.zip(last).map(|(index, last)| match last {
            Some(hunk) => hunk.new.end + end - hunk.old.end,
            None => index + end - first.old.start,
        });
        cuts.push(at);
    }
    cuts.push(lines.map(<[_]>::len));
    cuts.dedup();
    let between = |cuts: &[Three<usize>]| {
        lines.zip(cuts[0].zip(cuts[1])).map(|(lines, (start, end))| &lines[start..end])
    };
    cuts.windows(2).map(between).collect()
}

fn hunks(lines: Three<&[&str]>, side: Side) -> Vec<Hunk> {
    let mut hunks: Vec<Hunk> = Vec::new();
    let (mut old_at, mut new_at) = (0, 0);
    for operation in capture_diff_slices(Algorithm::Myers, lines.base, lines[side]) {
        let old = old_at..old_at + operation.old_range().len();
        let new = new_at..new_at + operation.new_range().len();
        (old_at, new_at) = (old.end, new.end);
        match hunks.last_mut() {
            _ if operation.tag() == DiffTag::Equal => {}
            Some(last) if last.old.end == old.start => {
                (last.old.end, last.new.end) = (old.end, new.end);
            }
            _ => hunks.push(Hunk { side, old, new }),
        }
    }
    hunks
}
