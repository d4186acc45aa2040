//! The definitions of functions, records and external objects.

use std::fmt::Write;

use moxml_semantics::{Class, Element, Scope};
use moxml_syntax::{Node, NodeKind, Precedence};

use super::code::Code;
use crate::expand::{Context, Variant};
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::TOP;
use crate::typing::{Body, Dimension, Function, FunctionId, Local, Role};
use crate::{Base, CalleeId, ClassId};

impl<'a> Flattener<'a> {
    /// Returns its name.
    pub(super) fn define_function(&mut self, callee: CalleeId) -> Result<String> {
        if self.model.callees[callee].name.is_empty() {
            let variant = self.variant_of(callee);
            let ident = self.functions[variant.function].class.declaration().ident;
            self.model.callees[callee].name =
                self.outside_calls(|this| this.new_function(callee, variant)).at(ident)?;
        }
        Ok(self.model.callees[callee].name.clone())
    }

    fn new_function(&mut self, callee: CalleeId, variant: Variant<'a>) -> Result<String> {
        let function = self.functions[variant.function].clone();
        if function.is_constructor
            || function.class.name() == "constructor"
                && matches!(function.result.base, Base::Object(_))
        {
            function.inputs().try_for_each(|it| self.define_type(it.ty.base).map(drop))?;
            return self.define_type(function.result.base);
        }
        let mut wanted = self.name_for(function.class.long_form());
        if let Some(output) = function.outputs().nth(variant.output).filter(|_| variant.output > 0)
        {
            wanted = format!("{}.{}", wanted.trim_matches('\''), output.name);
        }
        if let Body::Derivative(base, clause) = *self.body(variant.function)? {
            let base =
                self.function(base).map(|function| self.callee(Variant { function, ..variant }))?;
            let (base, inputs) = (
                self.define_function(base)?,
                Vec::from_iter(clause.children_of(NodeKind::Ident).map(Node::text)).join(", "),
            );
            return Ok(self
                .define(&wanted, |name| format!("  function {name} = der({base}, {inputs});\n")));
        }
        // One that calls itself needs its name before its text is known.
        if !self.definitions.open.insert(callee) {
            return Ok(self.fresh_name(&wanted));
        }
        let (keywords, members) = (purity(function.class), self.function_text(variant)?);
        let text = |name: &str| format!("  {keywords} {name}\n{members}  end {name};\n");
        match self.model.callees[callee].name.clone() {
            name if name.is_empty() => Ok(self.define(&wanted, text)),
            name => {
                self.model.definitions.push(text(&name));
                Ok(name)
            }
        }
    }

    fn function_text(&mut self, variant: Variant<'a>) -> Result<String> {
        let (function, body) =
            (self.functions[variant.function].clone(), self.body(variant.function)?);
        let mut code = Code::of_function(self, function.class, Context::of(variant.home));
        // A call in an expression has only the first output, so a variant hides those before its own.
        let hidden = Vec::from_iter(function.outputs().take(variant.output).map(|it| &it.name));
        let role = |it: &Local| if hidden.contains(&&it.name) { Role::Other } else { it.role };
        for local in function.locals.iter().filter(|it| role(it) != Role::Other) {
            code.local(
                if local.role == Role::Input { "input " } else { "output " },
                local,
                local.role == Role::Input && !variant.needs_defaults,
            )?;
        }
        for (index, local) in
            function.locals.iter().filter(|it| role(it) == Role::Other).enumerate()
        {
            code.text += if index == 0 { "  protected\n" } else { "" };
            code.local("", local, false)?;
        }
        match &*body {
            Body::Statements(statements, _) if statements.is_empty() => {}
            Body::Statements(statements, _) => {
                code.text += "  algorithm\n";
                code.statements(statements, 2)?;
            }
            Body::External(node, scope) => code.external(&function, *node, *scope)?,
            Body::Derivative(..) => {}
        }
        Ok(code.text)
    }

