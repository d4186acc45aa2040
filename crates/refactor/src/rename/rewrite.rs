//! The edits that a renaming makes in one file.

use moxml_library::Finding;
use moxml_semantics::references::{Reference, Role, Visitor};
use moxml_semantics::{Element, Miss, Unknown, Via};
use moxml_syntax::{NodeKind, Span, TokenKind, ast};

use super::Renaming;
use super::moving::Moving;
use super::proof::{self, Meanings};
use crate::files::File;
use crate::names::respell;
use crate::outcome::Result;
use crate::{Edits, Splice};

pub(super) fn file(renaming: &Renaming, file: &File) -> Result<(Edits, Vec<Meanings>)> {
    let moving = renaming.moved.as_ref().map(|it| it.in_world(file.world, renaming)).transpose()?;
    let mut writer =
        Writer { renaming, moving: moving.as_ref(), file, edits: Edits::default(), refusal: None };
    for class in file.world.classes_of(file.way) {
        writer.uses(class);
        writer.within(class);
    }
    file.walk(&mut writer);
    writer.refusal.map_or(Ok(()), Err)?;
    Ok((writer.edits, proof::meanings(renaming, moving.as_ref(), file)))
}

struct Writer<'a, 'w> {
    renaming: &'w Renaming,
    moving: Option<&'w Moving<'a, 'w>>,
    file: &'w File<'a, 'w>,
    edits: Edits,
    refusal: Option<Finding>,
}

impl<'a> Writer<'a, '_> {
    fn splice(&mut self, splices: impl IntoIterator<Item = Splice>) {
        splices.into_iter().for_each(|splice| self.edits.splice(self.file.unit.path(), splice));
    }

    fn rename(&mut self, span: Span, element: &'a Element<'a>) {
        self.splice(self.renaming.new_name(element).map(|name| (span, name.into())));
    }

    fn uses(&mut self, class: &'a Element<'a>) {
        for used in self.file.unit.uses() {
            class
                .scope
                .global(used.name)
                .ok()
                .inspect(|(library, _)| self.rename(used.span, library));
        }
    }

    fn within(&mut self, class: &'a Element<'a>) {
        let outer = match self.moving {
            Some(moving) => moving.chain(class).into_iter().rev().skip(1).collect(),
            None => Vec::from_iter(class.scope.classes().map(|it| it.element)),
        };
        let old = class.scope.classes().map(|it| it.name());
        let mut names: Vec<_> = outer.into_iter().map(|it| self.renaming.name_of(it)).collect();
        if old.eq(names.iter().copied()) {
            return;
        }
        names.reverse();
        let (root, new) = (self.file.source.tree.root(), names.join("."));
        let parts: Vec<_> = self
            .file
            .unit
            .within()
            .into_iter()
            .flat_map(ast::parts)
            .map(|it| it.name.span())
            .collect();
        let first = root.first_token();
        match first.kind() {
            _ if !parts.is_empty() => self.splice(respell(self.file.text(), &parts, &new)),
            TokenKind::Within => self.splice([(
                Span { start: first.span().end, end: first.next().span().start },
                format!(" {new}"),
            )]),
            _ => self.splice([(
                Span::at(0),
                format!("within {new};{}", moxml_syntax::LineEnd::usual(self.file.text()).text()),
            )]),
        }
    }

    /// A link to a file follows the folders that hold the file, whether it names them as classes or
    /// as a path. Gives nothing if renaming its classes is all that it needs.
    fn resource(&self, link: &Reference<'a>, path: Span) -> Option<Vec<Splice>> {
        let (text, mut parts) = (
            self.file.text(),
            Vec::from_iter(link.path.steps.iter().map(|it| (it.span, it.element))),
        );
        let mut folder = link.path.element()?;
        for name in text[path.range()].split_inclusive('/').filter_map(|it| it.strip_suffix('/')) {
            let Some(inner) = folder
                .class()
                .and_then(|it| it.member(name))
                .filter(|it| it.declaration.folder().is_some())
            else {
                break;
            };
            parts.push((Span::of_part(text, name), inner));
            folder = inner;
        }
        let Some((moving, index)) = self
            .moving
            .and_then(|moving| Some((moving, parts.iter().position(|it| moving.is(it.1))?)))
        else {
            return Some(
                parts
                    .iter()
                    .filter_map(|&(span, it)| Some((span, self.renaming.new_name(it)?.into())))
                    .collect(),
            );
        };
        let is_in_path = index >= link.path.steps.len();
        if parts[index].1.declaration.folder().is_none() {
            // The file stays behind, in the folder that the class was stored in.
            let stays =
                parts[..index].iter().rev().find(|it| it.1.declaration.folder().is_some())?;
            return Some(vec![(Span { start: stays.0.end, end: path.start - 1 }, String::new())]);
        }
        let names = Vec::from_iter(
            moving.chain(moving.class).into_iter().map(|it| self.renaming.name_of(it)),
        );
        is_in_path.then(|| vec![(parts[0].0.to(parts[index].0), names.join("/"))])
    }

    /// The file or folder that is named after `element`, and its line in `package.order`.
    fn storage(&mut self, element: &'a Element<'a>, new_name: &str) {
        let is_outermost =
            element.declaration.node.parent().is_some_and(|it| it.kind() == NodeKind::File);
        // The top of a repository may have any name, and its history cannot be part of a change set.
        let is_repository = self.file.unit.is_folder()
            && element.scope.class().is_none()
            && self.file.unit.has_resource(".git".as_ref());
        if is_outermost && self.file.unit.name() == element.name() && !is_repository {
            self.edits.rename(self.file.unit, new_name);
        }
        let package = element.scope.class().filter(|_| !element.declaration.is_in_modifier());
        if let Some(folder) = package.and_then(|it| it.declaration().folder()) {
            self.edits.change_in_order(folder.folder(), element.name(), Some(new_name));
        }
    }
}

