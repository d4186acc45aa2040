//! Changes to the files of a snapshot, collected and then applied together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use moxml_library::{ChangeSet, Error, Snapshot, Unit};
use moxml_syntax::{Encoding, Span};

use crate::order::OrderEdit;

/// New text for a span of the old.
pub type Splice = (Span, String);

/// The part `whole` of `text` with the splices that lie in it. Insertions at one place keep their
/// order, and of other splices that overlap, the first counts.
pub fn spliced(text: &str, whole: Span, splices: &[Splice]) -> String {
    let mut sorted: Vec<_> = splices.iter().filter(|it| it.0.end <= whole.end).collect();
    sorted.sort_by_key(|it| (it.0.start, it.0.end > it.0.start));
    let (mut result, mut done) = (String::new(), whole.start);
    for (span, new) in sorted {
        if span.start >= done {
            result.extend([&text[done as usize..span.start as usize], new]);
            done = span.end;
        }
    }
    result + &text[done as usize..whole.end as usize]
}

/// Every path is absolute.
#[derive(Default)]
pub struct Edits {
    splices: BTreeMap<PathBuf, Vec<Splice>>,
    /// New files of classes, as Modelica text.
    created: BTreeMap<PathBuf, (String, Encoding)>,
    /// Other files, with their new contents.
    rewritten: BTreeMap<PathBuf, Vec<u8>>,
    /// Files and folders, each with its new place, or without if it is removed.
    moves: Vec<(PathBuf, Option<PathBuf>)>,
    /// By the folder of the package.
    pub(crate) orders: BTreeMap<PathBuf, OrderEdit>,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.splices.is_empty()
            && self.created.is_empty()
            && self.rewritten.is_empty()
            && self.moves.is_empty()
            && self.orders.is_empty()
    }

    pub fn splice(&mut self, file: &Path, splice: Splice) {
        self.splices.entry(file.into()).or_default().push(splice);
    }

    pub fn create(&mut self, file: PathBuf, text: String) {
        self.create_in(file, text, Encoding::default());
    }

    pub(crate) fn create_in(&mut self, file: PathBuf, text: String, encoding: Encoding) {
        self.created.insert(file, (text, encoding));
    }

    pub(crate) fn rewrite(&mut self, file: PathBuf, bytes: Vec<u8>) {
        self.rewritten.insert(file, bytes);
    }

    pub(crate) fn splices_of(&self, file: &Path) -> &[Splice] {
        self.splices.get(file).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn absorb(&mut self, other: Edits) {
        other
            .splices
            .into_iter()
            .for_each(|(file, more)| self.splices.entry(file).or_default().extend(more));
        other
            .orders
            .into_iter()
            .for_each(|(folder, more)| self.orders.entry(folder).or_default().absorb(more));
        self.created.extend(other.created);
        self.rewritten.extend(other.rewritten);
        self.moves.extend(other.moves);
    }

    pub(crate) fn relocate(&mut self, from: &Path, to: PathBuf) {
        self.moves.push((from.into(), Some(to)));
    }

    pub fn remove(&mut self, unit: &Unit) {
        self.moves.push((unit.entry().into(), None));
    }

    pub(crate) fn rename(&mut self, unit: &Unit, name: &str) {
        let entry = unit.entry();
        let rest =
            entry.file_name().unwrap_or_default().to_string_lossy().replacen(unit.name(), name, 1);
        self.relocate(entry, entry.with_file_name(rest));
    }

    /// Where a file will be.
    pub fn destination(&self, file: &Path) -> Option<PathBuf> {
        let mut moves: Vec<_> =
            self.moves.iter().filter(|(from, _)| file.starts_with(from)).collect();
        // The innermost first, while the folders around it still have their old names.
        moves.sort_by_key(|(from, _)| std::cmp::Reverse(from.as_os_str().len()));
        moves.into_iter().try_fold(file.to_owned(), |file, (from, to)| {
            Some(to.as_ref()?.iter().chain(file.strip_prefix(from).ok()?).collect())
        })
    }

    pub fn changes(&self, snapshot: &Snapshot) -> Result<ChangeSet, Error> {
        let mut contents = BTreeMap::from_iter(
            self.rewritten.iter().map(|(path, bytes)| (path.clone(), Some(bytes.clone()))),
        );
        for (path, splices) in &self.splices {
            let file = snapshot.file(path);
            let source = file
                .source
                .as_ref()
                .ok_or_else(|| Error::new(format!("cannot read `{}`", path.display())))?;
            let text = source.tree.text();
            let text = spliced(text, Span::new(0, text.len()), splices);
            contents.insert(
                path.clone(),
                Some(moxml_library::stored_bytes(
                    &self.destination(path).unwrap_or(path.clone()),
                    text,
                    source.encoding,
                )?),
            );
        }
        for (path, (text, encoding)) in &self.created {
            contents.insert(
                path.clone(),
                Some(moxml_library::stored_bytes(path, text.clone(), *encoding)?),
            );
        }
        for (folder, edit) in &self.orders {
            let path = folder.join("package.order");
            contents.extend(edit.apply(snapshot.bytes(&path)).map(|bytes| (path, Some(bytes))));
        }
        for path in self.moves.iter().flat_map(|(from, _)| snapshot.files_at(from)) {
            contents.entry(path).or_insert(None);
        }
        let mut changes = ChangeSet::default();
        for (path, after) in contents {
            let before = snapshot.bytes(&path);
            if before.is_none() && after.is_none() {
                return Err(Error::new(format!("cannot read `{}`", path.display())));
            }
            match self.destination(&path) {
                Some(same) if same == path => changes.set(path, before, after),
                Some(other)
                    if snapshot.bytes(&other).is_some()
                        && !other.as_os_str().eq_ignore_ascii_case(&path) =>
                {
                    return Err(Error::new(format!("`{}` exists already", other.display())));
                }
                Some(other) => match (before, after) {
                    (Some(before), after) => {
                        changes.relocate(path, other, before.clone(), after.unwrap_or(before))
                    }
                    (None, after) => changes.set(other, None, after),
                },
                None => changes.set(path, before, None),
            }
        }
        Ok(changes)
    }
}
