//! The variables of a system, and what its two phases are made of.

use moxml_flatten::{
    Base, Builtin, Clause, Direction, Equation, Model, Operator, PartId, Scalar, Term, TermId,
    Variability, VariableId, Walker,
};
use rustc_hash::FxHashMap;

use super::{Check, Expr, ExprId, Node, Phase, Row, Slot, Source, System, Variable};
use crate::fault::Rule;
use crate::geometry::Number;

/// What is asked about a model.
pub struct Goal {
    /// With its text. Without one, the assertions are the property.
    pub property: Option<(Scalar, String)>,
    pub probes: Vec<Scalar>,
    pub free: Vec<VariableId>,
}

pub(super) struct Lowering<'m> {
    pub system: System<'m>,
    pub model: &'m Model,
    pub phase: Phase,
    pub is_start: bool,
    pub takes_assertions: bool,
    pub source: Source,
    pub is_watched: bool,
    /// Both phases make the same hidden variables in the same order.
    pub next_hidden: usize,
    /// In an algorithm, what each of its variables stands for so far.
    pub assigned: FxHashMap<usize, ExprId>,
    /// In the condition of a `when`, the variables that it assigns.
    pub own: Vec<usize>,
    pub terms: FxHashMap<TermId, ExprId>,
    /// The number of each `delay` and `sample`.
    pub numbers: FxHashMap<TermId, usize>,
    pub depth: usize,
}

pub(super) fn index(variable: VariableId) -> usize {
    variable.into_raw().into_u32() as usize
}

/// The left sides in `equations`, or only those under a `when`.
pub(super) fn targets(equations: &[Equation], is_taken: bool, out: &mut Vec<usize>) {
    for equation in equations {
        match &equation.clause {
            Clause::Equality(left, _) => {
                out.extend(left.variable().filter(|_| is_taken).map(index))
            }
            Clause::If(all) => all.iter().for_each(|it| targets(&it.equations, is_taken, out)),
            Clause::When(all) => all.iter().for_each(|it| targets(&it.equations, true, out)),
            Clause::Algorithm(it) => it.steps.iter().for_each(|it| targets(it, is_taken, out)),
            Clause::Call(_) => {}
        }
    }
}

fn variables(model: &Model) -> Vec<Variable> {
    let mut variables = Vec::from_iter(model.variables.iter().map(|(id, _)| {
        let it = model.declaration_of(id);
        Variable {
            name: model.name_of(id),
            base: it.base,
            part: it.part,
            source: Some(it.origin),
            is_parameter: it.variability <= Variability::Parameter,
            is_state: false,
            is_discrete: it.variability == Variability::Discrete,
            is_time: false,
        }
    }));
    let (mut assigned, mut walker) = (Vec::new(), Walker::default());
    targets(&model.equations, false, &mut assigned);
    assigned.into_iter().for_each(|it| variables[it].is_discrete = true);
    stamps(&model.equations, &mut |it| variables[it].is_time = true);
    model.equations.iter().for_each(|it| walker.add_equation(it));
    while let Some(scalar) = walker.next(model) {
        match model.term(scalar) {
            Some(Term::Builtin(Builtin::Der, arguments)) => {
                let operand = arguments[0].as_ref().and_then(|it| it.scalar()?.variable());
                operand.into_iter().for_each(|it| variables[index(it)].is_state = true);
            }
            Some(Term::Binary(operator, ..)) if operator.is_relation() => {
                compared_with_time(model, scalar)
                    .into_iter()
                    .for_each(|it| variables[it].is_time = true);
            }
            _ => {}
        }
    }
    variables
}

/// The variables that are set to `time`.
fn stamps(equations: &[Equation], found: &mut impl FnMut(usize)) {
    for equation in equations {
        match &equation.clause {
            Clause::Equality(Scalar::Variable(variable), Scalar::Time) => found(index(*variable)),
            Clause::If(all) | Clause::When(all) => {
                all.iter().for_each(|it| stamps(&it.equations, found))
            }
            Clause::Algorithm(it) => it.steps.iter().for_each(|it| stamps(it, found)),
            _ => {}
        }
    }
}

