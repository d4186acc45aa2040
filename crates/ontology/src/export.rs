//! Triples as a file.

use std::io::{self, Write};
use std::path::Path;

use moxml_library::Error;
use oxigraph::io::{JsonLdProfile, RdfFormat, RdfSerializer, WriterQuadSerializer};

use crate::Description;
use crate::vocabulary::PREFIXES;

/// A way to write RDF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RdfSyntax {
    /// `.ttl`
    #[default]
    Turtle,
    /// `.nt`
    NTriples,
    /// `.rdf` or `.owl`
    RdfXml,
    /// `.jsonld`
    JsonLd,
}

impl RdfSyntax {
    /// The syntax that the ending of a file stands for.
    pub fn of_file(path: &Path) -> Option<RdfSyntax> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ttl" => Some(RdfSyntax::Turtle),
            "nt" => Some(RdfSyntax::NTriples),
            "rdf" | "owl" => Some(RdfSyntax::RdfXml),
            "jsonld" => Some(RdfSyntax::JsonLd),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn for_file(path: &Path) -> Result<RdfSyntax, Error> {
        let endings = "`.ttl`, `.nt`, `.rdf`, `.owl` or `.jsonld`";
        RdfSyntax::of_file(path).ok_or_else(|| {
            Error::new(format!("`{}` must end in {endings}, to tell its syntax", path.display()))
        })
    }

    pub(crate) fn format(self) -> RdfFormat {
        match self {
            RdfSyntax::Turtle => RdfFormat::Turtle,
            RdfSyntax::NTriples => RdfFormat::NTriples,
            RdfSyntax::RdfXml => RdfFormat::RdfXml,
            RdfSyntax::JsonLd => RdfFormat::JsonLd { profile: JsonLdProfile::Streaming.into() },
        }
    }

    pub(crate) fn serializer<W: Write>(self, out: W) -> WriterQuadSerializer<W> {
        let serializer = PREFIXES.iter().fold(
            RdfSerializer::from_format(self.format()),
            |serializer, &(name, iri)| {
                serializer.with_prefix(name, iri).expect("a valid namespace")
            },
        );
        serializer.for_writer(out)
    }
}

/// Writes each description as it comes.
pub struct Export<W: Write>(WriterQuadSerializer<W>);

impl<W: Write> Export<W> {
    pub fn new(syntax: RdfSyntax, out: W) -> Export<W> {
        Export(syntax.serializer(out))
    }

    pub fn write(&mut self, description: &Description) -> io::Result<()> {
        description.triples.iter().try_for_each(|triple| self.0.serialize_triple(triple))
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish()?.flush()
    }
}
