//! Finding the journals of runs that were killed, and finishing or undoing their work.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::disk::{self, Disk};
use super::journal::{Journal, Phase};
use super::paths::{absolute_entry, is_package};
use super::rollback::Kept;
use crate::Error;
use crate::folder::JOURNAL;

/// How many levels below a folder of libraries are searched for their tops.
const SEARCH_DEPTH: usize = 3;
/// How long a run waits for one that is writing.
const PATIENCE: Duration = Duration::from_millis(if cfg!(test) { 200 } else { 5_000 });
const PAUSE: Duration = Duration::from_millis(20);

/// What was found of other runs, and done about it. It displays as one line.
#[derive(Debug)]
pub struct Recovery(Vec<(PathBuf, Outcome)>);

#[derive(Debug)]
enum Outcome {
    Completed,
    RolledBack(Vec<Kept>),
    /// The journal had nothing to say.
    Tidied,
    Alive,
}

/// Finishes or undoes every change set that was interrupted in or around `path`, which need not
/// exist. A run that is still writing is waited for briefly, and then left alone.
pub fn recover(path: &Path) -> Result<Option<Recovery>, Error> {
    recover_on(Disk::REAL, path)
}

pub(super) fn recover_on(disk: Disk, path: &Path) -> Result<Option<Recovery>, Error> {
    let named = absolute_entry(path);
    let real = named.ancestors().find_map(|it| it.canonicalize().ok()).unwrap_or_default();
    let mut places =
        BTreeSet::from_iter(named.ancestors().chain(real.ancestors()).map(PathBuf::from));
    add_libraries(&named, SEARCH_DEPTH, &mut places);
    recover_in(disk, places.iter().map(PathBuf::as_path))
}

/// Enters no library, since the journal of one is at its top.
fn add_libraries(folder: &Path, depth: usize, places: &mut BTreeSet<PathBuf>) {
    if depth == 0 || is_package(folder) {
        return;
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && entry.file_type().is_ok_and(|kind| !kind.is_file()) {
            add_libraries(&entry.path(), depth - 1, places);
            places.insert(entry.path());
        }
    }
}

pub(super) fn recover_in<'p>(
    disk: Disk,
    folders: impl IntoIterator<Item = &'p Path>,
) -> Result<Option<Recovery>, Error> {
    let mut outcomes = Vec::new();
    for folder in folders.into_iter().filter(|folder| has_journal(folder)) {
        let home = disk.canonical(folder)?;
        if outcomes.iter().all(|(seen, _)| *seen != home) {
            match patiently(|| settle(disk, &home))?.unwrap_or(Outcome::Alive) {
                Outcome::Tidied => {}
                outcome => outcomes.push((home, outcome)),
            }
        }
    }
    Ok((!outcomes.is_empty()).then_some(Recovery(outcomes)))
}

fn has_journal(folder: &Path) -> bool {
    let journal = folder.join(JOURNAL).symlink_metadata();
    journal.is_ok_and(|journal| folder.metadata().is_ok_and(|it| !disk::is_planted(&journal, &it)))
}

/// Repeats an attempt that gives nothing, as it does while another run holds a lock.
pub(super) fn patiently<T>(
    mut attempt: impl FnMut() -> Result<Option<T>, Error>,
) -> Result<Option<T>, Error> {
    let start = Instant::now();
    loop {
        match attempt()? {
            None if start.elapsed() < PATIENCE => thread::sleep(PAUSE),
            result => return Ok(result),
        }
    }
}

/// Deals with all journals of the run that has one in `home`. Gives nothing if one is locked.
fn settle(disk: Disk, home: &Path) -> Result<Option<Outcome>, Error> {
    if !has_journal(home) {
        return Ok(Some(Outcome::Tidied));
    }
    let Some(first) = Journal::claim(disk, home)? else { return Ok(None) };
    let peers = first.plan.peers.iter().filter_map(|peer| home.join(peer).canonicalize().ok());
    let peers: BTreeSet<_> = peers.filter(|peer| peer != home && has_journal(peer)).collect();
    let (run, is_blank) = (first.plan.run, first.is_blank());
    let mut journals = vec![first];
    for peer in peers {
        // A plan only says where to look. What happens there is up to the journal that lies there.
        let Some(journal) = Journal::claim(disk, &peer)? else { return Ok(None) };
        journals.extend((journal.plan.run == run || journal.is_blank()).then_some(journal));
    }
    Ok(Some(if journals.iter().any(|it| it.phase == Phase::Done) {
        complete(journals)?;
        Outcome::Completed
    } else {
        let kept = roll_back(&mut journals)?;
        remove(journals)?;
        if is_blank { Outcome::Tidied } else { Outcome::RolledBack(kept) }
    }))
}

/// All must be done before one goes, or the rest could be rolled back.
pub(super) fn complete(mut journals: Vec<Journal>) -> Result<(), Error> {
    let mut begun = journals.iter_mut().filter(|it| it.phase != Phase::Draft);
    begun.try_for_each(|journal| journal.enter(Phase::Done))?;
    remove(journals)
}

pub(super) fn roll_back(journals: &mut [Journal]) -> Result<Vec<Kept>, Error> {
    let mut kept = Vec::new();
    for journal in journals.iter_mut().rev() {
        kept.extend(journal.roll_back()?);
    }
    Ok(kept)
}

/// The first goes last, so that it leads to the others as long as there are any.
pub(super) fn remove(journals: Vec<Journal>) -> Result<(), Error> {
    journals.into_iter().rev().try_for_each(Journal::remove)
}

impl Recovery {
    /// Whether the user has to act: a run is still writing, or an edited file was kept and its
    /// library is in neither the old state nor the new.
    pub fn needs_attention(&self) -> bool {
        self.0.iter().any(|(_, outcome)| match outcome {
            Outcome::RolledBack(kept) => !kept.is_empty(),
            Outcome::Alive => true,
            Outcome::Completed | Outcome::Tidied => false,
        })
    }
}

impl fmt::Display for Recovery {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, (home, outcome)) in self.0.iter().enumerate() {
            let home = home.display();
            f.write_str(if index == 0 { "" } else { "; " })?;
            match outcome {
                Outcome::Completed => write!(f, "an interrupted change in `{home}` was completed")?,
                Outcome::RolledBack(kept) => {
                    write!(f, "an interrupted change in `{home}` was rolled back")?;
                    kept.iter().try_for_each(|it| write!(f, "; {it}"))?;
                }
                Outcome::Alive => write!(f, "another run is writing in `{home}`")?,
                Outcome::Tidied => {}
            }
        }
        Ok(())
    }
}
