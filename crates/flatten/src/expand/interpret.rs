//! Runs the statements of a function.

use std::sync::Arc;

use super::{Context, Selection, Variant, arrays};
use crate::fault::{Lazy, Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::typing::{Action, Body, Expr, Kind, Role, Statement};
use crate::{Builtin, CalleeId, Scalar, Value};

#[derive(PartialEq)]
enum Flow {
    Next,
    Break,
    Return,
}

/// A field and the items of it, on the way to what is assigned.
type Way<'a> = (&'a str, Option<Selection>);

impl<'a> Flattener<'a> {
    pub(super) fn run_callee(
        &mut self,
        callee: CalleeId,
        arguments: Vec<Option<Value>>,
    ) -> Result<Value> {
        let variant = self.variant_of(callee);
        Ok(self.run(variant, arguments)?.into_iter().nth(variant.output).unwrap_or(Value::count(0)))
    }

    /// The outputs as literals, under the limit of steps.
    pub(super) fn run(
        &mut self,
        variant: Variant<'a>,
        arguments: Vec<Option<Value>>,
    ) -> Result<Vec<Value>> {
        let is_outermost = self.steps.is_none();
        self.steps.get_or_insert(0);
        let outputs = self
            .interpret(variant, arguments)
            .and_then(|all| all.iter().map(|it| self.evaluate(it)).collect());
        self.steps.take_if(|_| is_outermost);
        outputs
    }

    pub(super) fn interpret(
        &mut self,
        variant: Variant<'a>,
        arguments: Vec<Option<Value>>,
    ) -> Result<Vec<Value>> {
        let (function, body) =
            (self.functions[variant.function].clone(), self.body(variant.function)?);
        let statements = match &*body {
            _ if function.class.is_partial() => {
                return Rule::NotEvaluable
                    .fail(format!("the function `{}` is partial", function.full_name()));
            }
            Body::Statements(statements, _) => statements,
            Body::External(..) => {
                return Rule::NotEvaluable.fail(format!(
                    "`{}` is external code, which is never run",
                    function.full_name()
                ));
            }
            Body::Derivative(..) => {
                return Rule::NotEvaluable.fail(format!(
                    "`{}` is a partial derivative, which is never run",
                    function.full_name()
                ));
            }
        };
        self.in_frame(&function, arguments, Context::of(variant.home), |this, cx| {
            // A default sees the other variables as they are before any statement.
            for (slot, _) in function
                .locals
                .iter()
                .enumerate()
                .filter(|it| it.1.default.is_some() || it.1.ty.rank > 0)
            {
                this.local(slot, cx)?;
            }
            this.block(statements, cx)?;
            function
                .locals
                .iter()
                .enumerate()
                .filter(|it| it.1.role == Role::Output)
                .map(|it| this.local(it.0, cx))
                .collect()
        })
    }

