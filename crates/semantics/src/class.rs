//! A class under a set of modifiers: a node of the instance tree, and a scope for lookup.

mod bases;
mod properties;
mod replacements;

use std::cell::{Cell, OnceCell, RefCell};

use moxml_library::Unit;
use moxml_syntax::NodeKind;
use moxml_syntax::ast::Prefixes;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::bases::Base;
pub(crate) use self::bases::Failure;
pub use self::properties::Primitive;
use crate::declaration::Body;
use crate::{Declaration, Element, Modification, Modifier, Scope, World};

pub struct Class<'a> {
    /// The class that this is an instance of.
    pub element: &'a Element<'a>,
    /// The component that it is the class of.
    pub component: Option<&'a Element<'a>>,
    /// The class that it is a base of.
    pub derived: Option<&'a Class<'a>>,
    pub(crate) world: &'a World<'a>,
    /// From the innermost to the outermost.
    modifications: Vec<Modification<'a>>,
    modifiers: OnceCell<FxHashMap<&'a str, Vec<Modifier<'a>>>>,
    bases: OnceCell<Vec<Base<'a>>>,
    is_finding_bases: Cell<bool>,
    /// How many bases there are below a class that is none itself.
    base_count: Cell<usize>,
    own: RefCell<FxHashMap<&'a str, &'a Element<'a>>>,
    elements: OnceCell<Vec<&'a Element<'a>>>,
}

impl<'a> Class<'a> {
    /// `class` under its own modifiers, and then under `outer`.
    pub fn of(
        class: &'a Element<'a>,
        outer: Vec<Modification<'a>>,
        component: Option<&'a Element<'a>>,
    ) -> &'a Class<'a> {
        Class::new(class, outer, component, None)
    }

    fn new(
        element: &'a Element<'a>,
        outer: Vec<Modification<'a>>,
        component: Option<&'a Element<'a>>,
        derived: Option<&'a Class<'a>>,
    ) -> &'a Class<'a> {
        let (world, mut modifications) = (element.scope.world(), element.modifications());
        modifications.extend(outer);
        let (modifiers, bases, is_finding_bases, base_count, own, elements) = Default::default();
        world.classes.alloc(Class {
            element,
            component,
            derived,
            world,
            modifications,
            modifiers,
            bases,
            is_finding_bases,
            base_count,
            own,
            elements,
        })
    }

    pub fn declaration(&self) -> &'a Declaration<'a> {
        self.element.declaration
    }

    pub(crate) fn body(&self) -> &'a Body<'a> {
        self.declaration().body(self.world)
    }

    /// The most derived class that this is part of.
    pub fn root(&'a self) -> &'a Class<'a> {
        self.derived.map_or(self, Class::root)
    }

    /// The member `name`, local or inherited, with all that derived classes do to it.
    pub fn member(&'a self, name: &str) -> Option<&'a Element<'a>> {
        let mut element = self.own(name)?;
        let mut base = self;
        while let Some(derived) = base.derived {
            // A `model extends` without `redeclare` hides the inherited class, and leaves it as it is.
            let hides =
                derived.body().by_name.get(name).is_some_and(|it| {
                    it.is_extension() && !it.prefixes.contains(Prefixes::REDECLARE)
                });
            match derived.own(name) {
                Some(outer) if !hides && !derived.deselects(base, name) => {
                    (element, base) = (outer, derived)
                }
                _ => break,
            }
        }
        Some(element)
    }

    /// The member `name` under the modifiers of this class alone.
    pub fn own(&'a self, name: &str) -> Option<&'a Element<'a>> {
        if let Some(known) = self.own.borrow().get(name) {
            return Some(known);
        }
        let (key, element) = match self.local(name) {
            Some((key, declaration)) => (key, self.declare(declaration)),
            None => self.inherited(name).map(|element| (element.name(), element))?,
        };
        let element = self.modify(key, element);
        // What is found while the bases are being looked up may lack what it inherits.
        if self.is_finding_bases.get() && element.declaration.replaces() || key != name {
            return Some(element);
        }
        Some(self.own.borrow_mut().entry(key).or_insert(element))
    }

    /// What its text or its folder declares under this name.
    fn local(&self, name: &str) -> Option<(&'a str, &'a Declaration<'a>)> {
        if let Some((&key, &declaration)) = self.body().by_name.get_key_value(name) {
            return Some((key, declaration));
        }
        let unit = self.declaration().folder()?.child_for(name)?;
        let declaration = Declaration::new(self.world, unit.class()?.node(), Some(unit), false)?;
        Some((if unit.name() == name { unit.name() } else { declaration.name }, declaration))
    }

