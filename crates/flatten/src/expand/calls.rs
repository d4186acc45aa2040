//! Calls: run if their arguments are literals, inlined if the function asks for it, and else kept as terms.

use std::rc::Rc;
use std::sync::Arc;

use moxml_semantics::Class;

use super::{Context, arrays};
use crate::fault::{Lazy, Locate, Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, TOP};
use crate::model::subscripts;
use crate::typing::{Body, Call, Dimension, Expr, Function, FunctionId, Local, Role, Target};
use crate::{Array, Base, Callee, CalleeId, Fields, Scalar, Term, Value, Variability};

pub struct Frame<'a> {
    pub function: Rc<Function<'a>>,
    pub values: Vec<Lazy<Value>>,
    /// That of the function whose variable this record is.
    parent: Option<usize>,
}

/// A function as the flat model has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variant<'a> {
    pub function: FunctionId<'a>,
    /// The instance or package that it is a member of.
    pub home: InstanceId,
    pub output: usize,
    /// Whether a caller leaves arguments out.
    pub needs_defaults: bool,
}

impl<'a> Flattener<'a> {
    pub fn variant(
        &mut self,
        function: FunctionId<'a>,
        output: usize,
        cx: Context,
    ) -> Result<Variant<'a>> {
        let home = self.functions[function]
            .class
            .element
            .holder
            .map(|it| self.instance_for(it, cx.instance))
            .transpose()?;
        Ok(Variant { function, home: home.unwrap_or(TOP), output, needs_defaults: false })
    }

    pub fn callee(&mut self, variant: Variant<'a>) -> CalleeId {
        let (index, is_new) = self.variants.insert_full(variant);
        if is_new {
            let inputs = self.functions[variant.function]
                .inputs()
                .map(|it| (it.name.clone(), it.ty))
                .collect();
            self.model.callees.alloc(Callee { name: String::new(), inputs });
        }
        CalleeId::from_raw((index as u32).into())
    }

    pub fn variant_of(&self, callee: CalleeId) -> Variant<'a> {
        self.variants[callee.into_raw().into_u32() as usize]
    }

    /// The function that is meant, and its arguments with those that were bound before.
    pub(super) fn target(
        &mut self,
        target: &Target<'a>,
        arguments: &[Option<Expr<'a>>],
        cx: Context,
    ) -> Result<(Variant<'a>, Vec<Option<Value>>)> {
        let arguments = self.expand_arguments(arguments, cx)?;
        let Some(given) = &target.given else {
            return Ok((self.variant(target.function, 0, cx)?, arguments));
        };
        let closure = self.expand(given, cx)?.scalar().and_then(|it| self.model.term(it).cloned());
        let Some(Term::Closure(callee, mut bound)) = closure else {
            return Rule::NotEvaluable.fail("this function is not known");
        };
        let mut arguments = arguments.into_iter();
        bound.iter_mut().filter(|it| it.is_none()).for_each(|it| *it = arguments.next().flatten());
        Ok((self.variant_of(callee), bound))
    }

    pub(super) fn closure(
        &mut self,
        target: &Target<'a>,
        arguments: &[Option<Expr<'a>>],
        cx: Context,
    ) -> Result<Value> {
        let (variant, arguments) = self.target(target, arguments, cx)?;
        let callee = self.callee(Variant { needs_defaults: true, ..variant });
        Ok(self.term(Term::Closure(callee, arguments)).into())
    }

    pub(super) fn call(&mut self, call: &Call<'a>, cx: Context) -> Result<Value> {
        let (variant, arguments) = self.target(&call.target, &call.arguments, cx)?;
        let variant = Variant { output: call.output, needs_defaults: false, ..variant };
        let function = self.functions[variant.function].clone();
        let is_vectorised = Vec::from_iter(
            function
                .inputs()
                .zip(&arguments)
                .map(|(input, it)| it.as_ref().is_some_and(|it| it.sizes().len() > input.ty.rank)),
        );
        let mut outer = arguments
            .iter()
            .zip(&is_vectorised)
            .filter(|it| *it.1)
            .flat_map(|it| it.0)
            .map(|it| &it.sizes()[..call.extra_rank]);
        let Some(sizes) = outer.next().filter(|_| call.extra_rank > 0) else {
            return self.apply_variant(variant, arguments);
        };
        outer.try_for_each(|it| arrays::agree("the arguments", sizes, it))?;
        let part = |offset| {
            let own = arguments.iter().zip(&is_vectorised).map(|(it, &splits)| {
                it.as_ref().map(|it| it.part(if splits { sizes.len() } else { 0 }, offset))
            });
            self.apply_variant(variant, own.collect())
        };
        arrays::stack(sizes.to_vec(), (0..sizes.iter().product()).map(part).collect::<Result<_>>()?)
    }

    pub fn apply(
        &mut self,
        function: FunctionId<'a>,
        arguments: Vec<Option<Value>>,
        output: usize,
        cx: Context,
    ) -> Result<Value> {
        self.variant(function, output, cx).and_then(|it| self.apply_variant(it, arguments))
    }

    fn apply_variant(
        &mut self,
        variant: Variant<'a>,
        arguments: Vec<Option<Value>>,
    ) -> Result<Value> {
        let function = self.functions[variant.function].clone();
        if function.is_constructor {
            return self.in_frame(&function, arguments, Context::of(variant.home), |this, cx| {
                this.fields(cx)
            });
        }
        let is_constant = arguments
            .iter()
            .flatten()
            .all(|it| self.model.variability_of(it) == Variability::Constant);
        let has_output = function.result.base != Base::Nothing;
        if is_constant && has_output && !self.keeps(function.result.base) {
            match self.run(variant, arguments.clone()) {
                Ok(mut outputs) => return Ok(outputs.swap_remove(variant.output)),
                // What fails now may never be called in a simulation.
                Err(fault)
                    if self.steps.is_none()
                        && matches!(
                            fault.rule,
                            Rule::NotEvaluable | Rule::Evaluation | Rule::Size | Rule::Limit
                        ) => {}
                Err(fault) => return Err(fault),
            }
        } else if has_output && let Some(inlined) = self.inline(variant, &arguments)? {
            return Ok(inlined);
        }
        if function.class.is_partial() && self.guessed_number.is_none() {
            return Rule::Partial
                .fail(format!("the function `{}` is partial", function.full_name()));
        }
        let (arguments, shape) =
            self.in_frame(&function, arguments, Context::of(variant.home), |this, cx| {
                let slots =
                    |role| function.locals.iter().enumerate().filter(move |it| it.1.role == role);
                let arguments = slots(Role::Input)
                    .map(|it| this.local(it.0, cx))
                    .collect::<Result<Vec<_>>>()?;
                let open_before = std::mem::take(&mut this.has_open_size);
                let shape = slots(Role::Output).nth(variant.output).map(|(slot, output)| {
                    match output.dimensions.iter().any(|it| matches!(it, Dimension::Open)) {
                        true => this.local(slot, cx),
                        false => this.unassigned(output, cx),
                    }
                });
                let is_open = std::mem::replace(&mut this.has_open_size, open_before);
                Ok((
                    arguments,
                    Some(shape.transpose()?.unwrap_or(Value::count(0))).filter(|_| !is_open),
                ))
            })?;
        let callee = self.callee(variant);
        let term = self.term(Term::Call(callee, arguments));
        match (shape, term) {
            (None, Scalar::Term(id)) => self.evaluate_term(id).map_err(|mut fault| {
                fault.message = format!(
                    "the size of the output of `{}` is known only by running it, but {}",
                    function.class.name(),
                    fault.message
                );
                fault.place = None;
                fault
            }),
            (shape, _) => Ok(self.result_of(term, &shape.unwrap_or(Value::count(0)))),
        }
    }

    fn inline(
        &mut self,
        variant: Variant<'a>,
        arguments: &[Option<Value>],
    ) -> Result<Option<Value>> {
        if !matches!(*self.body(variant.function)?, Body::Statements(_, true))
            || self.inlined.contains(&variant.function)
        {
            return Ok(None);
        }
        self.inlined.push(variant.function);
        let outputs = self.interpret(variant, arguments.to_vec());
        self.inlined.pop();
        Ok(outputs.ok().map(|mut it| it.swap_remove(variant.output)))
    }

    /// The items and fields of a term that has the form of `shape`.
    pub(super) fn result_of(&mut self, term: Scalar, shape: &Value) -> Value {
        match (term, shape) {
            (Scalar::Term(id), Value::Array(array)) => {
                let item = |(offset, shape)| {
                    let place = subscripts(&array.sizes, offset)
                        .into_iter()
                        .map(|it| Scalar::Integer(it as i64 + 1));
                    let item = self.term(Term::Item(term.into(), place.collect()));
                    self.result_of(item, shape)
                };
                let items = Vec::from_iter(array.items.iter().enumerate().map(item));
                Value::Array(Arc::new(Array {
                    sizes: array.sizes.clone(),
                    whole: Some(id).filter(|_| !items.is_empty()),
                    items,
                }))
            }
            (Scalar::Term(id), Value::Record(record)) => {
                let field = |(name, shape): &(crate::Name, Value)| {
                    let field = self.term(Term::Field(id, name.clone()));
                    (name.clone(), self.result_of(field, shape))
                };
                Value::Record(Arc::new(Fields {
                    fields: record.fields.iter().map(field).collect(),
                    whole: Some(id),
                }))
            }
            _ => term.into(),
        }
    }

    /// Runs `work` in a new call, whose inputs are checked against their sizes.
    pub(super) fn in_frame<T>(
        &mut self,
        function: &Rc<Function<'a>>,
        arguments: Vec<Option<Value>>,
        around: Context,
        work: impl FnOnce(&mut Self, Context) -> Result<T>,
    ) -> Result<T> {
        let mut arguments = arguments.into_iter();
        let given = |local: &Local| {
            (local.role == Role::Input)
                .then(|| arguments.next().flatten())
                .flatten()
                .map(|it| self.coerce(it, local.ty.base))
        };
        let values = function
            .locals
            .iter()
            .map(given)
            .map(|it| it.map_or(Lazy::Unknown, Lazy::Known))
            .collect();
        let cx = Context { frame: Some(self.frames.len()), ..around };
        self.frames.push(Frame { function: function.clone(), values, parent: around.frame });
        let result = self.nested(|this| {
            for (slot, local) in function.locals.iter().enumerate().filter(|it| it.1.ty.rank > 0) {
                if let Lazy::Known(value) = this.frame(cx).values[slot].clone() {
                    this.check_sizes(local, &value, cx)?;
                }
            }
            work(this, cx)
        });
        self.frames.pop();
        result
    }

    pub(super) fn frame(&mut self, cx: Context) -> &mut Frame<'a> {
        &mut self.frames[cx.frame.unwrap_or_default()]
    }

    pub(super) fn check_sizes(
        &mut self,
        local: &Local<'a>,
        value: &Value,
        cx: Context,
    ) -> Result<()> {
        for (&dimension, &size) in
            local.dimensions.iter().zip(value.sizes()).filter(|it| !matches!(it.0, Dimension::Open))
        {
            match self.dimension_size(dimension, &local.name, cx) {
                Ok(wanted)
                    if wanted != size && !(value.items().is_empty() && value.sizes().len() > 1) =>
                {
                    let owner = self.frame(cx).function.class.name();
                    return Rule::Size.fail(format!(
                        "`{}` of `{owner}` has a size of {wanted}, but its value has {}",
                        local.name,
                        arrays::sizes_text(value.sizes())
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn frame_of(&self, class: &'a Class<'a>, cx: Context) -> Option<usize> {
        std::iter::successors(cx.frame, |&it| self.frames[it].parent)
            .find(|&it| std::ptr::eq(self.frames[it].function.class, class))
    }

    pub(super) fn local_named(
        &mut self,
        class: &'a Class<'a>,
        name: &str,
        cx: Context,
    ) -> Result<Option<Value>> {
        let found = self
            .frame_of(class, cx)
            .and_then(|frame| Some((frame, self.frames[frame].function.slot(name)?)));
        found
            .map(|(frame, slot)| self.local(slot, Context { frame: Some(frame), ..cx }))
            .transpose()
    }

    pub(super) fn local(&mut self, slot: usize, cx: Context) -> Result<Value> {
        let frame = self.frame(cx);
        if let Lazy::Known(known) = &frame.values[slot] {
            return Ok(known.clone());
        }
        let function = frame.function.clone();
        let local = &function.locals[slot];
        if let Lazy::Busy = std::mem::replace(&mut frame.values[slot], Lazy::Busy) {
            return Rule::Cycle.fail_at(
                local.element.declaration.ident,
                format!("the value of `{}` depends on itself", local.name),
            );
        }
        let value = self.default_of(local).and_then(|default| match default {
            Some(default) => self.expand(&default, cx).map(|it| self.coerce(it, local.ty.base)),
            None => self.unassigned(local, cx),
        });
        self.frame(cx).values[slot] = value.clone().map_or(Lazy::Unknown, Lazy::Known);
        value
    }

    /// What a variable is before it is assigned, which shows its sizes and fields.
    fn unassigned(&mut self, local: &Local<'a>, cx: Context) -> Result<Value> {
        self.has_open_size |= local.dimensions.iter().any(|it| matches!(it, Dimension::Open));
        let sizes = local
            .dimensions
            .iter()
            .map(|&it| self.dimension_size(it, &local.name, cx))
            .collect::<Result<Vec<_>>>()?;
        let count = within_limit(&sizes).at(local.element.declaration.ident)?;
        self.spend(count / 8)?;
        let item = match (local.ty.base, local.element.class()) {
            (Base::Record(_), Some(class)) => {
                let record = self.function(class).map(|it| self.functions[it].clone())?;
                self.in_frame(&record, Vec::new(), cx, Self::fields)?
            }
            (base, _) => self.blank(base).into(),
        };
        Ok(Value::array(sizes, vec![item; count]))
    }

    fn fields(&mut self, cx: Context) -> Result<Value> {
        let function = self.frame(cx).function.clone();
        let field =
            |(slot, local): (usize, &Local)| Ok((local.name.clone(), self.local(slot, cx)?));
        Ok(Value::record(function.locals.iter().enumerate().map(field).collect::<Result<_>>()?))
    }
}
