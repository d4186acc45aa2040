//! Where equations, statements and operators may stand (chapters 8 and 11).

use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::Checker;
use super::catalogue::ILLEGAL_STATEMENT;
use super::connections::is_connector;
use crate::references::{Reference, Role};
use crate::{Class, Element, Scope};

/// The operators that a function cannot use.
const TIMED: &[&str] = &[
    "der",
    "'initial'",
    "terminal",
    "sample",
    "pre",
    "edge",
    "change",
    "reinit",
    "delay",
    "cardinality",
    "inStream",
    "actualStream",
];

/// Whether `node` lies in one of these kinds of node, in its own class.
fn is_inside(node: Node, kinds: &[NodeKind]) -> bool {
    node.ancestors()
        .take_while(|it| it.kind() != NodeKind::Class)
        .any(|it| kinds.contains(&it.kind()))
}

impl<'a> Checker<'a, '_> {
    pub(super) fn statements(&mut self, class: &'a Class<'a>) {
        let is_function = class.restriction().is_function();
        let members = class
            .syntax()
            .map(|(_, it)| it)
            .filter(|it| matches!(it.kind(), NodeKind::Equation | NodeKind::Statement));
        for node in members.flat_map(Node::descendants) {
            let problem = match node.kind() {
                NodeKind::Break
                    if node.parent().is_some_and(|it| it.kind() == NodeKind::Statement)
                        && !is_inside(node, &[NodeKind::For, NodeKind::While]) =>
                {
                    "`break` needs a loop around it"
                }
                NodeKind::Return if !is_function => "only a function can `return`",
                NodeKind::When if is_function => "a function cannot have `when`",
                NodeKind::When if is_inside(node, &[NodeKind::When]) => {
                    "one `when` cannot stand in another"
                }
                NodeKind::Connect if is_inside(node, &[NodeKind::When]) => {
                    "`connect` cannot stand in a `when`"
                }
                NodeKind::Equality if !is_assignable(node.first_child()) && is_in_event(node) => {
                    "in a `when`, the left side must be a variable"
                }
                NodeKind::ForIndex if node.children().nth(1).is_none() && !is_subscript(node) => {
                    "an index without a range must be used as a subscript"
                }
                _ => continue,
            };
            self.report(ILLEGAL_STATEMENT, node.first_token().span(), problem);
        }
    }

    pub(super) fn assignment(&mut self, reference: &Reference<'a>) {
        let target = reference
            .node
            .parent()
            .filter(|it| it.kind() == NodeKind::Tuple)
            .unwrap_or(reference.node);
        let is_assigned = target.parent().is_some_and(|it| {
            it.kind() == NodeKind::Assignment && it.first_child() == Some(target)
        });
        let Some(first) =
            reference.path.steps.first().filter(|_| is_assigned && reference.role == Role::Value)
        else {
            return;
        };
        let is_in_function =
            reference.scope.class().is_some_and(|it| it.restriction().is_function());
        let fixed = first.element.all_prefixes()
            & if is_in_function {
                Prefixes::INPUT | Prefixes::CONSTANT
            } else {
                Prefixes::CONSTANT
            };
        if !fixed.is_empty() {
            self.report(
                ILLEGAL_STATEMENT,
                first.span,
                format!("`{}` is `{fixed}`, so it cannot be assigned", first.element.name()),
            );
        }
    }

    pub(super) fn operator_call(
        &mut self,
        call: Node<'a>,
        operator: &'a Element<'a>,
        scope: Scope<'a>,
    ) {
        let name = operator.name();
        let first = call
            .child(NodeKind::Arguments)
            .and_then(Node::first_child)
            .filter(|it| it.kind() == NodeKind::Reference);
        let path = || first.map(|name| scope.path(name)).filter(|path| path.element().is_some());
        let prefixes =
            || path().map(|path| path.elements().map(Element::all_prefixes).collect::<Prefixes>());
        let problem = match name {
            _ if TIMED.contains(&name) && is_in_function_body(call, scope) => {
                "cannot be used in a function"
            }
            "branch" | "root" | "potentialRoot"
                if is_inside(call, &[NodeKind::When, NodeKind::Statement]) =>
            {
                "cannot stand in a `when` or an algorithm"
            }
            "inStream" | "actualStream"
                if prefixes().is_some_and(|it| !it.contains(Prefixes::STREAM)) =>
            {
                "takes a `stream` variable"
            }
            "cardinality"
                if path().is_some_and(|path| {
                    path.elements().all(|it| is_connector(it) == Some(false))
                }) =>
            {
                "takes a connector"
            }
            "reinit"
                if prefixes()
                    .is_some_and(|it| it.intersects(Prefixes::PARAMETER | Prefixes::CONSTANT)) =>
            {
                "takes a state, and no parameter or constant"
            }
            _ => return,
        };
        self.report(
            ILLEGAL_STATEMENT,
            call.first_child().unwrap_or(call).span(),
            format!("`{}` {problem}", name.trim_matches('\'')),
        );
    }
}

fn is_in_function_body<'a>(call: Node, scope: Scope<'a>) -> bool {
    scope.class().is_some_and(|class| class.restriction().is_function())
        && is_inside(call, &[NodeKind::Statement, NodeKind::Component])
}

fn is_assignable(left: Option<Node>) -> bool {
    left.is_none_or(|left| matches!(left.kind(), NodeKind::Reference | NodeKind::Tuple))
}

/// Whether `equation` is in a `when` that is surely not clocked, for a clocked one takes any equation.
fn is_in_event(equation: Node) -> bool {
    let when = equation.ancestors().find(|it| it.kind() == NodeKind::When);
    let condition = when.and_then(Node::first_child).and_then(Node::first_child);
    condition.is_some_and(|condition| match condition.kind() {
        NodeKind::Call => matches!(
            condition.first_token().text(),
            "sample" | "initial" | "edge" | "change" | "terminal"
        ),
        kind => matches!(kind, NodeKind::Binary | NodeKind::Unary | NodeKind::Array),
    })
}

/// Whether the loop of `index` has a subscript that is just its name.
fn is_subscript(index: Node) -> bool {
    let lists = index
        .parent()
        .into_iter()
        .flat_map(Node::descendants)
        .filter(|it| it.kind() == NodeKind::Subscripts);
    lists
        .flat_map(Node::children)
        .any(|it| it.kind() == NodeKind::Reference && ast::dotted(it) == index.first_token().text())
}
