//! Typed views of nodes. They also work on trees with errors, where any part may be missing.

mod prefixes;
mod text;

pub use self::prefixes::{Prefixes, Restriction};
pub use self::text::{code, on_one_line, string_value, unescape, unquoted};
use crate::{Node, NodeKind, Section, Token, TokenKind};

/// The modifiers and redeclarations in the parentheses that follow the name or type of `node`.
pub fn arguments(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.child(NodeKind::ClassModification).into_iter().flat_map(Node::children)
}

/// The expression, or `break`, after the `=` of a component or modifier.
pub fn binding(node: Node<'_>) -> Option<Node<'_>> {
    node.child(NodeKind::Binding)?.first_child()
}

/// The entry `name` of the annotations among the children of `node`.
pub fn annotation<'t>(node: Node<'t>, name: &str) -> Option<Modifier<'t>> {
    let mut entries =
        node.children_of(NodeKind::Annotation).flat_map(arguments).filter_map(Modifier::cast);
    entries.find(|entry| entry.name().text() == name)
}

/// A class definition that has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class<'t> {
    node: Node<'t>,
    name: Node<'t>,
}

/// What follows the name of a class.
#[derive(Clone, Copy)]
pub enum Specifier<'t> {
    Long,
    /// `extends Name(…)`, and then members.
    Extension(Node<'t>),
    /// `= Name(…)` or `= der(Name, …)`.
    Short(Node<'t>),
    Enumeration(Node<'t>),
}

impl<'t> Class<'t> {
    pub fn cast(node: Node<'t>) -> Option<Class<'t>> {
        let first = node.first_child().filter(|_| node.kind() == NodeKind::Class)?;
        let name =
            if first.kind() == NodeKind::ClassExtends { first.first_child()? } else { first };
        (name.kind() == NodeKind::Ident).then_some(Class { node, name })
    }

    pub fn node(self) -> Node<'t> {
        self.node
    }

    pub fn name(self) -> Token<'t> {
        self.name.first_token()
    }

    /// The name after `end`.
    pub fn end_name(self) -> Option<Token<'t>> {
        self.node.own_tokens().skip_while(|token| token.kind() != TokenKind::End).nth(1)
    }

    pub fn restriction(self) -> Restriction {
        Restriction::of(self.node)
    }

    pub fn specifier(self) -> Specifier<'t> {
        match (self.name.parent(), self.name.next_sibling()) {
            (Some(parent), _) if parent != self.node => Specifier::Extension(parent),
            (_, Some(next)) if matches!(next.kind(), NodeKind::ShortClass | NodeKind::DerClass) => {
                Specifier::Short(next)
            }
            (_, Some(next)) if next.kind() == NodeKind::Enumeration => Specifier::Enumeration(next),
            _ => Specifier::Long,
        }
    }

    /// Its children but for the section headers, each with the section that it stands in.
    pub fn members(self) -> impl Iterator<Item = (Section, Node<'t>)> {
        let mut section = Section::Public;
        self.node.children().filter_map(move |child| {
            if child.kind() != NodeKind::SectionHeader {
                return Some((section, child));
            }
            section = Section::of_header(child).unwrap_or(section);
            None
        })
    }

    /// The entry `name` of its own annotation.
    pub fn annotation(self, name: &str) -> Option<Modifier<'t>> {
        let holder = match self.specifier() {
            Specifier::Short(short) | Specifier::Enumeration(short) => short,
            Specifier::Long | Specifier::Extension(_) => self.node,
        };
        annotation(holder, name)
    }
}

/// `name(…) = value`, in a modification or an annotation.
#[derive(Clone, Copy)]
pub struct Modifier<'t> {
    node: Node<'t>,
    path: Node<'t>,
}

impl<'t> Modifier<'t> {
    pub fn cast(node: Node<'t>) -> Option<Modifier<'t>> {
        let path = node.first_child().filter(|_| node.kind() == NodeKind::Modifier)?;
        Some(Modifier { node, path })
    }

    pub fn node(self) -> Node<'t> {
        self.node
    }

    /// The `Reference` that says what is modified.
    pub fn path(self) -> Node<'t> {
        self.path
    }

    /// The first part of its path.
    pub fn name(self) -> Token<'t> {
        self.path.first_token()
    }

    pub fn arguments(self) -> impl Iterator<Item = Modifier<'t>> {
        arguments(self.node).filter_map(Modifier::cast)
    }

    pub fn argument(self, name: &str) -> Option<Modifier<'t>> {
        self.arguments().find(|argument| argument.name().text() == name)
    }

    pub fn value(self) -> Option<Node<'t>> {
        binding(self.node)
    }

    /// Its value, if that is one string.
    pub fn string(self) -> Option<&'t str> {
        self.value().filter(|value| value.kind() == NodeKind::String).map(unquoted)
    }
}

/// One identifier of a dotted name.
#[derive(Clone, Copy)]
pub struct Part<'t> {
    pub name: Token<'t>,
    pub subscripts: Option<Node<'t>>,
}

/// The parts of a `Name`, `Reference` or `Ident`.
pub fn parts(name: Node<'_>) -> impl Iterator<Item = Part<'_>> + Clone {
    let mut lists = name.children();
    name.own_tokens().filter(|token| token.kind() != TokenKind::Dot).map(move |name| Part {
        name,
        subscripts: (name.next().kind() == TokenKind::LBracket).then(|| lists.next()).flatten(),
    })
}

/// Whether a `Name` or `Reference` starts with a dot.
pub fn is_global(name: Node) -> bool {
    name.first_token().kind() == TokenKind::Dot
}

/// A `Name` or `Reference` without its subscripts, white space and comments.
pub fn dotted(name: Node) -> String {
    name.own_tokens().map(Token::text).collect()
}

/// An import clause.
#[derive(Clone, Copy)]
pub struct Import<'t> {
    /// The full name, without `.*` or `.{…}`.
    pub path: Node<'t>,
    node: Node<'t>,
}

/// One name that an import introduces.
#[derive(Clone, Copy)]
pub struct Imported<'t> {
    pub name: Token<'t>,
    pub import: Import<'t>,
    /// Whether it stands in braces, so that the path names its package.
    pub is_listed: bool,
}

impl Imported<'_> {
    /// Whether it stands before a `=`.
    pub fn is_alias(self) -> bool {
        self.name.span() < self.import.path.span()
    }
}

impl<'t> Import<'t> {
    pub fn cast(node: Node<'t>) -> Option<Import<'t>> {
        let path = (node.kind() == NodeKind::Import).then(|| node.child(NodeKind::Name))??;
        Some(Import { path, node })
    }

    /// Whether it ends in `.*`.
    pub fn is_unqualified(self) -> bool {
        self.node
            .own_tokens()
            .any(|token| matches!(token.kind(), TokenKind::DotStar | TokenKind::Star))
    }

    pub fn names(self) -> impl Iterator<Item = Imported<'t>> {
        let idents = self.node.children_of(NodeKind::Ident);
        let is_plain = idents.clone().next().is_none() && !self.is_unqualified();
        let is_listed = !is_plain && self.node.first_child() == Some(self.path);
        let names = idents.map(Node::first_token).chain(is_plain.then(|| self.path.last_token()));
        names.map(move |name| Imported { name, import: self, is_listed })
    }
}
