//! Typed expressions and statements as text.

use std::fmt::Write;

use moxml_semantics::Class;
use moxml_syntax::Precedence;
use moxml_syntax::ast::Prefixes;

use crate::expand::{Context, Variant};
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, TOP};
use crate::typing::{Action, Expr, Kind, Statement, Step, Subscripts, Target, Typed, typed};
use crate::{Algorithm, Base, Builtin, Type, Value, Variability, VariableId};

pub(super) struct Code<'f, 'a> {
    pub f: &'f mut Flattener<'a>,
    pub cx: Context,
    /// The function or record that is being written. Without one, it is an algorithm of the model.
    pub function: Option<&'a Class<'a>>,
    /// Whether a function may take in the values of parameters round it.
    pub may_use_parameters: bool,
    pub text: String,
    pub assigned: indexmap::IndexSet<VariableId>,
    pub read: Vec<Value>,
}

impl<'a> Flattener<'a> {
    pub fn write_algorithm(
        &mut self,
        statements: &[Statement<'a>],
        instance: InstanceId,
    ) -> Result<Algorithm> {
        let class = self[instance].class;
        let mut code =
            Code { function: None, ..Code::of_function(self, class, Context::of(instance)) };
        code.statements(statements, 1)?;
        Ok(Algorithm {
            text: code.text,
            assigned: code.assigned.into_iter().collect(),
            read: code.read,
            steps: None,
        })
    }
}

impl<'f, 'a> Code<'f, 'a> {
    pub fn of_function(f: &'f mut Flattener<'a>, function: &'a Class<'a>, cx: Context) -> Self {
        Code {
            f,
            cx,
            function: Some(function),
            may_use_parameters: true,
            text: String::new(),
            assigned: Default::default(),
            read: Vec::new(),
        }
    }

    pub fn line(&mut self, depth: usize, line: &str) {
        _ = writeln!(self.text, "{}{line}", "  ".repeat(depth));
    }

