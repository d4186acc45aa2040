//! Lists in brackets: modifiers, arguments, arrays and matrices.
//!
//! The closing bracket stays with the last item. A single item keeps both brackets close, so that
//! `Icon(graphics={` costs one line and one step of indentation.

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use super::{break_before, node, starts_with_lines};
use crate::document::{Break, Indent};
use crate::writer::{Gap, Writer};

/// How a list is laid out if it does not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    /// An item on each line, under the opening bracket.
    Stacked,
    /// Full lines, under the opening bracket.
    Block,
    /// Full lines, from the opening bracket on.
    Filled,
    /// As `Filled`, without spaces: coordinates and colours.
    Packed,
    /// As `Filled`, and never with the bracket last on its line.
    Subscripts,
}

impl List {
    fn gap_before_first(self, first: Node, has_several: bool) -> Gap {
        match self {
            List::Subscripts => Gap::Tight,
            List::Stacked | List::Block if has_several => Gap::TightOr(Break::WithGroup),
            _ => Gap::TightOr(break_before(first)),
        }
    }

    fn gap_before_next(self, next: Node) -> Gap {
        match self {
            List::Stacked => Gap::SpaceOr(Break::WithGroup),
            List::Packed => Gap::TightOr(Break::Item),
            _ if starts_with_lines(next) => Gap::SpaceOr(Break::Hug),
            _ => Gap::SpaceOr(Break::Item),
        }
    }
}

pub(super) fn modifiers(w: &mut Writer, modifiers: Node) {
    let items = modifiers.children();
    let is_stacked = !w.is_in_annotation
        || modifiers.parent().is_some_and(|parent| parent.kind() == N::Annotation)
        || items.clone().filter(|&item| is_structured(item)).nth(1).is_some();
    bracketed(w, items, if is_stacked { List::Stacked } else { List::Filled });
}

/// Whether an item of an annotation is more than a plain setting. This tells the parts of `Icon`
/// and `choices` from those of `Line` and `Dialog`, and does so for vendors' annotations as well.
fn is_structured(item: Node) -> bool {
    item.kind() == N::Redeclaration
        || item.children().any(|child| match child.kind() {
            N::ClassModification | N::DescriptionString => true,
            N::Binding => child.child(N::Array).is_some_and(|it| it.child(N::Call).is_some()),
            _ => false,
        })
}

/// The arguments of a call, or the outputs on the left of `=`.
pub(super) fn arguments(w: &mut Writer, arguments: Node) {
    let is_like_modifiers =
        !w.is_in_annotation && arguments.children_of(N::NamedArgument).nth(1).is_some();
    bracketed(
        w,
        arguments.children(),
        if is_like_modifiers { List::Stacked } else { List::Filled },
    );
}

pub(super) fn array(w: &mut Writer, array: Node) {
    let list = if array.child(N::ForIndex).is_some() {
        List::Block
    } else if w.is_in_annotation {
        match array.children().any(is_coordinate) {
            true => List::Packed,
            false if array.child(N::Call).is_some() => List::Stacked,
            false => List::Filled,
        }
    } else if !array.children().all(is_plain) {
        List::Stacked
    } else if array.parent().is_some_and(|parent| parent.kind() == N::Array) {
        List::Filled
    } else {
        List::Block
    };
    bracketed(w, array.children(), list);
}

fn is_coordinate(item: Node) -> bool {
    matches!(item.kind(), N::Integer | N::Real | N::Unary | N::Array)
}

/// Whether an item is too slight to deserve a line of its own, as `-1.5`, `x[1]` and `1/3` are.
fn is_plain(item: Node) -> bool {
    match item.kind() {
        N::Reference => true,
        N::Array | N::Call => false,
        _ => item.tokens().len() <= 4,
    }
}

pub(super) fn matrix(w: &mut Writer, matrix: Node) {
    let is_column = || {
        let is_cell = |first: Node| first.next_sibling().is_none() && is_plain(first);
        matrix.children().filter_map(Node::first_child).all(is_cell)
    };
    let list = match w.is_in_annotation {
        true => List::Filled,
        false if is_column() => List::Block,
        false => List::Stacked,
    };
    bracketed(w, matrix.children(), list);
}

pub(super) fn row(w: &mut Writer, row: Node) {
    let list = if w.is_in_annotation { List::Packed } else { List::Filled };
    w.group(Indent::Hanging, |w| separated(w, row.children(), list));
}

/// An opening bracket, `items`, and a closing bracket.
pub(super) fn bracketed<'t>(
    w: &mut Writer,
    items: impl Iterator<Item = Node<'t>> + Clone,
    list: List,
) {
    let mut ahead = items.clone();
    let (first, has_several) = (ahead.next(), ahead.next().is_some());
    w.group(if has_several { Indent::Hanging } else { Indent::Shared }, |w| {
        w.token();
        if let Some(first) = first {
            w.gap(list.gap_before_first(first, has_several));
        }
        separated(w, items, list);
        // The only item that is no node, in `enumeration(:)`.
        w.eat(T::Colon);
        w.token();
    });
}

fn separated<'t>(w: &mut Writer, items: impl Iterator<Item = Node<'t>>, list: List) {
    for (index, item) in items.enumerate() {
        if w.at(T::For) {
            w.space_or(Break::Item);
            w.words_before(item);
        } else if index > 0 {
            w.token();
            w.gap(list.gap_before_next(item));
        }
        node(w, item);
    }
}
