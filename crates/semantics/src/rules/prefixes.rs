//! The declaration of a component: its prefixes and its type must fit each other (section 4.4.2).

use moxml_syntax::NodeKind;
use moxml_syntax::ast::{self, Prefixes, Restriction};

use super::Checker;
use super::catalogue::*;
use super::connections::any_member;
use crate::{Class, Element, Primitive};

const DIRECTED: Prefixes = Prefixes::DIRECTION.union(Prefixes::TRANSPORT);

impl<'a> Checker<'a, '_> {
    pub(super) fn component(&mut self, element: &'a Element<'a>) {
        let (node, span) = (element.declaration.node, element.declaration.ident.span());
        let Some(class) = element.type_class().filter(|_| node.kind() == NodeKind::Component)
        else {
            return;
        };
        ast::binding(node).inspect(|&value| self.literal(value, element));
        let is_modified = ast::binding(node).is_some() || ast::arguments(node).next().is_some();
        if is_modified && element.prefixes & Prefixes::SCOPE == Prefixes::OUTER {
            self.report(
                INNER_OUTER,
                span,
                format!("`{}` is `outer`, so only its `inner` can be modified", element.name()),
            );
        }
        if let Some(problem) =
            element.has(Prefixes::OF_TYPES).then(|| prefix_problem(element, class)).flatten()
        {
            let own = element.declaration.prefixes & Prefixes::OF_TYPES;
            let is_repetition =
                class.primitive().is_some() && own == class.type_prefixes() & Prefixes::DIRECTION;
            self.report_or_tolerate(is_repetition, ILLEGAL_PREFIX, span, problem);
        } else if class.type_prefixes().intersects(Prefixes::DIRECTION)
            && has_member_with(class, DIRECTED)
        {
            self.report(
                ILLEGAL_PREFIX,
                span,
                format!(
                    "`{}` gives a direction to variables that have a prefix already",
                    class.name()
                ),
            );
        }
        self.partial_type(element, class);
        self.recursion(element);
        if matches!(
            class.restriction(),
            Restriction::Class | Restriction::Model | Restriction::Block
        ) {
            self.outer_members(element);
        }
    }

    fn partial_type(&mut self, element: &'a Element<'a>, class: &'a Class<'a>) {
        let may_be_partial = element.has(Prefixes::REPLACEABLE)
            || element.prefixes & Prefixes::SCOPE == Prefixes::OUTER
            || class.restriction().is_function();
        let Some(name) =
            element.declaration.type_name().filter(|_| class.is_partial() && !may_be_partial)
        else {
            return;
        };
        if super::names::is_fixed(&element.scope.class_path(name).steps, element.scope) {
            let message = format!(
                "`{}` is partial, so `{}` must be `replaceable` or of another class",
                class.name(),
                element.name()
            );
            // Neither need ever be instantiated.
            let is_argument = element.holder.is_some_and(|it| it.restriction().is_function())
                && element.has(Prefixes::INPUT);
            self.report_or_tolerate(
                is_argument || element.condition().is_some(),
                PARTIAL_CLASS,
                name.span(),
                message,
            );
        }
    }
}

fn has_member_with<'a>(class: &'a Class<'a>, prefixes: Prefixes) -> bool {
    !class.restriction().is_function()
        && any_member(class, &|it| it.all_prefixes().intersects(prefixes))
}

fn prefix_problem<'a>(element: &'a Element<'a>, class: &'a Class<'a>) -> Option<String> {
    let (own, kind) = (element.prefixes & Prefixes::OF_TYPES, class.restriction());
    let holder = element.holder.map(Class::root);
    let is_not_real = |it: &'a Class<'a>| it.primitive().is_some_and(|it| it != Primitive::Real);
    let is_no_number = |it: &'a Class<'a>| {
        it.primitive().is_some_and(|it| it != Primitive::Real && it != Primitive::Integer)
    };
    let has_part = |test: &dyn Fn(&'a Class<'a>) -> bool| {
        test(class) || any_member(class, &|it| it.type_class().is_some_and(test))
    };
    let repeated = own & Prefixes::DIRECTION.union(Prefixes::TRANSPORT);
    let clashing = if own.intersects(Prefixes::DIRECTION) { DIRECTED } else { Prefixes::TRANSPORT };
    Some(if matches!(kind, Restriction::Model | Restriction::Block) {
        format!("a component that is {kind} cannot be `{own}`")
    } else if kind.is_connector() && own.intersects(Prefixes::PARAMETER | Prefixes::CONSTANT) {
        format!("a connector cannot be `{}`", own & Prefixes::VARIABILITY)
    } else if own.intersects(Prefixes::DIRECTION)
        && class.type_prefixes().intersects(Prefixes::DIRECTION)
    {
        format!("`{}` is `{}` already", class.name(), class.type_prefixes() & Prefixes::DIRECTION)
    } else if !repeated.is_empty() && has_member_with(class, clashing) {
        format!(
            "`{}` cannot be `{repeated}`, for its variables have such prefixes already",
            element.name()
        )
    } else if own.contains(Prefixes::FLOW) && has_part(&is_no_number) {
        "a `flow` variable must be a number".into()
    } else if !own.contains(Prefixes::STREAM) {
        return None;
    } else if has_part(&is_not_real) {
        "a `stream` variable must be Real".into()
    } else if holder.is_some_and(|it| !it.restriction().is_connector()) {
        "only a connector can have `stream` variables".into()
    } else if holder.is_some_and(|it| {
        !it.is_partial()
            && it.is_complete()
            && !it.components().any(|it| it.all_prefixes().contains(Prefixes::FLOW))
    }) {
        "a connector with `stream` variables needs a `flow` variable".into()
    } else {
        return None;
    })
}
