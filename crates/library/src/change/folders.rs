//! A change set names only files. This is what follows for the folders.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::operations::{Entry, Operation};
use super::paths::{folders_above, parent};
use crate::Error;

pub(super) struct Folders {
    /// Those that lose files and get none.
    left: BTreeSet<PathBuf>,
    /// Those of them in which no file remains.
    vacated: BTreeSet<PathBuf>,
    removed_files: HashSet<PathBuf>,
    /// The removed files and the folders that are left, in lower case.
    folded: HashSet<String>,
}

fn folded(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

impl Folders {
    pub fn survey<'p>(
        disk: Disk,
        removed: impl Iterator<Item = &'p PathBuf>,
        put: impl Iterator<Item = &'p PathBuf>,
    ) -> Result<Folders, Error> {
        let removed_files: HashSet<_> = removed.cloned().collect();
        let losing = folders_above(removed_files.iter().map(PathBuf::as_path));
        let getting = folders_above(put.map(PathBuf::as_path));
        let left: BTreeSet<PathBuf> = losing.difference(&getting).map(PathBuf::from).collect();
        let folded = left.iter().chain(&removed_files).map(|path| folded(path)).collect();
        let mut folders = Folders { left, vacated: BTreeSet::new(), removed_files, folded };
        let mut staying = HashSet::new();
        for folder in folders.left.iter().rev() {
            if !staying.contains(folder.as_path()) && folders.keeps_no_file(disk, folder)? {
                folders.vacated.insert(folder.clone());
            } else {
                staying.insert(parent(folder));
            }
        }
        Ok(folders)
    }

    fn keeps_no_file(&self, disk: Disk, folder: &Path) -> Result<bool, Error> {
        let search = || {
            for (path, kind) in disk.list(folder)? {
                let goes = self.removed_files.contains(&path) || self.is_vacated(&path);
                if !(goes || kind.is_dir() && disk.is_hollow(&path)?) {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        search().or_else(|error: Error| match error.io_kind() {
            Some(ErrorKind::PermissionDenied) => Ok(false),
            _ => Err(error),
        })
    }

    pub fn is_vacated(&self, folder: &Path) -> bool {
        self.vacated.contains(folder)
    }

    /// Whether something is at `path` once all that goes has gone.
    pub fn is_taken(&self, disk: Disk, path: &Path) -> Result<bool, Error> {
        if self.removed_files.contains(path) || self.is_vacated(path) || !disk.has(path)? {
            return Ok(false);
        }
        // Where case is ignored, what is found may be an old name in another spelling.
        for name in path.ancestors().filter(|it| self.folded.contains(&folded(it))) {
            let is_old = self.left.contains(name);
            if !is_old && !disk.list(parent(name))?.iter().any(|(listed, _)| listed == name) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the vacated folders away, and makes those that the files in `put` need.
    pub fn operations<'p>(
        &self,
        disk: Disk,
        put: impl Iterator<Item = &'p PathBuf>,
        moves: impl Iterator<Item = (&'p Path, &'p Path)>,
    ) -> Result<Vec<Operation<'static>>, Error> {
        // Each with the folder that it succeeds.
        let mut made = BTreeMap::<PathBuf, Option<PathBuf>>::new();
        for folder in folders_above(put.map(PathBuf::as_path)) {
            if !self.is_taken(disk, folder)? {
                made.insert(folder.into(), None);
            }
        }
        for (from, to) in moves {
            for (old, new) in from.ancestors().zip(to.ancestors()).skip(1) {
                let Some(origin) = made.get_mut(new).filter(|_| self.left.contains(old)) else {
                    break;
                };
                origin.get_or_insert_with(|| old.into());
            }
        }
        self.add_empty_folders(disk, &mut made)?;

        let operation =
            |path: &Path, old, new| Operation { path: path.into(), shown: path.into(), old, new };
        let mut operations = Vec::new();
        for folder in self.vacated.iter().filter(|it| !self.is_vacated(parent(it))) {
            operations.extend(disk.look(folder)?.map(|old| operation(folder, Some(old), None)));
        }
        for (folder, origin) in made {
            let model = origin.map_or(Ok(None), |origin| disk.look(&origin))?;
            operations.push(operation(&folder, None, Some(Entry::Folder(model))));
        }
        Ok(operations)
    }

    /// No file leads these to the new place of the folder that holds them.
    fn add_empty_folders(
        &self,
        disk: Disk,
        made: &mut BTreeMap<PathBuf, Option<PathBuf>>,
    ) -> Result<(), Error> {
        let moved = made.iter().filter_map(|(new, old)| Some((old.clone()?, new.clone())));
        let mut pending: Vec<_> = moved.filter(|(old, _)| self.is_vacated(old)).collect();
        while let Some((old, new)) = pending.pop() {
            for (inner, kind) in disk.list(&old)? {
                if kind.is_dir() && !self.left.contains(&inner) {
                    let place = new.join(inner.file_name().unwrap_or_default());
                    made.entry(place.clone()).or_insert_with(|| Some(inner.clone()));
                    pending.push((inner, place));
                }
            }
        }
        Ok(())
    }
}
