//! Structural well-formedness and incidence types, after Nilsson and Capper.

use moxml_flatten::{Clause, Equation, Exposure, PartId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::local::{Interfaces, own_rows};
use crate::Structure;
use crate::balance::{Balances, index, payer, top};
use crate::graph::{Graph, Matching};
use crate::system::{Reader, System};

/// The incidence type of a larger interface is left out, since it grows with the square.
const WIDEST: usize = 2_000;

/// The numbers of interface, mixed and local equations.
type Kinds = [isize; 3];

fn sum(all: impl IntoIterator<Item = Kinds>) -> Kinds {
    all.into_iter().fold([0; 3], |sum, it| [0, 1, 2].map(|kind| sum[kind] + it[kind]))
}

/// The least that fits every branch, with as many equations as each has. The mixed ones may be negative.
fn reconciled(branches: &[Kinds]) -> Kinds {
    let most = |kind: usize| branches.iter().map(|it| it[kind]).max().unwrap_or(0);
    let total: isize = branches.first().map_or(0, |it| it.iter().sum());
    [most(0), total - most(0) - most(2), most(2)]
}

fn kinds_of<'m>(system: &System<'m>, reader: &mut Reader<'m>, equation: &'m Equation) -> Kinds {
    let is_interface = |&it: &usize| {
        system.declaration(it).part == top() && system.declaration(it).exposure != Exposure::Local
    };
    if let Clause::If(branches) = &equation.clause {
        let each = branches
            .iter()
            .map(|branch| sum(branch.equations.iter().map(|it| kinds_of(system, reader, it))));
        return reconciled(&Vec::from_iter(each));
    }
    let mut drafts = Vec::new();
    reader.drafts(equation, &mut drafts);
    sum(drafts.iter().map(|it| {
        match (it.needed.iter().any(is_interface), it.needed.iter().all(is_interface)) {
            (false, _) => [0, 0, 1],
            (true, true) => [1, 0, 0],
            (true, false) => [0, 1, 0],
        }
    }))
}

/// That of the class of a flat model.
pub fn structure(system: &System, balances: &Balances) -> Structure {
    let (model, interfaces, mut reader) =
        (system.model, Interfaces::of(system), Reader::new(system.model));
    let children = Vec::from_iter(
        model.parts.iter().filter(|it| it.1.parent == Some(top())).map(|it| index(it.0)),
    );
    let mut statements = Vec::from_iter(own_rows(system).map(|it| system.rows[it].statement));
    statements.dedup_by(|a, b| std::ptr::eq(*a, *b));
    // A type says what a component does contribute, also where that is not what it ought to.
    let mut surpluses = Vec::from_iter(
        model
            .parts
            .iter()
            .map(|it| balances.equations[index(it.0)] - balances.unknowns[index(it.0)]),
    );
    for (id, part) in model.parts.iter().rev() {
        part.parent.into_iter().for_each(|it| surpluses[index(it)] += surpluses[index(id)]);
    }
    let applied = children.iter().map(|&it| [0, 0, interfaces.contributions[it] + surpluses[it]]);
    let equations @ [of_interface, mixed, local] =
        sum(statements.into_iter().map(|it| kinds_of(system, &mut reader, it)).chain(applied));

    let own = model
        .declared()
        .filter(|it| it.part == top() && it.exposure == Exposure::Local && it.is_unknown());
    let local_variables = own
        .map(|it| it.variables.len())
        .chain(children.iter().map(|&it| interfaces.columns[it].len()))
        .sum::<usize>();
    let columns = &interfaces.columns[index(top())];
    let (locals, open) = (local_variables as isize, columns.len() as isize);
    let contribution = of_interface + mixed + local - locals;
    let conditions = [
        local + mixed >= locals,
        local <= locals,
        of_interface <= open,
        contribution <= open,
        equations.iter().all(|&it| it >= 0),
    ];
    let rows = if columns.is_empty() || columns.len() > WIDEST {
        Vec::new()
    } else {
        incidence(system, &interfaces)
    };
    Structure {
        interface: columns.iter().map(|&it| system.name(it)).collect(),
        local_variables,
        equations,
        contribution,
        violations: (1..=5).filter(|it| !conditions[it - 1]).collect(),
        incidence: rows
            .iter()
            .map(|row| columns.iter().map(|it| row.contains(it)).collect())
            .collect(),
    }
}

/// The type of each part is composed of its own rows and the types of its components, from the innermost on.
fn incidence(system: &System, interfaces: &Interfaces) -> Vec<FxHashSet<usize>> {
    let model = system.model;
    let mut rows: Vec<Vec<FxHashSet<usize>>> = vec![Vec::new(); model.parts.len()];
    let inner = (0..system.rows.len()).filter(|&it| payer(system, it) != top());
    for row in own_rows(system).chain(inner) {
        let part = payer(system, row);
        rows[index(part)].push(
            system.needed.row(row).flat_map(|it| interfaces.seen_from(system, part, it)).collect(),
        );
    }
    let abstracted = |part: PartId, rows| abstraction(rows, &interfaces.columns[index(part)]);
    for (id, part) in model.parts.iter().rev() {
        let own = abstracted(id, std::mem::take(&mut rows[index(id)]));
        match part.parent {
            Some(parent) => rows[index(parent)].extend(own),
            None => return own,
        }
    }
    Vec::new()
}

/// The rows that are left once the local variables have theirs, over the interface alone.
///
/// The locals take the rows with the fewest interface variables, since more occurrences make a better
/// type. A row that is left also has what the locals in it depend on.
fn abstraction(mut rows: Vec<FxHashSet<usize>>, interface: &[usize]) -> Vec<FxHashSet<usize>> {
    if interface.is_empty() || interface.len() > WIDEST {
        return Vec::new();
    }
    let interface = FxHashSet::from_iter(interface.iter().copied());
    rows.sort_by_cached_key(|row| row.intersection(&interface).count());
    let mut numbers = FxHashMap::default();
    let mut number = |column: &usize| {
        let next = numbers.len();
        *numbers.entry(*column).or_insert(next)
    };
    let locals = Vec::from_iter(
        rows.iter().map(|row| Vec::from_iter(row.difference(&interface).map(&mut number))),
    );
    let mut graph = Graph::new(numbers.len());
    locals.into_iter().for_each(|it| graph.push(it));
    let mut matching = Matching::empty(&graph);
    let left =
        Vec::from_iter((0..rows.len()).filter(|&row| !matching.augment(&graph, row, |_| true)));
    let closure = |row| {
        matching
            .reach(&graph, vec![row])
            .rows
            .into_iter()
            .flat_map(|it| rows[it].intersection(&interface).copied())
            .collect()
    };
    left.into_iter().map(closure).collect()
}
