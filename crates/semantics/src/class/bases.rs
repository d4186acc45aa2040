//! Inheritance: the base classes of a class, each a node of its own under the clause's modifiers.

use moxml_syntax::ast::{self, Specifier};
use moxml_syntax::{Node, NodeKind, limits};

use super::Class;
use crate::{Element, Modification, Path, Scope};

/// Diamonds on top of diamonds could double the number of bases with each class.
pub(crate) const MOST_BASES: usize = 10_000;

pub struct Base<'a> {
    /// An `Extends`, or the specifier of a short class, enumeration or `model extends`.
    pub clause: Node<'a>,
    pub(crate) result: Result<&'a Class<'a>, Failure>,
    pub is_protected: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Failure {
    NotFound,
    /// The base is the class this many steps towards the most derived one.
    Cycle(usize),
    Limit,
}

impl<'a> Base<'a> {
    pub fn class(&self) -> Option<&'a Class<'a>> {
        self.result.ok()
    }

    /// Whether the clause has `break name`.
    pub fn deselects(&self, name: &str) -> bool {
        let mut breaks =
            ast::arguments(self.clause).filter(|it| it.kind() == NodeKind::InheritanceBreak);
        breaks.any(|it| it.child(NodeKind::Ident).is_some_and(|ident| ident.text() == name))
    }

    /// The member `name`, as the derived class inherits it.
    pub fn member(&self, name: &str) -> Option<&'a Element<'a>> {
        let element = self.class()?.own(name).filter(|_| !self.deselects(name))?;
        Some(if self.is_protected { element.protected() } else { element })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        let elements = self.class().into_iter().flat_map(Class::elements);
        elements.map(|element| element.name()).filter(|name| !self.deselects(name))
    }
}

impl<'a> Class<'a> {
    /// While they are being looked up, there seem to be none, as section 5.6.1.4 demands.
    pub fn bases(&'a self) -> &'a [Base<'a>] {
        if let Some(known) = self.bases.get() {
            return known;
        }
        if self.is_finding_bases.replace(true) {
            return &[];
        }
        let depth = &self.world.depth;
        depth.set(depth.get() + 1);
        let own = match self.declaration().specifier() {
            Some(
                Specifier::Short(clause)
                | Specifier::Extension(clause)
                | Specifier::Enumeration(clause),
            ) => Some((clause, false)),
            _ => None,
        };
        let clauses = own.into_iter().chain(self.body().extends.iter().copied());
        let bases = clauses
            .map(|(clause, is_protected)| Base { clause, result: self.base(clause), is_protected })
            .collect();
        depth.set(depth.get() - 1);
        self.is_finding_bases.set(false);
        self.bases.get_or_init(|| bases)
    }

    /// What the name in one of its base clauses means.
    pub fn base_path(&'a self, name: Node<'a>) -> Path<'a> {
        match name.parent().map(Node::kind) {
            Some(NodeKind::Extends) => Scope::Class(self).base_path(name),
            // A short class opens no scope, unless it is encapsulated.
            _ if self.declaration().prefixes.contains(ast::Prefixes::ENCAPSULATED) => {
                Scope::Class(self).base_path(name)
            }
            _ => self.element.scope.class_path(name),
        }
    }

    fn base(&'a self, clause: Node<'a>) -> Result<&'a Class<'a>, Failure> {
        let count = &self.root().base_count;
        count.set(count.get() + 1);
        let chain = || std::iter::successors(Some(self), |class| class.derived);
        if count.get() > MOST_BASES || self.world.depth.get().max(chain().count()) > limits::NESTING
        {
            return Err(Failure::Limit);
        }
        let base = match clause.kind() {
            NodeKind::Enumeration => self.world.predefined("'enumeration'"),
            NodeKind::ClassExtends => self.element.replaced(),
            _ => clause.child(NodeKind::Name).and_then(|name| self.base_path(name).element()),
        };
        let base = base.filter(|base| base.is_class()).ok_or(Failure::NotFound)?;
        let is_same = |class: &Class<'a>| {
            class.declaration().node == base.declaration.node && class.element.scope.is(base.scope)
        };
        if let Some(steps) = chain().position(is_same) {
            return Err(Failure::Cycle(steps));
        }
        // The modifiers of a short class are those of its element, and lie outside already.
        let is_short = clause.kind() == NodeKind::ShortClass;
        let modification = Modification::of(clause, Scope::Class(self), self.declaration().unit)
            .filter(|_| !is_short);
        Ok(Class::new(base, Vec::from_iter(modification), None, Some(self)))
    }

    pub(super) fn deselects(&'a self, base: &Class<'a>, name: &str) -> bool {
        self.bases().iter().any(|it| {
            it.class().is_some_and(|class| std::ptr::eq(class, base)) && it.deselects(name)
        })
    }

    /// Whether it declares `name` anew at `node`, or inherits that declaration.
    pub(crate) fn is_given(&'a self, name: &str, node: Node<'a>) -> bool {
        let mut bases =
            self.bases().iter().filter(|base| !base.deselects(name)).filter_map(Base::class);
        self.body().by_name.get(name).is_some_and(|it| it.node == node && !it.replaces())
            || bases.any(|base| base.is_given(name, node))
    }

    pub fn base_classes(&'a self) -> impl Iterator<Item = &'a Class<'a>> {
        self.bases().iter().filter_map(Base::class)
    }

    /// Itself, and then every class that it inherits from.
    pub fn with_bases(&'a self) -> Vec<&'a Class<'a>> {
        let (mut classes, mut next) = (vec![self], 0);
        while let Some(&class) = classes.get(next) {
            classes.extend(class.base_classes());
            next += 1;
        }
        classes
    }

    /// The class that a short class stands for.
    pub fn short_base(&'a self) -> Option<&'a Class<'a>> {
        self.declaration().short().and_then(|_| self.base_classes().next())
    }

    /// The first class down its chain of short classes that is written out.
    pub fn long_form(&'a self) -> &'a Class<'a> {
        self.short_base().map_or(self, Class::long_form)
    }
}
