//! The steps that writing and recovery take on the file system, so that a test can fail each one.
//!
//! Nothing here cleans up when it is dropped. A run whose steps all fail from some point on thus
//! leaves what a killed one would.

#[cfg_attr(unix, path = "disk/unix.rs")]
#[cfg_attr(windows, path = "disk/windows.rs")]
mod system;

use std::fs::{self, File, FileType, Metadata, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

pub(super) use system::{device, is_in_use, is_planted};

use crate::Error;

/// From this many paths on, it is cheaper to sync their whole file system.
#[cfg(target_os = "linux")]
const MANY: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    /// Fails on a full disk.
    Allocate,
    Rearrange,
    Sync,
}

#[derive(Clone, Copy)]
pub(super) struct Disk<'a> {
    /// Is asked before every step.
    pub admit: &'a dyn Fn(Access) -> io::Result<()>,
}

impl Disk<'_> {
    pub const REAL: Disk<'static> = Disk { admit: &|_| Ok(()) };

    fn step<T>(
        self,
        access: Access,
        (action, path): (&str, &Path),
        work: impl FnOnce() -> io::Result<T>,
    ) -> Result<T, Error> {
        (self.admit)(access).and_then(|()| work()).map_err(Error::cannot(action, path))
    }

    /// What is at `path`, if anything. A link is not followed.
    pub fn look(self, path: &Path) -> Result<Option<Metadata>, Error> {
        self.step(Access::Read, ("read", path), || if_present(path.symlink_metadata()))
    }

    pub fn has(self, path: &Path) -> Result<bool, Error> {
        Ok(self.look(path)?.is_some())
    }

    pub fn read(self, path: &Path) -> Result<Vec<u8>, Error> {
        self.step(Access::Read, ("read", path), || fs::read(path))
    }

    /// Whether a file holds just these bytes.
    pub fn holds(self, path: &Path, bytes: &[u8]) -> Result<bool, Error> {
        self.step(Access::Read, ("read", path), || {
            let mut found = Vec::with_capacity(bytes.len() + 1);
            File::open(path)?.take(bytes.len() as u64 + 1).read_to_end(&mut found)?;
            Ok(found == bytes)
        })
    }

    pub fn read_link(self, path: &Path) -> Result<PathBuf, Error> {
        self.step(Access::Read, ("read", path), || path.read_link())
    }

    pub fn canonical(self, path: &Path) -> Result<PathBuf, Error> {
        self.step(Access::Read, ("read", path), || path.canonicalize())
    }

    pub fn list(self, folder: &Path) -> Result<Vec<(PathBuf, FileType)>, Error> {
        self.step(Access::Read, ("read", folder), || {
            let entries = folder.read_dir()?;
            entries.map(|entry| entry.and_then(|it| Ok((it.path(), it.file_type()?)))).collect()
        })
    }

    /// Whether there is nothing below `folder` but folders.
    pub fn is_hollow(self, folder: &Path) -> Result<bool, Error> {
        let mut pending = vec![folder.to_owned()];
        while let Some(folder) = pending.pop() {
            for (path, kind) in self.list(&folder)? {
                if !kind.is_dir() {
                    return Ok(false);
                }
                pending.push(path);
            }
        }
        Ok(true)
    }

    /// Makes a file with the permissions of `model`.
    pub fn make_file(
        self,
        path: &Path,
        bytes: &[u8],
        model: Option<&Metadata>,
    ) -> Result<(), Error> {
        let mut file = self.step(Access::Allocate, ("write", path), || File::create_new(path))?;
        self.step(Access::Allocate, ("write", path), || {
            model.map_or(Ok(()), |model| system::imitate(&file, model))?;
            file.write_all(bytes)
        })
    }

    /// Makes a folder with the permissions of `model`.
    pub fn make_folder(self, path: &Path, model: Option<&Metadata>) -> Result<(), Error> {
        self.step(Access::Allocate, ("make the folder", path), || {
            fs::create_dir(path)?;
            let model = model.filter(|_| cfg!(unix));
            model.map_or(Ok(()), |model| system::imitate(&File::open(path)?, model))
        })
    }

    pub fn make_link(self, path: &Path, target: &Path) -> Result<(), Error> {
        self.step(Access::Allocate, ("write", path), || system::symlink(target, path))
    }

    pub fn hard_link(self, from: &Path, to: &Path) -> Result<(), Error> {
        self.step(Access::Allocate, ("write", to), || fs::hard_link(from, to))
    }

    pub fn rename(self, from: &Path, to: &Path) -> Result<(), Error> {
        self.step(Access::Rearrange, ("move", from), || fs::rename(from, to))
    }

    /// Removes a file, or a folder with all in it. No link is followed.
    pub fn remove(self, path: &Path, is_folder: bool) -> Result<(), Error> {
        self.step(Access::Rearrange, ("remove", path), || {
            let result = if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) };
            if_present(result).map(drop)
        })
    }

    pub fn remove_if_empty(self, folder: &Path) -> Result<(), Error> {
        self.step(Access::Rearrange, ("remove", folder), || match fs::remove_dir(folder) {
            Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => Ok(()),
            result => if_present(result).map(drop),
        })
    }

    /// Locks the file at `path`, which is made if need be. Gives nothing if another run has the
    /// lock, or has just taken the file or its folder away.
    pub fn lock(self, path: &Path) -> Result<Option<File>, Error> {
        self.step(Access::Rearrange, ("lock", path), || {
            let Some(file) = if_present(system::open_lock(path))? else { return Ok(None) };
            match file.try_lock() {
                Ok(()) => Ok(system::is_at(&file, path)?.then_some(file)),
                Err(TryLockError::WouldBlock) => Ok(None),
                Err(TryLockError::Error(cause)) => Err(cause),
            }
        })
    }

    /// Makes files and folders of the file system of `home` outlast a loss of power.
    pub fn sync(self, home: &Path, paths: &[PathBuf]) -> Result<(), Error> {
        self.step(Access::Sync, ("write", home), || {
            #[cfg(target_os = "linux")]
            if paths.len() >= MANY {
                return Ok(rustix::fs::syncfs(File::open(home)?)?);
            }
            system::sync(home, paths)
        })
    }
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        result => result.map(Some),
    }
}
