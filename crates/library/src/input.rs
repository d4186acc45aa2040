//! What a `PATH` can be: a file, a folder or a stream, in either form.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use moxml_syntax::Span;
use moxml_xml::Reader;

use crate::folder::{self, Listed};
use crate::load::{Origin, Pending, bundle_entries, duplicate};
use crate::stored::{Stored, read, read_file};
use crate::{Error, Finding, Form};

pub struct Input {
    path: PathBuf,
    shape: Shape,
}

enum Shape {
    Folder(Form, Vec<Result<Listed, Finding>>),
    File(Result<Arc<Stored>, Finding>),
}

impl Input {
    pub(crate) fn of(stored: Arc<Stored>) -> Input {
        Input { path: stored.path.clone(), shape: Shape::File(Ok(stored)) }
    }

    /// A folder that has files of both forms is taken to be in the `preferred` one.
    pub fn open(path: &Path, preferred: Form) -> Result<Input, Error> {
        if !path.is_dir() {
            let stored = read_file(path, None).map_err(Error::cannot("read", path))?;
            return Ok(Input { path: path.into(), shape: Shape::File(stored.map(Arc::new)) });
        }
        let listing = folder::list(path)?;
        let has_sources = |form: &Form| {
            listing.iter().flatten().any(|listed| !listed.is_folder && form.is_source(&listed.path))
        };
        match [preferred, Form::Modelica, Form::Xml].into_iter().find(has_sources) {
            Some(form) => Ok(Input { path: path.into(), shape: Shape::Folder(form, listing) }),
            None => Err(no_sources(path)),
        }
    }

    /// One file, which findings will call `name`. Unless it is given, its contents tell the form.
    pub fn read(name: &Path, stream: impl Read, form: Option<Form>) -> Result<Input, Error> {
        let stored = read(name, stream, 0, form).map_err(Error::cannot("read", name))?;
        Ok(Input { path: name.into(), shape: Shape::File(stored.map(Arc::new)) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.shape, Shape::Folder(..))
    }

    /// Unknown for a file that could not be read.
    pub fn form(&self) -> Option<Form> {
        match &self.shape {
            Shape::Folder(form, _) => Some(*form),
            Shape::File(stored) => stored.as_ref().ok().map(|stored| stored.form),
        }
    }

    /// The name in the Modelica form of a single file that is no bundle.
    pub fn name(&self) -> Option<PathBuf> {
        match &self.shape {
            Shape::File(Ok(stored)) if !self.is_bundle() => Some(stored.name()),
            _ => None,
        }
    }

    /// The bytes of a single file.
    pub fn bytes(&self) -> Option<Cow<'_, [u8]>> {
        let Shape::File(Ok(stored)) = &self.shape else { return None };
        stored
            .original
            .as_ref()
            .map(Cow::from)
            .or_else(|| stored.encoding.encode(&stored.text).ok())
    }

    /// Leaves out the results of earlier runs, if `output` lies in the input.
    pub fn exclude(&mut self, output: &Path) -> Result<(), Error> {
        let (Ok(root), Ok(target)) = (self.path.canonicalize(), output.canonicalize()) else {
            return Ok(());
        };
        let Ok(inner) = target.strip_prefix(root) else { return Ok(()) };
        let inner = self.path.join(inner);
        let overlaps = match &mut self.shape {
            Shape::File(_) => true,
            Shape::Folder(form, listing) => {
                let is_inside = |it: &mut Result<Listed, Finding>| {
                    it.as_ref().is_ok_and(|listed| listed.path.starts_with(&inner))
                };
                let excluded: Vec<_> = listing.extract_if(.., is_inside).flatten().collect();
                excluded.iter().any(|listed| form.is_source(&listed.path))
            }
        };
        if overlaps {
            let output = output.display();
            return Err(Error::new(format!("`{output}` is input, so it cannot take the output")));
        }
        Ok(())
    }

    /// How many files a folder has.
    pub fn count(&self) -> Option<usize> {
        match &self.shape {
            Shape::Folder(_, listing) => Some(listing.len()),
            Shape::File(_) => None,
        }
    }

    /// Whether this is a `modelica` document, whose files have paths.
    pub fn is_bundle(&self) -> bool {
        self.document().is_some_and(|text| Reader::new(text).is_ok_and(|it| it.is_bundle()))
    }

    /// Whether the classic converter wrote this.
    pub fn is_classic(&self) -> bool {
        self.document().is_some_and(|text| Reader::new(text).is_ok_and(|it| it.is_classic()))
    }

    /// Whether this is a folder, or a bundle of more than one file.
    pub fn has_several_files(&self) -> bool {
        let reader = self.document().and_then(|text| Reader::new(text).ok());
        self.is_folder() || reader.is_some_and(|it| it.is_bundle() && it.flatten().nth(1).is_some())
    }

    fn document(&self) -> Option<&str> {
        match &self.shape {
            Shape::File(Ok(stored)) if stored.form == Form::Xml => Some(&stored.text),
            _ => None,
        }
    }

    /// The files that hold classes, as they are stored: a bundle is one.
    pub fn stored_files(&self) -> Vec<Pending<'_>> {
        let origins = match &self.shape {
            Shape::File(Ok(stored)) => vec![Origin::Memory(stored)],
            Shape::File(Err(finding)) => vec![Origin::Failure(finding.clone())],
            Shape::Folder(..) => self.listed().filter(Origin::may_hold_classes).collect(),
        };
        origins.into_iter().map(Pending).collect()
    }

    fn listed(&self) -> impl Iterator<Item = Origin<'_>> {
        let (form, listing) = match &self.shape {
            Shape::Folder(form, listing) => (*form, &listing[..]),
            Shape::File(_) => (Form::Modelica, &[][..]),
        };
        let mut names = HashSet::new();
        listing.iter().map(move |listed| match listed {
            Err(finding) => Origin::Failure(finding.clone()),
            Ok(Listed { path, is_folder }) => {
                let name = path.strip_prefix(&self.path).unwrap_or(path);
                if *is_folder {
                    return Origin::Folder(name);
                }
                let name = form.modelica_name(name);
                if form == Form::Xml && !names.insert(name.clone()) {
                    return Origin::Failure(Finding::about(
                        path,
                        duplicate(&name, Span::default()),
                    ));
                }
                Origin::Disk { path, name, form: form.is_source(path).then_some(form) }
            }
        })
    }

    /// Every file of the library, each of which any thread can load.
    pub fn files(&self) -> Box<dyn Iterator<Item = Pending<'_>> + Send + '_> {
        match &self.shape {
            Shape::Folder(..) => Box::new(self.listed().map(Pending)),
            Shape::File(Ok(stored)) if self.is_bundle() => Box::new(bundle_entries(stored)),
            Shape::File(_) => Box::new(self.stored_files().into_iter()),
        }
    }
}

pub(crate) fn no_sources(folder: &Path) -> Error {
    Error::new(format!("`{}` holds no `.mo` and no `.mo.xml` files", folder.display()))
}

pub(crate) fn is_a_bundle(path: &Path) -> Error {
    Error::new(format!(
        "`{}` is a bundle: to use it as a library, unpack it with `to-mo`",
        path.display()
    ))
}
