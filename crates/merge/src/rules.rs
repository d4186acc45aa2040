//! The facts of the language that a merge needs: what the parts of a node are, what identifies
//! them, which of them have an order, and which nodes are merged only as a whole.

use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind as N, Section, Token, TokenKind as T};

use crate::links::fingerprint;

/// What a part is to its parent, in the order in which the grammar has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Within,
    /// Prefixes with the same number exclude each other.
    Prefix(u8),
    /// A token that all nodes of a shape have.
    Token(u8),
    Type,
    Name,
    Subscripts,
    Modification,
    Value,
    Condition,
    Description,
    Annotation,

    Import,
    Extends,
    Declaration,
    /// One name of a declaration such as `Real a, b`.
    Component,
    Literal,
    /// Also a redeclaration, and a named argument in an annotation.
    Modifier,
    /// An element of `graphics`, or of another array of records in an annotation.
    Primitive,
    Index,
    Branch,
    Equation,
    Connection,
    Statement,

    Header(Section),
    External,
    ClassAnnotation,
    EndName,
    Constraint,
}

const PREFIXES: [&[T]; 14] = [
    &[T::Redeclare],
    &[T::Each],
    &[T::Final],
    &[T::Inner],
    &[T::Outer],
    &[T::Replaceable],
    &[T::Encapsulated],
    &[T::Partial],
    &[T::Expandable, T::Pure, T::Impure],
    &[T::Operator],
    &[T::Class, T::Model, T::Record, T::Block, T::Connector, T::Type, T::Package, T::Function],
    &[T::Flow, T::Stream],
    &[T::Discrete, T::Parameter, T::Constant],
    &[T::Input, T::Output],
];

impl Role {
    pub fn of_token(token: Token, follows_end: bool) -> Role {
        let kind = match token.kind() {
            kind if follows_end && kind.is_name() => return Role::EndName,
            T::Assign => T::Equals,
            T::Elseif => T::If,
            T::Elsewhen => T::When,
            kind => kind,
        };
        let prefix = PREFIXES.iter().position(|group| group.contains(&kind));
        prefix.map_or(Role::Token(kind as u8), |group| Role::Prefix(group as u8))
    }

    pub fn of_node(node: Node, parent: N) -> Role {
        match (parent, node.kind()) {
            (N::File | N::Class, N::Class | N::ComponentClause) => Role::Declaration,
            (N::Class | N::Branch | N::For | N::While, N::Annotation) => Role::ClassAnnotation,
            (N::ClassModification | N::Arguments, _) => Role::Modifier,
            (N::Array, _) => Role::Primitive,
            (N::Modifier | N::Call, N::Reference) | (_, N::Ident | N::ClassExtends) => Role::Name,
            (_, N::Within) => Role::Within,
            (_, N::Name) => Role::Type,
            (_, N::Subscripts) => Role::Subscripts,
            (_, N::ClassModification) => Role::Modification,
            (_, N::Condition) => Role::Condition,
            (_, N::DescriptionString) => Role::Description,
            (_, N::Annotation) => Role::Annotation,
            (_, N::Import) => Role::Import,
            (_, N::Extends) => Role::Extends,
            (_, N::Component) => Role::Component,
            (_, N::EnumLiteral) => Role::Literal,
            (_, N::ForIndex) => Role::Index,
            (_, N::Branch) => Role::Branch,
            (_, N::Equation) if node.child(N::Connect).is_some() => Role::Connection,
            (_, N::Equation) => Role::Equation,
            (_, N::Statement) => Role::Statement,
            (_, N::SectionHeader) => Section::of_header(node).map_or(Role::Value, Role::Header),
            (_, N::External) => Role::External,
            (_, N::Constraint) => Role::Constraint,
            _ => Role::Value,
        }
    }

    /// Whether a node may have many parts of this role.
    pub fn is_member(self) -> bool {
        (Role::Import..=Role::Statement).contains(&self)
    }

    pub fn takes_comma(self) -> bool {
        (Role::Component..=Role::Index).contains(&self)
    }

    /// Whether it is no more than brackets round modifiers, so that to lack it is to have none.
    pub fn is_container(self) -> bool {
        matches!(self, Role::Modification | Role::Annotation | Role::ClassAnnotation)
    }

    /// Whether two equal additions in different places are two things.
    pub fn may_repeat(self) -> bool {
        matches!(self, Role::Statement | Role::Branch | Role::Header(_))
    }

    /// Orders the additions of both sides at one place.
    pub fn rank(self) -> Role {
        if self == Role::Connection { Role::Equation } else { self }
    }
}

/// The lists whose order has a meaning. All others commute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequence {
    Statements,
    Branches,
    Indices,
    Literals,
    Inputs,
    Outputs,
    Fields,
}

impl Sequence {
    pub const ALL: [Sequence; 7] = {
        use Sequence::*;
        [Statements, Branches, Indices, Literals, Inputs, Outputs, Fields]
    };

    pub fn of(role: Role, node: Node) -> Option<Sequence> {
        match (role, node.kind()) {
            (Role::Statement, _) => Some(Sequence::Statements),
            (Role::Branch, _) => Some(Sequence::Branches),
            (Role::Index, _) => Some(Sequence::Indices),
            (Role::Literal, _) => Some(Sequence::Literals),
            (Role::Component, _) => Sequence::of(Role::Declaration, node.parent()?),
            (Role::Declaration, N::ComponentClause) => {
                let (class, prefixes) = (node.parent()?, Prefixes::of(node));
                match class.has_prefix(T::Function) {
                    true if prefixes.contains(Prefixes::INPUT) => Some(Sequence::Inputs),
                    true if prefixes.contains(Prefixes::OUTPUT) => Some(Sequence::Outputs),
                    _ => class.has_prefix(T::Record).then_some(Sequence::Fields),
                }
            }
            _ => None,
        }
    }
}

