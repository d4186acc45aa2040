//! What a change set comes to on the disk as it is now, or why it cannot be written.

use std::collections::{BTreeMap, HashMap, btree_map};
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use super::Change;
use super::disk::Disk;
use super::folders::Folders;
use super::paths::{self, Resolver, absolute_entry};
use super::plan::Digest;
use crate::Error;

/// Takes an entry out of its folder, puts one in, or both at once.
pub(super) struct Operation<'a> {
    /// Leads through no link.
    pub path: PathBuf,
    /// As the user knows it.
    pub shown: PathBuf,
    /// The entry that goes, as it was when it was checked.
    pub old: Option<Metadata>,
    pub new: Option<Entry<'a>>,
}

/// A file or folder takes its permissions from the metadata.
pub(super) enum Entry<'a> {
    File(&'a [u8], Option<Metadata>),
    Folder(Option<Metadata>),
    Link(PathBuf),
}

pub(super) fn refusal(path: &Path, why: &str) -> Error {
    Error::new(format!("`{}` {why}, so nothing is written", path.display()))
}

pub(super) const CHANGED: &str = "has changed since it was read";
pub(super) const EXISTS: &str = "exists already";
const TWICE: &str = "would be changed in two different ways";

/// A change, with what its path leads to.
struct Checked<'a> {
    change: &'a Change,
    entry: PathBuf,
    old: Option<OldFile>,
}

struct OldFile {
    /// Of the entry, which may be a link.
    own: Metadata,
    /// The file that has the contents.
    target: PathBuf,
    metadata: Metadata,
}

/// By the entry that moves, the change that it arrives with.
type Moves<'a> = BTreeMap<&'a Path, &'a Checked<'a>>;

/// The operations in the order in which they can be done, and what becomes of the folders.
pub(super) fn of<'a>(
    disk: Disk,
    resolver: &mut Resolver,
    changes: &'a [Change],
) -> Result<(Vec<Operation<'a>>, Folders), Error> {
    let checked = changes.iter().map(|change| check(disk, resolver, change));
    let checked = checked.collect::<Result<Vec<_>, _>>()?;
    let by_path: HashMap<_, _> =
        checked.iter().filter(|it| it.old.is_some()).map(|it| (it.change.path(), it)).collect();
    let origin = |it: &Checked| by_path.get(it.change.origin.as_deref()?).copied();
    let moves: Moves =
        checked.iter().filter_map(|it| Some((origin(it)?.entry.as_path(), it))).collect();

    let mut files = Files::default();
    checked.iter().try_for_each(|it| files.add(disk, it, origin(it), &moves))?;
    let Files { removed, put } = files;
    if let Some(edit) = put.values().find(|it| it.old.is_some() && removed.contains_key(&it.path)) {
        return Err(refusal(&edit.shown, TWICE));
    }
    let folders = Folders::survey(disk, removed.keys(), put.keys())?;
    refuse_vacated_links(disk, resolver, changes, &folders)?;
    for creation in put.values().filter(|it| it.old.is_none()) {
        if folders.is_taken(disk, &creation.path)? {
            return Err(refusal(&creation.shown, EXISTS));
        }
    }
    let moves = moves.iter().map(|(from, to)| (*from, to.entry.as_path()));
    let between = folders.operations(disk, put.keys(), moves)?;
    // All that goes comes first: where case is ignored, a new name may be that of something old.
    Ok((removed.into_values().chain(between).chain(put.into_values()).collect(), folders))
}

fn check<'a>(
    disk: Disk,
    resolver: &mut Resolver,
    change: &'a Change,
) -> Result<Checked<'a>, Error> {
    let entry = resolver.entry(&absolute_entry(&change.path))?;
    let Some(before) = change.before() else { return Ok(Checked { change, entry, old: None }) };
    let look = |path| disk.look(path)?.ok_or_else(|| refusal(&change.path, CHANGED));
    let own = look(&entry)?;
    let target = if own.is_symlink() { disk.canonical(&entry)? } else { entry.clone() };
    let metadata = if own.is_symlink() { look(&target)? } else { own.clone() };
    if !metadata.is_file() {
        return Err(refusal(&change.path, "is not a regular file"));
    }
    if !disk.holds(&target, before)? {
        return Err(refusal(&change.path, CHANGED));
    }
    if metadata.permissions().readonly() {
        return Err(refusal(&change.path, "is read-only"));
    }
    Ok(Checked { change, entry, old: Some(OldFile { own, target, metadata }) })
}

