//! The machinery under the grammar: a cursor over tokens, the building of nodes, and recovery.
//!
//! After an error the parser is *lost*: it says nothing more until it has found the start of the
//! next member, so that one mistake gives one message.

use crate::lexer::{self, Lexeme};
use crate::tree::{NO_NODE, NodeData};
use crate::{Diagnostic, LineIndex, NodeKind, Section, Span, TokenKind, limits};

/// Reading stops after this many errors: what follows is most likely not Modelica.
const MOST_ERRORS: usize = 50;
/// Keeps the memory for warnings small on generated files.
const MOST_WARNINGS: usize = 1000;
/// How far the grammar can look ahead. Tokens are read in batches of this size, so that input past
/// a limit is refused before the rest of it takes up memory.
const LOOKAHEAD: usize = 1024;

pub(crate) struct Parser<'s> {
    text: &'s str,
    tokens: Vec<Lexeme>,
    position: usize,
    /// The position at which more tokens are needed.
    next_batch: usize,
    current: TokenKind,
    nodes: Vec<NodeData>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    depth: usize,
    lost: bool,
    stopped: bool,
}

/// A place where a node may start. It can be wrapped more than once.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    token: u32,
    node: u32,
}

impl<'s> Parser<'s> {
    pub fn new(text: &'s str) -> Parser<'s> {
        let too_large = text.len() > limits::SOURCE_BYTES;
        let text = if too_large { "" } else { text };
        let mut parser = Parser {
            text,
            tokens: Vec::with_capacity(text.len() / 6),
            position: 0,
            next_batch: 0,
            current: TokenKind::Eof,
            nodes: Vec::with_capacity(text.len() / 8),
            diagnostics: Vec::new(),
            errors: 0,
            depth: 0,
            lost: false,
            stopped: false,
        };
        parser.read_tokens();
        parser.current = parser.tokens[0].kind;
        if too_large {
            parser.stop(limits::source_too_large());
        }
        parser
    }

    #[inline(never)]
    fn read_tokens(&mut self) {
        let mut tokens = lexer::tokens_from(self.text, self.end_of_tokens());
        while self.tokens.len() < self.position + 2 * LOOKAHEAD {
            let Some(token) = tokens.next() else { return self.end_tokens() };
            self.tokens.push(token);
            if token.kind == TokenKind::Error {
                self.diagnostics.push(lexer::explain_error(self.text, token.span));
                self.errors += 1;
                if self.errors >= MOST_ERRORS {
                    return self.end_tokens();
                }
            } else if token.kind == TokenKind::String
                && let Some(warning) = lexer::unknown_escape(self.text, token.span)
            {
                self.warn(warning);
            }
        }
        self.next_batch = self.position + LOOKAHEAD;
    }

    fn end_of_tokens(&self) -> usize {
        self.tokens.last().map_or(0, |token| token.span.end as usize)
    }

    fn end_tokens(&mut self) {
        if std::mem::replace(&mut self.next_batch, usize::MAX) != usize::MAX {
            self.tokens.push(Lexeme { kind: TokenKind::Eof, span: Span::at(self.end_of_tokens()) });
        }
    }

    pub fn finish(mut self) -> (Vec<Lexeme>, Vec<NodeData>, Vec<Diagnostic>) {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        (self.tokens, self.nodes, self.diagnostics)
    }

    #[inline]
    pub fn current(&self) -> TokenKind {
        self.current
    }

    #[inline]
    pub fn nth(&self, ahead: usize) -> TokenKind {
        self.tokens.get(self.position + ahead).map_or(TokenKind::Eof, |token| token.kind)
    }

    #[inline]
    pub fn at(&self, kind: TokenKind) -> bool {
        self.current == kind
    }

    #[inline]
    pub fn at_section(&self) -> Option<Section> {
        Section::opened_by(self.current, self.nth(1))
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    pub fn text(&self) -> &'s str {
        &self.text[self.span().range()]
    }

    /// From `start` to the last token read.
    pub fn span_from(&self, start: Mark) -> Span {
        let first = self.tokens[start.token as usize].span;
        first.to(self.tokens[self.position.max(start.token as usize + 1) - 1].span)
    }

    #[inline]
    pub fn bump(&mut self) {
        if self.current != TokenKind::Eof {
            self.position += 1;
            if self.position == self.next_batch {
                self.read_tokens();
            }
            self.current = self.tokens[self.position].kind;
        }
    }

    #[inline]
    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Eats one token of any of these kinds.
    #[inline]
    pub fn eat_any(&mut self, kinds: &[TokenKind]) -> bool {
        kinds.iter().any(|&kind| self.eat(kind))
    }

    #[inline]
    pub fn expect(&mut self, kind: TokenKind) {
        if !self.eat(kind) {
            self.expected(&format!("`{}`", kind.text().unwrap_or_default()));
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { token: self.position as u32, node: self.nodes.len() as u32 }
    }

    /// Makes a node of all that was read since `start`.
    #[inline]
    pub fn wrap(&mut self, start: Mark, kind: NodeKind) {
        let parent = self.nodes.len() as u32;
        let (mut end, mut first_child) = (parent, NO_NODE);
        while end > start.node {
            let child = &mut self.nodes[end as usize - 1];
            (child.parent, child.next_sibling) = (parent, first_child);
            (first_child, end) = (end - 1, child.first_descendant);
        }
        self.nodes.push(NodeData {
            kind,
            first_token: start.token,
            end_token: self.position as u32,
            first_descendant: start.node,
            first_child,
            next_sibling: NO_NODE,
            parent: NO_NODE,
        });
    }

    /// Makes a node of the current token.
    #[inline]
    pub fn leaf(&mut self, kind: NodeKind) {
        let start = self.mark();
        self.bump();
        self.wrap(start, kind);
    }

    /// The kind of the node that was made last.
    pub fn last_node(&self) -> Option<NodeKind> {
        self.nodes.last().map(|node| node.kind)
    }

    /// The same, looking through parentheses.
    pub fn last_node_within_parentheses(&self) -> Option<NodeKind> {
        self.nodes.iter().rev().map(|node| node.kind).find(|&kind| kind != NodeKind::Parenthesized)
    }

    /// Runs `parse` one level deeper, within the limit.
    #[inline]
    pub fn nested(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.depth == limits::NESTING {
            return self.stop(limits::nested_too_deeply(self.span()));
        }
        self.depth += 1;
        parse(self);
        self.depth -= 1;
    }

    /// Counts one more term of a chain, within the limit.
    #[inline]
    pub fn count_term(&mut self, terms: &mut usize) {
        *terms += 1;
        if *terms > limits::CHAIN_TERMS {
            self.stop(limits::chain_too_long(self.span()));
        }
    }

    #[cold]
    pub fn expected(&mut self, what: &str) {
        if self.lost {
            return;
        }
        let found = match self.current {
            TokenKind::Eof => "the end of the file".to_owned(),
            TokenKind::String => "a string".to_owned(),
            _ => Diagnostic::quote(self.text()),
        };
        let error =
            Diagnostic::error("syntax", self.span(), format!("expected {what}, found {found}"));
        self.fail(Diagnostic { help: self.runaway_string(), ..error });
    }

    /// Without its closing quote, a string runs on to the start of the next one.
    fn runaway_string(&self) -> Option<String> {
        let string = self.tokens[self.position.checked_sub(1)?];
        let touches = string.kind == TokenKind::String && string.span.end == self.span().start;
        (touches && self.text[string.span.range()].contains(['\n', '\r'])).then(|| {
            format!(
                "the string that starts on line {} may lack its closing quote",
                self.line_of(string.span)
            )
        })
    }

    #[cold]
    pub fn line_of(&self, span: Span) -> u32 {
        LineIndex::new(&self.text[..span.start as usize]).position(span.start).line
    }

    /// Reports an error after which the parser does not know where it is.
    #[cold]
    pub fn fail(&mut self, error: Diagnostic) {
        // The lexer has spoken about its own errors.
        let after_error =
            self.position > 0 && self.tokens[self.position - 1].kind == TokenKind::Error;
        if !self.at(TokenKind::Error) && !after_error {
            self.error(error);
        }
        self.lost = true;
    }

    /// Reports an error after which parsing can simply go on.
    #[cold]
    pub fn error(&mut self, error: Diagnostic) {
        if self.lost || self.stopped {
            return;
        }
        self.errors += 1;
        if self.errors < MOST_ERRORS {
            self.diagnostics.push(error);
        } else {
            self.stop(
                error.with_help("there are too many errors; the rest of the file is not read"),
            );
        }
    }

    #[cold]
    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.lost && self.diagnostics.len() < MOST_WARNINGS {
            self.diagnostics.push(warning);
        }
    }

    #[cold]
    fn stop(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.stopped, true) {
            self.diagnostics.push(error);
        }
        self.end_tokens();
        (self.position, self.current) = (self.tokens.len() - 1, TokenKind::Eof);
    }

