//! The search path, versions and missing libraries.

use std::process::Command;

use expect_test::expect;

use super::check;
use crate::sandbox::{MOXML, Sandbox};

const INSTALLED: &str = "home/.openmodelica/libraries";

/// Writes a library `L` whose annotation is `annotation`, and whose one constant tells it apart.
fn install(sandbox: &Sandbox, folder: &str, constant: &str, annotation: &str) {
    let text = format!("package L constant Real {constant} = 1; annotation({annotation}); end L;");
    sandbox.write(&format!("{folder}/package.mo"), text);
}

fn use_version(sandbox: &Sandbox, version: &str) {
    sandbox.write("M.mo", format!("model M annotation(uses(L(version=\"{version}\"))); end M;"));
}

/// Asserts that `M.mo` gets the `L` that has `constant`.
#[track_caller]
fn assert_finds(sandbox: &Sandbox, options: &[&str], modelicapath: &[&str], constant: &str) {
    let mut command = Command::new(MOXML);
    command.args(["usages", "M.mo", &format!("L.{constant}")]).args(options);
    command.env("MODELICAPATH", std::env::join_paths(modelicapath).unwrap());
    sandbox.execute(&mut command, b"").succeeds();
}

#[test]
fn options_come_before_modelicapath_and_then_openmodelica() {
    let sandbox = Sandbox::with(&[("M.mo", "model M end M;")]);
    for (folder, constant) in [("a", "a"), ("b", "b"), (INSTALLED, "installed")] {
        install(&sandbox, &format!("{folder}/L"), constant, "");
    }
    assert_finds(&sandbox, &["-L", "b", "-L", "a"], &[], "b");
    assert_finds(&sandbox, &["-L", "b"], &["a"], "b");
    assert_finds(&sandbox, &[], &["nowhere", "a", "b"], "a");
    assert_finds(&sandbox, &[], &["nowhere"], "installed");
}

#[test]
fn a_library_that_is_given_itself_can_have_any_folder_or_be_a_file() {
    let sandbox = Sandbox::with(&[
        ("M.mo", "model M end M;"),
        ("files/L 1.0.mo", "package L constant Real file = 1; end L;"),
    ]);
    install(&sandbox, "checkout", "folder", "");
    assert_finds(&sandbox, &["-L", "checkout"], &[], "folder");
    assert_finds(&sandbox, &["-L", "files/L 1.0.mo"], &[], "file");
    assert_finds(&sandbox, &["-L", "files"], &[], "file");
}

#[test]
fn uses_chooses_among_versions_and_the_newest_is_the_default() {
    let sandbox = Sandbox::with(&[("M.mo", "model M end M;")]);
    install(&sandbox, "libs/L 1.9", "v9", "");
    install(&sandbox, "libs/L 1.10", "v10", "");
    install(&sandbox, "libs/L", "v2", r#"version="1.2""#);
    install(&sandbox, &format!("{INSTALLED}/L 0.5.0+maint.om"), "installed", "");
    assert_finds(&sandbox, &["-L", "libs"], &[], "v10");
    for (version, constant) in [("1.9", "v9"), ("1.2", "v2"), ("0.5.0", "installed"), ("7", "v10")]
    {
        use_version(&sandbox, version);
        assert_finds(&sandbox, &["-L", "libs"], &[], constant);
    }
}

#[test]
fn another_version_is_a_warning_unless_it_needs_no_conversion() {
    let sandbox = Sandbox::new();
    install(&sandbox, "L", "k", r#"version="2.1", conversion(noneFromVersion="2.0")"#);
    use_version(&sandbox, "2.0");
    assert_eq!(sandbox.run("check M.mo -L L").findings(), "");
    use_version(&sandbox, "1.0");
    expect![[r#"
        M.mo:1:25: warning[library-version]: this asks for `L` 1.0, but version 2.1 is used
    "#]]
    .assert_eq(&sandbox.run("check M.mo -L L").findings());
}

#[test]
fn the_faults_of_a_used_library_are_not_reported() {
    let files = [
        ("M.mo", "model M Real x = L.k + typo; end M;"),
        ("libs/L.mo", "package L constant Real k = wrong; end L;"),
        ("libs/Broken.mo", "not Modelica"),
    ];
    check(
        &files,
        "M.mo -L libs",
        expect![[r#"
        M.mo:1:24: error[unresolved-name]: `typo` is not found
    "#]],
    );
}

#[test]
fn a_missing_library_is_reported_once_at_its_uses() {
    let sandbox = Sandbox::with(&[
        ("P/package.mo", "package P annotation(uses(L(version=\"1.0\"))); end P;"),
        ("P/A.mo", "within P; model A extends L.Base; L.Part part(k=inherited); end A;"),
        ("P/B.mo", "within P; model B import L.Units.*; Length x = L.k; end B;"),
    ]);
    expect![[r#"
        P/package.mo:1:27: error[missing-library]: the library `L` 1.0 is not found
          1 | package P annotation(uses(L(version="1.0"))); end P;
            |                           ^
            = help: give its folder, or the one that holds it, with `-L` or in MODELICAPATH
    "#]]
    .assert_eq(&sandbox.run("check P").text());
}

#[test]
fn a_missing_library_is_reported_once_without_uses() {
    let files = [
        ("P/package.mo", "package P end P;"),
        ("P/A.mo", "within P; model A L.Part a; L.Part b; end A;"),
        ("P/B.mo", "within P; model B Real x = L.k; end B;"),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/A.mo:1:19: error[missing-library]: no library or class `L`, which 3 names start with, is found
    "#]],
    );
}

#[test]
fn a_missing_library_that_no_name_needs_is_a_warning() {
    check(
        &[("M.mo", "model M annotation(uses(L)); end M;")],
        "M.mo",
        expect![[r#"
        M.mo:1:25: warning[missing-library]: the library `L` is not found
    "#]],
    );
}

#[test]
fn a_library_that_only_a_used_one_needs_is_reported() {
    let files = [
        ("M.mo", "model M L.Part part(k=1); end M;"),
        (
            "L.mo",
            "package L model Part extends Deep.Base; end Part; annotation(uses(Deep)); end L;",
        ),
    ];
    check(
        &files,
        "M.mo -L L.mo",
        expect![[r#"
        M.mo:1:1: error[missing-library]: the library `Deep`, which a library that this one uses needs, is not found
    "#]],
    );
}

#[test]
fn a_library_beside_the_input_is_suggested_but_not_taken() {
    let model = "model M Real x = L.k; annotation(uses(L)); end M;";
    let sandbox = Sandbox::with(&[("work/M.mo", model)]);
    install(&sandbox, "work/L", "k", "");
    expect![[r#"
        work/M.mo:1:39: error[missing-library]: the library `L` is not found
          1 | model M Real x = L.k; annotation(uses(L)); end M;
            |                                       ^
            = help: it lies beside this one: add `-L work`
    "#]]
    .assert_eq(&sandbox.run("check work/M.mo").text());
    assert_eq!(sandbox.run("check work/M.mo -L work").findings(), "");
}
