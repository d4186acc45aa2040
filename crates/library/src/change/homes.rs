//! Which folders get a journal.
//!
//! A home is where [`super::recover`] will look: the top of a library, or the folder of a loose
//! file. It outlasts the change, and is on the file system of its files, so that they can be
//! renamed into it.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::Change;
use super::disk::{self, Disk};
use super::folders::Folders;
use super::operations::Operation;
use super::paths::{Resolver, absolute_entry, common_ancestor, folders_above, is_package, parent};
use crate::Error;

/// Each journal keeps a file open, so more homes than this share the folder above them all.
const MOST_HOMES: usize = 32;

/// The operations by their homes, still in order.
pub(super) fn share_out<'a>(
    disk: Disk,
    resolver: &mut Resolver,
    changes: &[Change],
    (operations, folders): (Vec<Operation<'a>>, Folders),
) -> Result<BTreeMap<PathBuf, Vec<Operation<'a>>>, Error> {
    // Links may lead every operation out of a library, and its next user must still learn of them.
    let named: Vec<_> = changes.iter().map(|it| absolute_entry(&it.path)).collect();
    let mut places = Vec::new();
    for path in &named {
        places.push(parent(&resolver.entry(path)?).to_owned());
    }
    for folder in folders_above(named.iter().map(PathBuf::as_path)) {
        if folder.is_symlink() && folder.ancestors().skip(1).any(is_package) {
            places.push(resolver.folder(parent(folder))?);
        }
    }

    let mut nearest = HashMap::new();
    let parents = operations.iter().map(|it| parent(&it.path));
    for folder in places.iter().map(PathBuf::as_path).chain(parents) {
        if !nearest.contains_key(folder) {
            nearest.insert(folder.to_owned(), nearest_home(disk, &folders, folder)?);
        }
    }
    let mut devices: BTreeMap<_, _> = nearest.values().cloned().collect();
    if devices.keys().filter(|home| outermost(&devices, home) == *home).count() > MOST_HOMES
        && let (Some(first), Some(last)) = (devices.keys().next(), devices.keys().next_back())
        && let Some(common) = common_ancestor(first, last)
    {
        devices.insert(common.into(), device(disk, common)?);
    }

    let mut homes = BTreeMap::<PathBuf, Vec<_>>::new();
    homes.extend(nearest.values().map(|(home, _)| (outermost(&devices, home).into(), Vec::new())));
    for operation in operations {
        let home = outermost(&devices, &nearest[parent(&operation.path)].0);
        homes.entry(home.into()).or_default().push(operation);
    }
    Ok(homes)
}

/// The home for the entries of `folder`, and its file system.
fn nearest_home(disk: Disk, folders: &Folders, folder: &Path) -> Result<(PathBuf, u64), Error> {
    let mut lasting = folder;
    while lasting.parent().is_some() && !folders.is_taken(disk, lasting)? {
        lasting = parent(lasting);
    }
    let (own, mut home) = (device(disk, lasting)?, lasting);
    let library =
        lasting.ancestors().skip_while(|it| !is_package(it)).take_while(|it| is_package(it));
    for package in library {
        if device(disk, package)? == own {
            home = package;
        }
    }
    Ok((home.into(), own))
}

/// A home serves those inside it that are on its file system.
fn outermost<'p>(devices: &BTreeMap<PathBuf, u64>, home: &'p Path) -> &'p Path {
    let own = devices.get(home);
    home.ancestors().filter(|it| devices.get(*it) == own).last().unwrap_or(home)
}

fn device(disk: Disk, folder: &Path) -> Result<u64, Error> {
    Ok(disk.look(folder)?.as_ref().map_or(0, disk::device))
}
