//! One convex polyhedron.
//!
//! A Modelica model has one run for each value of its parameters, so a polyhedron is mostly
//! equalities. These are kept solved, and Fourier-Motzkin elimination sees only what is left.

use std::collections::BTreeMap;

use super::{Constraint, Dim, Linear, Number, Relation, Resets, sign_of};

/// It is never empty. The default is the whole space.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polyhedron {
    /// Each is zero. Its first dimension has the coefficient 1, and occurs nowhere else.
    equalities: Vec<Linear>,
    inequalities: Vec<Constraint>,
}

/// One end of an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub value: Number,
    pub is_attained: bool,
}

/// An end that is absent is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub min: Option<Bound>,
    pub max: Option<Bound>,
}

impl Interval {
    /// The least that holds both.
    pub fn joined(self, other: Interval) -> Interval {
        let lower =
            |a, b| std::cmp::min_by_key(a, b, |it: &Bound| (it.value.clone(), !it.is_attained));
        let upper =
            |a, b| std::cmp::max_by_key(a, b, |it: &Bound| (it.value.clone(), it.is_attained));
        Interval {
            min: self.min.zip(other.min).map(|(a, b)| lower(a, b)),
            max: self.max.zip(other.max).map(|(a, b)| upper(a, b)),
        }
    }

    /// Its least number, or else one that is easy to read.
    pub fn member(self) -> Number {
        match (self.min, self.max) {
            (Some(min), _) if min.is_attained => min.value,
            (Some(min), Some(max)) => Number::simplest_in(min.value, max.value),
            (Some(min), None) => Number::from(min.value.floor()) + Number::ONE,
            (None, Some(max)) => (Number::from(max.value.ceil()) - Number::ONE).min(Number::ZERO),
            (None, None) => Number::ZERO,
        }
    }
}

/// Keeps the tightest of parallel inequalities. Gives nothing if a constant one is false.
fn tidied(mut all: Vec<Constraint>) -> Option<Vec<Constraint>> {
    all.iter().all(|it| it.truth() != Some(false)).then_some(())?;
    all.retain(|it| it.truth().is_none());
    all.sort();
    all.dedup_by(|looser, tighter| looser.form.terms() == tighter.form.terms());
    Some(all)
}

fn eliminated(all: Vec<Constraint>, dim: Dim) -> Option<Vec<Constraint>> {
    let (mut rest, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
    for it in all {
        match it.form.coefficient(dim).map(sign_of) {
            None => rest.push(it),
            Some(sign) if sign.is_gt() => lower.push(it),
            Some(_) => upper.push(it),
        }
    }
    for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
        let form = low.form.clone().without(dim, &high.form);
        rest.push(Constraint::new(&form, low.relation.min(high.relation)));
    }
    tidied(rest)
}

/// Of those that `is_wanted` takes, the one whose elimination makes the fewest new inequalities.
fn cheapest(all: &[Constraint], is_wanted: impl Fn(Dim) -> bool) -> Option<Dim> {
    let mut counts = BTreeMap::<Dim, [usize; 2]>::new();
    for (dim, factor) in all.iter().flat_map(|it| it.form.terms()).filter(|it| is_wanted(it.0)) {
        counts.entry(*dim).or_default()[usize::from(sign_of(factor).is_gt())] += 1;
    }
    counts.into_iter().min_by_key(|(_, [upper, lower])| upper * lower).map(|it| it.0)
}

fn is_feasible(all: Vec<Constraint>) -> bool {
    let mut rest = tidied(all);
    while let Some(dim) = rest.as_deref().and_then(|it| cheapest(it, |_| true)) {
        rest = rest.and_then(|it| eliminated(it, dim));
    }
    rest.is_some()
}

