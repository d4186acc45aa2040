//! The declarations that must keep one name, and the classes in which the new one is taken.
//!
//! Modelica matches elements by name in more places than inheritance: an `outer` finds its `inner`,
//! equal elements of two bases merge, and connectors, records and replacements fit by structure.

use moxml_library::{Finding, Snapshot, Source};
use moxml_semantics::references::{Place, Reference};
use moxml_semantics::{Class, Element, Miss, Unknown};
use moxml_syntax::ast::{Prefixes, Restriction};
use moxml_syntax::{NodeKind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::request::check_renamable;
use super::{Key, Request};
use crate::Failure;
use crate::files::{File, in_files};
use crate::fits::{self, Event};
use crate::outcome::{Result, error_at};

const TOGETHER: &str = "`--together` renames both";

#[derive(Default)]
pub(super) struct Family {
    pub members: FxHashSet<Key>,
    /// The full names of the classes that have one of them.
    pub holders: Vec<String>,
    /// Whether undeclared members of expandable connectors belong to it.
    pub has_signals: bool,
    /// A class that inherits from the one that a class moves out of, and may modify it.
    pub heir_of_package: Option<String>,
    pub doubts: Vec<Finding>,
}

/// What some files say about the elements that have the old name.
#[derive(Default)]
struct Notes {
    /// Two declarations that are one element, or that must match at the place of the finding.
    ties: Vec<(Key, Key, Option<Finding>)>,
    /// Why one cannot be renamed.
    obstacles: Vec<(Key, Failure)>,
    holders: Vec<(Key, String)>,
    in_buses: Vec<Key>,
    signals: Vec<Finding>,
    heirs: Vec<String>,
    doubts: Vec<Finding>,
}

pub(super) fn family(snapshot: &Snapshot, request: &Request, together: bool) -> Result<Family> {
    let notes = in_files(snapshot, &snapshot.targets(), |file| {
        let mut survey = Survey { request, file, notes: Notes::default() };
        file.classes().into_iter().for_each(|class| survey.class(class));
        if request.moved.is_none() {
            fits::walk(file, |event| match event {
                Event::Fit(first, second, place) => survey.fit(first, second, place),
                Event::Reference(reference) => survey.reference(reference),
            });
        }
        survey.notes
    });
    let members = related(request.key, &notes, together);
    let is_bus = notes.iter().flat_map(|it| &it.in_buses).any(|it| members.contains(it));
    let mut family = Family { members, has_signals: is_bus && together, ..Family::default() };
    for notes in notes {
        let has = |key: &Key| family.members.contains(key);
        let torn =
            notes.ties.into_iter().filter(|it| has(&it.0) != has(&it.1)).filter_map(|it| it.2);
        let signals = notes.signals.into_iter().filter(|_| is_bus && !together);
        let obstacles = notes.obstacles.into_iter().filter(|it| has(&it.0)).map(|it| it.1);
        obstacles.chain(torn.chain(signals).map(Failure::from)).next().map_or(Ok(()), Err)?;
        family.holders.extend(notes.holders.into_iter().filter(|it| has(&it.0)).map(|it| it.1));
        family.heir_of_package = family.heir_of_package.or(notes.heirs.into_iter().next());
        family.doubts.extend(notes.doubts);
    }
    Ok(family)
}

fn related(first: Key, notes: &[Notes], together: bool) -> FxHashSet<Key> {
    let mut neighbours = FxHashMap::<Key, Vec<Key>>::default();
    for &(a, b, _) in notes.iter().flat_map(|it| &it.ties).filter(|it| together || it.2.is_none()) {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let (mut members, mut pending) = (FxHashSet::default(), vec![first]);
    while let Some(key) = pending.pop() {
        members.insert(key);
        pending.extend(neighbours.remove(&key).unwrap_or_default());
    }
    members
}

struct Survey<'a, 's> {
    request: &'s Request,
    file: &'s File<'a, 's>,
    notes: Notes,
}

impl<'a> Survey<'a, '_> {
    fn namesake(&self, class: &'a Class<'a>) -> Option<&'a Element<'a>> {
        class.member(&self.request.old_name).filter(|it| !it.declaration.is_predefined())
    }

    fn class(&mut self, class: &'a Class<'a>) {
        let (member, new_name) = (self.namesake(class), &self.request.new_name);
        let key = member.map(|it| Key::of(it.original()));
        let receiver = match &self.request.moved {
            Some(moved) => class
                .with_bases()
                .iter()
                .any(|it| Key::of(it.element) == moved.target)
                .then_some(self.request.key),
            None => key,
        };
        if let Some((key, taken)) = receiver
            .and_then(|key| Some((key, class.member(new_name)?)))
            .filter(|it| Key::of(it.1) != it.0)
        {
            let message = format!(
                "`{}` would have two elements called `{new_name}`",
                class.element.full_name()
            );
            let place = if taken.scope.class().is_some_and(|it| it.derived.is_none()) {
                taken
            } else {
                class.element
            };
            self.notes.obstacles.push((key, error_at(place, "name-clash", message).into()));
        }
        let Some((member, key)) = member.zip(key) else { return };
        self.notes.holders.push((key, class.element.full_name()));
        self.notes
            .in_buses
            .extend((class.restriction() == Restriction::ExpandableConnector).then_some(key));
        let is_alias = class
            .declaration()
            .short()
            .is_some_and(|it| it.child(NodeKind::ClassModification).is_none());
        if key == self.request.key
            && !is_alias
            && member.original().holder.is_some_and(|it| it.derived.is_some())
        {
            self.notes.heirs.push(class.element.full_name());
        }
        for inherited in class.bases().iter().filter_map(|base| base.member(member.name())) {
            self.tie(member, inherited, None);
        }
        if member.has(Prefixes::SCOPE) {
            self.outers(class, member);
        }
    }

    /// Ties `member` to the `outer` elements in the components of `class` that it stands for.
    fn outers(&mut self, class: &'a Class<'a>, member: &'a Element<'a>) {
        // Without an `inner`, tools make one for all the outers of a name and type.
        if let Some(own) =
            member.type_class().filter(|it| !member.is_class() && it.primitive().is_none())
        {
            self.notes.ties.push((
                Key::of(member.original()),
                Key(Key::of(own.element).0 + 1),
                None,
            ));
        }
        let (mut seen, mut pending) = (FxHashSet::default(), vec![class]);
        while let Some(class) = pending.pop().filter(|_| member.has(Prefixes::INNER)) {
            let types = class.components().filter_map(Element::type_class);
            for inside in
                types.filter(|it| it.primitive().is_none() && seen.insert(Key::of(it.element)))
            {
                let own = self.namesake(inside);
                own.filter(|it| it.has(Prefixes::OUTER))
                    .inspect(|outer| self.tie(member, outer, None));
                pending.extend(own.is_none_or(|it| !it.has(Prefixes::INNER)).then_some(inside));
            }
        }
    }

    fn tie(&mut self, first: &'a Element<'a>, second: &'a Element<'a>, place: Option<Span>) {
        let (first, second) = (first.original(), second.original());
        if Key::of(first) == Key::of(second) || second.declaration.is_predefined() {
            return;
        }
        let finding = place.map(|span| {
            let message = format!(
                "`{}` and `{}` must have the same name here",
                first.full_name(),
                second.full_name()
            );
            with_help(self.file.source, span, message)
        });
        self.notes.ties.push((Key::of(first), Key::of(second), finding));
        for element in [first, second] {
            let obstacle = check_renamable(element, &self.request.new_name).err();
            self.notes.obstacles.extend(obstacle.map(|it| (Key::of(element), it)));
        }
    }

    fn fit(&mut self, first: &'a Class<'a>, second: &'a Class<'a>, place: Span) {
        let public = |class| self.namesake(class).filter(|it| !it.has(Prefixes::PROTECTED));
        if let Some((first, second)) = public(first).zip(public(second)) {
            self.tie(first, second, Some(place));
        }
    }

    fn reference(&mut self, reference: &Reference<'a>) {
        let is_spelt_alike =
            |(span, _): &(Span, _)| self.file.text()[span.range()] == self.request.old_name;
        match reference.path.miss.filter(is_spelt_alike).filter(|_| reference.place == Place::Code)
        {
            Some((span, Miss::Unknown(Unknown::Expandable))) => {
                let message = format!(
                    "{} is matched by name with the members of other expandable connectors",
                    self.file.quote(span)
                );
                self.notes.signals.push(with_help(self.file.source, span, message));
            }
            Some((span, _)) => {
                let message = format!(
                    "{} is left as it is, since it is not known what it means",
                    self.file.quote(span)
                );
                self.notes.doubts.push(self.file.warning("unresolved-name", span, message));
            }
            None => {}
        }
    }
}

fn with_help(source: &Source, span: Span, message: String) -> Finding {
    source
        .locate(moxml_syntax::Diagnostic::error("name-mismatch", span, message).with_help(TOGETHER))
}
