//! Filling `{column}` in the strings of a step. A cell is data, and never becomes code.

use indexmap::IndexMap;
use moxml_syntax::lexer::{self, is_word_byte};
use moxml_syntax::{Diagnostic, TokenKind};

use super::steps::Bind;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::is_full_name;
use crate::value::{Cell, escaped};
use crate::{Bindings, Value};

/// The cells of one row by their columns. A step without rows has an empty one.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Row {
    pub cells: IndexMap<String, Value>,
    /// Where it comes from, as a message names it.
    pub label: Option<String>,
}

enum Piece<'t> {
    Text(&'t str),
    Cell(&'t str, &'t Value),
}

/// Whether the text between two braces is meant as a column, and is no array of Modelica.
fn is_placeholder(name: &str) -> bool {
    name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_alphanumeric() || it == '_')
        && name.parse::<bool>().is_err()
}

/// The names that the strings in `value` hold in braces.
pub(super) fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    text.split('{')
        .skip(1)
        .filter_map(|it| Some(it.split_once('}')?.0))
        .filter(|it| is_placeholder(it))
}

impl Row {
    fn cell(&self, column: &str) -> Option<&Value> {
        self.cells.get(column).or_else(|| {
            self.cells.iter().find(|it| it.0.to_lowercase() == column.to_lowercase()).map(|it| it.1)
        })
    }

