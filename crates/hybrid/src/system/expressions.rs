//! The terms of a flat model as expressions.

use moxml_flatten::{Builtin, Operator, Scalar, Term, TermId, Value, Variability};

use super::lower::{Lowering, index};
use super::{Delay, Expr, ExprId, Sample, Slot};
use crate::fault::Rule;
use crate::geometry::Number;

const DEPTH: usize = 1_000;
/// A decimal with more digits than a double keeps is the result of rounding.
const DIGITS: usize = 15;

impl Lowering<'_> {
    pub fn expression(&mut self, scalar: Scalar) -> ExprId {
        // What a term stands for depends on the statement that it is in.
        self.terms = Default::default();
        self.scalar(scalar)
    }

    fn scalar(&mut self, scalar: Scalar) -> ExprId {
        let first_new = self.system.nodes.len();
        let id = match scalar {
            Scalar::Real(number) => self.real(number),
            Scalar::Integer(number) => self.integer(number),
            Scalar::Boolean(truth) => self.integer(truth.into()),
            Scalar::Literal(_, number) => self.integer(number.into()),
            Scalar::String(_) => self.unsupported("strings are not supported".into(), &[]),
            Scalar::Variable(variable) => self.variable(index(variable)),
            Scalar::Time => self.node(Expr::Time),
            Scalar::Term(id) if self.terms.contains_key(&id) => self.terms[&id],
            Scalar::Term(_) if self.depth == DEPTH => {
                self.unsupported("this is nested deeper than the limit of 1,000 levels".into(), &[])
            }
            Scalar::Term(id) => {
                self.depth += 1;
                let lowered = self.term(id);
                self.depth -= 1;
                *self.terms.entry(id).or_insert(lowered)
            }
        };
        if id.into_raw().into_u32() as usize >= first_new {
            self.system.nodes[id].scalar = Some(scalar);
        }
        id
    }

    /// The number that its shortest decimal form spells.
    fn real(&mut self, number: f64) -> ExprId {
        let text = format!("{number:e}");
        let Ok(exact) = Number::from_str_decimal(&text) else {
            return self.unsupported(format!("{text} is no number"), &[]);
        };
        let id = self.node(Expr::Number(exact));
        let digits = text.bytes().take_while(|&it| it != b'e').filter(u8::is_ascii_digit).count();
        if digits > DIGITS && number.abs() < f64::MAX {
            self.warn(
                id,
                Rule::Rounded,
                format!("{number:?} is taken as it is written, although it may be rounded"),
            );
        }
        id
    }

    fn variable(&mut self, variable: usize) -> ExprId {
        if let Some(&so_far) = self.assigned.get(&variable) {
            return so_far;
        }
        if self.is_start || !self.own.contains(&variable) {
            return self.slot(Slot::Value(variable));
        }
        let (id, name) = (self.pre(variable), &self.system.variables[variable].name);
        let message = format!(
            "this `when` assigns `{name}`, so its condition is taken to mean `pre({name})`"
        );
        self.warn(id, Rule::OwnCondition, message);
        id
    }

    pub fn pre(&mut self, variable: usize) -> ExprId {
        let it = &self.system.variables[variable];
        let is_same = it.is_state || self.is_start && !it.is_discrete;
        self.slot(if is_same { Slot::Value(variable) } else { Slot::Pre(variable) })
    }

    pub fn unsupported(&mut self, reason: String, read: &[Value]) -> ExprId {
        let operands = read.iter().flat_map(Value::scalars).map(|it| self.scalar(it)).collect();
        self.node(Expr::Unsupported(reason, operands))
    }

    fn term(&mut self, id: TermId) -> ExprId {
        let (model, scalar) = (self.model, Scalar::Term(id));
        match &model.terms[id].term {
            &Term::Negate(operand) => {
                let (zero, operand) = (self.integer(0), self.scalar(operand));
                self.binary(zero, Operator::Subtract, operand)
            }
            &Term::Not(operand) => {
                let operand = self.scalar(operand);
                self.not(operand)
            }
            &Term::Convert(_, number) => self.scalar(number),
            Term::Binary(..) => self.chain(scalar),
            Term::If(branches, otherwise) => {
                let branches =
                    branches.iter().map(|it| (self.scalar(it.0), self.scalar(it.1))).collect();
                let otherwise = self.scalar(*otherwise);
                self.choice(branches, otherwise)
            }
            Term::Builtin(builtin, arguments) => {
                let arguments = Vec::from_iter(arguments.iter().flatten().cloned());
                self.builtin(id, *builtin, &arguments)
                    .unwrap_or_else(|| self.opaque(id, &arguments))
            }
            Term::Item(Value::Array(array), subscripts) if array.whole.is_none() => {
                self.item(&array.items, &array.sizes, subscripts)
            }
            Term::Item(array, _) => self.opaque(id, std::slice::from_ref(array)),
            Term::Field(record, _) => self.opaque(id, &[Scalar::Term(*record).into()]),
            Term::Call(_, arguments) => self.opaque(id, arguments),
            Term::Closure(..) => self.opaque(id, &[]),
        }
    }

    fn chain(&mut self, scalar: Scalar) -> ExprId {
        let (mut first, mut rest) = (scalar, Vec::new());
        let first = loop {
            match (first, self.model.term(first)) {
                (Scalar::Term(id), Some(Term::Binary(Operator::Power, _, exponent)))
                    if exponent.number().is_none_or(|it| it.fract() != 0.0)
                        && self.model.exact.rounded.contains_key(&id) =>
                {
                    break self.opaque(id, &[]);
                }
                (_, Some(&Term::Binary(operator, left, right))) => {
                    rest.push((operator, right));
                    first = left;
                }
                _ => break self.scalar(first),
            }
        };
        let rest = rest.into_iter().rev().map(|it| (it.0, self.scalar(it.1))).collect();
        self.node(Expr::Chain(first, rest))
    }

    /// What only floating point can compute, and that only of parameters.
    fn opaque(&mut self, id: TermId, read: &[Value]) -> ExprId {
        let text = || self.model.scalar_text(Scalar::Term(id));
        match self.model.exact.rounded.get(&id) {
            Some(&Scalar::Real(number)) => {
                let message =
                    format!("`{}` is computed in floating point, and taken as {number:?}", text());
                let (known, value) = (self.system.warnings.len(), self.real(number));
                self.system.warnings.truncate(known);
                self.warn(value, Rule::Rounded, message);
                value
            }
            Some(&literal) => self.scalar(literal),
            None => {
                let name = match &self.model.terms[id].term {
                    Term::Builtin(builtin, _) => builtin.name(),
                    Term::Call(callee, _) => self.model.callees[*callee].name.trim_matches('\''),
                    _ => "a function",
                };
                self.unsupported(
                    format!("this use of `{name}` is outside linear hybrid automata"),
                    read,
                )
            }
        }
    }

    fn item(&mut self, items: &[Value], sizes: &[usize], subscripts: &[Scalar]) -> ExprId {
        let outside = self.unsupported("a subscript is outside its array".into(), &[]);
        let (Some((&subscript, others)), Some((&size @ 1.., inner))) =
            (subscripts.split_first(), sizes.split_first())
        else {
            return items.first().and_then(Value::scalar).map_or(outside, |it| self.scalar(it));
        };
        let subscript = self.scalar(subscript);
        let branches = items.chunks((items.len() / size).max(1)).zip(1..).map(|(part, number)| {
            let number = self.integer(number);
            (self.binary(subscript, Operator::Equal, number), self.item(part, inner, others))
        });
        let branches = branches.collect();
        self.choice(branches, outside)
    }

    fn builtin(&mut self, id: TermId, builtin: Builtin, arguments: &[Value]) -> Option<ExprId> {
        use Builtin::*;
        let scalars = Vec::from_iter(arguments.iter().flat_map(Value::scalars));
        let variable = scalars.first().and_then(|it| it.variable()).map(index);
        Some(match (builtin, &scalars[..]) {
            (Der, _) => self.slot(Slot::Der(variable?)),
            (Pre, _) => self.pre(variable?),
            (Edge | Change, _) => {
                let assigned = self.assigned.get(&variable?).copied();
                let (now, before) =
                    (assigned.unwrap_or(self.slot(Slot::Value(variable?))), self.pre(variable?));
                self.binary(
                    now,
                    if builtin == Edge { Operator::Greater } else { Operator::NotEqual },
                    before,
                )
            }
            (Initial, _) => self.integer(self.is_start.into()),
            (Terminal, _) => self.integer(0),
            (NoEvent | Homotopy, &[value, ..]) | (Smooth, &[_, value]) => self.scalar(value),
            (Ordinal, &[value]) => self.scalar(value),
            (Sample, &[start, interval]) => self.sample(id, start, interval),
            (Delay, &[input, duration, ..])
                if self.model.variability(duration) <= Variability::Parameter =>
            {
                self.delay(id, input, duration)
            }
            (
                Abs | Sign | Min | Max | SemiLinear | Floor | Truncate | Ceil | Div | Mod | Rem,
                _,
            ) => {
                let operands = Vec::from_iter(scalars.iter().map(|&it| self.scalar(it)));
                self.piecewise(builtin, &operands)?
            }
            _ => return None,
        })
    }

    fn piecewise(&mut self, builtin: Builtin, operands: &[ExprId]) -> Option<ExprId> {
        use Builtin::*;
        use Operator::*;
        let (zero, &first) = (self.integer(0), operands.first()?);
        let by_sign = |this: &mut Self, of, negative, otherwise| {
            let is_negative = this.binary(of, Less, zero);
            this.choice(vec![(is_negative, negative)], otherwise)
        };
        let negated = self.binary(zero, Subtract, first);
        Some(match (builtin, &operands[1..]) {
            (Abs, []) => by_sign(self, first, negated, first),
            (Sign, []) => {
                let (minus_one, is_positive) =
                    (self.integer(-1), self.binary(first, Greater, zero));
                let one = self.integer(1);
                let rest = self.both(is_positive, one);
                by_sign(self, first, minus_one, rest)
            }
            (SemiLinear, &[positive, negative]) => {
                let slope = by_sign(self, first, negative, positive);
                self.binary(slope, Multiply, first)
            }
            (Min | Max, others) if others.len() < DEPTH => {
                others.iter().fold(first, |best, &it| {
                    let is_better =
                        self.binary(it, if builtin == Min { Less } else { Greater }, best);
                    self.choice(vec![(is_better, it)], best)
                })
            }
            (Floor | Truncate, []) => self.node(Expr::Floor(first)),
            (Ceil, []) => {
                let floor = self.node(Expr::Floor(negated));
                self.binary(zero, Subtract, floor)
            }
            (Div | Mod | Rem, &[divisor]) => {
                let quotient = self.binary(first, Divide, divisor);
                let mut whole = self.piecewise(Floor, &[quotient])?;
                if builtin != Mod {
                    let ceiling = self.piecewise(Ceil, &[quotient])?;
                    whole = by_sign(self, quotient, ceiling, whole);
                }
                let multiple = self.binary(whole, Multiply, divisor);
                if builtin == Div { whole } else { self.binary(first, Subtract, multiple) }
            }
            _ => return None,
        })
    }

    fn sample(&mut self, id: TermId, start: Scalar, interval: Scalar) -> ExprId {
        let sample = Sample { start: self.scalar(start), interval: self.scalar(interval) };
        let number = *self.numbers.entry(id).or_insert_with(|| {
            self.system.samples.push(sample);
            self.system.samples.len() - 1
        });
        if self.is_start { self.integer(0) } else { self.slot(Slot::Tick(number)) }
    }

    /// Its input is followed at all times, wherever it stands.
    fn delay(&mut self, id: TermId, input: Scalar, duration: Scalar) -> ExprId {
        use std::mem::{replace, take};
        let around =
            (take(&mut self.own), take(&mut self.terms), replace(&mut self.is_watched, true));
        let (input, duration) = (self.scalar(input), self.scalar(duration));
        (self.own, self.terms, self.is_watched) = around;
        let number = *self.numbers.entry(id).or_insert_with(|| {
            self.system.delays.push(Delay { first_input: input, input, duration });
            self.system.delays.len() - 1
        });
        if self.is_start {
            return input;
        }
        self.system.delays[number].input = input;
        self.node(Expr::Delay(number))
    }
}
