//! Changes to libraries that keep every model meaning what it meant. None of them touches a file.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use moxml_library::{self as library, SearchPath, Snapshot};
use moxml_refactor::{self as refactor, Failure, Signature};
use moxml_semantics::rules as language;

use crate::input::Listener;
use crate::{ChangeSet, Error, Finding, Input, Severity, workers};

/// The result of a refactoring.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Refactored {
    /// Empty if one of the findings is an error.
    pub changes: ChangeSet,
    /// Why it is refused, or else what it leaves to be looked at.
    pub findings: Vec<Finding>,
}

impl Refactored {
    /// Whether it would break something, and so changes nothing.
    pub fn is_refused(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }
}

/// What else [`rename`] is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RenameOptions {
    /// Also rename what must match the element by name, such as the members of other connectors.
    pub together: bool,
    /// A conversion script to record the change in, for the library's users. It may be new.
    pub conversion_script: Option<PathBuf>,
}

/// Renames the class, component or enumeration literal with the full name `old`, in all libraries
/// that `input` holds or lies in. `new` is a simple name, or a full name, which moves a class.
///
/// ```
/// use moxml::{Input, RenameOptions};
///
/// let source = "model Decay\n  Real x;\nequation\n  der(x) = -x;  // x falls\nend Decay;\n";
/// let input = Input::stream("Decay.mo", source.as_bytes());
/// let renamed = moxml::rename(input, "Decay.x", "mass", &RenameOptions::default())?;
/// let result = str::from_utf8(renamed.changes.changes()[0].after().unwrap()).unwrap();
/// assert!(result.contains("der(mass) = -mass;  // x falls"));
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn rename(
    input: Input,
    old: &str,
    new: &str,
    options: &RenameOptions,
) -> Result<Refactored, Error> {
    let script = options.conversion_script.as_deref().map(library::absolute);
    let rename =
        refactor::Rename { old, new, together: options.together, script: script.as_deref() };
    let (snapshot, mut listener) = input.whole_libraries()?;
    let result = run(&snapshot, &mut listener, || refactor::rename(&snapshot, &rename));
    workers::drop_later(snapshot);
    result
}

/// Where a new component or input goes, and what the present calls pass for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AddOptions {
    /// The component that it is to stand before, if not after the last.
    pub before: Option<String>,
    /// An expression for every call to pass. Calls need none if the declaration has a default.
    pub value: Option<String>,
}

/// Adds a component, such as `Real k = 1`, to a record, and keeps the calls of its constructor valid.
pub fn add_component(
    input: Input,
    record: &str,
    declaration: &str,
    options: &AddOptions,
) -> Result<Refactored, Error> {
    add(input, Signature::Record, record, declaration, options)
}

/// Adds an input to a function, and keeps its calls valid.
pub fn add_input(
    input: Input,
    function: &str,
    declaration: &str,
    options: &AddOptions,
) -> Result<Refactored, Error> {
    add(input, Signature::Function, function, declaration, options)
}

fn add(
    input: Input,
    signature: Signature,
    class: &str,
    declaration: &str,
    options: &AddOptions,
) -> Result<Refactored, Error> {
    let addition = refactor::Addition {
        signature,
        class,
        declaration,
        before: options.before.as_deref(),
        value: options.value.as_deref(),
    };
    let (snapshot, mut listener) = input.whole_libraries()?;
    let result = run(&snapshot, &mut listener, || refactor::add_argument(&snapshot, &addition))?;
    if result.is_refused() {
        return Ok(result);
    }
    // The declaration and the value are the user's text, which has to fit wherever it lands.
    let mut known = HashMap::<_, usize>::new();
    errors(&snapshot, &mut listener)?
        .into_iter()
        .for_each(|it| *known.entry((it.file, it.message)).or_default() += 1);
    let mut findings = errors(&snapshot.with(&result.changes), &mut listener)?;
    findings.retain(|it| {
        let count = known.entry((it.file.clone(), it.message.clone())).or_default();
        std::mem::replace(count, count.saturating_sub(1)) == 0
    });
    Ok(if findings.is_empty() { result } else { Refactored { findings, ..Refactored::default() } })
}

