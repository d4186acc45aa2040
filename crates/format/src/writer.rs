//! Copies the tokens and comments of the source into a document, in order.
//!
//! The layout only says when to take the next token, and what it wants before it. So it cannot
//! reorder or invent a token, and it never has to think of comments.

use moxml_syntax::{Node, Token, TokenKind as T, Tree, lexer};

use crate::document::{Break, Document, Indent, Level};
use crate::gap::{self, WhiteSpace};

/// What the layout wants between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gap {
    Tight,
    Space,
    /// Nothing, or a line end.
    TightOr(Break),
    /// A space, or a line end.
    SpaceOr(Break),
    /// The line of a member.
    Member,
    /// The line of `equation`, `else` and the like. Comments above it may be about either side.
    Divider,
    /// The line of `end`.
    End,
}

pub(crate) struct Writer<'t> {
    source: &'t str,
    document: Document,
    next: Token<'t>,
    /// Where the gap before `next` starts, until that gap is written.
    gap_start: Option<usize>,
    previous: T,
    /// Annotations are written more densely than code.
    pub is_in_annotation: bool,
}

impl<'t> Writer<'t> {
    pub fn new(tree: &'t Tree, width: usize) -> Writer<'t> {
        Writer {
            source: tree.text(),
            document: Document::new(tree.text().len(), width),
            next: tree.root().first_token(),
            gap_start: Some(0),
            previous: T::Eof,
            is_in_annotation: false,
        }
    }

    pub fn finish(mut self) -> Document {
        self.gap(Gap::End);
        self.document.measure();
        self.document
    }

    #[inline]
    pub fn at(&self, kind: T) -> bool {
        self.next.kind() == kind
    }

    #[inline]
    pub fn is_before(&self, node: Node) -> bool {
        self.next.span().start < node.first_token().span().start
    }

    #[inline]
    pub fn is_past(&self, node: Node) -> bool {
        self.next.span().start >= node.last_token().span().end
    }

    /// Writes the next token, tight against the last one unless a gap was asked for.
    #[inline]
    pub fn token(&mut self) {
        self.gap(Gap::Tight);
        match self.next.kind() {
            T::String | T::Ident => self.document.verbatim(self.next.text()),
            _ => self.document.ascii(self.next.text()),
        }
        self.gap_start = Some(self.next.span().end as usize);
        (self.previous, self.next) = (self.next.kind(), self.next.next());
    }

    #[inline]
    pub fn eat(&mut self, kind: T) -> bool {
        let found = self.at(kind);
        if found {
            self.token();
        }
        found
    }

    /// Writes all tokens of `node`, as close together as they can be.
    #[inline]
    pub fn tokens(&mut self, node: Node) {
        node.tokens().for_each(|_| self.token());
    }

    /// Writes the keywords up to `node`, each followed by a space.
    #[inline]
    pub fn words_before(&mut self, node: Node) {
        while self.is_before(node) {
            self.token();
            self.space();
        }
    }

    /// Writes `contents`, which start and end with a token, as a group.
    #[inline]
    pub fn group(&mut self, indent: Indent, contents: impl FnOnce(&mut Self)) {
        // A comment before the group is no reason to break it.
        self.gap(Gap::Tight);
        self.document.open(indent);
        contents(self);
        self.document.close();
    }

    #[inline]
    pub fn space(&mut self) {
        self.gap(Gap::Space);
    }

    #[inline]
    pub fn space_or(&mut self, rule: Break) {
        self.gap(Gap::SpaceOr(rule));
    }

    /// Writes the gap before the next token. Of several wishes for one gap, the first counts.
    #[inline]
    pub fn gap(&mut self, wanted: Gap) {
        if let Some(start) = self.gap_start.take() {
            self.write_gap(start, wanted);
        }
    }

    fn write_gap(&mut self, start: usize, wanted: Gap) {
        let end = if self.at(T::Eof) { self.source.len() } else { self.next.span().start as usize };
        let old = &self.source[start..end];
        if gap::has_comments(old) {
            return self.comments(old, wanted);
        }
        match wanted {
            // Tokens that touched in the source can touch again.
            Gap::Tight if old.is_empty() || !self.would_fuse() => {}
            Gap::Tight | Gap::Space => self.document.ascii(" "),
            Gap::TightOr(_) | Gap::SpaceOr(_) if self.is_after_leading_separator() => {
                self.document.ascii(" ");
            }
            Gap::TightOr(rule) => self.document.optional_break(rule, self.would_fuse()),
            Gap::SpaceOr(rule) => self.document.optional_break(rule, true),
            Gap::Member | Gap::Divider | Gap::End => {
                self.line_of_token(WhiteSpace::leading(old), wanted);
            }
        }
    }

    /// A separator that a comment has pushed to the next line should not stand there alone.
    fn is_after_leading_separator(&self) -> bool {
        matches!(self.previous, T::Comma | T::Semicolon) && self.document.is_one_byte_into_line()
    }

    /// Whether the next token would be read as a part of the last one.
    fn would_fuse(&self) -> bool {
        let last = self.document.text.bytes().last().unwrap_or(b' ');
        let first = self.next.text().bytes().next().unwrap_or(b' ');
        match self.previous {
            T::Integer | T::Real => first == b'.' || lexer::is_word_byte(first),
            T::Dot => first == b'*',
            _ => lexer::is_word_byte(last) && lexer::is_word_byte(first),
        }
    }

    /// Starts the line of the next token, which stood after `old`.
    fn line_of_token(&mut self, old: WhiteSpace, wanted: Gap) {
        let is_outer = matches!(wanted, Gap::Divider | Gap::End);
        let level = if is_outer { Level::Outer } else { Level::Inner };
        self.document.line(level, old.has_blank_line() && !self.at(T::Eof));
    }

    /// A comment starts or ends its line if it did so before. No optional break stands beside it,
    /// since the next run would take that for the author's choice.
    #[cold]
    fn comments(&mut self, old: &str, wanted: Gap) {
        let mut needs_line = matches!(wanted, Gap::Member | Gap::Divider | Gap::End);
        let token_indentation = WhiteSpace::trailing(old).indentation();
        for comment in gap::comments(old) {
            let starts_line = comment.before.has_line_end() || self.document.text.is_empty();
            needs_line &= !(starts_line && wanted == Gap::Member);
            let ends_line = comment.after.has_line_end() || comment.is_last && needs_line;

            if starts_line {
                let is_heading =
                    wanted == Gap::Divider && comment.before.indentation() == token_indentation;
                let level = if is_heading { Level::Outer } else { Level::Inner };
                self.document.line(level, comment.before.has_blank_line());
            } else if ends_line {
                self.document.overhang(" ");
            } else if !self.document.text.ends_with(['(', '[', '{']) {
                self.document.ascii(" ");
            }

            if ends_line {
                self.document.overhang(comment.text);
            } else {
                self.document.verbatim(comment.text);
            }

            if comment.is_last && ends_line {
                self.line_of_token(comment.after, wanted);
            } else if comment.is_last && !clings_to_the_left(self.next.kind()) {
                self.document.ascii(" ");
            }
        }
    }
}

fn clings_to_the_left(kind: T) -> bool {
    matches!(kind, T::Comma | T::Semicolon | T::RParen | T::RBracket | T::RBrace)
}
