//! The root of the instance tree, and the memory that it lives in.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::LazyLock;

use moxml_library::{Snapshot, Unit};
use moxml_syntax::{Span, Tree, ast};
use rustc_hash::FxHashMap;
use typed_arena::Arena;

use crate::lookup::split_name;
use crate::{Class, Declaration, Element, Miss, Path, Scope, Unknown};

static PREDEFINED: LazyLock<Tree> = LazyLock::new(|| {
    moxml_syntax::parse(format!(
        "package Predefined {} end Predefined;",
        include_str!("predefined.mo")
    ))
});

type Lookup<'a> = Result<&'a Element<'a>, Miss>;

/// Belongs to one thread. Making one costs next to nothing, and only the snapshot is shared.
pub struct World<'a> {
    pub snapshot: &'a Snapshot,
    pub(crate) declarations: Arena<Declaration<'a>>,
    pub(crate) elements: Arena<Element<'a>>,
    pub(crate) classes: Arena<Class<'a>>,
    trees: Arena<Tree>,
    predefined: Cell<Option<&'a Class<'a>>>,
    /// The classes at the top of files, by the address of their text.
    top_level: RefCell<FxHashMap<*const u8, &'a Element<'a>>>,
    /// By the address of the library that asks, since it chooses the version.
    libraries: RefCell<FxHashMap<(*const Unit, String), Lookup<'a>>>,
    /// The files that classes have come from, by the address of their tree.
    pub(crate) units: RefCell<FxHashMap<usize, &'a Unit>>,
    missing: RefCell<BTreeSet<&'a str>>,
    /// How many base classes are being looked up, one for the sake of the other.
    pub(crate) depth: Cell<usize>,
}

