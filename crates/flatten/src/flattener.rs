//! The state of one flattening, and the order of its stages.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use la_arena::{Arena, ArenaMap};
use moxml_library::Finding;
use moxml_semantics::{Class, Scope, World};
use moxml_syntax::ast::Restriction;
use moxml_syntax::{Diagnostic, Node, Span};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::connections::Connections;
use crate::equations::Pass;
use crate::expand::{Frame, Variant};
use crate::fault::{DEPTH, Fault, Lazy, Locate, Result, Rule, place_of};
use crate::instance::parts::is_own;
use crate::instance::{Instance, InstanceId, Layout, Member, MemberId, TOP};
use crate::typing::{Body, Expr, Function, FunctionId};
use crate::write::Definitions;
use crate::{
    Base, ClassId, Model, Origin, OriginId, PartClass, Question, Reason, Scalar, Site, TermId,
    Value, VariableId,
};

pub struct Flattened {
    /// Absent if there is an error.
    pub model: Option<Model>,
    /// The errors, or else the warnings.
    pub findings: Vec<Finding>,
    pub has_guessed: bool,
}

/// A node in a scope.
pub type Key = (usize, moxml_syntax::NodeId, usize);

pub fn address<T>(it: &T) -> usize {
    std::ptr::from_ref(it).addr()
}

pub fn key(node: Node, scope: Scope) -> Key {
    (address(node.tree()), node.id(), scope.class().map_or(0, address))
}

/// The maps that are keyed by `usize` go by the address of a class.
#[derive(Default)]
pub struct Flattener<'a> {
    pub world: Option<&'a World<'a>>,
    pub model: Model,
    /// What stands in for missing numbers and sizes, if a class is taken on its own.
    pub guessed_number: Option<usize>,
    pub question: Option<Question>,
    warnings: Vec<Finding>,
    /// The classes whose text is used, by the address of their name.
    used: IndexMap<usize, &'a Class<'a>, FxBuildHasher>,
    sites: FxHashMap<(usize, Span), Arc<Site>>,
    files: FxHashMap<usize, [Arc<Path>; 2]>,
    origins: FxHashMap<(usize, Span, InstanceId, u8), OriginId>,
    depth: usize,

    pub expressions: FxHashMap<Key, Expr<'a>>,
    pub bases: FxHashMap<usize, Base>,
    pub classes: ArenaMap<ClassId, &'a Class<'a>>,
    pub functions: Arena<Rc<Function<'a>>>,
    pub function_ids: FxHashMap<usize, FunctionId<'a>>,
    pub bodies: FxHashMap<FunctionId<'a>, Rc<Body<'a>>>,

    pub instances: Vec<Instance<'a>>,
    pub members: Vec<Member<'a>>,
    pub layouts: FxHashMap<usize, Rc<Layout<'a>>>,
    pub part_classes: FxHashMap<usize, Arc<[PartClass]>>,
    pub statics: FxHashMap<(usize, Option<InstanceId>), InstanceId>,
    /// The member behind each declaration of the model.
    pub declarers: Vec<MemberId>,
    /// The values of modifiers that many items of an array share.
    pub split_values: FxHashMap<(Key, InstanceId), Value>,
    pub parameters: FxHashMap<VariableId, Lazy<Scalar>>,
    pub evaluated: FxHashMap<TermId, Result<Value>>,

    /// The values of the loop indices in scope.
    pub indices: Vec<(u32, Value)>,
    /// What `end` stands for in each open subscript.
    pub ends: Vec<usize>,
    pub frames: Vec<Frame<'a>>,
    /// The steps so far, while a function is being run.
    pub steps: Option<usize>,
    pub is_evaluating: bool,
    pub inlined: Vec<FunctionId<'a>>,
    /// Whether a variable of the size `:` has been met.
    pub has_open_size: bool,
    pub variants: IndexSet<Variant<'a>, FxBuildHasher>,

    pub has_buses: bool,
    pub connections: Connections<'a>,
    pub definitions: Definitions,
}

/// Flattens a model or block. The classes of the roots that it uses must also pass the language rules.
pub fn flatten<'a>(world: &'a World<'a>, class: &'a Class<'a>) -> Flattened {
    Flattener { world: Some(world), ..Flattener::default() }.finish(class)
}

