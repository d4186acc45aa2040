//! The public side of a class, in forms that a query can compare.

use moxml_semantics::{Class, Element, Primitive};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};
use rustc_hash::FxHashMap;
use siphasher::sip128::SipHasher13;

use super::{Writer, text};
use crate::vocabulary::mo;

/// Records and connectors are compared by their structure down to this depth, and then by name.
const DEEPEST: usize = 16;

/// The same on every machine.
pub(super) fn digest(text: &str) -> u128 {
    SipHasher13::new().hash(text.as_bytes()).as_u128()
}

/// `[n, 3]`, with the dimensions of its type.
pub(super) fn dimensions<'a>(element: &'a Element<'a>) -> Option<String> {
    let sizes: Vec<_> =
        element.dimensions().into_iter().map(|(size, _)| ast::on_one_line(size)).collect();
    (!sizes.is_empty()).then(|| format!("[{}]", sizes.join(", ")))
}

fn public_components<'a>(class: &'a Class<'a>) -> impl Iterator<Item = &'a Element<'a>> {
    class.components().filter(|it| !it.has(Prefixes::PROTECTED) && !it.is_attribute())
}

#[derive(Default)]
pub(super) struct Signatures<'a> {
    /// By the class and the depth that it is met at.
    structures: FxHashMap<(*const Class<'a>, usize), String>,
    depth: usize,
}

impl<'a> Signatures<'a> {
    pub fn of_component(&mut self, element: &'a Element<'a>) -> String {
        let prefixes = element.all_prefixes() & (Prefixes::OF_TYPES | Prefixes::SCOPE);
        let written = || element.declaration.type_name().map(ast::dotted).unwrap_or_default();
        let structure = element.type_class().map_or_else(written, |class| self.structure(class));
        let rank = "[:]".repeat(element.rank());
        let condition = if element.condition().is_some() { " if" } else { "" };
        format!("{prefixes} {structure}{rank} {}{condition}", element.name()).trim_start().into()
    }

    fn structure(&mut self, class: &'a Class<'a>) -> String {
        let key = (std::ptr::from_ref(class), self.depth);
        if let Some(known) = self.structures.get(&key) {
            return known.clone();
        }
        let restriction = class.restriction();
        let has_parts =
            (restriction.is_record() || restriction.is_connector()) && self.depth < DEEPEST;
        let structure = match class.primitive() {
            Some(Primitive::Enumeration(Some(list))) => {
                let literals = list.children_of(NodeKind::EnumLiteral).map(Node::first_token);
                format!("enumeration({})", Vec::from_iter(literals.map(|it| it.text())).join(", "))
            }
            Some(primitive) if restriction.is_connector() => {
                format!("connector({})", primitive.name())
            }
            Some(primitive) => primitive.name().into(),
            None if has_parts => {
                self.depth += 1;
                let parts = self.interface(class).unwrap_or_default();
                self.depth -= 1;
                format!("{}({parts})", restriction.keywords())
            }
            None => class.long_form().element.full_name(),
        };
        self.structures.entry(key).or_insert(structure).clone()
    }

    fn interface(&mut self, class: &'a Class<'a>) -> Option<String> {
        let mut parts: Vec<_> = public_components(class).map(|it| self.of_component(it)).collect();
        // Arguments are also given by their position.
        if !class.restriction().is_function() {
            parts.sort_unstable();
        }
        (!parts.is_empty()).then(|| format!("{:016x}", digest(&parts.join(";")) as u64))
    }
}

impl<'a> Writer<'a, '_> {
    pub(super) fn interface(&mut self) {
        let (class, iri) = (self.class, self.iri);
        for component in class.components().filter(|it| !it.is_attribute()) {
            let Some(member) = self.names.member(component) else { continue };
            self.add(iri, mo::HAS_COMPONENT, &*member);
            if component.has(Prefixes::PROTECTED)
                && !component.declaration.prefixes.contains(Prefixes::PROTECTED)
            {
                self.add(iri, mo::PROTECTS, &*member);
            }
            self.add_with(iri, mo::REQUIRES, |_| is_required(component).then(|| (*member).clone()));
        }
        self.add_with(iri, mo::INTERFACE, |this| this.signatures.interface(class).map(text));
        if class.restriction().is_function() {
            let list = |direction| arguments(class, direction);
            self.add_with(iri, mo::SIGNATURE, |_| {
                Some(text(format!("({}) -> ({})", list(Prefixes::INPUT), list(Prefixes::OUTPUT))))
            });
        }
    }
}

fn is_required<'a>(component: &'a Element<'a>) -> bool {
    let prefixes = component.all_prefixes();
    let is_simple = component.type_class().is_some_and(|it| it.primitive().is_some());
    // The parts of a record may have values of their own.
    (prefixes.contains(Prefixes::INPUT)
        || is_simple && prefixes.intersects(Prefixes::PARAMETER | Prefixes::CONSTANT))
        && !prefixes.intersects(Prefixes::PROTECTED | Prefixes::OUTER)
        && component.condition().is_none()
        && component.value().is_none()
}

fn arguments<'a>(function: &'a Class<'a>, direction: Prefixes) -> String {
    let arguments = function.components().filter(|it| it.all_prefixes().contains(direction));
    let declarations = arguments.map(|it| {
        let written = it.declaration.type_name().map(ast::dotted).unwrap_or_default();
        let default = it.value().filter(|_| direction == Prefixes::INPUT);
        let default =
            default.map_or(String::new(), |value| format!(" = {}", ast::on_one_line(value)));
        format!("{written} {}{}{default}", it.name(), dimensions(it).unwrap_or_default())
    });
    declarations.collect::<Vec<_>>().join(", ")
}
