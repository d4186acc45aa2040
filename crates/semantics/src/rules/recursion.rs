//! A class cannot hold itself, unless a condition or a size ends the recursion.

use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Node, limits};

use super::Checker;
use super::catalogue::RECURSIVE_CLASS;
use crate::{Class, Element};

/// The class of a component that is always there, and always of that class.
fn sure_part<'a>(component: &'a Element<'a>) -> Option<&'a Class<'a>> {
    let class = component
        .type_class()
        .filter(|it| it.primitive().is_none() && !it.restriction().is_function())?;
    let may_differ =
        component.has(Prefixes::REPLACEABLE | Prefixes::OUTER) || component.condition().is_some();
    (!may_differ && component.rank() == 0 && class.is_settled()).then_some(class)
}

impl<'a> Checker<'a, '_> {
    pub(super) fn recursion(&mut self, component: &'a Element<'a>) {
        let holder = component.scope.class().filter(|_| !component.declaration.is_in_modifier());
        let Some((holder, class)) = holder.zip(sure_part(component)) else { return };
        let own = holder.declaration().node;
        if self.first_repeated(class, &mut vec![own]) == Some(own) {
            let message = format!(
                "through `{}`, `{}` holds itself without end",
                component.name(),
                holder.name()
            );
            self.report(RECURSIVE_CLASS, component.declaration.ident.span(), message);
        }
    }

    /// A class that comes again on a way down from `class`, which the classes `outer` hold.
    fn first_repeated(
        &mut self,
        class: &'a Class<'a>,
        outer: &mut Vec<Node<'a>>,
    ) -> Option<Node<'a>> {
        let declaration = class.declaration();
        if outer.contains(&declaration.node) {
            return Some(declaration.node);
        }
        if outer.len() > limits::NESTING || self.finite.contains(&declaration.name.as_ptr()) {
            return None;
        }
        outer.push(declaration.node);
        let repeated = class
            .components()
            .filter_map(sure_part)
            .find_map(|part| self.first_repeated(part, outer));
        outer.pop();
        self.finite.extend(repeated.is_none().then_some(declaration.name.as_ptr()));
        repeated
    }
}
