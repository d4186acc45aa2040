//! Modelica to ModelicaXML.

use moxml_syntax::{Charset, Diagnostic, Encoding, LineEnd, LineIndex, Span, Tree};

use crate::bundle::Place;
use crate::document::{Document, Id};
use crate::serialize::Serializer;
use crate::vocabulary::{Attr, Kind};
use crate::{lower, measure, read};

pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// libxml2 refuses deeper documents unless it is told otherwise.
const LIBXML2_DEPTH: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Leave out `layout`.
    pub bare: bool,
    /// Add `sline`, `scolumn`, `eline` and `ecolumn`.
    pub positions: bool,
}

/// XML text in UTF-8: a whole document, or an entry of a bundle.
pub struct Xml {
    pub bytes: Vec<u8>,
    /// About the source.
    pub warning: Option<Diagnostic>,
}

impl Xml {
    /// The document for a file, or with a `place` its entry in a bundle.
    pub fn program(
        tree: &Tree,
        encoding: Encoding,
        place: Option<Place>,
        options: Options,
    ) -> Result<Xml, Diagnostic> {
        if let Some(error) = tree.diagnostics().iter().find(|it| it.is_error()) {
            return Err(error.clone());
        }
        let text = tree.text();
        let mut document = Document::new(Kind::Program, Span::new(0, text.len()), text.len());
        document.set(Id::ROOT, Attr::Version, crate::VERSION);
        place.inspect(|place| place.record(&mut document));
        lower::lower(tree, &mut document)?;
        Xml::of_text(document, text, encoding, options)
    }

    /// Completes and serializes a document that holds the tokens of `text`.
    pub(crate) fn of_text(
        mut document: Document,
        text: &str,
        encoding: Encoding,
        options: Options,
    ) -> Result<Xml, Diagnostic> {
        let line_end = LineEnd::usual(text);
        if encoding.charset != Charset::default() {
            document.set(Id::ROOT, Attr::Encoding, encoding.charset.name());
        }
        if encoding.bom {
            document.set_flag(Id::ROOT, Attr::Bom);
        }
        if line_end != LineEnd::default() {
            document.set(Id::ROOT, Attr::Newline, line_end.name());
        }
        if !options.bare {
            measure::add_layout(&mut document, text, line_end)?;
        }
        Xml::serialize(&document, options.positions.then(|| LineIndex::new(text)).as_ref())
    }

    pub(crate) fn serialize(
        document: &Document,
        positions: Option<&LineIndex>,
    ) -> Result<Xml, Diagnostic> {
        let is_entry = document.root().has(Attr::File);
        let mut bytes =
            Vec::with_capacity(document.ids().len() * 80 + document.value_bytes() * 5 / 4);
        if !is_entry {
            bytes.extend(DECLARATION.as_bytes());
        }
        let (depth, span) =
            Serializer { out: &mut bytes, positions }.document(document, is_entry as usize);
        if depth > read::DEEPEST {
            return Err(read::too_deep(span));
        }
        if bytes.len() as u64 > read::DOCUMENT_BYTES {
            return Err(read::document_too_large());
        }
        let warning = (depth > LIBXML2_DEPTH).then(|| {
            let message = format!(
                "the XML is {depth} levels deep here, and libxml2 reads only {LIBXML2_DEPTH}"
            );
            Diagnostic::warning("deep-xml", span, message)
                .with_help("give xmllint or xsltproc `--huge`, or lxml `huge_tree=True`")
        });
        Ok(Xml { bytes, warning })
    }
}
