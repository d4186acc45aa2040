//! What the steps on the file system are on Linux and macOS.

pub use std::os::unix::fs::symlink;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

use rustix::fs::OFlags;

use super::*;

pub fn device(metadata: &Metadata) -> u64 {
    metadata.dev()
}

/// Whether a folder could not be moved because something has hold of it.
pub fn is_in_use(error: &Error) -> bool {
    error.io_kind() == Some(ErrorKind::ResourceBusy)
}

/// Whether another user has put `entry` into a folder that is open to all, such as `/tmp`.
pub fn is_planted(entry: &Metadata, folder: &Metadata) -> bool {
    let is_public = folder.mode() & 0o1002 == 0o1002;
    is_public && entry.uid() != rustix::process::geteuid().as_raw()
}

/// Only root may give a file away, and some file systems have neither owners nor permissions.
pub fn imitate(file: &File, model: &Metadata) -> io::Result<()> {
    let own = file.metadata()?;
    if (own.uid(), own.gid()) != (model.uid(), model.gid()) {
        _ = fchown(file, Some(model.uid()), Some(model.gid()))
            .or_else(|_| fchown(file, None, Some(model.gid())));
    }
    if own.mode() != model.mode() {
        _ = file.set_permissions(model.permissions());
    }
    Ok(())
}

pub fn open_lock(path: &Path) -> io::Result<File> {
    let flags = (OFlags::NOFOLLOW | OFlags::NONBLOCK).bits().cast_signed();
    File::options().write(true).create(true).truncate(false).custom_flags(flags).open(path)
}

pub fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    let own = file.metadata()?;
    Ok(if_present(path.symlink_metadata())?.is_some_and(|it| it.ino() == own.ino()))
}

pub fn sync(home: &Path, paths: &[PathBuf]) -> io::Result<()> {
    // Some file systems cannot sync a folder.
    let if_able = |result: io::Result<()>| match result {
        Err(it) if matches!(it.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        result => result,
    };
    for path in paths {
        if let Some(file) = if_present(File::open(path))? {
            if_able(rustix::fs::fsync(file).map_err(io::Error::from))?;
        }
    }
    // On macOS only this empties the cache of the drive. It is too slow to do for each file,
    // and network drives refuse it.
    if cfg!(target_vendor = "apple") {
        _ = File::open(home)?.sync_all();
    }
    Ok(())
}
