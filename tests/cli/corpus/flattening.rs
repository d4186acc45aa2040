//! The scoreboards of `flatten`: the examples of the Standard Library, and the compliance suite.

use std::fs;
use std::path::Path;

use expect_test::expect_file;
use moxml::Input;
use moxml::flatten::{FlatModel, Flattened, flatten, flatten_each};

use super::library;
use crate::sandbox::fixture;

pub fn rows(name: &str) -> Vec<Vec<String>> {
    let table = fs::read_to_string(fixture(name)).unwrap();
    table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn digests<T: Send>(
    path: &Path,
    names: &[String],
    digest: impl Fn(Flattened) -> T + Sync,
) -> Vec<T> {
    let mut all = Vec::new();
    let keep = |it| {
        all.push(it);
        Ok(())
    };
    flatten_each(Input::path(path).without_environment(), names, digest, keep).unwrap();
    all
}

/// Its counts, or its first error. A flat model must also flatten to itself.
fn outcome(result: Flattened) -> Result<(usize, usize), String> {
    let Some(model) = result.model else {
        return Err(format!("{}: {}", result.findings[0].rule, result.findings[0].message));
    };
    if model.equation_count() < 20_000 {
        assert_flattens_to_itself(&model);
    }
    Ok((model.equation_count(), model.unknown_count()))
}

pub fn assert_flattens_to_itself(model: &FlatModel) {
    let text = model.to_modelica(false);
    let name = text.lines().next().unwrap().trim_start_matches("model ");
    let again = flatten(Input::stream("Flat.mo", text.as_bytes()).without_environment(), &[name])
        .unwrap()
        .remove(0);
    let again =
        again.model.unwrap_or_else(|| panic!("{name}: {}", again.findings[0])).to_modelica(false);
    // The constants of functions become constants of the model, and may get other names.
    let system = |text: &str| {
        let last_definition = text.rfind(";\n\n").unwrap_or(0);
        Vec::from_iter(
            text[last_definition..]
                .lines()
                .filter(|it| {
                    !it.is_empty()
                        && *it != ";"
                        && !it.starts_with("  constant ")
                        && !it.starts_with("model ")
                })
                .map(String::from),
        )
    };
    let (first, second) = (system(&text), system(&again));
    assert_eq!(first.iter().zip(&second).find(|it| it.0 != it.1), None, "{name}");
    assert_eq!(first.len(), second.len(), "{name}");
}

fn section(title: &str, entries: &[String], total: usize) -> String {
    format!("# {title}: {} of {total}\n\n{}\n", entries.len(), entries.join("\n"))
}

#[test]
fn the_examples_are_balanced_with_dymolas_counts() {
    let Some(path) = library("msl-4.0.0") else { return };
    let rows = rows("corpus/msl-4.0.0-equations.tsv");
    let names = Vec::from_iter(rows.iter().map(|it| it[0].clone()));
    let (mut failed, mut differing, mut multibody, mut exact) =
        (Vec::new(), Vec::new(), Vec::new(), 0);
    for (row, outcome) in rows.iter().zip(digests(&path, &names, outcome)) {
        let (name, dymola) = (&row[0], row[1].parse::<usize>().unwrap());
        match outcome {
            Err(error) => failed.push(format!("{name}\n    {error}")),
            Ok((equations, unknowns)) if equations != unknowns => {
                failed.push(format!("{name}\n    {equations} equations, {unknowns} unknowns"))
            }
            Ok((ours, _)) if name.contains(".MultiBody.") => {
                multibody.push(format!("{name} {ours}, Dymola {dymola}"))
            }
            Ok((ours, _)) if ours != dymola => {
                differing.push(format!("{name} {ours}, Dymola {dymola}"))
            }
            Ok(_) => exact += 1,
        }
    }
    assert!(failed.len() <= 14 && exact * 10 >= (rows.len() - multibody.len()) * 9);
    let sections = [
        section("Not flattened, or not balanced", &failed, rows.len()),
        section(
            "Outside MultiBody, balanced with another count than Dymola's",
            &differing,
            exact + differing.len(),
        ),
        section(
            "MultiBody, balanced",
            &multibody,
            names.iter().filter(|it| it.contains(".MultiBody.")).count(),
        ),
    ];
    expect_file![fixture("corpus/flat-examples.txt")].assert_eq(&sections.join("\n"));
}

#[test]
fn legal_cases_flatten_and_illegal_ones_are_refused() {
    let Some(suite) = library("compliance") else { return };
    let mut cases = rows("corpus/compliance.tsv");
    cases.retain(|it| it[1] == "true" || it[2] == "flattening");
    let names =
        Vec::from_iter(cases.iter().map(|it| it[0].trim_end_matches(".mo").replace('/', ".")));
    let (mut refused, mut missed, mut caught) = (Vec::new(), Vec::new(), Vec::new());
    for ((case, name), outcome) in
        cases.iter().zip(&names).zip(digests(&suite.join("ModelicaCompliance"), &names, outcome))
    {
        let name = name.trim_start_matches("ModelicaCompliance.");
        match (case[1] == "true", outcome) {
            (true, Ok(_)) => {}
            (true, Err(error)) => refused.push(format!("{name}\n    {error}")),
            (false, Ok((equations, unknowns))) => {
                missed.push(format!("{name}\n    {equations} equations, {unknowns} unknowns"))
            }
            (false, Err(error)) => caught.push(format!("{name}\n    {error}")),
        }
    }
    let illegal = missed.len() + caught.len();
    assert!(cases.len() - illegal - refused.len() >= 560 && caught.len() >= 120);
    let sections = [
        section("Legal cases that are refused", &refused, cases.len() - illegal),
        section("Illegal cases that flatten", &missed, illegal),
        section("Illegal cases that are refused", &caught, illegal),
    ];
    expect_file![fixture("corpus/flat-compliance.txt")].assert_eq(&sections.join("\n"));
}
