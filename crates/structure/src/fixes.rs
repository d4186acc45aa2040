//! From the faulty parts of a graph to changes in the source.

mod additions;
mod removals;

use indexmap::IndexMap;
use moxml_flatten::{PartClass, PartId, Site};
use moxml_semantics::World;
use moxml_syntax::{Diagnostic, Severity};

use crate::balance::{Balances, debtor, index, payer, top};
use crate::graph::{Decomposition, Graph};
use crate::system::System;
use crate::whole::locate;
use crate::{Action, Fix, Witnesses};

/// How many of each action are reported.
const MOST_FIXES: usize = 8;

/// A decomposed graph: that of a whole model, or that of one class.
pub struct Case<'c, 'w> {
    pub world: &'w World<'w>,
    pub system: &'c System<'c>,
    pub balances: &'c Balances,
    pub graph: &'c Graph,
    pub parts: &'c Decomposition,
    /// For a class, the row of the system behind each of the first rows of the graph.
    pub rows: Option<&'c [usize]>,
    pub witnesses: &'c Witnesses,
}

/// A class that is at fault for the imbalance of some parts.
pub struct Suspect<'c> {
    pub class: &'c PartClass,
    /// In each of `parts`.
    pub surplus: isize,
    pub parts: Vec<PartId>,
}

impl<'c> Case<'c, '_> {
    /// The row of the system for one of the graph, unless that stands for a component or the outside.
    pub fn row(&self, row: usize) -> Option<usize> {
        self.rows.map_or(Some(row), |rows| rows.get(row).copied())
    }

    /// Those that have a share in the faulty parts of the graph. The user's own come first.
    pub fn suspects(&self) -> Vec<Suspect<'c>> {
        let (system, model) = (self.system, self.system.model);
        let mut is_involved = vec![[false; 2]; model.parts.len()];
        self.parts
            .over
            .rows
            .iter()
            .filter_map(|&it| self.row(it))
            .for_each(|row| is_involved[index(payer(system, row))][1] = true);
        for declaration in self.parts.under.columns.iter().map(|&it| system.declaration(it)) {
            [declaration.part, debtor(model, declaration)]
                .into_iter()
                .for_each(|it| is_involved[index(it)][0] = true);
        }
        let (mut suspects, mut culprits) = (IndexMap::<_, Suspect>::new(), IndexMap::new());
        for (id, part) in model.parts.iter().filter(|it| self.rows.is_none() || it.0 == top()) {
            let surplus = self.balances.surplus(model, id);
            if surplus != 0
                && (self.rows.is_some() || is_involved[index(id)][usize::from(surplus > 0)])
            {
                let culprit = *culprits
                    .entry((&part.classes[0].site.class, surplus > 0))
                    .or_insert_with(|| self.witnesses.culprit(self.world, &part.classes, surplus));
                let class = part.classes.get(culprit).unwrap_or(&part.classes[0]);
                suspects
                    .entry((&class.site.class, surplus > 0))
                    .or_insert(Suspect { class, surplus, parts: Vec::new() })
                    .parts
                    .push(id);
            }
        }
        let mut suspects = Vec::from_iter(suspects.into_values());
        suspects.sort_by_key(|it| std::cmp::Reverse((it.class.is_own, it.parts.len())));
        suspects
    }

    fn fix(
        &self,
        action: Action,
        class: &str,
        site: &Site,
        text: String,
        message: String,
        help: Option<String>,
    ) -> Fix {
        let diagnostic = Diagnostic {
            severity: Severity::Warning,
            help,
            ..Diagnostic::error(action.name(), site.span, message)
        };
        let (equations, is_planned, annotation, cause, variables) = Default::default();
        let (finding, place) =
            (locate(self.world.snapshot, site, diagnostic), (site.path.to_path_buf(), site.span));
        Fix {
            action,
            class: class.into(),
            file: site.file.to_path_buf(),
            position: site.start,
            text,
            finding,
            place,
            equations,
            is_planned,
            annotation,
            cause,
            variables,
        }
    }
}
