//! What a class may extend, and what may meet through inheritance (section 7.1).

use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind, Span, limits};

use super::catalogue::*;
use super::{Checker, same_code};
use crate::class::Failure;
use crate::{Base, Class, Element};

impl<'a> Checker<'a, '_> {
    pub(super) fn inheritance(&mut self, class: &'a Class<'a>) {
        for (index, base) in class.bases().iter().enumerate() {
            let Some(name) =
                base.clause.first_child().filter(|_| base.clause.kind() != NodeKind::Enumeration)
            else {
                continue;
            };
            match worst_failure(base, 0) {
                Some(Failure::Cycle(_)) => {
                    _ = self.report(
                        CYCLIC_INHERITANCE,
                        name.span(),
                        format!("`{}` inherits from itself", class.name()),
                    )
                }
                Some(_) if std::mem::replace(&mut self.is_past_limit, true) => {}
                Some(_) => {
                    let refusal = limits::refusal(name.span(), "this is past the limits of 500 levels of inheritance and 10,000 base classes".into());
                    self.outcome.findings.push(self.source.locate(refusal));
                }
                None => {
                    base.class().inspect(|inherited| self.base(class, inherited, name));
                    self.meetings(class, index, name.span());
                }
            }
        }
        let is_new = |it: &&Element| {
            !it.declaration.replaces() && it.declaration.node.kind() != NodeKind::EnumLiteral
        };
        for own in class.local_elements().filter(is_new) {
            class
                .inherited(own.name())
                .inspect(|inherited| self.meeting(inherited, own, own.declaration.ident.span()));
        }
    }

    fn base(&mut self, class: &'a Class<'a>, base: &'a Class<'a>, name: Node<'a>) {
        let (own, inherited) = (class.restriction(), base.restriction());
        let is_extends = name.parent().is_some_and(|it| it.kind() == NodeKind::Extends);
        let is_replaceable = |it: &Element| it.has(Prefixes::REPLACEABLE);
        let is_icon = || {
            base.with_bases().iter().all(|it| it.body().declarations.is_empty())
                && !base.has_behaviour()
                && base.declaration().as_class().is_some_and(|it| it.annotation("Icon").is_some())
        };
        if !may_extend(own, inherited) && (own == Restriction::Class || is_icon()) {
            return self.tolerate(
                ILLEGAL_BASE,
                name.span(),
                format!("{own} cannot extend {inherited}"),
            );
        }
        let problem = if !may_extend(own, inherited) {
            format!("{own} cannot extend {inherited}")
        } else if inherited == Restriction::OperatorRecord && is_extends {
            "only a short class can be made from an operator record".into()
        } else if is_extends && class.base_path(name).elements().any(is_replaceable) {
            format!("`{}` is replaceable, so it cannot be extended", name.text())
        } else if is_extends && is_closed(base) && has_more_than(class, base) {
            format!(
                "`{}` is a simple type, an array or has a prefix, so nothing can be added to it",
                base.name()
            )
        } else if is_extends
            && base
                .body()
                .declarations
                .iter()
                .any(|it| it.restriction() == Some(Restriction::OperatorRecord))
        {
            format!("`{}` holds an operator record, so it cannot be extended", base.name())
        } else {
            return;
        };
        self.report(ILLEGAL_BASE, name.span(), problem);
    }

    /// The elements that the base at `index` has in common with those before it.
    fn meetings(&mut self, class: &'a Class<'a>, index: usize, span: Span) {
        let (earlier, base) = (&class.bases()[..index], &class.bases()[index]);
        for name in (index > 0).then(|| base.names()).into_iter().flatten() {
            let first = earlier.iter().find_map(|it| it.member(name));
            // One that both have from the same class is no conflict, nor is one that is replaced.
            let is_replaced = class.body().by_name.get(name).is_some_and(|it| it.replaces());
            if let Some((first, second)) = first
                .zip(base.member(name))
                .filter(|(a, b)| a.declaration.node != b.declaration.node && !is_replaced)
            {
                self.meeting(first, second, span);
            }
        }
    }

    fn meeting(&mut self, first: &'a Element<'a>, second: &'a Element<'a>, span: Span) {
        let holder = first.original().scope.class().map(|it| it.element.full_name());
        let (name, holder) = (first.name(), holder.unwrap_or_default());
        let is_tolerated = is_alike(first, second);
        let message = match is_tolerated {
            true => {
                format!("`{name}` is also inherited from `{holder}`, and only one of them counts")
            }
            false => format!("another `{name}` is inherited from `{holder}`"),
        };
        self.report_or_tolerate(is_tolerated, CONFLICTING_ELEMENT, span, message);
    }
}

/// A cycle back to the class `depth` steps above `base`, or a limit that is passed below it.
fn worst_failure<'a>(base: &Base<'a>, depth: usize) -> Option<Failure> {
    match base.result {
        Ok(class) => class.bases().iter().find_map(|inner| worst_failure(inner, depth + 1)),
        Err(failure) => {
            (failure == Failure::Cycle(depth) || failure == Failure::Limit).then_some(failure)
        }
    }
}

fn may_extend(derived: Restriction, base: Restriction) -> bool {
    use Restriction::*;
    base == derived
        || base == Class
        || matches!(
            (derived, base),
            (OperatorFunction, Function)
                | (Connector, Type | Record | OperatorRecord)
                | (Block, Record)
                | (Model, Record | Block)
        )
}

fn is_closed<'a>(class: &'a Class<'a>) -> bool {
    class.primitive().is_some() || class.rank() > 0 || !class.type_prefixes().is_empty()
}

fn has_more_than<'a>(class: &'a Class<'a>, base: &'a Class<'a>) -> bool {
    let adds = |it: &'a Class<'a>| it.components().next().is_some() || it.has_behaviour();
    class.body().declarations.iter().any(|it| !it.is_class())
        || class
            .syntax()
            .any(|(_, it)| matches!(it.kind(), NodeKind::Equation | NodeKind::Statement))
        || class.base_classes().any(|other| !std::ptr::eq(other, base) && adds(other))
}

/// Whether tools take one for the other: they may differ in their modifiers, and in little else.
fn is_alike<'a>(first: &'a Element<'a>, second: &'a Element<'a>) -> bool {
    let (a, b) = (first.declaration, second.declaration);
    if first.is_class() || second.is_class() {
        let is_alias = |it: &'a Element<'a>| {
            it.declaration.short().is_some() && it.original().has(Prefixes::REPLACEABLE)
        };
        return same_code(a.node, b.node) || is_alias(first) && is_alias(second);
    }
    // Simple types that differ only in their attributes come down to one predefined type.
    let type_node =
        |it: &'a Element<'a>| it.type_class().map(|class| class.long_form().declaration().node);
    let same = |a: Vec<Node<'a>>, b: Vec<Node<'a>>| {
        a.len() == b.len() && a.into_iter().zip(b).all(|(a, b)| same_code(a, b))
    };
    a.prefixes & Prefixes::OF_TYPES == b.prefixes & Prefixes::OF_TYPES
        && same(a.dimensions().collect(), b.dimensions().collect())
        && same(Vec::from_iter(ast::binding(a.node)), Vec::from_iter(ast::binding(b.node)))
        && type_node(first).zip(type_node(second)).is_none_or(|(first, second)| first == second)
}
