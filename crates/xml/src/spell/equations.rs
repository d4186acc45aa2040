//! Equations and statements.

use moxml_syntax::Precedence;

use super::{SPACE, Sink, Spacing, Speller, TIGHT};
use crate::document::{Children, Element};
use crate::layout::RoleName;
use crate::vocabulary::Kind;

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    pub(super) fn equality(&mut self, equality: Element<'d>, symbol: &str) {
        self.operand(equality.first_child(), Precedence::Range);
        self.word(equality, RoleName::Equals, SPACE, symbol);
        self.part(equality, RoleName::Right, SPACE, equality.last_child());
    }

    pub(super) fn connect(&mut self, connect: Element<'d>) {
        self.sink.token(connect, "connect");
        self.gap(connect, RoleName::Open, TIGHT);
        self.enclosed("(", connect, ")");
    }

    /// `if` or `when`.
    pub(super) fn conditional_block(&mut self, block: Element<'d>, keyword: &str) {
        self.nested(block, |this| {
            for branch in this.condition_and_then(block, keyword) {
                this.gap(branch, RoleName::Before, Spacing::Line);
                match branch.kind() {
                    Kind::EquElse | Kind::AlgElse => this.keyword_and_body(branch, "else"),
                    Kind::EquElseif | Kind::AlgElseif => {
                        _ = this.condition_and_then(branch, "elseif")
                    }
                    _ => _ = this.condition_and_then(branch, "elsewhen"),
                }
                this.sink.leave(branch);
            }
            this.end_of_block(block, keyword);
        });
    }

    /// Returns the children that follow the `then`.
    pub(super) fn condition_and_then(
        &mut self,
        branch: Element<'d>,
        keyword: &str,
    ) -> Children<'d> {
        let mut children = branch.children();
        self.sink.token(branch, keyword);
        self.part(branch, RoleName::Condition, SPACE, children.next());
        self.part(branch, RoleName::Then, SPACE, children.next());
        children
    }

    pub(super) fn keyword_and_body(&mut self, branch: Element<'d>, keyword: &str) {
        self.sink.token(branch, keyword);
        self.body(branch, branch.children());
    }

    /// `for` or `while`.
    pub(super) fn loop_block(&mut self, block: Element<'d>, keyword: &str, header_role: RoleName) {
        self.nested(block, |this| {
            let mut children = block.children();
            this.sink.token(block, keyword);
            this.part(block, header_role, SPACE, children.next());
            this.word(block, RoleName::Loop, SPACE, "loop");
            this.body(block, children);
            this.end_of_block(block, keyword);
        });
    }

    fn end_of_block(&mut self, block: Element<'d>, keyword: &str) {
        self.word(block, RoleName::End, Spacing::Line, "end");
        self.word(block, RoleName::EndName, SPACE, keyword);
    }

    pub(super) fn for_index(&mut self, index: Element<'d>) {
        self.ident(index);
        if let Some(range) = index.first_child() {
            self.word(index, RoleName::In, SPACE, "in");
            self.part(index, RoleName::Value, SPACE, Some(range));
        }
    }
}
