//! The triples in sorted orders, as a dataset for oxigraph's query engine.
//!
//! oxigraph's own store is made for concurrent updates. A graph that never changes needs only
//! these arrays, which are built in a tenth of the time.

use std::convert::Infallible;
use std::rc::Rc;
use std::sync::OnceLock;

use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};

use crate::triples::{Id, Triples};
use crate::watch;

#[derive(Default)]
pub(crate) struct Index {
    triples: Triples,
    /// By subject, by predicate and by object. Each is built when a query first needs it.
    orders: [OnceLock<Order>; 3],
}

/// The triples turned so that one of their parts comes first, sorted and without repeats.
struct Order {
    /// For each term, where the triples that start with it are in `rests`.
    starts: Vec<usize>,
    rests: Vec<[Id; 2]>,
}

impl Order {
    fn new(triples: &Triples, first: usize) -> Order {
        let mut ends = vec![0; triples.term_count() + 1];
        triples.list.iter().for_each(|triple| ends[triple[first] as usize + 1] += 1);
        (1..ends.len()).for_each(|id| ends[id] += ends[id - 1]);
        let mut grouped = vec![[0; 2]; triples.list.len()];
        for triple in &triples.list {
            let end = &mut ends[triple[first] as usize];
            grouped[*end] = [triple[(first + 1) % 3], triple[(first + 2) % 3]];
            *end += 1;
        }
        let (mut order, mut start) =
            (Order { starts: vec![0], rests: Vec::with_capacity(grouped.len()) }, 0);
        for end in ends {
            let group = &mut grouped[std::mem::replace(&mut start, end)..end];
            group.sort_unstable_by_key(|&[second, third]| {
                u64::from(second) << 32 | u64::from(third)
            });
            order.rests.extend(group.chunk_by(|a, b| a == b).map(|same| same[0]));
            order.starts.push(order.rests.len());
        }
        order
    }

    fn starting(&self, first: Id, second: Option<Id>, third: Option<Id>) -> &[[Id; 2]] {
        let group = &self.rests[self.starts[first as usize]..self.starts[first as usize + 1]];
        let least = [second, third].map(|it| it.unwrap_or(0));
        let most = [second, third].map(|it| it.unwrap_or(Id::MAX));
        &group[group.partition_point(|it| *it < least)..group.partition_point(|it| *it <= most)]
    }
}

impl Index {
    pub fn triples(&self) -> &Triples {
        &self.triples
    }

    pub fn append(&mut self, triples: Triples) {
        self.triples.append(triples);
        self.orders = Default::default();
    }

    pub fn matching(&self, pattern: [Option<Id>; 3]) -> impl Iterator<Item = [Id; 3]> + use<'_> {
        // In this turn of the pattern, all that is given comes before all that is not.
        let first = (0..3)
            .find(|&at| pattern[at].is_some() && pattern[(at + 2) % 3].is_none())
            .unwrap_or(0);
        let order = self.orders[first].get_or_init(|| Order::new(&self.triples, first));
        let ids = pattern[first].map_or(0..self.triples.term_count() as Id, |id| id..id + 1);
        ids.flat_map(move |id| {
            let rests = order.starting(id, pattern[(first + 1) % 3], pattern[(first + 2) % 3]);
            rests.iter().map(move |&[second, third]| match first {
                0 => [id, second, third],
                1 => [third, id, second],
                _ => [second, third, id],
            })
        })
    }
}

/// A term while a query runs. Each one that is made must be [`counted`].
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Handle {
    Stored(Id),
    /// From the query, and not in the graph.
    Other(Rc<Term>),
}

#[inline]
fn counted(handle: Handle) -> Handle {
    watch::term_made();
    handle
}

impl Clone for Handle {
    #[inline]
    fn clone(&self) -> Handle {
        counted(match self {
            Handle::Stored(id) => Handle::Stored(*id),
            Handle::Other(term) => Handle::Other(term.clone()),
        })
    }
}

impl Drop for Handle {
    #[inline]
    fn drop(&mut self) {
        watch::term_dropped();
    }
}

impl<'a> QueryableDataset<'a> for &'a Index {
    type InternalTerm = Handle;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Handle>,
        predicate: Option<&Handle>,
        object: Option<&Handle>,
        graph_name: Option<Option<&Handle>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Handle>, Infallible>> + use<'a> {
        // There is only the default graph.
        let mut can_match = graph_name == Some(None);
        let pattern = [subject, predicate, object].map(|part| match part? {
            Handle::Stored(id) => Some(*id),
            Handle::Other(_) => {
                can_match = false;
                None
            }
        });
        let index: &'a Index = self;
        can_match.then(|| index.matching(pattern)).into_iter().flatten().map(|triple| {
            let [subject, predicate, object] = triple.map(|id| counted(Handle::Stored(id)));
            Ok(InternalQuad { subject, predicate, object, graph_name: None })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<Handle, Infallible> {
        let id = self.triples.id(term.as_ref());
        Ok(counted(id.map_or_else(|| Handle::Other(term.into()), Handle::Stored)))
    }

    fn externalize_term(&self, term: Handle) -> Result<Term, Infallible> {
        Ok(match &term {
            Handle::Stored(id) => self.triples.term(*id).clone(),
            Handle::Other(term) => Term::clone(term),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use oxigraph::model::{NamedNode, TripleRef};

    use super::*;

    #[test]
    fn a_pattern_gives_what_a_scan_gives() {
        let (mut random, mut index) = (fastrand::Rng::with_seed(1), Index::default());
        for _ in 0..20 {
            let mut triples = Triples::default();
            for _ in 0..10 {
                let [s, p, o] =
                    [(); 3].map(|()| NamedNode::new_unchecked(format!("a:{}", random.u8(..7))));
                triples.push(TripleRef::new(&s, &p, &o));
            }
            index.append(triples);
            for _ in 0..100 {
                let pattern = [(); 3].map(|()| {
                    random.bool().then(|| random.u32(..index.triples.term_count() as Id))
                });
                let matches =
                    |it: &&[Id; 3]| (0..3).all(|at| pattern[at].is_none_or(|id| id == it[at]));
                let scanned: BTreeSet<_> =
                    index.triples.list.iter().filter(matches).copied().collect();
                let mut found: Vec<_> = index.matching(pattern).collect();
                found.sort_unstable();
                assert_eq!(found, Vec::from_iter(scanned), "{pattern:?}");
            }
        }
    }
}
