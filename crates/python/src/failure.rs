//! Why a call fails, and the exception for that.

use moxml::compose::Refusal;
use moxml::{Error, Finding};
use pyo3::prelude::*;

use crate::records::{self, record};

pub enum Failure {
    /// The work could not be done.
    Error(Error),
    /// There is at least one.
    Refused(Vec<Refusal>),
    /// An argument that only the bindings can judge.
    Argument(String),
    Panicked,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure::Refused(vec![refusal])
    }
}

impl From<Vec<Refusal>> for Failure {
    fn from(refusals: Vec<Refusal>) -> Failure {
        Failure::Refused(refusals)
    }
}

impl Failure {
    pub fn raise(self, py: Python) -> PyErr {
        let exception = match self {
            Failure::Error(error) => of_error(py, &error),
            Failure::Refused(refusals) => match refusals.iter().find_map(Refusal::failure) {
                Some(error) => of_error(py, error),
                None => of_refusals(py, &refusals),
            },
            Failure::Argument(message) => record!(py, "Error" { message: message }),
            Failure::Panicked => {
                record!(py, "Error" { message: "moxml has a bug: see the message on standard error" })
            }
        };
        exception.map_or_else(|error| error, PyErr::from_value)
    }
}

fn of_error<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    match (error.finding(), error.io_kind()) {
        (Some(finding), _) => of_finding(py, "SourceError", finding, &finding.message, [finding]),
        (_, Some(std::io::ErrorKind::NotFound)) => {
            record!(py, "MissingFileError" { message: error.to_string() })
        }
        (_, Some(_)) => record!(py, "FileError" { message: error.to_string() }),
        _ if error.is_unknown_name() => {
            record!(py, "UnknownNameError" { message: error.to_string() })
        }
        _ => record!(py, "Error" { message: error.to_string() }),
    }
}

fn of_refusals<'py>(py: Python<'py>, refusals: &[Refusal]) -> PyResult<Bound<'py, PyAny>> {
    let Refusal { rule, message, help, class, finding, .. } = &refusals[0];
    let is_unknown = refusals.len() == 1
        && matches!(rule.as_str(), "unknown-class" | "unknown-member" | "unknown-hook");
    let kind = if is_unknown { "UnknownNameError" } else { "RefusedError" };
    let message =
        class.as_ref().map_or(message.clone(), |class| format!("in `{class}`: {message}"));
    match finding {
        Some(finding) => {
            // A message may start with its place, which the exception shows anyway.
            let place = format!("{}:{}: ", finding.file.display(), finding.position.line);
            let all = refusals.iter().filter_map(|it| it.finding.as_deref());
            of_finding(py, kind, finding, message.trim_start_matches(&place), all)
        }
        None => record!(py, kind { message: message, rule: rule, help: help.as_deref() }),
    }
}

fn of_finding<'py, 'f>(
    py: Python<'py>,
    kind: &str,
    first: &Finding,
    message: &str,
    all: impl IntoIterator<Item = &'f Finding>,
) -> PyResult<Bound<'py, PyAny>> {
    record!(
        py,
        kind {
            message: message,
            rule: &*first.rule,
            help: &first.help,
            file: &first.file,
            line: first.position.line,
            column: first.position.column,
            findings: records::list(py, all, records::finding)?,
        }
    )
}
