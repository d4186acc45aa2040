//! Operations on scalars. Each gives a literal if it can, and else a term.

use std::cmp::Ordering;

use crate::flattener::Flattener;
use crate::{Builtin, ClassId, Node, Operator, Scalar, Term, Value, Variability};

/// What orders numbers, Booleans and the literals of an enumeration.
pub fn ordinal(scalar: Scalar) -> Option<f64> {
    match scalar {
        Scalar::Boolean(truth) => Some(1.0 + f64::from(truth)),
        Scalar::Literal(_, number) => Some(number.into()),
        other => other.number(),
    }
}

pub fn real(number: f64) -> Option<Scalar> {
    // Adding zero takes the sign from -0.0, which would print as an expression.
    number.is_finite().then_some(Scalar::Real(number + 0.0))
}

impl Flattener<'_> {
    pub fn string(&mut self, text: String) -> Scalar {
        Scalar::String(self.model.strings.alloc(text))
    }

    pub fn term(&mut self, term: Term) -> Scalar {
        let model = &self.model;
        let of = |scalar: &Scalar| model.variability(*scalar);
        let of_value = |it: &Value| {
            it.whole().map_or_else(|| model.variability_of(it), |whole| of(&Scalar::Term(whole)))
        };
        let highest = match &term {
            Term::Negate(operand) | Term::Not(operand) | Term::Convert(_, operand) => {
                Some(of(operand))
            }
            Term::Binary(_, left, right) => Some(of(left).max(of(right))),
            Term::If(branches, otherwise) => {
                branches.iter().flat_map(|it| [&it.0, &it.1]).chain([otherwise]).map(of).max()
            }
            Term::Builtin(_, arguments) | Term::Closure(_, arguments) => {
                arguments.iter().flatten().map(of_value).max()
            }
            Term::Call(_, arguments) => arguments.iter().map(of_value).max(),
            Term::Item(array, subscripts) => {
                subscripts.iter().map(of).chain([of_value(array)]).max()
            }
            Term::Field(record, _) => Some(of(&Scalar::Term(*record))),
        };
        let variability = match (&term, highest.unwrap_or(Variability::Constant)) {
            (Term::Binary(operator, ..), highest) if operator.is_relation() => {
                highest.min(Variability::Discrete)
            }
            (Term::Builtin(builtin, _), _) if builtin.is_eventful() => Variability::Discrete,
            (Term::Builtin(Builtin::Pre, _), _) => Variability::Discrete,
            (Term::Builtin(Builtin::Delay | Builtin::SpatialDistribution, _), _) => {
                Variability::Continuous
            }
            (_, highest) => highest,
        };
        Scalar::Term(self.model.terms.alloc(Node { term, variability }))
    }

    pub fn negate(&mut self, operand: Scalar) -> Scalar {
        match (operand, self.model.term(operand)) {
            (Scalar::Integer(number), _) if number != i64::MIN => Scalar::Integer(-number),
            (Scalar::Real(number), _) => Scalar::Real(0.0 - number),
            (_, Some(&Term::Negate(inner))) => inner,
            _ => self.term(Term::Negate(operand)),
        }
    }

    pub fn not(&mut self, operand: Scalar) -> Scalar {
        match operand {
            Scalar::Boolean(truth) => Scalar::Boolean(!truth),
            _ => self.term(Term::Not(operand)),
        }
    }

    pub fn convert(&mut self, class: ClassId, number: Scalar) -> Scalar {
        match number {
            Scalar::Integer(it @ 1..)
                if it as usize <= self.model.classes[class].literals.len() =>
            {
                Scalar::Literal(class, it as u32)
            }
            _ => self.term(Term::Convert(class, number)),
        }
    }

    pub fn binary(&mut self, operator: Operator, left: Scalar, right: Scalar) -> Scalar {
        use Operator::*;
        if left.is_literal() && right.is_literal() {
            let folded = self.fold(operator, left, right);
            return self
                .unless_kept(folded)
                .unwrap_or_else(|| self.term(Term::Binary(operator, left, right)));
        }
        let is = |scalar: Scalar, number: f64| scalar.number() == Some(number);
        let is_negative = right.number().is_some_and(|it| it < 0.0)
            && right != Scalar::Integer(i64::MIN)
            || matches!(self.model.term(right), Some(Term::Negate(_)));
        let neutral = Scalar::Boolean(operator == And);
        match operator {
            Add | Subtract if is(right, 0.0) => left,
            Add if is(left, 0.0) => right,
            Subtract if is(left, 0.0) => self.negate(right),
            Add | Subtract if is_negative => {
                let right = self.negate(right);
                self.binary(if operator == Add { Subtract } else { Add }, left, right)
            }
            Multiply | Divide | Power if is(right, 1.0) => left,
            Multiply if is(left, 1.0) || is(right, 0.0) => right,
            Multiply if is(left, 0.0) => left,
            Multiply if is(left, -1.0) => self.negate(right),
            Multiply if is(right, -1.0) => self.negate(left),
            And | Or if left == neutral || right.is_literal() && right != neutral => right,
            And | Or if left.is_literal() || right == neutral => left,
            _ => {
                let term = self.term(Term::Binary(operator, left, right));
                if operator.is_relation() { self.without_event(term, &[left, right]) } else { term }
            }
        }
    }

    /// In a function nothing makes an event, and so it must stay when the function is inlined.
    pub fn without_event(&mut self, term: Scalar, operands: &[Scalar]) -> Scalar {
        match !self.inlined.is_empty()
            && operands.iter().any(|&it| self.model.variability(it) == Variability::Continuous)
        {
            true => self.term(Term::Builtin(Builtin::NoEvent, vec![Some(term.into())])),
            false => term,
        }
    }

    pub fn compare(&self, left: Scalar, right: Scalar) -> Option<Ordering> {
        match (left, right) {
            (Scalar::Integer(left), Scalar::Integer(right)) => Some(left.cmp(&right)),
            (Scalar::String(left), Scalar::String(right)) => {
                Some(self.model.strings[left].cmp(&self.model.strings[right]))
            }
            _ => ordinal(left)?.partial_cmp(&ordinal(right)?),
        }
    }

    /// Gives nothing for what has no value, such as a division by zero.
    fn fold(&mut self, operator: Operator, left: Scalar, right: Scalar) -> Option<Scalar> {
        use Operator::*;
        let holds =
            |test: fn(Ordering) -> bool| Some(Scalar::Boolean(test(self.compare(left, right)?)));
        match (operator, left, right) {
            (Less, ..) => holds(Ordering::is_lt),
            (LessOrEqual, ..) => holds(Ordering::is_le),
            (Greater, ..) => holds(Ordering::is_gt),
            (GreaterOrEqual, ..) => holds(Ordering::is_ge),
            (Equal, ..) => holds(Ordering::is_eq),
            (NotEqual, ..) => holds(Ordering::is_ne),
            (And, Scalar::Boolean(left), Scalar::Boolean(right)) => {
                Some(Scalar::Boolean(left && right))
            }
            (Or, Scalar::Boolean(left), Scalar::Boolean(right)) => {
                Some(Scalar::Boolean(left || right))
            }
            (Add, Scalar::String(left), Scalar::String(right)) => {
                let joined = [left, right].map(|it| self.model.strings[it].as_str()).concat();
                (self.spend(joined.len() / 16).is_ok() && joined.len() <= crate::fault::SCALARS)
                    .then(|| self.string(joined))
            }
            (Add, Scalar::Integer(left), Scalar::Integer(right)) => {
                left.checked_add(right).map(Scalar::Integer)
            }
            (Subtract, Scalar::Integer(left), Scalar::Integer(right)) => {
                left.checked_sub(right).map(Scalar::Integer)
            }
            (Multiply, Scalar::Integer(left), Scalar::Integer(right)) => {
                left.checked_mul(right).map(Scalar::Integer)
            }
            _ => {
                let (left, right) = (left.number()?, right.number()?);
                real(match operator {
                    Add => left + right,
                    Subtract => left - right,
                    Multiply => left * right,
                    Divide => left / right,
                    _ => left.powf(right),
                })
            }
        }
    }
}
