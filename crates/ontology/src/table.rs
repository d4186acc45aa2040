//! Rows in aligned columns.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A longer cell pushes its own row aside, and not all the others.
const WIDEST_COLUMN: usize = 100;

pub fn write(
    columns: &[String],
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Control characters in a source must not reach the terminal.
    let printable =
        |text: String| text.replace(['\n', '\t'], " ").replace(char::is_control, "\u{FFFD}");
    let (columns, rows): (_, Vec<Vec<_>>) =
        (&columns.to_vec(), rows.map(|row| row.into_iter().map(printable).collect()).collect());
    let width = |index: usize| {
        rows.iter()
            .chain([columns])
            .map(|row| row[index].width())
            .filter(|&it| it <= WIDEST_COLUMN)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..columns.len()).map(width).collect();
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    for row in [columns, &rule].into_iter().chain(&rows) {
        let padded = row.iter().zip(&widths).map(|(cell, width)| {
            [cell, &*" ".repeat(width.saturating_sub(cell.width()) + 2)].concat()
        });
        writeln!(out, "{}", padded.collect::<String>().trim_end())?;
    }
    out.flush()
}
