//! A SPARQL query, with what the comments at its top say about it.

mod order;
mod syntax;

use std::path::PathBuf;

use moxml_library::Error;
use oxigraph::model::{Literal, Term};

pub(crate) use self::syntax::on_deep_stack;
use crate::{Selection, Store};

/// It is kept as text, since the tree of a long one needs a deep stack even to be dropped.
#[derive(Clone, Debug)]
pub struct Query {
    /// What messages call it.
    pub(crate) origin: PathBuf,
    text: String,
    form: Form,
    selection: Selection,
    parameters: Vec<Parameter>,
    pub(crate) most_terms: usize,
}

/// What a query gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Rows,
    Boolean,
    Graph,
}

/// From a line such as `# $base: class`.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub kind: ParameterKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    Class,
    Component,
    Text,
}

impl ParameterKind {
    pub fn name(self) -> &'static str {
        ["class", "component", "text"][self as usize]
    }
}

impl Query {
    pub fn parse(origin: impl Into<PathBuf>, text: &str) -> Result<Query, Error> {
        let (origin, text) = (origin.into(), text.trim_start_matches('\u{FEFF}').to_owned());
        let (form, selection) = on_deep_stack(|| {
            let tree = syntax::parse(&origin, &text)?;
            let form = match tree {
                spargebra::Query::Select { .. } => Form::Rows,
                spargebra::Query::Ask { .. } => Form::Boolean,
                _ => Form::Graph,
            };
            Ok((form, Selection::of(&tree)))
        })?;
        let mut query =
            Query { origin, text, form, selection, parameters: Vec::new(), most_terms: usize::MAX };
        let kinds = [ParameterKind::Class, ParameterKind::Component, ParameterKind::Text];
        let parameters = query.header().filter_map(|line| {
            let (name, kind) = line.strip_prefix('$')?.split_once(':')?;
            Some(Parameter {
                name: name.into(),
                kind: kinds.into_iter().find(|it| it.name() == kind.trim())?,
            })
        });
        query.parameters = parameters.collect();
        if !query.parameters.is_empty() {
            query.selection.add(&Store::names());
        }
        Ok(query)
    }

    /// Has it fail once the engine holds more terms than this, in rows that it sorts, groups or joins.
    pub fn holding_at_most(self, most_terms: usize) -> Query {
        Query { most_terms, ..self }
    }

    fn header(&self) -> impl Iterator<Item = &str> {
        let lines = self.text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        lines.map_while(|line| line.strip_prefix('#')).map(str::trim)
    }

    /// The first line of its header.
    pub fn summary(&self) -> &str {
        self.header().next().unwrap_or_default()
    }

    /// From a line of its header such as `# severity: warning`.
    pub(crate) fn setting(&self, key: &str) -> Option<&str> {
        self.header()
            .filter_map(|line| line.split_once(':'))
            .find(|it| it.0.eq_ignore_ascii_case(key))
            .map(|it| it.1.trim())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn form(&self) -> Form {
        self.form
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Needs a deep stack.
    pub(crate) fn tree(&self) -> Result<spargebra::Query, Error> {
        let mut tree = syntax::parse(&self.origin, &self.text)?;
        order::make_total(&mut tree);
        Ok(tree)
    }

    /// Fails unless `values` has each of its parameters, and no others.
    pub fn check_values(&self, values: &[(String, String)]) -> Result<(), Error> {
        let names: Vec<_> = self.parameters.iter().map(|it| it.name.as_str()).collect();
        if let Some((name, _)) = values.iter().find(|(name, _)| !names.contains(&name.as_str())) {
            return Err(Error::unknown("parameter", name, names.first().copied()));
        }
        match self.parameters.iter().find(|it| values.iter().all(|(name, _)| *name != it.name)) {
            Some(Parameter { name, kind }) => Err(Error::new(format!(
                "the query needs a {} for its parameter `{name}`",
                kind.name()
            ))),
            None => Ok(()),
        }
    }

    /// The query with a value in the place of each parameter. Names are looked up in `store`.
    pub fn bind(&self, values: &[(String, String)], store: &Store) -> Result<Query, Error> {
        self.check_values(values)?;
        let mut terms = Vec::new();
        for Parameter { name, kind } in &self.parameters {
            let value = values.iter().rfind(|it| it.0 == *name).map_or("", |it| &it.1);
            let term: Term = match kind {
                ParameterKind::Class => store.class(value)?.into(),
                ParameterKind::Component => store.component(value)?.into(),
                ParameterKind::Text => Literal::new_simple_literal(value).into(),
            };
            terms.push((name.as_str(), term.to_string()));
        }
        let mut pieces = self.text.split('$');
        let mut text = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let end = piece.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(piece.len());
            match terms.iter().find(|it| it.0 == &piece[..end]) {
                Some((_, term)) => text.extend([term, &piece[end..]]),
                None => text.extend(["$", piece]),
            }
        }
        Ok(Query { text, parameters: Vec::new(), ..self.clone() })
    }
}
