//! What has changed between two versions of a library, in the modeller's terms.
//!
//! Classes whose own tokens are equal are never resolved. Each of the others is read into an
//! outline, in which every piece of code has a digest of what it means. Once renames are detected,
//! the old outlines are read again under the new names, so that a rename shows in one place only.

mod compare;
mod html;
mod impact;
mod index;
mod outline;
mod renames;
mod report;
mod script;
pub mod words;

use std::collections::BTreeMap;

use moxml_library::Snapshot;
use moxml_refactor::conversion::Rules;
use moxml_semantics::World;

pub use self::report::{
    Action, Aspect, ClassDiff, Comparison, Difference, Impact, Passage, Status,
};
use crate::index::Version;
use crate::outline::Outline;
use crate::renames::Renames;

/// A default can name a renamed component, whose own default names another, and so on.
const MOST_ROUNDS: usize = 3;

type Outlines = BTreeMap<String, Outline>;

#[derive(Clone, Copy, Default)]
pub struct Options<'o> {
    /// Also make a conversion script, which takes all files of the old version.
    pub makes_script: bool,
    /// Keep only the breaking changes that these do not cover.
    pub rules: Option<&'o Rules>,
}

pub fn compare(old: &Snapshot, new: &Snapshot, options: Options) -> Comparison {
    let [old, new] = Version::pair(old, new);
    let mut renames = Renames::default();
    let (mut before, after) =
        (old.outlines(&new, &renames, |_| true), new.outlines(&old, &renames, |_| true));
    for _ in 0..MOST_ROUNDS {
        if !renames.detect(&before, &after) {
            break;
        }
        before.extend(old.outlines(&new, &renames, |text| renames.may_affect(text)));
    }
    let mut unmatched: BTreeMap<_, _> = after.iter().collect();
    let mut classes = Vec::new();
    World::with(new.snapshot, &[], |world, _| {
        for (name, outline) in &before {
            let is_still_found =
                || script::lacks(world, name, outline).is_some_and(|it| it.is_empty());
            classes.extend(match unmatched.remove(&renames.class(name)) {
                Some(other) => compare::pair(outline, other, &renames, is_still_found),
                None => Some(compare::removed(outline, is_still_found())),
            });
        }
    });
    classes.extend(unmatched.into_values().map(compare::added));
    classes.sort_by(|a, b| a.name.cmp(&b.name));
    let script = options.makes_script.then(|| {
        script::rules(&old, &new, &renames).iter().flat_map(|rule| [rule, "\n"]).collect()
    });
    let mut comparison =
        Comparison { classes, findings: [old.errors, new.errors].concat(), hidden: 0, script };
    if let Some(rules) = options.rules {
        World::with(new.snapshot, &[], |world, _| {
            comparison.retain(|class, change| {
                let outline = before.get(class.old_name.as_ref().unwrap_or(&class.name));
                change.impact == Impact::Breaking
                    && !outline.is_some_and(|old| script::covers(rules, world, old, class, change))
            })
        });
    }
    comparison
}
