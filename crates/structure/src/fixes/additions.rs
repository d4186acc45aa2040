//! Where an under-determined part lacks its equations, and why.

use std::cmp::Reverse;

use indexmap::IndexMap;
use moxml_flatten::{Builtin, Clause, Exposure, PartClass, PartId, Reason, Scalar, Term, Walker};

use super::{Case, MOST_FIXES, Suspect};
use crate::balance::{debtor, payer};
use crate::report::counted;
use crate::system::column;
use crate::{Action, Fix};

/// What the equations of its own part do with a variable.
#[derive(Clone, Copy, Default)]
struct Use {
    count: usize,
    is_defined: bool,
    is_differentiated: bool,
}

impl<'c> Case<'c, '_> {
    pub fn additions(&self, suspects: &[Suspect<'c>]) -> Vec<Fix> {
        let (model, uses) = (self.system.model, self.uses());
        let mut by_part = IndexMap::<PartId, Vec<usize>>::new();
        for &column in &self.parts.under.columns {
            let it = self.system.declaration(column);
            let owner = debtor(model, it);
            by_part.entry(owner).or_default().push(column);
            // A class may also lack the equation for one of its own flows.
            if it.part != owner
                && suspects
                    .iter()
                    .any(|suspect| suspect.surplus < 0 && suspect.parts.contains(&it.part))
            {
                by_part.entry(it.part).or_default().push(column);
            }
        }
        for columns in by_part.values_mut() {
            columns.sort_by_key(|&it| {
                (
                    uses[it].is_defined || uses[it].is_differentiated,
                    uses[it].count.min(1),
                    self.system.declaration(it).is_connector
                        && (uses[it].count > 0
                            || self.system.declaration(it).exposure != Exposure::Supplied),
                )
            });
        }
        let (mut fixes, mut missing) =
            (Vec::new(), self.parts.under.columns.len() - self.parts.under.rows.len());
        for suspect in suspects.iter().filter(|it| it.surplus < 0) {
            let Some((part, columns)) =
                suspect.parts.iter().find_map(|it| by_part.get_key_value(it))
            else {
                continue;
            };
            let count = suspect.surplus.unsigned_abs();
            let fix = self.addition(suspect.class, *part, columns, Some(count), &uses);
            fixes.push(Fix {
                equations: count * suspect.parts.len(),
                is_planned: missing > 0,
                ..fix
            });
            missing = missing.saturating_sub(count * suspect.parts.len());
        }
        // With no class out of balance, the fault is in how they are put together.
        let mut others = Vec::from_iter(by_part.iter().filter(|_| missing > 0));
        others.sort_by_key(|(part, columns)| {
            (
                !model.parts[**part].classes[0].is_own,
                uses[columns[0]].is_defined,
                uses[columns[0]].count.min(1),
                Reverse(columns.len()),
            )
        });
        for (&part, columns) in others {
            let class = &model.parts[part].classes[0];
            if fixes.len() < MOST_FIXES && fixes.iter().all(|it| it.class != *class.site.class) {
                fixes
                    .push(Fix { equations: 1, ..self.addition(class, part, columns, None, &uses) });
            }
        }
        fixes
    }

    fn uses(&self) -> Vec<Use> {
        let (system, model) = (self.system, self.system.model);
        let (mut uses, mut walker) =
            (vec![Use::default(); model.variables.len()], Walker::default());
        for row in (0..system.rows.len()).filter(|&it| {
            system.origin(it).reason != Reason::Unconnected
                || payer(system, it) != system.origin(it).part
        }) {
            let is_its_own =
                |it: &usize| debtor(model, system.declaration(*it)) == payer(system, row);
            system.needed.row(row).filter(is_its_own).for_each(|it| uses[it].count += 1);
            system
                .defined(row)
                .filter(is_its_own)
                .into_iter()
                .for_each(|it| uses[it].is_defined = true);
            if matches!(system.rows[row].equation.clause, Clause::Equality(..)) {
                walker.add_equation(system.rows[row].equation);
            }
        }
        while let Some(scalar) = walker.next(model) {
            if let Some(Term::Builtin(Builtin::Der, arguments)) = model.term(scalar) {
                let variables = arguments
                    .iter()
                    .flatten()
                    .filter_map(|it| it.scalar().and_then(Scalar::variable));
                variables.for_each(|it| uses[column(it)].is_differentiated = true);
            }
        }
        uses
    }

    /// `columns` are the open variables of `part`, the likeliest first.
    fn addition(
        &self,
        class: &PartClass,
        part: PartId,
        columns: &[usize],
        lacking: Option<usize>,
        uses: &[Use],
    ) -> Fix {
        let (system, model) = (self.system, self.system.model);
        let local = |it: usize| {
            let name = system.name(it);
            name.strip_prefix(&format!("{}.", model.parts[part].path))
                .map_or(name.clone(), String::from)
        };
        let (first, name, class_name) =
            (system.declaration(columns[0]), local(columns[0]), &class.site.class);
        let (used, declared) = (uses[columns[0]], &*model.origins[first.origin].site);
        let is_input = first.part != part && used.count == 0;
        let is_plain = first.part == part
            && !first.is_connector
            && !used.is_defined
            && !used.is_differentiated;
        // A factor that nothing defines, in a class where every other variable has its equation.
        let is_alone = columns[1..].iter().all(|&it| {
            uses[it].is_defined || uses[it].is_differentiated || system.declaration(it).is_connector
        });
        let (cause, text, message) = match () {
            _ if is_input && first.is_connector => (
                "unconnected-input",
                format!("connect(…, {name})"),
                format!("connect the input `{name}` in `{class_name}`"),
            ),
            _ if is_input => (
                "unbound-input",
                format!("{name} = …"),
                format!("give the input `{name}` a value in `{class_name}`"),
            ),
            _ if is_plain && used.count > 0 && is_alone && self.is_a_factor(columns[0]) => (
                "parameter",
                format!("parameter {} {name}", model.type_name(first.base)),
                format!("make `{name}` a parameter of `{class_name}`, or add an equation for it"),
            ),
            _ => (
                "missing-equation",
                format!("{name} = …"),
                format!("add an equation to `{class_name}`, most likely for `{name}`"),
            ),
        };
        let variables = Vec::from_iter(columns.iter().take(20).map(|&it| local(it)));
        let open = Vec::from_iter(variables.iter().take(6).map(|it| format!("`{it}`"))).join(", ");
        let more = if columns.len() > 6 {
            format!(" and {} more", columns.len() - 6)
        } else {
            String::new()
        };
        let lack = lacking
            .map(|it| format!("the class has {} too few; ", counted(it, "equation")))
            .unwrap_or_default();
        let site = if declared.class == *class_name { declared } else { &class.site };
        Fix {
            cause: Some(cause),
            variables,
            ..self.fix(
                Action::Add,
                class_name,
                site,
                text,
                message,
                Some(format!("{lack}not determined: {open}{more}")),
            )
        }
    }

    /// Whether it is multiplied with or divides something that varies, as coefficients are.
    fn is_a_factor(&self, wanted: usize) -> bool {
        let (system, model, mut walker) = (self.system, self.system.model, Walker::default());
        (0..system.rows.len())
            .filter(|&row| system.needed.row(row).any(|it| it == wanted))
            .for_each(|row| walker.add_equation(system.rows[row].equation));
        let is_it = |it: Scalar| {
            let inner = if let Some(&Term::Negate(inner)) = model.term(it) { inner } else { it };
            inner.variable().map(column) == Some(wanted)
        };
        std::iter::from_fn(|| walker.next(model)).any(|it| match model.term(it) {
            Some(&Term::Binary(operator, left, right))
                if operator.precedence() == moxml_syntax::Precedence::Product =>
            {
                [(left, right), (right, left)].into_iter().any(|(one, other)| {
                    is_it(one) && model.variability(other) > moxml_flatten::Variability::Parameter
                })
            }
            _ => false,
        })
    }
}
