//! Findings and diffs for people. Colour is used on a terminal only.
//!
//! When standard error cannot be written there is no one left to tell, so that is ignored.

use std::io::{self, BufWriter, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::{ChangeSet, Error, Excerpt, Finding, Match, Report, Severity, Usage};

pub(super) const BOLD: Style = Style::new().bold();
const GUTTER: Style = AnsiColor::Blue.on_default().bold();

fn style_of(severity: Severity) -> Style {
    match severity {
        Severity::Error => AnsiColor::Red.on_default().bold(),
        Severity::Warning => AnsiColor::Yellow.on_default().bold(),
    }
}

fn say(text: &str) {
    _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn error(error: &Error) {
    if let Some(place) = error.finding() {
        return say(&finding(place));
    }
    let style = style_of(Severity::Error);
    say(&format!("{style}error{style:#}: {}\n", printable(&error.to_string())));
}

pub(super) fn report(report: &Report) {
    report.findings.iter().for_each(|it| say(&finding(it)));
    report.notes.iter().for_each(|it| note(it));
}

pub(super) fn note(text: &str) {
    say(&format!("{BOLD}note{BOLD:#}: {}\n", printable(text)));
}

/// As the result of a command.
pub(super) fn findings(findings: &[Finding]) -> io::Result<()> {
    print(findings.iter().map(finding))
}

pub(super) fn usages(usages: &[Usage]) -> io::Result<()> {
    print(usages.iter().map(|Usage { file, position, kind, class, excerpt, .. }| {
        let line = excerpt.as_ref().map_or("", |excerpt| excerpt.line.trim());
        let place =
            printable(&format!("{}:{}:{}:", file.display(), position.line, position.column));
        format!(
            "{BOLD}{place}{BOLD:#} {GUTTER}{kind}{GUTTER:#} in {}: {}\n",
            printable(class),
            printable(line)
        )
    }))
}

pub(super) fn classes(classes: &[Match]) -> io::Result<()> {
    print(classes.iter().map(|Match { name, kind, description, .. }| {
        let words = description.iter().flat_map(|it| it.split_whitespace());
        let description: String = words.flat_map(|word| [" ", word]).collect();
        format!(
            "{BOLD}{}{BOLD:#} {GUTTER}({kind}){GUTTER:#}{}\n",
            printable(name),
            printable(&description)
        )
    }))
}

pub(super) fn print(lines: impl Iterator<Item = String>) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    out.write_all(lines.collect::<String>().as_bytes()).and_then(|()| out.flush())
}

pub(super) fn summary(text: &str) {
    say(&format!("{text}\n"));
}

/// A summary that would be noise in a script.
pub(super) fn on_terminal(text: &str) {
    if io::stderr().is_terminal() {
        summary(text);
    }
}

pub(super) fn finding(finding: &Finding) -> String {
    labelled(finding, &format!("{}[{}]", finding.severity.name(), finding.rule))
}

/// With `label` in the place of its severity and rule.
pub(super) fn labelled(finding: &Finding, label: &str) -> String {
    let Finding { severity, position, .. } = finding;
    let (style, file) = (style_of(*severity), printable(&finding.file.to_string_lossy()));
    let message = finding.message.lines().map(printable).collect::<Vec<_>>().join("\n  ");
    let mut text = format!(
        "{BOLD}{file}:{}:{}:{BOLD:#} {style}{label}{style:#}: {message}\n",
        position.line, position.column
    );
    let blank = " ".repeat(position.line.to_string().len());
    if let Some(Excerpt { line, marked, .. }) = finding.excerpt.as_deref() {
        let indent = " ".repeat(printable(&line[..marked.start]).width());
        let marks = "^".repeat(printable(&line[marked.clone()]).width().max(1));
        text += &format!("  {GUTTER}{} |{GUTTER:#} {}\n", position.line, printable(line));
        text += &format!("  {GUTTER}{blank} |{GUTTER:#} {indent}{style}{marks}{style:#}\n");
    }
    if let Some(help) = &finding.help {
        text += &format!("  {GUTTER}{blank} ={GUTTER:#} {BOLD}help{BOLD:#}: {}\n", printable(help));
    }
    text
}

/// Control characters in a source must not reach the terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(char::is_control, "\u{FFFD}")
}

pub(super) fn diff(changes: &ChangeSet) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    if AutoStream::choice(&io::stdout()) == ColorChoice::Never {
        return changes.write_diff(&mut out).and_then(|()| out.flush());
    }
    let mut diff = Vec::new();
    changes.write_diff(&mut diff)?;
    for line in String::from_utf8_lossy(&diff).lines() {
        let style = match line.as_bytes() {
            _ if ["--- a/", "+++ b/", "diff --git "].iter().any(|it| line.starts_with(it)) => BOLD,
            [b'-', ..] => AnsiColor::Red.on_default(),
            [b'+', ..] => AnsiColor::Green.on_default(),
            [b'@', ..] => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        writeln!(out, "{style}{}{style:#}", printable(line))?;
    }
    out.flush()
}
