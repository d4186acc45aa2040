//! Diagnostics that know their file and line, and no longer need the text.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use moxml_syntax::{Diagnostic, LineIndex, Position, Severity, Span, lexer};

/// An error or warning about a place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Whether the file could still be used.
    pub severity: Severity,
    /// A stable name for this kind of finding, such as `syntax`.
    pub rule: Cow<'static, str>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The file, named as the caller named its folder.
    pub file: PathBuf,
    /// The start of the file if the finding is about all of it.
    pub position: Position,
    /// The line, unless it is empty or could not be read.
    pub excerpt: Option<Box<Excerpt>>,
}

/// The line that a finding points into, cut short if it is long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The text, without its line end.
    pub line: String,
    /// The bytes of `line` that are meant.
    pub marked: Range<usize>,
}

impl Finding {
    /// A finding about a file as a whole.
    #[doc(hidden)]
    pub fn about(file: &Path, diagnostic: Diagnostic) -> Finding {
        let Diagnostic { severity, rule, message, help, .. } = diagnostic;
        let position = Position { line: 1, column: 1 };
        Finding {
            severity,
            rule: rule.into(),
            message,
            help,
            file: file.into(),
            position,
            excerpt: None,
        }
    }

    /// Another finding at the same place.
    #[doc(hidden)]
    pub fn reworded(self, rule: String, severity: Severity, message: String) -> Finding {
        Finding { rule: rule.into(), severity, message, ..self }
    }

    /// Whether this is an error, and no mere warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Finding {
    /// `file:line:column: severity[rule]: message`
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Finding { severity, rule, message, file, position: Position { line, column }, .. } =
            self;
        write!(f, "{}:{line}:{column}: {}[{rule}]: {message}", file.display(), severity.name())
    }
}

/// Turns the diagnostics of one text into findings. The lines are counted once, if at all.
#[derive(Default)]
pub struct Locator(OnceLock<LineIndex>);

impl Locator {
    pub(crate) fn lines(&self, text: &str) -> &LineIndex {
        self.0.get_or_init(|| LineIndex::new(text))
    }

    /// The word that starts at `position`.
    pub(crate) fn word_at(&self, text: &str, Position { line, column }: Position) -> Span {
        let line = &text[self.lines(text).line(line).range()];
        let rest = line.char_indices().nth(column as usize - 1).map_or("", |(at, _)| &line[at..]);
        let length = rest.bytes().take_while(|&byte| lexer::is_word_byte(byte)).count();
        if rest.is_empty() {
            Span::of_part(text, line)
        } else {
            Span::of_part(text, &rest[..length])
        }
    }

    pub fn locate(&self, file: &Path, text: &str, diagnostic: Diagnostic) -> Finding {
        let lines = self.lines(text);
        let start = text.floor_char_boundary(diagnostic.span.start as usize);
        let position = lines.position(start as u32);
        let line = lines.line(position.line).range();
        let marked = start - line.start..(diagnostic.span.end as usize).max(start) - line.start;
        let excerpt = Excerpt::of(text[line].trim_end_matches(['\n', '\r']), marked);
        Finding { position, excerpt: excerpt.map(Box::new), ..Finding::about(file, diagnostic) }
    }
}

impl Excerpt {
    /// How much is shown on either side of the mark's start.
    const CONTEXT: usize = 80;

    fn of(line: &str, marked: Range<usize>) -> Option<Excerpt> {
        let start = marked.start.min(line.len());
        let from = line.floor_char_boundary(start.saturating_sub(Excerpt::CONTEXT));
        let to = line.floor_char_boundary(start + Excerpt::CONTEXT);
        let ellipsis = |is_cut| if is_cut { "…" } else { "" };
        let before = ellipsis(from > 0);
        let shift = |offset: usize| line.floor_char_boundary(offset.min(to)) - from + before.len();
        (!line.is_empty()).then(|| Excerpt {
            line: [before, &line[from..to], ellipsis(to < line.len())].concat(),
            marked: shift(start)..shift(marked.end),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_cut_around_the_mark() {
        let text = format!("first\r\n{0}here{0}\r\n", "°".repeat(500));
        let start = text.find("here").unwrap();
        let error = Diagnostic::error("syntax", Span::new(start, start + 4), "wrong");
        let finding = Locator::default().locate(Path::new("A.mo"), &text, error);
        assert_eq!(finding.to_string(), "A.mo:2:501: error[syntax]: wrong");
        let Excerpt { line, marked } = *finding.excerpt.unwrap();
        assert_eq!(line, format!("…{}here{}…", "°".repeat(40), "°".repeat(38)));
        assert_eq!(&line[marked], "here");
    }
}