/// Flattens a class that may be partial, or lack values. `guess` stands in for missing numbers and sizes.
pub fn flatten_alone<'a>(world: &'a World<'a>, class: &'a Class<'a>, guess: usize) -> Flattened {
    Flattener { world: Some(world), guessed_number: Some(guess), ..Flattener::default() }
        .finish(class)
}

/// Flattens a model as [`flatten`] does, and fills in [`Model::exact`].
pub fn flatten_exactly<'a>(
    world: &'a World<'a>,
    class: &'a Class<'a>,
    question: Question,
) -> Flattened {
    Flattener { world: Some(world), question: Some(question), ..Flattener::default() }.finish(class)
}

impl<'a> Flattener<'a> {
    fn finish(mut self, class: &'a Class<'a>) -> Flattened {
        self.model.name = class.element.full_name();
        let result = self.run_stages(class).at(class.declaration().ident);
        // The rules know more about a wrong name, and see what flattening has no use for.
        let mut errors =
            if self.guessed_number.is_none() { self.broken_rules(class) } else { Vec::new() };
        if errors.is_empty() {
            errors.extend(result.err().map(|fault| self.finding(*fault, class)));
        }
        let has_guessed = !self.model.guesses.is_empty();
        match errors.is_empty() {
            true => Flattened { model: Some(self.model), findings: self.warnings, has_guessed },
            false => Flattened { model: None, findings: errors, has_guessed },
        }
    }

    fn run_stages(&mut self, class: &'a Class<'a>) -> Result<()> {
        if !matches!(
            class.restriction(),
            Restriction::Model | Restriction::Block | Restriction::Class
        ) || class.primitive().is_some()
        {
            return Rule::Type.fail(format!(
                "`{}` is {}, and only a model or block can be flattened",
                class.name(),
                class.restriction()
            ));
        }
        if class.is_partial() && self.guessed_number.is_none() {
            return Rule::Partial.fail(format!("`{}` is partial", class.name()));
        }
        self.new_instance(class, None, None, String::new())?;
        let instances = self.instantiate()?;
        instances.iter().try_for_each(|&it| self.behaviour(it, Pass::Connections))?;
        let mut of_connections = self.connect()?;
        self.forget_varying_bindings();
        self.declare(TOP)?;
        instances.iter().try_for_each(|&it| self.behaviour(it, Pass::Equations))?;
        self.model.equations.append(&mut of_connections);
        self.refuse_cyclic_values()?;
        self.answer(class);
        // A class on its own may call what a replaceable package has yet to define.
        self.define_what_is_used().or_else(|fault| self.guessed_number.map(drop).ok_or(fault))
    }

    pub fn enter(&mut self) -> Result<()> {
        if self.depth == DEPTH {
            return Rule::Limit.fail("expressions, calls and values depend on each other deeper than the limit of 2,000 levels");
        }
        self.depth += 1;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.enter()?;
        let result = work(self);
        self.leave();
        result
    }

