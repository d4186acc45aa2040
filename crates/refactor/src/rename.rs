//! New names and places for declarations, with a proof that every reference still means the same.
//!
//! A survey finds the declarations that must keep one name. Then the files that can be affected are
//! rewritten, and resolved before and after.

mod moving;
mod proof;
mod request;
mod rewrite;
mod scripts;
mod storage;
mod survey;

use std::path::{Path, PathBuf};

use memchr::memmem;
use moxml_library::{ChangeSet, Error, Snapshot, Unit};
use moxml_semantics::{Element, World};
use rustc_hash::{FxHashMap, FxHashSet};

use self::moving::Move;
use self::request::Request;
pub use self::request::calls_its_namesake;
use crate::files::{self, Way, in_files, unit_of};
use crate::outcome::Result;
use crate::{Edits, Refactored};

/// With more words than this, it is quicker to look each token up than to search for each word.
const FEW_WORDS: usize = 8;

pub struct Rename<'r> {
    /// The full name of a class, component or enumeration literal.
    pub old: &'r str,
    /// A simple name, or a full one.
    pub new: &'r str,
    /// Also rename what must match it by name, and does not inherit it.
    pub together: bool,
    /// The conversion script to record the change in, by its absolute path.
    pub script: Option<&'r Path>,
}

/// Renames or moves one element, in all targets of `snapshot`.
pub fn rename(snapshot: &Snapshot, rename: &Rename) -> Result<Refactored> {
    let request = World::with(snapshot, &[], |world, _| Request::new(world, rename))?;
    let family = survey::family(snapshot, &request, rename.together)?;
    let renaming = Renaming {
        new_names: family.members.iter().map(|&key| (key, request.new_name.clone())).collect(),
        words: [request.old_name.clone(), request.new_name.clone()].into_iter().collect(),
        signal: family.has_signals.then(|| (request.old_name.clone(), request.new_name.clone())),
        moved: request.moved.clone().map(|it| it.with_heir(family.heir_of_package.clone())),
    };
    let mut edits = Edits::default();
    scripts::update(snapshot, &request, &family, rename.script, &mut edits)?;
    Ok(Refactored {
        changes: renaming.apply(snapshot, edits)?,
        warnings: [request.warnings, family.doubts].concat(),
    })
}

/// Declarations of one snapshot, each with its new name.
#[derive(Default)]
pub struct Renaming {
    new_names: FxHashMap<Key, String>,
    /// The old names and the new. A file that has none of them cannot be affected.
    words: FxHashSet<String>,
    /// The old and new name of undeclared members of expandable connectors.
    signal: Option<(String, String)>,
    moved: Option<Move>,
}

/// The address of a declared name in its text, which is the same in every world of a snapshot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(usize);

impl Key {
    fn of(element: &Element) -> Key {
        Key(element.name().as_ptr().addr())
    }
}

impl Renaming {
    /// What redeclares `element` is renamed with it.
    pub fn add(&mut self, element: &Element, new_name: &str) {
        self.words.extend([element.name().into(), new_name.into()]);
        self.new_names.insert(Key::of(element), new_name.into());
    }

    /// The changes to the targets of `snapshot`.
    pub fn changes(&self, snapshot: &Snapshot) -> Result<ChangeSet> {
        self.apply(snapshot, Edits::default())
    }

    fn new_name<'a>(&self, element: &'a Element<'a>) -> Option<&str> {
        let new_name = element.declarations().find_map(|it| self.new_names.get(&Key::of(it)))?;
        (new_name != element.name()).then_some(new_name)
    }

    fn name_of<'a: 'r, 'r>(&'r self, element: &'a Element<'a>) -> &'r str {
        self.new_name(element).unwrap_or(element.name())
    }

    fn apply(&self, snapshot: &Snapshot, mut edits: Edits) -> Result<ChangeSet> {
        let affected: Vec<_> =
            snapshot.targets().into_iter().filter(|way| self.affects(unit_of(way))).collect();
        files::first_error(&affected).map_or(Ok(()), Err)?;
        let mut before = Vec::new();
        for rewritten in in_files(snapshot, &affected, |file| rewrite::file(self, file)) {
            let (more, meanings) = rewritten?;
            edits.absorb(more);
            before.extend(meanings);
        }
        if let Some(moved) = &self.moved {
            World::with(snapshot, &[], |world, _| {
                storage::transfer(&moved.in_world(world, self)?, &mut edits)
            })?;
        }
        let changes = edits.changes(snapshot)?;

        let paths = affected.iter().filter_map(|way| edits.destination(unit_of(way).path()));
        let paths: FxHashSet<PathBuf> =
            paths.chain(changes.changes().iter().map(|it| it.path().into())).collect();
        let result = snapshot.with(&changes);
        let ways: Vec<Way> = result
            .targets()
            .into_iter()
            .filter(|way| paths.contains(unit_of(way).path()))
            .collect();
        if let Some(broken) = files::first_error(&ways) {
            return Err(Error::new(format!("the result would not parse: {broken}")).into());
        }
        let after =
            in_files(&result, &ways, |file| proof::meanings(&Renaming::default(), None, file));
        proof::compare(snapshot, before, after.into_iter().flatten()).map(|()| changes)
    }

    fn affects(&self, unit: &Unit) -> bool {
        // What cannot be read could hold anything.
        let Some(tree) = unit.source().map(|it| &it.tree) else { return true };
        if self.moved.as_ref().is_some_and(|it| it.touches(unit)) {
            return true;
        }
        if self.words.len() <= FEW_WORDS {
            return self.words.iter().any(|word| whole_words(tree.text(), word).next().is_some());
        }
        let has_word = |text: &str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| self.words.contains(word))
        };
        tree.root()
            .tokens()
            .map(|it| it.text())
            .any(|text| self.words.contains(text) || text.starts_with('"') && has_word(text))
    }
}

/// The offsets where `word` stands in `text`, and is no part of a longer one.
fn whole_words<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    let is_letter = |at: Option<usize>| {
        at.and_then(|at| text.as_bytes().get(at))
            .is_some_and(|&it| moxml_syntax::lexer::is_word_byte(it))
    };
    memmem::find_iter(text.as_bytes(), word)
        .filter(move |&at| !is_letter(at.checked_sub(1)) && !is_letter(Some(at + word.len())))
}