/// The one variable of a relation that has `time`.
fn compared_with_time(model: &Model, relation: Scalar) -> Option<usize> {
    let mut walker = Walker::default();
    walker.add(relation);
    let scalars = Vec::from_iter(std::iter::from_fn(|| walker.next(model)));
    let varies = |it: &&Scalar| model.variability(**it) > Variability::Parameter;
    let mut variables = scalars.iter().filter(varies).filter_map(|it| it.variable());
    let first = variables.next().filter(|_| scalars.contains(&Scalar::Time))?;
    variables.all(|it| it == first).then(|| index(first))
}

pub fn lower<'m>(model: &'m Model, goal: &Goal) -> System<'m> {
    let (nodes, start, run, delays, samples, assumptions, warnings) = Default::default();
    let (variables, free) = (variables(model), goal.free.iter().map(|&it| index(it)).collect());
    let system = System {
        model,
        variables,
        nodes,
        start,
        run,
        delays,
        samples,
        free,
        assumptions,
        warnings,
    };
    let (phase, assigned, own, terms, numbers) = Default::default();
    let mut this = Lowering {
        system,
        model,
        phase,
        is_start: true,
        takes_assertions: goal.property.is_none(),
        source: None,
        is_watched: true,
        next_hidden: 0,
        assigned,
        own,
        terms,
        numbers,
        depth: 0,
    };
    this.system.start = this.lower_phase(goal);
    this.is_start = false;
    this.system.run = this.lower_phase(goal);
    this.system
}

