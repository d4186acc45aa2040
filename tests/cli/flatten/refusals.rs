//! What cannot be flattened, and the limits.

use expect_test::expect;

use super::check;

#[test]
fn types_sizes_and_variabilities() {
    check(
        "Real x = 1; Boolean b; equation b = x;",
        expect![[r#"
        M.mo:2:33: error[type-mismatch]: the two sides do not agree: `Boolean` and `Real`
    "#]],
    );
    check(
        "Real x[2], A[3, 3]; equation A*x = x;",
        expect![[r#"
        M.mo:2:30: error[size-mismatch]: arrays of the sizes [3, 3] and [2] cannot be multiplied
    "#]],
    );
    check(
        "Real x = time; parameter Real p = x;",
        expect![[r#"
        M.mo:2:35: error[variability]: the parameter `p` cannot depend on what varies
    "#]],
    );
    check(
        "Real x[2]; equation x[3] = 1;",
        expect![[r#"
        M.mo:2:21: error[size-mismatch]: the subscript 3 is outside 1:2
    "#]],
    );
    check(
        "parameter Integer n = size(x, 1); Real x[n];",
        expect![[r#"
        M.mo:2:19: error[cyclic-value]: the value of `n` depends on itself
    "#]],
    );
    check(
        "model A Real x; end A; A a if false; Real y = a.x;",
        expect![[r#"
        M.mo:2:47: error[unresolved-name]: `a` is not there, since its condition is false
    "#]],
    );
}

#[test]
fn external_code_is_never_run() {
    check(
        "function f output Integer n; external \"C\"; end f; Real x[f()];",
        expect![[r#"
        M.mo:2:58: error[not-evaluable]: the size of `x` must be known before the simulation, but `M.f` is external code, which is never run
    "#]],
    );
    check(
        "function f output Integer n; external \"C\"; end f; Real x = f();",
        expect![[r#"
        x = f()
        1 equations, 1 unknowns
    "#]],
    );
}

#[test]
fn a_state_machine_is_named() {
    check(
        "block S end S; S s; equation initialState(s);",
        expect![[r#"
        M.mo:2:30: error[unsupported]: state machines are not supported, and so neither is `initialState`
    "#]],
    );
}

#[test]
fn endless_work_meets_a_limit() {
    check(
        "function f output Integer n; algorithm while true loop end while; end f; Real x[f()];",
        expect![[r#"
            M.mo:2:81: error[not-evaluable]: the size of `x` must be known before the simulation, but a function needs more than the limit of 10,000,000 steps
        "#]],
    );
    check(
        "function f input Integer i; output Integer n; algorithm n := f(i); end f; Real x[f(1)];",
        expect![[r#"
            M.mo:2:64: error[limit]: expressions, calls and values depend on each other deeper than the limit of 2,000 levels
        "#]],
    );
    check(
        "Real x[100000, 100000];",
        expect![[r#"
        M.mo:2:6: error[limit]: this is larger than the limit of 10,000,000 scalars
    "#]],
    );
    check(
        "model A parameter Integer n; A a(n=n + 1) if n > 0; end A; A a(n=1);",
        expect![[r#"
        M.mo:2:32: error[limit]: components are nested deeper than the limit of 500 levels: `A` may hold itself
    "#]],
    );
    check(
        "equation for i in 1:10000000000 loop end for;",
        expect![[r#"
        M.mo:2:19: error[limit]: this is larger than the limit of 10,000,000 scalars
    "#]],
    );
}
