//! Expressions, with the parentheses that their shape needs.

use moxml_syntax::Precedence;

use super::{SPACE, Sink, Speller, TIGHT};
use crate::document::Element;
use crate::layout::RoleName;
use crate::vocabulary::{Attr, Kind};

/// A binary operator whose left operand is being walked.
pub(super) struct Link<'d> {
    operator: Element<'d>,
    parentheses: usize,
}

#[inline]
fn precedence(expression: Element) -> Precedence {
    match expression.kind() {
        Kind::If => Precedence::If,
        Kind::Range => Precedence::Range,
        Kind::Not => Precedence::Not,
        kind => kind.operator().and_then(Precedence::of_operator).unwrap_or(Precedence::Primary),
    }
}

fn symbol(operator: Element) -> &'static str {
    operator.kind().operator().and_then(|token| token.text()).unwrap_or_default()
}

#[inline]
fn left_operand(expression: Element) -> Option<Element> {
    expression.kind().operator()?;
    expression.first_child().filter(|left| left.next_sibling().is_some())
}

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    #[inline]
    pub(super) fn expression(&mut self, expression: Element<'d>) {
        self.parenthesized(expression, false);
    }

    /// An expression in a place where nothing looser than `loosest` may stand bare.
    pub(super) fn operand(&mut self, operand: Option<Element<'d>>, loosest: Precedence) {
        if let Some(operand) = operand {
            self.parenthesized(operand, precedence(operand) < loosest);
            self.sink.leave(operand);
        }
    }

    /// Chains can be very long, so left operands are followed in a loop.
    fn parenthesized(&mut self, mut expression: Element<'d>, mut needs_parentheses: bool) {
        let outer_links = self.chain.len();
        loop {
            let parentheses = self.open_parentheses(expression, needs_parentheses);
            match (parentheses, left_operand(expression)) {
                (None, _) => break,
                (Some(parentheses), None) => {
                    self.unchained(expression);
                    self.close_parentheses(expression, parentheses);
                    break;
                }
                (Some(parentheses), Some(left)) => {
                    self.chain.push(Link { operator: expression, parentheses });
                    needs_parentheses = precedence(left) < precedence(expression).of_left_operand();
                    expression = left;
                }
            }
        }
        while self.chain.len() > outer_links
            && let Some(Link { operator, parentheses }) = self.chain.pop()
        {
            self.sink.leave(expression);
            // Without a space, the dot of `.*` would join a number before it.
            let is_tight = matches!(operator.kind(), Kind::Mul | Kind::Div | Kind::Pow);
            let around = if is_tight { TIGHT } else { SPACE };
            self.word(operator, RoleName::Operator, around, symbol(operator));
            self.gap(operator, RoleName::Right, around);
            self.operand(operator.last_child(), precedence(operator).tighter());
            self.close_parentheses(operator, parentheses);
            expression = operator;
        }
    }

    /// Returns how many were opened, or nothing past the limit.
    #[inline]
    fn open_parentheses(&mut self, expression: Element<'d>, needed: bool) -> Option<usize> {
        let count = expression.count(Attr::Parentheses).unwrap_or(0).max(needed as usize);
        self.descend(expression, count).then(|| {
            for number in (1..=count).rev() {
                self.sink.token(expression, "(");
                self.gap(expression, RoleName::LeftParen.nth(number), TIGHT);
            }
            count
        })
    }

    #[inline]
    fn close_parentheses(&mut self, expression: Element<'d>, count: usize) {
        for number in 1..=count {
            self.word(expression, RoleName::RightParen.nth(number), TIGHT, ")");
        }
        self.depth -= count;
    }

    /// Any expression but a binary operator.
    fn unchained(&mut self, expression: Element<'d>) {
        match expression.kind() {
            Kind::IntegerLiteral | Kind::RealLiteral | Kind::BoolLiteral => {
                self.sink.token(expression, expression.text(Attr::Value));
            }
            Kind::StringLiteral => self.sink.string(expression, expression.text(Attr::Value)),
            Kind::End => self.sink.token(expression, "end"),
            Kind::ComponentReference => self.reference(expression),
            Kind::Call => self.call(expression),
            Kind::Array => self.enclosed_child("{", expression.first_child(), "}"),
            Kind::Concat => self.enclosed("[", expression, "]"),
            Kind::OutputExpressionList => self.enclosed("(", expression, ")"),
            Kind::If => self.if_expression(expression),
            Kind::Range => self.range(expression),
            Kind::Subscripted | Kind::MemberAccess => self.selection(expression),
            Kind::Code => self.quotation(expression),
            kind => {
                self.sink.token(expression, symbol(expression));
                self.gap(
                    expression,
                    RoleName::Right,
                    if kind == Kind::Not { SPACE } else { TIGHT },
                );
                self.operand(expression.first_child(), precedence(expression).tighter());
            }
        }
    }

    pub(super) fn reference(&mut self, first: Element<'d>) {
        if first.flag(Attr::Global) {
            self.sink.token(first, ".");
            self.gap(first, RoleName::Name, TIGHT);
        }
        let mut part = first;
        loop {
            let mut children = part.children();
            self.ident(part);
            self.part(part, RoleName::Subscripts, TIGHT, children.eat(Kind::ArraySubscripts));
            let member = children.next();
            if member.is_some() {
                self.word(part, RoleName::Dot, TIGHT, ".");
                self.gap(part, RoleName::Member, TIGHT);
            }
            if part.id() != first.id() {
                self.sink.leave(part);
            }
            let Some(member) = member else { return };
            part = member;
        }
    }

    pub(super) fn call(&mut self, call: Element<'d>) {
        if let Some(function) = call.first_child() {
            self.reference(function);
            self.sink.leave(function);
        }
        self.gap(call, RoleName::Open, TIGHT);
        self.enclosed_child("(", call.last_child(), ")");
    }

    fn enclosed_child(&mut self, open: &str, list: Option<Element<'d>>, close: &str) {
        if let Some(list) = list {
            self.enclosed(open, list, close);
            self.sink.leave(list);
        }
    }

    pub(super) fn named_argument(&mut self, argument: Element<'d>) {
        self.ident(argument);
        self.word(argument, RoleName::Equals, TIGHT, "=");
        self.part(argument, RoleName::Value, TIGHT, argument.first_child());
    }

    pub(super) fn partial_application(&mut self, application: Element<'d>) {
        self.sink.token(application, "function");
        self.type_name(application);
        self.gap(application, RoleName::Open, TIGHT);
        self.enclosed("(", application, ")");
    }

    fn if_expression(&mut self, expression: Element<'d>) {
        self.nested(expression, |this| {
            for branch in this.condition_and_then(expression, "if") {
                this.gap(branch, RoleName::Before, SPACE);
                match branch.kind() {
                    Kind::Else => this.keyword_and_value(branch, "else"),
                    _ => _ = this.condition_and_then(branch, "elseif"),
                }
                this.sink.leave(branch);
            }
        });
    }

    fn range(&mut self, range: Element<'d>) {
        for (number, bound) in range.children().enumerate() {
            if number > 0 {
                self.word(range, RoleName::Colon.nth(number), TIGHT, ":");
                self.gap(range, RoleName::Part.nth(number), TIGHT);
            }
            self.operand(Some(bound), Precedence::Or);
        }
    }

    /// `(a)[1]` or `(a).b`.
    fn selection(&mut self, selection: Element<'d>) {
        let mut children = selection.children();
        if let Some(whole) = children.next() {
            self.parenthesized(whole, whole.kind() != Kind::OutputExpressionList);
            self.sink.leave(whole);
        }
        self.part(selection, RoleName::Subscripts, TIGHT, children.next());
        if let Some(member) = selection.get(Attr::Ident) {
            self.word(selection, RoleName::Dot, TIGHT, ".");
            self.word(selection, RoleName::Member, TIGHT, member);
        }
    }

    fn quotation(&mut self, code: Element<'d>) {
        self.sink.token(code, "Code");
        self.gap(code, RoleName::Open, TIGHT);
        self.brackets("(", code, ")", |this| {
            let mut children = code.children();
            this.gap(code, RoleName::Value, TIGHT);
            match children.eat(Kind::Section).and_then(|it| Some((it, it.section()?))) {
                Some((marker, section)) => {
                    this.section_keywords(marker, section, RoleName::Keyword.into());
                    this.sink.leave(marker);
                    this.body(code, children);
                }
                None => children.for_each(|quoted| this.inline(quoted)),
            }
        });
    }
}
