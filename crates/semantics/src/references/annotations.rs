//! Annotations. Their keys are no references, but their values can hold any.

use moxml_syntax::ast::{self, Modifier};
use moxml_syntax::{Node, NodeKind};

use super::{Place, Role, Walker};
use crate::Element;

/// The annotations of the specification whose values are expressions in the scope of their class.
const STANDARD: &[&str] = &[
    "Diagram",
    "DiagramMap",
    "Dialog",
    "Documentation",
    "Evaluate",
    "HideResult",
    "Icon",
    "IconMap",
    "Line",
    "Placement",
    "Text",
    "choices",
    "derivative",
    "experiment",
    "inverse",
    "smoothOrder",
];

impl<'a> Walker<'a, '_> {
    /// Those among the children of `node`, which declares `owner`.
    pub(super) fn annotations(&mut self, node: Node<'a>, owner: Option<&'a Element<'a>>) {
        node.children_of(NodeKind::Annotation)
            .for_each(|annotation| self.annotation(annotation, owner));
    }

    pub(super) fn annotation(&mut self, annotation: Node<'a>, owner: Option<&'a Element<'a>>) {
        for entry in ast::arguments(annotation).filter_map(Modifier::cast) {
            let key = entry.name().text();
            let place = if STANDARD.contains(&key) { Place::Annotation } else { Place::Unchecked };
            self.in_place(place, |this| match key {
                "choices" => entry.arguments().for_each(|choice| this.choice(choice, owner)),
                "derivative" => this.derivative(entry),
                "inverse" => this.bindings_of_inputs(entry),
                _ => this.entry(entry),
            });
        }
    }

    /// Walks in a place that is at least as uncertain as the present one.
    pub(super) fn in_place(&mut self, place: Place, walk: impl FnOnce(&mut Self)) {
        let outer = self.place;
        self.place = outer.max(place);
        walk(self);
        self.place = outer;
    }

    fn entry(&mut self, entry: Modifier<'a>) {
        let key = entry.name().text();
        self.in_place(place_of(key), |this| entry.arguments().for_each(|inner| this.entry(inner)));
        self.field(key, entry.value());
        // Vendors have menus of their own.
        for choice in ast::arguments(entry.node()).filter(|it| it.kind() == NodeKind::Redeclaration)
        {
            self.in_place(Place::Unchecked, |this| this.argument(choice, this.scope.class()));
        }
    }

    /// `key = value`, as a modifier or as the argument of a graphical record.
    pub(super) fn field(&mut self, key: &str, value: Option<Node<'a>>) {
        let Some(value) = value else { return };
        self.in_place(place_of(key), |this| {
            this.expression(value);
            if key == "textString" {
                let strings =
                    value.descendants().chain([value]).filter(|it| it.kind() == NodeKind::String);
                strings.for_each(|text| this.macros(text));
            }
        });
    }

    /// `choice(redeclare …)` is for the class that holds `owner`, and `choice(k = 1)` for `owner`.
    fn choice(&mut self, choice: Modifier<'a>, owner: Option<&'a Element<'a>>) {
        self.expressions(choice.value());
        for argument in ast::arguments(choice.node()) {
            match argument.kind() {
                NodeKind::Redeclaration => self.argument(argument, owner.and_then(|it| it.holder)),
                _ => self.in_place(Place::Unchecked, |this| {
                    this.argument(argument, owner.and_then(Element::class))
                }),
            }
        }
    }

    /// `derivative(order = 2, zeroDerivative = u, noDerivative(v = f(u))) = g`
    fn derivative(&mut self, entry: Modifier<'a>) {
        match entry.value() {
            Some(name) if name.kind() == NodeKind::Reference => _ = self.function(name),
            other => self.expressions(other),
        }
        for restriction in entry.arguments() {
            self.expressions(restriction.value());
            self.bindings_of_inputs(restriction);
        }
    }

    /// The arguments of `entry` are of the form `input = expression`.
    fn bindings_of_inputs(&mut self, entry: Modifier<'a>) {
        for binding in entry.arguments() {
            let (function, name) = (self.scope.class(), binding.path());
            self.member(
                Role::Argument,
                name,
                function,
                function.and_then(|it| it.member(name.text())),
            );
            self.expressions(binding.value());
        }
    }
}

fn place_of(key: &str) -> Place {
    if key.starts_with("__") { Place::Unchecked } else { Place::Annotation }
}
