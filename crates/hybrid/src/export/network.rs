//! One automaton for each component, and the edges that they take together.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use moxml_flatten::{Base, PartId};

use super::avoid::Avoid;
use super::classes::{Class, Quotient};
use crate::geometry::{Constraint, Dim, Linear, Number, Polyhedron, Relation, Resets, Union};
use crate::system::{Slot, System};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Location {
    pub values: BTreeMap<usize, Linear>,
    pub rates: BTreeMap<Dim, Number>,
    pub invariant: Vec<Constraint>,
    /// Tells apart those that differ only in what is hidden.
    serial: usize,
}

pub struct Automaton {
    pub part: PartId,
    pub locations: IndexSet<Location>,
}

pub struct Edge {
    /// For each automaton that takes part, its locations before and after.
    pub moves: BTreeMap<usize, (usize, usize)>,
    /// The automaton that has the guard.
    pub leader: usize,
    pub guard: Vec<Constraint>,
    /// Those of each automaton.
    pub resets: BTreeMap<usize, Resets>,
    /// A variable that changes, to name it after.
    pub signal: Option<usize>,
}

/// Locations of some automata, and constraints.
pub type Piece = (Vec<(usize, usize)>, Vec<Constraint>);

pub struct Network {
    pub automata: Vec<Automaton>,
    pub edges: Vec<Edge>,
    pub start: Vec<Piece>,
    pub avoid: Vec<Piece>,
    pub dims: BTreeSet<Dim>,
}

struct Splitter<'s> {
    system: &'s System<'s>,
    quotient: &'s Quotient<'s>,
    parts: Vec<PartId>,
    /// For each class, the location of each automaton.
    places: IndexSet<Vec<usize>>,
}

impl Network {
    pub fn of(system: &System, quotient: &Quotient, avoid: &Avoid) -> Network {
        let mut splitter =
            Splitter { system, quotient, parts: Vec::new(), places: IndexSet::new() };
        let automata = splitter.automata();
        let mut edges = Vec::new();
        for (index, switch) in
            quotient.reached.switches.iter().enumerate().filter(|it| !quotient.is_silent[it.0])
        {
            if let Some((source, target)) =
                switch.source.map(|it| quotient.class_of[it]).zip(quotient.target(index))
            {
                let edge = splitter.edge(index, source, target);
                if !edges.iter().any(|it| splitter.covers(it, &edge)) {
                    edges.push(splitter.loosened(edge));
                }
            }
        }
        let live = quotient.classes.iter().flat_map(|it| it.live.iter().copied());
        let dims = live.chain(system.free.iter().map(|&it| Dim::Parameter(it))).collect();
        Network { automata, edges, start: splitter.start(), avoid: splitter.avoid(avoid), dims }
    }
}

