//! Which classes of the old library something is an instance or heir of.
//!
//! Rules follow inheritance among the user's classes only, so what counts is the name at which the
//! user's text enters the library.

use moxml_library::Unit;
use moxml_semantics::references::{Reference, Role};
use moxml_semantics::{Class, Element, Path};
use moxml_syntax::{Node, NodeId, NodeKind, limits};
use rustc_hash::FxHashMap;

use super::Step;

/// Follows a walk, to know what each list of modifiers or arguments is applied to.
pub(super) struct Origins<'o> {
    step: &'o Step<'o>,
    unit: &'o Unit,
    by_owner: FxHashMap<NodeId, Vec<String>>,
}

impl<'o> Origins<'o> {
    pub fn new(step: &'o Step<'o>, unit: &'o Unit) -> Origins<'o> {
        Origins { step, unit, by_owner: FxHashMap::default() }
    }

    /// To be called for every reference, in the order of the walk.
    pub fn note(&mut self, reference: &Reference) {
        use Role::*;
        if let (Type | Base | Constraint | Function | Modifier | Redeclaration, Some(owner)) =
            (reference.role, reference.node.parent())
        {
            self.by_owner.insert(
                owner.id(),
                self.of_name(Some(self.unit), reference.node, &reference.path, 0),
            );
        }
    }

    /// Of what the list of modifiers or arguments after `owner` is for.
    pub fn of_owner(&self, owner: Node) -> &[String] {
        let owner = owner.parent().filter(|_| owner.kind() == NodeKind::Component).unwrap_or(owner);
        self.by_owner.get(&owner.id()).map_or(&[], Vec::as_slice)
    }

    pub fn of_element<'a>(&self, element: &'a Element<'a>) -> Vec<String> {
        self.element(element, 0)
    }

    fn of_name(&self, unit: Option<&Unit>, name: Node, path: &Path, depth: usize) -> Vec<String> {
        match unit.and_then(|unit| self.step.notes.old_name(unit, name)) {
            Some(old) => vec![old.into()],
            None => path.element().map(|it| self.element(it, depth + 1)).unwrap_or_default(),
        }
    }

    fn element<'a>(&self, element: &'a Element<'a>, depth: usize) -> Vec<String> {
        let unit = element.declaration.unit;
        match (self.step.notes.has(unit), element.is_class()) {
            _ if depth > limits::NESTING || element.declaration.is_predefined() => Vec::new(),
            (true, true) => {
                element.class().map(|class| self.inherited(class, depth)).unwrap_or_default()
            }
            (true, false) => {
                let name = element.declaration.type_name();
                name.map(|name| self.of_name(unit, name, &element.scope.class_path(name), depth))
                    .unwrap_or_default()
            }
            (false, true) => self.as_member(element, depth),
            (false, false) => Vec::new(),
        }
    }

    /// The names of a library's class, where it is reached as a member of one of the user's.
    fn as_member<'a>(&self, element: &'a Element<'a>, depth: usize) -> Vec<String> {
        let holder = element.holder.map(Class::root).map(|it| it.component.unwrap_or(it.element));
        let holders = holder.map(|it| self.element(it, depth + 1)).unwrap_or_default();
        holders.into_iter().map(|holder| format!("{holder}.{}", element.name())).collect()
    }

    fn inherited<'a>(&self, class: &'a Class<'a>, depth: usize) -> Vec<String> {
        let mut origins = Vec::new();
        for base in class.bases() {
            let (unit, name) = (class.declaration().unit, base.clause.child(NodeKind::Name));
            origins.extend(match (name, base.class()) {
                (Some(name), Some(found))
                    if self.step.notes.has(found.declaration().unit)
                        && unit.is_none_or(|it| self.step.notes.old_name(it, name).is_none()) =>
                {
                    self.inherited(found, depth + 1)
                }
                // A base that is not found may be part of a cycle, and only its noted name counts.
                (Some(name), None) => self.of_name(unit, name, &Path::default(), depth),
                (Some(name), Some(_)) => self.of_name(unit, name, &class.base_path(name), depth),
                (None, found) => {
                    found.map(|it| self.element(it.element, depth + 1)).unwrap_or_default()
                }
            });
        }
        origins
    }

    /// What a class that only the library names may have been called. Several old classes can become
    /// one, so this is good only for names that do not resolve.
    pub fn guessed<'a>(&self, class: &'a Class<'a>) -> Vec<String> {
        let mut names = Vec::new();
        for element in class.with_bases().into_iter().map(|it| it.element) {
            let holders = element.holder.into_iter().flat_map(|it| it.root().with_bases());
            names.extend(
                holders
                    .map(|it| format!("{}.{}", it.element.full_name(), element.name()))
                    .chain([element.full_name()]),
            );
        }
        names.iter().flat_map(|name| self.step.rules.origins(name)).collect()
    }
}
