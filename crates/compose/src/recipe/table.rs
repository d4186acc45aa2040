//! CSV as spreadsheets save it.

use moxml_syntax::{Charset, Encoding};

use super::steps::Source;
use super::template::Row;
use crate::Value;
use crate::refusal::{Refusal, Result, refuse};
use crate::value::{Cell, Decimal};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The cells of a line that is not empty, with its number.
type Record = (u64, Vec<String>);

/// The text, and a doubt about it if its encoding is a guess.
pub(super) fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, Option<Refusal>)> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return refuse("table", "this is a spreadsheet; save it as CSV");
    }
    if let Some(label) = label {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Refusal::new("recipe", format!("there is no encoding `{label}`")))?;
        let (text, _, has_errors) = encoding.decode(&bytes);
        return if has_errors {
            refuse("encoding", format!("this is not {label}"))
        } else {
            Ok((text.into(), None))
        };
    }
    let decoded = Encoding::decode(bytes).or_else(|it| refuse("encoding", it.error.message))?;
    if decoded.encoding.charset != Charset::Windows1252 {
        return Ok((decoded.text, None));
    }
    let help = "save it as UTF-8, or name its encoding: `for_each = { file = …, encoding = \"windows-1251\" }`";
    // Western languages have their special letters one or two at a time.
    match decoded.text.split(|it: char| it.is_ascii()).any(|run| run.chars().count() > 2) {
        true => Err(Refusal::new(
            "encoding",
            "this is not UTF-8, and does not look like Windows-1252 either",
        )
        .with_help(help)),
        false => Ok((
            decoded.text,
            Some(
                Refusal::new("encoding", "this is not UTF-8, so it is read as Windows-1252")
                    .with_help(help),
            ),
        )),
    }
}

fn records(text: &str, delimiter: u8) -> Vec<Record> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let records = reader.records().flatten().map(|record| {
        // A record starts with the empty lines before it.
        let start = record.position().map_or((0, 1), |it| (it.byte() as usize, it.line()));
        let skipped = text[start.0..].bytes().take_while(|&byte| byte == b'\n').count() as u64;
        let mut cells: Vec<_> = record.iter().map(unpadded).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        (start.1 + skipped, cells)
    });
    records.filter(|it| !it.1.is_empty()).collect()
}

/// A blank before a quote keeps the reader from seeing that it is one.
fn unpadded(cell: &str) -> String {
    let bare = cell.trim_matches(|it: char| {
        it.is_whitespace() || matches!(it, '\u{FEFF}' | '\u{200B}' | '\u{1A}' | '\0')
    });
    let quoted = bare
        .strip_prefix('"')
        .and_then(|it| it.strip_suffix('"'))
        .filter(|_| cell.starts_with(' '));
    quoted.map_or(bare.into(), |it| it.replace("\"\"", "\""))
}

/// The line that has most of the `wanted` columns, or else the first that is no mere title.
fn header(records: &[Record], wanted: &[&str]) -> Option<(usize, usize)> {
    let score = |record: &Record| {
        wanted
            .iter()
            .filter(|name| record.1.iter().any(|it| it.to_lowercase() == name.to_lowercase()))
            .count()
    };
    let best = records
        .iter()
        .take(20)
        .enumerate()
        .rev()
        .map(|(index, it)| (index, score(it)))
        .max_by_key(|it| it.1)?;
    Some(if best.1 > 0 {
        best
    } else {
        (records.iter().take(20).position(|it| it.1.len() > 1).unwrap_or(0), 0)
    })
}

/// `wanted` are the columns that the step names. They tell the header from a title above it.
pub(super) fn rows(text: &str, file: &str, source: &Source, wanted: &[&str]) -> Result<Vec<Row>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let declared =
        text.trim_start_matches('"').strip_prefix("sep=").and_then(|it| it.chars().next());
    let given = source
        .delimiter
        .or(declared)
        .map(u8::try_from)
        .transpose()
        .or_else(|_| refuse("recipe", "the delimiter must be ASCII"))?;
    let readings = given.map_or(DELIMITERS.to_vec(), |it| vec![it]).into_iter().rev().filter_map(
        |delimiter| {
            let records: Vec<_> =
                records(&text, delimiter).into_iter().skip(declared.is_some() as usize).collect();
            let (start, score) = header(&records, wanted)?;
            let fitting =
                records[start..].iter().filter(|it| it.1.len() <= records[start].1.len()).count();
            Some(((score, records[start].1.len(), fitting), delimiter, start, records))
        },
    );
    let Some((_, delimiter, start, records)) = readings.max_by_key(|it| it.0) else {
        return refuse("table", "this file is empty");
    };
    let (columns, records) = (&records[start].1, &records[start + 1..]);
    if let Some(twin) = columns
        .iter()
        .enumerate()
        .find(|(index, it)| !it.is_empty() && columns[..*index].contains(it))
    {
        return refuse("table", format!("two columns are called `{}`", twin.1));
    }
    let is_used = |(_, column): &(&String, &String)| {
        wanted.iter().any(|it| it.to_lowercase() == column.to_lowercase())
    };
    let used: Vec<_> = records
        .iter()
        .flat_map(|it| it.1.iter().zip(columns))
        .filter(is_used)
        .map(|it| it.0.as_str())
        .collect();
    let decimal = decimal(source, delimiter, &used)?;
    let rows =
        records.iter().filter(|it| it.1 != *columns).enumerate().map(|(index, (line, cells))| {
            if cells.iter().any(|it| it.contains('\n')) && text.matches('"').count() % 2 == 1 {
                return refuse("table", format!("a quote on line {line} is not closed"));
            }
            if cells.len() > columns.len() {
                let refusal = Refusal::new(
                    "table",
                    format!(
                        "line {line} has {} cells, and the header has {}",
                        cells.len(),
                        columns.len()
                    ),
                );
                return Err(refusal.with_help(format!(
                    "a cell with a `{}` must be in quotes",
                    char::from(delimiter)
                )));
            }
            let values = cells
                .iter()
                .map(String::as_str)
                .chain(std::iter::repeat(""))
                .map(|text| Value::Cell(Cell { decimal, ..Cell::new(text) }));
            Ok(Row {
                cells: columns.iter().cloned().zip(values).collect(),
                label: Some(format!("row {} ({file}:{line})", index + 1)),
            })
        });
    rows.collect()
}

fn decimal(source: &Source, delimiter: u8, cells: &[&str]) -> Result<Decimal> {
    let has = |mark| cells.iter().any(|it| Decimal::shown_by(it) == Some(mark));
    Ok(match (source.decimal, has(Decimal::Point), has(Decimal::Comma)) {
        (Some('.'), ..) | (None, true, false) => Decimal::Point,
        (Some(','), ..) | (None, false, true) => Decimal::Comma,
        (None, false, false) if delimiter == b',' => Decimal::Point,
        // Spreadsheets use semicolons where the comma is the decimal mark.
        (None, false, false) if delimiter == b';' => Decimal::Comma,
        (None, ..) => Decimal::Unknown,
        (Some(other), ..) => {
            return refuse("recipe", format!("`decimal` is `.` or `,`, and not `{other}`"));
        }
    })
}

/// A table for the user, as plain CSV.
pub(super) fn write(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter()
        .for_each(|row| writer.write_record(row).expect("rows of one length, into memory"));
    writer.into_inner().expect("memory can be written")
}
