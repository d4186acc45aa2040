//! The shapes of trees, where the grammar leaves room for doubt.

use expect_test::{Expect, expect};
use moxml_syntax::{Node, NodeKind, parse};

/// Shows the first node of this kind, in a class with these members.
fn check(members: &str, kind: NodeKind, show: fn(Node) -> String, expected: Expect) {
    let tree = parse(format!("model M {members} end M;"));
    assert!(!tree.has_errors(), "{:?}", tree.diagnostics());
    let nodes = tree.root().descendants().filter(|node| node.kind() == kind);
    expected.assert_eq(&show(nodes.min_by_key(|node| node.span().start).unwrap()));
}

fn check_node(members: &str, kind: NodeKind, expected: Expect) {
    check(members, kind, |node| format!("{node:?}"), expected);
}

/// An expression with every operator in brackets.
fn grouped(node: Node) -> String {
    use NodeKind::*;
    if !matches!(node.kind(), Binding | Binary | Unary | Range | IfExpression) {
        return node.text().into();
    }
    let tokens = node.own_tokens().map(|token| (token.span(), token.text().into()));
    let mut parts: Vec<_> =
        node.children().map(|it| (it.span(), grouped(it))).chain(tokens).collect();
    parts.sort();
    format!("[{}]", parts.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" "))
}

fn check_grouping(expression: &str, expected: Expect) {
    let show = |binding: Node| grouped(binding.first_child().unwrap());
    check(&format!("Real x = {expression};"), NodeKind::Binding, show, expected);
}

#[test]
fn operators_bind_as_the_specification_says() {
    check_grouping("a - b - c", expect!["[[a - b] - c]"]);
    check_grouping("-a*b + c", expect!["[[- [a * b]] + c]"]);
    check_grouping("-a^2 ./ b", expect!["[- [[a ^ 2] ./ b]]"]);
    check_grouping("not a < b and c or d", expect!["[[[not [a < b]] and c] or d]"]);
    check_grouping("1:n + 1:a or b", expect!["[1 : [n + 1] : [a or b]]"]);
    check_grouping("if a then 1 else 2:3", expect!["[if a then 1 else [2 : 3]]"]);
}

#[test]
fn a_dot_belongs_to_the_number_before_it() {
    check_grouping("2.*x .*y", expect!["[[2. * x] .* y]"]);
}

#[test]
fn the_additions_of_modelica_3_6_and_3_7() {
    check_node(
        "extends B(break x, y=break);",
        NodeKind::ClassModification,
        expect![
            "ClassModification(( InheritanceBreak(break Ident(x)) , Modifier(Reference(y) Binding(= Break(break))) ))"
        ],
    );
    check_node(
        "Real x = (f(a)).b;",
        NodeKind::MemberAccess,
        expect![
            "MemberAccess(Parenthesized(( Call(Reference(f) Arguments(( Reference(a) ))) )) . Ident(b))"
        ],
    );
    check_node(
        "Real x = (a)[1];",
        NodeKind::Subscripted,
        expect!["Subscripted(Parenthesized(( Reference(a) )) Subscripts([ Integer(1) ]))"],
    );
}

#[test]
fn what_libraries_of_modelica_2_use() {
    check_node(
        "replaceable A a extends B;",
        NodeKind::Constraint,
        expect!["Constraint(extends Name(B))"],
    );
    check_node(
        "Real x := 1;",
        NodeKind::Component,
        expect!["Component(Ident(x) Binding(:= Integer(1)))"],
    );
    check_node(
        "Real operator, stream, each;",
        NodeKind::ComponentClause,
        expect![
            "ComponentClause(Name(Real) Component(Ident(operator)) , Component(Ident(stream)) , Component(Ident(each)))"
        ],
    );
    check_node(
        "algorithm return := break;",
        NodeKind::Assignment,
        expect!["Assignment(Reference(return) := Reference(break))"],
    );
}
