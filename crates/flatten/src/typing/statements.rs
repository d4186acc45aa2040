//! The statements of functions and of algorithm sections.

use moxml_syntax::{Node, NodeKind};

use super::{Expr, Index, Kind, Typer, children};
use crate::Base;
use crate::fault::{Locate, Result, Rule};

pub struct Statement<'a> {
    pub action: Action<'a>,
    pub node: Node<'a>,
}

pub enum Action<'a> {
    /// A target and its value.
    Assign(Expr<'a>, Expr<'a>),
    /// The same for each output of one call.
    AssignAll(Vec<Option<(Expr<'a>, Expr<'a>)>>),
    Call(Expr<'a>),
    /// `else` has no condition.
    If(Vec<(Option<Expr<'a>>, Vec<Statement<'a>>)>),
    When(Vec<(Option<Expr<'a>>, Vec<Statement<'a>>)>),
    For(Index<'a>, Expr<'a>, Vec<Statement<'a>>),
    While(Expr<'a>, Vec<Statement<'a>>),
    Break,
    Return,
}

impl<'a> Typer<'_, 'a> {
    pub fn statements(
        &mut self,
        nodes: impl IntoIterator<Item = Node<'a>>,
    ) -> Result<Vec<Statement<'a>>> {
        let nodes = nodes.into_iter().filter(|it| it.kind() == NodeKind::Statement);
        nodes
            .map(|node| {
                Ok(Statement { action: self.action(children::<1>(node)?[0]).at(node)?, node })
            })
            .collect()
    }

    /// That of a branch of an `if` or `when`. An `else` has none.
    pub fn condition(&mut self, branch: Node<'a>) -> Result<Option<Expr<'a>>> {
        let is_member = |it: &Node| {
            matches!(it.kind(), NodeKind::Equation | NodeKind::Statement | NodeKind::Annotation)
        };
        let Some(node) = branch.first_child().filter(|it| !is_member(it)) else { return Ok(None) };
        let (condition, is_when) =
            (self.expression(node)?, branch.parent().is_some_and(|it| it.kind() == NodeKind::When));
        let expected = match condition.ty.base {
            Base::Clock if is_when => Base::Clock.scalar(),
            _ => Base::Boolean.of_rank(condition.ty.rank.min(is_when.into())),
        };
        self.f.require(expected, &condition, || "a condition".into())?;
        Ok(Some(condition))
    }

    fn action(&mut self, clause: Node<'a>) -> Result<Action<'a>> {
        Ok(match clause.kind() {
            NodeKind::Assignment => {
                let [target, value] = children(clause)?;
                if matches!(target.kind(), NodeKind::Tuple | NodeKind::Parenthesized) {
                    let outputs = self.outputs(target, value)?;
                    outputs
                        .iter()
                        .flatten()
                        .try_for_each(|(target, value)| self.assignment(target, value))?;
                    return Ok(Action::AssignAll(outputs));
                }
                let (target, value) = (self.expression(target)?, self.expression(value)?);
                self.assignment(&target, &value)?;
                Action::Assign(target, value)
            }
            NodeKind::Call => Action::Call(self.expression(clause)?),
            NodeKind::If | NodeKind::When => {
                let branches = clause
                    .children()
                    .map(|it| Ok((self.condition(it)?, self.statements(it.children())?)))
                    .collect::<Result<_>>()?;
                if clause.kind() == NodeKind::If {
                    Action::If(branches)
                } else {
                    Action::When(branches)
                }
            }
            NodeKind::For => {
                let outside = self.indices.len();
                let loops = clause
                    .children_of(NodeKind::ForIndex)
                    .map(|it| self.open_loop(it))
                    .collect::<Result<Vec<_>>>()?;
                let mut body = self.statements(clause.children())?;
                self.indices.truncate(outside);
                for (index, range) in loops.into_iter().rev() {
                    body =
                        vec![Statement { action: Action::For(index, range, body), node: clause }];
                }
                body.pop().map_or(Action::If(Vec::new()), |it| it.action)
            }
            NodeKind::While => Action::While(
                self.expect(children::<1>(clause)?[0], Base::Boolean, "a condition")?,
                self.statements(clause.children())?,
            ),
            NodeKind::Break => Action::Break,
            NodeKind::Return => Action::Return,
            _ => return Rule::Statement.fail("this cannot stand in an algorithm"),
        })
    }

    fn assignment(&self, target: &Expr<'a>, value: &Expr<'a>) -> Result<()> {
        if !matches!(target.kind, Kind::Reference { .. }) {
            return Rule::Statement.fail_at(target.node, "only a variable can be assigned");
        }
        self.f.require(target.ty, value, || {
            format!("the value of `{}`", moxml_syntax::ast::dotted(target.node))
        })
    }
}
