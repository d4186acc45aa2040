//! How files and folders become classes, and where other libraries come from.

mod search;

use expect_test::{Expect, expect};

use crate::sandbox::Sandbox;

const PACKAGE: (&str, &str) = ("P/package.mo", "package P constant Real k = 1; end P;");
/// Its `k` is found only as part of `P`, and its `typo` shows that it was checked.
const MEMBER: (&str, &str) = ("P/A.mo", "within P; model A Real x = k + typo; end A;");

fn check(files: &[(&str, &str)], path: &str, expected: Expect) {
    expected.assert_eq(&Sandbox::with(files).run(&format!("check {path}")).findings());
}

#[test]
fn folders_and_files_are_members_of_their_package() {
    let files = [
        PACKAGE,
        ("P/Folder/package.mo", "within P; package Folder end Folder;"),
        ("P/Folder/A.mo", "within P.Folder; model A File.B b(x=k, y=k); end A;"),
        ("P/File.mo", "within P; package File model B Real x; end B; end File;"),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/Folder/A.mo:1:40: error[unresolved-modifier]: `P.File.B` has no element `y`
    "#]],
    );
}

#[test]
fn within_names_the_package_of_the_folder() {
    let files = [
        PACKAGE,
        ("P/Absent.mo", "model Absent Real x = k; end Absent;"),
        ("P/Empty.mo", "within; model Empty Real x = k; end Empty;"),
        ("P/Other.mo", "within Q; model Other Real x = k; end Other;"),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/Absent.mo:1:7: error[within]: this file must start with `within P;`
        P/Empty.mo:1:1: error[within]: this file must start with `within P;`
        P/Other.mo:1:8: error[within]: this file lies in `P`, not in `Q`
    "#]],
    );
}

#[test]
fn a_file_holds_the_one_class_of_its_name() {
    let files = [
        PACKAGE,
        ("P/Blank.mo", "within P;"),
        ("P/Old.mo", "within P; model New end New;"),
        ("P/Two.mo", "within P; model Two end Two; model Three end Three;"),
        ("P/Twice.mo", "within P; model Twice end Twice;"),
        ("P/Twice/package.mo", "within P; package Twice end Twice;"),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/Blank.mo:1:1: error[file-name]: this file should define `Blank`, but has no class
        P/Old.mo:1:17: error[file-name]: this file is named after `Old`, but defines `New`
        P/Twice.mo:1:17: error[duplicate-element]: `P` has another element called `Twice`
        P/Two.mo:1:36: error[file-name]: a file in a package holds one class, and this one has `Two`
    "#]],
    );
}

