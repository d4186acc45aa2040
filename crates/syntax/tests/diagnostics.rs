//! What the parser says about broken and doubtful text.

use expect_test::{Expect, expect};
use moxml_syntax::{LineIndex, Position, limits, parse};

fn check(text: &str, expected: Expect) {
    let (tree, lines) = (parse(text), LineIndex::new(text));
    assert_eq!(tree.text(), text);
    let shown = tree.diagnostics().iter().map(|it| {
        let Position { line, column } = lines.position(it.span.start);
        format!("{line}:{column} {}[{}]: {}\n", it.severity.name(), it.rule, it.message)
    });
    expected.assert_eq(shown.collect::<String>().trim_end());
}

#[test]
fn each_mistake_gives_one_message() {
    let text = "\
model Tank
  Real a
  Real b = ;
  Real c(start=1;
  Real m = [1, +; 2, 3];
equation
  a := 1;
  if a > 0
    b = 2 $ 3;
  end for;
algorithm
  a = 1;
end Pipe;
";
    check(
        text,
        expect![[r#"
            2:9 error[syntax]: expected `;` at the end of this line
            3:12 error[syntax]: expected an expression, found `;`
            4:17 error[syntax]: expected `,` or `)`, found `;`
            5:17 error[syntax]: expected an expression, found `;`
            7:5 error[syntax]: expected `=`, found `:=`
            9:5 error[syntax]: expected `then`, found `b`
            9:11 error[syntax]: unexpected character `$` outside a string or comment
            10:3 error[syntax]: expected `end if` for the block on line 8
            12:5 error[syntax]: expected `:=`, found `=`
            13:5 error[syntax]: expected `end Tank`, found `end Pipe`"#]],
    );
}

#[test]
fn operators_that_need_parentheses() {
    check(
        "model M Real x = a < b < c; end M;",
        expect!["1:24 error[syntax]: expected parentheses: `<` cannot be chained"],
    );
    check(
        "model M Real x = a^b^c; end M;",
        expect!["1:21 error[syntax]: expected parentheses: `^` cannot be chained"],
    );
    check(
        "model M Real x = a*-b; end M;",
        expect!["1:20 error[syntax]: expected an operand, found `-`"],
    );
}

#[test]
fn things_that_are_never_closed() {
    check(
        "model M \"text\nend M;",
        expect![[r#"1:9 error[syntax]: this string is never closed: expected `"`"#]],
    );
    check(
        "model M /* text\nend M;",
        expect!["1:9 error[syntax]: this comment is never closed: expected `*/`"],
    );
    check(
        "model M Real 'a;\nend M;",
        expect!["1:14 error[syntax]: this quoted name is not closed on its line: expected `'`"],
    );
    check(
        "package P model M",
        expect!["1:18 error[syntax]: expected `end M`, found the end of the file"],
    );
}

#[test]
fn illegal_but_common_forms_are_warnings() {
    let text = r#"model M
  annotation (a=1);
  Real stream(x[1]=2) "C:\data";
  type T = parameter Real;
  Real e[0] = {};
end M;"#;
    check(
        text,
        expect![[r#"
        2:3 warning[misplaced-annotation]: the annotation of a class must come last in the class
        3:8 warning[keyword-as-name]: `stream` is a keyword in today's Modelica
        3:15 warning[subscripted-modifier]: today's Modelica allows no subscripts in the name of a modifier
        3:26 warning[unknown-escape]: `\d` is not an escape
        4:12 warning[short-class-prefix]: today's Modelica allows no `parameter` in a short class
        5:16 warning[empty-array]: `{}` is not Modelica"#]],
    );
}

#[test]
fn the_limits_are_exact() {
    let nested =
        |levels| format!("model M Real x = {}1{}; end M;", "(".repeat(levels), ")".repeat(levels));
    let chain = |terms: usize| format!("model M Real x = 1{}; end M;", "+1".repeat(terms - 1));
    // The class is a level too.
    check(&nested(limits::NESTING - 1), expect![""]);
    check(
        &nested(limits::NESTING),
        expect!["1:517 error[limit]: this is nested deeper than the limit of 500 levels"],
    );
    check(&chain(limits::CHAIN_TERMS), expect![""]);
    check(
        &chain(limits::CHAIN_TERMS + 1),
        expect!["1:200018 error[limit]: this chain is longer than the limit of 100,000 terms"],
    );
}
