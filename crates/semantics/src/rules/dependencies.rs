//! A missing library or folder is reported once, however many names it would have given a meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use moxml_library::{Finding, Snapshot, Unit};
use moxml_syntax::{Severity, Span};

use super::catalogue::{LIBRARY_VERSION, MISSING_LIBRARY};
use super::{Outcome, Tally};

/// A type of one part that is not found in this many files is taken for a library.
const FILES_WITH_ONE_TYPE: usize = 5;

/// A finding about a name whose first part is not found.
pub(super) struct Stray {
    pub name: String,
    pub hint: Hint,
    pub finding: Finding,
}

/// How much the use of a name suggests that it is a library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    None,
    Type,
    /// Something follows it after a dot.
    Prefix,
    /// A class is named in it.
    Package,
    Import,
}

/// Joins the outcomes for all the targets of `snapshot`.
pub fn merge(snapshot: &Snapshot, outcomes: Vec<Outcome>) -> (Vec<Finding>, Tally) {
    let (mut findings, mut tally) = (snapshot.findings().to_vec(), Tally::default());
    let (mut strays, mut needed) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
    let mut missing_files = BTreeMap::<PathBuf, Vec<_>>::new();
    for outcome in outcomes {
        for (path, links) in outcome.missing_files {
            missing_files.entry(path).or_default().extend(links);
        }
        findings.extend(outcome.findings);
        needed.extend(outcome.missing_libraries);
        outcome
            .strays
            .into_iter()
            .for_each(|stray| strays.entry(stray.name.clone()).or_default().push(stray));
        tally.resolved += outcome.tally.resolved;
        tally.unresolved += outcome.tally.unresolved;
        outcome
            .tally
            .unknown
            .into_iter()
            .for_each(|(reason, count)| *tally.unknown.entry(reason).or_default() += count);
    }
    let mut reported = BTreeSet::new();
    for root in snapshot.roots() {
        findings.extend(uses(snapshot, root, &needed, &mut reported));
    }
    for (name, strays) in strays {
        let (of_library, others) = split_by_cause(strays);
        findings.extend(others.into_iter().map(|stray| stray.finding));
        if !of_library.is_empty() && reported.insert(name.clone()) {
            findings.extend(summary(snapshot, &name, of_library));
        }
    }
    findings.extend(missing_files.into_iter().flat_map(|(path, links)| links_into(&path, links)));
    // What is left is needed by a library that was not asked about.
    for name in needed.difference(&reported) {
        findings.extend(snapshot.roots().first().map(|root| {
            let message = format!(
                "the library `{name}`, which a library that this one uses needs, is not found"
            );
            Finding::about(
                &root.shown_path(),
                MISSING_LIBRARY
                    .at(Span::default(), message)
                    .with_help(how_to_supply(snapshot, name)),
            )
        }));
    }
    (findings, tally)
}

/// What is wrong with the `uses` annotation of `root`.
fn uses(
    snapshot: &Snapshot,
    root: &Unit,
    needed: &BTreeSet<String>,
    reported: &mut BTreeSet<String>,
) -> Vec<Finding> {
    let Some(source) = root.source() else { return Vec::new() };
    let diagnostics = root.uses().filter_map(|used| {
        let (name, is_needed) = (used.name, needed.contains(used.name));
        if !is_needed && !snapshot.is_target(root) {
            return None;
        }
        let Some(library) = snapshot.library(name, root) else {
            let version = used.version.map_or(String::new(), |version| format!(" {version}"));
            let mut missing = MISSING_LIBRARY
                .at(used.span, format!("the library `{name}`{version} is not found"));
            missing.severity = if is_needed { Severity::Error } else { Severity::Warning };
            return reported
                .insert(name.into())
                .then(|| missing.with_help(how_to_supply(snapshot, name)));
        };
        let (wanted, found) =
            used.version.zip(library.version()).filter(|(wanted, _)| !library.serves(wanted))?;
        Some(
            LIBRARY_VERSION.at(
                used.span,
                format!("this asks for `{name}` {wanted}, but version {found} is used"),
            ),
        )
    });
    diagnostics.map(|diagnostic| source.locate(diagnostic)).collect()
}

/// Those that a missing library explains, and the others.
fn split_by_cause(strays: Vec<Stray>) -> (Vec<Stray>, Vec<Stray>) {
    let with = |hint| strays.iter().filter(move |stray| stray.hint == hint);
    let files: BTreeSet<_> = with(Hint::Type).map(|stray| &stray.finding.file).collect();
    let is_class = files.len() >= FILES_WITH_ONE_TYPE;
    let is_package = with(Hint::Import).next().is_some()
        || with(Hint::Package).next().is_some()
            && with(Hint::Package).chain(with(Hint::Prefix)).count() > 1;
    strays
        .into_iter()
        .partition(|stray| is_class || is_package && !matches!(stray.hint, Hint::None | Hint::Type))
}

/// The findings for the links to `path`, or to files in it.
fn links_into(path: &Path, mut links: Vec<Finding>) -> Vec<Finding> {
    if links.iter().any(|link| link.message != links[0].message) {
        let count = links.len();
        links.truncate(1);
        links[0].message =
            format!("there is no folder `{}`, which {count} links lead into", path.display());
    }
    links
}

fn summary(snapshot: &Snapshot, name: &str, strays: Vec<Stray>) -> Option<Finding> {
    let count = strays.len();
    let errors = strays.into_iter().map(|stray| stray.finding).filter(Finding::is_error);
    let mut first = errors.min_by(|a, b| (&a.file, a.position).cmp(&(&b.file, b.position)))?;
    let uses = if count > 1 { format!(", which {count} names start with,") } else { String::new() };
    first.rule = MISSING_LIBRARY.name.into();
    first.message = format!("no library or class `{name}`{uses} is found");
    first.help = Some(how_to_supply(snapshot, name));
    Some(first)
}

pub(super) fn how_to_supply(snapshot: &Snapshot, name: &str) -> String {
    match snapshot.roots().iter().find_map(|root| snapshot.folder_beside(name, root)) {
        Some(folder) => format!("it lies beside this one: add `-L {}`", folder.display()),
        None => "give its folder, or the one that holds it, with `-L` or in MODELICAPATH".into(),
    }
}
