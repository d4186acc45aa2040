//! Comments are merged like code, and never lost.

use expect_test::expect;

use crate::check;

#[test]
fn additions_bring_their_comments() {
    check(
        [
            "Real a; // A",
            "Real a; // A\n// About b\nReal b; // B",
            "Real a; // A\n/* About c */\nReal c;",
        ],
        expect![[r#"
            model M
              Real a; // A
              // About b
              Real b; // B
              /* About c */
              Real c;
            end M;
        "#]],
    );
}

#[test]
fn a_comment_against_the_code() {
    check(
        ["Real a = 1; // old", "Real a = 1; // new", "Real a = 2; // old"],
        expect![[r#"
            model M
              Real a = 2; // new
            end M;
        "#]],
    );
}

#[test]
fn two_edits_of_a_comment() {
    check(
        ["// old\nReal a;", "// ours\nReal a;", "// theirs\nReal a;"],
        expect![[r#"
            model M
            <<<<<<< ours
              // ours
            =======
              // theirs
            >>>>>>> theirs
              Real a;
            end M;
            -- 2: both sides change the comments at `a` in `M`
        "#]],
    );
}

#[test]
fn both_add_a_comment_line() {
    check(
        ["Real a;", "// ours\nReal a;", "// theirs\nReal a;"],
        expect![[r#"
            model M
              // ours
              // theirs
              Real a;
            end M;
        "#]],
    );
}

#[test]
fn a_deletion_against_a_comment() {
    check(
        ["Real a;\nReal b;", "Real a;", "Real a;\nReal b; // needed"],
        expect![[r#"
            model M
              Real a;
            <<<<<<< ours
            =======
              Real b; // needed
            >>>>>>> theirs
            end M;
            -- 3: ours deletes `b` in `M`, and theirs changes it
        "#]],
    );
}

#[test]
fn a_comment_follows_a_move() {
    check(
        [
            "// A\nReal a;\nReal b;\nReal c;",
            "Real b;\nReal c;\n// A\nReal a;",
            "// The a\nReal a;\nReal b;\nReal c;",
        ],
        expect![[r#"
            model M
              Real b;
              Real c;
              // The a
              Real a;
            end M;
        "#]],
    );
}

#[test]
fn both_add_below_a_heading() {
    check(
        ["// States\nReal a;", "// States\nReal b;\nReal a;", "// States\nReal c;\nReal a;"],
        expect![[r#"
            model M
              // States
              Real b;
              Real c;
              Real a;
            end M;
        "#]],
    );
}

#[test]
fn code_never_lands_behind_a_comment() {
    check(
        ["R r(a=1);", "R r(a=1 // A\n);", "R r(a=1, b=2);"],
        expect![[r#"
            model M
              R r(a=1, // A
             b=2
              );
            end M;
        "#]],
    );
}

#[test]
fn a_comment_inside_an_expression() {
    check(
        ["Real x = a // old\n  + b;", "Real x = a // new\n  + b;", "Real x = a // old\n  + c;"],
        expect![[r#"
            model M
              Real x = a // new
                + c;
            end M;
        "#]],
    );
}
