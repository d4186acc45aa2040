//! Bytes to text and back, exactly.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use crate::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    /// Gives every byte a character of its own, so any other 8-bit text survives as well.
    Windows1252,
}

impl Charset {
    const ALL: [Charset; 4] =
        [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be, Charset::Windows1252];

    pub fn name(self) -> &'static str {
        match self {
            Charset::Utf8 => "utf-8",
            Charset::Utf16Le => "utf-16le",
            Charset::Utf16Be => "utf-16be",
            Charset::Windows1252 => "windows-1252",
        }
    }

    pub fn from_name(name: &str) -> Option<Charset> {
        Charset::ALL.into_iter().find(|charset| charset.name() == name)
    }

    pub fn byte_order_mark(self) -> &'static [u8] {
        match self {
            // Some editors add 8-bit text to a file that starts with the mark of UTF-8.
            Charset::Utf8 | Charset::Windows1252 => b"\xEF\xBB\xBF",
            Charset::Utf16Le => b"\xFF\xFE",
            Charset::Utf16Be => b"\xFE\xFF",
        }
    }
}

/// How a text is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    pub charset: Charset,
    pub bom: bool,
}

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

/// Bytes that are no text: the error, and the text up to it.
#[derive(Debug)]
pub struct Undecodable {
    pub text: String,
    pub error: Diagnostic,
}

impl Encoding {
    /// The Unicode encoding that the first bytes point to.
    pub fn detect(bytes: &[u8]) -> Encoding {
        let (charset, bom) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Charset::Utf8, true),
            [0xFF, 0xFE, ..] => (Charset::Utf16Le, true),
            [0xFE, 0xFF, ..] => (Charset::Utf16Be, true),
            // Modelica and XML both start with an ASCII character.
            [1..=0x7F, 0, ..] => (Charset::Utf16Le, false),
            [0, 1..=0x7F, ..] => (Charset::Utf16Be, false),
            _ => (Charset::Utf8, false),
        };
        Encoding { charset, bom }
    }

    /// Decodes a file. What is neither UTF-16 nor valid UTF-8 is read as Windows-1252.
    pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, Undecodable> {
        let mut encoding = Encoding::detect(&bytes);
        if encoding.bom {
            bytes.drain(..encoding.charset.byte_order_mark().len());
        }
        let text = match encoding.charset {
            Charset::Utf16Le => decode_utf16(&bytes, u16::from_le_bytes)?,
            Charset::Utf16Be => decode_utf16(&bytes, u16::from_be_bytes)?,
            _ => String::from_utf8(bytes).unwrap_or_else(|invalid| {
                encoding.charset = Charset::Windows1252;
                WINDOWS_1252.decode_without_bom_handling(invalid.as_bytes()).0.into_owned()
            }),
        };
        Ok(Decoded { text, encoding })
    }

    /// Encodes `text`, or gives the offset of the first character that the charset lacks.
    pub fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, usize> {
        if self == Encoding::default() {
            return Ok(text.as_bytes().into());
        }
        let mark = if self.bom { self.charset.byte_order_mark() } else { &[] };
        let mut bytes = Vec::with_capacity(mark.len() + text.len());
        bytes.extend(mark);
        match self.charset {
            Charset::Utf8 => bytes.extend(text.as_bytes()),
            Charset::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Charset::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Charset::Windows1252 => {
                let mut encoder = WINDOWS_1252.new_encoder();
                let (result, read) =
                    encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true);
                if let encoding_rs::EncoderResult::Unmappable(character) = result {
                    return Err(read - character.len_utf8());
                }
            }
        }
        Ok(bytes.into())
    }

    /// The specification allows UTF-8 only.
    pub fn warning(self, text: &str) -> Option<Diagnostic> {
        let (offset, read_as) = match self.charset {
            Charset::Utf8 => return None,
            Charset::Utf16Le | Charset::Utf16Be => (0, "UTF-16"),
            Charset::Windows1252 => (text.find(|c: char| !c.is_ascii())?, "Windows-1252"),
        };
        let message =
            format!("this file is not UTF-8; it is read as {read_as} and keeps its bytes");
        Some(Diagnostic::warning("encoding", Span::at(offset), message))
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let mut text = String::with_capacity(pairs.len());
    let is_whole = characters.try_for_each(|next| next.map(|c| text.push(c))).is_ok();
    if is_whole && odd_byte.is_empty() {
        return Ok(text);
    }
    let message = "this file starts as UTF-16, but the bytes here are not UTF-16";
    Err(Undecodable { error: Diagnostic::error("encoding", Span::at(text.len()), message), text })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(bytes: &[u8], charset: Charset, bom: bool) -> String {
        let Decoded { text, encoding } = Encoding::decode(bytes.to_vec()).unwrap();
        assert_eq!(encoding, Encoding { charset, bom });
        assert_eq!(encoding.encode(&text).unwrap(), bytes);
        text
    }

    #[test]
    fn every_encoding_comes_back() {
        assert_eq!(check("a°".as_bytes(), Charset::Utf8, false), "a°");
        assert_eq!(check("\u{FEFF}a°".as_bytes(), Charset::Utf8, true), "a°");
        assert_eq!(check(b"\xFF\xFEa\0\xB0\0", Charset::Utf16Le, true), "a°");
        assert_eq!(check(b"\0a\0\xB0", Charset::Utf16Be, false), "a°");
        assert_eq!(check(b"a\x80", Charset::Windows1252, false), "a€");
        assert_eq!(check(b"\xEF\xBB\xBFa\xB0", Charset::Windows1252, true), "a°");
        check(&(1..=255).collect::<Vec<u8>>(), Charset::Windows1252, false);
    }

    #[test]
    fn a_character_that_the_charset_lacks_is_found() {
        let encoding = Encoding { charset: Charset::Windows1252, bom: false };
        assert_eq!(encoding.encode("°Ω"), Err(2));
    }

    #[test]
    fn broken_utf16_is_an_error() {
        assert_eq!(Encoding::decode(b"\xFF\xFEa\0\0\xD8".to_vec()).unwrap_err().text, "a");
        assert!(Encoding::decode(b"\xFF\xFEa\0b".to_vec()).is_err());
    }
}
