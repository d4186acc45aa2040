//! Making models out of others, by a [recipe](run) or [operator by operator](open).
//!
//! ```
//! use moxml::compose::{self, Options};
//!
//! let mut composition = compose::open(&["fixtures/recipes/Engine.mo"], &Options::default())?;
//! let v8 = composition.copy("Engine", "Engine_V8")?;
//! composition.bind(&v8, "cylinders", 8)?;
//! assert!(composition.bind(&v8, "cylinders", "eight").is_err());
//! assert!(composition.class(&v8)?.to_modelica()?.contains("cylinders(min=1) = 8"));
//!
//! let composed = composition.finish().expect("a sound result");
//! assert_eq!(composed.changes().changes().len(), 1);
//! # Ok::<(), moxml::Error>(())
//! ```

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use moxml_compose::recipe::{Generated, Outcome, schema};
pub use moxml_compose::{
    Adapter, Bindings, ClassBox, ClassInfo, ClassKind, ComponentInfo, Composed, Composition,
    ConnectionInfo, ElementBox, ElementKind, EquationInfo, Extraction, Hook, HookKind, Location,
    NewClass, Part, Places, Refusal, Value, Wrapper,
};
use moxml_compose::{Host, recipe::Recipe};
use moxml_library::{SearchPath, Snapshot, Unit, absolute};
use moxml_ontology::{self as ontology, Rule};

use crate::graph::rules::{self, Subject};
use crate::input::Listener;
use crate::{Error, Finding, Input, Match, Query, Rows, Search, check, graph, workers};

/// What a composition has beside its sources.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Libraries that the sources use, or folders of them. They are read, and never changed.
    pub libraries: Vec<PathBuf>,
    /// Folders of SPARQL rules that the result must obey.
    pub rules: Vec<PathBuf>,
    /// Whether the result must pass [`analyze`](crate::analyze::analyze).
    pub analyzes: bool,
    /// Keeps libraries from also being looked for in `MODELICAPATH` and OpenModelica's folder.
    pub without_environment: bool,
    /// Where the result will be saved. What an earlier run left there is no source.
    pub output: Option<PathBuf>,
}

/// Starts a composition on files, libraries or folders of them. New top-level classes go beside the first.
pub fn open(sources: &[impl AsRef<Path>], options: &Options) -> Result<Composition, Error> {
    // Files are read when they are first needed, and the current folder may have changed by then.
    let folder = absolute(".".as_ref());
    open_in(&folder, &Vec::from_iter(sources.iter().map(|it| it.as_ref().into())), options)
}

fn open_in(folder: &Path, sources: &[PathBuf], options: &Options) -> Result<Composition, Error> {
    for path in sources.iter().chain(&options.libraries) {
        if let Some(recovery) = moxml_library::recover(path)?.filter(|it| it.needs_attention()) {
            return Err(Error::new(recovery.to_string()));
        }
    }
    let given = SearchPath::new(&options.libraries)?;
    let search_path = if options.without_environment { given } else { given.then_environment() };
    let snapshot = Snapshot::of_sources(folder, sources, options.output.as_deref(), search_path)?;
    let first = sources.first().map(|it| absolute(it));
    let holder = snapshot
        .roots()
        .iter()
        .map(Unit::entry)
        .find(|root| first.as_ref().is_some_and(|it| it.starts_with(root)));
    let beside = holder
        .and_then(Path::parent)
        .map(PathBuf::from)
        .or(first)
        .unwrap_or_else(|| absolute(folder));
    Ok(Composition::new(
        snapshot,
        beside,
        Arc::new(Toolchain { rules: rules::all(&options.rules)?, analyzes: options.analyzes }),
    ))
}

/// Runs the recipe in a file, and checks its result. Nothing is written.
pub fn run(recipe: impl AsRef<Path>, options: &Options) -> Result<Outcome, Error> {
    let recipe = match Recipe::read(recipe.as_ref())? {
        Ok(recipe) => recipe,
        Err(finding) => return Ok(finding.into()),
    };
    let (libraries, rules) = (
        [options.libraries.clone(), recipe.libraries()].concat(),
        [recipe.rules(), options.rules.clone()].concat(),
    );
    let composition = open_in(
        recipe.folder(),
        &recipe.sources(),
        &Options {
            libraries,
            rules,
            analyzes: options.analyzes || recipe.analyzes(),
            ..options.clone()
        },
    )?;
    workers::on_large_stack(|| recipe.run(composition))?
}

/// The hooks of a class, with the modifiers of its components down to `depth` levels.
pub fn hooks(input: Input, class: &str, depth: usize) -> Result<Vec<Hook>, Error> {
    let (snapshot, _) = input.snapshot()?;
    let mut composition = Composition::new(
        snapshot,
        PathBuf::new(),
        Arc::new(Toolchain { rules: Vec::new(), analyzes: false }),
    );
    Ok(workers::on_large_stack(|| composition.hooks(class, depth))??)
}

struct Toolchain {
    rules: Vec<Rule>,
    analyzes: bool,
}

impl Host for Toolchain {
    fn check(&self, snapshot: &Snapshot, targets: &[Vec<&Unit>]) -> Result<Vec<Finding>, Error> {
        let subject = Subject {
            path: "".as_ref(),
            snapshot: Some(snapshot),
            targets,
            rdf_files: &[],
            known: &[],
        };
        let mut findings =
            check::apply(subject, &self.rules, &mut (Box::new(|_| ()) as Listener))?.0;
        if self.analyzes {
            let verdicts = crate::analyze::verdicts(snapshot, targets)?;
            let is_new = |it: &Finding| {
                findings.iter().all(|old| (&old.file, old.position) != (&it.file, it.position))
            };
            findings.extend(Vec::from_iter(verdicts.into_iter().filter(is_new)));
        }
        Ok(findings)
    }

    fn query(
        &self,
        snapshot: &Snapshot,
        query: &ontology::Query,
        values: &[(String, String)],
    ) -> Result<Rows, Error> {
        let store = graph::store_of(snapshot, query.selection())?;
        store.rows(&query.bind(values, &store)?)
    }

    fn find(&self, snapshot: &Snapshot, search: &Search) -> Result<Vec<Match>, Error> {
        graph::store_of(snapshot, &search.selection()?)?.find(search)
    }

    fn named_query(&self, name: &str) -> Result<ontology::Query, Error> {
        Query::named(name).map(|query| query.template)
    }
}
