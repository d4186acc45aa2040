//! Modifiers, whose names are members of what they modify, and whose values are not.

use moxml_syntax::{Node, NodeKind, ast};

use super::{Reference, Role, Walker, miss_in};
use crate::{Class, Declaration, Element, Path, Step, Via, lookup};

impl<'a> Walker<'a, '_> {
    /// The parentheses and the binding of `node`. `target` gives the class that they are applied to.
    pub(super) fn modification(
        &mut self,
        node: Node<'a>,
        target: impl FnOnce() -> Option<&'a Class<'a>>,
    ) {
        if let Some(list) = node.child(NodeKind::ClassModification) {
            let target = target();
            list.children().for_each(|argument| self.argument(argument, target));
        }
        self.expressions(ast::binding(node));
    }

    pub(super) fn argument(&mut self, node: Node<'a>, target: Option<&'a Class<'a>>) {
        match (ast::Modifier::cast(node), node.kind()) {
            (Some(modifier), _) => self.modifier(modifier, target),
            (None, NodeKind::Redeclaration) => self.redeclaration(node, target),
            (None, _) => {
                node.children().for_each(|deselected| self.deselection(deselected, target))
            }
        }
    }

    fn modifier(&mut self, modifier: ast::Modifier<'a>, target: Option<&'a Class<'a>>) {
        let mut path = Path::default();
        for (name, span) in lookup::parts(modifier.path()) {
            let container = path.steps.last().map_or(target, |step| step.element.class());
            let Some(member) = container.and_then(|class| class.own(name)) else {
                path.miss = Some((span, miss_in(container, name)));
                break;
            };
            let element = member.layer_of(modifier.node()).unwrap_or(member);
            path.steps.push(Step { span, element, via: Via::Member });
        }
        let modified = path.element();
        self.emit(&Reference {
            container: target,
            ..self.reference(Role::Modifier, modifier.path(), path)
        });
        self.expressions(modifier.path().children());
        self.modification(modifier.node(), || modified?.class());
    }

    fn redeclaration(&mut self, modifier: Node<'a>, target: Option<&'a Class<'a>>) {
        let unit =
            self.scope.class().and_then(|class| class.declaration().unit).or(self.scope.library());
        let declared = Declaration::redeclared(modifier);
        let Some(declaration) =
            declared.and_then(|node| Declaration::new(self.scope.world(), node, unit, false))
        else {
            return;
        };
        let replaced = target.and_then(|class| class.own(declaration.name));
        let element = replaced.and_then(|it| it.layer_of(declaration.node));
        // A `choice` is applied to nothing.
        let element =
            element.unwrap_or_else(|| Element::declared(declaration, self.scope, replaced));
        self.member(Role::Redeclaration, declaration.ident, target, replaced.map(|_| element));
        self.element(element);
    }

    /// What follows `break` in an `extends` clause.
    fn deselection(&mut self, node: Node<'a>, base: Option<&'a Class<'a>>) {
        if node.kind() == NodeKind::Ident {
            return self.member(
                Role::Break,
                node,
                base,
                base.and_then(|base| base.own(node.text())),
            );
        }
        // Its subscripts may be the indices of a loop in the base class.
        for side in node.children() {
            let first = |name: &str| {
                base.and_then(|base| base.own(name))
                    .map(|it| (it, Via::Member))
                    .ok_or_else(|| miss_in(base, name))
            };
            let path = Path::follow(lookup::parts(side), first);
            self.emit(&Reference { container: base, ..self.reference(Role::Break, side, path) });
        }
    }
}
