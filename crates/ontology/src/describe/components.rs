//! Components and enumeration literals, in our vocabulary and as OWL properties.

use moxml_semantics::{Class, Element, Primitive};
use moxml_syntax::NodeKind;
use moxml_syntax::ast::{self, Prefixes};
use oxigraph::model::{BlankNode, Literal, LiteralRef, NamedNode};

use super::signatures::{digest, dimensions};
use super::{Writer, text, values};
use crate::vocabulary::{kind, mo, owl, rdf, rdfs, xsd};

impl<'a> Writer<'a, '_> {
    pub(super) fn members(&mut self) {
        for (index, element) in self.class.local_elements().filter(|it| !it.is_class()).enumerate()
        {
            let Some(iri) = self.names.member(element) else { continue };
            let declaration = element.declaration;
            let is_literal = declaration.node.kind() == NodeKind::EnumLiteral;
            self.declare(
                &iri,
                if is_literal { kind::LITERAL } else { kind::COMPONENT },
                declaration.ident,
            );
            self.add_word(&iri, mo::NAME, element.name());
            self.description(&iri, declaration.node);
            if is_literal {
                self.add(&*iri, rdf::TYPE, owl::NAMED_INDIVIDUAL);
                self.add(&*iri, rdf::TYPE, self.iri);
                self.add(&*iri, mo::POSITION, &Literal::from(index as u64 + 1));
            } else {
                self.component(&iri, element);
                self.property(&iri, element);
                self.component_modifiers(&iri, element);
            }
        }
    }

    fn component(&mut self, iri: &NamedNode, element: &'a Element<'a>) {
        let prefixes = element.all_prefixes();
        match element.type_class().map(|class| self.names.class(class)) {
            Some(class) => self.add(iri, mo::TYPE, &class.iri),
            None => self.result.gaps += 1,
        }
        let variability = Some(prefixes & Prefixes::VARIABILITY).filter(|it| !it.is_empty());
        self.add_with(iri, mo::VARIABILITY, |_| {
            Some(text(variability.map_or("continuous".into(), |it| it.to_string())))
        });
        self.prefixes(iri, prefixes);
        self.replacement(iri, element);
        self.type_properties(iri, element);
        self.add_with(iri, mo::SIZES_CONNECTOR, |_| {
            sizes_connector(element).then(|| Literal::from(true))
        });
        self.add_code(iri, mo::CONDITION, element.condition());
        self.add_code(iri, mo::DEFAULT, element.value());
        if let Some(value) = self.value_of(element).filter(|_| element.rank() == 0) {
            self.add(iri, mo::VALUE, &value);
        }
        if !element.has(Prefixes::PROTECTED) {
            self.add_with(iri, mo::SIGNATURE, |this| {
                Some(text(this.signatures.of_component(element)))
            });
        }
        let direction = prefixes & Prefixes::DIRECTION;
        if self.class.restriction().is_function() && !direction.is_empty() {
            self.add_with(iri, mo::POSITION, |this| {
                let mut alike =
                    this.class.components().filter(|it| it.all_prefixes().contains(direction));
                alike
                    .position(|it| it.name() == element.name())
                    .map(|it| Literal::from(it as u64 + 1))
            });
        }
    }

    fn property(&mut self, iri: &NamedNode, element: &'a Element<'a>) {
        let class = element.type_class();
        let datatype = class.and_then(|it| values::datatype(it.primitive()?));
        self.add(iri, rdf::TYPE, datatype.map_or(owl::OBJECT_PROPERTY, |_| owl::DATATYPE_PROPERTY));
        self.add(iri, rdfs::DOMAIN, self.iri);
        if let Some(datatype) = datatype {
            self.add(iri, rdfs::RANGE, datatype);
        } else if let Some(class) = class {
            // A literal is an individual of the enumeration that lists it, and not of its aliases.
            let range = if class.primitive().is_some() {
                class.long_form()
            } else {
                widest_type(element).unwrap_or(class)
            };
            let range = self.names.class(range);
            self.add(iri, rdfs::RANGE, &range.iri);
        }
        if element.all_prefixes().contains(Prefixes::CONSTANT) && element.rank() == 0 {
            let restriction = BlankNode::new_unchecked(format!("one{:032x}", digest(iri.as_str())));
            self.add(self.iri, rdfs::SUB_CLASS_OF, &restriction);
            self.add(&restriction, rdf::TYPE, owl::RESTRICTION);
            self.add(&restriction, owl::ON_PROPERTY, iri);
            self.add(
                &restriction,
                owl::CARDINALITY,
                LiteralRef::new_typed_literal("1", xsd::NON_NEGATIVE_INTEGER),
            );
        }
    }

    /// What a class or component replaces, and what may replace it.
    pub(super) fn replacement(&mut self, iri: &NamedNode, element: &'a Element<'a>) {
        let replaced = element
            .replaced()
            .and_then(|it| it.declarations().find(|it| !it.declaration.is_in_modifier()));
        if let Some(original) = replaced.and_then(|it| self.names.element(it)) {
            self.add(iri, mo::REDECLARES, &original);
        }
        let constraint = element.has(Prefixes::REPLACEABLE).then(|| element.constraining_type());
        if let Some(class) =
            constraint.flatten().filter(|it| it.is_class()).and_then(Element::class)
        {
            // Without a clause, a short class is constrained by what it stands for.
            let is_own = class.declaration().node == element.declaration.node;
            let class = self.names.class(class.short_base().filter(|_| is_own).unwrap_or(class));
            self.add(iri, mo::CONSTRAINED_BY, &class.iri);
        }
    }

    /// What a component has from its type, or a type from its bases.
    pub(super) fn type_properties(&mut self, iri: &NamedNode, element: &'a Element<'a>) {
        self.add_with(iri, mo::DIMENSIONS, |_| dimensions(element).map(text));
        let Some(primitive) = element.type_class().and_then(|class| class.primitive()) else {
            return;
        };
        self.add_word(iri, mo::PRIMITIVE, primitive.name());
        for (name, predicate) in
            [("unit", mo::UNIT), ("displayUnit", mo::DISPLAY_UNIT), ("quantity", mo::QUANTITY)]
        {
            self.add_with(iri, predicate, |_| {
                ast::string_value(element.attribute(name)?).filter(|it| !it.is_empty()).map(text)
            });
        }
        if matches!(primitive, Primitive::Real | Primitive::Integer) {
            self.bounds(iri, element);
        }
    }

    pub(super) fn bounds(&mut self, iri: &NamedNode, element: &'a Element<'a>) {
        for (name, predicate) in [("min", mo::MIN), ("max", mo::MAX)] {
            self.add_with(iri, predicate, |_| {
                values::number_for(element, element.attribute(name)?)
            });
        }
    }
}

fn sizes_connector(parameter: &Element) -> bool {
    let dialog = ast::annotation(parameter.declaration.node, "Dialog");
    dialog
        .and_then(|it| it.argument("connectorSizing")?.value())
        .is_some_and(|it| it.text() == "true")
}

/// The constraint that holds for whatever takes the place of `component` or of its type.
fn widest_type<'a>(component: &'a Element<'a>) -> Option<&'a Class<'a>> {
    let open = [Some(component), component.declared_type()]
        .into_iter()
        .flatten()
        .find(|it| it.has(Prefixes::REPLACEABLE))?;
    open.constraining_type().filter(|it| it.is_class())?.class().map(Class::long_form)
}
