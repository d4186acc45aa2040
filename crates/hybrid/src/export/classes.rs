//! Joins the modes between which nothing happens that matters.
//!
//! A switch is *silent* if it changes no variable of the model, no rate, and no dimension that is
//! still needed. The modes that silent switches link become one class, which waits only for the
//! boundaries of its other switches. Where the regions show that this is wrong, it is undone.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::avoid::{Avoid, Pieces};
use crate::automaton::{Mode, Switch};
use crate::geometry::{Constraint, Dim, Linear, Number, Polyhedron, Relation, Resets};
use crate::reach::Reached;
use crate::system::{Slice, Slot, Source, System};

/// What can be seen of a mode.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    /// Of the model's discrete variables, but for those that only copy another.
    pub values: BTreeMap<usize, Linear>,
    pub rates: BTreeMap<Dim, Number>,
    pub avoided: Pieces,
}

pub struct Class {
    pub signature: Signature,
    pub modes: Vec<usize>,
    pub invariant: BTreeMap<Constraint, Source>,
    pub live: BTreeSet<Dim>,
}

/// How far a mode may be joined with others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Freedom {
    Alone,
    Linked,
    /// Also with a class that merely looks the same.
    Alike,
}

pub struct Quotient<'q> {
    pub reached: &'q Reached,
    pub classes: Vec<Class>,
    pub class_of: Vec<usize>,
    pub is_silent: Vec<bool>,
    freedom: Vec<Freedom>,
    /// The switches and the regions of each mode.
    exits: Vec<Vec<usize>>,
    regions: Vec<Vec<&'q Polyhedron>>,
}

/// The boundaries at which a switch is taken.
fn triggers<'s>(mode: &'s Mode, switch: &'s Switch) -> impl Iterator<Item = (Constraint, Source)> {
    mode.boundaries().filter(|it| switch.guard.contains(&it.0.with(Relation::Equal)))
}

fn dims<'c>(constraints: impl IntoIterator<Item = &'c Constraint>) -> impl Iterator<Item = Dim> {
    constraints.into_iter().flat_map(|it| it.form.dims())
}

impl<'q> Quotient<'q> {
    pub fn of(system: &System, slice: &Slice, reached: &'q Reached, avoid: &Avoid) -> Self {
        let assigned =
            slice.run.iter().filter(|it| it.value.is_none_or(|it| system.slot(it).is_none()));
        let kept = assigned.flat_map(|it| &it.unknowns).filter_map(|it| match *it {
            Slot::Value(it) if system.is_shown(it) && system.variables[it].is_discrete => Some(it),
            _ => None,
        });
        let signature = |(mode, avoided): (&Mode, &Pieces)| {
            let values =
                kept.clone().map(|it| (it, mode.values[&Slot::Value(it)].clone())).collect();
            Signature { values, rates: mode.rates.clone(), avoided: avoided.clone() }
        };
        let (signatures, count) = (
            Vec::from_iter(reached.modes.iter().zip(&avoid.by_mode).map(signature)),
            reached.modes.len(),
        );
        let looks_same = |it: &Switch| {
            it.source.zip(it.target).is_some_and(|(a, b)| signatures[a] == signatures[b])
        };
        let mut this = Quotient {
            reached,
            classes: Vec::new(),
            class_of: Vec::new(),
            is_silent: reached.switches.iter().map(looks_same).collect(),
            freedom: vec![Freedom::Alike; count],
            exits: vec![Vec::new(); count],
            regions: vec![Vec::new(); count],
        };
        for (index, switch) in reached.switches.iter().enumerate() {
            switch.source.into_iter().for_each(|it| this.exits[it].push(index));
        }
        reached.regions.iter().for_each(|it| this.regions[it.mode].push(&it.polyhedron));
        avoid
            .at_events
            .iter()
            .filter_map(|it| it.0)
            .for_each(|it| this.freedom[it] = Freedom::Alone);
        // Mode by mode, a dimension is live for less long than class by class.
        loop {
            this.group(&signatures, Freedom::Alone);
            this.find_live(avoid);
            if !this.hear_resets() {
                break;
            }
        }
        loop {
            this.group(&signatures, Freedom::Alike);
            this.find_live(avoid);
            if !this.hear_resets() && !this.split_wrong_classes() {
                this.share_boundaries();
                return this;
            }
        }
    }

