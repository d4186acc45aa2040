//! Expressions.

use super::{bracketed, comma_list, declared_ident, equations, ident, name, name_part, quotation};
use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, Precedence, TokenKind as T};

pub(super) fn at_expression(p: &Parser) -> bool {
    use T::*;
    p.current().is_name()
        || is_sign(p.current())
        || matches!(p.current(), Integer | Real | String | True | False | Dot | Initial)
        || matches!(p.current(), LParen | LBracket | LBrace | Not | If)
}

#[inline]
fn is_sign(kind: T) -> bool {
    Precedence::of_operator(kind) == Some(Precedence::Sum)
}

/// expression :
///   simple-expression
///   | if expression then expression { elseif expression then expression } else expression
#[inline]
pub(super) fn expression(p: &mut Parser) {
    if p.at(T::If) { if_expression(p) } else { simple_expression(p) }
}

fn if_expression(p: &mut Parser) {
    p.nested(|p| {
        let start = p.mark();
        loop {
            p.bump();
            expression(p);
            p.expect(T::Then);
            expression(p);
            if !p.at(T::Elseif) {
                break;
            }
        }
        p.expect(T::Else);
        expression(p);
        p.wrap(start, NodeKind::IfExpression);
    });
}

/// simple-expression :
///   logical-expression [ ":" logical-expression [ ":" logical-expression ] ]
#[inline]
pub(super) fn simple_expression(p: &mut Parser) {
    let start = p.mark();
    operators(p, Precedence::Or);
    if p.eat(T::Colon) {
        operators(p, Precedence::Or);
        if p.eat(T::Colon) {
            operators(p, Precedence::Or);
        }
        p.wrap(start, NodeKind::Range);
    }
}

/// The productions from logical-expression down to factor: an expression whose operators bind at
/// least as tightly as `loosest`.
fn operators(p: &mut Parser, loosest: Precedence) {
    let start = p.mark();
    let mut left = match p.current() {
        T::Not if loosest <= Precedence::Not => unary(p, Precedence::Not),
        sign if is_sign(sign) && loosest <= Precedence::Sum => unary(p, Precedence::Sum),
        _ => {
            primary(p);
            Precedence::Primary
        }
    };
    let mut terms = 1;
    while let Some(operator) = Precedence::of_operator(p.current()).filter(|&it| it >= loosest) {
        if left < operator.of_left_operand() {
            let message = format!("expected parentheses: `{}` cannot be chained", p.text());
            p.error(Diagnostic::error("syntax", p.span(), message));
        }
        p.bump();
        p.count_term(&mut terms);
        operators(p, operator.tighter());
        p.wrap(start, NodeKind::Binary);
        left = operator;
    }
}

fn unary(p: &mut Parser, precedence: Precedence) -> Precedence {
    let start = p.mark();
    p.bump();
    operators(p, precedence.tighter());
    p.wrap(start, NodeKind::Unary);
    precedence
}

/// primary :
///   UNSIGNED-NUMBER | STRING | false | true | end | component-reference
///   | ( component-reference | der | initial | pure ) function-call-args
///   | "(" output-expression-list ")" [ array-subscripts | "." IDENT ]
///   | "[" expression-list { ";" expression-list } "]" | "{" array-arguments "}"
pub(super) fn primary(p: &mut Parser) {
    match p.current() {
        T::Integer => p.leaf(NodeKind::Integer),
        T::Real => p.leaf(NodeKind::Real),
        T::String => p.leaf(NodeKind::String),
        T::True | T::False => p.leaf(NodeKind::Boolean),
        T::End if !closes_something(p) => p.leaf(NodeKind::End),
        T::LParen => parenthesized(p),
        T::LBracket => matrix(p),
        T::LBrace => array(p),
        T::Ident if quotation::at_quotation(p) => quotation::quotation(p),
        T::Initial if p.nth(1) == T::LParen => {
            let start = p.mark();
            p.leaf(NodeKind::Reference);
            function_call_args(p);
            p.wrap(start, NodeKind::Call);
        }
        kind if kind.is_name() || kind == T::Dot => {
            let start = p.mark();
            component_reference(p);
            if p.at(T::LParen) {
                function_call_args(p);
                p.wrap(start, NodeKind::Call);
            }
        }
        kind if is_sign(kind) || matches!(kind, T::Not | T::If) => {
            let message = format!("expected an operand, found `{}`", p.text());
            let help = format!("put the part that starts with `{}` in parentheses", p.text());
            p.fail(Diagnostic::error("syntax", p.span(), message).with_help(help));
        }
        _ => p.expected("an expression"),
    }
}

/// Whether an `end` is that of a class or block, and not the last index of an array.
fn closes_something(p: &Parser) -> bool {
    (p.nth(1) == T::Ident || equations::is_block_keyword(p.nth(1)))
        && matches!(p.nth(2), T::Semicolon | T::Eof)
}