    fn pieces<'t>(&'t self, template: &'t str) -> Result<Vec<Piece<'t>>> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (start, _) in template.match_indices('{').filter(|_| !self.cells.is_empty()) {
            let Some((column, _)) = template[start + 1..]
                .split_once('}')
                .filter(|it| start >= done && !it.0.contains('{'))
            else {
                continue;
            };
            match self.cell(column) {
                Some(value) => {
                    pieces
                        .extend([Piece::Text(&template[done..start]), Piece::Cell(column, value)]);
                    done = start + column.len() + 2;
                }
                None if is_placeholder(column) && !template[..start].ends_with('%') => {
                    let columns = Vec::from_iter(self.cells.keys().map(|it| Diagnostic::quote(it)))
                        .join(", ");
                    let refusal =
                        Refusal::new("unknown-column", format!("there is no column `{column}`"));
                    let help = format!(
                        "the columns are {columns}; for an array of one name, write `{{ {column} }}`"
                    );
                    return Err(refusal
                        .with_help(help)
                        .suggesting(column, self.cells.keys().map(String::as_str)));
                }
                None => {}
            }
        }
        pieces.push(Piece::Text(&template[done..]));
        pieces.retain(|piece| !matches!(piece, Piece::Text("")));
        Ok(pieces)
    }

    /// `write` gets the text so far, a cell, and what follows it.
    fn fill(
        &self,
        template: &str,
        mut write: impl FnMut(&str, &Value, &[Piece]) -> Result<String>,
    ) -> Result<String> {
        let (pieces, mut result) = (self.pieces(template)?, String::new());
        for (index, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Text(text) => result.push_str(text),
                Piece::Cell(column, value) => {
                    let text = write(&result, value, &pieces[index + 1..])
                        .map_err(|it| it.about(format!("column `{column}`")))?;
                    result.push_str(&text);
                }
            }
        }
        Ok(result)
    }

    pub fn text(&self, template: &str) -> Result<String> {
        self.fill(template, |_, value, _| Ok(value.plain()))
    }

    /// A cell may be a whole dotted name, or letters and digits in one.
    pub fn name(&self, template: &str) -> Result<String> {
        self.fill(template, |before, value, rest| {
            let (text, is_whole) = (value.plain(), before.is_empty() && rest.is_empty());
            let is_fit = if is_whole {
                is_full_name(&text)
            } else {
                !text.is_empty() && text.bytes().all(is_word_byte)
            };
            if is_fit {
                Ok(text)
            } else {
                refuse(
                    "illegal-name",
                    format!(
                        "{} cannot be {}a Modelica name",
                        value.shown(),
                        if is_whole { "" } else { "part of " }
                    ),
                )
            }
        })
    }

    /// In a string a cell is escaped. Elsewhere it must be a number, a truth or a name.
    pub fn code(&self, template: &str) -> Result<String> {
        self.fill(template, |before, value, rest| {
let is_base = matches!(rest, [Piece::Text(next), ..] if next.trim_start().trim_start_matches('.').starts_with('^'));
            let text = value.plain();
            // Were a string open, this quote would close it. Were a comment open, it would hide the quote.
            let probe = [before, "\""].concat();
            let last =
                lexer::tokens(&probe).last().filter(|it| it.span.end as usize == probe.len());
            let is_joined = before.bytes().last().is_some_and(is_word_byte);
            match last {
                Some(it) if it.kind == TokenKind::String => Ok(escaped(&text)),
                _ if !text.is_empty()
                    && text.bytes().all(is_word_byte)
                    && (is_joined || last.is_none()) =>
                {
                    Ok(text)
                }
                Some(it) if it.span.start as usize == before.len() && !is_joined => {
                    operand(value, !is_base && starts_operand(before))
                }
                _ => refuse(
                    "cell-as-code",
                    format!("{} cannot stand in a name or a comment", value.shown()),
                ),
            }
        })
    }

    pub fn bindings(&self, bind: &Bind) -> Result<Bindings> {
        let mut bindings = Vec::new();
        bind.iter().try_for_each(|(hook, value)| {
            self.add_binding(self.name(hook)?, &value.0, &mut bindings)
        })?;
        Ok(bindings)
    }

    /// TOML reads `speed.start = 1` as one table in another.
    fn add_binding(
        &self,
        hook: String,
        value: &toml::Value,
        bindings: &mut Bindings,
    ) -> Result<()> {
        match value.as_table().filter(|it| expression(it).is_none()) {
            Some(inner) => inner.iter().try_for_each(|(key, value)| {
                self.add_binding(format!("{hook}.{}", self.name(key)?), value, bindings)
            }),
            None => self
                .value(value)
                .map_err(|it| it.about(format!("hook `{hook}`")))
                .map(|value| bindings.push((hook, value))),
        }
    }

    pub fn value(&self, value: &toml::Value) -> Result<Value> {
        Ok(match value {
            toml::Value::String(template) => match self.pieces(template)?[..] {
                [Piece::Cell(_, value)] => value.clone(),
                ref pieces => {
                    let cells: Vec<_> = pieces
                        .iter()
                        .filter_map(
                            |it| if let Piece::Cell(_, value) = it { Some(value) } else { None },
                        )
                        .collect();
                    let decimal = cells.iter().find_map(|it| {
                        if let Value::Cell(cell) = it { Some(cell.decimal) } else { None }
                    });
                    Value::Cell(Cell {
                        text: self.text(template)?,
                        decimal: decimal.unwrap_or_default(),
                        is_joined: !cells.is_empty(),
                    })
                }
            },
            &toml::Value::Integer(number) => Value::Integer(number),
            &toml::Value::Float(number) => Value::Real(number),
            &toml::Value::Boolean(truth) => Value::Boolean(truth),
            toml::Value::Datetime(time) => Value::Text(time.to_string()),
            toml::Value::Array(items) => {
                Value::Array(items.iter().map(|it| self.value(it)).collect::<Result<_>>()?)
            }
            toml::Value::Table(table) => match expression(table) {
                Some(code) => Value::Code(self.code(code)?),
                None => {
                    return refuse(
                        "recipe",
                        "a table in this place must be `{ expression = \"…\" }`",
                    );
                }
            },
        })
    }
}

fn expression(table: &toml::Table) -> Option<&str> {
    table.get("expression").filter(|_| table.len() == 1)?.as_str()
}

/// Whether a sign may follow.
fn starts_operand(before: &str) -> bool {
    before.trim_end().chars().last().is_none_or(|it| "=(,[{;".contains(it))
}

fn operand(value: &Value, may_be_signed: bool) -> Result<String> {
    let text = match value {
        Value::Cell(cell) => cell
            .number()?
            .or_else(|| cell.boolean().map(|it| it.to_string()))
            .or_else(|| Some(cell.text.trim().to_owned()).filter(|it| is_full_name(it))),
        Value::Text(text) => is_full_name(text).then(|| text.clone()),
        Value::Code(_) => None,
        Value::Array(items) => Some(format!(
            "{{{}}}",
            items.iter().map(|it| operand(it, true)).collect::<Result<Vec<_>>>()?.join(", ")
        )),
        _ => Some(value.plain()),
    };
    let refusal = || {
        Refusal::new(
            "cell-as-code",
            format!("{} is no number or name, and a cell never becomes code", value.shown()),
        )
    };

    text.map(|it| if it.starts_with('-') && !may_be_signed { format!("({it})") } else { it })
        .ok_or_else(refusal)
}
