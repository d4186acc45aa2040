//! Class definitions and their sections.

use super::{
    annotation_member, bracketed, comma_list, declared_ident, elements, equations, expressions,
    ident, modifications, name, opt_annotation, opt_description, opt_description_string,
};
use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, Section, TokenKind as T};

pub(super) fn at_class(p: &Parser) -> bool {
    match p.current() {
        T::Partial => true,
        // These are names in old libraries, where a `.` or a plain name follows.
        T::Encapsulated | T::Expandable | T::Pure | T::Impure => {
            !matches!(p.nth(1), T::Dot | T::Ident | T::LBracket)
        }
        T::Operator => p.nth(1) != T::Dot,
        kind => kind.is_restriction(),
    }
}

/// class-definition :
///   [ encapsulated ] class-prefixes class-specifier
///
/// The caller makes the node, which also holds the prefixes of an element.
pub(super) fn class_definition(p: &mut Parser) {
    p.nested(|p| {
        p.eat(T::Encapsulated);
        class_prefixes(p);
        let start = p.mark();
        let is_extension = p.eat(T::Extends);
        let class_name = p.current().is_name().then(|| p.text());
        declared_ident(p);
        if is_extension {
            modifications::opt_class_modification(p);
            p.wrap(start, NodeKind::ClassExtends);
        } else if p.eat(T::Equals) {
            return short_class_specifier(p);
        }
        opt_description_string(p);
        p.end_class_header();
        composition(p);
        end_clause(p, class_name);
    });
}

/// class-prefixes :
///   [ partial ] ( class | model | [ operator ] record | block | [ expandable ] connector | type
///   | package | [ pure | impure ] [ operator ] function | operator )
fn class_prefixes(p: &mut Parser) {
    p.eat(T::Partial);
    if p.eat(T::Expandable) {
        p.expect(T::Connector);
    } else if p.eat_any(&[T::Pure, T::Impure]) {
        p.eat(T::Operator);
        p.expect(T::Function);
    } else if p.eat(T::Operator) {
        p.eat_any(&[T::Record, T::Function]);
    } else if p.current().is_restriction() {
        p.bump();
    } else {
        p.expected("a kind of class, such as `model`");
    }
}

/// end IDENT
fn end_clause(p: &mut Parser, class_name: Option<&str>) {
    let wanted = || Diagnostic::quote(&format!("end {}", class_name.unwrap_or("…")));
    if !p.eat(T::End) {
        return p.expected(&wanted());
    }
    if !p.current().is_name() {
        return p.expected("the name of the class after `end`");
    }
    if class_name.is_some_and(|name| name != p.text()) {
        let found = Diagnostic::quote(&format!("end {}", p.text()));
        let message = format!("expected {}, found {found}", wanted());
        p.error(Diagnostic::error("syntax", p.span(), message));
    }
    p.bump();
}

/// What follows the `=` of a short class:
///   base-prefix type-specifier [ array-subscripts ] [ class-modification ] description
///   | enumeration "(" ( [ enum-list ] | ":" ) ")" description
///   | der "(" type-specifier "," IDENT { "," IDENT } ")" description
fn short_class_specifier(p: &mut Parser) {
    let start = p.mark();
    let kind = match (p.current(), p.nth(1)) {
        (T::Enumeration, T::LParen) => {
            p.bump();
            bracketed(p, T::LParen, T::RParen, |p| {
                if !p.eat(T::Colon) && !p.at(T::RParen) {
                    comma_list(p, enumeration_literal);
                }
            });
            NodeKind::Enumeration
        }
        (T::Der, T::LParen) => {
            p.bump();
            bracketed(p, T::LParen, T::RParen, |p| {
                name(p);
                p.expect(T::Comma);
                comma_list(p, ident);
            });
            NodeKind::DerClass
        }
        _ => {
            base_prefix(p);
            name(p);
            expressions::opt_array_subscripts(p);
            modifications::opt_class_modification(p);
            NodeKind::ShortClass
        }
    };
    opt_description(p);
    p.wrap(start, kind);
}

/// base-prefix :
///   [ input | output ]
///
/// Up to Modelica 3.2 it was a whole type-prefix.
fn base_prefix(p: &mut Parser) {
    if matches!(p.current(), T::Flow | T::Stream | T::Discrete | T::Parameter | T::Constant) {
        let message = format!("today's Modelica allows no `{}` in a short class", p.text());
        p.warn(Diagnostic::warning("short-class-prefix", p.span(), message));
    }
    elements::type_prefix(p);
}

/// enumeration-literal :
///   IDENT description
fn enumeration_literal(p: &mut Parser) {
    let start = p.mark();
    declared_ident(p);
    opt_description(p);
    p.wrap(start, NodeKind::EnumLiteral);
}

/// composition :
///   element-list { public element-list | protected element-list | equation-section
///   | algorithm-section } [ external-clause ";" ] [ annotation-clause ";" ]
fn composition(p: &mut Parser) {
    let mut section = Section::Public;
    loop {
        if let Some(opened) = opt_section_header(p) {
            section = opened;
            continue;
        }
        let start = p.mark();
        match p.current() {
            T::Eof => return,
            T::End if !equations::is_block_keyword(p.nth(1)) => return,
            T::End => {
                let message = "this `end` closes nothing: expected the end of the class";
                p.fail(Diagnostic::error("syntax", p.span(), message));
            }
            T::Annotation => annotation_member(p, true),
            T::External => external_clause(p),
            _ => member(p, section),
        }
        p.end_member(start);
    }
}

pub(super) fn opt_section_header(p: &mut Parser) -> Option<Section> {
    let (section, start) = (p.at_section()?, p.mark());
    p.eat(T::Initial);
    p.bump();
    p.wrap(start, NodeKind::SectionHeader);
    Some(section)
}

pub(super) fn member(p: &mut Parser, section: Section) {
    match section {
        Section::Public | Section::Protected => elements::element(p),
        Section::Equation | Section::InitialEquation => equations::equation(p),
        Section::Algorithm | Section::InitialAlgorithm => equations::statement(p),
    }
}

/// external [ STRING ] [ [ component-reference "=" ] IDENT "(" [ expression-list ] ")" ]
///   [ annotation-clause ]
fn external_clause(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    p.eat(T::String);
    if p.current().is_name() || p.at(T::Dot) {
        if p.nth(1) != T::LParen {
            expressions::component_reference(p);
            p.expect(T::Equals);
        }
        ident(p);
        let arguments = p.mark();
        bracketed(p, T::LParen, T::RParen, |p| {
            if !p.at(T::RParen) {
                comma_list(p, expressions::expression);
            }
        });
        p.wrap(arguments, NodeKind::Arguments);
    }
    opt_annotation(p);
    p.wrap(start, NodeKind::External);
    if p.at(T::Semicolon) && !matches!(p.nth(1), T::End | T::Annotation | T::Eof) {
        let message = "only an annotation may follow the `external` clause";
        p.warn(Diagnostic::warning("misplaced-external", p.span_from(start), message));
    }
}
