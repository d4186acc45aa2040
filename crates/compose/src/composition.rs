//! The state of a composition: a snapshot, and the classes that have changed since it was made.

mod finish;
mod output;
mod storage;

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use moxml_library::{ChangeSet, Error, Finding, Snapshot, Unit};
use moxml_ontology::{Match, Query, Rows, Search};
use moxml_refactor::Edits;
use moxml_semantics::{Class, World};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::finish::for_each_class;
pub use self::output::Composed;
pub(crate) use self::storage::Surroundings;
use self::storage::{Draft, Package};
use crate::boxes::ClassBox;
use crate::diagram::Undrawn;
use crate::hooks::{Hook, Site, View, hook_of, hooks_of};
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::split_last;

/// What a composition needs from the rest of the toolchain.
#[doc(hidden)]
pub trait Host: Send + Sync {
    /// The findings of every rule for these files.
    fn check(&self, snapshot: &Snapshot, targets: &[Vec<&Unit>]) -> Result<Vec<Finding>, Error>;
    fn query(
        &self,
        snapshot: &Snapshot,
        query: &Query,
        values: &[(String, String)],
    ) -> Result<Rows, Error>;
    fn find(&self, snapshot: &Snapshot, search: &Search) -> Result<Vec<Match>, Error>;
    fn named_query(&self, name: &str) -> Result<Query, Error>;
}

/// Sources under change. Classes are given by their full names, and nothing is written before
/// [`finish`](Composition::finish) has checked the result. An operator that is refused changes nothing.
pub struct Composition {
    pub(crate) host: Arc<dyn Host>,
    original: Arc<Snapshot>,
    /// Where new top-level classes go.
    pub(crate) folder: PathBuf,
    pub(crate) state: State,
    history: Vec<ChangeSet>,
    pub(crate) pending: Pending,
    /// The classes that were made or changed since a recipe last cleared this.
    pub(crate) recent: Vec<String>,
}

/// What an operator of several steps restores if one is refused.
#[derive(Clone)]
pub(crate) struct State {
    pub snapshot: Arc<Snapshot>,
    /// The classes that were made or changed.
    pub touched: IndexSet<String>,
    /// The classes and hooks whose sizes or bounds can be judged only when all is bound.
    pub unproven: IndexSet<(String, String)>,
    /// Whether any class of the sources has changed, so that its users may be affected.
    pub has_changed_sources: bool,
    pub has_renamed: bool,
    /// Tables to write beside the result.
    pub files: IndexMap<PathBuf, Vec<u8>>,
}

/// What is not in the snapshot yet, and what was worked out from it.
#[derive(Default)]
pub(crate) struct Pending {
    drafts: IndexMap<String, Draft>,
    /// The last one that was changed. The others are kept as text, which is far smaller.
    open: Option<(String, ClassBox)>,
    /// In lower case.
    new_names: FxHashSet<String>,
    pub edits: Edits,
    /// Whether anything but new classes is pending, which nothing refers to yet.
    pub affects_others: bool,
    pub undrawn: IndexMap<String, Undrawn>,
    /// For a new copy, the class that has the same hooks, and the members for which it has not.
    pub stand_ins: FxHashMap<String, (String, Vec<String>)>,
    pub sites: FxHashMap<(String, String, View), Arc<[Site]>>,
    /// By class and by the package that they are made for.
    pub templates: FxHashMap<(String, String), Arc<(ClassBox, Surroundings)>>,
    packages: FxHashMap<String, Arc<Package>>,
}

impl Composition {
    #[doc(hidden)]
    pub fn new(snapshot: Snapshot, folder: PathBuf, host: Arc<dyn Host>) -> Composition {
        Composition::at(Arc::new(snapshot), folder, host)
    }

    fn at(original: Arc<Snapshot>, folder: PathBuf, host: Arc<dyn Host>) -> Composition {
        let (touched, unproven, files) = Default::default();
        let state = State {
            snapshot: original.clone(),
            touched,
            unproven,
            has_changed_sources: false,
            has_renamed: false,
            files,
        };
        Composition {
            host,
            original,
            folder,
            state,
            history: Vec::new(),
            pending: Pending::default(),
            recent: Vec::new(),
        }
    }

    /// The same sources, as they were at the start.
    pub(crate) fn afresh(&self) -> Composition {
        Composition::at(self.original.clone(), self.folder.clone(), self.host.clone())
    }

    /// A copy of a class as it is now, from the sources or from a library.
    pub fn class(&mut self, name: &str) -> Result<ClassBox> {
        self.look(name, |class| ClassBox::of(class, &[]))
    }

    /// The hooks of a class, with the modifiers of its components down to `depth` levels.
    pub fn hooks(&mut self, class: &str, depth: usize) -> Result<Vec<Hook>> {
        self.look(class, |class| Ok(hooks_of(class, depth)))
    }

    /// One hook, at any depth.
    pub fn hook(&mut self, class: &str, name: &str) -> Result<Hook> {
        self.look(class, |class| hook_of(class, name))
            .map_err(|it| it.about(format!("hook `{name}`")))
    }

