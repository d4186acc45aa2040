//! Sources through the user's XML tool, and back as changes.

mod program;

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use moxml_library::{self as library, ChangeSet, Contents, Error, Finding, Form, Loaded, Pending};
use moxml_syntax::{Diagnostic, Span};

use self::program::Program;
use crate::convert::Converted;
use crate::{Input, Progress, Report, XmlOptions, workers};

/// The result of [`transform`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Transformed {
    /// Empty if the report has errors.
    pub changes: ChangeSet,
    /// The findings about the sources, and about what the program made of them.
    pub report: Report,
}

/// Runs `command`, a program and its arguments, once for each file, and touches no source.
///
/// The program gets ModelicaXML on standard input, or in the file that an argument `{}` then
/// names, and prints ModelicaXML. The variable `MOXML_FILE` holds the path of the source.
pub fn transform(input: Input, command: &[OsString]) -> Result<Transformed, Error> {
    let program = Program::new(command)?;
    let (input, mut listener) = input.open(Form::Modelica)?;
    let files = input.stored_files();
    let mut progress = Progress { done: 0, total: Some(files.len()) };
    let mut result = Transformed::default();
    let work = |file: Pending| {
        let mut run = Run::default();
        match file.read() {
            Ok(file) => run.transform(&file, &program)?,
            Err(finding) => run.findings.push(finding),
        }
        Ok(run)
    };
    workers::in_order(files.into_iter(), work, |Run { findings, change }| {
        result.report.add(findings);
        if let Some((path, before, after)) = change {
            result.report.succeeded += 1;
            result.changes.replace(path, before, after);
        }
        progress.done += 1;
        listener(progress);
        Ok(())
    })?;
    if result.report.has_errors() {
        result.changes = ChangeSet::default();
    }
    Ok(result)
}

/// What became of one file.
#[derive(Default)]
struct Run {
    findings: Vec<Finding>,
    /// The path, and the bytes before and after.
    change: Option<(PathBuf, Vec<u8>, Vec<u8>)>,
}

impl Run {
    fn transform(&mut self, file: &library::Input, program: &Program) -> Result<(), Error> {
        let (Some(old), Some(before)) = (self.load(file), file.bytes()) else { return Ok(()) };
        let is_modelica = file.form() == Some(Form::Modelica);
        let xml = match &old[..] {
            [Loaded { contents: Contents::Modelica(source), .. }] if is_modelica => {
                let xml = Converted::xml(source, None, XmlOptions::default(), &mut self.findings);
                xml.map(|xml| xml.to_vec()).transpose()?.map(Cow::Owned)
            }
            _ => Some(before.clone()),
        };
        let Some(xml) = xml else { return Ok(()) };
        let Some(printed) = program.run(&xml, file.path(), &mut self.findings)? else {
            return Ok(());
        };
        let result =
            library::Input::read(&result_name(file.path()), &printed[..], Some(Form::Xml))?;
        let Some(new) = self.load(&result) else { return Ok(()) };
        let after = match &new[..] {
            [Loaded { contents: Contents::Modelica(source), .. }] if is_modelica => {
                source.bytes().into_owned()
            }
            _ if is_modelica => {
                let error =
                    Diagnostic::error("invalid-xml", Span::default(), "expected one `program`");
                self.findings.push(Finding::about(result.path(), error));
                return Ok(());
            }
            // A tool writes XML in its own way, which is no reason to change a file.
            _ if meaning(file, &old).eq(meaning(&result, &new)) => before.to_vec(),
            _ => printed,
        };
        self.change = Some((file.path().into(), before.into_owned(), after));
        Ok(())
    }

    /// Every file of `input`, unless one has an error.
    fn load(&mut self, input: &library::Input) -> Option<Vec<Loaded>> {
        let files: Vec<_> = input.files().map(|it| it.load(false, &mut self.findings)).collect();
        files.into_iter().collect()
    }
}

/// What findings call the program's output for a file.
fn result_name(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(" (transformed)");
    name.into()
}

/// The names and bytes that a document stands for.
fn meaning<'a>(
    document: &library::Input,
    files: &'a [Loaded],
) -> impl Iterator<Item = impl PartialEq + use<'a>> + use<'a> {
    let has_names = document.is_bundle();
    files.iter().map(move |file| {
        let bytes = match &file.contents {
            Contents::Modelica(source) => Some(source.bytes()),
            Contents::Bytes(bytes) => Some(bytes.into()),
            Contents::Unread(_) | Contents::Folder => None,
        };
        (has_names.then_some((&file.name, file.is_executable)), bytes)
    })
}