    pub fn is_lost(&self) -> bool {
        self.lost
    }

    fn at_line_start(&self) -> bool {
        let gap_start = self.position.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        self.text[gap_start as usize..self.span().start as usize].contains(['\n', '\r'])
    }

    /// Reads the `;` of the member that began at `start`, or finds the next member.
    #[inline]
    pub fn end_member(&mut self, start: Mark) {
        if self.lost || !self.eat(TokenKind::Semicolon) {
            self.find_next_member(start);
        }
    }

    #[cold]
    fn find_next_member(&mut self, start: Mark) {
        if !self.lost && self.at_line_start() && !self.at(TokenKind::Error) {
            let end = Span::at(self.span_from(start).end as usize);
            let error = Diagnostic::error("syntax", end, "expected `;` at the end of this line");
            if self.at_landmark() || self.current.is_name() || self.at(TokenKind::Parameter) {
                return self.error(error);
            }
        }
        self.expected("`;`");
        // A `;` in a matrix ends no member.
        let step =
            |kind| (kind == TokenKind::LBracket) as i32 - (kind == TokenKind::RBracket) as i32;
        let read = &self.tokens[start.token as usize..self.position];
        let mut open_matrices: i32 = read.iter().map(|token| step(token.kind)).sum();
        let stuck = read.is_empty();
        self.skip(|p| {
            let moved = !stuck || p.position > start.token as usize;
            open_matrices += step(p.current);
            moved && p.at_landmark() || p.at(TokenKind::Semicolon) && open_matrices <= 0
        });
        self.eat(TokenKind::Semicolon);
    }

