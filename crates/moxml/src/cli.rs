//! The command line, as a function that any program can call.

mod analyze;
mod arguments;
mod compose;
mod diff;
mod flatten;
mod graph;
mod json;
mod merge;
mod progress;
mod refactor;
mod render;
mod verify;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};
use moxml_library::NewFile;

use self::arguments::{Arguments, CheckFormat, Command, Format, GraphSources, Sources};
use self::progress::Bar;
use crate::{CheckOptions, Error, Finding, Input, Output, Report, XmlOptions};

const DONE: u8 = 0;
const INPUT_HAS_ERRORS: u8 = 1;
const COULD_NOT_RUN: u8 = 2;
const NO_ANSWER: u8 = 3;

/// What findings call standard input.
const STANDARD_INPUT: &str = "stdin";

/// Runs `moxml` with these arguments, the first of which is its own name. Returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { COULD_NOT_RUN } else { DONE };
        }
    };
    // A program that is not written in Rust does not flush this when it ends.
    let flushed = |code| unless_closed(io::stdout().flush()).map(|()| code);
    match execute(command).and_then(flushed) {
        Ok(code) => code,
        Err(error) if error.io_kind() == Some(ErrorKind::BrokenPipe) => DONE,
        Err(error) => {
            render::error(&error);
            COULD_NOT_RUN
        }
    }
}

fn execute(command: Command) -> Result<u8, Error> {
    let findings = match command {
        Command::ToXml { path, output, bare, positions, bundle } => {
            let options = XmlOptions { bare, positions, bundle };
            convert(&path, output, |input, output| crate::to_xml(input, output, options))?.findings
        }
        Command::ToMo { path, output } => convert(&path, output, crate::to_modelica)?.findings,
        Command::Transform { path, write, command } => transform(path, write, &command)?.findings,
        Command::Check { sources, strict, ignore, rules, format } => {
            check(sources, CheckOptions { strict, ignore, rules }, format)?
        }
        Command::Usages { sources, name, format } => usages(sources, &name, format)?,
        Command::ToRdf { sources, output, format } => graph::to_rdf(sources, output, format)?,
        Command::Query(arguments) => graph::query(arguments)?,
        Command::Find(arguments) => graph::find(arguments)?,
        Command::Hooks { sources, class, depth, format } => {
            compose::hooks(sources, &class, depth, format)?
        }
        Command::Compose(arguments) => compose::run(arguments)?,
        Command::Rename(arguments) => refactor::rename(arguments)?,
        Command::AddComponent(arguments) => refactor::add(arguments, crate::add_component)?,
        Command::AddInput(arguments) => refactor::add(arguments, crate::add_input)?,
        Command::Upgrade(arguments) => refactor::upgrade(arguments)?,
        Command::Fmt(arguments) => return refactor::format(arguments),
        Command::Diff(arguments) => return diff::diff(arguments),
        Command::GitDiff(arguments) => return diff::driver(arguments),
        Command::Merge(arguments) => merge::run(arguments)?,
        Command::Flatten(arguments) => flatten::run(arguments)?,
        Command::Analyze(arguments) => return analyze::run(arguments),
        Command::ToHytech(arguments) => return verify::to_hytech(arguments),
        Command::Verify(arguments) => return verify::run(arguments),
        Command::Serve(arguments) => graph::serve(arguments)?,
        Command::Completions { shell } => completions(shell).map(|()| Vec::new())?,
    };
    Ok(exit_code(&findings))
}

fn completions(shell: clap_complete::Shell) -> Result<(), Error> {
    // The generator would panic at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "moxml", &mut script);
    io::stdout().write_all(&script).map_err(Error::of_output)
}

fn exit_code(findings: &[Finding]) -> u8 {
    let code_of =
        |finding: &Finding| if finding.rule == "io" { COULD_NOT_RUN } else { INPUT_HAS_ERRORS };
    findings.iter().filter(|finding| finding.is_error()).map(code_of).max().unwrap_or(DONE)
}

fn check(
    sources: GraphSources,
    options: CheckOptions,
    format: CheckFormat,
) -> Result<Vec<Finding>, Error> {
    let checked = crate::check(sources.into(), &options)?;
    let written = match format {
        CheckFormat::Text => render::findings(&checked.findings),
        CheckFormat::Json => json::print(&json::checked(&checked)),
        CheckFormat::Sarif => json::print(&json::sarif(&checked)),
    };
    // The verdict stands, even if no one reads on.
    if !written.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        written.map_err(Error::of_output)?;
        let errors = checked.findings.iter().filter(|finding| finding.is_error()).count();
        let (errors, warnings) =
            (counted(errors, "error"), counted(checked.findings.len() - errors, "warning"));
        render::on_terminal(&format!("{errors} and {warnings} in {}", files(checked.files)));
    }
    Ok(checked.findings)
}

fn usages(sources: Sources, name: &str, format: Format) -> Result<Vec<Finding>, Error> {
    let usages = crate::usages(sources.into(), name)?;
    render::report(&Report { findings: usages.findings.clone(), ..Report::default() });
    let written = match format {
        Format::Text => render::usages(&usages.usages),
        Format::Json => json::print(&json::usages(&usages)),
    };
    written.map_err(Error::of_output)?;
    render::on_terminal(&format!("{} of `{}`", counted(usages.usages.len(), "usage"), usages.name));
    Ok(usages.findings)
}

impl From<Sources> for Input<'_> {
    fn from(Sources { path, libraries }: Sources) -> Self {
        Bar::follow(input(&path).libraries(libraries.places))
    }
}

impl From<GraphSources> for Input<'_> {
    fn from(GraphSources { sources, data }: GraphSources) -> Self {
        Input::from(sources).data(data.files)
    }
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn input(path: &Path) -> Input<'static> {
    let input = if is_standard(path) {
        Input::stream(STANDARD_INPUT, io::stdin())
    } else {
        Input::path(path)
    };
    input.on_recovery(|recovery| render::note(&recovery.to_string()))
}

fn convert(
    path: &Path,
    output: Option<PathBuf>,
    conversion: impl FnOnce(Input, Output) -> Result<Report, Error>,
) -> Result<Report, Error> {
    let report = match output.filter(|output| !is_standard(output)) {
        Some(output) => conversion(Bar::follow(input(path)), Output::Path(output))?,
        None => conversion(input(path), Output::Stream(&mut io::stdout()))?,
    };
    render::report(&report);
    match (report.succeeded, report.failed) {
        (0 | 1, 0) | (0, 1) => {}
        (converted, 0) => render::on_terminal(&format!("converted {}", files(converted))),
        (converted, failed) => {
            render::summary(&format!(
                "converted {}, and left out {} with errors",
                files(converted),
                files(failed)
            ));
        }
    }
    Ok(report)
}

fn transform(path: PathBuf, write: bool, command: &[OsString]) -> Result<Report, Error> {
    let mut source = refactor::Source::new(path);
    let crate::Transformed { changes, report } = crate::transform(source.input(), command)?;
    render::report(&report);
    match report.has_errors() {
        true => render::summary(&format!("{} failed, so nothing is changed", files(report.failed))),
        false => source.deliver(&changes, write)?,
    }
    Ok(report)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn files(count: usize) -> String {
    counted(count, "file")
}

/// Leaves the old file as it was if this fails.
fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut file = NewFile::at(path)?;
    file.write(|out| out.write_all(bytes))?;
    file.commit()
}

/// The verdict stands, even if no one reads on.
fn unless_closed(written: io::Result<()>) -> Result<(), Error> {
    written.or_else(|error| {
        if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(Error::of_output(error)) }
    })
}
