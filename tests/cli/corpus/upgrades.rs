//! Real libraries, upgraded by the scripts that came with the ones that they use.

use std::path::Path;
use std::process::Command;

use expect_test::expect_file;
use walkdir::WalkDir;

use super::library;
use crate::sandbox::{MOXML, Sandbox, contents, fixture};

/// Copies files of `from` under the same names, and gives the first line of each warning.
fn upgraded(
    sandbox: &Sandbox,
    from: &Path,
    is_wanted: impl Fn(&Path) -> bool,
    to: &[&Path],
    more: &[&str],
) -> Vec<String> {
    let originals: Vec<_> = contents(from)
        .into_iter()
        .filter_map(|(path, bytes)| Some((path, bytes?)))
        .filter(|it| is_wanted(&it.0))
        .collect();
    originals
        .iter()
        .for_each(|(path, bytes)| sandbox.write(&format!("user/{}", path.display()), bytes));
    let mut moxml = Command::new(MOXML);
    moxml.args(["upgrade", "user", "--write", "--to"]).arg(to[0]).args(more);
    let outcome =
        sandbox.execute(moxml.args(to[1..].iter().flat_map(|it| ["-L".as_ref(), *it])), b"");
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    outcome
        .stderr
        .lines()
        .filter(|it| !it.starts_with(' '))
        .map(|it| it.replace('\\', "/"))
        .collect()
}

#[test]
fn the_tests_of_the_standard_library_follow_it_to_version_4() {
    let Some(((old, new), newest)) =
        library("msl-3.2.3").zip(library("msl-4.0.0")).zip(library("msl-4.1.0"))
    else {
        return;
    };
    for (from, name) in [(newest, "ModelicaTestConversion4.mo"), (old, "ModelicaTest")] {
        let sandbox = Sandbox::new();
        let warnings =
            upgraded(&sandbox, &from, |path| path.starts_with(name), &[&new.join("Modelica")], &[]);
        assert!(warnings.iter().all(|it| it.contains("warning[conversion]")), "{warnings:#?}");

        let checked = sandbox
            .execute(Command::new(MOXML).args(["check", "user", "-L"]).arg(&new), b"")
            .findings();
        let is_announced = |error: &&str| {
            warnings.iter().any(|it| it.split(':').take(2).eq(error.split(':').take(2)))
        };
        let left: Vec<_> =
            checked.lines().filter(|it| it.contains(" error[") && !is_announced(it)).collect();
        assert!(left.is_empty(), "{left:#?}");

        // With the script's own words as the measure of what a converted name is.
        let script = WalkDir::new(new.join("Modelica/Resources"))
            .into_iter()
            .flatten()
            .find(|it| it.file_type().is_file())
            .unwrap();
        let script = std::fs::read_to_string(script.path()).unwrap();
        let words = |text: &str| {
            Vec::from_iter(
                text.split(|it: char| !it.is_alphanumeric() && it != '_')
                    .filter(|it| !it.is_empty())
                    .map(String::from),
            )
        };
        let converted: std::collections::HashSet<_> = words(&script).into_iter().collect();
        for file in sandbox.files("user") {
            let (before, after) = (
                std::fs::read_to_string(from.join(&file)).unwrap(),
                sandbox.read(&format!("user/{file}")),
            );
            let kept: std::collections::HashSet<_> =
                after.lines().map(|it| it.trim_end().trim_end_matches(',')).collect();
            let is_kept = |line: &str| {
                kept.contains(line.trim_end().trim_end_matches(','))
                    || after.contains(line.trim().trim_end_matches([',', '(', ')', ';']))
            };
            let lost = before.lines().find(|line| {
                !words(line).iter().any(|it| converted.contains(it)) && !is_kept(line)
            });
            assert_eq!(lost, None, "{file}");
        }
    }
}

/// What is left is about classes and connectors that version 13 has dropped without a rule.
#[test]
fn the_examples_of_buildings_follow_it_to_version_13() {
    let Some(((old, new), standard)) =
        library("buildings-12.0.0").zip(library("buildings-13.0.0")).zip(library("msl-4.1.0"))
    else {
        return;
    };
    let is_example = |path: &Path| path.iter().any(|it| it == "Examples");
    let (sandbox, new) = (Sandbox::new(), new.join("Buildings"));
    let warnings = upgraded(&sandbox, &old, is_example, &[&new, &standard], &["--from", "12.0.0"]);
    let mut gaps: Vec<_> = warnings
        .iter()
        .filter(|it| !it.contains("[within]"))
        .map(|it| it.split_once("]: ").unwrap().1)
        .collect();
    gaps.sort();
    gaps.dedup();
    let script = std::fs::read_to_string(
        new.join("Resources/Scripts/Conversion/ConvertBuildings_from_12_to_13.0.0.mos"),
    )
    .unwrap();
    assert!(gaps.iter().all(|gap| !script.contains(gap.rsplit('`').nth(1).unwrap())), "{gaps:#?}");
    expect_file![fixture("corpus/buildings-upgrade.txt")].assert_eq(&(gaps.join("\n") + "\n"));
}
