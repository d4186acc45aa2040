//! Each example gives the base, ours and theirs, and a snapshot of the result and its conflicts.

mod comments;
mod documentation;
mod elements;
mod equations;
mod files;
mod laws;
mod limits;

use expect_test::Expect;
use moxml_merge::{Kind, Markers, Merged, merge};

fn merged(kind: Kind, [base, ours, theirs]: [&str; 3]) -> Merged {
    merge(kind, base.as_bytes(), ours.as_bytes(), theirs.as_bytes(), &Markers::default())
}

fn text(merged: &Merged) -> &str {
    str::from_utf8(&merged.bytes).unwrap()
}

/// The text that is left when every conflict is settled for one side.
fn choose(text: &str, ours: bool) -> String {
    let mut is_kept = true;
    let keeps = |line: &&str| {
        is_kept = match line.trim_end() {
            "<<<<<<< ours" => ours,
            "=======" => !ours,
            ">>>>>>> theirs" => true,
            _ => return is_kept,
        };
        false
    };
    text.split_inclusive('\n').filter(keeps).collect()
}

fn parses(text: &str) -> bool {
    !moxml_syntax::parse(text).has_errors()
}

fn check_file(kind: Kind, [base, ours, theirs]: [&str; 3], expect: Expect) {
    let result = merged(kind, [base, ours, theirs]);
    let mut report = text(&result).to_owned();
    if kind == Kind::Modelica && !result.by_lines {
        assert!(parses(&choose(&report, true)) && parses(&choose(&report, false)), "{report}");
    }
    let swapped = merged(kind, [base, theirs, ours]);
    assert_eq!(swapped.conflicts.is_empty(), result.conflicts.is_empty(), "{}", text(&swapped));
    report.extend(result.by_lines.then_some("-- by lines\n"));
    report.extend(result.conflicts.iter().map(|it| format!("-- {}: {}\n", it.line, it.reason)));
    expect.assert_eq(&report);
}

/// Takes the lines between `{restriction} M` and `end M;`, without their margin.
fn check_class(restriction: &str, bodies: [&str; 3], expect: Expect) {
    let files = bodies.map(|body| {
        let indented = body.lines().map(|line| match line {
            "equation" | "initial equation" | "algorithm" | "public" | "protected" | "" => {
                format!("{line}\n")
            }
            _ => format!("  {line}\n"),
        });
        format!("{restriction} M\n{}end M;\n", indented.collect::<String>())
    });
    check_file(Kind::Modelica, files.each_ref().map(String::as_str), expect);
}

fn check(bodies: [&str; 3], expect: Expect) {
    check_class("model", bodies, expect);
}
