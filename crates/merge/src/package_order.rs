//! Merges `package.order`, a list of names with one on each line.

use crate::alignment::Alignment;
use crate::lines::{self, BREAKS};
use crate::links::Linker;
use crate::output::Output;
use crate::three::{Side, Three};

pub fn merge(texts: Three<&str>, output: &mut Output) {
    let lines = texts.map(|text| lines::split(text).collect::<Vec<_>>());
    let links = |side: Side| {
        let mut linker = Linker::new(&lines.base, &lines[side]);
        linker.by_key(|line| Some(line.trim()));
        linker.finish()
    };
    let alignment = Alignment::new(lines.base.len(), links, |side, at, _| lines[side][at].trim());

    let mut rows = Vec::new();
    for stop in alignment.stops(|_| ()) {
        let entry = &alignment.entries[stop.entry];
        let line = lines.as_ref().zip(entry.index).map(|(lines, index)| Some(lines[index?]));
        let is_deleted = line.base.is_some() && line.transpose().is_none();
        let is_moved_twice = line.base.is_some() && entry.is_placed.ours && entry.is_placed.theirs;
        if is_moved_twice && stop.is_here.ours != stop.is_here.theirs {
            rows.push(Err(line.zip(stop.is_here).map(|(line, here)| line.filter(|_| here))));
        } else if !is_deleted && stop.is_here[entry.home()] {
            rows.extend(line.vote().map(Ok));
        }
    }

    let line_end = output.line_end.text();
    let whole = |line: &str| [line, if line.ends_with(BREAKS) { "" } else { line_end }].concat();
    let ends_open = texts.map(|text| !text.is_empty() && !text.ends_with(BREAKS)).agreed_or_ours();
    for (index, row) in rows.iter().enumerate() {
        match row {
            Ok(line) if ends_open && index + 1 == rows.len() => {
                output.push(line.trim_end_matches(BREAKS));
            }
            Ok(line) => output.push(&whole(line)),
            Err(line) => {
                let name = line.any().unwrap_or_default().trim();
                let texts = Three { base: None, ..*line }.map(|it| it.map_or(String::new(), whole));
                let reason = format!("the sides move `{name}` to different places");
                output.conflict(texts.as_ref().map(String::as_str), &reason);
            }
        }
    }
}
