//! Functions, and records as the functions that construct them.

use std::rc::Rc;

use la_arena::Idx;
use moxml_semantics::{Class, Element, Scope};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::calls::Given;
use super::{Action, Dimension, Expr, Kind, Statement, Step, dimensions, typed};
use crate::fault::{Locate, Result, Rule};
use crate::flattener::{Flattener, address};
use crate::{Base, Builtin, Name, Type};

pub type FunctionId<'a> = Idx<Rc<Function<'a>>>;

pub struct Function<'a> {
    pub class: &'a Class<'a>,
    /// Its components in order.
    pub locals: Vec<Local<'a>>,
    /// That of its first output, or of its record.
    pub result: Type,
    pub is_constructor: bool,
}

/// Its dimensions and default are typed when they are needed, since they may call the function itself.
pub struct Local<'a> {
    pub name: Name,
    pub element: &'a Element<'a>,
    pub ty: Type,
    pub role: Role,
    pub dimensions: Vec<Dimension<'a>>,
    pub default: Option<(Node<'a>, Scope<'a>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Other,
}

pub enum Body<'a> {
    /// With whether a call may be replaced by them.
    Statements(Vec<Statement<'a>>, bool),
    External(Node<'a>, Scope<'a>),
    /// `der(f, x)`: the function, and the clause.
    Derivative(&'a Class<'a>, Node<'a>),
}

impl Local<'_> {
    /// A record has one if all its fields do.
    pub fn has_default(&self) -> bool {
        fn is_given<'a>(element: &'a Element<'a>) -> bool {
            let record = || element.class().filter(|it| it.long_form().restriction().is_record());
            element.value().is_some_and(|it| it.kind() != NodeKind::Break)
                || record().is_some_and(|it| it.components().all(is_given))
        }
        is_given(self.element)
    }
}

impl<'a> Function<'a> {
    pub fn inputs(&self) -> impl Iterator<Item = &Local<'a>> {
        self.locals.iter().filter(|it| it.role == Role::Input)
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Local<'a>> {
        self.locals.iter().filter(|it| it.role == Role::Output)
    }

    pub fn slot(&self, name: &str) -> Option<usize> {
        self.locals.iter().position(|it| *it.name == *name)
    }

    pub fn full_name(&self) -> String {
        self.class.long_form().element.full_name()
    }

    fn as_reference(&self, local: &Local<'a>, node: Node<'a>) -> Expr<'a> {
        let step = Step { name: local.element.name(), subscripts: Vec::new(), rank: local.ty.rank };
        typed(Kind::Reference { holder: self.class, steps: vec![step] }, local.ty, node)
    }
}

