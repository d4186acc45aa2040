//! `analyze`: whole models here, and classes on their own in the module.

mod classes;

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, fixture};

const PARTS: &str = "package Parts
  connector Pin Real v; flow Real i; end Pin;
  connector In = input Real; connector Out = output Real;
  partial model TwoPin Pin p, n; Real v, i; equation v = p.v - n.v; 0 = p.i + n.i; i = p.i; end TwoPin;
  model Resistor extends TwoPin; parameter Real R = 1; equation R*i = v; end Resistor;
  model Source extends TwoPin; parameter Real V = 1; equation v = V; end Source;
  model Ground Pin p; equation p.v = 0; end Ground;
  block Gain parameter Real k = 1; In u; Out y; equation y = k*u; end Gain;
end Parts;";

fn sandbox(text: &str) -> Sandbox {
    Sandbox::with(&[("Parts.mo", PARTS), ("M.mo", text)])
}

/// The status, and each fix on a line.
fn digest(entry: &Value) -> String {
    let text = |it: &Value| it.as_str().unwrap_or_default().to_owned();
    let fix = |it: &Value| {
        let marks = [
            (it["planned"] == true, " (planned)"),
            (it["annotation"]["set_aside"].is_string(), " (set aside)"),
        ];
        let marks = String::from_iter(marks.into_iter().filter(|it| it.0).map(|it| it.1));
        format!(
            "  {} {} in {} {}{marks}",
            text(&it["action"]),
            text(&it["text"]),
            text(&it["class"]),
            text(&it["cause"])
        )
        .replace("  (", " (")
        .trim_end()
        .to_owned()
            + "\n"
    };
    format!(
        "{} {}\n{}",
        text(&entry["name"]),
        text(&entry["status"]),
        String::from_iter(entry["fixes"].as_array().unwrap().iter().map(fix))
    )
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&digest(
        &sandbox(text).run("analyze M.mo -L Parts.mo --model M --format json").json()["models"][0],
    ));
}

fn faults() -> Sandbox {
    let read = |name: &str| std::fs::read_to_string(fixture(name)).unwrap();
    Sandbox::with(&[
        ("Faults.mo", &read("flat/Faults.mo")),
        ("Domains.mo", &read("flat/Domains.mo")),
    ])
}

