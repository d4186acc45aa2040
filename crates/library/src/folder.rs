//! The files of a folder, and how their names map between the two forms.

use std::ffi::OsStr;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use moxml_syntax::{Diagnostic, Span};
use walkdir::{DirEntry, WalkDir};

use crate::{Error, Finding};

/// What belongs to a version control system, and not to the library.
const REPOSITORIES: [&str; 3] = [".git", ".hg", ".svn"];
/// The folder in which a change set that is being written keeps the old and the new files.
pub(crate) const JOURNAL: &str = ".moxml-journal";
/// Added to the name of a file that would otherwise be taken for a converted one.
const VERBATIM: &str = "verbatim";

/// The two ways in which a library can be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Modelica,
    Xml,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn stem(path: &Path) -> &Path {
    Path::new(path.file_stem().unwrap_or_default())
}

/// Whether the name is `*.mo.xml`, followed by any number of `.verbatim`.
fn looks_converted(mut path: &Path) -> bool {
    while has_extension(path, VERBATIM) {
        path = stem(path);
    }
    Form::Xml.is_source(path)
}

impl Form {
    /// Whether a file of this name holds classes.
    pub fn is_source(self, path: &Path) -> bool {
        match self {
            Form::Modelica => has_extension(path, "mo"),
            Form::Xml => has_extension(path, "xml") && has_extension(stem(path), "mo"),
        }
    }

    /// The name in this form of what is called `path` in the Modelica form.
    pub fn stored_name(self, path: &Path, is_source: bool) -> PathBuf {
        match self {
            Form::Xml if is_source => path.with_added_extension("xml"),
            Form::Xml if looks_converted(path) => path.with_added_extension(VERBATIM),
            _ => path.into(),
        }
    }

    /// The reverse of [`Form::stored_name`].
    pub(crate) fn modelica_name(self, path: &Path) -> PathBuf {
        match self {
            Form::Xml if looks_converted(path) => path.with_extension(""),
            _ => path.into(),
        }
    }
}

/// Whether a folder of this name holds versions of files, for version control or for a journal.
pub(crate) fn is_repository(name: &OsStr) -> bool {
    REPOSITORIES.iter().chain([&JOURNAL]).any(|repository| name.eq_ignore_ascii_case(repository))
}

/// A file, or a folder that holds nothing.
pub(crate) struct Listed {
    pub path: PathBuf,
    pub is_folder: bool,
}

/// All that lies below `root`, sorted by name. Links are followed.
pub(crate) fn list(root: &Path) -> Result<Vec<Result<Listed, Finding>>, Error> {
    root.read_dir().map_err(Error::cannot("read", root))?;
    let walk = WalkDir::new(root).follow_links(true).min_depth(1);
    // Siblings differ only in their names, and whole paths compare faster.
    let walk = walk.sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    let mut listing: Vec<Result<Listed, Finding>> = Vec::new();
    let mut last_depth = 0;
    for entry in walk.into_iter().filter_entry(|entry| !is_repository(entry.file_name())) {
        let depth = entry.as_ref().map_or_else(walkdir::Error::depth, DirEntry::depth);
        if std::mem::replace(&mut last_depth, depth) < depth {
            listing.pop_if(|parent| parent.as_ref().is_ok_and(|parent| parent.is_folder));
        }
        listing.push(match entry {
            Ok(entry) if entry.file_type().is_dir() || entry.file_type().is_file() => {
                Ok(Listed { is_folder: entry.file_type().is_dir(), path: entry.into_path() })
            }
            Ok(entry) => Err(skipped(entry.path(), "it is neither a file nor a folder")),
            Err(error) => Err(unreachable(root, error)),
        });
    }
    Ok(listing)
}

fn skipped(path: &Path, reason: &str) -> Finding {
    let message = format!("this is left out: {reason}");
    Finding::about(path, Diagnostic::warning("skipped", Span::default(), message))
}

fn unreachable(root: &Path, error: walkdir::Error) -> Finding {
    let path = error.path().unwrap_or(root);
    match error.io_error() {
        None => skipped(path, "it is a link to a folder that holds it"),
        Some(_) if path.is_symlink() && !path.exists() => skipped(path, "it is a link to nothing"),
        Some(cause) => Finding::about(path, unreadable(cause)),
    }
}

pub fn unreadable(cause: &std::io::Error) -> Diagnostic {
    Diagnostic::error("io", Span::default(), format!("this cannot be read: {cause}"))
}

#[cfg(unix)]
pub fn is_executable(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o100 != 0
}

/// For those who may read it.
#[cfg(unix)]
pub fn make_executable(path: &Path) -> Result<(), crate::Error> {
    use std::os::unix::fs::PermissionsExt;
    let mode = path.metadata().map_err(crate::Error::cannot("read", path))?.permissions().mode();
    let permissions = std::fs::Permissions::from_mode(mode | (mode & 0o444) >> 2);
    std::fs::set_permissions(path, permissions).map_err(crate::Error::cannot("write", path))
}

#[cfg(not(unix))]
pub fn make_executable(_: &Path) -> Result<(), crate::Error> {
    Ok(())
}

#[cfg(not(unix))]
pub fn is_executable(_: &Metadata) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_from_the_xml_form() {
        let names = [
            ("A/B.mo", "A/B.mo.xml"),
            ("B.MO", "B.MO.xml"),
            ("data.xml", "data.xml"),
            ("B.mo.xml", "B.mo.xml.verbatim"),
            ("B.mo.xml.verbatim", "B.mo.xml.verbatim.verbatim"),
            ("notes.verbatim", "notes.verbatim"),
        ];
        for (name, stored) in names.map(|(name, stored)| (Path::new(name), Path::new(stored))) {
            assert_eq!(Form::Xml.stored_name(name, Form::Modelica.is_source(name)), stored);
            assert_eq!(Form::Xml.modelica_name(stored), name);
        }
    }
}