    /// Gives a class the boundaries that others wait for and that it is also heading to. It never passes
    /// them, and a component then needs one location for both.
    fn share_boundaries(&mut self) {
        let awaited = BTreeMap::from_iter(self.classes.iter().flat_map(|it| it.invariant.clone()));
        for Class { modes, invariant, live, .. } in &mut self.classes {
            let is_ahead = |boundary: &Constraint| {
                let has_it = |&mode: &usize| {
                    self.reached.modes[mode].boundaries().any(|it| it.0 == *boundary)
                };
                dims([boundary]).all(|it| it.is_parameter() || live.contains(&it))
                    && modes.iter().all(has_it)
            };
            invariant.extend(awaited.clone().into_iter().filter(|it| is_ahead(&it.0)));
        }
    }

    fn switches_of(&self, modes: &[usize]) -> Vec<usize> {
        modes.iter().flat_map(|&it| self.exits[it].iter().copied()).collect()
    }

    pub fn triggers(&self, switch: usize) -> Vec<(Constraint, Source)> {
        let switch = &self.reached.switches[switch];
        switch.source.iter().flat_map(|&it| triggers(&self.reached.modes[it], switch)).collect()
    }

    fn group(&mut self, signatures: &[Signature], most: Freedom) {
        let mut links = UnionFind::new(signatures.len());
        for (switch, is_silent) in self.reached.switches.iter().zip(&mut self.is_silent) {
            let is_free = |it: &usize| self.freedom[*it] > Freedom::Alone;
            match switch.source.filter(is_free).zip(switch.target.filter(is_free)) {
                Some((source, target)) if *is_silent && most > Freedom::Alone => {
                    _ = links.union(source, target)
                }
                Some(_) => {}
                None => *is_silent = false,
            }
        }
        let mut linked = IndexMap::<usize, Vec<usize>>::new();
        (0..signatures.len()).for_each(|it| linked.entry(links.find(it)).or_default().push(it));
        let mut classes = IndexMap::<_, Class>::new();
        for (root, modes) in linked {
            let (signature, invariant) = (&signatures[root], self.invariant(&modes));
            let apart =
                modes.iter().any(|&it| self.freedom[it].min(most) < Freedom::Alike).then_some(root);
            let key = (signature, Vec::from_iter(invariant.keys().cloned()), apart);
            let new = Class {
                signature: signature.clone(),
                modes: Vec::new(),
                invariant,
                live: BTreeSet::new(),
            };
            classes.entry(key).or_insert(new).modes.extend(modes);
        }
        (self.classes, self.class_of) =
            (classes.into_values().collect(), vec![0; signatures.len()]);
        for (index, class) in self.classes.iter().enumerate() {
            class.modes.iter().for_each(|&it| self.class_of[it] = index);
        }
    }

    /// A boundary that is met only together with one of the invariant is not needed.
    fn invariant(&self, modes: &[usize]) -> BTreeMap<Constraint, Source> {
        let heard = self.switches_of(modes).into_iter().filter(|&it| !self.is_silent[it]);
        let (mut all, mut invariant) =
            (Vec::from_iter(heard.map(|it| self.triggers(it))), BTreeMap::new());
        all.sort_by_key(Vec::len);
        for triggers in all {
            if triggers.iter().all(|it| !invariant.contains_key(&it.0)) {
                invariant.extend(triggers);
            }
        }
        invariant
    }

    fn find_live(&mut self, avoid: &Avoid) {
        for index in 0..self.classes.len() {
            let Class { signature, modes, invariant, .. } = &self.classes[index];
            let alone = Vec::from_iter(
                modes.iter().copied().filter(|&it| self.freedom[it] == Freedom::Alone),
            );
            let guards = self
                .switches_of(&alone)
                .into_iter()
                .flat_map(|it| &self.reached.switches[it].guard);
            let at_events =
                avoid.at_events.iter().filter(|it| it.0.is_some_and(|it| modes.contains(&it)));
            let avoided = signature
                .avoided
                .iter()
                .chain(&avoid.everywhere)
                .chain(at_events.map(|it| &it.1))
                .flatten();
            let read = dims(invariant.keys().chain(guards).chain(avoided));
            self.classes[index].live = read.chain(signature.rates.keys().copied()).collect();
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for Switch { source, target, resets, .. } in &self.reached.switches {
                let Some((source, target)) = source.zip(*target) else { continue };
                let before =
                    |&dim: &Dim| Vec::from_iter(Linear::from(dim).substituted(resets).dims());
                for dim in
                    Vec::from_iter(self.classes[self.class_of[target]].live.iter().flat_map(before))
                {
                    has_grown |= self.classes[self.class_of[source]].live.insert(dim);
                }
            }
        }
    }