    /// For what is computed once, and so must not depend on the call that happens to ask first.
    pub fn outside_calls<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let around = (self.steps.take(), std::mem::take(&mut self.inlined), self.has_open_size);
        let was_evaluating = std::mem::take(&mut self.is_evaluating);
        let result = self.nested(work);
        self.is_evaluating = was_evaluating;
        (self.steps, self.inlined, self.has_open_size) = around;
        result
    }

    pub fn note_use(&mut self, class: &'a Class<'a>) {
        self.used.entry(address(&class.declaration().name.as_bytes()[0])).or_insert(class);
        class.base_classes().for_each(|it| self.note_use(it));
    }

    fn broken_rules(&self, model: &'a Class<'a>) -> Vec<Finding> {
        let others = self
            .used
            .values()
            .filter(|it| is_own(it))
            .filter(|it| !std::ptr::eq(**it, model) && !it.declaration().is_in_modifier());
        let mut errors = moxml_semantics::rules::errors_of(model.element, true);
        for error in others.flat_map(|it| moxml_semantics::rules::errors_of(it.element, false)) {
            errors.extend((!errors.contains(&error)).then_some(error));
        }
        errors
    }

    fn unit(&self, tree: usize) -> Option<&'a moxml_library::Unit> {
        self.world?.unit_of(tree)
    }

    pub fn warn(&mut self, rule: &'static str, node: Node, message: String) {
        let source = self.unit(place_of(node).0).and_then(|it| it.source());
        self.warnings
            .extend(source.map(|it| it.locate(Diagnostic::warning(rule, node.span(), message))));
    }

    fn finding(&self, fault: Fault, model: &'a Class<'a>) -> Finding {
        let places = fault.place.into_iter().chain([place_of(model.declaration().ident)]);
        let located =
            places.filter_map(|(tree, span)| Some((self.unit(tree)?.source()?, span))).next();
        let mut diagnostic = Diagnostic::error(
            fault.rule.name(),
            located.map_or(Span::default(), |it| it.1),
            fault.message,
        );
        let missing = self.world.map(World::missing_libraries).unwrap_or_default();
        diagnostic.help = match (
            missing.first(),
            fault.instance.map(|it| &self[it].path).filter(|it| !it.is_empty()),
        ) {
            (Some(library), _) if fault.rule == Rule::Unresolved => {
                Some(format!("the library `{library}` is missing: give its folder with `-L`"))
            }
            (_, path) => path.map(|it| format!("this is in `{it}`")),
        };
        located.map_or_else(
            || Finding::about("".as_ref(), diagnostic.clone()),
            |it| it.0.locate(diagnostic.clone()),
        )
    }

    pub fn origin(
        &mut self,
        node: Node<'a>,
        scope: Scope<'a>,
        instance: InstanceId,
        reason: Reason,
    ) -> OriginId {
        self.origin_over(node, node.span(), scope, instance, reason)
    }

    /// All that one piece of text gives in one instance shares an origin.
    pub fn origin_over(
        &mut self,
        node: Node<'a>,
        span: Span,
        scope: Scope<'a>,
        instance: InstanceId,
        reason: Reason,
    ) -> OriginId {
        let tree = address(node.tree());
        if let Some(&known) = self.origins.get(&(tree, span, instance, reason as u8)) {
            return known;
        }
        let Instance { path, part, .. } = &self[instance];
        let (path, part) = (path.clone(), *part);
        let origin = Origin {
            site: self.site(tree, span, scope),
            instance: path,
            part,
            reason,
            connects: Vec::new(),
        };
        let id = self.model.origins.alloc(origin);
        self.origins.insert((tree, span, instance, reason as u8), id);
        id
    }

    pub fn site_of_class(&mut self, class: &'a Class<'a>) -> Arc<Site> {
        let (tree, span) = place_of(class.declaration().ident);
        self.site(tree, span, Scope::Class(class))
    }

    fn site(&mut self, tree: usize, span: Span, scope: Scope<'a>) -> Arc<Site> {
        let unit = self.unit(tree);
        let site = self.sites.entry((tree, span)).or_insert_with(|| {
            let paths = || {
                unit.map(|it| [it.shown_path(), it.path().into()])
                    .unwrap_or_default()
                    .map(Arc::from)
            };
            let [file, path] = self.files.entry(tree).or_insert_with(paths).clone();
            let position = |offset| {
                unit.and_then(|it| it.source())
                    .map_or(moxml_syntax::Position { line: 1, column: 1 }, |it| it.position(offset))
            };
            let class = scope.class().map(|it| it.element.full_name()).unwrap_or_default();
            Arc::new(Site {
                file,
                path,
                span,
                start: position(span.start),
                end: position(span.end),
                class: class.into(),
            })
        });
        site.clone()
    }

    /// Puts a fault where an origin is.
    pub fn at_origin<T>(&self, mut result: Result<T>, origin: OriginId) -> Result<T> {
        if let Err(fault) = &mut result
            && fault.place.is_none()
        {
            let entry = self.origins.iter().find(|it| *it.1 == origin).map(|it| it.0);
            (fault.place, fault.instance) = (entry.map(|it| (it.0, it.1)), entry.map(|it| it.2));
        }
        result
    }
}
