//! Expressions. Parentheses leave a trace only where the shape of the tree does not need them.

use moxml_syntax::{Node, NodeKind, Precedence, TokenKind};

use super::{Lowerer, span_after, unquote};
use crate::document::Id;
use crate::vocabulary::{Attr, Kind};

/// An expression, without the parentheses around it.
#[derive(Clone, Copy)]
struct Bare<'t> {
    whole: Node<'t>,
    node: Node<'t>,
    parentheses: usize,
}

impl<'t> Bare<'t> {
    #[inline]
    fn of(whole: Node<'t>) -> Bare<'t> {
        let mut bare = Bare { whole, node: whole, parentheses: 0 };
        while bare.node.kind() == NodeKind::Parenthesized
            && let Some(inner) = bare.node.first_child()
        {
            (bare.node, bare.parentheses) = (inner, bare.parentheses + 1);
        }
        bare
    }

    fn operator(self) -> TokenKind {
        match (self.node.kind(), self.node.first_child()) {
            (NodeKind::Binary, Some(left)) => left.last_token().next().kind(),
            _ => self.node.first_token().kind(),
        }
    }

    #[inline]
    fn precedence(self) -> Precedence {
        match self.node.kind() {
            NodeKind::IfExpression => Precedence::If,
            NodeKind::Range => Precedence::Range,
            NodeKind::Binary | NodeKind::Unary => {
                Precedence::of_operator(self.operator()).unwrap_or(Precedence::Not)
            }
            _ => Precedence::Primary,
        }
    }

    #[inline]
    fn kind(self) -> Kind {
        match self.node.kind() {
            NodeKind::Integer => Kind::IntegerLiteral,
            NodeKind::Real => Kind::RealLiteral,
            NodeKind::String => Kind::StringLiteral,
            NodeKind::Boolean => Kind::BoolLiteral,
            NodeKind::Reference => Kind::ComponentReference,
            NodeKind::Binary | NodeKind::Unary => {
                Kind::of_operator(self.operator()).unwrap_or(Kind::Not)
            }
            NodeKind::Call => Kind::Call,
            NodeKind::Array => Kind::Array,
            NodeKind::Matrix => Kind::Concat,
            NodeKind::Row => Kind::ExpressionList,
            NodeKind::Range => Kind::Range,
            NodeKind::IfExpression => Kind::If,
            NodeKind::Tuple => Kind::OutputExpressionList,
            NodeKind::Subscripted => Kind::Subscripted,
            NodeKind::MemberAccess => Kind::MemberAccess,
            NodeKind::NamedArgument => Kind::NamedArgument,
            NodeKind::PartialApplication => Kind::PartialApplication,
            NodeKind::ForIndex => Kind::ForIndex,
            NodeKind::Code => Kind::Code,
            NodeKind::Colon => Kind::Colon,
            NodeKind::End => Kind::End,
            NodeKind::Break => Kind::Break,
            _ => Kind::Omitted,
        }
    }
}

impl Lowerer<'_> {
    /// Expressions, and what stands in lists beside them, such as named arguments.
    #[inline]
    pub(super) fn expressions<'t>(
        &mut self,
        parent: Id,
        nodes: impl IntoIterator<Item = Node<'t>>,
    ) {
        nodes.into_iter().for_each(|node| self.expression(parent, Bare::of(node), false));
    }

    /// An expression in a place where nothing looser than `loosest` may stand bare.
    pub(super) fn operand(&mut self, parent: Id, node: Node, loosest: Precedence) {
        let operand = Bare::of(node);
        self.expression(parent, operand, operand.precedence() < loosest);
    }

    #[inline]
    fn start(&mut self, parent: Id, expression: Bare, needs_parentheses: bool) -> Id {
        let kind = expression.kind();
        let element = self.add(parent, kind, expression.whole);
        if kind.is_additive() {
            let is_binary = expression.node.kind() == NodeKind::Binary;
            self.document.set(element, Attr::Operation, if is_binary { "binary" } else { "unary" });
        }
        if expression.parentheses > needs_parentheses as usize {
            self.document.set(element, Attr::Parentheses, &expression.parentheses.to_string());
        }
        element
    }

    /// Chains can be very long, so left operands are followed in a loop.
    fn expression(&mut self, parent: Id, mut expression: Bare, needs_parentheses: bool) {
        let mut element = self.start(parent, expression, needs_parentheses);
        while expression.node.kind() == NodeKind::Binary
            && let Some(left) = expression.node.first_child()
            && let Some(right) = left.next_sibling()
        {
            let (operator, precedence) = (element, expression.precedence());
            expression = Bare::of(left);
            element = self.start(
                operator,
                expression,
                expression.precedence() < precedence.of_left_operand(),
            );
            self.operand(operator, right, precedence.tighter());
        }
        self.contents(element, expression);
    }

    fn contents(&mut self, element: Id, expression: Bare) {
        let node = expression.node;
        let mut children = node.children();
        match node.kind() {
            NodeKind::Integer | NodeKind::Real | NodeKind::Boolean => {
                self.document.set(element, Attr::Value, node.text());
            }
            NodeKind::String => self.document.set(element, Attr::Value, unquote(node.text())),
            NodeKind::Reference => self.reference(element, node),
            NodeKind::Call => self.call(element, node),
            NodeKind::Array => self.list(element, Kind::ExpressionList, node),
            NodeKind::Unary | NodeKind::Range => {
                children.for_each(|child| {
                    self.operand(element, child, expression.precedence().tighter())
                });
            }
            NodeKind::IfExpression => self.if_expression(element, node),
            NodeKind::Subscripted | NodeKind::MemberAccess => {
                if let Some(whole) = children.next().map(Bare::of) {
                    self.expression(element, whole, whole.node.kind() != NodeKind::Tuple);
                }
                match children.next() {
                    Some(name) if name.kind() == NodeKind::Ident => {
                        self.document.set(element, Attr::Ident, name.text())
                    }
                    subscripts => self.opt_subscripts(element, Kind::ArraySubscripts, subscripts),
                }
            }
            NodeKind::NamedArgument | NodeKind::ForIndex => {
                self.document.set(element, Attr::Ident, node.first_token().text());
                self.expressions(element, children.skip(1));
            }
            NodeKind::PartialApplication => {
                children.next().inspect(|&name| self.set_name(element, Attr::Type, name));
                self.expressions(element, children.flat_map(Node::children));
            }
            NodeKind::Code => {
                self.opt_modification(element, node);
                self.members(element, children);
            }
            _ => self.expressions(element, children),
        }
    }

    /// Each further part of the name is the last child of the part before it.
    fn reference(&mut self, mut part: Id, node: Node) {
        let mut name = node.first_token();
        if name.kind() == TokenKind::Dot {
            self.document.set_flag(part, Attr::Global);
            name = name.next();
        }
        let (mut subscripts, end) = (node.children(), node.span().end);
        loop {
            self.document.set(part, Attr::Ident, name.text());
            let mut last = name;
            if name.span().end < end && name.next().kind() == TokenKind::LBracket {
                let list = subscripts.next();
                self.opt_subscripts(part, Kind::ArraySubscripts, list);
                last = list.map_or(name, Node::last_token);
            }
            if last.span().end >= end {
                return;
            }
            name = last.next().next();
            part =
                self.document.append(part, Kind::ComponentReference, name.span().to(node.span()));
        }
    }

    pub(super) fn opt_subscripts(&mut self, parent: Id, kind: Kind, node: Option<Node>) {
        if let Some(node) = node {
            self.list(parent, kind, node);
        }
    }

    pub(super) fn call(&mut self, call: Id, node: Node) {
        let mut children = node.children();
        self.expressions(call, children.next());
        children.for_each(|arguments| self.list(call, Kind::FunctionArguments, arguments));
    }

    /// The children of `node` under an element of this kind, or under `for_iterator`.
    fn list(&mut self, parent: Id, kind: Kind, node: Node) {
        let iterates =
            node.children().nth(1).is_some_and(|second| second.kind() == NodeKind::ForIndex);
        let list = self.add(parent, if iterates { Kind::ForIterator } else { kind }, node);
        self.expressions(list, node.children());
    }

    fn if_expression(&mut self, element: Id, node: Node) {
        let (mut children, mut previous) = (node.children(), None);
        while let Some(first) = children.next() {
            let value = children.next();
            let holder = previous.map_or(element, |previous| {
                let kind = if value.is_some() { Kind::Elseif } else { Kind::Else };
                self.document.append(element, kind, span_after(previous, value.unwrap_or(first)))
            });
            self.expressions(holder, [first]);
            if let Some(value) = value {
                let then = self.document.append(holder, Kind::Then, span_after(first, value));
                self.expressions(then, [value]);
            }
            previous = value;
        }
    }
}