/// The files in a linked folder are not the library's to take away, and the link would dangle.
fn refuse_vacated_links(
    disk: Disk,
    resolver: &mut Resolver,
    changes: &[Change],
    folders: &Folders,
) -> Result<(), Error> {
    let removals = changes.iter().filter(|it| it.after.is_none());
    let removals: Vec<_> = removals.map(|it| absolute_entry(&it.path)).collect();
    let above = paths::folders_above(removals.iter().map(PathBuf::as_path));
    for folder in above {
        if folders.is_vacated(&resolver.folder(folder)?)
            && disk.look(folder)?.is_some_and(|it| it.is_symlink())
        {
            return Err(refusal(folder, "is a link to a folder, and cannot be moved or removed"));
        }
    }
    Ok(())
}

/// The operations on files and links, by their real paths, since links can make one appear twice.
#[derive(Default)]
struct Files<'a> {
    removed: BTreeMap<PathBuf, Operation<'a>>,
    put: BTreeMap<PathBuf, Operation<'a>>,
}

impl<'a> Files<'a> {
    fn add(
        &mut self,
        disk: Disk,
        it: &Checked<'a>,
        origin: Option<&Checked>,
        moves: &Moves,
    ) -> Result<(), Error> {
        let (shown, after) = (it.change.path(), it.change.after());
        let is_in_a_move = origin.is_some() || moves.contains_key(it.entry.as_path());
        match (&it.old, after) {
            (Some(old), Some(after)) if !is_in_a_move => return self.edit(old, shown, after),
            (Some(old), _) => self.remove(&it.entry, shown, &old.own),
            (None, _) => {}
        }
        let Some(after) = after else { return Ok(()) };
        let new = match origin {
            Some(from @ Checked { old: Some(old), .. }) if old.own.is_symlink() => {
                let moved_target = moves.get(old.target.as_path());
                match moved_target {
                    Some(target) if target.change.after() != Some(after) => {
                        return Err(refusal(shown, TWICE));
                    }
                    None if from.change.before() != Some(after) => self.edit(old, shown, after)?,
                    _ => {}
                }
                let new_target = moved_target.map(|target| target.entry.as_path());
                Entry::Link(moved_link(
                    disk.read_link(&from.entry)?,
                    &it.entry,
                    &old.target,
                    new_target,
                ))
            }
            Some(Checked { old: Some(old), .. }) => Entry::File(after, Some(old.metadata.clone())),
            _ => Entry::File(after, None),
        };
        self.put(Operation {
            path: it.entry.clone(),
            shown: shown.into(),
            old: None,
            new: Some(new),
        })
    }

    fn remove(&mut self, path: &Path, shown: &Path, old: &Metadata) {
        let (path, old) = (path.to_owned(), Some(old.clone()));
        self.removed.insert(path.clone(), Operation { path, shown: shown.into(), old, new: None });
    }

    /// Writes through a link.
    fn edit(&mut self, old: &OldFile, shown: &Path, after: &'a [u8]) -> Result<(), Error> {
        self.put(Operation {
            path: old.target.clone(),
            shown: shown.into(),
            old: Some(old.metadata.clone()),
            new: Some(Entry::File(after, Some(old.metadata.clone()))),
        })
    }

    fn put(&mut self, operation: Operation<'a>) -> Result<(), Error> {
        let digest = |it: &Operation| it.new.as_ref().map(Entry::digest);
        let first = self.put.entry(operation.path.clone());
        if let btree_map::Entry::Occupied(first) = &first
            && digest(first.get()) != digest(&operation)
        {
            return Err(refusal(&operation.shown, TWICE));
        }
        first.or_insert(operation);
        Ok(())
    }
}

/// What a link with this `text` must say at its new `place`, to lead to the same file.
fn moved_link(text: PathBuf, place: &Path, target: &Path, new_target: Option<&Path>) -> PathBuf {
    if text.is_absolute() {
        new_target.map_or(text, PathBuf::from)
    } else {
        paths::relative(paths::parent(place), new_target.unwrap_or(target))
    }
}

impl Entry<'_> {
    pub fn digest(&self) -> Digest {
        match self {
            Entry::File(bytes, _) => Digest::of_file(bytes),
            Entry::Folder(_) => Digest::EMPTY_FOLDER,
            Entry::Link(target) => Digest::of_link(target),
        }
    }
}
