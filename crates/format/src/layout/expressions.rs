//! Values after `=`, and the expressions that are neither lists nor chains of operators.

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use super::{break_before, member, node};
use crate::document::{Break, Indent};
use crate::writer::{Gap, Writer};

/// ` = value`
pub(super) fn spaced_value(w: &mut Writer, value: Node) {
    w.space();
    w.token();
    w.space_or(break_before(value));
    node(w, value);
}

/// `=value`
pub(super) fn tight_value(w: &mut Writer, value: Node) {
    w.token();
    let is_conditional = value.kind() == N::IfExpression;
    w.gap(Gap::TightOr(if is_conditional { Break::Fill } else { Break::LastResort }));
    node(w, value);
}

pub(super) fn named_argument(w: &mut Writer, argument: Node) {
    let Some(value) = argument.children().nth(1) else { return };
    w.group(Indent::Shared, |w| {
        w.token();
        tight_value(w, value);
    });
}

/// On one line, or with a line for each branch.
pub(super) fn if_expression(w: &mut Writer, expression: Node) {
    w.group(Indent::Flush, |w| {
        let mut next = expression.first_child();
        while let Some(first) = next {
            if w.at(T::Else) && first.kind() == N::IfExpression {
                // `else if` reads as `elseif`, and is laid out like it.
                next = first.first_child();
                w.token();
                w.space();
                continue;
            }
            let condition = (!w.at(T::Else)).then_some(first);
            let Some(value) = condition.map_or(Some(first), Node::next_sibling) else { return };
            branch(w, condition, value);
            next = value.next_sibling();
            if next.is_some() {
                w.space_or(Break::WithGroup);
            }
        }
    });
}

fn branch(w: &mut Writer, condition: Option<Node>, value: Node) {
    w.group(Indent::Shared, |w| {
        if let Some(condition) = condition {
            w.group(Indent::Hanging, |w| {
                w.words_before(condition);
                node(w, condition);
            });
            w.space();
        }
        w.token();
        let is_table = matches!(value.kind(), N::Array | N::Matrix);
        w.space_or(if is_table { Break::Hug } else { Break::Item });
        node(w, value);
    });
}

/// `Code(…)`
pub(super) fn quotation(w: &mut Writer, quotation: Node) {
    let is_section = quotation.child(N::SectionHeader).is_some();
    w.group(Indent::Shared, |w| {
        w.token();
        w.token();
        for child in quotation.children() {
            if is_section { member(w, child) } else { node(w, child) }
        }
        w.token();
    });
}
