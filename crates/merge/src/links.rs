//! Finds which item of a new list is which item of an old one, in time linear in their lengths.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

pub fn fingerprint<T: Hash>(values: impl IntoIterator<Item = T>) -> u64 {
    let mut hasher = DefaultHasher::new();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}

/// Words without their order.
pub struct Bag(Vec<u64>);

impl Bag {
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Bag {
        let mut hashes: Vec<_> = words.map(|word| fingerprint([word])).collect();
        hashes.sort_unstable();
        Bag(hashes)
    }

    /// The share of words that are in both, from 0 to 1.
    pub fn likeness(&self, other: &Bag) -> f32 {
        let (mut left, mut right, mut shared) = (0, 0, 0);
        while let (Some(a), Some(b)) = (self.0.get(left), other.0.get(right)) {
            shared += usize::from(a == b);
            left += usize::from(a <= b);
            right += usize::from(b <= a);
        }
        (2 * shared) as f32 / (self.0.len() + other.0.len()).max(1) as f32
    }
}

/// Each method links some of the items that are still free, so call the surest first.
pub struct Linker<'a, T> {
    old: &'a [T],
    new: &'a [T],
    is_taken: Vec<bool>,
    links: Vec<Option<usize>>,
}

impl<'a, T> Linker<'a, T> {
    pub fn new(old: &'a [T], new: &'a [T]) -> Self {
        Linker { old, new, is_taken: vec![false; old.len()], links: vec![None; new.len()] }
    }

    /// For each new item, the index of the old one.
    pub fn finish(self) -> Vec<Option<usize>> {
        self.links
    }

    fn link(&mut self, old: usize, new: usize) {
        if !self.is_taken[old] && self.links[new].is_none() {
            self.is_taken[old] = true;
            self.links[new] = Some(old);
        }
    }

    /// The keys of the free items, old and new.
    fn keys<K>(&self, key: impl Fn(&'a T) -> Option<K>) -> (Vec<Option<K>>, Vec<Option<K>>) {
        let key_if = |is_free: bool, item| is_free.then(|| key(item)).flatten();
        (
            self.old.iter().zip(&self.is_taken).map(|(it, taken)| key_if(!taken, it)).collect(),
            self.new.iter().zip(&self.links).map(|(it, link)| key_if(link.is_none(), it)).collect(),
        )
    }

    /// Links items with equal keys: first those whose key is unique, then their neighbours, and
    /// then the rest in order.
    pub fn by_key<K: Hash + Eq>(&mut self, key: impl Fn(&'a T) -> Option<K>) {
        let (old, new) = self.keys(key);
        let mut groups: FxHashMap<&K, (Vec<usize>, Vec<usize>)> = FxHashMap::default();
        for (index, key) in present(&old) {
            groups.entry(key).or_default().0.push(index);
        }
        for (index, key) in present(&new) {
            groups.entry(key).and_modify(|group| group.1.push(index));
        }
        for (olds, news) in groups.values().filter(|it| it.0.len() == 1 && it.1.len() == 1) {
            self.link(olds[0], news[0]);
        }
        self.grow(&old, &new);
        for (mut olds, mut news) in groups.into_values() {
            olds.retain(|&index| !self.is_taken[index]);
            news.retain(|&index| self.links[index].is_none());
            olds.into_iter().zip(news).for_each(|(old, new)| self.link(old, new));
        }
    }

    /// Links items with equal keys that stand beside linked ones, or at an end of their lists.
    pub fn by_place<K: Eq>(&mut self, key: impl Fn(&'a T) -> Option<K>) {
        let (old, new) = self.keys(key);
        self.grow(&old, &new);
    }

    fn grow<K: Eq>(&mut self, old: &[Option<K>], new: &[Option<K>]) {
        let fits = |at: &usize, index: usize| {
            new[index].is_some() && old.get(*at).is_some_and(|key| *key == new[index])
        };
        for index in 0..new.len() {
            let after = index.checked_sub(1).map_or(Some(0), |it| Some(self.links[it]? + 1));
            if let Some(at) = after.filter(|at| fits(at, index)) {
                self.link(at, index);
            }
        }
        for index in (0..new.len()).rev() {
            let next = self.links.get(index + 1).copied().unwrap_or(Some(old.len()));
            if let Some(at) = next.and_then(|it| it.checked_sub(1)).filter(|at| fits(at, index)) {
                self.link(at, index);
            }
        }
    }

    /// Links the pairs with the best scores, looking only so far from where an item stands.
    pub fn by_likeness<K>(
        &mut self,
        key: impl Fn(&'a T) -> Option<K>,
        score: impl Fn(&K, &K) -> Option<f32>,
    ) {
        const REACH: usize = 32;

        let (old, new) = self.keys(key);
        let free: Vec<_> = present(&old).collect();
        let mut pairs = Vec::new();
        let mut expected = 0;
        for (index, key) in new.iter().enumerate() {
            if let Some(key) = key {
                let middle = free.partition_point(|&(at, _)| at < expected);
                let near = &free[middle.saturating_sub(REACH)..free.len().min(middle + REACH)];
                pairs.extend(near.iter().filter_map(|&(at, old)| {
                    Some((score(old, key)?, at.abs_diff(expected), at, index))
                }));
            }
            expected = self.links[index].unwrap_or(expected) + 1;
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        pairs.into_iter().for_each(|(_, _, old, new)| self.link(old, new));
    }
}

fn present<K>(keys: &[Option<K>]) -> impl Iterator<Item = (usize, &K)> {
    keys.iter().enumerate().filter_map(|(index, key)| Some((index, key.as_ref()?)))
}
