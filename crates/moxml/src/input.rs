//! What an operation reads, and who hears how far it has come.

use std::io::Read;
use std::path::PathBuf;

use moxml_library::{self as library, Error, Form};

/// A `.mo` file, a library, a folder of libraries, or any of them in ModelicaXML.
pub struct Input<'a> {
    path: PathBuf,
    stream: Option<Box<dyn Read + 'a>>,
    listener: Listener<'a>,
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
        Input { path: path.into(), stream: None, listener: Box::new(|_| ()) }
    }

    /// One file that is not on disk. Findings call it `name`.
    pub fn stream(name: impl Into<PathBuf>, stream: impl Read + 'a) -> Input<'a> {
        Input { stream: Some(Box::new(stream)), ..Input::path(name) }
    }

    /// Has `listener` called after each file.
    pub fn on_progress(self, listener: impl FnMut(Progress) + Send + 'a) -> Input<'a> {
        Input { listener: Box::new(listener), ..self }
    }

    pub(crate) fn open(self, preferred: Form) -> Result<(library::Input, Listener<'a>), Error> {
        let input = match self.stream {
            Some(stream) => library::Input::read(&self.path, stream, None)?,
            None => library::Input::open(&self.path, preferred)?,
        };
        Ok((input, self.listener))
    }
}
