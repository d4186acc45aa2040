//! The late edition wrote many lists last item first. Their positions tell the true order.

use moxml_syntax::Diagnostic;

use crate::document::{Document, Element};
use crate::vocabulary::{Attr, Kind};

/// Whether the late edition reversed children like `child` in `parent`.
fn is_listed(parent: Kind, child: Kind) -> bool {
    use Kind::*;
    match parent {
        ClassicFile | Variables | Concat | ExpressionList | OutputExpressionList | ForIndices => {
            true
        }
        _ => {
            child.is_argument()
                || matches!(
                    child,
                    EnumerationLiteral | Elseif | EquElseif | AlgElseif | EquElsewhen | AlgElsewhen
                )
        }
    }
}

fn list(parent: Element) -> impl Iterator<Item = Element> {
    parent.children().filter(move |child| is_listed(parent.kind(), child.kind()))
}

fn position(item: Element) -> Option<(usize, usize)> {
    Some((item.count(Attr::StartLine)?, item.count(Attr::StartColumn)?))
}

/// Whether `element` shows its document to be of the late edition, or of the early one.
fn is_late(element: Element) -> Option<bool> {
    match (element.kind(), element.first_child().map(Element::kind)) {
        (
            Kind::Der | Kind::Pder | Kind::ForIterator | Kind::ExtendedClass | Kind::Conditional,
            _,
        ) => Some(true),
        (Kind::Array, Some(contents)) => Some(contents != Kind::FunctionArguments),
        (Kind::EquCall, _) => Some(!element.has(Attr::Ident)),
        (Kind::Call, _) if element.first_child()?.get(Attr::Ident) == Some("der") => Some(false),
        _ => {
            let mut positions = list(element).map(position);
            Some(positions.next()?? > positions.next()??)
        }
    }
}

/// Puts every list in source order, and warns if some list has to be guessed.
pub(super) fn restore(document: &mut Document) -> Option<Diagnostic> {
    let is_late = document.root().subtree().find_map(is_late);
    let mut guessed = None;
    for id in document.ids() {
        let parent = document.element(id);
        let mut items: Vec<_> = list(parent).map(|item| (position(item), item.id())).collect();
        if items.len() < 2 {
            continue;
        }
        if items.iter().all(|(position, _)| position.is_some()) {
            items.sort();
        } else {
            // The variables of a derivative never have positions, and only the late edition has them.
            if is_late != Some(false) && parent.kind() != Kind::Variables {
                guessed.get_or_insert(parent.span());
            }
            if is_late == Some(true) {
                items.reverse();
            }
        }
        let (kind, mut items) = (parent.kind(), items.into_iter());
        for child in document.take_children(id) {
            let is_item = is_listed(kind, document.element(child).kind());
            let item = is_item.then(|| items.next()).flatten();
            document.adopt(id, item.map_or(child, |(_, item)| item));
        }
    }
    let guess = match is_late {
        Some(_) => "such lists are taken to be backwards, as the late converter wrote them",
        None => "such lists are left as they stand, though the late converter wrote them backwards",
    };
    let message =
        format!("this list lacks positions, so its order cannot be restored for certain: {guess}");
    guessed.map(|span| Diagnostic::warning("classic-order", span, message))
}
