//! Calls of functions and constructors, and functions as arguments.

use moxml_semantics::{Class, Element};
use moxml_syntax::{Node, NodeKind};

use super::{Arguments, Call, Expr, FunctionId, Kind, Target, Typer, children, typed};
use crate::Base;
use crate::fault::{Locate, Result, Rule};

/// The arguments of a call as they are written.
#[derive(Default)]
pub(super) struct Given<'a> {
    pub positional: Vec<Expr<'a>>,
    pub named: Vec<(Node<'a>, Expr<'a>)>,
}

impl<'a> Given<'a> {
    pub fn of<const N: usize>(positional: [Expr<'a>; N]) -> Given<'a> {
        Given { positional: positional.into(), named: Vec::new() }
    }

    /// In the order of the inputs of `function`, which have these names.
    pub fn in_order(&self, function: &str, inputs: &[&str]) -> Result<Arguments<'a>> {
        if let Some(surplus) = self.positional.get(inputs.len()) {
            return Rule::Arguments
                .fail_at(surplus.node, format!("`{function}` has no input for this argument"));
        }
        let mut arguments =
            Vec::from_iter((0..inputs.len()).map(|it| self.positional.get(it).cloned()));
        for (name, value) in &self.named {
            let Some(index) = inputs.iter().position(|it| *it == name.text()) else {
                return Rule::Arguments
                    .fail_at(*name, format!("`{function}` has no input `{}`", name.text()));
            };
            if arguments[index].replace(value.clone()).is_some() {
                return Rule::Arguments
                    .fail_at(*name, format!("the input `{}` is given twice", name.text()));
            }
        }
        Ok(arguments)
    }
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn given(&mut self, list: Node<'a>) -> Result<Given<'a>> {
        let mut given = Given::default();
        for argument in list.children() {
            match argument.kind() {
                NodeKind::NamedArgument => {
                    let [name, value] = children(argument)?;
                    given.named.push((name, self.expression(value)?));
                }
                NodeKind::ForIndex => {
                    return Rule::Arguments.fail_at(
                        argument,
                        "only `array`, `sum`, `product`, `min` and `max` take a `for`",
                    );
                }
                _ => given.positional.push(self.expression(argument)?),
            }
        }
        Ok(given)
    }

    fn callee(&self, name: Node<'a>) -> Result<&'a Element<'a>> {
        self.resolve(name, usize::MAX)?
            .pop()
            .ok_or_else(|| Rule::Unresolved.fault("this has no name"))
    }

    pub(super) fn call(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let [name, list] = children(node)?;
        if let keyword @ ("der" | "initial" | "pure") = name.text() {
            return self.builtin(keyword, node, list);
        }
        let element = self.callee(name)?;
        let class = self.f.type_class(element)?;
        let is_enumeration =
            matches!(class.primitive(), Some(moxml_semantics::Primitive::Enumeration(_)));
        if element.declaration.is_predefined() && !is_enumeration {
            return self.builtin(element.name(), node, list);
        }
        let given = self.given(list)?;
        let restriction = class.restriction();
        let constructor = match restriction {
            _ if restriction.is_function() => None,
            _ if is_enumeration => return self.conversion(class, &given, node),
            _ if class.is_external_object() => class.member("constructor").and_then(Element::class),
            moxml_syntax::ast::Restriction::Operator => {
                let functions = class
                    .overloads()
                    .into_iter()
                    .map(|it| self.f.function(it))
                    .collect::<Result<Vec<_>>>()?;
                let call = self.choose(&functions, &given, false, node)?;
                return call.ok_or_else(|| {
                    Rule::Arguments.fault("no function of this operator takes these arguments")
                });
            }
            _ if element.is_class() && class.long_form().restriction().is_record() => {
                match self.construct(class, &given, node)? {
                    Some(record) => return Ok(record),
                    None => None,
                }
            }
            _ => {
                return Rule::Type.fail_at(
                    name,
                    format!("`{}` is {restriction}, and cannot be called", class.name()),
                );
            }
        };
        let target = Target {
            function: self.f.function(constructor.unwrap_or(class))?,
            given: (!element.is_class()).then(|| self.reference(name)).transpose()?,
        };
        self.bind(target, &given, true, node)
    }

    fn conversion(
        &mut self,
        class: &'a Class<'a>,
        given: &Given<'a>,
        node: Node<'a>,
    ) -> Result<Expr<'a>> {
        let base = self.f.base_of(class)?;
        let (Some(id), [Some(number)]) = (base.class(), &given.in_order(class.name(), &["i"])?[..])
        else {
            return Rule::Arguments
                .fail(format!("`{}` takes the number of a literal", class.name()));
        };
        self.f.require(Base::Integer.of_rank(number.ty.rank), number, || {
            "the number of a literal".into()
        })?;
        Ok(typed(Kind::Convert(id, number.clone()), base.of_rank(number.ty.rank), node))
    }

    /// A call of an overloaded constructor, or the cast of a model to a record.
    fn construct(
        &mut self,
        class: &'a Class<'a>,
        given: &Given<'a>,
        node: Node<'a>,
    ) -> Result<Option<Expr<'a>>> {
        let base = self.f.base_of(class)?;
        let overloads = self.overloads(base, "constructor")?;
        // Inside such a constructor, the name can only mean the one that it hides.
        let is_inside = self.scope.classes().any(|it| it.name() == "'constructor'");
        if !is_inside && let Some(call) = self.choose(&overloads, given, true, node)? {
            return Ok(Some(call));
        }
        let is_model = |it: &Expr| matches!(it.ty.base, Base::Record(id) if !self.f.classes[id].long_form().restriction().is_record());
        let ([model], []) = (&given.positional[..], &given.named[..]) else { return Ok(None) };
        if !is_model(model) {
            return Ok(None);
        }
        let function = self.f.function(class)?;
        let inputs = Vec::from_iter(
            self.f.functions[function].inputs().map(|it| it.element.declaration.ident),
        );
        let named = inputs
            .into_iter()
            .filter_map(|name| Some((name, self.field(model.clone(), name.text(), node).ok()?)))
            .collect();
        self.bind(
            Target { function, given: None },
            &Given { positional: Vec::new(), named },
            true,
            node,
        )
        .map(Some)
    }

