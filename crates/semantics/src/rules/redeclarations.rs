//! What may take the place of what (sections 7.3 and 5.4).

use moxml_syntax::NodeKind;
use moxml_syntax::ast::{Prefixes, Restriction};

use super::catalogue::*;
use super::{Checker, describe};
use crate::{Class, Element};

impl<'a> Checker<'a, '_> {
    pub(super) fn replacement(&mut self, element: &'a Element<'a>) {
        let before = self.outcome.findings.len();
        element.inner.inspect(|replaced| self.redeclaration(element, replaced));
        let has_constraint = element.inner.is_some() || element.declaration.constraint().is_some();
        if has_constraint
            && !element.declaration.is_extension()
            && self.outcome.findings.len() == before
        {
            self.constraint(element);
        }
    }

    fn redeclaration(&mut self, element: &'a Element<'a>, replaced: &'a Element<'a>) {
        let (name, declaration) = (element.name(), element.declaration);
        let (span, is_protected) =
            (declaration.ident.span(), declaration.prefixes.contains(Prefixes::PROTECTED));
        let is_modifier = declaration.is_in_modifier();
        let long_form =
            |it: &'a Element<'a>| it.type_class().map(|class| class.long_form().declaration().node);
        let keeps_type =
            || long_form(element).zip(long_form(replaced)).is_none_or(|(new, old)| new == old);
        if replaced.has(Prefixes::FINAL) {
            let message = format!("`{name}` is `final`, so it cannot be redeclared");
            match keeps_type() && element.is_class() {
                true => self.tolerate(FINAL_MODIFIED, span, message + ", even as the same class"),
                false => _ = self.report(FINAL_MODIFIED, span, message),
            }
            return;
        }
        let problem = if element.is_class() != replaced.is_class() {
            format!(
                "is {}, so it cannot be redeclared as {}",
                describe(replaced),
                describe(element)
            )
        } else if replaced.has(Prefixes::CONSTANT) {
            "is a constant, so it cannot be redeclared".into()
        } else if !replaced.has(Prefixes::REPLACEABLE) && !keeps_type() {
            if is_modifier && replaced.original().has(Prefixes::REPLACEABLE) {
                let message = format!("`{name}` was redeclared before, without `replaceable`");
                return self.tolerate(ILLEGAL_REDECLARATION, span, message);
            }
            "is not `replaceable`".into()
        } else if !is_modifier && is_protected != replaced.has(Prefixes::PROTECTED) {
            format!("is {}, and must stay so", if is_protected { "public" } else { "protected" })
        } else if declaration.node.child(NodeKind::Condition).is_some() {
            "keeps the condition of its first declaration, and cannot get another".into()
        } else {
            return;
        };
        self.report(ILLEGAL_REDECLARATION, span, format!("`{name}` {problem}"));
    }

    fn constraint(&mut self, element: &'a Element<'a>) {
        let constraint =
            element.constraining_type().filter(|it| it.is_class()).and_then(Element::class);
        let Some((class, constraint)) = element.type_class().zip(constraint) else { return };
        if let Some(difference) = shortfall(class, constraint) {
            let span = element.declaration.type_name().unwrap_or(element.declaration.ident).span();
            let (actual, wanted) =
                (class.long_form().name(), constraint.long_form().element.full_name());
            // What stands in for a class that is still to be chosen does no harm itself.
            let is_stand_in = class.is_partial() && !class.is_settled();
            let is_implicit =
                element.declarations().all(|it| it.declaration.constraint().is_none());
            let is_tolerated = is_stand_in
                || is_implicit
                    && [class, constraint]
                        .iter()
                        .all(|it| it.restriction() == Restriction::Package)
                    && !constraint.is_partial();
            let message = format!("`{actual}` cannot stand for `{wanted}`: {difference}");
            self.report_or_tolerate(is_tolerated, CONSTRAINING_TYPE, span, message);
        }
    }

    /// The `outer` components of a component must fit the `inner` ones beside it.
    pub(super) fn outer_members(&mut self, component: &'a Element<'a>) {
        let has_outer =
            |class: &'a Class<'a>| class.elements().iter().any(|it| it.has(Prefixes::OUTER));
        let Some(instance) =
            component.type_class().filter(|&it| has_outer(it)).and_then(|_| component.class())
        else {
            return;
        };
        for outer in instance.components().filter(|it| it.has(Prefixes::OUTER)) {
            let inner = outer.matching_inner().and_then(Element::type_class);
            if let Some(difference) =
                inner.zip(outer.type_class()).and_then(|(inner, outer)| shortfall(inner, outer))
            {
                let message = format!(
                    "the `inner` `{0}` cannot stand for the `outer` `{1}.{0}`: {difference}",
                    outer.name(),
                    component.name()
                );
                self.report(INNER_OUTER, component.declaration.ident.span(), message);
            }
        }
    }
}

