//! Chains of operators. They fill their lines, and a line that goes on starts with the operator.

use moxml_syntax::{Node, NodeKind as N, Precedence, Token, TokenKind as T};

use super::{break_before, node, starts_with_lines, tight};
use crate::document::{Break, Indent};
use crate::writer::{Gap, Writer};

pub(super) fn chain(w: &mut Writer, chain: Node) {
    let is_operand = chain.parent().is_some_and(|it| matches!(it.kind(), N::Binary | N::Unary));
    w.group(if is_operand { Indent::Hanging } else { Indent::Flush }, |w| operands(w, chain));
}

pub(super) fn parenthesized(w: &mut Writer, parenthesized: Node) {
    let Some(inner) = parenthesized.first_child() else { return };
    if precedence_of(inner).is_some_and(|precedence| precedence <= Precedence::Sum) {
        // One group with the terms, so that the first moves down to the others before it is split.
        w.group(Indent::Hanging, |w| {
            w.token();
            w.gap(Gap::TightOr(Break::Fill));
            operands(w, inner);
            w.token();
        });
    } else {
        tight(w, parenthesized);
    }
}

/// `a + b - c`: all operators of one precedence, without recursion.
fn operands(w: &mut Writer, chain: Node) {
    let precedence = precedence_of(chain);
    let (mut first, mut operators) = (chain, 0);
    while let Some(left) = first.first_child().filter(|_| precedence_of(first) == precedence) {
        (first, operators) = (left, operators + 1);
    }
    // In `1 + x*(2 + x*(…))`, a line for each short start would make a staircase.
    let has_short_start = operators == 1 && is_short(first);
    node(w, first);
    let lefts = std::iter::successors(Some(first), |left| left.parent()).take(operators);
    for (left, right) in lefts.filter_map(|left| Some((left, left.next_sibling()?))) {
        let rule = match precedence {
            Some(Precedence::Power) => None,
            Some(Precedence::Product) if has_short_start => Some(Break::LastResort),
            Some(Precedence::Product) => Some(break_before(right)),
            _ if starts_with_lines(right) => Some(Break::Hug),
            _ if has_short_start && right.last_token().kind() == T::RParen => Some(Break::Hug),
            _ => Some(Break::Item),
        };
        operator(w, left.last_token(), rule);
        node(w, right);
    }
}

fn precedence_of(node: Node) -> Option<Precedence> {
    let left = node.first_child().filter(|_| node.kind() == N::Binary)?;
    Precedence::of_operator(left.last_token().next().kind())
}

fn is_short(operand: Node) -> bool {
    operand.tokens().len() <= 4
}

/// The operator after `left`, with the gaps on both sides.
fn operator(w: &mut Writer, left: Token, rule: Option<Break>) {
    // `2.*x` is a plain product, but would read as the element-wise `2 .* x`.
    let is_tight =
        matches!(left.next().kind(), T::Star | T::Slash | T::Caret) && !left.text().ends_with('.');
    let plain = if is_tight { Gap::Tight } else { Gap::Space };
    w.gap(rule.map_or(plain, if is_tight { Gap::TightOr } else { Gap::SpaceOr }));
    w.token();
    w.gap(plain);
}

/// `-a` or `not a`.
pub(super) fn unary(w: &mut Writer, unary: Node) {
    if !w.eat(T::Minus) && !w.eat(T::Plus) {
        w.token();
        w.space();
    }
    unary.children().for_each(|operand| node(w, operand));
}
