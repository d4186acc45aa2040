//! Flattening for a prover: arithmetic is not rounded, and chosen parameters have no value.

use moxml_semantics::{Class, Scope};
use moxml_syntax::{Node, NodeKind};
use rustc_hash::FxHashMap;

use crate::equations::{Place, equate};
use crate::expand::Context;
use crate::fault::{Result, Rule};
use crate::flattener::Flattener;
use crate::instance::TOP;
use crate::typing::{Action, Statement};
use crate::{
    Base, Branch, Clause, Equation, Reason, Scalar, Term, TermId, Value, Variability, VariableId,
};

#[derive(Default)]
pub struct Question {
    /// The names of parameters that must decide nothing.
    pub free: Vec<String>,
    /// Scalar expressions in the scope of the model, each with its type.
    pub expressions: Vec<(String, Base)>,
}

/// What a model has that was flattened for a [`Question`].
#[derive(Default)]
pub struct Exact {
    /// Each expression of the question, or what is wrong with it.
    pub expressions: Vec<std::result::Result<Scalar, String>>,
    /// The values, in floating point, of the calls and powers that depend only on parameters.
    pub rounded: FxHashMap<TermId, Scalar>,
}

impl<'a> Flattener<'a> {
    /// Whether an operation that would give `result` must stay a term.
    pub fn keeps(&self, result: Base) -> bool {
        let is_exact = matches!(
            result,
            Base::Integer | Base::Boolean | Base::String | Base::Enumeration(_) | Base::Nothing
        );
        self.question.is_some() && !is_exact && !self.is_evaluating && self.steps.is_none()
    }

    pub fn unless_kept(&self, folded: Option<Scalar>) -> Option<Scalar> {
        folded.filter(|it| !(matches!(it, Scalar::Real(_)) && self.keeps(Base::Real)))
    }

    pub fn is_free(&self, variable: VariableId) -> bool {
        self.question.as_ref().is_some_and(|it| it.free.contains(&self.model.name_of(variable)))
    }

    pub fn answer(&mut self, class: &'a Class<'a>) {
        let Some(expressions) = self.question.as_ref().map(|it| it.expressions.clone()) else {
            return;
        };
        for (text, base) in expressions {
            let scalar = self.asked(&text, base, class).map_err(|it| it.message);
            self.model.exact.expressions.push(scalar);
        }
        let is_opaque = |it: &crate::Node| {
            use crate::Operator::Power;
            it.variability <= Variability::Parameter
                && matches!(
                    it.term,
                    Term::Call(..)
                        | Term::Builtin(..)
                        | Term::Item(..)
                        | Term::Field(..)
                        | Term::Binary(Power, ..)
                )
        };
        let opaque = self.model.terms.iter().filter(|it| is_opaque(it.1)).map(|it| it.0);
        for id in Vec::from_iter(opaque) {
            let value = self.evaluate_scalar(Scalar::Term(id)).ok();
            self.model.exact.rounded.extend(value.map(|it| (id, it)));
        }
    }

    fn asked(&mut self, text: &str, base: Base, class: &'a Class<'a>) -> Result<Scalar> {
        const BEFORE: &str = "model M Real x = ";
        let source = format!("{BEFORE}({text}\n); end M;");
        let is_all = |it: &Node| {
            it.kind() == NodeKind::Parenthesized
                && it.span().range() == (BEFORE.len()..BEFORE.len() + text.len() + 3)
        };
        let tree = self.world.map(|it| it.keep(moxml_syntax::parse(source)));
        if let Some(error) = tree.and_then(|it| it.diagnostics().first()) {
            return Rule::Syntax.fail(&error.message);
        }
        let Some(node) = tree.and_then(|it| it.root().descendants().find(is_all)) else {
            return Rule::Syntax.fail("this is not one expression");
        };
        let expr = self.typer(Scope::Class(class)).expect(node, base, "it")?;
        let value = self.expand(&expr, Context::of(TOP))?;
        value.scalar().ok_or_else(|| Rule::Size.fault("this must be a scalar"))
    }

    /// The statements as equations whose order counts, with loops unrolled. Those that share an origin
    /// are one assignment.
    pub fn steps_of(
        &mut self,
        statements: &[Statement<'a>],
        place: &Place<'a>,
        out: &mut Vec<Equation>,
    ) -> Result<()> {
        let cx = place.context();
        for Statement { action, node } in statements {
            let origin = self.origin(*node, place.scope(), place.instance, Reason::Algorithm);
            let origin = self.model.origins.alloc(self.model.origins[origin].clone());
            let mut assign = |this: &mut Self, target, value| {
                equate(&this.expand(target, cx)?, &this.expand(value, cx)?, origin, out)
            };
            match action {
                Action::Assign(target, value) => assign(self, target, value)?,
                Action::AssignAll(pairs) => {
                    pairs.iter().flatten().try_for_each(|it| assign(self, &it.0, &it.1))?
                }
                Action::Call(call) => {
                    let calls = self.expand(call, cx)?.scalars().into_iter();
                    out.extend(calls.map(|it| Equation { clause: Clause::Call(it), origin }));
                }
                Action::If(written) | Action::When(written) => {
                    let (is_if, mut branches) = (matches!(action, Action::If(_)), Vec::new());
                    for (condition, body) in written {
                        let condition = match condition {
                            Some(condition) => self.expand(condition, cx)?,
                            None => Value::from(Scalar::Boolean(true)),
                        };
                        let mut equations = Vec::new();
                        if !is_if || self.decide(&condition) != Some(false) {
                            self.steps_of(body, place, &mut equations)?;
                            branches.push(Branch { condition, equations });
                        }
                    }
                    let clause = if is_if { Clause::If(branches) } else { Clause::When(branches) };
                    out.push(Equation { clause, origin });
                }
                Action::For(index, range, body) => {
                    self.for_each(*index, range, cx, |this| {
                        this.steps_of(body, place, out).map(|()| true)
                    })?;
                }
                Action::While(..) | Action::Break | Action::Return => {
                    return Rule::Unsupported.fail("its steps are not known");
                }
            }
        }
        Ok(())
    }
}
