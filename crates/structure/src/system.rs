//! A flat model as rows, one for each scalar equation, and columns, one for each variable.

use moxml_flatten::{
    Base, Builtin, Clause, Declaration, Equation, Model, Origin, Scalar, Term, Variability,
    VariableId, Walker,
};

use crate::graph::Graph;

pub struct System<'m> {
    pub model: &'m Model,
    pub rows: Vec<Row<'m>>,
    /// The unknowns that each row could determine. A variable and its derivative are one.
    pub solvable: Graph,
    /// All that varies in each row, conditions and the model's own inputs too.
    pub needed: Graph,
}

#[derive(Clone, Copy)]
pub struct Row<'m> {
    /// What must go from the source if the row is to go.
    pub statement: &'m Equation,
    /// The equality or algorithm itself, from the first branch if there are several.
    pub equation: &'m Equation,
}

pub fn column(variable: VariableId) -> usize {
    variable.into_raw().into_u32() as usize
}

pub fn variable(column: usize) -> VariableId {
    VariableId::from_raw((column as u32).into())
}

/// A row before it is stored.
pub struct Draft<'m> {
    row: Row<'m>,
    solvable: Vec<usize>,
    pub needed: Vec<usize>,
}

pub struct Reader<'m> {
    model: &'m Model,
    walker: Walker,
}

