//! Following a library to its new version, by its conversion rules. The old version is not needed.
//!
//! Each script takes three kinds of pass. The first converts the names that lead into the library,
//! by imports and scopes alone, and notes what they were. After that the sources resolve against the
//! new version, as far as the next renamed element; so elements are converted until none is left.
//! Modifiers come last, when their values are converted already.

mod classes;
mod elements;
mod imports;
mod modifiers;
mod notes;
mod origins;
mod plan;
mod template;

use std::collections::BTreeSet;
use std::path::PathBuf;

use moxml_library::{ChangeSet, Finding, Snapshot, Unit};
use moxml_syntax::ast::Modifier;
use moxml_syntax::{NodeKind, Span};

use self::notes::{Notes, Pass};
use self::plan::Plan;
use crate::conversion::Rules;
use crate::files::{self, File, Way, in_files, unit_of};
use crate::outcome::Result;
use crate::{Edits, Refactored, Splice};

pub struct Upgrade<'r> {
    /// The new versions of the libraries to follow. The snapshot's search path must start with them.
    pub libraries: &'r [Unit],
    /// To be applied in this order, in place of those that the library names.
    pub scripts: &'r [PathBuf],
    /// The version that the sources are written for, in place of what their `uses` says.
    pub from: Option<&'r str>,
}

pub fn upgrade(snapshot: &Snapshot, upgrade: &Upgrade) -> Result<Refactored> {
    files::first_error(&snapshot.targets()).map_or(Ok(()), Err)?;
    let mut run = Run {
        snapshot: snapshot.with(&ChangeSet::default()),
        changes: Vec::new(),
        warnings: Vec::new(),
    };
    for plan in plan::plans(snapshot, upgrade)? {
        // First, since `uses` chooses the version that names are looked up in.
        run.edit_uses(&plan, |entry, root| new_version(entry, root, plan.version.as_deref()?))?;
        let mut needed = BTreeSet::new();
        for index in 0..plan.steps.len() {
            needed.append(&mut run.convert(&plan, &plan.steps[index..])?);
        }
        let snapshot = run.snapshot.with(&ChangeSet::default());
        run.edit_uses(&plan, |entry, root| {
            let missing = needed.iter().filter(|&name| root.uses().all(|it| it.name != name));
            let entries = missing.filter_map(|name| {
                Some(format!(", {name}(version=\"{}\")", snapshot.library(name, root)?.version()?))
            });
            Some(vec![(Span::at(entry.node().span().end as usize), entries.collect())])
        })?;
    }
    run.warnings.iter().find(|it| it.is_error()).cloned().map_or(Ok(()), Err)?;
    run.warnings.sort_by(|a, b| (&a.file, a.position).cmp(&(&b.file, b.position)));
    Ok(Refactored { changes: ChangeSet::joined(run.changes), warnings: run.warnings })
}

/// What else the entry says is about a build of the old version.
fn new_version(entry: Modifier, root: &Unit, version: &str) -> Option<Vec<Splice>> {
    let old = entry.argument("version").filter(|it| it.string() != Some(version))?;
    let stale: Vec<_> = ["versionBuild", "dateModified"]
        .into_iter()
        .filter_map(|it| Some(entry.argument(it)?.node()))
        .collect();
    let removals = modifiers::removal(
        root.source()?.tree.text(),
        entry.node().child(NodeKind::ClassModification)?,
        &stale,
    );
    Some([vec![(old.value()?.span(), format!("\"{version}\""))], removals].concat())
}

struct Run {
    snapshot: Snapshot,
    changes: Vec<ChangeSet>,
    warnings: Vec<Finding>,
}

/// What a pass over one file needs to know.
struct Step<'s> {
    library: &'s str,
    rules: &'s Rules,
    /// The scripts that come after this one.
    later: &'s [Rules],
    notes: &'s Notes,
}

impl Run {
    fn ways(&self, plan: &Plan) -> Vec<Way<'_>> {
        self.snapshot
            .targets()
            .into_iter()
            .filter(|way| plan.users.contains(way[0].path()))
            .collect()
    }

    fn apply(&mut self, edits: &Edits) -> Result<()> {
        let changes = edits.changes(&self.snapshot)?;
        self.snapshot = self.snapshot.with(&changes);
        self.changes.push(changes);
        Ok(())
    }

    fn edit_uses(
        &mut self,
        plan: &Plan,
        edit: impl Fn(Modifier, &Unit) -> Option<Vec<Splice>>,
    ) -> Result<()> {
        let mut edits = Edits::default();
        for root in self.snapshot.roots().iter().filter(|it| plan.users.contains(it.path())) {
            let entries = root
                .classes()
                .filter_map(|class| class.annotation("uses")?.argument(&plan.library));
            entries
                .filter_map(|entry| edit(entry, root))
                .flatten()
                .for_each(|splice| edits.splice(root.path(), splice));
        }
        self.apply(&edits)
    }

    /// Applies the first of `scripts`. Returns the other libraries that names now lead to.
    fn convert(&mut self, plan: &Plan, scripts: &[Rules]) -> Result<BTreeSet<String>> {
        let mut notes = Notes::new(self.ways(plan).iter().map(|way| unit_of(way).path()));
        self.pass(plan, scripts, &mut notes, classes::convert)?;
        while self.pass(plan, scripts, &mut notes, elements::convert)? {}
        self.pass(plan, scripts, &mut notes, modifiers::convert)?;
        match files::first_error(&self.ways(plan)) {
            Some(mut broken) => {
                broken.help = Some("a conversion rule has made this of the source".into());
                Err(broken.into())
            }
            None => Ok(notes.libraries),
        }
    }

    /// Returns whether it found anything to convert.
    fn pass(
        &mut self,
        plan: &Plan,
        scripts: &[Rules],
        notes: &mut Notes,
        convert: fn(&Step, &File) -> Pass,
    ) -> Result<bool> {
        let step = Step { library: &plan.library, rules: &scripts[0], later: &scripts[1..], notes };
        let passes = in_files(&self.snapshot, &self.ways(plan), |file| {
            (file.unit.path().to_owned(), convert(&step, file))
        });
        let mut edits = Edits::default();
        for (path, mut pass) in passes {
            self.warnings.append(&mut pass.warnings);
            pass.splices.iter().for_each(|splice| edits.splice(&path, splice.clone()));
            notes.add(path, pass);
        }
        self.apply(&edits).map(|()| !edits.is_empty())
    }
}
