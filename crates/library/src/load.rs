//! One file of an input, from its bytes to its tree.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use moxml_syntax::{Decoded, Diagnostic, Encoding, Span, Tree, Undecodable};
use moxml_xml::{Reader, Unchecked};

use crate::{Finding, Form, Input, Text, folder, input, output};

/// A file that holds classes, as it is stored.
#[derive(Clone)]
pub(crate) struct Stored {
    pub path: PathBuf,
    pub form: Form,
    pub text: String,
    /// Of a Modelica file. That of an XML document says nothing about the library.
    pub encoding: Encoding,
    /// The bytes of an XML document that is not plain UTF-8.
    pub original: Option<Vec<u8>>,
    pub is_executable: bool,
}

impl Stored {
    pub fn decode(path: &Path, bytes: Vec<u8>, form: Form) -> Result<Stored, Finding> {
        let locate = |Undecodable { text, error }| Text::new(path, &text).locate(error);
        let transcoded = match form {
            Form::Modelica => None,
            Form::Xml => {
                let text = moxml_xml::decode(&bytes).map_err(locate)?;
                (!std::ptr::eq(text.as_bytes(), &bytes[..])).then(|| text.into_owned())
            }
        };
        let (Decoded { text, encoding }, original) = match transcoded {
            Some(text) => (Decoded { text, encoding: Encoding::default() }, Some(bytes)),
            None => (Encoding::decode(bytes).map_err(locate)?, None),
        };
        Ok(Stored { path: path.into(), form, text, encoding, original, is_executable: false })
    }

    /// The name in the Modelica form of a file that was given on its own.
    pub fn name(&self) -> PathBuf {
        let name = Path::new(self.path.file_name().unwrap_or_default());
        let name = self.form.modelica_name(name);
        if Form::Modelica.is_source(&name) { name } else { name.with_extension("mo") }
    }
}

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

/// A Modelica file without errors.
pub struct Source {
    /// The file that was read.
    pub path: PathBuf,
    pub tree: Tree,
    pub encoding: Encoding,
    is_from_xml: bool,
}

impl Source {
    /// The file as it is stored in the Modelica form.
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        self.encoding
            .encode(self.tree.text())
            .expect("a source was read or checked in its encoding")
    }

    /// Places a diagnostic whose span is in the tree.
    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        match self.is_from_xml {
            true => Finding::about(&self.path, diagnostic),
            false => Text::new(&self.path, self.tree.text()).locate(diagnostic),
        }
    }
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
    Memory(&'a Stored),
    Entry {
        entry: Unchecked,
        name: Result<PathBuf, Finding>,
        bundle: &'a Text<'a>,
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
        let loaded = match self.0 {
            Origin::Failure(finding) => Err(finding),
            Origin::Folder(name) => Ok(Some(Loaded {
                name: name.into(),
                is_executable: false,
                contents: Contents::Folder,
            })),
            Origin::Disk { path, name, form: None } => other_file(path, name).map(Some),
            Origin::Disk { path, name, form } => {
                read(path, form).map(|stored| stored_file(Cow::Owned(stored), name, findings))
            }
            Origin::Memory(stored) => {
                Ok(stored_file(Cow::Borrowed(stored), stored.name(), findings))
            }
            Origin::Entry { entry, name, bundle } => name
                .or_else(|refusal| if needs_name { Err(refusal) } else { Ok(PathBuf::new()) })
                .map(|name| restore(entry, name, bundle, findings)),
        };
        loaded.map_err(|finding| findings.push(finding)).ok()?
    }

    /// Reads one of [`Input::stored_files`].
    pub fn read(self) -> Result<Input, Finding> {
        match self.0 {
            Origin::Failure(finding) => Err(finding),
            Origin::Memory(stored) => Ok(stored.clone().into()),
            Origin::Disk { path, form, .. } => read(path, form).map(Input::from),
            Origin::Folder(_) | Origin::Entry { .. } => unreachable!("not a stored file"),
        }
    }
}

fn read(path: &Path, form: Option<Form>) -> Result<Stored, Finding> {
    input::read_file(path, form)
        .map_err(|cause| Finding::about(path, folder::unreadable(&cause)))?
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

fn stored_file(stored: Cow<Stored>, name: PathBuf, findings: &mut Vec<Finding>) -> Option<Loaded> {
    let is_executable = stored.is_executable;
    let loaded = match stored.form {
        Form::Modelica => parse(stored.into_owned(), name, findings),
        Form::Xml => {
            let text = Text::new(&stored.path, &stored.text);
            let entry =
                only_entry(&stored.text).map_err(|error| findings.push(text.locate(error))).ok()?;
            restore(entry, name, &text, findings)
        }
    };
    loaded.map(|loaded| Loaded { is_executable: is_executable || loaded.is_executable, ..loaded })
}

fn parse(stored: Stored, name: PathBuf, findings: &mut Vec<Finding>) -> Option<Loaded> {
    let Stored { path, text, encoding, is_executable, .. } = stored;
    let warning = encoding.warning(&text);
    let tree = moxml_syntax::parse(text);
    let text = Text::new(&path, tree.text());
    findings
        .extend(warning.into_iter().chain(tree.diagnostics().to_vec()).map(|it| text.locate(it)));
    let source =
        (!tree.has_errors()).then_some(Source { path, tree, encoding, is_from_xml: false })?;
    Some(Loaded { name, is_executable, contents: Contents::Modelica(source) })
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
    text: &Text,
    findings: &mut Vec<Finding>,
) -> Option<Loaded> {
    let is_executable = entry.is_executable();
    let restored = entry.restore();
    findings.extend(restored.diagnostics.into_iter().map(|it| text.locate(it)));
    let contents = match restored.contents? {
        moxml_xml::Contents::Modelica { tree, encoding } => Contents::Modelica(Source {
            path: text.file().into(),
            tree,
            encoding,
            is_from_xml: true,
        }),
        moxml_xml::Contents::OtherFile(bytes) => Contents::Bytes(bytes),
        moxml_xml::Contents::Folder => Contents::Folder,
    };
    Some(Loaded { name, is_executable, contents })
}

pub(crate) fn bundle_entries<'a>(
    bundle: &'a Text<'a>,
    document: &'a str,
) -> impl Iterator<Item = Pending<'a>> {
    let mut names = HashSet::new();
    Reader::new(document).into_iter().flatten().map(move |entry| match entry {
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
