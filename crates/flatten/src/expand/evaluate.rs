//! The literal values of terms whose variables are all parameters.

use super::arrays;
use crate::fault::{Result, Rule};
use crate::flattener::Flattener;
use crate::{Builtin, Operator, Scalar, Term, TermId, Value};

impl Flattener<'_> {
    pub fn evaluate(&mut self, value: &Value) -> Result<Value> {
        match value.whole() {
            Some(whole) => self.evaluate_term(whole),
            None if value.all(Scalar::is_literal) => Ok(value.clone()),
            None => self.map(value, &mut |this, it| this.evaluate_scalar(it)),
        }
    }

    pub fn evaluate_scalar(&mut self, scalar: Scalar) -> Result<Scalar> {
        match scalar {
            Scalar::Variable(variable) => self.parameter_value(variable),
            Scalar::Time => Rule::NotEvaluable.fail("it depends on `time`"),
            Scalar::Term(id) => self
                .evaluate_term(id)?
                .scalar()
                .ok_or_else(|| Rule::Size.fault("a function has given an array for a scalar")),
            literal => Ok(literal),
        }
    }

    pub fn literal(&mut self, value: &Value) -> Result<Scalar> {
        value
            .scalar()
            .map_or_else(|| Rule::Size.fail("this must be a scalar"), |it| self.evaluate_scalar(it))
    }

    pub fn truth(&mut self, value: &Value) -> Result<bool> {
        Ok(self.literal(value)? == Scalar::Boolean(true))
    }

    pub fn count(&mut self, value: &Value) -> Result<usize> {
        match self.literal(value)? {
            Scalar::Integer(count @ 0..) => Ok(count as usize),
            other => Rule::Size.fail(format!("a size cannot be {}", self.model.scalar_text(other))),
        }
    }

    pub(super) fn evaluate_term(&mut self, id: TermId) -> Result<Value> {
        if let Some(known) = self.evaluated.get(&id) {
            return known.clone();
        }
        let was_evaluating = std::mem::replace(&mut self.is_evaluating, true);
        let result = self.nested(|this| this.compute(id));
        self.is_evaluating = was_evaluating;
        // These two depend on what else is being evaluated.
        if !result.as_ref().is_err_and(|it| matches!(it.rule, Rule::Cycle | Rule::Limit)) {
            self.evaluated.insert(id, result.clone());
        }
        result
    }

    fn defined(&self, result: Scalar) -> Result<Scalar> {
        match self.model.term(result) {
            None => Ok(result),
            Some(Term::Builtin(builtin, _)) if !super::builtins::is_mathematical(*builtin) => {
                Rule::NotEvaluable.fail(format!("`{}` has no value before it", builtin.name()))
            }
            Some(_) => {
                Rule::Evaluation.fail(format!("`{}` has no value", self.model.scalar_text(result)))
            }
        }
    }

    fn evaluate_arguments(&mut self, arguments: &[Option<Value>]) -> Result<Vec<Option<Value>>> {
        arguments.iter().map(|it| it.as_ref().map(|it| self.evaluate(it)).transpose()).collect()
    }

    fn compute(&mut self, id: TermId) -> Result<Value> {
        let result = match self.model.terms[id].term.clone() {
            Term::Negate(operand) => self.evaluate_scalar(operand).map(|it| self.negate(it))?,
            Term::Not(operand) => self.evaluate_scalar(operand).map(|it| self.not(it))?,
            Term::Convert(class, number) => {
                self.evaluate_scalar(number).map(|it| self.convert(class, it))?
            }
            Term::Binary(..) => {
                let (first, rest) = self.model.chain(Scalar::Term(id));
                rest.into_iter().try_fold(
                    self.evaluate_scalar(first)?,
                    |left, (operator, right)| match (operator, left) {
                        (Operator::And, Scalar::Boolean(false))
                        | (Operator::Or, Scalar::Boolean(true)) => Ok(left),
                        _ => self
                            .evaluate_scalar(right)
                            .map(|right| self.binary(operator, left, right))
                            .and_then(|it| self.defined(it)),
                    },
                )?
            }
            Term::If(branches, otherwise) => {
                for (condition, value) in branches {
                    if self.truth(&condition.into())? {
                        return self.evaluate(&value.into());
                    }
                }
                self.evaluate_scalar(otherwise)?
            }
            Term::Builtin(Builtin::Homotopy, arguments) => {
                return self.evaluate(arguments[0].as_ref().unwrap_or(&Value::count(0)));
            }
            Term::Builtin(builtin, arguments) => return self.evaluate_builtin(builtin, &arguments),
            Term::Call(callee, arguments) => {
                let arguments =
                    self.evaluate_arguments(&Vec::from_iter(arguments.into_iter().map(Some)))?;
                return self.run_callee(callee, arguments);
            }
            Term::Closure(callee, arguments) => {
                let arguments = self.evaluate_arguments(&arguments)?;
                return Ok(self.term(Term::Closure(callee, arguments)).into());
            }
            Term::Item(array, subscripts) => {
                let subscripts = self.evaluate_arguments(&Vec::from_iter(
                    subscripts.into_iter().map(|it| Some(it.into())),
                ))?;
                let array = if let Some(Scalar::Term(whole)) = array.scalar() {
                    self.evaluate_term(whole)?
                } else {
                    array
                };
                return self.select(&array, &subscripts).and_then(|it| self.evaluate(&it));
            }
            Term::Field(record, name) => return arrays::field(&self.evaluate_term(record)?, &name),
        };
        self.defined(result).map(Value::from)
    }

    fn evaluate_builtin(&mut self, builtin: Builtin, arguments: &[Option<Value>]) -> Result<Value> {
        let arguments = self.evaluate_arguments(arguments)?;
        let result = match (builtin, &arguments[..]) {
            (Builtin::Min | Builtin::Max, [Some(all @ Value::Array(_)), ..]) => {
                self.extreme(builtin, all.items(), crate::Base::Real)?
            }
            _ => self.scalar_builtin(
                builtin,
                &Vec::from_iter(arguments.iter().map(|it| it.as_ref()?.scalar())),
            )?,
        };
        self.defined(result).map(Value::from)
    }
}
