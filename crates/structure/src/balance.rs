//! The local balance of each part of a flat model (section 4.7 of the specification).
//!
//! Every unknown is owed by one part, and every equation is paid in by one, so the surpluses of all parts
//! add up to that of the model.

use moxml_flatten::{Declaration, Exposure, Model, PartId, Reason};

use crate::system::System;

pub struct Balances {
    pub unknowns: Vec<isize>,
    pub equations: Vec<isize>,
}

pub fn index(part: PartId) -> usize {
    part.into_raw().into_u32() as usize
}

pub fn top() -> PartId {
    PartId::from_raw(0.into())
}

/// The part that must determine the variables of a declaration.
pub fn debtor(model: &Model, declaration: &Declaration) -> PartId {
    let user =
        model.parts[declaration.part].parent.filter(|_| declaration.exposure == Exposure::Supplied);
    user.unwrap_or(declaration.part)
}

/// The part that a row counts for.
pub fn payer(system: &System, row: usize) -> PartId {
    let origin = system.origin(row);
    let subject = system
        .defined(row)
        .or_else(|| system.needed.row(row).next())
        .map(|it| system.declaration(it));
    let stands_in = |it: &&Declaration| match origin.reason {
        Reason::Binding if it.exposure == Exposure::Supplied => !it.is_connector,
        Reason::Binding => it.is_rebound,
        reason => reason == Reason::Unconnected,
    };
    subject.filter(stands_in).map_or(origin.part, |it| debtor(system.model, it))
}

impl Balances {
    pub fn of(system: &System) -> Balances {
        let model = system.model;
        let mut unknowns = Vec::from_iter(model.parts.values().map(|it| it.redundancy));
        let mut equations = vec![0; unknowns.len()];
        model
            .declared()
            .filter(|it| it.is_unknown())
            .for_each(|it| unknowns[index(debtor(model, it))] += it.variables.len() as isize);
        (0..system.rows.len()).for_each(|row| equations[index(payer(system, row))] += 1);
        Balances { unknowns, equations }
    }

    /// How many equations it has too many, or too few. It is zero if that cannot be told.
    pub fn surplus(&self, model: &Model, part: PartId) -> isize {
        if model.parts[part].is_entangled {
            0
        } else {
            self.equations[index(part)] - self.unknowns[index(part)]
        }
    }
}
