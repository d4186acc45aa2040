//! Assignments in the algorithms of a model, whose records and arrays of components are gone.

use moxml_syntax::Precedence;

use super::code::Code;
use crate::expand::{same_sizes, sizes_text};
use crate::fault::{Result, Rule};
use crate::model::{subscripts, subscripts_text};
use crate::typing::{Expr, Kind, Typed, integer, typed};
use crate::{Base, Scalar, Type, Value};

impl<'a> Code<'_, 'a> {
    /// The sizes of an expression of the model, unless they depend on a loop or on a branch.
    pub fn check_sizes(&mut self, expr: &Typed<'a>) -> Result<Option<Vec<usize>>> {
        match self.function.is_none().then(|| self.f.expand(expr, self.cx)) {
            Some(Err(fault))
                if fault.rule == Rule::Size && matches!(expr.kind, Kind::Implied(_)) =>
            {
                Err(fault)
            }
            value => Ok(value.and_then(Result::ok).map(|it| it.sizes().to_vec())),
        }
    }

    pub fn assignment(&mut self, target: &Expr<'a>, value: &Expr<'a>, depth: usize) -> Result<()> {
        let is_unconditional = depth == 1 && target.ty.rank > 0;
        if is_unconditional
            && let (Some(left), Some(right)) = (self.check_sizes(target)?, self.check_sizes(value)?)
            && !same_sizes(&left, &right)
        {
            return Rule::Size.fail(format!(
                "the sizes of the two sides do not agree: {} and {}",
                sizes_text(&left),
                sizes_text(&right)
            ));
        }
        let value = self.expression(value, Precedence::If)?;
        self.assign(target, &value, depth)
    }

    fn assign(&mut self, target: &Expr<'a>, value: &str, depth: usize) -> Result<()> {
        if let Some(name) = self.target(target)? {
            if !name.is_empty() {
                self.line(depth, &format!("{name} := {value};"));
            }
            return Ok(());
        }
        let Kind::Reference { holder, steps } = &target.kind else { return Ok(()) };
        let Some(varying) = steps.iter().position(|it| !self.are_fixed(&it.subscripts)) else {
            return self.unpack(target, value, depth);
        };
        let step = &steps[varying];
        let given = Vec::from_iter(
            step.subscripts.iter().map_while(|it| it.as_ref().filter(|it| it.ty.rank == 0)),
        );
        let (outer, _) = Code::without_subscripts(target, holder, &steps[..=varying], varying);
        if given.len() < step.subscripts.len() {
            return Rule::Unsupported
                .fail("an assignment to a varying slice of components is not supported");
        }
        // One branch for each item that the subscripts can choose.
        let sizes = (0..given.len())
            .map(|it| self.f.size_of(&outer, outer.ty.rank - step.rank + it, self.cx))
            .collect::<Result<Vec<_>>>()?;
        let texts = given
            .iter()
            .map(|it| self.expression(it, Precedence::Sum))
            .collect::<Result<Vec<_>>>()?;
        let count = sizes.iter().product();
        for offset in 0..count {
            let (place, mut steps) = (subscripts(&sizes, offset), steps.clone());
            let tests = Vec::from_iter(
                texts.iter().zip(&place).map(|(text, index)| format!("{text} == {}", index + 1)),
            );
            self.line(
                depth,
                &format!(
                    "{} {} then",
                    if offset == 0 { "if" } else { "elseif" },
                    tests.join(" and ")
                ),
            );
            steps[varying].subscripts =
                place.into_iter().map(|it| Some(integer(it + 1, target.node))).collect();
            self.assign(
                &typed(Kind::Reference { holder, steps }, target.ty, target.node),
                value,
                depth + 1,
            )?;
        }
        if count > 0 {
            self.line(depth, "end if;");
        }
        Ok(())
    }

    /// Its text, if it is one variable or a part of one. That of an empty array is empty.
    fn target(&mut self, target: &Expr<'a>) -> Result<Option<String>> {
        let Kind::Reference { holder, steps } = &target.kind else { return Ok(None) };
        if self.function.is_some() {
            return if self.is_local(holder) {
                self.local_reference(steps).map(Some)
            } else {
                Rule::Statement.fail("a function can assign only its own variables")
            };
        }
        let last = steps.len() - 1;
        let (whole, subscripts) = Code::without_subscripts(target, holder, steps, last);
        if matches!(target.ty.base, Base::Record(_))
            || whole.ty.rank > steps[last].rank
            || !steps[..last].iter().all(|it| self.are_fixed(&it.subscripts))
        {
            return Ok(None);
        }
        // An assignment to an item counts for the whole array (section 11.1.2).
        let value = self.f.expand(&whole, self.cx)?;
        self.note_assigned(&value)?;
        let name = self.f.model.code_of(&value, whole.ty, Precedence::If);
        Ok(Some(if value.items().is_empty() {
            String::new()
        } else {
            name + &self.subscripts(&subscripts)?
        }))
    }

    fn note_assigned(&mut self, value: &Value) -> Result<()> {
        for scalar in value.scalars() {
            let Scalar::Variable(variable) = scalar else {
                return Rule::Variability.fail("a constant cannot be assigned");
            };
            if !self.assigned.contains(&variable) {
                self.assigned.extend(self.f.model.declaration_of(variable).variables.clone());
            }
        }
        Ok(())
    }

    /// Assigns all variables in a record or in an array of components at once, through a function with an output for each.
    fn unpack(&mut self, target: &Expr<'a>, value: &str, depth: usize) -> Result<()> {
        let (variables, mut parts) = (self.f.expand(target, self.cx)?, Vec::new());
        self.note_assigned(&variables)?;
        let ty = self.f.define_type(target.ty.base)?;
        self.parts(&variables, target.ty, "whole".into(), &mut parts)?;
        let sizes =
            |sizes: &[usize]| if sizes.is_empty() { String::new() } else { format!("{sizes:?}") };
        let mut members = format!("    input {ty} whole{};\n", sizes(variables.sizes()));
        for (index, (path, part, ty)) in parts.iter().enumerate() {
            members += &format!(
                "    output {} part{}{} = {path};\n",
                self.f.model.type_name(ty.base),
                index + 1,
                sizes(part.sizes())
            );
        }
        let names = Vec::from_iter(
            parts.iter().map(|it| self.f.model.code_of(&it.1, it.2, Precedence::If)),
        );
        if !names.is_empty() {
            let function = self.f.define("parts of a value", |name| {
                format!("  function {name}\n{members}  end {name};\n")
            });
            let list =
                if names.len() == 1 { names.concat() } else { format!("({})", names.join(", ")) };
            self.line(depth, &format!("{list} := {function}({value});"));
        }
        Ok(())
    }

    /// The pieces of `value` that have a name in the flat model, each with the way to it.
    fn parts(
        &mut self,
        value: &Value,
        ty: Type,
        path: String,
        parts: &mut Vec<(String, Value, Type)>,
    ) -> Result<()> {
        match (value, ty.base) {
            (Value::Record(_), Base::Record(class)) => {
                for (name, ty) in self.f.model.classes[class].fields.clone() {
                    value
                        .field(&name)
                        .map_or(Ok(()), |it| self.parts(it, ty, format!("{path}.{name}"), parts))?;
                }
            }
            (Value::Array(array), base)
                if matches!(base, Base::Record(_))
                    || self.f.model.declared_array(array).is_none() =>
            {
                for (offset, item) in array.items.iter().enumerate() {
                    self.parts(
                        item,
                        base.scalar(),
                        path.clone() + &subscripts_text(&array.sizes, offset),
                        parts,
                    )?;
                }
            }
            _ => parts.push((path, value.clone(), ty)),
        }
        Ok(())
    }

    pub fn assignment_of_outputs(
        &mut self,
        pairs: &[Option<(Expr<'a>, Expr<'a>)>],
    ) -> Result<String> {
        let mut names = Vec::new();
        for pair in pairs {
            let name = pair.as_ref().map_or(Ok(Some(String::new())), |it| self.target(&it.0))?;
            names.push(name.ok_or_else(|| Rule::Unsupported.fault("in a model, a record or a slice of components in a list of outputs is not supported"))?);
        }
        match pairs.iter().flatten().next().map(|it| &it.1.kind) {
            Some(Kind::Call(call)) => Ok(format!(
                "({}) := {}",
                names.join(", "),
                self.call(&call.target, &call.arguments, false)?
            )),
            _ => Rule::Statement.fail("this assigns no output of a function"),
        }
    }
}
