//! Instantiation, evaluation and the expansion to scalars.

use expect_test::expect;

use super::check;

#[test]
fn modifiers_are_split_over_arrays_unless_they_have_each() {
    check(
        "model A Real x, y[2]; end A; model B A a[2]; end B;
         B b[2](a(x={{1, 2}, {3, 4}}, each y={{5, 6}, {7, 8}}));",
        expect![[r#"
            b[1].a[1].x = 1
            b[1].a[1].y[1] = 5
            b[1].a[1].y[2] = 6
            b[1].a[2].x = 2
            b[1].a[2].y[1] = 5
            b[1].a[2].y[2] = 6
            b[2].a[1].x = 3
            b[2].a[1].y[1] = 7
            b[2].a[1].y[2] = 8
            b[2].a[2].x = 4
            b[2].a[2].y[1] = 7
            b[2].a[2].y[2] = 8
            12 equations, 12 unknowns
        "#]],
    );
}

#[test]
fn the_outermost_value_of_a_record_or_its_field_wins() {
    check(
        "record R Real a = 1, b = 2; end R;
         model A R r = R(3, 4), s(a=5); end A;
         A u(r(b=6), s=R(b=7));",
        expect![[r#"
            u.r.a = 3.0
            u.r.b = 6
            u.s.a = 1.0
            u.s.b = 7.0
            4 equations, 4 unknowns
        "#]],
    );
}

#[test]
fn a_redeclared_package_decides_sizes_and_functions() {
    check(
        "partial package Medium
           constant Integer n;
           replaceable partial function f input Real x[n]; output Real y; end f;
         end Medium;
         package Air extends Medium(n=2); redeclare function extends f algorithm y := sum(x); end f; end Air;
         model Tank replaceable package Fluid = Medium; Real x[Fluid.n] = fill(time, Fluid.n), y = Fluid.f(x); end Tank;
         Tank tank(redeclare package Fluid = Air);",
        expect![[r#"
            tank.x[1] = time
            tank.x[2] = time
            tank.y = M.Air.f(tank.x)
            3 equations, 3 unknowns
        "#]],
    );
}

#[test]
fn outer_components_are_their_inner_ones() {
    check(
        "model World parameter Real g = 9; end World;
         model Ball outer World world; outer Real wind; Real a = wind - world.g; end Ball;
         inner Real wind = time; Ball balls[2];",
        expect![[r#"
            M.mo:3:33: warning[inner-outer]: there is no `inner` element `world`, so one is added to the model
            wind = time
            balls[1].a = wind - world.g
            balls[2].a = wind - world.g
            3 equations, 3 unknowns
        "#]],
    );
}

#[test]
fn a_size_may_need_an_algorithm() {
    check(
        "function primes input Integer below; output Integer found[:];
         algorithm
           for n in 2:below - 1 loop
             if min({mod(n, p) for p in found}) > 0 then found := cat(1, found, {n}); end if;
           end for;
         end primes;
         parameter Integer n = 8, p[:] = primes(n); Real x[size(p, 1)] = p*time;",
        expect![[r#"
            x[1] = p[1]*time
            x[2] = p[2]*time
            x[3] = p[3]*time
            x[4] = p[4]*time
            4 equations, 4 unknowns
        "#]],
    );
}

#[test]
fn slices_loops_and_enumerations() {
    check(
        "type E = enumeration(a, b); Real x[2, 3], y[E]; Integer k = if time > 1 then 2 else 1; Real z = x[k, end];
         equation x[:, 1:2:end] = [1, 2; 3, 4]; x[{2, 1}, 2] = {y[e] for e in E};
         for e loop y[e] = Integer(e); end for;",
        expect![[r#"
            k = if time > 1 then 2 else 1
            z = x[k, 3]
            x[1,1] = 1
            x[1,3] = 2
            x[2,1] = 3
            x[2,3] = 4
            x[2,2] = y[1]
            x[1,2] = y[2]
            y[1] = 1
            y[2] = 2
            10 equations, 10 unknowns
        "#]],
    );
}

#[test]
fn conditions_on_parameters_are_decided_and_others_are_kept() {
    check(
        "parameter Integer n = 0; Real x[n], y, z; discrete Real held;
         equation
           if n > 0 and x[n] > 0 then y = x[n]; else y = 0; end if;
           if time < 1 then z = 0; else der(z) = 1; end if;
           when {z > 1, initial()} then held = z; reinit(z, 0); elsewhen sample(0, 1) then held = pre(held); end when;
         initial equation z = 2;",
        expect![[r#"
            initial z = 2
            y = 0
            if time < 1 then z = 0; else der(z) = 1; end if
            when {z > 1, initial()} then held = z; reinit(z, 0); elsewhen sample(0, 1) then held = pre(held); end when
            3 equations, 3 unknowns
        "#]],
    );
}

#[test]
fn each_output_of_a_call_has_its_equations() {
    check(
        "record R Real a, v[2]; end R;
         function f input Real u; output R r; output Real skipped, last; algorithm r := R(u, {u, u}); last := u; end f;
         R r; Real last;
         equation (r, , last) = f(time);",
        expect![[r#"
            r.a = (f(time)).a
            r.v[1] = ((f(time)).v)[1]
            r.v[2] = ((f(time)).v)[2]
            last = f.last(time)
            4 equations, 4 unknowns
        "#]],
    );
}

#[test]
fn an_algorithm_counts_as_all_that_it_assigns() {
    check(
        "record R Real a, b; end R; model A Real x; end A;
         R r; A a[2]; Real v[3];
         algorithm
           r := R(time, r.a); v[1] := 1;
           for i in 1:2 loop a[i].x := v[i]; end for;",
        expect![[r#"
            ('r.a', 'r.b') := 'parts of a value'(R(time, 'r.a')); v[1] := 1; for i in 1:2 loop if i == 1 then 'a[1].x' := v[i]; elseif i == 2 then 'a[2].x' := v[i]; end if; end for
            7 equations, 7 unknowns
        "#]],
    );
}

#[test]
fn clocked_equations_are_kept() {
    check(
        "Clock c = Clock(1, 10); Real u = sample(time, c), x(start=0), y = hold(x);
         equation when Clock() then x = previous(x) + subSample(u, 2); end when;",
        expect![[r#"
            c = Clock(1, 10)
            u = sample(time, c)
            y = hold(x)
            when Clock() then x = previous(x) + subSample(u, 2); end when
            4 equations, 4 unknowns
        "#]],
    );
}

#[test]
fn a_long_sum_needs_no_deep_stack() {
    let text = "model M parameter Real p[100000] = 1:100000; Real x[if sum(p) > 0 then 1 else 2]; equation x[1] = sum(p); end M;";
    let result = moxml::flatten::flatten(moxml::Input::stream("M.mo", text.as_bytes()), &["M"])
        .unwrap()
        .remove(0);
    assert!(result.model.unwrap().to_modelica(false).contains("p[99999] + p[100000];"));
}
