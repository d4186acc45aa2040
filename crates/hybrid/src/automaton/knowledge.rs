//! What an exploration finds out about its model, and must have known from its start.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::fault::{Result, Stop};
use crate::geometry::{Constraint, Dim, Linear, Polyhedron, Relation};

/// How often the horizon of a clock may move before the clock is followed for good.
const MOVES: usize = 8;

/// A `delay` of a signal that takes single values: its input itself, or a relation about that.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Line {
    pub delay: usize,
    pub test: Option<Constraint>,
}

/// `time` and ages grow without end. Once one is past all that it is ever compared with, its value can be
/// forgotten, and only so can a periodic run come back to where it was.
#[derive(Default)]
struct Clock {
    /// Each is a form that is positive past one horizon.
    horizons: Vec<Linear>,
    /// Whether its value is read past its horizons, and so always matters.
    is_entangled: bool,
    was_forgotten: bool,
    /// Whether it is forgotten in the region at hand.
    is_vague: bool,
    moves: usize,
}

#[derive(Default)]
pub struct Knowledge {
    pub lines: IndexSet<Line>,
    /// The delays whose input takes more than single values.
    pub varying: IndexSet<usize>,
    clocks: BTreeMap<Dim, Clock>,
}

fn grows(dim: &Dim) -> bool {
    matches!(dim, Dim::Time | Dim::Age(_))
}

impl Clock {
    /// What is left to know of it, if it can be forgotten in `region`.
    fn past(&self, region: &Polyhedron) -> Option<Vec<Constraint>> {
        let past =
            Vec::from_iter(self.horizons.iter().map(|it| Constraint::new(it, Relation::Above)));
        (!self.is_entangled && past.iter().all(|it| region.implies(it))).then_some(past)
    }
}

impl Knowledge {
    pub fn enter(&mut self, region: &Polyhedron) {
        for clock in self.clocks.values_mut() {
            clock.is_vague = clock.was_forgotten && clock.past(region).is_some();
        }
    }

    pub fn restart(&mut self) {
        self.lines.retain(|it| it.test.is_some() || !self.varying.contains(&it.delay));
        for clock in self.clocks.values_mut() {
            (clock.was_forgotten, clock.is_vague) = (false, false);
        }
    }

    fn learn(&mut self, dim: Dim, horizon: Option<Linear>) -> Result<()> {
        let clock = self.clocks.entry(dim).or_default();
        let is_within =
            |new: &Linear, old: &Linear| old.terms() == new.terms() && old.constant <= new.constant;
        let is_known = horizon
            .as_ref()
            .is_some_and(|new| clock.horizons.iter().any(|old| is_within(new, old)));
        if clock.is_entangled || is_known {
            return Ok(());
        }
        clock.moves += usize::from(clock.was_forgotten);
        match horizon.filter(|_| clock.moves <= MOVES) {
            Some(new) => {
                clock.horizons.retain(|old| !is_within(old, &new));
                clock.horizons.push(new);
            }
            None => clock.is_entangled = true,
        }
        if clock.was_forgotten { Err(Stop::Restart) } else { Ok(()) }
    }

    pub fn note_comparison(&mut self, form: &Linear) -> Result<()> {
        match Vec::from_iter(form.dims().filter(|it| !it.is_parameter()))[..] {
            [only] if grows(&only) => self.learn(only, Some(form.normalized().0)),
            _ => self.note_value(form),
        }
    }

    pub fn note_value(&mut self, form: &Linear) -> Result<()> {
        let vague = form.dims().find(|it| self.clocks.get(it).is_some_and(|it| it.is_vague));
        vague.map_or(Ok(()), |it| self.learn(it, None))
    }

    /// `region`, with any later value for each clock that is past its horizons.
    pub fn extrapolated(&mut self, mut region: Polyhedron) -> Polyhedron {
        let dims = Vec::from_iter(
            region.constraints().flat_map(|it| Vec::from_iter(it.form.dims().filter(grows))),
        );
        for dim in IndexSet::<Dim>::from_iter(dims) {
            let clock = self.clocks.entry(dim).or_default();
            if let Some(past) = clock.past(&region) {
                clock.was_forgotten = true;
                region = region.without(|it| it == dim).and(&past).unwrap_or(region);
            }
        }
        region
    }
}
