//! Modelica to ModelicaXML.

use std::collections::BTreeMap;
use std::io::{self, Write};

use moxml_syntax::{Charset, Diagnostic, Encoding, LineEnd, LineIndex, Span, Tree};

use crate::bundle::Place;
use crate::document::{Document, Id};
use crate::serialize::{Outline, Serializer};
use crate::vocabulary::{Attr, Kind};
use crate::{Event, events, lower, measure, read};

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

/// A whole document or an entry of a bundle, ready to be written.
pub struct Xml {
    document: Document,
    outline: Outline,
    /// The lines of the source, if positions are wanted.
    positions: Option<LineIndex>,
    info: BTreeMap<Id, String>,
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

    /// Completes a document that holds the tokens of `text`.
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
        Xml::new(document, options.positions.then(|| LineIndex::new(text)))
    }

    pub(crate) fn new(document: Document, positions: Option<LineIndex>) -> Result<Xml, Diagnostic> {
        let xml =
            Xml { outline: Outline::of(&document), document, positions, info: BTreeMap::new() };
        if xml.depth() > read::DEEPEST { Err(read::too_deep(xml.deepest())) } else { Ok(xml) }
    }

    /// Gives components, equations and statements the `info` for where they start in the source.
    pub fn with_info(self, info: impl Fn(usize) -> Option<String>) -> Xml {
        let elements = self.document.ids().map(|id| self.document.element(id));
        let members = elements
            .filter(|it| matches!(it.kind(), Kind::Component | Kind::Equation | Kind::Algorithm));
        Xml {
            info: members
                .filter_map(|it| Some((it.id(), info(it.span().start as usize)?)))
                .collect(),
            ..self
        }
    }

    /// About the source.
    pub fn warning(&self) -> Option<Diagnostic> {
        let depth = self.depth();
        (depth > LIBXML2_DEPTH).then(|| {
            let message = format!(
                "the XML is {depth} levels deep here, and libxml2 reads only {LIBXML2_DEPTH}"
            );
            Diagnostic::warning("deep-xml", self.deepest(), message)
                .with_help("give xmllint or xsltproc `--huge`, or lxml `huge_tree=True`")
        })
    }

    /// Writes UTF-8 in large pieces, so `out` needs no buffer.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (prolog, indent) = if self.is_entry() { ("", 1) } else { (DECLARATION, 0) };
        let serializer = Serializer::new(out, &self.outline, self.positions.as_ref(), &self.info);
        serializer.document(prolog, self.document.root(), indent)
    }

    pub fn send<'x>(&'x self, consume: impl FnMut(Event<'x>)) {
        events::send(self.document.root(), consume);
    }

    fn is_entry(&self) -> bool {
        self.document.root().has(Attr::File)
    }

    fn depth(&self) -> usize {
        self.outline.height(self.document.root()) + self.is_entry() as usize
    }

    fn deepest(&self) -> Span {
        self.outline.deepest(self.document.root()).span()
    }
}
