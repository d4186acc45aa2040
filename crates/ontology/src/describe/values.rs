//! Literal expressions as typed values.

use moxml_semantics::{Class, Element, Primitive};
use moxml_syntax::{Node, NodeKind, ast};
use oxigraph::model::{Literal, NamedNodeRef, Term};

use super::{Writer, text};
use crate::vocabulary::{rdf, xsd};

pub(super) fn datatype(primitive: Primitive) -> Option<NamedNodeRef<'static>> {
    match primitive {
        Primitive::Real => Some(xsd::DOUBLE),
        Primitive::Integer => Some(xsd::INTEGER),
        Primitive::Boolean => Some(xsd::BOOLEAN),
        Primitive::String => Some(xsd::STRING),
        Primitive::Clock | Primitive::Enumeration(_) => None,
    }
}

/// A number with its sign, in one spelling. One without a fraction gets the type `whole`.
pub(super) fn number(expression: Node, whole: NamedNodeRef) -> Option<Literal> {
    let (sign, digits) = match (expression.kind(), expression.first_token().text()) {
        (NodeKind::Parenthesized, _) => return number(expression.first_child()?, whole),
        (NodeKind::Unary, sign @ ("-" | "+")) => (sign, expression.first_child()?),
        _ => ("", expression),
    };
    let text = [sign, digits.text()].concat();
    match digits.kind() {
        NodeKind::Integer if whole == xsd::INTEGER => {
            Some(Literal::from(text.parse::<i128>().ok()?))
        }
        NodeKind::Integer | NodeKind::Real => {
            let number = text.parse().ok().filter(|it: &f64| it.is_finite())?;
            Some(Literal::new_typed_literal(
                format!("{number:?}").trim_end_matches(".0"),
                xsd::DOUBLE,
            ))
        }
        _ => None,
    }
}

/// A number that is given to `variable`, or to an attribute of it.
pub(super) fn number_for<'a>(variable: &'a Element<'a>, expression: Node) -> Option<Literal> {
    let is_real = variable.type_class().and_then(|it| it.primitive()) == Some(Primitive::Real);
    number(expression, if is_real { xsd::DOUBLE } else { xsd::INTEGER })
}

impl<'a> Writer<'a, '_> {
    /// The value that is in force, if it is one literal. It need not be of the right type.
    pub(super) fn value_of(&mut self, element: &'a Element<'a>) -> Option<Term> {
        let (expression, scope) = element.value_in_scope()?;
        match expression.kind() {
            NodeKind::Boolean => Some(Literal::from(expression.text() == "true").into()),
            NodeKind::String => ast::string_value(expression).map(|it| text(it).into()),
            NodeKind::Reference if expression.tokens().len() > 1 => {
                let is_literal =
                    |it: &&Element| it.declaration.node.kind() == NodeKind::EnumLiteral;
                let literal = scope.path(expression).element().filter(is_literal)?;
                // Enumerations with the same literals are one type.
                let is_same = |own: &&'a Class<'a>| {
                    own.primitive()
                        .zip(literal.type_class().and_then(Class::primitive))
                        .is_some_and(|(a, b)| a.is_same(b))
                };
                let literal = element
                    .type_class()
                    .filter(is_same)
                    .and_then(|own| own.member(literal.name()))
                    .unwrap_or(literal);
                let iri = self.names.member(literal)?;
                // No library describes these.
                if literal.declaration.is_predefined() && !element.is_attribute() {
                    let enumeration = self.names.class(literal.scope.class()?);
                    self.add(&*iri, rdf::TYPE, &enumeration.iri);
                }
                Some((*iri).clone().into())
            }
            _ => number_for(element, expression).map(Term::from),
        }
    }
}
