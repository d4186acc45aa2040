//! A gap as `layout` writes it: line ends as LF, and indentation relative to a margin.

use std::fmt::Write;

use moxml_syntax::{LineEnd, lexer};

/// Follows the LF that only ends a comment in a file without a final line end.
const NO_LINE_END: &str = "eof";

fn is_indent(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn indent_length(text: &str) -> usize {
    text.bytes().take_while(|&byte| is_indent(byte)).count()
}

/// The indentation of what follows `text`, if that starts a line.
#[inline]
pub(crate) fn indent_before(text: &str) -> Option<&str> {
    let length = text.bytes().rev().take_while(|&byte| is_indent(byte)).count();
    let (before, indent) = text.split_at(text.len() - length);
    matches!(before.as_bytes(), [] | [.., b'\n' | b'\r']).then_some(indent)
}

/// Writes `indent` as so many characters less than `margin`, and then what it adds.
pub(crate) fn encode_indent(out: &mut String, indent: &str, margin: &str) {
    let common = indent.bytes().zip(margin.bytes()).take_while(|(a, b)| a == b).count();
    if common < margin.len() {
        let _ = write!(out, "-{}", margin.len() - common);
    }
    out.push_str(&indent[common..]);
}

/// The indentation that [`encode_indent`] wrote.
pub(crate) fn apply_indent(encoded: &str, margin: &str) -> String {
    let (outdent, added) = split_outdent(encoded);
    [&margin[..margin.len().saturating_sub(outdent)], &added[..indent_length(added)]].concat()
}

fn split_outdent(text: &str) -> (usize, &str) {
    let parse = |rest: &str| {
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        Some((rest[..digits].parse().ok()?, &text[1 + digits..]))
    };
    text.strip_prefix('-').and_then(parse).unwrap_or((0, text))
}

/// Writes the source text of a gap. `is_rest_of_line` says that a line end is sure to follow.
pub(crate) fn encode(
    out: &mut String,
    mut raw: &str,
    margin: &str,
    usual: LineEnd,
    is_rest_of_line: bool,
) {
    while !raw.is_empty() {
        if let Some(line_end) = LineEnd::starting(raw.as_bytes()) {
            out.push('\n');
            if line_end != usual {
                out.push_str(line_end.name());
            }
            let line = &raw[line_end.text().len()..];
            let (indent, rest) = line.split_at(indent_length(line));
            match LineEnd::starting(rest.as_bytes()) {
                Some(_) => out.push_str(indent),
                None => encode_indent(out, indent, margin),
            }
            raw = rest;
            continue;
        }
        let (piece, rest) = raw.split_at(lexer::comment_length(raw.as_bytes()).unwrap_or(1));
        out.push_str(piece);
        if rest.is_empty() && piece.starts_with("//") {
            out.push('\n');
            out.push_str(if is_rest_of_line { "" } else { NO_LINE_END });
        }
        raw = rest;
    }
}

pub(crate) enum Piece<'d> {
    Blanks(&'d str),
    Comment(&'d str),
    Break {
        /// `None` stands for the usual one.
        line_end: Option<LineEnd>,
        /// How much of the margin the next line lacks. An empty line gets none of it.
        outdent: usize,
    },
}

/// Reads an encoded gap, up to the first thing that cannot be part of one.
pub(crate) struct Pieces<'d>(&'d str);

impl<'d> Pieces<'d> {
    pub fn new(encoded: &'d str) -> Pieces<'d> {
        Pieces(encoded)
    }

    pub fn of_indent(encoded: &'d str) -> Pieces<'d> {
        Pieces(split_outdent(encoded).1)
    }

    pub fn rest(&self) -> &'d str {
        self.0
    }

    fn take(&mut self, length: usize) -> &'d str {
        let piece;
        (piece, self.0) = self.0.split_at(length);
        piece
    }

    fn eat(&mut self, word: &str) -> bool {
        self.0.strip_prefix(word).map(|rest| self.0 = rest).is_some()
    }
}

impl<'d> Iterator for Pieces<'d> {
    type Item = Piece<'d>;

    fn next(&mut self) -> Option<Piece<'d>> {
        while self.eat("\n") {
            if self.eat(NO_LINE_END) {
                continue;
            }
            // `crlf` is tried before `cr`.
            let line_end = LineEnd::ALL.into_iter().find(|line_end| self.eat(line_end.name()));
            let mut outdent;
            (outdent, self.0) = split_outdent(self.0);
            if self.0[indent_length(self.0)..].starts_with('\n') {
                outdent = usize::MAX;
            }
            return Some(Piece::Break { line_end, outdent });
        }
        if let Some(length) = lexer::comment_length(self.0.as_bytes()) {
            return Some(Piece::Comment(self.take(length)));
        }
        let is_blank = |&byte: &u8| lexer::is_white_space(byte) && !matches!(byte, b'\n' | b'\r');
        let length = self.0.bytes().take_while(is_blank).count();
        (length > 0).then(|| Piece::Blanks(self.take(length)))
    }
}
