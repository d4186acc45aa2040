//! Declarations, modifiers and sections.

use expect_test::expect;
use moxml_merge::Kind;

use crate::{check, check_class, check_file};

#[test]
fn different_modifiers_on_one_line() {
    check(
        ["R r(a=1, b=2);", "R r(a=3, b=2);", "R r(a=1, b=4);"],
        expect![[r#"
            model M
              R r(a=3, b=4);
            end M;
        "#]],
    );
}

#[test]
fn both_add_modifiers_at_both_ends() {
    check(
        ["R r(a=1);", "R r(b=2, a=1, c=3);", "R r(d=4, a=1, e=5);"],
        expect![[r#"
            model M
              R r(b=2, d=4, a=1, c=3, e=5);
            end M;
        "#]],
    );
}

#[test]
fn both_add_the_first_modifier() {
    check(
        ["Real x;", "Real x(start=1);", r#"Real x(fixed=true) "X";"#],
        expect![[r#"
            model M
              Real x(start=1, fixed=true) "X";
            end M;
        "#]],
    );
}

#[test]
fn the_last_modifier_is_deleted_and_another_added() {
    check(
        ["Real x(min=0);", "Real x;", "Real x(min=0, max=1);"],
        expect![[r#"
            model M
              Real x(max=1);
            end M;
        "#]],
    );
}

#[test]
fn a_deleted_modifier_against_its_edit() {
    check(
        ["R r(\n  a=1,\n  b=2);", "R r(\n  a=1);", "R r(\n  a=1,\n  b=3);"],
        expect![[r#"
            model M
              R r(
            <<<<<<< ours
                a=1);
            =======
                a=1,
                b=3);
            >>>>>>> theirs
            end M;
            -- 3: ours deletes `r.b` in `M`, and theirs changes it
        "#]],
    );
}

#[test]
fn a_renamed_modifier_against_its_deletion() {
    check(
        ["R r(a=1, b=2);", "R r(a=1, c=2);", "R r(a=1);"],
        expect![[r#"
            model M
            <<<<<<< ours
              R r(a=1, c=2);
            =======
              R r(a=1);
            >>>>>>> theirs
            end M;
            -- 2: both sides replace or delete `r.b` in `M`
        "#]],
    );
}

#[test]
fn one_modifier_in_two_spellings() {
    check(
        ["R r(a=1);", "R r(a=1, x.start=1);", "R r(a=1, x(start=2));"],
        expect![[r#"
            model M
            <<<<<<< ours
              R r(a=1, x.start=1);
            =======
              R r(a=1, x(start=2));
            >>>>>>> theirs
            end M;
            -- 2: both sides add `x.start` to `r` in `M`
        "#]],
    );
}

#[test]
fn prefixes_type_value_and_description() {
    check(
        [r#"Real x = 1 "a";"#, r#"final Real x = 2 "a";"#, r#"parameter Length x = 1 "b";"#],
        expect![[r#"
            model M
              final parameter Length x = 2 "b";
            end M;
        "#]],
    );
}

#[test]
fn prefixes_that_exclude_each_other() {
    check(
        ["Real x;", "constant Real x;", "parameter Real x;"],
        expect![[r#"
            model M
            <<<<<<< ours
              constant Real x;
            =======
              parameter Real x;
            >>>>>>> theirs
            end M;
            -- 2: both sides change the prefixes of `x` in `M`
        "#]],
    );
}

#[test]
fn two_edits_of_a_value_are_not_blended() {
    check(
        [
            "Real x = f(a, b);\nReal y;",
            "Real x = f(c, b);\nReal y;",
            "Real x = f(a, d);\nReal y = 1;",
        ],
        expect![[r#"
            model M
            <<<<<<< ours
              Real x = f(c, b);
            =======
              Real x = f(a, d);
            >>>>>>> theirs
              Real y = 1;
            end M;
            -- 2: both sides change `x` in `M`
        "#]],
    );
}

#[test]
fn array_elements_are_one_value() {
    check(
        ["Real x[:] = {1, 2};", "Real x[:] = {1, 2, 3};", "Real x[:] = {1, 2, 4};"],
        expect![[r#"
            model M
            <<<<<<< ours
              Real x[:] = {1, 2, 3};
            =======
              Real x[:] = {1, 2, 4};
            >>>>>>> theirs
            end M;
            -- 2: both sides change `x` in `M`
        "#]],
    );
}

#[test]
fn a_new_layout_against_an_edit() {
    check(
        ["R r(a=1, b=2+3);", "R r(\n  a = 1,\n  b = 2 + 3);", "R r(a=1, b=5);"],
        expect![[r#"
            model M
              R r(
                a = 1,
                b = 5);
            end M;
        "#]],
    );
}

#[test]
fn a_new_layout_against_a_deletion() {
    check(
        ["R r(a=1);\nReal x;", "R r(\n  a=1);\nReal x;", "Real x;"],
        expect![[r#"
            model M
              Real x;
            end M;
        "#]],
    );
}

#[test]
fn a_move_against_an_edit() {
    check(
        ["Real a;\nReal b;\nReal c;", "Real b;\nReal c;\nReal a;", "Real a = 1;\nReal b;\nReal c;"],
        expect![[r#"
            model M
              Real b;
              Real c;
              Real a = 1;
            end M;
        "#]],
    );
}

#[test]
fn a_renaming_against_an_edit() {
    check(
        [r#"Real a = 1 "A";"#, r#"Real b = 1 "A";"#, r#"Real a = 2 "A";"#],
        expect![[r#"
            model M
              Real b = 2 "A";
            end M;
        "#]],
    );
}

#[test]
fn a_deletion_against_an_edit() {
    check(
        ["Real a;\nReal b;", "Real a;\nReal c;", "Real a;\nReal b = 1;"],
        expect![[r#"
            model M
              Real a;
              Real c;
            <<<<<<< ours
            =======
              Real b = 1;
            >>>>>>> theirs
            end M;
            -- 4: ours deletes `b` in `M`, and theirs changes it
        "#]],
    );
}

#[test]
fn the_same_addition_in_two_places() {
    check(
        ["Real a;", "Real b;\nReal a;", "Real a;\nReal b;"],
        expect![[r#"
            model M
              Real b;
              Real a;
            end M;
        "#]],
    );
}

#[test]
fn two_additions_of_one_name() {
    check(
        ["Real a;", "Real a;\nReal b = 1;", "Real a;\nReal b = 2;"],
        expect![[r#"
            model M
              Real a;
            <<<<<<< ours
              Real b = 1;
            =======
              Real b = 2;
            >>>>>>> theirs
            end M;
            -- 3: both sides add `b` in `M`
        "#]],
    );
}

#[test]
fn one_name_in_two_sections() {
    check(
        ["Real a;", "Real b;\nReal a;", "Real a;\nprotected\nReal b;"],
        expect![[r#"
            model M
            <<<<<<< ours
              Real b;
            =======
            >>>>>>> theirs
              Real a;
            protected
            <<<<<<< ours
            =======
              Real b;
            >>>>>>> theirs
            end M;
            -- 2: both sides add `b` to `M`
            -- 8: both sides add `b` to `M`
        "#]],
    );
}

#[test]
fn a_component_and_a_class_of_one_name() {
    check(
        ["Real a;", "Real a, b;", "Real a;\nmodel b end b;"],
        expect![[r#"
            model M
            <<<<<<< ours
              Real a, b;
            =======
              Real a;
              model b end b;
            >>>>>>> theirs
            end M;
            -- 2: both sides add `b` to `M`
        "#]],
    );
}

#[test]
fn additions_keep_their_sections() {
    check(
        [
            "Real a;",
            "Real a;\nprotected\nReal p;\nequation\np = 1;",
            "Real a;\nReal b;\nequation\nb = 2;",
        ],
        expect![[r#"
            model M
              Real a;
              Real b;
            protected
              Real p;
            equation
              p = 1;
              b = 2;
            end M;
        "#]],
    );
}

#[test]
fn an_addition_to_a_deleted_section() {
    check(
        ["Real a;\nprotected\nReal p;", "Real a;", "Real a;\nprotected\nReal p;\nReal q;"],
        expect![[r#"
            model M
              Real a;
            protected
              Real q;
            end M;
        "#]],
    );
}

#[test]
fn a_change_of_section_against_an_edit() {
    check(
        ["Real a;\nReal b;", "Real a;\nprotected\nReal b;", "Real a;\nReal b = 1;\nReal c;"],
        expect![[r#"
            model M
              Real a;
            protected
              Real b = 1;
            public
              Real c;
            end M;
        "#]],
    );
}

#[test]
fn names_of_one_declaration() {
    check(
        ["Real a, b;", "Real a = 1, b, c;", "Real b = 2, a, d;"],
        expect![[r#"
            model M
              Real b = 2, a = 1, c, d;
            end M;
        "#]],
    );
}

#[test]
fn a_split_declaration_against_a_new_type() {
    check(
        ["Real a, b;", "Real a;\nReal b;", "Integer a, b;"],
        expect![[r#"
            model M
            <<<<<<< ours
              Real a;
              Real b;
            =======
              Integer a, b;
            >>>>>>> theirs
            end M;
            -- 2: both sides change the declaration of `a` in `M`; both sides change the declaration of `b` in `M`
        "#]],
    );
}

#[test]
fn each_side_deletes_one_of_two_names() {
    check(
        ["Real a, b;", "Real a;", "Real b;"],
        expect![[r#"
            model M
            <<<<<<< ours
              Real a;
            =======
              Real b;
            >>>>>>> theirs
            end M;
            -- 2: both sides change the declaration of `a` in `M`
        "#]],
    );
}

#[test]
fn a_new_use_of_a_deleted_name() {
    check(
        [
            "Real a;\nReal b;\nequation\nb = 1;",
            "Real b;\nequation\nb = 1;",
            "Real a;\nReal b;\nequation\nb = 1;\na = b;",
        ],
        expect![[r#"
            model M
            <<<<<<< ours
            =======
              Real a;
            >>>>>>> theirs
              Real b;
            equation
              b = 1;
            <<<<<<< ours
            =======
              a = b;
            >>>>>>> theirs
            end M;
            -- 2: ours deletes or renames `a`, and theirs uses it in `a = b` in `M`
            -- 9: ours deletes or renames `a`, and theirs uses it in `a = b` in `M`
        "#]],
    );
}

#[test]
fn inputs_have_an_order() {
    check_class(
        "function",
        [
            "input Real a;\noutput Real y;",
            "input Real a;\ninput Real b;\noutput Real y;",
            "input Real a;\ninput Real c;\noutput Real y;",
        ],
        expect![[r#"
            function M
              input Real a;
            <<<<<<< ours
              input Real b;
            =======
              input Real c;
            >>>>>>> theirs
              output Real y;
            end M;
            -- 3: both sides add or move inputs at one place in `M`
        "#]],
    );
}

#[test]
fn an_input_and_an_output() {
    check_class(
        "function",
        ["input Real a;", "input Real a;\ninput Real b;", "input Real a;\noutput Real y;"],
        expect![[r#"
            function M
              input Real a;
              input Real b;
              output Real y;
            end M;
        "#]],
    );
}

#[test]
fn fields_have_an_order() {
    check_class(
        "record",
        ["Real a;", "Real a;\nReal b;", "Real a;\nReal c;"],
        expect![[r#"
            record M
              Real a;
            <<<<<<< ours
              Real b;
            =======
              Real c;
            >>>>>>> theirs
            end M;
            -- 3: both sides add or move fields at one place in `M`
        "#]],
    );
}

#[test]
fn literals_have_an_order() {
    check(
        ["type E = enumeration(a);", "type E = enumeration(a, b);", "type E = enumeration(a, c);"],
        expect![[r#"
            model M
            <<<<<<< ours
              type E = enumeration(a, b);
            =======
              type E = enumeration(a, c);
            >>>>>>> theirs
            end M;
            -- 2: both sides add or move literals at one place in `M.E`
        "#]],
    );
}

#[test]
fn literals_in_different_places() {
    check(
        [
            "type E = enumeration(a);",
            "type E = enumeration(a, b);",
            r#"type E = enumeration(c, a "A");"#,
        ],
        expect![[r#"
            model M
              type E = enumeration(c, a "A", b);
            end M;
        "#]],
    );
}

#[test]
fn redeclarations() {
    check(
        [
            "extends B(redeclare R r(a=1));",
            "extends B(redeclare S r(a=1));",
            "extends B(redeclare R r(a=2), k=1);",
        ],
        expect![[r#"
            model M
              extends B(redeclare S r(a=2), k=1);
            end M;
        "#]],
    );
}

#[test]
fn a_renamed_class_against_an_edit() {
    check_file(
        Kind::Modelica,
        [
            "model A\n  Real x;\nend A;\n",
            "model B\n  Real x, y;\nend B;\n",
            "model A\n  Real x = 1;\nend A;\n",
        ],
        expect![[r#"
            model B
              Real x = 1, y;
            end B;
        "#]],
    );
}

#[test]
fn deleted_modifiers_after_another_change() {
    check(
        ["Real a;\nR r( b=1 );", "Real a = 100;\nR r;", "Real a;\nR r( b=1, c=2 );"],
        expect![[r#"
            model M
              Real a = 100;
              R r( c=2 );
            end M;
        "#]],
    );
}

#[test]
fn two_edits_in_a_redeclaration() {
    let [base, ours, theirs] = [1, 2, 3].map(|it| format!("B b(redeclare R r(k={it}));"));
    check(
        [&base, &ours, &theirs],
        expect![[r#"
            model M
            <<<<<<< ours
              B b(redeclare R r(k=2));
            =======
              B b(redeclare R r(k=3));
            >>>>>>> theirs
            end M;
            -- 2: both sides change `b.r.k` in `M`
        "#]],
    );
}
