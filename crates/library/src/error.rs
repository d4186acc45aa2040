//! Why a command could not run. Faults of the input are [`Finding`](crate::Finding)s instead.

use std::path::Path;
use std::{fmt, io};

/// A reason why an operation could not be carried out, such as a missing folder or a full disk.
#[derive(Debug)]
pub struct Error {
    message: String,
    cause: Option<io::Error>,
}

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), cause: None }
    }

    #[doc(hidden)]
    pub fn unknown(what: &str, name: &str, nearest: Option<&str>) -> Error {
        let hint = nearest.map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"));
        Error::new(format!("there is no {what} `{name}`{hint}"))
    }

    /// For `map_err`: "cannot `action` `path`", and the cause.
    #[doc(hidden)]
    pub fn cannot<'a>(action: &'a str, path: &'a Path) -> impl FnOnce(io::Error) -> Error + 'a {
        move |cause| Error {
            message: format!("cannot {action} `{}`", path.display()),
            cause: Some(cause),
        }
    }

    /// For `map_err`, when writing to a stream.
    #[doc(hidden)]
    pub fn of_output(cause: io::Error) -> Error {
        Error { message: "cannot write the result".into(), cause: Some(cause) }
    }

    /// What the operating system said, if the error came from there.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.cause.as_ref().map(io::Error::kind)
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
