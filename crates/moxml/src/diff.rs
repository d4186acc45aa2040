//! Two versions compared by structure.

mod git;

use std::path::{Path, PathBuf};

pub use moxml_diff::{Action, Aspect, ClassDiff, Comparison, Difference, Impact, Passage, Status};
use moxml_refactor::conversion::Rules;

pub use self::git::Revision;
use crate::{Error, Input, workers};

/// What else [`compare`] is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Also make [`Comparison::script`].
    pub script: bool,
    /// Keep only the breaking changes that the conversion script in this file does not cover.
    pub uncovered_by: Option<PathBuf>,
}

/// Compares two files, libraries or folders of libraries. Classes are matched by name.
///
/// ```
/// use moxml::Input;
/// use moxml::diff::{Impact, Options, compare};
///
/// let old = Input::stream("old.mo", "model A parameter Real k = 1, m = 2; end A;".as_bytes());
/// let new = Input::stream("new.mo", "model A parameter Real m = 2.0, k = 3; end A;".as_bytes());
/// let comparison = compare(old, new, &Options::default())?;
/// assert_eq!(comparison.impact(), Some(Impact::Behavior));
/// assert_eq!(comparison.classes[0].changes[0].message, "default of `k` changed");
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn compare(old: Input, new: Input, options: &Options) -> Result<Comparison, Error> {
    let rules = options.uncovered_by.as_deref().map(Rules::read).transpose()?;
    let options = moxml_diff::Options { makes_script: options.script, rules: rules.as_ref() };
    let snapshots = [old.snapshot()?.0, new.snapshot()?.0];
    let comparison =
        workers::on_large_stack(|| moxml_diff::compare(&snapshots[0], &snapshots[1], options));
    workers::drop_later(snapshots);
    comparison
}

/// Gives the files of `comparison` the names that `rename` has for them.
pub(crate) fn rename_files(comparison: &mut Comparison, rename: impl Fn(&Path) -> Option<PathBuf>) {
    let changes = comparison.classes.iter_mut().flat_map(|it| &mut it.changes);
    let files = changes.flat_map(|it| it.old.iter_mut().chain(&mut it.new)).map(|it| &mut it.file);
    for file in files.chain(comparison.findings.iter_mut().map(|it| &mut it.file)) {
        *file = rename(file).unwrap_or_else(|| std::mem::take(file));
    }
}
