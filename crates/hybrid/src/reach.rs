//! Forward reachability, breadth first.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::automaton::{Instant, Knowledge, Mode, Outcome, Path, State, Switch, paths};
use crate::fault::{Fault, Rule, Stop};
use crate::geometry::{Constraint, Interval, Polyhedron, Union};
use crate::system::{Slice, System};

/// A new region is looked for inside this many of its mode, and among all as an equal.
const RECENT: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Runs end where they violate the property.
    UpToViolations,
    Everything,
    /// Each mode is taken with its whole domain, so this ends if the modes are finite.
    Modes,
}

/// The states between two events.
pub struct Region {
    pub mode: usize,
    /// With its boundaries.
    pub polyhedron: Polyhedron,
    pub parent: Option<usize>,
    /// That which leads to it.
    pub switch: usize,
}

pub struct Violation {
    /// Absent at the start.
    pub region: Option<usize>,
    /// Where in the region, and which points of it meet that.
    pub guard: Vec<Constraint>,
    pub points: Polyhedron,
    pub state: Rc<State>,
    pub check: usize,
    pub is_at_event: bool,
}

#[derive(Default)]
pub struct Reached {
    pub modes: IndexSet<Mode, FxBuildHasher>,
    pub switches: IndexSet<Switch, FxBuildHasher>,
    pub regions: Vec<Region>,
    pub violations: Vec<Violation>,
    /// The values of the free parameters for which there is a violation.
    pub failing: Union,
    /// What ends a run early, each with the values of the parameters for which it does.
    pub faults: IndexMap<Fault, Union>,
    pub ranges: Vec<Option<Interval>>,
    pub has_met_bound: bool,
    pub knowledge: Knowledge,
}

struct Explorer<'e> {
    system: &'e System<'e>,
    slice: &'e Slice,
    extent: Extent,
    reached: Reached,
    seen: FxHashSet<(usize, Polyhedron)>,
    /// The regions of each mode.
    by_mode: Vec<Vec<usize>>,
}

/// The exploration must start again.
struct Restart;

fn parameters(points: &Polyhedron) -> Polyhedron {
    points.without(|it| !it.is_parameter())
}

/// Follows at most `bound` regions.
pub fn explore(system: &System, slice: &Slice, extent: Extent, bound: usize) -> Reached {
    let mut knowledge = Knowledge::default();
    loop {
        let ranges = vec![None; system.run.probes.len()];
        let reached = Reached { ranges, knowledge, ..Reached::default() };
        let mut explorer = Explorer {
            system,
            slice,
            extent,
            reached,
            seen: FxHashSet::default(),
            by_mode: Vec::new(),
        };
        if explorer.run(bound).is_ok() {
            return explorer.reached;
        }
        knowledge = explorer.reached.knowledge;
        knowledge.restart();
    }
}

