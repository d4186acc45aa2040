//! The source equations whose removal would mend an over-determined part, the likeliest first.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexMap;
use moxml_flatten::{PartClass, Reason, Scalar, Site, Variability, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Case, MOST_FIXES, Suspect};
use crate::graph::{Graph, Matching};
use crate::report::counted;
use crate::system::{column, shortened};
use crate::{Action, Annotation, Fix};

/// How many candidates are tried by matching again, and how many of them are kept for the last ranking.
const MOST_TRIALS: usize = 2_000;
const MOST_CONFIRMED: usize = 40;

/// A source equation, with its rows in every instance.
struct Candidate<'c> {
    site: &'c Site,
    reason: Reason,
    /// Of the graph.
    rows: Vec<usize>,
    annotation: Annotation,
    is_own: bool,
    /// Whether its class is at fault for an imbalance.
    is_suspect: bool,
    /// The weight of the lesser signs that it is the one too many.
    evidence: isize,
}

/// The matching of the variables with the rows that are left.
#[derive(Clone)]
struct Trial {
    matching: Matching,
    removed: FxHashSet<usize>,
}

impl Trial {
    /// The state without `rows`, if every variable that had an equation can still have one.
    fn without(&self, by_variable: &Graph, rows: &[usize]) -> Option<Trial> {
        let Trial { mut matching, mut removed } = self.clone();
        removed.extend(rows);
        let orphans = Vec::from_iter(rows.iter().filter_map(|&it| matching.release(it)));
        orphans
            .into_iter()
            .all(|it| matching.augment(by_variable, it, |row| !removed.contains(&row)))
            .then_some(Trial { matching, removed })
    }
}

