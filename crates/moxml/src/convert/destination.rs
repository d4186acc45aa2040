//! Where the result of a conversion goes.

use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

use moxml_library::{Error, Form, Input, NewFile, OutputFolder};

/// Where a result is to go.
pub enum Output<'a> {
    /// A folder, if the result has several files or this is one already. Otherwise a file.
    Path(PathBuf),
    /// For a result that is one file.
    Stream(&'a mut (dyn Write + Send)),
}

pub(super) enum Destination<'a> {
    Folder(OutputFolder),
    Single(Single<'a>),
}

pub(super) enum Single<'a> {
    /// Nothing is touched before the first write.
    File(PathBuf, Option<NewFile>),
    Stream(&'a mut (dyn Write + Send)),
}

fn names_a_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(path::is_separator)
}

impl<'a> Destination<'a> {
    /// For a result in `form` that has a file for each of the input.
    pub fn for_files(output: Output<'a>, input: &mut Input, form: Form) -> Result<Self, Error> {
        let path = match output {
            Output::Stream(_) if input.has_several_files() => {
                let path = input.path().display();
                return Err(Error::new(format!(
                    "`{path}` holds several files: name a folder for them with `-o`"
                )));
            }
            Output::Stream(stream) => return Ok(Destination::Single(Single::Stream(stream))),
            Output::Path(path) => path,
        };
        let is_folder = names_a_folder(&path)
            || input.is_folder()
            || input.is_bundle() && (!form.is_source(&path) || input.has_several_files());
        if !is_folder {
            return Destination::file(path, input, form);
        }
        match input.name() {
            Some(name) => input.exclude(&path.join(form.stored_name(&name, true)))?,
            None => input.exclude(&path)?,
        }
        Ok(Destination::Folder(OutputFolder::new(&path)))
    }

    pub fn for_bundle(output: Output<'a>, input: &mut Input) -> Result<Self, Error> {
        match output {
            Output::Stream(stream) => Ok(Destination::Single(Single::Stream(stream))),
            Output::Path(folder) if names_a_folder(&folder) => {
                let library = input.path().canonicalize().unwrap_or_else(|_| input.path().into());
                let name = library.file_name().unwrap_or("modelica".as_ref());
                Destination::file(folder.join(name).with_added_extension("xml"), input, Form::Xml)
            }
            Output::Path(path) => Destination::file(path, input, Form::Xml),
        }
    }

    fn file(path: PathBuf, input: &mut Input, form: Form) -> Result<Self, Error> {
        input.exclude(&path)?;
        if form == Form::Xml && Form::Modelica.is_source(&path) {
            return Err(Error::new(format!(
                "`{}` is the name of a Modelica file, so it cannot take XML",
                path.display()
            )));
        }
        Ok(Destination::Single(Single::File(path, None)))
    }
}

impl Single<'_> {
    pub fn write(
        &mut self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        match self {
            Single::File(_, Some(file)) => file.write(|out| contents(out)),
            Single::File(path, file) => file.insert(NewFile::at(path)?).write(|out| contents(out)),
            Single::Stream(stream) => contents(stream).map_err(Error::of_output),
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        match self {
            Single::File(_, file) => file.map_or(Ok(()), NewFile::commit),
            Single::Stream(stream) => stream.flush().map_err(Error::of_output),
        }
    }
}