impl<'a> World<'a> {
    /// Runs `work` with a new world, which cannot outlive it, and with some targets of `snapshot`.
    pub fn with<T>(
        snapshot: &Snapshot,
        targets: &[Vec<&Unit>],
        work: impl for<'w> FnOnce(&'w World<'w>, &[Vec<&'w Unit>]) -> T,
    ) -> T {
        let world = World {
            snapshot,
            declarations: Arena::new(),
            elements: Arena::new(),
            classes: Arena::new(),
            trees: Arena::new(),
            predefined: Cell::new(None),
            top_level: RefCell::default(),
            libraries: RefCell::default(),
            units: RefCell::default(),
            missing: RefCell::default(),
            depth: Cell::new(0),
        };
        work(&world, targets)
    }

    /// Lets code that is in no file live as long as the classes that it names.
    pub fn keep(&'a self, tree: Tree) -> &'a Tree {
        self.trees.alloc(tree)
    }

    fn language(&'a self) -> Option<&'a Class<'a>> {
        let package = self.predefined.get().or_else(|| {
            let declaration =
                Declaration::new(self, PREDEFINED.root().first_child()?, None, false)?;
            Element::declared(declaration, Scope::Language(self), None).class()
        });
        self.predefined.set(package);
        package
    }

    /// A type, function or variable of the language itself.
    pub fn predefined(&'a self, name: &str) -> Option<&'a Element<'a>> {
        self.language()?.member(name)
    }

    pub(crate) fn predefined_names(&'a self) -> impl Iterator<Item = &'a str> {
        self.language().into_iter().flat_map(Class::names)
    }

    /// The top-level class `name`, as the library `user` sees it.
    pub(crate) fn top_level(&'a self, name: &str, user: &'a Unit) -> Lookup<'a> {
        let key = (std::ptr::from_ref(user), name.to_owned());
        let known = self.libraries.borrow().get(&key).copied();
        known.unwrap_or_else(|| {
            let found = self.find_top_level(name, user);
            *self.libraries.borrow_mut().entry(key).or_insert(found)
        })
    }

    fn find_top_level(&'a self, name: &str, user: &'a Unit) -> Lookup<'a> {
        if let Some(library) = self.snapshot.library(name, user) {
            let class = library.class_named(name).and_then(|class| self.root_class(library, class));
            return class.ok_or(Miss::Unknown(Unknown::Incomplete));
        }
        if let Some(predefined) = self.predefined(name) {
            return Ok(predefined);
        }
        // A library may use what the libraries that it uses use.
        let used = user.uses().filter_map(|used| self.snapshot.library(used.name, user));
        let used = user.uses().chain(used.flat_map(Unit::uses)).find(|used| used.name == name);
        self.missing.borrow_mut().insert(used.ok_or(Miss::Absent)?.name);
        Err(Miss::Unknown(Unknown::Incomplete))
    }

    /// What a full name means, in a root or else as the first root sees its library.
    pub fn find(&'a self, name: &str) -> Path<'a> {
        let first = split_name(name.trim_start_matches('.')).next().unwrap_or_default();
        let roots = self
            .snapshot
            .roots_with(first)
            .chain(self.snapshot.roots().first())
            .chain([self.snapshot.outsider()]);
        let mut paths = roots.map(|root| self.find_from(root, name));
        paths
            .clone()
            .find(|path| !path.steps.is_empty())
            .or_else(|| paths.next())
            .unwrap_or_default()
    }

    pub fn find_from(&'a self, root: &'a Unit, name: &str) -> Path<'a> {
        let parts = split_name(name.strip_prefix('.').unwrap_or(name));
        let parts = parts.map(|part| (part, Span::of_part(name, part)));
        Path::follow(parts, |first| Scope::Top(self, root).global(first))
    }

    /// The file of the tree with this address, if a class of it has been looked up.
    pub fn unit_of(&self, tree: usize) -> Option<&'a Unit> {
        self.units.borrow().get(&tree).copied()
    }

    /// The libraries that a `uses` annotation names, and that were needed and not found.
    pub fn missing_libraries(&self) -> Vec<String> {
        self.missing.borrow().iter().copied().map(String::from).collect()
    }

    /// A class at the top of the file of `root`, which no folder holds as a member.
    pub fn root_class(&'a self, root: &'a Unit, class: ast::Class<'a>) -> Option<&'a Element<'a>> {
        let key = class.name().text().as_ptr();
        if let Some(known) = self.top_level.borrow().get(&key) {
            return Some(known);
        }
        let declaration = Declaration::new(self, class.node(), Some(root), false)?;
        let element = Element::declared(declaration, Scope::Top(self, root), None);
        self.top_level.borrow_mut().insert(key, element);
        // A file that was taken out of its library is understood as part of it.
        let element = match root.within().map(|within| Scope::Top(self, root).package(within)) {
            Some(Some(package)) => Element::declared(declaration, Scope::Class(package), None),
            Some(None) => Element::declared(declaration, Scope::Astray(self, root), None),
            None => element,
        };
        self.top_level.borrow_mut().insert(key, element);
        Some(element)
    }

    /// The classes at the top of the last file of `way`, which leads there from a root.
    pub fn classes_of(&'a self, way: &[&'a Unit]) -> Vec<&'a Element<'a>> {
        let Some((&unit, outer)) = way.split_last() else { return Vec::new() };
        let Some((&root, inner)) = outer.split_first() else {
            return unit.classes().filter_map(|class| self.root_class(unit, class)).collect();
        };
        let root = root.class().and_then(|class| self.root_class(root, class));
        let package = inner.iter().fold(root, |outer, unit| outer?.class()?.stored(unit));
        Vec::from_iter(package.and_then(|package| package.class()?.stored(unit)))
    }

    /// Those, and the classes nested in them, in the order of the text.
    pub fn all_classes_of(&'a self, way: &[&'a Unit]) -> Vec<&'a Class<'a>> {
        let (mut classes, mut pending) = (Vec::new(), self.classes_of(way));
        pending.reverse();
        while let Some(element) = pending.pop() {
            let Some(class) = element.class() else { continue };
            let end = pending.len();
            pending.extend(class.local_elements().filter(|it| it.is_class()));
            pending[end..].reverse();
            classes.push(class);
        }
        classes
    }
}
