//! Traces of what the classic converter dropped.

use moxml_syntax::Diagnostic;

use crate::document::Element;
use crate::vocabulary::{Attr, Kind};

/// Whether the converter left so little of `element` that it cannot be printed.
pub(super) fn is_hollow(element: Element) -> bool {
    let first = |element: Element| element.first_child().map(Element::kind);
    match element.kind() {
        Kind::ElementRedeclaration => matches!(first(element), None | Some(Kind::Constrain)),
        Kind::Equation | Kind::Algorithm => (element.first_child().and_then(Element::first_child))
            .is_some_and(|indices| indices.kind() == Kind::ForIndices && first(indices).is_none()),
        _ => false,
    }
}

pub(super) fn warnings(element: Element) -> impl Iterator<Item = Diagnostic> {
    let lost_dimensions = element.next_sibling().filter(|&next| shares_a_clause(element, next));
    let loss = lost_dimensions
        .map(|_| "may have dropped dimensions here: of `Real[3] a, b` only `b` kept them");
    [loss, loss_in(element)].into_iter().flatten().map(move |loss| {
        Diagnostic::warning("classic-loss", element.span(), format!("the classic converter {loss}"))
    })
}

fn loss_in(element: Element) -> Option<&'static str> {
    Some(match element.kind() {
        Kind::ElementRedeclaration if is_hollow(element) => {
            "dropped the class that was redeclared here"
        }
        Kind::Equation | Kind::Algorithm if is_hollow(element) => {
            "dropped this `for` loop, which had no range"
        }
        Kind::ExtendedClass => "dropped the modifiers and the whole body of this class",
        Kind::Overload => "dropped the names of the overloaded functions",
        Kind::Variables if element.children().count() == 1 => {
            "kept only the first variable of this derivative"
        }
        Kind::External if !element.has(Attr::Ident) && !element.has(Attr::Language) => {
            "dropped the language of this `external` clause, if it had one"
        }
        Kind::ClassicFile
            if element.children().filter(|class| class.flag(Attr::Final)).count() > 1 =>
        {
            "made every class after a `final` one `final` too"
        }
        Kind::StringLiteral if element.text(Attr::Value).contains(char::REPLACEMENT_CHARACTER) => {
            "could not decode a character of this string"
        }
        _ => return None,
    })
}

/// Whether `first` and `next` look like `Real[3] first, next`.
fn shares_a_clause(first: Element, next: Element) -> bool {
    let position =
        |element: Element| (element.count(Attr::StartLine), element.count(Attr::StartColumn));
    first.kind() == Kind::Component
        && first.get(Attr::Type) == next.get(Attr::Type)
        && first.child(Kind::TypeArraySubscripts).is_none()
        && next
            .child(Kind::TypeArraySubscripts)
            .is_some_and(|dimensions| position(dimensions) <= position(first))
}
