//! All that happens at one time.
//!
//! First the relations are taken literally, and the model is evaluated until nothing changes. Then a
//! relation whose sides are equal but moving apart *crosses*, and that is iterated too.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

use super::evaluate::Evaluator;
use super::fork::Fork;
use super::{Entry, Frame, Mode, Signs, State, rate};
use crate::fault::{Result, Rule, Stop};
use crate::geometry::{Dim, Linear, Number, Relation, Resets, sign_of};
use crate::system::{ExprId, Slice, Slot, Source, System};

const ITERATIONS: usize = 200;

#[derive(Clone, Default, PartialEq)]
struct Line {
    /// What it holds for a later time.
    pending: Vec<Entry>,
    /// Whether that has entered in this instant.
    is_fresh: bool,
    /// What it has yet to give in this instant.
    due: VecDeque<Entry>,
}

pub struct Instant<'e, 'k> {
    model: Evaluator<'e, 'k>,
    slice: &'e Slice,
    /// Each evaluation so far.
    states: &'e mut Vec<State>,
    lines: Vec<Line>,
    /// Whether the literal part is over.
    is_late: bool,
    causes: Vec<Source>,
    /// Of the last change.
    culprit: Source,
}

pub struct Outcome {
    /// Absent after `terminate`.
    pub mode: Option<Mode>,
    pub resets: Resets,
    pub causes: Vec<Source>,
}

impl<'e, 'k> Instant<'e, 'k> {
    pub fn new(
        system: &'e System<'e>,
        slice: &'e Slice,
        fork: &'e mut Fork<'k>,
        states: &'e mut Vec<State>,
    ) -> Self {
        let lines = vec![Line::default(); fork.knowledge.lines.len()];
        let model = Evaluator::new(system, fork, Frame::new(), Resets::new(), Signs::new());
        Instant { model, slice, states, lines, is_late: false, causes: Vec::new(), culprit: None }
    }

    /// Gives nothing for free parameters that are outside their `min` and `max`.
    pub fn start(mut self) -> Result<Option<Outcome>> {
        let (system, slice) = (self.model.system, self.slice);
        self.model.resets.insert(Dim::Time, Linear::default());
        let solved = self.model.solve(&slice.start);
        for &assumption in &system.assumptions {
            if !self.model.truth(assumption)? {
                return Ok(None);
            }
        }
        solved?;
        for row in &slice.surplus {
            let residual = self.model.residual(row)?;
            if self.model.sign(&residual, row.source, false)?.is_ne() {
                return Rule::Equations
                    .fail(row.source, "this contradicts the other conditions for the start");
            }
        }
        self.record(true);
        if self.any(&system.start.stops)? {
            return Ok(Some(self.outcome(None)));
        }
        let mut frame = Frame::new();
        for (index, super::knowledge::Line { delay, test }) in
            self.model.fork.knowledge.lines.clone().into_iter().enumerate()
        {
            let input =
                self.input(delay, system.delays[delay].first_input, test.as_ref(), false)?;
            frame.insert(Slot::Output(index), input.into());
        }
        let mut resets = Resets::new();
        for &variable in slice.states.iter().chain(&slice.memory).chain(&slice.parameters) {
            let (it, slot) = (&system.variables[variable], Slot::Value(variable));
            let value = self.model.resolved(&self.model.frame[&slot], it.source)?;
            let form = match () {
                () if it.is_state => hold(Dim::Variable(variable), value, &mut resets),
                () if it.is_time => hold(Dim::Age(variable), value, &mut resets),
                () if it.is_parameter => value,
                () => stored(variable, value, &mut resets),
            };
            frame.insert(slot, form);
        }
        self.model.frame = frame;
        self.model.memo.clear();
        for &sample in &slice.samples {
            let (it, source) =
                (system.samples[sample], system.nodes[system.samples[sample].start].source);
            let (start, interval) = (self.model.value(it.start)?, self.model.value(it.interval)?);
            if self.model.sign(&start, source, false)?.is_lt()
                || self.model.sign(&interval, source, false)?.is_le()
            {
                return Rule::Unsupported.fail(
                    source,
                    "a `sample` must have a positive interval, and not start before 0",
                );
            }
            resets.insert(Dim::Sample(sample), interval.minus(&start));
        }
        self.reset(resets)?;
        self.iterate().map(Some)
    }

