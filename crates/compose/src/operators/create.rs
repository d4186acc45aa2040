//! New classes: from nothing, from a box, or as a copy.

use std::sync::Arc;

use moxml_refactor::Relocation;
use moxml_semantics::{Class, Scope};

use super::{Bindings, Part, with_stored};
use crate::Composition;
use crate::boxes::{ClassBox, ClassKind, ElementBox};
use crate::composition::{Surroundings, find_class, is_source};
use crate::hooks::View;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::{check_name, split_last};

/// What [`Composition::create`] makes.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct NewClass {
    /// If it is absent, it is that of the base, or else `model`.
    pub kind: Option<ClassKind>,
    /// The string after its name.
    pub description: Option<String>,
    /// The full name of its base.
    pub base: Option<String>,
    /// The modifiers of that base.
    pub bindings: Bindings,
    /// Its components.
    pub parts: Vec<Part>,
    /// Its other members, equations and connections.
    pub elements: Vec<ElementBox>,
}

impl Composition {
    /// Makes the class with the full name `name`, and the packages around it that are missing.
    pub fn create(&mut self, name: &str, new: &NewClass) -> Result<()> {
        let base = new
            .base
            .as_ref()
            .map(|base| self.look(base, |class| Ok(class.restriction())))
            .transpose()?;
        let mut class = ClassBox::new(new.kind.or(base).unwrap_or(ClassKind::Model), "New")?;
        class.tree.set(class.root, "ident", split_last(name).1);
        new.description.iter().for_each(|text| class.tree.set_description(class.root, text));
        let mut notes = Vec::new();
        if let Some(base) = &new.base {
            let clause = class.tree.element("extends", &[("type", base)]);
            class.add(clause)?;
            for setting in self.settings(base, &new.bindings, View::Derived)? {
                setting.apply(&mut class.tree, clause, 0)?;
                notes.push((String::new(), setting));
            }
        }
        let mut elements = Vec::new();
        for part in &new.parts {
            let (component, settings) = self.declare(part)?;
            elements.push(component);
            notes.extend(settings.into_iter().map(|it| (format!("{}.", part.name), it)));
        }
        elements.extend(new.elements.iter().cloned());
        elements.iter().try_for_each(|element| class.push(element))?;
        if let Some(base) = new.base.as_ref().filter(|_| !elements.is_empty()) {
            let names: Vec<_> = elements
                .iter()
                .filter(|it| !it.tree.flag(it.root, "redeclare"))
                .filter_map(ElementBox::name)
                .collect();
            if let Some(twin) = self
                .look(base, |base| Ok(names.into_iter().find(|name| base.member(name).is_some())))?
            {
                return refuse(
                    "name-clash",
                    format!("`{name}` inherits an element called `{twin}` already"),
                );
            }
        }
        self.add(name, class)?;
        self.draw_later(name, &elements);
        notes.iter().for_each(|(prefix, setting)| self.note(name, prefix, setting));
        Ok(())
    }

    /// The declaration of `part`, and what its modifiers set.
    pub(crate) fn declare(
        &mut self,
        part: &Part,
    ) -> Result<(ElementBox, Vec<super::bind::Setting>)> {
        check_name(&part.name)?;
        self.look(&part.class, |_| Ok(()))?;
        let mut component =
            ElementBox::members(&format!("{} {}", part.class, part.name))?.remove(0);
        let settings = self
            .settings(&part.class, &part.bindings, View::Instance)
            .map_err(|it| it.about(format!("`{}`", part.name)))?;
        settings
            .iter()
            .try_for_each(|setting| setting.apply(&mut component.tree, component.root, 0))?;
        Ok((component, settings))
    }

    /// Adds a box as the class with the full name `name`.
    pub fn add(&mut self, name: &str, class: ClassBox) -> Result<()> {
        let surroundings = Surroundings::for_kind(class.kind());
        self.store(name, class, &surroundings)
    }

