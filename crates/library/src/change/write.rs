//! Writing a change set: stage every new file, open the journals, rename, and declare it done.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use super::disk::{self, Disk};
use super::journal::{Journal, Phase};
use super::operations::{self, CHANGED, EXISTS, Entry, Operation, refusal};
use super::paths::{self, Resolver, absolute_entry};
use super::plan::{Action, Plan, Step, stays_inside};
use super::{Change, homes, recovery};
use crate::Error;

/// The operations of each home.
type Shares<'a> = BTreeMap<PathBuf, Vec<Operation<'a>>>;

pub(super) fn write(disk: Disk, changes: &[Change]) -> Result<(), Error> {
    let (shares, mut journals) = recovery::patiently(|| begin(disk, changes))?
        .ok_or_else(|| Error::new("another run is writing these files, so nothing is written"))?;
    match carry_out(&shares, &mut journals) {
        Err(error) if journals.iter().all(|it| it.phase != Phase::Done) => {
            Err(undo(journals, error))
        }
        _ => {
            // The change stands. If a journal cannot be removed, the next run removes it.
            _ = recovery::complete(journals);
            Ok(())
        }
    }
}

/// Checks the changes, and locks a journal in each home. Gives nothing if one is taken.
fn begin<'a, 'd>(
    disk: Disk<'d>,
    changes: &'a [Change],
) -> Result<Option<(Shares<'a>, Vec<Journal<'d>>)>, Error> {
    let named: Vec<_> = changes.iter().map(|it| absolute_entry(&it.path)).collect();
    recover_in(disk, paths::folders_above(named.iter().map(PathBuf::as_path)))?;
    let mut resolver = Resolver::new(disk);
    let operations = operations::of(disk, &mut resolver, changes)?;
    let shares = homes::share_out(disk, &mut resolver, changes, operations)?;

    let mut journals = Vec::new();
    for home in shares.keys() {
        match Journal::create(disk, home) {
            Ok(Some(journal)) => journals.push(journal),
            Ok(None) => {
                recovery::remove(journals)?;
                // Behind a link there may be a journal that no named path led to.
                recover_in(disk, [home.as_path()])?;
                return Ok(None);
            }
            Err(error) => return Err(undo(journals, error)),
        }
    }
    Ok(Some((shares, journals)))
}

fn recover_in<'p>(disk: Disk, folders: impl IntoIterator<Item = &'p Path>) -> Result<(), Error> {
    match recovery::recover_in(disk, folders)? {
        Some(it) if it.needs_attention() => Err(Error::new(format!("{it}, so nothing is written"))),
        _ => Ok(()),
    }
}

fn carry_out(shares: &Shares, journals: &mut [Journal]) -> Result<(), Error> {
    let run = RandomState::new().hash_one(std::process::id());
    for (journal, (home, operations)) in journals.iter_mut().zip(shares) {
        let others = shares.keys().filter(|other| *other != home);
        let peers = others.map(|other| paths::relative(home, other)).collect();
        let steps = operations.iter().map(|it| step(home, it)).collect::<Result<_, _>>()?;
        journal.draft(Plan { run, peers, steps })?;
    }
    for (journal, operations) in journals.iter_mut().zip(shares.values()) {
        let mut staged = Vec::new();
        for (index, it) in operations.iter().enumerate() {
            staged.extend(stage(journal, index, it).map_err(|error| error.in_writing(&it.shown))?);
        }
        journal.open(staged)?;
    }
    for (journal, operations) in journals.iter().zip(shares.values()) {
        for (index, it) in operations.iter().enumerate() {
            apply(journal, index, it).map_err(|error| error.in_writing(&it.shown))?;
        }
    }
    journals.iter().try_for_each(Journal::sync_steps)?;
    journals.first_mut().map_or(Ok(()), |first| first.enter(Phase::Done))
}

fn step(home: &Path, operation: &Operation) -> Result<Step, Error> {
    // Recovery would refuse any other.
    let path = operation.path.strip_prefix(home).ok().filter(|it| stays_inside(it));
    let path = path.ok_or_else(|| refusal(&operation.shown, "is no part of a library"))?;
    let action = match (&operation.old, &operation.new) {
        (_, None) => Action::Remove,
        (None, Some(new)) => Action::Create(new.digest()),
        (Some(_), Some(new)) => Action::Replace(new.digest()),
    };
    Ok(Step { path: path.into(), action })
}

/// Does what needs space. Returns the file that then has to be synced.
fn stage(journal: &Journal, step: usize, operation: &Operation) -> Result<Option<PathBuf>, Error> {
    let (disk, staged) = (journal.disk, journal.new_entry(step));
    match &operation.new {
        Some(Entry::File(bytes, model)) => {
            disk.make_file(&staged, bytes, model.as_ref())?;
            return Ok(Some(staged));
        }
        Some(Entry::Folder(model)) => disk.make_folder(&staged, model.as_ref())?,
        Some(Entry::Link(target)) => disk.make_link(&staged, target)?,
        None => {}
    }
    Ok(None)
}

fn apply(journal: &Journal, step: usize, operation: &Operation) -> Result<(), Error> {
    let Operation { path, shown, old, new } = operation;
    let (disk, backup) = (journal.disk, journal.old_entry(step));
    match old {
        None if disk.has(path)? => return Err(refusal(shown, EXISTS)),
        None => {}
        // With a second name for the old file, its first is never without a file.
        Some(_) if new.is_some() && disk.hard_link(path, &backup).is_ok() => {}
        Some(old) => match disk.rename(path, &backup) {
            Err(error) if old.is_dir() && disk::is_in_use(&error) => return Ok(()),
            result => result?,
        },
    }
    if new.is_some() {
        disk.rename(&journal.new_entry(step), path)?;
    }
    // Checked only now, when no program can open it any more.
    match old {
        Some(old) if !is_unchanged(disk, &backup, old)? => Err(refusal(shown, CHANGED)),
        _ => Ok(()),
    }
}

fn is_unchanged(disk: Disk, path: &Path, old: &Metadata) -> Result<bool, Error> {
    if old.is_dir() {
        return disk.is_hollow(path);
    }
    let stamp = |it: &Metadata| (it.len(), it.modified().ok(), it.permissions().readonly());
    Ok(disk.look(path)?.is_some_and(|now| stamp(&now) == stamp(old)))
}

/// Rolls back after `error`, which is to say so if the old state is not restored.
fn undo(mut journals: Vec<Journal>, error: Error) -> Error {
    match recovery::roll_back(&mut journals) {
        Ok(kept) => {
            // If a journal cannot be removed, the next run removes it.
            _ = recovery::remove(journals);
            kept.iter().fold(error, |error, kept| Error::new(format!("{error}; {kept}")))
        }
        Err(second) => {
            Error::new(format!("{error}; the next run will restore the files: {second}"))
        }
    }
}
