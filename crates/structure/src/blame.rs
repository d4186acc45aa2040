//! Which class is at fault for the imbalance of a part: its own, or one that it inherits from.
//!
//! A base that is not partial has a balance of its own. A partial one is at fault if the other classes
//! that extend it are out of balance in the same way.

use std::sync::{Mutex, PoisonError};

use memchr::memmem::Finder;
use moxml_flatten::{PartClass, is_own};
use moxml_semantics::{Class, World};
use rustc_hash::FxHashMap;

use crate::balance::{Balances, top};
use crate::class::{flatten_class, is_checked};
use crate::system::System;

/// How many heirs must agree before the search ends.
const WITNESSES: usize = 3;

/// The surplus of each class that has been flattened for the sake of another, if that could be had.
#[derive(Default)]
pub struct Witnesses(Mutex<FxHashMap<String, Option<isize>>>);

impl Witnesses {
    fn surplus<'w>(&self, world: &'w World<'w>, class: &'w Class<'w>) -> Option<isize> {
        let (name, known) =
            (class.element.full_name(), || self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let found = known().get(&name).copied();
        found.unwrap_or_else(|| {
            let model =
                flatten_class(world, class).model.filter(|it| !it.parts[top()].is_entangled);
            let surplus =
                model.map(|model| Balances::of(&System::of(&model)).surplus(&model, top()));
            *known().entry(name).or_insert(surplus)
        })
    }

    /// The index in `classes` of the one at fault. The first is the class of the part.
    pub(crate) fn culprit<'w>(
        &self,
        world: &'w World<'w>,
        classes: &[PartClass],
        surplus: isize,
    ) -> usize {
        let find = |it: &PartClass| world.find(&it.site.class).element()?.class();
        let Some(mut culprit) = classes.first().and_then(find) else { return 0 };
        let mut index = 0;
        for (at, base) in classes.iter().enumerate().skip(1) {
            if let Some(class) = find(base).filter(|&it| inherits(culprit, it))
                && self.is_at_fault(world, class, culprit, surplus)
            {
                (index, culprit) = (at, class);
            }
        }
        index
    }

    fn is_at_fault<'w>(
        &self,
        world: &'w World<'w>,
        base: &'w Class<'w>,
        heir: &'w Class<'w>,
        surplus: isize,
    ) -> bool {
        let agrees = |other: isize| other.signum() == surplus.signum();
        if base.components().next().is_none() {
            return false;
        }
        if !base.is_partial() {
            return self.surplus(world, base).is_some_and(agrees);
        }
        if surplus > 0 && self.surplus(world, base).is_some_and(agrees) {
            return true;
        }
        let mut votes = Vec::new();
        if is_own(base) {
            for_each_heir(world, base, &mut |other| {
                votes.extend(
                    is_checked(other)
                        .then_some(other)
                        .filter(|&it| {
                            !it.is_partial() && !inherits(it, heir) && !inherits(heir, it)
                        })
                        .and_then(|it| self.surplus(world, it)),
                );
                votes.len() < WITNESSES && votes.iter().copied().all(agrees)
            });
        }
        !votes.is_empty() && votes.into_iter().all(agrees)
    }
}

/// A class inherits from itself, too.
fn inherits<'w>(heir: &'w Class<'w>, base: &'w Class<'w>) -> bool {
    heir.with_bases().iter().any(|it| it.declaration().node == base.declaration().node)
}

/// Visits the classes of the sources that extend `base`, the direct ones first, until `visit` returns false.
fn for_each_heir<'w>(
    world: &'w World<'w>,
    base: &'w Class<'w>,
    visit: &mut dyn FnMut(&'w Class<'w>) -> bool,
) {
    let (mut bases, mut next) = (vec![base], 0);
    while let Some(&base) = bases.get(next) {
        let (finder, mut ways) = (
            Finder::new(base.name()),
            Vec::from_iter(world.snapshot.roots().iter().map(|it| vec![it])),
        );
        let home = base.declaration().unit.map(|it| it.path());
        // Its heirs are mostly near it, and reading all files takes longer than all the rest.
        let nearness = |path: &std::path::Path| {
            home.map_or(0, |home| home.iter().zip(path).take_while(|it| it.0 == it.1).count())
        };
        ways.sort_by_key(|way| nearness(way[0].path()));
        while let Some(way) = ways.pop() {
            let (unit, start) = (way[way.len() - 1], ways.len());
            ways.extend(unit.children().iter().map(|child| [&way[..], &[child]].concat()));
            ways[start..].sort_by_key(|way| nearness(way[way.len() - 1].path()));
            if unit.source().is_none_or(|it| finder.find(it.tree.text().as_bytes()).is_none()) {
                continue;
            }
            let extends_it = |it: &&'w Class<'w>| {
                it.base_classes().any(|it| it.declaration().node == base.declaration().node)
            };
            for heir in world.all_classes_of(&way).into_iter().filter(extends_it) {
                if !visit(heir) {
                    return;
                }
                let is_new =
                    bases.iter().all(|it| it.declaration().node != heir.declaration().node);
                bases.extend((heir.is_partial() && is_new).then_some(heir));
            }
        }
        next += 1;
    }
}