    pub(crate) fn declares(&self, name: &str) -> bool {
        self.body().by_name.contains_key(name)
            || self.declaration().folder().is_some_and(|it| it.child(name).is_some())
    }

    fn declare(&'a self, declaration: &'a Declaration<'a>) -> &'a Element<'a> {
        let replaced = declaration.replaces().then(|| self.inherited(declaration.name)).flatten();
        Element::declared(declaration, Scope::Class(self), replaced)
    }

    fn modify(&self, name: &str, element: &'a Element<'a>) -> &'a Element<'a> {
        if self.modifications.is_empty() {
            return element;
        }
        let by_name = self.modifiers.get_or_init(|| {
            let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for list in &self.modifications {
                let mut modifiers: Vec<_> = list.modifiers().collect();
                // `redeclare T a, a.k = 1` means the same in either order.
                modifiers
                    .sort_by_key(|(_, modifier)| modifier.node.kind() != NodeKind::Redeclaration);
                modifiers
                    .into_iter()
                    .for_each(|(name, modifier)| by_name.entry(name).or_default().push(modifier));
            }
            by_name
        });
        by_name
            .get(name)
            .into_iter()
            .flatten()
            .fold(element, |element, &modifier| element.modified(modifier))
    }

    /// The member `name` of the first base that has one.
    pub fn inherited(&'a self, name: &str) -> Option<&'a Element<'a>> {
        self.bases().iter().find_map(|base| base.member(name))
    }

    /// The element for one of its own declarations, also if another has the same name.
    pub fn element_for(&'a self, declaration: &'a Declaration<'a>) -> &'a Element<'a> {
        let own = self.own(declaration.name).and_then(|it| it.layer_of(declaration.node));
        own.unwrap_or_else(|| self.declare(declaration))
    }

    /// The element for a file or folder in its folder.
    pub(crate) fn stored(&'a self, unit: &'a Unit) -> Option<&'a Element<'a>> {
        let node = unit.class()?.node();
        let own = self.own(unit.name()).and_then(|it| it.layer_of(node));
        own.or_else(|| Some(self.declare(Declaration::new(self.world, node, Some(unit), false)?)))
    }

    /// The classes in its folder, as `package.order` lists them and then by name.
    pub fn stored_classes(&'a self) -> Vec<&'a Class<'a>> {
        let Some(folder) = self.declaration().folder() else { return Vec::new() };
        let order = folder.order();
        let places: FxHashMap<_, _> = order
            .iter()
            .flat_map(|it| it.entries())
            .enumerate()
            .map(|(at, it)| (it.0, at))
            .collect();
        let mut units: Vec<_> = folder.children().iter().collect();
        units.sort_by_key(|unit| places.get(unit.name()).copied().unwrap_or(usize::MAX));
        units.into_iter().filter_map(|unit| self.stored(unit)?.class()).collect()
    }

    /// The elements that its own text declares.
    pub fn local_elements(&'a self) -> impl Iterator<Item = &'a Element<'a>> {
        self.body().declarations.iter().map(|declaration| self.element_for(declaration))
    }

    /// Its members in order, inherited ones too, but for the classes in files of their own.
    pub fn elements(&'a self) -> &'a [&'a Element<'a>] {
        if let Some(known) = self.elements.get() {
            return known;
        }
        let local = self.body().declarations.iter().map(|it| (it.node.span().start, it.name));
        let inherited = self
            .bases()
            .iter()
            .flat_map(|base| base.names().map(|name| (base.clause.span().start, name)));
        let mut names: Vec<_> = inherited.chain(local).collect();
        names.sort_by_key(|&(start, _)| start);
        let mut seen = FxHashSet::default();
        let elements = names
            .into_iter()
            .filter(|&(_, name)| seen.insert(name))
            .filter_map(|(_, name)| self.own(name))
            .collect();
        self.elements.get_or_init(|| elements)
    }

    pub fn components(&'a self) -> impl Iterator<Item = &'a Element<'a>> {
        self.elements()
            .iter()
            .copied()
            .filter(|element| element.declaration.node.kind() == NodeKind::Component)
    }

    /// The names that its imports give, but for those with `.*`.
    pub fn imported_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.body().imported.keys().copied()
    }

    /// The names of all members, without reading any file. Some may come twice.
    pub fn names(&'a self) -> impl Iterator<Item = &'a str> {
        self.with_bases().into_iter().flat_map(|class| {
            let stored =
                class.declaration().folder().into_iter().flat_map(Unit::children).map(Unit::name);
            class.body().declarations.iter().map(|it| it.name).chain(stored)
        })
    }
}