impl Polyhedron {
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> + use<'_> {
        let equalities = self.equalities.iter().map(|it| Constraint::new(it, Relation::Equal));
        equalities.chain(self.inequalities.iter().cloned())
    }

    fn reduced(&self, form: &Linear) -> Linear {
        self.equalities.iter().fold(form.clone(), |form, it| form.without(it.terms()[0].0, it))
    }

    /// Gives nothing only if the contradiction is plain.
    fn add(&mut self, constraint: &Constraint) -> Option<()> {
        let new = Constraint::new(&self.reduced(&constraint.form), constraint.relation);
        match (new.truth(), new.relation) {
            (Some(truth), _) => return truth.then_some(()),
            (None, Relation::Equal) => {
                let pivot = new.form.terms()[0].0;
                let reduce = |form: &mut Linear| std::mem::take(form).without(pivot, &new.form);
                self.equalities.iter_mut().for_each(|it| *it = reduce(it));
                for it in &mut self.inequalities {
                    *it = Constraint::new(&reduce(&mut it.form), it.relation);
                }
                let place = self.equalities.partition_point(|it| it.terms()[0].0 < pivot);
                self.equalities.insert(place, new.form);
            }
            (None, _) => self.inequalities.push(new),
        }
        self.inequalities = tidied(std::mem::take(&mut self.inequalities))?;
        Some(())
    }

    /// For constraints that are known to have a solution.
    fn of(constraints: impl IntoIterator<Item = Constraint>) -> Polyhedron {
        let mut polyhedron = Polyhedron::default();
        for it in constraints {
            polyhedron.add(&it).expect("the constraints come from a polyhedron");
        }
        polyhedron
    }

    /// Its intersection with `constraints`, unless that is empty.
    pub fn and<'c>(
        &self,
        constraints: impl IntoIterator<Item = &'c Constraint>,
    ) -> Option<Polyhedron> {
        let mut result = self.clone();
        constraints.into_iter().try_for_each(|it| result.add(it))?;
        (result.inequalities == self.inequalities || is_feasible(result.inequalities.clone()))
            .then_some(result)
    }

    pub fn implies(&self, constraint: &Constraint) -> bool {
        let reduced = Constraint::new(&self.reduced(&constraint.form), constraint.relation);
        let meets = |it: Constraint| is_feasible([&self.inequalities[..], &[it]].concat());
        reduced.truth().unwrap_or_else(|| !reduced.opposites().into_iter().any(meets))
    }

    pub fn includes(&self, other: &Polyhedron) -> bool {
        let is_zero = |it: &Linear| other.implies(&Constraint::new(it, Relation::Equal));
        self.equalities.iter().all(is_zero) && self.inequalities.iter().all(|it| other.implies(it))
    }

    /// The same set, with each hidden equality made plain and no inequality to spare.
    pub fn minimal(mut self) -> Polyhedron {
        let is_flat = |this: &Polyhedron, it: &Constraint| {
            it.relation == Relation::AtLeast && this.and([&it.with(Relation::Above)]).is_none()
        };
        while let Some(flat) = self.inequalities.iter().find(|it| is_flat(&self, it)) {
            self = Polyhedron::of(self.constraints().chain([flat.with(Relation::Equal)]));
        }
        for index in (0..self.inequalities.len()).rev() {
            let candidate = self.inequalities.remove(index);
            if !self.implies(&candidate) {
                self.inequalities.insert(index, candidate);
            }
        }
        self
    }

    /// Its projection, in which the dimensions that `is_dropped` takes can have any value.
    pub fn without(&self, is_dropped: impl Fn(Dim) -> bool) -> Polyhedron {
        let (mut open, mut kept) = (Vec::from_iter(self.constraints()), Vec::new());
        open.reverse();
        while let Some(equality) = open.pop_if(|it| it.relation == Relation::Equal) {
            let Some(dim) = equality.form.dims().find(|&it| is_dropped(it)) else {
                kept.push(equality);
                continue;
            };
            for it in open.iter_mut().filter(|it| it.form.coefficient(dim).is_some()) {
                *it = Constraint::new(&it.form.clone().without(dim, &equality.form), it.relation);
            }
        }
        while let Some(dim) = cheapest(&open, &is_dropped) {
            let inequalities = eliminated(open, dim).expect("a polyhedron is not empty");
            open = Polyhedron { inequalities, equalities: Vec::new() }.minimal().sides();
        }
        Polyhedron::of(kept.into_iter().chain(open)).minimal()
    }

    /// Its constraints, with two inequalities for each equality.
    pub fn sides(&self) -> Vec<Constraint> {
        let halves = self.equalities.iter().flat_map(|it| [it.clone(), it.negated()]);
        let halves = halves.map(|it| Constraint::new(&it, Relation::AtLeast));
        halves.chain(self.inequalities.iter().cloned()).collect()
    }

    /// Where `resets` take its points, without the dimensions that are dead then.
    pub fn after(&self, resets: &Resets, is_dead: impl Fn(Dim) -> bool) -> Polyhedron {
        let (mut links, mut names) = (Vec::new(), Resets::new());
        for (index, (&dim, value)) in resets.iter().enumerate() {
            links.push(Constraint::new(
                &value.clone().minus(&Dim::Scratch(index).into()),
                Relation::Equal,
            ));
            names.insert(Dim::Scratch(index), dim.into());
        }
        let both = Polyhedron::of(self.constraints().chain(links));
        let new =
            both.without(|it| resets.contains_key(&it) || !names.contains_key(&it) && is_dead(it));
        Polyhedron::of(new.constraints().map(|it| it.substituted(&names)))
    }

    /// All that its points come to in time.
    pub fn swept(&self, rate: impl Fn(Dim) -> Number) -> Polyhedron {
        let duration = Linear::from(Dim::Scratch(0));
        let earlier = |it: Constraint| {
            let slope = it.form.slope(&rate);
            Constraint::new(&it.form.plus_times(&-slope, &duration), it.relation)
        };
        let forward = Constraint::new(&duration, Relation::AtLeast);
        Polyhedron::of(self.constraints().map(earlier).chain([forward]))
            .without(|it| it == Dim::Scratch(0))
    }

    /// The values that `form` takes.
    pub fn interval(&self, form: &Linear) -> Interval {
        let link =
            Constraint::new(&self.reduced(form).minus(&Dim::Scratch(0).into()), Relation::Equal);
        let both = Polyhedron::of(self.inequalities.iter().cloned().chain([link]));
        let mut interval = Interval::default();
        for Constraint { form, relation } in both.without(|it| it != Dim::Scratch(0)).sides() {
            let is_attained = relation == Relation::AtLeast;
            match sign_of(&form.terms()[0].1).is_gt() {
                true => interval.min = Some(Bound { value: -form.constant, is_attained }),
                false => interval.max = Some(Bound { value: form.constant, is_attained }),
            }
        }
        interval
    }

    /// The values of `dims` at one of its points.
    pub fn point(&self, dims: impl IntoIterator<Item = Dim>) -> Resets {
        let (mut rest, mut point) = (self.clone(), Resets::new());
        for dim in dims {
            let value = Linear::from(rest.interval(&dim.into()).member());
            rest.add(&Constraint::new(&value.clone().minus(&dim.into()), Relation::Equal));
            point.insert(dim, value);
        }
        point
    }
}
