//! The thesis's form and the classic converter's, brought up to today's vocabulary.

mod losses;
mod order;

use moxml_syntax::{Diagnostic, Section};

use crate::document::{Document, Element, Id};
use crate::read::Dialect;
use crate::vocabulary::{Attr, Kind};

/// Rewrites `document` in place, and returns warnings. Validation comes afterwards, so shapes
/// that make no sense are left for it.
pub(crate) fn upgrade(document: &mut Document, dialect: Dialect) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for id in document.ids() {
        drop_fillers(document, id);
    }
    if dialect == Dialect::Classic {
        warnings.extend(order::restore(document));
        warnings.extend(document.root().subtree().flat_map(losses::warnings));
    }
    // Children before their parents, since a parent may dissolve them.
    for id in document.ids().rev() {
        drop_default_attributes(document, id);
        reshape(document, id);
    }
    for id in document.ids() {
        if document.element(id).kind() == Kind::Annotation {
            for attr in [Attr::Inside, Attr::Visibility, Attr::Initial] {
                document.remove(id, attr);
            }
        }
    }
    warnings
}

fn retain_children(document: &mut Document, parent: Id, keep: impl Fn(Element) -> bool) {
    if !document.element(parent).children().all(&keep) {
        let mut children = document.take_children(parent);
        children.retain(|&child| keep(document.element(child)));
        document.adopt_all(parent, children);
    }
}

/// Commas, and the `definition` without attributes that the early edition left in modifiers.
fn drop_fillers(document: &mut Document, id: Id) {
    let is_redeclaration = document.element(id).kind() == Kind::ElementRedeclaration;
    retain_children(document, id, |child| match child.kind() {
        Kind::Comma => false,
        Kind::Definition => !is_redeclaration || child.has(Attr::Ident),
        _ => true,
    });
}

fn drop_default_attributes(document: &mut Document, id: Id) {
    if document.element(id).get(Attr::Direction) == Some("bidirectional") {
        document.remove(id, Attr::Direction);
    }
    if document.element(id).kind() != Kind::Annotation {
        document.remove(id, Attr::Inside);
    }
    if matches!(
        document.element(id).kind(),
        Kind::Equation | Kind::Algorithm | Kind::External | Kind::Constrain
    ) {
        document.remove(id, Attr::Visibility);
    }
}

fn reshape(document: &mut Document, id: Id) {
    retain_children(document, id, |child| !losses::is_hollow(child));
    let element = document.element(id);
    let only_child = element
        .first_child()
        .filter(|it| it.next_sibling().is_none())
        .map(|it| (it.id(), it.kind()));
    match (element.kind(), only_child) {
        (Kind::ClassicFile, _) => {
            document.set_kind(id, Kind::Program);
            if let Some(path) = document.remove(id, Attr::File) {
                document.set(id, Attr::File, &path.replace('\\', "/"));
            }
        }
        (Kind::Definition, _) => definition(document, id),
        (Kind::Component, _) => {
            let mut children = document.take_children(id);
            children.sort_by_key(|&child| {
                matches!(document.element(child).kind(), Kind::Comment | Kind::Constrain)
            });
            document.adopt_all(id, children);
        }
        (Kind::Overload, _) => {
            document.set_kind(id, Kind::Derived);
            document.set(id, Attr::Type, "overload");
            document.set(id, Attr::Parentheses, "1");
        }
        (Kind::MisspeltAdd, _) => document.set_kind(id, Kind::AddElementWise),
        (Kind::MisspeltSub, _) => document.set_kind(id, Kind::SubElementWise),
        (Kind::Array, Some((list, Kind::FunctionArguments))) => {
            document.set_kind(list, Kind::ExpressionList)
        }
        (Kind::FunctionArguments, _) => iterator(document, id),
        (Kind::Call, Some((_, Kind::ComponentReference))) => {
            document.append(id, Kind::FunctionArguments, element.span());
        }
        (Kind::Der, _) => make_call(document, id, Kind::Call, "der"),
        (kind @ (Kind::EquCall | Kind::AlgCall), _) => {
            if let Some(name) = document.remove(id, Attr::Ident) {
                make_call(document, id, kind, &name);
            }
        }
        (Kind::QuotedExpression, _) => {
            let (span, quoted) = (element.span(), document.take_children(id));
            let arguments = document.append(id, Kind::FunctionArguments, span);
            document.adopt_all(arguments, quoted);
            make_call(document, id, Kind::Call, "Code");
        }
        (Kind::QuotedModification, _) => document.set_kind(id, Kind::Code),
        (
            kind @ (Kind::QuotedElement | Kind::QuotedEquations | Kind::QuotedAlgorithm),
            Some((code, Kind::Code)),
        ) => {
            quoted_members(document, id, kind, code);
        }
        _ => {}
    }
}