impl Splitter<'_> {
    fn part_of(&self, dim: Dim) -> PartId {
        let system = self.system;
        let at = |it: crate::system::ExprId| system.part_of(system.nodes[it].source);
        match dim {
            Dim::Variable(it) | Dim::Age(it) => system.variables[it].part,
            Dim::Line(it) => {
                at(system.delays[self.quotient.reached.knowledge.lines[it].delay].duration)
            }
            Dim::Sample(it) => at(system.samples[it].interval),
            _ => system.part_of(None),
        }
    }

    fn number(&self, part: PartId) -> usize {
        self.parts.binary_search(&part).unwrap_or(0)
    }

    fn locations(&self, Class { signature, invariant, .. }: &Class) -> BTreeMap<PartId, Location> {
        let mut all = BTreeMap::<_, Location>::new();
        for (&variable, value) in &signature.values {
            all.entry(self.system.variables[variable].part)
                .or_default()
                .values
                .insert(variable, value.clone());
        }
        for (&dim, rate) in &signature.rates {
            all.entry(self.part_of(dim)).or_default().rates.insert(dim, rate.clone());
        }
        for (boundary, &source) in invariant {
            all.entry(self.system.part_of(source)).or_default().invariant.push(boundary.clone());
        }
        for Location { invariant, .. } in all.values_mut() {
            let least = Polyhedron::default().and(&*invariant).map(Polyhedron::minimal);
            *invariant = least.iter().flat_map(Polyhedron::constraints).collect();
        }
        all
    }

    fn automata(&mut self) -> Vec<Automaton> {
        let by_class = Vec::from_iter(self.quotient.classes.iter().map(|it| self.locations(it)));
        let mut parts = BTreeSet::from_iter(by_class.iter().flat_map(|it| it.keys().copied()));
        parts.extend(parts.is_empty().then(|| self.system.part_of(None)));
        self.parts = Vec::from_iter(parts);
        let mut automata = Vec::from_iter(
            self.parts.iter().map(|&part| Automaton { part, locations: IndexSet::new() }),
        );
        for locations in by_class {
            let waiting = locations
                .iter()
                .find(|it| !it.1.invariant.is_empty())
                .map_or(self.parts[0], |it| *it.0);
            let mut place = |serial| {
                let mut locations = locations.clone();
                locations.entry(waiting).or_default().serial = serial;
                let own = |it: &mut Automaton| {
                    it.locations.insert_full(locations.remove(&it.part).unwrap_or_default()).0
                };
                Vec::from_iter(automata.iter_mut().map(own))
            };
            (0..).find(|&serial| self.places.insert(place(serial)));
        }
        automata
    }

    /// With every automaton, and all of its guard.
    fn edge(&self, switch: usize, source: usize, target: usize) -> Edge {
        let (system, quotient) = (self.system, self.quotient);
        let moves = self.places[source]
            .iter()
            .copied()
            .zip(self.places[target].iter().copied())
            .enumerate()
            .collect();
        let trigger = quotient
            .triggers(switch)
            .into_iter()
            .find_map(|it| quotient.classes[source].invariant.get(&it.0).copied());
        let leader = trigger.map_or(0, |it| self.number(system.part_of(it)));
        let mut resets = BTreeMap::<_, Resets>::new();
        for (dim, value) in quotient.resets(switch) {
            resets.entry(self.number(self.part_of(dim))).or_default().insert(dim, value);
        }
        let ends = &quotient.reached.switches[switch];
        let [before, after] =
            [ends.source, ends.target].map(|it| &quotient.reached.modes[it.unwrap_or(0)].values);
        let changed =
            after.iter().filter(|it| before.get(it.0) != Some(it.1)).filter_map(|(slot, value)| {
                match *slot {
                    Slot::Value(it) if system.is_shown(it) => Some((it, value)),
                    _ => None,
                }
            });
        let rank = |&(variable, value): &(usize, &Linear)| {
            let it = &system.variables[variable];
            (it.part != self.parts[leader], it.base != Base::Boolean, value.constant.is_zero())
        };
        let signal = changed.min_by_key(rank).map(|it| it.0);
        Edge { moves, leader, guard: quotient.guard(source, switch), resets, signal }
    }

    fn covers(&self, loose: &Edge, whole: &Edge) -> bool {
        let is_same = |(number, own): (&usize, &(usize, usize))| {
            loose.moves.get(number).map_or(own.0 == own.1, |it| it == own)
        };
        whole.moves.iter().all(is_same)
            && loose.resets == whole.resets
            && loose.guard.iter().all(|it| whole.guard.contains(it))
    }

    /// Whether, wherever it can be taken, the model does just that.
    fn is_safe(&self, edge: &Edge) -> bool {
        let resets = Resets::from_iter(edge.resets.values().flat_map(Resets::clone));
        let mut matching = self
            .places
            .iter()
            .enumerate()
            .filter(|it| edge.moves.iter().all(|own| it.1[*own.0] == own.1.0));
        matching.all(|(class, place)| {
            let mut after = place.clone();
            edge.moves.iter().for_each(|(&number, it)| after[number] = it.1);
            let target = self.places.get_index_of(&after);
            let is_same = |it| {
                target.is_some()
                    && self.quotient.target(it) == target
                    && self.quotient.resets(it) == resets
            };
            self.quotient.is_safe(class, &edge.guard, is_same)
        })
    }

    /// Without the automata and the constraints that it does not need.
    fn loosened(&self, mut edge: Edge) -> Edge {
        // The boundaries that are reached stay if anything does.
        edge.guard.sort_by_key(|it| it.relation != Relation::AtLeast);
        for index in (0..edge.guard.len()).rev() {
            let constraint = edge.guard.remove(index);
            if !self.is_safe(&edge) {
                edge.guard.insert(index, constraint);
            }
        }
        for (number, step) in edge.moves.clone() {
            if step.0 == step.1 && number != edge.leader && !edge.resets.contains_key(&number) {
                edge.moves.remove(&number);
                if !self.is_safe(&edge) {
                    edge.moves.insert(number, step);
                }
            }
        }
        edge
    }

    fn place(&self, class: usize) -> Vec<(usize, usize)> {
        self.places[class].iter().copied().enumerate().collect()
    }

    fn start(&self) -> Vec<Piece> {
        let mut starts = IndexMap::<_, Union>::new();
        for (index, switch) in
            self.quotient.reached.switches.iter().enumerate().filter(|it| it.1.source.is_none())
        {
            if let Some((target, values)) =
                self.quotient.target(index).zip(Polyhedron::default().and(&switch.guard))
            {
                starts.entry((target, self.quotient.resets(index))).or_default().add(values);
            }
        }
        let mut pieces = Vec::new();
        for ((class, resets), union) in starts {
            let values = resets
                .iter()
                .map(|(&dim, it)| Constraint::new(&it.clone().minus(&dim.into()), Relation::Equal));
            pieces.extend(
                union.pieces.iter().map(|it| {
                    (self.place(class), values.clone().chain(it.constraints()).collect())
                }),
            );
        }
        pieces
    }

    fn avoid(&self, avoid: &Avoid) -> Vec<Piece> {
        let mut pieces = Vec::from_iter(avoid.everywhere.iter().map(|it| (Vec::new(), it.clone())));
        let mut add = |place: Vec<_>, constraints: Vec<Constraint>| {
            pieces.extend(
                Polyhedron::default()
                    .and(&constraints)
                    .map(|it| (place, it.minimal().constraints().collect())),
            );
        };
        for (index, class) in self.quotient.classes.iter().enumerate() {
            // On a boundary the model has already switched.
            let inside = class.invariant.keys().map(|it| it.with(Relation::Above));
            class.signature.avoided.iter().for_each(|it| {
                add(self.place(index), it.iter().cloned().chain(inside.clone()).collect())
            });
        }
        for (mode, guard) in &avoid.at_events {
            add(
                mode.map(|it| self.place(self.quotient.class_of[it])).unwrap_or_default(),
                guard.clone(),
            );
        }
        pieces
    }
}
