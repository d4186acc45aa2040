//! The scoreboard of the compliance suite.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use expect_test::expect_file;
use moxml::{CheckOptions, Input};

use super::library;
use crate::sandbox::fixture;

#[test]
fn illegal_cases_get_an_error_and_legal_ones_none() {
    let Some(suite) = library("compliance") else { return };
    let input = Input::path(suite.join("ModelicaCompliance")).without_environment();
    let findings = moxml::check(input, &CheckOptions::default()).unwrap().findings;
    let mut errors = BTreeMap::<_, BTreeSet<_>>::new();
    for error in findings.iter().filter(|it| it.is_error()) {
        errors.entry(&error.file).or_default().insert(format!("{}: {}", error.rule, error.message));
    }

    let (mut legal, mut refused, mut missed, mut caught) = (0, Vec::new(), Vec::new(), Vec::new());
    let cases = fs::read_to_string(fixture("corpus/compliance.tsv")).unwrap();
    for case in cases.lines().skip(1) {
        let fields: Vec<_> = case.split('\t').collect();
        let name = fields[0].trim_start_matches("ModelicaCompliance/").trim_end_matches(".mo");
        let reasons = errors.get(&suite.join(fields[0])).into_iter().flatten();
        let entry = reasons.fold(name.to_owned(), |entry, reason| format!("{entry}\n    {reason}"));
        legal += (fields[1] == "true") as usize;
        match (&fields[1..], entry != name) {
            (["true", ..], true) => refused.push(entry),
            (["false", "lookup-or-structure"], false) => missed.push(entry),
            (["false", "lookup-or-structure"], true) => caught.push(entry),
            _ => {}
        }
    }

    assert!(refused.len() <= 3 && caught.len() >= 235);
    let illegal = missed.len() + caught.len();
    let section = |title: &str, entries: &[String], total: usize| {
        format!("# {title}: {} of {total}\n\n{}\n", entries.len(), entries.join("\n"))
    };
    let sections = [
        section("Legal cases with an error", &refused, legal),
        section("Illegal cases that are missed", &missed, illegal),
        section("Illegal cases that are caught", &caught, illegal),
    ];
    expect_file![fixture("corpus/compliance.txt")].assert_eq(&sections.join("\n"));
}
