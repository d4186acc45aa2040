//! Describing the classes of a snapshot, on all cores.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use moxml_library::{Snapshot, Unit};
use moxml_ontology::{Describer, Description, Selection, Store};
use moxml_semantics::{World, split_name};

use crate::input::Listener;
use crate::{Error, Report, workers};

/// After this many files, an export starts again with an empty cache of parsed ones.
const FILES_PER_SNAPSHOT: usize = 8192;

/// Each is the way to a file from its root.
pub(super) type Targets<'s> = Vec<Vec<&'s Unit>>;

/// What kept a graph from being whole.
#[derive(Default)]
pub(super) struct Gaps {
    classes: usize,
    libraries: BTreeSet<String>,
}

impl Gaps {
    pub fn explain(self, report: &mut Report) {
        let libraries = self.libraries.iter().map(|name| {
            format!(
                "the library `{name}` is not found: give its folder with `-L` or in MODELICAPATH"
            )
        });
        report.notes.extend(libraries);
        if self.classes > 0 && self.libraries.is_empty() {
            report.notes.push(format!("the graph lacks types or base classes that are not found, {} in all; `check` lists them", self.classes));
        }
    }
}

/// The targets in groups that each have one version of a library at most. The first has those that
/// are last in order of name, which are the newest if the folders carry versions.
pub(super) fn versions<'s>(targets: &[Vec<&'s Unit>]) -> Vec<Targets<'s>> {
    let (mut counts, mut groups) = (HashMap::<_, usize>::new(), Vec::new());
    for library in targets.chunk_by(|a, b| std::ptr::eq(a[0], b[0])).rev() {
        let root = library[0][0];
        let names: HashSet<_> = root
            .classes()
            .map(|it| (root.within().map(|it| it.text()), it.name().text()))
            .collect();
        let index = names.iter().filter_map(|name| counts.get(name).copied()).max().unwrap_or(0);
        counts.extend(names.into_iter().map(|name| (name, index + 1)));
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].extend(library.iter().rev().cloned());
    }
    groups.iter_mut().for_each(|group| group.reverse());
    groups
}

pub(super) fn one_version<'s>(snapshot: &'s Snapshot, report: &mut Report) -> Targets<'s> {
    let mut groups = versions(&snapshot.targets()).into_iter();
    let first = groups.next().unwrap_or_default();
    let others = groups.flatten().filter(|way| way.len() == 1).map(|way| way[0].shown_path());
    report.notes.extend(others.map(|path| {
        format!("`{}` is left out: a graph holds one version of each library", path.display())
    }));
    if !snapshot.findings().is_empty() {
        report.add(snapshot.findings().to_vec());
    }
    first
}

pub(super) fn add_errors(targets: &[Vec<&Unit>], report: &mut Report) {
    for unit in targets.iter().filter_map(|way| way.last()) {
        let errors: Vec<_> =
            unit.file().findings.iter().filter(|it| it.is_error()).cloned().collect();
        report.succeeded += errors.is_empty() as usize;
        report.add(errors);
    }
}

/// A description for each root with its index, and the libraries that were missed.
fn describe_batch<'w>(
    world: &'w World<'w>,
    batch: &[Vec<&'w Unit>],
    selection: &Selection,
) -> (Vec<(usize, Description)>, Vec<String>) {
    let mut describer = Describer::new(selection);
    let libraries = batch.chunk_by(|a, b| std::ptr::eq(a[0], b[0])).map(|library| {
        let classes = library.iter().flat_map(|way| world.all_classes_of(way));
        classes.for_each(|class| describer.describe(class, false));
        (world.snapshot.index_of(library[0][0]), describer.take())
    });
    (libraries.collect::<Vec<_>>(), world.missing_libraries())
}

