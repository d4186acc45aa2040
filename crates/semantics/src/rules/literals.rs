//! Literal values must have the type of what they are given to.

use moxml_syntax::ast::Restriction;
use moxml_syntax::{Node, NodeKind};

use super::Checker;
use super::catalogue::LITERAL_TYPE;
use crate::{Element, Layer, Primitive, Scope};

impl<'a> Checker<'a, '_> {
    /// Does nothing unless `value` is a literal, or an array of them.
    pub(super) fn literal(&mut self, value: Node<'a>, target: &'a Element<'a>) {
        let found = match value.kind() {
            NodeKind::Integer => Primitive::Integer,
            NodeKind::Real => Primitive::Real,
            NodeKind::Boolean => Primitive::Boolean,
            NodeKind::String => Primitive::String,
            NodeKind::Array
            | NodeKind::Matrix
            | NodeKind::Row
            | NodeKind::Unary
            | NodeKind::Parenthesized => {
                let before = self.outcome.findings.len();
                for item in value.children().take_while(|it| it.kind() != NodeKind::ForIndex) {
                    if self.outcome.findings.len() == before {
                        self.literal(item, target);
                    }
                }
                return;
            }
            NodeKind::Reference => {
                match scope_of(value, target).and_then(|scope| enumeration_of(value, scope)) {
                    Some(enumeration) => enumeration,
                    None => return,
                }
            }
            _ => return,
        };
        let Some(class) = target.type_class().filter(|_| !target.is_class()) else { return };
        let wanted = match class.primitive() {
            Some(Primitive::Real) if found == Primitive::Integer => return,
            Some(wanted) if wanted.is_same(found) => return,
            Some(Primitive::Enumeration(_)) if matches!(found, Primitive::Enumeration(_)) => {
                "of another enumeration".into()
            }
            Some(wanted) => wanted.describe().to_owned(),
            // An operator record may have a constructor that takes it.
            None if !class.is_complete()
                || class
                    .with_bases()
                    .iter()
                    .any(|it| it.restriction() == Restriction::OperatorRecord) =>
            {
                return;
            }
            None => class.restriction().to_string(),
        };
        let message = format!(
            "`{}` is {wanted}, but {} is {}",
            target.name(),
            self.text(value.span()),
            found.describe()
        );
        self.report(LITERAL_TYPE, value.span(), message);
    }
}

/// Where the value of `target` was written, if `value` is part of that.
fn scope_of<'a>(value: Node<'a>, target: &'a Element<'a>) -> Option<Scope<'a>> {
    let (node, scope) = match target.layer {
        Layer::Modifier(modifier) => (modifier.node, modifier.scope),
        _ => (target.declaration.node, target.scope),
    };
    let binding = value.ancestors().find(|it| {
        !matches!(it.kind(), NodeKind::Matrix | NodeKind::Row | NodeKind::Parenthesized)
            && (it.kind() != NodeKind::Array || it.child(NodeKind::ForIndex).is_some())
    })?;
    (binding.kind() == NodeKind::Binding && binding.parent() == Some(node)).then_some(scope)
}

/// The type of `name`, if that is the literal of an enumeration.
fn enumeration_of<'a>(name: Node<'a>, scope: Scope<'a>) -> Option<Primitive<'a>> {
    let literal = (name.tokens().len() > 1).then(|| scope.path(name).element())??.declaration.node;
    (literal.kind() == NodeKind::EnumLiteral).then(|| Primitive::Enumeration(literal.parent()))
}
