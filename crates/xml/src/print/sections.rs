//! Finds, after any edit, which section of a class the entries such as `equation2.before` are for.

use std::collections::{BTreeSet, HashSet};

use moxml_syntax::Section;

use super::Layouts;
use crate::document::Element;
use crate::layout::RoleName;

/// A section of the source, by its place among those that have no element, and its kind.
pub(super) type Key = (u32, Section);

#[derive(Default)]
pub(super) struct Sections {
    /// Those whose members name them with `inN()`.
    named: HashSet<Key>,
    /// Those that go to the first section of their kind.
    unnamed: Vec<Key>,
    /// The named ones that no member is left of.
    vanished: BTreeSet<Key>,
    /// The place that the section which is open had in the source, as far as it is known.
    place: u32,
}

impl Sections {
    pub fn of(class: Element, layouts: &Layouts) -> Sections {
        let mut sections = Sections::default();
        for role in layouts.roles(class) {
            match role.section().filter(|&(number, _)| number > 0) {
                Some(key) if role.name == RoleName::In => _ = sections.named.insert(key),
                key => sections.unnamed.extend(key),
            }
        }
        if !sections.named.is_empty() {
            let kept: HashSet<_> =
                class.children().filter_map(|member| key_of(member, layouts)).collect();
            sections.vanished = sections.named.difference(&kept).copied().collect();
            sections.unnamed.retain(|key| !sections.named.contains(key));
        }
        sections
    }

    /// The number under which the next section has its entries, if it has any.
    pub fn open<'d>(
        &mut self,
        kind: Section,
        members: impl Iterator<Item = Element<'d>>,
        layouts: &Layouts,
    ) -> Option<u32> {
        let named =
            members.filter_map(|member| key_of(member, layouts)).find(|key| self.named.remove(key));
        let unnamed =
            || Some(self.unnamed.swap_remove(self.unnamed.iter().position(|key| key.1 == kind)?));
        let number = named.or_else(unnamed).map(|(number, _)| number);
        self.place = number.unwrap_or(self.place.saturating_add(1));
        number
    }

    /// The next of the vanished sections that came before the open one, or with `is_end` of all.
    pub fn next_vanished(&mut self, is_end: bool) -> Option<Key> {
        let &(number, _) = self.vanished.first().filter(|first| is_end || first.0 <= self.place)?;
        self.place = self.place.saturating_add((number == self.place) as u32);
        self.vanished.pop_first()
    }
}

fn key_of(member: Element, layouts: &Layouts) -> Option<Key> {
    let tag = layouts.roles(member).find(|role| role.name == RoleName::In)?;
    Some((tag.number(), member.section()?))
}
