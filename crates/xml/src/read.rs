//! XML text to documents. No DTD, file or address is ever loaded.

mod decode;

use moxml_syntax::{Diagnostic, Span, limits};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{XmlVersion, escape::EscapeError};

pub use self::decode::decode;
use crate::document::{Document, Id};
use crate::escape;
use crate::validate::{self, MOST_ERRORS};
use crate::vocabulary::{Attr, Kind};

/// The size of one XML document.
pub const DOCUMENT_BYTES: u64 = u32::MAX as u64;
/// Room for the longest chains in the deepest nesting that any real model has.
pub(crate) const DEEPEST: usize = 10 * limits::CHAIN_TERMS;

pub fn document_too_large() -> Diagnostic {
    limits::refusal(Span::default(), "an XML document is larger than the limit of 4 GB".into())
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let levels = limits::NESTING;
    limits::refusal(
        span,
        format!("this is nested past the limits of {levels} levels and 100,000 terms"),
    )
}

/// The form that a document is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Current,
    /// A `program` without `version`.
    Thesis,
    /// A `modelica` without `version`.
    Classic,
}

/// One file of a document, as it was read. [`Unchecked::restore`] does the rest.
pub struct Unchecked {
    pub(crate) document: Document,
    pub(crate) dialect: Dialect,
    pub(crate) errors: Vec<Diagnostic>,
}

/// Hands out the files of a document one by one. After an error it ends.
pub struct Reader<'x> {
    events: quick_xml::Reader<&'x [u8]>,
    length: usize,
    dialect: Dialect,
    is_bundle: bool,
    /// The root of a document that is no bundle, until it has been read.
    root: Option<Tag<'x>>,
    is_done: bool,
}

struct Tag<'x> {
    start: BytesStart<'x>,
    is_empty: bool,
    /// Of the `<` and the name.
    span: Span,
}

enum Markup<'x> {
    Start(Tag<'x>),
    End,
    Text(String, Span),
    Eof,
}

impl<'x> Reader<'x> {
    /// Reads up to the root element.
    pub fn new(text: &'x str) -> Result<Reader<'x>, Diagnostic> {
        if text.len() as u64 > DOCUMENT_BYTES {
            return Err(document_too_large());
        }
        let mut events = quick_xml::Reader::from_str(text);
        events.config_mut().trim_text_start = true;
        let mut reader = Reader {
            events,
            length: text.len(),
            dialect: Dialect::Current,
            is_bundle: false,
            root: None,
            is_done: false,
        };
        let root = match reader.markup()? {
            Markup::Start(root) => root,
            Markup::Text(_, span) => return Err(malformed(span, "expected `<`: this is not XML")),
            _ => {
                return Err(malformed(reader.here(), "expected a `program` or `modelica` element"));
            }
        };
        let version =
            root.start.try_get_attribute("version").map_err(|error| malformed(root.span, error))?;
        let name = root.start.name().0;
        reader.is_bundle = name == "modelica";
        reader.dialect = match (name, version.as_ref().map(|version| &*version.value)) {
            ("program" | "modelica", Some(crate::VERSION)) => Dialect::Current,
            ("program" | "modelica", Some(other)) => {
                let (other, known) = (Diagnostic::quote(other), crate::VERSION);
                let message = format!(
                    "this is version {other} of ModelicaXML, and moxml reads version {known}"
                );
                return Err(validate::invalid(root.span, message));
            }
            ("program" | "definition", _) => Dialect::Thesis,
            ("modelica", None) => Dialect::Classic,
            _ => {
                let message = format!(
                    "expected `program` or `modelica` as the root, found {}",
                    Diagnostic::quote(name)
                );
                return Err(validate::invalid(root.span, message));
            }
        };
        if !reader.is_bundle {
            reader.root = Some(root);
        } else if root.is_empty {
            reader.end_of_document()?;
        }
        Ok(reader)
    }

    /// Whether the root is `modelica`, whose files each have a path.
    pub fn is_bundle(&self) -> bool {
        self.is_bundle
    }

    /// Whether the classic converter wrote this, which left things out without a trace.
    pub fn is_classic(&self) -> bool {
        self.dialect == Dialect::Classic
    }

    fn here(&self) -> Span {
        Span::at(self.events.buffer_position() as usize)
    }

    #[inline]
    fn markup(&mut self) -> Result<Markup<'x>, Diagnostic> {
        loop {
            let event = match self.events.read_event() {
                Ok(event) => event,
                Err(error) => {
                    return Err(malformed(Span::at(self.events.error_position() as usize), error));
                }
            };
            let end = self.events.buffer_position() as usize;
            let is_empty = matches!(event, Event::Empty(_));
            return Ok(match event {
                Event::Start(start) | Event::Empty(start) => {
                    let offset = end - start.len() - 2 - is_empty as usize;
                    let span = Span::new(offset, offset + 1 + start.name().0.len());
                    Markup::Start(Tag { start, is_empty, span })
                }
                Event::End(_) => Markup::End,
                Event::Eof => Markup::Eof,
                Event::Text(text) if text.is_empty() => continue,
                Event::Text(text) => {
                    Markup::Text(text.trim_end().into(), Span::at(end - text.len()))
                }
                Event::CData(text) => {
                    Markup::Text(text.to_string(), Span::at(end - text.len() - 3))
                }
                Event::GeneralRef(name) => {
                    Markup::Text(format!("&{};", &*name), Span::at(end - name.len() - 2))
                }
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => continue,
            });
        }
    }

