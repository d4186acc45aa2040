//! The files that a snapshot sees: those on disk, under those that it holds in memory.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::OsString;
use std::path::{self, Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs};

use walkdir::WalkDir;

use crate::stored::{Stored, read_member};
use crate::{ChangeSet, Contents, Finding, Form, Input, Loaded, Source, folder, load};

/// A file of classes, with what there is to say about its text.
pub struct File {
    /// Its tree may have errors. Absent if the file could not be read at all.
    pub source: Option<Source>,
    pub findings: Vec<Finding>,
}

impl File {
    fn of(loaded: Option<Loaded>, mut findings: Vec<Finding>) -> Arc<File> {
        let source = match loaded.map(|loaded| loaded.contents) {
            Some(Contents::Modelica(source)) => Some(source),
            _ => None,
        };
        if let Some(source) = source.as_ref().filter(|source| source.is_from_xml()) {
            findings.extend(source.tree.diagnostics().iter().map(|it| source.locate(it.clone())));
        }
        Arc::new(File { source, findings })
    }

    fn parse(stored: Result<Stored, Finding>) -> Arc<File> {
        let mut findings = Vec::new();
        let stored = stored.map_err(|finding| findings.push(finding)).ok();
        let loaded =
            stored.and_then(|it| load::stored_file(Arc::new(it), PathBuf::new(), &mut findings));
        File::of(loaded, findings)
    }
}

#[derive(Clone)]
enum Held {
    Classes(Arc<File>),
    Other(Arc<[u8]>),
    Removed,
}

/// All its paths are absolute.
pub(crate) struct Store {
    /// The path that the user gave, and its absolute form.
    given: (PathBuf, PathBuf),
    held: BTreeMap<PathBuf, Held>,
    parsed: Mutex<HashMap<PathBuf, Arc<File>>>,
}

/// Links are resolved only where a `..` could lead through one.
pub fn absolute(path: &Path) -> PathBuf {
    let goes_up = path.components().any(|part| part == Component::ParentDir);
    let resolved = goes_up.then(|| path.canonicalize().ok()).flatten();
    resolved.or_else(|| path::absolute(path).ok()).unwrap_or(path.into()).components().collect()
}

fn form_of(path: &Path) -> Option<Form> {
    [Form::Modelica, Form::Xml].into_iter().find(|form| form.is_source(path))
}

impl Store {
    pub fn new(given: &Path) -> Store {
        Store {
            given: (given.into(), absolute(given)),
            held: BTreeMap::new(),
            parsed: Mutex::default(),
        }
    }

    /// Holds a single file at the given path, or the files of a bundle as if that were a folder.
    /// Returns the findings of what has no place.
    pub fn hold(&mut self, input: &Input) -> Vec<Finding> {
        let (is_bundle, mut homeless) = (input.is_bundle(), Vec::new());
        for pending in input.files() {
            let mut findings = Vec::new();
            let name = pending.name();
            let is_taken = is_bundle
                && name
                    .as_ref()
                    .is_some_and(|name| self.held.contains_key(&self.given.1.join(name)));
            let loaded = pending.load_even_if_broken(is_taken, &mut findings);
            let held = match loaded {
                Some(Loaded { contents: Contents::Folder, .. }) => continue,
                Some(Loaded { contents: Contents::Bytes(bytes), .. }) => Held::Other(bytes.into()),
                _ if is_bundle && name.is_none() || is_taken => {
                    homeless.extend(findings);
                    continue;
                }
                _ => Held::Classes(File::of(loaded, findings)),
            };
            let root = &self.given.1;
            self.held.insert(
                name.filter(|_| is_bundle).map_or(root.clone(), |name| root.join(name)),
                held,
            );
        }
        homeless
    }

    /// The same files with `changes` made. What was parsed and has not changed is shared.
    pub fn with(&self, changes: &ChangeSet) -> Store {
        let mut held = self.held.clone();
        let mut parsed = self.parsed.lock().unwrap_or_else(PoisonError::into_inner).clone();
        for change in changes.changes() {
            let path = absolute(&change.path);
            parsed.remove(&path);
            held.insert(
                path,
                change.after().map_or(Held::Removed, |bytes| Held::Other(bytes.into())),
            );
        }
        Store { given: self.given.clone(), held, parsed: Mutex::new(parsed) }
    }

