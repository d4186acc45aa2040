//! Runs code once for each way in which the points of a polyhedron can answer its questions.

use std::cmp::Ordering;

use super::Knowledge;
use crate::fault::Result;
use crate::geometry::{Constraint, Interval, Linear, Number, Polyhedron, Relation, sign_of};

#[derive(Clone)]
enum Answer {
    Choice(usize),
    Values(Interval),
}

/// The answers that lead to a branch, and the points that give them.
type Branch = (Vec<Answer>, Polyhedron);

pub struct Fork<'k> {
    pub knowledge: &'k mut Knowledge,
    answers: Vec<Answer>,
    /// How many have been given. Up to the end of `answers`, this run repeats an earlier one.
    position: usize,
    region: Polyhedron,
    guard: Vec<Constraint>,
    others: Vec<Branch>,
}

pub struct Path<T> {
    /// Every answer, also those that the polyhedron left no choice in. So `result` holds wherever it does.
    pub guard: Vec<Constraint>,
    /// The part of the polyhedron in `guard`.
    pub region: Polyhedron,
    pub result: T,
}

/// Gives nothing if there are over 1,000.
pub fn paths<T>(
    region: &Polyhedron,
    knowledge: &mut Knowledge,
    mut work: impl FnMut(&mut Fork) -> T,
) -> Option<Vec<Path<T>>> {
    let (mut open, mut paths) = (vec![(Vec::new(), region.clone())], Vec::new());
    while let Some((answers, region)) = open.pop() {
        let mut fork =
            Fork { knowledge, answers, position: 0, region, guard: Vec::new(), others: open };
        let result = work(&mut fork);
        paths.push(Path { guard: fork.guard, region: fork.region, result });
        open = fork.others;
        (paths.len() + open.len() <= 1_000).then_some(())?;
    }
    Some(paths)
}

impl Fork<'_> {
    fn answer(&mut self, ask: impl FnOnce(&mut Self) -> Answer) -> Answer {
        if self.position == self.answers.len() {
            let answer = ask(self);
            self.answers.push(answer);
        }
        self.position += 1;
        self.answers[self.position - 1].clone()
    }

    /// Which of `options` holds. They are about one form, and leave no point out.
    pub fn choose(&mut self, options: &[Constraint]) -> Result<usize> {
        let is_certain = |it: &Constraint| it.truth() == Some(true) || self.guard.contains(it);
        if let Some(certain) = options.iter().position(is_certain) {
            return Ok(certain);
        }
        self.knowledge.note_comparison(&options[0].form)?;
        let Answer::Choice(chosen) = self.answer(|this| {
            let open = options
                .iter()
                .enumerate()
                .filter_map(|(index, it)| Some((index, this.region.and([it])?)));
            let mut open = Vec::from_iter(open);
            let (first, region) = open.remove(0);
            let branch =
                |(index, region)| ([&this.answers[..], &[Answer::Choice(index)]].concat(), region);
            this.others.extend(open.into_iter().rev().map(branch));
            this.region = region;
            Answer::Choice(first)
        }) else {
            unreachable!("a repeated run asks the same questions")
        };
        self.guard.push(options[chosen].clone());
        Ok(chosen)
    }

    pub fn sign(&mut self, form: &Linear) -> Result<Ordering> {
        let signs = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        match form.number() {
            Some(number) => Ok(sign_of(number)),
            None => Ok(signs[self.choose(&signs.map(|it| Constraint::of_sign(form, it)))?]),
        }
    }

    pub fn holds(&mut self, constraint: Constraint) -> Result<bool> {
        let opposites = constraint.opposites();
        Ok(self.choose(&[vec![constraint], opposites].concat())? == 0)
    }

    pub fn interval(&mut self, form: &Linear) -> Result<Interval> {
        self.knowledge.note_value(form)?;
        match self.answer(|this| Answer::Values(this.region.interval(form))) {
            Answer::Values(interval) => Ok(interval),
            Answer::Choice(_) => unreachable!("a repeated run asks the same questions"),
        }
    }

    /// The value of `form`, if all points agree on it.
    pub fn value(&mut self, form: &Linear) -> Result<Option<Number>> {
        let Interval { min, max } = self.interval(form)?;
        let Some(only) = min.filter(|it| Some(it) == max.as_ref()) else { return Ok(None) };
        self.holds(Constraint::new(
            &form.clone().minus(&only.value.clone().into()),
            Relation::Equal,
        ))?;
        Ok(Some(only.value))
    }
}
