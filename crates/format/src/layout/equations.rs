//! Equations and statements.

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use super::expressions::spaced_value;
use super::lists::{self, List};
use super::{classes, member, node};
use crate::document::{Break, Indent};
use crate::writer::{Gap, Writer};

/// `a = b` or `a := b`.
pub(super) fn equality(w: &mut Writer, equality: Node) {
    let mut sides = equality.children();
    let (Some(left), Some(right)) = (sides.next(), sides.next()) else { return };
    // Hanging, so that a further line of the left side is not taken for a new equation.
    w.group(Indent::Hanging, |w| node(w, left));
    spaced_value(w, right);
}

pub(super) fn connect(w: &mut Writer, connect: Node) {
    w.token();
    lists::bracketed(w, connect.children(), List::Filled);
}

/// `if`, `when`, `for` or `while`, up to its `end`.
pub(super) fn block(w: &mut Writer, block: Node) {
    if matches!(block.kind(), N::For | N::While) {
        header_and_body(w, block);
    } else {
        for branch in block.children() {
            w.gap(Gap::Divider);
            header_and_body(w, branch);
        }
    }
    classes::end(w);
}

/// A loop, or a branch of `if` or `when`.
pub(super) fn header_and_body(w: &mut Writer, block: Node) {
    let is_member = |it: &Node| matches!(it.kind(), N::Equation | N::Statement | N::Annotation);
    let mut children = block.children().peekable();
    if !w.eat(T::Else) {
        // Hanging, so that a long condition goes on deeper than the body.
        w.group(Indent::Hanging, |w| {
            w.token();
            w.space();
            while let Some(condition_or_index) = children.next_if(|it| !is_member(it)) {
                node(w, condition_or_index);
                if w.eat(T::Comma) {
                    w.space_or(Break::Item);
                }
            }
            w.space();
            w.token();
        });
    }
    children.for_each(|child| member(w, child));
}
