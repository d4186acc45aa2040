//! What the steps on the file system are on Windows.

use std::os::windows::fs::OpenOptionsExt;
pub use std::os::windows::fs::symlink_file as symlink;

use super::*;

const SHARE_READ_AND_WRITE: u32 = 3;
const SHARING_VIOLATION: i32 = 32;

/// Another volume is reached through a link, and links are resolved.
pub fn device(_: &Metadata) -> u64 {
    0
}

/// Whether a folder could not be moved because it is the current one of some program.
pub fn is_in_use(error: &Error) -> bool {
    error.os_code() == Some(SHARING_VIOLATION)
}

pub fn is_planted(_: &Metadata, _: &Metadata) -> bool {
    false
}

pub fn imitate(file: &File, model: &Metadata) -> io::Result<()> {
    _ = file.set_permissions(model.permissions());
    Ok(())
}

pub fn open_lock(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).create(true).truncate(false).share_mode(SHARE_READ_AND_WRITE).open(path)
}

/// The way in which it was opened keeps it from being removed.
pub fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// Folders cannot be synced, but NTFS logs their changes in order.
pub fn sync(_: &Path, paths: &[PathBuf]) -> io::Result<()> {
    let mut files = paths.iter().filter(|path| path.is_file());
    files.try_for_each(|path| File::options().write(true).open(path)?.sync_all())
}