#[test]
fn the_package_order_lists_each_class_and_constant_once() {
    let member = ("P/A.mo", "within P; model A end A;");
    check(&[PACKAGE, member, ("P/package.order", "k\r\n\r\nA \r\n")], "P", expect![[""]]);
    check(
        &[PACKAGE, member, ("P/package.order", "k\nGone\nk\n")],
        "P",
        expect![[r#"
        P/package.order:1:1: warning[package-order]: `A` is not listed
        P/package.order:2:1: warning[package-order]: `P` has no class or constant `Gone`
        P/package.order:3:1: warning[package-order]: `k` is listed twice
    "#]],
    );
}

#[test]
fn a_file_is_understood_as_part_of_its_library_and_checked_alone() {
    let files = [PACKAGE, MEMBER, ("P/B.mo", "within P; model B Real x = other; end B;")];
    check(
        &files,
        "P/A.mo",
        expect![[r#"
        P/A.mo:1:32: error[unresolved-name]: `typo` is not found
    "#]],
    );
}

#[test]
fn a_subpackage_is_checked_by_its_folder_or_its_file() {
    let sandbox = Sandbox::with(&[
        PACKAGE,
        MEMBER,
        ("P/Q/package.mo", "within P; package Q end Q;"),
        ("P/Q/B.mo", "within P.Q; model B Real x = k + other; end B;"),
    ]);
    let findings = sandbox.run("check P/Q").findings();
    expect![[r#"
        P/Q/B.mo:1:34: error[unresolved-name]: `other` is not found
    "#]]
    .assert_eq(&findings);
    assert_eq!(sandbox.run("check P/Q/package.mo").findings(), findings);
}

#[test]
fn a_file_outside_its_library_joins_it_by_within() {
    let files = [PACKAGE, ("A.mo", MEMBER.1)];
    check(
        &files,
        "A.mo -L P",
        expect![[r#"
        A.mo:1:32: error[unresolved-name]: `typo` is not found
    "#]],
    );
    check(
        &files,
        "A.mo",
        expect![[r#"
        A.mo:1:8: error[within]: no package `P` is found for this file to be in
    "#]],
    );
}

#[test]
fn standard_input_can_be_part_of_a_library() {
    let outcome = Sandbox::with(&[PACKAGE]).pipe("check - -L P", MEMBER.1.as_bytes());
    expect![[r#"
        stdin:1:32: error[unresolved-name]: `typo` is not found
    "#]]
    .assert_eq(&outcome.findings());
}

#[test]
fn the_libraries_of_a_folder_see_each_other() {
    let files = [
        PACKAGE,
        ("Single.mo", "package Single constant Real c = P.k; end Single;"),
        ("more/Q 2.0/package.mo", "package Q constant Real d = Single.c + P.typo; end Q;"),
    ];
    check(
        &files,
        ".",
        expect![[r#"
        more/Q 2.0/package.mo:1:42: error[unresolved-name]: `P` has no element `typo`
    "#]],
    );
}

#[test]
fn resources_hidden_files_and_plain_folders_hold_no_classes() {
    let names = ["Resources/package.mo", "Resources/Data/B.mo", "notes/B.mo", ".#A.mo"];
    let sandbox = Sandbox::with(&[PACKAGE, MEMBER]);
    names.iter().for_each(|name| sandbox.write(&format!("P/{name}"), "not Modelica"));
    expect![[r#"
        P/A.mo:1:32: error[unresolved-name]: `typo` is not found
    "#]]
    .assert_eq(&sandbox.run("check P").findings());
}

#[test]
fn resources_is_a_package_if_the_order_lists_it() {
    let files = [
        PACKAGE,
        ("P/package.order", "k\nResources\n"),
        (
            "P/Resources/package.mo",
            "within P; package Resources constant Real c = typo; end Resources;",
        ),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/Resources/package.mo:1:47: error[unresolved-name]: `typo` is not found
    "#]],
    );
}

#[test]
fn a_link_to_a_file_starts_in_the_folder_of_its_package() {
    let model = r#"within P; model A
        String there = "modelica://P/Resources/a%20b.csv";
        String gone = "modelica://P/Resources/c.csv";
        end A;"#;
    check(
        &[PACKAGE, ("P/A.mo", model), ("P/Resources/a b.csv", "")],
        "P",
        expect![[r#"
        P/A.mo:3:37: warning[missing-resource]: there is no file `Resources/c.csv`
    "#]],
    );
}

#[test]
fn a_broken_file_does_not_make_its_users_wrong() {
    let files = [
        PACKAGE,
        ("P/A.mo", "within P; model A Real x y; Real z; end A;"),
        ("P/B.mo", "within P; model B A a(y=1); Real w = a.y; end B;"),
    ];
    check(
        &files,
        "P",
        expect![[r#"
        P/A.mo:1:26: error[syntax]: expected `;`, found `y`
    "#]],
    );
}

#[test]
fn modelicaxml_is_checked_as_a_folder_a_file_and_a_bundle() {
    let sandbox = Sandbox::with(&[PACKAGE, MEMBER, ("P/package.order", "A\n")]);
    sandbox.run("to-xml P -o xml").succeeds();
    sandbox.run("to-xml P --bundle -o P.xml").succeeds();
    let bundle = sandbox.read("P.xml");
    let findings = ["xml", "xml/A.mo.xml", "P.xml", "-"].map(|path| {
        format!("{path}\n{}", sandbox.pipe(&format!("check {path}"), bundle.as_bytes()).findings())
    });
    expect![[r#"
        xml
        xml/A.mo.xml:5:84: error[unresolved-name]: `typo` is not found
        xml/package.order:1:1: warning[package-order]: `k` is not listed
        xml/A.mo.xml
        xml/A.mo.xml:5:84: error[unresolved-name]: `typo` is not found
        P.xml
        P.xml:6:86: error[unresolved-name]: `typo` is not found
        P.xml/package.order:1:1: warning[package-order]: `k` is not listed
        -
        stdin:6:86: error[unresolved-name]: `typo` is not found
        stdin/package.order:1:1: warning[package-order]: `k` is not listed
    "#]]
    .assert_eq(&findings.concat());
}

#[test]
fn a_used_library_can_be_modelicaxml() {
    let sandbox = Sandbox::with(&[PACKAGE, MEMBER, ("M.mo", "model M P.A a(x=1, y=2); end M;")]);
    sandbox.run("to-xml P -o xml/P").succeeds();
    expect![[r#"
        M.mo:1:20: error[unresolved-modifier]: `P.A` has no element `y`
    "#]]
    .assert_eq(&sandbox.run("check M.mo -L xml").findings());
}