    pub fn unread(&self) -> Store {
        Store { given: self.given.clone(), held: self.held.clone(), parsed: Mutex::default() }
    }

    pub fn given(&self) -> &Path {
        &self.given.1
    }

    /// `path` as the user would name it.
    pub fn shown(&self, path: &Path) -> PathBuf {
        let (given, absolute) = &self.given;
        if let Ok(inner) = path.strip_prefix(absolute) {
            return given
                .components()
                .chain(inner.components())
                .filter(|&it| it != Component::CurDir)
                .collect();
        }
        let current = env::current_dir().ok().filter(|_| given.is_relative());
        current.and_then(|current| path.strip_prefix(current).ok()).unwrap_or(path).into()
    }

    pub fn file(&self, path: &Path) -> Arc<File> {
        if let Some(Held::Classes(file)) = self.held.get(path) {
            return file.clone();
        }
        let parsed = || self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        let known = parsed().get(path).cloned();
        known.unwrap_or_else(|| {
            let (shown, form) = (self.shown(path), form_of(path));
            let file = File::parse(match self.held.get(path) {
                Some(Held::Other(bytes)) => {
                    Stored::decode(&shown, bytes.to_vec(), form.unwrap_or(Form::Modelica))
                }
                _ => read_member(&shown, form),
            });
            parsed().entry(path.into()).or_insert(file).clone()
        })
    }

    pub fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        match self.held.get(path) {
            Some(Held::Other(bytes)) => Some(bytes.to_vec()),
            Some(Held::Removed) => None,
            Some(Held::Classes(file))
                if file.source.as_ref().is_some_and(|it| !it.is_from_xml()) =>
            {
                file.source.as_ref().map(|it| it.bytes().into())
            }
            _ => {
                // A file is changed only if it is still as it was when its meaning was read.
                let parsed =
                    self.parsed.lock().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
                let source = parsed
                    .as_ref()
                    .and_then(|it| it.source.as_ref())
                    .filter(|it| !it.is_from_xml());
                source
                    .map(|it| it.bytes().into())
                    .or_else(|| path.is_file().then(|| fs::read(path).ok())?)
            }
        }
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.held_below(path).next().is_some() || !self.is_removed(path) && path.exists()
    }

    fn held_below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        let below = self
            .held
            .range(folder.to_path_buf()..)
            .map_while(move |(path, held)| Some((path.strip_prefix(folder).ok()?, held)));
        below.filter(|(_, held)| !matches!(held, Held::Removed)).map(|(inner, _)| inner)
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.held_below(path)
            .next()
            .map_or_else(|| path.is_dir(), |inner| !inner.as_os_str().is_empty())
    }

    fn is_removed(&self, path: &Path) -> bool {
        matches!(self.held.get(path), Some(Held::Removed))
    }

    /// The file at `path`, or all files in that folder but for those of version control.
    pub fn files_at(&self, path: &Path) -> BTreeSet<PathBuf> {
        let is_own = |entry: &walkdir::DirEntry| !folder::is_repository(entry.file_name());
        let entries =
            WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_own).flatten();
        let on_disk = entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path());
        let held = self.held_below(path).map(|inner| path.iter().chain(inner).collect());
        on_disk.filter(|it| !self.is_removed(it)).chain(held).collect()
    }

    /// The names in a folder in order, each with whether it is a folder itself.
    pub fn entries(&self, folder: &Path) -> BTreeMap<OsString, bool> {
        let on_disk = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| {
            let own = entry.file_type().ok()?;
            let kind =
                if own.is_symlink() { entry.path().metadata().ok()?.file_type() } else { own };
            (kind.is_dir() || kind.is_file()).then(|| (entry.file_name(), kind.is_dir()))
        });
        let in_memory = self.held_below(folder).filter_map(|inner| {
            let mut parts = inner.iter();
            Some((parts.next()?.to_owned(), parts.next().is_some()))
        });
        on_disk.filter(|(name, _)| !self.is_removed(&folder.join(name))).chain(in_memory).collect()
    }
}
