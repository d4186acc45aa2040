//! One file, converted and ready to be written.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use moxml_library::{Contents, Finding, Loaded, Source};
use moxml_syntax::{Diagnostic, Span};
use moxml_xml::{Place, Xml};

use super::XmlOptions;

pub(crate) enum Converted {
    Xml(Xml),
    AsLoaded(Contents),
}

impl Converted {
    /// The document for `source`, or with a `place` its entry in a bundle.
    pub fn xml(
        source: &Source,
        place: Option<Place>,
        options: XmlOptions,
        findings: &mut Vec<Finding>,
    ) -> Option<Converted> {
        let xml = Xml::program(&source.tree, source.encoding, place, options.of_file());
        let xml = xml.map_err(|error| findings.push(source.locate(error))).ok()?;
        findings.extend(xml.warning().map(|warning| source.locate(warning)));
        Some(Converted::Xml(xml))
    }

    /// Any file of `library` as an entry of a bundle.
    pub fn entry(
        file: Loaded,
        library: &Path,
        options: XmlOptions,
        findings: &mut Vec<Finding>,
    ) -> Option<Converted> {
        let entry = portable(&file.name).and_then(|path| {
            let place = Place { path: &path, is_executable: file.is_executable };
            let xml = match file.contents {
                Contents::Modelica(source) => {
                    return Ok(Converted::xml(&source, Some(place), options, findings));
                }
                Contents::Bytes(bytes) => Xml::other_file(place, &bytes, options.of_file()),
                Contents::Unread(file) => Xml::other_file(place, &read(file)?, options.of_file()),
                Contents::Folder => Xml::folder(&path),
            };
            Ok(Some(Converted::Xml(xml?)))
        });
        entry
            .map_err(|error| findings.push(Finding::about(&library.join(&file.name), error)))
            .ok()?
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Converted::Xml(xml) => xml.write(out),
            Converted::AsLoaded(Contents::Modelica(source)) => out.write_all(&source.bytes()),
            Converted::AsLoaded(Contents::Bytes(bytes)) => out.write_all(bytes),
            Converted::AsLoaded(Contents::Unread(file)) => io::copy(&mut &*file, out).map(drop),
            Converted::AsLoaded(Contents::Folder) => Ok(()),
        }
    }

    pub fn to_vec(&self) -> Result<Vec<u8>, crate::Error> {
        let mut bytes = Vec::new();
        self.write(&mut bytes).map(|()| bytes).map_err(crate::Error::of_output)
    }
}

/// The path with `/` between its parts, if the reader will take it.
fn portable(name: &Path) -> Result<String, Diagnostic> {
    let parts: Option<Vec<_>> = name.iter().map(|part| part.to_str()).collect();
    let error =
        || Diagnostic::error("path", Span::default(), "a bundle holds only names that are Unicode");
    let path = parts.ok_or_else(error)?.join("/");
    moxml_library::inner_path(&path, Span::default()).map(|_| path)
}

fn read(mut file: File) -> Result<Vec<u8>, Diagnostic> {
    if file.metadata().is_ok_and(|metadata| metadata.len() > moxml_xml::DOCUMENT_BYTES) {
        return Err(moxml_xml::document_too_large());
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|cause| moxml_library::unreadable(&cause))?;
    Ok(bytes)
}
