//! The classes of one version by name, however they are split into files.

use std::hash::{Hash, Hasher};

use moxml_library::{Finding, Snapshot};
use moxml_refactor::files::{File, Way, in_files, unit_of};
use moxml_refactor::names::rest_after;
use moxml_semantics::{Class, Scope};
use moxml_syntax::{NodeKind, ast};
use rustc_hash::{FxHashMap, FxHasher};

use crate::Outlines;
use crate::outline::Outline;
use crate::renames::Renames;

pub(crate) struct Version<'s> {
    pub snapshot: &'s Snapshot,
    /// The files without errors.
    ways: Vec<Way<'s>>,
    pub errors: Vec<Finding>,
    /// The classes at the top of the others, as far as their names are known.
    unreadable: Vec<String>,
    /// Each with its tokens, and the index of its file.
    classes: FxHashMap<String, (Tokens, usize)>,
}

impl<'s> Version<'s> {
    /// Both, without the files that are the same in each, which need not even be parsed.
    pub fn pair(old: &'s Snapshot, new: &'s Snapshot) -> [Version<'s>; 2] {
        let place = |way: &Way<'s>| Vec::from_iter(way.iter().map(|it| it.name()));
        let (mut before, mut after) =
            (old.targets(), Vec::from_iter(new.targets().into_iter().map(Some)));
        let places: FxHashMap<_, _> = after.iter().flatten().map(place).zip(0..).collect();
        before.retain(|way| {
            let is_same = |other: &mut Way| {
                old.bytes(unit_of(way).path())
                    .is_some_and(|it| Some(it) == new.bytes(unit_of(other).path()))
            };
            places
                .get(&place(way))
                .and_then(|&index: &usize| after[index].take_if(is_same))
                .is_none()
        });
        [Version::of(old, before), Version::of(new, after.into_iter().flatten().collect())]
    }

    fn of(snapshot: &'s Snapshot, ways: Vec<Way<'s>>) -> Version<'s> {
        let files = in_files(snapshot, &ways, |file| {
            Vec::from_iter(
                file.classes().into_iter().map(|class| (name_of(class, file), Tokens::of(class))),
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

    /// Those of the classes that `other` does not have in the same words, in files whose text is wanted.
    pub fn outlines(
        &self,
        other: &Version,
        renames: &Renames,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Outlines {
        let differs = |name: &str| match (self.classes.get(name), other.classes.get(name)) {
            (Some(own), Some(other)) => own.0 != other.0,
            _ => other.unreadable.iter().all(|it| rest_after(name, it).is_none()),
        };
        let has_same_body = |name: &str| {
            self.classes
                .get(name)
                .zip(other.classes.get(name))
                .is_some_and(|(a, b)| a.0.body == b.0.body)
        };
        let mut files: Vec<_> =
            self.classes.iter().filter(|it| differs(it.0)).map(|it| it.1.1).collect();
        files.sort_unstable();
        files.dedup();
        let mut ways: Vec<_> = files.into_iter().map(|index| self.ways[index].clone()).collect();
        ways.retain(|way| unit_of(way).source().is_some_and(|it| is_wanted(it.tree.text())));
        let outlines = in_files(self.snapshot, &ways, |file| {
            let named = file.classes().into_iter().map(|class| (name_of(class, file), class));
            Vec::from_iter(named.filter(|it| differs(&it.0)).map(|(name, class)| {
                (
                    name.clone(),
                    Outline::of(&name, class, file.source, renames, !has_same_body(&name)),
                )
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

/// Digests of the tokens of a class, without those of the classes in it.
#[derive(Clone, Copy, PartialEq)]
struct Tokens {
    /// With the section that it stands in.
    body: u64,
    annotation: u64,
}

impl Tokens {
    fn of(class: &Class) -> Tokens {
        let (node, mut body, mut annotation) =
            (class.declaration().node, FxHasher::default(), FxHasher::default());
        class.element.has(ast::Prefixes::PROTECTED).hash(&mut body);
        let mut apart = node
            .children()
            .filter(|it| matches!(it.kind(), NodeKind::Class | NodeKind::Annotation))
            .peekable();
        let (mut token, end) = (node.first_token(), node.span().end);
        while token.span().start < end {
            match apart.next_if(|it| it.span().start == token.span().start) {
                Some(inner) => {
                    inner
                        .tokens()
                        .take_while(|_| inner.kind() == NodeKind::Annotation)
                        .for_each(|it| it.text().hash(&mut annotation));
                    token = inner.last_token().next();
                }
                None => token.text().hash(&mut body),
            }
            token = token.next();
        }
        Tokens { body: body.finish(), annotation: annotation.finish() }
    }
}