fn parenthesized(p: &mut Parser) {
    let (start, mut kind) = (p.mark(), NodeKind::Tuple);
    bracketed(p, T::LParen, T::RParen, |p| {
        if p.at(T::RParen) {
            return;
        }
        let mut count = 0;
        comma_list(p, |p| {
            count += 1;
            match p.current() {
                T::Comma | T::RParen => p.wrap(p.mark(), NodeKind::Omitted),
                _ => expression(p),
            }
        });
        if count == 1 {
            kind = NodeKind::Parenthesized;
        }
    });
    p.wrap(start, kind);
    if opt_array_subscripts(p) {
        p.wrap(start, NodeKind::Subscripted);
    } else if p.eat(T::Dot) {
        ident(p);
        p.wrap(start, NodeKind::MemberAccess);
    }
}

fn matrix(p: &mut Parser) {
    let start = p.mark();
    bracketed(p, T::LBracket, T::RBracket, |p| {
        loop {
            let row = p.mark();
            comma_list(p, expression);
            p.wrap(row, NodeKind::Row);
            if p.is_lost() || !p.eat(T::Semicolon) {
                return;
            }
        }
    });
    p.wrap(start, NodeKind::Matrix);
}

/// "{" expression ( { "," expression } | for for-indices ) "}"
fn array(p: &mut Parser) {
    let start = p.mark();
    bracketed(p, T::LBrace, T::RBrace, |p| {
        if p.at(T::RBrace) {
            let warning = Diagnostic::warning("empty-array", p.span(), "`{}` is not Modelica");
            return p.warn(warning.with_help("write an empty array as `fill(0, 0)`"));
        }
        expression(p);
        if p.eat(T::For) {
            return for_indices(p);
        }
        while p.eat(T::Comma) {
            expression(p);
        }
    });
    p.wrap(start, NodeKind::Array);
}

/// component-reference :
///   [ "." ] IDENT [ array-subscripts ] { "." IDENT [ array-subscripts ] }
///
/// Returns whether it has subscripts.
#[inline]
pub(super) fn component_reference(p: &mut Parser) -> bool {
    let (start, mut parts, mut has_subscripts) = (p.mark(), 0, false);
    p.eat(T::Dot);
    loop {
        p.count_term(&mut parts);
        name_part(p);
        has_subscripts |= opt_array_subscripts(p);
        if !p.eat(T::Dot) {
            p.wrap(start, NodeKind::Reference);
            return has_subscripts;
        }
    }
}

/// array-subscripts :
///   "[" ( ":" | expression ) { "," ( ":" | expression ) } "]"
#[inline]
pub(super) fn opt_array_subscripts(p: &mut Parser) -> bool {
    let (start, found) = (p.mark(), p.at(T::LBracket));
    if found {
        bracketed(p, T::LBracket, T::RBracket, |p| {
            comma_list(p, |p| if p.at(T::Colon) { p.leaf(NodeKind::Colon) } else { expression(p) });
        });
        p.wrap(start, NodeKind::Subscripts);
    }
    found
}

/// function-call-args :
///   "(" [ expression for for-indices | positional and then named arguments ] ")"
fn function_call_args(p: &mut Parser) {
    arguments(p, false);
}

fn arguments(p: &mut Parser, mut only_named: bool) {
    let (start, mut is_first) = (p.mark(), true);
    bracketed(p, T::LParen, T::RParen, |p| {
        if p.at(T::RParen) {
            return;
        }
        comma_list(p, |p| {
            let argument = p.mark();
            if p.nth(1) == T::Equals {
                only_named = true;
                ident(p);
                p.expect(T::Equals);
                function_argument(p);
                p.wrap(argument, NodeKind::NamedArgument);
            } else if only_named {
                p.expected("a named argument");
            } else {
                let may_iterate = std::mem::take(&mut is_first) && !p.at(T::Function);
                function_argument(p);
                if may_iterate && p.eat(T::For) {
                    for_indices(p);
                }
            }
        });
    });
    p.wrap(start, NodeKind::Arguments);
}

/// function-argument :
///   function type-specifier "(" [ named-arguments ] ")" | expression
fn function_argument(p: &mut Parser) {
    let start = p.mark();
    if !p.eat(T::Function) {
        return expression(p);
    }
    name(p);
    arguments(p, true);
    p.wrap(start, NodeKind::PartialApplication);
}

/// for-indices :
///   IDENT [ in expression ] { "," IDENT [ in expression ] }
pub(super) fn for_indices(p: &mut Parser) {
    comma_list(p, |p| {
        let start = p.mark();
        declared_ident(p);
        if p.eat(T::In) {
            expression(p);
        }
        p.wrap(start, NodeKind::ForIndex);
    });
}
