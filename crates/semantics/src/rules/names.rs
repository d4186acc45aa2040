//! A name must mean the right kind of thing, which may be reached from where it stands.

use moxml_syntax::NodeKind;
use moxml_syntax::ast::{self, Import, Prefixes, Restriction};

use super::catalogue::*;
use super::{Checker, describe};
use crate::references::{Reference, Role};
use crate::{Class, Scope, Step, Via};

impl<'a> Checker<'a, '_> {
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

        let imports_package =
            step.element.is_class() && step.element.class().is_some_and(is_package);
        if is_last
            && !is_unqualified_import(reference)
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
            Role::Import if is_unqualified_import(reference) => {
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
        let mut declarations = reference.node.ancestors().filter_map(ast::Class::cast);
        let is_excused = declarations.any(|class| class.annotation("obsolete").is_some())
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

fn is_unqualified_import(reference: &Reference) -> bool {
    reference.node.parent().and_then(Import::cast).is_some_and(Import::is_unqualified)
}
