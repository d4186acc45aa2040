//! The graph in memory.

use moxml_library::Error;
use moxml_semantics::{nearest, split_name};
use oxigraph::model::{
    LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef,
};

use crate::data::DataFile;
use crate::index::Index;
use crate::triples::Id;
use crate::vocabulary::{kind, mo, rdf};
use crate::{Description, Selection, iri};

/// Any number of threads can query it at once.
#[derive(Default)]
pub struct Store {
    pub(crate) index: Index,
    pub(crate) files: Vec<DataFile>,
}

impl Store {
    /// Takes the triples out of `description`.
    pub fn add(&mut self, description: &mut Description) {
        self.index.append(std::mem::take(&mut description.triples));
    }

    /// The full names of the classes that its triples refer to.
    pub fn mentioned(&self) -> impl Iterator<Item = String> {
        let triples = self.index.triples();
        (0..triples.term_count()).filter_map(|id| match triples.term(id as Id) {
            Term::NamedNode(node) => iri::name_of(iri::split(node.as_str()).0),
            _ => None,
        })
    }

    fn matching<'s>(
        &'s self,
        subject: Option<NamedNodeRef>,
        predicate: NamedNodeRef,
        object: Option<TermRef>,
    ) -> impl Iterator<Item = TripleRef<'s>> + use<'s> {
        let triples = self.index.triples();
        let pattern = [subject.map(TermRef::from), Some(predicate.into()), object]
            .map(|part| part.map(|it| triples.id(it)));
        let found = (!pattern.contains(&Some(None)))
            .then(|| self.index.matching(pattern.map(Option::flatten)));
        found.into_iter().flatten().map(|ids| triples.triple(ids))
    }

    /// The value of a literal object.
    pub(crate) fn text(&self, subject: NamedNodeRef, predicate: NamedNodeRef) -> Option<&str> {
        self.matching(Some(subject), predicate, None).find_map(text_of)
    }

    pub(crate) fn has_type(&self, subject: NamedNodeRef) -> bool {
        self.matching(Some(subject), rdf::TYPE, None).next().is_some()
    }

    pub(crate) fn is_dependency(&self, class: NamedNodeRef) -> bool {
        self.matching(Some(class), rdf::TYPE, Some(kind::DEPENDENCY.into())).next().is_some()
    }

    /// What it takes to look names up.
    pub(crate) fn names() -> Selection {
        let mut selection = Selection::default().with(&[mo::FULL_NAME, mo::HAS_COMPONENT]);
        selection.add_type(kind::DEPENDENCY);
        selection
    }

    /// The class with this full name, or the only one whose full name ends with it.
    pub(crate) fn class(&self, name: &str) -> Result<NamedNode, Error> {
        match &self.classes(name)?[..] {
            [class] => Ok(class.clone()),
            several => {
                let names: Vec<_> =
                    several.iter().filter_map(|it| iri::name_of(it.as_str())).take(4).collect();
                Err(Error::new(format!(
                    "{} classes are called `{name}`, such as `{}`",
                    several.len(),
                    names.join("`, `")
                )))
            }
        }
    }

    /// The class with this full name, or else all whose full names end with it.
    pub(crate) fn classes(&self, name: &str) -> Result<Vec<NamedNode>, Error> {
        let name = name.trim().trim_start_matches('.');
        let has = |name: &str| {
            self.matching(None, mo::FULL_NAME, Some(LiteralRef::new_simple_literal(name).into()))
                .next()
        };
        if has(name).is_some() {
            return Ok(vec![iri::of_class(name)]);
        }
        let mut all: Vec<_> =
            self.matching(None, mo::FULL_NAME, None).filter_map(text_of).collect();
        all.sort_unstable();
        let suffix = format!(".{name}");
        let found: Vec<_> =
            all.iter().filter(|it| it.ends_with(&suffix)).map(|it| iri::of_class(it)).collect();
        if !found.is_empty() {
            return Ok(found);
        }
        // Of another library, the graph has only the classes that are used.
        let library = has(split_name(name).next().unwrap_or_default()).map(|quad| quad.subject);
        let may_be_unused =
            matches!(library, Some(NamedOrBlankNodeRef::NamedNode(it)) if self.is_dependency(it));
        let is_predefined =
            || self.index.triples().id(iri::of_class(name).as_ref().into()).is_some();
        if may_be_unused || is_predefined() {
            return Ok(vec![iri::of_class(name)]);
        }
        let tails = all.iter().flat_map(|it| [*it, it.rsplit('.').next().unwrap_or(it)]);
        Err(Error::unknown("class", name, nearest(name, tails.collect())))
    }

    /// A component of a class, which may inherit it.
    pub(crate) fn component(&self, name: &str) -> Result<NamedNode, Error> {
        let own = split_name(name).last().unwrap_or(name);
        let class = name[..name.len() - own.len()].strip_suffix('.');
        let class = class
            .ok_or_else(|| Error::new(format!("`{name}` needs the name of its class before it")))?;
        let mut components =
            self.matching(Some(self.class(class)?.as_ref()), mo::HAS_COMPONENT, None);
        let found = components.find_map(|it| match it.object {
            TermRef::NamedNode(it) if iri::split(it.as_str()).1 == Some(&iri::fragment(own)) => {
                Some(it.into_owned())
            }
            _ => None,
        });
        found.ok_or_else(|| Error::unknown("component", name, None))
    }
}

fn text_of(triple: TripleRef<'_>) -> Option<&str> {
    match triple.object {
        TermRef::Literal(literal) => Some(literal.value()),
        _ => None,
    }
}
