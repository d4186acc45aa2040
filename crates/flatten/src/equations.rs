//! The equations and algorithms of each instance, as scalar equations.

use moxml_semantics::{Class, Scope};
use moxml_syntax::{Node, NodeKind, Section, ast};

use crate::expand::{Context, same_sizes, sizes_text};
use crate::fault::{Locate, Result, Rule, within_limit};
use crate::flattener::{Flattener, key};
use crate::instance::InstanceId;
use crate::typing::{Expr, Index, Kind, Typer, children};
use crate::{
    Branch, Builtin, Clause, Equation, OriginId, Reason, Scalar, Term, Value, Variability,
};

/// Connections are made first, since equations may ask about them.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Connections,
    Equations,
}

/// The text of one class, in one instance.
pub struct Place<'a> {
    pub instance: InstanceId,
    pub class: &'a Class<'a>,
    pass: Pass,
    indices: Vec<Index<'a>>,
}

impl<'a> Place<'a> {
    pub fn scope(&self) -> Scope<'a> {
        Scope::Class(self.class)
    }

    pub fn context(&self) -> Context {
        Context::of(self.instance)
    }
}

/// `branch`, `root` or `potentialRoot`, if `clause` is a call of that.
pub fn graph_operator(clause: Node<'_>) -> Option<&str> {
    let name = clause.first_child().filter(|_| clause.kind() == NodeKind::Call)?;
    let last = name.last_token().text();
    (matches!(last, "branch" | "root" | "potentialRoot")
        && ast::parts(name).map(|it| it.name.text()).eq(["Connections", last]))
    .then_some(last)
}

fn is_connection(clause: Node) -> bool {
    clause.kind() == NodeKind::Connect || graph_operator(clause).is_some()
}

/// The bases first. One that is inherited along two ways comes once.
fn texts<'a>(class: &'a Class<'a>, all: &mut Vec<&'a Class<'a>>) {
    if all.iter().all(|it| it.declaration().node != class.declaration().node) {
        class.base_classes().for_each(|it| texts(it, all));
        all.push(class);
    }
}

impl<'a> Flattener<'a> {
    pub fn behaviour(&mut self, instance: InstanceId, pass: Pass) -> Result<()> {
        let mut classes = Vec::new();
        texts(self[instance].class, &mut classes);
        for class in classes {
            let mut place = Place { instance, class, pass, indices: Vec::new() };
            let (mut section, mut is_taken) = (Section::Public, false);
            for node in class.declaration().node.children() {
                let mut equations = Vec::new();
                let result = match node.kind() {
                    NodeKind::Equation if pass == Pass::Equations || !section.is_initial() => {
                        self.equation(node, &mut place, &mut equations)
                    }
                    NodeKind::SectionHeader => {
                        (section, is_taken) = (Section::of_header(node).unwrap_or(section), false);
                        continue;
                    }
                    // An algorithm section is taken whole, at its first statement.
                    NodeKind::Statement
                        if pass == Pass::Equations && !std::mem::replace(&mut is_taken, true) =>
                    {
                        self.algorithm(node, &place).map(|it| equations.push(it))
                    }
                    _ => continue,
                };
                result.within(instance)?;
                let all = if section.is_initial() {
                    &mut self.model.initial_equations
                } else {
                    &mut self.model.equations
                };
                all.append(&mut equations);
                within_limit(&[self.model.equations.len()]).at(node)?;
            }
        }
        Ok(())
    }

