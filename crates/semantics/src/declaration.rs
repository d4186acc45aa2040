//! Classes, components and enumeration literals as they are written, before any modifier.

use std::cell::OnceCell;

use moxml_library::{Source, Unit};
use moxml_syntax::ast::{self, Import, Imported, Prefixes, Restriction, Specifier};
use moxml_syntax::{Node, NodeKind, Section};
use rustc_hash::FxHashMap;

use crate::World;

pub struct Declaration<'a> {
    /// A `Class`, `Component` or `EnumLiteral`.
    pub node: Node<'a>,
    pub ident: Node<'a>,
    pub name: &'a str,
    pub prefixes: Prefixes,
    /// The file that it is in, unless it is predefined.
    pub unit: Option<&'a Unit>,
    body: OnceCell<Body<'a>>,
    obsolete: OnceCell<Option<&'a str>>,
}

/// What the text of a class declares.
#[derive(Default)]
pub(crate) struct Body<'a> {
    /// In order, and those of one name too.
    pub declarations: Vec<&'a Declaration<'a>>,
    pub by_name: FxHashMap<&'a str, &'a Declaration<'a>>,
    /// Each with whether it is protected.
    pub extends: Vec<(Node<'a>, bool)>,
    pub imported: FxHashMap<&'a str, Imported<'a>>,
    pub unqualified_imports: Vec<Import<'a>>,
}

impl<'a> Declaration<'a> {
    /// Gives nothing for a node that declares nothing, or that an error left without a name.
    pub(crate) fn new(
        world: &'a World<'a>,
        node: Node<'a>,
        unit: Option<&'a Unit>,
        is_protected: bool,
    ) -> Option<&'a Declaration<'a>> {
        let holder = match node.kind() {
            NodeKind::Class | NodeKind::EnumLiteral => node,
            NodeKind::Component => node.parent()?,
            _ => return None,
        };
        let ident = node
            .first_child()
            .filter(|it| it.kind() == NodeKind::ClassExtends)
            .unwrap_or(node)
            .first_child()
            .filter(|it| it.kind() == NodeKind::Ident)?;
        if let Some(unit) =
            unit.filter(|_| node.parent().is_some_and(|it| it.kind() == NodeKind::File))
        {
            world.units.borrow_mut().insert(std::ptr::from_ref(node.tree()).addr(), unit);
        }
        let mut prefixes = Prefixes::of(holder);
        if let Some(modifier) = holder.parent().filter(|it| it.kind() == NodeKind::Redeclaration) {
            prefixes |= Prefixes::of(modifier) | Prefixes::REDECLARE;
        }
        prefixes.set(Prefixes::PROTECTED, is_protected);
        if node.kind() == NodeKind::EnumLiteral {
            prefixes |= Prefixes::CONSTANT;
        }
        Some(world.declarations.alloc(Declaration {
            node,
            ident,
            name: ident.text(),
            prefixes,
            unit,
            body: OnceCell::new(),
            obsolete: OnceCell::new(),
        }))
    }

    /// What a `Redeclaration` declares.
    pub fn redeclared(modifier: Node<'a>) -> Option<Node<'a>> {
        let first = modifier.first_child()?;
        if first.kind() == NodeKind::Class { Some(first) } else { first.child(NodeKind::Component) }
    }

    pub fn source(&self) -> Option<&'a Source> {
        self.unit?.source()
    }

    pub fn is_predefined(&self) -> bool {
        self.unit.is_none()
    }

