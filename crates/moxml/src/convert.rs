//! Conversion between Modelica and ModelicaXML.

mod destination;
mod entry;

use std::borrow::Cow;

use moxml_library::{
    self as library, Contents, Error, Finding, Form, Loaded, OutputFolder, Pending, Source,
};
use moxml_xml::{BUNDLE_END, BUNDLE_START, Place, Xml};

pub use self::destination::Output;
use self::destination::{Destination, Single};
use crate::input::Listener;
use crate::{Input, Progress, Report, workers};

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

/// What became of one file.
struct Outcome {
    findings: Vec<Finding>,
    is_source: bool,
    /// What is still to be written, in its turn.
    bytes: Option<Vec<u8>>,
}

impl Conversion {
    fn run(&self, destination: Destination, listener: Listener) -> Result<Report, Error> {
        let mut report = match destination {
            Destination::Folder(folder) => {
                let write = |file, findings: &mut _| {
                    self.write_into(&folder, file, findings).map(|()| None)
                };
                self.each_file(true, write, |_| Ok(()), listener)?
            }
            Destination::Single(single) if self.options.bundle => self.bundle(single, listener)?,
            Destination::Single(single) => self.one_file(single, listener)?,
        };
        if self.input.is_classic() {
            let note = "the classic converter dropped comments, `initial` before sections and more without a trace";
            report.notes.push(note.into());
        }
        Ok(report)
    }

    fn one_file(&self, mut single: Single, listener: Listener) -> Result<Report, Error> {
        let convert = |file: Loaded, findings: &mut _| match file.contents {
            Contents::Modelica(source) => {
                Ok(self.converted(&source, findings).map(Cow::into_owned))
            }
            Contents::Bytes(bytes) => Ok(Some(bytes)),
            Contents::Unread(_) | Contents::Folder => Ok(None),
        };
        let report = self.each_file(false, convert, |bytes| single.write(&bytes), listener)?;
        single.finish().map(|()| report)
    }

    fn bundle(&self, mut single: Single, listener: Listener) -> Result<Report, Error> {
        let convert =
            |file, findings: &mut _| Ok(entry::of(file, self.input.path(), self.options, findings));
        let mut size = 0;
        let mut append = |bytes: &[u8]| {
            size += bytes.len() as u64;
            if size > moxml_xml::DOCUMENT_BYTES {
                return Err(Error::new(moxml_xml::document_too_large().message));
            }
            single.write(bytes)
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

    /// Runs `convert` on all cores, and `append` on its results in the order of the files.
    fn each_file(
        &self,
        needs_names: bool,
        convert: impl Fn(Loaded, &mut Vec<Finding>) -> Result<Option<Vec<u8>>, Error> + Sync,
        mut append: impl FnMut(Vec<u8>) -> Result<(), Error> + Send,
        mut listener: Listener,
    ) -> Result<Report, Error> {
        let work = |pending: Pending| {
            let mut findings = Vec::new();
            let file = pending.load(needs_names, &mut findings);
            let is_source = matches!(file, Some(Loaded { contents: Contents::Modelica(_), .. }));
            let bytes = file.map_or(Ok(None), |file| convert(file, &mut findings))?;
            Ok(Outcome { findings, is_source, bytes })
        };
        let (mut report, mut progress) =
            (Report::default(), Progress { done: 0, total: self.input.count() });
        let consume = |Outcome { findings, is_source, bytes }| {
            report.succeeded += (is_source && !findings.iter().any(Finding::is_error)) as usize;
            report.add(findings);
            progress.done += 1;
            listener(progress);
            bytes.map_or(Ok(()), &mut append)
        };
        self.input.with_files(|files| workers::in_order(files, work, consume))?;
        Ok(report)
    }

    fn write_into(
        &self,
        folder: &OutputFolder,
        file: Loaded,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Error> {
        let name =
            self.form.stored_name(&file.name, matches!(file.contents, Contents::Modelica(_)));
        let bytes = match &file.contents {
            Contents::Folder => return folder.folder(&file.name),
            Contents::Unread(original) => {
                let mut copy = folder.file(&name, file.is_executable)?;
                return copy.copy(original).and_then(|()| copy.commit());
            }
            Contents::Bytes(bytes) => Some(bytes.into()),
            Contents::Modelica(source) => self.converted(source, findings),
        };
        let Some(bytes) = bytes else { return Ok(()) };
        let mut new = folder.file(&name, file.is_executable)?;
        new.write(&bytes).and_then(|()| new.commit())
    }

    fn converted<'s>(
        &self,
        source: &'s Source,
        findings: &mut Vec<Finding>,
    ) -> Option<Cow<'s, [u8]>> {
        match self.form {
            Form::Modelica => Some(source.bytes()),
            Form::Xml => xml_of(source, None, self.options, findings).map(Cow::Owned),
        }
    }
}

/// The document for `source`, or with a `place` its entry in a bundle.
pub(crate) fn xml_of(
    source: &Source,
    place: Option<Place>,
    options: XmlOptions,
    findings: &mut Vec<Finding>,
) -> Option<Vec<u8>> {
    let xml = Xml::program(&source.tree, source.encoding, place, options.of_file());
    let Xml { bytes, warning } = xml.map_err(|error| findings.push(source.locate(error))).ok()?;
    findings.extend(warning.map(|warning| source.locate(warning)));
    Some(bytes)
}
