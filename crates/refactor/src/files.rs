//! Going through the files of a snapshot, each with its meaning at hand.

use moxml_library::{Finding, Snapshot, Source, Unit};
use moxml_semantics::references::{self, Reference, Visitor};
use moxml_semantics::{Class, Element, World};
use moxml_syntax::{Diagnostic, Span};
use rayon::prelude::*;

const FILES_PER_WORLD: usize = 128;

/// The units from a root to a file.
pub type Way<'s> = Vec<&'s Unit>;

pub fn unit_of<'s>(way: &Way<'s>) -> &'s Unit {
    way[way.len() - 1]
}

pub struct File<'a, 'w> {
    pub world: &'a World<'a>,
    pub way: &'w Way<'a>,
    pub unit: &'a Unit,
    pub source: &'a Source,
}

/// Runs `work` on each file that can be read, and returns the results in order.
pub fn in_files<T: Send>(
    snapshot: &Snapshot,
    ways: &[Way],
    work: impl for<'a> Fn(&File<'a, '_>) -> T + Sync,
) -> Vec<T> {
    let in_batch = |batch: &[Way]| {
        World::with(snapshot, batch, |world, batch| {
            let file =
                |way| Some(File { world, way, unit: unit_of(way), source: unit_of(way).source()? });
            Vec::from_iter(batch.iter().filter_map(file).map(|file| work(&file)))
        })
    };
    // Only a pool of the caller's is known to have stacks that are deep enough.
    match rayon::current_thread_index() {
        Some(_) => ways.par_chunks(FILES_PER_WORLD).flat_map_iter(in_batch).collect(),
        None => ways.chunks(FILES_PER_WORLD).flat_map(in_batch).collect(),
    }
}

/// References could be missed in a file that has one.
pub(crate) fn first_error(ways: &[Way]) -> Option<Finding> {
    ways.iter().flat_map(|way| &unit_of(way).file().findings).find(|it| it.is_error()).cloned()
}

/// Whether `element` is declared in the libraries that may be changed.
pub(crate) fn is_own(element: &Element) -> bool {
    let roots = element.scope.world().snapshot.roots();
    element
        .declaration
        .unit
        .is_some_and(|unit| roots.iter().any(|root| unit.path().starts_with(root.entry())))
}

impl<'a> File<'a, '_> {
    pub fn text(&self) -> &'a str {
        self.source.tree.text()
    }

    pub fn classes(&self) -> Vec<&'a Class<'a>> {
        self.world.all_classes_of(self.way)
    }

    pub fn walk(&self, visitor: &mut dyn Visitor<'a>) {
        self.world
            .classes_of(self.way)
            .into_iter()
            .for_each(|class| references::walk(class, visitor));
    }

    pub fn for_each_reference(&self, visit: impl FnMut(&Reference<'a>)) {
        struct Each<F>(F);
        impl<'a, F: FnMut(&Reference<'a>)> Visitor<'a> for Each<F> {
            fn reference(&mut self, reference: &Reference<'a>) {
                self.0(reference);
            }
        }
        self.walk(&mut Each(visit));
    }

    pub fn error(&self, rule: &'static str, span: Span, message: impl Into<String>) -> Finding {
        self.source.locate(Diagnostic::error(rule, span, message))
    }

    pub fn warning(&self, rule: &'static str, span: Span, message: impl Into<String>) -> Finding {
        self.source.locate(Diagnostic::warning(rule, span, message))
    }

    pub fn quote(&self, span: Span) -> String {
        Diagnostic::quote(&self.text()[span.range()])
    }
}
