//! Expressions as linear forms. A Boolean is always a number, since an open relation forks.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use moxml_flatten::Operator;
use rustc_hash::FxHashMap;

use super::fork::Fork;
use super::knowledge::Line;
use super::{Frame, Signs};
use crate::fault::{Fault, Result, Rule, Stop};
use crate::geometry::{Constraint, Dim, Linear, Number, Relation, Resets, sign_of};
use crate::system::{Expr, ExprId, Slot, Source, System};

const LINES: usize = 64;
const BITS: usize = 100_000;

pub struct Evaluator<'e, 'k> {
    pub system: &'e System<'e>,
    pub fork: &'e mut Fork<'k>,
    pub frame: Frame,
    /// The dimensions as they are now, in terms of those before the instant, which are the fork's.
    pub resets: Resets,
    /// These go before the fork's answers.
    pub signs: Signs,
    /// Whether it only looks at a state, and so causes no event.
    pub is_observer: bool,
    pub watched: BTreeMap<Linear, (Ordering, Source)>,
    /// Forms that were taken for numbers, each with the fault that it is if it has a rate.
    pub pinned: Vec<(Linear, Fault)>,
    pub memo: FxHashMap<ExprId, Linear>,
}

/// Holds if `left operator right` does, given `left - right`. `<>` is taken as `==`.
fn constraint(operator: Operator, difference: &Linear) -> Constraint {
    match operator {
        Operator::Less => Constraint::new(&difference.negated(), Relation::Above),
        Operator::LessOrEqual => Constraint::new(&difference.negated(), Relation::AtLeast),
        Operator::Greater => Constraint::new(difference, Relation::Above),
        Operator::GreaterOrEqual => Constraint::new(difference, Relation::AtLeast),
        _ => Constraint::new(difference, Relation::Equal),
    }
}

impl<'e, 'k> Evaluator<'e, 'k> {
    pub fn new(
        system: &'e System<'e>,
        fork: &'e mut Fork<'k>,
        frame: Frame,
        resets: Resets,
        signs: Signs,
    ) -> Self {
        let (is_observer, watched, pinned, memo) = Default::default();
        Evaluator { system, fork, frame, resets, signs, is_observer, watched, pinned, memo }
    }

    /// In the dimensions of the fork.
    pub fn resolved(&self, form: &Linear, source: Source) -> Result<Linear> {
        match form.dims().next() {
            Some(Dim::Unknown(_)) => Rule::Loop.fail(
                source,
                "this depends on its own result through a condition or a product; perhaps a `pre` is missing",
            ),
            Some(Dim::Delayed(_)) => Rule::Delay.fail(
                source,
                "a `delay` of what varies can only be compared with numbers and parameters",
            ),
            _ => Ok(form.substituted(&self.resets)),
        }
    }

    pub fn truth(&mut self, id: ExprId) -> Result<bool> {
        let value = self.value(id)?;
        self.is_true(&value, id)
    }

    fn is_true(&self, value: &Linear, id: ExprId) -> Result<bool> {
        Ok(!self.resolved(value, self.system.nodes[id].source)?.constant.is_zero())
    }

    pub fn value(&mut self, id: ExprId) -> Result<Linear> {
        let node = &self.system.nodes[id];
        let value = match &node.expr {
            Expr::Number(number) => return Ok(number.clone().into()),
            Expr::Slot(slot) => return Ok(self.frame.get(slot).cloned().unwrap_or_default()),
            Expr::Time => return Ok(Dim::Time.into()),
            Expr::Free(parameter) => return Ok(Dim::Parameter(*parameter).into()),
            _ if self.memo.contains_key(&id) => return Ok(self.memo[&id].clone()),
            Expr::Chain(first, rest) => {
                let first = self.value(*first)?;
                rest.iter().try_fold(first, |left, &(operator, right)| {
                    self.operate(id, left, operator, right)
                })?
            }
            Expr::If(branches, otherwise) => {
                let mut taken = *otherwise;
                for &(condition, value) in branches {
                    if self.truth(condition)? {
                        taken = value;
                        break;
                    }
                }
                self.value(taken)?
            }
            Expr::Floor(operand) => self.floor(id, *operand)?,
            Expr::Delay(delay) if self.fork.knowledge.varying.contains(delay) => {
                Dim::Delayed(*delay).into()
            }
            Expr::Delay(delay) => self.output(Line { delay: *delay, test: None }, node.source)?,
            Expr::Unsupported(reason, _) => return Rule::Unsupported.fail(node.source, reason),
        };
        self.memo.insert(id, value.clone());
        Ok(value)
    }

    fn is_watched(&self, id: ExprId) -> bool {
        self.system.nodes[id].is_watched && !self.is_observer
    }

