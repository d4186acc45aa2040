//! A file that appears under its name only when it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

/// Dropped before [`NewFile::commit`], it leaves nothing behind.
pub struct NewFile {
    path: PathBuf,
    file: File,
    draft: Draft,
}

enum Draft {
    /// The file has no name, so not even a process that is killed leaves it behind.
    #[cfg(target_os = "linux")]
    Unnamed,
    Named(TempPath),
    /// A device or a pipe, which cannot be replaced.
    Direct,
}

impl NewFile {
    /// A link at `path` is replaced, and not followed.
    pub(crate) fn create(path: &Path, is_executable: bool) -> Result<NewFile, Error> {
        let mode = if is_executable { 0o777 } else { 0o666 };
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder_of(path), mode) {
            return Ok(NewFile { path: path.into(), file, draft: Draft::Unnamed });
        }
        let (file, draft) = named(path, mode).map_err(Error::cannot("write", path))?;
        Ok(NewFile { path: path.into(), file, draft: Draft::Named(draft) })
    }

    /// The file that a user named. It may be a link or a device, and its folder may be missing.
    pub fn at(path: &Path) -> Result<NewFile, Error> {
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => {
                NewFile::create(&path.canonicalize().map_err(Error::cannot("write", path))?, false)
            }
            Ok(_) => {
                let file =
                    File::options().write(true).open(path).map_err(Error::cannot("write", path))?;
                Ok(NewFile { path: path.into(), file, draft: Draft::Direct })
            }
            Err(_) => {
                let folder = folder_of(path);
                fs::create_dir_all(folder).map_err(Error::cannot("make the folder", folder))?;
                NewFile::create(path, false)
            }
        }
    }

    pub fn contents(&mut self) -> &mut File {
        &mut self.file
    }

    pub fn write(
        &mut self,
        contents: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), Error> {
        contents(&mut self.file).map_err(Error::cannot("write", &self.path))
    }

    /// Gives the file its name. If it replaces another, it takes over the permissions.
    pub fn commit(self) -> Result<(), Error> {
        #[cfg(target_os = "linux")]
        if matches!(self.draft, Draft::Unnamed) && unnamed::link(&self.file, &self.path).is_ok() {
            return Ok(());
        }
        let NewFile { path, file, draft } = self;
        let draft = match draft {
            Draft::Direct => return Ok(()),
            Draft::Named(draft) => draft,
            #[cfg(target_os = "linux")]
            Draft::Unnamed => drafts()
                .make_in(folder_of(&path), |draft| unnamed::link(&file, draft))
                .map_err(Error::cannot("write", &path))?
                .into_temp_path(),
        };
        if let Some(old) = fs::symlink_metadata(&path).ok().filter(fs::Metadata::is_file) {
            // Some file systems have no permissions to set.
            _ = file.set_permissions(old.permissions());
        }
        drop(file);
        draft.persist(&path).map_err(|failure| Error::cannot("write", &path)(failure.error))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn drafts() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".moxml-");
    builder
}

fn named(path: &Path, mode: u32) -> io::Result<(File, TempPath)> {
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    #[cfg(not(unix))]
    let _ = mode;
    Ok(drafts().make_in(folder_of(path), |draft| options.open(draft))?.into_parts())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;
    use std::sync::LazyLock;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::*;

    /// Gives nothing where the system or the file system cannot do it.
    pub fn create(folder: &Path, mode: u32) -> Option<File> {
        static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/self/fd").is_dir());
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let open = || rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok();
        CAN_LINK.then(open)?.map(File::from)
    }

    /// Fails if `path` exists.
    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        // Faster, but older kernels allow it to root only.
        if rustix::fs::linkat(file, "", CWD, path, AtFlags::EMPTY_PATH).is_ok() {
            return Ok(());
        }
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}
