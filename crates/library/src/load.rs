//! One file of an input, from its bytes to its tree.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use moxml_syntax::{Diagnostic, Span};
use moxml_xml::{Reader, Unchecked};

use crate::stored::{Stored, read_member};
use crate::{Finding, Form, Input, Source, folder, output};

/// A file of a library in the Modelica form, whichever form it was read from.
pub struct Loaded {
    /// Relative to the library.
    pub name: PathBuf,
    pub is_executable: bool,
    pub contents: Contents,
}

pub enum Contents {
    Modelica(Source),
    Bytes(Vec<u8>),
    /// Another kind of file, which may be too large to hold.
    Unread(File),
    Folder,
}

/// A file that has not been loaded yet.
pub struct Pending<'a>(pub(crate) Origin<'a>);

pub(crate) enum Origin<'a> {
    /// `form` is that of a file which holds classes.
    Disk {
        path: &'a Path,
        name: PathBuf,
        form: Option<Form>,
    },
    Folder(&'a Path),
    Memory(&'a Arc<Stored>),
    Entry {
        entry: Unchecked,
        name: Result<PathBuf, Finding>,
        bundle: &'a Arc<Stored>,
    },
    Failure(Finding),
}

impl Origin<'_> {
    pub fn may_hold_classes(&self) -> bool {
        !matches!(self, Origin::Disk { form: None, .. } | Origin::Folder(_))
    }
}

impl Pending<'_> {
    /// Gives nothing if there is an error. `needs_name` is false where a path that a bundle gives
    /// will not be used, so that it may be any.
    pub fn load(self, needs_name: bool, findings: &mut Vec<Finding>) -> Option<Loaded> {
        let is_sound = |it: &Loaded| !matches!(&it.contents, Contents::Modelica(source) if source.tree.has_errors());
        self.load_even_if_broken(needs_name, findings).filter(is_sound)
    }

    pub(crate) fn load_even_if_broken(
        self,
        needs_name: bool,
        findings: &mut Vec<Finding>,
    ) -> Option<Loaded> {
        let loaded = match self.0 {
            Origin::Failure(finding) => Err(finding),
            Origin::Folder(name) => Ok(Some(Loaded {
                name: name.into(),
                is_executable: false,
                contents: Contents::Folder,
            })),
            Origin::Disk { path, name, form: None } => other_file(path, name).map(Some),
            Origin::Disk { path, name, form } => {
                read_member(path, form).map(|stored| stored_file(Arc::new(stored), name, findings))
            }
            Origin::Memory(stored) => Ok(stored_file(stored.clone(), stored.name(), findings)),
            Origin::Entry { entry, name, bundle } => name
                .or_else(|refusal| if needs_name { Err(refusal) } else { Ok(PathBuf::new()) })
                .map(|name| restore(entry, name, bundle, findings)),
        };
        loaded.map_err(|finding| findings.push(finding)).ok()?
    }

    /// The path that a bundle gives for it. One that could lead anywhere is cut to its last part.
    pub(crate) fn name(&self) -> Option<PathBuf> {
        let Origin::Entry { entry, name, .. } = &self.0 else { return None };
        let last_part = || entry.path()?.rsplit(['/', '\\']).next().map(PathBuf::from);
        name.clone().ok().or_else(last_part).filter(|name| name.file_name().is_some())
    }

    /// Reads one of [`Input::stored_files`].
    pub fn read(self) -> Result<Input, Finding> {
        match self.0 {
            Origin::Failure(finding) => Err(finding),
            Origin::Memory(stored) => Ok(Input::of(stored.clone())),
            Origin::Disk { path, form, .. } => read_member(path, form).map(Arc::new).map(Input::of),
            Origin::Folder(_) | Origin::Entry { .. } => unreachable!("not a stored file"),
        }
    }
}

fn other_file(path: &Path, name: PathBuf) -> Result<Loaded, Finding> {
    let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
    let (metadata, file) =
        opened.map_err(|cause| Finding::about(path, folder::unreadable(&cause)))?;
    Ok(Loaded {
        name,
        is_executable: folder::is_executable(&metadata),
        contents: Contents::Unread(file),
    })
}

pub(crate) fn stored_file(
    stored: Arc<Stored>,
    name: PathBuf,
    findings: &mut Vec<Finding>,
) -> Option<Loaded> {
    let Stored { form, encoding, is_executable, .. } = *stored;
    if form == Form::Xml {
        let entry =
            only_entry(&stored.text).map_err(|error| findings.push(stored.locate(error))).ok()?;
        let loaded = restore(entry, name, &stored, findings)?;
        return Some(Loaded { is_executable: is_executable || loaded.is_executable, ..loaded });
    }
    let path = stored.path.clone();
    let text = Arc::try_unwrap(stored).map_or_else(|shared| shared.text.clone(), |own| own.text);
    let contents = Contents::Modelica(Source::parse(path, text, encoding, findings));
    Some(Loaded { name, is_executable, contents })
}

fn only_entry(document: &str) -> Result<Unchecked, Diagnostic> {
    let mut reader = Reader::new(document)?;
    let (first, second) = (reader.next().transpose()?, reader.next().transpose()?);
    let span = second.as_ref().map_or(Span::default(), Unchecked::span);
    let error = || Diagnostic::error("invalid-xml", span, "expected one file in this document");
    first.filter(|_| second.is_none()).ok_or_else(error)
}

fn restore(
    entry: Unchecked,
    name: PathBuf,
    document: &Arc<Stored>,
    findings: &mut Vec<Finding>,
) -> Option<Loaded> {
    let is_executable = entry.is_executable();
    let restored = entry.restore();
    findings.extend(restored.diagnostics.into_iter().map(|it| document.locate(it)));
    let contents = match restored.contents? {
        moxml_xml::Contents::Modelica { tree, encoding, origins } => {
            Contents::Modelica(Source::restored(tree, encoding, document.clone(), origins))
        }
        moxml_xml::Contents::OtherFile(bytes) => Contents::Bytes(bytes),
        moxml_xml::Contents::Folder => Contents::Folder,
    };
    Some(Loaded { name, is_executable, contents })
}

pub(crate) fn bundle_entries(bundle: &Arc<Stored>) -> impl Iterator<Item = Pending<'_>> {
    let mut names = HashSet::new();
    Reader::new(&bundle.text).into_iter().flatten().map(move |entry| match entry {
        Err(error) => Pending(Origin::Failure(bundle.locate(error))),
        Ok(entry) => {
            // An entry without a path has an error of its own.
            let name = entry.path().map_or(Ok(PathBuf::new()), |path| {
                let name = output::inner_path(path, entry.span())?;
                if names.insert(name.clone()) {
                    Ok(name)
                } else {
                    Err(duplicate(&name, entry.span()))
                }
            });
            Pending(Origin::Entry {
                name: name.map_err(|error| bundle.locate(error)),
                entry,
                bundle,
            })
        }
    })
}

pub(crate) fn duplicate(name: &Path, span: Span) -> Diagnostic {
    Diagnostic::error("path", span, format!("another file is also called `{}`", name.display()))
}
