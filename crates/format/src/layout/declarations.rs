//! Elements and modifiers, and what follows them: bindings, descriptions and annotations.

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use super::expressions::{spaced_value, tight_value};
use super::lists::{self, List};
use super::node;
use crate::document::{Break, Indent};
use crate::writer::Writer;

/// Keywords, the thing that they are about, and all that is attached to it.
pub(super) fn declaration(w: &mut Writer, declaration: Node) {
    for child in declaration.children() {
        w.words_before(child);
        if is_suffix(child) { suffix(w, child) } else { node(w, child) }
    }
}

/// Whether this follows a declaration on its line if it fits, and otherwise on the next.
pub(super) fn is_suffix(node: Node) -> bool {
    matches!(node.kind(), N::DescriptionString | N::Annotation | N::Condition | N::Constraint)
}

pub(super) fn suffix(w: &mut Writer, suffix: Node) {
    let is_value = |it: Node| matches!(it.kind(), N::Binding | N::Equality | N::Assignment);
    // After a value of several lines, it would seem to belong to the last of them.
    let stands_apart = matches!(suffix.kind(), N::Annotation | N::Constraint)
        || suffix.parent().is_some_and(|parent| parent.children().any(is_value));
    w.space_or(if stands_apart { Break::Item } else { Break::Fill });
    node(w, suffix);
}

/// `import A = B.C`, `import A.*` or `import A.{B, C}`.
pub(super) fn import(w: &mut Writer, import: Node) {
    let mut children = import.children();
    w.token();
    w.space();
    if let Some(alias) = import.first_child().filter(|first| first.kind() == N::Ident) {
        w.tokens(alias);
        w.space();
        w.token();
        w.space_or(Break::LastResort);
    }
    let Some(name) = children.find(|child| child.kind() == N::Name) else { return };
    w.tokens(name);
    while w.eat(T::Dot) || w.eat(T::Star) || w.eat(T::DotStar) {}
    if w.at(T::LBrace) {
        lists::bracketed(w, children.clone().filter(|&child| !is_suffix(child)), List::Block);
    }
    children.filter(|&child| is_suffix(child)).for_each(|child| suffix(w, child));
}

/// `parameter Real[3] a, b`
pub(super) fn component_clause(w: &mut Writer, clause: Node) {
    let components = clause.children_of(N::Component);
    let is_list = components.clone().nth(1).is_some();
    let is_stacked = is_list && components.clone().any(|it| it.children().any(is_suffix));
    for child in clause.children() {
        match child.kind() {
            N::Component if is_list => {
                w.eat(T::Comma);
                w.space_or(if is_stacked { Break::WithGroup } else { Break::Item });
                w.group(Indent::Shared, |w| node(w, child));
            }
            N::Component => {
                w.space_or(Break::LastResort);
                node(w, child);
            }
            N::Constraint => suffix(w, child),
            _ => {
                w.words_before(child);
                node(w, child);
            }
        }
    }
}

/// `= value`, spaced in a declaration and tight in a modifier.
pub(super) fn binding(w: &mut Writer, binding: Node) {
    let Some(value) = binding.first_child() else { return };
    match binding.parent().map(Node::kind) {
        Some(N::Component) => spaced_value(w, value),
        _ => tight_value(w, value),
    }
}

/// `"a" + "b"`
pub(super) fn description(w: &mut Writer, description: Node) {
    w.group(Indent::Flush, |w| {
        for string in description.children() {
            if w.is_before(string) {
                w.space_or(Break::Fill);
                w.words_before(string);
            }
            w.token();
        }
    });
}

pub(super) fn annotation(w: &mut Writer, annotation: Node) {
    let was_in_annotation = std::mem::replace(&mut w.is_in_annotation, true);
    declaration(w, annotation);
    w.is_in_annotation = was_in_annotation;
}
