//! How a refactoring ends.

use moxml_library::{ChangeSet, Error, Finding};
use moxml_semantics::Element;
use moxml_syntax::Diagnostic;

#[derive(Default)]
pub struct Refactored {
    pub changes: ChangeSet,
    pub warnings: Vec<Finding>,
}

pub enum Failure {
    /// The change would break something at this place.
    Refused(Box<Finding>),
    Error(Error),
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl From<Finding> for Failure {
    fn from(finding: Finding) -> Failure {
        Failure::Refused(Box::new(finding))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

/// An error at the declared name of `element`.
pub(crate) fn error_at(element: &Element, rule: &'static str, message: String) -> Finding {
    let diagnostic = Diagnostic::error(rule, element.declaration.ident.span(), message);
    match element.declaration.source() {
        Some(source) => source.locate(diagnostic),
        None => Finding::about(element.name().as_ref(), diagnostic),
    }
}

pub(crate) fn refuse<T>(element: &Element, rule: &'static str, message: String) -> Result<T> {
    Err(error_at(element, rule, message).into())
}
