//! Equations and statements.

use moxml_syntax::{Node, NodeKind, Precedence, Section, TokenKind};

use super::{Lowerer, span_after};
use crate::document::Id;
use crate::vocabulary::Kind;

impl Lowerer<'_> {
    pub(super) fn equation(&mut self, parent: Id, node: Node, section: Option<Section>) {
        let is_equation = node.kind() == NodeKind::Equation;
        let either = |equation, statement| if is_equation { equation } else { statement };
        let wrapper = self.add(parent, either(Kind::Equation, Kind::Algorithm), node);
        self.set_section(wrapper, section);
        let Some(clause) = node.first_child() else { return };
        let mut children = clause.children();
        match clause.kind() {
            NodeKind::Equality | NodeKind::Assignment => {
                let element = self.add(wrapper, either(Kind::EquEqual, Kind::AlgAssign), clause);
                children.next().inspect(|&left| self.operand(element, left, Precedence::Range));
                self.expressions(element, children);
            }
            NodeKind::Connect => self.connect(wrapper, clause),
            NodeKind::Call => {
                let call = self.add(wrapper, either(Kind::EquCall, Kind::AlgCall), clause);
                self.call(call, clause);
            }
            NodeKind::If => {
                self.branches(wrapper, either(Kind::EquIf, Kind::AlgIf), clause, either)
            }
            NodeKind::When => {
                self.branches(wrapper, either(Kind::EquWhen, Kind::AlgWhen), clause, either)
            }
            NodeKind::For => {
                let block = self.add(wrapper, either(Kind::EquFor, Kind::AlgFor), clause);
                let indices =
                    children.clone().take_while(|child| child.kind() == NodeKind::ForIndex);
                let span = indices.clone().map(Node::span).reduce(|first, last| first.to(last));
                let list = self.document.append(block, Kind::ForIndices, span.unwrap_or_default());
                self.expressions(list, indices);
                self.members(block, children);
            }
            NodeKind::While => {
                let block = self.add(wrapper, Kind::AlgWhile, clause);
                self.expressions(block, children.next());
                self.members(block, children);
            }
            NodeKind::Break => _ = self.add(wrapper, Kind::AlgBreak, clause),
            _ => _ = self.add(wrapper, Kind::AlgReturn, clause),
        }
        self.opt_comment(wrapper, node);
    }

    pub(super) fn connect(&mut self, parent: Id, node: Node) {
        let connect = self.add(parent, Kind::EquConnect, node);
        self.expressions(connect, node.children());
    }

    fn branches(
        &mut self,
        parent: Id,
        kind: Kind,
        node: Node,
        either: impl Fn(Kind, Kind) -> Kind,
    ) {
        let block = self.add(parent, kind, node);
        for branch in node.children() {
            let mut children = branch.children();
            let holder = match branch.first_token().kind() {
                TokenKind::Elseif => {
                    self.add(block, either(Kind::EquElseif, Kind::AlgElseif), branch)
                }
                TokenKind::Elsewhen => {
                    self.add(block, either(Kind::EquElsewhen, Kind::AlgElsewhen), branch)
                }
                TokenKind::Else => {
                    let otherwise = self.add(block, either(Kind::EquElse, Kind::AlgElse), branch);
                    return self.members(otherwise, children);
                }
                _ => block,
            };
            let Some(condition) = children.next() else { continue };
            self.expressions(holder, [condition]);
            let then = either(Kind::EquThen, Kind::AlgThen);
            let body = self.document.append(holder, then, span_after(condition, branch));
            self.members(body, children);
        }
    }

    pub(super) fn members<'t>(&mut self, parent: Id, members: impl Iterator<Item = Node<'t>>) {
        members.for_each(|member| self.element(parent, member, None));
    }
}
