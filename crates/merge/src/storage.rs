//! Encodings, byte-order marks and line ends, which are merged apart from the text.

use moxml_syntax::{Charset, Decoded, Encoding, LineEnd};

use crate::lines;
use crate::three::Three;

/// How the result is stored.
pub struct Storage {
    encoding: Encoding,
    pub line_end: LineEnd,
}

impl Storage {
    /// The three texts, in the line ends of the result. Binary data has none.
    pub fn decode(files: Three<&[u8]>) -> Option<(Storage, Three<String>)> {
        let decoded = files.map(|bytes| Encoding::decode(bytes.to_vec()).ok()).transpose()?;
        if decoded.as_ref().each().any(|file| file.text.contains('\0')) {
            return None;
        }
        let encoding = Encoding {
            charset: charset(decoded.as_ref()),
            bom: decoded.as_ref().map(|file| file.encoding.bom).agreed_or_ours(),
        };
        let usual = decoded.as_ref().map(|file| usual_line_end(&file.text));
        let line_end = usual.vote().unwrap_or_default();
        let texts = decoded.zip(usual).map(|(file, usual)| match usual {
            Some(usual) if usual != line_end => with_line_end(&file.text, line_end),
            _ => file.text,
        });
        Some((Storage { encoding, line_end }, texts))
    }

    pub fn encode(&self, text: String) -> Vec<u8> {
        match self.encoding.encode(&text) {
            Ok(bytes) => bytes.into_owned(),
            // One side brought a character that the charset of the other lacks.
            Err(_) if self.encoding.bom => format!("\u{FEFF}{text}").into_bytes(),
            Err(_) => text.into_bytes(),
        }
    }
}

fn charset(files: Three<&Decoded>) -> Charset {
    // Plain ASCII is as much Windows-1252 as UTF-8, so it is no change from either.
    let fits_base = |file: &Decoded| {
        file.encoding == Encoding::default()
            && file.text.is_ascii()
            && !matches!(files.base.encoding.charset, Charset::Utf16Le | Charset::Utf16Be)
    };
    files.map(|file| (!fits_base(file)).then_some(file.encoding.charset)).vote().unwrap_or_default()
}

fn usual_line_end(text: &str) -> Option<LineEnd> {
    text.contains(lines::BREAKS).then(|| LineEnd::usual(text))
}

fn with_line_end(text: &str, line_end: LineEnd) -> String {
    let mut converted = String::with_capacity(text.len());
    for line in lines::split(text) {
        converted.push_str(line.trim_end_matches(lines::BREAKS));
        converted.extend(line.ends_with(lines::BREAKS).then(|| line_end.text()));
    }
    converted
}
