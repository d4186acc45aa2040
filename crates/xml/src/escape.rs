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

#[inline(always)]
pub(crate) fn write_value(out: &mut Vec<u8>, value: &str) {
    // Most values are so short that a call to `memcpy` would cost more than this loop.
    for (offset, byte) in value.bytes().enumerate() {
        if SPECIAL[byte as usize] {
            return write_escaped(out, value, offset);
        }
        out.push(byte);
    }
}

#[inline(never)]
fn write_escaped(out: &mut Vec<u8>, value: &str, mut offset: usize) {
    while let Some(special) = value[offset..].chars().next() {
        match special {
            '<' => out.extend_from_slice(b"&lt;"),
            '>' => out.extend_from_slice(b"&gt;"),
            '&' => out.extend_from_slice(b"&amp;"),
            '"' => out.extend_from_slice(b"&quot;"),
            // Parsers turn these into spaces when they are written raw.
            '\t' => out.extend_from_slice(b"&#9;"),
            '\n' => out.extend_from_slice(b"&#10;"),
            '\r' => out.extend_from_slice(b"&#13;"),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' | ESCAPE => {
                _ = write!(out, "{ESCAPE}{:04X}", special as u32)
            }
            _ => _ = write!(out, "{special}"),
        }
        let rest = &value.as_bytes()[offset + special.len_utf8()..];
        let plain = rest.iter().position(|&byte| SPECIAL[byte as usize]).unwrap_or(rest.len());
        out.extend_from_slice(&rest[..plain]);
        offset += special.len_utf8() + plain;
    }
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
