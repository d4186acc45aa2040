//! Conversion scripts: the one for the renames, and what a given one leaves out.

use moxml_refactor::conversion::{Rules, quoted};
use moxml_refactor::files::in_files;
use moxml_refactor::names::split_last;
use moxml_semantics::World;

use crate::index::{Version, name_of};
use crate::outline::Outline;
use crate::renames::Renames;
use crate::{Action, Aspect, ClassDiff, Difference, Status};

/// Rules do not follow the library's inheritance, so each heir gets its own.
pub(crate) fn rules(old: &Version, new: &Version, renames: &Renames) -> Vec<String> {
    let class_rule =
        |old: &str, new: &str| format!("convertClass({}, {});", quoted(old), quoted(new));
    let is_element = |old: &str, (new, is_replaceable): &(String, bool)| {
        *is_replaceable
            && split_last(old).0.map(|it| renames.class(it)).as_deref() == split_last(new).0
    };
    let mut rules: Vec<_> = renames
        .classes
        .iter()
        .filter(|it| !is_element(it.0, it.1))
        .map(|(old, new)| class_rule(old, &new.0))
        .collect();
    if !renames.has_elements() {
        return rules;
    }
    let of_files = in_files(old.snapshot, &old.snapshot.targets(), |file| {
        let mut rules = Vec::new();
        for (class, name) in file
            .classes()
            .into_iter()
            .map(|it| (it, name_of(it, file)))
            .filter(|it| !old.has(&it.1) || new.has(&renames.class(&it.1)))
        {
            let members = renames.old_simple_names.iter().filter_map(|it| class.member(it));
            let renamed =
                members.map(|it| (it.name(), renames.element(it))).filter(|it| it.0 != it.1);
            rules.extend(renamed.map(|(old, new)| {
                format!("convertElement({}, {}, {});", quoted(&name), quoted(old), quoted(new))
            }));
        }
        rules
    });
    rules.extend(of_files.into_iter().flatten());
    rules
}

/// The public components and literals of `old` that the class `name` does not have, if that is found.
pub(crate) fn lacks<'a, 'o>(
    world: &'a World<'a>,
    name: &str,
    old: &'o Outline,
) -> Option<Vec<&'o str>> {
    let class = world.find(name).element()?.class()?;
    let values = old
        .body
        .members
        .iter()
        .chain(&old.body.inherited)
        .filter(|it| it.is_public && matches!(it.aspect, Aspect::Component | Aspect::Literal));
    Some(values.map(|it| &*it.written_name).filter(|it| class.member(it).is_none()).collect())
}

/// Whether `rules` take the users of `old` past `change`, or tell them that they cannot.
pub(crate) fn covers<'a>(
    rules: &Rules,
    world: &'a World<'a>,
    old: &Outline,
    class: &ClassDiff,
    change: &Difference,
) -> bool {
    let as_element = split_last(&old.name).0.and_then(|holder| {
        Some(format!(
            "{}.{}",
            rules.converted(holder),
            rules.new_element(holder, split_last(&old.name).1)?
        ))
    });
    let new = as_element.unwrap_or_else(|| rules.converted(&old.name));
    let is_replaced = |element: &str| {
        let is_renamed = rules
            .new_element(&old.name, element)
            .is_some_and(|it| world.find(&format!("{new}.{it}")).element().is_some());
        is_renamed || rules.takes_care_of(&old.name, element)
    };
    match change.old_element.as_ref().or(change.element.as_ref()) {
        _ if rules.message(&old.name).is_some() => true,
        // Its users get another class, which may be in a library that is not at hand.
        _ if new != class.name || class.status == Status::Removed => {
            match lacks(world, &new, old) {
                Some(lacking) => lacking.into_iter().all(is_replaced),
                None => world.find(&new).steps.is_empty(),
            }
        }
        None => change.aspect == Aspect::Class,
        Some(element) => match (change.aspect, change.action) {
            (
                Aspect::Component | Aspect::Literal | Aspect::Class,
                Action::Removed | Action::Renamed,
            ) => is_replaced(element),
            (Aspect::Component, Action::Added) | (Aspect::Default, _) => {
                rules.sets(&old.name, element)
            }
            _ => rules.takes_care_of(&old.name, element),
        },
    }
}
