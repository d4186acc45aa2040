//! Finding classes without SPARQL.

use moxml_library::Error;
use moxml_syntax::ast::Restriction;
use oxigraph::model::{Literal, NamedNode};

use crate::{Query, Selection, Store, Value};

/// What a class must have to be found. A class may be named by the end of its full name, and text
/// and the names of parameters may hold `*` and `?`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Words that must all be in its full name or its description, in any case.
    pub text: String,
    /// The kinds of which it may be any, such as `model`.
    pub kinds: Vec<String>,
    /// Packages that it lies in.
    pub within: Vec<String>,
    /// Classes that it inherits from, directly or not.
    pub extends: Vec<String>,
    /// Public parameters that it has or inherits.
    pub parameters: Vec<String>,
    /// Classes of which it has a public connector, or one that inherits from them.
    pub connectors: Vec<String>,
}

/// A class that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// Its full name.
    pub name: String,
    /// The keywords that declare it.
    pub kind: String,
    /// The string after its name.
    pub description: Option<String>,
    /// From the folder that holds its library.
    pub file: String,
    /// Of its name.
    pub line: u32,
}

/// A pattern as a SPARQL string with a regular expression.
fn regex(before: &str, pattern: &str, after: &str) -> Literal {
    let pieces = pattern.chars().map(|character| match character {
        '*' => ".*".into(),
        '?' => ".".into(),
        _ if r"\.+()[]{}|^$-".contains(character) => format!("\\{character}"),
        _ => character.to_string(),
    });
    Literal::new_simple_literal([before, &pieces.collect::<String>(), after].concat())
}

impl Search {
    #[doc(hidden)]
    pub fn selection(&self) -> Result<Selection, Error> {
        let mut selection = self.query(&|_| Ok(Vec::new()))?.selection().clone();
        selection.add(&Store::names());
        Ok(selection)
    }

    fn query(
        &self,
        classes: &dyn Fn(&str) -> Result<Vec<NamedNode>, Error>,
    ) -> Result<Query, Error> {
        let list = |name: &str| {
            Ok::<_, Error>(
                Vec::from_iter(classes(name)?.iter().map(NamedNode::to_string)).join(" "),
            )
        };
        let public = r#"?class mo:hasComponent ?member FILTER NOT EXISTS { ?member mo:prefix "protected" } FILTER NOT EXISTS { ?class mo:protects ?member }"#;
        let mut conditions = Vec::new();
        for name in &self.within {
            conditions.push(format!("VALUES ?outer {{ {} }} ?class mo:within ?outer", list(name)?));
        }
        for name in &self.extends {
            conditions
                .push(format!("VALUES ?base {{ {} }} ?class mo:inheritsFrom ?base", list(name)?));
        }
        for name in &self.parameters {
            let name = regex("^", name, "$");
            conditions.push(format!(r#"?member mo:variability "parameter" ; mo:name ?own FILTER REGEX(?own, {name}) {public}"#));
        }
        for name in &self.connectors {
            let of_type = "{ ?member mo:type ?connector } UNION { ?type mo:inheritsFrom ?connector . ?member mo:type ?type }";
            conditions.push(format!(
                "VALUES ?connector {{ {} }} {of_type} ?member mo:type/a mo:Connector . {public}",
                list(name)?
            ));
        }
        let mut text: String = conditions
            .iter()
            .map(|it| format!("{{ SELECT DISTINCT ?class {{ {it} }} }}\n"))
            .collect();
        for word in self.text.split_whitespace() {
            let word = regex("", word, "");
            text += &format!(
                r#"FILTER (REGEX(?name, {word}, "i") || REGEX(COALESCE(?description, ""), {word}, "i"))"#
            );
        }
        Query::parse(
            "search",
            &format!(
                "SELECT ?name ?kind ?description ?file ?line {{ {text} {}
                ?class mo:fullName ?name ; mo:kind ?kind ; mo:file ?file ; mo:line ?line
                OPTIONAL {{ ?class mo:description ?description }}
                FILTER NOT EXISTS {{ ?class a mo:Dependency }}
            }} ORDER BY ?name",
                self.kind_filter()?
            ),
        )
    }

    /// `record` finds operator records too.
    fn kind_filter(&self) -> Result<String, Error> {
        let (mut kinds, known) = (Vec::new(), Restriction::ALL.map(Restriction::keywords));
        for kind in &self.kinds {
            let kind = kind.to_lowercase().replace(['-', '_'], " ");
            if !known.contains(&kind.as_str()) {
                return Err(Error::new(format!(
                    "there is no kind `{kind}`; the kinds are {}",
                    known.join(", ")
                )));
            }
            kinds.extend(
                known.iter().filter(|it| it.ends_with(&kind)).map(|it| format!("\"{it}\"")),
            );
        }
        Ok(if kinds.is_empty() {
            String::new()
        } else {
            format!("FILTER (?kind IN ({}))", kinds.join(", "))
        })
    }
}

impl Store {
    /// In order of name, and without the dependencies.
    pub fn find(&self, search: &Search) -> Result<Vec<Match>, Error> {
        let rows = self.rows(&search.query(&|name| self.classes(name))?)?.rows;
        let matches = rows.into_iter().filter_map(|row| {
            let [name, kind, description, file, line] =
                <[_; 5]>::try_from(row).ok()?.map(|it| it.as_ref().map(Value::to_string));
            Some(Match {
                name: name?,
                kind: kind?,
                description,
                file: file?,
                line: line?.parse().ok()?,
            })
        });
        Ok(matches.collect())
    }
}