    fn end_of_document(&mut self) -> Result<(), Diagnostic> {
        self.is_done = true;
        match self.markup()? {
            Markup::Start(Tag { span, .. }) | Markup::Text(_, span) => {
                Err(malformed(span, "expected the end of the document after its root"))
            }
            Markup::End | Markup::Eof => Ok(()),
        }
    }

    fn next_file(&mut self) -> Result<Option<Unchecked>, Diagnostic> {
        if let Some(root) = self.root.take() {
            let file = self.file(root, self.length / 6)?;
            return self.end_of_document().map(|()| Some(file));
        }
        match self.markup()? {
            Markup::Start(tag) => self.file(tag, 1 << 12).map(Some),
            Markup::End => self.end_of_document().map(|()| None),
            Markup::Text(text, span) => Err(stray_text(&text, span)),
            Markup::Eof => Err(malformed(self.here(), "the document ends before `</modelica>`")),
        }
    }

    /// Reads the element that `first` starts.
    fn file(&mut self, first: Tag, size: usize) -> Result<Unchecked, Diagnostic> {
        let document = Document::new(Kind::Program, first.span, size.min(1 << 24));
        let mut file = Unchecked { document, dialect: self.dialect, errors: Vec::new() };
        let root = match file.kind_of(&first) {
            // The thesis also shows classes on their own.
            Kind::Definition if !self.is_bundle => {
                file.document.append(Id::ROOT, Kind::Definition, first.span)
            }
            kind => {
                file.document.set_kind(Id::ROOT, kind);
                Id::ROOT
            }
        };
        file.read_attributes(root, &first)?;
        if self.is_bundle {
            file.errors.extend(validate::bundle_entry(file.document.root(), self.dialect));
        }
        let mut open = if first.is_empty { Vec::new() } else { vec![root] };
        while let Some(&parent) = open.last() {
            match self.markup()? {
                Markup::Start(tag) if open.len() >= DEEPEST => return Err(too_deep(tag.span)),
                Markup::Start(tag) => {
                    let kind = file.kind_of(&tag);
                    let element = file.document.append(parent, kind, tag.span);
                    file.read_attributes(element, &tag)?;
                    if !tag.is_empty {
                        open.push(element);
                    }
                }
                Markup::End => _ = open.pop(),
                Markup::Text(text, span) => file.read_text(parent, &text, span),
                Markup::Eof => {
                    let name = file.document.element(parent).kind().name();
                    return Err(malformed(
                        self.here(),
                        format!("the document ends before `</{name}>`"),
                    ));
                }
            }
        }
        Ok(file)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Unchecked, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        self.next_file().inspect_err(|_| self.is_done = true).transpose()
    }
}

impl Unchecked {
    #[cold]
    fn report(&mut self, error: impl FnOnce() -> Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error());
        }
    }

    #[inline]
    fn kind_of(&mut self, tag: &Tag) -> Kind {
        let name = tag.start.name().0;
        let kind = Kind::from_name(name)
            .filter(|kind| kind.is_current() || self.dialect != Dialect::Current);
        kind.unwrap_or_else(|| {
            self.report(|| {
                validate::unknown(
                    "element",
                    name,
                    Kind::CURRENT.iter().map(|it| it.name()),
                    tag.span,
                )
            });
            // A file with errors goes no further, so any kind will do.
            Kind::Omitted
        })
    }

    #[inline]
    fn read_attributes(&mut self, element: Id, tag: &Tag) -> Result<(), Diagnostic> {
        if tag.start.attributes_raw().is_empty() {
            return Ok(());
        }
        // The check for duplicates is quadratic, and the document makes it for nothing.
        for attribute in tag.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(tag.span, error))?;
            let key = attribute.key.0;
            let Some(name) = Attr::from_name(key) else {
                // Editors add hints for finding the schema.
                if !["xmlns:", "xsi:", "xml:"].iter().any(|prefix| key.starts_with(prefix)) {
                    self.report(|| {
                        validate::unknown(
                            "attribute",
                            key,
                            Attr::ALL.iter().map(|it| it.name()),
                            tag.span,
                        )
                    });
                }
                continue;
            };
            if self.document.element(element).has(name) {
                return Err(malformed(tag.span, format!("the attribute `{key}` is given twice")));
            }
            if escape::may_be_escaped(&attribute.value) {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                let value = value.map_err(|error| bad_value(tag.span, error))?;
                self.document.set(element, name, &escape::read_value(&value));
            } else {
                self.document.set(element, name, &attribute.value);
            }
        }
        Ok(())
    }

    /// The thesis writes a number as text in one place.
    fn read_text(&mut self, parent: Id, text: &str, span: Span) {
        let literal = self.document.element(parent);
        let is_number =
            matches!(literal.kind(), Kind::IntegerLiteral | Kind::RealLiteral | Kind::BoolLiteral);
        if self.dialect == Dialect::Thesis && is_number && !literal.has(Attr::Value) {
            self.document.set(parent, Attr::Value, text);
        } else {
            self.report(|| stray_text(text, span));
        }
    }
}

fn malformed(span: Span, problem: impl ToString) -> Diagnostic {
    Diagnostic::error("malformed-xml", span, problem.to_string())
}

fn stray_text(text: &str, span: Span) -> Diagnostic {
    validate::invalid(
        span,
        format!("ModelicaXML has no text between its tags, found {}", Diagnostic::quote(text)),
    )
}

fn bad_value(span: Span, error: quick_xml::Error) -> Diagnostic {
    match error {
        quick_xml::Error::Escape(EscapeError::UnrecognizedEntity(_, name)) => {
            let entity = Diagnostic::quote(&format!("&{name};"));
            let message =
                format!("{entity} is past the limit: only the five predefined entities are read");
            limits::refusal(span, message)
        }
        other => malformed(span, other),
    }
}
