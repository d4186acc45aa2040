//! The built-in functions of scalars.

use crate::expand::arithmetic::{ordinal, real};
use crate::fault::{Result, Rule};
use crate::flattener::Flattener;
use crate::{Builtin, Operator, Scalar, Term, Value, Variability};

/// Whether it has a value for literal arguments, unless they are outside its domain.
pub fn is_mathematical(builtin: Builtin) -> bool {
    builtin as usize <= Builtin::Ordinal as usize
}

fn of_numbers(builtin: Builtin, arguments: &[Option<Scalar>]) -> Option<Scalar> {
    use self::Scalar::Integer;
    use Builtin::*;
    let whole = |number: f64| (number.abs() < 9e18).then_some(Integer(number as i64));
    match (builtin, arguments) {
        (Abs, [Some(Integer(it))]) => it.checked_abs().map(Integer),
        (Div, [Some(Integer(x)), Some(Integer(y))]) => x.checked_div(*y).map(Integer),
        (Rem, [Some(Integer(x)), Some(Integer(y))]) => x.checked_rem(*y).map(Integer),
        (Mod, [Some(Integer(x)), Some(Integer(y))]) => x
            .checked_rem(*y)
            .map(|it| Integer(if it != 0 && (it < 0) != (*y < 0) { it + y } else { it })),
        (Ordinal, [Some(it)]) => whole(ordinal(*it)?),
        (Sign, [Some(it)]) => {
            it.number().map(|it| Integer(i64::from(it > 0.0) - i64::from(it < 0.0)))
        }
        (Truncate, [Some(it)]) => whole(it.number()?.floor()),
        (_, [Some(x)]) => {
            let function = match builtin {
                Abs => f64::abs,
                Sqrt => f64::sqrt,
                Ceil => f64::ceil,
                Floor => f64::floor,
                Sin => f64::sin,
                Cos => f64::cos,
                Tan => f64::tan,
                Asin => f64::asin,
                Acos => f64::acos,
                Atan => f64::atan,
                Sinh => f64::sinh,
                Cosh => f64::cosh,
                Tanh => f64::tanh,
                Exp => f64::exp,
                Log => f64::ln,
                Log10 => f64::log10,
                _ => return None,
            };
            real(function(x.number()?))
        }
        (_, [Some(x), Some(y)]) => {
            let (x, y) = (x.number()?, y.number()?);
            real(match builtin {
                Div => (x / y).trunc(),
                Mod => x - (x / y).floor() * y,
                Rem => x - (x / y).trunc() * y,
                Atan2 => x.atan2(y),
                NthRoot if x < 0.0 && y % 2.0 == 1.0 => -(-x).powf(y.recip()),
                NthRoot => x.powf(y.recip()),
                _ => return None,
            })
        }
        _ => None,
    }
}

/// As `%g` in C.
fn general_format(number: f64, digits: usize) -> String {
    let scientific = format!("{number:.*e}", digits - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i64 = exponent.parse().unwrap_or(0);
    let trimmed = |it: &str| {
        if it.contains('.') {
            it.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            it.into()
        }
    };
    match usize::try_from(digits as i64 - 1 - exponent) {
        Ok(decimals) if exponent >= -4 => trimmed(&format!("{number:.decimals$}")),
        _ => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

impl Flattener<'_> {
    pub fn scalar_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Option<Scalar>],
    ) -> Result<Scalar> {
        use Builtin::*;
        let is_fixed = |it: &self::Scalar| self.model.variability(*it) <= Variability::Parameter;
        let folded = match (builtin, arguments) {
            (Min | Max, &[Some(left), Some(right)]) => self
                .compare(left, right)
                .map(|order| if order.is_gt() == (builtin == Max) { left } else { right }),
            (Der, [Some(it)]) if is_fixed(it) => Some(self::Scalar::Real(0.0)),
            (NoEvent | Pre, [Some(it)]) | (Smooth, [_, Some(it)]) if is_fixed(it) => Some(*it),
            (Edge | Change, [Some(it)]) if is_fixed(it) => Some(self::Scalar::Boolean(false)),
            (InStream | ActualStream, &[Some(variable)]) => {
                return self.stream(variable, builtin == ActualStream);
            }
            (Der, &[Some(self::Scalar::Variable(it))])
                if self.model.declaration_of(it).variability == Variability::Discrete =>
            {
                return Rule::Variability.fail(format!(
                    "`{}` is discrete, and has no derivative",
                    self.model.name_of(it)
                ));
            }
            (SemiLinear, &[Some(x), Some(positive), Some(negative)]) if x.is_literal() => {
                Some(self.binary(
                    Operator::Multiply,
                    x,
                    if x.number() >= Some(0.0) { positive } else { negative },
                ))
            }
            (String, _) => self.text_of(arguments).map(|it| self.string(it)),
            _ => self.unless_kept(of_numbers(builtin, arguments)),
        };
        Ok(folded.unwrap_or_else(|| {
            let term = self.term(Term::Builtin(
                builtin,
                arguments.iter().map(|it| it.map(Value::from)).collect(),
            ));
            let makes_events = matches!(builtin, Div | Mod | Rem | Ceil | Floor | Truncate);
            if makes_events {
                self.without_event(term, &Vec::from_iter(arguments.iter().flatten().copied()))
            } else {
                term
            }
        }))
    }

    /// What `String` gives, unless it has a `format`, which is left to the simulator.
    fn text_of(&self, arguments: &[Option<Scalar>]) -> Option<String> {
        let &[Some(value), length, is_left, digits, None] = arguments else { return None };
        let count = |it: Option<Scalar>, default| {
            it.map_or(Some(default), |it| it.number().filter(|&it| it < 1e4).map(|it| it as usize))
        };
        let text = match value {
            Scalar::Integer(number) if digits.is_none() => number.to_string(),
            Scalar::Boolean(truth) => truth.to_string(),
            Scalar::Literal(class, number) => {
                self.model.classes[class].literals.get(number as usize - 1)?.to_string()
            }
            other => general_format(other.number()?, count(digits, 6)?.max(1)),
        };
        let width = count(length, 0)?;
        match is_left.unwrap_or(Scalar::Boolean(true)) {
            Scalar::Boolean(true) => Some(format!("{text:<width$}")),
            Scalar::Boolean(false) => Some(format!("{text:>width$}")),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_written_as_in_c() {
        let texts = [0.0, 12.3456789, 1e-4, 1e-5, 123456.0, 1234567.0, -0.5]
            .map(|it| super::general_format(it, 6));
        assert_eq!(texts, ["0", "12.3457", "0.0001", "1e-05", "123456", "1.23457e+06", "-0.5"]);
    }
}
