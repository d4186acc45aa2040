//! The report as one page that needs nothing else. The page draws itself from JSON.

use indexmap::IndexSet;
use moxml_flatten::Site;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::fixes::Case;
use crate::{Analysis, Status};

/// The lines of source that are shown before and after an equation.
const CONTEXT: u32 = 3;

/// The matrix in block form: the over-determined part, the blocks in order, the under-determined part.
pub(crate) fn picture(case: &Case, blocks: &[Vec<usize>], analysis: &Analysis) -> Value {
    let (system, parts) = (case.system, case.parts);
    let sound = blocks.iter().flatten().copied();
    let by_column = |rows: &[usize]| {
        let mut rows = rows.to_vec();
        rows.sort_by_key(|&it| parts.matching.column_of(it).is_none());
        rows
    };
    let rows = Vec::from_iter(
        by_column(&parts.over.rows)
            .into_iter()
            .chain(sound)
            .chain(parts.under.rows.iter().copied()),
    );
    let columns: IndexSet<_> = rows
        .iter()
        .filter_map(|&it| parts.matching.column_of(it))
        .chain(parts.under.columns.iter().copied())
        .collect();
    let (mut sites, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number_of = |site: &Site| {
        *numbers.entry((site.path.clone(), site.span)).or_insert_with(|| {
            sites.push(excerpt(case, site));
            sites.len() - 1
        })
    };
    let row = |&row: &usize| {
        let occurrences = if case.rows.is_some() { case.graph } else { &system.needed }.row(row);
        let (own, occurrences) =
            (case.row(row), Vec::from_iter(occurrences.filter_map(|it| columns.get_index_of(&it))));
        json!({
            "text": own.map_or_else(|| "(from a component, or from outside)".into(), |it| system.text(it)),
            "site": own.map(|it| number_of(&system.origin(it).site)),
            "instance": own.map(|it| &*system.origin(it).instance),
            "columns": occurrences,
            "match": parts.matching.column_of(row).and_then(|it| columns.get_index_of(&it)),
        })
    };
    let rows = Vec::from_iter(rows.iter().map(row));
    let variables = Vec::from_iter(columns.iter().map(|&it| {
        json!([
            system.name(it),
            number_of(&system.model.origins[system.declaration(it).origin].site)
        ])
    }));
    let classes =
        || system.model.parts.values().flat_map(|it| it.classes.iter()).map(|it| &*it.site);
    let named = Vec::from_iter(analysis.fixes.iter().map(|fix| {
        classes().find(|it| it.span == fix.place.1 && *it.path == fix.place.0).map(&mut number_of)
    }));
    let of_fixes = analysis.fixes.iter().zip(named).map(|(fix, class)| {
        class.or(numbers.get(&(fix.place.0.as_path().into(), fix.place.1)).copied())
    });
    json!({
        "rows": rows,
        "variables": variables,
        "fixes": Vec::from_iter(of_fixes),
        "sites": sites,
        "over": [parts.over.rows.len(), parts.over.columns.len()],
        "under": [parts.under.rows.len(), parts.under.columns.len()],
        "blocks": Vec::from_iter(blocks.iter().map(Vec::len)),
    })
}

fn excerpt(case: &Case, site: &Site) -> Value {
    let file = case.world.snapshot.file(&site.path);
    let text = file.source.as_ref().map_or("", |it| it.tree.text());
    let (before, rest) = text.split_at_checked(site.span.start as usize).unwrap_or_default();
    let (marked, after) = rest.split_at_checked(site.span.range().len()).unwrap_or_default();
    let start = before.rmatch_indices('\n').nth(CONTEXT as usize).map_or(0, |it| it.0 + 1);
    let end = after.match_indices('\n').nth(CONTEXT as usize).map_or(after.len(), |it| it.0);
    // A file may be one long line.
    let start = before.ceil_char_boundary(start.max(before.len().saturating_sub(1_000)));
    let pieces = [
        &before[start..],
        &marked[..marked.floor_char_boundary(4_000)],
        &after[..after.floor_char_boundary(end.min(1_000))],
    ];
    json!({ "file": site.file.to_string_lossy(), "line": site.start.line, "class": &*site.class, "text": pieces })
}

/// The analyses must have been made with `keeps_matrix`.
pub fn html(analyses: &[Analysis]) -> String {
    let entry = |it: &Analysis| {
        let fixes = it.fixes.iter().map(|it| json!({ "action": it.action.name(), "message": it.finding.message, "help": it.finding.help, "planned": it.is_planned }));
        let findings = it.findings.iter().map(|it| json!({ "place": format!("{}:{}", it.file.display(), it.position.line), "message": it.message, "help": it.help }));
        let structure = it.structure.as_ref().filter(|it| !it.interface.is_empty());
        json!({
            "name": it.name,
            "status": if it.skipped.is_some() && it.status == Status::Ok { "skipped" } else { it.status.name() },
            "counts": it.counts,
            "skipped": it.skipped,
            "blamed": it.blamed,
            "findings": Vec::from_iter(findings),
            "fixes": Vec::from_iter(fixes),
            "type": structure.map(|it| json!({ "interface": it.interface.len(), "contribution": it.contribution, "violations": it.violations })),
            "picture": it.picture,
        })
    };
    // With no `<`, nothing in it can end the script.
    let data = Value::from_iter(analyses.iter().map(entry)).to_string().replace('<', "\\u003c");
    let script = [
        include_str!("html/matrix.js"),
        include_str!("html/graph.js"),
        include_str!("html/report.js"),
    ]
    .concat();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>Structural analysis</title>\n<style>\n{}</style>\n<body>\n\
         <script type=\"application/json\" id=\"data\">{data}</script>\n<script type=\"module\">\n{script}</script>\n</html>\n",
        include_str!("html/report.css")
    )
}
