//! Three versions of a list as one list of entries, and the order in which they are written.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::three::{Side, Three};

/// One item through the versions.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// Its index in each version that has it.
    pub index: Three<Option<usize>>,
    /// Whether a side added or moved it.
    pub is_placed: Three<bool>,
    /// How many anchors stand before it.
    pub region: Three<usize>,
}

impl Entry {
    /// Whether both sides left it where it was.
    pub fn is_anchor(&self) -> bool {
        Side::BOTH.iter().all(|&side| self.index[side].is_some() && !self.is_placed[side])
    }

    pub fn is_added_only_by(&self, side: Side) -> bool {
        self.index.base.is_none() && self.index[side.other()].is_none()
    }

    /// The side that says where it stands.
    pub fn home(&self) -> Side {
        let follows_theirs = self.is_placed.theirs && !self.is_placed.ours;
        if follows_theirs || self.index.ours.is_none() { Side::Theirs } else { Side::Ours }
    }
}

/// A place in the merged list where one side or both have an entry.
pub struct Stop {
    pub entry: usize,
    pub is_here: Three<bool>,
}

pub struct Alignment {
    /// Those of the base come first, in its order.
    pub entries: Vec<Entry>,
    /// The entries of each version, in its order.
    pub order: Three<Vec<usize>>,
}

impl Alignment {
    /// `links` gives the index in the base of each item of a side. Two additions become one entry
    /// if `addition` gives them the same key, from their side, index and region.
    pub fn new<K: Hash + Eq>(
        base_length: usize,
        links: impl Fn(Side) -> Vec<Option<usize>>,
        addition: impl Fn(Side, usize, usize) -> K,
    ) -> Alignment {
        let base = (0..base_length).map(Some).collect();
        let links = Three { base, ours: links(Side::Ours), theirs: links(Side::Theirs) };
        let mut entries = vec![Entry::default(); base_length];
        for side in Side::BOTH {
            for (index, (link, stays)) in links[side].iter().zip(stayers(&links[side])).enumerate()
            {
                if let Some(link) = *link {
                    entries[link].index[side] = Some(index);
                    entries[link].is_placed[side] = !stays;
                }
            }
        }
        let mut region = 0;
        for (index, entry) in entries.iter_mut().enumerate() {
            (entry.index.base, entry.region.base) = (Some(index), region);
            region += usize::from(entry.is_anchor());
        }

        let mut order = Three { base: (0..base_length).collect(), ..Three::<Vec<_>>::default() };
        let mut added_by_ours: FxHashMap<K, VecDeque<_>> = FxHashMap::default();
        for side in Side::BOTH {
            let mut region = 0;
            for (index, link) in links[side].iter().enumerate() {
                let id = link.unwrap_or_else(|| {
                    let twins = added_by_ours.entry(addition(side, index, region)).or_default();
                    if side == Side::Ours {
                        twins.push_back(entries.len());
                    } else if let Some(twin) = twins.pop_front() {
                        return twin;
                    }
                    entries.push(Entry::default());
                    entries.len() - 1
                });
                let entry = &mut entries[id];
                (entry.index[side], entry.region[side]) = (Some(index), region);
                entry.is_placed[side] |= link.is_none();
                region += usize::from(entry.is_anchor());
                order[side].push(id);
            }
        }
        Alignment { entries, order }
    }

    /// Weaves the two orders into one. Where they leave a choice, the lower rank goes first, and
    /// then ours. An entry that the sides have in different places gets a stop in each.
    pub fn stops<R: Ord>(&self, rank: impl Fn(usize) -> R) -> Vec<Stop> {
        let mut stops = Vec::with_capacity(self.entries.len());
        let mut at = Three::<usize>::default();
        loop {
            let head = |side: Side| self.order[side].get(at[side]).copied();
            let waits = |side: Side, id: usize| {
                let entry = &self.entries[id];
                entry.region.ours == entry.region.theirs
                    && entry.index[side.other()].is_some_and(|index| index > at[side.other()])
            };
            let is_anchor = |id: usize| self.entries[id].is_anchor();
            let (entry, ours, theirs) = match (head(Side::Ours), head(Side::Theirs)) {
                (None, None) => return stops,
                (Some(ours), Some(theirs)) if ours == theirs => (ours, true, true),
                (Some(ours), Some(theirs)) => {
                    let our_turn = (is_anchor(ours), waits(Side::Ours, ours), rank(ours))
                        <= (is_anchor(theirs), waits(Side::Theirs, theirs), rank(theirs));
                    (if our_turn { ours } else { theirs }, our_turn, !our_turn)
                }
                (Some(ours), None) => (ours, true, false),
                (None, Some(theirs)) => (theirs, false, true),
            };
            at.ours += usize::from(ours);
            at.theirs += usize::from(theirs);
            let mut is_here = Three { base: false, ours, theirs };
            is_here.base = is_here[self.entries[entry].home()];
            stops.push(Stop { entry, is_here });
        }
    }

    /// For each entry that `side` placed, the last one before it that is an anchor. Only entries
    /// that pass `filter` count.
    pub fn placed_after(
        &self,
        side: Side,
        filter: impl Fn(usize) -> bool,
    ) -> Vec<(usize, Option<usize>)> {
        let mut anchor = None;
        let mut placed = Vec::new();
        for &id in self.order[side].iter().filter(|&&id| filter(id)) {
            if self.entries[id].is_anchor() {
                anchor = Some(id);
            } else if self.entries[id].is_placed[side] {
                placed.push((id, anchor));
            }
        }
        placed
    }
}

/// Marks a longest increasing run of links: those items stayed, and the others moved.
fn stayers(links: &[Option<usize>]) -> Vec<bool> {
    // `ends[n]` is the item with the lowest link that ends a run of `n + 1` items.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; links.len()];
    for (index, link) in links.iter().enumerate().filter(|(_, link)| link.is_some()) {
        let length = ends.partition_point(|&end| links[end] < *link);
        previous[index] = length.checked_sub(1).map(|before| ends[before]);
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let mut stays = vec![false; links.len()];
    for index in std::iter::successors(ends.last().copied(), |&index| previous[index]) {
        stays[index] = true;
    }
    stays
}