/// How [`upgrade`] finds its rules, if not by the `uses` and `conversion` annotations.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UpgradeOptions {
    /// Conversion scripts, to be applied in this order.
    pub scripts: Vec<PathBuf>,
    /// The version of the library that the sources are written for.
    pub from: Option<String>,
}

/// Converts `input` for the new version of a library that it uses. `to` is that version, or a folder
/// of libraries. What still does not resolve afterwards is reported as a warning.
pub fn upgrade(
    input: Input,
    to: impl AsRef<Path>,
    options: &UpgradeOptions,
) -> Result<Refactored, Error> {
    let new = Snapshot::open(to.as_ref(), SearchPath::default())?;
    // The libraries that come with it lie beside it.
    let places = new
        .roots()
        .iter()
        .map(|it| it.entry())
        .chain(new.roots().first().and_then(|it| it.entry().parent()));
    let input = input.first_searching(places.map(Into::into).collect());
    let (path, (snapshot, mut listener)) = (input.path.clone(), input.whole_libraries()?);
    // A part of the old version itself, such as its examples, is taken out of it.
    let own = library::absolute(&path);
    let holds_it = |root: &&library::Unit| {
        own.starts_with(root.entry()) && own != root.entry() && own != root.path()
    };
    let is_replaced = |root: &&library::Unit| {
        root.class().is_some_and(|it| new.roots_with(it.name().text()).next().is_some())
    };
    let old = snapshot.roots().iter().filter(holds_it).find(is_replaced);
    let from = options.from.clone().or(old.and_then(|it| it.version().map(String::from)));
    let snapshot = if old.is_some() { snapshot.detached(&path) } else { snapshot };

    let upgrade = refactor::Upgrade {
        libraries: new.roots(),
        scripts: &options.scripts,
        from: from.as_deref(),
    };
    let mut result = run(&snapshot, &mut listener, || refactor::upgrade(&snapshot, &upgrade))?;
    if !result.is_refused() {
        let mut left = errors(&snapshot.with(&result.changes), &mut listener)?;
        left.retain(|it| {
            !result
                .findings
                .iter()
                .any(|told| (&told.file, told.position.line) == (&it.file, it.position.line))
        });
        // Other faults that were there before would only bury these.
        let known: HashSet<_> =
            errors(&snapshot, &mut listener)?.into_iter().map(|it| (it.file, it.message)).collect();
        left.retain(|it| {
            it.rule.starts_with("unresolved")
                || it.rule == "missing-library"
                || !known.contains(&(it.file.clone(), it.message.clone()))
        });
        left.iter_mut().for_each(|it| it.severity = Severity::Warning);
        result.findings.extend(left);
    }
    Ok(result)
}

fn run(
    snapshot: &Snapshot,
    listener: &mut Listener,
    work: impl FnOnce() -> Result<refactor::Refactored, Failure> + Send,
) -> Result<Refactored, Error> {
    workers::in_worlds(
        snapshot,
        &snapshot.targets(),
        listener,
        |_, ways| ways.iter().flat_map(|way| way.last()).for_each(|unit| _ = unit.file()),
        Ok,
    )?;
    match workers::on_large_stack(work)? {
        Ok(done) => Ok(Refactored { changes: done.changes, findings: done.warnings }),
        Err(Failure::Refused(finding)) => {
            Ok(Refactored { findings: vec![*finding], ..Refactored::default() })
        }
        Err(Failure::Error(error)) => Err(error),
    }
}

/// Those of the language rules.
fn errors(snapshot: &Snapshot, listener: &mut Listener) -> Result<Vec<Finding>, Error> {
    let mut outcomes = Vec::new();
    workers::in_worlds(snapshot, &snapshot.targets(), listener, language::check, |outcome| {
        outcomes.push(outcome);
        Ok(())
    })?;
    Ok(language::merge(snapshot, outcomes).0.into_iter().filter(Finding::is_error).collect())
}
