//! Equations, statements and connections, and the classes that a class uses.

use moxml_semantics::references::{self, Place, Reference, Role, Visitor};
use moxml_semantics::{Class, Element, Path, Via};
use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Node, NodeKind, Section};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashSet;

use super::Writer;
use crate::iri;
use crate::vocabulary::{kind, mo};

/// What the text of one class refers to.
#[derive(Default)]
struct Uses<'a> {
    classes: Vec<&'a Class<'a>>,
    /// Each with where it is named.
    variables: Vec<(u32, &'a Element<'a>)>,
    connections: Vec<(Node<'a>, [Path<'a>; 2])>,
}

impl<'a> Visitor<'a> for Uses<'a> {
    fn reference(&mut self, reference: &Reference<'a>) {
        if matches!(
            reference.role,
            Role::Link | Role::Modifier | Role::Argument | Role::Redeclaration | Role::Break
        ) {
            return;
        }
        let steps = &reference.path.steps;
        let last_class = steps.iter().rposition(|step| step.element.is_class());
        for (index, step) in
            steps.iter().enumerate().filter(|(_, it)| !it.element.declaration.is_predefined())
        {
            let element = step.element;
            if !element.is_class() {
                self.variables
                    .extend((reference.place == Place::Code).then_some((step.span.start, element)));
                let is_foreign = matches!(step.via, Via::Enclosing | Via::Import)
                    || last_class.is_some_and(|it| it + 1 == index);
                self.classes.extend(element.original().scope.class().filter(|_| is_foreign));
            } else if Some(index) == last_class
                || element.declaration.short().is_some()
                || element.has(Prefixes::REPLACEABLE)
            {
                // The other classes in a name are merely the way there.
                self.classes.extend(element.class());
            }
        }
    }

    fn connection(&mut self, connect: Node<'a>, sides: [&Path<'a>; 2]) {
        self.connections.push((connect, sides.map(Path::clone)));
    }
}

impl<'a> Writer<'a, '_> {
    pub(super) fn behaviour(&mut self) {
        let mut uses = Uses::default();
        references::walk_without_nested(self.class.element, &mut uses);
        for class in self.distinct(uses.classes.into_iter()) {
            self.add(self.iri, mo::USES, &class);
        }
        uses.variables.sort_by_key(|&(start, _)| start);
        for (node_kind, kind, stem) in [
            (NodeKind::Equation, kind::EQUATION, "equation"),
            (NodeKind::Statement, kind::STATEMENT, "statement"),
        ] {
            let is_wanted =
                |node: Node| node.kind() == node_kind && node.child(NodeKind::Connect).is_none();
            for (index, (section, node)) in
                self.class.syntax().filter(|it| is_wanted(it.1)).enumerate()
            {
                let iri = iri::inside(self.iri, format_args!("{stem}-{}", index + 1));
                self.declare(&iri, kind, node);
                self.equation(&iri, section, node, &uses.variables);
            }
        }
        for (index, (connect, sides)) in uses.connections.iter().enumerate() {
            self.connection(
                &iri::inside(self.iri, format_args!("connection-{}", index + 1)),
                *connect,
                sides,
            );
        }
    }

    fn equation(
        &mut self,
        iri: &NamedNode,
        section: Section,
        node: Node,
        variables: &[(u32, &'a Element<'a>)],
    ) {
        self.add_code(iri, mo::TEXT, node.first_child());
        self.description(iri, node);
        if matches!(section, Section::InitialEquation | Section::InitialAlgorithm) {
            self.add_word(iri, mo::PREFIX, "initial");
        }
        let [from, to] = [node.span().start, node.span().end]
            .map(|offset| variables.partition_point(|it| it.0 < offset));
        let mut seen = FxHashSet::default();
        for (_, variable) in variables[from..to]
            .iter()
            .filter(|(_, it)| it.declaration.node.kind() == NodeKind::Component)
        {
            if let Some(variable) = self.names.member(variable).filter(|it| seen.insert(it.clone()))
            {
                self.add(iri, mo::USES_VARIABLE, &*variable);
            }
        }
    }

    fn connection(&mut self, iri: &NamedNode, connect: Node, sides: &[Path<'a>; 2]) {
        self.declare(iri, kind::CONNECTION, connect);
        self.add_code(iri, mo::TEXT, Some(connect));
        connect.parent().inspect(|&equation| self.description(iri, equation));
        let mut connected = None;
        for (side, (owner, connector)) in
            sides.iter().zip([(mo::FROM, mo::FROM_CONNECTOR), (mo::TO, mo::TO_CONNECTOR)])
        {
            let members =
                side.elements().filter(|it| !it.is_class()).filter_map(|it| self.names.member(it));
            let members: Vec<_> = members.collect();
            let Some((first, last)) = members.first().zip(members.last()) else { continue };
            self.add(iri, owner, &**first);
            self.add(iri, connector, &**last);
            if connected.replace(first.clone()).as_ref() != Some(first) {
                self.add(iri, mo::CONNECTS, &**first);
            }
        }
    }
}
