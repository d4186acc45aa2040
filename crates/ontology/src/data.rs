//! The user's own RDF, with the lines that its statements stand on.

use std::cell::Cell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use moxml_library::{Error, Finding, Locator};
use moxml_syntax::{Charset, Diagnostic, Encoding, Span};
use oxigraph::io::{RdfParseError, RdfParser};
use oxigraph::model::{NamedNodeRef, NamedOrBlankNode, Term, Triple};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;

use crate::triples::Triples;
use crate::vocabulary::{PREFIXES, mo, rdf};
use crate::{RdfSyntax, Selection, Store, iri};

const MOST_ERRORS: usize = 50;
const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(crate) struct DataFile {
    path: PathBuf,
    text: String,
    syntax: RdfSyntax,
    locator: Locator,
}

/// The statements about each subject, with the line of each.
pub(crate) type Statements = FxHashMap<NamedOrBlankNode, Vec<(Triple, Span)>>;

impl Store {
    /// Adds an RDF file, and returns its errors. It may make `selection` want more.
    pub fn add_file(
        &mut self,
        path: &Path,
        selection: &mut Selection,
    ) -> Result<Vec<Finding>, Error> {
        let file = match DataFile::read(path)? {
            Ok(file) => file,
            Err(finding) => return Ok(vec![finding]),
        };
        let (mut triples, mut errors) = (Triples::default(), Vec::new());
        file.parse(self.files.len(), &mut errors, |triple, _| {
            selection.observe(triple.as_ref());
            triples.push(triple.as_ref());
        });
        self.index.append(triples);
        let findings = errors.into_iter().map(|error| file.locate(error)).collect();
        self.files.push(file);
        Ok(findings)
    }
}

impl Store {
    /// The classes and properties in the data that a library which is described does not have.
    pub fn unknown_terms(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (number, file) in self.files.iter().enumerate() {
            file.parse(number, &mut Vec::new(), |triple, line| {
                let term = match &triple.object {
                    Term::NamedNode(class) if triple.predicate == rdf::TYPE => class,
                    _ => &triple.predicate,
                };
                findings.extend(
                    self.absence(term.as_ref()).map(|message| {
                        file.locate(Diagnostic::error("unknown-term", line, message))
                    }),
                );
            });
        }
        findings
    }

    fn absence(&self, term: NamedNodeRef) -> Option<String> {
        let name = iri::name_of(term.as_str()).filter(|_| !self.has_type(term))?;
        let own = moxml_semantics::split_name(&name).last()?;
        let outer = name[..name.len() - own.len()].strip_suffix('.')?;
        // An export may be of one file alone, but a class has all its components.
        let is_whole = iri::split(term.as_str()).1.is_some()
            || self.files.iter().all(|it| !it.text.contains(mo::NAMESPACE));
        (is_whole && self.has_type(iri::of_class(outer).as_ref()))
            .then(|| format!("`{outer}` declares no `{own}`"))
    }
}

impl DataFile {
    fn read(path: &Path) -> Result<Result<DataFile, Finding>, Error> {
        let syntax = RdfSyntax::for_file(path)?;
        let bytes = std::fs::read(path).map_err(Error::cannot("read", path))?;
        let Ok(decoded) = Encoding::decode(bytes) else {
            return Ok(Err(Finding::about(
                path,
                Diagnostic::error("encoding", Span::default(), "this file cannot be decoded"),
            )));
        };
        let mut text = decoded.text;
        if text.len() > u32::MAX as usize {
            return Ok(Err(Finding::about(
                path,
                Diagnostic::error("limit", Span::default(), "an RDF file may have 4 GB at most"),
            )));
        }
        // The declaration of the encoding no longer holds.
        if let Some(end) = text
            .find("?>")
            .filter(|_| text.starts_with("<?xml") && decoded.encoding.charset != Charset::Utf8)
        {
            text.replace_range(..end + 2, "");
        }
        // Some editors save Turtle as `.owl`.
        let is_xml = text.trim_start().starts_with('<');
        let syntax =
            if syntax == RdfSyntax::RdfXml && !is_xml { RdfSyntax::Turtle } else { syntax };
        Ok(Ok(DataFile { path: path.into(), text, syntax, locator: Locator::default() }))
    }

