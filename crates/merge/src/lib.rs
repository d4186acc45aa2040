//! Three-way merges of Modelica files by their structure.
//!
//! [`merge`] takes the bytes of a common base and of two sides that changed it. It descends only
//! where both sides differ from the base, and copies all else. This crate knows no files, and
//! nothing of what a name means outside its class.

mod alignment;
mod disputes;
mod gaps;
mod lines;
mod links;
mod matching;
mod output;
mod package_order;
mod parts;
mod plan;
mod prose;
mod reasons;
mod rules;
mod seams;
mod storage;
mod structure;
mod three;

use moxml_syntax::{LineEnd, parse};

use crate::output::Output;
use crate::storage::Storage;
use crate::three::Three;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Modelica,
    /// A `package.order`.
    Order,
    /// Anything else, which is merged by lines, or not at all if it is binary.
    Text,
}

/// How conflicts are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Markers {
    /// How often the character of a marker is repeated.
    pub size: usize,
    pub ours: String,
    /// With a label for the base, each conflict also shows the text of the base.
    pub base: Option<String>,
    pub theirs: String,
}

impl Default for Markers {
    fn default() -> Markers {
        Markers { size: 7, ours: "ours".into(), base: None, theirs: "theirs".into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merged {
    pub bytes: Vec<u8>,
    /// One for each set of markers, or one without markers for binary data.
    pub conflicts: Vec<Conflict>,
    /// Whether Modelica had to be merged by lines, because it does not parse.
    pub by_lines: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The line of the opening marker in the result, counted from 1.
    pub line: u32,
    pub reason: String,
}

/// Applies the changes from `base` to `ours` and from `base` to `theirs`.
///
/// The depth of recursion follows the nesting of the source, as in the parser.
pub fn merge(kind: Kind, base: &[u8], ours: &[u8], theirs: &[u8], markers: &Markers) -> Merged {
    let files = Three { base, ours, theirs };
    if let Some(bytes) = files.agreed() {
        return Merged { bytes: bytes.to_vec(), conflicts: Vec::new(), by_lines: false };
    }
    let Some((storage, texts)) = Storage::decode(files) else {
        let conflict = Conflict { line: 1, reason: "both sides change binary data".into() };
        return Merged { bytes: ours.to_vec(), conflicts: vec![conflict], by_lines: false };
    };
    let texts = texts.as_ref().map(String::as_str);
    let line_end = storage.line_end;
    let (output, by_lines) = match kind {
        Kind::Modelica => merge_modelica(texts, line_end),
        Kind::Order => (Output::of(line_end, |it| package_order::merge(texts, it)), false),
        Kind::Text => (Output::of(line_end, |it| lines::merge(texts, it)), false),
    };
    let (text, conflicts) = output.render(markers);
    Merged { bytes: storage.encode(text), conflicts, by_lines }
}

/// The result, and whether it was made by lines.
fn merge_modelica(texts: Three<&str>, line_end: LineEnd) -> (Output, bool) {
    let is_sound = |output: &Output| output.clean().is_none_or(|text| !parse(text).has_errors());
    let trees = texts.map(parse);
    let sides_parse = !trees.ours.has_errors() && !trees.theirs.has_errors();
    if sides_parse && !trees.base.has_errors() {
        let output = Output::of(line_end, |it| structure::merge(trees.as_ref(), it));
        if is_sound(&output) {
            return (output, false);
        }
    }
    let output = Output::of(line_end, |it| lines::merge(texts, it));
    if sides_parse && !is_sound(&output) {
        let reason = "the changes of both sides together do not parse";
        return (Output::of(line_end, |it| lines::contrast(texts, reason, it)), true);
    }
    (output, true)
}