impl<'a> Flattener<'a> {
    pub fn function(&mut self, class: &'a Class<'a>) -> Result<FunctionId<'a>> {
        if let Some(&known) = self.function_ids.get(&address(class)) {
            return Ok(known);
        }
        if !class.is_complete() {
            return Err(self.why_incomplete(class.element));
        }
        let is_constructor = !class.restriction().is_function();
        let local = |element: &'a Element<'a>| {
            let default = element.value_in_scope().filter(|it| it.0.kind() != NodeKind::Break);
            let is_fixed = element.has(Prefixes::FINAL | Prefixes::CONSTANT) && default.is_some();
            let role = match element.all_prefixes() {
                it if it.contains(Prefixes::PROTECTED) || is_constructor && is_fixed => Role::Other,
                it if it.contains(Prefixes::INPUT) || is_constructor => Role::Input,
                it if it.contains(Prefixes::OUTPUT) => Role::Output,
                _ => Role::Other,
            };
            Ok(Local {
                name: element.name().into(),
                element,
                ty: self.type_of(element)?,
                role,
                dimensions: dimensions(element),
                default,
            })
        };
        let locals: Vec<_> = class.components().map(local).collect::<Result<_>>()?;
        let result = match locals.iter().find(|it| it.role == Role::Output) {
            _ if is_constructor => self.base_of(class)?.scalar(),
            output => output.map_or(Base::Nothing.scalar(), |it| it.ty),
        };
        self.note_use(class);
        let id = self.functions.alloc(Rc::new(Function { class, locals, result, is_constructor }));
        self.function_ids.insert(address(class), id);
        Ok(id)
    }

    pub fn body(&mut self, id: FunctionId<'a>) -> Result<Rc<Body<'a>>> {
        if let Some(known) = self.bodies.get(&id) {
            return Ok(known.clone());
        }
        let function = self.functions[id].clone();
        let body = Rc::new(self.type_body(&function)?);
        self.bodies.insert(id, body.clone());
        Ok(body)
    }

    fn type_body(&mut self, function: &Function<'a>) -> Result<Body<'a>> {
        let classes = function.class.with_bases();
        let derivative = |class: &&'a Class<'a>| {
            Some((
                class.short_base()?.element.class()?,
                class.declaration().short().filter(|it| it.kind() == NodeKind::DerClass)?,
            ))
        };
        if let Some((base, clause)) = classes.iter().find_map(derivative) {
            return Ok(Body::Derivative(base, clause));
        }
        let is_code =
            |it: &(_, Node)| matches!(it.1.kind(), NodeKind::Statement | NodeKind::External);
        let owner = classes
            .iter()
            .find(|it| it.syntax().any(|it| is_code(&it)))
            .copied()
            .unwrap_or(function.class);
        let scope = Scope::Class(owner);
        if let Some(external) = owner.declaration().node.child(NodeKind::External) {
            return self.external(function, external, scope).at(external);
        }
        let statements = self.typer(scope).statements(owner.syntax().map(|it| it.1))?;
        let annotation =
            |name| classes.iter().find_map(|it| it.declaration().as_class()?.annotation(name));
        // A function with a derivative must stay, or a tool would differentiate its text instead.
        let asks_for_it = annotation("Inline")
            .and_then(ast::Modifier::value)
            .is_some_and(|it| it.text() == "true")
            && ["derivative", "inverse"].into_iter().all(|it| annotation(it).is_none());
        let is_plain = |it: &Statement| matches!(it.action, Action::Assign(..));
        let is_inline = match self.question {
            Some(_) => can_unroll(&statements) && (asks_for_it || !statements.is_empty()),
            None => asks_for_it && !statements.is_empty() && statements.iter().all(is_plain),
        };
        Ok(Body::Statements(statements, is_inline))
    }

    /// What is `external "builtin"` is a function of the language under another name.
    fn external(
        &mut self,
        function: &Function<'a>,
        node: Node<'a>,
        scope: Scope<'a>,
    ) -> Result<Body<'a>> {
        let name =
            node.child(NodeKind::Ident).map_or(function.class.long_form().name(), Node::text);
        let builtin =
            Builtin::named(name).filter(|_| node.own_tokens().any(|it| it.text() == "\"builtin\""));
        let (Some(builtin), Some(output)) = (builtin, function.outputs().next()) else {
            return Ok(Body::External(node, scope));
        };
        let mut typer = self.typer(scope);
        let given = match node.child(NodeKind::Arguments) {
            Some(list) => typer.given(list)?,
            None => Given {
                positional: function.inputs().map(|it| function.as_reference(it, node)).collect(),
                named: Vec::new(),
            },
        };
        let action = Action::Assign(
            function.as_reference(output, node),
            typer.builtin_call(builtin, &given, node)?,
        );
        Ok(Body::Statements(vec![Statement { action, node }], true))
    }

    pub fn default_of(&mut self, local: &Local<'a>) -> Result<Option<Expr<'a>>> {
        let Some((node, scope)) = local.default else { return Ok(None) };
        let default = self.typed(node, scope)?;
        // A modifier on an array of records may give this field one value for each of them.
        if default.ty.rank > local.ty.rank
            && local
                .element
                .holder
                .is_some_and(|it| it.root().component.is_some_and(|it| it.rank() > 0))
        {
            return Rule::Unsupported.fail_at(
                node,
                "in a function, a modifier of an array of records without `each` is not supported",
            );
        }
        self.require(local.ty, &default, || format!("the value of `{}`", local.name))?;
        Ok(Some(default))
    }
}

/// Whether they come to an end whatever the values are.
fn can_unroll(statements: &[Statement]) -> bool {
    statements.iter().all(|it| match &it.action {
        Action::Assign(..) => true,
        Action::For(_, _, body) => can_unroll(body),
        Action::If(branches) => branches.iter().all(|it| can_unroll(&it.1)),
        _ => false,
    })
}
