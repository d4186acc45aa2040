//! Equations, connections and statements.

use expect_test::expect;

use crate::check;

#[test]
fn both_add_equations() {
    check(
        ["equation\na = 1;", "equation\na = 1;\nb = 2;", "equation\na = 1;\nc = 3;"],
        expect![[r#"
            model M
            equation
              a = 1;
              b = 2;
              c = 3;
            end M;
        "#]],
    );
}

#[test]
fn different_equations_on_one_line() {
    check(
        ["equation\na = 1; b = 2;", "equation\na = 3; b = 2;", "equation\na = 1; b = 4;"],
        expect![[r#"
            model M
            equation
              a = 3; b = 4;
            end M;
        "#]],
    );
}

#[test]
fn two_edits_of_one_equation() {
    check(
        ["equation\na = 1;", "equation\nb = 1;", "equation\na = 2;"],
        expect![[r#"
            model M
            equation
            <<<<<<< ours
              b = 1;
            =======
              a = 2;
            >>>>>>> theirs
            end M;
            -- 3: both sides change `b = 1` in `M`
        "#]],
    );
}

#[test]
fn two_rewritings_of_one_equation() {
    check(
        [
            "equation\na = 1;",
            "equation\nif c then b = 2; end if;",
            "equation\nfor i in r loop x[i] = 0; end for;",
        ],
        expect![[r#"
            model M
            equation
            <<<<<<< ours
              if c then b = 2; end if;
            =======
              for i in r loop x[i] = 0; end for;
            >>>>>>> theirs
            end M;
            -- 3: both sides replace or delete `a = 1` in `M`
        "#]],
    );
}

#[test]
fn two_equations_for_one_variable() {
    check(
        ["equation\na = 1;", "equation\na = 1;\nb = 2;", "equation\na = 1;\nb = 3;"],
        expect![[r#"
            model M
            equation
              a = 1;
            <<<<<<< ours
              b = 2;
            =======
              b = 3;
            >>>>>>> theirs
            end M;
            -- 4: both sides add `b = 2` in `M`
        "#]],
    );
}

#[test]
fn a_move_against_an_edit() {
    check(
        [
            "equation\na = 1;\nb = 2;",
            "initial equation\nb = 2;\nequation\na = 1;",
            "equation\na = 1;\nb = 3;",
        ],
        expect![[r#"
            model M
            initial equation
              b = 3;
            equation
              a = 1;
            end M;
        "#]],
    );
}

#[test]
fn one_connection_in_both_directions() {
    check(
        ["equation", "equation\nconnect(a.p, b.n);", "equation\nconnect(b.n, a.p);"],
        expect![[r#"
            model M
            equation
              connect(a.p, b.n);
            end M;
        "#]],
    );
}

#[test]
fn a_connection_and_its_line() {
    check(
        [
            "equation\nconnect(a, b) annotation (Line(color=1));",
            "equation\nconnect(a, c) annotation (Line(color=1));",
            "equation\nconnect(a, b) annotation (Line(color=2));",
        ],
        expect![[r#"
            model M
            equation
              connect(a, c) annotation (Line(color=2));
            end M;
        "#]],
    );
}

#[test]
fn each_side_rewires_one_end() {
    check(
        ["equation\nconnect(a, b);", "equation\nconnect(a, c);", "equation\nconnect(d, b);"],
        expect![[r#"
            model M
            equation
            <<<<<<< ours
              connect(a, c);
            =======
              connect(d, b);
            >>>>>>> theirs
            end M;
            -- 3: both sides change `connect(a, c)` in `M`
        "#]],
    );
}

#[test]
fn a_condition_and_its_branches() {
    check(
        [
            "equation\nif c then\n  a = 1;\nend if;",
            "equation\nif d then\n  a = 1;\nend if;",
            "equation\nif c then\n  a = 2;\nelse\n  a = 3;\nend if;",
        ],
        expect![[r#"
            model M
            equation
              if d then
                a = 2;
              else
                a = 3;
              end if;
            end M;
        "#]],
    );
}

#[test]
fn statements_at_one_place() {
    check(
        ["algorithm\na := 1;", "algorithm\na := 1;\nb := 2;", "algorithm\na := 1;\nc := 3;"],
        expect![[r#"
            model M
            algorithm
              a := 1;
            <<<<<<< ours
              b := 2;
            =======
              c := 3;
            >>>>>>> theirs
            end M;
            -- 4: both sides add or move statements at one place in `M`
        "#]],
    );
}

#[test]
fn statements_in_different_places() {
    check(
        [
            "algorithm\na := 1;\na := a + 1;",
            "algorithm\nb := 2;\na := 1;\na := a + 2;",
            "algorithm\na := 0;\na := a + 1;\nc := 3;",
        ],
        expect![[r#"
            model M
            algorithm
              b := 2;
              a := 0;
              a := a + 2;
              c := 3;
            end M;
        "#]],
    );
}

#[test]
fn a_statement_beside_one_that_moves() {
    check(
        [
            "algorithm\na := 1;\nb := 2;\nc := 3;",
            "algorithm\nb := 2;\nc := 3;\na := 1;",
            "algorithm\na := 1;\nd := a;\nb := 2;\nc := 3;",
        ],
        expect![[r#"
            model M
            algorithm
            <<<<<<< ours
            =======
              a := 1;
              d := a;
            >>>>>>> theirs
              b := 2;
              c := 3;
            <<<<<<< ours
              a := 1;
            =======
            >>>>>>> theirs
            end M;
            -- 3: both sides add or move statements at one place in `M`
            -- 10: both sides add or move statements at one place in `M`
        "#]],
    );
}

#[test]
fn an_edit_that_equals_an_addition() {
    check(
        ["equation\na = 1;", "equation\nb = 2;", "equation\na = 1;\nb = 2;"],
        expect![[r#"
            model M
            equation
            <<<<<<< ours
            =======
              a = 1;
            >>>>>>> theirs
              b = 2;
            end M;
            -- 3: both sides add `b=2` to `M`
        "#]],
    );
}

#[test]
fn new_ports_of_a_connection_against_its_deletion() {
    check(
        ["equation\nconnect(a.p, b.p);", "equation\nconnect(a.n, b.n);", "equation"],
        expect![[r#"
            model M
            equation
            <<<<<<< ours
              connect(a.n, b.n);
            =======
            >>>>>>> theirs
            end M;
            -- 3: theirs deletes `connect(a.p, b.p)` in `M`, and ours changes it
        "#]],
    );
}
