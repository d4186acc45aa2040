//! One name at a time is misspelt in a snapshot. The names are picked by syntax alone.

use std::io::Write;

use moxml_library::{ChangeSet, SearchPath, Snapshot, Source, Unit};
use moxml_semantics::{World, rules};
use moxml_syntax::{Diagnostic, Node, NodeKind, Token, TokenKind, ast};

use super::checked_libraries;

const PLACES: usize = 500;

/// The identifiers that refer to something, outside annotations.
fn references(source: &Source) -> impl Iterator<Item = Token<'_>> {
    let is_reference = |node: &Node| match (node.kind(), node.parent().map(Node::kind)) {
        (NodeKind::Name | NodeKind::Reference, _) => true,
        (kind, parent) => kind == NodeKind::Ident && parent == Some(NodeKind::NamedArgument),
    };
    let is_code = |node: &Node| node.ancestors().all(|it| it.kind() != NodeKind::Annotation);
    let names = source.tree.root().descendants().filter(is_reference).filter(is_code);
    names.flat_map(ast::parts).map(|part| part.name).filter(|name| name.kind() == TokenKind::Ident)
}

fn is_caught(
    snapshot: &Snapshot,
    source: &Source,
    name: Token,
    random: &mut fastrand::Rng,
) -> bool {
    let mut text = source.tree.text().to_owned();
    let inside = name.span().start as usize + random.usize(1..=name.text().len());
    text.insert_str(inside, "qz");
    let mut changes = ChangeSet::default();
    let bytes = source.encoding.encode(&text).unwrap().into();
    changes.replace(source.path().into(), source.bytes().into(), bytes);

    let changed = snapshot.with(&changes);
    let is_changed = |way: &Vec<&Unit>| way.last().unwrap().shown_path() == source.path();
    let target = Vec::from_iter(changed.targets().into_iter().filter(is_changed));
    let outcome = World::with(&changed, &target, rules::check);
    let place = source.locate(Diagnostic::error("", name.span(), ""));
    let (findings, _) = rules::merge(&changed, vec![outcome]);
    findings
        .iter()
        .any(|it| it.is_error() && it.file == place.file && it.position.line == place.position.line)
}

#[test]
fn nearly_every_misspelling_is_an_error_on_its_line() {
    let Some(libraries) = checked_libraries() else { return };
    let (mut random, mut missed) = (fastrand::Rng::with_seed(1), Vec::new());
    for library in &libraries {
        let search_path = SearchPath::new(std::slice::from_ref(&library.others)).unwrap();
        let snapshot = Snapshot::open(&library.path, search_path).unwrap();
        let sources = snapshot.targets().into_iter().filter_map(|way| way.last()?.source());
        let places: Vec<_> =
            sources.flat_map(|it| references(it).map(move |name| (it, name))).collect();
        for _ in 0..PLACES / libraries.len() {
            let (source, name) = places[random.usize(..places.len())];
            if !is_caught(&snapshot, source, name, &mut random) {
                missed.push(
                    source
                        .locate(Diagnostic::error("missed", name.span(), name.text()))
                        .to_string(),
                );
            }
        }
    }
    _ = writeln!(std::io::stderr(), "{} of {PLACES} misspellings caught", PLACES - missed.len());
    assert!(missed.len() * 100 <= PLACES, "{missed:#?}");
}
