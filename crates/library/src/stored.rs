//! The text of a file in either form, read within the limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use moxml_syntax::{Decoded, Diagnostic, Encoding, Undecodable, limits};

use crate::finding::Locator;
use crate::{Finding, Form, folder};

/// A file that holds classes, as it is stored.
pub(crate) struct Stored {
    pub path: PathBuf,
    pub form: Form,
    pub text: String,
    /// Of a Modelica file. That of an XML document says nothing about the library.
    pub encoding: Encoding,
    /// The bytes of an XML document that is not plain UTF-8.
    pub original: Option<Vec<u8>>,
    pub is_executable: bool,
    pub locator: Locator,
}

impl Stored {
    pub fn decode(path: &Path, bytes: Vec<u8>, form: Form) -> Result<Stored, Finding> {
        let locate = |Undecodable { text, error }| Locator::default().locate(path, &text, error);
        let transcoded = match form {
            Form::Modelica => None,
            Form::Xml => {
                let text = moxml_xml::decode(&bytes).map_err(locate)?;
                (!std::ptr::eq(text.as_bytes(), &bytes[..])).then(|| text.into_owned())
            }
        };
        let (Decoded { text, encoding }, original) = match transcoded {
            Some(text) => (Decoded { text, encoding: Encoding::default() }, Some(bytes)),
            None => (Encoding::decode(bytes).map_err(locate)?, None),
        };
        Ok(Stored {
            path: path.into(),
            form,
            text,
            encoding,
            original,
            is_executable: false,
            locator: Locator::default(),
        })
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        self.locator.locate(&self.path, &self.text, diagnostic)
    }

    /// The name in the Modelica form of a file that was given on its own.
    pub fn name(&self) -> PathBuf {
        let name = Path::new(self.path.file_name().unwrap_or_default());
        let name = self.form.modelica_name(name);
        if Form::Modelica.is_source(&name) { name } else { name.with_extension("mo") }
    }
}

/// As [`read_file`], for a file among others, where a failure is one more finding.
pub(crate) fn read_member(path: &Path, form: Option<Form>) -> Result<Stored, Finding> {
    read_file(path, form).map_err(|cause| Finding::about(path, folder::unreadable(&cause)))?
}

/// Reads a file, whose `form` is told by its contents unless it is given.
pub(crate) fn read_file(path: &Path, form: Option<Form>) -> io::Result<Result<Stored, Finding>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    let is_executable = metadata.is_file() && folder::is_executable(&metadata);
    let stored = read(path, file, metadata.len(), form)?;
    Ok(stored.map(|stored| Stored { is_executable, ..stored }))
}

/// Reads no more than the limit allows. `size` is 0 if it is not known.
pub(crate) fn read(
    path: &Path,
    mut stream: impl Read,
    size: u64,
    form: Option<Form>,
) -> io::Result<Result<Stored, Finding>> {
    let mut bytes = Vec::new();
    let form = match form {
        Some(form) => form,
        None => {
            stream.by_ref().take(1 << 12).read_to_end(&mut bytes)?;
            form_of(path, &bytes)
        }
    };
    let (limit, too_large): (_, fn() -> Diagnostic) = match form {
        Form::Modelica => (limits::SOURCE_BYTES as u64, limits::source_too_large),
        Form::Xml => (moxml_xml::DOCUMENT_BYTES, moxml_xml::document_too_large),
    };
    if size <= limit {
        bytes.try_reserve_exact((size as usize + 1).saturating_sub(bytes.len()))?;
        stream.take(limit + 1 - bytes.len() as u64).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Ok(Err(Finding::about(path, too_large())));
    }
    Ok(Stored::decode(path, bytes, form))
}

fn form_of(path: &Path, start: &[u8]) -> Form {
    let Encoding { bom, charset } = Encoding::detect(start);
    let text = &start[if bom { charset.byte_order_mark().len() } else { 0 }..];
    // Without its zeros, the ASCII in UTF-16 reads like any other.
    let mut visible = text.iter().filter(|byte| **byte != 0 && !byte.is_ascii_whitespace());
    // Two brackets start the marker of a merge conflict.
    let starts_with_tag = visible.next() == Some(&b'<') && visible.next() != Some(&b'<');
    let is_named_xml = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("xml"));
    if starts_with_tag || is_named_xml { Form::Xml } else { Form::Modelica }
}
