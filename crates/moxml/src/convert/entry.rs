//! A file as an entry of a bundle.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use moxml_library::{Contents, Finding, Loaded};
use moxml_syntax::{Diagnostic, Span};
use moxml_xml::{Place, Xml};

use super::{XmlOptions, xml_of};

pub(super) fn of(
    file: Loaded,
    library: &Path,
    options: XmlOptions,
    findings: &mut Vec<Finding>,
) -> Option<Vec<u8>> {
    let entry = portable(&file.name).and_then(|path| {
        let place = Place { path: &path, is_executable: file.is_executable };
        let xml = match file.contents {
            Contents::Modelica(source) => {
                return Ok(xml_of(&source, Some(place), options, findings));
            }
            Contents::Bytes(bytes) => Xml::other_file(place, &bytes, options.of_file()),
            Contents::Unread(file) => Xml::other_file(place, &read(file)?, options.of_file()),
            Contents::Folder => Xml::folder(&path),
        };
        xml.map(|xml| Some(xml.bytes))
    });
    entry.map_err(|error| findings.push(Finding::about(&library.join(&file.name), error))).ok()?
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