    /// The call of the only one of `functions` that takes the arguments.
    pub(super) fn choose(
        &mut self,
        functions: &[FunctionId<'a>],
        given: &Given<'a>,
        may_vectorise: bool,
        node: Node<'a>,
    ) -> Result<Option<Expr<'a>>> {
        for vectorises in [false, true].into_iter().filter(|&it| may_vectorise || !it) {
            let bind = |&function| {
                self.bind(Target { function, given: None }, given, vectorises, node).ok()
            };
            let mut calls = functions.iter().filter_map(bind);
            match (calls.next(), calls.next()) {
                (Some(_), Some(_)) => {
                    return Rule::Arguments
                        .fail("several functions of the operator take these arguments");
                }
                (Some(call), None) => return Ok(Some(call)),
                _ => {}
            }
        }
        Ok(None)
    }

    fn bind(
        &self,
        target: Target<'a>,
        given: &Given<'a>,
        may_vectorise: bool,
        node: Node<'a>,
    ) -> Result<Expr<'a>> {
        let function = &self.f.functions[target.function];
        let name = function.class.name();
        let arguments =
            given.in_order(name, &Vec::from_iter(function.inputs().map(|it| it.element.name())))?;
        let mut extra_rank = 0;
        for (input, argument) in function.inputs().zip(&arguments) {
            let Some(argument) = argument else {
                if !input.has_default() {
                    return Rule::Arguments
                        .fail(format!("the input `{}` of `{name}` has no value", input.name));
                }
                continue;
            };
            let surplus = argument.ty.rank.saturating_sub(input.ty.rank);
            if extra_rank == 0 && may_vectorise && function.outputs().count() <= 1 {
                extra_rank = surplus;
            }
            let rank = input.ty.rank + if surplus > 0 { extra_rank } else { 0 };
            self.f.require(input.ty.base.of_rank(rank), argument, || {
                format!("the input `{}` of `{name}`", input.name)
            })?;
        }
        let ty = function.result;
        Ok(typed(
            Kind::Call(Call { target, arguments, extra_rank, output: 0 }),
            ty.base.of_rank(ty.rank + extra_rank),
            node,
        ))
    }

    /// For each item of a list such as `(a, , b)`, the call for that output.
    pub fn outputs(
        &mut self,
        list: Node<'a>,
        call: Node<'a>,
    ) -> Result<Vec<Option<(Expr<'a>, Expr<'a>)>>> {
        let call = self.expression(call)?;
        let output = |(output, node): (usize, Node<'a>)| {
            let value = match &call.kind {
                Kind::Call(it) => {
                    self.f.functions[it.target.function].outputs().nth(output).map(|local| {
                        typed(
                            Kind::Call(Call { output, ..it.clone() }),
                            local.ty.base.of_rank(local.ty.rank + it.extra_rank),
                            call.node,
                        )
                    })
                }
                Kind::Builtin(crate::Builtin::SpatialDistribution, _) => (output < 2).then(|| {
                    typed(
                        Kind::Select(call.clone(), vec![Some(super::integer(output + 1, node))]),
                        Base::Real.scalar(),
                        call.node,
                    )
                }),
                _ => {
                    return Rule::Type
                        .fail_at(call.node, "a list of outputs needs the call of a function");
                }
            };
            let value = value
                .ok_or_else(|| Rule::Arguments.fault("the function has no output for this"))
                .at(node)?;
            (node.kind() != NodeKind::Omitted)
                .then(|| Ok((self.expression(node)?, value)))
                .transpose()
        };
        list.children().enumerate().map(output).collect()
    }

    pub(super) fn closure(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let [name, list] = children(node)?;
        self.function_value(node, name, Some(list))
    }

    pub(super) fn function_value(
        &mut self,
        node: Node<'a>,
        name: Node<'a>,
        list: Option<Node<'a>>,
    ) -> Result<Expr<'a>> {
        let element = self.callee(name)?;
        let class = self.f.type_class(element)?;
        if element.declaration.is_predefined() || !class.restriction().is_function() {
            return Rule::Type
                .fail_at(name, "only a function that is written in Modelica can be an argument");
        }
        let given = list.map(|it| self.given(it)).transpose()?.unwrap_or_default();
        let target = Target {
            function: self.f.function(class)?,
            given: (!element.is_class()).then(|| self.reference(name)).transpose()?,
        };
        let function = &self.f.functions[target.function];
        let arguments = given.in_order(
            class.name(),
            &Vec::from_iter(function.inputs().map(|it| it.element.name())),
        )?;
        for (input, argument) in function.inputs().zip(&arguments) {
            argument.iter().try_for_each(|it| {
                self.f.require(input.ty, it, || format!("the input `{}`", input.name))
            })?;
        }
        Ok(typed(Kind::Closure(target, arguments), self.f.base_of(class)?.scalar(), node))
    }
}
