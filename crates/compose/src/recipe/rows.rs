//! The rows of a step, from a file or a query.

use std::fs;

use moxml_library::Error;
use moxml_ontology::{Query, Rows};

use super::steps::{ForEach, Source};
use super::template::Row;
use super::{Recipe, table};
use crate::refusal::{Refusal, Result, refuse};
use crate::value::Cell;
use crate::{Composition, Value};

fn cell(text: impl Into<String>) -> Value {
    Value::Cell(Cell::new(text))
}

/// The rows of an answer, with classes by their Modelica names.
pub(super) fn of_answer(answer: Rows) -> Vec<Row> {
    let rows = answer.rows.iter().enumerate().map(|(index, row)| {
        let cells =
            row.iter().map(|it| cell(it.as_ref().map_or(String::new(), ToString::to_string)));
        Row {
            cells: answer.columns.iter().cloned().zip(cells).collect(),
            label: Some(format!("row {} of the query", index + 1)),
        }
    });
    rows.collect()
}

impl Composition {
    pub(super) fn answer(
        &mut self,
        query: &Query,
        values: &[(String, String)],
    ) -> Result<Vec<Row>> {
        self.settle()?;
        Ok(of_answer(self.host.query(&self.state.snapshot, query, values)?))
    }
}

impl Recipe {
    /// `wanted` are the columns that the step names. The second result is a doubt about the file.
    pub(super) fn rows(
        &self,
        composition: &mut Composition,
        for_each: &ForEach,
        wanted: &[&str],
    ) -> Result<(Vec<Row>, Option<Refusal>)> {
        let source = match for_each {
            ForEach::Rows(rows) => {
                let rows = rows.iter().enumerate().map(|(index, row)| {
                    let cells = row.iter().map(|(column, value)| {
                        Ok((column.clone(), Row::default().value(&value.0)?))
                    });
                    Ok(Row {
                        cells: cells.collect::<Result<_>>()?,
                        label: Some(format!("row {}", index + 1)),
                    })
                });
                return Ok((rows.collect::<Result<_>>()?, None));
            }
            ForEach::Text(text) if text.contains('{') => {
                Source { query: Some(text.clone()), ..Source::default() }
            }
            ForEach::Text(file) => Source { file: Some(file.clone()), ..Source::default() },
            ForEach::Source(source) => source.clone(),
        };
        let values: Vec<_> = source.parameters.clone().into_iter().collect();
        let query = match (&source.file, &source.query, &source.named) {
            (None, Some(text), None) => Query::parse("query", text)?,
            (None, None, Some(name)) => composition.host.named_query(name)?,
            (Some(file), None, None) => {
                let path = self.resolved(file);
                let bytes = fs::read(&path).map_err(Error::cannot("read", &path))?;
                let encoding = source.encoding.clone().or_else(|| declared_encoding(&bytes));
                let (text, doubt) =
                    table::decode(bytes, encoding.as_deref()).map_err(|it| it.about(file))?;
                let rows = match path
                    .extension()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .to_lowercase()
                    .as_str()
                {
                    "rq" | "sparql" => composition.answer(&Query::parse(&path, &text)?, &values),
                    "json" => of_json(&text, file),
                    "xml" => of_xml(&text, file),
                    _ => table::rows(&text, file, &source, wanted),
                };
                return Ok((rows.map_err(|it| it.about(file))?, doubt.map(|it| it.about(file))));
            }
            _ => return refuse("recipe", "`for_each` needs one of `file`, `query` and `named`"),
        };
        Ok((composition.answer(&query, &values)?, None))
    }
}

/// What the declaration of an XML document says.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label =
        str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Were it really in UTF-16, it could not have been read this far.
    (!label.to_ascii_lowercase().starts_with("utf")).then(|| label.into())
}

/// A list of objects, perhaps as the only list in an object.
fn of_json(text: &str, file: &str) -> Result<Vec<Row>> {
    use serde_json::Value as Json;
    fn value(json: &Json) -> Value {
        match json {
            Json::Array(items) => Value::Array(items.iter().map(value).collect()),
            Json::String(text) => cell(text),
            Json::Null => cell(""),
            other => cell(other.to_string()),
        }
    }
    let document: Json = serde_json::from_str(text)
        .or_else(|error| refuse("table", format!("this is not JSON: {error}")))?;
    let lists: Vec<_> = document
        .as_object()
        .map_or(vec![&document], |it| it.values().collect())
        .into_iter()
        .filter_map(Json::as_array)
        .collect();
    let [list] = lists[..] else { return refuse("table", "expected one list of objects") };
    let rows = list.iter().enumerate().map(|(index, row)| {
        let Some(object) = row.as_object() else {
            return refuse("table", format!("item {} is no object", index + 1));
        };
        // An object inside gives columns such as `motor.power`.
        let cells = object.iter().flat_map(|(key, json)| match json.as_object() {
            Some(inner) => {
                inner.iter().map(|(inner, json)| (format!("{key}.{inner}"), value(json))).collect()
            }
            None => vec![(key.clone(), value(json))],
        });
        Ok(Row { cells: cells.collect(), label: Some(format!("row {} of {file}", index + 1)) })
    });
    rows.collect()
}

/// Each child of the root is a row, and its attributes and children are the cells.
fn of_xml(text: &str, file: &str) -> Result<Vec<Row>> {
    let document = roxmltree::Document::parse(text)
        .or_else(|error| refuse("table", format!("this is not XML: {error}")))?;
    let rows = document.root_element().children().filter(|it| it.is_element()).enumerate().map(
        |(index, row)| {
            let attributes = row.attributes().map(|it| (it.name().to_owned(), cell(it.value())));
            let text_of = |element: roxmltree::Node| {
                element
                    .descendants()
                    .filter(|it| it.is_text())
                    .filter_map(|it| it.text())
                    .collect::<String>()
            };
            let children = row
                .children()
                .filter(|it| it.is_element())
                .map(|it| (it.tag_name().name().into(), cell(text_of(it).trim())));
            let mut cells = indexmap::IndexMap::<String, _>::new();
            match attributes
                .chain(children)
                .find(|(column, value)| cells.insert(column.clone(), value.clone()).is_some())
            {
                Some((column, _)) => {
                    refuse("table", format!("row {} has `{column}` twice", index + 1))
                }
                None => Ok(Row { cells, label: Some(format!("row {} of {file}", index + 1)) }),
            }
        },
    );
    rows.collect()
}
