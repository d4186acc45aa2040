//! The IRI of each declaration, however it is reached.

use std::rc::Rc;

use moxml_semantics::{Class, Element, Scope};
use moxml_syntax::ast;
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;

use crate::iri;

pub(super) struct Name {
    pub full_name: String,
    pub iri: NamedNode,
}

/// By the address of the declared name in its text.
#[derive(Default)]
pub(super) struct Names {
    classes: FxHashMap<*const u8, Rc<Name>>,
    members: FxHashMap<*const u8, Rc<NamedNode>>,
    new_classes: Vec<String>,
}

impl Names {
    /// A class that a modifier declares has no name of its own, and goes by that of its base.
    pub fn class<'a>(&mut self, class: &'a Class<'a>) -> Rc<Name> {
        let mut aliases = std::iter::successors(Some(class), |it| it.short_base());
        let named = aliases.find(|it| !it.declaration().is_in_modifier());
        let element = named.map_or(class.element.original(), |it| it.element);
        let key = element.name().as_ptr();
        if let Some(known) = self.classes.get(&key) {
            return known.clone();
        }
        let outer = match element.scope {
            Scope::Class(outer) if !matches!(outer.element.scope, Scope::Language(_)) => {
                Some(self.class(outer).full_name.clone())
            }
            Scope::Astray(_, unit) => unit.within().map(ast::dotted),
            _ => None,
        };
        let full_name =
            outer.map_or(element.name().into(), |it| format!("{it}.{}", element.name()));
        if !element.declaration.is_predefined() {
            self.new_classes.push(full_name.clone());
        }
        let name = Rc::new(Name { iri: iri::of_class(&full_name), full_name });
        self.classes.entry(key).or_insert(name).clone()
    }

    /// Of a component or literal. One that a modifier redeclares goes by the name of the original.
    pub fn member<'a>(&mut self, element: &'a Element<'a>) -> Option<Rc<NamedNode>> {
        let named = element.declarations().find(|it| !it.declaration.is_in_modifier())?;
        let key = named.name().as_ptr();
        if let Some(known) = self.members.get(&key) {
            return Some(known.clone());
        }
        let iri = iri::inside(&self.class(named.scope.class()?).iri, iri::fragment(named.name()));
        Some(self.members.entry(key).or_insert(iri.into()).clone())
    }

    pub fn element<'a>(&mut self, element: &'a Element<'a>) -> Option<NamedNode> {
        match element.is_class() {
            true => Some(self.class(element.class()?).iri.clone()),
            false => self.member(element).as_deref().cloned(),
        }
    }

    /// The classes that were named since the last call.
    pub fn take_new(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new_classes)
    }
}
