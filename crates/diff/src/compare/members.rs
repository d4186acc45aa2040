//! Components, literals, base classes and imports, which are matched by name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{difference, facts, matched};
use crate::outline::{Member, Outline};
use crate::{Action, Aspect, Difference, Impact, Passage, impact};

pub(super) fn compare(old: &Outline, new: &Outline) -> Vec<Difference> {
    let (mut pairs, mut removed, mut added) =
        matched(&old.body.members, &new.body.members, |it| (it.aspect, &it.name));
    // A name that is found on one side only can still be spelt alike.
    removed.retain(|gone| {
        let is_twin = |it: &&Member| {
            it.aspect == Aspect::Base
                && gone.aspect == Aspect::Base
                && it.written_name == gone.written_name
        };
        added
            .iter()
            .position(is_twin)
            .map(|index| pairs.push((gone, added.remove(index))))
            .is_none()
    });
    let places =
        pairs.iter().filter(|it| it.0.aspect == Aspect::Base).map(|it| it.1.passage.position);
    let has_other_bases =
        !places.is_sorted() || removed.iter().chain(&added).any(|it| it.aspect == Aspect::Base);
    let [was_inherited, is_inherited] = [old, new]
        .map(|it| FxHashMap::from_iter(it.body.inherited.iter().map(|it| (&it.name, it))));
    let mut changes: Vec<_> = pairs.into_iter().flat_map(|(old, new)| pair(old, new)).collect();
    for member in removed {
        match is_inherited.get(&member.name).filter(|it| it.aspect == member.aspect) {
            Some(inherited) => changes.extend(moved(member, inherited, "to a base class")),
            None => changes.push(lone(Some(member), None, "")),
        }
    }
    for member in added {
        match was_inherited.get(&member.name).filter(|it| it.aspect == member.aspect) {
            Some(inherited) => changes.extend(moved(inherited, member, "here from a base class")),
            None => changes.push(lone(None, Some(member), "")),
        }
    }
    // Otherwise these are changes of a base class, and are told there.
    let is_own = |it: &Difference| has_other_bases || it.aspect == Aspect::Default;
    changes.extend(
        inheritance(old, new).into_iter().filter(|it| it.impact == Impact::Breaking && is_own(it)),
    );
    changes.extend(order(old, new, has_other_bases));
    changes
}

fn about(member: &Member, change: Difference) -> Difference {
    Difference { element: Some(member.written_name.clone()), ..change }
}

fn title(member: &Member) -> String {
    format!(
        "{} `{}`",
        if member.aspect == Aspect::Base { "base class" } else { member.aspect.name() },
        member.written_name
    )
}

fn lone(old: Option<&Member>, new: Option<&Member>, adjective: &str) -> Difference {
    let member = old.or(new).expect("one side has it");
    let impact = if new.is_some() {
        impact::of_added(member)
    } else {
        impact::limited(impact::of_removed(member), member.is_public)
    };
    about(
        member,
        difference(
            member.aspect,
            impact,
            &[adjective, &title(member)].concat(),
            old.map(|it| &it.passage),
            new.map(|it| &it.passage),
        ),
    )
}

fn pair(old: &Member, new: &Member) -> Vec<Difference> {
    let mut changes =
        facts(&old.facts, &new.facts, &format!(" of `{}`", new.written_name), old.is_argument);
    let is_renamed = old.written_name != new.written_name
        && matches!(old.aspect, Aspect::Component | Aspect::Literal);
    if is_renamed {
        let message = format!("{} renamed to `{}`", title(old), new.written_name);
        changes.insert(
            0,
            Difference {
                action: Action::Renamed,
                message,
                ..difference(
                    old.aspect,
                    Impact::Breaking,
                    "",
                    Some(&old.passage),
                    Some(&new.passage),
                )
            },
        );
    }
    let finish = |change: Difference| Difference {
        impact: impact::limited(change.impact, old.is_public),
        old_element: is_renamed.then(|| old.written_name.clone()),
        ..about(new, change)
    };
    changes.into_iter().map(finish).collect()
}

/// Of an inherited member only the code is known.
fn moved(old: &Member, new: &Member, direction: &str) -> Vec<Difference> {
    let mut changes = pair(old, new);
    changes.retain(|it| {
        it.impact >= Impact::Addition
            && !matches!(it.aspect, Aspect::Annotation | Aspect::Constraint)
    });
    let message = format!("{} moved {direction}", title(new));
    let own = difference(new.aspect, Impact::Behavior, "", Some(&old.passage), Some(&new.passage));
    changes.push(about(new, Difference { action: Action::Moved, message, ..own }));
    changes
}

fn inheritance(old: &Outline, new: &Outline) -> Vec<Difference> {
    let (pairs, removed, added) = matched(&old.body.inherited, &new.body.inherited, |it| &it.name);
    let declares = |outline: &Outline, member: &Member| {
        outline.body.members.iter().any(|it| it.name == member.name)
    };
    let removed = removed
        .into_iter()
        .filter(|it| !declares(new, it))
        .map(|it| lone(Some(it), None, "inherited "));
    let added = added
        .into_iter()
        .filter(|it| !declares(old, it))
        .map(|it| lone(None, Some(it), "inherited "));
    let lost_classes = old
        .body
        .inherited_classes
        .iter()
        .filter(|it| !new.body.inherited_classes.contains(it) && !new.body.classes.contains(it))
        .map(|name| {
            let what = format!("inherited class `{name}`");
            Difference {
                element: Some(name.clone()),
                ..difference(Aspect::Class, Impact::Breaking, &what, Some(&old.heading), None)
            }
        });
    pairs
        .into_iter()
        .flat_map(|(old, new)| pair(old, new))
        .chain(removed)
        .chain(added)
        .chain(lost_classes)
        .collect()
}

/// Something that comes after all the old ones, or that goes, shifts nothing that is left to be used.
fn order<'o>(
    old: &'o Outline,
    new: &'o Outline,
    has_other_bases: bool,
) -> impl Iterator<Item = Difference> + 'o {
    old.body.sequences.iter().zip(&new.body.sequences).filter_map(move |(before, after)| {
        let own = FxHashSet::from_iter(
            new.body.members.iter().chain(&old.body.members).map(|it| &it.name),
        );
        let (was, is) = (FxHashSet::from_iter(before), FxHashSet::from_iter(after));
        let kept: Vec<_> = before.iter().filter(|it| is.contains(it)).collect();
        let (_, first) = kept
            .iter()
            .zip(after.iter().filter(|it| was.contains(it) || before.len() == kept.len()))
            .find(|(a, b)| **a != *b)?;
        let is_enumeration = new.body.members.iter().any(|it| it.aspect == Aspect::Literal);
        let impact = if is_enumeration { Impact::Behavior } else { Impact::Breaking };
        let [before, after] = [(old, before), (new, after)]
            .map(|(outline, names)| Passage { text: names.join(", "), ..outline.heading.clone() });
        (has_other_bases || own.contains(first))
            .then(|| difference(Aspect::Order, impact, "order", Some(&before), Some(&after)))
    })
}
