//! The one type for everything that moxml has to say about its input.

use crate::Span;

/// How grave a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The input was understood, but is illegal or doubtful.
    Warning,
    /// The input cannot be used.
    Error,
}

impl Severity {
    /// `"warning"` or `"error"`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// A message about a span of some text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for this kind of message, such as `syntax`.
    pub rule: &'static str,
    pub span: Span,
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(rule: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, rule, span, message: message.into(), help: None }
    }

    pub fn warning(rule: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(rule, span, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// `text` in backticks, cut to one short line, for use in a message.
    pub fn quote(text: &str) -> String {
        const LONGEST: usize = 60;
        let shown: String = text.chars().take(LONGEST).take_while(|c| !c.is_control()).collect();
        let ellipsis = if shown.len() < text.len() { "…" } else { "" };
        format!("`{shown}{ellipsis}`")
    }
}
