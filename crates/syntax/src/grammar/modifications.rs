//! Modifications and redeclarations.

use super::{
    bracketed, classes, comma_list, elements, equations, expressions, ident, opt_description_string,
};
use crate::parser::{Mark, Parser};
use crate::{Diagnostic, NodeKind, TokenKind as T};

/// modification :
///   class-modification [ "=" modification-expression ] | "=" modification-expression
///
/// Up to Modelica 3.6, `:=` could stand for `=`.
#[inline]
pub(super) fn opt_modification(p: &mut Parser) {
    opt_class_modification(p);
    let start = p.mark();
    if p.eat_any(&[T::Equals, T::Assign]) {
        if p.at(T::Break) && ends_binding(p.nth(1)) {
            p.leaf(NodeKind::Break);
        } else {
            expressions::expression(p);
        }
        p.wrap(start, NodeKind::Binding);
    }
}

fn ends_binding(kind: T) -> bool {
    use T::*;
    matches!(kind, Comma | RParen | Semicolon | String | Annotation | If | Constrainedby | Extends)
}

#[inline]
pub(super) fn opt_class_modification(p: &mut Parser) {
    if p.at(T::LParen) {
        class_modification(p);
    }
}

/// class-modification :
///   "(" [ argument { "," argument } ] ")"
pub(super) fn class_modification(p: &mut Parser) {
    argument_list(p, argument);
}

/// class-or-inheritance-modification, where an argument may also be:
///   break ( connect-equation | IDENT )
pub(super) fn opt_inheritance_modification(p: &mut Parser) {
    if !p.at(T::LParen) {
        return;
    }
    argument_list(p, |p| {
        if !(p.at(T::Break) && (p.nth(1).is_name() || p.nth(1) == T::Connect)) {
            return argument(p);
        }
        let start = p.mark();
        p.bump();
        if p.at(T::Connect) {
            equations::connect_equation(p)
        } else {
            ident(p)
        }
        p.wrap(start, NodeKind::InheritanceBreak);
    });
}

fn argument_list(p: &mut Parser, argument: impl FnMut(&mut Parser)) {
    let start = p.mark();
    bracketed(p, T::LParen, T::RParen, |p| {
        if !p.at(T::RParen) {
            comma_list(p, argument);
        }
    });
    p.wrap(start, NodeKind::ClassModification);
}

/// argument :
///   [ each ] [ final ] ( element-modification | element-replaceable )
///   | redeclare [ each ] [ final ]
///     ( short-class-definition | component-clause1 | element-replaceable )
fn argument(p: &mut Parser) {
    let start = p.mark();
    let is_redeclaration = p.eat(T::Redeclare);
    if p.at(T::Each) && (is_redeclaration || !follows_modifier_name(p.nth(1))) {
        p.bump();
    }
    p.eat(T::Final);
    let is_replaceable = p.eat(T::Replaceable);
    if !is_redeclaration && !is_replaceable {
        return element_modification(p, start);
    }
    let declaration = p.mark();
    if classes::at_class(p) {
        classes::class_definition(p);
        p.wrap(declaration, NodeKind::Class);
    } else if elements::at_component_clause(p) {
        elements::component_type(p);
        elements::component_declaration(p, false);
        p.wrap(declaration, NodeKind::ComponentClause);
    } else {
        p.expected("a declaration");
    }
    if is_replaceable {
        elements::opt_constraining_clause(p, false);
    }
    p.wrap(start, NodeKind::Redeclaration);
}

fn follows_modifier_name(kind: T) -> bool {
    use T::*;
    matches!(kind, Equals | Assign | LParen | LBracket | Dot | Comma | RParen | String)
}

/// element-modification :
///   name [ modification ] description-string
///
/// Before Modelica 3 the name could have subscripts.
fn element_modification(p: &mut Parser, start: Mark) {
    if !p.current().is_name() {
        return p.expected("the name of an element to modify");
    }
    let name = p.mark();
    if expressions::component_reference(p) {
        let message = "today's Modelica allows no subscripts in the name of a modifier";
        let warning = Diagnostic::warning("subscripted-modifier", p.span_from(name), message);
        p.warn(warning.with_help("modify the whole array"));
    }
    opt_modification(p);
    opt_description_string(p);
    p.wrap(start, NodeKind::Modifier);
}