/// Hands `consume` the descriptions in order, each with the index of its root.
fn describe(
    snapshot: &Snapshot,
    targets: &[Vec<&Unit>],
    selection: &Selection,
    listener: &mut Listener,
    gaps: &mut Gaps,
    mut consume: impl FnMut(usize, Description) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    workers::in_worlds(
        snapshot,
        targets,
        listener,
        |world, batch| describe_batch(world, batch, selection),
        |(libraries, missing)| {
            gaps.libraries.extend(missing);
            libraries.into_iter().try_for_each(|(root, description)| {
                gaps.classes += description.gaps;
                consume(root, description)
            })
        },
    )
}

/// Describes the targets, without holding on to anything.
pub(super) fn stream(
    mut snapshot: Snapshot,
    mut listener: Listener,
    mut consume: impl FnMut(&Description) -> Result<(), Error> + Send,
) -> Result<Report, Error> {
    let (mut report, mut gaps) = (Report::default(), Gaps::default());
    let total = one_version(&snapshot, &mut report).len();
    for start in (0..total).step_by(FILES_PER_SNAPSHOT) {
        let targets = versions(&snapshot.targets()).swap_remove(0);
        let part =
            targets.get(start..targets.len().min(start + FILES_PER_SNAPSHOT)).unwrap_or_default();
        let mut listener: Listener = Box::new(|part| {
            listener(crate::Progress { done: start + part.done, total: Some(total) })
        });
        describe(&snapshot, part, &Selection::everything(), &mut listener, &mut gaps, |_, it| {
            consume(&it)
        })?;
        add_errors(part, &mut report);
        snapshot = snapshot.unread();
    }
    gaps.explain(&mut report);
    Ok(report)
}

/// The classes that are still to be described, each with the root that chooses its version.
#[derive(Default)]
struct Closure {
    described: HashSet<String>,
    pending: BTreeMap<String, usize>,
}

impl Closure {
    fn add(&mut self, root: usize, description: Description) {
        self.described.extend(description.described);
        for name in description.mentioned.into_iter().filter(|name| !self.described.contains(name))
        {
            self.pending.entry(name).or_insert(root);
        }
    }

    fn next(&mut self) -> Option<(String, usize)> {
        std::iter::from_fn(|| self.pending.pop_first())
            .find(|(name, _)| self.described.insert(name.clone()))
    }
}

/// Loads the targets, and then every class that they or the data in `store` need, directly or not.
pub(super) fn fill(
    store: &mut Store,
    snapshot: &Snapshot,
    targets: &[Vec<&Unit>],
    selection: &Selection,
    listener: &mut Listener,
) -> Result<Gaps, Error> {
    let (mut gaps, mut closure) = (Gaps::default(), Closure::default());
    if let Some(first) = targets.first() {
        closure.pending.extend(store.mentioned().map(|name| (name, snapshot.index_of(first[0]))));
    }
    describe(snapshot, targets, selection, listener, &mut gaps, |root, mut description| {
        store.add(&mut description);
        closure.add(root, description);
        Ok(())
    })?;
    // Whoever has or first needs a library chooses its version.
    let mut choosers: HashMap<String, usize> = HashMap::new();
    for root in targets.iter().map(|way| way[0]).filter(|root| root.within().is_none()) {
        choosers
            .extend(root.classes().map(|it| (it.name().text().into(), snapshot.index_of(root))));
    }
    workers::in_one_world(snapshot, |world| {
        let mut describer = Describer::new(selection);
        while let Some((name, root)) = closure.next() {
            let root = *choosers
                .entry(split_name(&name).next().unwrap_or_default().into())
                .or_insert(root);
            let element = world.find_from(&world.snapshot.roots()[root], &name).element();
            let Some(class) = element.filter(|it| it.is_class()).and_then(|it| it.class()) else {
                continue;
            };
            describer.describe(class, true);
            let mut description = describer.take();
            store.add(&mut description);
            closure.add(root, description);
        }
        gaps.libraries.extend(world.missing_libraries());
    })?;
    Ok(gaps)
}
