//! Names must mean something, of the right kind, that may be reached from where they stand.

use std::path::PathBuf;

use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{NodeKind, Span};
use percent_encoding::percent_decode_str;

use super::catalogue::*;
use super::dependencies::{Hint, Stray};
use super::{Checker, describe};
use crate::lookup::nearest;
use crate::references::{Place, Reference, Role};
use crate::{Class, Element, Miss, Scope, Step, Unknown, Via};

impl<'a> Checker<'a, '_> {
    /// Reports a name that means nothing, and says why it does not.
    pub(super) fn meaning(&mut self, reference: &Reference<'a>) -> Option<Miss> {
        let Some((span, miss)) = reference.path.miss else {
            self.resource(reference);
            return None;
        };
        match miss {
            Miss::Absent => return Some(self.absent(reference, span)),
            Miss::Ambiguous => {
                _ = self.report(
                    ILLEGAL_IMPORT,
                    span,
                    format!("{} is imported from two packages", self.text(span)),
                )
            }
            Miss::Unknown(_) => {}
        }
        Some(miss)
    }

    fn absent(&mut self, reference: &Reference<'a>, span: Span) -> Miss {
        let name = &self.source.tree.text()[span.range()];
        let container = reference.container_of(reference.path.steps.len());
        let nearest = nearest(name, candidates(reference, container));
        // Documentation may link to libraries that the models do not need.
        if reference.role == Role::Link && container.is_none() && nearest.is_none() {
            return Miss::Unknown(Unknown::Incomplete);
        }
        let rule = match (reference.role, reference.place) {
            (Role::Link, _) => BROKEN_LINK,
            (_, Place::Annotation | Place::Unchecked) => ANNOTATION_NAME,
            (Role::Modifier | Role::Redeclaration | Role::Break, _) => UNRESOLVED_MODIFIER,
            (Role::Argument, _) => UNRESOLVED_ARGUMENT,
            _ => UNRESOLVED_NAME,
        };
        let quoted = self.text(span);
        let message = match (container, reference.role) {
            (None, _) => format!("{quoted} is not found"),
            (Some(class), Role::Argument) => {
                format!("`{}` has no input {quoted}", class.name().trim_matches('\''))
            }
            (Some(class), Role::Redeclaration) if class.declares(name) => {
                format!("`{}` inherits no {quoted} to replace", class.name())
            }
            (Some(class), _) if class.primitive().is_some() && reference.role == Role::Modifier => {
                format!("`{}` has no attribute {quoted}", class.name())
            }
            (Some(class), _) => format!("`{}` has no element {quoted}", class.element.full_name()),
        };
        let mut finding = self.source.locate(rule.at(span, message));
        finding.help = nearest.map(|nearest| format!("did you mean `{nearest}`?"));
        if container.is_some() || reference.role == Role::Link {
            self.outcome.findings.push(finding);
            return Miss::Absent;
        }
        let hint = match (reference.role, ast::parts(reference.node).nth(1)) {
            _ if nearest.is_some() || reference.place != Place::Code => Hint::None,
            (Role::Import, _) => Hint::Import,
            (Role::Type | Role::Base | Role::Constraint | Role::Function, Some(_)) => Hint::Package,
            (Role::Type | Role::Base, None) => Hint::Type,
            _ => Hint::None,
        };
        if hint == Hint::Package {
            finding.help =
                Some("if it is a library, give its folder with `-L` or in MODELICAPATH".into());
        }
        self.outcome.strays.push(Stray { name: name.into(), hint, finding });
        Miss::Absent
    }

    fn resource(&mut self, reference: &Reference<'a>) {
        let library = reference.path.steps.first().and_then(|first| first.element.declaration.unit);
        let Some((span, library)) = reference.resource.zip(library) else { return };
        let file = percent_decode_str(&self.source.tree.text()[span.range()]).decode_utf8_lossy();
        let mut path: PathBuf = reference.path.elements().skip(1).map(Element::name).collect();
        path.extend(file.split('/'));
        if !library.has_resource(&path) {
            self.report(MISSING_RESOURCE, span, format!("there is no file `{file}`"));
        }
    }

    /// The rules for a name in code, as far as it was found.
    pub(super) fn use_of_name(&mut self, reference: &Reference<'a>) {
        match reference.role {
            Role::Modifier => return self.modifier(reference),
            Role::Redeclaration => return self.access_by_modifier(reference),
            Role::Argument => return self.argument(reference),
            Role::Break => return self.deselection(reference),
            _ => {}
        }
        // One message for a name is enough.
        let before = self.outcome.findings.len();
        for (index, step) in reference.path.steps.iter().enumerate() {
            if self.outcome.findings.len() == before {
                self.step(reference, index, step);
            }
        }
        if let Some(last) = reference
            .path
            .steps
            .last()
            .filter(|_| reference.path.miss.is_none() && self.outcome.findings.len() == before)
        {
            self.kind(reference, last);
            self.assignment(reference);
            self.obsolete(reference);
        }
    }

    fn step(&mut self, reference: &Reference<'a>, index: usize, step: &Step<'a>) {
        let (element, name) = (step.element, step.element.name());
        if step.via == Via::Enclosing
            && !element.is_class()
            && !element.all_prefixes().contains(Prefixes::CONSTANT)
        {
            self.report(
                ILLEGAL_LOOKUP,
                step.span,
                format!(
                    "`{name}` is in an enclosing class, so it must be a constant to be used here"
                ),
            );
        }
        let Some(container) = reference.container_of(index).filter(|_| step.via == Via::Member)
        else {
            return;
        };
        if element.has(Prefixes::PROTECTED) {
            self.report(
                PROTECTED_ACCESS,
                step.span,
                format!("`{name}` is protected in `{}`", container.name()),
            );
        } else if element.is_attribute() {
            self.report(
                ILLEGAL_LOOKUP,
                step.span,
                format!("the attribute `{name}` can be modified, but not read"),
            );
        } else if container.component.is_some() || index == 0 && reference.role != Role::Import {
            self.through_component(reference, index);
        } else if reference.role == Role::Import {
            self.import_from(reference, container, step);
        } else if !element.has(Prefixes::ENCAPSULATED) && !container.is_like_package() {
            let message = format!(
                "`{}` is {} and no package, so `{name}` cannot be looked up in it",
                container.name(),
                container.restriction()
            );
            self.report(ILLEGAL_LOOKUP, step.span, message);
        } else if container.is_partial()
            && !element.is_class()
            && is_fixed(&reference.path.steps[..index], reference.scope)
        {
            self.report(
                ILLEGAL_LOOKUP,
                step.span,
                format!("`{}` is partial, so `{name}` cannot be looked up in it", container.name()),
            );
        }
    }

    /// Only a function can be reached through a component, and only through single ones.
    fn through_component(&mut self, reference: &Reference<'a>, index: usize) {
        let (before, after) = reference.path.steps.split_at(index);
        if !after[0].element.is_class() {
            return;
        }
        let is_operator = |it: &Step| {
            matches!(
                it.element.declaration.restriction(),
                Some(Restriction::Operator | Restriction::OperatorFunction)
            )
        };
        let is_array = |it: &Step<'a>| it.element.rank() > 0 && reference.subscripts(it).is_none();
        let problem =
            if reference.role != Role::Function || after.iter().any(|it| !it.element.is_class()) {
                "only a function that is called can be reached through a component"
            } else if after.iter().any(is_operator) {
                "an operator cannot be reached through a component"
            } else if before.iter().any(is_array) {
                "a function cannot be reached through an array of components"
            } else {
                return;
            };
        self.report(ILLEGAL_LOOKUP, after[0].span, problem);
    }

    fn import_from(
        &mut self,
        reference: &Reference<'a>,
        container: &'a Class<'a>,
        step: &Step<'a>,
    ) {
        let is_last = reference.path.element().is_some_and(|last| std::ptr::eq(last, step.element));
        let is_package = |class: &'a Class<'a>| class.restriction() == Restriction::Package;
        let is_whole = reference.node.kind() == NodeKind::Ident
            || reference.node.last_token().next().kind() != moxml_syntax::TokenKind::Dot;
        let imports_package =
            step.element.is_class() && step.element.class().is_some_and(is_package);
        if is_last
            && is_whole
            && !imports_package
            && !is_package(container)
            && container.primitive().is_none()
        {
            let message = format!(
                "`{}` is {}, and only packages can be imported from",
                container.name(),
                container.restriction()
            );
            self.report(ILLEGAL_IMPORT, step.span, message);
        }
    }

    fn kind(&mut self, reference: &Reference<'a>, step: &Step<'a>) {
        let (element, name) = (step.element, step.element.name());
        let Some(class) = element.type_class() else {
            if matches!(reference.role, Role::Type | Role::Base | Role::Constraint) {
                self.report(
                    WRONG_KIND,
                    step.span,
                    format!("`{name}` is a component here, and not a class"),
                );
            }
            return;
        };
        let restriction = class.restriction();
        let wanted = match reference.role {
            Role::Type | Role::Base | Role::Constraint if !element.is_class() => "a class",
            Role::Function if restriction.is_function() => {
                return self.partial_function(reference, class, step);
            }
            Role::Function if !element.is_class() => "a function",
            Role::Function
                if restriction.is_record()
                    || restriction == Restriction::Operator
                    || class.primitive().is_some()
                    || class.is_external_object() =>
            {
                return;
            }
            Role::Function if class.is_complete() => "a function",
            Role::Value
                if element.is_class()
                    && !restriction.is_function()
                    && class.primitive().is_none()
                    && class.is_complete() =>
            {
                "a value"
            }
            Role::Value if name == "time" && element.declaration.is_predefined() => {
                return self.time(reference);
            }
            Role::Import
                if reference
                    .node
                    .parent()
                    .and_then(ast::Import::cast)
                    .is_some_and(|it| it.is_unqualified()) =>
            {
                if !element.is_class()
                    || restriction != Restriction::Package && class.primitive().is_none()
                {
                    self.report(
                        ILLEGAL_IMPORT,
                        step.span,
                        format!(
                            "`{name}` is {}, and only packages can be imported from",
                            describe(element)
                        ),
                    );
                }
                return;
            }
            _ => return,
        };
        self.report(
            WRONG_KIND,
            step.span,
            format!("`{name}` is {} here, and not {wanted}", describe(element)),
        );
    }

    fn partial_function(
        &mut self,
        reference: &Reference<'a>,
        function: &'a Class<'a>,
        step: &Step<'a>,
    ) {
        let is_called =
            reference.node.parent().is_some_and(|parent| parent.kind() == NodeKind::Call);
        if is_called
            && step.element.is_class()
            && function.is_partial()
            && is_fixed(&reference.path.steps, reference.scope)
        {
            self.report(
                PARTIAL_CLASS,
                step.span,
                format!("`{}` is partial, so it cannot be called", function.name()),
            );
        }
    }

    fn time(&mut self, reference: &Reference<'a>) {
        let Some(restriction) = reference.scope.class().map(Class::restriction) else { return };
        if !matches!(restriction, Restriction::Class | Restriction::Model | Restriction::Block) {
            self.report(
                ILLEGAL_LOOKUP,
                reference.node.span(),
                format!("{restriction} has no `time`"),
            );
        }
    }

    fn obsolete(&mut self, reference: &Reference<'a>) {
        let marked = reference
            .path
            .steps
            .iter()
            .rev()
            .find_map(|step| Some((step, step.element.declaration.obsolete()?)));
        let Some((step, reason)) = marked.filter(|_| reference.role != Role::Import) else {
            return;
        };
        let declarations = reference.node.ancestors().filter_map(ast::Class::cast);
        let is_excused =
            declarations.into_iter().any(|class| class.annotation("obsolete").is_some())
                || reference.scope.classes().any(|class| class.declaration().obsolete().is_some());
        if !is_excused {
            let help = reason.split_whitespace().collect::<Vec<_>>().join(" ");
            self.report(
                OBSOLETE_CLASS,
                step.span,
                format!("`{}` is obsolete", step.element.full_name()),
            )
            .help = Some(help);
        }
    }
}

/// Whether `steps` name a class that nothing can replace, in a class that is
/// meant to be used as it is.
pub(super) fn is_fixed<'a>(steps: &[Step<'a>], scope: Scope<'a>) -> bool {
    let is_settled = |step: &Step<'a>| {
        !step.element.has(Prefixes::REPLACEABLE | Prefixes::OUTER)
            && (!step.element.is_class() || step.element.class().is_some_and(Class::is_settled))
    };
    steps.iter().all(is_settled) && !scope.classes().any(Class::is_partial)
}

/// The names that could stand where one is not found.
fn candidates<'a>(reference: &Reference<'a>, container: Option<&'a Class<'a>>) -> Vec<&'a str> {
    if let Some(class) = container {
        return class.names().collect();
    }
    let library = reference.scope.library().into_iter();
    let top = library.flat_map(|it| {
        it.classes().map(|class| class.name().text()).chain(it.uses().map(|used| used.name))
    });
    if matches!(reference.role, Role::Import | Role::Link) {
        return top.collect();
    }
    let visible = reference
        .scope
        .classes()
        .flat_map(|class| class.names().chain(class.body().imported.keys().copied()));
    visible.chain(top).chain(reference.scope.world().predefined_names()).collect()
}