#[test]
fn the_circuit_of_the_paper() {
    let sandbox = faults();
    let entry = &sandbox.run("analyze . --model Faults.Circuit --format json").json()["models"][0];
    let size = |it: &Value| it.as_array().unwrap().len();
    assert_eq!([&entry["equations"], &entry["unknowns"]], [15, 14]);
    assert_eq!([size(&entry["over"]["equations"]), size(&entry["over"]["variables"])], [9, 8]);
    assert_eq!(
        [&entry["fixes"][0]["text"], &entry["fixes"][0]["line"]],
        [&json!("i = 23"), &json!(9)]
    );
    sandbox
        .run("analyze . --model Faults.Circuit Domains.Electric.Circuit Faults.Balanced")
        .is(expect![[r#"
            exit 1
            Faults.mo:12:9: error[over-determined]: `Faults.Circuit` has 15 equations and 14 unknowns
              the over-determined part has 9 equations in 8 variables
              12 |   model Circuit
                 |         ^^^^^^^
            Faults.mo:9:5: fix: remove `i = 23` from `Faults.Resistor`
              9 |     i = 23;
                |     ^^^^^^
                = help: the class has 1 equation too many
            Faults.mo:8:5: or: remove `R*i = v` from `Faults.Resistor`
              8 |     R*i = v;
                |     ^^^^^^^
                = help: the class has 1 equation too many; this is less likely, since without it, the over-determined part would fall apart
            Domains.mo:34:7: or: remove `p.v = 0` from `Domains.Electric.Ground`
              34 |       p.v = 0;
                 |       ^^^^^^^
                 = help: this is less likely, since its class is in balance
            Domains.Electric.Circuit: ok, 14 equations in 14 blocks
            Faults.mo:22:9: error[singular]: `Faults.Balanced` has 3 equations and 3 unknowns
              the over-determined part has 2 equations in 1 variable
              the under-determined part has 1 equation in 2 variables
              22 |   model Balanced "As many equations as unknowns, and no solution"
                 |         ^^^^^^^^
            Faults.mo:26:5: fix: remove `x = 2` from `Faults.Balanced`
              26 |     x = 2;
                 |     ^^^^^
            Faults.mo:25:5: or: remove `x = 1` from `Faults.Balanced`
              25 |     x = 1;
                 |     ^^^^^
            Faults.mo:23:13: fix: add an equation to `Faults.Balanced`, most likely for `y`
              23 |     Real x, y, z;
                 |             ^
                 = help: not determined: `y`, `z`
        "#]]);
}

#[test]
fn the_only_fix_is_previewed_and_then_applied() {
    let sandbox = faults();
    let before = sandbox.read("Faults.mo");
    let preview = sandbox.run("analyze . --model Faults.Circuit --fix");
    // A snapshot cannot hold the line that is a single space.
    let diff = concat!(
        "--- a/Faults.mo\n+++ b/Faults.mo\n@@ -6,7 +6,6 @@\n",
        "     parameter Real R = 10;\n   equation\n     R*i = v;\n",
        "-    i = 23;\n",
        "   end Resistor;\n \n   model Circuit\n",
    );
    assert_eq!((preview.code, &*preview.text(), &*preview.stderr), (Some(1), diff, ""));
    assert_eq!(sandbox.read("Faults.mo"), before);
    sandbox.run("analyze . --model Faults.Circuit --fix --write").succeeds();
    assert_eq!(sandbox.read("Faults.mo"), before.replace("    i = 23;\n", ""));
    sandbox.run("analyze . --model Faults.Circuit").succeeds();
    sandbox.run("analyze . --model Faults.Balanced --fix --write").fails_with(1, "no single fix");
}

#[test]
fn a_value_is_taken_out_of_its_modifier() {
    let circuit = |modifiers: &str| {
        format!(
            "model M\r\n  Parts.Source s; Parts.Ground g; Parts.Resistor r{modifiers};\r\nequation\r\n  connect(s.p, r.p); connect(s.n, r.n); connect(s.n, g.p);\r\nend M;\r\n"
        )
    };
    for (before, after) in [
        ("(i=2)", ""),
        ("(R=2, i=2)", "(R=2)"),
        ("(p(i=2), R=2)", "(R=2)"),
        ("(i(start=1) = 2)", "(i(start=1))"),
    ] {
        let sandbox = sandbox(&circuit(before));
        sandbox.run("analyze M.mo -L Parts.mo --model M --fix --write").succeeds();
        assert_eq!(sandbox.read("M.mo"), circuit(after));
    }
}

#[test]
fn one_line_stands_for_every_instance_and_several_faults_have_a_plan() {
    check(
        "model M
           model A parameter Real k = 1; Real x[2]; equation der(x) = -k*x; x = {1, 2}; end A;
           model B parameter Real k = 1; Real y; equation y = 0; y = k*time; end B;
           A a[3]; B b;
         end M;",
        expect![[r#"
            M over
              remove y = 0 in M.B (planned)
              remove x = {1, 2} in M.A (planned)
              remove der(x) = -k*x in M.A
              remove y = k*time in M.B
        "#]],
    );
}

#[test]
fn too_many_here_and_too_few_there() {
    check(
        "model M
           model A parameter Real k = 1; Real x; equation der(x) = -k*x; x = 1; end A;
           model B Real v, w; equation der(v) = w; end B;
           A a; B b;
         end M;",
        expect![[r#"
            M singular
              remove x = 1 in M.A (planned)
              add w = … in M.B missing-equation (planned)
              remove der(x) = -k*x in M.A
        "#]],
    );
}

#[test]
fn sources_in_parallel_are_singular_although_each_class_is_right() {
    check(
        "model M Parts.Source a, b; Parts.Ground g; equation connect(a.p, b.p); connect(a.n, b.n); connect(a.n, g.p); end M;",
        expect![[r#"
            M singular
              remove p.v = 0 in Parts.Ground (set aside)
              add a.p.i = … in M missing-equation
              add i = … in Parts.Source missing-equation
        "#]],
    );
}

#[test]
fn the_causes_of_a_missing_equation() {
    check(
        "model M Parts.Gain gain; end M;",
        expect![[r#"
        M under
          add connect(…, gain.u) in M unconnected-input (planned)
    "#]],
    );
    check(
        "model M model A input Real u; Real y = u; end A; A a; end M;",
        expect![[r#"
        M under
          add a.u = … in M unbound-input (planned)
    "#]],
    );
    check(
        "model M Real k(start=2), x; equation der(x) = -k*x; end M;",
        expect![[r#"
        M under
          add parameter Real k in M parameter (planned)
    "#]],
    );
}

#[test]
fn a_signal_with_a_value_and_a_connection() {
    check(
        "model M Parts.Gain a(u=time), b(u=1); equation connect(a.y, b.u); end M;",
        expect![[r#"
        M over
          remove u=1 in M (planned)
          remove u=time in M
          remove connect(a.y, b.u) in M (set aside)
    "#]],
    );
}

#[test]
fn a_high_index_is_no_fault() {
    check(
        "model M Real x, y, u, v, f; equation der(x) = u; der(y) = v; der(u) = -f*x; der(v) = -f*y - 9.81; x^2 + y^2 = 1; end M;",
        expect![[r#"
            M ok
        "#]],
    );
}

#[test]
fn a_when_determines_only_what_it_assigns() {
    check(
        "model M Real x, u; discrete Real y; equation der(x) = 1; y = x; when x > 1 then y = u; end when; end M;",
        expect![[r#"
            M singular
              remove der(x) = 1 in M (planned)
              remove y = x in M (set aside)
              remove y = u in M
              add u = … in M missing-equation
        "#]],
    );
}

#[test]
fn a_recipe_can_require_it() {
    let sandbox = sandbox("model M Real x; equation der(x) = -x; end M;");
    let steps = "sources = 'M.mo'\n[[step]]\nop = 'extend'\nclass = 'M'\nequations = 'x = 1'\n";
    sandbox.write("free.toml", steps);
    sandbox.write("strict.toml", format!("analyze = true\n{steps}"));
    sandbox.run("compose free.toml").succeeds();
    sandbox.run("compose strict.toml").is(expect![[r#"
        exit 1
        strict.toml:3:1: error[over-determined]: step 1 (extend), in `M`: `M` has 2 equations and 1 unknown of its own; the over-determined part has 2 equations in 1 variable
          3 | [[step]]
            | ^^^^^^^^
            = help: remove `x = 1` from `M`
    "#]]);
}