/// Nodes of the same shape are merged part by part. One without a shape is merged as a whole,
/// which keeps two edits of an expression from blending.
pub fn shape(node: Node) -> Option<(N, u64)> {
    let all = |kind: N| node.children().all(|child| child.kind() == kind);
    let variant = match node.kind() {
        N::Class => {
            let is_specifier = |kind: &N| {
                matches!(kind, N::ClassExtends | N::ShortClass | N::Enumeration | N::DerClass)
            };
            fingerprint(node.children().take(2).map(Node::kind).find(is_specifier))
        }
        N::Branch => u64::from(node.first_token().kind() == T::Else),
        N::Enumeration => u64::from(node.has_prefix(T::Colon)),
        N::Array if all(N::Call) && in_annotation(node) => 0,
        N::Call if in_annotation(node) => tokens_of(node.first_child()?),
        N::Arguments if all(N::NamedArgument) => 0,
        N::File | N::ClassExtends | N::ShortClass | N::EnumLiteral | N::Extends => 0,
        N::Constraint | N::ComponentClause | N::Component | N::External => 0,
        N::ClassModification | N::Modifier | N::Redeclaration | N::Binding => 0,
        N::Annotation | N::NamedArgument => 0,
        N::Equation | N::Statement | N::If | N::When | N::For | N::While => 0,
        _ => return None,
    };
    Some((node.kind(), variant))
}

/// Whether this is text for people to read, and not a value: a string, or several joined with `+`.
pub fn is_prose(node: Node) -> bool {
    node.first_token().kind() == T::String
        && node.tokens().all(|token| matches!(token.kind(), T::String | T::Plus))
        && (node.kind() == N::DescriptionString || in_annotation(node))
}

fn in_annotation(node: Node) -> bool {
    node.ancestors().any(|ancestor| ancestor.kind() == N::Annotation)
}

pub fn tokens_of(node: Node) -> u64 {
    fingerprint(node.tokens().map(Token::text))
}

/// The node that says what a member declares or modifies, or the first such.
pub fn name_of(node: Node<'_>) -> Option<Node<'_>> {
    match node.kind() {
        N::ComponentClause => name_of(node.child(N::Component)?),
        N::Redeclaration
        | N::ClassExtends
        | N::Class
        | N::Component
        | N::EnumLiteral
        | N::NamedArgument
        | N::ForIndex => node.first_child().and_then(name_of),
        N::Modifier | N::Extends | N::Import => node.first_child(),
        N::Ident => Some(node),
        _ => None,
    }
}

/// The two ends of a connection, in an order that does not depend on its direction.
pub fn ends(connect: Node) -> Option<[u64; 2]> {
    let first = connect.first_child().filter(|_| connect.kind() == N::Connect)?;
    let mut ends = [tokens_of(first), tokens_of(first.next_sibling()?)];
    ends.sort_unstable();
    Some(ends)
}

/// What stays the same when a member is edited. Two additions that share it are rivals.
pub fn identity(role: Role, node: Node) -> u64 {
    let code = || fingerprint(ast::code(node).map(Token::text));
    match role {
        Role::Equation | Role::Connection | Role::Statement => {
            let clause = node.first_child();
            let defined = clause.and_then(defined_variable).map(tokens_of);
            defined.or_else(|| Some(fingerprint(ends(clause?)?))).unwrap_or_else(code)
        }
        Role::Import => match ast::Import::cast(node).and_then(|it| it.names().next()) {
            Some(imported) if !imported.is_listed => fingerprint([imported.name.text()]),
            _ => code(),
        },
        _ if role.is_member() => name_of(node).map_or_else(code, tokens_of),
        _ => 0,
    }
}

/// The `x` or `der(x)` on the left of an equation or assignment.
fn defined_variable(clause: Node<'_>) -> Option<Node<'_>> {
    let left =
        clause.first_child().filter(|_| matches!(clause.kind(), N::Equality | N::Assignment));
    left.filter(|left| match left.kind() {
        N::Call => left.first_token().kind() == T::Der,
        kind => kind == N::Reference,
    })
}

/// The names that a member declares, the paths that it sets, or the clause that it states.
/// A merge must not leave one of them twice in a list.
pub fn claims(node: Node) -> Vec<String> {
    let spelt = |node: Node| node.tokens().map(Token::text).collect::<String>();
    match node.kind() {
        N::ComponentClause => node.children_of(N::Component).flat_map(claims).collect(),
        N::Import => {
            let names = ast::Import::cast(node).into_iter().flat_map(ast::Import::names);
            names.map(|imported| imported.name.text().to_owned()).collect()
        }
        N::Modifier => {
            let name = name_of(node).map(spelt).unwrap_or_default();
            let inner = ast::arguments(node).flat_map(claims).map(|path| format!("{name}.{path}"));
            inner.chain(ast::binding(node).map(|_| name.clone())).collect()
        }
        N::Equation | N::Statement => node.first_child().map(claims).unwrap_or_default(),
        N::Connect => {
            let mut ends: Vec<_> = node.children().map(spelt).collect();
            ends.sort_unstable();
            vec![format!("connect({})", ends.join(", "))]
        }
        N::Equality | N::Assignment => vec![spelt(node)],
        N::Class | N::Component | N::EnumLiteral | N::NamedArgument | N::Redeclaration => {
            Vec::from_iter(name_of(node).map(spelt))
        }
        _ => Vec::new(),
    }
}
