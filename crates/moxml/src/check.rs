//! The rules of the language and the consistency rules, applied to a library.

use std::path::PathBuf;

use moxml_library::Snapshot;
use moxml_semantics::rules::{self as language, RULES, Tally};
use moxml_semantics::{Unknown, nearest};

use crate::graph::rules::{self as consistency, Subject};
use crate::input::Listener;
use crate::{Error, Finding, Input, Severity, workers};

/// What [`check`] reports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Make warnings errors.
    pub strict: bool,
    /// The names of the rules to switch off.
    pub ignore: Vec<String>,
    /// More rules: folders of SPARQL files, or single ones.
    pub rules: Vec<PathBuf>,
}

/// A kind of finding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// As findings give it.
    pub name: String,
    /// The gravest that its findings can be, unless warnings are made errors.
    pub severity: Severity,
    /// What it finds.
    pub summary: String,
}

/// The result of [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// In order of file and position.
    pub findings: Vec<Finding>,
    /// How many files were checked.
    pub files: usize,
    /// How many names have a meaning.
    pub references: References,
    /// Every rule, also those that were switched off.
    pub rules: Vec<Rule>,
}

/// Counts of the references in code and in standard annotations. A dotted name counts once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct References {
    /// Those that mean something.
    pub resolved: usize,
    /// Those that surely do not.
    pub unresolved: usize,
    /// The others, by the reason why it cannot be known: `expandable`, `replaceable`, `expression`
    /// or `incomplete`.
    pub unknown: Vec<(&'static str, usize)>,
}

/// Finds what would stop a model of `input` from translating, and what is doubtful.
///
/// ```
/// use moxml::{CheckOptions, Input};
///
/// let source = "model Decay\n  Real x(strat=1);\nend Decay;\n";
/// let checked = moxml::check(Input::stream("Decay.mo", source.as_bytes()), &CheckOptions::default())?;
/// assert_eq!(
///     checked.findings[0].to_string(),
///     "Decay.mo:2:10: error[unresolved-modifier]: `Real` has no attribute `strat`",
/// );
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn check(input: Input, options: &CheckOptions) -> Result<Checked, Error> {
    let mut queries = consistency::all(&options.rules)?;
    let rule = |name: &str, severity, summary: &str| Rule {
        name: name.into(),
        severity,
        summary: summary.into(),
    };
    let rules = RULES.iter().map(|it| rule(it.name, it.severity, it.summary));
    let rules: Vec<_> =
        rules.chain(queries.iter().map(|it| rule(&it.name, it.severity, it.summary()))).collect();
    let names: Vec<_> = rules.iter().map(|rule| rule.name.as_str()).collect();
    if let Some(name) = options.ignore.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(Error::unknown("rule", name, nearest(name, names)));
    }
    queries.retain(|rule| !options.ignore.contains(&rule.name));

    let (path, rdf_files) = (input.path.clone(), input.rdf_files());
    let (snapshot, mut listener) = (!input.is_rdf()).then(|| input.snapshot()).transpose()?.unzip();
    let targets = snapshot.as_ref().map(Snapshot::targets).unwrap_or_default();
    let subject = Subject {
        path: &path,
        snapshot: snapshot.as_ref(),
        targets: &targets,
        rdf_files: &rdf_files,
        known: &[],
    };
    let (mut findings, tally) =
        apply(subject, &queries, listener.get_or_insert_with(|| Box::new(|_| ())))?;
    let files = rdf_files.len() + targets.len();
    workers::drop_later(snapshot);

    findings.retain(|finding| !options.ignore.iter().any(|rule| *rule == finding.rule));
    findings.sort_by(|a, b| {
        (a.file.as_os_str(), a.position, &a.message).cmp(&(
            b.file.as_os_str(),
            b.position,
            &b.message,
        ))
    });
    findings.dedup();
    if options.strict {
        findings.iter_mut().for_each(|finding| finding.severity = Severity::Error);
    }
    Ok(Checked { findings, files, references: References::of(&tally), rules })
}

/// The errors that keep files of `input` from being read. No name is looked up.
pub fn syntax_errors(input: Input) -> Result<Vec<Finding>, Error> {
    let (snapshot, _) = input.snapshot()?;
    let mut errors = snapshot.findings().to_vec();
    let of_file = |way: Vec<&moxml_library::Unit>| Ok(way[way.len() - 1].file().findings.clone());
    workers::in_order(snapshot.targets().into_iter(), of_file, |findings| {
        errors.extend(findings.into_iter().filter(Finding::is_error));
        Ok(())
    })?;
    Ok(errors)
}

/// The language rules, and then `queries`.
pub(crate) fn apply(
    subject: Subject,
    queries: &[moxml_ontology::Rule],
    listener: &mut Listener,
) -> Result<(Vec<Finding>, Tally), Error> {
    let (mut findings, mut tally) = (Vec::new(), Tally::default());
    if let Some(snapshot) = subject.snapshot {
        let mut outcomes = Vec::new();
        workers::in_worlds(snapshot, subject.targets, listener, language::check, |outcome| {
            outcomes.push(outcome);
            Ok(())
        })?;
        (findings, tally) = language::merge(snapshot, outcomes);
    }
    let more = Subject { known: &findings, ..subject }.apply(queries)?;
    Ok(([findings, more].concat(), tally))
}

impl References {
    fn of(tally: &Tally) -> References {
        let count =
            |reason: &Unknown| (reason.name(), tally.unknown.get(reason).copied().unwrap_or(0));
        References {
            resolved: tally.resolved,
            unresolved: tally.unresolved,
            unknown: Unknown::ALL.iter().map(count).collect(),
        }
    }
}
