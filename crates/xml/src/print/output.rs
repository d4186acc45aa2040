//! Text under construction, in which whatever is added keeps its meaning: tokens do not run
//! together, strings do not end early, and no code lands behind a `//`.

use moxml_syntax::{LineEnd, lexer, limits};

use crate::layout::{Piece, Pieces};

pub(super) struct Output {
    text: String,
    line_end: LineEnd,
    /// The length of the token that the text ends with, or 0.
    last_token: usize,
    in_line_comment: bool,
    /// The first gap of a file starts with a line end that is not printed.
    at_start: bool,
}

impl Output {
    pub fn new(line_end: LineEnd, capacity: usize) -> Output {
        let text = String::with_capacity(capacity);
        Output { text, line_end, last_token: 0, in_line_comment: false, at_start: true }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn is_in_line_comment(&self) -> bool {
        self.in_line_comment
    }

    /// A small document can ask for wide margins and many parentheses. The text is refused later.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.text.len() > limits::SOURCE_BYTES
    }

    #[inline]
    pub fn token(&mut self, token: &str) {
        self.append(token);
        self.last_token = token.len();
    }

    /// Escapes each quote or backslash of `value` that would move the end of the string.
    pub fn string(&mut self, mut value: &str) {
        self.append("\"");
        while let Some(special) = memchr::memchr2(b'"', b'\\', value.as_bytes()) {
            let (plain, rest) = value.split_at(special);
            let (escape, length) = match rest.as_bytes() {
                [b'"', ..] => ("\\\"", 1),
                [b'\\'] => ("\\\\", 1),
                [b'\\', b'"' | b'\\', ..] => (&rest[..2], 2),
                _ => ("\\", 1),
            };
            self.text.extend([plain, escape]);
            value = &rest[length..];
        }
        self.text.extend([value, "\""]);
    }

    /// A gap as `layout` writes it.
    pub fn gap(&mut self, gap: &str, margin: &str) {
        for piece in Pieces::new(gap) {
            match piece {
                _ if self.is_full() => return,
                Piece::Blanks(blanks) => self.white_space(blanks),
                Piece::Comment(comment) => self.comment(comment),
                Piece::Break { line_end, outdent } => {
                    if !std::mem::take(&mut self.at_start) {
                        self.white_space(line_end.unwrap_or(self.line_end).text());
                    }
                    self.white_space(&margin[..margin.len().saturating_sub(outdent)]);
                }
            }
        }
        self.at_start = false;
    }

    /// What [`Output::gap`] would add.
    pub fn decoded(&self, gap: &str, margin: &str) -> String {
        let mut scratch = Output { at_start: false, ..Output::new(self.line_end, 0) };
        scratch.gap(gap, margin);
        scratch.text
    }

    #[inline]
    pub fn white_space(&mut self, text: &str) {
        // Blanks would become part of a `//` comment.
        if text.is_empty()
            || self.in_line_comment && !text.starts_with(['\n', '\r'])
            || self.is_full()
        {
            return;
        }
        self.text.push_str(text);
        (self.last_token, self.in_line_comment) = (0, false);
    }

    fn comment(&mut self, comment: &str) {
        self.append(comment);
        self.in_line_comment = comment.starts_with("//");
    }

    /// A comment that has no gap of its own, set off by spaces.
    pub fn stray_comment(&mut self, comment: &str, is_before_token: bool) {
        if self.text.as_bytes().last().is_some_and(|&byte| !lexer::is_white_space(byte)) {
            self.white_space(" ");
        }
        self.comment(comment);
        if is_before_token {
            self.white_space(" ");
        }
    }

    /// Adds a token, the start of one, or a comment.
    #[inline]
    fn append(&mut self, text: &str) {
        if self.in_line_comment {
            self.continue_on_next_line();
        }
        let seam = self.text.len();
        self.text.push_str(text);
        let previous = std::mem::take(&mut self.last_token);
        if previous > 0 && runs_together(&self.text[seam - previous..], previous) {
            self.text.insert(seam, ' ');
        }
    }

    #[cold]
    fn continue_on_next_line(&mut self) {
        let line = self.text.rsplit(['\n', '\r']).next().unwrap_or_default();
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        self.white_space(&[self.line_end.text(), indent].concat());
    }
}

/// Whether `text` no longer starts with a token of this length.
#[inline]
fn runs_together(text: &str, length: usize) -> bool {
    let may_join =
        |byte| lexer::is_word_byte(byte) || matches!(byte, b'.' | b'/' | b'=' | b'<' | b'>' | b':');
    let bytes = text.as_bytes();
    // An import is spelt with `.` and `*`, which it allows as one token as well.
    may_join(bytes[length - 1])
        && bytes.get(length).is_some_and(|&byte| may_join(byte))
        && (lexer::first_token(text).1 != length || lexer::comment_length(bytes).is_some())
}
