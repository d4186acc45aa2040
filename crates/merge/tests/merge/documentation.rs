//! Documentation strings and graphics.

use expect_test::expect;

use crate::check;

#[test]
fn different_lines_of_a_string() {
    check(
        ["Real x \"a\nb\nc\";", "Real x \"A\nb\nc\";", "Real x \"a\nB\nc\";"],
        expect![[r#"
            model M
              Real x "A
              B
              c";
            end M;
        "#]],
    );
}

#[test]
fn one_line_of_a_string() {
    check(
        ["Real x \"a\nb\nc\";", "Real x \"a\nB\nc\";", "Real x \"a\nbb\nc\";"],
        expect![[r#"
            model M
              Real x "a
            <<<<<<< ours
              B
            =======
              bb
            >>>>>>> theirs
              c";
            end M;
            -- 3: both sides change the description of `x` in `M`
        "#]],
    );
}

#[test]
fn a_string_value_is_not_blended() {
    check(
        ["String s = \"a\nb\nc\";", "String s = \"A\nb\nc\";", "String s = \"a\nb\nC\";"],
        expect![[r#"
            model M
            <<<<<<< ours
              String s = "A
              b
              c";
            =======
              String s = "a
              b
              C";
            >>>>>>> theirs
            end M;
            -- 2: both sides change `s` in `M`
        "#]],
    );
}

#[test]
fn both_add_a_revision_note() {
    check(
        [
            "annotation (Documentation(revisions=\"<ul>\n<li>\nMay 1, 2020: First.\n</li>\n</ul>\"));",
            "annotation (Documentation(revisions=\"<ul>\n<li>\nJune 2, 2021: Added a port.\n</li>\n<li>\nMay 1, 2020: First.\n</li>\n</ul>\"));",
            "annotation (Documentation(revisions=\"<ul>\n<li>\nJuly 3, 2021: Fixed the sign.\n</li>\n<li>\nMay 1, 2020: First.\n</li>\n</ul>\"));",
        ],
        expect![[r#"
            model M
              annotation (Documentation(revisions="<ul>
              <li>
              July 3, 2021: Fixed the sign.
              </li>
              <li>
              June 2, 2021: Added a port.
              </li>
              <li>
              May 1, 2020: First.
              </li>
              </ul>"));
            end M;
        "#]],
    );
}

#[test]
fn two_wordings_of_one_note() {
    check(
        [
            "annotation (Documentation(revisions=\"<ul>\n</ul>\"));",
            "annotation (Documentation(revisions=\"<ul>\n<li>June 2, 2021: Added a port.</li>\n</ul>\"));",
            "annotation (Documentation(revisions=\"<ul>\n<li>June 2, 2021: Added one port.</li>\n</ul>\"));",
        ],
        expect![[r#"
            model M
              annotation (Documentation(revisions="<ul>
            <<<<<<< ours
              <li>June 2, 2021: Added a port.</li>
            =======
              <li>June 2, 2021: Added one port.</li>
            >>>>>>> theirs
              </ul>"));
            end M;
            -- 3: both sides change `Documentation.revisions` in the annotation in `M`
        "#]],
    );
}

#[test]
fn a_numbered_list_has_an_order() {
    check(
        [
            "annotation (Documentation(revisions=\"<ol>\n</ol>\"));",
            "annotation (Documentation(revisions=\"<ol>\n<li>Heat.</li>\n</ol>\"));",
            "annotation (Documentation(revisions=\"<ol>\n<li>Stir.</li>\n</ol>\"));",
        ],
        expect![[r#"
            model M
              annotation (Documentation(revisions="<ol>
            <<<<<<< ours
              <li>Heat.</li>
            =======
              <li>Stir.</li>
            >>>>>>> theirs
              </ol>"));
            end M;
            -- 3: both sides change `Documentation.revisions` in the annotation in `M`
        "#]],
    );
}

#[test]
fn both_add_plain_lines() {
    check(
        ["Real x \"a\nz\";", "Real x \"a\nb\nz\";", "Real x \"a\nc\nz\";"],
        expect![[r#"
            model M
              Real x "a
            <<<<<<< ours
              b
            =======
              c
            >>>>>>> theirs
              z";
            end M;
            -- 3: both sides change the description of `x` in `M`
        "#]],
    );
}

#[test]
fn both_add_an_annotation() {
    check(
        [
            "Real x;",
            "Real x;\nannotation (Icon(a=1));",
            "Real x;\nReal y;\nannotation (Icon(b=2), version=\"1\");",
        ],
        expect![[r#"
            model M
              Real x;
              Real y;
              annotation (Icon(a=1, b=2), version="1");
            end M;
        "#]],
    );
}

#[test]
fn graphics() {
    check(
        [
            "annotation (Icon(graphics={Line(points=p, color=1)}));",
            "annotation (Icon(graphics={Line(points=q, color=1), Text(s=1)}));",
            "annotation (Icon(graphics={Line(points=p, color=2), Ellipse(e=1)}));",
        ],
        expect![[r#"
            model M
              annotation (Icon(graphics={Line(points=q, color=2), Text(s=1), Ellipse(e=1)}));
            end M;
        "#]],
    );
}

#[test]
fn strings_joined_with_a_plus() {
    let info = |a, b| format!("annotation (Documentation(info=\"{a}\n\" + \"\n{b}\"));");
    check(
        [&info("a", "b"), &info("A", "b"), &info("a", "B")],
        expect![[r#"
            model M
              annotation (Documentation(info="A
              " + "
              B"));
            end M;
        "#]],
    );
}