    pub fn as_class(&self) -> Option<ast::Class<'a>> {
        ast::Class::cast(self.node)
    }

    pub fn is_class(&self) -> bool {
        self.node.kind() == NodeKind::Class
    }

    pub fn restriction(&self) -> Option<Restriction> {
        self.as_class().map(ast::Class::restriction)
    }

    pub fn specifier(&self) -> Option<Specifier<'a>> {
        self.as_class().map(ast::Class::specifier)
    }

    /// The `= Name(…)` of a short class.
    pub fn short(&self) -> Option<Node<'a>> {
        match self.specifier()? {
            Specifier::Short(short) => Some(short),
            _ => None,
        }
    }

    /// Whether this is `model extends Name`.
    pub fn is_extension(&self) -> bool {
        matches!(self.specifier(), Some(Specifier::Extension(_)))
    }

    /// Whether this takes the place of an inherited element.
    pub fn replaces(&self) -> bool {
        self.prefixes.contains(Prefixes::REDECLARE) || self.is_extension()
    }

    /// The node that has its prefixes: a class, or the clause of a component.
    pub fn clause(&self) -> Node<'a> {
        self.node.parent().filter(|_| self.node.kind() == NodeKind::Component).unwrap_or(self.node)
    }

    pub fn is_in_modifier(&self) -> bool {
        self.clause().parent().is_some_and(|it| it.kind() == NodeKind::Redeclaration)
    }

    /// The `Name` of the type of a component or short class.
    pub fn type_name(&self) -> Option<Node<'a>> {
        self.short().unwrap_or(self.clause()).child(NodeKind::Name)
    }

    /// The node whose parentheses modify that type.
    pub(crate) fn own_modification(&self) -> Option<Node<'a>> {
        if self.is_class() { self.short() } else { Some(self.node) }
    }

    pub fn constraint(&self) -> Option<Node<'a>> {
        let clause = self.clause();
        let modifier = clause.parent().filter(|it| it.kind() == NodeKind::Redeclaration);
        modifier.unwrap_or(clause).child(NodeKind::Constraint)
    }

    /// Its own dimensions, and then those of its type as written.
    pub fn dimensions(&self) -> impl Iterator<Item = Node<'a>> {
        let holders = [self.own_modification(), (!self.is_class()).then(|| self.clause())];
        holders
            .into_iter()
            .flatten()
            .filter_map(|it| it.child(NodeKind::Subscripts))
            .flat_map(Node::children)
    }

    /// What the `obsolete` annotation of a class says.
    pub fn obsolete(&self) -> Option<&'a str> {
        *self.obsolete.get_or_init(|| {
            let message = self.as_class()?.annotation("obsolete")?.value()?;
            message
                .descendants()
                .chain([message])
                .find(|it| it.kind() == NodeKind::String)
                .map(ast::unquoted)
        })
    }

    /// The folder that holds more of its members.
    pub fn folder(&self) -> Option<&'a Unit> {
        let is_outermost = self.node.parent().is_some_and(|parent| parent.kind() == NodeKind::File);
        self.unit.filter(|unit| is_outermost && unit.is_folder())
    }

    pub(crate) fn body(&self, world: &'a World<'a>) -> &Body<'a> {
        self.body.get_or_init(|| {
            let mut body = Body::default();
            if let Some(Specifier::Enumeration(list)) = self.specifier() {
                list.children().for_each(|literal| {
                    body.declare(Declaration::new(world, literal, self.unit, false))
                });
            }
            for (section, member) in self.as_class().into_iter().flat_map(ast::Class::members) {
                let is_protected = section == Section::Protected;
                let declaration = |node| Declaration::new(world, node, self.unit, is_protected);
                match member.kind() {
                    NodeKind::Class => body.declare(declaration(member)),
                    NodeKind::ComponentClause => {
                        member.children().for_each(|it| body.declare(declaration(it)))
                    }
                    NodeKind::Extends => body.extends.push((member, is_protected)),
                    _ => Import::cast(member).into_iter().for_each(|import| body.import(import)),
                }
            }
            body
        })
    }
}

impl<'a> Body<'a> {
    fn declare(&mut self, declaration: Option<&'a Declaration<'a>>) {
        if let Some(declaration) = declaration {
            self.by_name.entry(declaration.name).or_insert(declaration);
            self.declarations.push(declaration);
        }
    }

    fn import(&mut self, import: Import<'a>) {
        self.unqualified_imports.extend(import.is_unqualified().then_some(import));
        for imported in import.names() {
            self.imported.entry(imported.name.text()).or_insert(imported);
        }
    }
}