    /// Gives nothing for the points that are at no boundary of `mode`.
    pub fn leave(mut self, mode: &Mode) -> Result<Option<Outcome>> {
        let (mut signs, mut has_arrived) = (mode.signs(), false);
        for (boundary, _) in mode.boundaries() {
            if self
                .model
                .fork
                .choose(&[Relation::Above, Relation::Equal].map(|it| boundary.with(it)))?
                == 1
            {
                signs.insert(boundary.form.normalized().0, Ordering::Equal);
                has_arrived = true;
            }
        }
        if !has_arrived {
            self.states.push(State::of(mode));
            return Ok(None);
        }
        (self.model.frame, self.model.signs) = (mode.values.clone(), signs);
        self.lines.iter_mut().zip(&mode.pending).for_each(|(line, it)| line.pending.clone_from(it));
        self.iterate().map(Some)
    }

    fn iterate(mut self) -> Result<Outcome> {
        let (system, slice) = (self.model.system, self.slice);
        let mut resets = Resets::new();
        self.remember(&mut resets)?;
        self.reset(resets)?;
        let mut earlier = Vec::new();
        while earlier.len() < ITERATIONS {
            let Evaluator { frame, signs, resets, .. } = &self.model;
            let now =
                (frame.clone(), signs.clone(), resets.clone(), self.lines.clone(), self.is_late);
            if earlier.contains(&now) {
                break;
            }
            earlier.push(now);
            let mut resets = Resets::new();
            (self.model.watched, self.model.pinned) = Default::default();
            let mut has_changed = self.tick(&mut resets)? | self.deliver()?;
            self.model.solve(&slice.run)?;
            self.record(false);
            for &firing in &slice.firings {
                let source = system.nodes[firing].source;
                if self.model.truth(firing)? && !self.causes.contains(&source) {
                    self.causes.push(source);
                }
            }
            if self.any(&system.run.stops)? {
                return Ok(self.outcome(None));
            }
            for reinit in system.run.reinits.iter().filter(|it| slice.states.contains(&it.state)) {
                if self.model.truth(reinit.is_active)? {
                    resets.insert(Dim::Variable(reinit.state), self.model.value(reinit.value)?);
                }
            }
            has_changed |= self.feed(&mut resets)? | self.remember(&mut resets)?;
            if self.reset(resets)? || has_changed {
                continue;
            }
            let rates = self.rates()?;
            if self.cross(&rates)? || self.lines.iter().any(|it| !it.due.is_empty()) {
                self.is_late = true;
                continue;
            }
            let mut values = std::mem::take(&mut self.model.frame);
            values.retain(|slot, _| !matches!(slot, Slot::Pre(_)));
            let pending = self.lines.drain(..).map(|it| it.pending).collect();
            let watched = std::mem::take(&mut self.model.watched);
            return Ok(self.outcome(Some(Mode { values, rates, watched, pending })));
        }
        Rule::Chattering.fail(self.culprit, "this changes again and again, and time does not pass")
    }

    fn outcome(self, mode: Option<Mode>) -> Outcome {
        let mut resets = self.model.resets;
        resets.retain(|&dim, it| {
            *it != dim.into() && mode.as_ref().is_some_and(|it| !it.is_dead(dim))
        });
        Outcome { mode, resets, causes: self.causes }
    }

    fn any(&mut self, conditions: &[ExprId]) -> Result<bool> {
        conditions.iter().try_fold(false, |any, &it| Ok(self.model.truth(it)? || any))
    }

