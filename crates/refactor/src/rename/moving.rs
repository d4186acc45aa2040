//! How names must be spelt once a class stands in another package.
//!
//! Lookup in the library that does not exist yet is only foreseen here. The proof has the last word.

use std::path::PathBuf;

use moxml_library::{Finding, Unit};
use moxml_semantics::references::{Place, Reference, Role};
use moxml_semantics::{Class, Element, Scope, Step, Via, World};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::{Key, Renaming};
use crate::files::File;
use crate::names::{self, respell};
use crate::outcome::Result;
use crate::{Splice, layout};

#[derive(Clone)]
pub(super) struct Move {
    class: String,
    into: String,
    pub target: Key,
    /// The files and folders that the class leaves and enters.
    entries: Vec<PathBuf>,
    /// A class that inherits from the package that it leaves.
    heir: Option<String>,
}

/// A move, as one world sees it.
pub(super) struct Moving<'a, 'm> {
    pub class: &'a Element<'a>,
    pub target: &'a Class<'a>,
    pub renaming: &'m Renaming,
    heir: Option<&'m str>,
}

/// How many steps of a reference are dealt with, and by which edits.
type Rewritten = Result<Option<(usize, Vec<Splice>)>, Box<Finding>>;

impl Move {
    pub fn new(class: &Element, target: &Element) -> Move {
        let own =
            class.declaration.folder().map(Unit::entry).or(class.declaration.unit.map(Unit::path));
        let entries = own
            .into_iter()
            .chain(target.declaration.unit.map(Unit::path))
            .map(PathBuf::from)
            .collect();
        Move {
            class: class.full_name(),
            into: target.full_name(),
            target: Key::of(target),
            entries,
            heir: None,
        }
    }

    pub fn with_heir(self, heir: Option<String>) -> Move {
        Move { heir, ..self }
    }

    pub fn touches(&self, unit: &Unit) -> bool {
        self.entries.iter().any(|entry| unit.path().starts_with(entry))
    }

    pub fn in_world<'a, 'm>(
        &'m self,
        world: &'a World<'a>,
        renaming: &'m Renaming,
    ) -> Result<Moving<'a, 'm>> {
        let target = Class::of(names::find(world, &self.into)?, Vec::new(), None);
        Ok(Moving {
            class: names::find(world, &self.class)?,
            target,
            renaming,
            heir: self.heir.as_deref(),
        })
    }
}

