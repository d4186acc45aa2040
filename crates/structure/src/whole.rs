//! The analysis of a whole model.

use indexmap::IndexSet;
use moxml_flatten::{Reason, Site};
use moxml_library::{Finding, Snapshot};
use moxml_semantics::{Class, World};
use moxml_syntax::Diagnostic;

use crate::balance::{Balances, top};
use crate::fixes::Case;
use crate::graph::{Decomposition, Region};
use crate::report::counted;
use crate::system::System;
use crate::{Analysis, Blocks, Context, Status, Subsystem};

pub fn analyze_model<'w>(
    world: &'w World<'w>,
    class: &'w Class<'w>,
    context: &Context,
) -> Analysis {
    let flat = moxml_flatten::flatten(world, class);
    let mut analysis = Analysis::of_findings(class.element.full_name(), flat.findings);
    let Some(model) = flat.model else { return analysis };
    let system = System::of(&model);
    let (parts, balances) =
        (Decomposition::of(&system.solvable, system.unknowns()), Balances::of(&system));
    let blocks = parts.blocks(&system.needed);
    let names = |rows: &Vec<usize>| {
        let mut columns =
            Vec::from_iter(rows.iter().filter_map(|&it| parts.matching.column_of(it)));
        columns.sort_unstable();
        columns.into_iter().map(|it| system.name(it)).collect()
    };
    analysis.blocks = Blocks {
        count: blocks.len(),
        loops: blocks.iter().filter(|it| it.len() > 1).map(names).collect(),
    };
    analysis.counts = Some((system.rows.len(), system.unknowns().count()));
    analysis.structure = Some(crate::class::structure(&system, &balances));
    let case = Case {
        world,
        system: &system,
        balances: &balances,
        graph: &system.solvable,
        parts: &parts,
        rows: None,
        witnesses: &context.witnesses,
    };
    case.judge(
        &mut analysis,
        Status::of(!parts.over.rows.is_empty(), !parts.under.columns.is_empty()),
        &model.parts[top()].classes[0].site,
    );
    analysis.picture =
        context.keeps_matrix.then(|| crate::html::picture(&case, &blocks, &analysis));
    analysis
}

pub fn locate(snapshot: &Snapshot, site: &Site, diagnostic: Diagnostic) -> Finding {
    let file = snapshot.file(&site.path);
    file.source.as_ref().map_or_else(
        || Finding::about(&site.file, diagnostic.clone()),
        |it| it.locate(diagnostic.clone()),
    )
}

impl Case<'_, '_> {
    fn subsystem(&self, region: &Region) -> Subsystem {
        let equations = region.rows.iter().map(|&it| {
            self.row(it).map_or_else(
                || "(from a component, or from outside)".into(),
                |it| self.system.text(it),
            )
        });
        Subsystem {
            equations: equations.collect(),
            variables: region.columns.iter().map(|&it| self.system.name(it)).collect(),
        }
    }

    /// Ideal sources in parallel and the like, where no single equation is wrong.
    fn clashing_connections(&self) -> Option<String> {
        let origins = self
            .parts
            .over
            .rows
            .iter()
            .filter_map(|&it| self.row(it))
            .map(|it| self.system.origin(it));
        let mut connections = Vec::from_iter(origins.filter(|it| it.reason == Reason::Connection));
        connections.sort_by_key(|it| it.instance.len());
        let texts: IndexSet<_> = connections
            .iter()
            .take(50)
            .map(|it| format!("`{}`", crate::edit::code(self.world.snapshot, &it.site)))
            .collect();
        let texts = Vec::from_iter(texts.into_iter().take(4)).join(", ");
        (!texts.is_empty()).then(|| {
            format!("each class is in balance, so the fault may be in what {texts} put together")
        })
    }

    /// Fills in the verdict, the faulty parts and the fixes.
    pub fn judge(&self, analysis: &mut Analysis, status: Status, class: &Site) {
        analysis.status = status;
        if status == Status::Ok {
            return;
        }
        let (is_over, is_under) = (status != Status::Under, status != Status::Over);
        let (equations, unknowns) = analysis.counts.unwrap_or_default();
        let mut message = format!(
            "`{}` has {} and {}",
            analysis.name,
            counted(equations, "equation"),
            counted(unknowns, "unknown")
        );
        message += if self.rows.is_some() { " of its own" } else { "" };
        let sides = [
            (is_over, &self.parts.over, &mut analysis.over, "over"),
            (is_under, &self.parts.under, &mut analysis.under, "under"),
        ];
        for (_, region, subsystem, side) in
            sides.into_iter().filter(|it| it.0 && it.1.rows.len() != it.1.columns.len())
        {
            message += &format!(
                "\nthe {side}-determined part has {} in {}",
                counted(region.rows.len(), "equation"),
                counted(region.columns.len(), "variable")
            );
            *subsystem = self.subsystem(region);
        }
        let suspects = self.suspects();
        let help = (suspects.is_empty() && status == Status::Singular)
            .then(|| self.clashing_connections())
            .flatten();
        analysis.findings.push(locate(
            self.world.snapshot,
            class,
            Diagnostic { help, ..Diagnostic::error(status.rule(), class.span, message) },
        ));
        let (removals, additions) = (
            is_over.then(|| self.removals(&suspects)),
            is_under.then(|| self.additions(&suspects)),
        );
        analysis.fixes = removals.into_iter().chain(additions).flatten().collect();
        analysis.fixes.sort_by_key(|it| !it.is_planned);
    }
}
