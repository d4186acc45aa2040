//! What an operation reads, and who hears how far it has come.

use std::io::Read;
use std::path::PathBuf;

use moxml_library::{self as library, Error, Form, Recovery, SearchPath, Snapshot};

use crate::RdfSyntax;
use crate::compose::Composition;

/// A `.mo` file, a library, a folder of libraries, or any of them in ModelicaXML.
pub struct Input<'a> {
    pub(crate) path: PathBuf,
    stream: Option<Box<dyn Read + 'a>>,
    /// Sources with changes that are not on disk.
    held: Option<Snapshot>,
    listener: Listener<'a>,
    on_recovery: fn(&Recovery),
    libraries: Vec<PathBuf>,
    others: Vec<PathBuf>,
    data: Vec<PathBuf>,
    searches_environment: bool,
}

/// How far an operation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The files that are finished.
    pub done: usize,
    /// Not known for a bundle.
    pub total: Option<usize>,
}

pub(crate) type Listener<'a> = Box<dyn FnMut(Progress) + Send + 'a>;

impl<'a> Input<'a> {
    /// A file or folder.
    pub fn path(path: impl Into<PathBuf>) -> Input<'a> {
        Input {
            path: path.into(),
            stream: None,
            held: None,
            listener: Box::new(|_| ()),
            on_recovery: |_| (),
            libraries: Vec::new(),
            others: Vec::new(),
            data: Vec::new(),
            searches_environment: true,
        }
    }

    /// One file that is not on disk. Findings call it `name`.
    pub fn stream(name: impl Into<PathBuf>, stream: impl Read + 'a) -> Input<'a> {
        Input { stream: Some(Box::new(stream)), ..Input::path(name) }
    }

    /// The sources of a composition with its changes so far, and its libraries. They can be checked,
    /// queried and compared, but not converted or refactored.
    pub fn composition(composition: &mut Composition) -> Result<Input<'a>, Error> {
        Ok(Input { held: Some(composition.snapshot()?), ..Input::path("") })
    }

    /// Has `listener` called after each file.
    pub fn on_progress(self, listener: impl FnMut(Progress) + Send + 'a) -> Input<'a> {
        Input { listener: Box::new(listener), ..self }
    }

    /// Has `listener` told when a change that was interrupted has been rolled back or completed,
    /// which every operation sees to first.
    pub fn on_recovery(self, listener: fn(&Recovery)) -> Input<'a> {
        Input { on_recovery: listener, ..self }
    }

    /// Where the libraries that it uses are: each path is a library, or a folder of them.
    pub fn libraries(self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Input<'a> {
        Input { libraries: paths.into_iter().map(Into::into).collect(), ..self }
    }

    /// More libraries for a refactoring to change together with this one.
    pub fn with(self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Input<'a> {
        Input { others: paths.into_iter().map(Into::into).collect(), ..self }
    }

    /// RDF files to add to the graph, such as a domain model or instances of the classes.
    pub fn data(self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Input<'a> {
        Input { data: paths.into_iter().map(Into::into).collect(), ..self }
    }

    /// Keeps libraries from also being looked for in `MODELICAPATH` and OpenModelica's folder.
    pub fn without_environment(self) -> Input<'a> {
        Input { searches_environment: false, ..self }
    }

    pub(crate) fn is_rdf(&self) -> bool {
        self.stream.is_none() && RdfSyntax::of_file(&self.path).is_some() && !self.path.is_dir()
    }

    pub(crate) fn rdf_files(&self) -> Vec<PathBuf> {
        self.is_rdf().then_some(&self.path).into_iter().chain(&self.data).cloned().collect()
    }

    pub(crate) fn first_searching(self, paths: Vec<PathBuf>) -> Input<'a> {
        Input { libraries: [paths, self.libraries].concat(), ..self }
    }

    fn refuse_if_held(&self) -> Result<(), Error> {
        match self.held {
            Some(_) => {
                Err(Error::new("this works on files, so the composition must be saved first"))
            }
            None => Ok(()),
        }
    }

    fn recover(&self) -> Result<(), Error> {
        let own = self.stream.is_none().then_some(&self.path);
        for path in own.into_iter().chain(&self.others).chain(&self.libraries) {
            library::recover(path)?.inspect(self.on_recovery);
        }
        Ok(())
    }

    fn search_path(&self) -> Result<SearchPath, Error> {
        self.recover()?;
        let given = SearchPath::new(&self.libraries)?;
        Ok(if self.searches_environment { given.then_environment() } else { given })
    }

    /// As `snapshot`, but a part of a library stands for all of it.
    pub(crate) fn whole_libraries(self) -> Result<(Snapshot, Listener<'a>), Error> {
        self.refuse_if_held()?;
        match (&self.stream, self.others.is_empty()) {
            (Some(_), true) => self.snapshot(),
            (Some(_), false) => {
                Err(Error::new("a stream cannot be changed together with libraries"))
            }
            (None, _) => {
                let paths = [std::slice::from_ref(&self.path), &self.others].concat();
                Ok((
                    Snapshot::of_sources(".".as_ref(), &paths, None, self.search_path()?)?,
                    self.listener,
                ))
            }
        }
    }

    pub(crate) fn snapshot(self) -> Result<(Snapshot, Listener<'a>), Error> {
        if let Some(snapshot) = self.held {
            return Ok((snapshot, self.listener));
        }
        let search_path = self.search_path()?;
        let snapshot = match self.stream {
            Some(stream) => {
                Snapshot::of_stream(&library::Input::read(&self.path, stream, None)?, search_path)
            }
            None => Snapshot::open(&self.path, search_path)?,
        };
        Ok((snapshot, self.listener))
    }

    pub(crate) fn open(self, preferred: Form) -> Result<(library::Input, Listener<'a>), Error> {
        self.refuse_if_held()?;
        self.recover()?;
        let input = match self.stream {
            Some(stream) => library::Input::read(&self.path, stream, None)?,
            None => library::Input::open(&self.path, preferred)?,
        };
        Ok((input, self.listener))
    }
}
