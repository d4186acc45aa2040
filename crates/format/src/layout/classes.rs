//! Class definitions.

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use super::declarations::{is_suffix, suffix};
use super::lists::{self, List};
use super::{member, node};
use crate::document::Break;
use crate::writer::{Gap, Writer};

pub(super) fn class(w: &mut Writer, class: Node) {
    let mut children = class.children().peekable();
    let Some(name) = children.next() else { return };
    w.words_before(name);
    node(w, name);
    let is_short = |it: &Node| matches!(it.kind(), N::ShortClass | N::Enumeration | N::DerClass);
    if let Some(definition) = children.next_if(is_short) {
        w.space();
        w.token();
        w.space_or(if definition.kind() == N::Enumeration {
            Break::LastResort
        } else {
            Break::Hug
        });
        node(w, definition);
    } else {
        if let Some(description) = children.next_if(|it| it.kind() == N::DescriptionString) {
            suffix(w, description);
        }
        while let Some(child) = children.next_if(|it| it.kind() != N::Constraint) {
            member(w, child);
        }
        end(w);
    }
    children.for_each(|constraint| suffix(w, constraint));
}

/// `end` and the word after it.
pub(super) fn end(w: &mut Writer) {
    w.gap(Gap::End);
    w.token();
    w.space();
    w.token();
}

/// `enumeration(a, b)` or `der(f, x)`.
pub(super) fn listed_class(w: &mut Writer, class: Node) {
    let items = class.children().filter(|&child| !is_suffix(child));
    let is_described = items.clone().any(|item| item.child(N::DescriptionString).is_some());
    w.token();
    lists::bracketed(w, items, if is_described { List::Stacked } else { List::Block });
    class.children().filter(|&child| is_suffix(child)).for_each(|child| suffix(w, child));
}

/// `external "C" y = f(x) annotation (…)`
pub(super) fn external(w: &mut Writer, external: Node) {
    w.token();
    if w.at(T::String) {
        w.space();
        w.token();
    }
    for child in external.children() {
        if is_suffix(child) {
            suffix(w, child);
        } else if child.kind() == N::Arguments {
            node(w, child);
        } else {
            w.space();
            if w.eat(T::Equals) {
                w.space_or(Break::LastResort);
            }
            node(w, child);
        }
    }
}