    /// The sources with all changes so far.
    #[doc(hidden)]
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        self.settle().map(|()| self.state.snapshot.shared())
    }

    /// Runs `plan` on the class `name` with all changes made so far.
    pub(crate) fn look<T>(
        &mut self,
        name: &str,
        plan: impl for<'w> FnOnce(&'w Class<'w>) -> Result<T>,
    ) -> Result<T> {
        if self.is_stale(name) {
            self.settle()?;
        }
        World::with(&self.state.snapshot, &[], |world, _| plan(find_class(world, name)?))
    }

    /// Whether the snapshot lacks a change that could matter for the class `name`.
    pub(crate) fn is_stale(&self, name: &str) -> bool {
        let mut names = std::iter::successors(Some(name), |name| split_last(name).0);
        self.pending.affects_others || names.any(|name| self.pending.drafts.contains_key(name))
    }

    /// Changes the tree of a class. `change` must refuse before it changes anything.
    pub(crate) fn edit<T>(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut ClassBox) -> Result<T>,
    ) -> Result<T> {
        let result = change(self.open(name)?)?;
        self.touch(name);
        Ok(result)
    }

    fn touch(&mut self, name: &str) {
        if self.recent.last().is_none_or(|last| last != name) {
            self.recent.push(name.into());
            self.state.touched.insert(name.into());
        }
    }

    /// Runs several steps, and takes them back if one is refused.
    pub(crate) fn atomically<T>(
        &mut self,
        steps: impl FnOnce(&mut Composition) -> Result<T>,
    ) -> Result<T> {
        self.settle()?;
        let (state, length) = (self.state.clone(), self.history.len());
        steps(self).inspect_err(|_| self.go_back(state, length))
    }

    fn go_back(&mut self, state: State, history: usize) {
        (self.state, self.pending) = (state, Pending::default());
        self.history.truncate(history);
        self.recent.clear();
    }

    /// Brings the snapshot up to date, with what is new drawn in its diagram.
    pub(crate) fn settle(&mut self) -> Result<()> {
        let undrawn = std::mem::take(&mut self.pending.undrawn);
        self.synchronise()?;
        self.draw(undrawn)?;
        self.synchronise()
    }

    fn synchronise(&mut self) -> Result<()> {
        self.close()?;
        if self.pending.drafts.is_empty() && self.pending.edits.is_empty() {
            return Ok(());
        }
        let Pending { drafts, mut edits, .. } = std::mem::take(&mut self.pending);
        drafts.into_values().for_each(|draft| draft.commit(&mut edits));
        self.apply(edits.changes(&self.state.snapshot)?);
        Ok(())
    }

    pub(crate) fn apply(&mut self, changes: ChangeSet) {
        self.state.snapshot = Arc::new(self.state.snapshot.with(&changes));
        self.history.push(changes);
        self.pending = Pending::default();
    }
}

pub(crate) fn find_class<'w>(world: &'w World<'w>, name: &str) -> Result<&'w Class<'w>> {
    let path = world.find(name);
    if let Some(element) = path.element() {
        let broken = element
            .declaration
            .unit
            .and_then(|unit| unit.file().findings.iter().find(|it| it.is_error()));
        return match (element.is_class().then(|| element.class()).flatten(), broken) {
            (_, Some(error)) => Err(Refusal::new(
                &error.rule,
                format!("`{name}` is in a file with errors: {error}"),
            )
            .at(error.clone())),
            (Some(class), _) => Ok(class),
            (None, _) => refuse("unknown-class", format!("`{name}` is a component, and no class")),
        };
    }
    let missing = path.miss.map_or(name, |(span, _)| &name[span.range()]);
    let refusal = Refusal::new("unknown-class", format!("there is no class `{name}`"));
    Err(match path.steps.last().and_then(|step| step.element.class()) {
        Some(package) => refusal.suggesting(missing, package.names()),
        None => {
            let roots = world.snapshot.roots();
            let broken =
                roots.iter().flat_map(|root| &root.file().findings).find(|it| it.is_error());
            let help = broken.map_or("a class goes by its full name, and its library must be in `sources` or `libraries`".into(), |it| it.to_string());
            refusal.with_help(help).suggesting(
                missing,
                roots.iter().flat_map(Unit::classes).map(|it| it.name().text()),
            )
        }
    })
}

/// Whether `class` may be changed.
pub(crate) fn is_source(class: &Class) -> bool {
    let (scope, snapshot) = (class.element.scope, class.element.scope.world().snapshot);
    scope
        .library()
        .is_some_and(|root| snapshot.roots().as_ptr_range().contains(&std::ptr::from_ref(root)))
}

pub(crate) fn check_source<'w>(class: &'w Class<'w>, name: &str) -> Result<()> {
    let full_name = class.element.full_name();
    if !is_source(class) {
        let refusal = Refusal::new(
            "not-a-source",
            format!("`{name}` is in a library, and not among the sources"),
        );
        Err(refusal.with_help("copy or extend it, or list its library in `sources`"))
    } else if full_name != name || class.declaration().is_in_modifier() {
        refuse("not-a-source", format!("`{name}` is not declared there: it is `{full_name}`"))
    } else {
        Ok(())
    }
}
