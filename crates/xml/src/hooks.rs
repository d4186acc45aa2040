//! A `hook` element stands for an annotation on each member in it, or on its class if it is empty.

use crate::document::{Document, Element, Id};
use crate::vocabulary::{Attr, Kind};

/// The vendor annotation that declares a hook in Modelica.
pub const HOOK_ANNOTATION: &str = "__moxml_hook";

/// `document` must be valid.
pub(crate) fn replace(document: &mut Document) {
    let has_hook = |id: &Id| document.element(*id).child(Kind::Hook).is_some();
    let classes: Vec<_> = document
        .ids()
        .filter(|&id| document.element(id).kind() == Kind::Definition)
        .filter(has_hook)
        .collect();
    for class in classes {
        let mut empty = Vec::new();
        for member in document.take_children(class) {
            if document.element(member).kind() != Kind::Hook {
                document.adopt(class, member);
                continue;
            }
            let marked = document.take_children(member);
            empty.extend(marked.is_empty().then_some(member));
            for &inner in &marked {
                mark(document, inner, member);
            }
            document.adopt_all(class, marked);
        }
        empty.into_iter().for_each(|hook| mark(document, class, hook));
    }
}

/// The child of this kind, which is made if there is none: last, or before a child of kind `next`.
fn child(document: &mut Document, parent: Id, kind: Kind, next: Kind) -> Id {
    if let Some(found) = document.element(parent).child(kind) {
        return found.id();
    }
    let (new, mut children) =
        (document.create(kind, document.element(parent).span()), document.take_children(parent));
    let place = children.iter().position(|&it| document.element(it).kind() == next);
    children.insert(place.unwrap_or(children.len()), new);
    document.adopt_all(parent, children);
    new
}

fn mark(document: &mut Document, member: Id, hook: Id) {
    let element = document.element(member);
    let short = element
        .children()
        .find(|it| matches!(it.kind(), Kind::Derived | Kind::Enumeration | Kind::Pder));
    let holder = match (short.map(Element::id), element.kind()) {
        (None, Kind::Definition | Kind::Extends) => member,
        (short, _) => child(document, short.unwrap_or(member), Kind::Comment, Kind::Constrain),
    };
    let annotation = child(document, holder, Kind::Annotation, Kind::Constrain);
    let list = modifier(document, annotation, hook, HOOK_ANNOTATION, Kind::ModificationArguments);
    let settings = [
        (Attr::Name, Kind::StringLiteral),
        (Attr::Kind, Kind::StringLiteral),
        (Attr::Required, Kind::BoolLiteral),
    ];
    for (setting, kind) in settings {
        if let Some(value) = document.element(hook).get(setting).map(String::from) {
            let binding = modifier(document, list, hook, setting.name(), Kind::ModificationEquals);
            let literal = document.append(binding, kind, document.element(hook).span());
            document.set(literal, Attr::Value, &value);
        }
    }
}

/// Adds `name` to `list`, and returns its empty modification.
fn modifier(document: &mut Document, list: Id, hook: Id, name: &str, modification: Kind) -> Id {
    let span = document.element(hook).span();
    let modifier = document.append(list, Kind::ElementModification, span);
    let reference = document.append(modifier, Kind::ComponentReference, span);
    document.set(reference, Attr::Ident, name);
    document.append(modifier, modification, span)
}
