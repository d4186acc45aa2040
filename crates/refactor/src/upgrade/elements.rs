//! The members of the library's classes, where the user's text reaches them through a component, a
//! base class, an alias or a modifier. A pass converts the first such part of each name.

use moxml_semantics::references::{Place, Reference, Role};
use moxml_semantics::{Class, Element};
use moxml_syntax::{NodeKind, Span, ast};

use super::classes::in_full;
use super::origins::Origins;
use super::{Pass, Step};
use crate::files::File;
use crate::names::{respell, rest_after};

pub(super) fn convert(step: &Step, file: &File) -> Pass {
    let mut converter =
        Converter { step, file, origins: Origins::new(step, file.unit), pass: Pass::default() };
    file.for_each_reference(|reference| {
        converter.origins.note(reference);
        converter.reference(reference);
    });
    converter.pass
}

struct Converter<'a, 'c> {
    step: &'c Step<'c>,
    file: &'c File<'a, 'c>,
    origins: Origins<'c>,
    pass: Pass,
}

impl<'a> Converter<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        let (node, path) = (reference.node, &reference.path);
        let spans: Vec<_> = match (reference.role, node.kind()) {
            (Role::Import, _) => return,
            (_, NodeKind::String) => {
                path.steps.iter().map(|it| it.span).chain(path.miss.map(|it| it.0)).collect()
            }
            (role, _) => ast::parts(node)
                .skip((role == Role::Index) as usize)
                .map(|it| it.name.span())
                .collect(),
        };
        let is_entered = self.step.notes.old_name(self.file.unit, node).is_some();
        for index in (0..spans.len().min(path.steps.len() + 1))
            .filter(|&index| !self.step.notes.is_converted(self.file.unit, spans[index]))
        {
            let found = path.steps.get(index).map(|it| it.element);
            if found.is_some_and(|it| self.is_users(it))
                || is_entered && (index == 0 || found.is_some())
            {
                continue;
            }
            let holders = self.holders(reference, index, &self.file.text()[spans[index].range()]);
            let guessed = holders
                .iter()
                .filter(|_| found.is_none())
                .filter_map(|it| it.1)
                .flat_map(|it| self.origins.guessed(it));
            let all: Vec<_> = holders.iter().flat_map(|it| it.0.clone()).chain(guessed).collect();
            if all.iter().any(|holder| self.member(reference, &spans, index, holder)) {
                return;
            }
            if index == 0 && found.is_some() && self.uncover(reference, spans[0], &all) {
                return;
            }
        }
    }

    /// Writes a name in full that meant something further out, until an inherited element took it.
    fn uncover(&mut self, reference: &Reference<'a>, span: Span, holders: &[String]) -> bool {
        let name = &self.file.text()[span.range()];
        let is_new = |holder: &String| {
            self.step
                .rules
                .for_class(holder)
                .is_some_and(|it| it.elements.values().any(|new| new == name))
        };
        let heir = reference.scope.provider(name).filter(|_| {
            reference.container.is_none()
                && reference.node.kind() != NodeKind::String
                && holders.iter().any(is_new)
        });
        let outer = heir.and_then(|class| {
            class
                .imported(name)
                .ok()
                .flatten()
                .or_else(|| Some(class.element.scope.find(name).ok()?.0))
        });
        let full_name = outer.and_then(|it| {
            Some(format!(
                "{}.{}",
                it.holder.filter(|_| !it.declaration.is_predefined())?.root().element.full_name(),
                it.name()
            ))
        });
        full_name.map(|it| self.pass.splices.push((span, in_full(reference.scope, it)))).is_some()
    }

    fn is_users(&self, element: &'a Element<'a>) -> bool {
        let original = element.original().declaration;
        self.step.notes.has(original.unit) && !original.replaces()
    }

    /// The classes that a part may be a member of, each by its old names and as it is now.
    fn holders(
        &self,
        reference: &Reference<'a>,
        index: usize,
        name: &str,
    ) -> Vec<(Vec<String>, Option<&'a Class<'a>>)> {
        if let Some(previous) = index.checked_sub(1).map(|it| reference.path.steps[it].element) {
            return vec![(self.origins.of_element(previous), previous.class())];
        }
        let is_list = |it: &moxml_syntax::Node| {
            matches!(it.kind(), NodeKind::ClassModification | NodeKind::Arguments | NodeKind::Class)
        };
        let mut outer =
            reference.node.ancestors().skip(1 + (reference.role == Role::Redeclaration) as usize);
        let owner = outer
            .find(is_list)
            .filter(|it| it.kind() != NodeKind::Class)
            .and_then(|it| it.parent());
        let is_in_body = reference
            .container
            .zip(reference.scope.class())
            .is_some_and(|(a, b)| std::ptr::eq(a, b));
        match (reference.role, reference.container) {
            (Role::Modifier | Role::Argument | Role::Break | Role::Redeclaration, container)
                if !is_in_body =>
            {
                vec![(
                    owner.map(|it| self.origins.of_owner(it).to_vec()).unwrap_or_default(),
                    container,
                )]
            }
            (_, Some(class)) => vec![(
                self.origins.of_element(class.component.unwrap_or(class.element)),
                Some(class),
            )],
            (Role::Link | Role::Index, _) => Vec::new(),
            _ => {
                let classes: Vec<_> = reference.scope.classes().collect();
                let provider = classes
                    .iter()
                    .position(|it| it.member(name).is_some() || it.import_of(name).is_some());
                let searched = classes.into_iter().take(provider.map_or(usize::MAX, |it| it + 1));
                searched
                    .map(|class| (self.origins.of_element(class.element), Some(class)))
                    .collect()
            }
        }
    }

    /// Applies what the rules say about the part at `index` as a member of `holder`, if anything.
    fn member(
        &mut self,
        reference: &Reference<'a>,
        spans: &[Span],
        index: usize,
        holder: &str,
    ) -> bool {
        let (text, rules) = (self.file.text(), self.step.rules);
        let names: Vec<_> = spans[index..].iter().map(|it| &text[it.range()]).collect();
        let (old, own) = (format!("{holder}.{}", names.join(".")), rules.for_class(holder));
        let depth = moxml_semantics::split_name(holder).count();
        let moved = rules
            .longest(&old)
            .filter(|it| it.0 > depth)
            .map(|(length, new)| (length - depth, new));
        let inside = moved.and_then(|(count, new)| {
            Some((count, rest_after(new, &rules.converted(holder))?.strip_prefix('.')?))
        });
        if let Some((count, new)) = own.and_then(|it| it.element(&names)).or(inside) {
            let parts = &spans[index..index + count];
            let indices =
                reference.node.ancestors().flat_map(|it| it.children_of(NodeKind::ForIndex));
            if index == 0
                && reference.role == Role::Value
                && indices.into_iter().any(|it| it.first_token().text() == new)
            {
                let message = format!(
                    "`{}` is now called `{new}`, like the index of this loop: rename the index first",
                    names[0]
                );
                self.pass.warnings.push(self.file.error("changed-meaning", parts[0], message));
            }
            // Written whole, so that no part of it is taken for an old name again.
            let is_plain = !text[parts[0].to(parts[count - 1]).range()].contains(['[', '\n', '\r']);
            let new = if reference.role == Role::Macro
                && new.contains('.')
                && !text[..parts[0].start as usize].ends_with(['{', '.'])
            {
                format!("{{{new}}}")
            } else {
                new.into()
            };
            let splices = if is_plain {
                vec![(parts[0].to(parts[count - 1]), new.clone())]
            } else {
                respell(text, parts, &new)
            };
            let class = reference
                .node
                .ancestors()
                .take(2)
                .find_map(ast::Class::cast)
                .filter(|it| it.name().span() == parts[0]);
            self.pass.splices.extend(
                splices
                    .into_iter()
                    .chain(class.and_then(ast::Class::end_name).map(|it| (it.span(), new))),
            );
            return true;
        }
        let is_looked_up = matches!(
            reference.role,
            Role::Type | Role::Base | Role::Constraint | Role::Value | Role::Function | Role::Link
        );
        if let Some((count, new)) = moved.filter(|_| is_looked_up && reference.container.is_none())
        {
            let is_rooted = reference.role == Role::Link || ast::is_global(reference.node);
            self.pass.libraries.extend(
                moxml_semantics::split_name(new)
                    .next()
                    .filter(|&it| it != self.step.library)
                    .map(String::from),
            );
            self.pass.splices.push((
                spans[0].to(spans[index + count - 1]),
                if is_rooted { new.into() } else { in_full(reference.scope, new.into()) },
            ));
            self.pass
                .old_names
                .extend((reference.role != Role::Link).then(|| (reference.node.span().start, old)));
            return true;
        }
        let nested = || rules.for_class(&format!("{holder}.{}", names[0]))?.messages.get("");
        let Some(message) =
            own.and_then(|it| it.messages.get(names[0])).or_else(nested).filter(|_| {
                reference.place == Place::Code
                    && self.step.notes.old_name(self.file.unit, reference.node).is_none()
            })
        else {
            return false;
        };
        self.pass.warnings.push(self.file.warning(
            "conversion",
            spans[index],
            format!("`{holder}.{}`: {message}", names[0]),
        ));
        // So that the next pass does not say it again.
        self.pass.splices.push((spans[index], names[0].into()));
        true
    }
}
