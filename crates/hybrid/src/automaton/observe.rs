//! The property and the ranges in one state.

use super::evaluate::Evaluator;
use super::fork::Fork;
use super::{Frame, Mode, Signs};
use crate::fault::Result;
use crate::geometry::{Interval, Resets};
use crate::system::{Phase, Slot, System};

/// One solution of the equations: between two events, or in one iteration of an event.
#[derive(Clone)]
pub struct State {
    pub frame: Frame,
    /// Those of its instant so far.
    pub resets: Resets,
    pub signs: Signs,
    pub is_start: bool,
}

impl State {
    pub fn of(mode: &Mode) -> State {
        let before = mode.values.iter().filter_map(|(slot, value)| match *slot {
            Slot::Value(variable) => Some((Slot::Pre(variable), value.clone())),
            _ => None,
        });
        let frame = mode.values.clone().into_iter().chain(before).collect();
        State { frame, resets: Resets::new(), signs: mode.signs(), is_start: false }
    }

    pub fn phase<'s>(&self, system: &'s System) -> &'s Phase {
        if self.is_start { &system.start } else { &system.run }
    }

    fn observer<'e, 'k>(&self, system: &'e System, fork: &'e mut Fork<'k>) -> Evaluator<'e, 'k> {
        let evaluator =
            Evaluator::new(system, fork, self.frame.clone(), self.resets.clone(), Signs::new());
        Evaluator { is_observer: true, ..evaluator }
    }

    /// The first check that fails.
    ///
    /// Where `x > 2` has just become true, `x` is 2. A check fails there only if it does both by that value
    /// and, if `is_lenient`, by the relation as the model has it.
    pub fn failure(
        &self,
        system: &System,
        fork: &mut Fork,
        is_lenient: bool,
    ) -> Result<Option<usize>> {
        let mut observer = self.observer(system, fork);
        for (index, check) in self.phase(system).checks.iter().enumerate() {
            let mut fails = |signs: &Signs| {
                (observer.signs, observer.memo) = (signs.clone(), Default::default());
                observer.truth(check.condition).map(|holds| !holds)
            };
            if fails(&Signs::new())? && (!is_lenient || fails(&self.signs)?) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    pub fn range(&self, system: &System, fork: &mut Fork, probe: usize) -> Result<Interval> {
        let mut observer = self.observer(system, fork);
        let value = observer.value(self.phase(system).probes[probe])?;
        let value = observer.resolved(&value, None)?;
        fork.interval(&value)
    }
}
