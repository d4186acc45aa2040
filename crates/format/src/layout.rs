//! The style: what stands between the tokens of each kind of node, and where lines may end.

mod classes;
mod declarations;
mod equations;
mod expressions;
mod lists;
mod operators;

use moxml_syntax::{Node, NodeKind as N, TokenKind as T};

use crate::document::{Break, Indent};
use crate::writer::{Gap, Writer};

pub(crate) fn file(w: &mut Writer, file: Node) {
    file.children().for_each(|child| member(w, child));
}

/// Something with a line of its own, and its `;`.
fn member(w: &mut Writer, member: Node) {
    let is_divider = matches!(member.kind(), N::SectionHeader | N::External);
    w.gap(if is_divider { Gap::Divider } else { Gap::Member });
    w.group(Indent::Shared, |w| {
        node(w, member);
        w.eat(T::Semicolon);
    });
}

/// Writes any node. Those that make no group put their breaks into the group of the caller.
fn node(w: &mut Writer, node: Node) {
    match node.kind() {
        N::Name | N::Ident | N::Integer | N::Real | N::String | N::Boolean => w.tokens(node),
        N::Colon | N::End | N::Break | N::Return | N::Omitted | N::Error => w.tokens(node),
        N::File => file(w, node),
        N::Within | N::SectionHeader | N::InheritanceBreak | N::Condition | N::ForIndex => {
            phrase(w, node);
        }

        N::Class => classes::class(w, node),
        N::Enumeration | N::DerClass => classes::listed_class(w, node),
        N::External => classes::external(w, node),

        N::ClassExtends | N::ShortClass | N::Extends | N::Constraint | N::Component => {
            declarations::declaration(w, node);
        }
        N::Modifier | N::Redeclaration | N::EnumLiteral => {
            w.group(Indent::Shared, |w| declarations::declaration(w, node));
        }
        N::Import => declarations::import(w, node),
        N::ComponentClause => declarations::component_clause(w, node),
        N::Binding => declarations::binding(w, node),
        N::DescriptionString => declarations::description(w, node),
        N::Annotation => declarations::annotation(w, node),

        N::Equation | N::Statement | N::PartialApplication => declarations::declaration(w, node),
        N::Equality | N::Assignment => equations::equality(w, node),
        N::Connect => equations::connect(w, node),
        N::If | N::When | N::For | N::While => equations::block(w, node),
        N::Branch => equations::header_and_body(w, node),

        N::ClassModification => lists::modifiers(w, node),
        N::Arguments | N::Tuple => lists::arguments(w, node),
        N::Subscripts => lists::bracketed(w, node.children(), lists::List::Subscripts),
        N::Array => lists::array(w, node),
        N::Matrix => lists::matrix(w, node),
        N::Row => lists::row(w, node),

        N::Reference | N::Call | N::Subscripted | N::MemberAccess | N::Range => tight(w, node),
        N::Parenthesized => operators::parenthesized(w, node),
        N::Binary => operators::chain(w, node),
        N::Unary => operators::unary(w, node),
        N::IfExpression => expressions::if_expression(w, node),
        N::NamedArgument => expressions::named_argument(w, node),
        N::Code => expressions::quotation(w, node),
    }
}

/// The tokens and children of `parent`, with nothing between them.
fn tight(w: &mut Writer, parent: Node) {
    joined(w, parent, Gap::Tight);
}

/// The tokens and children of `parent`, with spaces between them.
fn phrase(w: &mut Writer, parent: Node) {
    joined(w, parent, Gap::Space);
}

fn joined(w: &mut Writer, parent: Node, gap: Gap) {
    let mut children = parent.children().peekable();
    loop {
        match children.next_if(|&child| !w.is_before(child)) {
            Some(child) => node(w, child),
            None => w.token(),
        }
        if w.is_past(parent) {
            return;
        }
        w.gap(gap);
    }
}

/// The break before a value that may either start on this line or move to the next.
fn break_before(value: Node) -> Break {
    match value.kind() {
        _ if starts_with_lines(value) => Break::Hug,
        // Its keywords should stand under one another.
        N::IfExpression => Break::Fill,
        N::Binary | N::Unary | N::Range | N::Parenthesized => Break::HugLeft,
        _ => Break::Hug,
    }
}

/// Whether `node` starts with a string of several lines, which gains nothing from a new line.
fn starts_with_lines(node: Node) -> bool {
    let first = node.first_token();
    first.kind() == T::String && first.text().contains(['\n', '\r'])
}
