//! What a modifier may change.

use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind};

use super::catalogue::*;
use super::{Checker, describe, same_code};
use crate::references::Reference;
use crate::{Element, Layer, Step};

impl<'a> Checker<'a, '_> {
    pub(super) fn modifier(&mut self, reference: &Reference<'a>) {
        let Some(modifier) = reference.node.parent() else { return };
        self.access_by_modifier(reference);
        let value = ast::binding(modifier);
        let changes_something = value.is_some() || ast::arguments(modifier).next().is_some();
        for step in &reference.path.steps {
            let Some(before) = step.element.inner else { continue };
            if before.has(Prefixes::FINAL) && changes_something {
                return self.final_modified(modifier, step, before);
            }
            if before.prefixes & Prefixes::SCOPE == Prefixes::OUTER && changes_something {
                self.report(
                    INNER_OUTER,
                    step.span,
                    format!("`{}` is `outer`, so only its `inner` can be modified", before.name()),
                );
            }
        }
        let Some((value, element)) = value.zip(reference.path.element()) else { return };
        self.literal(value, element);
        let has_value_in_same_list = |earlier: &Element| matches!(earlier.layer, Layer::Modifier(it) if it.value().is_some() && outermost_list(it.node) == outermost_list(modifier));
        if element.layers().skip(1).any(has_value_in_same_list) {
            self.report(
                DUPLICATE_MODIFIER,
                reference.node.span(),
                format!("`{}` is given a value twice", element.name()),
            );
        }
    }

    fn final_modified(&mut self, modifier: Node<'a>, step: &Step<'a>, before: &'a Element<'a>) {
        // `final a, a.k = 1` is one modification.
        let made_final = before.layers().take_while(|it| it.has(Prefixes::FINAL)).last();
        if matches!(made_final.map(|it| it.layer), Some(Layer::Modifier(it)) if outermost_list(it.node) == outermost_list(modifier))
        {
            return;
        }
        let message = format!("`{}` is `final`, so it cannot be modified", before.name());
        match ast::binding(modifier).zip(before.value()) {
            Some((new, old)) if same_code(new, old) => {
                self.tolerate(FINAL_MODIFIED, step.span, message + ", even to the same value")
            }
            _ => _ = self.report(FINAL_MODIFIED, step.span, message),
        }
    }

    /// A class may modify the protected elements that it inherits, and no others.
    pub(super) fn access_by_modifier(&mut self, reference: &Reference<'a>) {
        let argument = reference
            .node
            .ancestors()
            .find(|it| matches!(it.kind(), NodeKind::Modifier | NodeKind::Redeclaration));
        let Some(list) =
            argument.filter(|it| !is_in_body(reference.node, *it)).and_then(Node::parent)
        else {
            return;
        };
        let modifies_base = list.parent().is_some_and(|it| {
            matches!(it.kind(), NodeKind::Extends | NodeKind::ClassExtends | NodeKind::ShortClass)
        });
        for (index, step) in reference.path.steps.iter().enumerate().skip(modifies_base as usize) {
            if let Some(container) =
                reference.container_of(index).filter(|_| step.element.has(Prefixes::PROTECTED))
            {
                let message = format!(
                    "`{}` is protected in `{}`, so it cannot be modified",
                    step.element.name(),
                    container.name()
                );
                self.report(PROTECTED_ACCESS, step.span, message);
            }
        }
    }

    pub(super) fn argument(&mut self, reference: &Reference<'a>) {
        let Some((function, element)) = reference.container.zip(reference.path.element()) else {
            return;
        };
        let is_input = match element.holder.unwrap_or(function).root().restriction().is_function() {
            true => element.all_prefixes().contains(Prefixes::INPUT),
            false => !element.is_class(),
        };
        if !is_input {
            self.report(
                UNRESOLVED_ARGUMENT,
                reference.node.span(),
                format!("`{}` is no input of `{}`", element.name(), function.name()),
            );
        } else if let Some(value) =
            reference.node.next_sibling().filter(|_| !element.declaration.is_predefined())
        {
            self.literal(value, element);
        }
    }

    pub(super) fn deselection(&mut self, reference: &Reference<'a>) {
        let Some(element) =
            reference.path.element().filter(|_| reference.node.kind() == NodeKind::Ident)
        else {
            return;
        };
        let Some(restriction) = element.type_class().map(|class| class.restriction()) else {
            return;
        };
        if element.is_class()
            || !matches!(restriction, Restriction::Model | Restriction::Block | Restriction::Class)
                && !restriction.is_connector()
        {
            let what = if element.is_class() {
                describe(element)
            } else {
                format!("an instance of {restriction}")
            };
            self.report(WRONG_KIND, reference.node.span(), format!("`{}` is {what}, and `break` takes out only components that are models, blocks or connectors", element.name()));
        }
    }
}

/// Whether `ident` is declared in the body of a class that `argument` redeclares.
fn is_in_body(ident: Node, argument: Node) -> bool {
    let classes = ident
        .ancestors()
        .take_while(|&it| it != argument)
        .filter(|it| matches!(it.kind(), NodeKind::Class | NodeKind::ComponentClause));
    classes.count() > 1
}

/// The whole modification that a modifier is part of.
fn outermost_list(modifier: Node<'_>) -> Option<Node<'_>> {
    modifier
        .ancestors()
        .take_while(|it| matches!(it.kind(), NodeKind::ClassModification | NodeKind::Modifier))
        .last()
}
