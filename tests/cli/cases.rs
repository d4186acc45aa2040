//! The small inputs in `fixtures/cases` behave as their folders say.

use expect_test::expect_file;

use crate::sandbox::{Sandbox, assert_same, contents, fixture};

fn with_cases(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, bytes) in contents(&fixture("cases").join(folder)) {
        sandbox.write(&format!("cases/{}", name.display()), bytes.unwrap());
    }
    sandbox
}

fn assert_come_back(sandbox: &Sandbox) {
    sandbox.run("to-mo xml -o back").succeeds();
    assert_same(&sandbox.path("cases"), &sandbox.path("back"));
}

#[test]
fn legal_cases_come_back_in_silence() {
    let sandbox = with_cases("accept");
    let outcome = sandbox.run("to-xml cases -o xml");
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    assert_come_back(&sandbox);
}

#[test]
fn common_illegal_cases_come_back_with_a_warning() {
    let sandbox = with_cases("tolerate");
    let outcome = sandbox.run("to-xml cases -o xml");
    assert_eq!(outcome.code, Some(0));
    expect_file![fixture("cases/tolerate.txt")]
        .assert_eq(&outcome.stderr.replace("cases\\", "cases/"));
    assert_come_back(&sandbox);
}

#[test]
fn broken_cases_are_refused() {
    let sandbox = with_cases("refuse");
    let outcome = sandbox.run("to-xml cases -o xml");
    assert_eq!(outcome.code, Some(1));
    expect_file![fixture("cases/refuse.txt")]
        .assert_eq(&outcome.stderr.replace("cases\\", "cases/"));
    assert!(!sandbox.path("xml").exists());
}
