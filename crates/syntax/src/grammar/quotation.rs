//! `Code(…)`, the quotation of OpenModelica's early scripts, which classic documents can hold.
//!
//! `Code` is no keyword. Around an expression it is read as an ordinary call.

use super::{bracketed, classes, elements, equations, modifications};
use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, Section, TokenKind as T};

#[derive(PartialEq)]
enum Quoted {
    Section,
    Modification,
    Element,
}

#[inline]
pub(super) fn at_quotation(p: &Parser) -> bool {
    p.nth(1) == T::LParen && p.text() == "Code" && quoted(p).is_some()
}

fn quoted(p: &Parser) -> Option<Quoted> {
    use T::*;
    // The first token after a dotted name.
    let after_name = |mut ahead: usize| {
        while p.nth(ahead + 1) == Dot {
            ahead += 2;
        }
        p.nth(ahead + 1)
    };
    match (p.nth(2), p.nth(3)) {
        (Equation | Algorithm, _) | (Initial, Equation | Algorithm) => Some(Quoted::Section),
        (Equals | Assign, _) | (LParen, Final | Redeclare | Replaceable) => {
            Some(Quoted::Modification)
        }
        (LParen, Each) if p.nth(4) == Ident || p.nth(4) == Final => Some(Quoted::Modification),
        (LParen, Ident) if after_name(3) == Equals => Some(Quoted::Modification),
        (Ident, _) if after_name(2) == Ident => Some(Quoted::Element),
        (Import | Extends | Redeclare | Final | Inner | Outer | Replaceable | Partial, _)
        | (Flow | Discrete | Parameter | Constant | Input | Output, _) => Some(Quoted::Element),
        (kind, _) if kind.is_restriction() && kind != Function => Some(Quoted::Element),
        _ => None,
    }
}

pub(super) fn quotation(p: &mut Parser) {
    let (start, quoted) = (p.mark(), quoted(p));
    p.warn(Diagnostic::warning("code-quotation", p.span(), "`Code(…)` is not standard Modelica"));
    p.bump();
    bracketed(p, T::LParen, T::RParen, |p| match quoted {
        Some(Quoted::Section) => {
            let section = classes::opt_section_header(p).unwrap_or(Section::Equation);
            equations::body(p, |p| classes::member(p, section));
        }
        Some(Quoted::Modification) => modifications::opt_modification(p),
        _ => elements::element(p),
    });
    p.wrap(start, NodeKind::Code);
}
