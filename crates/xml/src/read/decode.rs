//! The bytes of an XML document to text.

use std::borrow::Cow;

use moxml_syntax::{Charset, Diagnostic, Encoding, Span, Undecodable};
use quick_xml::events::Event;

/// Decodes by the byte-order mark, or else by the declaration.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Undecodable> {
    let Encoding { charset, bom } = Encoding::detect(bytes);
    if charset != Charset::Utf8 {
        return Encoding::decode(bytes.to_vec()).map(|decoded| decoded.text.into());
    }
    let fail = |text: String, message: String| {
        Err(Undecodable {
            error: Diagnostic::error("encoding", Span::at(text.len()), message),
            text,
        })
    };
    if let Some(label) = declared_label(bytes).filter(|_| !bom) {
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            None => {
                return fail(
                    String::new(),
                    format!("unknown encoding {}", Diagnostic::quote(&label)),
                );
            }
            // A document that could be read this far as ASCII is not UTF-16, whatever it says.
            Some(declared) if declared.output_encoding() == encoding_rs::UTF_8 => {}
            Some(declared) => {
                return match declared.decode_without_bom_handling_and_without_replacement(bytes) {
                    Some(text) => Ok(text),
                    None => {
                        fail(String::new(), format!("this document is not {label}, as it declares"))
                    }
                };
            }
        }
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok(text.strip_prefix('\u{FEFF}').unwrap_or(text).into()),
        Err(invalid) => {
            let valid = &bytes[..invalid.valid_up_to()];
            let message =
                "this byte is not UTF-8; declare the encoding in `<?xml … ?>`, or save as UTF-8";
            fail(String::from_utf8_lossy(valid).into_owned(), message.into())
        }
    }
}

fn declared_label(bytes: &[u8]) -> Option<String> {
    let end = memchr::memmem::find(bytes.get(..200).unwrap_or(bytes), b"?>")? + 2;
    match quick_xml::Reader::from_str(std::str::from_utf8(&bytes[..end]).ok()?).read_event() {
        Ok(Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}
