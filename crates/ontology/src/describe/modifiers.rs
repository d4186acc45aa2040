//! Modifiers, one for each value or redeclaration however deeply it is nested.

use std::collections::BTreeMap;

use moxml_semantics::{Class, Declaration, Element};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashSet;

use super::{Writer, values};
use crate::iri;
use crate::vocabulary::{kind, mo, rdf};

/// A `Modifier` with a value, or a `Redeclaration`.
pub(super) struct Leaf<'a> {
    pub node: Node<'a>,
    /// From the owner to what is modified. It ends in nothing if a name is not found.
    pub path: Vec<(&'a str, Option<&'a Element<'a>>)>,
}

impl<'a> Leaf<'a> {
    pub fn target(&self) -> Option<&'a Element<'a>> {
        self.path.last()?.1
    }
}

/// The names of `path` as the fragment of an IRI.
pub(super) fn fragment_of(path: &[(&str, Option<&Element>)]) -> String {
    path.iter().map(|(name, _)| format!(".{}", iri::fragment(name))).collect()
}

/// Those in the parentheses of `holder`, which are applied to `target`.
fn collect<'a>(
    holder: Node<'a>,
    target: Option<&'a Class<'a>>,
    outer: &[(&'a str, Option<&'a Element<'a>>)],
    leaves: &mut Vec<Leaf<'a>>,
) {
    for node in ast::arguments(holder) {
        let (name, inner) = match (ast::Modifier::cast(node), Declaration::redeclared(node)) {
            (Some(modifier), _) => (Some(modifier.path()), node),
            (None, Some(declared)) if node.kind() == NodeKind::Redeclaration => (
                declared.child(NodeKind::Ident),
                declared.child(NodeKind::ShortClass).unwrap_or(declared),
            ),
            _ => continue,
        };
        let mut path = outer.to_vec();
        for part in name.into_iter().flat_map(ast::parts) {
            let container =
                path[outer.len()..].last().map_or(target, |(_, it)| it.and_then(Element::class));
            path.push((part.name.text(), container.and_then(|it| it.own(part.name.text()))));
        }
        let leaf = Leaf { node, path };
        let (start, is_leaf) = (leaves.len(), inner != node || ast::binding(node).is_some());
        if inner.child(NodeKind::ClassModification).is_some() {
            collect(inner, leaf.target().and_then(Element::class), &leaf.path, leaves);
        }
        if is_leaf && name.is_some() {
            leaves.insert(start, leaf);
        }
    }
}

impl<'a> Writer<'a, '_> {
    pub(super) fn component_modifiers(&mut self, iri: &NamedNode, component: &'a Element<'a>) {
        let (declaration, mut leaves) = (component.declaration, Vec::new());
        for holder in [Some(declaration.node), declaration.constraint()].into_iter().flatten() {
            if holder.child(NodeKind::ClassModification).is_some() {
                collect(holder, component.class(), &[], &mut leaves);
            }
        }
        self.modifiers(iri, Some(iri), Some(component), &leaves);
        self.individuals(iri, component, &leaves);
    }

    pub(super) fn base_modifiers(&mut self) {
        for (index, base) in self.class.bases().iter().enumerate() {
            // The modifiers of a short class are those of the class itself.
            let target = base
                .class()
                .map(|it| if base.clause.kind() == NodeKind::ShortClass { self.class } else { it });
            let mut leaves = Vec::new();
            collect(base.clause, target, &[], &mut leaves);
            let owner = base.class().map(|class| self.names.class(class));
            let stem = iri::inside(self.iri, format_args!("extends-{}", index + 1));
            self.modifiers(&stem, owner.as_ref().map(|it| &it.iri), None, &leaves);
        }
    }

    fn modifiers(
        &mut self,
        stem: &NamedNode,
        owner: Option<&NamedNode>,
        component: Option<&'a Element<'a>>,
        leaves: &[Leaf<'a>],
    ) {
        let (mut described, mut bounded) = (FxHashSet::default(), FxHashSet::default());
        for leaf in leaves {
            let iri = NamedNode::new_unchecked([stem.as_str(), &fragment_of(&leaf.path)].concat());
            if !described.insert(iri.clone()) {
                continue;
            }
            self.declare(&iri, kind::MODIFIER, leaf.node);
            self.add_word(
                &iri,
                mo::NAME,
                &Vec::from_iter(leaf.path.iter().map(|it| it.0)).join("."),
            );
            owner.inspect(|&owner| self.add(&iri, mo::MODIFIER_OF, owner));
            self.prefixes(&iri, Prefixes::of(leaf.node) - Prefixes::REDECLARE);
            self.add_code(&iri, mo::TEXT, ast::binding(leaf.node));
            let Some(target) = leaf.target() else { continue };
            if leaf.node.kind() == NodeKind::Redeclaration {
                self.redeclaration(&iri, target);
                continue;
            }
            let to_variable = &leaf.path[..leaf.path.len() - target.is_attribute() as usize];
            let variable =
                to_variable.last().map_or(component, |it| it.1).filter(|it| !it.is_class());
            self.setting(&iri, target, variable);
            // A component has its own bounds, and those of a deeper variable are given once.
            let affects_bounds = !target.is_attribute() || matches!(target.name(), "min" | "max");
            if let Some(variable) = variable.filter(|_| affects_bounds && !to_variable.is_empty())
                && bounded.insert(fragment_of(to_variable))
            {
                self.bounds(&iri, variable);
                if target.is_attribute() {
                    self.value_in_force(&iri, variable);
                }
            }
        }
    }

    fn redeclaration(&mut self, iri: &NamedNode, target: &'a Element<'a>) {
        self.add(iri, rdf::TYPE, kind::REDECLARATION);
        let original = target.declarations().find(|it| !it.declaration.is_in_modifier());
        if let Some(original) = original.and_then(|it| self.names.element(it)) {
            self.add(iri, mo::REDECLARES, &original);
        }
        if let Some(class) = target.type_class().map(|class| self.names.class(class)) {
            self.add(iri, mo::TYPE, &class.iri);
        }
    }

    fn setting(
        &mut self,
        iri: &NamedNode,
        target: &'a Element<'a>,
        variable: Option<&'a Element<'a>>,
    ) {
        if let Some(variable) = variable.and_then(|it| self.names.member(it)) {
            self.add(iri, mo::MODIFIES, &*variable);
        }
        if target.is_attribute() {
            self.add_word(iri, mo::ATTRIBUTE, target.name());
        }
        if let Some(value) = self.value_of(target) {
            self.add(iri, mo::VALUE, &value);
        }
    }

    fn value_in_force(&mut self, iri: &NamedNode, variable: &'a Element<'a>) {
        self.add_with(iri, mo::VALUE_IN_FORCE, |_| values::number_for(variable, variable.value()?));
    }

    /// The variables that two bases hand down with other bounds or values.
    pub(super) fn inherited_variables(&mut self) {
        let bases = self.class.bases();
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (index, base) in bases.iter().enumerate().filter(|_| bases.len() > 1) {
            for component in base.class().into_iter().flat_map(Class::components) {
                by_name
                    .entry(component.name())
                    .or_default()
                    .extend(base.member(component.name()).map(|it| (index, it)));
            }
        }
        let numbers = |it: &'a Element<'a>| {
            [it.attribute("min"), it.attribute("max"), it.value()]
                .map(|node| values::number_for(it, node?))
        };
        by_name.retain(|_, versions| {
            versions.windows(2).any(|pair| numbers(pair[0].1) != numbers(pair[1].1))
        });
        for (name, versions) in by_name {
            for (index, variable) in versions {
                let Some(base) = bases[index].class().map(|it| self.names.class(it)) else {
                    continue;
                };
                let iri = iri::inside(
                    self.iri,
                    format_args!("inherited-{}.{}", index + 1, iri::fragment(name)),
                );
                self.declare(&iri, kind::INHERITED_VARIABLE, bases[index].clause);
                self.add_word(&iri, mo::NAME, name);
                self.add(&iri, mo::INHERITED_FROM, &base.iri);
                self.bounds(&iri, variable);
                self.value_in_force(&iri, variable);
            }
        }
    }
}
