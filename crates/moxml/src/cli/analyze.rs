//! The command `analyze`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::arguments::Sources;
use super::refactor::Source;
use super::{
    DONE, INPUT_HAS_ERRORS, counted, exit_code, is_standard, json, render, unless_closed,
    write_file,
};
use crate::analyze::{
    self, Action, Analysis, Analyzed, Fix, Options, Status, Structure, Subsystem,
};
use crate::{Error, Report};

/// How many fixes beyond the planned ones the text shows.
const ALTERNATIVES: usize = 2;

#[derive(Args)]
pub(super) struct AnalyzeArguments {
    #[command(flatten)]
    sources: Sources,
    /// The full names of whole models [default: each class of PATH on its own]
    #[arg(long = "model", value_name = "NAME", num_args = 1..)]
    models: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, default_value = "text")]
    format: AnalysisFormat,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Where exactly one fix remains, show it as a diff
    #[arg(long, conflicts_with_all = ["format", "output"])]
    fix: bool,
    /// With --fix, change the sources
    #[arg(long, requires = "fix")]
    write: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AnalysisFormat {
    Text,
    Json,
    Html,
}

pub(super) fn run(arguments: AnalyzeArguments) -> Result<u8, Error> {
    let AnalyzeArguments {
        sources: Sources { path, libraries },
        models,
        format,
        output,
        fix,
        write,
    } = arguments;
    let (options, mut source) = (
        Options { models, for_html: format == AnalysisFormat::Html, fixes: fix },
        Source::new(path),
    );
    let result = analyze::analyze(source.input().libraries(libraries.places), &options)?;
    render::report(&Report { findings: result.findings.clone(), ..Report::default() });
    let is_open = |it: &&Analysis| it.status != Status::Ok && !(write && it.only_fix().is_some());
    let code = exit_code(&result.findings).max(if result.analyses.iter().any(|it| is_open(&it)) {
        INPUT_HAS_ERRORS
    } else {
        DONE
    });
    if fix {
        for analysis in
            result.analyses.iter().filter(|it| it.status != Status::Ok && it.only_fix().is_none())
        {
            render::summary(text(analysis, false).trim_end());
            render::note(&format!("`{}` has no single fix, and stays as it is", analysis.name));
        }
        return source.deliver(&result.changes, write).map(|()| code);
    }
    let report = match format {
        AnalysisFormat::Text => result
            .analyses
            .iter()
            .map(|it| text(it, !options.models.is_empty()))
            .chain(options.models.is_empty().then(|| summary(&result)))
            .collect(),
        AnalysisFormat::Json => format!(
            "{:#}\n",
            json!({ "models": Vec::from_iter(result.analyses.iter().map(entry)), "findings": Vec::from_iter(result.findings.iter().map(json::finding)) })
        ),
        AnalysisFormat::Html => result.html(),
    };
    match output.filter(|it| !is_standard(it)) {
        Some(path) => {
            write_file(&path, anstream::adapter::strip_str(&report).to_string().as_bytes())?
        }
        None if format == AnalysisFormat::Text => {
            unless_closed(render::print(std::iter::once(report)))?
        }
        None => unless_closed(io::stdout().write_all(report.as_bytes()))?,
    }
    Ok(code)
}

fn text(analysis: &Analysis, tells_if_ok: bool) -> String {
    let mut text = String::from_iter(analysis.findings.iter().map(render::finding));
    for action in [Action::Remove, Action::Add] {
        let fixes = Vec::from_iter(analysis.fixes.iter().filter(|it| it.action == action));
        let planned = fixes.iter().filter(|it| it.is_planned).count().max(1);
        for (index, fix) in fixes.into_iter().enumerate().take(planned + ALTERNATIVES) {
            text += &render::labelled(&fix.finding, if index < planned { "fix" } else { "or" });
        }
    }
    if let (Status::Ok, Some((equations, _)), true) =
        (analysis.status, analysis.counts, tells_if_ok)
    {
        let largest = analysis
            .blocks
            .loops
            .iter()
            .map(Vec::len)
            .max()
            .map(|it| format!(", the largest of {it}"))
            .unwrap_or_default();
        text += &format!(
            "{}: ok, {} in {}{largest}\n",
            render::printable(&analysis.name),
            counted(equations, "equation"),
            counted(analysis.blocks.count, "block")
        );
    }
    text
}

fn summary(Analyzed { analyses, .. }: &Analyzed) -> String {
    let (faulty, skipped) = (
        analyses.iter().filter(|it| it.status != Status::Ok).count(),
        analyses.iter().filter(|it| it.skipped.is_some()).count(),
    );
    let rest = if skipped > 0 {
        format!(", and {skipped} that cannot be checked alone")
    } else {
        String::new()
    };
    format!(
        "{faulty} of {} with a fault{rest}\n",
        if analyses.len() == 1 { "1 class".into() } else { format!("{} classes", analyses.len()) }
    )
}

fn entry(it: &Analysis) -> Value {
    let subsystem =
        |it: &Subsystem| json!({ "equations": it.equations, "variables": it.variables });
    json!({
        "name": it.name,
        "status": it.status.name(),
        "equations": it.counts.map(|it| it.0),
        "unknowns": it.counts.map(|it| it.1),
        "fixes": Vec::from_iter(it.fixes.iter().map(fix)),
        "over": subsystem(&it.over),
        "under": subsystem(&it.under),
        "blocks": it.blocks.count,
        "loops": it.blocks.loops,
        "structure": it.structure.as_ref().map(structure),
        "skipped": it.skipped,
        "blamed": it.blamed,
        "findings": Vec::from_iter(it.findings.iter().map(json::finding)),
    })
}

fn fix(it: &Fix) -> Value {
    let annotation = it.annotation.as_ref().map(|it| json!({ "associated": it.associated, "flexibility": it.flexibility, "connection": it.is_connection, "set_aside": it.set_aside }));
    json!({
        "action": it.action.name(),
        "class": it.class,
        "file": it.file.to_string_lossy(),
        "line": it.position.line,
        "column": it.position.column,
        "text": it.text,
        "message": it.finding.message,
        "equations": it.equations,
        "planned": it.is_planned,
        "annotation": annotation,
        "cause": it.cause,
        "variables": it.variables,
    })
}

fn structure(it: &Structure) -> Value {
    let [interface, mixed, local] = it.equations;
    json!({
        "well_formed": it.violations.is_empty(),
        "violations": it.violations,
        "contribution": it.contribution,
        "interface": it.interface,
        "local_variables": it.local_variables,
        "equations": { "interface": interface, "mixed": mixed, "local": local },
        "incidence": Vec::from_iter(it.incidence.iter().map(|row| Vec::from_iter(row.iter().map(|&it| u8::from(it))))),
    })
}
