//! A parsed Modelica file, which remembers where its text came from.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use moxml_syntax::{Diagnostic, Encoding, Position, Span, Tree};
use moxml_xml::{Options, Origins, Xml};

use crate::finding::Locator;
use crate::stored::Stored;
use crate::{Error, Finding, Form};

pub struct Source {
    pub tree: Tree,
    pub encoding: Encoding,
    provenance: Provenance,
}

enum Provenance {
    Modelica(PathBuf, Locator),
    Xml(Arc<Stored>, Origins),
}

impl Source {
    /// Parses `text`, and adds what there is to say about it to `findings`.
    pub(crate) fn parse(
        path: PathBuf,
        text: String,
        encoding: Encoding,
        findings: &mut Vec<Finding>,
    ) -> Source {
        let warning = encoding.warning(&text);
        let provenance = Provenance::Modelica(path, Locator::default());
        let source = Source { tree: moxml_syntax::parse(text), encoding, provenance };
        let diagnostics = warning.into_iter().chain(source.tree.diagnostics().to_vec());
        findings.extend(diagnostics.map(|diagnostic| source.locate(diagnostic)));
        source
    }

    pub(crate) fn restored(
        tree: Tree,
        encoding: Encoding,
        document: Arc<Stored>,
        origins: Origins,
    ) -> Source {
        Source { tree, encoding, provenance: Provenance::Xml(document, origins) }
    }

    /// The file that was read.
    pub fn path(&self) -> &Path {
        match &self.provenance {
            Provenance::Modelica(path, _) => path,
            Provenance::Xml(document, _) => &document.path,
        }
    }

    pub fn is_from_xml(&self) -> bool {
        matches!(self.provenance, Provenance::Xml(..))
    }

    /// The file as it is stored in the Modelica form.
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        self.encoding
            .encode(self.tree.text())
            .expect("a source was read or checked in its encoding")
    }

    /// The text of the file that was read.
    fn original(&self) -> (&str, &Locator) {
        match &self.provenance {
            Provenance::Modelica(_, locator) => (self.tree.text(), locator),
            Provenance::Xml(document, _) => (&document.text, &document.locator),
        }
    }

    fn original_span(&self, span: Span) -> Span {
        match &self.provenance {
            Provenance::Modelica(..) => span,
            Provenance::Xml(_, origins) => origins.at(span.start),
        }
    }

    /// Places a diagnostic whose span is in the tree, in the file that was read.
    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        let (text, locator) = self.original();
        locator.locate(
            self.path(),
            text,
            Diagnostic { span: self.original_span(diagnostic.span), ..diagnostic },
        )
    }

    /// Where an offset in the tree is, in the file that was read.
    pub fn position(&self, offset: u32) -> Position {
        let (text, locator) = self.original();
        locator.lines(text).position(self.original_span(Span::at(offset as usize)).start)
    }

    /// A finding without rule or message, at a place that [`Source::position`] gave.
    pub fn locate_word(&self, position: Position) -> Option<Finding> {
        let (text, locator) = self.original();
        let is_inside = position.column > 0
            && (1..=locator.lines(text).position(text.len() as u32).line).contains(&position.line);
        is_inside.then(|| {
            locator.locate(
                self.path(),
                text,
                Diagnostic::error("", locator.word_at(text, position), ""),
            )
        })
    }
}

/// The bytes for Modelica `text` in the file `path`, whose name tells its form.
pub fn stored_bytes(path: &Path, text: String, encoding: Encoding) -> Result<Vec<u8>, Error> {
    bytes_in(
        if Form::Xml.is_source(path) { Form::Xml } else { Form::Modelica },
        path,
        text,
        encoding,
    )
}

pub fn bytes_in(
    form: Form,
    path: &Path,
    text: String,
    encoding: Encoding,
) -> Result<Vec<u8>, Error> {
    let refusal = |why: &str| Error::new(format!("`{}` cannot be written: {why}", path.display()));
    let bytes = encoding.encode(&text).map_err(|offset| {
        let character = text[offset..].chars().next().unwrap_or_default();
        refusal(&format!("{} has no `{character}`", encoding.charset.name()))
    })?;
    if form == Form::Modelica {
        return Ok(bytes.into());
    }
    let xml = Xml::program(&moxml_syntax::parse(text), encoding, None, Options::default());
    let mut bytes = Vec::new();
    xml.map_err(|error| refusal(&error.message))?.write(&mut bytes).map_err(Error::of_output)?;
    Ok(bytes)
}
