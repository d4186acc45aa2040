//! Conversion scripts as they are written: with comments, vectors, and semicolons or none.

use std::iter::Peekable;

use moxml_syntax::lexer::{self, Lexeme};
use moxml_syntax::{Diagnostic, Span, TokenKind, ast};

const FUNCTIONS: [&str; 6] = [
    "convertClass",
    "convertClassIf",
    "convertElement",
    "convertModifiers",
    "convertMessage",
    "convertClear",
];
/// Dymola's scripts start with these, which are for its session.
const IGNORED: [&str; 2] = ["clear", "clearlog"];
/// Of a vector that `fill` makes.
const LONGEST: usize = 10_000;

pub(crate) struct Call<'t> {
    pub name: &'t str,
    pub span: Span,
    pub arguments: Vec<Argument>,
    /// Whether `true` follows them.
    pub flag: bool,
}

pub(crate) struct Argument {
    /// Each with the span of its literal.
    pub strings: Vec<(String, Span)>,
}

impl Argument {
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.strings.iter().map(|it| it.0.as_str())
    }
}

impl Call<'_> {
    /// The calls with scalars that it stands for, unless its vectors differ in length.
    pub fn rows(&self) -> Option<Vec<Vec<&str>>> {
        let mut lengths =
            self.arguments.iter().map(|it| it.strings.len()).filter(|&length| length != 1);
        let count = lengths.next().unwrap_or(1);
        let row = |index: usize| {
            self.arguments
                .iter()
                .map(|it| it.strings[index.min(it.strings.len() - 1)].0.as_str())
                .collect()
        };
        lengths.all(|length| length == count).then(|| (0..count).map(row).collect())
    }
}

/// A string literal for `text`.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The calls in a script, or in a list of them in an annotation.
pub(crate) fn calls(text: &str) -> Result<Vec<Call<'_>>, Diagnostic> {
    let mut parser =
        Parser { text, tokens: Vec::from_iter(lexer::tokens(text)).into_iter().peekable() };
    let mut calls = Vec::new();
    while let Some(token) = parser.tokens.next() {
        let name = &text[token.span.range()];
        if FUNCTIONS.contains(&name) {
            calls.push(parser.call(name, token.span)?);
        } else if IGNORED.contains(&name) {
            _ = parser.eat(TokenKind::LParen) && parser.eat(TokenKind::RParen);
        } else if !matches!(token.kind, TokenKind::Semicolon | TokenKind::Comma) {
            let fault = Diagnostic::error(
                "conversion",
                token.span,
                format!("{} is no conversion rule", Diagnostic::quote(name)),
            );
            return Err(match moxml_semantics::nearest(name, FUNCTIONS.into()) {
                Some(nearest) => fault.with_help(format!("did you mean `{nearest}`?")),
                None => fault,
            });
        }
    }
    Ok(calls)
}

struct Parser<'t> {
    text: &'t str,
    tokens: Peekable<std::vec::IntoIter<Lexeme>>,
}

impl<'t> Parser<'t> {
    fn eat(&mut self, kind: TokenKind) -> bool {
        self.tokens.next_if(|it| it.kind == kind).is_some()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.tokens.next_if(|it| self.text[it.span.range()] == *word).is_some()
    }

    fn expect(&mut self, kind: TokenKind) -> Result<Span, Diagnostic> {
        self.tokens.next_if(|it| it.kind == kind).map(|it| it.span).ok_or_else(|| {
            let span = self.tokens.peek().map_or(Span::at(self.text.len()), |it| it.span);
            let other = if kind == TokenKind::String { "a string" } else { "a number" };
            Diagnostic::error(
                "conversion",
                span,
                format!("expected {}", kind.text().map_or(other.into(), Diagnostic::quote)),
            )
        })
    }

    /// Items up to `end`, with commas between them and perhaps after the last.
    fn list(
        &mut self,
        end: TokenKind,
        mut item: impl FnMut(&mut Self) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        while !self.eat(end) {
            item(self)?;
            if !self.eat(TokenKind::Comma) {
                return self.expect(end).map(drop);
            }
        }
        Ok(())
    }

    fn call(&mut self, name: &'t str, span: Span) -> Result<Call<'t>, Diagnostic> {
        let mut call = Call { name, span, arguments: Vec::new(), flag: false };
        self.expect(TokenKind::LParen)?;
        self.list(TokenKind::RParen, |this| {
            if this.eat_word("simplify") {
                this.expect(TokenKind::Equals)?;
            }
            if this.eat(TokenKind::True) {
                call.flag = true;
            } else if !this.eat(TokenKind::False) {
                call.arguments.push(Argument { strings: this.strings()? });
            }
            Ok(())
        })?;
        Ok(call)
    }

    fn strings(&mut self) -> Result<Vec<(String, Span)>, Diagnostic> {
        if self.eat_word("fill") {
            self.expect(TokenKind::LParen)?;
            let string = self.string()?;
            self.expect(TokenKind::Comma)?;
            let count =
                self.text[self.expect(TokenKind::Integer)?.range()].parse().unwrap_or(LONGEST);
            return self.expect(TokenKind::RParen).map(|_| vec![string; count.min(LONGEST)]);
        }
        if !self.eat(TokenKind::LBrace) {
            return Ok(vec![self.string()?]);
        }
        let mut strings = Vec::new();
        self.list(TokenKind::RBrace, |this| this.string().map(|it| strings.push(it)))?;
        Ok(strings)
    }

    fn string(&mut self) -> Result<(String, Span), Diagnostic> {
        let (mut value, mut whole) = (String::new(), None::<Span>);
        loop {
            let span = self.expect(TokenKind::String)?;
            let literal = &self.text[span.range()];
            ast::unescape(&literal[1..literal.len() - 1], &mut value);
            let whole = whole.insert(whole.unwrap_or(span).to(span));
            if !self.eat(TokenKind::Plus) {
                return Ok((value, *whole));
            }
        }
    }
}