    /// The full name for a class that is made from `class`. A simple one puts it beside that, or
    /// at the top level if that is in a library.
    pub(crate) fn beside(&mut self, class: &str, name: &str) -> Result<String> {
        match (split_last(name).0, split_last(class).0) {
            (None, Some(package)) if self.look(package, |it| Ok(is_source(it)))? => {
                Ok(format!("{package}.{name}"))
            }
            _ => Ok(name.trim_start_matches('.').into()),
        }
    }

    /// Copies a class, and returns the full name of the copy. A simple `name` puts it beside the
    /// original. Names that would mean something else there are written in full.
    pub fn copy(&mut self, class: &str, name: &str) -> Result<String> {
        let name = self.beside(class, name)?;
        moxml_semantics::split_name(&name).try_for_each(check_name)?;
        let key = (class.to_owned(), split_last(&name).0.unwrap_or_default().to_owned());
        if self.is_stale(class) {
            self.settle()?;
        }
        match self.pending.templates.get(&key).cloned() {
            Some(template) => self.store(&name, template.0.clone(), &template.1)?,
            None => {
                let reusable = self.atomically(|this| this.copy_afresh(class, &name))?;
                self.pending.templates.extend(reusable.map(|template| (key, template)));
            }
        }
        self.pending.stand_ins.insert(name.clone(), (class.into(), Vec::new()));
        Ok(name)
    }

    /// Returns the template, if it serves for other names in the same package too.
    fn copy_afresh(
        &mut self,
        class: &str,
        name: &str,
    ) -> Result<Option<Arc<(ClassBox, Surroundings)>>> {
        if name.strip_prefix(class).is_some_and(|rest| rest.starts_with('.')) {
            return refuse("name-clash", format!("`{class}` cannot be copied into itself"));
        }
        let (package, own) = split_last(name);
        self.ensure_package(package.unwrap_or_default())?;
        let (mut copies, is_reusable) = self.look(class, |from| {
            let to = scope_for(from, package)?;
            let relocation = Relocation {
                from,
                to,
                members: None,
                keeps: &|_| true,
                is_taken: &|it| it == own,
                copy: Some(name),
            };
            let (mut copies, mut is_reusable) = (Vec::new(), true);
            for stored in with_stored(from) {
                let splices = relocation
                    .splices(stored)
                    .map_err(|problem| Refusal::new("changed-meaning", problem))?;
                is_reusable &= splices.iter().all(|it| !it.1.ends_with(name) && it.1 != own);
                let inner = stored.element.full_name().split_off(from.element.full_name().len());
                copies.push((inner, ClassBox::of(stored, &splices)?, Surroundings::of(stored)));
            }
            Ok((copies, is_reusable))
        })?;
        if copies[0].1.tree.child(copies[0].1.root, "extended_class").is_some() {
            return refuse(
                "changed-meaning",
                format!(
                    "`{class}` extends the class whose place it takes, so it cannot stand elsewhere"
                ),
            );
        }
        let ClassBox { tree, root } = &mut copies[0].1;
        tree.unset(*root, "redeclare");
        let template = (is_reusable && copies.len() == 1)
            .then(|| Arc::new((copies[0].1.clone(), copies[0].2.clone())));
        for (inner, class, surroundings) in copies {
            match inner.is_empty() {
                true => self.store(name, class, &surroundings)?,
                false => self.store_as_it_is(&[name, &inner].concat(), class, &surroundings)?,
            }
        }
        Ok(template)
    }
}

/// The scope of a new class in `package`, or at the top level.
pub(crate) fn scope_for<'a>(from: &'a Class<'a>, package: Option<&str>) -> Result<Scope<'a>> {
    let (scope, world) = (from.element.scope, from.element.scope.world());
    match package {
        Some(package) => find_class(world, package).map(Scope::Class),
        None => Ok(Scope::Top(world, scope.library().unwrap_or(world.snapshot.outsider()))),
    }
}
