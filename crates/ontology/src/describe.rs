//! Classes as triples. Each class is described on its own, without the classes nested in it.

mod behaviour;
mod classes;
mod components;
mod individuals;
mod modifiers;
mod names;
mod signatures;
mod values;

use std::borrow::Cow;

use moxml_library::Source;
use moxml_semantics::Class;
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};
use oxigraph::model::{
    Literal, LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef,
};

use self::names::Names;
use self::signatures::Signatures;
use crate::Selection;
use crate::triples::Triples;
use crate::vocabulary::{kind, mo, rdf};

/// What a [`Describer`] has made.
#[derive(Default)]
pub struct Description {
    pub(crate) triples: Triples,
    /// The full names of the classes that it describes.
    pub described: Vec<String>,
    /// Those of the classes that it refers to, whichever triples are selected.
    pub mentioned: Vec<String>,
    /// How many types and base classes were not found.
    pub gaps: usize,
}

/// Belongs to one world.
pub struct Describer<'a, 's> {
    selection: &'s Selection,
    names: Names,
    signatures: Signatures<'a>,
    result: Description,
}

impl<'a, 's> Describer<'a, 's> {
    pub fn new(selection: &'s Selection) -> Self {
        let (names, signatures, result) = Default::default();
        Describer { selection, names, signatures, result }
    }

    /// Leaves out a class whose file has errors.
    pub fn describe(&mut self, class: &'a Class<'a>, is_dependency: bool) {
        let Some(source) = class.declaration().source().filter(|it| !it.tree.has_errors()) else {
            return;
        };
        let Describer { selection, names, signatures, result } = self;
        let own = names.class(class);
        result.described.push(own.full_name.clone());
        let iri = &own.iri;
        let mut writer = Writer { selection, names, signatures, result, class, iri, source };
        writer.class(&own.full_name);
        if is_dependency {
            writer.add(iri, rdf::TYPE, kind::DEPENDENCY);
        }
        writer.members();
        writer.base_modifiers();
        writer.inherited_variables();
        if !selection.skips_behaviour {
            writer.behaviour();
        }
    }

    /// What was described since the last call.
    pub fn take(&mut self) -> Description {
        Description { mentioned: self.names.take_new(), ..std::mem::take(&mut self.result) }
    }
}

/// Writes the triples of one class.
struct Writer<'a, 'd> {
    selection: &'d Selection,
    names: &'d mut Names,
    signatures: &'d mut Signatures<'a>,
    result: &'d mut Description,
    class: &'a Class<'a>,
    iri: &'d NamedNode,
    source: &'a Source,
}

impl Writer<'_, '_> {
    fn add<'t>(
        &mut self,
        subject: impl Into<NamedOrBlankNodeRef<'t>>,
        predicate: NamedNodeRef<'t>,
        object: impl Into<TermRef<'t>>,
    ) {
        let triple = TripleRef::new(subject, predicate, object);
        if self.selection.contains(triple) {
            self.result.triples.push(triple);
        }
    }

    /// For an object that takes work to make, and that mentions no class.
    fn add_with<T: Into<Term>>(
        &mut self,
        subject: &NamedNode,
        predicate: NamedNodeRef,
        object: impl FnOnce(&mut Self) -> Option<T>,
    ) {
        if self.selection.may_contain(subject.as_ref(), predicate)
            && let Some(object) = object(self)
        {
            self.result.triples.push(TripleRef::new(subject, predicate, &object.into()));
        }
    }

    fn add_word(&mut self, subject: &NamedNode, predicate: NamedNodeRef, word: &str) {
        self.add(subject, predicate, LiteralRef::new_simple_literal(&portable(word)));
    }

    fn add_code(&mut self, subject: &NamedNode, predicate: NamedNodeRef, code: Option<Node>) {
        self.add_with(subject, predicate, |_| Some(text(ast::on_one_line(code?))));
    }

    /// Starts on something that the class holds.
    fn declare(&mut self, subject: &NamedNode, kind: NamedNodeRef, start: Node) {
        self.add(subject, rdf::TYPE, kind);
        self.add(subject, mo::DECLARED_IN, self.iri);
        self.position(subject, start);
    }

    fn position(&mut self, subject: &NamedNode, start: Node) {
        let at = |this: &mut Self| this.source.position(start.span().start);
        self.add_with(subject, mo::LINE, |this| Some(Literal::from(at(this).line)));
        self.add_with(subject, mo::COLUMN, |this| Some(Literal::from(at(this).column)));
    }

    fn end_line(&mut self, subject: &NamedNode, node: Node) {
        let end = node.last_token().span().start;
        self.add_with(subject, mo::END_LINE, |this| {
            Some(Literal::from(this.source.position(end).line))
        });
    }

    fn description(&mut self, subject: &NamedNode, holder: Node) {
        self.add_with(subject, mo::DESCRIPTION, |_| description_of(holder).map(text));
    }

    fn prefixes(&mut self, subject: &NamedNode, prefixes: Prefixes) {
        for prefix in prefixes - Prefixes::VARIABILITY - Prefixes::DIRECTION {
            self.add_word(subject, mo::PREFIX, &prefix.to_string());
        }
        if prefixes.intersects(Prefixes::DIRECTION) {
            self.add_word(subject, mo::CAUSALITY, &(prefixes & Prefixes::DIRECTION).to_string());
        }
    }
}

fn description_of(holder: Node) -> Option<String> {
    ast::string_value(holder.child(NodeKind::DescriptionString)?).filter(|it| !it.is_empty())
}

fn text(value: impl AsRef<str>) -> Literal {
    Literal::new_simple_literal(portable(value.as_ref()))
}

/// RDF/XML would lose carriage returns, and cannot hold most other control characters.
fn portable(text: &str) -> Cow<'_, str> {
    let is_unfit = |c| matches!(c, '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
    match text.contains(is_unfit) {
        true => text.replace("\r\n", "\n").replace('\r', "\n").replace(is_unfit, "\u{FFFD}").into(),
        false => text.into(),
    }
}