    pub fn typer_at<'f>(&'f mut self, place: &Place<'a>) -> Typer<'f, 'a> {
        let mut typer = self.typer(place.scope());
        typer.indices.clone_from(&place.indices);
        typer
    }

    pub fn typed_at(&mut self, node: Node<'a>, place: &Place<'a>) -> Result<Expr<'a>> {
        if let Some(known) = self.expressions.get(&key(node, place.scope())) {
            return Ok(known.clone());
        }
        let expr = self.typer_at(place).expression(node)?;
        // Only a loop or an array of components comes here again.
        if !place.indices.is_empty() || self[place.instance].path.contains('[') {
            self.expressions.insert(key(node, place.scope()), expr.clone());
        }
        Ok(expr)
    }

    fn equations(
        &mut self,
        holder: Node<'a>,
        place: &mut Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        holder.children_of(NodeKind::Equation).try_for_each(|it| self.equation(it, place, out))?;
        within_limit(&[out.len()]).map(drop)
    }

    fn equation(
        &mut self,
        node: Node<'a>,
        place: &mut Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let [clause] = children(node)?;
        let is_compound = matches!(clause.kind(), NodeKind::If | NodeKind::For | NodeKind::When);
        let result = match (place.pass, clause.kind()) {
            (Pass::Connections, _) if is_connection(clause) => self.note_connection(clause, place),
            (Pass::Connections, _) if !is_compound || !clause.descendants().any(is_connection) => {
                Ok(())
            }
            (Pass::Connections, NodeKind::When) => {
                Rule::Connection.fail("a connection cannot stand in a `when`")
            }
            (Pass::Equations, _) if is_connection(clause) => Ok(()),
            (_, NodeKind::Equality) => self.equality(clause, place, out),
            (_, NodeKind::For) => self.for_equation(
                clause,
                &Vec::from_iter(clause.children_of(NodeKind::ForIndex)),
                place,
                out,
            ),
            (_, NodeKind::If) => self.if_equation(clause, place, out),
            (_, NodeKind::When) => self.when_equation(clause, place, out),
            (_, NodeKind::Call) => self.call_equation(clause, place, out),
            _ => Rule::Statement.fail("this is no equation"),
        };
        result.at(clause)
    }

    fn origin_at(&mut self, clause: Node<'a>, place: &Place<'a>) -> OriginId {
        self.origin(clause, place.scope(), place.instance, Reason::Equation)
    }

    fn equality(
        &mut self,
        clause: Node<'a>,
        place: &Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let ([left, right], origin) = (children(clause)?, self.origin_at(clause, place));
        let pairs = match left.kind() {
            NodeKind::Tuple => self.typer_at(place).outputs(left, right)?,
            _ => vec![Some((self.typed_at(left, place)?, self.typed_at(right, place)?))],
        };
        for (left, right) in pairs.into_iter().flatten() {
            if self.common_base(left.ty.base, right.ty.base).is_none()
                || left.ty.rank != right.ty.rank
            {
                return Err(self.disagreement("the two sides", left.ty, right.ty));
            }
            let (left, right) =
                (self.expand(&left, place.context())?, self.expand(&right, place.context())?);
            equate(&left, &right, origin, out)?;
        }
        Ok(())
    }

    fn for_equation(
        &mut self,
        clause: Node<'a>,
        indices: &[Node<'a>],
        place: &mut Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let Some((&first, rest)) = indices.split_first() else {
            return self.equations(clause, place, out);
        };
        let (index, range) = self.typer_at(place).open_loop(first)?;
        let values = self.expand(&range, place.context())?;
        if self.model.variability_of(&values) > Variability::Parameter {
            return Rule::Variability
                .fail_at(range.node, "the range of a `for` equation cannot depend on what varies");
        }
        place.indices.push(index);
        let result = self.for_each(index, &range, place.context(), |this| {
            this.for_equation(clause, rest, place, out).map(|()| true)
        });
        place.indices.pop();
        result
    }

    fn condition(&mut self, branch: Node<'a>, place: &Place<'a>) -> Result<Value> {
        let condition = self.typer_at(place).condition(branch)?;
        condition.map_or(Ok(Scalar::Boolean(true).into()), |it| self.expand(&it, place.context()))
    }

    fn if_equation(
        &mut self,
        clause: Node<'a>,
        place: &mut Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
        for branch in clause.children() {
            let (condition, mut equations) = (self.condition(branch, place)?, Vec::new());
            match self.decide(&condition) {
                Some(false) => {}
                Some(true) => {
                    self.equations(branch, place, &mut otherwise)?;
                    break;
                }
                None if place.pass == Pass::Connections => {
                    return self.truth(&condition).map(drop).needed_for(
                        || "the condition round a connection".into(),
                        branch.first_child().unwrap_or(branch),
                    );
                }
                None => {
                    self.equations(branch, place, &mut equations)?;
                    branches.push(Branch { condition, equations });
                }
            }
        }
        let Some(first) = branches.first().map(|it| it.condition.clone()) else {
            out.append(&mut otherwise);
            return Ok(());
        };
        branches.push(Branch { condition: Scalar::Boolean(true).into(), equations: otherwise });
        if let Err(imbalance) = balanced(&branches, "an `if` whose condition varies") {
            let is_fixed = self.model.variability_of(&first) <= Variability::Parameter;
            let truth = if is_fixed { self.truth(&first) } else { Ok(true) };
            return truth
                .needed_for(
                    || "the condition of branches with different numbers of equations".into(),
                    clause,
                )
                .and(Err(imbalance));
        }
        if branches.iter().any(|it| !it.equations.is_empty()) {
            out.push(Equation {
                clause: Clause::If(branches),
                origin: self.origin_at(clause, place),
            });
        }
        Ok(())
    }

    fn when_equation(
        &mut self,
        clause: Node<'a>,
        place: &mut Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let mut branches = Vec::new();
        for branch in clause.children() {
            let (condition, mut equations) = (self.condition(branch, place)?, Vec::new());
            self.equations(branch, place, &mut equations)?;
            branches.push(Branch { condition, equations });
        }
        balanced(&branches, "a `when`")?;
        out.push(Equation {
            clause: Clause::When(branches),
            origin: self.origin_at(clause, place),
        });
        Ok(())
    }

    fn call_equation(
        &mut self,
        clause: Node<'a>,
        place: &Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let call = self.typed_at(clause, place)?;
        // The message of an assertion that holds may name what is not there.
        if let Kind::Builtin(Builtin::Assert, arguments) = &call.kind
            && let Some(condition) = &arguments[0]
            && self.expand(condition, place.context())?.scalar() == Some(Scalar::Boolean(true))
        {
            return Ok(());
        }
        let (value, origin) = (self.expand(&call, place.context())?, self.origin_at(clause, place));
        let calls = value.whole().map_or_else(|| value.scalars(), |it| vec![Scalar::Term(it)]);
        let is_call =
            |it: &Scalar| matches!(self.model.term(*it), Some(Term::Call(..) | Term::Builtin(..)));
        out.extend(
            calls
                .into_iter()
                .filter(is_call)
                .map(|it| Equation { clause: Clause::Call(it), origin }),
        );
        Ok(())
    }

    fn algorithm(&mut self, first: Node<'a>, place: &Place<'a>) -> Result<Equation> {
        let nodes = Vec::from_iter(
            std::iter::successors(Some(first), |it| it.next_sibling())
                .take_while(|it| it.kind() != NodeKind::SectionHeader),
        );
        let statements = self.typer_at(place).statements(nodes)?;
        let (mut algorithm, mut steps) =
            (self.write_algorithm(&statements, place.instance)?, Vec::new());
        if self.question.is_some() && self.steps_of(&statements, place, &mut steps).is_ok() {
            algorithm.steps = Some(steps);
        }
        let span = first.span().to(statements.last().map_or(first, |it| it.node).span());
        Ok(Equation {
            clause: Clause::Algorithm(Box::new(algorithm)),
            origin: self.origin_over(first, span, place.scope(), place.instance, Reason::Algorithm),
        })
    }
}

