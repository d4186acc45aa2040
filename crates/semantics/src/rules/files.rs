//! Files and folders must agree with the classes in them (section 13.4).

use moxml_library::Unit;
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{NodeKind, Span};
use rustc_hash::FxHashSet;

use super::Checker;
use super::catalogue::{DUPLICATE_ELEMENT, FILE_NAME, PACKAGE_ORDER, WITHIN};
use crate::{Class, Element, Scope};

impl<'a> Checker<'a, '_> {
    pub(super) fn file(&mut self, way: &[&'a Unit], classes: &[&'a Element<'a>]) {
        let Some((&unit, outer)) = way.split_last() else { return };
        let Some(&element) = classes.first() else {
            if unit.class().is_none() && (unit.is_folder() || !outer.is_empty()) {
                self.report(
                    FILE_NAME,
                    Span::default(),
                    format!("this file should define `{}`, but has no class", unit.name()),
                );
            }
            return;
        };
        match outer.last() {
            Some(&folder) => self.member_file(unit, folder, element),
            None => {
                self.root_file(unit, element);
                self.top_level_twins(classes);
            }
        }
        if let Some(class) = element.class().filter(|_| unit.is_folder()) {
            self.folder(unit, class);
        }
    }

    fn root_file(&mut self, unit: &'a Unit, element: &'a Element<'a>) {
        if let (Some(within), Scope::Astray(..)) = (unit.within(), element.scope) {
            let message =
                format!("no package `{}` is found for this file to be in", ast::dotted(within));
            self.report(WITHIN, within.span(), message).help =
                Some("name its library with `-L`, or write `within;`".into());
        }
        // A file on its own can be opened under any name, but only this one lets a library be found.
        if unit.is_folder() && !self.source.is_from_xml() && element.name() != unit.name() {
            let message = format!(
                "the folder of `{}` is called `{}`, so other tools will not find it",
                element.name(),
                unit.name()
            );
            self.tolerate(FILE_NAME, element.declaration.ident.span(), message);
        }
    }

    fn top_level_twins(&mut self, classes: &[&'a Element<'a>]) {
        let mut names = FxHashSet::default();
        for twin in classes.iter().filter(|it| !names.insert(it.name())) {
            let message = format!("this file has another class called `{}`", twin.name());
            self.report(DUPLICATE_ELEMENT, twin.declaration.ident.span(), message);
        }
    }

    fn member_file(&mut self, unit: &'a Unit, folder: &'a Unit, element: &'a Element<'a>) {
        let (name, span) = (element.name(), element.declaration.ident.span());
        let Some(package) = element.holder else { return };
        let wanted = package.element.stored_name();
        match unit.within() {
            Some(within) if ast::dotted(within) == wanted => {}
            Some(within) => {
                _ = self.report(
                    WITHIN,
                    within.span(),
                    format!("this file lies in `{wanted}`, not in `{}`", ast::dotted(within)),
                )
            }
            None => {
                let clause = self.source.tree.root().child(NodeKind::Within);
                self.report(
                    WITHIN,
                    clause.map_or(span, |it| it.span()),
                    format!("this file must start with `within {wanted};`"),
                );
            }
        }
        let what = if unit.is_folder() { "folder" } else { "file" };
        if name != unit.name() || unit.version_in_name().is_some() {
            let stem = [Some(unit.name()), unit.version_in_name()]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(" ");
            self.report(
                FILE_NAME,
                span,
                format!("this {what} is named after `{stem}`, but defines `{name}`"),
            );
        } else if package.body().by_name.contains_key(name)
            || folder.child(name).is_some_and(|first| !std::ptr::eq(first, unit))
        {
            self.report(
                DUPLICATE_ELEMENT,
                span,
                format!("`{wanted}` has another element called `{name}`"),
            );
        }
        for other in unit.classes().filter(|class| class.node() != element.declaration.node) {
            self.report(
                FILE_NAME,
                other.name().span(),
                format!("a file in a package holds one class, and this one has `{name}`"),
            );
        }
    }

    fn folder(&mut self, unit: &'a Unit, class: &'a Class<'a>) {
        if class.declaration().short().is_some() && !unit.children().is_empty() {
            self.report(
                FILE_NAME,
                class.declaration().ident.span(),
                "a short class cannot have other classes in its folder",
            );
        }
        let Some(order) = unit.order() else { return };
        let mut report = |span, message| {
            self.outcome.findings.push(order.locate(PACKAGE_ORDER.at(span, message)))
        };
        let mut listed = FxHashSet::default();
        for (name, span) in order.entries() {
            if !listed.insert(name) {
                report(span, format!("`{name}` is listed twice"));
            } else if !class.declares(name) {
                report(span, format!("`{}` has no class or constant `{name}`", class.name()));
            }
        }
        let own = class
            .body()
            .declarations
            .iter()
            .filter(|it| it.is_class() || it.prefixes.contains(Prefixes::CONSTANT));
        for name in own.map(|it| it.name).chain(unit.children().iter().map(Unit::name)) {
            if listed.insert(name) {
                report(Span::default(), format!("`{name}` is not listed"));
            }
        }
    }
}

impl<'a> Element<'a> {
    /// Its full name by the names of its files and folders.
    fn stored_name(&self) -> String {
        let name =
            self.declaration.unit.filter(|_| self.holder.is_some()).map_or(self.name(), Unit::name);
        self.holder.map_or(name.into(), |holder| format!("{}.{name}", holder.element.stored_name()))
    }
}