    fn block(&mut self, statements: &[Statement<'a>], cx: Context) -> Result<Flow> {
        for Statement { action, node } in statements {
            self.spend(1)?;
            match self.nested(|this| this.act(action, cx)).at(*node)? {
                Flow::Next => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::Next)
    }

    fn holds(&mut self, condition: &Expr<'a>, cx: Context) -> Result<bool> {
        self.spend(1)?;
        self.expand(condition, cx).and_then(|it| self.truth(&it))
    }

    fn act(&mut self, action: &Action<'a>, cx: Context) -> Result<Flow> {
        let mut flow = Flow::Next;
        match action {
            Action::Assign(target, value) => {
                self.expand(value, cx).and_then(|it| self.assign(target, it, cx))?
            }
            Action::AssignAll(pairs) => {
                let Some(Kind::Call(call)) = pairs.iter().flatten().next().map(|it| &it.1.kind)
                else {
                    return Ok(flow);
                };
                let (variant, arguments) = self.target(&call.target, &call.arguments, cx)?;
                for (pair, output) in pairs.iter().zip(self.run(variant, arguments)?) {
                    pair.iter().try_for_each(|it| self.assign(&it.0, output.clone(), cx))?;
                }
            }
            Action::Call(call) => self.perform(call, cx)?,
            Action::If(branches) => {
                for (condition, body) in branches {
                    if condition.as_ref().map_or(Ok(true), |it| self.holds(it, cx))? {
                        return self.block(body, cx);
                    }
                }
            }
            Action::For(index, range, body) => self.for_each(*index, range, cx, |this| {
                flow = this.block(body, cx)?;
                Ok(flow == Flow::Next)
            })?,
            Action::While(condition, body) => {
                while flow == Flow::Next && self.holds(condition, cx)? {
                    flow = self.block(body, cx)?;
                }
            }
            Action::When(_) => return Rule::Statement.fail("`when` cannot stand in a function"),
            Action::Break => return Ok(Flow::Break),
            Action::Return => return Ok(Flow::Return),
        }
        Ok(if flow == Flow::Return { flow } else { Flow::Next })
    }

    fn perform(&mut self, call: &Expr<'a>, cx: Context) -> Result<()> {
        match &call.kind {
            Kind::Builtin(Builtin::Assert, arguments) => {
                let [Some(condition), Some(message), level] = &arguments[..] else { return Ok(()) };
                let is_warning = |it: &Value| matches!(it.scalar(), Some(Scalar::Literal(_, 1)));
                if self.holds(condition, cx)?
                    || level
                        .as_ref()
                        .map(|it| self.expand(it, cx))
                        .transpose()?
                        .as_ref()
                        .is_some_and(is_warning)
                {
                    return Ok(());
                }
                let text = match self.expand(message, cx).and_then(|it| self.literal(&it)) {
                    Ok(Scalar::String(text)) => format!(
                        ": {}",
                        Vec::from_iter(self.model.strings[text].split_whitespace()).join(" ")
                    ),
                    _ => String::new(),
                };
                Rule::Evaluation.fail(format!("an assertion fails{text}"))
            }
            Kind::Call(it)
                if it.extra_rank == 0 && !self.functions[it.target.function].is_constructor =>
            {
                let (variant, arguments) = self.target(&it.target, &it.arguments, cx)?;
                self.run(variant, arguments).map(drop)
            }
            _ => self.expand(call, cx).and_then(|it| self.evaluate(&it)).map(drop),
        }
    }

    fn assign(&mut self, target: &Expr<'a>, value: Value, cx: Context) -> Result<()> {
        let function = self.frame(cx).function.clone();
        let (steps, slot) = match &target.kind {
            Kind::Reference { holder, steps } if std::ptr::eq(*holder, function.class) => {
                (steps, function.slot(steps[0].name).unwrap_or_default())
            }
            _ => return Rule::Statement.fail("a function can assign only its own variables"),
        };
        let value = self.coerce(value, target.ty.base);
        if let [step] = &steps[..]
            && step.subscripts.is_empty()
        {
            self.check_sizes(&function.locals[slot], &value, cx)?;
            self.frame(cx).values[slot] = Lazy::Known(value);
            return Ok(());
        }
        let (mut part, mut way) = (self.local(slot, cx)?, Vec::new());
        for (index, step) in steps.iter().enumerate() {
            if index > 0 {
                part = part
                    .items()
                    .first()
                    .map_or(Ok(part.clone()), |it| arrays::field(it, step.name))?;
            }
            let is_whole = step.subscripts.is_empty() && index + 1 == steps.len();
            let subscripts = self.subscripts(&step.subscripts, part.sizes(), cx)?;
            let selection = Selection::of(part.sizes(), &subscripts)?
                .ok_or_else(|| Rule::NotEvaluable.fault("a subscript varies"))?;
            way.push((step.name, (!is_whole).then_some(selection)));
        }
        // With no other owner, the array is changed in place.
        drop(part);
        match &mut self.frame(cx).values[slot] {
            Lazy::Known(variable) => store(variable, &way, value),
            _ => Ok(()),
        }
    }
}

fn store(variable: &mut Value, way: &[Way], value: Value) -> Result<()> {
    let Some(((_, Some(selection)), rest)) = way.split_first() else {
        *variable = value;
        return Ok(());
    };
    let rank = selection.sizes.len();
    arrays::agree(
        "the two sides",
        &selection.sizes,
        value.sizes().get(..rank).unwrap_or_default(),
    )?;
    let items = match variable {
        Value::Array(array) => {
            let array = Arc::make_mut(array);
            array.whole = None;
            &mut array.items[..]
        }
        other => std::slice::from_mut(other),
    };
    for (index, &offset) in selection.offsets.iter().enumerate() {
        match (items.get_mut(offset), rest.first()) {
            (Some(Value::Record(record)), Some((name, _))) => {
                let record = Arc::make_mut(record);
                record.whole = None;
                record
                    .fields
                    .iter_mut()
                    .filter(|it| *it.0 == **name)
                    .try_for_each(|it| store(&mut it.1, rest, value.part(rank, index)))?;
            }
            (Some(item), _) => *item = value.part(rank, index),
            (None, _) => return Rule::Size.fail("these components differ in size"),
        }
    }
    Ok(())
}
