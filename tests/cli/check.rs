//! `moxml check`: its options, output and exit codes. Each rule has its example in the manual.

mod robustness;

use expect_test::{Expect, expect};

use crate::sandbox::{MODEL, Sandbox};

const WARNING: &str = "model A\n  Real x annotation(Dialog(enable=on));\nend A;\n";
const WARNING_AND_ERROR: &str =
    "model A\n  Real level annotation(Dialog(enable=on));\n  Real y = levle;\nend A;\n";

fn check(source: &str, options: &str, expected: Expect) {
    Sandbox::with(&[("A.mo", source)]).run(format!("check A.mo {options}").trim()).is(expected);
}

#[test]
fn a_sound_model_passes_in_silence() {
    check(
        MODEL,
        "--strict",
        expect![[r#"
        exit 0
    "#]],
    );
}

#[test]
fn warnings_alone_pass() {
    check(
        WARNING,
        "",
        expect![[r#"
        exit 0
        A.mo:2:35: warning[annotation-name]: `on` is not found
          2 |   Real x annotation(Dialog(enable=on));
            |                                   ^^
    "#]],
    );
}

#[test]
fn strict_makes_warnings_errors() {
    check(
        WARNING,
        "--strict",
        expect![[r#"
        exit 1
        A.mo:2:35: error[annotation-name]: `on` is not found
          2 |   Real x annotation(Dialog(enable=on));
            |                                   ^^
    "#]],
    );
}

#[test]
fn an_error_fails_and_findings_come_in_order() {
    check(
        WARNING_AND_ERROR,
        "",
        expect![[r#"
        exit 1
        A.mo:2:39: warning[annotation-name]: `on` is not found
          2 |   Real level annotation(Dialog(enable=on));
            |                                       ^^
        A.mo:3:12: error[unresolved-name]: `levle` is not found
          3 |   Real y = levle;
            |            ^^^^^
            = help: did you mean `level`?
    "#]],
    );
}

#[test]
fn a_syntax_error_is_a_finding() {
    check(
        "model A\n  Real x = ;\nend A;\n",
        "",
        expect![[r#"
        exit 1
        A.mo:2:12: error[syntax]: expected an expression, found `;`
          2 |   Real x = ;
            |            ^
    "#]],
    );
}

#[test]
fn ignored_rules_neither_show_nor_fail() {
    let sandbox = Sandbox::with(&[("A.mo", WARNING_AND_ERROR)]);
    let run = |options| sandbox.run(&format!("check A.mo {options}"));
    assert_eq!(run("--strict --ignore unresolved-name,annotation-name").succeeds(), b"");
    assert_eq!(run("--strict --ignore unresolved-name --ignore annotation-name").succeeds(), b"");
    let outcome = run("--ignore unresolved-name");
    expect![[r#"
        A.mo:2:39: warning[annotation-name]: `on` is not found
    "#]]
    .assert_eq(&outcome.findings());
    outcome.succeeds();
}

#[test]
fn an_unknown_rule_is_refused() {
    check(
        MODEL,
        "--ignore unresolved-names",
        expect![[r#"
        exit 2
        error: there is no rule `unresolved-names`; did you mean `unresolved-name`?
    "#]],
    );
}

#[test]
fn it_cannot_run_without_its_sources() {
    let sandbox = Sandbox::with(&[("A.mo", MODEL), ("notes/a.txt", "")]);
    sandbox.run("check B.mo").fails_with(2, "B.mo");
    sandbox.run("check notes").fails_with(2, "notes");
    sandbox.run("check A.mo -L nowhere").fails_with(2, "nowhere");
}

#[test]
fn json_has_the_findings_and_the_counts() {
    check(
        WARNING_AND_ERROR,
        "--format json",
        expect![[r#"
        exit 1
        {
          "findings": [
            {
              "rule": "annotation-name",
              "severity": "warning",
              "message": "`on` is not found",
              "help": null,
              "file": "A.mo",
              "line": 2,
              "column": 39
            },
            {
              "rule": "unresolved-name",
              "severity": "error",
              "message": "`levle` is not found",
              "help": "did you mean `level`?",
              "file": "A.mo",
              "line": 3,
              "column": 12
            }
          ],
          "files": 1,
          "references": {
            "resolved": 2,
            "unresolved": 2,
            "unknown": {
              "expandable": 0,
              "replaceable": 0,
              "expression": 0,
              "incomplete": 0
            }
          }
        }
    "#]],
    );
}

#[test]
fn sarif_has_a_region_and_a_described_rule_for_each_finding() {
    let sandbox = Sandbox::with(&[("my models/A.mo", WARNING_AND_ERROR)]);
    let outcome = sandbox.run("check . --format sarif");
    let mut log = outcome.json();
    // The list of rules is too long for a snapshot.
    let driver = log["runs"][0]["tool"]["driver"].take();
    assert_eq!(outcome.code, Some(1));
    expect![[r#"
        {
          "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
          "version": "2.1.0",
          "runs": [
            {
              "tool": {
                "driver": null
              },
              "columnKind": "unicodeCodePoints",
              "results": [
                {
                  "ruleId": "annotation-name",
                  "level": "warning",
                  "message": {
                    "text": "`on` is not found"
                  },
                  "locations": [
                    {
                      "physicalLocation": {
                        "artifactLocation": {
                          "uri": "my%20models/A.mo"
                        },
                        "region": {
                          "startLine": 2,
                          "startColumn": 39,
                          "endColumn": 41
                        }
                      }
                    }
                  ]
                },
                {
                  "ruleId": "unresolved-name",
                  "level": "error",
                  "message": {
                    "text": "`levle` is not found (did you mean `level`?)"
                  },
                  "locations": [
                    {
                      "physicalLocation": {
                        "artifactLocation": {
                          "uri": "my%20models/A.mo"
                        },
                        "region": {
                          "startLine": 3,
                          "startColumn": 12,
                          "endColumn": 17
                        }
                      }
                    }
                  ]
                }
              ]
            }
          ]
        }
    "#]]
    .assert_eq(&format!("{log:#}\n"));

    let rules = driver["rules"].as_array().unwrap();
    assert!(driver["name"] == "moxml" && rules.iter().any(|it| it["id"] == "empty-range"));
    let rule = rules.iter().find(|rule| rule["id"] == "annotation-name").unwrap();
    expect![[r#"
        {
          "id": "annotation-name",
          "shortDescription": {
            "text": "A name in an annotation that means nothing"
          },
          "defaultConfiguration": {
            "level": "warning"
          }
        }
    "#]]
    .assert_eq(&format!("{rule:#}\n"));
}

#[test]
fn a_clean_run_still_prints_its_document() {
    let sandbox = Sandbox::with(&[("A.mo", MODEL)]);
    let none = serde_json::json!([]);
    assert_eq!(sandbox.run("check A.mo --format json").json()["findings"], none);
    assert_eq!(sandbox.run("check A.mo --format sarif").json()["runs"][0]["results"], none);
}

#[test]
fn twins_at_the_top_relative_links_and_wrong_calls() {
    let source = "model A model T end T; annotation(Documentation(info=\"<a href='modelica://T'>\")); end A;
function f input Real a; input Real b = 1; output Real y = f(1, a=2) + f(1, 2, 3) + f(b=2, a=1); end f;
model A end A;";
    let findings = Sandbox::with(&[("A.mo", source)]).run("check A.mo --format json").json();
    let rules =
        findings["findings"].as_array().unwrap().iter().map(|it| it["rule"].as_str().unwrap());
    assert_eq!(
        Vec::from_iter(rules),
        ["broken-link", "wrong-arguments", "wrong-arguments", "duplicate-element"]
    );
}

#[test]
fn connectors_and_replacements_must_agree_in_detail() {
    let source = "package A
  connector P Real v; flow Real i; end P; connector O = output Real; block B O y; end B;
  model M P a, b[2], c[3]; B d, e; equation connect(a, b); connect(b, c); connect(a, b[1]); connect(d.y, e.y); end M;
  model I parameter Real k; end I; model Flag parameter Boolean k; end Flag; model Free Real k; end Free;
  function f input Real a, b; end f; function g input Real b, a; end g;
  model H replaceable I i; replaceable function h = f; end H;
  model U H x(redeclare Flag i), y(redeclare Free i), z(redeclare function h = g); end U;
end A;";
    let findings = Sandbox::with(&[("A.mo", source)]).run("check A.mo --format json").json();
    let messages = findings["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{}\n", it["message"].as_str().unwrap()));
    expect![[r#"
        `a` and `b` do not match: they differ in the number of dimensions
        `b` and `c` do not match: they differ in size
        `d.y` and `e.y` do not match: both are outputs
        `Flag` cannot stand for `A.I`: its `k` has another type
        `Free` cannot stand for `A.I`: its `k` has another prefix
        `g` cannot stand for `A.f`: its inputs are in another order
    "#]]
    .assert_eq(&messages.collect::<String>());
}