/// Puts the name of a function before the arguments that are the children of `id`.
fn make_call(document: &mut Document, id: Id, kind: Kind, name: &str) {
    let (span, arguments) = (document.element(id).span(), document.take_children(id));
    document.set_kind(id, kind);
    let function = document.append(id, Kind::ComponentReference, span);
    document.set(function, Attr::Ident, name);
    document.adopt_all(id, arguments);
}

/// The thesis has the indices of a reduction among its arguments.
fn iterator(document: &mut Document, arguments: Id) {
    let last = document.element(arguments).last_child();
    if let Some(indices) = last.filter(|it| it.kind() == Kind::ForIndices).map(Element::id) {
        retain_children(document, arguments, |child| child.id() != indices);
        let indices = document.take_children(indices);
        document.adopt_all(arguments, indices);
        document.set_kind(arguments, Kind::ForIterator);
    }
}

fn quoted_members(document: &mut Document, id: Id, kind: Kind, code: Id) {
    let (is_initial, members) =
        (document.element(code).flag(Attr::Initial), document.take_children(code));
    document.take_children(id);
    document.set_kind(id, Kind::Code);
    let section = match (kind, is_initial) {
        (Kind::QuotedEquations, false) => Some(Section::Equation),
        (Kind::QuotedEquations, true) => Some(Section::InitialEquation),
        (Kind::QuotedAlgorithm, false) => Some(Section::Algorithm),
        (Kind::QuotedAlgorithm, true) => Some(Section::InitialAlgorithm),
        _ => None,
    };
    section.inspect(|&section| append_marker(document, id, section));
    document.adopt_all(id, members);
}

fn append_marker(document: &mut Document, parent: Id, section: Section) {
    let marker = document.append(parent, Kind::Section, document.element(parent).span());
    document.set(marker, Attr::Kind, section.keyword());
    if section.is_initial() {
        document.set_flag(marker, Attr::Initial);
    }
}

fn definition(document: &mut Document, class: Id) {
    let mut children = document.take_children(class);
    if let Some(&extension) = children.first()
        && document.element(extension).kind() == Kind::ExtendedClass
        && let Some(name) = document.remove(extension, Attr::Ident)
    {
        document.set(class, Attr::Ident, &name);
        children.extend(document.take_children(extension));
    }
    // The description came after the body.
    children.sort_by_key(|&child| {
        !matches!(document.element(child).kind(), Kind::ExtendedClass | Kind::StringComment)
    });
    let mut section = Section::Public;
    for child in children {
        let member = document.element(child);
        // The constraint of a component was its next sibling.
        if member.kind() == Kind::Constrain
            && let Some(component) = document.element(class).last_child()
            && component.kind() == Kind::Component
            && component.flag(Attr::Replaceable)
            && component.child(Kind::Constrain).is_none()
        {
            document.adopt(component.id(), child);
            continue;
        }
        let outer = section;
        section = member.section().or(section_of_annotation(member)).unwrap_or(section);
        if member.kind() == Kind::Annotation && section != outer {
            append_marker(document, class, section);
        }
        document.adopt(class, child);
        if document.element(child).kind() == Kind::External {
            let mut parts = document.take_children(child).into_iter();
            let own: Vec<_> = parts
                .by_ref()
                .take_while(|&it| document.element(it).kind() != Kind::Semicolon)
                .collect();
            document.adopt_all(child, own);
            document.adopt_all(class, parts);
        }
    }
}

fn section_of_annotation(annotation: Element) -> Option<Section> {
    let keyword = match annotation.get(Attr::Inside) {
        Some(keyword @ ("equation" | "algorithm")) => keyword,
        _ => annotation.get(Attr::Visibility)?,
    };
    Section::ALL.into_iter().find(|section| section.keyword() == keyword)
}
