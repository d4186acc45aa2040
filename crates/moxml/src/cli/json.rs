//! Results for programs: JSON, and SARIF 2.1.0.

use std::io::{self, BufWriter, Write};
use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Map, Value, json};

use crate::{Checked, Finding, Match, Usage, Usages};

const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn print(value: &Value) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{value:#}").and_then(|()| out.flush())
}

pub(super) fn checked(Checked { findings, files, references, .. }: &Checked) -> Value {
    let unknown: Map<_, _> =
        references.unknown.iter().map(|&(reason, count)| (reason.into(), count.into())).collect();
    json!({
        "findings": Vec::from_iter(findings.iter().map(finding)),
        "files": files,
        "references": { "resolved": references.resolved, "unresolved": references.unresolved, "unknown": unknown },
    })
}

pub(super) fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule,
        "severity": finding.severity.name(),
        "message": finding.message,
        "help": finding.help,
        "file": finding.file.to_string_lossy(),
        "line": finding.position.line,
        "column": finding.position.column,
    })
}

pub(super) fn usages(usages: &Usages) -> Value {
    let usage = |usage: &Usage| {
        json!({
            "kind": usage.kind,
            "class": usage.class,
            "file": usage.file.to_string_lossy(),
            "line": usage.position.line,
            "column": usage.position.column,
        })
    };
    json!({ "name": usages.name, "usages": Vec::from_iter(usages.usages.iter().map(usage)) })
}

pub(super) fn classes(classes: &[Match]) -> Value {
    let class = |Match { name, kind, description, file, line, .. }: &Match| json!({ "name": name, "kind": kind, "description": description, "file": file, "line": line });
    json!({ "classes": Vec::from_iter(classes.iter().map(class)) })
}

pub(super) fn sarif(Checked { findings, rules, .. }: &Checked) -> Value {
    let rules = rules.iter().map(|rule| {
        json!({
            "id": rule.name,
            "shortDescription": { "text": rule.summary },
            "defaultConfiguration": { "level": rule.severity.name() },
        })
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "moxml", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(rules) } },
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(findings.iter().map(sarif_result)),
        }],
    })
}

fn sarif_result(finding: &Finding) -> Value {
    let Finding { rule, message, position, .. } = finding;
    let marked =
        finding.excerpt.as_ref().map_or(0, |it| it.line[it.marked.clone()].chars().count());
    let text = finding.help.as_ref().map_or(message.clone(), |help| format!("{message} ({help})"));
    json!({
        "ruleId": rule,
        "level": finding.severity.name(),
        "message": { "text": text },
        "locations": [{
            "physicalLocation": {
                "artifactLocation": { "uri": uri(&finding.file) },
                "region": { "startLine": position.line, "startColumn": position.column, "endColumn": position.column as usize + marked },
            },
        }],
    })
}

/// A relative path stays relative, as code scanning wants it.
fn uri(path: &Path) -> String {
    let parts = path.components().filter_map(|part| match part {
        Component::RootDir | Component::CurDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().into_owned()),
        _ => Some(
            utf8_percent_encode(&part.as_os_str().to_string_lossy(), ESCAPED_IN_URI).to_string(),
        ),
    });
    let scheme = if path.has_root() { "file:///" } else { "" };
    format!("{scheme}{}", parts.collect::<Vec<_>>().join("/"))
}
