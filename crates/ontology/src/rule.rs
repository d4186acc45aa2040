//! Consistency rules: queries whose rows are faults.

use moxml_library::{Error, Finding};
use moxml_syntax::{Diagnostic, Position, Severity, Span};
use oxigraph::model::{NamedNodeRef, NamedOrBlankNode, Triple};

use crate::data::Statements;
use crate::vocabulary::{mo, rdf};
use crate::{Form, Query, Selection, Store, Value, iri};

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub severity: Severity,
    query: Query,
}

/// One row of a rule.
pub struct Violation {
    pub severity: Severity,
    pub message: String,
    pub site: Site,
}

pub enum Site {
    /// In a Modelica file, which is named as `mo:file` has it.
    Source {
        file: String,
        position: Position,
        last_line: u32,
    },
    /// In an RDF file. The finding has no rule or message yet.
    Data(Finding),
    Nowhere,
}

/// A row, by the names of its variables.
struct Row {
    columns: Vec<(String, Value)>,
}

impl Row {
    fn get(&self, name: &str) -> Option<&Value> {
        self.columns.iter().find(|it| it.0 == name).map(|it| &it.1)
    }

    fn focus(&self) -> Option<NamedOrBlankNode> {
        let candidates = self.get("focus").into_iter().chain(self.columns.iter().map(|it| &it.1));
        candidates.into_iter().find_map(|it| NamedOrBlankNode::try_from(it.0.clone()).ok())
    }

    /// `{name}` in the message stands for that variable.
    fn message(&self, summary: &str) -> String {
        let Some(message) = self.get("message") else {
            return self
                .columns
                .iter()
                .fold(summary.into(), |text, (name, value)| format!("{text}; {name}: `{value}`"));
        };
        let message = message.to_string();
        let mut pieces = message.split('{');
        let start = String::from(pieces.next().unwrap_or_default());
        pieces.fold(start, |text, piece| {
            match piece.split_once('}').and_then(|(name, rest)| Some((self.get(name)?, rest))) {
                Some((value, rest)) => format!("{text}{value}{rest}"),
                None => format!("{text}{{{piece}"),
            }
        })
    }

    /// How much a statement about its focus looks like the one that is at fault.
    fn likeness(&self, triple: &Triple) -> u8 {
        let has_property =
            self.get("property").and_then(Value::iri) == Some(triple.predicate.as_str());
        let has_value = self
            .get("value")
            .is_some_and(|it| it.to_string() == Value(triple.object.clone()).to_string());
        2 * has_property as u8 + has_value as u8
    }
}

impl Rule {
    pub fn new(name: &str, query: Query) -> Result<Rule, Error> {
        let refusal = |message: &str| {
            Finding::about(&query.origin, Diagnostic::error("sparql", Span::default(), message))
                .into()
        };
        let severity = match query.setting("severity") {
            _ if query.form() != Form::Rows => {
                return Err(refusal("a rule must be a `SELECT` query"));
            }
            None | Some("error") => Severity::Error,
            Some("warning") => Severity::Warning,
            Some(_) => return Err(refusal("the severity of a rule is `error` or `warning`")),
        };
        Ok(Rule { name: name.into(), severity, query })
    }

    pub fn summary(&self) -> &str {
        Some(self.query.summary())
            .filter(|it| !it.is_empty() && !it.starts_with("severity:"))
            .unwrap_or(&self.name)
    }

    /// The language rules that report the same faults.
    pub fn unless(&self) -> impl Iterator<Item = &str> {
        self.query.setting("unless").into_iter().flat_map(|list| list.split(',')).map(str::trim)
    }

    pub fn selection(&self) -> &Selection {
        self.query.selection()
    }

    /// What it takes to place the violations, and to know which terms there are.
    pub fn positions() -> Selection {
        Selection::default().with(&[mo::FILE, mo::LINE, mo::COLUMN, mo::END_LINE, rdf::TYPE])
    }
}

impl Store {
    /// Leaves out those that lie in a dependency.
    pub fn violations(&self, rule: &Rule) -> Result<Vec<Violation>, Error> {
        let answer = self.rows(&rule.query)?;
        let named = |cells: Vec<Option<Value>>| {
            answer
                .columns
                .iter()
                .zip(cells)
                .filter_map(|(name, cell)| Some((name.clone(), cell?)))
                .collect()
        };
        let rows: Vec<_> =
            answer.rows.iter().cloned().map(|cells| Row { columns: named(cells) }).collect();
        let statements = self.statements_about(&rows);
        let violations = rows.iter().filter_map(|row| {
            let site = row
                .focus()
                .map_or(Some(Site::Nowhere), |focus| self.site(&focus, row, &statements))?;
            let is_mild =
                row.get("severity").is_some_and(|it| it.to_string() == Severity::Warning.name());
            let severity = if is_mild { Severity::Warning } else { rule.severity };
            Some(Violation { severity, message: row.message(rule.summary()), site })
        });
        Ok(violations.collect())
    }

    /// For each RDF file, what it says about the foci of `rows`.
    fn statements_about(&self, rows: &[Row]) -> Vec<Statements> {
        let files = self.files.iter().enumerate().filter(|_| !rows.is_empty());
        let found = files.map(|(number, file)| {
            let mut statements =
                rows.iter().filter_map(|row| Some((row.focus()?, Vec::new()))).collect();
            file.find_statements(number, &mut statements);
            statements
        });
        found.collect()
    }

    fn site(&self, focus: &NamedOrBlankNode, row: &Row, statements: &[Statements]) -> Option<Site> {
        let in_data = self.files.iter().zip(statements).flat_map(|(file, statements)| {
            statements
                .get(focus)
                .into_iter()
                .flatten()
                .map(move |(triple, line)| (row.likeness(triple), file, *line))
        });
        // Of several values, the last is the one too many. Without a property, the first statement will do.
        let best = in_data.reduce(|best, next| {
            if next.0 > best.0 || next.0 == best.0 && best.0 > 0 { next } else { best }
        });
        let in_data = |(_, file, line): (_, &crate::data::DataFile, _)| {
            Site::Data(file.locate(Diagnostic::error("", line, "")))
        };
        let class = match focus {
            NamedOrBlankNode::NamedNode(node) => {
                Some((node, NamedNodeRef::new_unchecked(iri::split(node.as_str()).0)))
            }
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let source =
            class.and_then(|(node, class)| Some((self.source_site(node.as_ref(), class)?, class)));
        // An export has the positions too, but the sources are not at hand.
        let is_exported = statements
            .iter()
            .filter_map(|it| it.get(focus))
            .flatten()
            .any(|it| it.0.predicate == mo::LINE);
        match (best, source) {
            (Some(best), _) if best.0 > 0 || is_exported => Some(in_data(best)),
            (_, Some((site, class))) => (!self.is_dependency(class)).then_some(site),
            (best, None) => Some(best.map_or(Site::Nowhere, in_data)),
        }
    }

    fn source_site(&self, focus: NamedNodeRef, class: NamedNodeRef) -> Option<Site> {
        let number = |predicate| self.text(focus, predicate)?.parse().ok();
        let position = Position { line: number(mo::LINE)?, column: number(mo::COLUMN)? };
        Some(Site::Source {
            file: self.text(class, mo::FILE)?.into(),
            position,
            last_line: number(mo::END_LINE).unwrap_or(position.line),
        })
    }
}
