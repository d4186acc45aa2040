//! What one pass tells the next about places in the text, which move as it is edited.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use moxml_library::{Finding, Unit};
use moxml_syntax::{Node, Span};
use rustc_hash::FxHashMap;

use crate::Splice;

/// What a pass makes of one file.
#[derive(Default)]
pub(super) struct Pass {
    pub splices: Vec<Splice>,
    /// The old full names of what names stood for, by the offsets of the names.
    pub old_names: Vec<(u32, String)>,
    /// The other libraries that converted names lead to.
    pub libraries: BTreeSet<String>,
    /// An error among them ends the upgrade.
    pub warnings: Vec<Finding>,
}

pub(super) struct Notes {
    files: FxHashMap<PathBuf, FileNotes>,
    pub libraries: BTreeSet<String>,
}

#[derive(Default)]
struct FileNotes {
    old_names: FxHashMap<u32, String>,
    /// Text that this script has written, and must not convert again. In order.
    converted: Vec<Span>,
}

impl Notes {
    pub fn new<'p>(files: impl Iterator<Item = &'p Path>) -> Notes {
        Notes {
            files: files.map(|path| (path.into(), FileNotes::default())).collect(),
            libraries: BTreeSet::new(),
        }
    }

    /// Whether it is one of the files to convert.
    pub fn has(&self, unit: Option<&Unit>) -> bool {
        unit.is_some_and(|it| self.files.contains_key(it.path()))
    }

    pub fn old_name(&self, unit: &Unit, name: Node) -> Option<&str> {
        self.files.get(unit.path())?.old_names.get(&name.span().start).map(String::as_str)
    }

    pub fn is_converted(&self, unit: &Unit, span: Span) -> bool {
        let converted = self.files.get(unit.path()).map_or(&[][..], |it| &it.converted);
        converted
            .get(converted.partition_point(|it| it.end <= span.start))
            .is_some_and(|it| it.start <= span.start)
    }

    pub fn add(&mut self, file: PathBuf, mut pass: Pass) {
        self.libraries.append(&mut pass.libraries);
        let notes = self.files.entry(file).or_default();
        notes.old_names.extend(pass.old_names);
        if pass.splices.is_empty() {
            return;
        }
        pass.splices.sort_by_key(|it| it.0);
        let growth = |(span, new): &Splice| new.len() as i64 - span.range().len() as i64;
        let shifts = Vec::from_iter(pass.splices.iter().scan(0, |sum, it| {
            *sum += growth(it);
            Some(*sum)
        }));
        let moved = |offset: u32| {
            let before = pass.splices.partition_point(|it| it.0.start < offset).checked_sub(1);
            (offset as i64 + before.map_or(0, |index| shifts[index])) as u32
        };
        notes.old_names =
            notes.old_names.drain().map(|(offset, name)| (moved(offset), name)).collect();
        let old = notes.converted.iter().map(|it| (it.start, it.range().len()));
        let all = old.chain(pass.splices.iter().map(|(span, new)| (span.start, new.len())));
        notes.converted = all
            .map(|(start, length)| Span { start: moved(start), end: moved(start) + length as u32 })
            .collect();
        notes.converted.sort();
    }
}
