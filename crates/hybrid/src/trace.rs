//! One run up to a violation, in numbers.

use crate::automaton::{Frame, Mode};
use crate::geometry::{Bound, Constraint, Dim, Linear, Number, Polyhedron, Relation, Resets};
use crate::reach::{Reached, Violation};
use crate::system::{Source, System};

pub struct Moment<'r> {
    pub time: Number,
    pub frame: &'r Frame,
    /// The values of the dimensions.
    pub point: Resets,
    pub causes: &'r [Source],
}

pub struct Run<'r> {
    pub parameters: Resets,
    /// The state after the start and after each event, and then one that violates the property.
    pub moments: Vec<Moment<'r>>,
    pub violation: &'r Violation,
    /// The time from which, or just after which, it is violated.
    pub onset: Bound,
}

/// The values as functions of `time`.
fn later(point: &Resets, mode: Option<&Mode>) -> Resets {
    let duration = Linear::from(Dim::Time).minus(&point[&Dim::Time]);
    let moved = |(&dim, value): (&Dim, &Linear)| {
        (dim, value.clone().plus_times(&mode.map(|it| it.rate(dim)).unwrap_or_default(), &duration))
    };
    point.iter().map(moved).collect()
}

/// The first time at which `point` moves into `guard`, and the values at or soon after it.
fn meeting(point: &Resets, mode: Option<&Mode>, guard: &[Constraint]) -> Option<(Bound, Resets)> {
    let (moving, duration) =
        (later(point, mode), Linear::from(Dim::Time).minus(&point[&Dim::Time]));
    let forward = Constraint::new(&duration, Relation::AtLeast);
    let constraints =
        Vec::from_iter(guard.iter().map(|it| it.substituted(&moving)).chain([forward]));
    let times = Polyhedron::default().and(&constraints)?.interval(&Dim::Time.into());
    let (onset, chosen) = (times.min.clone()?, Resets::from([(Dim::Time, times.member().into())]));
    Some((onset, moving.iter().map(|(&dim, it)| (dim, it.substituted(&chosen))).collect()))
}

fn after(point: &Resets, resets: &Resets) -> Resets {
    point
        .clone()
        .into_iter()
        .chain(resets.iter().map(|(&dim, it)| (dim, it.substituted(point))))
        .collect()
}

/// With its parameters chosen, a model has just one run, so the switches give its times.
pub fn counterexample<'r>(system: &System, reached: &'r Reached) -> Option<Run<'r>> {
    let first = reached.violations.first()?;
    let parameters = first.points.point(system.free.iter().map(|&it| Dim::Parameter(it)));
    let regions = std::iter::successors(first.region, |&it| reached.regions[it].parent);
    let (mut point, mut mode, mut moments) = (parameters.clone(), None, Vec::new());
    point.insert(Dim::Time, Linear::default());
    let time = |point: &Resets| point[&Dim::Time].constant.clone();
    for region in Vec::from_iter(regions).into_iter().rev().map(|it| &reached.regions[it]) {
        let (switch, target) = (&reached.switches[region.switch], &reached.modes[region.mode]);
        point = after(&meeting(&point, mode, &switch.guard)?.1, &switch.resets);
        moments.push(Moment {
            time: time(&point),
            frame: &target.values,
            point: point.clone(),
            causes: &switch.causes,
        });
        mode = Some(target);
    }
    let rivals = reached.violations.iter().filter(|it| it.region == first.region);
    let (violation, (onset, point)) = rivals
        .filter_map(|it| Some((it, meeting(&point, mode, &it.guard)?)))
        .min_by_key(|(_, (onset, _))| (onset.value.clone(), !onset.is_attained))?;
    let state = &violation.state;
    moments.push(Moment {
        time: time(&point),
        frame: &state.frame,
        point: after(&point, &state.resets),
        causes: &[],
    });
    Some(Run { parameters, moments, violation, onset })
}