impl<'a> Moving<'a, '_> {
    pub fn is(&self, element: &Element) -> bool {
        Key::of(element) == Key::of(self.class)
    }

    /// The classes that lead to `element` afterwards, from the top, and then itself.
    pub fn chain(&self, element: &'a Element<'a>) -> Vec<&'a Element<'a>> {
        let outer = |it: &&'a Element<'a>| {
            if self.is(it) {
                Some(self.target.element)
            } else {
                it.holder.map(|it| it.root().element)
            }
        };
        let mut chain: Vec<_> = std::iter::successors(Some(element), outer).collect();
        chain.reverse();
        chain
    }

    fn joined(&self, chain: &[&'a Element<'a>]) -> String {
        Vec::from_iter(chain.iter().map(|it| self.renaming.name_of(it))).join(".")
    }

    pub fn rewrite(&self, file: &File<'a, '_>, reference: &Reference<'a>) -> Rewritten {
        let steps = &reference.path.steps;
        let Some(first) = steps.first() else { return Ok(None) };
        let moved = steps.iter().position(|it| it.element.declarations().any(|it| self.is(it)));
        let site = Site::new(self, reference);
        let refuse = |problem: String| match reference.place {
            Place::Unchecked => Ok(None),
            _ => Err(Box::new(file.error(
                "illegal-move",
                first.span.to(steps[moved.unwrap_or(0)].span),
                problem,
            ))),
        };
        let (last, new) = match (reference.role, moved) {
            (Role::Import, Some(_)) if reference.container.is_some() => {
                return Ok(Some((1, self.take_out_of_import(file.text(), reference.node))));
            }
            (Role::Import | Role::Link, Some(last)) => {
                (last, Ok(self.joined(&self.chain(self.class))))
            }
            (Role::Import | Role::Link | Role::Macro | Role::Index, _) => return Ok(None),
            (_, Some(_)) if reference.container.is_some() => {
                return refuse(format!(
                    "`{}` is modified here as a member of the class that it would leave",
                    self.class.name()
                ));
            }
            (_, Some(last)) if ast::is_global(reference.node) => {
                (last, site.spell(self.class, Style::Global))
            }
            _ if reference.container.is_some() || ast::is_global(reference.node) => {
                return Ok(None);
            }
            (_, Some(last)) => {
                (last, site.spell_moved(first, &file.text()[first.span.range()], last))
            }
            (_, None) if site.is_inside && !first.element.declaration.is_predefined() => {
                if let Some(problem) = self.dependence(reference) {
                    return refuse(problem);
                }
                let written = &file.text()[first.span.range()];
                let style = if first.via == Via::Enclosing { Style::Shortest } else { Style::Full };
                (
                    0,
                    if site.finds(written, first.element) {
                        Ok(written.into())
                    } else {
                        site.spell(first.element, style)
                    },
                )
            }
            (_, None) => return Ok(None),
        };
        let parts: Vec<_> = steps[..=last].iter().map(|it| it.span).collect();
        new.map_or_else(refuse, |new| Ok(Some((last + 1, respell(file.text(), &parts, &new)))))
    }

    /// Why the class cannot leave, if `reference` means another thing in each heir of its package.
    fn dependence(&self, reference: &Reference<'a>) -> Option<String> {
        let first = reference
            .path
            .steps
            .first()
            .filter(|it| matches!(it.via, Via::Local | Via::Enclosing))?
            .element;
        let is_neighbour =
            Key::of(first.holder?.root().element) == Key::of(self.class.scope.class()?.element);
        let heir = self.heir.filter(|_| is_neighbour)?;
        Some(format!(
            "`{}` would no longer follow what `{heir}` makes of `{}`",
            self.class.name(),
            first.name()
        ))
    }

    /// `import A.{Moved, B}` becomes `import A.{B}; import C.Moved`.
    fn take_out_of_import(&self, text: &str, listed: Node<'a>) -> Vec<Splice> {
        let Some((node, import)) =
            listed.parent().and_then(|it| Some((it, ast::Import::cast(it)?)))
        else {
            return Vec::new();
        };
        let (items, chain) =
            (Vec::from_iter(node.children_of(NodeKind::Ident)), self.chain(self.class));
        if items.len() == 1 {
            let parts: Vec<_> = ast::parts(import.path).map(|it| it.name.span()).collect();
            let own = (listed.span(), self.renaming.name_of(self.class).into());
            return [respell(text, &parts, &self.joined(&chain[..chain.len() - 1])), vec![own]]
                .concat();
        }
        let added =
            layout::insertion_after(text, node, &format!("import {};", self.joined(&chain)), "");
        [layout::removal_from_list(text, &items, |it| it == listed), vec![added]].concat()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Shortest,
    Full,
    /// After a dot that is there already.
    Global,
}

/// The place of a reference after the move.
struct Site<'a, 's> {
    moving: &'s Moving<'a, 's>,
    /// The enclosing classes, from the innermost.
    classes: Vec<&'a Class<'a>>,
    scope: Scope<'a>,
    is_inside: bool,
}

impl<'a, 's> Site<'a, 's> {
    fn new(moving: &'s Moving<'a, 's>, reference: &Reference<'a>) -> Site<'a, 's> {
        let mut classes: Vec<_> = reference.scope.classes().collect();
        let own = classes.iter().position(|it| moving.is(it.element)).map(|index| index + 1);
        // A short class opens no scope.
        let is_in_short =
            || reference.node.ancestors().any(|it| it == moving.class.declaration.node);
        let kept = own.or_else(|| is_in_short().then_some(0));
        if let Some(kept) = kept {
            classes.splice(kept.., Scope::Class(moving.target).classes());
        }
        Site { moving, classes, scope: reference.scope, is_inside: kept.is_some() }
    }