impl<'c> Case<'c, '_> {
    pub fn removals(&self, suspects: &[Suspect]) -> Vec<Fix> {
        let surplus = self.parts.over.rows.len() - self.parts.over.columns.len();
        let mut candidates = self.candidates(suspects, surplus);
        let rank = |it: &Candidate| {
            Reverse((
                it.is_own,
                it.is_suspect,
                it.rows.len() == surplus,
                it.evidence,
                it.site.span.start,
            ))
        };
        candidates.sort_by_key(rank);
        let by_variable = self.graph.transposed();
        let start = Trial {
            matching: self.parts.matching.clone().transposed(),
            removed: FxHashSet::default(),
        };
        // Many faults need many candidates.
        let (tried, most) =
            (candidates.into_iter().take(MOST_TRIALS), MOST_CONFIRMED * suspects.len().max(1));
        let mut confirmed = Vec::from_iter(
            tried.filter(|it| start.without(&by_variable, &it.rows).is_some()).take(most),
        );
        self.reduce(&mut confirmed, &by_variable);
        confirmed.sort_by_key(rank);

        let (mut plan, mut planned) = (start, Vec::new());
        for (index, candidate) in confirmed.iter().enumerate() {
            // A class that has one equation too many must not lose two.
            let lost = planned
                .iter()
                .map(|&it: &usize| &confirmed[it])
                .filter(|it| it.site.class == candidate.site.class)
                .map(|it| it.rows.len())
                .sum::<usize>();
            let is_mended = suspects.iter().any(|it| {
                it.class.site.class == candidate.site.class
                    && it.surplus > 0
                    && lost >= it.surplus as usize * it.parts.len()
            });
            if let Some(next) = (plan.removed.len() < surplus && !is_mended)
                .then(|| plan.without(&by_variable, &candidate.rows))
                .flatten()
            {
                plan = next;
                planned.push(index);
            }
        }
        let is_credible = planned
            .iter()
            .all(|&it| confirmed[it].is_suspect || confirmed[it].annotation.set_aside.is_none());
        planned.retain(|_| plan.removed.len() == surplus && is_credible);
        let shown = confirmed
            .into_iter()
            .enumerate()
            .filter(|it| it.0 < MOST_FIXES || planned.contains(&it.0));
        shown
            .map(|(index, it)| Fix {
                is_planned: planned.contains(&index),
                ..self.removal(it, surplus, suspects)
            })
            .collect()
    }

    /// The statements that lie wholly in the over-determined part, and are not more than its surplus.
    fn candidates(&self, suspects: &[Suspect], surplus: usize) -> Vec<Candidate<'c>> {
        let (system, model) = (self.system, self.system.model);
        let (mut statements, mut physical) = (IndexMap::<_, Vec<_>>::new(), FxHashSet::default());
        for (row, own) in (0..self.graph.height()).filter_map(|it| Some((it, self.row(it)?))) {
            let origin = system.origin(own);
            statements
                .entry((Arc::as_ptr(&origin.site), origin.reason as u8))
                .or_default()
                .push(row);
            // Without such a connection its flows would have one more equation, so nothing is gained.
            let is_flow = origin.reason == Reason::Connection && system.defined(own).is_none();
            physical.extend(
                origin
                    .connects
                    .iter()
                    .filter(|_| is_flow)
                    .map(|&it| Arc::as_ptr(&model.origins[it].site)),
            );
        }
        let origin_of = |rows: &[usize]| system.origin(self.row(rows[0]).unwrap_or_default());
        let mut per_class = FxHashMap::<&str, usize>::default();
        statements
            .values()
            .map(|rows| origin_of(rows))
            .filter(|it| it.reason != Reason::Unconnected)
            .for_each(|it| *per_class.entry(&it.site.class).or_default() += 1);
        let classes: FxHashMap<&str, &PartClass> = model
            .parts
            .values()
            .flat_map(|it| it.classes.iter())
            .map(|it| (&*it.site.class, it))
            .collect();
        let signs = Signs::of(self);
        let candidate = |rows: Vec<usize>| {
            let origin = origin_of(&rows);
            let (site, is_connection) = (&*origin.site, origin.reason == Reason::Connection);
            let is_inside = rows.len() <= surplus
                && rows.iter().all(|it| self.parts.over.rows.binary_search(it).is_ok());
            if !is_inside
                || origin.reason == Reason::Unconnected
                || physical.contains(&std::ptr::from_ref(site))
            {
                return None;
            }
            let class =
                classes.get(&*site.class).copied().unwrap_or(&model.parts[origin.part].classes[0]);
            let flexibility = if is_connection { 1 } else { 3 - u8::from(class.is_partial) };
            let associated = if is_connection { rows.len() } else { per_class[&*site.class] };
            let is_suspect =
                suspects.iter().any(|it| it.surplus > 0 && it.class.site.class == site.class);
            let is_near =
                suspects.iter().any(|it| it.surplus > 0 && it.parts.contains(&origin.part));
            let evidence =
                signs.weight(self, &rows) + isize::from(flexibility) + 100 * isize::from(is_near);
            let annotation = Annotation { associated, flexibility, is_connection, set_aside: None };
            Some(Candidate {
                site,
                reason: origin.reason,
                rows,
                annotation,
                is_own: class.is_own,
                is_suspect,
                evidence,
            })
        };
        statements.into_values().filter_map(candidate).collect()
    }

    /// The paper's two reductions, and the balance of classes. What they set aside is still listed.
    fn reduce(&self, candidates: &mut [Candidate], by_variable: &Graph) {
        let (whole, has_suspect) =
            (self.pieces(&[], by_variable), candidates.iter().any(|it| it.is_suspect));
        for it in candidates {
            let splits = self.pieces(&it.rows, by_variable) > whole;
            let is_sole =
                it.annotation.associated == 1 && !it.annotation.is_connection && !it.is_suspect;
            it.evidence -= 6 * isize::from(splits) + 6 * isize::from(is_sole);
            it.annotation.set_aside = [
                (has_suspect && !it.is_suspect, "its class is in balance"),
                (splits, "without it, the over-determined part would fall apart"),
                (is_sole, "it is the only equation of its class"),
            ]
            .into_iter()
            .find_map(|(holds, reason)| holds.then_some(reason));
        }
    }

    /// How many connected pieces the over-determined part has without `removed`.
    fn pieces(&self, removed: &[usize], by_variable: &Graph) -> usize {
        let mut is_open = vec![false; self.graph.height()];
        self.parts.over.rows.iter().for_each(|&it| is_open[it] = true);
        removed.iter().for_each(|&it| is_open[it] = false);
        let (mut is_seen, mut count) = (vec![false; self.graph.width], 0);
        for &start in &self.parts.over.columns {
            let mut pending =
                Vec::from_iter((!std::mem::replace(&mut is_seen[start], true)).then_some(start));
            count += pending.len();
            while let Some(variable) = pending.pop() {
                for row in by_variable.row(variable).filter(|&it| std::mem::take(&mut is_open[it]))
                {
                    pending.extend(
                        self.graph
                            .row(row)
                            .filter(|&it| !std::mem::replace(&mut is_seen[it], true)),
                    );
                }
            }
        }
        count
    }

    fn removal(&self, candidate: Candidate, surplus: usize, suspects: &[Suspect]) -> Fix {
        let Candidate { site, reason, rows, annotation, .. } = candidate;
        let text = shortened(crate::edit::code(self.world.snapshot, site));
        let what = match reason {
            Reason::Binding => "the value in ",
            Reason::Algorithm => "the algorithm ",
            _ => "",
        };
        let suspect =
            suspects.iter().find(|it| it.surplus > 0 && it.class.site.class == site.class);
        let notes = [
            suspect.map(|it| {
                format!("the class has {} too many", counted(it.surplus as usize, "equation"))
            }),
            (rows.len() > 1 || surplus > 1)
                .then(|| format!("this takes out {} of {surplus} surplus equations", rows.len())),
            annotation.set_aside.map(|it| format!("this is less likely, since {it}")),
        ];
        let help = Some(Vec::from_iter(notes.into_iter().flatten()).join("; "))
            .filter(|it| !it.is_empty());
        let message = format!(
            "remove {what}{} from `{}`",
            moxml_syntax::Diagnostic::quote(&text),
            site.class
        );
        Fix {
            equations: rows.len(),
            annotation: Some(annotation),
            ..self.fix(Action::Remove, &site.class, site, text, message, help)
        }
    }
}

