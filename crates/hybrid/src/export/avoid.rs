//! The states that violate the property, whether or not they are reached.

use crate::automaton::{State, paths};
use crate::fault::{Fault, Rule, Stop};
use crate::geometry::{Constraint, Polyhedron, Union};
use crate::reach::Reached;
use crate::system::System;

pub type Pieces = Vec<Vec<Constraint>>;

#[derive(Default)]
pub struct Avoid {
    /// If the property is the same in every mode.
    pub everywhere: Pieces,
    /// Otherwise, for the time between the events of each mode.
    pub by_mode: Vec<Pieces>,
    /// The guards of the switches that violate it on their way, each with its source.
    pub at_events: Vec<(Option<usize>, Vec<Constraint>)>,
}

fn pieces(system: &System, reached: &mut Reached, is_lenient: bool) -> Result<Vec<Pieces>, Fault> {
    let too_many = || Rule::Limit.at(None, "the property has too many cases to be written out");
    let of_mode = |mode| {
        let (state, mut union) = (State::of(mode), Union::default());
        reached.knowledge.restart();
        let all = paths(&Polyhedron::default(), &mut reached.knowledge, |it| {
            state.failure(system, it, is_lenient)
        });
        for path in all.ok_or_else(too_many)? {
            match path.result {
                Ok(failure) => failure.into_iter().for_each(|_| union.add(path.region.clone())),
                Err(Stop::Fault(fault)) => return Err(fault),
                Err(Stop::Restart) => return Err(too_many()),
            }
        }
        Ok(union.pieces.iter().map(|it| it.constraints().collect()).collect())
    };
    reached.modes.iter().map(of_mode).collect()
}

impl Avoid {
    pub fn of(system: &System, reached: &mut Reached) -> Result<Avoid, Fault> {
        let (literal, mut avoid) = (pieces(system, reached, false)?, Avoid::default());
        if literal.iter().all(|it| *it == literal[0]) {
            avoid.everywhere = literal.first().cloned().unwrap_or_default();
            avoid.by_mode = vec![Vec::new(); literal.len()];
        } else {
            avoid.by_mode = pieces(system, reached, true)?;
        }
        let plain = Union::from_iter(
            avoid.everywhere.iter().filter_map(|it| Polyhedron::default().and(it)),
        );
        for violation in reached.violations.iter().filter(|it| it.is_at_event) {
            let source = violation.region.map(|it| reached.regions[it].mode);
            let entry = (source, violation.guard.clone());
            if !plain.covers(&violation.points) && !avoid.at_events.contains(&entry) {
                avoid.at_events.push(entry);
            }
        }
        Ok(avoid)
    }
}