    fn find(&self, name: &str) -> Option<&'a Element<'a>> {
        let Moving { class: moved, target, renaming, .. } = *self.moving;
        let is_new_name = name == renaming.name_of(moved);
        let stays = |it: &&'a Element<'a>| !self.moving.is(it) && !it.is_attribute();
        for class in &self.classes {
            if is_new_name && Key::of(class.element) == Key::of(target.element) {
                return Some(moved);
            }
            if let Some(member) = class.member(name).filter(stays) {
                return Some(member);
            }
            let imported = |name| class.imported(name).ok().flatten();
            let import = |name| {
                class
                    .import_of(name)
                    .filter(|_| imported(name).is_some_and(|it| self.moving.is(it)))
            };
            if import(name).is_some_and(|it| it.is_alias())
                || is_new_name && import(moved.name()).is_some_and(|it| !it.is_alias())
            {
                return Some(moved);
            }
            if let Some(imported) = imported(name).filter(stays) {
                return Some(imported);
            }
            if class.declaration().prefixes.contains(Prefixes::ENCAPSULATED) {
                return None;
            }
        }
        self.scope.global(name).ok().map(|it| it.0).filter(stays)
    }

    fn finds(&self, name: &str, wanted: &'a Element<'a>) -> bool {
        let identity = |it: &'a Element<'a>| {
            (
                Key::of(it),
                it.holder.filter(|_| !self.moving.is(it)).map(|it| Key::of(it.root().element)),
            )
        };
        self.find(name).is_some_and(|found| identity(found) == identity(wanted))
    }

    /// The new name for the class that moves, in the style of a name that starts with `first`.
    fn spell_moved(&self, first: &Step<'a>, written: &str, last: usize) -> Result<String, String> {
        let chain = self.moving.chain(self.moving.class);
        let imported = chain
            .iter()
            .position(|it| first.via == Via::Import && Key::of(it) == Key::of(first.element));
        match imported.filter(|&index| self.finds(written, chain[index])) {
            Some(index) if index + 1 == chain.len() => Ok(written.into()),
            Some(index) => self
                .check_way(&chain[index..])
                .map(|()| format!("{written}.{}", self.moving.joined(&chain[index + 1..]))),
            None if first.via == Via::Global || first.via == Via::Import && last > 0 => {
                self.spell(self.moving.class, Style::Full)
            }
            None => self.spell(self.moving.class, Style::Shortest),
        }
    }

    fn spell(&self, element: &'a Element<'a>, style: Style) -> Result<String, String> {
        let chain = self.moving.chain(element);
        let starts = 0..if style == Style::Shortest { chain.len() } else { 1 };
        let is_visible = |&index: &usize| {
            style == Style::Global
                || self.finds(self.moving.renaming.name_of(chain[index]), chain[index])
        };
        let start = starts.rev().find(is_visible);
        let way = &chain[start.unwrap_or(0)..];
        match self.check_way(way) {
            Ok(()) => {
                Ok([if start.is_none() { "." } else { "" }, &self.moving.joined(way)].concat())
            }
            Err(_) if style == Style::Full => self.spell(element, Style::Shortest),
            Err(problem) => Err(problem),
        }
    }

    /// Whether each of these may be looked up in the one before it.
    fn check_way(&self, way: &[&'a Element<'a>]) -> Result<(), String> {
        for (outer, inner) in way.iter().zip(&way[1..]) {
            let is_open = |it: &'a Class<'a>| {
                !it.is_partial() && (it.is_like_package() || inner.has(Prefixes::ENCAPSULATED))
            };
            let problem = match outer.class().is_some_and(is_open) {
                _ if inner.has(Prefixes::PROTECTED) && !self.moving.is(inner) => "is protected",
                false => "belongs to a class that is partial or no package",
                true => continue,
            };
            return Err(format!(
                "`{}` {problem}, and so could not be named from here",
                self.moving.joined(way)
            ));
        }
        Ok(())
    }
}
