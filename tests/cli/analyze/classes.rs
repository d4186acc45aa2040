//! Each class on its own.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use super::{digest, sandbox};

fn entries(members: &str) -> Vec<Value> {
    let result = sandbox(&format!("package M {members} end M;"))
        .run("analyze M.mo -L Parts.mo --format json")
        .json();
    result["models"].as_array().unwrap().clone()
}

fn check(members: &str, expected: Expect) {
    expected.assert_eq(&String::from_iter(entries(members).iter().map(digest)));
}

#[test]
fn balanced_but_singular() {
    let entry = &entries("model A Real x, y, z; equation x = 1; x = 2; x + y + z = 0; end A;")[0];
    assert_eq!(
        [&entry["status"], &entry["equations"], &entry["unknowns"]],
        [&json!("singular"), &json!(3), &json!(3)]
    );
}

#[test]
fn well_formedness_is_lost_by_flattening() {
    let all = entries(
        "model foo input Real x, y; protected Real z; equation x*y*z = 1; sin(x) = 0; end foo;
         model fie input Real u; protected Real v; foo f(x=u, y=v); end fie;
         model flat input Real u; protected Real z, v; equation u*v*z = 1; sin(u) = 0; end flat;",
    );
    let types = Vec::from_iter(
        all.iter()
            .map(|it| &it["structure"])
            .map(|it| json!([it["well_formed"], it["contribution"], it["violations"]])),
    );
    assert_eq!(types, [json!([true, 1, []]), json!([true, 0, []]), json!([false, 0, [1]])]);
}

#[test]
fn incidence_types_are_composed_and_abstracted() {
    let all = entries(
        "model foo input Real x1, x2, x3; equation x1*x2*x3 = 1; x2*x3 = 2; end foo;
         model bar input Real u, y; protected Real v, w, x; foo a(x1=u, x2=v, x3=w), b(x1=w, x2=u + x, x3=v + y); end bar;",
    );
    let mut foo = all[0]["structure"]["incidence"].as_array().unwrap().clone();
    foo.sort_by_key(ToString::to_string);
    assert_eq!(foo, [json!([0, 1, 1]), json!([1, 1, 1])]);
    assert_eq!(
        [&all[1]["structure"]["interface"], &all[1]["structure"]["incidence"]],
        [&json!(["u", "y"]), &json!([[1, 1]])]
    );
}

#[test]
fn branches_are_reconciled() {
    let all = entries(
        "model Fair Parts.Pin p; Real s; equation p.i = s; if time > 1 then p.v = s; else s = 0; end if; end Fair;
         model Unfair Parts.Pin p; Real s; equation p.v = 0; if time > 1 then p.i = 0; else s = 0; end if; end Unfair;",
    );
    assert_eq!(all[0]["structure"]["equations"], json!({"interface": 0, "mixed": 1, "local": 1}));
    assert_eq!(all[1]["structure"]["equations"], json!({"interface": 2, "mixed": -1, "local": 1}));
    assert_eq!(all[1]["structure"]["violations"], json!([1, 5]));
}

#[test]
fn a_fault_is_blamed_on_its_class_and_not_on_its_users() {
    check(
        "model Wrong extends Parts.TwoPin; parameter Real R; equation R*i = v; i = 1; end Wrong;
         model User Wrong w; Parts.Ground g; equation connect(w.n, g.p); connect(w.p, g.p); end User;
         model Heir extends Wrong; end Heir;",
        expect![[r#"
            M.Wrong over
              remove i = 1 in M.Wrong (planned)
              remove R*i = v in M.Wrong
              remove i = p.i in Parts.TwoPin (set aside)
              remove 0 = p.i + n.i in Parts.TwoPin (set aside)
              remove v = p.v - n.v in Parts.TwoPin (set aside)
            M.User ok
            M.Heir ok
        "#]],
    );
}

#[test]
fn a_partial_base_is_blamed_if_all_its_heirs_lack_an_equation() {
    check(
        "partial model Base Parts.Pin p, n; Real v, i; equation v = p.v - n.v; 0 = p.i + n.i; end Base;
         model A extends Base; equation v = 2*i; end A;
         model B extends Base; equation der(v) = i; end B;
         partial model Sound extends Parts.TwoPin; end Sound;
         model C extends Sound; equation v = 2*i; end C;
         model D extends Sound; end D;
         partial model Clash Real x, y, z; equation x = 1; x = time; end Clash;",
        expect![[r#"
            M.Base under
              add i = … in M.Base missing-equation (planned)
            M.A ok
            M.B ok
            M.Sound ok
            M.C ok
            M.D under
              add p.i = … in M.D missing-equation (planned)
            M.Clash over
              remove x = time in M.Clash (planned)
              remove x = 1 in M.Clash
        "#]],
    );
}

#[test]
fn missing_values_are_guessed_and_what_cannot_be_told_is_said() {
    let text = "package M
      partial package Medium constant Integer n; end Medium;
      model A replaceable package Fluid = Medium; parameter Integer m(min=2); parameter Real k[:];
        Real x[Fluid.n], y[m], z[size(k, 1)] = k; equation der(x) = x; y[1] = 0; y[2:m] = y[1:m - 1]; end A;
      expandable connector Bus end Bus;
      model B Bus bus; Parts.Gain gain; equation connect(bus.u, gain.u); end B;
      model C Boolean b = 1.5*time; end C;
    end M;";
    sandbox(text).run("analyze M.mo -L Parts.mo").is(expect![[r#"
        exit 1
        M.mo:7:27: error[type-mismatch]: the value of `b` must be `Boolean`, but is `Real`
          7 |       model C Boolean b = 1.5*time; end C;
            |                           ^^^^^^^^
        1 of 3 classes with a fault, and 1 that cannot be checked alone
    "#]]);
}
