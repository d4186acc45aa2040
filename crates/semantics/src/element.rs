//! A class or component as a member of a [`Class`]: its declaration under layers of change.

use std::cell::OnceCell;

use moxml_syntax::ast::{self, Prefixes, Specifier};
use moxml_syntax::{Node, NodeKind};

use crate::{Class, Declaration, Modification, Modifier, Scope};

/// What a redeclaration takes over from the original where it says nothing itself.
const INHERITED_PREFIXES: [Prefixes; 5] = [
    Prefixes::PROTECTED,
    Prefixes::SCOPE,
    Prefixes::TRANSPORT,
    Prefixes::VARIABILITY,
    Prefixes::DIRECTION,
];

pub struct Element<'a> {
    /// The one that is in force.
    pub declaration: &'a Declaration<'a>,
    /// Where that was written.
    pub scope: Scope<'a>,
    /// With those that modifiers, redeclarations and inheritance add, but not those of its type.
    pub prefixes: Prefixes,
    /// The outermost change.
    pub layer: Layer<'a>,
    /// The element before that change.
    pub inner: Option<&'a Element<'a>>,
    /// The class that it is a member of.
    pub holder: Option<&'a Class<'a>>,
    class: OnceCell<Option<&'a Class<'a>>>,
    declared_type: OnceCell<Option<&'a Element<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Layer<'a> {
    /// The original one, or a redeclaration.
    Declaration,
    Modifier(Modifier<'a>),
    /// It passed through a protected `extends`.
    Protected,
}

impl<'a> Element<'a> {
    fn new(
        declaration: &'a Declaration<'a>,
        scope: Scope<'a>,
        prefixes: Prefixes,
        layer: Layer<'a>,
        inner: Option<&'a Element<'a>>,
        holder: Option<&'a Class<'a>>,
    ) -> &'a Element<'a> {
        let (class, declared_type) = Default::default();
        scope.world().elements.alloc(Element {
            declaration,
            scope,
            prefixes,
            layer,
            inner,
            holder,
            class,
            declared_type,
        })
    }

    /// An element as `scope` declares it, perhaps in the place of another.
    pub(crate) fn declared(
        declaration: &'a Declaration<'a>,
        scope: Scope<'a>,
        replaced: Option<&'a Element<'a>>,
    ) -> &'a Element<'a> {
        let prefixes = declaration.prefixes.or_else(
            replaced
                .map(|it| it.original().prefixes | it.prefixes & Prefixes::PROTECTED)
                .unwrap_or_default(),
            &INHERITED_PREFIXES,
        );
        let holder = replaced.map_or(scope.class(), |replaced| replaced.holder);
        Element::new(declaration, scope, prefixes, Layer::Declaration, replaced, holder)
    }

    pub(crate) fn modified(&'a self, modifier: Modifier<'a>) -> &'a Element<'a> {
        let redeclared = (modifier.node.kind() == NodeKind::Redeclaration)
            .then(|| Declaration::redeclared(modifier.node));
        match redeclared
            .flatten()
            .and_then(|node| Declaration::new(self.scope.world(), node, modifier.unit, false))
        {
            Some(declaration) => Element::declared(declaration, modifier.scope, Some(self)),
            None => {
                self.with_layer(Layer::Modifier(modifier), modifier.prefixes() & Prefixes::FINAL)
            }
        }
    }

    pub(crate) fn protected(&'a self) -> &'a Element<'a> {
        self.with_layer(Layer::Protected, Prefixes::PROTECTED)
    }

    fn with_layer(&'a self, layer: Layer<'a>, prefixes: Prefixes) -> &'a Element<'a> {
        Element::new(
            self.declaration,
            self.scope,
            self.prefixes | prefixes,
            layer,
            Some(self),
            self.holder,
        )
    }

    pub fn name(&self) -> &'a str {
        self.declaration.name
    }

    pub fn is_class(&self) -> bool {
        self.declaration.is_class()
    }

    pub fn has(&self, prefixes: Prefixes) -> bool {
        self.prefixes.intersects(prefixes)
    }

    /// Itself, and then the element as it was before each change.
    pub fn layers(&'a self) -> impl Iterator<Item = &'a Element<'a>> {
        std::iter::successors(Some(self), |element| element.inner)
    }

    /// Itself as each redeclaration made it, the latest first, and then the original.
    pub fn declarations(&'a self) -> impl Iterator<Item = &'a Element<'a>> {
        self.layers().filter(|element| matches!(element.layer, Layer::Declaration))
    }

    pub fn original(&'a self) -> &'a Element<'a> {
        self.layers().last().unwrap_or(self)
    }

    /// The element that the declaration in force took the place of.
    pub fn replaced(&'a self) -> Option<&'a Element<'a>> {
        self.declarations().next()?.inner
    }

    /// Whether `node` declares an element of the same name that inheritance has merged with it.
    pub fn is_merged_with(&'a self, node: Node<'a>) -> bool {
        self.declaration.node != node
            && self.holder.is_some_and(|holder| holder.root().is_given(self.name(), node))
    }

    /// The layer that the modifier or declaration `node` made.
    pub fn layer_of(&'a self, node: Node<'a>) -> Option<&'a Element<'a>> {
        self.layers().find(|element| match element.layer {
            Layer::Modifier(modifier) => modifier.node == node,
            Layer::Declaration => element.declaration.node == node,
            Layer::Protected => false,
        })
    }

    /// The value that is in force, which may be `break`.
    pub fn value(&'a self) -> Option<Node<'a>> {
        self.value_in_scope().map(|(value, _)| value)
    }

    /// That value, and where it was written.
    pub fn value_in_scope(&'a self) -> Option<(Node<'a>, Scope<'a>)> {
        self.layers().find_map(|element| match element.layer {
            Layer::Modifier(modifier) => Some((modifier.value()?, modifier.scope)),
            Layer::Declaration => Some((ast::binding(element.declaration.node)?, element.scope)),
            Layer::Protected => None,
        })
    }

    /// The value that is in force for `unit`, `min` or the like.
    pub fn attribute(&'a self, name: &str) -> Option<Node<'a>> {
        self.attribute_element(name)?.value()
    }

    pub fn attribute_element(&'a self, name: &str) -> Option<&'a Element<'a>> {
        let is_modified = self.class.get().is_some() || !self.modifications().is_empty();
        let class = if is_modified { self.class() } else { self.type_class() };
        class?.member(name).filter(|it| it.is_attribute())
    }

    /// The condition of a conditional component, which a redeclaration keeps.
    pub fn condition(&'a self) -> Option<Node<'a>> {
        self.original().declaration.node.child(NodeKind::Condition)?.first_child()
    }

    /// The class that the type of a component names.
    pub fn declared_type(&'a self) -> Option<&'a Element<'a>> {
        if let (Layer::Modifier(_) | Layer::Protected, Some(inner)) = (self.layer, self.inner) {
            return inner.declared_type();
        }
        if let Some(&known) = self.declared_type.get() {
            return known;
        }
        let found = match self.declaration.node.kind() {
            NodeKind::Component => {
                self.declaration.type_name().and_then(|name| self.scope.class_path(name).element())
            }
            NodeKind::EnumLiteral => self.scope.class().map(|enumeration| enumeration.element),
            _ => None,
        };
        *self.declared_type.get_or_init(|| found.filter(|it| it.is_class()))
    }

    /// The class itself, or the instance that a component is, under all modifiers.
    /// Gives nothing if the type of a component is not found.
    pub fn class(&'a self) -> Option<&'a Class<'a>> {
        if let Some(&known) = self.class.get() {
            return known;
        }
        let class = match self.is_class() {
            true => Some(Class::of(self, Vec::new(), None)),
            false => {
                self.declared_type().map(|class| Class::of(class, self.modifications(), Some(self)))
            }
        };
        *self.class.get_or_init(|| class)
    }

    /// The class itself, or the type of a component without the component's modifiers. It is
    /// shared, and so cheaper than [`Element::class`].
    pub fn type_class(&'a self) -> Option<&'a Class<'a>> {
        if self.is_class() { self.class() } else { self.declared_type()?.class() }
    }

    /// With those that its type adds, as `input` in `connector In = input Real`.
    pub fn all_prefixes(&'a self) -> Prefixes {
        let of_type = self.type_class().map(Class::type_prefixes).unwrap_or_default();
        self.prefixes.or_else(of_type, &INHERITED_PREFIXES)
    }

    /// The number of its dimensions, with those of its type.
    pub fn rank(&'a self) -> usize {
        let own = self
            .declarations()
            .map(|it| it.declaration.dimensions().count())
            .find(|&count| count > 0);
        own.filter(|_| !self.is_class()).unwrap_or(0) + self.type_class().map_or(0, Class::rank)
    }

    /// The lists of modifiers for its members, from the innermost to the outermost.
    ///
    /// Of a replaced declaration, only what modified its constraining type is left (section 7.3.2).
    pub(crate) fn modifications(&'a self) -> Vec<Modification<'a>> {
        let (mut lists, mut is_in_force) = (Vec::new(), true);
        for element in self.layers() {
            let Element { declaration, scope, .. } = *element;
            let of = |node: Option<Node<'a>>| Modification::of(node?, scope, declaration.unit);
            match element.layer {
                Layer::Modifier(modifier) => lists.extend(modifier.inner()),
                Layer::Protected => {}
                Layer::Declaration => {
                    let constraint = declaration.constraint();
                    let is_in_force = std::mem::take(&mut is_in_force);
                    if is_in_force || constraint.is_none() && element.inner.is_none() {
                        lists.extend(of(declaration.own_modification()));
                    }
                    lists.extend(of(constraint));
                    // What lies further in reaches it through its base.
                    if is_in_force
                        && matches!(declaration.specifier(), Some(Specifier::Extension(_)))
                    {
                        break;
                    }
                }
            }
        }
        lists.reverse();
        lists
    }

    /// The class that every redeclaration of this element must be a subtype of.
    pub fn constraining_type(&'a self) -> Option<&'a Element<'a>> {
        let constraint =
            self.declarations().find_map(|it| Some((it.scope, it.declaration.constraint()?)));
        match (constraint, self.original()) {
            (Some((scope, clause)), _) => scope.class_path(clause.child(NodeKind::Name)?).element(),
            (None, original) if original.is_class() => Some(original),
            (None, original) => original.declared_type(),
        }
    }

    /// The `inner` element that this `outer` one stands for, in the components that hold it.
    pub fn matching_inner(&'a self) -> Option<&'a Element<'a>> {
        let outward = |class: &&'a Class<'a>| class.root().component?.holder;
        let mut holders = std::iter::successors(self.holder, outward).skip(1);
        holders
            .find_map(|class| class.root().member(self.name()).filter(|it| it.has(Prefixes::INNER)))
    }

    /// The full name of its declaration.
    pub fn full_name(&self) -> String {
        let outer = std::iter::successors(self.scope.class(), |class| class.element.scope.class());
        let outer = outer.filter(|class| !matches!(class.element.scope, Scope::Language(_)));
        let mut names: Vec<_> =
            std::iter::once(self.name()).chain(outer.map(|class| class.element.name())).collect();
        names.reverse();
        names.join(".")
    }
}
