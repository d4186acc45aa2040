//! The graph of one class: its own equations, and open ones for its components and for the outside.

use moxml_flatten::{Exposure, Model, PartId, Reason};

use crate::balance::{Balances, index, payer, top};
use crate::graph::Graph;
use crate::system::{System, column};

/// What the parts of a model show of themselves.
pub struct Interfaces {
    /// The columns of each part's public connectors and inputs.
    pub columns: Vec<Vec<usize>>,
    /// How many equations each part ought to contribute for them.
    pub contributions: Vec<isize>,
}

impl Interfaces {
    pub fn of(system: &System) -> Interfaces {
        let model = system.model;
        let mut columns = vec![Vec::new(); model.parts.len()];
        let mut contributions = Vec::from_iter(model.parts.values().map(|it| it.redundancy));
        for it in model.declared().filter(|it| {
            it.variability > moxml_flatten::Variability::Parameter && it.exposure != Exposure::Local
        }) {
            columns[index(it.part)].extend(it.variables.clone().map(column));
            contributions[index(it.part)] +=
                if it.exposure == Exposure::Offered { it.variables.len() as isize } else { 0 };
        }
        // A part comes after the one that holds it, and what it determines for others passes through that.
        let mut passed = vec![0; model.parts.len()];
        for (id, part) in model.parts.iter().rev() {
            contributions[index(id)] += passed[index(id)];
            part.parent
                .into_iter()
                .for_each(|it| passed[index(it)] += passed[index(id)] + part.redundancy);
        }
        Interfaces { columns, contributions }
    }

    /// A variable as `part` sees it: what is hidden in a component stands for all of that one's interface.
    pub fn seen_from(&self, system: &System, part: PartId, column: usize) -> Vec<usize> {
        let it = system.declaration(column);
        match child_towards(system.model, part, it.part) {
            Some(child) if child != it.part || it.exposure == Exposure::Local => {
                self.columns[index(child)].clone()
            }
            _ => vec![column],
        }
    }
}

/// The component of `part` that is or holds `inner`.
pub fn child_towards(model: &Model, part: PartId, inner: PartId) -> Option<PartId> {
    std::iter::successors(Some(inner), |&it| model.parts[it].parent)
        .find(|&it| model.parts[it].parent == Some(part))
}

/// The rows that the model itself has, but for the flows of its own connectors, which its users determine.
pub fn own_rows<'s>(system: &'s System) -> impl Iterator<Item = usize> + use<'s> {
    let is_outside = |row: usize| {
        let is_interface = |it: usize| {
            system.declaration(it).part == top()
                && system.declaration(it).exposure == Exposure::Supplied
        };
        system.origin(row).reason == Reason::Unconnected && system.needed.row(row).all(is_interface)
    };
    (0..system.rows.len()).filter(move |&row| payer(system, row) == top() && !is_outside(row))
}

pub struct Local {
    pub graph: Graph,
    /// The row of the system behind each of the first rows.
    pub rows: Vec<usize>,
    pub unknowns: Vec<usize>,
}

impl Local {
    pub fn of(system: &System, balances: &Balances) -> Local {
        let (model, interfaces) = (system.model, Interfaces::of(system));
        let (mut graph, mut rows) =
            (Graph::new(model.variables.len()), Vec::from_iter(own_rows(system)));
        // Heirs may connect a partial class in any way, so only what it says itself can clash.
        let is_open =
            model.parts[top()].classes[0].is_partial && balances.surplus(model, top()) <= 0;
        rows.retain(|&it| !is_open || system.origin(it).reason != Reason::Unconnected);
        for &row in &rows {
            // Whoever uses the class may as well solve for its inputs.
            let inputs = system.needed.row(row).filter(|&it| !system.declaration(it).is_unknown());
            graph.push(
                system
                    .solvable
                    .row(row)
                    .chain(inputs)
                    .flat_map(|it| interfaces.seen_from(system, top(), it)),
            );
        }
        let mut unknowns =
            Vec::from_iter(system.unknowns().filter(|&it| system.declaration(it).part == top()));
        let open = &interfaces.columns[index(top())];
        unknowns.extend(open.iter().filter(|&&it| !system.declaration(it).is_unknown()));
        if is_open {
            return Local { graph, rows, unknowns };
        }
        for (child, _) in model.parts.iter().filter(|it| it.1.parent == Some(top())) {
            let columns = &interfaces.columns[index(child)];
            unknowns.extend(columns);
            (0..interfaces.contributions[index(child)])
                .for_each(|_| graph.push(columns.iter().copied()));
        }
        let outside =
            unknowns.len() as isize - graph.height() as isize + balances.surplus(model, top());
        (0..outside).for_each(|_| graph.push(open.iter().copied()));
        Local { graph, rows, unknowns }
    }
}
