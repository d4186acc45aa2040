//! The scalars that an expression is made of, without recursion.

use rustc_hash::FxHashSet;

use super::{Clause, Equation, Model, Scalar, Term, TermId, Value};

/// It enters each term once, however often that is shared.
#[derive(Default)]
pub struct Walker {
    pending: Vec<Scalar>,
    seen: FxHashSet<TermId>,
}

impl Walker {
    pub fn add(&mut self, scalar: Scalar) {
        self.pending.push(scalar);
    }

    pub fn add_value(&mut self, value: &Value) {
        match (value.whole(), value) {
            (Some(whole), _) => self.add(Scalar::Term(whole)),
            (_, Value::Scalar(scalar)) => self.add(*scalar),
            (_, Value::Array(array)) => array.items.iter().rev().for_each(|it| self.add_value(it)),
            (_, Value::Record(record)) => {
                record.fields.iter().rev().for_each(|it| self.add_value(&it.1))
            }
        }
    }

    pub fn add_equation(&mut self, equation: &Equation) {
        match &equation.clause {
            Clause::Equality(left, right) => self.pending.extend([*right, *left]),
            Clause::Call(call) => self.add(*call),
            Clause::Algorithm(algorithm) => algorithm.read.iter().for_each(|it| self.add_value(it)),
            Clause::If(branches) | Clause::When(branches) => {
                for branch in branches.iter().rev() {
                    branch.equations.iter().rev().for_each(|it| self.add_equation(it));
                    self.add_value(&branch.condition);
                }
            }
        }
    }

    /// Makes it enter again what it has seen.
    pub fn forget(&mut self) {
        // Clearing takes as long as the set once was large.
        if self.seen.capacity() > 256 {
            self.seen = FxHashSet::default()
        } else {
            self.seen.clear()
        }
    }

    /// The next scalar, from left to right. A term comes before its operands.
    pub fn next(&mut self, model: &Model) -> Option<Scalar> {
        self.next_entering(model, |_| true)
    }

    /// Leaves out the operands of the terms that `enters` refuses.
    pub fn next_entering(
        &mut self,
        model: &Model,
        enters: impl Fn(&Term) -> bool,
    ) -> Option<Scalar> {
        loop {
            let scalar = self.pending.pop()?;
            let Scalar::Term(id) = scalar else { return Some(scalar) };
            if self.seen.insert(id) {
                let term = &model.terms[id].term;
                if enters(term) {
                    self.add_operands(term);
                }
                return Some(scalar);
            }
        }
    }

    fn add_operands(&mut self, term: &Term) {
        match term {
            Term::Negate(operand) | Term::Not(operand) | Term::Convert(_, operand) => {
                self.add(*operand)
            }
            Term::Binary(_, left, right) => self.pending.extend([*right, *left]),
            Term::If(branches, otherwise) => {
                self.add(*otherwise);
                self.pending.extend(branches.iter().rev().flat_map(|it| [it.1, it.0]));
            }
            Term::Builtin(_, arguments) | Term::Closure(_, arguments) => {
                arguments.iter().flatten().rev().for_each(|it| self.add_value(it));
            }
            Term::Call(_, arguments) => arguments.iter().rev().for_each(|it| self.add_value(it)),
            Term::Item(array, subscripts) => {
                self.pending.extend(subscripts.iter().rev());
                self.add_value(array);
            }
            Term::Field(record, _) => self.add(Scalar::Term(*record)),
        }
    }
}
