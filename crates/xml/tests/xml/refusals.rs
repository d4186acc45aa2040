//! Wrong documents, and what the reader says about them.

use expect_test::{Expect, expect};

use crate::{describe, restore};

fn check_document(xml: &str, expected: Expect) {
    let (text, diagnostics) = restore(xml);
    assert_eq!(text, None);
    expected.assert_eq(describe(xml, &diagnostics).trim_end());
}

/// `members` start the second line.
fn check(members: &str, expected: Expect) {
    let class = r#"<definition ident="M" restriction="model">"#;
    check_document(
        &format!("<program version=\"1\">{class}\n{members}</definition></program>"),
        expected,
    );
}

/// `expression` starts the third line.
fn check_value(expression: &str, expected: Expect) {
    let binding = format!("<modification_equals>\n{expression}</modification_equals>");
    check(&format!(r#"<component ident="x" type="Real">{binding}</component>"#), expected);
}

#[test]
fn unknown_names() {
    check(
        r#"<componnet ident="x"/><component indent="y" type="T"/>"#,
        expect![[r#"
        2:1 error[invalid-xml]: unknown element `componnet` (did you mean `component`?)
        2:23 error[invalid-xml]: unknown attribute `indent` (did you mean `ident`?)"#]],
    );
    check_value(
        "<der/>",
        expect!["3:1 error[invalid-xml]: unknown element `der` (did you mean `pder`?)"],
    );
}

#[test]
fn missing_and_misplaced_parts() {
    check(
        r#"<component ident="x"/>"#,
        expect!["2:1 error[invalid-xml]: `component` needs the attribute `type`"],
    );
    check(
        "<end/>",
        expect![
            "2:1 error[invalid-xml]: in `definition`, expected `extended_class` or `string_comment` or a member of a class or `constrain`, found `end`"
        ],
    );
    check(
        "Real x;",
        expect![
            "2:1 error[invalid-xml]: ModelicaXML has no text between its tags, found `Real x;`"
        ],
    );
    check_value(
        "<mul><end/></mul>",
        expect!["3:1 error[invalid-xml]: `mul` is incomplete: expected an expression"],
    );
    check_value(
        "<add><end/></add>",
        expect![[
            r#"3:1 error[invalid-xml]: `add` lacks an operand; a sign needs `operation="unary"`"#
        ]],
    );
    check_value(
        "<not><end/><end/></not>",
        expect!["3:12 error[invalid-xml]: in `not`, expected its end, found `end`"],
    );
}

#[test]
fn names_and_numbers_are_single_tokens() {
    check(
        r#"<component ident="x; Real y" type="Real"/>"#,
        expect![
            "2:1 error[invalid-xml]: the `ident` of `component` must be a name that is no keyword, found `x; Real y`"
        ],
    );
    check(
        r#"<component ident="x" type="parameter Real"/>"#,
        expect![
            "2:1 error[invalid-xml]: the `type` of `component` must be names joined by dots, found `parameter Real`"
        ],
    );
    check(
        r#"<component ident="end" type="Real"/>"#,
        expect![
            "2:1 error[invalid-xml]: the `ident` of `component` must be a name that is no keyword, found `end`"
        ],
    );
    check(
        r#"<component ident="'a' 'b'" type="Real"/>"#,
        expect![
            "2:1 error[invalid-xml]: the `ident` of `component` must be a name that is no keyword, found `'a' 'b'`"
        ],
    );
    check_value(
        r#"<integer_literal value="-1"/>"#,
        expect![[
            r#"3:1 error[invalid-xml]: the `value` of `integer_literal` must be a whole number without a sign, found `-1` (a negative number is a literal inside `<sub operation="unary">`)"#
        ]],
    );
    check_value(
        r#"<component_reference ident="a.b"/>"#,
        expect![
            "3:1 error[invalid-xml]: the `ident` of `component_reference` must be a name that is no keyword, found `a.b` (each part of a dotted name is a `component_reference` inside the one before)"
        ],
    );
}

#[test]
fn layout_holds_no_code() {
    check_value(
        r#"<end layout="before(1 +)"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: expected white space, a comment or `)`, found `1 +)`"
        ],
    );
    check_value(
        r#"<end layout="before(/* */ 1 /* */)"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: expected white space, a comment or `)`, found `1 /* */)`"
        ],
    );
    check_value(
        r#"<end layout="before(// a&#13;1&#10;)"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: expected white space, a comment or `)`, found `…`"
        ],
    );
    check_value(
        r#"<end layout="before(/*)"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: expected white space, a comment or `)`, found `/*)`"
        ],
    );
    check_value(
        r#"<end layout="before(// a)"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: `before(` is not closed; a `//` comment needs a line end before the `)`"
        ],
    );
    check_value(
        r#"<end layout="; Real y"/>"#,
        expect![
            "3:1 error[layout]: in `layout`: expected a role such as `before(…)`, found `; Real y`"
        ],
    );
}

