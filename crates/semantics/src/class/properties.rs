//! What a class is, taking its bases into account.

use moxml_syntax::ast::{Prefixes, Restriction, Specifier};
use moxml_syntax::{Node, NodeKind, Section};

use super::Class;

/// The predefined type that a simple type comes down to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive<'a> {
    Real,
    Integer,
    Boolean,
    String,
    Clock,
    /// With its list of literals, which is absent for the base of all enumerations.
    Enumeration(Option<Node<'a>>),
}

impl Primitive<'_> {
    pub fn name(self) -> &'static str {
        self.describe().split_once(' ').map_or("", |(_, name)| name)
    }

    pub fn describe(self) -> &'static str {
        match self {
            Primitive::Real => "a Real",
            Primitive::Integer => "an Integer",
            Primitive::Boolean => "a Boolean",
            Primitive::String => "a String",
            Primitive::Clock => "a Clock",
            Primitive::Enumeration(_) => "an enumeration",
        }
    }

    /// Enumerations are the same type if they have the same literals, or one is `enumeration(:)`.
    pub fn is_same(self, other: Primitive) -> bool {
        fn literals(list: Option<Node<'_>>) -> Vec<&str> {
            list.into_iter()
                .flat_map(|it| it.children_of(NodeKind::EnumLiteral))
                .map(|it| it.first_token().text())
                .collect()
        }
        match (self, other) {
            (Primitive::Enumeration(first), Primitive::Enumeration(second)) => {
                let (first, second) = (literals(first), literals(second));
                first.is_empty() || second.is_empty() || first == second
            }
            _ => self.describe() == other.describe(),
        }
    }
}

impl<'a> Class<'a> {
    pub fn name(&self) -> &'a str {
        self.element.name()
    }

    /// A short `class` is of the kind of its base.
    pub fn restriction(&'a self) -> Restriction {
        match self.declaration().restriction().unwrap_or(Restriction::Class) {
            Restriction::Class => self.short_base().map_or(Restriction::Class, Class::restriction),
            own => own,
        }
    }

    /// A short class is partial if its base is.
    pub fn is_partial(&'a self) -> bool {
        self.declaration().prefixes.contains(Prefixes::PARTIAL)
            || self.short_base().is_some_and(Class::is_partial)
    }

    /// Whether all its members are known: no base is missing, and no file of them has errors.
    pub fn is_complete(&'a self) -> bool {
        let is_broken = self.declaration().source().is_some_and(|source| source.tree.has_errors());
        !is_broken && self.bases().iter().all(|base| base.class().is_some_and(Class::is_complete))
    }

    pub fn primitive(&'a self) -> Option<Primitive<'a>> {
        match (
            self.declaration().specifier(),
            self.declaration().is_predefined().then(|| self.name()),
        ) {
            (Some(Specifier::Enumeration(list)), _) => Some(Primitive::Enumeration(Some(list))),
            (_, Some("Real")) => Some(Primitive::Real),
            (_, Some("Integer")) => Some(Primitive::Integer),
            (_, Some("Boolean")) => Some(Primitive::Boolean),
            (_, Some("String")) => Some(Primitive::String),
            (_, Some("Clock")) => Some(Primitive::Clock),
            (_, Some("'enumeration'")) => Some(Primitive::Enumeration(None)),
            _ => self.base_classes().find_map(Class::primitive),
        }
    }

    pub fn is_external_object(&'a self) -> bool {
        self.declaration().is_predefined() && self.name() == "ExternalObject"
            || self.base_classes().any(Class::is_external_object)
    }

    /// The functions of an operator, or else itself.
    pub fn overloads(&'a self) -> Vec<&'a Class<'a>> {
        match self.restriction() {
            Restriction::Operator => {
                self.names().filter_map(|name| self.member(name)?.class()).collect()
            }
            _ => vec![self],
        }
    }

    /// The prefixes that it gives its components.
    pub fn type_prefixes(&'a self) -> Prefixes {
        let own = self.declaration().short().map(Prefixes::of).unwrap_or_default();
        self.base_classes().fold(own, |prefixes, base| prefixes | base.type_prefixes())
    }

    /// The number of dimensions of an array type.
    pub fn rank(&'a self) -> usize {
        self.declaration().dimensions().count()
            + self.base_classes().map(Class::rank).max().unwrap_or(0)
    }

    /// The children of its own text, each with its section.
    pub fn syntax(&self) -> impl Iterator<Item = (Section, Node<'a>)> + use<'a> {
        self.declaration().as_class().into_iter().flat_map(|class| class.members())
    }

    /// Whether it has equations or algorithms, of its own or inherited.
    pub fn has_behaviour(&'a self) -> bool {
        let is_behaviour =
            |(_, node): (_, Node)| matches!(node.kind(), NodeKind::Equation | NodeKind::Statement);
        self.syntax().any(is_behaviour) || self.base_classes().any(Class::has_behaviour)
    }

    /// Whether it is a package, or could be one, so that lookup may go into it.
    pub fn is_like_package(&'a self) -> bool {
        matches!(self.restriction(), Restriction::Package | Restriction::Operator)
            || self.primitive().is_some()
            || !self.has_behaviour() && self.components().all(|it| it.has(Prefixes::CONSTANT))
    }

    /// Whether its name, and every name in its chain of short classes, can never mean another class.
    pub fn is_settled(&'a self) -> bool {
        let is_open =
            |element: &crate::Element| element.has(Prefixes::REPLACEABLE | Prefixes::OUTER);
        let name = self.declaration().short().and_then(|short| short.child(NodeKind::Name));
        !is_open(self.element)
            && name.is_none_or(|name| !self.base_path(name).elements().any(is_open))
            && self.short_base().is_none_or(Class::is_settled)
    }
}
