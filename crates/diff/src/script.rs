//! Conversion scripts: the one for the renames, and what a given one leaves out.

use std::path::Path;

use moxml_library::Error;
use moxml_refactor::conversion::{Rules, quoted};
use moxml_refactor::files::in_files;
use moxml_refactor::names::split_last;

use crate::index::{Version, name_of};
use crate::renames::Renames;
use crate::{Aspect, Comparison, Impact};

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

impl Comparison {
    /// Keeps only the breaking changes that the conversion script in this file has no rule for.
    pub fn retain_uncovered(&mut self, script: &Path) -> Result<(), Error> {
        let rules = Rules::read(script)?;
        self.retain(|class, change| {
            let old = class.old_name.as_ref().unwrap_or(&class.name);
            let new = rules.converted(old);
            let is_covered = match change.old_element.as_ref().or(change.element.as_ref()) {
                // Its users get another class, or are told.
                _ if new != *old && new != class.name || rules.message(old).is_some() => true,
                Some(element) => rules.covers(old, element),
                None => change.aspect == Aspect::Class && new != *old,
            };
            change.impact == Impact::Breaking && !is_covered
        });
        Ok(())
    }
}