    /// The fields of a record, or the inputs and outputs of a function type.
    pub(super) fn interface(&mut self, class: &'a Class<'a>) -> Result<String> {
        let id = self.function(class)?;
        let (function, home) =
            (self.functions[id].clone(), self.variant(id, 0, Context::of(TOP))?.home);
        let mut code = Code::of_function(self, class, Context::of(home));
        for local in &function.locals {
            match local.role {
                _ if function.is_constructor => code.local("", local, true)?,
                Role::Input => code.local("input ", local, true)?,
                Role::Output => code.local("output ", local, true)?,
                Role::Other => {}
            }
        }
        Ok(code.text)
    }

    pub(super) fn define_object(&mut self, id: ClassId, wanted: &str) -> Result<String> {
        let class = self.classes[id].long_form();
        let same = self.classes.iter().find(|&(other, it)| {
            it.long_form().declaration().node == class.declaration().node
                && !self.model.classes[other].name.is_empty()
        });
        if let Some((other, _)) = same {
            return Ok(self.model.classes[other].name.clone());
        }
        // Its functions name it.
        let name = self.fresh_name(wanted);
        self.model.classes[id].name = name.clone();
        let mut text = format!("  class {name}\n    extends ExternalObject;\n");
        for member in ["constructor", "destructor"] {
            let function = class.member(member).and_then(Element::class).ok_or_else(|| {
                Rule::Unresolved.fault(format!("`{}` has no `{member}`", class.name()))
            })?;
            let variant =
                self.function(function).and_then(|it| self.variant(it, 0, Context::of(TOP)))?;
            _ = write!(
                text,
                "  {} {member}\n{}  end {member};\n",
                purity(function),
                self.function_text(variant)?
            );
        }
        self.model.definitions.push(format!("{text}  end {name};\n"));
        Ok(name)
    }

    pub(super) fn define_total(
        &mut self,
        plus: FunctionId<'a>,
        zero: FunctionId<'a>,
        cx: Context,
    ) -> Result<String> {
        let ty = self.define_type(self.functions[zero].result.base)?;
        let mut name = |function| {
            self.variant(function, 0, cx)
                .map(|it| self.callee(it))
                .and_then(|it| self.define_function(it))
        };
        let (plus, zero) = (name(plus)?, name(zero)?);
        let members = format!(
            "    input {ty} x[:];\n    output {ty} y = {zero}();\n  algorithm\n    for i in 1:size(x, 1) loop\n      y := {plus}(y, x[i]);\n    end for;\n"
        );
        Ok(self.define("sum of records", |name| {
            format!("  function {name}\n{members}  end {name};\n")
        }))
    }
}

fn purity<'a>(function: &'a Class<'a>) -> &'static str {
    let says = |word| {
        function
            .with_bases()
            .iter()
            .any(|it| it.declaration().node.leading_tokens().any(|it| it.text() == word))
    };
    [("impure", "impure function"), ("pure", "pure function")]
        .into_iter()
        .find(|it| says(it.0))
        .map_or("function", |it| it.1)
}

