//! The classes of one version by name, however they are split into files.

use std::hash::{DefaultHasher, Hash, Hasher};

use moxml_library::{Finding, Snapshot};
use moxml_refactor::files::{File, Way, in_files, unit_of};
use moxml_refactor::names::rest_after;
use moxml_semantics::{Class, Scope};
use moxml_syntax::{NodeKind, ast};
use rustc_hash::FxHashMap;

use crate::Outlines;
use crate::outline::Outline;
use crate::renames::Renames;

pub(crate) struct Version<'s> {
    pub snapshot: &'s Snapshot,
    /// The files without errors.
    pub ways: Vec<Way<'s>>,
    pub errors: Vec<Finding>,
    /// The classes at the top of the others, as far as their names are known.
    unreadable: Vec<String>,
    /// Each with the digest of its own tokens, and the index of its file.
    classes: FxHashMap<String, (u64, usize)>,
}

impl<'s> Version<'s> {
    pub fn of(snapshot: &'s Snapshot) -> Version<'s> {
        let ways = snapshot.targets();
        let files = in_files(snapshot, &ways, |file| {
            Vec::from_iter(
                file.classes().into_iter().map(|class| (name_of(class, file), own_tokens(class))),
            )
        });
        let mut version = Version {
            snapshot,
            ways: Vec::new(),
            errors: snapshot.findings().to_vec(),
            unreadable: Vec::new(),
            classes: FxHashMap::default(),
        };
        let mut files = files.into_iter();
        for way in ways {
            let classes = unit_of(&way).source().and_then(|_| files.next()).unwrap_or_default();
            let errors: Vec<_> =
                unit_of(&way).file().findings.iter().filter(|it| it.is_error()).cloned().collect();
            if errors.is_empty() {
                classes.into_iter().for_each(|(name, digest)| {
                    _ = version.classes.entry(name).or_insert((digest, version.ways.len()))
                });
                version.ways.push(way);
            } else {
                let stored = || Vec::from_iter(way.iter().map(|it| it.name())).join(".");
                version.unreadable.push(classes.into_iter().next().map_or_else(stored, |it| it.0));
                version.errors.extend(errors);
            }
        }
        version
    }

    pub fn has(&self, name: &str) -> bool {
        self.classes.contains_key(name)
    }

    /// Those of the classes that `other` does not have in the same words.
    pub fn outlines(&self, other: &Version, renames: &Renames) -> Outlines {
        let differs = |name: &str| match (self.classes.get(name), other.classes.get(name)) {
            (Some(own), Some(other)) => own.0 != other.0,
            _ => other.unreadable.iter().all(|it| rest_after(name, it).is_none()),
        };
        let mut files: Vec<_> =
            self.classes.iter().filter(|it| differs(it.0)).map(|it| it.1.1).collect();
        files.sort_unstable();
        files.dedup();
        let ways: Vec<_> = files.into_iter().map(|index| self.ways[index].clone()).collect();
        let outlines = in_files(self.snapshot, &ways, |file| {
            let named = file.classes().into_iter().map(|class| (name_of(class, file), class));
            Vec::from_iter(named.filter(|it| differs(&it.0)).map(|(name, class)| {
                (name.clone(), Outline::of(name, class, file.source, renames))
            }))
        });
        // Of two classes with one name, the first counts.
        outlines.into_iter().flatten().rev().collect()
    }
}

/// A file on its own keeps the package that its `within` names.
pub(crate) fn name_of<'a>(class: &'a Class<'a>, file: &File<'a, '_>) -> String {
    let is_astray = Scope::Class(class)
        .classes()
        .last()
        .is_some_and(|it| matches!(it.element.scope, Scope::Astray(..)));
    let package = file.way[0].within().filter(|_| is_astray).map(|it| ast::dotted(it) + ".");
    package.unwrap_or_default() + &class.element.full_name()
}

/// Without those of the classes in it, but with the section that it stands in.
fn own_tokens(class: &Class) -> u64 {
    let (is_protected, class) =
        (class.element.has(ast::Prefixes::PROTECTED), class.declaration().node);
    let (mut hasher, mut nested) =
        (DefaultHasher::new(), class.children_of(NodeKind::Class).peekable());
    is_protected.hash(&mut hasher);
    let (mut token, end) = (class.first_token(), class.span().end);
    while token.span().start < end {
        match nested.next_if(|it| it.span().start == token.span().start) {
            Some(inner) => token = inner.last_token().next(),
            None => token.text().hash(&mut hasher),
        }
        token = token.next();
    }
    hasher.finish()
}