impl Explorer<'_> {
    fn run(&mut self, bound: usize) -> Result<(), Restart> {
        self.step(None)?;
        let mut next = 0;
        while let Some(region) = self.reached.regions.get(next) {
            let values = parameters(&region.polyhedron);
            if self.extent == Extent::UpToViolations && self.reached.failing.covers(&values) {
                // Nothing more is to be learnt about these values.
            } else if next < bound {
                self.step(Some(next))?;
            } else {
                let message = format!("the exploration has not ended after {bound} events");
                self.reached.faults.entry(Rule::Bound.at(None, message)).or_default().add(values);
                self.reached.has_met_bound = true;
            }
            next += 1;
        }
        Ok(())
    }

    fn fail(&mut self, stop: Stop, points: &Polyhedron) -> Result<(), Restart> {
        let Stop::Fault(fault) = stop else { return Err(Restart) };
        self.reached.faults.entry(fault).or_default().add(parameters(points));
        Ok(())
    }

    /// Gives the paths, or else notes that they are too many.
    fn counted<T>(&mut self, paths: Option<Vec<Path<T>>>, points: &Polyhedron) -> Vec<Path<T>> {
        paths.unwrap_or_else(|| {
            let fault = Rule::Limit.at(None, "one event has over 1,000 cases");
            self.reached.faults.entry(fault).or_default().add(parameters(points));
            Vec::new()
        })
    }

    /// Looks at a region, and takes each switch out of it.
    fn step(&mut self, region: Option<usize>) -> Result<(), Restart> {
        let Reached { regions, modes, knowledge, .. } = &mut self.reached;
        let source = region.map(|it| regions[it].mode);
        let points = region.map(|it| regions[it].polyhedron.clone()).unwrap_or_default();
        knowledge.enter(&points);
        let all = paths(&points, knowledge, |fork| {
            let mut states = Vec::new();
            let instant = Instant::new(self.system, self.slice, fork, &mut states);
            let outcome = match source {
                Some(mode) => instant.leave(&modes[mode]),
                None => instant.start(),
            };
            (outcome, states)
        });
        for Path { guard, region: points, result: (outcome, states) } in self.counted(all, &points)
        {
            if matches!(outcome, Err(Stop::Restart)) {
                return Err(Restart);
            }
            for state in states {
                self.observe(state, region, &guard, &points, !matches!(outcome, Ok(None)))?;
            }
            match outcome {
                Ok(Some(Outcome { mode, resets, causes })) => {
                    let target = mode.map(|it| self.reached.modes.insert_full(it).0);
                    let switch = self
                        .reached
                        .switches
                        .insert_full(Switch { source, guard, resets, target, causes })
                        .0;
                    self.enter(switch, region, &points);
                }
                Ok(None) => {}
                Err(stop) => self.fail(stop, &points)?,
            }
        }
        Ok(())
    }

    fn observe(
        &mut self,
        state: State,
        region: Option<usize>,
        before: &[Constraint],
        points: &Polyhedron,
        is_at_event: bool,
    ) -> Result<(), Restart> {
        let (system, state) = (self.system, Rc::new(state));
        let all =
            paths(points, &mut self.reached.knowledge, |fork| state.failure(system, fork, true));
        for Path { guard, region: points, result } in self.counted(all, points) {
            match result {
                Ok(Some(check)) => {
                    self.reached.failing.add(parameters(&points));
                    let (guard, state) = ([before, &guard].concat(), state.clone());
                    self.reached.violations.push(Violation {
                        region,
                        guard,
                        points,
                        state,
                        check,
                        is_at_event,
                    });
                }
                Ok(None) => {}
                Err(stop) => self.fail(stop, &points)?,
            }
        }
        for probe in 0..self.reached.ranges.len() {
            let all =
                paths(points, &mut self.reached.knowledge, |fork| state.range(system, fork, probe));
            for Path { region: points, result, .. } in self.counted(all, points) {
                match result {
                    Ok(new) => {
                        let range = &mut self.reached.ranges[probe];
                        *range = range.take().into_iter().chain([new]).reduce(Interval::joined);
                    }
                    Err(stop) => self.fail(stop, &points)?,
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, switch: usize, parent: Option<usize>, points: &Polyhedron) {
        let Reached { switches, modes, regions, knowledge, .. } = &mut self.reached;
        let Switch { resets, target: Some(target), .. } = &switches[switch] else { return };
        let mode = &modes[*target];
        let polyhedron = if self.extent == Extent::Modes {
            parameters(points).and(&Vec::from_iter(mode.domain()))
        } else {
            let entry = knowledge.extrapolated(points.after(resets, |it| mode.is_dead(it)));
            entry.swept(|it| mode.rate(it)).and(&Vec::from_iter(mode.boundaries().map(|it| it.0)))
        };
        let polyhedron = polyhedron.expect("a mode is entered inside its domain").minimal();
        self.by_mode.resize(modes.len(), Vec::new());
        let mut recent = self.by_mode[*target].iter().rev().take(RECENT);
        if self.seen.insert((*target, polyhedron.clone()))
            && !recent.any(|&it| regions[it].polyhedron.includes(&polyhedron))
        {
            self.by_mode[*target].push(regions.len());
            regions.push(Region { mode: *target, polyhedron, parent, switch });
        }
    }
}
