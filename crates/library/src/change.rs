//! Changes to sources: previewed as a diff, and written all or nothing.
//!
//! Writing turns the changes into [`operations`], shares these out among [`homes`], and carries
//! them out under a [`journal`] in each home. What a killed run leaves is for [`recover`].

mod diff;
mod disk;
mod folders;
mod homes;
mod journal;
mod operations;
mod paths;
mod plan;
mod recovery;
mod rollback;
#[cfg(test)]
mod tests;
mod write;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use recovery::{Recovery, recover};

use crate::Error;

/// The new contents of one file.
#[derive(Clone, Debug)]
pub struct Change {
    pub(crate) path: PathBuf,
    before: Option<Vec<u8>>,
    pub(crate) after: Option<Vec<u8>>,
    /// Where the file comes from, if it is moved here. The set has a change for that path too.
    origin: Option<PathBuf>,
}

/// Changes to files that belong together.
#[derive(Clone, Debug, Default)]
pub struct ChangeSet {
    changes: Vec<Change>,
}

impl ChangeSet {
    #[doc(hidden)]
    pub fn replace(&mut self, path: PathBuf, before: Vec<u8>, after: Vec<u8>) {
        self.set(path, Some(before), Some(after));
    }

    /// A file that is absent before is created, and one that is absent after is removed.
    #[doc(hidden)]
    pub fn set(&mut self, path: PathBuf, before: Option<Vec<u8>>, after: Option<Vec<u8>>) {
        if before != after {
            self.changes.push(Change { path, before, after, origin: None });
        }
    }

    /// Moves a file: a removal and a creation, of which the second knows the first.
    #[doc(hidden)]
    pub fn relocate(&mut self, from: PathBuf, to: PathBuf, before: Vec<u8>, after: Vec<u8>) {
        if from == to {
            return self.replace(from, before, after);
        }
        self.set(from.clone(), Some(before), None);
        self.changes.push(Change {
            path: to,
            before: None,
            after: Some(after),
            origin: Some(from),
        });
    }

    /// The changes of several sets that follow one another, in order of path.
    #[doc(hidden)]
    pub fn joined(sets: Vec<ChangeSet>) -> ChangeSet {
        let mut origins = first_places(&sets);
        let mut by_path = BTreeMap::<PathBuf, Change>::new();
        for change in sets.into_iter().flat_map(|set| set.changes) {
            match by_path.get_mut(&change.path) {
                Some(first) => first.after = change.after,
                None => _ = by_path.insert(change.path.clone(), change),
            }
        }
        by_path.retain(|_, change| change.before != change.after);
        origins.retain(|path, origin| path != origin && by_path.contains_key(origin));
        let with_origin =
            |change: Change| Change { origin: origins.remove(&change.path), ..change };
        ChangeSet { changes: by_path.into_values().map(with_origin).collect() }
    }

    /// The files that change, in a fixed order.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Writes a unified diff, which `git apply` takes unless a file is UTF-16.
    pub fn write_diff(&self, out: &mut dyn Write) -> io::Result<()> {
        diff::write(&self.changes, out)
    }

    /// Writes every file, or none. A file that has changed since it was read is an error.
    pub fn write(&self) -> Result<(), Error> {
        write::write(disk::Disk::REAL, &self.changes)
    }
}

/// For the files that are moved and outlast all `sets`: where each was before the first.
fn first_places(sets: &[ChangeSet]) -> HashMap<PathBuf, PathBuf> {
    // A path that is not here still has its first file.
    let mut places = HashMap::<&Path, Option<&Path>>::new();
    for set in sets {
        let comes_or_goes = |change: &&Change| {
            change.origin.is_some() || change.before.is_none() || change.after.is_none()
        };
        let traced = set.changes.iter().filter(comes_or_goes).map(|change| {
            let origin = change.origin.as_deref();
            (change.path(), origin.and_then(|it| places.get(it).copied().unwrap_or(origin)))
        });
        // The moves of one set happen at once, so none may see another.
        places.extend(traced.collect::<Vec<_>>());
    }
    places.into_iter().filter_map(|(path, first)| Some((path.into(), first?.into()))).collect()
}

impl Change {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it held when it was read, if it existed.
    pub fn before(&self) -> Option<&[u8]> {
        self.before.as_deref()
    }

    /// What it is to hold, unless it is to be removed.
    pub fn after(&self) -> Option<&[u8]> {
        self.after.as_deref()
    }
}