/// What the rest of the model says about whether an equation is wanted.
struct Signs {
    /// For each variable and parameter, in how many equations and values it occurs, but for connections.
    uses: Vec<usize>,
    /// For each variable, how many rows have it as their left side.
    definitions: Vec<usize>,
}

impl Signs {
    fn of(case: &Case) -> Signs {
        let (system, model) = (case.system, case.system.model);
        let mut signs = Signs {
            uses: vec![0; model.variables.len()],
            definitions: vec![0; model.variables.len()],
        };
        let mut walker = Walker::default();
        for row in (0..system.rows.len()).filter(|&it| {
            !matches!(system.origin(it).reason, Reason::Connection | Reason::Unconnected)
        }) {
            system.defined(row).into_iter().for_each(|it| signs.definitions[it] += 1);
            mentions(case, row, &mut walker).for_each(|it| signs.uses[it] += 1);
        }
        walker.forget();
        model.declared().filter_map(|it| it.value.as_ref()).for_each(|it| walker.add_value(it));
        std::iter::from_fn(|| walker.next(model))
            .filter_map(Scalar::variable)
            .for_each(|it| signs.uses[column(it)] += 1);
        signs
    }

    fn weight(&self, case: &Case, rows: &[usize]) -> isize {
        let (system, row) = (case.system, case.row(rows[0]).unwrap_or_default());
        let mentioned = Vec::from_iter(mentions(case, row, &mut Walker::default()));
        // A parameter or variable that nothing else would use shows that the equation was meant.
        let strands = mentioned.iter().any(|&it| self.uses[it] == 1)
            && system.origin(row).reason != Reason::Connection;
        let redefines = system.defined(row).is_some_and(|it| self.definitions[it] > 1);
        let has_parameter = mentioned
            .iter()
            .any(|&it| system.declaration(it).variability <= Variability::Parameter);
        let pins = mentioned.len() == 1;
        -30 * isize::from(strands) + 10 * isize::from(redefines) + 8 * isize::from(pins)
            - 4 * isize::from(has_parameter)
            - mentioned.len().min(4) as isize
    }
}

/// The variables and parameters in a row.
fn mentions(case: &Case, row: usize, walker: &mut Walker) -> impl Iterator<Item = usize> + use<> {
    let (system, equation) = (case.system, case.system.rows[row].equation);
    let mut columns = Vec::from_iter(system.needed.row(row));
    if matches!(equation.clause, moxml_flatten::Clause::Equality(..)) {
        walker.forget();
        walker.add_equation(equation);
        columns.extend(
            std::iter::from_fn(|| walker.next(system.model))
                .filter_map(Scalar::variable)
                .map(column),
        );
    }
    columns.sort_unstable();
    columns.dedup();
    columns.into_iter()
}
