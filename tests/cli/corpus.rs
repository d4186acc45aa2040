//! The public libraries of `docs/testing.md`.

mod comparisons;
mod compliance;
mod faults;
mod findings;
pub mod flattening;
mod misspellings;
mod recipes;
mod renames;
mod upgrades;

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use crate::sandbox::{MOXML, Sandbox, assert_same};

/// The folder of a library, if it is on this machine.
pub fn library(name: &str) -> Option<PathBuf> {
    let cache = || Some(std::env::home_dir()?.join(".cache/moxml/corpus"));
    let corpus = std::env::var_os("MOXML_CORPUS").map(PathBuf::from).or_else(cache);
    let library = corpus.map(|corpus| corpus.join(name)).filter(|library| library.is_dir());
    if library.is_none() {
        // Written past the test harness, which hides what a passing test prints.
        _ = writeln!(std::io::stderr(), "skipped: the corpus has no {name}");
    }
    library
}

struct Library {
    name: &'static str,
    path: PathBuf,
    /// The folder of the libraries that it uses.
    others: PathBuf,
}

fn checked_libraries() -> Option<Vec<Library>> {
    let rows = [
        ("msl-3.2.3", "Modelica", "msl-3.2.3"),
        ("msl-4.0.0", "Modelica", "msl-4.0.0"),
        ("msl-4.1.0", "Modelica", "msl-4.1.0"),
        ("buildings-13.0.0", "Buildings", "msl-4.1.0"),
    ];
    let found = rows.into_iter().map(|(name, folder, others)| {
        Some(Library { name, path: library(name)?.join(folder), others: library(others)? })
    });
    found.collect()
}

fn assert_comes_back(name: &str, options: &[&str]) {
    let Some(library) = library(name) else { return };
    let sandbox = Sandbox::new();
    sandbox
        .execute(Command::new(MOXML).args(["to-xml", "-o", "xml"]).args(options).arg(&library), b"")
        .succeeds();
    sandbox.run("to-mo xml -o back").succeeds();
    assert_same(&library, &sandbox.path("back"));
}

#[test]
fn formatting_changes_no_token_or_comment_and_is_stable() {
    fn visible(text: &[u8]) -> Vec<u8> {
        text.iter().copied().filter(|it| !it.is_ascii_whitespace() && *it != 0x1A).collect()
    }
    let names = [
        "msl-2.2.2",
        "msl-3.2.3",
        "msl-4.0.0",
        "msl-4.1.0",
        "buildings-12.0.0",
        "buildings-13.0.0",
        "compliance",
    ];
    for library in names.into_iter().filter_map(library) {
        let formatted = moxml::format(moxml::Input::path(library), Default::default()).unwrap();
        assert!(!formatted.report.has_errors() && !formatted.changes.changes().is_empty());
        let sandbox = Sandbox::new();
        for (index, change) in formatted.changes.changes().iter().enumerate() {
            let (before, after) = (change.before().unwrap(), change.after().unwrap());
            let [old, new] = [before, after].map(String::from_utf8_lossy);
            let tokens =
                |text| moxml_syntax::lexer::tokens(text).map(move |it| &text[it.span.range()]);
            assert!(
                tokens(&old).eq(tokens(&new)) && visible(before) == visible(after),
                "{}",
                change.path().display()
            );
            sandbox.write(&format!("{index}.mo"), after);
        }
        assert_eq!(sandbox.run("fmt . --check").succeeds(), b"");
    }
}

#[test]
fn the_standard_library_comes_back() {
    for version in ["2.2.2", "3.2.3", "4.0.0", "4.1.0"] {
        assert_comes_back(&format!("msl-{version}"), &[]);
    }
}

#[test]
fn buildings_comes_back() {
    for version in ["12.0.0", "13.0.0"] {
        assert_comes_back(&format!("buildings-{version}"), &[]);
    }
}

#[test]
fn the_compliance_suite_comes_back() {
    assert_comes_back("compliance", &[]);
}

#[test]
fn a_bundle_with_positions_comes_back() {
    assert_comes_back("msl-4.1.0", &["--bundle", "--positions"]);
}
