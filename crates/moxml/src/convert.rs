//! Conversion between Modelica and ModelicaXML.

mod converted;
mod destination;

use moxml_library::{
    self as library, Contents, Error, Finding, Form, Loaded, OutputFolder, Pending,
};
use moxml_xml::{BUNDLE_END, BUNDLE_START};

pub(crate) use self::converted::Converted;
pub use self::destination::Output;
use self::destination::{Destination, Single};
use crate::input::Listener;
use crate::{Input, Progress, Report, workers};

const CLASSIC_NOTE: &str =
    "the classic converter dropped comments, `initial` before sections and more without a trace";

/// How ModelicaXML is written.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct XmlOptions {
    /// Leave out `layout`, which holds white space and comments.
    pub bare: bool,
    /// Add `sline`, `scolumn`, `eline` and `ecolumn` to every element.
    pub positions: bool,
    /// Write one document for the whole input.
    pub bundle: bool,
}

impl XmlOptions {
    fn of_file(self) -> moxml_xml::Options {
        moxml_xml::Options { bare: self.bare, positions: self.positions }
    }
}

/// Converts to ModelicaXML. A folder is mirrored: `A/B.mo` becomes `A/B.mo.xml`, and other files
/// are copied. A file with errors is reported and left out.
pub fn to_xml(input: Input, output: Output, options: XmlOptions) -> Result<Report, Error> {
    let (mut input, listener) = input.open(Form::Modelica)?;
    let destination = match options.bundle {
        true => Destination::for_bundle(output, &mut input)?,
        false => Destination::for_files(output, &mut input, Form::Xml)?,
    };
    Conversion { input, form: Form::Xml, options }.run(destination, listener)
}

/// Converts ModelicaXML to Modelica, and so undoes [`to_xml`].
pub fn to_modelica(input: Input, output: Output) -> Result<Report, Error> {
    let (mut input, listener) = input.open(Form::Xml)?;
    if input.form() == Some(Form::Modelica) {
        let path = input.path().display();
        return Err(Error::new(format!("`{path}` is not ModelicaXML; `to-xml` converts Modelica")));
    }
    let destination = Destination::for_files(output, &mut input, Form::Modelica)?;
    Conversion { input, form: Form::Modelica, options: XmlOptions::default() }
        .run(destination, listener)
}

struct Conversion {
    input: library::Input,
    /// What it converts to.
    form: Form,
    options: XmlOptions,
}

impl Conversion {
    fn run(&self, destination: Destination, listener: Listener) -> Result<Report, Error> {
        let mut report = match destination {
            Destination::Folder(folder) => self.mirror(&folder, listener)?,
            Destination::Single(single) if self.options.bundle => self.bundle(single, listener)?,
            Destination::Single(single) => self.one_file(single, listener)?,
        };
        report.notes.extend(self.input.is_classic().then(|| CLASSIC_NOTE.into()));
        Ok(report)
    }

    fn mirror(&self, folder: &OutputFolder, listener: Listener) -> Result<Report, Error> {
        let write = |file: Loaded, findings: &mut _| {
            let name = match file.contents {
                Contents::Folder => return folder.folder(&file.name).map(Some),
                Contents::Modelica(_) => self.form.stored_name(&file.name, true),
                _ => self.form.stored_name(&file.name, false),
            };
            let Some(converted) = self.convert(file.contents, findings) else { return Ok(None) };
            let mut new = folder.file(&name, file.is_executable)?;
            new.write(|out| converted.write(out))?;
            new.commit().map(Some)
        };
        self.each_file(true, write, Ok, listener)
    }

    fn one_file(&self, mut single: Single, listener: Listener) -> Result<Report, Error> {
        let convert = |file: Loaded, findings: &mut _| Ok(self.convert(file.contents, findings));
        let write = |converted: Converted| single.write(|mut out| converted.write(&mut out));
        let report = self.each_file(false, convert, write, listener)?;
        single.finish().map(|()| report)
    }

    fn bundle(&self, mut single: Single, listener: Listener) -> Result<Report, Error> {
        let convert = |file, findings: &mut _| {
            let entry = Converted::entry(file, self.input.path(), self.options, findings);
            entry.map(|entry| entry.to_vec()).transpose()
        };
        let mut size = 0;
        let mut append = |bytes: &[u8]| {
            size += bytes.len() as u64;
            if size > moxml_xml::DOCUMENT_BYTES {
                return Err(Error::new(moxml_xml::document_too_large().message));
            }
            single.write(|out| out.write_all(bytes))
        };
        append(BUNDLE_START.as_bytes())?;
        let report = self.each_file(true, convert, |bytes| append(&bytes), listener)?;
        append(BUNDLE_END.as_bytes())?;
        // A bundle of nothing is no reason to replace what is there.
        if report.succeeded > 0 || !report.has_errors() {
            single.finish()?;
        }
        Ok(report)
    }

    fn convert(&self, contents: Contents, findings: &mut Vec<Finding>) -> Option<Converted> {
        match contents {
            Contents::Modelica(source) if self.form == Form::Xml => {
                Converted::xml(&source, None, self.options, findings)
            }
            other => Some(Converted::AsLoaded(other)),
        }
    }

    /// Runs `convert` on all cores, and `finish` on its results in the order of the files.
    fn each_file<T: Send>(
        &self,
        needs_names: bool,
        convert: impl Fn(Loaded, &mut Vec<Finding>) -> Result<Option<T>, Error> + Sync,
        mut finish: impl FnMut(T) -> Result<(), Error> + Send,
        mut listener: Listener,
    ) -> Result<Report, Error> {
        let work = |pending: Pending| {
            let mut findings = Vec::new();
            let file = pending.load(needs_names, &mut findings);
            let is_source = matches!(file, Some(Loaded { contents: Contents::Modelica(_), .. }));
            let result = file.map_or(Ok(None), |file| convert(file, &mut findings))?;
            Ok((findings, is_source, result))
        };
        let mut report = Report::default();
        let mut progress = Progress { done: 0, total: self.input.count() };
        let consume = |(findings, is_source, result): (_, bool, Option<T>)| {
            report.succeeded += (is_source && result.is_some()) as usize;
            report.add(findings);
            progress.done += 1;
            listener(progress);
            result.map_or(Ok(()), &mut finish)
        };
        workers::in_order(self.input.files(), work, consume)?;
        Ok(report)
    }
}

/// The text of a Modelica file in any of the encodings that are read, without its byte-order mark.
///
/// ```
/// assert_eq!(moxml::decode(b"// 20 \xB0C".to_vec())?, "// 20 °C");
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn decode(source: Vec<u8>) -> Result<String, Error> {
    let decoded = moxml_syntax::Encoding::decode(source);
    decoded.map(|it| it.text).map_err(|it| Error::new(it.error.message))
}
