//! Numbers and sizes that follow from literals and from the values of other elements.

use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Node, NodeKind};

use crate::{Class, Element, Layer, Primitive, Scope};

/// Names and operators in all, which also ends a cycle.
const MOST_STEPS: usize = 100;

impl<'a> Scope<'a> {
    /// The value of `expression`, if it has only arithmetic, literals, and elements with one of the
    /// prefixes in `known`.
    pub fn number(self, expression: Node<'a>, known: Prefixes) -> Option<f64> {
        self.evaluate(expression, known, &mut 0).filter(|it| it.is_finite())
    }

    fn evaluate(self, expression: Node<'a>, known: Prefixes, steps: &mut usize) -> Option<f64> {
        *steps += 1;
        let is_exhausted = *steps > MOST_STEPS;
        let mut operands = expression.children().map(|it| self.evaluate(it, known, steps));
        match expression.kind() {
            NodeKind::Integer | NodeKind::Real => expression.text().parse().ok(),
            _ if is_exhausted => None,
            NodeKind::Parenthesized => operands.next()?,
            NodeKind::Unary if expression.first_token().text() == "-" => {
                operands.next()?.map(|it| -it)
            }
            NodeKind::Binary => {
                let (left, right) = (operands.next()??, operands.next()??);
                match expression.own_tokens().next()?.text() {
                    "+" => Some(left + right),
                    "-" => Some(left - right),
                    "*" => Some(left * right),
                    "/" => Some(left / right),
                    _ => None,
                }
            }
            NodeKind::Reference if expression.first_child().is_none() => {
                let (value, scope) =
                    self.path(expression).element().filter(|it| it.has(known))?.value_in_scope()?;
                scope.evaluate(value, known, steps)
            }
            _ => None,
        }
    }
}

impl<'a> Element<'a> {
    /// Its dimensions as they are written, with those of its type.
    pub fn dimensions(&'a self) -> Vec<(Node<'a>, Scope<'a>)> {
        let has_some = |it: &&Element| {
            matches!(it.layer, Layer::Declaration) && it.declaration.dimensions().next().is_some()
        };
        let own = self.layers().filter(|_| !self.is_class()).find(has_some);
        let types = self.type_class().into_iter().flat_map(Class::with_bases).map(|it| it.element);
        own.into_iter()
            .chain(types)
            .flat_map(|it| it.declaration.dimensions().map(|size| (size, it.scope)))
            .collect()
    }

    /// The size of each dimension, as far as [`Scope::number`] can tell.
    pub fn sizes(&'a self, known: Prefixes) -> Vec<Option<usize>> {
        let of_type = |size: Node<'a>, scope: Scope<'a>| {
            let class =
                (size.kind() == NodeKind::Reference).then(|| scope.path(size).element())??;
            match class.is_class().then(|| class.class()?.primitive())?? {
                Primitive::Boolean => Some(2),
                Primitive::Enumeration(list) => {
                    Some(list?.children_of(NodeKind::EnumLiteral).count())
                }
                _ => None,
            }
        };
        let size = |(size, scope): (_, Scope<'a>)| {
            scope.number(size, known).map(|it| it as usize).or_else(|| of_type(size, scope))
        };
        self.dimensions().into_iter().map(size).collect()
    }
}
