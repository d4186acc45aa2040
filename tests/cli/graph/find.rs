//! `moxml find`.

use expect_test::expect;

use super::with_fixtures;
use crate::sandbox::Sandbox;

fn found(sandbox: &Sandbox, arguments: &str) -> String {
    let result = sandbox.run(&format!("find {arguments} --format json")).json();
    let names = result["classes"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
    names.map(|name| name.trim_start_matches("Workshop.")).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_condition_must_hold() {
    let sandbox = with_fixtures(&["Workshop.mo"]);
    for (arguments, expected) in [
        ("WOOD", "Bench.Wood Saw"),
        ("wood cuts", "Saw"),
        ("s?w*ch", "SawBench"),
        ("'+' add", "Torque.'+'.add"),
        ("\"rigid\"", "Shaft"),
        ("--kind record", "Blade Stock.Plank Torque"),
        ("--kind block,expandable-connector", "Bus Lamp"),
        ("--extends Workshop.Slow --extends Steady", "Lathe"),
        ("--extends Real --kind connector", "Signal"),
        ("--parameter speed --parameter dep*", "Borer Drill"),
        ("--parameter load", ""),
        ("--connector Signal", "Saw"),
        ("--connector Shaft l.the", ""),
        ("--connector Shaft lathe", "Lathe"),
        ("--within Stock", "Stock.Plank"),
    ] {
        assert_eq!(found(&sandbox, &format!("Workshop.mo {arguments}")), expected, "{arguments}");
    }
}

#[test]
fn a_line_for_each_class() {
    with_fixtures(&["Workshop.mo"]).run("find Workshop.mo saw --kind model").is(expect![[r#"
        exit 0
        Workshop.Saw (model) Cuts wood
        Workshop.SawBench (model)
    "#]]);
}

#[test]
fn classes_of_other_libraries_can_be_asked_for_and_are_not_found() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "model A Lib.Plus p; end A;"),
        (
            "Lib.mo",
            "package Lib connector Pin end Pin; connector Plus = Pin; connector Idle end Idle; model M Pin p; end M; end Lib;",
        ),
    ]);
    assert_eq!(found(&sandbox, "A.mo -L Lib.mo --connector Lib.Pin"), "A");
    assert_eq!(found(&sandbox, "A.mo -L Lib.mo --connector Lib.Idle"), "");
    assert_eq!(found(&sandbox, "A.mo -L Lib.mo"), "A");
}

#[test]
fn a_wrong_condition_is_refused() {
    let sandbox = with_fixtures(&["Workshop.mo"]);
    sandbox
        .run("find Workshop.mo --extends Workshop.Toll")
        .fails_with(2, "did you mean `Workshop.Tool`?");
    sandbox.run("find Workshop.mo --kind modle").fails_with(2, "the kinds are block, class");
}