    /// Gives `consume` each triple with the line that completes it. Blank nodes get the same names
    /// each time, and other ones in a file with another `number`.
    fn parse(
        &self,
        number: usize,
        errors: &mut Vec<Diagnostic>,
        mut consume: impl FnMut(Triple, Span),
    ) {
        let line = Cell::new(Span::default());
        let mut blank_nodes = FxHashMap::default();
        let mut rename = |node| {
            let count = blank_nodes.len();
            let name =
                || oxigraph::model::BlankNode::new_unchecked(format!("data{number}n{count}"));
            blank_nodes.entry(node).or_insert_with(name).clone()
        };
        for quad in
            self.parser().for_reader(LineReader { text: &self.text, offset: 0, line: &line })
        {
            match quad.map(Triple::from) {
                Ok(mut triple) => {
                    if let NamedOrBlankNode::BlankNode(node) = triple.subject {
                        triple.subject = rename(node).into();
                    }
                    if let Term::BlankNode(node) = triple.object {
                        triple.object = rename(node).into();
                    }
                    consume(triple, line.get());
                }
                Err(error) => {
                    errors.push(self.explain(&error, line.get()));
                    // Only in N-Triples is the next line a fresh start.
                    if self.syntax != RdfSyntax::NTriples || errors.len() == MOST_ERRORS {
                        break;
                    }
                }
            }
        }
    }

    fn parser(&self) -> RdfParser {
        let parser = RdfParser::from_format(self.syntax.format());
        let path = std::path::absolute(&self.path)
            .unwrap_or_default()
            .to_string_lossy()
            .replace('\\', "/");
        let base = format!(
            "file:///{}",
            utf8_percent_encode(path.trim_start_matches('/'), ESCAPED_IN_PATH)
        );
        parser.clone().with_base_iri(base).unwrap_or(parser)
    }

    fn explain(&self, error: &RdfParseError, line: Span) -> Diagnostic {
        let place = match error {
            RdfParseError::Syntax(error) => error.location(),
            RdfParseError::Io(_) => None,
        };
        let span =
            place.map_or(line, |it| Span::new(it.start.offset as usize, it.end.offset as usize));
        let message = error.to_string();
        // The finding gives the place.
        let message = message
            .split_once(": ")
            .filter(|it| it.0.starts_with("Parser error"))
            .map_or(&*message, |it| it.1);
        let diagnostic = Diagnostic::error("rdf-syntax", span, message);
        match PREFIXES.iter().find(|(name, _)| message.contains(&format!("prefix {name}:"))) {
            Some((name, iri)) => diagnostic.with_help(format!("add `@prefix {name}: <{iri}> .`")),
            None => diagnostic,
        }
    }

    /// Fills in the statements about the keys of `statements`.
    pub fn find_statements(&self, number: usize, statements: &mut Statements) {
        self.parse(number, &mut Vec::new(), |triple, line| {
            if let Some(list) = statements.get_mut(&triple.subject) {
                list.push((triple, line));
            }
        });
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        self.locator.locate(&self.path, &self.text, diagnostic)
    }
}

/// The parsers do not tell where a triple stands. But they read no more than they need, so one that
/// gets a line at a time is on that line when it gives the triple.
struct LineReader<'a> {
    text: &'a str,
    offset: usize,
    /// The last one that was not empty, without the white space around it.
    line: &'a Cell<Span>,
}

impl Read for LineReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.text.as_bytes()[self.offset..];
        let rest = &rest[..rest.len().min(buffer.len())];
        let line =
            rest.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        if !line.trim_ascii().is_empty() {
            let start = self.offset + line.len() - line.trim_ascii_start().len();
            self.line.set(Span::new(start, start + line.trim_ascii().len()));
        }
        buffer[..line.len()].copy_from_slice(line);
        self.offset += line.len();
        Ok(line.len())
    }
}