impl Lowering<'_> {
    fn lower_phase(&mut self, goal: &Goal) -> Phase {
        let model = self.model;
        (self.next_hidden, self.is_watched) = (model.variables.len(), true);
        self.section(&model.equations);
        if self.is_start {
            self.section(&model.initial_equations);
        }
        model.declared().flat_map(|it| it.variables.clone()).for_each(|it| self.declaration(it));
        // A start value that is written out is a better guess than zero.
        let is_guess = |it: &Row| self.system.nodes[it.right].scalar.is_none();
        self.phase.defaults.sort_by_key(is_guess);

        (self.source, self.is_watched) = (None, false);
        if let Some((property, text)) = &goal.property {
            let condition = self.expression(*property);
            self.phase.checks.push(Check { condition, text: text.clone(), message: None });
        }
        self.phase.probes = goal.probes.iter().map(|&it| self.expression(it)).collect();
        std::mem::take(&mut self.phase)
    }

    pub fn attribute(&self, variable: VariableId, name: &str) -> Option<Scalar> {
        self.model.item_for(variable, self.model.declaration_of(variable).attribute(name)?)
    }

    pub fn start_value(&mut self, variable: VariableId) -> ExprId {
        let is_literal = matches!(self.model.declaration_of(variable).base, Base::Enumeration(_));
        match self.attribute(variable, "start") {
            Some(start) => self.expression(start),
            None => self.integer(is_literal.into()),
        }
    }

    /// What a declaration adds to the equations.
    fn declaration(&mut self, variable: VariableId) {
        let (declaration, number) = (self.model.declaration_of(variable), index(variable));
        self.source = Some(declaration.origin);
        let value = self.slot(Slot::Value(number));
        if declaration.direction == Some(Direction::Input) {
            let name = self.model.name_of(variable);
            let reason = format!("`{name}` is an input, and has no equation");
            let unknown = self.node(Expr::Unsupported(reason, Vec::new()));
            return self.add_row(value, unknown);
        }
        if !self.is_start {
            return;
        }
        if self.system.free.contains(&number) {
            return self.leave_free(variable, value);
        }
        if let Some(binding) =
            declaration.value.as_ref().and_then(|it| self.model.item_for(variable, it))
        {
            let binding = self.expression(binding);
            return self.add_row(value, binding);
        }
        let Variable { is_parameter, is_state, is_discrete, .. } = self.system.variables[number];
        let left = if is_discrete { self.slot(Slot::Pre(number)) } else { value };
        let mut right = self.start_value(variable);
        if self.attribute(variable, "start").is_none() {
            let name = self.model.name_of(variable);
            if is_parameter {
                let reason = format!("the parameter `{name}` has no value");
                right = self.node(Expr::Unsupported(reason, Vec::new()));
            } else if is_state && self.attribute(variable, "fixed").is_none() {
                self.warn(
                    right,
                    Rule::Start,
                    format!("`{name}` has no start value, and is taken to start at 0"),
                );
            }
        }
        let row = Row { left, right, source: self.source, is_directed: true };
        match self.attribute(variable, "fixed") {
            Some(Scalar::Boolean(true)) => self.phase.rows.push(row),
            Some(Scalar::Boolean(false)) | None if is_parameter || is_state || is_discrete => {
                self.phase.defaults.push(row)
            }
            Some(Scalar::Boolean(false)) | None => {}
            Some(_) => self.phase.defaults.push(row),
        }
    }

    fn leave_free(&mut self, parameter: VariableId, value: ExprId) {
        let free = self.node(Expr::Free(index(parameter)));
        self.add_row(value, free);
        for (name, operator) in [("min", Operator::GreaterOrEqual), ("max", Operator::LessOrEqual)]
        {
            if let Some(limit) = self.attribute(parameter, name) {
                let limit = self.expression(limit);
                let assumption = self.binary(free, operator, limit);
                self.system.assumptions.push(assumption);
            }
        }
    }

    /// An equation for its left side.
    pub fn add_row(&mut self, left: ExprId, right: ExprId) {
        let row = self.assignment(left, right);
        self.phase.rows.push(row);
    }

    /// At the start, `v = pre(v)` may just as well give `pre(v)`.
    pub fn assignment(&self, left: ExprId, right: ExprId) -> Row {
        let is_directed = !matches!(self.system.slot(right), Some(Slot::Pre(_)));
        Row { left, right, source: self.source, is_directed }
    }

    pub fn hidden_variable(&mut self) -> usize {
        let part: PartId = self.system.part_of(self.source);
        if self.next_hidden == self.system.variables.len() {
            let (name, is_parameter, is_state, is_discrete, is_time) = Default::default();
            let (base, source) = (Base::Real, self.source);
            let variable =
                Variable { name, base, part, source, is_parameter, is_state, is_discrete, is_time };
            self.system.variables.push(variable);
        }
        self.next_hidden += 1;
        self.next_hidden - 1
    }

    pub fn warn(&mut self, about: ExprId, rule: Rule, message: String) {
        self.system.warnings.push((about, rule.at(self.source, message)));
    }

    pub fn node(&mut self, expr: Expr) -> ExprId {
        let (source, is_watched) = (self.source, self.is_watched);
        self.system.nodes.alloc(Node { expr, source, scalar: None, is_watched })
    }

    pub fn integer(&mut self, number: i64) -> ExprId {
        self.node(Expr::Number(Number::from(number)))
    }

    pub fn slot(&mut self, slot: Slot) -> ExprId {
        self.node(Expr::Slot(slot))
    }

    pub fn binary(&mut self, left: ExprId, operator: Operator, right: ExprId) -> ExprId {
        self.node(Expr::Chain(left, vec![(operator, right)]))
    }

    /// An `if`, without the branches that a literal condition rules out.
    pub fn choice(&mut self, mut branches: Vec<(ExprId, ExprId)>, mut otherwise: ExprId) -> ExprId {
        branches.retain(|it| self.system.number(it.0).is_none_or(|it| !it.is_zero()));
        if let Some(taken) = branches.iter().position(|it| self.system.number(it.0).is_some()) {
            otherwise = branches[taken].1;
            branches.truncate(taken);
        }
        if branches.is_empty() { otherwise } else { self.node(Expr::If(branches, otherwise)) }
    }

    pub fn not(&mut self, operand: ExprId) -> ExprId {
        let [no, yes] = [0, 1].map(|it| self.integer(it));
        self.choice(vec![(operand, no)], yes)
    }

    /// Looks at `second` only if `first` holds.
    pub fn both(&mut self, first: ExprId, second: ExprId) -> ExprId {
        let no = self.integer(0);
        self.choice(vec![(first, second)], no)
    }
}
