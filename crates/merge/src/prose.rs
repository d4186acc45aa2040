//! Merges the inside of a documentation string by its lines.

use std::cmp::Reverse;

use crate::alignment::Alignment;
use crate::lines::{self, BREAKS, Neighbours};
use crate::links::Bag;
use crate::output::Output;
use crate::three::{Side, Three};

/// The HTML elements that stand for themselves in a list, such as revision notes.
const ENTRY_TAGS: [(&str, &str); 2] = [("<li>", "</li>"), ("<tr>", "</tr>")];

/// Two new entries that are more alike than this are taken for two wordings of one.
const SAME_ENTRY: f32 = 0.75;

pub fn merge(texts: Three<&str>, reason: &str, output: &mut Output) {
    let by_entries = || Output::attempt(|output| merge_entries(texts, reason, output));
    let by_lines = || Output::attempt(|output| merge_lines(texts, reason, output));
    match by_entries().or_else(by_lines) {
        Some(text) => output.push(&text),
        None => merge_entries(texts, reason, output),
    }
}

/// Entries all start and end alike, so a diff of lines would cut through them.
fn merge_entries(texts: Three<&str>, reason: &str, output: &mut Output) {
    let units = texts.map(units);
    let mut is_numbered = false;
    for chunk in lines::chunks(units.as_ref().map(Vec::as_slice), Neighbours::MergeWithEdits) {
        let both = || new_entries(chunk).filter(|_| !is_numbered);
        match chunk.agreed().map(<[_]>::to_vec).or_else(both) {
            Some(units) => output.push(&units.concat()),
            None => {
                let texts = chunk.map(<[_]>::concat);
                merge_lines(texts.as_ref().map(String::as_str), reason, output);
            }
        }
        for unit in chunk.base {
            is_numbered = (is_numbered || unit.contains("<ol")) && !unit.contains("</ol");
        }
    }
}

pub fn merge_lines(texts: Three<&str>, reason: &str, output: &mut Output) {
    let lines = texts.map(|text| lines::split(text).collect::<Vec<_>>());
    for chunk in lines::chunks(lines.as_ref().map(Vec::as_slice), Neighbours::MergeWithEdits) {
        let texts = chunk.map(<[_]>::concat);
        let texts = texts.as_ref().map(String::as_str);
        match texts.agreed() {
            Some(text) => output.push(text),
            None => output.conflict(texts, reason),
        }
    }
}

/// The lines of `text`, where those of an entry that holds no other entry count as one.
fn units(text: &str) -> Vec<&str> {
    let mut starts = Vec::new();
    let mut open = None;
    let mut at = 0;
    for line in lines::split(text) {
        starts.push(at);
        at += line.len();
        if let Some(closing) = closing_tag(line) {
            open = Some((starts.len(), closing));
        }
        if let Some((count, _)) = open.take_if(|(_, closing)| line.trim_end().ends_with(*closing)) {
            starts.truncate(count);
        }
    }
    starts.push(text.len());
    starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect()
}

/// The tag that closes the entry with which `text` starts.
fn closing_tag(text: &str) -> Option<&'static str> {
    let tags = ENTRY_TAGS.iter().find(|(opening, _)| text.trim_start().starts_with(opening));
    tags.map(|&(_, closing)| closing)
}

fn is_entry(unit: &str) -> bool {
    unit.ends_with(BREAKS) && closing_tag(unit).is_some_and(|tag| unit.trim_end().ends_with(tag))
}

/// The entries of both sides, if they added nothing but whole and different entries.
fn new_entries<'t>(chunk: Three<&[&'t str]>) -> Option<Vec<&'t str>> {
    /// Every pair is compared.
    const MOST: usize = 200;

    let is_list = |units: &[&str]| {
        units.len() <= MOST && units.iter().all(|unit| is_entry(unit) || unit.trim().is_empty())
    };
    if !chunk.base.is_empty() || !is_list(chunk.ours) || !is_list(chunk.theirs) {
        return None;
    }
    let own = |side: Side| -> Vec<Bag> {
        let units = chunk[side].iter().filter(|unit| !chunk[side.other()].contains(unit));
        units.map(|unit| Bag::new(words(unit))).collect()
    };
    let (ours, theirs) = (own(Side::Ours), own(Side::Theirs));
    if ours.iter().any(|ours| theirs.iter().any(|theirs| ours.likeness(theirs) > SAME_ENTRY)) {
        return None;
    }
    let unlinked = |side: Side| vec![None; chunk[side].len()];
    let alignment = Alignment::new(0, unlinked, |side, index, _| chunk[side][index]);
    let unit = |id: usize| {
        let entry = &alignment.entries[id];
        entry.index[entry.home()].map_or("", |index| chunk[entry.home()][index])
    };
    // Revision notes have the newest first.
    let stops = alignment.stops(|id| Reverse(date(unit(id))));
    let at_home = stops.iter().filter(|stop| stop.is_here[alignment.entries[stop.entry].home()]);
    Some(at_home.map(|stop| unit(stop.entry)).collect())
}

/// The year, month and day of an entry that starts with `May 4, 2021` or `2021-05-04`.
fn date(entry: &str) -> Option<[usize; 3]> {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

    let mut fields = words(entry).flat_map(|word| word.split('-'));
    let [first, second, third] = [fields.next()?, fields.next()?, fields.next()?];
    let number = |field: &str| field.trim_end_matches([',', ':', '.']).parse().ok();
    match MONTHS.iter().position(|month| first.starts_with(month)) {
        Some(month) => Some([number(third)?, month + 1, number(second)?]),
        None => Some([number(first)?, number(second)?, number(third)?]),
    }
}

/// The words outside of tags.
fn words(html: &str) -> impl Iterator<Item = &str> {
    let texts = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    texts.flat_map(str::split_whitespace)
}
