//! Modelica text to a lossless tree with diagnostics.
//!
//! [`parse`] always hands back a [`Tree`], however broken the text is. The tree holds offsets
//! into the text, so white space and comments are simply what lies between its tokens.
//! This crate knows no files, no XML and nothing of what a name means.

pub mod ast;
mod diagnostic;
mod encoding;
mod grammar;
pub mod lexer;
pub mod limits;
mod lines;
mod node_kind;
mod parser;
mod precedence;
mod section;
mod span;
mod token_kind;
mod tree;

pub use diagnostic::{Diagnostic, Severity};
pub use encoding::{Charset, Decoded, Encoding, Undecodable};
pub use lines::{LineEnd, LineIndex, Position};
pub use node_kind::NodeKind;
pub use precedence::Precedence;
pub use section::Section;
pub use span::Span;
pub use token_kind::TokenKind;
pub use tree::{Children, Node, NodeId, Token, Tree};

/// Parses the text of one file.
pub fn parse(text: impl Into<String>) -> Tree {
    let text = text.into();
    let mut parser = parser::Parser::new(&text);
    grammar::stored_definition(&mut parser);
    let (tokens, nodes, diagnostics) = parser.finish();
    Tree::new(text, tokens, nodes, diagnostics)
}
