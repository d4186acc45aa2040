//! Two outlines of one class, to the changes between them.

mod clauses;
mod members;

use std::cmp::Reverse;

use crate::outline::{Fact, Outline};
use crate::renames::Renames;
use crate::{Action, Aspect, ClassDiff, Difference, Impact, Passage, Status, impact};

fn difference(
    aspect: Aspect,
    impact: Impact,
    what: &str,
    old: Option<&Passage>,
    new: Option<&Passage>,
) -> Difference {
    let action = match (old, new) {
        (None, _) => Action::Added,
        (_, None) => Action::Removed,
        _ => Action::Changed,
    };
    let message = format!("{what} {}", action.name());
    Difference {
        aspect,
        action,
        impact,
        element: None,
        old_element: None,
        message,
        old: old.cloned(),
        new: new.cloned(),
    }
}

fn entry(outline: &Outline, status: Status, changes: Vec<Difference>) -> ClassDiff {
    ClassDiff {
        name: outline.name.clone(),
        old_name: None,
        kind: outline.restriction.keywords(),
        status,
        changes,
    }
}

pub(crate) fn added(new: &Outline) -> ClassDiff {
    entry(
        new,
        Status::Added,
        vec![difference(Aspect::Class, Impact::Addition, "class", None, Some(&new.heading))],
    )
}

/// Its name is still found if its package inherits such a class now.
pub(crate) fn removed(old: &Outline, is_still_found: bool) -> ClassDiff {
    let impact = impact::limited(Impact::Breaking, old.is_public && !is_still_found);
    entry(
        old,
        Status::Removed,
        vec![difference(Aspect::Class, impact, "class", Some(&old.heading), None)],
    )
}

pub(crate) fn pair(
    old: &Outline,
    new: &Outline,
    renames: &Renames,
    is_still_found: impl Fn() -> bool,
) -> Option<ClassDiff> {
    let mut changes = facts(&old.facts, &new.facts, "", false);
    changes.extend(
        members::compare(old, new)
            .into_iter()
            .chain(clauses::compare(&old.body.clauses, &new.body.clauses)),
    );
    if renames.has_class(&old.name) {
        let impact = impact::limited(Impact::Breaking, !is_still_found());
        let message = format!("renamed from `{}`", old.name);
        let [before, after] =
            [old, new].map(|it| Passage { text: it.name.clone(), ..it.heading.clone() });
        changes.insert(
            0,
            Difference {
                action: Action::Renamed,
                message,
                ..difference(Aspect::Class, impact, "", Some(&before), Some(&after))
            },
        );
    }
    changes.iter_mut().for_each(|it| it.impact = impact::limited(it.impact, old.is_public));
    changes.sort_by_key(|it| Reverse(it.impact));
    let old_name = (old.name != new.name).then(|| old.name.clone());
    let status = if old_name.is_some() { Status::Renamed } else { Status::Changed };
    (!changes.is_empty()).then(|| ClassDiff { old_name, ..entry(new, status, changes) })
}

/// `owner` is empty, or such as " of `k`".
fn facts(old: &[Fact], new: &[Fact], owner: &str, is_argument: bool) -> Vec<Difference> {
    let (old, mut new) = unmatched(old, new, |it| (it.key(), it.code.meaning));
    new.reverse();
    let mut pairs = Vec::new();
    for fact in old {
        let other =
            new.iter().rposition(|it| it.key() == fact.key()).map(|index| new.remove(index));
        pairs.extend(other.is_none_or(|it| !it.code.is_same(&fact.code)).then_some((
            fact,
            Some(fact),
            other,
        )));
    }
    pairs.extend(new.into_iter().rev().map(|it| (it, None, Some(it))));
    let change = |(fact, old, new): (&Fact, Option<&Fact>, Option<&Fact>)| {
        let path = if fact.path.is_empty() { String::new() } else { format!(" `{}`", fact.path) };
        let what = format!("{}{path}{owner}", fact.aspect.name());
        difference(
            fact.aspect,
            impact::of_fact(old, new, is_argument),
            &what,
            old.map(|it| &it.code.passage),
            new.map(|it| &it.code.passage),
        )
    };
    pairs.into_iter().map(change).collect()
}

/// Pairs the items that have equal keys, in order, and leaves the others of each side.
fn matched<'t, T, K: Eq + std::hash::Hash>(
    old: &'t [T],
    new: &'t [T],
    key: impl Fn(&'t T) -> K,
) -> (Vec<(&'t T, &'t T)>, Vec<&'t T>, Vec<&'t T>) {
    let mut by_key = rustc_hash::FxHashMap::<_, Vec<_>>::default();
    new.iter()
        .enumerate()
        .rev()
        .for_each(|(index, it)| by_key.entry(key(it)).or_default().push(index));
    let (mut pairs, mut removed, mut added) =
        (Vec::new(), Vec::new(), Vec::from_iter(new.iter().map(Some)));
    for item in old {
        match by_key.get_mut(&key(item)).and_then(Vec::pop).and_then(|index| added[index].take()) {
            Some(other) => pairs.push((item, other)),
            None => removed.push(item),
        }
    }
    (pairs, removed, added.into_iter().flatten().collect())
}

fn unmatched<'t, T, K: Eq + std::hash::Hash>(
    old: &'t [T],
    new: &'t [T],
    key: impl Fn(&'t T) -> K,
) -> (Vec<&'t T>, Vec<&'t T>) {
    let (_, removed, added) = matched(old, new, key);
    (removed, added)
}

/// The members that only the old outline has, and those that only the new one has.
pub(crate) fn lone_members<'o>(
    old: &'o Outline,
    new: &'o Outline,
) -> [Vec<&'o crate::outline::Member>; 2] {
    let (mut removed, mut added) =
        unmatched(&old.body.members, &new.body.members, |it| (it.aspect, &it.name));
    removed.retain(|it| new.body.inherited.iter().all(|other| other.name != it.name));
    added.retain(|it| old.body.inherited.iter().all(|other| other.name != it.name));
    [removed, added]
}