    fn record(&mut self, is_start: bool) {
        let Evaluator { frame, resets, signs, .. } = &self.model;
        self.states.push(State {
            frame: frame.clone(),
            resets: resets.clone(),
            signs: signs.clone(),
            is_start,
        });
    }

    /// Applies all at once, and says whether one changes anything.
    fn reset(&mut self, mut resets: Resets) -> Result<bool> {
        resets.retain(|&dim, value| *value != dim.into());
        let mut changes = Resets::new();
        for (&dim, value) in &resets {
            let source = match dim {
                Dim::Variable(it) | Dim::Age(it) => self.model.system.variables[it].source,
                _ => None,
            };
            let value = self.model.resolved(value, source)?;
            if value != Linear::from(dim).substituted(&self.model.resets) {
                self.model.fork.knowledge.note_value(&value)?;
                changes.insert(dim, value);
            }
        }
        // A value that is set is exact, so what has crossed is back on its boundary.
        let known = self.model.signs.len();
        self.model.signs.retain(|form, _| form.dims().all(|it| !resets.contains_key(&it)));
        let has_changed = !changes.is_empty() || self.model.signs.len() < known;
        self.model.resets.append(&mut changes);
        Ok(has_changed)
    }

    /// Copies each variable to its `pre`, and says whether they differed.
    fn remember(&mut self, resets: &mut Resets) -> Result<bool> {
        let mut has_changed = false;
        for &variable in &self.slice.memory {
            let (model, source) = (&self.model, self.model.system.variables[variable].source);
            let value = model.frame[&Slot::Value(variable)].clone();
            let before =
                model.frame.get(&Slot::Pre(variable)).map(|it| it.substituted(&model.resets));
            if before != Some(model.resolved(&value, source)?) {
                (has_changed, self.culprit) = (true, source);
                self.model.frame.insert(Slot::Pre(variable), stored(variable, value, resets));
            }
        }
        Ok(has_changed)
    }

    fn tick(&mut self, resets: &mut Resets) -> Result<bool> {
        let (system, mut any) = (self.model.system, false);
        for &sample in &self.slice.samples {
            let ticks = self.has_run_out(Dim::Sample(sample), system.samples[sample].interval)?;
            self.model.frame.insert(Slot::Tick(sample), ticks.into());
            resets.extend(ticks.then(|| (Dim::Sample(sample), Linear::default())));
            any |= ticks;
        }
        Ok(any)
    }

    fn has_run_out(&mut self, clock: Dim, duration: ExprId) -> Result<bool> {
        let (rest, source) = (
            self.model.value(duration)?.minus(&clock.into()),
            self.model.system.nodes[duration].source,
        );
        match self.model.sign(&rest, source, true)? {
            Ordering::Less => Rule::Delay.fail(source, "the time of this `delay` is negative"),
            sign => Ok(sign.is_eq()),
        }
    }

    /// Takes the next entry that is due from each line.
    fn deliver(&mut self) -> Result<bool> {
        let mut any = false;
        for index in 0..self.lines.len() {
            let delay = self.model.system.delays[self.model.fork.knowledge.lines[index].delay];
            if !self.lines[index].pending.is_empty()
                && self.has_run_out(Dim::Line(index), delay.duration)?
            {
                let line = &mut self.lines[index];
                line.due.extend(line.pending.drain(..));
                any = true;
            }
            let due = &mut self.lines[index].due;
            if due.front().is_some_and(|it| self.is_late || !it.is_late) {
                self.model
                    .frame
                    .extend(due.pop_front().map(|it| (Slot::Output(index), it.value.into())));
                any = true;
            }
        }
        Ok(any)
    }

