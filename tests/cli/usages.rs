//! `moxml usages`: its output and its errors. What it finds is tested in `lookup`.

use expect_test::{Expect, expect};

use crate::sandbox::{Sandbox, fixture};

const LIBRARY: &[(&str, &str)] = &[
    ("P/package.mo", "package P\nend P;\n"),
    ("P/Tank.mo", "within P;\nmodel Tank\n  Real level;\nequation\n  der(level) = 1;\nend Tank;\n"),
    ("P/Big.mo", "within P;\nmodel Big\n  extends Tank(level(start=2));\nend Big;\n"),
    ("User.mo", "model User\n  P.Big big;\n  Real y = big.level;\nend User;\n"),
];

fn check(arguments: &str, expected: Expect) {
    let outcome = Sandbox::with(LIBRARY).run(&format!("usages {arguments}"));
    expected.assert_eq(&format!(
        "exit {}\n{}{}",
        outcome.code.unwrap(),
        outcome.text(),
        outcome.stderr
    ));
}

#[test]
fn usages_come_in_order_of_file_and_position() {
    check(
        ". P.Tank.level",
        expect![[r#"
        exit 0
        P/Big.mo:3:16: modifier in P.Big: extends Tank(level(start=2));
        P/Tank.mo:5:7: value in P.Tank: der(level) = 1;
        User.mo:3:16: value in User: Real y = big.level;
    "#]],
    );
}

#[test]
fn only_the_given_path_is_searched() {
    check(
        "P/Big.mo P.Tank.level",
        expect![[r#"
        exit 0
        P/Big.mo:3:16: modifier in P.Big: extends Tank(level(start=2));
    "#]],
    );
}

#[test]
fn the_name_can_be_in_another_library() {
    check(
        "User.mo P.Tank.level -L P",
        expect![[r#"
        exit 0
        User.mo:3:16: value in User: Real y = big.level;
    "#]],
    );
}

#[test]
fn json_has_the_name_of_the_declaration() {
    check(
        "User.mo .P.Big.level -L P --format json",
        expect![[r#"
        exit 0
        {
          "name": "P.Tank.level",
          "usages": [
            {
              "kind": "value",
              "class": "User",
              "file": "User.mo",
              "line": 3,
              "column": 16
            }
          ]
        }
    "#]],
    );
}

#[test]
fn having_no_usages_is_no_error() {
    check(
        "P P.Big",
        expect![[r#"
        exit 0
    "#]],
    );
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    check(
        "P P.Tnak.level",
        expect![[r#"
        exit 2
        error: there is no class or component with the full name `P.Tnak.level`; did you mean `P.Tank.level`?
    "#]],
    );
}

#[test]
fn a_name_must_be_given_in_full() {
    check(
        "P Tank",
        expect![[r#"
        exit 2
        error: there is no class or component with the full name `Tank`
    "#]],
    );
}

#[test]
fn malformed_names_are_refused() {
    let sandbox = Sandbox::with(LIBRARY);
    for name in ["", ".", "P.", "P..Tank", "P.'Tank", "P.Tank.level[", "P.Tänk"] {
        sandbox.run(&format!("usages P {name}")).fails_with(2, "full name");
    }
}

#[test]
fn a_broken_file_is_reported_since_usages_may_be_missed() {
    let sandbox = Sandbox::with(LIBRARY);
    sandbox.write("P/Draft.mo", "within P;\nmodel Draft\n  Tank tank;\n  Real x = ;\nend Draft;\n");
    let outcome = sandbox.run("usages P P.Tank");
    expect![[r#"
        P/Big.mo:3:11: extends in P.Big: extends Tank(level(start=2));
        P/Draft.mo:3:3: type in P.Draft: Tank tank;
    "#]]
    .assert_eq(&outcome.text());
    outcome.fails_with(1, "Draft.mo:4:12: error[syntax]");
}

#[test]
fn columns_count_characters() {
    let source = "model M\r\n\tReal x \"größe\", y = x;\r\nend M;\r\n";
    let result = Sandbox::new().pipe("usages - M.x --format json", source.as_bytes()).json();
    assert!(result["usages"][0]["line"] == 2 && result["usages"][0]["column"] == 22, "{result}");
}

#[test]
fn the_api_finds_usages_in_a_library() {
    let input = moxml::Input::path(fixture("Plant")).without_environment();
    let found = moxml::usages(input, "Plant.Components.Tank.level").unwrap();
    let shown = found.usages.iter().map(|it| format!("{} in {}\n", it.kind, it.class));
    expect![[r#"
        value in Plant.Components.Tank
        value in Plant.Components.Tank
        value in Plant.Components.Tank
        connect in Plant.Examples.LevelControl
    "#]]
    .assert_eq(&shown.collect::<String>());
}

#[test]
fn merged_elements_and_names_like_those_of_graphics_have_their_usages() {
    let source = "model B Boolean Smooth; end B;
        model M extends B; Boolean Smooth; Real y annotation(Dialog(enable=Smooth)); end M;";
    for name in ["B.Smooth", "M.Smooth"] {
        let result = Sandbox::with(&[("A.mo", source)])
            .run(&format!("usages A.mo {name} --format json"))
            .json();
        assert_eq!(result["usages"][0]["kind"], "annotation", "{name}");
    }
}
