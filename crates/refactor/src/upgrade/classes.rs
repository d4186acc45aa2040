//! The names that lead into the library: in full, through an import, or through `within`.

use moxml_semantics::references::{Place, Reference, Role};
use moxml_semantics::{Class, Scope, split_name};
use moxml_syntax::ast::{self, Import, Imported, Modifier, Prefixes};
use moxml_syntax::{Node, NodeKind, Span, lexer};

use super::imports::{full_name, imports_of};
use super::{Pass, Step, modifiers};
use crate::files::File;
use crate::names::{respell, rest_after, split_last};

pub(super) fn convert(step: &Step, file: &File) -> Pass {
    let mut converter = Converter { step, file, pass: Pass::default() };
    file.for_each_reference(|reference| converter.reference(reference));
    converter.pass
}

pub(super) struct Converter<'a, 'c> {
    pub step: &'c Step<'c>,
    pub file: &'c File<'a, 'c>,
    pub pass: Pass,
}

/// How the first part of a name comes to mean something in the library.
enum Entrance<'a> {
    Global,
    Import(&'a Class<'a>, Imported<'a>),
    /// As a member of this package, which is imported with `.*`.
    Unqualified(String),
    /// As a member of this package, which the file is `within`.
    Enclosing(String),
}

impl<'a> Converter<'a, '_> {
    /// The new name for the longest start of `old` that a rule converts, and the length of that.
    fn conversion(&self, old: &[&str]) -> Option<(usize, String)> {
        let rules = self.step.rules;
        let class = rules.longest(&old.join("."));
        let element = (class.map_or(1, |it| it.0)..old.len()).rev().find_map(|length| {
            let holder = old[..length].join(".");
            let (count, new) = rules.for_class(&holder)?.element(&old[length..])?;
            Some((length + count, format!("{}.{new}", rules.converted(&holder))))
        });
        element.or(class.map(|(length, new)| (length, new.into())))
    }

    pub fn converted(&self, old: &str) -> String {
        let parts: Vec<_> = split_name(old).collect();
        self.conversion(&parts)
            .map_or(old.into(), |(length, new)| [&[&*new], &parts[length..]].concat().join("."))
    }

    /// Whether the new version has what `old` becomes in the end.
    pub fn arrives(&self, old: &str) -> bool {
        let name =
            self.step.later.iter().fold(self.converted(old), |name, rules| rules.converted(&name));
        self.file.world.find_from(self.file.way[0], &name).element().is_some()
    }

    pub fn note_library(&mut self, name: &str) {
        self.pass.libraries.extend(
            split_name(name).next().filter(|&it| it != self.step.library).map(String::from),
        );
    }

    fn entrance(&self, scope: Scope<'a>, name: &str) -> Option<Entrance<'a>> {
        let is_in_library = |full: &str| rest_after(full, self.step.library).is_some();
        let has = |package: &str| {
            let member = format!("{package}.{name}");
            is_in_library(package) && (self.step.rules.mentions(&member) || self.arrives(&member))
        };
        for class in scope.classes().take_while(|it| self.step.notes.has(it.declaration().unit)) {
            if class.member(name).is_some_and(|it| !it.is_attribute()) {
                return None;
            }
            if let Some(imported) = class.import_of(name) {
                return is_in_library(&full_name(imported))
                    .then_some(Entrance::Import(class, imported));
            }
            if let Some(package) =
                class.unqualified_imports().iter().map(|it| ast::dotted(it.path)).find(|it| has(it))
            {
                return Some(Entrance::Unqualified(package));
            }
            if class.imported(name).is_ok_and(|it| it.is_some())
                || class.declaration().prefixes.contains(Prefixes::ENCAPSULATED)
            {
                return None;
            }
        }
        let within = self.file.way[0].within().map(ast::dotted);
        let mut packages = std::iter::successors(within.as_deref(), |name| split_last(name).0);
        let enclosing = packages.find(|it| has(it)).map(|it| Entrance::Enclosing(it.into()));
        enclosing.or((name == self.step.library).then_some(Entrance::Global))
    }

    fn reference(&mut self, reference: &Reference<'a>) {
        let (node, text) = (reference.node, self.file.text());
        let spans: Vec<_> = match (reference.role, node.kind()) {
            (Role::Import, NodeKind::Name) => {
                let import = node
                    .parent()
                    .and_then(|it| Some((reference.scope.class()?, it, Import::cast(it)?)));
                return import
                    .into_iter()
                    .for_each(|(class, node, import)| self.import(class, node, import));
            }
            (Role::Link, _) => link_parts(text, reference),
            (Role::Modifier | Role::Break | Role::Index | Role::Macro, _)
            | (_, NodeKind::Ident) => return,
            _ => ast::parts(node).map(|it| it.name.span()).collect(),
        };
        let written: Vec<_> = spans.iter().map(|it| &text[it.range()]).collect();
        let Some(&first) = written.first() else { return };
        let is_global = reference.role == Role::Link || ast::is_global(node);
        let entrance = if is_global {
            (first == self.step.library).then_some(Entrance::Global)
        } else {
            self.entrance(reference.scope, first)
        };
        let Some(entrance) = entrance else { return };
        let start = match &entrance {
            Entrance::Global => first.into(),
            Entrance::Import(_, imported) => full_name(*imported),
            Entrance::Unqualified(package) | Entrance::Enclosing(package) => {
                format!("{package}.{first}")
            }
        };
        let old: Vec<_> = split_name(&start).chain(written[1..].iter().copied()).collect();
        let (old_name, hidden) = (old.join("."), old.len() - written.len());

        let chosen = self.conditional(reference, &old_name).map(|new| (old.len(), new));
        if let Some(message) = self
            .step
            .rules
            .message(&old_name)
            .filter(|_| reference.place == Place::Code && chosen.is_none())
        {
            self.pass.warnings.push(self.file.warning(
                "conversion",
                node.span(),
                format!("`{old_name}`: {message}"),
            ));
        }
        let conversion = chosen.or_else(|| self.conversion(&old));
        if let Some((length, new)) = conversion {
            let (length, new) =
                if length > hidden { (length, new) } else { (hidden + 1, self.converted(&start)) };
            self.note_library(&new);
            let new =
                if is_global { new } else { self.spell(reference.scope, &entrance, first, new) };
            self.pass.splices.extend(respell(text, &spans[..length - hidden], &new));
        }
        self.pass
            .old_names
            .extend((reference.role != Role::Link).then(|| (node.span().start, old_name)));
    }

    /// The class that a `convertClassIf` chooses. The modifier that it goes by is removed.
    fn conditional(&mut self, reference: &Reference<'a>, old: &str) -> Option<String> {
        let clause = reference
            .node
            .parent()
            .filter(|_| matches!(reference.role, Role::Type | Role::Base))?;
        let owners = if reference.role == Role::Type {
            Vec::from_iter(clause.children_of(NodeKind::Component))
        } else {
            vec![clause]
        };
        self.step.rules.for_class(old)?.conditions.iter().find_map(|condition| {
            let is_met = |it: &Modifier| {
                let value = it.value().map(ast::on_one_line).unwrap_or_default();
                let is_literal = it.value().is_some_and(|it| it.kind() == NodeKind::Reference)
                    && split_last(&value).0.is_some();
                ast::dotted(it.path()) == condition.element
                    && (value == condition.value
                        || is_literal && split_last(&value).1 == split_last(&condition.value).1)
            };
            let met =
                |owner: &Node<'a>| ast::arguments(*owner).filter_map(Modifier::cast).find(is_met);
            let found: Vec<_> = owners.iter().filter_map(met).collect();
            if found.len() < owners.len() {
                let message = format!("this makes it a `{}`, but not the other components of its declaration: declare it on its own", condition.class);
                self.pass.warnings.extend(found.iter().map(|it| self.file.warning("conversion", it.node().span(), &message)));
                return None;
            }
            for modifier in found {
                self.pass.splices.splice(
                    0..0,
                    modifiers::removal(
                        self.file.text(),
                        modifier.node().parent()?,
                        &[modifier.node()],
                    ),
                );
            }
            Some(condition.class.clone())
        })
    }

    /// The full name `new`, in the style of a name that starts with `first`.
    fn spell(&self, scope: Scope<'a>, entrance: &Entrance<'a>, first: &str, new: String) -> String {
        let inside = |package: &str| rest_after(&new, package)?.strip_prefix('.').map(String::from);
        let short = match entrance {
            Entrance::Global => None,
            Entrance::Import(class, imported) => {
                let old = full_name(*imported);
                let rest =
                    rest_after(&new, &self.converted(&old)).filter(|_| !self.is_dissolved(&old));
                rest.map(|rest| self.local_name(class, *imported) + rest)
            }
            Entrance::Unqualified(package) => {
                inside(&self.converted(package)).filter(|_| !self.is_dissolved(package))
            }
            Entrance::Enclosing(package) => inside(package),
        };
        let is_hidden = |name: &str| {
            let start = split_name(name).next().unwrap_or_default();
            let declares = |class: &'a Class<'a>| {
                class.member(start).is_some()
                    || imports_of(class).flat_map(Import::names).any(|it| it.name.text() == start)
            };
            start != first && scope.classes().any(declares)
        };
        short.filter(|it| !is_hidden(it)).unwrap_or_else(|| in_full(scope, new))
    }
}

/// With a dot before it, if its first part cannot be seen from `scope`.
pub(super) fn in_full(scope: Scope, name: String) -> String {
    let is_seen = match scope.find(split_name(&name).next().unwrap_or_default()) {
        Ok((found, _)) => found.scope.class().is_none() || found.declaration.is_predefined(),
        Err(_) => {
            scope.classes().all(|it| !it.declaration().prefixes.contains(Prefixes::ENCAPSULATED))
        }
    };
    if is_seen { name } else { format!(".{name}") }
}

/// All parts of the name in a link, also those after the first that is not found.
fn link_parts(text: &str, link: &Reference) -> Vec<Span> {
    let first = link.path.steps.first().map(|it| it.span).or(link.path.miss.map(|it| it.0));
    let rest = first.map_or("", |it| &text[it.start as usize..]);
    let length = rest.bytes().take_while(|&it| lexer::is_word_byte(it) || it == b'.').count();
    rest[..length]
        .split('.')
        .take_while(|it| !it.is_empty())
        .map(|part| Span::of_part(text, part))
        .collect()
}
