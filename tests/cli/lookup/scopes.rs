//! Enclosing classes, imports, loop indices and what is predefined.

use expect_test::expect;

use super::check;

#[test]
fn the_nearest_enclosing_class_wins() {
    check(
        "package P
          constant Real k = 1;
          package Q
            constant Real k = 2;
            model Own Real k = 3; Real x = k; end Own;
            model Near Real x = k; end Near;
          end Q;
          model Far Real x = k; end Far;
        end P;",
        &["P.k", "P.Q.k", "P.Q.Own.k"],
        expect![[r#"
            P.k
              value in P.Far: model Far Real x = «k»; end Far;
            P.Q.k
              value in P.Q.Near: model Near Real x = «k»; end Near;
            P.Q.Own.k
              value in P.Q.Own: model Own Real k = 3; Real x = «k»; end Own;
        "#]],
    );
}

#[test]
fn only_constants_are_seen_from_a_nested_class() {
    check(
        "model M
          constant Real c = 1;
          parameter Real p = 1;
          model Nested Real x = c + p; end Nested;
          Nested n;
        end M;",
        &["M.c"],
        expect![[r#"
            M.c
              value in M.Nested: model Nested Real x = «c» + p; end Nested;
            line 4: error[illegal-lookup]: `p` is in an enclosing class, so it must be a constant to be used here
        "#]],
    );
}

#[test]
fn the_first_part_of_a_name_hides_the_rest() {
    check(
        "package P
          package Q constant Real k = 1; end Q;
          model M
            package Q end Q;
            Real hidden = Q.k;
            Real found = P.Q.k;
          end M;
        end P;",
        &["P.Q.k"],
        expect![[r#"
            P.Q.k
              value in P.M: Real found = P.Q.«k»;
            line 5: error[unresolved-name]: `P.M.Q` has no element `k`
        "#]],
    );
}

#[test]
fn encapsulated_leaves_only_imports_global_names_and_built_ins() {
    check(
        "package P
          constant Real k = 1;
          encapsulated model M
            import c = P.k;
            Real imported = sin(c*time);
            Real global = .P.k;
            Real enclosing = k;
            Real top = P.k;
          end M;
        end P;",
        &["P.k"],
        expect![[r#"
            P.k
              import in P.M: import c = P.«k»;
              value in P.M: Real imported = sin(«c»*time);
              value in P.M: Real global = .P.«k»;
            line 7: error[unresolved-name]: `k` is not found
            line 8: error[unresolved-name]: `P` is not found
        "#]],
    );
}

#[test]
fn a_global_name_starts_at_the_top() {
    check(
        "package P
          constant Real k = 1;
          package P constant Real k = 2; end P;
          model M Real x = P.k + .P.k; end M;
        end P;",
        &["P.k", "P.P.k"],
        expect![[r#"
            P.k
              value in P.M: model M Real x = P.k + .P.«k»; end M;
            P.P.k
              value in P.M: model M Real x = P.«k» + .P.k; end M;
        "#]],
    );
}

#[test]
fn the_four_forms_of_import() {
    check(
        "package L constant Real a = 1, b = 2; end L;
        model Qualified import L.a; Real x = a; end Qualified;
        model Renaming import b = L.a; Real x = b; end Renaming;
        model Multiple import L.{a, b}; Real x = a + b; end Multiple;
        model Unqualified import L.*; Real x = b; end Unqualified;",
        &["L.a", "L.b"],
        expect![[r#"
            L.a
              import in Qualified: model Qualified import L.«a»; Real x = a; end Qualified;
              value in Qualified: model Qualified import L.a; Real x = «a»; end Qualified;
              import in Renaming: model Renaming import b = L.«a»; Real x = b; end Renaming;
              value in Renaming: model Renaming import b = L.a; Real x = «b»; end Renaming;
              import in Multiple: model Multiple import L.{«a», b}; Real x = a + b; end Multiple;
              value in Multiple: model Multiple import L.{a, b}; Real x = «a» + b; end Multiple;
            L.b
              import in Multiple: model Multiple import L.{a, «b»}; Real x = a + b; end Multiple;
              value in Multiple: model Multiple import L.{a, b}; Real x = a + «b»; end Multiple;
              value in Unqualified: model Unqualified import L.*; Real x = «b»; end Unqualified;
        "#]],
    );
}

#[test]
fn a_member_precedes_a_named_import_which_precedes_a_wildcard() {
    check(
        "package Named constant Real k = 1; end Named;
        package Wild constant Real k = 2; end Wild;
        package P
          constant Real k = 3;
          model A import Wild.*; Real k = 4; Real x = k; end A;
          model B import Wild.*; import Named.k; Real x = k; end B;
          model C import Wild.*; Real x = k; end C;
        end P;",
        &["Named.k", "Wild.k"],
        expect![[r#"
            Named.k
              import in P.B: model B import Wild.*; import Named.«k»; Real x = k; end B;
              value in P.B: model B import Wild.*; import Named.k; Real x = «k»; end B;
            Wild.k
              value in P.C: model C import Wild.*; Real x = «k»; end C;
        "#]],
    );
}

#[test]
fn an_import_starts_at_the_top() {
    check(
        "package L constant Real k = 1; end L;
        package P
          package L constant Real k = 2; end L;
          model M import L.k; Real x = k; end M;
        end P;",
        &["L.k", "P.L.k"],
        expect![[r#"
            L.k
              import in P.M: model M import L.«k»; Real x = k; end M;
              value in P.M: model M import L.k; Real x = «k»; end M;
            P.L.k
        "#]],
    );
}

#[test]
fn imports_reach_nested_classes_but_not_derived_ones() {
    check(
        "package L constant Real k = 1; end L;
        model Base
          import L.k;
          model Nested Real x = k; end Nested;
        end Base;
        model Derived extends Base; Real y = k; end Derived;",
        &["L.k"],
        expect![[r#"
            L.k
              import in Base: import L.«k»;
              value in Base.Nested: model Nested Real x = «k»; end Nested;
            line 6: error[unresolved-name]: `k` is not found
        "#]],
    );
}

#[test]
fn two_wildcards_with_one_name_are_ambiguous() {
    check(
        "package A constant Real k = 1, own = 2; end A;
        package B constant Real k = 3; end B;
        model M import A.*; import B.*; Real x = k + own; end M;",
        &["A.k", "A.own"],
        expect![[r#"
            A.k
            A.own
              value in M: model M import A.*; import B.*; Real x = k + «own»; end M;
            line 3: error[illegal-import]: `k` is imported from two packages
        "#]],
    );
}

#[test]
fn a_loop_index_hides_a_component_until_the_loop_ends() {
    check(
        "model M
          parameter Integer i = 3;
          Real x[3], y[3], z;
        equation
          for i in 1:i loop x[i] = i; end for;
          z = i;
        algorithm
          for i loop y[i] := i; end for;
        end M;",
        &["M.i"],
        expect![[r#"
            M.i
              value in M: for i in 1:«i» loop x[i] = i; end for;
              value in M: z = «i»;
        "#]],
    );
}

#[test]
fn a_reduction_index_hides_a_component() {
    check(
        "model M
          parameter Integer i = 3;
          Real total = sum(i^2 for i in 1:i) + i;
          Real row[3] = {i for i in 1:3};
          Real grid[3, 3] = {i*j for j in 1:3, i in 1:3};
        end M;",
        &["M.i"],
        expect![[r#"
            M.i
              value in M: Real total = sum(i^2 for i in 1:«i») + i;
              value in M: Real total = sum(i^2 for i in 1:i) + «i»;
        "#]],
    );
}

#[test]
fn an_index_has_the_members_of_what_it_runs_over() {
    check(
        "record Point Real x; end Point;
        model M
          parameter Point points[2];
          Real total = sum(p.x for p in points);
          Real wrong = sum(p.y for p in points);
        end M;",
        &["Point.x"],
        expect![[r#"
            Point.x
              value in M: Real total = sum(p.«x» for p in points);
            line 5: error[unresolved-name]: `Point` has no element `y`
        "#]],
    );
}

#[test]
fn built_ins_need_no_declaration() {
    check(
        r#"model M
          Real x(start=0, stateSelect=StateSelect.prefer, unit="m");
          Integer n = integer(floor(x)) + size({1, 2}, 1);
          String text = String(x, significantDigits=3) + getInstanceName();
        equation
          der(x) = smooth(0, noEvent(abs(time)));
          when initial() or sample(0, 1) then reinit(x, pre(x)); end when;
          assert(x < 9, text, level=AssertionLevel.warning);
        end M;"#,
        &[],
        expect![[""]],
    );
}

#[test]
fn a_function_hides_the_built_in_of_its_name() {
    check(
        "package P
          function sin input Real u; output Real y = .sin(u); end sin;
          model Inside Real x = sin(time); end Inside;
        end P;
        model Outside Real x = sin(time); end Outside;",
        &["P.sin", "sin"],
        expect![[r#"
            P.sin
              call in P.Inside: model Inside Real x = «sin»(time); end Inside;
            sin
              call in P.sin: function sin input Real u; output Real y = .«sin»(u); end sin;
              call in Outside: model Outside Real x = «sin»(time); end Outside;
        "#]],
    );
}

#[test]
fn quotes_are_part_of_a_name() {
    check(
        "model M
          Real x, 'x', 'a.b';
        equation
          x = 'x' + 'a.b';
        end M;",
        &["M.x", "M.'x'", "M.'a.b'"],
        expect![[r#"
            M.x
              value in M: «x» = 'x' + 'a.b';
            M.'x'
              value in M: x = «'x'» + 'a.b';
            M.'a.b'
              value in M: x = 'x' + «'a.b'»;
        "#]],
    );
}