/// Why `class` is no subtype of `wanted`, going by its own public elements.
fn shortfall<'a>(class: &'a Class<'a>, wanted: &'a Class<'a>) -> Option<String> {
    let wanted_node = wanted.long_form().declaration().node;
    if class.with_bases().iter().any(|it| it.declaration().node == wanted_node)
        || !class.is_complete()
        || !wanted.is_complete()
    {
        return None;
    }
    match (class.primitive(), wanted.primitive()) {
        (Some(own), Some(wanted)) if own.is_same(wanted) => return None,
        (_, Some(wanted)) => return Some(format!("it is not {} like that", wanted.describe())),
        _ => {}
    }
    let is_apart = |it: Restriction| (it.is_function(), it == Restriction::Package);
    if is_apart(class.restriction()) != is_apart(wanted.restriction())
        && ![class, wanted].iter().any(|it| it.restriction() == Restriction::Class)
    {
        return Some(format!("it is {}, and not {}", class.restriction(), wanted.restriction()));
    }
    let public = wanted.elements().iter().filter(|it| !it.has(Prefixes::PROTECTED));
    let of_members = public.clone().find_map(|&member| {
        match class
            .member(member.name())
            .filter(|own| !own.has(Prefixes::PROTECTED) && own.is_class() == member.is_class())
        {
            Some(own) => {
                unlike(own, member).map(|what| format!("its `{}` has another {what}", own.name()))
            }
            None => Some(format!("it has no public `{}`", member.name())),
        }
    });
    of_members.or_else(|| {
        class.restriction().is_function().then(|| other_inputs(class, wanted)).flatten()
    })
}

/// What keeps the component `own` from standing for `wanted`.
fn unlike<'a>(own: &'a Element<'a>, wanted: &'a Element<'a>) -> Option<&'static str> {
    let (own_class, wanted_class) = own
        .type_class()
        .zip(wanted.type_class())
        .filter(|it| !own.is_class() && it.0.is_complete() && it.1.is_complete())?;
    let is_same_type = match (own_class.primitive(), wanted_class.primitive()) {
        (Some(first), Some(second)) => first.is_same(second),
        (first, second) => first == second,
    };
    let is_fixed = |it: &'a Element<'a>| it.has(Prefixes::PARAMETER | Prefixes::CONSTANT);
    let prefixes =
        |it: &'a Element<'a>| it.all_prefixes() & Prefixes::TRANSPORT.union(Prefixes::DIRECTION);
    let differences = [
        (!is_same_type, "type"),
        (own.rank() != wanted.rank(), "number of dimensions"),
        (is_fixed(wanted) && !is_fixed(own) || prefixes(own) != prefixes(wanted), "prefix"),
    ];
    differences.into_iter().find(|it| it.0).map(|it| it.1)
}

/// Arguments are given by position.
fn other_inputs<'a>(function: &'a Class<'a>, wanted: &'a Class<'a>) -> Option<String> {
    let inputs = |class: &'a Class<'a>| {
        class.components().filter(|it| it.all_prefixes().contains(Prefixes::INPUT))
    };
    let is_in_order =
        inputs(function).zip(inputs(wanted)).all(|(own, wanted)| own.name() == wanted.name());
    (!is_in_order).then(|| "its inputs are in another order".into())
}