impl<'m> Reader<'m> {
    pub fn new(model: &'m Model) -> Reader<'m> {
        Reader { model, walker: Walker::default() }
    }

    /// What varies in all that the walker holds, but for earlier values, which are known.
    fn needed(&mut self) -> Vec<usize> {
        let (model, enters) = (self.model, |it: &Term| {
            !matches!(it, Term::Builtin(Builtin::Pre | Builtin::Previous, _))
        });
        let variables = std::iter::from_fn(|| self.walker.next_entering(model, enters))
            .filter_map(Scalar::variable);
        let columns = variables
            .filter(|&it| model.declaration_of(it).variability > Variability::Parameter)
            .map(column)
            .collect();
        self.walker.forget();
        columns
    }

    /// No tool solves for what is only compared, nor an equation of Reals for what is no Real.
    fn solvable(&mut self, sides: [Scalar; 2]) -> Vec<usize> {
        let model = self.model;
        let is_real = sides
            .iter()
            .filter_map(|it| it.variable())
            .any(|it| model.declaration_of(it).base == Base::Real);
        let enters = |it: &Term| match it {
            Term::Binary(operator, ..) => !operator.is_relation(),
            other => !matches!(other, Term::Builtin(Builtin::Pre | Builtin::Previous, _)),
        };
        sides.into_iter().for_each(|it| self.walker.add(it));
        let variables = std::iter::from_fn(|| self.walker.next_entering(model, enters))
            .filter_map(Scalar::variable);
        let fits = |it: &Declaration| it.is_unknown() && (it.base == Base::Real || !is_real);
        let columns = variables.filter(|&it| fits(model.declaration_of(it))).map(column).collect();
        self.walker.forget();
        columns
    }

    /// The rows of an equation. Those of its branches are laid over each other.
    pub fn drafts(&mut self, equation: &'m Equation, out: &mut Vec<Draft<'m>>) {
        self.read(equation, false, out);
    }

    fn read(&mut self, equation: &'m Equation, is_assignment: bool, out: &mut Vec<Draft<'m>>) {
        let row = Row { statement: equation, equation };
        match &equation.clause {
            Clause::Call(_) => {}
            &Clause::Equality(left, right) => {
                self.walker.add_equation(equation);
                let needed = self.needed();
                out.push(Draft {
                    row,
                    solvable: self.solvable([left, if is_assignment { left } else { right }]),
                    needed,
                });
            }
            Clause::Algorithm(algorithm) => {
                self.walker.add_equation(equation);
                let read = self.needed();
                for (index, &assigned) in algorithm.assigned.iter().enumerate() {
                    // They are computed together, and a ring says so with few edges.
                    let next = algorithm.assigned[(index + 1) % algorithm.assigned.len()];
                    let needed = [assigned, next]
                        .map(column)
                        .into_iter()
                        .chain(read.iter().copied().filter(|_| index == 0))
                        .collect();
                    out.push(Draft {
                        row,
                        solvable: self.solvable([Scalar::Variable(assigned); 2]),
                        needed,
                    });
                }
            }
            Clause::If(branches) | Clause::When(branches) => {
                branches.iter().for_each(|it| self.walker.add_value(&it.condition));
                let (conditions, start) = (self.needed(), out.len());
                let is_assignment = is_assignment
                    || matches!(equation.clause, Clause::When(_))
                        && !self.is_clock(branches[0].condition.scalar());
                for (index, branch) in branches.iter().enumerate() {
                    let mut own = Vec::new();
                    branch.equations.iter().for_each(|it| self.read(it, is_assignment, &mut own));
                    if index == 0 {
                        out.append(&mut own);
                    }
                    for (position, draft) in own.into_iter().enumerate() {
                        let same = is_assignment
                            .then(|| {
                                out[start..].iter().position(|it| it.solvable == draft.solvable)
                            })
                            .flatten();
                        let first = &mut out[start + same.unwrap_or(position)];
                        first
                            .solvable
                            .extend(draft.solvable.into_iter().filter(|_| same.is_none()));
                        first.needed.extend(draft.needed);
                        first.row.statement = equation;
                    }
                }
                out[start..].iter_mut().for_each(|it| it.needed.extend(&conditions));
            }
        }
    }

    fn is_clock(&self, condition: Option<Scalar>) -> bool {
        match (condition.and_then(Scalar::variable), condition.and_then(|it| self.model.term(it))) {
            (Some(variable), _) => self.model.declaration_of(variable).base == Base::Clock,
            (_, Some(Term::Builtin(builtin, arguments))) => {
                builtin.name() == "Clock"
                    || arguments
                        .iter()
                        .flatten()
                        .next()
                        .is_some_and(|it| self.is_clock(it.scalar()))
            }
            _ => false,
        }
    }
}

impl<'m> System<'m> {
    pub fn of(model: &'m Model) -> System<'m> {
        let graph = Graph::new(model.variables.len());
        let mut system = System { model, rows: Vec::new(), solvable: graph.clone(), needed: graph };
        let (mut reader, mut drafts) = (Reader::new(model), Vec::new());
        for equation in &model.equations {
            reader.drafts(equation, &mut drafts);
            for draft in drafts.drain(..) {
                system.rows.push(draft.row);
                system.solvable.push(draft.solvable);
                system.needed.push(draft.needed);
            }
        }
        system
    }

    pub fn unknowns(&self) -> impl Iterator<Item = usize> + use<'m> {
        self.model.unknowns().map(column)
    }

    pub fn origin(&self, row: usize) -> &'m Origin {
        &self.model.origins[self.rows[row].statement.origin]
    }

    pub fn declaration(&self, column: usize) -> &'m Declaration {
        self.model.declaration_of(variable(column))
    }

    pub fn name(&self, column: usize) -> String {
        self.model.name_of(variable(column))
    }

    /// The variable that is the whole left side of a row.
    pub fn defined(&self, row: usize) -> Option<usize> {
        match self.rows[row].equation.clause {
            Clause::Equality(left, _) => left.variable().map(column),
            _ => self.solvable.row(row).next(),
        }
    }

    pub fn text(&self, row: usize) -> String {
        match (&self.rows[row].equation.clause, self.defined(row)) {
            (Clause::Algorithm(_), Some(assigned)) => format!("{} := …", self.name(assigned)),
            _ => shortened(self.model.equation_text(self.rows[row].equation)),
        }
    }
}

pub fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(240) {
        text.replace_range(cut.., "…");
    }
    text
}