    pub fn statements(&mut self, statements: &[Statement<'a>], depth: usize) -> Result<()> {
        statements.iter().try_for_each(|it| self.statement(&it.action, depth).at(it.node))
    }

    fn block(&mut self, head: &str, body: &[Statement<'a>], depth: usize) -> Result<()> {
        self.line(depth, head);
        self.statements(body, depth + 1)
    }

    fn statement(&mut self, action: &Action<'a>, depth: usize) -> Result<()> {
        let last = match action {
            Action::Assign(target, value) => return self.assignment(target, value, depth),
            Action::AssignAll(pairs) => self.assignment_of_outputs(pairs)?,
            Action::Call(call) => self.expression(call, Precedence::If)?,
            Action::If(branches) | Action::When(branches) => {
                let keyword = if matches!(action, Action::If(_)) { "if" } else { "when" };
                for (index, (condition, body)) in branches.iter().enumerate() {
                    let condition = condition
                        .as_ref()
                        .map(|it| self.expression(it, Precedence::If))
                        .transpose()?;
                    let head =
                        condition.map(|it| format!("{keyword} {it} then")).unwrap_or_default();
                    self.block(
                        &format!("{}{head}", if index > 0 { "else" } else { "" }),
                        body,
                        depth,
                    )?;
                }
                format!("end {keyword}")
            }
            Action::For(index, range, body) => {
                let range = self.expression(range, Precedence::If)?;
                self.block(&format!("for {} in {range} loop", index.name), body, depth)
                    .map(|()| "end for".into())?
            }
            Action::While(condition, body) => {
                let condition = self.expression(condition, Precedence::If)?;
                self.block(&format!("while {condition} loop"), body, depth)
                    .map(|()| "end while".into())?
            }
            Action::Break => "break".into(),
            Action::Return => "return".into(),
        };
        self.line(depth, &format!("{last};"));
        Ok(())
    }

    /// `context` is the loosest that it may be without parentheses.
    pub fn expression(&mut self, expr: &Typed<'a>, context: Precedence) -> Result<String> {
        self.f.enter()?;
        let written = self.kind(expr, context).at(expr.node);
        self.f.leave();
        written.map(|(text, own)| if own < context { format!("({text})") } else { text })
    }

    fn list(&mut self, items: &[Expr<'a>]) -> Result<String> {
        Ok(items
            .iter()
            .map(|it| self.expression(it, Precedence::If))
            .collect::<Result<Vec<_>>>()?
            .join(", "))
    }

    pub fn subscripts(&mut self, subscripts: &Subscripts<'a>) -> Result<String> {
        let texts = subscripts
            .iter()
            .map(|it| it.as_ref().map_or(Ok(":".into()), |it| self.expression(it, Precedence::If)));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        Ok(if texts.is_empty() { String::new() } else { format!("[{}]", texts.join(", ")) })
    }

    fn kind(&mut self, expr: &Typed<'a>, context: Precedence) -> Result<(String, Precedence)> {
        use Precedence::*;
        let primary = match &expr.kind {
            Kind::Literal(scalar) => self.value(&(*scalar).into(), expr.ty, context)?,
            Kind::Index(index) => index.name.into(),
            Kind::End => "end".into(),
            Kind::Reference { holder, steps } => self.reference(expr, holder, steps, context)?,
            Kind::Query(..)
            | Kind::Builtin(
                Builtin::InStream | Builtin::ActualStream | Builtin::GetInstanceName,
                _,
            ) => {
                let value = self
                    .f
                    .expand(expr, self.cx)
                    .needed_for(|| "what this asks about".into(), expr.node)?;
                self.value(&value, expr.ty, context)?
            }
            Kind::Select(array, subscripts) => {
                format!("({}){}", self.expression(array, If)?, self.subscripts(subscripts)?)
            }
            Kind::Field(record, name) => format!("({}).{name}", self.expression(record, If)?),
            Kind::Negate(operand) => {
                return Ok((format!("-{}", self.expression(operand, Product)?), Sum));
            }
            Kind::Not(operand) => {
                return Ok((format!("not {}", self.expression(operand, Relation)?), Not));
            }
            Kind::Chain(first, links) => {
                let mut text =
                    self.expression(first, links[0].operator.precedence().of_left_operand())?;
                for link in links {
                    let (own, dot) =
                        (link.operator.precedence(), if link.is_elementwise { "." } else { "" });
                    let gap = if own < Product || link.is_elementwise { " " } else { "" };
                    _ = write!(
                        text,
                        "{gap}{dot}{}{gap}{}",
                        link.operator.symbol(),
                        self.expression(&link.operand, own.tighter())?
                    );
                }
                return Ok((text, links[links.len() - 1].operator.precedence()));
            }
            Kind::Range(start, step, stop) => {
                let parts = [Some(start), step.as_ref(), Some(stop)]
                    .into_iter()
                    .flatten()
                    .map(|it| self.expression(it, Or));
                return Ok((parts.collect::<Result<Vec<_>>>()?.join(":"), Range));
            }
            Kind::Implied(ranges) => {
                self.check_sizes(expr)?;
                self.expression(&ranges[0], context)?
            }
            Kind::If(branches, otherwise) => {
                let branch = |(condition, value): &(Expr<'a>, Expr<'a>)| {
                    Ok(format!(
                        "if {} then {} else",
                        self.expression(condition, Range)?,
                        self.expression(value, Range)?
                    ))
                };
                return Ok((
                    format!(
                        "{} {}",
                        branches.iter().map(branch).collect::<Result<String>>()?,
                        self.expression(otherwise, Range)?
                    ),
                    If,
                ));
            }
            Kind::Array(items) if items.is_empty() => "fill(0.0, 0)".into(),
            Kind::Array(items) => format!("{{{}}}", self.list(items)?),
            Kind::Matrix(rows) => format!(
                "[{}]",
                rows.iter().map(|it| self.list(it)).collect::<Result<Vec<_>>>()?.join("; ")
            ),
            Kind::Loop { body, index, range, reduction } => {
                let inside = format!(
                    "{} for {} in {}",
                    self.expression(body, If)?,
                    index.name,
                    self.expression(range, If)?
                );
                reduction.map_or(format!("{{{inside}}}"), |it| format!("{}({inside})", it.name()))
            }
            Kind::Total { items, plus, zero } => format!(
                "{}({})",
                self.f.define_total(*plus, *zero, self.cx)?,
                self.expression(items, If)?
            ),
            Kind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments)?,
            Kind::Convert(class, number) => format!(
                "{}({})",
                self.f.define_type(Base::Enumeration(*class))?,
                self.expression(number, If)?
            ),
            Kind::Call(call) => self.call(&call.target, &call.arguments, false)?,
            Kind::Closure(target, arguments) => {
                format!("function {}", self.call(target, arguments, true)?)
            }
        };
        Ok((primary, Primary))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Option<Expr<'a>>]) -> Result<String> {
        let mut texts = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let Some(argument) = argument else { continue };
            let text = self.expression(argument, Precedence::If)?;
            if builtin == Builtin::Ordinal && argument.ty.base == Base::Boolean {
                // It stands only as a subscript, and so needs no parentheses.
                let number = |it: &str| format!("if {it} then 2 else 1");
                return Ok(if argument.ty.rank == 0 {
                    number(&text)
                } else {
                    format!("{{{} for 'item' in {text}}}", number("'item'"))
                });
            }
            texts.push(if builtin.is_named(index, arguments) {
                format!("{}={text}", builtin.inputs()[index].0)
            } else {
                text
            });
        }
        Ok(format!("{}({})", builtin.name(), texts.join(", ")))
    }

    pub fn call(
        &mut self,
        target: &Target<'a>,
        arguments: &[Option<Expr<'a>>],
        is_closure: bool,
    ) -> Result<String> {
        let function = self.f.functions[target.function].clone();
        let name = match &target.given {
            Some(given) => self.expression(given, Precedence::If)?,
            None => {
                let variant = Variant {
                    needs_defaults: arguments.iter().any(Option::is_none),
                    ..self.f.variant(target.function, 0, self.cx)?
                };
                let callee = self.f.callee(variant);
                self.f.define_function(callee)?
            }
        };
        // The record that is written has every field as an input.
        let has_more_inputs = function.is_constructor && function.locals.len() > arguments.len();
        let (mut texts, mut is_named) = (Vec::new(), is_closure || has_more_inputs);
        for (input, argument) in function.inputs().zip(arguments) {
            let text =
                argument.as_ref().map(|it| self.expression(it, Precedence::If)).transpose()?;
            is_named |= text.is_none();
            texts.extend(text.map(|it| if is_named { format!("{}={it}", input.name) } else { it }));
        }
        Ok(format!("{name}({})", texts.join(", ")))
    }

    pub fn value(&mut self, value: &Value, ty: Type, context: Precedence) -> Result<String> {
        self.f.define_type(ty.base)?;
        self.f.define_in(value)?;
        self.read.extend((!value.all(crate::Scalar::is_literal)).then(|| value.clone()));
        Ok(self.f.model.code_of(value, ty, context))
    }

    pub fn is_local(&self, holder: &'a Class<'a>) -> bool {
        self.function.is_some_and(|it| std::ptr::eq(it, holder))
    }

    /// Whether subscripts are the same whenever the code runs.
    pub fn are_fixed(&mut self, subscripts: &Subscripts<'a>) -> bool {
        subscripts.iter().flatten().all(|it| {
            self.is_closed(it)
                && self
                    .f
                    .expand(it, self.cx)
                    .is_ok_and(|it| self.f.model.variability_of(&it) <= Variability::Parameter)
        })
    }

    /// Whether it is sure to have no loop index and no variable of the function.
    fn is_closed(&self, expr: &Typed<'a>) -> bool {
        match &expr.kind {
            Kind::Literal(_) => true,
            Kind::Reference { holder, steps } => {
                !self.is_local(holder)
                    && steps
                        .iter()
                        .flat_map(|it| &it.subscripts)
                        .flatten()
                        .all(|it| self.is_closed(it))
            }
            Kind::Chain(first, links) => {
                self.is_closed(first) && links.iter().all(|it| self.is_closed(&it.operand))
            }
            Kind::Range(start, step, stop) => {
                [start, stop].into_iter().chain(step).all(|it| self.is_closed(it))
            }
            Kind::Builtin(_, arguments) => arguments.iter().flatten().all(|it| self.is_closed(it)),
            _ => false,
        }
    }

    pub fn local_reference(&mut self, steps: &[Step<'a>]) -> Result<String> {
        let parts =
            steps.iter().map(|it| Ok(format!("{}{}", it.name, self.subscripts(&it.subscripts)?)));
        Ok(parts.collect::<Result<Vec<_>>>()?.join("."))
    }

    /// Takes the subscripts off the steps from `first` on. Returns what is left, and those subscripts in a row.
    pub fn without_subscripts(
        expr: &Typed<'a>,
        holder: &'a Class<'a>,
        steps: &[Step<'a>],
        first: usize,
    ) -> (Expr<'a>, Subscripts<'a>) {
        let (mut steps, mut all) = (steps.to_vec(), Vec::new());
        for (index, step) in steps.iter_mut().enumerate() {
            let taken =
                if index < first { Vec::new() } else { std::mem::take(&mut step.subscripts) };
            let rank =
                step.rank - step.subscripts.iter().flatten().filter(|it| it.ty.rank == 0).count();
            all.extend(taken.into_iter().chain(std::iter::repeat(None)).take(rank));
        }
        let whole =
            typed(Kind::Reference { holder, steps }, expr.ty.base.of_rank(all.len()), expr.node);
        while all.pop_if(|it| it.is_none()).is_some() {}
        (whole, all)
    }

    fn reference(
        &mut self,
        expr: &Typed<'a>,
        holder: &'a Class<'a>,
        steps: &[Step<'a>],
        context: Precedence,
    ) -> Result<String> {
        if self.is_local(holder) {
            return self.local_reference(steps);
        }
        // A subscript may be out of range in a branch that is never taken.
        let first = steps
            .iter()
            .position(|it| !self.are_fixed(&it.subscripts))
            .or_else(|| self.f.expand(expr, self.cx).is_err().then_some(0));
        let (whole, subscripts) =
            Code::without_subscripts(expr, holder, steps, first.unwrap_or(steps.len()));
        let mut value = self.f.expand(&whole, self.cx)?;
        if self.function.is_some() && self.f.model.variability_of(&value) > Variability::Constant {
            let evaluated = if self.may_use_parameters {
                self.f.evaluate(&value)
            } else {
                Rule::NotEvaluable.fail("it is a parameter")
            };
            value = evaluated
                .needed_for(|| "what a function takes from its surroundings".into(), expr.node)?;
        }
        let mut text = self.value(
            &value,
            whole.ty,
            if subscripts.is_empty() { context } else { Precedence::If },
        )?;
        let is_name = |it: &str| !it.contains(['(', '{']);
        let is_declared = std::ptr::eq(holder, self.f[TOP].class)
            && steps.len() == 1
            && whole.ty.rank == steps[0].rank
            && !matches!(whole.ty.base, Base::Record(_))
            && holder.member(steps[0].name).is_some_and(|it| it.has(Prefixes::CONSTANT));
        if is_declared
            && !value.items().is_empty()
            && value.scalar().is_none()
            && self.function.is_some_and(|it| it.member(steps[0].name).is_none())
        {
            text = steps[0].name.into();
        } else if self.function.is_some() && value.scalar().is_none() {
            let (ty, sizes) = (
                self.f.define_type(whole.ty.base)?,
                if whole.ty.rank > 0 { format!("{:?}", value.sizes()) } else { String::new() },
            );
            let owner = self.f.name_for(holder.long_form());
            let path = Vec::from_iter(steps.iter().map(|it| it.name)).join(".");
            let wanted = if std::ptr::eq(holder, self.f[TOP].class) {
                format!("constant {}", path.trim_matches('\''))
            } else {
                format!("{owner}.{path}")
            };
            text =
                self.f.define(&wanted, |name| format!("  constant {ty} {name}{sizes} = {text};\n"));
        } else if !subscripts.is_empty() && !is_name(&text) {
            text = format!("({text})");
        }
        Ok(text + &self.subscripts(&subscripts)?)
    }
}
