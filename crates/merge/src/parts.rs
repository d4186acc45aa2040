//! Cuts the text of a node into parts: its children and its own tokens, each with the white space,
//! comments and punctuation that belong to it.

use moxml_syntax::{Node, NodeKind, Section, Span, Token, TokenKind};

use crate::gaps;
use crate::links::fingerprint;
use crate::rules::{self, Role};
use crate::three::Three;

/// One part in each version that has it.
pub type Versions<'t> = Three<Option<Part<'t>>>;

#[derive(Clone, Copy)]
pub struct Part<'t> {
    pub role: Role,
    /// A token has none.
    pub node: Option<Node<'t>>,
    pub parent: Node<'t>,
    /// The section of a class in which a member stands.
    pub section: Option<Section>,
    /// The fingerprint of its tokens.
    pub tokens: u64,
    /// Whether it opens its node or a list with commas, where the gap before it is special.
    pub is_first: bool,
    /// Whether it is the base's container without its members, standing in for a deleted one.
    pub is_emptied: bool,

    /// The gap before it, from the end of the line of the previous part.
    pub lead: &'t str,
    pub body: &'t str,
    /// The gap before its `;` or `,`.
    pub pause: &'t str,
    pub has_semicolon: bool,
    /// The comments on the rest of its line.
    pub trail: &'t str,
}

impl<'t> Part<'t> {
    pub fn root(root: Node<'t>, text: &'t str) -> Part<'t> {
        Part::new(Role::Value, Some(root), root, text)
    }

    fn new(role: Role, node: Option<Node<'t>>, parent: Node<'t>, body: &'t str) -> Part<'t> {
        Part {
            role,
            node,
            parent,
            section: None,
            tokens: node.map_or_else(|| fingerprint([body]), rules::tokens_of),
            is_first: false,
            is_emptied: false,
            lead: "",
            body,
            pause: "",
            has_semicolon: false,
            trail: "",
        }
    }

    pub fn emptied(self) -> Part<'t> {
        Part { is_emptied: true, body: "", ..self }
    }

    /// Its parts, where `source` is the text of its file.
    pub fn parts(&self, source: &'t str) -> Vec<Part<'t>> {
        let mut parts = self.node.map(|node| cut(node, source)).unwrap_or_default();
        if self.is_emptied {
            parts.retain(|part| !part.role.is_member());
            for part in parts.iter_mut().filter(|part| part.role.is_container()) {
                *part = part.emptied();
            }
        }
        parts
    }

    pub fn identity(&self) -> (Role, u64) {
        (self.role, self.node.map_or(0, |node| rules::identity(self.role, node)))
    }

    /// Whether the two differ in white space at most.
    pub fn says_the_same(&self, other: &Part) -> bool {
        (self.tokens, self.section) == (other.tokens, other.section)
            && self.comments() == other.comments()
    }

    /// The words of the comments in it and round it.
    pub fn comments(&self) -> Vec<&'t str> {
        [self.lead, self.body, self.pause, self.trail].map(gaps::comment_words).concat()
    }

    /// All of a declaration or modifier but its name, if that says more than a type.
    pub fn without_name(&self) -> Option<u64> {
        let is_named = matches!(
            self.role,
            Role::Declaration | Role::Component | Role::Literal | Role::Modifier
        );
        let node = self.node.filter(|_| is_named)?;
        let name = rules::name_of(node).filter(|name| name.next_sibling().is_some())?;
        let rest = node.tokens().map(Token::text).filter(|text| *text != name.text());
        Some(fingerprint(rest))
    }
}

fn cut<'t>(parent: Node<'t>, source: &'t str) -> Vec<Part<'t>> {
    let is_file = parent.kind() == NodeKind::File;
    let mut children = parent.children().peekable();
    let mut tokens = parent.own_tokens().filter(|it| it.kind() != TokenKind::Eof).peekable();
    let mut cutter = Cutter {
        source,
        parts: Vec::new(),
        at: if is_file { 0 } else { parent.span().start as usize },
    };
    loop {
        let next_token = tokens.peek().map_or(u32::MAX, |token| token.span().start);
        if let Some(child) = children.next_if(|child| child.span().start < next_token) {
            let role = Role::of_node(child, parent.kind());
            cutter.push(Part::new(role, Some(child), parent, child.text()), child.span());
        } else if let Some(token) = tokens.next() {
            if matches!(token.kind(), TokenKind::Comma | TokenKind::Semicolon) {
                cutter.punctuate(token.kind(), token.span());
                continue;
            }
            let follows_end = cutter.parts.last().is_some_and(|last| last.body == "end");
            let role = Role::of_token(token, follows_end);
            cutter.push(Part::new(role, None, parent, token.text()), token.span());
        } else {
            break;
        }
    }
    if is_file {
        // The gap at the end of a file needs a part to stand before.
        let end = Part::new(Role::EndName, None, parent, "");
        cutter.push(end, Span::at(source.len()));
    }
    if parent.kind() == NodeKind::Class {
        assign_sections(&mut cutter.parts);
    }
    cutter.parts
}

struct Cutter<'t> {
    source: &'t str,
    parts: Vec<Part<'t>>,
    /// The end of the last token.
    at: usize,
}

impl<'t> Cutter<'t> {
    fn gap_before(&mut self, span: Span) -> &'t str {
        let start = std::mem::replace(&mut self.at, span.end as usize);
        &self.source[start..span.start as usize]
    }

    fn push(&mut self, mut part: Part<'t>, span: Span) {
        part.lead = self.gap_before(span);
        part.is_first = true;
        if let Some(previous) = self.parts.last_mut() {
            (previous.trail, part.lead) = gaps::split_after_line(part.lead);
            part.is_first = part.role.takes_comma() && !previous.role.takes_comma();
        }
        self.parts.push(part);
    }

    fn punctuate(&mut self, kind: TokenKind, span: Span) {
        let pause = self.gap_before(span);
        if let Some(part) = self.parts.last_mut() {
            part.pause = pause;
            part.has_semicolon = kind == TokenKind::Semicolon;
        }
    }
}

fn assign_sections(parts: &mut [Part]) {
    let mut section = Section::Public;
    for part in parts {
        match part.role {
            Role::Header(opened) => section = opened,
            role if role.is_member() => part.section = Some(section),
            _ => {}
        }
    }
}
