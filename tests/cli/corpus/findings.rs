//! What `check` says about the public libraries. Each error in the snapshot is a true fault.

use std::collections::BTreeMap;
use std::fmt::Write;

use expect_test::expect_file;
use moxml::{CheckOptions, Checked, Input, References};

use super::checked_libraries;
use crate::sandbox::fixture;

#[test]
fn errors_are_true_faults_and_nearly_all_names_are_known() {
    let Some(libraries) = checked_libraries() else { return };
    let mut report = String::new();
    for library in libraries {
        let input = Input::path(&library.path).libraries([library.others]).without_environment();
        let Checked { findings, references, .. } =
            moxml::check(input, &CheckOptions::default()).unwrap();
        let References { resolved, unresolved, unknown, .. } = references;
        assert!(unknown.iter().map(|(_, count)| count).sum::<usize>() * 200 < resolved);

        _ = writeln!(
            report,
            "# {}\n\n{resolved} resolved, {unresolved} unresolved, unknown: {unknown:?}",
            library.name
        );
        let mut warnings = BTreeMap::<_, usize>::new();
        for mut finding in findings {
            if finding.is_error() {
                finding.file = finding.file.strip_prefix(&library.path).unwrap().into();
                _ = writeln!(report, "{}", finding.to_string().replace('\\', "/"));
            } else {
                *warnings.entry(finding.rule).or_default() += 1;
            }
        }
        _ = writeln!(report, "warnings: {warnings:?}\n");
    }
    expect_file![fixture("corpus/findings.txt")].assert_eq(&report);
}
