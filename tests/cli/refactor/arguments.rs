use expect_test::expect;

use super::check_text;

const FUNCTIONS: &str = "package A
  constant Real c = 1;
  function f
    input Real a;
    input Real b = c;  // optional
    output Real y;
  algorithm
    y := a*b;
  end f;
  function g extends f; input Real more; end g;
  constant Real x[:] = {f(1), f(1, 2), f(b=2, a=1), g(1, 2, 3)};
end A;";

#[test]
fn calls_rely_on_a_default() {
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real tol = 1e-6 \"Tolerance\""],
        expect![[r#"
        +++ b/lib/A.mo
        +    input Real tol = 1e-6 "Tolerance";
        -  constant Real x[:] = {f(1), f(1, 2), f(b=2, a=1), g(1, 2, 3)};
        +  constant Real x[:] = {f(1), f(1, 2), f(b=2, a=1), g(1, 2, more=3)};
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real z = 0", "--before", "a"],
        expect![[r#"
        +++ b/lib/A.mo
        +    input Real z = 0;
        -  constant Real x[:] = {f(1), f(1, 2), f(b=2, a=1), g(1, 2, 3)};
        +  constant Real x[:] = {f(a=1), f(a=1, b=2), f(b=2, a=1), g(a=1, b=2, more=3)};
    "#]],
    );
}

#[test]
fn calls_pass_a_value() {
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "input Real z;", "--value", "-1"],
        expect![[r#"
        +++ b/lib/A.mo
        +    input Real z;
        -  constant Real x[:] = {f(1), f(1, 2), f(b=2, a=1), g(1, 2, 3)};
        +  constant Real x[:] = {f(1, z=-1), f(1, 2, -1), f(b=2, a=1, z=-1), g(1, 2, -1, 3)};
    "#]],
    );
}

#[test]
fn constructors_of_a_record_and_its_heirs_stay_valid() {
    let text = "package A
  record R
    Real a;
  end R;
  record S extends R; Real b; end S;
  constant R r = R(1);
  constant S s = S(1, 2);
end A;";
    check_text(
        text,
        &["add-component", "A.R", "Real z", "--value", "0"],
        expect![[r#"
        +++ b/lib/A.mo
        +    Real z;
        -  constant R r = R(1);
        -  constant S s = S(1, 2);
        +  constant R r = R(1, 0);
        +  constant S s = S(1, 0, 2);
    "#]],
    );
    check_text(
        text,
        &["add-component", "A.R", "Real b = 0"],
        expect![[r#"
        lib/A.mo:6:28: error[name-clash]: `A.S` would have two elements called `b`
    "#]],
    );
}

#[test]
fn what_would_break_a_call_is_refused() {
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real z"],
        expect![[r#"
        lib/A.mo:12:25: error[wrong-arguments]: `f` would lack `z`: give it a default, or use `--value`
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real c = 0"],
        expect![[r#"
        lib/A.mo:5:20: error[changed-meaning]: `c` would come to mean the new `c`
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real z", "--value", "nothing"],
        expect![[r#"
        lib/A.mo:12:32: error[unresolved-name]: `nothing` is not found
        lib/A.mo:12:50: error[unresolved-name]: `nothing` is not found
        lib/A.mo:12:74: error[unresolved-name]: `nothing` is not found
        lib/A.mo:12:92: error[unresolved-name]: `nothing` is not found
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real z", "--value", "1); x := (2"],
        expect![[r#"
        error: `1); x := (2` is no expression
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-input", "A.f", "Real z; Real w"],
        expect![[r#"
        error: `Real z; Real w` is no declaration of one component, such as `Real k = 1`
    "#]],
    );
    check_text(
        FUNCTIONS,
        &["add-component", "A.f", "Real z"],
        expect![[r#"
        error: `A.f` is no record
    "#]],
    );
}

#[test]
fn what_must_fit_by_structure_still_does() {
    let text = "package A
  partial function I input Real x; output Real y; end I;
  function square input Real x; output Real y = x*x; algorithm end square;
  function apply input I f; output Real y = f(1); algorithm end apply;
  record R Real a; end R;
  record S Real a; end S;
  model M R r(a=apply(square)); S s = r; end M;
end A;";
    check_text(
        text,
        &["add-input", "A.square", "Real w", "--value", "1"],
        expect![[r#"
        lib/A.mo:7:23: error[name-mismatch]: `A.square` would no longer fit `A.I` here
    "#]],
    );
    check_text(
        text,
        &["add-input", "A.square", "Real w = 1"],
        expect![[r#"
        +++ b/lib/A.mo
        -  function square input Real x; output Real y = x*x; algorithm end square;
        +  function square input Real x; input Real w = 1; output Real y = x*x; algorithm end square;
    "#]],
    );
    check_text(
        text,
        &["add-input", "A.I", "Real w = 1"],
        expect![[r#"
        lib/A.mo:7:23: error[name-mismatch]: `A.square` would no longer fit `A.I` here
    "#]],
    );
    check_text(
        text,
        &["add-component", "A.R", "Real b = 1"],
        expect![[r#"
        lib/A.mo:7:39: error[name-mismatch]: `A.R` would no longer fit `A.S` here
    "#]],
    );
}
