//! The places where two classes must fit each other by their structure, and not by inheritance.

use moxml_semantics::references::{Reference, Role, Visitor};
use moxml_semantics::{Class, Element, Path, Primitive, Scope};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind, Span};
use rustc_hash::FxHashSet;

use crate::files::File;
use crate::signature::arguments;

pub(crate) enum Event<'a, 'e> {
    /// The class that is expected, and the one that is given. A pair comes once in a file.
    Fit(&'a Class<'a>, &'a Class<'a>, Span),
    /// For those who would have to walk the file again.
    Reference(&'e Reference<'a>),
}

pub(crate) fn walk<'a>(file: &File<'a, '_>, listener: impl FnMut(Event<'a, '_>)) {
    file.walk(&mut Fits { listener, compared: FxHashSet::default() });
}

struct Fits<F> {
    listener: F,
    compared: FxHashSet<[*const u8; 2]>,
}

fn with_members<'a>(element: &'a Element<'a>) -> Option<&'a Class<'a>> {
    element
        .type_class()
        .filter(|it| it.primitive().is_none_or(|it| matches!(it, Primitive::Enumeration(_))))
}

impl<'a, F: FnMut(Event<'a, '_>)> Fits<F> {
    fn fit(
        &mut self,
        expected: Option<&'a Element<'a>>,
        given: Option<&'a Element<'a>>,
        place: Span,
    ) {
        let mut pending = Vec::from_iter(expected.zip(given));
        while let Some((expected, given)) = pending.pop() {
            let Some((expected, given)) = with_members(expected).zip(with_members(given)) else {
                continue;
            };
            let pair = [expected, given].map(|it| it.long_form().name().as_ptr());
            if pair[0] != pair[1] && self.compared.insert(pair) {
                (self.listener)(Event::Fit(expected, given, place));
                let public = expected.components().filter(|it| !it.has(Prefixes::PROTECTED));
                pending.extend(public.filter_map(|it| Some((it, given.member(it.name())?))));
            }
        }
    }

    fn fit_value(
        &mut self,
        element: Option<&'a Element<'a>>,
        value: Option<Node<'a>>,
        scope: Scope<'a>,
    ) {
        let Some(value) = value else { return };
        let name = match value.kind() {
            NodeKind::Reference => Some(value),
            NodeKind::Call | NodeKind::PartialApplication => value.first_child(),
            _ => None,
        };
        let Some(name) = name.filter(|_| element.and_then(with_members).is_some()) else { return };
        let named = scope.path(name).element();
        let function = named
            .and_then(Element::class)
            .filter(|it| value.kind() == NodeKind::Call && it.restriction().is_function());
        let result = function.map(|it| it.components().find(|it| it.has(Prefixes::OUTPUT)));
        self.fit(element, result.unwrap_or(named), value.span());
    }
}

impl<'a, F: FnMut(Event<'a, '_>)> Visitor<'a> for Fits<F> {
    fn reference(&mut self, reference: &Reference<'a>) {
        let partner = match reference.node.parent().map(|it| (it, it.kind())) {
            Some((modifier, NodeKind::Modifier)) if reference.role == Role::Modifier => {
                ast::binding(modifier)
            }
            Some((_, NodeKind::Equality | NodeKind::Assignment | NodeKind::NamedArgument)) => {
                reference.node.next_sibling()
            }
            _ => None,
        };
        self.fit_value(reference.path.element(), partner, reference.scope);
        (self.listener)(Event::Reference(reference));
    }

    fn element(&mut self, element: &'a Element<'a>) {
        let declaration = element.declaration;
        let place = declaration.type_name().unwrap_or(declaration.ident).span();
        self.fit(
            declaration.constraint().and_then(|_| element.constraining_type()),
            Some(element),
            place,
        );
        self.fit(element.replaced().and_then(Element::constraining_type), Some(element), place);
        self.fit_value(Some(element), ast::binding(declaration.node), element.scope);
    }

    fn call(&mut self, call: Node<'a>, function: &'a Element<'a>, scope: Scope<'a>) {
        let Some(class) = function.class().filter(|_| !function.declaration.is_predefined()) else {
            return;
        };
        let given = call.child(NodeKind::Arguments).into_iter().flat_map(Node::children);
        given
            .zip(arguments(class))
            .for_each(|(argument, input)| self.fit_value(Some(input), Some(argument), scope));
    }

    fn connection(&mut self, connect: Node<'a>, [first, second]: [&Path<'a>; 2]) {
        self.fit(first.element(), second.element(), connect.span());
    }
}
