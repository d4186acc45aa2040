//! Equations, statements and expressions.

use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind};

use super::{Place, Reference, Role, Walker};
use crate::{Class, Element, Miss, Path, Unknown, Via, lookup};

impl<'a> Walker<'a, '_> {
    pub(super) fn expressions(&mut self, nodes: impl IntoIterator<Item = Node<'a>>) {
        nodes.into_iter().for_each(|node| self.expression(node));
    }

    /// Also takes equations, statements and the lists in them.
    pub(super) fn expression(&mut self, mut node: Node<'a>) {
        // Chains can be very long, so left operands are followed in a loop.
        while node.kind() == NodeKind::Binary
            && let Some(left) = node.first_child()
        {
            self.expressions(left.next_sibling());
            node = left;
        }
        match node.kind() {
            NodeKind::Integer | NodeKind::Real | NodeKind::DescriptionString | NodeKind::Code => {}
            NodeKind::String => self.links(node),
            NodeKind::Reference => _ = self.value(Role::Value, node),
            NodeKind::Call | NodeKind::PartialApplication => self.call(node),
            NodeKind::Connect => self.connect(node),
            NodeKind::Annotation => self.annotation(node, None),
            NodeKind::MemberAccess => self.member_access(node),
            NodeKind::For | NodeKind::Array => self.with_indices(node, Walker::expression),
            _ => self.expressions(node.children()),
        }
    }

    /// Gives `walk` each child of `node` that is no loop index, with those that are in scope.
    fn with_indices(&mut self, node: Node<'a>, mut walk: impl FnMut(&mut Self, Node<'a>)) {
        let outer = self.indices.len();
        let mut indices: Vec<_> = node.children_of(NodeKind::ForIndex).collect();
        // In `{e for i in a, j in b}` the last index is the outermost.
        if node.kind() != NodeKind::For {
            indices.reverse();
        }
        for index in indices {
            let range = index.children().nth(1);
            self.expressions(range);
            self.indices
                .push((index.first_token().text(), range.and_then(|range| self.class_of(range))));
        }
        node.children()
            .filter(|it| it.kind() != NodeKind::ForIndex)
            .for_each(|child| walk(self, child));
        self.indices.truncate(outer);
    }

    fn value(&mut self, role: Role, name: Node<'a>) -> Path<'a> {
        let reference = self.resolve(role, name);
        self.emit(&reference);
        self.expressions(name.children());
        reference.path
    }

    fn resolve(&self, role: Role, name: Node<'a>) -> Reference<'a> {
        let first = name.first_token().text();
        if let Some(&(_, container)) = self.indices.iter().rev().find(|index| index.0 == first) {
            let path = members_of(container, lookup::parts(name).skip(1));
            return Reference { container, ..self.reference(Role::Index, name, path) };
        }
        let graphical = || self.scope.world().predefined("'annotation'")?.class()?.member(first);
        // Records are called, and enumerations have a literal after them.
        let may_be_graphical =
            self.place > Place::Code && (role == Role::Function || name.tokens().len() > 1);
        let path = match may_be_graphical.then(graphical).flatten() {
            Some(element) => Path::follow(lookup::parts(name), |_| Ok((element, Via::Global))),
            None if role == Role::Function => self.function_path(name),
            None => self.scope.path(name),
        };
        self.reference(role, name, path)
    }

    /// A variable called `max` does not keep tools from finding the operator.
    fn function_path(&self, name: Node<'a>) -> Path<'a> {
        let path = self.scope.path(name);
        let is_callable = |it: &'a Element<'a>| {
            it.is_class() || it.class().is_none_or(|class| class.restriction().is_function())
        };
        if name.tokens().len() > 1 || path.element().is_some_and(is_callable) {
            return path;
        }
        let operator = if name.text() == "initial" { "'initial'" } else { name.text() };
        let operator = self.scope.world().predefined(operator);
        operator.map_or(path, |element| {
            Path::follow(lookup::parts(name), |_| Ok((element, Via::Global)))
        })
    }

    pub(super) fn function(&mut self, name: Node<'a>) -> Option<&'a Element<'a>> {
        self.value(Role::Function, name).element()
    }

    fn call(&mut self, call: Node<'a>) {
        let Some((name, arguments)) = call.first_child().zip(call.child(NodeKind::Arguments))
        else {
            return;
        };
        let function = self.function(name);
        let is_graphic = function.is_some_and(|it| {
            it.declaration.is_predefined()
                && it.declaration.restriction() == Some(Restriction::Record)
        });
        self.with_indices(arguments, |this, argument| {
            match argument
                .child(NodeKind::Ident)
                .filter(|_| argument.kind() == NodeKind::NamedArgument)
            {
                Some(name) if is_graphic => this.field(name.text(), name.next_sibling()),
                Some(name) => {
                    let signatures = function
                        .map(|function| this.signatures(function, arguments))
                        .unwrap_or_default();
                    let found =
                        signatures.iter().find_map(|signature| signature.member(name.text()));
                    this.member(Role::Argument, name, signatures.first().copied(), found);
                    this.expressions(name.next_sibling());
                }
                None => this.expression(argument),
            }
        });
        if let Some(function) = function.filter(|_| self.place == Place::Code) {
            self.visitor.call(call, function, self.scope);
        }
    }

    /// The classes whose members the named arguments of a call can be.
    fn signatures(&self, function: &'a Element<'a>, arguments: Node<'a>) -> Vec<&'a Class<'a>> {
        let Some(class) = function.class() else { return Vec::new() };
        let of_member = |class: &'a Class<'a>, name| {
            class.member(name).and_then(Element::class).map(Class::overloads).unwrap_or_default()
        };
        if function.declaration.is_predefined() && class.primitive().is_some() {
            let operator = format!("'{}'", class.name());
            let own = self.scope.world().predefined(&operator).and_then(Element::class);
            let operand = arguments.first_child().and_then(|first| self.class_of(first));
            return own
                .into_iter()
                .chain(operand.map(|it| of_member(it, &operator)).unwrap_or_default())
                .collect();
        }
        match class.restriction() {
            Restriction::OperatorRecord => {
                [of_member(class, "'constructor'"), vec![class]].concat()
            }
            _ if class.is_external_object() => of_member(class, "constructor"),
            _ => class.overloads(),
        }
    }

    fn connect(&mut self, connect: Node<'a>) {
        let sides: Vec<_> =
            connect.children().map(|side| self.value(Role::Connector, side)).collect();
        if let [first, second] = &sides[..] {
            self.visitor.connection(connect, [first, second]);
        }
    }

    fn member_access(&mut self, access: Node<'a>) {
        let Some((whole, name)) = access.first_child().zip(access.child(NodeKind::Ident)) else {
            return;
        };
        self.expression(whole);
        let container = self.class_of(whole);
        let path = members_of(container, lookup::parts(name));
        self.emit(&Reference { container, ..self.reference(Role::Value, name, path) });
    }

    /// The class of a value or of its elements, where its names alone tell.
    fn class_of(&self, expression: Node<'a>) -> Option<&'a Class<'a>> {
        let first = expression.first_child();
        match expression.kind() {
            NodeKind::Reference => {
                let reference = self.resolve(Role::Value, expression);
                reference.path.element().map_or(
                    reference.container.filter(|_| ast::parts(expression).count() == 1),
                    Element::class,
                )
            }
            NodeKind::Parenthesized | NodeKind::Subscripted | NodeKind::Array => {
                self.class_of(first?)
            }
            NodeKind::MemberAccess => {
                self.class_of(first?)?.member(expression.child(NodeKind::Ident)?.text())?.class()
            }
            NodeKind::Call => {
                let class = self.resolve(Role::Function, first?).path.element()?.class()?;
                match class.restriction().is_function() {
                    true => class
                        .components()
                        .find(|it| it.all_prefixes().contains(Prefixes::OUTPUT))?
                        .class(),
                    false => Some(class),
                }
            }
            _ => None,
        }
    }
}

/// Follows `parts` from a value of the class `container`.
fn members_of<'a>(
    container: Option<&'a Class<'a>>,
    parts: impl Iterator<Item = (&'a str, moxml_syntax::Span)>,
) -> Path<'a> {
    Path::follow(parts, |name| {
        Ok((container.ok_or(Miss::Unknown(Unknown::Expression))?.find(name)?, Via::Member))
    })
}
