//! Equations and statements as rows. `is_active` says whether the branch that they are in is taken.

use moxml_flatten::{Algorithm, Branch, Builtin, Clause, Equation, Operator, Scalar, Term, Value};

use super::lower::{Lowering, index, targets};
use super::{Check, Expr, ExprId, Reinit, Row, Slot};

fn are_plain(steps: &[Equation]) -> bool {
    steps.iter().all(|it| match &it.clause {
        Clause::Equality(left, _) => left.variable().is_some(),
        Clause::If(all) | Clause::When(all) => all.iter().all(|it| are_plain(&it.equations)),
        _ => true,
    })
}

impl Lowering<'_> {
    pub fn section(&mut self, equations: &[Equation]) {
        let always = self.integer(1);
        let mut rows = self.equations(equations, always);
        self.phase.rows.append(&mut rows);
    }

    fn equations(&mut self, equations: &[Equation], is_active: ExprId) -> Vec<Row> {
        let mut rows = Vec::new();
        for equation in equations {
            self.source = Some(equation.origin);
            match &equation.clause {
                &Clause::Equality(left, right) => {
                    let (left, right) = (self.expression(left), self.expression(right));
                    rows.push(Row { left, right, source: self.source, is_directed: false });
                }
                Clause::If(branches) | Clause::When(branches) => {
                    let is_when = matches!(equation.clause, Clause::When(_));
                    if is_when {
                        branches.iter().for_each(|it| targets(&it.equations, true, &mut self.own));
                    }
                    let taken = self.conditions(branches, is_when, is_active);
                    self.own.clear();
                    let bodies = self.bodies(branches, &taken, is_when, Self::equations);
                    rows.extend(self.merged(&taken, bodies, is_when));
                }
                &Clause::Call(call) => _ = self.call(call, is_active),
                Clause::Algorithm(algorithm) => self.algorithm(algorithm),
            }
        }
        rows
    }

    /// A name for `value`, so that it is computed once.
    fn bind(&mut self, value: ExprId) -> ExprId {
        let hidden = self.hidden_variable();
        if matches!(self.system.nodes[value].expr, Expr::Number(_) | Expr::Slot(_)) {
            return value;
        }
        let name = self.slot(Slot::Value(hidden));
        self.add_row(name, value);
        name
    }

    /// Whether each branch is the one that is taken.
    fn conditions(
        &mut self,
        branches: &[Branch],
        is_when: bool,
        mut is_open: ExprId,
    ) -> Vec<ExprId> {
        let mut all = Vec::new();
        for Branch { condition, .. } in branches {
            let holds = match condition.scalar() {
                Some(condition) if !is_when => self.expression(condition),
                _ => self.edge(condition),
            };
            let taken = self.both(is_open, holds);
            let taken = self.bind(taken);
            let is_passed = self.not(taken);
            let still_open = self.both(is_open, is_passed);
            is_open = self.bind(still_open);
            self.phase.firings.extend(is_when.then_some(taken));
            all.push(taken);
        }
        all
    }

    /// Whether an item of `condition` has just become true. At the start only `initial()` has.
    fn edge(&mut self, condition: &Value) -> ExprId {
        let (mut edges, [no, yes]) = (Vec::new(), [0, 1].map(|it| self.integer(it)));
        for item in condition.scalars() {
            let (hidden, value) = (self.hidden_variable(), self.expression(item));
            let [now, before] = [Slot::Value(hidden), Slot::Pre(hidden)].map(|it| self.slot(it));
            self.add_row(now, value);
            if !self.is_start {
                edges.push((self.binary(now, Operator::Greater, before), yes));
            } else if matches!(self.model.term(item), Some(Term::Builtin(Builtin::Initial, _))) {
                edges.push((yes, yes));
            }
        }
        self.choice(edges, no)
    }

    fn bodies<T>(
        &mut self,
        branches: &[Branch],
        taken: &[ExprId],
        is_when: bool,
        lower: impl Fn(&mut Self, &[Equation], ExprId) -> T,
    ) -> Vec<T> {
        let around = (self.source, self.is_watched);
        self.is_watched &= !is_when;
        let bodies = branches
            .iter()
            .zip(taken)
            .map(|(it, &taken)| lower(self, &it.equations, taken))
            .collect();
        (self.source, self.is_watched) = around;
        bodies
    }

    /// One row for each of the first branch. It takes from the others those with the same left side.
    fn merged(&mut self, taken: &[ExprId], mut bodies: Vec<Vec<Row>>, is_when: bool) -> Vec<Row> {
        let mut rows = Vec::new();
        while let Some(first) = bodies.iter().find_map(|it| it.first()).cloned() {
            let target = self.system.slot(first.left);
            let is_alike =
                |this: &Self, it: &Row| target.is_some() && this.system.slot(it.left) == target;
            let mut cases = Vec::new();
            for (body, &taken) in bodies.iter_mut().zip(taken).filter(|it| !it.0.is_empty()) {
                let place = body.iter().position(|it| is_alike(self, it)).unwrap_or(0);
                cases.push((taken, body.remove(place)));
            }
            let is_plain = cases.iter().all(|it| is_alike(self, &it.1));
            let mut side = |(taken, it): (ExprId, Row)| {
                (
                    taken,
                    if is_plain {
                        it.right
                    } else {
                        self.binary(it.left, Operator::Subtract, it.right)
                    },
                )
            };
            let mut sides = Vec::from_iter(cases.into_iter().map(&mut side));
            let otherwise = match target {
                _ if !is_when => sides.pop().map_or(first.right, |it| it.1),
                Some(Slot::Value(variable)) if is_plain => self.pre(variable),
                _ => self.unsupported(
                    "each branch of a `when` must assign the same variables".into(),
                    &[],
                ),
            };
            let right = self.choice(sides, otherwise);
            let left = if is_plain { first.left } else { self.integer(0) };
            let row = self.assignment(left, right);
            rows.push(Row { is_directed: row.is_directed && is_when && is_plain, ..row });
        }
        rows
    }

    /// At the start, a `reinit` that is reached is an equation.
    fn call(&mut self, call: Scalar, is_active: ExprId) -> Option<()> {
        let Term::Builtin(builtin, arguments) = self.model.term(call)? else { return None };
        let argument = |index: usize| arguments.get(index)?.as_ref()?.scalar();
        match builtin {
            Builtin::Assert if self.takes_assertions => {
                let (asserted, always) = (argument(0)?, self.integer(1));
                let was_watched = std::mem::take(&mut self.is_watched);
                let holds = self.expression(asserted);
                let condition = self.choice(vec![(is_active, holds)], always);
                self.is_watched = was_watched;
                // The node of a check has the place of its `assert`.
                let condition = self.node(Expr::Chain(condition, Vec::new()));
                let message = match argument(1) {
                    Some(Scalar::String(text)) => Some(self.model.strings[text].clone()),
                    _ => None,
                };
                self.phase.checks.push(Check {
                    condition,
                    text: self.model.scalar_text(asserted),
                    message,
                });
            }
            Builtin::Terminate => self.phase.stops.push(is_active),
            Builtin::Reinit => {
                let (state, value) =
                    (index(argument(0)?.variable()?), self.expression(argument(1)?));
                if !self.is_start {
                    self.phase.reinits.push(Reinit { is_active, state, value });
                } else if self.system.number(is_active).is_none_or(|it| !it.is_zero()) {
                    let (left, start) =
                        (self.slot(Slot::Value(state)), self.start_value(argument(0)?.variable()?));
                    let right = self.choice(vec![(is_active, value)], start);
                    self.add_row(left, right);
                }
            }
            _ => {}
        }
        Some(())
    }

    fn algorithm(&mut self, algorithm: &Algorithm) {
        let source = self.source;
        match algorithm.steps.as_deref().filter(|it| are_plain(it)) {
            Some(steps) => {
                for &variable in &algorithm.assigned {
                    let is_discrete = self.system.variables[index(variable)].is_discrete;
                    let first = if is_discrete {
                        self.pre(index(variable))
                    } else {
                        self.start_value(variable)
                    };
                    self.assigned.insert(index(variable), first);
                }
                let always = self.integer(1);
                self.statements(steps, always);
            }
            None => {
                self.terms.clear();
                let reason = "an algorithm with `while`, `break` or a varying range or target is not supported";
                let unknown = self.unsupported(reason.into(), &algorithm.read);
                self.assigned.extend(algorithm.assigned.iter().map(|&it| (index(it), unknown)));
                if self.takes_assertions && algorithm.text.contains("assert(") {
                    self.phase.checks.push(Check {
                        condition: unknown,
                        text: "assert".into(),
                        message: None,
                    });
                }
                self.phase.stops.extend(algorithm.text.contains("terminate(").then_some(unknown));
            }
        }
        self.source = source;
        let values = std::mem::take(&mut self.assigned);
        for variable in algorithm.assigned.iter().map(|&it| index(it)) {
            let left = self.slot(Slot::Value(variable));
            self.add_row(left, values[&variable]);
        }
    }

    /// Each assignment makes a hidden variable, which has the old value where it is not reached.
    fn statements(&mut self, steps: &[Equation], is_active: ExprId) {
        for statement in steps.chunk_by(|first, second| first.origin == second.origin) {
            let mut values = Vec::new();
            for step in statement {
                self.source = Some(step.origin);
                match &step.clause {
                    &Clause::Equality(target, value) => {
                        let (new, old) = (self.expression(value), self.expression(target));
                        let value = self.choice(vec![(is_active, new)], old);
                        values.extend(target.variable().map(|it| (index(it), self.bind(value))));
                    }
                    Clause::If(branches) | Clause::When(branches) => {
                        let is_when = matches!(step.clause, Clause::When(_));
                        let taken = self.conditions(branches, is_when, is_active);
                        self.bodies(branches, &taken, is_when, Self::statements);
                    }
                    &Clause::Call(call) => _ = self.call(call, is_active),
                    Clause::Algorithm(_) => {}
                }
            }
            self.assigned.extend(values);
        }
    }
}
