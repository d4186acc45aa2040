//! The entries of a bundle that are not Modelica: `package.order`, other files and folders.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use moxml_syntax::{Decoded, Diagnostic, Encoding, Span, lexer};

use crate::document::{Document, Element, Id};
use crate::vocabulary::{Attr, Kind};
use crate::write::{Options, Xml};

/// What comes before the entries of a bundle.
pub const BUNDLE_START: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<modelica version=\"1\">\n";
/// What comes after them.
pub const BUNDLE_END: &str = "</modelica>\n";

/// XML parsers limit the length of a value, so a file is cut into pieces.
const DATA_BYTES: usize = 3 << 16;

/// Where a file lies in a bundle.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// Relative, with `/` between its parts.
    pub path: &'a str,
    pub is_executable: bool,
}

impl Place<'_> {
    pub(crate) fn record(self, document: &mut Document) {
        document.set(Id::ROOT, Attr::File, self.path);
        if self.is_executable {
            document.set_flag(Id::ROOT, Attr::Executable);
        }
    }
}

impl Xml {
    /// The entry for a file that is not Modelica.
    pub fn other_file(place: Place, bytes: &[u8], options: Options) -> Result<Xml, Diagnostic> {
        if place.path.rsplit('/').next() == Some("package.order")
            && let Ok(Decoded { text, encoding }) = Encoding::decode(bytes.to_vec())
            && lexer::tokens(&text).all(|token| token.kind.is_name())
        {
            let mut document = entry(Kind::PackageOrder, place, text.len());
            for token in lexer::tokens(&text) {
                let entry = document.append(Id::ROOT, Kind::Entry, token.span);
                document.set(entry, Attr::Ident, &text[token.span.range()]);
            }
            return Xml::of_text(document, &text, encoding, options);
        }
        if bytes.len() as u64 > crate::DOCUMENT_BYTES / 4 * 3 - (1 << 20) {
            return Err(crate::document_too_large());
        }
        let mut document = entry(Kind::Resource, place, 0);
        for piece in bytes.chunks(DATA_BYTES) {
            let data = document.append(Id::ROOT, Kind::Data, Span::default());
            document.set(data, Attr::Value, &STANDARD.encode(piece));
        }
        Xml::new(document, None)
    }

    /// The entry for an empty folder.
    pub fn folder(path: &str) -> Result<Xml, Diagnostic> {
        Xml::new(entry(Kind::Folder, Place { path, is_executable: false }, 0), None)
    }
}

fn entry(kind: Kind, place: Place, size: usize) -> Document {
    let mut document = Document::new(kind, Span::new(0, size), size);
    place.record(&mut document);
    document
}

pub(crate) fn resource_bytes(resource: Element) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    for data in resource.children() {
        STANDARD.decode_vec(data.text(Attr::Value), &mut bytes).map_err(|_| {
            Diagnostic::error("invalid-xml", data.span(), "the `value` of `data` must be Base64")
        })?;
    }
    Ok(bytes)
}
