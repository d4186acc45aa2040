//! The commands `verify` and `to-hytech`.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::{Map, json};

use super::arguments::{Format, Sources};
use super::{
    COULD_NOT_RUN, DONE, INPUT_HAS_ERRORS, NO_ANSWER, counted, exit_code, is_standard, json,
    render, unless_closed, write_file,
};
use crate::verify::{self, Counterexample, Limit, Options, Status, Step, Value, Verification};
use crate::{Error, Finding, Report};

/// How many steps the text shows at each end of a long trace.
const STEPS: usize = 20;

#[derive(Args)]
struct Question {
    #[command(flatten)]
    sources: Sources,
    /// The full name of the model
    #[arg(long, value_name = "NAME")]
    model: String,
    /// A Boolean expression that must always hold [default: the model's assertions]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    always: Option<String>,
    /// Let a Real parameter have any value between its `min` and `max`
    #[arg(long, value_name = "PARAMETER")]
    free: Vec<String>,
}

#[derive(Args)]
pub(super) struct VerifyArguments {
    #[command(flatten)]
    question: Question,
    /// Give the exact bounds of a variable or an expression
    #[arg(long = "range", value_name = "VARIABLE")]
    ranges: Vec<String>,
    /// How many events to follow before the answer is "unknown"
    #[arg(long, value_name = "N", default_value_t = Options::default().bound)]
    bound: usize,
    /// The form of the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Args)]
pub(super) struct HytechArguments {
    #[command(flatten)]
    question: Question,
    /// The form of the result; `dot` is a drawing for Graphviz
    #[arg(long, value_enum, default_value = "hytech")]
    format: AutomataFormat,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AutomataFormat {
    Hytech,
    Dot,
}

impl Question {
    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.always, options.free) = (self.always.clone(), self.free.clone());
        options
    }
}

/// A wrong name must not look like a violation.
fn code_of(findings: &[Finding]) -> u8 {
    if findings.iter().any(|it| it.rule == "unknown-class") {
        COULD_NOT_RUN
    } else {
        exit_code(findings)
    }
}

pub(super) fn to_hytech(
    HytechArguments { question, format, output }: HytechArguments,
) -> Result<u8, Error> {
    let options = question.options();
    let result = verify::translate(question.sources.into(), &question.model, &options)?;
    render::report(&Report { findings: result.findings.clone(), ..Report::default() });
    if let Some(automata) = result.automata {
        let text = if format == AutomataFormat::Dot { automata.dot } else { automata.hytech };
        match output.filter(|it| !is_standard(it)) {
            Some(path) => write_file(&path, text.as_bytes())?,
            None => unless_closed(io::stdout().write_all(text.as_bytes()))?,
        }
    }
    Ok(code_of(&result.findings))
}

pub(super) fn run(
    VerifyArguments { question, ranges, bound, format }: VerifyArguments,
) -> Result<u8, Error> {
    let mut options = question.options();
    (options.ranges, options.bound) = (ranges, bound);
    let result = verify::verify(question.sources.into(), &question.model, &options)?;
    unless_closed(match format {
        Format::Text => {
            let (own, others): (Vec<_>, _) = result
                .findings
                .iter()
                .cloned()
                .partition(|it| it.is_error() && result.status != Status::Error);
            render::report(&Report { findings: others, ..Report::default() });
            render::print(own.iter().map(render::finding).chain([text(&result)]))
        }
        Format::Json => json::print(&object(&result)),
    })?;
    Ok(match result.status {
        Status::Holds => DONE,
        Status::Violated => INPUT_HAS_ERRORS,
        Status::Unknown => NO_ANSWER,
        Status::Error => code_of(&result.findings),
    })
}

