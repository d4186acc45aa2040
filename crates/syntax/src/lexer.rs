//! Text to tokens. White space and comments make no tokens: they are the gaps between them.

use memchr::{memchr2, memmem};

use crate::{Diagnostic, Span, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: TokenKind,
    pub span: Span,
}

/// The tokens of `text`, without the final `Eof`.
pub fn tokens(text: &str) -> impl Iterator<Item = Lexeme> {
    tokens_from(text, 0)
}

/// The tokens after the one that has this `end`.
pub(crate) fn tokens_from(text: &str, mut end: usize) -> impl Iterator<Item = Lexeme> {
    std::iter::from_fn(move || {
        let start = skip_gap(text.as_bytes(), end);
        let (kind, length) = first_token(&text[start..]);
        end = start + length;
        (kind != TokenKind::Eof).then(|| Lexeme { kind, span: Span::new(start, end) })
    })
}

/// Form feeds and the end-of-file mark of DOS occur in old libraries.
#[inline]
pub fn is_white_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1A)
}

/// Whether white space or a comment can start with this byte.
#[inline]
pub fn may_start_gap(byte: u8) -> bool {
    byte <= b' ' || byte == b'/'
}

/// The length of the comment that `text` starts with. That of a `//` leaves out the line end.
#[inline]
pub fn comment_length(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'/', ..] => Some(rest_of_line(text)),
        [b'/', b'*', rest @ ..] => memmem::find(rest, b"*/").map(|length| length + 4),
        _ => None,
    }
}

/// The offset of the first token at or after `offset`.
#[inline]
pub fn skip_gap(text: &[u8], mut offset: usize) -> usize {
    loop {
        match text.get(offset) {
            Some(&byte) if !may_start_gap(byte) => return offset,
            Some(&byte) if is_white_space(byte) => offset += 1,
            Some(b'/') => match comment_length(&text[offset..]) {
                Some(length) => offset += length,
                None => return offset,
            },
            _ => return offset,
        }
    }
}

/// The kind and length of the token that `text` starts with.
#[inline]
pub fn first_token(text: &str) -> (TokenKind, usize) {
    use TokenKind::*;
    let bytes = text.as_bytes();
    match bytes {
        [] => (Eof, 0),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let length = count_while(bytes, is_word_byte);
            (TokenKind::of_word(&text[..length]), length)
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(bytes),
        [b'"', ..] => string(bytes),
        [b'\'', ..] => quoted_ident(bytes),
        [b'(', ..] => (LParen, 1),
        [b')', ..] => (RParen, 1),
        [b'[', ..] => (LBracket, 1),
        [b']', ..] => (RBracket, 1),
        [b'{', ..] => (LBrace, 1),
        [b'}', ..] => (RBrace, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b':', b'=', ..] => (Assign, 2),
        [b':', ..] => (Colon, 1),
        [b'.', b'+', ..] => (DotPlus, 2),
        [b'.', b'-', ..] => (DotMinus, 2),
        [b'.', b'*', ..] => (DotStar, 2),
        [b'.', b'/', ..] => (DotSlash, 2),
        [b'.', b'^', ..] => (DotCaret, 2),
        [b'.', ..] => (Dot, 1),
        [b'+', ..] => (Plus, 1),
        [b'-', ..] => (Minus, 1),
        [b'*', ..] => (Star, 1),
        [b'/', b'*', ..] => (Error, bytes.len()),
        [b'/', ..] => (Slash, 1),
        [b'^', ..] => (Caret, 1),
        [b'<', b'<', ..] | [b'=', b'=', b'=', ..] | [b'>', b'>', ..]
            if is_conflict_marker(text) =>
        {
            (Error, rest_of_line(bytes))
        }
        [b'=', b'=', ..] => (EqEq, 2),
        [b'=', ..] => (Equals, 1),
        [b'<', b'=', ..] => (LessEq, 2),
        [b'<', b'>', ..] => (NotEq, 2),
        [b'<', ..] => (Less, 1),
        [b'>', b'=', ..] => (GreaterEq, 2),
        [b'>', ..] => (Greater, 1),
        _ => (Error, text.chars().next().map_or(1, char::len_utf8)),
    }
}

#[inline]
pub fn is_word_byte(byte: u8) -> bool {
    const WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD[byte as usize]
}

#[inline]
fn count_while(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !test(byte)).unwrap_or(bytes.len())
}

fn rest_of_line(bytes: &[u8]) -> usize {
    memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
}

fn is_conflict_marker(text: &str) -> bool {
    ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|marker| text.starts_with(marker))
}

#[inline]
fn number(bytes: &[u8]) -> (TokenKind, usize) {
    let after_digits = |start| start + count_while(&bytes[start..], |byte| byte.is_ascii_digit());
    let whole = after_digits(0);
    let fraction = if bytes.get(whole) == Some(&b'.') { after_digits(whole + 1) } else { whole };
    let end = match bytes[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => after_digits(fraction + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => after_digits(fraction + 2),
        _ => fraction,
    };
    (if end == whole { TokenKind::Integer } else { TokenKind::Real }, end)
}

fn string(bytes: &[u8]) -> (TokenKind, usize) {
    let mut offset = 1;
    while let Some(found) = bytes.get(offset..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        if bytes[offset + found] == b'"' {
            return (TokenKind::String, offset + found + 1);
        }
        offset += found + 2;
    }
    (TokenKind::Error, bytes.len())
}

fn quoted_ident(bytes: &[u8]) -> (TokenKind, usize) {
    let mut offset = 1;
    loop {
        match bytes[offset..] {
            [b'\'', ..] => return (TokenKind::Ident, offset + 1),
            [] | [b'\n' | b'\r', ..] => return (TokenKind::Error, offset),
            [b'\\', b'\'' | b'\\', ..] => offset += 2,
            _ => offset += 1,
        }
    }
}

/// What is wrong with an `Error` token.
pub(crate) fn explain_error(text: &str, span: Span) -> Diagnostic {
    let token = &text[span.range()];
    let first = token.chars().next().unwrap_or_default();
    let message = match first {
        '"' => "this string is never closed: expected `\"`".to_owned(),
        '\'' => "this quoted name is not closed on its line: expected `'`".to_owned(),
        '/' => "this comment is never closed: expected `*/`".to_owned(),
        '<' | '=' | '>' => "expected Modelica, found the marker of a merge conflict".to_owned(),
        _ if first.is_ascii_graphic() || first.is_alphanumeric() => {
            format!("unexpected character `{first}` outside a string or comment")
        }
        _ => format!("unexpected character U+{:04X} outside a string or comment", first as u32),
    };
    let start = span.start as usize;
    Diagnostic::error("syntax", Span::new(start, start + rest_of_line(token.as_bytes())), message)
}

/// The first escape in a string that the language does not define.
pub(crate) fn unknown_escape(text: &str, span: Span) -> Option<Diagnostic> {
    let string = &text[span.range()];
    let mut offset = 0;
    loop {
        offset += memchr::memchr(b'\\', &string.as_bytes()[offset..])?;
        let escaped = string[offset + 1..].chars().next()?;
        let end = offset + 1 + escaped.len_utf8();
        if !matches!(escaped, '\'' | '"' | '?' | '\\' | 'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v') {
            let message = format!("{} is not an escape", Diagnostic::quote(&string[offset..end]));
            let escape = Span::new(span.start as usize + offset, span.start as usize + end);
            let warning = Diagnostic::warning("unknown-escape", escape, message);
            return Some(warning.with_help("write a backslash as `\\\\`"));
        }
        offset = end;
    }
}
