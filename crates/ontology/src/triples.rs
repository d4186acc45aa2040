//! A list of triples in which each term is stored once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use oxigraph::model::{NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use rustc_hash::FxBuildHasher;

/// The index of a term.
pub(crate) type Id = u32;

#[derive(Default)]
pub(crate) struct Triples {
    terms: Vec<Term>,
    /// Each with the hash of its term, so that growing need not read the terms again.
    ids: HashTable<(u32, Id)>,
    /// Subject, predicate and object, in the order in which they came.
    pub list: Vec<[Id; 3]>,
}

fn hash_of(term: TermRef) -> u32 {
    FxBuildHasher.hash_one(term) as u32
}

/// The table takes its buckets from the low bits, and its tags from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Triples {
    pub fn term(&self, id: Id) -> &Term {
        &self.terms[id as usize]
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn id(&self, term: TermRef) -> Option<Id> {
        self.find(hash_of(term), term)
    }

    fn find(&self, hash: u32, term: TermRef) -> Option<Id> {
        self.ids
            .find(spread(hash), |&(own, id)| own == hash && self.term(id).as_ref() == term)
            .map(|it| it.1)
    }

    fn store(&mut self, hash: u32, term: Term) -> Id {
        let id = Id::try_from(self.terms.len()).expect("memory runs out before the numbers do");
        self.terms.push(term);
        self.ids.insert_unique(spread(hash), (hash, id), |it| spread(it.0));
        id
    }

    fn intern(&mut self, term: TermRef) -> Id {
        let hash = hash_of(term);
        self.find(hash, term).unwrap_or_else(|| self.store(hash, term.into_owned()))
    }

    pub fn push(&mut self, TripleRef { subject, predicate, object }: TripleRef) {
        // Triples mostly come subject by subject.
        let last =
            self.list.last().map(|it| it[0]).filter(|&id| self.term(id).as_ref() == subject.into());
        let subject = last.unwrap_or_else(|| self.intern(subject.into()));
        let ids = [subject, self.intern(predicate.into()), self.intern(object)];
        self.list.push(ids);
    }

    pub fn append(&mut self, other: Triples) {
        let intern = |term: Term| {
            let hash = hash_of(term.as_ref());
            self.find(hash, term.as_ref()).unwrap_or_else(|| self.store(hash, term))
        };
        let ids: Vec<_> = other.terms.into_iter().map(intern).collect();
        self.list.extend(other.list.into_iter().map(|triple| triple.map(|id| ids[id as usize])));
    }

    pub fn iter(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.list.iter().map(|&ids| self.triple(ids))
    }

    pub fn triple(&self, ids: [Id; 3]) -> TripleRef<'_> {
        let [subject, predicate, object] = ids.map(|id| self.term(id).as_ref());
        let (subject, predicate): (NamedOrBlankNodeRef, _) = match (subject, predicate) {
            (TermRef::NamedNode(subject), TermRef::NamedNode(predicate)) => {
                (subject.into(), predicate)
            }
            (TermRef::BlankNode(subject), TermRef::NamedNode(predicate)) => {
                (subject.into(), predicate)
            }
            _ => unreachable!("only triples are pushed"),
        };
        TripleRef::new(subject, predicate, object)
    }
}
