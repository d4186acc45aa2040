//! Edits stay local, and text stays text.

use expect_test::{Expect, expect};

use crate::mutation::elements;
use crate::{to_modelica, to_xml};

/// The first element that starts with `start`.
fn find(xml: &str, start: &str) -> std::ops::Range<usize> {
    let matches = elements(xml).into_iter().filter(|range| xml[range.clone()].starts_with(start));
    matches.min_by_key(|range| range.start).unwrap_or_else(|| panic!("no {start} in {xml}"))
}

/// Replaces the element that starts with `start` by `new`, in which `$` is the old one.
fn check(source: &str, start: &str, new: &str, expected: Expect) {
    let mut xml = to_xml(source);
    let range = find(&xml, start);
    xml.replace_range(range.clone(), &new.replace('$', &xml[range]));
    expected.assert_eq(&to_modelica(&xml).replace('\t', "→").replace('\r', "␍"));
}

const TANK: &str = "\
model Tank // open
    // The inlet.
    Real a;  // above

    /* The outlet. */
    Real b; // below
    Real c; Real d;
end Tank;
";
const NEW: &str = r#"<component ident="n" type="Real"/>"#;

#[test]
fn a_deleted_member_takes_its_own_comments_only() {
    check(
        TANK,
        r#"<component ident="a""#,
        "",
        expect![[r#"
        model Tank // open

            /* The outlet. */
            Real b; // below
            Real c; Real d;
        end Tank;
    "#]],
    );
    check(
        TANK,
        r#"<component ident="b""#,
        "",
        expect![[r#"
        model Tank // open
            // The inlet.
            Real a;  // above
            Real c; Real d;
        end Tank;
    "#]],
    );
}

#[test]
fn a_member_that_loses_its_neighbour_gets_a_line() {
    check(
        TANK,
        r#"<component ident="c""#,
        "",
        expect![[r#"
        model Tank // open
            // The inlet.
            Real a;  // above

            /* The outlet. */
            Real b; // below
            Real d;
        end Tank;
    "#]],
    );
}

#[test]
fn a_new_member_is_indented_like_its_neighbours() {
    check(
        TANK,
        r#"<component ident="b""#,
        &format!("${NEW}"),
        expect![[r#"
        model Tank // open
            // The inlet.
            Real a;  // above

            /* The outlet. */
            Real b; // below
            Real n;
            Real c; Real d;
        end Tank;
    "#]],
    );
    check(
        "model M\r\n\tReal a;\r\nend M;",
        "<component",
        &format!("{NEW}$"),
        expect![[r#"
        model M␍
        →Real n;␍
        →Real a;␍
        end M;"#]],
    );
}

#[test]
fn a_new_member_follows_neighbours_that_are_indented_unusually() {
    let source = "model M\n  T a;\n  T b;\n  T c;\n      T d;\n      T e;\n  T f;\n T g;\nend M;\n";
    check(
        source,
        r#"<component ident="d""#,
        &format!("${NEW}"),
        expect![[r#"
        model M
          T a;
          T b;
          T c;
              T d;
              Real n;
              T e;
          T f;
         T g;
        end M;
    "#]],
    );
    check(
        source,
        r#"<component ident="g""#,
        &format!("${NEW}"),
        expect![[r#"
        model M
          T a;
          T b;
          T c;
              T d;
              T e;
          T f;
         T g;
         Real n;
        end M;
    "#]],
    );
    check(
        source,
        r#"<component ident="e""#,
        "",
        expect![[r#"
        model M
          T a;
          T b;
          T c;
              T d;
          T f;
         T g;
        end M;
    "#]],
    );
}

const SECTIONS: &str = "\
model M
  Real a;
  // Real b;
equation // first
    a = 0;

protected // helpers
  Real c;
// second
equation
      c = 1;
  annotation (
    x=1);
end M;
";

#[test]
fn the_comments_of_a_section_stay_where_they_are() {
    check(
        SECTIONS,
        "<equation",
        "",
        expect![[r#"
        model M
          Real a;
          // Real b;
        // first

        protected // helpers
          Real c;
        // second
        equation
              c = 1;
          annotation (
            x=1);
        end M;
    "#]],
    );
    check(
        SECTIONS,
        r#"<equation layout="in3"#,
        "",
        expect![[r#"
        model M
          Real a;
          // Real b;
        equation // first
            a = 0;

        protected // helpers
          Real c;
        // second
          annotation (
            x=1);
        end M;
    "#]],
    );
    let protected = r#"<component ident="a" type="Real" visibility="protected"/>"#;
    check(
        SECTIONS,
        "<component",
        protected,
        expect![[r#"
        model M
        protected
          Real a;
          // Real b;
        equation // first
            a = 0;

        protected // helpers
          Real c;
        // second
        equation
              c = 1;
          annotation (
            x=1);
        end M;
    "#]],
    );
}

#[test]
fn the_header_of_a_file_outlives_its_within() {
    let xml = to_xml("// Copyright\nwithin X;\npackage P\nend P;\n").replace(r#" within="X""#, "");
    assert_eq!(to_modelica(&xml), "// Copyright\npackage P\nend P;\n");
}

#[test]
fn a_member_brings_its_section() {
    let protected = r#"$<component ident="n" type="Real" visibility="protected"/>"#;
    check(
        "model M\n  Real a;\n  Real b;\nend M;\n",
        "<component",
        protected,
        expect![[r#"
        model M
          Real a;
        protected
          Real n;
        public
          Real b;
        end M;
    "#]],
    );
}

#[test]
fn a_class_that_moves_inwards_is_indented_as_a_whole() {
    let source = "model M\n  Real a(\n    start=1); // x\nequation\n  // y\n  a = 1;\nend M;\n";
    check(
        source,
        "<definition",
        r#"<definition ident="P" restriction="package">$</definition>"#,
        expect![[r#"
        package P
          model M
            Real a(
              start=1); // x
          equation
            // y
            a = 1;
          end M;
        end P;
    "#]],
    );
}

#[test]
fn a_new_item_is_spaced_like_the_others() {
    let source = "model M\n  T t(\n    a=1, // first\n    b=2);\nend M;\n";
    let new = r#"<element_modification><component_reference ident="n"/></element_modification>"#;
    check(
        source,
        "<element_modification",
        &format!("${new}"),
        expect![[r#"
        model M
          T t(
            a=1, // first
            n,
            b=2);
        end M;
    "#]],
    );
    check(
        source,
        "<element_modification",
        "",
        expect![[r#"
        model M
          T t(
            b=2);
        end M;
    "#]],
    );
}

#[test]
fn no_code_lands_behind_a_line_comment() {
    check(
        "model M\n  Real a = f(1, // one\n    2);\nend M;\n",
        r#"<integer_literal value="2""#,
        "",
        expect![[r#"
        model M
          Real a = f(1 // one
          );
        end M;
    "#]],
    );
}

#[test]
fn a_comment_outlives_the_token_that_it_stood_before() {
    check(
        "model M\n  Real a /* why */ = 1;\nend M;\n",
        "<modification_equals",
        "",
        expect![[r#"
        model M
          Real a; /* why */
        end M;
    "#]],
    );
}

#[test]
fn the_shape_of_the_tree_brings_its_parentheses() {
    let sum = r#"<add>$<integer_literal value="1"/></add>"#;
    check(
        "model M Real a = 2*k; end M;",
        "<component_reference",
        sum,
        expect!["model M Real a = 2*(k + 1); end M;"],
    );
    check(
        "model M Real a = 2 - k; end M;",
        "<component_reference",
        sum,
        expect!["model M Real a = 2 - (k + 1); end M;"],
    );
    check(
        "model M Real a = k^2; end M;",
        "<component_reference",
        r#"<sub operation="unary">$</sub>"#,
        expect!["model M Real a = (-k)^2; end M;"],
    );
}

#[test]
fn tokens_do_not_run_together() {
    check(
        "model M Real a = if(p)then 1 else 2; end M;",
        "<component_reference",
        r#"<component_reference ident="q"/>"#,
        expect!["model M Real a = if q then 1 else 2; end M;"],
    );
    check(
        "model M Real a = k.*k; end M;",
        "<component_reference",
        r#"<integer_literal value="2"/>"#,
        expect!["model M Real a = 2 .*k; end M;"],
    );
}

#[test]
fn a_list_is_split_where_its_components_disagree() {
    let source = "model M\n  Real a, b, c, d;\nend M;\n";
    let changed = r#"<component ident="b" type="Integer" visibility="public" list="1"/>"#;
    check(
        source,
        r#"<component ident="b""#,
        changed,
        expect![[r#"
        model M
          Real a;
          Integer b;
          Real c, d;
        end M;
    "#]],
    );
    check(
        source,
        r#"<component ident="a""#,
        "",
        expect![[r#"
        model M
          Real b, c, d;
        end M;
    "#]],
    );
}

#[test]
fn defaults_that_are_spelt_out_do_not_split_a_list() {
    let same = r#"<component ident="b" type="Real" final="false" list="1"/>"#;
    check(
        "model M Real a, b; end M;",
        r#"<component ident="b""#,
        same,
        expect!["model M Real a, b; end M;"],
    );
}

#[test]
fn a_string_cannot_end_early() {
    let source = r#"model M String s = "a"; end M;"#;
    check(
        source,
        "<string_literal",
        r#"<string_literal value='"; Real x; String t = "'/>"#,
        expect![[r#"model M String s = "\"; Real x; String t = \""; end M;"#]],
    );
    check(
        source,
        "<string_literal",
        r#"<string_literal value='\\" \" \'/>"#,
        expect![[r#"model M String s = "\\\" \" \\"; end M;"#]],
    );
}
