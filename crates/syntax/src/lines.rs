//! Line ends, and offsets as lines and columns.

use crate::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl LineEnd {
    pub const ALL: [LineEnd; 3] = [LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr];

    /// The line end that `text` starts with.
    #[inline]
    pub fn starting(text: &[u8]) -> Option<LineEnd> {
        match text {
            [b'\n', ..] => Some(LineEnd::Lf),
            [b'\r', b'\n', ..] => Some(LineEnd::CrLf),
            [b'\r', ..] => Some(LineEnd::Cr),
            _ => None,
        }
    }

    /// The most frequent line end of `text`.
    pub fn usual(text: &str) -> LineEnd {
        let bytes = text.as_bytes();
        let returns = memchr::memchr_iter(b'\r', bytes).count();
        if returns == 0 {
            return LineEnd::Lf;
        }
        let pairs = memchr::memmem::find_iter(bytes, b"\r\n").count();
        let feeds = memchr::memchr_iter(b'\n', bytes).count();
        [(returns - pairs, LineEnd::Cr), (pairs, LineEnd::CrLf), (feeds - pairs, LineEnd::Lf)]
            .into_iter()
            .max_by_key(|&(count, _)| count)
            .map_or(LineEnd::Lf, |(_, line_end)| line_end)
    }

    #[inline]
    pub fn text(self) -> &'static str {
        match self {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            LineEnd::Lf => "lf",
            LineEnd::CrLf => "crlf",
            LineEnd::Cr => "cr",
        }
    }

    pub fn from_name(name: &str) -> Option<LineEnd> {
        LineEnd::ALL.into_iter().find(|line_end| line_end.name() == name)
    }
}

/// A place in a text. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The character in that line.
    pub column: u32,
}

/// Finds positions in logarithmic time, also on very long lines.
pub struct LineIndex {
    line_starts: Vec<u32>,
    /// The offsets of bytes that continue a character.
    continuations: Vec<u32>,
    length: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| LineEnd::starting(&bytes[at..]) != Some(LineEnd::CrLf));
        let line_starts = std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect();
        let continuations = match text.is_ascii() {
            true => Vec::new(),
            false => {
                (0..text.len() as u32).filter(|&at| !text.is_char_boundary(at as usize)).collect()
            }
        };
        LineIndex { line_starts, continuations, length: text.len() as u32 }
    }

    /// The position of the character that holds the byte at `offset`.
    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1];
        let continuations_through = |end: u32| self.continuations.partition_point(|&at| at <= end);
        let continuations = continuations_through(offset) - continuations_through(start);
        Position { line: line as u32, column: offset - start - continuations as u32 + 1 }
    }

    /// The span of a line, with its line end.
    pub fn line(&self, line: u32) -> Span {
        let end = self.line_starts.get(line as usize).copied().unwrap_or(self.length);
        Span { start: self.line_starts[line as usize - 1], end }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters_and_every_kind_of_line_end() {
        let text = "a\r\nb\rc\n°°d";
        let index = LineIndex::new(text);
        let position = |letter| {
            let Position { line, column } = index.position(text.find(letter).unwrap() as u32);
            (line, column)
        };
        assert_eq!(['a', 'b', 'c', 'd'].map(position), [(1, 1), (2, 1), (3, 1), (4, 3)]);
    }

    #[test]
    fn the_usual_line_end_is_the_most_frequent() {
        assert_eq!(LineEnd::usual("a\r\nb\r\nc\n"), LineEnd::CrLf);
        assert_eq!(LineEnd::usual("a\rb\rc\r\n"), LineEnd::Cr);
        assert_eq!(LineEnd::usual("a"), LineEnd::Lf);
    }
}