    fn operate(
        &mut self,
        id: ExprId,
        left: Linear,
        operator: Operator,
        right: ExprId,
    ) -> Result<Linear> {
        let source = self.system.nodes[id].source;
        if matches!(operator, Operator::And | Operator::Or) {
            let (deciding, first) = (operator == Operator::Or, self.is_true(&left, id)?);
            // A relation causes its events even where its value does not matter.
            let second =
                if first == deciding && !self.is_watched(id) { first } else { self.truth(right)? };
            return Ok(if first == deciding { first } else { second }.into());
        }
        let right = self.value(right)?;
        let result = match operator {
            Operator::Add => return Ok(left.plus(&right)),
            Operator::Subtract => return Ok(left.minus(&right)),
            Operator::Multiply => {
                let is_steady = |it: &Linear| {
                    it.dims().all(
                        |it| matches!(it, Dim::Variable(it) if !self.system.variables[it].is_state),
                    )
                };
                let is_swapped = left.number().is_none()
                    && (right.number().is_some() || !is_steady(&left) && is_steady(&right));
                let (factor, other) = if is_swapped { (right, left) } else { (left, right) };
                match self.factor(id, &factor) {
                    Err(Stop::Fault(_)) => factor.times(&self.factor(id, &other)?),
                    number => other.times(&number?),
                }
            }
            Operator::Divide => match self.factor(id, &right)? {
                zero if zero.is_zero() => return self.undefined(id),
                divisor => left.times(&(Number::ONE / divisor)),
            },
            Operator::Power => {
                let (base, exponent) = (self.factor(id, &left)?, self.factor(id, &right)?);
                match isize::try_from(exponent.numerator())
                    .ok()
                    .filter(|it| exponent.is_int() && it.abs() < 1_000)
                {
                    Some(..=0) if base.is_zero() => return self.undefined(id),
                    Some(exponent) => base.pow(exponent).into(),
                    None => return Err(Stop::Fault(self.nonlinear(id))),
                }
            }
            _ => {
                let holds = self.holds(
                    constraint(operator, &left.minus(&right)),
                    source,
                    self.is_watched(id),
                )?;
                return Ok((holds != (operator == Operator::NotEqual)).into());
            }
        };
        let number = &result.constant;
        if (number.numerator().as_sign_words().1.len() + number.denominator().as_words().len()) * 64
            > BITS
        {
            return Rule::Limit.fail(source, "a number has grown past the limit of 100,000 bits");
        }
        Ok(result)
    }

    fn undefined<T>(&self, id: ExprId) -> Result<T> {
        Rule::Evaluation.fail(
            self.system.nodes[id].source,
            format!("{} divides by zero", self.system.quote(id)),
        )
    }

    fn nonlinear(&self, id: ExprId) -> Fault {
        Rule::Nonlinear
            .at(self.system.nodes[id].source, format!("{} is not linear", self.system.quote(id)))
    }

    fn factor(&mut self, id: ExprId, form: &Linear) -> Result<Number> {
        self.pin(form, self.is_watched(id), |this| this.nonlinear(id))
    }

    /// The one value that `form` has. If that is to last beyond the instant, it must have no rate.
    pub fn pin(
        &mut self,
        form: &Linear,
        lasts: bool,
        fault: impl Fn(&Self) -> Fault,
    ) -> Result<Number> {
        if let Some(number) = form.number() {
            return Ok(number.clone());
        }
        let fault = fault(self);
        let Some(value) = self.fork.value(&self.resolved(form, fault.source)?)? else {
            return Err(Stop::Fault(fault));
        };
        self.pinned.extend(lasts.then(|| (form.clone(), fault)));
        Ok(value)
    }

    /// Starts from the value at one point, and steps to that of the points on this path.
    fn floor(&mut self, id: ExprId, operand: ExprId) -> Result<Linear> {
        let (form, source) = (self.value(operand)?, self.system.nodes[id].source);
        let member = self.fork.interval(&self.resolved(&form, source)?)?.member();
        let mut floor = Number::from(member.floor());
        let reaches = |this: &mut Self, whole: Number, is_watched| {
            this.holds(
                Constraint::new(&form.clone().minus(&whole.into()), Relation::AtLeast),
                source,
                is_watched,
            )
        };
        while !reaches(self, floor.clone(), false)? {
            floor -= Number::ONE;
        }
        while reaches(self, &floor + Number::ONE, false)? {
            floor += Number::ONE;
        }
        for whole in [floor.clone(), &floor + Number::ONE] {
            reaches(self, whole, self.is_watched(id))?;
        }
        Ok(floor.into())
    }

    pub fn holds(
        &mut self,
        constraint: Constraint,
        source: Source,
        is_watched: bool,
    ) -> Result<bool> {
        let dims = Vec::from_iter(constraint.form.dims().filter(|it| !it.is_parameter()));
        if let [Dim::Delayed(delay)] = dims[..] {
            return Ok(!self
                .output(Line { delay, test: Some(constraint) }, source)?
                .constant
                .is_zero());
        }
        if self.is_observer && !self.signs.contains_key(&constraint.form.normalized().0) {
            let form = self.resolved(&constraint.form, source)?;
            return self.fork.holds(Constraint::new(&form, constraint.relation));
        }
        Ok(constraint.relation.allows(self.sign(&constraint.form, source, is_watched)?))
    }

    pub fn sign(&mut self, form: &Linear, source: Source, is_watched: bool) -> Result<Ordering> {
        if let Some(number) = form.number() {
            return Ok(sign_of(number));
        }
        let (form, is_flipped) = form.normalized();
        let sign = match self.signs.get(&form) {
            Some(&known) => known,
            None => self.fork.sign(&self.resolved(&form, source)?)?,
        };
        if is_watched {
            self.watched.entry(form).or_insert((sign, source));
        }
        Ok(if is_flipped { sign.reverse() } else { sign })
    }

    fn output(&mut self, line: Line, source: Source) -> Result<Linear> {
        match self.fork.knowledge.lines.insert_full(line) {
            (LINES.., _) => {
                self.fork.knowledge.lines.truncate(LINES);
                Rule::Limit.fail(source, "there are over 64 delayed signals and relations")
            }
            (index, _) => self.frame.get(&Slot::Output(index)).cloned().ok_or(Stop::Restart),
        }
    }
}
