//! What is outside the subset, and wrong questions.

use expect_test::expect;

use super::{ask, examples, verdict};
use crate::sandbox::Sandbox;

#[test]
fn each_is_unknown_at_its_line() {
    let equations = [
        "der(x) = -x; y = 0;",
        "der(x) = time; y = 0;",
        "der(x) = if x*y > 4 then 0 else 1;\nder(y) = 1;",
        "der(x) = if y > 0 then 1 else 0;\ny = sin(time);",
        "der(x) = if x < 2 then 1 else -1; y = 0;",
        "der(x) = 1/y; y = if time < 1 then 1 else 0;",
        "der(x) = delay(time, 1); y = 0;",
        "der(x) = delay(y, 2);\ny = if time > 1 and time < 2 then 1 else 0;",
        "der(x) = delay(y, -2);\ny = if time > 1 then 1 else 0;",
        "der(x) = y;\ny = if y > 0 then 1 else 2;",
        "der(x) = y;\nx = time;",
        "der(x) = y;",
        "der(x) = 1; y = x; initial equation\ny = 2;",
        "der(x) = y; algorithm\nwhile y < 1 loop y := y + 1; end while;",
        "der(x) = 0; when sample(1, 1) then\ny = (pre(y) + 2)^2; end when; when y < 0 then reinit(x, 1); end when;",
    ];
    let answer = |it: &&str| {
        let answer = verdict(
            &format!("Real x(start=1, fixed=true), y(start=0); equation\n{it}"),
            &["--always x > 0"],
        );
        answer.strip_suffix("M: unknown").unwrap_or_else(|| panic!("{it}: {answer}")).to_owned()
    };
    expect![[r#"
        3: M.mo:3:1: error[varying-rate]: the rate of `x` is not piecewise constant
        3: M.mo:3:1: error[varying-rate]: the rate of `x` is not piecewise constant
        3: M.mo:3:1: error[nonlinear]: `x*y > 4` is not linear
        3: M.mo:4:1: error[unsupported]: this use of `sin` is outside linear hybrid automata
        3: M.mo:3:1: error[chattering]: this changes again and again, and time does not pass
        3: M.mo:3:1: error[evaluation]: `1/y` divides by zero
        3: M.mo:3:1: error[delay]: a `delay` of what varies can only be compared with numbers and parameters
        3: M.mo:3:1: error[delay]: this `delay` gets a second event while it still holds the first
        3: M.mo:3:1: error[delay]: the time of this `delay` is negative
        3: M.mo:4:1: error[algebraic-loop]: this depends on its own result through a condition or a product; perhaps a `pre` is missing
        3: M.mo:2:6: error[unsolved]: no equation gives `der(x)`: the model is under-determined, or needs an index reduction
        3: M.mo:2:6: error[unsolved]: no equation gives `der(x)`: the model is under-determined, or needs an index reduction
        3: M.mo:4:1: error[unsolved]: this contradicts the other conditions for the start
        3: M.mo:4:1: error[unsupported]: an algorithm with `while`, `break` or a varying range or target is not supported
        3: M.mo:4:1: error[limit]: a number has grown past the limit of 100,000 bits
    "#]].assert_eq(&String::from_iter(equations.iter().map(answer)));
}

#[test]
fn what_is_assumed_is_said() {
    let body = "Real x; parameter Real k = sqrt(2); equation der(x) = k;";
    expect![[r#"
        0: M.mo:2:6: warning[no-start]: `x` has no start value, and is taken to start at 0
        M.mo:2:24: warning[rounded]: `sqrt(2)` is computed in floating point, and taken as 1.4142135623730951
        M: holds"#]].assert_eq(&verdict(body, &["--always x >= 0"]));
}

#[test]
fn a_free_parameter_may_be_outside_the_subset_for_some_values() {
    let body = "parameter Real d = 1; Real x(start=0); equation\nder(x) = delay(if time > 1 and time < 3 then 1 else 0, d);";
    expect![[r#"
        3: M.mo:3:1: error[delay]: the time of this `delay` is negative
        M.mo:3:1: error[delay]: this `delay` gets a second event while it still holds the first
        M: unknown if d < 0 or d > 2"#]]
    .assert_eq(&verdict(body, &["--always x <= 2", "--free d"]));
    expect![[r#"
        3: M.mo:3:1: error[varying-rate]: the rate of `x` depends on a free parameter
        M: unknown for every value"#]]
    .assert_eq(&verdict(
        "parameter Real k = 1; Real x(start=0); equation\nder(x) = k;",
        &["--always x <= 2", "--free k"],
    ));
}

#[test]
fn an_exploration_that_never_ends_stops_at_the_bound() {
    let counter = "Integer n; equation when sample(1, 1) then n = pre(n) + 1; end when;";
    expect![[r#"
        3: M.mo:1:7: error[bound]: the exploration has not ended after 10000 events
        M: unknown"#]]
    .assert_eq(&verdict(counter, &["--always n >= 0"]));
    expect![[r#"
        1: M.mo:1:7: error[violated]: `n < 5` fails at time 5
        M.mo:1:7: error[bound]: the exploration has not ended after 9 events
        0 <= n <= 9 (so far)
        M: violated"#]]
    .assert_eq(&verdict(counter, &["--always n < 5", "--range n", "--bound 9"]));
    let halving = "Real x(start=0), gap(start=1); equation der(x) = 1; when x >= pre(gap) then gap = pre(gap)/2; reinit(x, 0); end when;";
    expect![[r#"
        3: M.mo:1:7: error[bound]: the exploration has not ended after 500 events
        M: unknown"#]]
    .assert_eq(&verdict(halving, &["--always gap > 0", "--bound 500"]));
    let sandbox = Sandbox::with(&[("M.mo", &format!("model M {counter} end M;"))]);
    sandbox.run("to-hytech M.mo --model M -o M.hy").fails_with(1, "over 1,000 modes");
    assert_eq!(sandbox.files("."), ["M.mo"]);
}

#[test]
fn a_wrong_question_is_no_violation() {
    let (sandbox, tank) = (examples(), "verify Tank.mo --model Tank");
    for (options, message) in [
        (&[][..], "no `assert`"),
        (&["--always levl > 0"], "in `levl > 0`"),
        (&["--always level"], "Boolean"),
        (&["--always level >"], "expected an expression"),
        (&["--always true); Real y = (1"], "not one expression"),
        (&["--range filling"], "Boolean"),
        (&["--range level", "--free level"], "no Real parameter"),
        (&["--range level", "--free lagg"], "no scalar parameter `lagg`"),
    ] {
        ask(&sandbox, tank, options).fails_with(2, message);
    }
    sandbox.run("verify Tank.mo --model Tnk --range level").fails_with(2, "Tnk");
    sandbox.write("Tank.mo", "model Tank Real level = true; end Tank;");
    sandbox.run(&format!("{tank} --range level")).fails_with(1, "Tank.mo:1:");
}
