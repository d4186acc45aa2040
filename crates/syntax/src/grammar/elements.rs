//! Elements: imports, extends clauses and components.

use super::expressions::{expression, opt_array_subscripts};
use super::modifications::{
    opt_class_modification, opt_inheritance_modification, opt_modification,
};
use super::{
    bracketed, classes, comma_list, declared_ident, ident, name, opt_annotation, opt_description,
};
use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, TokenKind as T};

/// element :
///   import-clause | extends-clause
///   | [ redeclare ] [ final ] [ inner ] [ outer ] ( class-definition | component-clause
///     | replaceable ( class-definition | component-clause ) [ constraining-clause description ] )
pub(super) fn element(p: &mut Parser) {
    match p.current() {
        T::Import => return import_clause(p),
        T::Extends => return extends_clause(p),
        _ => {}
    }
    let start = p.mark();
    for prefix in [T::Redeclare, T::Final, T::Inner, T::Outer] {
        p.eat(prefix);
    }
    let is_replaceable = p.eat(T::Replaceable);
    let kind = if classes::at_class(p) {
        classes::class_definition(p);
        NodeKind::Class
    } else if at_component_clause(p) {
        component_type(p);
        comma_list(p, |p| component_declaration(p, true));
        NodeKind::ComponentClause
    } else {
        return p.expected("a declaration");
    };
    if is_replaceable {
        opt_constraining_clause(p, true);
    }
    p.wrap(start, kind);
}

/// import-clause :
///   import ( IDENT "=" name | name [ ".*" | "." ( "*" | "{" import-list "}" ) ] ) description
fn import_clause(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    if p.nth(1) == T::Equals {
        declared_ident(p);
        p.bump();
        name(p);
    } else {
        name(p);
        if !p.eat(T::DotStar) && p.eat(T::Dot) && !p.eat(T::Star) {
            bracketed(p, T::LBrace, T::RBrace, |p| comma_list(p, ident));
        }
    }
    opt_description(p);
    p.wrap(start, NodeKind::Import);
}

/// extends-clause :
///   extends type-specifier [ class-or-inheritance-modification ] [ annotation-clause ]
fn extends_clause(p: &mut Parser) {
    let start = p.mark();
    p.bump();
    name(p);
    opt_inheritance_modification(p);
    opt_annotation(p);
    p.wrap(start, NodeKind::Extends);
}

/// constraining-clause :
///   constrainedby type-specifier [ class-modification ]
///
/// Before Modelica 3 the keyword was `extends`.
pub(super) fn opt_constraining_clause(p: &mut Parser, is_element: bool) {
    let start = p.mark();
    if p.eat_any(&[T::Constrainedby, T::Extends]) {
        name(p);
        opt_class_modification(p);
        if is_element {
            opt_description(p);
        } else if p.at(T::String) {
            let description = p.mark();
            opt_description(p);
            let message = "in a modifier, a constraining clause can have no description";
            let warning =
                Diagnostic::warning("described-constraint", p.span_from(description), message);
            p.warn(warning.with_help("put it before `constrainedby`"));
        }
        p.wrap(start, NodeKind::Constraint);
    }
}

pub(super) fn at_component_clause(p: &Parser) -> bool {
    p.current().is_name() || p.at(T::Dot) || at_type_prefix(p)
}

pub(super) fn at_type_prefix(p: &Parser) -> bool {
    matches!(
        p.current(),
        T::Flow | T::Stream | T::Discrete | T::Parameter | T::Constant | T::Input | T::Output
    )
}

/// type-prefix type-specifier [ array-subscripts ]
pub(super) fn component_type(p: &mut Parser) {
    type_prefix(p);
    name(p);
    opt_array_subscripts(p);
}

/// type-prefix :
///   [ flow | stream ] [ discrete | parameter | constant ] [ input | output ]
pub(super) fn type_prefix(p: &mut Parser) {
    p.eat_any(&[T::Flow, T::Stream]);
    p.eat_any(&[T::Discrete, T::Parameter, T::Constant]);
    p.eat_any(&[T::Input, T::Output]);
}

/// component-declaration :
///   IDENT [ array-subscripts ] [ modification ] [ if expression ] description
pub(super) fn component_declaration(p: &mut Parser, may_be_conditional: bool) {
    let start = p.mark();
    declared_ident(p);
    opt_array_subscripts(p);
    opt_modification(p);
    let condition = p.mark();
    if may_be_conditional && p.eat(T::If) {
        expression(p);
        p.wrap(condition, NodeKind::Condition);
    }
    opt_description(p);
    p.wrap(start, NodeKind::Component);
}