impl<'a> Code<'_, 'a> {
    /// A default that is optional is left out if it depends on the model.
    fn local(&mut self, prefix: &str, local: &Local<'a>, is_default_optional: bool) -> Result<()> {
        let ty = self.f.define_type(local.ty.base).at(local.element.declaration.ident)?;
        let size = |&dimension: &Dimension<'a>| match dimension {
            Dimension::Open => Ok(":".into()),
            Dimension::Size(node, scope) => {
                self.f.typed(node, scope).and_then(|it| self.expression(&it, Precedence::If))
            }
            Dimension::Type(_) => {
                self.f.dimension_size(dimension, &local.name, self.cx).map(|it| it.to_string())
            }
        };
        let sizes = local.dimensions.iter().map(size).collect::<Result<Vec<_>>>()?;
        let sizes =
            if sizes.is_empty() { String::new() } else { format!("[{}]", sizes.join(", ")) };
        let modifiers = self.modifiers(local.element, local.element.type_class())?;
        self.may_use_parameters = !is_default_optional;
        let default =
            self.f.default_of(local)?.map(|it| self.expression(&it, Precedence::If)).transpose();
        self.may_use_parameters = true;
        let default = default.or_else(|fault| {
            if is_default_optional && fault.rule == Rule::NotEvaluable {
                Ok(None)
            } else {
                Err(fault)
            }
        })?;
        _ = writeln!(
            self.text,
            "    {prefix}{ty} {}{sizes}{modifiers}{};",
            local.name,
            default.map(|it| format!(" = {it}")).unwrap_or_default()
        );
        Ok(())
    }

    /// The values that a variable gives to the fields of its record, beyond those that `plain` has.
    fn modifiers(
        &mut self,
        element: &'a Element<'a>,
        plain: Option<&'a Class<'a>>,
    ) -> Result<String> {
        let plain = plain.filter(|it| it.long_form().restriction().is_record());
        let Some((plain, modified)) = plain.and_then(|plain| Some((plain, element.class()?)))
        else {
            return Ok(String::new());
        };
        let (mut modifiers, each) = (Vec::new(), if element.rank() > 0 { "each " } else { "" });
        for field in modified.components() {
            let before = plain.member(field.name());
            let is_new = |it: &(Node, Scope)| {
                before.and_then(Element::value) != Some(it.0) && it.0.kind() != NodeKind::Break
            };
            let value = field
                .value_in_scope()
                .filter(is_new)
                .map(|(node, scope)| self.f.typed(node, scope))
                .transpose()?;
            let value = value
                .map(|it| self.expression(&it, Precedence::If))
                .transpose()?
                .map(|it| format!("={it}"))
                .unwrap_or_default();
            let inner = self.modifiers(field, before.and_then(Element::class))?;
            modifiers.extend(
                (!inner.is_empty() || !value.is_empty())
                    .then(|| format!("{each}{}{inner}{value}", field.name())),
            );
        }
        Ok(if modifiers.is_empty() { String::new() } else { format!("({})", modifiers.join(", ")) })
    }

    /// The call is always spelt out, since the function no longer has the name of its C namesake.
    fn external(
        &mut self,
        function: &Function<'a>,
        node: Node<'a>,
        scope: Scope<'a>,
    ) -> Result<()> {
        let language =
            node.own_tokens().map(|it| it.text()).find(|it| it.starts_with('"')).unwrap_or("\"C\"");
        let mut text_of = |it: Node<'a>| {
            self.f.typed(it, scope).and_then(|it| self.expression(&it, Precedence::If))
        };
        let (result, name, arguments) = match node.child(NodeKind::Ident) {
            Some(name) => {
                let arguments = node
                    .child(NodeKind::Arguments)
                    .into_iter()
                    .flat_map(Node::children)
                    .map(&mut text_of)
                    .collect::<Result<_>>()?;
                (node.child(NodeKind::Reference).map(text_of).transpose()?, name.text(), arguments)
            }
            None => {
                let result = function
                    .outputs()
                    .next()
                    .filter(|it| it.ty.rank == 0 && function.outputs().count() == 1);
                let passed = function
                    .locals
                    .iter()
                    .filter(|it| result.is_none_or(|result| result.name != it.name));
                let with_sizes =
                    |it: &Local| {
                        Vec::from_iter(std::iter::once(it.name.to_string()).chain(
                            (1..=it.ty.rank).map(|size| format!("size({}, {size})", it.name)),
                        ))
                    };
                (
                    result.map(|it| it.name.to_string()),
                    scope.class().map_or("", Class::name),
                    Vec::from_iter(passed.flat_map(with_sizes)),
                )
            }
        };
        let (result, annotation) = (
            result.map(|it| it + " = ").unwrap_or_default(),
            node.child(NodeKind::Annotation).map(|it| format!(" {}", it.text())),
        );
        _ = writeln!(
            self.text,
            "  external {language} {result}{name}({}){};",
            arguments.join(", "),
            annotation.unwrap_or_default()
        );
        Ok(())
    }
}
