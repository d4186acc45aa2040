//! The equations that a question depends on, in an order in which they can be solved.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};
use moxml_structure::graph::{Decomposition, Graph, Matching};
use petgraph::graph::DiGraph;

use super::{Expr, ExprId, Phase, Row, Slot, Source, System};
use crate::fault::{Fault, Rule};

/// Equations that must be solved together.
pub struct Block {
    pub unknowns: Vec<Slot>,
    pub rows: Vec<Row>,
    /// The value of its only unknown, if that stands alone on one side.
    pub value: Option<ExprId>,
}

#[derive(Default)]
pub struct Slice {
    pub start: Vec<Block>,
    /// The equations of the start that are too many, which is no fault if they hold.
    pub surplus: Vec<Row>,
    pub run: Vec<Block>,
    pub states: BTreeSet<usize>,
    /// The variables whose `pre` is read.
    pub memory: BTreeSet<usize>,
    pub parameters: BTreeSet<usize>,
    pub samples: BTreeSet<usize>,
    /// Those of [`Phase::firings`] that are computed anyway.
    pub firings: Vec<ExprId>,
    pub warnings: IndexSet<Fault>,
}

impl Slice {
    /// That of the equation for an unknown of the run.
    pub fn source_of(&self, slot: Slot) -> Source {
        let mut pairs = self.run.iter().flat_map(|it| it.unknowns.iter().zip(&it.rows));
        pairs.find(|it| *it.0 == slot).and_then(|it| it.1.source)
    }
}

/// The rows of a phase, each with the unknown that it determines.
struct Solver<'s> {
    system: &'s System<'s>,
    rows: Vec<&'s Row>,
    columns: IndexSet<Slot>,
    matching: Matching,
    undetermined: BTreeSet<usize>,
    /// The rows that are too many, each with all that it could contradict.
    spare: Vec<(&'s Row, Vec<Slot>)>,
    /// What has been asked for so far, with its row.
    needed: IndexMap<Slot, usize>,
    nodes: BTreeSet<ExprId>,
}

fn reads(system: &System, row: &Row) -> Vec<Slot> {
    let nodes = [row.left, row.right].into_iter().flat_map(|it| system.nodes_of(it, false));
    nodes.filter_map(|it| system.slot(it)).collect()
}

impl<'s> Solver<'s> {
    fn new(system: &'s System, phase: &'s Phase, is_unknown: impl Fn(Slot) -> bool) -> Self {
        let (rows, mut columns) =
            (Vec::from_iter(phase.rows.iter().chain(&phase.defaults)), IndexSet::new());
        let mut solvable = |row: &&Row| {
            let sides = [row.left, row.right].into_iter().take(if row.is_directed { 1 } else { 2 });
            let slots =
                sides.flat_map(|it| system.nodes_of(it, true)).filter_map(|it| system.slot(it));
            Vec::from_iter(slots.filter(|&it| is_unknown(it)).map(|it| columns.insert_full(it).0))
        };
        let incidence = Vec::from_iter(rows.iter().map(&mut solvable));
        let graph_of = |count: usize| {
            let mut graph = Graph::new(columns.len());
            incidence
                .iter()
                .enumerate()
                .for_each(|it| graph.push(it.1.iter().copied().filter(|_| it.0 < count)));
            graph
        };
        let (mut matching, all) =
            (Matching::maximum(&graph_of(phase.rows.len())), graph_of(rows.len()));
        (phase.rows.len()..rows.len()).for_each(|it| _ = matching.augment(&all, it, |_| true));
        let unmatched = (0..phase.rows.len()).filter(|&it| matching.column_of(it).is_none());
        let disputed = |row: usize| {
            let rivals = matching.reach(&all, vec![row]).columns.into_iter().map(|it| columns[it]);
            (rows[row], rivals.chain(reads(system, rows[row])).collect())
        };
        let spare = unmatched.map(disputed).collect();
        let undetermined =
            Decomposition::of(&all, 0..all.width).under.columns.into_iter().collect();
        let (needed, nodes) = Default::default();
        Solver { system, rows, columns, matching, undetermined, spare, needed, nodes }
    }

    /// The nodes of an expression that have not been seen before.
    fn visit(&mut self, root: ExprId) -> Vec<ExprId> {
        self.system.nodes_of(root, false).into_iter().filter(|&it| self.nodes.insert(it)).collect()
    }

    /// The sides of its row, unless it was needed before.
    fn need(&mut self, slot: Slot) -> Result<Vec<ExprId>, Fault> {
        let column = self.columns.get_index_of(&slot).filter(|it| !self.undetermined.contains(it));
        let Some(row) = column.and_then(|it| self.matching.row_of(it)) else {
            let (Slot::Value(it) | Slot::Der(it) | Slot::Pre(it)) = slot else {
                return Ok(Vec::new());
            };
            let message = format!(
                "no equation gives `{}`: the model is under-determined, or needs an index reduction",
                self.system.name(slot)
            );
            return Err(Rule::Equations.at(self.system.variables[it].source, message));
        };
        let is_new = self.needed.insert(slot, row).is_none();
        Ok(if is_new { vec![self.rows[row].left, self.rows[row].right] } else { Vec::new() })
    }