fn text(result: &Verification) -> String {
    let mut lines = result.counterexample.as_ref().map(trace).unwrap_or_default();
    let so_far = if result.is_complete { "" } else { " (so far)" };
    lines.extend(result.ranges.iter().map(|it| format!("{it}{so_far}")));
    let condition = |it: &Option<String>| match it.as_deref() {
        Some("true") => " for every value".into(),
        it => it.map(|it| format!(" if {it}")).unwrap_or_default(),
    };
    let mut verdict = format!("{}: {}", result.name, result.status.name());
    match result.status {
        Status::Violated if result.unknown_if.is_some() => {
            _ = write!(
                verdict,
                "{}; unknown{}",
                condition(&result.fails_if),
                condition(&result.unknown_if)
            );
        }
        Status::Violated => verdict += &condition(&result.fails_if),
        Status::Unknown => verdict += &condition(&result.unknown_if),
        Status::Holds | Status::Error => {}
    }
    let is_only_range = result.status == Status::Holds && result.properties.is_empty();
    lines.extend((result.status != Status::Error && !is_only_range).then_some(verdict));
    lines.iter().map(|it| render::printable(it) + "\n").collect()
}

/// Each line has the variables that differ from the line before, and the last has all.
fn trace(Counterexample { parameters, trace, .. }: &Counterexample) -> Vec<String> {
    let given =
        Vec::from_iter(parameters.iter().map(|(name, it)| format!("{name} = {}", it.to_decimal())));
    let mut lines =
        Vec::from_iter((!given.is_empty()).then(|| format!("  with {}", given.join(", "))));
    let skipped = STEPS..trace.len().saturating_sub(STEPS);
    for (index, step) in trace.iter().enumerate() {
        if skipped.contains(&index) {
            lines.extend(
                (index == STEPS).then(|| format!("  … {} …", counted(skipped.len(), "event"))),
            );
            continue;
        }
        let is_whole = index == 0 || index + 1 == trace.len() || skipped.contains(&(index - 1));
        let shown =
            step.values.iter().filter(|it| is_whole || !trace[index - 1].values.contains(it));
        let values = Vec::from_iter(shown.map(|(name, value)| format!("{name} = {value}")));
        let events = Vec::from_iter(
            step.events.iter().map(|(file, it)| format!("{}:{}", file.display(), it.line)),
        );
        let events =
            if events.is_empty() { String::new() } else { format!("  ({})", events.join(", ")) };
        lines.push(format!("  time {}: {}{events}", step.time.to_decimal(), values.join(", ")));
    }
    lines
}

fn object(it: &Verification) -> serde_json::Value {
    let limit = |it: &Limit| json!({ "exact": it.value.to_string(), "value": it.value.to_f64(), "attained": it.is_attained });
    let ranges = it.ranges.iter().map(|it| json!({ "name": it.expression, "min": it.min.as_ref().map(limit), "max": it.max.as_ref().map(limit) }));
    let counterexample = it.counterexample.as_ref().map(|it| {
        let parameters = Map::from_iter(
            it.parameters.iter().map(|(name, it)| (name.clone(), it.to_string().into())),
        );
        json!({ "parameters": parameters, "trace": Vec::from_iter(it.trace.iter().map(step)) })
    });
    json!({
        "name": it.name,
        "status": it.status.name(),
        "properties": it.properties,
        "complete": it.is_complete,
        "ranges": Vec::from_iter(ranges),
        "fails_if": it.fails_if,
        "unknown_if": it.unknown_if,
        "counterexample": counterexample,
        "modes": it.modes,
        "regions": it.regions,
        "findings": Vec::from_iter(it.findings.iter().map(json::finding)),
    })
}

fn step(it: &Step) -> serde_json::Value {
    let value = |it: &Value| match it {
        Value::Number(number) => json!(number.to_string()),
        Value::Boolean(truth) => json!(truth),
        Value::Literal(name) => json!(name),
    };
    let events = it.events.iter().map(|(file, it)| json!({ "file": file.to_string_lossy(), "line": it.line, "column": it.column }));
    json!({
        "time": it.time.to_string(),
        "values": Map::from_iter(it.values.iter().map(|(name, it)| (name.clone(), value(it)))),
        "events": Vec::from_iter(events),
    })
}
