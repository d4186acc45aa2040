//! Which declaration a name means (chapters 5, 7 and 13 of the specification).

mod annotations;
mod inheritance;
mod members;
mod scopes;

use std::fmt::Write;

use expect_test::Expect;

use crate::sandbox::Sandbox;

/// Shows the usages of each of `names` in «marks», then what `check` finds and what it cannot know.
fn check(source: &str, names: &[&str], expected: Expect) {
    let sandbox = Sandbox::with(&[("A.mo", source)]);
    let mut shown = String::new();
    for &name in names {
        let result = sandbox.run(&format!("usages A.mo {name} --format json")).json();
        match result["name"].as_str().unwrap() {
            declared if declared == name => writeln!(shown, "{name}").unwrap(),
            declared => writeln!(shown, "{name} is {declared}").unwrap(),
        }
        for usage in result["usages"].as_array().unwrap() {
            let [line, column] =
                ["line", "column"].map(|key| usage[key].as_u64().unwrap() as usize);
            let text = marked(source.lines().nth(line - 1).unwrap(), column - 1);
            let [kind, class] = ["kind", "class"].map(|key| usage[key].as_str().unwrap());
            writeln!(shown, "  {kind} in {class}: {}", text.trim()).unwrap();
        }
    }
    let checked = sandbox.run("check A.mo --format json").json();
    for finding in checked["findings"].as_array().unwrap() {
        let [severity, rule, message] =
            ["severity", "rule", "message"].map(|key| finding[key].as_str().unwrap());
        writeln!(shown, "line {}: {severity}[{rule}]: {message}", finding["line"]).unwrap();
    }
    for (reason, count) in checked["references"]["unknown"].as_object().unwrap() {
        if count != 0 {
            writeln!(shown, "unknown: {count} {reason}").unwrap();
        }
    }
    expected.assert_eq(&shown);
}

/// Marks the name that starts at `start`.
fn marked(line: &str, start: usize) -> String {
    let (before, rest) = line.split_at(start);
    let length = match rest.strip_prefix('\'') {
        Some(quoted) => quoted.find('\'').unwrap() + 2,
        None => rest.find(|c: char| !c.is_alphanumeric() && c != '%').unwrap_or(rest.len()),
    };
    format!("{before}«{}»{}", &rest[..length], &rest[length..])
}