fn balanced(branches: &[Branch], what: &str) -> Result<()> {
    let counts = Vec::from_iter(branches.iter().map(Branch::count));
    match counts.iter().find(|&&it| it != counts[0]) {
        Some(other) => Rule::Size.fail(format!(
            "each branch of {what} must have as many equations, but there are {} and {other}",
            counts[0]
        )),
        None => Ok(()),
    }
}

/// One equation for each pair of scalars.
pub fn equate(
    left: &Value,
    right: &Value,
    origin: OriginId,
    out: &mut Vec<Equation>,
) -> Result<()> {
    match (left, right) {
        (Value::Scalar(left), Value::Scalar(right)) => {
            out.push(Equation { clause: Clause::Equality(*left, *right), origin })
        }
        (Value::Record(record), Value::Record(_)) => {
            for (name, field) in &record.fields {
                right.field(name).map_or(Ok(()), |other| equate(field, other, origin, out))?;
            }
        }
        (Value::Array(_), Value::Array(_)) if same_sizes(left.sizes(), right.sizes()) => {
            left.items()
                .iter()
                .zip(right.items())
                .try_for_each(|(left, right)| equate(left, right, origin, out))?;
        }
        _ => {
            return Rule::Size.fail(format!(
                "the sizes of the two sides do not agree: {} and {}",
                sizes_text(left.sizes()),
                sizes_text(right.sizes())
            ));
        }
    }
    Ok(())
}
