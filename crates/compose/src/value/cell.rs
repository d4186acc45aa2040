//! Text from a table, as people write numbers, truths and arrays.

use super::Value;
use crate::refusal::{Refusal, Result};

/// What a table parts whole numbers from fractions with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decimal {
    #[default]
    Point,
    Comma,
    /// The table does not tell, so `1,250` could be either of two numbers.
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub(crate) text: String,
    pub(crate) decimal: Decimal,
    /// Whether it is made of cells and other text, so that a comma in a cell could pass for ours.
    pub(crate) is_joined: bool,
}

/// Digits, perhaps a fraction, and perhaps an exponent.
fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    unsigned.starts_with(|it: char| it.is_ascii_digit() || it == '.')
        && text.parse::<f64>().is_ok_and(f64::is_finite)
}

impl Decimal {
    /// What `text` shows about its table. `1,250` and `1.250` show nothing.
    pub(crate) fn shown_by(text: &str) -> Option<Decimal> {
        let (whole, fraction) =
            text.trim().trim_start_matches(['-', '+']).split_once(['.', ','])?;
        let may_be_grouped = fraction.len() == 3
            && fraction.bytes().all(|it| it.is_ascii_digit())
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0');
        let decimal = if text.contains(',') { Decimal::Comma } else { Decimal::Point };
        (!may_be_grouped && is_number(&format!("{whole}.{fraction}"))).then_some(decimal)
    }
}

impl Cell {
    pub(crate) fn new(text: impl Into<String>) -> Cell {
        Cell { text: text.into(), decimal: Decimal::Point, is_joined: false }
    }

    /// Its spelling in Modelica, if it is a number.
    pub(crate) fn number(&self) -> Result<Option<String>> {
        let text = self.text.trim().replace('\u{2212}', "-");
        let text = text.strip_prefix('+').unwrap_or(&text);
        let code = text.replace(',', ".");
        let own = [(',', Decimal::Comma), ('.', Decimal::Point)]
            .into_iter()
            .find(|it| text.contains(it.0));
        match own {
            _ if !is_number(&code) => {
                let bare = text.replace([' ', '\u{A0}', '\u{202F}', '\'', '’', ',', '.'], "");
                let grouped = Refusal::new(
                    "hook-type",
                    format!("`{text}` seems to have separators between its thousands"),
                );
                if is_number(&bare) {
                    Err(grouped.with_help("save the table without them"))
                } else {
                    Ok(None)
                }
            }
            Some((mark, decimal))
                if decimal != self.decimal && Decimal::shown_by(text).is_none() =>
            {
                let message = format!(
                    "it is not clear whether the `{mark}` in `{text}` is a decimal mark or parts the thousands"
                );
                Err(Refusal::new("hook-type", message).with_help(format!("if it is a decimal mark, write `for_each = {{ file = …, decimal = \"{mark}\" }}`")))
            }
            _ => Ok(Some(code.replace("-.", "-0."))
                .map(|it| if it.starts_with('.') { format!("0{it}") } else { it })),
        }
    }

    pub(crate) fn boolean(&self) -> Option<bool> {
        self.text.trim().to_ascii_lowercase().parse().ok()
    }

    /// `{1, 2}` or `[[1, 2], [3, 4]]`, with cells as its items. Where there is a `;`, that parts them.
    pub(crate) fn array(&self) -> Result<Option<Value>> {
        let has_tight_comma = self
            .text
            .as_bytes()
            .windows(3)
            .any(|it| it[1] == b',' && it[0].is_ascii_digit() && it[2].is_ascii_digit());
        let is_unclear = self.is_joined
            || self.decimal != Decimal::Point && has_tight_comma && !self.text.contains(';');
        match self.items() {
            Some(_) if is_unclear => {
                let refusal = Refusal::new(
                    "hook-type",
                    format!("it is not clear what the items of `{}` are", self.text),
                );
                Err(refusal.with_help(
                    "part them with `;` in a cell, or write `[\"{a}\", \"{b}\"]` in the recipe",
                ))
            }
            array => Ok(array),
        }
    }

    fn items(&self) -> Option<Value> {
        let separator = if self.text.contains(';') { ';' } else { ',' };
        let decimal = if separator == ';' { self.decimal } else { Decimal::Point };
        let (mut open, mut whole) = (Vec::<Vec<Value>>::new(), None);
        for piece in self.text.trim().split_inclusive(['{', '[', '}', ']', separator]) {
            let (item, mark) = piece
                .split_at_checked(piece.len() - 1)
                .filter(|_| whole.is_none() && open.len() < 8)?;
            if !item.trim().is_empty() {
                open.last_mut()?.push(Value::Cell(Cell { decimal, ..Cell::new(item.trim()) }));
            }
            match mark {
                "{" | "[" => open.push(Vec::new()),
                "}" | "]" => match (Value::Array(open.pop()?), open.last_mut()) {
                    (array, Some(outer)) => outer.push(array),
                    (array, None) => whole = Some(array),
                },
                _ => {}
            }
        }
        whole
    }
}
