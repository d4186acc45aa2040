//! Equations and statements.

use super::expressions::{
    at_expression, component_reference, expression, for_indices, primary, simple_expression,
};
use super::{annotation_member, bracketed, opt_description};
use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, Span, TokenKind as T};

type Production = fn(&mut Parser);

pub(super) fn is_block_keyword(kind: T) -> bool {
    matches!(kind, T::If | T::For | T::When | T::While)
}

/// some-equation :
///   ( simple-expression "=" expression | function-call | if-equation | for-equation
///   | connect-equation | when-equation ) description
pub(super) fn equation(p: &mut Parser) {
    let start = p.mark();
    match p.current() {
        T::If | T::For | T::When => block(p, equation),
        T::Connect => connect_equation(p),
        _ if at_expression(p) => {
            simple_expression(p);
            if p.eat(T::Equals) {
                expression(p);
                p.wrap(start, NodeKind::Equality);
            } else if p.at(T::Assign) {
                let error = Diagnostic::error("syntax", p.span(), "expected `=`, found `:=`");
                p.fail(error.with_help("an assignment belongs in an `algorithm` section"));
            } else if p.last_node() != Some(NodeKind::Call) {
                p.expected("`=`");
            }
        }
        _ => return p.expected("an equation"),
    }
    opt_description(p);
    p.wrap(start, NodeKind::Equation);
}

/// statement :
///   ( component-reference ":=" expression | function-call
///   | der "(" component-reference ")" ":=" expression
///   | "(" output-expression-list ")" ":=" function-call | break | return
///   | if-statement | for-statement | while-statement | when-statement ) description
pub(super) fn statement(p: &mut Parser) {
    let start = p.mark();
    let stands_alone = !matches!(p.nth(1), T::Assign | T::Dot | T::LBracket | T::LParen);
    match p.current() {
        T::If | T::For | T::When | T::While => block(p, statement),
        T::Break if stands_alone => p.leaf(NodeKind::Break),
        T::Return if stands_alone => p.leaf(NodeKind::Return),
        first if first.is_name() || matches!(first, T::Dot | T::LParen) => {
            primary(p);
            let is_call = p.last_node() == Some(NodeKind::Call);
            if p.at(T::Assign) {
                let target = p.last_node_within_parentheses();
                if first != T::Der && !matches!(target, Some(NodeKind::Reference | NodeKind::Tuple))
                {
                    let message = "expected a variable or a list of them before `:=`";
                    p.error(Diagnostic::error("syntax", p.span_from(start), message));
                }
                p.bump();
                expression(p);
                p.wrap(start, NodeKind::Assignment);
            } else if p.at(T::Equals) {
                let error = Diagnostic::error("syntax", p.span(), "expected `:=`, found `=`");
                p.fail(error.with_help("an equation belongs in an `equation` section"));
            } else if !is_call {
                p.expected("`:=`");
            }
        }
        _ => return p.expected("a statement"),
    }
    opt_description(p);
    p.wrap(start, NodeKind::Statement);
}

/// connect-equation :
///   connect "(" component-reference "," component-reference ")"
pub(super) fn connect_equation(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    bracketed(p, T::LParen, T::RParen, |p| {
        component_reference(p);
        p.expect(T::Comma);
        component_reference(p);
        if !p.at(T::RParen) {
            p.expected("`)`");
        }
    });
    p.wrap(start, NodeKind::Connect);
}

/// if expression then body { elseif expression then body } [ else body ] end if
/// | when expression then body { elsewhen expression then body } end when
/// | for for-indices loop body end for
/// | while expression loop body end while
fn block(p: &mut Parser, member: Production) {
    p.nested(|p| {
        let (start, keyword, opening) = (p.mark(), p.current(), p.span());
        let kind = match keyword {
            T::If => {
                branches(p, T::Elseif, member);
                let otherwise = p.mark();
                if p.eat(T::Else) {
                    body(p, member);
                    p.wrap(otherwise, NodeKind::Branch);
                }
                NodeKind::If
            }
            T::When => {
                branches(p, T::Elsewhen, member);
                NodeKind::When
            }
            _ => {
                p.bump();
                if keyword == T::For {
                    for_indices(p)
                } else {
                    expression(p)
                }
                p.end_header(T::Loop);
                body(p, member);
                if keyword == T::For { NodeKind::For } else { NodeKind::While }
            }
        };
        end_of_block(p, keyword, opening);
        p.wrap(start, kind);
    });
}

fn branches(p: &mut Parser, continuation: T, member: Production) {
    loop {
        let start = p.mark();
        p.bump();
        expression(p);
        p.end_header(T::Then);
        body(p, member);
        p.wrap(start, NodeKind::Branch);
        if !p.at(continuation) {
            return;
        }
    }
}

/// { member ";" }
pub(super) fn body(p: &mut Parser, member: impl Fn(&mut Parser)) {
    while !matches!(p.current(), T::End | T::Else | T::Elseif | T::Elsewhen | T::RParen | T::Eof)
        && p.at_section().is_none()
    {
        let start = p.mark();
        if p.at(T::Annotation) {
            annotation_member(p, false)
        } else {
            member(p)
        }
        p.end_member(start);
    }
}

fn end_of_block(p: &mut Parser, keyword: T, opening: Span) {
    let wanted = || format!("`end {}`", keyword.text().unwrap_or_default());
    if !p.at(T::End) {
        return p.expected(&wanted());
    }
    let (start, closed) = (p.mark(), p.nth(1));
    // Before a name, the `end` is that of the class, and is left for it.
    if !closed.is_name() {
        p.bump();
        if is_block_keyword(closed) {
            p.bump();
        }
    }
    if closed != keyword {
        let message = format!("expected {} for the block on line {}", wanted(), p.line_of(opening));
        let help =
            (keyword == T::If).then(|| "`else if` opens a new block, and `elseif` does not".into());
        p.fail(Diagnostic { help, ..Diagnostic::error("syntax", p.span_from(start), message) });
    }
}