    fn blocks(&self) -> Vec<Block> {
        let mut order = DiGraph::<(), ()>::new();
        self.needed.iter().for_each(|_| _ = order.add_node(()));
        for (own, &row) in self.needed.values().enumerate() {
            let others = reads(self.system, self.rows[row])
                .into_iter()
                .filter_map(|it| self.needed.get_index_of(&it));
            order.extend_with_edges(others.map(|other| (own as u32, other as u32)));
        }
        let block = |group: Vec<petgraph::graph::NodeIndex>| {
            let entries = group.iter().filter_map(|it| self.needed.get_index(it.index()));
            let (unknowns, rows): (Vec<_>, Vec<_>) =
                entries.map(|(&slot, &row)| (slot, self.rows[row].clone())).unzip();
            let (first, slot) = (&rows[0], Some(unknowns[0]));
            let is_explicit = |&(alone, value): &(ExprId, ExprId)| {
                let is_own = |it| self.system.slot(it) == slot;
                rows.len() == 1
                    && is_own(alone)
                    && !self.system.nodes_of(value, false).into_iter().any(is_own)
            };
            let value = [(first.left, first.right), (first.right, first.left)]
                .into_iter()
                .find(is_explicit)
                .map(|it| it.1);
            Block { unknowns, rows, value }
        };
        petgraph::algo::kosaraju_scc(&order).into_iter().map(block).collect()
    }
}

fn roots(phase: &Phase) -> Vec<ExprId> {
    let checks = phase.checks.iter().map(|it| it.condition);
    checks.chain(phase.probes.iter().chain(&phase.stops).copied()).collect()
}

/// With `takes_all`, every state and discrete variable is kept, whatever depends on it.
pub fn slice(system: &System, takes_all: bool) -> Result<Slice, Fault> {
    let (mut slice, variables) = (Slice::default(), &system.variables);
    let is_unknown = |slot| match slot {
        Slot::Value(it) => !variables[it].is_state && !variables[it].is_parameter,
        _ => matches!(slot, Slot::Der(_)),
    };
    let mut run = Solver::new(system, &system.run, is_unknown);
    let (mut open, mut at_start) =
        (roots(&system.run), [roots(&system.start), system.assumptions.clone()].concat());
    let declared = system.model.unknowns().map(super::lower::index);
    let kept =
        declared.filter(|&it| takes_all && (variables[it].is_state || variables[it].is_discrete));
    let mut slots = Vec::from_iter(kept.map(Slot::Value));
    while !open.is_empty() || !slots.is_empty() {
        for node in open.pop().map(|it| run.visit(it)).unwrap_or_default() {
            slots.extend(system.slot(node));
            if let Expr::Delay(number) = system.nodes[node].expr {
                open.extend([system.delays[number].input, system.delays[number].duration]);
                at_start
                    .extend([system.delays[number].first_input, system.delays[number].duration]);
            }
        }
        match slots.pop() {
            Some(Slot::Value(it)) if variables[it].is_parameter => _ = slice.parameters.insert(it),
            Some(Slot::Value(state)) if variables[state].is_state => {
                let is_new = slice.states.insert(state);
                slots.extend(is_new.then_some(Slot::Der(state)));
                let reinits = system.run.reinits.iter().filter(|it| is_new && it.state == state);
                open.extend(reinits.flat_map(|it| [it.is_active, it.value]));
            }
            Some(Slot::Pre(it)) => slots.extend(slice.memory.insert(it).then_some(Slot::Value(it))),
            Some(Slot::Tick(it)) => {
                slice.samples.insert(it);
                open.extend([system.samples[it].start, system.samples[it].interval]);
            }
            Some(slot) => open.extend(run.need(slot)?),
            None => {}
        }
    }
    let is_kept = |slot: &Slot| {
        run.needed.contains_key(slot)
            || matches!(slot, Slot::Value(it) if slice.states.contains(it))
    };
    if let Some((row, _)) = run.spare.iter().find(|it| it.1.iter().any(is_kept)) {
        let message = "this equation has no unknown of its own: the model is over-determined, or needs an index reduction";
        return Err(Rule::Equations.at(row.source, message));
    }
    slice.firings = system
        .run
        .firings
        .iter()
        .copied()
        .filter(|&it| system.slot(it).as_ref().is_some_and(is_kept))
        .collect();

    let mut start = Solver::new(system, &system.start, |_| true);
    let carried = slice.states.iter().chain(&slice.memory).chain(&slice.parameters);
    for &variable in carried {
        at_start.extend(start.need(Slot::Value(variable))?);
    }
    while let Some(root) = at_start.pop() {
        for slot in start.visit(root).into_iter().filter_map(|it| system.slot(it)) {
            at_start.extend(start.need(slot)?);
        }
        if at_start.is_empty() {
            let varies = |it: &Slot| !matches!(it, Slot::Value(it) if variables[*it].is_parameter);
            let is_needed = |it: &Slot| varies(it) && start.needed.contains_key(it);
            for (row, _) in start.spare.extract_if(.., |it| it.1.iter().any(is_needed)) {
                at_start.extend([row.left, row.right]);
                slice.surplus.push(row.clone());
            }
        }
    }
    let warnings = system
        .warnings
        .iter()
        .filter(|it| run.nodes.contains(&it.0) || start.nodes.contains(&it.0));
    slice.warnings = warnings.map(|it| it.1.clone()).collect();
    Ok(Slice { start: start.blocks(), run: run.blocks(), ..slice })
}
