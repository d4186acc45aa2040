//! ModelicaXML to the bytes of a file.

use std::borrow::Cow;

use moxml_syntax::{Charset, Diagnostic, Encoding, LineEnd, Span, Tree};

use crate::document::Document;
use crate::print::{Origins, Printed, print};
use crate::read::{Dialect, Unchecked};
use crate::vocabulary::{Attr, Kind};
use crate::{bundle, classic, hooks, validate};

/// One file of a document. All spans are in the XML.
pub struct Restored {
    /// Absent if there is an error.
    pub contents: Option<Contents>,
    pub diagnostics: Vec<Diagnostic>,
}

pub enum Contents {
    /// A file that parses, and that its encoding can hold.
    Modelica {
        tree: Tree,
        encoding: Encoding,
        origins: Origins,
    },
    OtherFile(Vec<u8>),
    Folder,
}

impl Unchecked {
    /// The `file` attribute. It is as the document gives it, and may point anywhere.
    pub fn path(&self) -> Option<&str> {
        self.document.root().get(Attr::File)
    }

    pub fn is_executable(&self) -> bool {
        self.document.root().flag(Attr::Executable)
    }

    /// Where the file's element starts.
    pub fn span(&self) -> Span {
        self.document.root().span()
    }

    /// Validates and prints.
    pub fn restore(self) -> Restored {
        let Unchecked { mut document, dialect, errors: mut diagnostics } = self;
        let mut contents = None;
        if diagnostics.is_empty() {
            if dialect != Dialect::Current {
                diagnostics = classic::upgrade(&mut document, dialect);
            }
            match contents_of(&mut document) {
                Ok(restored) => contents = Some(restored),
                Err(errors) => diagnostics.extend(errors),
            }
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        Restored { contents, diagnostics }
    }
}

fn contents_of(document: &mut Document) -> Result<Contents, Vec<Diagnostic>> {
    let errors = validate::validate(document);
    if !errors.is_empty() {
        return Err(errors);
    }
    hooks::replace(document);
    let root = document.root();
    match root.kind() {
        Kind::Folder => Ok(Contents::Folder),
        Kind::Resource => {
            bundle::resource_bytes(root).map(Contents::OtherFile).map_err(|error| vec![error])
        }
        kind => {
            let line_end = root.get(Attr::Newline).and_then(LineEnd::from_name).unwrap_or_default();
            let mut printed = print(document, line_end)?;
            let charset = root.get(Attr::Encoding).and_then(Charset::from_name).unwrap_or_default();
            let encoding = Encoding { charset, bom: root.flag(Attr::Bom) };
            let bytes = encode(document, &printed, encoding).map_err(|error| vec![error])?;
            if kind == Kind::PackageOrder {
                return Ok(Contents::OtherFile(bytes.into_owned()));
            }
            let tree = parse(document, &mut printed)?;
            Ok(Contents::Modelica { tree, encoding, origins: printed.into_origins(document) })
        }
    }
}

fn encode<'p>(
    document: &Document,
    printed: &'p Printed,
    encoding: Encoding,
) -> Result<Cow<'p, [u8]>, Diagnostic> {
    encoding.encode(&printed.text).map_err(|offset| {
        let character = printed.text[offset..].chars().next().unwrap_or_default();
        let span = document.element(printed.origin(offset as u32)).span();
        Diagnostic::error(
            "encoding",
            span,
            format!("`{character}` cannot be written in {}", encoding.charset.name()),
        )
        .with_help("remove the `encoding` of `program` to write the file in UTF-8")
    })
}

/// Catches the valid elements in places where the language has no room for them.
fn parse(document: &Document, printed: &mut Printed) -> Result<Tree, Vec<Diagnostic>> {
    let tree = moxml_syntax::parse(std::mem::take(&mut printed.text));
    let Some(error) = tree.diagnostics().iter().find(|it| it.is_error()) else { return Ok(tree) };
    let element = document.element(printed.origin(error.span.start));
    let message = format!(
        "this `{}` cannot be written as Modelica: {}",
        element.kind().name(),
        error.message
    );
    let rule = if error.rule == "limit" { error.rule } else { "invalid-xml" };
    Err(vec![Diagnostic::error(rule, element.span(), message)])
}
