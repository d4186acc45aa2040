//! Queries from the user, and those that come with moxml.

use std::fs;
use std::path::Path;

use moxml_ontology::{self as ontology, Selection, Store};
use moxml_semantics::nearest;
use moxml_syntax::Encoding;

use crate::Error;

/// Each name with the text of the file `ontology/FOLDER/NAME.rq`.
macro_rules! embed {
    ($folder:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../../ontology/", $folder, "/", $name, ".rq")))),*]
    };
}
pub(super) use embed;

/// The name and the text of each query that [`Query::named`] knows.
pub const NAMED_QUERIES: &[(&str, &str)] = embed!("queries":
    "ancestors" "components" "connected-to" "descendants" "equivalent-classes" "experiments"
    "modifications" "package-dependencies" "parameters-without-description" "parameters-without-unit"
    "redeclarations" "replacements" "unused-classes" "users" "with-parameter" "with-unit"
);

/// A SPARQL query. `mo`, `rdf`, `rdfs`, `owl` and `xsd` need no `PREFIX` line.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) template: ontology::Query,
    values: Vec<(String, String)>,
}

impl Query {
    /// The error for a fault of syntax has a [finding](Error::finding), whose file is `query`.
    pub fn new(text: &str) -> Result<Query, Error> {
        ontology::Query::parse("query", text).map(Query::of)
    }

    /// The query in a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Query, Error> {
        let path = path.as_ref();
        let decoded = Encoding::decode(fs::read(path).map_err(Error::cannot("read", path))?);
        let text = decoded.map_err(|it| Error::from(crate::Finding::about(path, it.error)))?.text;
        ontology::Query::parse(path, &text).map(Query::of)
    }

    /// One of the [`NAMED_QUERIES`].
    pub fn named(name: &str) -> Result<Query, Error> {
        let names = || NAMED_QUERIES.iter().map(|it| it.0).collect();
        let found = NAMED_QUERIES.iter().find(|it| it.0 == name);
        let (_, text) =
            found.ok_or_else(|| Error::unknown("named query", name, nearest(name, names())))?;
        ontology::Query::parse(format!("{name}.rq"), text).map(Query::of)
    }

    fn of(template: ontology::Query) -> Query {
        Query { template, values: Vec::new() }
    }

    /// Gives a parameter its value: text, or the name of a class or component.
    pub fn with(mut self, parameter: impl Into<String>, value: impl Into<String>) -> Query {
        self.values.push((parameter.into(), value.into()));
        self
    }

    /// The first line of the comment at its top.
    pub fn summary(&self) -> &str {
        self.template.summary()
    }

    /// The names that its top declares, with lines such as `# $base: class`.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.template.parameters().iter().map(|it| it.name.as_str())
    }

    /// Its SPARQL, with the parameters as variables.
    pub fn text(&self) -> &str {
        self.template.text()
    }

    /// Fails already if a value is missing, so that nothing is loaded in vain.
    pub(super) fn selection(&self) -> Result<Selection, Error> {
        self.template.check_values(&self.values).map(|()| self.template.selection().clone())
    }

    pub(super) fn bound(&self, store: &Store) -> Result<ontology::Query, Error> {
        self.template.bind(&self.values, store)
    }
}
