//! The commands that change sources.

mod arguments;
mod format;
mod moves;
mod renames;
mod upgrades;
#[cfg(unix)]
mod writing;

use std::process::Command;

use expect_test::Expect;

use crate::sandbox::{MOXML, Sandbox, contents};

/// Runs a command on the folder `lib`, with `--write`. The snapshot has the files and lines that change,
/// or the message. The result must have no errors, and a refusal must leave everything as it was.
#[track_caller]
fn check(files: &[(&str, &str)], command: &[&str], expected: Expect) -> Sandbox {
    let sandbox = Sandbox::with(files);
    let run = |more: &[&str]| {
        sandbox.execute(
            Command::new(MOXML).args([command[0], "lib"]).args(&command[1..]).args(more),
            b"",
        )
    };
    let (before, preview) = (contents(&sandbox.path("")), run(&[]));
    assert_eq!(contents(&sandbox.path("")), before);
    let written = run(&["--write"]);
    assert_eq!((written.code, &written.stderr), (preview.code, &preview.stderr));
    if written.code != Some(0) {
        assert_eq!(contents(&sandbox.path("")), before);
    } else if written.stderr.is_empty() {
        let others = command
            .iter()
            .skip_while(|&&it| it != "--to")
            .nth(1)
            .map_or(String::new(), |it| format!(" -L {it}"));
        let checked = sandbox.run(&format!("check lib{others}"));
        assert_eq!(checked.code, Some(0), "{}{}", preview.text(), checked.text());
    }
    let is_telling = |line: &&str| {
        line.starts_with(['+', '-']) && !line.starts_with("--- ") || line.starts_with("rename ")
    };
    let lines = preview.text().split_inclusive('\n').filter(is_telling).collect::<String>();
    let messages =
        preview.stderr.split_inclusive('\n').filter(|it| !it.starts_with(' ')).collect::<String>();
    expected.assert_eq(&(lines + &messages.replace(std::path::MAIN_SEPARATOR, "/")));
    sandbox
}

/// The same for a library in one file.
#[track_caller]
fn check_text(text: &str, command: &[&str], expected: Expect) {
    check(&[("lib/A.mo", text)], command, expected);
}
