//! Why a composition cannot be made.

use std::fmt;

use moxml_library::{Error, Finding};
use moxml_refactor::Failure;
use moxml_semantics::nearest;

/// The reason why an operator, or a whole composition, is refused.
#[derive(Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// The constraint that is broken, such as `hook-type`, or a rule of `check`.
    pub rule: String,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<Box<str>>,
    /// The full name of the class at fault, if the check of the result found it.
    pub class: Option<Box<str>>,
    /// The finding behind it, if the fault has a place in the sources.
    pub finding: Option<Box<Finding>>,
    /// Present if nothing is wrong with the composition, and the work could not be done.
    pub(crate) failure: Option<Box<Error>>,
}

pub(crate) type Result<T, E = Refusal> = std::result::Result<T, E>;

pub(crate) fn refuse<T>(rule: &str, message: impl Into<String>) -> Result<T> {
    Err(Refusal::new(rule, message))
}

impl Refusal {
    pub(crate) fn new(rule: &str, message: impl Into<String>) -> Refusal {
        Refusal {
            rule: rule.into(),
            message: message.into(),
            help: None,
            class: None,
            finding: None,
            failure: None,
        }
    }

    pub(crate) fn at(self, finding: Finding) -> Refusal {
        Refusal { finding: Some(Box::new(finding)), ..self }
    }

    /// The reason why the work could not be done, if nothing is wrong with the composition.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_deref()
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Refusal {
        Refusal { help: Some(help.into().into()), ..self }
    }

    pub(crate) fn suggesting<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Refusal {
        match nearest(name, candidates.into_iter().collect()) {
            Some(nearest) => self.with_help(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }

    /// Says what the message is about.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Refusal {
        Refusal { message: format!("{subject}: {}", self.message), ..self }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        let refusal = match error.finding() {
            Some(finding) => {
                Refusal::new(&finding.rule, finding.message.clone()).at(finding.clone())
            }
            None => Refusal::new("composition", error.to_string()),
        };
        Refusal { failure: error.io_kind().map(|_| Box::new(error)), ..refusal }
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        match failure {
            Failure::Refused(finding) => {
                let place = format!("{}:{}", finding.file.display(), finding.position.line);
                Refusal::new(&finding.rule, &finding.message).about(place).at(*finding)
            }
            Failure::Error(error) => error.into(),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        let message = refusal.to_string();
        refusal.failure.map_or_else(|| Error::new(message), |failure| *failure)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Refusal {}
