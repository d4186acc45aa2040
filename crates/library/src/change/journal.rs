//! The folder that lets a run be undone or finished by the next.
//!
//! ```text
//! .moxml-journal/
//!     lock     held as long as the run lives
//!     open     the plan, under the name of its phase
//!     new/7    what step 7 puts in place, until it has
//!     old/7    what step 7 has taken away
//! ```
//!
//! From the moment when the plan is open, everything happens by renaming, which is atomic and
//! needs no space.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::paths::parent;
use super::plan::Plan;
use crate::Error;
use crate::folder::JOURNAL;

const LOCK: &str = "lock";
const OLD: &str = "old";
const NEW: &str = "new";
/// Room for a million steps.
const LARGEST_PLAN: u64 = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// New files are being written. The library is untouched.
    Draft,
    /// The library may be in any state between the old and the new.
    Open,
    /// The library is in the new state. If one journal of a run says so, it holds for all.
    Done,
    /// The library is in the old state again.
    Undone,
}

impl Phase {
    const ALL: [Phase; 4] = [Phase::Draft, Phase::Open, Phase::Done, Phase::Undone];

    fn name(self) -> &'static str {
        match self {
            Phase::Draft => "draft",
            Phase::Open => "open",
            Phase::Done => "done",
            Phase::Undone => "undone",
        }
    }
}

/// A journal that this run has locked.
pub(super) struct Journal<'a> {
    pub disk: Disk<'a>,
    pub home: PathBuf,
    pub phase: Phase,
    pub plan: Plan,
    folder: PathBuf,
    lock: File,
}

impl<'a> Journal<'a> {
    /// Gives nothing if another run is there first.
    pub fn create(disk: Disk<'a>, home: &Path) -> Result<Option<Journal<'a>>, Error> {
        let folder = home.join(JOURNAL);
        match disk.make_folder(&folder, None) {
            Err(error) if error.io_kind() == Some(ErrorKind::AlreadyExists) => return Ok(None),
            result => result?,
        }
        Journal::lock(disk, home).inspect_err(|_| _ = disk.remove(&folder, true))
    }

    /// Takes over the journal in `home`. Gives nothing if its run is alive.
    pub fn claim(disk: Disk<'a>, home: &Path) -> Result<Option<Journal<'a>>, Error> {
        let folder = home.join(JOURNAL);
        if disk.look(&folder)?.is_some_and(|it| !it.is_dir()) {
            return Err(unusable(home, "it is not a folder"));
        }
        if disk.look(&folder.join(LOCK))?.is_some_and(|it| !it.is_file()) {
            return Err(unusable(home, "its lock is not a file"));
        }
        Journal::lock(disk, home)?.map(Journal::read).transpose()
    }

    fn lock(disk: Disk<'a>, home: &Path) -> Result<Option<Journal<'a>>, Error> {
        let (folder, phase, plan) = (home.join(JOURNAL), Phase::Draft, Plan::default());
        let lock = disk.lock(&folder.join(LOCK))?;
        Ok(lock.map(|lock| Journal { disk, home: home.into(), phase, plan, folder, lock }))
    }

    fn read(mut self) -> Result<Journal<'a>, Error> {
        let (mut phases, mut has_files) = (Vec::new(), false);
        for (path, kind) in self.disk.list(&self.folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            match Phase::ALL.into_iter().find(|phase| phase.name() == name) {
                Some(phase) if kind.is_file() => phases.push(phase),
                None if kind.is_dir() && [OLD, NEW].contains(&&*name) => has_files = true,
                // File managers and NFS leave hidden files.
                None if name == LOCK || name.starts_with('.') => {}
                _ => return Err(unusable(&self.home, &format!("{name:?} has no place in it"))),
            }
        }
        self.phase = match phases[..] {
            [] if !has_files => return Ok(self),
            [phase] => phase,
            _ => return Err(unusable(&self.home, "it does not have exactly one plan")),
        };
        if self.disk.look(&self.plan_file())?.is_some_and(|it| it.len() > LARGEST_PLAN) {
            return Err(unusable(&self.home, "its plan is larger than 256 MB"));
        }
        match Plan::parse(&self.disk.read(&self.plan_file())?) {
            Ok(plan) => self.plan = plan,
            // The run may have ended while it wrote the draft.
            Err(_) if self.phase == Phase::Draft => {}
            Err(why) => return Err(unusable(&self.home, &why)),
        }
        Ok(self)
    }

    /// Whether its run ended before it had a plan.
    pub fn is_blank(&self) -> bool {
        self.phase == Phase::Draft && self.plan.steps.is_empty() && self.plan.peers.is_empty()
    }

    fn plan_file(&self) -> PathBuf {
        self.folder.join(self.phase.name())
    }

    pub fn old_entry(&self, step: usize) -> PathBuf {
        self.folder.join(OLD).join(step.to_string())
    }

    pub fn new_entry(&self, step: usize) -> PathBuf {
        self.folder.join(NEW).join(step.to_string())
    }

    pub fn draft(&mut self, plan: Plan) -> Result<(), Error> {
        self.plan = plan;
        self.disk.make_file(&self.plan_file(), self.plan.to_string().as_bytes(), None)?;
        [OLD, NEW].iter().try_for_each(|name| self.disk.make_folder(&self.folder.join(name), None))
    }

    /// Opens the plan, once it and the `staged` entries would outlast a loss of power.
    pub fn open(&mut self, mut staged: Vec<PathBuf>) -> Result<(), Error> {
        staged.extend([self.plan_file(), self.folder.join(NEW), self.home.clone()]);
        self.disk.sync(&self.home, &staged)?;
        self.enter(Phase::Open)
    }

    /// Makes the renames of all steps outlast a loss of power.
    pub fn sync_steps(&self) -> Result<(), Error> {
        let folders: BTreeSet<_> = self.plan.steps.iter().map(|it| parent(&it.path)).collect();
        let folders = folders.into_iter().map(|folder| self.home.join(folder));
        let own = [OLD, NEW].map(|name| self.folder.join(name));
        self.disk.sync(&self.home, &Vec::from_iter(folders.chain(own)))
    }

    pub fn enter(&mut self, phase: Phase) -> Result<(), Error> {
        if phase != self.phase {
            self.disk.rename(&self.plan_file(), &self.folder.join(phase.name()))?;
            self.phase = phase;
        }
        self.disk.sync(&self.home, std::slice::from_ref(&self.folder))
    }

    /// The plan goes after the files, so that these are never found without it.
    pub fn remove(self) -> Result<(), Error> {
        let (plan_file, lock_file) = (self.plan_file(), self.folder.join(LOCK));
        let Journal { disk, folder, lock, .. } = self;
        for (path, kind) in disk.list(&folder)? {
            if path != plan_file && path != lock_file {
                disk.remove(&path, kind.is_dir())?;
            }
        }
        disk.remove(&plan_file, false)?;
        // Windows removes no file that is open. Elsewhere another run could lock it in between.
        let lock = cfg!(unix).then_some(lock);
        disk.remove(&lock_file, false)?;
        drop(lock);
        disk.remove_if_empty(&folder)
    }
}

pub(super) fn unusable(home: &Path, why: &str) -> Error {
    Error::new(format!(
        "cannot use the journal `{}`: {why}; save what you need from it, and remove it",
        home.join(JOURNAL).display()
    ))
}
