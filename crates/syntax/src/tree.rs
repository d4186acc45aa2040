//! The syntax tree: flat arrays of tokens and nodes, and cheap handles into them.

use std::fmt;

use crate::lexer::Lexeme;
use crate::{Diagnostic, NodeKind, Span, TokenKind};

pub(crate) const NO_NODE: u32 = u32::MAX;

/// Nodes are stored in post-order, so a node's descendants lie right before it.
pub(crate) struct NodeData {
    pub kind: NodeKind,
    pub first_token: u32,
    pub end_token: u32,
    pub first_descendant: u32,
    pub first_child: u32,
    pub next_sibling: u32,
    pub parent: u32,
}

/// A parsed file, with its text.
pub struct Tree {
    text: String,
    /// Without white space and comments. The last one is `Eof`.
    tokens: Vec<Lexeme>,
    nodes: Vec<NodeData>,
    diagnostics: Vec<Diagnostic>,
}

impl Tree {
    pub(crate) fn new(
        text: String,
        tokens: Vec<Lexeme>,
        nodes: Vec<NodeData>,
        diagnostics: Vec<Diagnostic>,
    ) -> Tree {
        Tree { text, tokens, nodes, diagnostics }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// Errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.nodes.len() as u32 - 1 }
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, index: id.0 }
    }
}

/// Identifies a node within its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    #[inline]
    fn data(self) -> &'t NodeData {
        &self.tree.nodes[self.index as usize]
    }

    #[inline]
    fn link(self, index: u32) -> Option<Node<'t>> {
        (index != NO_NODE).then_some(Node { tree: self.tree, index })
    }

    #[inline]
    fn token_at(self, index: u32) -> Token<'t> {
        Token { tree: self.tree, index }
    }

    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    pub fn id(self) -> NodeId {
        NodeId(self.index)
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        self.data().kind
    }

    /// From its first token to its last.
    #[inline]
    pub fn span(self) -> Span {
        let (data, first) = (self.data(), self.first_token().span());
        match data.end_token > data.first_token {
            true => first.to(self.last_token().span()),
            false => Span::at(first.start as usize),
        }
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    pub fn parent(self) -> Option<Node<'t>> {
        self.link(self.data().parent)
    }

    /// Its parent, and so on up to the file.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    #[inline]
    pub fn first_child(self) -> Option<Node<'t>> {
        self.link(self.data().first_child)
    }

    #[inline]
    pub fn next_sibling(self) -> Option<Node<'t>> {
        self.link(self.data().next_sibling)
    }

    #[inline]
    pub fn children(self) -> Children<'t> {
        Children(self.first_child())
    }

    /// The first child of this kind.
    #[inline]
    pub fn child(self, kind: NodeKind) -> Option<Node<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub fn children_of(self, kind: NodeKind) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(move |child| child.kind() == kind)
    }

    /// Every node below this one, children before their parents, without recursion.
    pub fn descendants(self) -> impl ExactSizeIterator<Item = Node<'t>> {
        (self.data().first_descendant..self.index).map(move |index| Node { tree: self.tree, index })
    }

    #[inline]
    pub fn first_token(self) -> Token<'t> {
        self.token_at(self.data().first_token)
    }

    #[inline]
    pub fn last_token(self) -> Token<'t> {
        self.token_at(self.data().end_token.saturating_sub(1))
    }

    /// Every token, those of its descendants included.
    #[inline]
    pub fn tokens(self) -> impl ExactSizeIterator<Item = Token<'t>> + Clone {
        (self.data().first_token..self.data().end_token).map(move |index| self.token_at(index))
    }

    /// The tokens before the first child, such as the prefixes of a declaration.
    #[inline]
    pub fn leading_tokens(self) -> impl Iterator<Item = Token<'t>> + Clone {
        let end =
            self.first_child().map_or(self.data().end_token, |child| child.data().first_token);
        (self.data().first_token..end).map(move |index| self.token_at(index))
    }

    /// The tokens that belong to no child.
    #[inline]
    pub fn own_tokens(self) -> impl Iterator<Item = Token<'t>> + Clone {
        let (mut index, mut child) = (self.data().first_token, self.first_child());
        std::iter::from_fn(move || {
            while let Some(next) = child.filter(|child| child.data().first_token <= index) {
                index = next.data().end_token;
                child = next.next_sibling();
            }
            index += 1;
            (index <= self.data().end_token).then(|| self.token_at(index - 1))
        })
    }

    /// Whether one of the tokens before the first child has this kind.
    pub fn has_prefix(self, kind: TokenKind) -> bool {
        self.leading_tokens().any(|token| token.kind() == kind)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    /// The subtree on one line: `Binary(Integer(1) + Integer(2))`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let nodes = self.children().map(|child| (child.span().start, format!("{child:?}")));
        let tokens = self.own_tokens().map(|token| (token.span().start, token.text().to_owned()));
        let mut parts: Vec<_> = nodes.chain(tokens).collect();
        parts.sort_by_key(|&(start, _)| start);
        let parts: Vec<_> = parts.into_iter().map(|(_, text)| text).collect();
        write!(f, "{:?}({})", self.kind(), parts.join(" "))
    }
}

#[derive(Clone)]
pub struct Children<'t>(Option<Node<'t>>);

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let node = self.0?;
        self.0 = node.next_sibling();
        Some(node)
    }
}

#[derive(Clone, Copy)]
pub struct Token<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Token<'t> {
    #[inline]
    pub fn kind(self) -> TokenKind {
        self.tree.tokens[self.index as usize].kind
    }

    #[inline]
    pub fn span(self) -> Span {
        self.tree.tokens[self.index as usize].span
    }

    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    /// The following token. After the last one comes `Eof`, again and again.
    #[inline]
    pub fn next(self) -> Token<'t> {
        Token { index: (self.index + 1).min(self.tree.tokens.len() as u32 - 1), ..self }
    }
}
