//! Equations and connections, whose order means nothing, and statements, whose order does.

use moxml_syntax::Section;
use similar::{Algorithm, DiffTag};

use super::{difference, facts};
use crate::outline::Clause;
use crate::{Aspect, Difference, Impact, words};

/// Below this, two clauses are not one that was changed.
const ALIKE: f32 = 0.5;
/// How far among the new clauses a changed one is looked for.
const REACH: usize = 50;

pub(super) fn compare(old: &[Clause], new: &[Clause]) -> Vec<Difference> {
    let mut changes = Vec::new();
    for section in Section::ALL {
        let [old, new] =
            [old, new].map(|all| Vec::from_iter(all.iter().filter(|it| it.section == section)));
        if section.keyword() == "algorithm" {
            let [before, after] =
                [&old, &new].map(|all| Vec::from_iter(all.iter().map(|it| it.code.meaning)));
            for (tag, removed, added) in
                similar::capture_diff_slices(Algorithm::Myers, &before, &after)
                    .iter()
                    .map(|it| it.as_tag_tuple())
            {
                match tag {
                    DiffTag::Equal => changes.extend(
                        old[removed]
                            .iter()
                            .zip(&new[added])
                            .flat_map(|(old, new)| comments(old, new)),
                    ),
                    _ => changes.extend(rest(old[removed].to_vec(), new[added].to_vec(), true)),
                }
            }
        } else {
            let (pairs, removed, added) = super::matched(&old, &new, |it| it.code.meaning);
            changes.extend(pairs.into_iter().flat_map(|(old, new)| comments(old, new)));
            changes.extend(rest(
                removed.into_iter().copied().collect(),
                added.into_iter().copied().collect(),
                false,
            ));
        }
    }
    changes
}

fn comments(old: &Clause, new: &Clause) -> Vec<Difference> {
    let first_line = new.code.passage.text.lines().next().unwrap_or_default();
    facts(&old.facts, &new.facts, &format!(" of `{first_line}`"), false)
}

fn rest<'o>(
    removed: Vec<&'o Clause>,
    mut added: Vec<&'o Clause>,
    is_ordered: bool,
) -> Vec<Difference> {
    let is_only_pair = removed.len() == 1 && added.len() == 1;
    let mut changes = Vec::new();
    for old in removed {
        let likeness = |new: &Clause| match old.aspect == new.aspect {
            _ if old.code.is_same(&new.code) => 2.0,
            true if is_only_pair && old.aspect != Aspect::Connection => 1.0,
            true => words::likeness(&old.code.passage.text, &new.code.passage.text),
            false => 0.0,
        };
        let candidates =
            added.iter().take(REACH).map(|it| likeness(it)).enumerate().filter(|it| it.1 > ALIKE);
        let Some((index, _)) = candidates.reduce(|best, it| if it.1 > best.1 { it } else { best })
        else {
            changes.push(change(old, Some(old), None));
            continue;
        };
        let new = added.remove(index);
        changes.extend(
            added.drain(..if is_ordered { index } else { 0 }).map(|it| change(it, None, Some(it))),
        );
        changes.extend((!old.code.is_same(&new.code)).then(|| change(old, Some(old), Some(new))));
        changes.extend(comments(old, new));
    }
    changes.extend(added.into_iter().map(|it| change(it, None, Some(it))));
    changes
}

fn change(clause: &Clause, old: Option<&Clause>, new: Option<&Clause>) -> Difference {
    let what =
        [if clause.section.is_initial() { "initial " } else { "" }, clause.aspect.name()].concat();
    difference(
        clause.aspect,
        Impact::Behavior,
        &what,
        old.map(|it| &it.code.passage),
        new.map(|it| &it.code.passage),
    )
}
