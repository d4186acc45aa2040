//! Where a path really leads, also if nothing is there yet.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use super::disk::Disk;
use crate::Error;

/// Resolves links, but unlike `canonicalize` keeps the spelling of all other names. Where case is
/// ignored, that is all that tells the new name of a folder from the old.
pub(super) struct Resolver<'a> {
    disk: Disk<'a>,
    folders: HashMap<PathBuf, PathBuf>,
}

impl<'a> Resolver<'a> {
    pub fn new(disk: Disk<'a>) -> Resolver<'a> {
        Resolver { disk, folders: HashMap::new() }
    }

    /// The entry that an absolute path names, which may be a link itself.
    pub fn entry(&mut self, path: &Path) -> Result<PathBuf, Error> {
        let Some(folder) = path.parent() else { return self.disk.canonical(path) };
        let folder = self.folder(folder)?;
        Ok(path.file_name().map_or_else(|| parent(&folder).into(), |name| folder.join(name)))
    }

    pub fn folder(&mut self, path: &Path) -> Result<PathBuf, Error> {
        if let Some(known) = self.folders.get(path) {
            return Ok(known.clone());
        }
        let mut real = self.entry(path)?;
        if self.disk.look(&real)?.is_some_and(|it| it.is_symlink()) {
            real = self.disk.canonical(&real)?;
        }
        self.folders.insert(path.into(), real.clone());
        Ok(real)
    }
}

/// The absolute path, which still names the link if `path` is one.
pub(super) fn absolute_entry(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

/// The root is its own parent.
pub(super) fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The folders that hold any of `paths`, each once and in no order.
pub(super) fn folders_above<'p>(paths: impl IntoIterator<Item = &'p Path>) -> HashSet<&'p Path> {
    let mut folders = HashSet::new();
    for path in paths {
        // Above a known folder, all are known.
        _ = path.ancestors().skip(1).all(|folder| folders.insert(folder));
    }
    folders
}

pub(super) fn common_ancestor<'p>(a: &'p Path, b: &Path) -> Option<&'p Path> {
    a.ancestors().find(|folder| b.starts_with(folder))
}

/// The way from `folder` to `path`, neither of which leads through a link.
pub(super) fn relative(folder: &Path, path: &Path) -> PathBuf {
    let Some(common) = common_ancestor(folder, path) else { return path.into() };
    let shared = common.components().count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

pub(super) fn is_package(folder: &Path) -> bool {
    ["package.mo", "package.mo.xml"].iter().any(|name| folder.join(name).exists())
}
