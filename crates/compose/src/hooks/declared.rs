//! Hooks that an annotation declares. Each is a name for some implicit ones.

use moxml_semantics::{Class, Element, Layer};
use moxml_syntax::ast::{self, Modifier, Prefixes};
use moxml_syntax::{Node, NodeKind};
use moxml_xml::HOOK_ANNOTATION;

use super::site::is_own;

pub(crate) struct Declared {
    pub name: String,
    pub stands_for: Vec<String>,
    /// Whether it is required, and not bound.
    pub is_open: bool,
    /// A setting of its annotation that means nothing.
    pub unknown: Option<String>,
}

fn marks(holder: Node<'_>) -> impl Iterator<Item = Modifier<'_>> {
    let entries = holder
        .children_of(NodeKind::Annotation)
        .flat_map(ast::arguments)
        .filter_map(Modifier::cast);
    entries.filter(|entry| entry.name().text() == HOOK_ANNOTATION)
}

fn setting<'a>(mark: Modifier<'a>, name: &str) -> Option<&'a str> {
    mark.argument(name)?.string()
}

/// Those of the class itself, and those on the elements that it inherits.
pub(crate) fn declared<'a>(class: &'a Class<'a>) -> Vec<Declared> {
    let mut hooks = Vec::<Declared>::new();
    let mut add = |mark: Modifier, default: &str, implicit: String, is_bound: bool| {
        let name = setting(mark, "name").unwrap_or(default);
        let is_required = mark
            .argument("required")
            .and_then(Modifier::value)
            .is_some_and(|it| it.text() == "true");
        let index = hooks.iter().position(|it| it.name == name).unwrap_or_else(|| {
            hooks.push(Declared {
                name: name.into(),
                stands_for: Vec::new(),
                is_open: false,
                unknown: None,
            });
            hooks.len() - 1
        });
        let is_known = |it: &Modifier| match it.name().text() {
            "kind" => matches!(it.string(), Some("value" | "type" | "left" | "right")),
            name => name == "name" || name == "required",
        };
        mark.arguments()
            .find(|it| !is_known(it))
            .inspect(|it| hooks[index].unknown = Some(ast::on_one_line(it.node())));
        hooks[index].stands_for.push(implicit);
        hooks[index].is_open |= is_required && !is_bound;
    };
    for &element in class.elements() {
        let original = element.original().declaration;
        let holder = if original.is_class() { original.short() } else { Some(original.node) };
        for mark in holder.into_iter().flat_map(marks) {
            let is_type =
                setting(mark, "kind").map_or_else(|| takes_a_type(element), |it| it == "type");
            let implicit = format!("{}{}", element.name(), if is_type { "@type" } else { "" });
            add(
                mark,
                element.name(),
                implicit,
                !is_own(class, element.original()) && is_changed(element),
            );
        }
    }
    for (index, base) in
        class.bases().iter().enumerate().filter(|it| it.1.clause.kind() == NodeKind::Extends)
    {
        marks(base.clause)
            .for_each(|mark| add(mark, "superclass", format!("@extends[{}]", index + 1), false));
    }
    for (index, equation) in super::equations(class).enumerate() {
        for mark in marks(equation) {
            let side = setting(mark, "kind").map_or(String::new(), |side| format!(".{side}"));
            add(mark, "equation", format!("@equation[{}]{side}", index + 1), false);
        }
    }
    for (_, connection) in class
        .syntax()
        .filter(|it| it.1.child(NodeKind::Connect).is_some() || it.1.kind() == NodeKind::Statement)
    {
        marks(connection).for_each(|mark| add(mark, "equation", "@slot".into(), false));
    }
    marks(class.declaration().node).for_each(|mark| add(mark, class.name(), "@slot".into(), false));
    hooks
}

fn takes_a_type<'a>(element: &'a Element<'a>) -> bool {
    let is_simple = || element.type_class().is_some_and(|it| it.primitive().is_some());
    element.is_class()
        || !is_simple()
            && (element.has(Prefixes::REPLACEABLE) || !element.has(Prefixes::VARIABILITY))
}

/// Whether a derived class has given it a value or a type.
fn is_changed<'a>(element: &'a Element<'a>) -> bool {
    element.layers().any(|it| match it.layer {
        Layer::Modifier(modifier) => modifier.value().is_some(),
        Layer::Declaration => it.inner.is_some(),
        Layer::Protected => false,
    })
}
