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
mod storage;
mod structure;
mod three;

use moxml_syntax::parse;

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
    let mut output = Output::new(storage.line_end);
    let mut by_lines = false;
    match kind {
        Kind::Modelica => (output, by_lines) = merge_modelica(texts, &output),
        Kind::Order => package_order::merge(texts, &mut output),
        Kind::Text => lines::merge(texts, &mut output),
    }
    let (text, conflicts) = output.render(markers);
    Merged { bytes: storage.encode(text), conflicts, by_lines }
}

/// The result, and whether it was made by lines.
fn merge_modelica(texts: Three<&str>, blank: &Output) -> (Output, bool) {
    let is_sound = |output: &Output| output.clean().is_none_or(|text| !parse(text).has_errors());
    let trees = texts.map(parse);
    let sides_parse = !trees.ours.has_errors() && !trees.theirs.has_errors();
    if sides_parse && !trees.base.has_errors() {
        let mut output = blank.clone();
        structure::merge(trees.as_ref(), &mut output);
        if is_sound(&output) {
            return (output, false);
        }
    }
    let mut output = blank.clone();
    lines::merge(texts, &mut output);
    if sides_parse && !is_sound(&output) {
        output = blank.clone();
        lines::contrast(texts, "the changes of both sides together do not parse", &mut output);
    }
    (output, true)
}
