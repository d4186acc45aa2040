//! Undoing the steps of a plan. It can be cut short and begun again, and loses no later edit.

use std::fmt;
use std::path::{Path, PathBuf};

use super::journal::{Journal, Phase, unusable};
use super::paths::parent;
use super::plan::{Action, Digest, stays_inside};
use crate::Error;

/// A file that someone has edited after the run wrote it.
#[derive(Debug)]
pub(super) struct Kept {
    edited: PathBuf,
    /// Where the file that belonged there is now.
    original: Option<PathBuf>,
}

impl fmt::Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}` was edited since, and is kept", self.edited.display())?;
        self.original.iter().try_for_each(|it| write!(f, " beside its original `{}`", it.display()))
    }
}

impl Journal<'_> {
    pub fn roll_back(&mut self) -> Result<Vec<Kept>, Error> {
        let mut kept = Vec::new();
        if self.phase != Phase::Open {
            return Ok(kept);
        }
        for (index, step) in self.plan.steps.iter().enumerate().rev() {
            let path = self.home.join(&step.path);
            kept.extend(match step.action {
                Action::Remove => self.restore(index, &path, None)?,
                Action::Create(digest) => self.withdraw(index, &path, digest)?,
                Action::Replace(digest) => self.restore(index, &path, Some(digest))?,
            });
        }
        self.sync_steps()?;
        self.enter(Phase::Undone)?;
        Ok(kept)
    }

    /// Takes back what a step has created.
    fn withdraw(&self, step: usize, path: &Path, written: Digest) -> Result<Option<Kept>, Error> {
        let staged = self.new_entry(step);
        if self.disk.has(&staged)? {
            return Ok(None);
        }
        let Some(found) = self.disk.look(path)? else { return Ok(None) };
        self.refuse_if_outside(path)?;
        if self.digest(path)? == Some(written) {
            // Not removed: its return says that it is undone, should the name be taken again.
            self.disk.rename(path, &staged)?;
            return Ok(None);
        }
        Ok((!found.is_dir()).then(|| Kept { edited: path.into(), original: None }))
    }

    /// Puts back what a step has taken away.
    fn restore(
        &self,
        step: usize,
        path: &Path,
        written: Option<Digest>,
    ) -> Result<Option<Kept>, Error> {
        let old = self.old_entry(step);
        let Some(original) = self.disk.look(&old)? else { return Ok(None) };
        self.refuse_if_outside(path)?;
        let Some(found) = self.disk.look(path)? else {
            self.make_folders(parent(path))?;
            return self.disk.rename(&old, path).map(|()| None);
        };
        if original.is_dir() && found.is_dir() && self.disk.is_hollow(&old)? {
            return Ok(None);
        }
        if let Some(digest) = self.digest(path)? {
            if Some(digest) == written && !self.disk.has(&self.new_entry(step))? {
                return self.disk.rename(&old, path).map(|()| None);
            }
            if Some(digest) == self.digest(&old)? {
                return Ok(None);
            }
        }
        let beside = self.free_name(path)?;
        self.disk.rename(&old, &beside)?;
        Ok(Some(Kept { edited: path.into(), original: Some(beside) }))
    }

    /// Nothing for what no run writes, such as a folder with entries.
    fn digest(&self, path: &Path) -> Result<Option<Digest>, Error> {
        Ok(match self.disk.look(path)? {
            Some(it) if it.is_file() => Some(Digest::of_file(&self.disk.read(path)?)),
            Some(it) if it.is_symlink() => Some(Digest::of_link(&self.disk.read_link(path)?)),
            Some(it) if it.is_dir() && self.disk.list(path)?.is_empty() => {
                Some(Digest::EMPTY_FOLDER)
            }
            _ => None,
        })
    }

    fn free_name(&self, path: &Path) -> Result<PathBuf, Error> {
        let (mut name, mut number) = (path.with_added_extension("orig"), 1);
        while self.disk.has(&name)? {
            number += 1;
            name = path.with_added_extension(format!("{number}.orig"));
        }
        Ok(name)
    }

    /// For a folder that someone has removed since.
    fn make_folders(&self, folder: &Path) -> Result<(), Error> {
        let existing = self.nearest_existing(folder)?;
        let missing = Vec::from_iter(folder.ancestors().take_while(|&it| it != existing));
        missing.into_iter().rev().try_for_each(|it| self.disk.make_folder(it, None))
    }

    fn nearest_existing<'p>(&self, mut folder: &'p Path) -> Result<&'p Path, Error> {
        while folder.parent().is_some() && !self.disk.has(folder)? {
            folder = parent(folder);
        }
        Ok(folder)
    }

    /// Asked at each step, since an earlier one may have put a link in the way.
    fn refuse_if_outside(&self, path: &Path) -> Result<(), Error> {
        let folder = self.disk.canonical(self.nearest_existing(parent(path))?)?;
        match folder.strip_prefix(self.disk.canonical(&self.home)?) {
            Ok(inner) if inner.as_os_str().is_empty() || stays_inside(inner) => Ok(()),
            _ => Err(unusable(&self.home, &format!("a link leads {path:?} out of its reach"))),
        }
    }
}