    /// What a line is given now.
    fn input(
        &mut self,
        delay: usize,
        input: ExprId,
        test: Option<&crate::geometry::Constraint>,
        is_watched: bool,
    ) -> Result<Number> {
        let (value, system) = (self.model.value(input)?, self.model.system);
        if let Some(test) = test {
            let test = test.substituted(&Resets::from([(Dim::Delayed(delay), value)]));
            let source = system.nodes[system.delays[delay].duration].source;
            return Ok(u8::from(self.model.holds(test, source, is_watched)?).into());
        }
        value.number().cloned().ok_or_else(|| {
            self.model.fork.knowledge.varying.insert(delay);
            Stop::Restart
        })
    }

    /// Puts each change of an input into its line.
    fn feed(&mut self, resets: &mut Resets) -> Result<bool> {
        let (system, mut any) = (self.model.system, false);
        for index in 0..self.lines.len() {
            let super::knowledge::Line { delay, test } =
                self.model.fork.knowledge.lines[index].clone();
            let value = self.input(delay, system.delays[delay].input, test.as_ref(), true)?;
            let (line, source) =
                (&mut self.lines[index], system.nodes[system.delays[delay].duration].source);
            let last = line.pending.last().or(line.due.back()).map(|it| &it.value);
            if value == *last.unwrap_or(&self.model.frame[&Slot::Output(index)].constant) {
                continue;
            }
            if !line.pending.is_empty() && !line.is_fresh {
                return Rule::Delay.fail(
                    source,
                    "this `delay` gets a second event while it still holds the first",
                );
            }
            line.pending.push(Entry { value, is_late: self.is_late });
            resets.insert(Dim::Line(index), Linear::default());
            (line.is_fresh, any, self.culprit) = (true, true, source);
        }
        Ok(any)
    }

    fn rates(&mut self) -> Result<BTreeMap<Dim, Number>> {
        let (system, mut rates) = (self.model.system, BTreeMap::new());
        for &state in &self.slice.states {
            let form = self.model.frame[&Slot::Der(state)].clone();
            let fault = |_: &Evaluator| {
                let how = if form.dims().any(Dim::is_parameter) {
                    "depends on a free parameter"
                } else {
                    "is not piecewise constant"
                };
                let message = format!("the rate of `{}` {how}", system.variables[state].name);
                Rule::Rate.at(self.slice.source_of(Slot::Der(state)), message)
            };
            rates.insert(Dim::Variable(state), self.model.pin(&form, true, fault)?);
        }
        let moves = |form: &Linear| !form.slope(|it| rate(&rates, it)).is_zero();
        match self.model.pinned.iter().find(|it| moves(&it.0)) {
            Some((_, fault)) => Err(Stop::Fault(fault.clone())),
            None => Ok(rates),
        }
    }

    /// Puts each watched form that is zero on the side that it is moving to.
    fn cross(&mut self, rates: &BTreeMap<Dim, Number>) -> Result<bool> {
        let mut any = false;
        for (form, &(sign, source)) in &self.model.watched {
            let ahead = sign_of(&form.slope(|it| rate(rates, it)));
            if ahead.is_ne()
                && ahead != sign
                && (sign.is_eq()
                    || self.model.fork.sign(&form.substituted(&self.model.resets))?.is_eq())
            {
                self.model.signs.insert(form.clone(), ahead);
                (any, self.culprit) = (true, source);
            }
        }
        Ok(any)
    }
}

/// Keeps `value` in a dimension, and gives the form that reads it.
fn hold(dim: Dim, value: Linear, resets: &mut Resets) -> Linear {
    let read = |it: Linear| if dim.is_clock() { Linear::from(Dim::Time).minus(&it) } else { it };
    resets.insert(dim, read(value));
    read(dim.into())
}

/// A number is part of the mode, and any other value needs a dimension.
fn stored(variable: usize, value: Linear, resets: &mut Resets) -> Linear {
    match value.coefficient(Dim::Time) {
        _ if value.number().is_some() => value,
        Some(factor) if factor.is_one() => hold(Dim::Age(variable), value, resets),
        _ => hold(Dim::Variable(variable), value, resets),
    }
}
