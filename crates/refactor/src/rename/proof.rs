//! What every reference means, in terms that hold before and after a renaming.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::PathBuf;

use moxml_library::{Error, Snapshot};
use moxml_semantics::references::{self, Place, Reference, Role, Visitor};
use moxml_semantics::{Element, Step};
use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::moving::Moving;
use super::{Key, Renaming};
use crate::files::File;
use crate::outcome::Result;

/// A digest of the full names that things have after the renaming.
type Digest = u64;

/// Of the references in one class, but for its nested classes, in the order of a walk.
pub(super) struct Meanings {
    class: Digest,
    file: PathBuf,
    name: Span,
    /// A broken link has none, and may come to mean anything.
    references: Vec<(Span, Option<Digest>)>,
}

pub(super) fn meanings<'a>(
    renaming: &Renaming,
    moving: Option<&Moving<'a, '_>>,
    file: &File<'a, '_>,
) -> Vec<Meanings> {
    let mut reader =
        Reader { renaming, moving, places: FxHashMap::default(), references: Vec::new() };
    let of_class = |class: &'a moxml_semantics::Class<'a>| {
        references::walk_without_nested(class.element, &mut reader);
        Meanings {
            class: reader.place(class.element),
            file: file.unit.path().into(),
            name: class.declaration().ident.span(),
            references: std::mem::take(&mut reader.references),
        }
    };
    file.classes().into_iter().map(of_class).collect()
}

/// Fails at the first place in `snapshot` whose meaning would change.
pub(super) fn compare(
    snapshot: &Snapshot,
    before: Vec<Meanings>,
    after: impl Iterator<Item = Meanings>,
) -> Result<()> {
    let mut by_class = FxHashMap::<_, Vec<_>>::default();
    after.for_each(|it| by_class.entry(it.class).or_default().push(it.references));
    for old in before {
        let difference = |new: &Vec<(Span, Option<Digest>)>| {
            let differs = |(index, it): &(usize, &(Span, Option<Digest>))| {
                it.1.is_some() && new.get(*index).map(|it| it.1) != Some(it.1)
            };
            let first = old.references.iter().enumerate().find(differs).map(|(_, it)| it.0);
            first.or((new.len() > old.references.len()).then_some(old.name))
        };
        // A faulty library can have two classes of one name.
        let differences: Option<Vec<_>> =
            by_class.get(&old.class).into_iter().flatten().map(difference).collect();
        let Some(span) = differences.map(|all| all.first().copied().unwrap_or(old.name)) else {
            continue;
        };
        let file = snapshot.file(&old.file);
        let source = file
            .source
            .as_ref()
            .ok_or_else(|| Error::new(format!("cannot read `{}`", old.file.display())))?;
        let message = format!(
            "{} would come to mean something else",
            Diagnostic::quote(&source.tree.text()[span.range()])
        );
        return Err(source.locate(Diagnostic::error("changed-meaning", span, message)).into());
    }
    Ok(())
}

fn digest(value: impl Hash) -> Digest {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

struct Reader<'a, 'r> {
    renaming: &'r Renaming,
    moving: Option<&'r Moving<'a, 'r>>,
    places: FxHashMap<Key, Digest>,
    references: Vec<(Span, Option<Digest>)>,
}

impl<'a> Reader<'a, '_> {
    fn target_of(&self, element: &'a Element<'a>) -> Option<&'a Element<'a>> {
        self.moving.filter(|it| it.is(element)).map(|it| it.target.element)
    }

    /// Where it is declared.
    fn place(&mut self, element: &'a Element<'a>) -> Digest {
        if let Some(&known) = self.places.get(&Key::of(element)) {
            return known;
        }
        let outer = self.target_of(element).or(element.scope.class().map(|it| it.element));
        let place = digest((outer.map(|it| self.place(it)), self.renaming.name_of(element)));
        *self.places.entry(Key::of(element)).or_insert(place)
    }

    /// Whether it can be named in one way only, so that the parts after it tell all.
    fn is_plain_class(&self, step: &Step<'a>) -> bool {
        let element = step.element;
        let is_inherited = element.holder.is_some_and(|it| it.derived.is_some());
        element.is_class() && !element.has(Prefixes::REPLACEABLE) && !is_inherited
            || self.target_of(element).is_some()
    }
}

impl<'a> Visitor<'a> for Reader<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        let (steps, is_found) = (&reference.path.steps, reference.path.miss.is_none());
        // An import may be split, and shows in the names that use it. A link to a file follows the file.
        if reference.place == Place::Unchecked
            || reference.resource.is_some()
            || reference.role == Role::Import && is_found
        {
            return;
        }
        let skipped = steps
            .iter()
            .take(steps.len().saturating_sub(1))
            .take_while(|it| self.is_plain_class(it))
            .count();
        let meaning = steps[skipped..].iter().fold(
            digest((is_found, reference.role as u8)),
            |meaning, step| {
                let holder = self
                    .target_of(step.element)
                    .or(step.element.holder.map(|it| it.root().element));
                digest((meaning, self.place(step.element), holder.map(|it| self.place(it))))
            },
        );
        let spans = || steps.iter().map(|it| it.span).chain(reference.path.miss.map(|it| it.0));
        let span = spans().reduce(Span::to).unwrap_or(reference.node.span());
        self.references
            .push((span, (is_found || reference.place == Place::Code).then_some(meaning)));
    }
}
