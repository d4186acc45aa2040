//! Why a command could not run. Faults of the input are [`Finding`]s instead.

use std::path::Path;
use std::{fmt, io};

use crate::Finding;

/// A reason why an operation could not be carried out, such as a missing folder or a full disk.
#[derive(Debug)]
pub struct Error {
    message: String,
    cause: Option<io::Error>,
    finding: Option<Box<Finding>>,
    is_unknown_name: bool,
}

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), cause: None, finding: None, is_unknown_name: false }
    }

    #[doc(hidden)]
    pub fn unknown(what: &str, name: &str, nearest: Option<&str>) -> Error {
        let hint = nearest.map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"));
        Error { is_unknown_name: true, ..Error::new(format!("there is no {what} `{name}`{hint}")) }
    }

    /// For `map_err`: "cannot `action` `path`", and the cause.
    #[doc(hidden)]
    pub fn cannot<'a>(action: &'a str, path: &'a Path) -> impl FnOnce(io::Error) -> Error + 'a {
        move |cause| Error {
            cause: Some(cause),
            ..Error::new(format!("cannot {action} `{}`", path.display()))
        }
    }

    /// For `map_err`, when writing to a stream.
    #[doc(hidden)]
    pub fn of_output(cause: io::Error) -> Error {
        Error { cause: Some(cause), ..Error::new("cannot write the result") }
    }

    /// The same cause, as a reason why `path` cannot be written.
    pub(crate) fn in_writing(self, path: &Path) -> Error {
        match self.cause {
            Some(cause) => Error::cannot("write", path)(cause),
            None => self,
        }
    }

    /// What the operating system said, if the error came from there.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.cause.as_ref().map(io::Error::kind)
    }

    #[cfg(windows)]
    pub(crate) fn os_code(&self) -> Option<i32> {
        self.cause.as_ref()?.raw_os_error()
    }

    /// Whether an argument names a class, query or the like that is not there.
    pub fn is_unknown_name(&self) -> bool {
        self.is_unknown_name
    }

    /// The place of the fault, if it lies in a text such as a query.
    pub fn finding(&self) -> Option<&Finding> {
        self.finding.as_deref()
    }
}

impl From<Finding> for Error {
    fn from(finding: Finding) -> Error {
        let plain = Error::new(finding.to_string());
        Error { finding: Some(Box::new(finding)), ..plain }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.cause {
            Some(cause) => write!(f, "{}: {cause}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
