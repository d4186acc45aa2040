//! A parsed Modelica file, which remembers where its text came from.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use moxml_syntax::{Diagnostic, Encoding, Tree};
use moxml_xml::Origins;

use crate::Finding;
use crate::finding::Locator;
use crate::stored::Stored;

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

    /// Places a diagnostic whose span is in the tree, in the file that was read.
    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        match &self.provenance {
            Provenance::Modelica(path, locator) => {
                locator.locate(path, self.tree.text(), diagnostic)
            }
            Provenance::Xml(document, origins) => document
                .locate(Diagnostic { span: origins.at(diagnostic.span.start), ..diagnostic }),
        }
    }
}
