//! The rules of the language, applied to a library.

use moxml_semantics::rules::{self, RULES};
use moxml_semantics::{Unknown, nearest};

use crate::{Error, Finding, Input, Severity, workers};

/// What [`check`] reports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Make warnings errors.
    pub strict: bool,
    /// The names of the [`RULES`] to switch off.
    pub ignore: Vec<String>,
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
    let known: Vec<_> = RULES.iter().map(|rule| rule.name).collect();
    if let Some(name) = options.ignore.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(Error::unknown("rule", name, nearest(name, known)));
    }
    let (snapshot, listener) = input.snapshot()?;
    let outcomes = workers::in_worlds(&snapshot, listener, |world, batch| {
        (batch.len(), rules::check(world, batch))
    })?;
    let files = outcomes.iter().map(|(files, _)| files).sum();
    let (mut findings, tally) =
        rules::merge(&snapshot, outcomes.into_iter().map(|(_, it)| it).collect());
    findings.retain(|finding| !options.ignore.iter().any(|rule| rule == finding.rule));
    if options.strict {
        findings.iter_mut().for_each(|finding| finding.severity = Severity::Error);
    }
    let unknown = Unknown::ALL
        .iter()
        .map(|reason| (reason.name(), tally.unknown.get(reason).copied().unwrap_or(0)))
        .collect();
    Ok(Checked {
        findings,
        files,
        references: References { resolved: tally.resolved, unresolved: tally.unresolved, unknown },
    })
}
