//! A component with literal modifiers, as an OWL individual with those values.

use moxml_semantics::Element;
use moxml_syntax::NodeKind;
use oxigraph::model::NamedNode;
use rustc_hash::FxHashSet;

use super::Writer;
use super::modifiers::{Leaf, fragment_of};
use crate::vocabulary::{mo, owl, rdf};

fn is_single<'a>(element: &'a Element<'a>) -> bool {
    !element.is_class() && !element.is_attribute() && element.rank() == 0
}

impl<'a> Writer<'a, '_> {
    /// In `a(b(c = 1))`, the individual for `a` has one for `a.b` as the value of `b`.
    pub(super) fn individuals(
        &mut self,
        iri: &NamedNode,
        component: &'a Element<'a>,
        leaves: &[Leaf<'a>],
    ) {
        let mut described = FxHashSet::default();
        for leaf in leaves.iter().filter(|it| it.node.kind() == NodeKind::Modifier) {
            let elements = [Some(component)].into_iter().chain(leaf.path.iter().map(|it| it.1));
            let elements: Option<Vec<_>> =
                elements.map(|it| it.filter(|it| is_single(it))).collect();
            let Some(elements) = elements else { continue };
            let Some(value) = self.value_of(elements[leaf.path.len()]) else { continue };
            let individual = |depth: usize| {
                NamedNode::new_unchecked(format!(
                    "{}{}-instance",
                    iri.as_str(),
                    fragment_of(&leaf.path[..depth])
                ))
            };
            for (depth, pair) in elements.windows(2).enumerate() {
                let (subject, inner) = (individual(depth), individual(depth + 1));
                if described.insert((subject.clone(), None)) {
                    self.individual(&subject, pair[0], component);
                }
                if let Some(property) = self.names.member(pair[1])
                    && described.insert((subject.clone(), Some(pair[1].name())))
                {
                    let object = if depth + 1 == leaf.path.len() {
                        value.as_ref()
                    } else {
                        inner.as_ref().into()
                    };
                    self.add(&subject, (*property).as_ref(), object);
                }
            }
        }
    }

    /// `declared` is the component of this class that `element` is, or is part of.
    fn individual(&mut self, iri: &NamedNode, element: &'a Element<'a>, declared: &'a Element<'a>) {
        self.add(iri, rdf::TYPE, owl::NAMED_INDIVIDUAL);
        // A redeclaration can give a short class another base than it has elsewhere.
        let classes = element.class().into_iter().flat_map(|class| [class, class.long_form()]);
        for class in self.distinct(classes) {
            self.add(iri, rdf::TYPE, &class);
        }
        if let Some(component) = self.names.member(element) {
            self.add(iri, mo::STANDS_FOR, &*component);
        }
        self.add(iri, mo::DECLARED_IN, self.iri);
        self.position(iri, declared.declaration.ident);
        self.end_line(iri, declared.declaration.node);
    }
}