#[test]
fn valid_elements_where_the_language_has_no_room_for_them() {
    let inner = r#"<component ident="y" type="T"><conditional><end/></conditional></component>"#;
    check(
        &format!(
            r#"<extends type="B"><element_redeclaration>{inner}</element_redeclaration></extends>"#
        ),
        expect![
            "2:72 error[invalid-xml]: this `conditional` cannot be written as Modelica: expected `,` or `)`, found `if`"
        ],
    );
}

#[test]
fn trees_that_would_be_read_as_others() {
    check_value(
        r#"<component_reference ident="break"/>"#,
        expect![
            "2:34 error[invalid-xml]: `modification_equals` refers to `break`, which would be read as the keyword; that is the element `break`"
        ],
    );
    let (condition, call) = (r#"<bool_literal value="true"/>"#, "<alg_return/>");
    let inner = format!(r#"<algorithm initial="true">{call}</algorithm>"#);
    check(
        &format!("<algorithm><alg_while>{condition}{inner}</alg_while></algorithm>"),
        expect![
            "2:12 error[invalid-xml]: `alg_while` has an `initial` member, but only the outermost one can be"
        ],
    );
}

#[test]
fn malformed_documents() {
    check_document(
        "",
        expect!["1:1 error[malformed-xml]: expected a `program` or `modelica` element"],
    );
    check_document(
        "<html/>",
        expect![
            "1:1 error[invalid-xml]: expected `program` or `modelica` as the root, found `html`"
        ],
    );
    check_document(
        r#"<program version="2"/>"#,
        expect![
            "1:1 error[invalid-xml]: this is version `2` of ModelicaXML, and moxml reads version 1"
        ],
    );
    check_document(
        r#"<program version="1">"#,
        expect!["1:22 error[malformed-xml]: the document ends before `</program>`"],
    );
    check_document(
        r#"<program version="1"/><program/>"#,
        expect!["1:23 error[malformed-xml]: expected the end of the document after its root"],
    );
    check(
        "<section></component>",
        expect![
            "2:10 error[malformed-xml]: ill-formed document: expected `</section>`, but `</component>` was found"
        ],
    );
}

#[test]
fn no_entity_is_expanded() {
    check_document(
        r#"<!DOCTYPE program [<!ENTITY e "A">]><program version="1" within="&e;"/>"#,
        expect![
            "1:37 error[limit]: `&e;` is past the limit: only the five predefined entities are read"
        ],
    );
}

#[test]
fn a_character_that_the_encoding_lacks() {
    let class = r#"<definition ident="M" restriction="model" string_comment="Ω"/>"#;
    check_document(
        &format!(r#"<program version="1" encoding="windows-1252">{class}</program>"#),
        expect![
            "1:46 error[encoding]: `Ω` cannot be written in windows-1252 (remove the `encoding` of `program` to write the file in UTF-8)"
        ],
    );
}

#[test]
fn nesting_past_the_limit() {
    check_value(
        &format!("{}<end/>{}", "<not>".repeat(600), "</not>".repeat(600)),
        expect!["3:2501 error[limit]: this is nested deeper than the limit of 500 levels"],
    );
    check_value(
        r#"<end parentheses="999999999"/>"#,
        expect!["3:1 error[limit]: this is nested deeper than the limit of 500 levels"],
    );
}
