//! Imports from the library, and the names that they give after the conversion.

use moxml_semantics::{Class, Scope, split_name};
use moxml_syntax::ast::{self, Import, Imported};
use moxml_syntax::{Node, Span};

use super::classes::Converter;
use crate::layout;
use crate::names::{respell, split_last};

/// The full name of what it imports.
pub(super) fn full_name(imported: Imported) -> String {
    let path = ast::dotted(imported.import.path);
    if imported.is_listed { format!("{path}.{}", imported.name.text()) } else { path }
}

pub(super) fn imports_of<'a>(class: &Class<'a>) -> impl Iterator<Item = Import<'a>> + use<'a> {
    class.syntax().filter_map(|(_, node)| Import::cast(node))
}

impl<'a> Converter<'a, '_> {
    /// Whether the rules have moved everything out of this package, so that it is no more.
    pub fn is_dissolved(&self, old: &str) -> bool {
        self.step.rules.mentions(old)
            && self.step.rules.message(old).is_none()
            && !self.arrives(old)
            && self.step.later.iter().all(|it| !it.mentions(old))
            && !self.step.rules.has_class(old)
    }

    /// The name that an import of `class` gives afterwards. It follows the class if that is safe.
    pub fn local_name(&self, class: &'a Class<'a>, imported: Imported<'a>) -> String {
        let last = |it| split_last(&self.converted(&full_name(it))).1.to_owned();
        let (old, new, scope) = (imported.name.text(), last(imported), Scope::Class(class));
        let is_rival = |other: Imported<'a>| {
            other.name.text() != old && !other.is_alias() && last(other) == new
        };
        let is_taken = || {
            scope.find(&new).is_ok()
                || scope.classes().any(|it| {
                    it.import_of(&new).is_some()
                        || imports_of(it).flat_map(Import::names).any(is_rival)
                })
        };
        if imported.is_alias() || new == old || is_taken() { old.into() } else { new }
    }

    pub fn import(&mut self, class: &'a Class<'a>, node: Node<'a>, import: Import<'a>) {
        let (text, old) = (self.file.text(), ast::dotted(import.path));
        if split_name(&old).next() != Some(self.step.library) {
            return;
        }
        let names: Vec<_> = import.names().collect();
        let is_list = names.iter().any(|it| it.is_listed);
        if !is_list && self.is_dissolved(&old) {
            return self.pass.splices.push(layout::removal(text, node));
        }
        let targets = Vec::from_iter(
            names.iter().map(|&it| (self.local_name(class, it), self.converted(&full_name(it)))),
        );
        targets.iter().for_each(|it| self.note_library(&it.1));
        let new = if is_list {
            split_last(&targets[0].1).0.unwrap_or_default().into()
        } else {
            self.converted(&old)
        };
        let clause = |(local, full): &(String, String)| {
            if split_last(full).1 == local { full.clone() } else { format!("{local} = {full}") }
        };
        let parts: Vec<_> = ast::parts(import.path).map(|it| it.name.span()).collect();
        if is_list && targets.iter().any(|(local, full)| *full != format!("{new}.{local}")) {
            let list = import.path.span().to(names[names.len() - 1].name.next().span());
            let between = format!(";{}import ", layout::separator(text, node));
            return self
                .pass
                .splices
                .push((list, Vec::from_iter(targets.iter().map(clause)).join(&between)));
        }
        for (imported, (local, full)) in names.iter().zip(targets) {
            if imported.is_listed && imported.name.text() != local {
                self.pass.splices.push((imported.name.span(), local));
            } else if !imported.is_alias() && split_last(&full).1 != local {
                self.pass
                    .splices
                    .push((Span::at(import.path.span().start as usize), format!("{local} = ")));
            }
        }
        self.pass.splices.extend(respell(text, &parts, &new));
    }
}