    pub fn target(&self, switch: usize) -> Option<usize> {
        self.reached.switches[switch].target.map(|it| self.class_of[it])
    }

    /// Those that are needed afterwards.
    pub fn resets(&self, switch: usize) -> Resets {
        let mut resets = self.reached.switches[switch].resets.clone();
        resets.retain(|dim, _| {
            self.target(switch).is_some_and(|it| self.classes[it].live.contains(dim))
        });
        resets
    }

    /// The part of a guard that a class can test.
    fn readable(&self, class: usize, guard: &[Constraint]) -> Vec<Constraint> {
        let is_live = |dim: Dim| dim.is_parameter() || self.classes[class].live.contains(&dim);
        guard.iter().filter(|it| it.form.dims().all(is_live)).cloned().collect()
    }

    /// A boundary of the invariant is written as the side beyond it.
    pub fn guard(&self, class: usize, switch: usize) -> Vec<Constraint> {
        let beyond = |it: Constraint| {
            let boundary =
                self.classes[class].invariant.keys().find(|own| own.with(Relation::Equal) == it);
            boundary.map_or(it, |it| Constraint::new(&it.form.negated(), Relation::AtLeast))
        };
        self.readable(class, &self.reached.switches[switch].guard).into_iter().map(beyond).collect()
    }

    /// Whether every state of `class` in `guard` takes a switch that `is_same` as the one that is meant.
    pub fn is_safe(
        &self,
        class: usize,
        guard: &[Constraint],
        is_same: impl Fn(usize) -> bool,
    ) -> bool {
        let guard = self.readable(class, guard);
        self.classes[class].modes.iter().all(|&mode| {
            let mut enabled = self.regions[mode].iter().filter_map(|it| it.and(&guard)).peekable();
            if enabled.peek().is_none() {
                return true;
            }
            let inside = Vec::from_iter(
                self.reached.modes[mode].boundaries().map(|it| it.0.with(Relation::Above)),
            );
            let others = self.exits[mode].iter().filter(|&&it| self.is_silent[it] || !is_same(it));
            let wrong =
                Vec::from_iter(others.map(|&it| &self.reached.switches[it].guard).chain([&inside]));
            enabled.all(|points| wrong.iter().all(|it| points.and(*it).is_none()))
        })
    }

    fn hear_resets(&mut self) -> bool {
        let heard = Vec::from_iter(
            (0..self.is_silent.len())
                .filter(|&it| self.is_silent[it] && !self.resets(it).is_empty()),
        );
        heard.iter().for_each(|&it| self.is_silent[it] = false);
        !heard.is_empty()
    }

    fn is_right(&self, index: usize) -> bool {
        let Class { modes, invariant, .. } = &self.classes[index];
        let mut regions = modes.iter().flat_map(|&it| &self.regions[it]);
        let is_exact = |switch: usize| {
            let is_same = |it| {
                self.target(it) == self.target(switch) && self.resets(it) == self.resets(switch)
            };
            self.is_silent[switch] || self.is_safe(index, &self.guard(index, switch), is_same)
        };
        self.freedom[modes[0]] == Freedom::Alone
            || regions.all(|region| invariant.keys().all(|it| region.implies(it)))
                && self.switches_of(modes).into_iter().all(is_exact)
    }

    fn split_wrong_classes(&mut self) -> bool {
        let wrong = Vec::from_iter((0..self.classes.len()).filter(|&it| !self.is_right(it)));
        for Class { modes, invariant, .. } in wrong.iter().map(|&it| &self.classes[it]) {
            let passes_boundary = |&it: &usize| {
                self.is_silent[it]
                    && self.triggers(it).iter().any(|it| invariant.contains_key(&it.0))
            };
            let passing =
                Vec::from_iter(self.switches_of(modes).into_iter().filter(passes_boundary));
            passing.iter().for_each(|&it| self.is_silent[it] = false);
            for &mode in modes.iter().filter(|_| passing.is_empty()) {
                self.freedom[mode] = if self.freedom[mode] == Freedom::Alike {
                    Freedom::Linked
                } else {
                    Freedom::Alone
                };
            }
        }
        !wrong.is_empty()
    }
}