    /// Whether the current token is sure to start or end a part of a class.
    fn at_landmark(&self) -> bool {
        match self.current {
            TokenKind::End => {
                use TokenKind::*;
                matches!(self.nth(1), Ident | If | For | When | While)
            }
            TokenKind::Eof => true,
            kind => self.at_section().is_some() || kind.is_restriction() && self.at_line_start(),
        }
    }

    /// Reads the keyword that ends the header of a block, looking for it after an error.
    pub fn end_header(&mut self, keyword: TokenKind) {
        if !self.lost && self.eat(keyword) {
            return;
        }
        self.expect(keyword);
        let lacks_only_keyword = self.at_line_start() && self.current.is_name();
        self.skip(|p| {
            lacks_only_keyword || p.at(keyword) || p.at(TokenKind::Semicolon) || p.at_landmark()
        });
        self.eat_any(&[keyword, TokenKind::Semicolon]);
    }

    /// After an error in the header of a class, goes on at the next line.
    pub fn end_class_header(&mut self) {
        if self.lost {
            self.skip(|p| p.at_line_start() || p.at_landmark());
        }
    }

    /// Skips tokens until `is_done`. The parser then knows again where it is.
    pub fn skip(&mut self, mut is_done: impl FnMut(&Self) -> bool) {
        let start = self.mark();
        while !self.at(TokenKind::Eof) && !is_done(self) {
            self.bump();
        }
        if self.position > start.token as usize {
            self.wrap(start, NodeKind::Error);
        }
        // At the end of the file, all that is still open would complain.
        self.lost = self.at(TokenKind::Eof);
    }
}