/// Whether the first part of `reference` is a name that an import has given, which stays.
fn starts_with_alias(reference: &Reference, text: &str) -> bool {
    let name = reference
        .path
        .steps
        .first()
        .filter(|it| it.via == Via::Import)
        .map(|it| &text[it.span.range()]);
    name.and_then(|name| reference.scope.provider(name)?.import_of(name))
        .is_some_and(|it| it.is_alias())
}

impl<'a> Visitor<'a> for Writer<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        if let Some(splices) = reference.resource.and_then(|path| self.resource(reference, path)) {
            return self.splice(splices);
        }
        let mut done = starts_with_alias(reference, self.file.text()) as usize;
        match self.moving.map(|it| it.rewrite(self.file, reference)) {
            Some(Ok(Some((steps, splices)))) => {
                done = steps;
                self.splice(splices);
            }
            Some(Err(finding)) => _ = self.refusal.get_or_insert(*finding),
            Some(Ok(None)) | None => {}
        }
        for step in reference.path.steps.iter().skip(done) {
            let new = self.renaming.new_name(step.element);
            self.splice(new.map(|name| {
                (
                    step.span,
                    if reference.role == Role::Link {
                        name.replace(' ', "%20")
                    } else {
                        name.into()
                    },
                )
            }));
        }
        if let (Some((old, new)), Some((span, Miss::Unknown(Unknown::Expandable)))) =
            (&self.renaming.signal, reference.path.miss)
            && self.file.text()[span.range()] == *old
        {
            self.splice([(span, new.clone())]);
        }
    }

    fn element(&mut self, element: &'a Element<'a>) {
        let Some(new_name) = self.renaming.new_name(element) else { return };
        let declaration = element.declaration;
        self.rename(declaration.ident.span(), element);
        declaration
            .as_class()
            .and_then(ast::Class::end_name)
            .inspect(|it| self.rename(it.span(), element));
        if self.moving.is_none() {
            self.storage(element, new_name);
        }
    }
}
