//! A folder that is written into, and out of which no path leads.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use moxml_syntax::{Diagnostic, Span};

use crate::{Error, NewFile, folder};

/// The path that a document gives for a file, if it stays inside its folder on every system.
pub fn inner_path(text: &str, span: Span) -> Result<PathBuf, Diagnostic> {
    let path: PathBuf =
        Path::new(text).components().filter(|&part| part != Component::CurDir).collect();
    let mut parts = text.split(['/', '\\']);
    let has_drive = matches!(text.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', ..]);
    let problem =
        if text.starts_with(['/', '\\']) || has_drive || parts.clone().any(|part| part == "..") {
            "would lie outside the output folder"
        } else if parts.any(|part| folder::is_repository(part.as_ref())) {
            "would lie in the folder of a version control system or a journal"
        } else if path.as_os_str().is_empty() || text.contains('\0') {
            "is no name for a file"
        } else {
            return Ok(path);
        };
    Err(Diagnostic::error(
        "path",
        span,
        format!("the `file` {} {problem}", Diagnostic::quote(text)),
    ))
}

pub struct OutputFolder {
    root: PathBuf,
    /// The folders that are known to exist, and to lie inside.
    ready: Mutex<HashSet<PathBuf>>,
}

impl OutputFolder {
    /// Nothing is made until something is written.
    pub fn new(root: &Path) -> OutputFolder {
        OutputFolder { root: root.into(), ready: Mutex::default() }
    }

    /// Starts the file with this relative path.
    pub fn file(&self, name: &Path, is_executable: bool) -> Result<NewFile, Error> {
        self.folder(name.parent().unwrap_or(Path::new("")))?;
        NewFile::create(&self.root.join(name), is_executable)
    }

    /// Makes the folder with this relative path.
    pub fn folder(&self, name: &Path) -> Result<(), Error> {
        let mut ready = self.ready.lock().unwrap_or_else(PoisonError::into_inner);
        let missing: Vec<_> = name.ancestors().take_while(|&it| !ready.contains(it)).collect();
        for name in missing.into_iter().rev() {
            let path = self.root.join(name);
            if fs::create_dir(&path).is_err() {
                fs::create_dir_all(&path).map_err(Error::cannot("make the folder", &path))?;
                self.refuse_if_outside(&path)?;
            }
            ready.insert(name.into());
        }
        Ok(())
    }

    fn refuse_if_outside(&self, path: &Path) -> Result<(), Error> {
        let real = |path: &Path| path.canonicalize().map_err(Error::cannot("read", path));
        if real(path)?.starts_with(real(&self.root)?) {
            return Ok(());
        }
        Err(Error::new(format!(
            "`{}` is a link that leads out of the output folder",
            path.display()
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paths_that_stay_inside_are_taken() {
        let inner = |text| inner_path(text, Span::default()).ok();
        assert_eq!(inner("./A//B é.mo"), Some(Path::new("A").join("B é.mo")));
        for text in [
            "",
            ".",
            "/A.mo",
            "../A.mo",
            "A/../../B.mo",
            "..\\A.mo",
            "C:A.mo",
            "A/.GIT/config",
            "A\0",
        ] {
            assert_eq!(inner(text), None, "{text}");
        }
    }
}
