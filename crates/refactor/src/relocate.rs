//! Text that goes to another scope must still mean what it meant.

use moxml_semantics::references::{self, Place, Reference, Role, Visitor};
use moxml_semantics::{Class, Element, Scope, Via};
use moxml_syntax::Span;
use moxml_syntax::ast::{self, Prefixes};

use crate::Splice;

/// A class, or some of its members, on the way to the scope `to`.
pub struct Relocation<'a, 'r> {
    pub from: &'a Class<'a>,
    pub to: Scope<'a>,
    /// The members that move. If it is absent, the whole class does, with its imports.
    pub members: Option<&'r [Span]>,
    /// Whether a member of `from` is still at hand afterwards.
    pub keeps: &'r dyn Fn(&str) -> bool,
    /// Whether a name will be that of something new, which `to` does not have yet.
    pub is_taken: &'r dyn Fn(&str) -> bool,
    /// The full name of the copy, if references to `from` are to be references to that.
    pub copy: Option<&'r str>,
}

impl<'a> Relocation<'a, '_> {
    /// The names to write in full in the text of `class`, which is `from` or a class stored in its
    /// folder. The error says what cannot be reached from the new place.
    pub fn splices(&self, class: &'a Class<'a>) -> Result<Vec<Splice>, String> {
        let mut collector = Collector { relocation: self, splices: Ok(Vec::new()) };
        references::walk(class.element, &mut collector);
        collector.splices
    }

    fn is_from(&self, class: &Class<'a>) -> bool {
        class.declaration().node == self.from.declaration().node
    }

    fn splice(&self, reference: &Reference<'a>) -> Result<Option<Splice>, String> {
        let is_looked_up = reference.container.is_none()
            && !matches!(reference.role, Role::Link | Role::Macro | Role::Index);
        let span = reference.node.span();
        let is_moved = self
            .members
            .is_none_or(|all| all.iter().any(|it| it.start <= span.start && span.end <= it.end));
        let Some(first) = reference.path.steps.first().filter(|_| is_looked_up && is_moved) else {
            return Ok(None);
        };
        let own = reference
            .path
            .steps
            .iter()
            .find(|it| it.element.declaration.node == self.from.declaration().node);
        if let Some((copy, own)) = self.copy.zip(own) {
            let is_near = own.via == Via::Enclosing || own.via == Via::Local;
            let name = if is_near {
                moxml_semantics::split_name(copy).last().unwrap_or(copy)
            } else {
                copy
            };
            // An import goes on giving the name that it gave.
            let import = reference
                .node
                .parent()
                .and_then(ast::Import::cast)
                .filter(|_| own.span.end == span.end);
            let is_plain = import.is_some_and(|it| it.names().any(|it| it.name.span() == own.span));
            let is_closed = !is_near
                && reference.role != Role::Import
                && !ast::is_global(reference.node)
                && is_encapsulated(reference.scope);
            let name = match (is_plain, is_closed) {
                (true, _) => format!("{} = {name}", own.element.name()),
                (_, true) => format!(".{name}"),
                _ => name.into(),
            };
            return Ok((own.via != Via::Import || self.is_imported_outside(reference))
                .then(|| (first.span.to(own.span), name)));
        }
        if reference.role == Role::Import || ast::is_global(reference.node) {
            return Ok(None);
        }
        let name = reference.node.first_token().text();
        let provider = reference.scope.provider(name).filter(|_| first.via != Via::Global);
        match provider {
            Some(class)
                if self.is_from(class) && self.members.is_some() && first.via != Via::Import =>
            {
                let problem = || {
                    format!("the text that moves uses `{name}`, which stays in `{}`", class.name())
                };
                return if (self.keeps)(name) || reference.place == Place::Unchecked {
                    Ok(None)
                } else {
                    Err(problem())
                };
            }
            Some(class) if self.is_inside(class) => return Ok(None),
            _ => {}
        }
        let is_same =
            |found: &Element<'a>| found.declaration.node == first.element.declaration.node;
        let is_graphical =
            first.element.declaration.is_predefined() && reference.place != Place::Code;
        if is_graphical
            || !(self.is_taken)(name)
                && self.to.find(name).is_ok_and(|(found, _)| {
                    is_same(found) && self.has_same_holder(found, first.element)
                })
        {
            return Ok(None);
        }
        match self.full_name(first.element, name) {
            Err(_) if reference.place == Place::Unchecked => Ok(None),
            result => result.map(|full_name| Some((first.span, full_name))),
        }
    }

    /// Whether the names that `class` declares and imports come along.
    fn is_inside(&self, class: &'a Class<'a>) -> bool {
        Scope::Class(class)
            .classes()
            .skip(self.members.is_some() as usize)
            .any(|it| self.is_from(it))
    }

    fn is_imported_outside(&self, reference: &Reference<'a>) -> bool {
        reference
            .scope
            .provider(reference.node.first_token().text())
            .is_none_or(|it| !self.is_inside(it))
    }

    /// Two packages can inherit one declaration, each under its own modifiers.
    fn has_same_holder(&self, first: &'a Element<'a>, second: &'a Element<'a>) -> bool {
        let holder = |it: &'a Element<'a>| it.holder.map(|class| class.root().declaration().node);
        holder(first) == holder(second)
    }

    fn full_name(&self, element: &'a Element<'a>, written: &str) -> Result<String, String> {
        let holder =
            element.holder.map(Class::root).filter(|_| !element.declaration.is_predefined());
        let outer: Vec<_> = holder.into_iter().flat_map(|it| Scope::Class(it).classes()).collect();
        let elements = || [element].into_iter().chain(outer.iter().map(|it| it.element));
        let problem = if elements().any(|it| it.has(Prefixes::PROTECTED)) {
            "is protected"
        } else if outer.iter().any(|it| !it.is_like_package() || it.is_partial())
            && !element.has(Prefixes::ENCAPSULATED)
        {
            "belongs to a class that is partial or no package"
        } else {
            let full_name = holder.map_or(element.name().into(), |it| {
                format!("{}.{}", it.element.full_name(), element.name())
            });
            let library = outer.last().map_or(element, |it| it.element);
            let is_hidden = (self.is_taken)(library.name())
                || self
                    .to
                    .find(library.name())
                    .is_ok_and(|(found, _)| found.declaration.node != library.declaration.node);
            return Ok(if is_hidden || is_encapsulated(self.to) {
                format!(".{full_name}")
            } else {
                full_name
            });
        };
        Err(format!(
            "the text that moves uses `{written}`, which {problem}, and so cannot be named from the new place"
        ))
    }
}

/// Whether lookup ends before the top level.
fn is_encapsulated(scope: Scope) -> bool {
    scope.classes().any(|it| it.declaration().prefixes.contains(Prefixes::ENCAPSULATED))
}

struct Collector<'a, 'r> {
    relocation: &'r Relocation<'a, 'r>,
    splices: Result<Vec<Splice>, String>,
}

impl<'a> Visitor<'a> for Collector<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        if let Ok(splices) = &mut self.splices {
            match self.relocation.splice(reference) {
                Ok(splice) => splices.extend(splice),
                Err(problem) => self.splices = Err(problem),
            }
        }
    }
}
