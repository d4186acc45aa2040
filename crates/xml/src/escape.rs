//! Any text as the value of an XML 1.0 attribute.
//!
//! What XML 1.0 cannot hold is written as U+241B (␛) and four hexadecimal digits, and so is U+241B.

use std::borrow::Cow;
use std::io::Write;

const ESCAPE: char = '\u{241B}';

/// The bytes that may start a character which cannot stand for itself.
const SPECIAL: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0..0x20 | b'<' | b'>' | b'&' | b'"' | 0xE2 | 0xEF);
        byte += 1;
    }
    table
};

#[inline]
pub(crate) fn write_value(out: &mut Vec<u8>, mut value: &str) {
    while let Some(plain) = value.bytes().position(|byte| SPECIAL[byte as usize]) {
        let (before, rest) = value.split_at(plain);
        out.extend_from_slice(before.as_bytes());
        let mut characters = rest.chars();
        match characters.next().unwrap_or_default() {
            '<' => out.extend_from_slice(b"&lt;"),
            '>' => out.extend_from_slice(b"&gt;"),
            '&' => out.extend_from_slice(b"&amp;"),
            '"' => out.extend_from_slice(b"&quot;"),
            // Parsers turn these into spaces when they are written raw.
            '\t' => out.extend_from_slice(b"&#9;"),
            '\n' => out.extend_from_slice(b"&#10;"),
            '\r' => out.extend_from_slice(b"&#13;"),
            other @ ('\0'..' ' | '\u{FFFE}' | '\u{FFFF}' | ESCAPE) => {
                let _ = write!(out, "{ESCAPE}{:04X}", other as u32);
            }
            other => out.extend_from_slice(&rest.as_bytes()[..other.len_utf8()]),
        }
        value = characters.as_str();
    }
    out.extend_from_slice(value.as_bytes());
}

/// Whether a value, as it stands in a document, may differ from the text that it means.
#[inline]
pub(crate) fn may_be_escaped(raw: &str) -> bool {
    raw.bytes().any(|byte| SPECIAL[byte as usize])
}

/// Undoes the escapes that are ours. Those of XML are undone already.
pub(crate) fn read_value(value: &str) -> Cow<'_, str> {
    if !value.contains(ESCAPE) {
        return Cow::Borrowed(value);
    }
    let mut pieces = value.split(ESCAPE);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let digits = piece.get(..4).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()));
        let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let (character, rest) = match code.and_then(char::from_u32) {
            Some(character) => (character, &piece[4..]),
            None => (ESCAPE, piece),
        };
        text.push(character);
        text.push_str(rest);
    }
    Cow::Owned(text)
}
