//! The linear hybrid automaton of a system. Its modes and switches are found as they are reached.
//!
//! A switch is one instant of Modelica, with all its event iterations, run on symbolic values. Where
//! these do not decide a relation, the run `fork`s, and the decisions become the guard.

mod evaluate;
mod fork;
mod instant;
mod knowledge;
mod observe;
mod solve;

use std::cmp::Ordering;
use std::collections::BTreeMap;

pub use self::fork::{Path, paths};
pub use self::instant::{Instant, Outcome};
pub use self::knowledge::Knowledge;
pub use self::observe::State;
use crate::geometry::{Constraint, Dim, Linear, Number, Relation, Resets};
use crate::system::{Slot, Source};

/// The values of one evaluation.
pub type Frame = BTreeMap<Slot, Linear>;

/// The side of zero that normalized forms are on. One that has just crossed zero is still equal to it.
pub type Signs = BTreeMap<Linear, Ordering>;

/// A value that has entered a delay line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub value: Number,
    /// Whether it came from a strict crossing, which is after all else at its time.
    pub is_late: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode {
    /// Of every variable, in terms of the dimensions.
    pub values: Frame,
    /// Of the states.
    pub rates: BTreeMap<Dim, Number>,
    /// The relations that would cause an event, and where each stands.
    pub watched: BTreeMap<Linear, (Ordering, Source)>,
    /// For each delay line, the changes of the one instant that it holds.
    pub pending: Vec<Vec<Entry>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Switch {
    /// Absent for the start.
    pub source: Option<usize>,
    pub guard: Vec<Constraint>,
    pub resets: Resets,
    /// Absent after `terminate`.
    pub target: Option<usize>,
    /// The `when`s that fire.
    pub causes: Vec<Source>,
}

pub fn rate(rates: &BTreeMap<Dim, Number>, dim: Dim) -> Number {
    rates.get(&dim).cloned().unwrap_or_else(|| u8::from(dim.is_clock()).into())
}

impl Mode {
    pub fn rate(&self, dim: Dim) -> Number {
        rate(&self.rates, dim)
    }

    /// The side that each watched form is on, with its boundary.
    pub fn domain(&self) -> impl Iterator<Item = Constraint> {
        self.watched.iter().map(|(form, &(sign, _))| Constraint::of_sign(form, sign).closed())
    }

    /// Its invariant: the part of the domain that time would carry it out of.
    pub fn boundaries(&self) -> impl Iterator<Item = (Constraint, Source)> {
        let is_ahead = |it: &Constraint| {
            it.relation == Relation::AtLeast && it.form.slope(|it| self.rate(it)) < Number::ZERO
        };
        self.domain().zip(self.watched.values().map(|it| it.1)).filter(move |it| is_ahead(&it.0))
    }

    pub fn signs(&self) -> Signs {
        self.watched.iter().map(|(form, it)| (form.clone(), it.0)).collect()
    }

    /// Whether the value of a dimension no longer matters.
    pub fn is_dead(&self, dim: Dim) -> bool {
        let mut forms = self.values.values().chain(self.watched.keys());
        dim != Dim::Time && !dim.is_parameter() && forms.all(|it| it.coefficient(dim).is_none())
    }
}
