//! The command line, as a function that any program can call.

mod arguments;
mod progress;
mod render;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::progress::Bar;
use crate::{Error, Input, Output, Report, XmlOptions};

const DONE: u8 = 0;
const INPUT_HAS_ERRORS: u8 = 1;
const COULD_NOT_RUN: u8 = 2;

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
    match execute(command) {
        Ok(report) if report.findings.iter().any(|finding| finding.rule == "io") => COULD_NOT_RUN,
        Ok(report) if report.has_errors() => INPUT_HAS_ERRORS,
        Ok(_) => DONE,
        Err(error) if error.io_kind() == Some(ErrorKind::BrokenPipe) => DONE,
        Err(error) => {
            render::error(&error);
            COULD_NOT_RUN
        }
    }
}

fn execute(command: Command) -> Result<Report, Error> {
    match command {
        Command::ToXml { path, output, bare, positions, bundle } => {
            let options = XmlOptions { bare, positions, bundle };
            convert(&path, output, |input, output| crate::to_xml(input, output, options))
        }
        Command::ToMo { path, output } => convert(&path, output, crate::to_modelica),
        Command::Transform { path, write, command } => transform(&path, write, &command),
    }
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn input(path: &Path) -> Input<'static> {
    if is_standard(path) { Input::stream(STANDARD_INPUT, io::stdin()) } else { Input::path(path) }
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

fn transform(path: &Path, write: bool, command: &[OsString]) -> Result<Report, Error> {
    let mut original = Vec::new();
    let input = match is_standard(path) {
        true => Input::stream(STANDARD_INPUT, Recorder { copy: &mut original }),
        false => Bar::follow(input(path)),
    };
    let crate::Transformed { changes, report } = crate::transform(input, command)?;
    render::report(&report);
    let changed = files(changes.changes().len());
    if report.has_errors() {
        render::summary(&format!("{} failed, so nothing is changed", files(report.failed)));
    } else if !write {
        render::diff(&changes).map_err(Error::of_output)?;
        render::on_terminal(&format!("{changed} would change with `--write`"));
    } else if is_standard(path) {
        let result =
            changes.changes().first().and_then(|change| change.after()).unwrap_or(&original);
        let mut out = io::stdout();
        out.write_all(result).and_then(|()| out.flush()).map_err(Error::of_output)?;
    } else {
        changes.write()?;
        render::on_terminal(&format!("changed {changed}"));
    }
    Ok(report)
}

/// Standard input, of which a copy is kept.
struct Recorder<'a> {
    copy: &'a mut Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer).inspect(|&length| self.copy.extend(&buffer[..length]))
    }
}

fn files(count: usize) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}
