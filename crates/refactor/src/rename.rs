//! New names for declarations, with a proof that every reference still means the same.

use std::path::{Path, PathBuf};

use moxml_library::{ChangeSet, Error, Finding, Snapshot, Source, Unit};
use moxml_semantics::references::{self, Reference, Visitor};
use moxml_semantics::{Element, World};
use moxml_syntax::{Diagnostic, Node, NodeId, NodeKind, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Edits;

const FILES_PER_WORLD: usize = 128;

/// Declarations of one snapshot, each with its new name.
#[derive(Default)]
pub struct Renaming {
    /// By the address of the declared name in its text.
    new_names: FxHashMap<usize, String>,
    /// The old names and the new. A file that has none of them cannot be affected.
    words: FxHashSet<String>,
}

fn key(element: &Element) -> usize {
    element.name().as_ptr() as usize
}

/// What each part of each reference in a file means, in the order of a walk.
type Meanings = Vec<(Span, Option<(PathBuf, NodeId)>)>;

impl Renaming {
    /// What redeclares `element` is renamed with it.
    pub fn add(&mut self, element: &Element, new_name: &str) {
        self.words.extend([element.name().into(), new_name.into()]);
        self.new_names.insert(key(element), new_name.into());
    }

    fn new_name<'a>(&self, element: &'a Element<'a>) -> Option<&str> {
        element.declarations().find_map(|it| self.new_names.get(&key(it))).map(String::as_str)
    }

    /// The changes to the targets of `snapshot`. The inner error is a place whose meaning would change.
    pub fn changes(&self, snapshot: &Snapshot) -> Result<Result<ChangeSet, Finding>, Error> {
        let is_affected = |way: &Vec<&Unit>| {
            let tokens =
                way[way.len() - 1].source().into_iter().flat_map(|it| it.tree.root().tokens());
            let has_word = |text: &str| {
                text.split(|c: char| !c.is_alphanumeric() && c != '_')
                    .any(|word| self.words.contains(word))
            };
            tokens
                .map(|it| it.text())
                .any(|text| self.words.contains(text) || text.starts_with('"') && has_word(text))
        };
        let affected: Vec<_> = snapshot.targets().into_iter().filter(is_affected).collect();
        let broken = affected
            .iter()
            .flat_map(|way| &way[way.len() - 1].file().findings)
            .find(|it| it.is_error());
        if let Some(broken) = broken {
            return Ok(Err(broken.clone()));
        }
        let mut edits = Edits::default();
        let before = self.walk(snapshot, &affected, &mut edits);
        let changes = edits.changes(snapshot)?;

        let renamed = snapshot.with(&changes);
        let by_path: FxHashMap<_, _> = renamed
            .targets()
            .into_iter()
            .map(|way| (way[way.len() - 1].path().to_owned(), way))
            .collect();
        let moved = |path: &Path| edits.destination(path).unwrap_or_default();
        let ways: Vec<_> = affected
            .iter()
            .map(|way| by_path.get(&moved(way[way.len() - 1].path())).cloned().unwrap_or_default())
            .collect();
        let after = Renaming::default().walk(&renamed, &ways, &mut Edits::default());
        for ((way, before), after) in affected.iter().zip(before).zip(after) {
            let mut after = after.into_iter().map(|it| it.1);
            let differs = |(_, meaning): &(_, Option<(PathBuf, NodeId)>)| {
                after.next() != Some(meaning.as_ref().map(|(path, id)| (moved(path), *id)))
            };
            if let Some(((span, _), source)) =
                before.into_iter().find(differs).zip(way[way.len() - 1].source())
            {
                let message = format!(
                    "{} would come to mean something else",
                    Diagnostic::quote(&source.tree.text()[span.range()])
                );
                return Ok(Err(source.locate(Diagnostic::error("changed-meaning", span, message))));
            }
        }
        Ok(Ok(changes))
    }

    fn walk(&self, snapshot: &Snapshot, ways: &[Vec<&Unit>], edits: &mut Edits) -> Vec<Meanings> {
        let mut all = Vec::new();
        for batch in ways.chunks(FILES_PER_WORLD) {
            World::with(snapshot, batch, |world, batch| {
                for way in batch {
                    let mut meanings = Vec::new();
                    if let Some((&unit, source)) =
                        way.last().and_then(|unit| Some((unit, unit.source()?)))
                    {
                        let mut file =
                            File { renaming: self, unit, source, edits, meanings: &mut meanings };
                        let classes = world.classes_of(way);
                        classes.first().inspect(|class| file.within(class));
                        classes.into_iter().for_each(|class| references::walk(class, &mut file));
                    }
                    all.push(meanings);
                }
            });
        }
        all
    }
}

struct File<'a, 'f> {
    renaming: &'f Renaming,
    unit: &'a Unit,
    source: &'a Source,
    edits: &'f mut Edits,
    meanings: &'f mut Meanings,
}

impl<'a> File<'a, '_> {
    /// An alias that an import gives stays as it is.
    fn rename(&mut self, span: Span, element: &'a Element<'a>) {
        if self.source.tree.text()[span.range()] == *element.name()
            && let Some(new_name) = self.renaming.new_name(element)
        {
            self.edits.splice(self.unit.path(), (span, new_name.into()));
        }
    }

    fn within(&mut self, class: &'a Element<'a>) {
        let parts: Vec<_> = self.unit.within().into_iter().flat_map(ast::parts).collect();
        for (part, package) in parts.iter().rev().zip(class.scope.classes()) {
            self.rename(part.name.span(), package.element);
        }
    }

    /// The file or folder that is named after `element`, and its line in `package.order`.
    fn storage(&mut self, element: &'a Element<'a>, new_name: &str) {
        let is_outermost =
            element.declaration.node.parent().is_some_and(|it| it.kind() == NodeKind::File);
        if is_outermost && self.unit.name() == element.name() {
            self.edits.rename(self.unit, new_name);
        }
        let package = element.scope.class().filter(|_| !element.declaration.is_in_modifier());
        if let Some(folder) = package.and_then(|it| it.declaration().folder()) {
            self.edits.change_in_order(folder.folder(), element.name(), Some(new_name));
        }
    }
}

impl<'a> Visitor<'a> for File<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        for step in &reference.path.steps {
            let declaration = step.element.declaration;
            self.meanings.push((
                step.span,
                declaration.unit.map(|unit| (unit.path().into(), declaration.node.id())),
            ));
            self.rename(step.span, step.element);
        }
        // `import Old = Library.Old` is as good as no alias.
        let alias = reference
            .node
            .parent()
            .filter(|it| it.kind() == NodeKind::Import)
            .and_then(Node::first_child);
        if let Some((alias, element)) =
            alias.filter(|it| it.kind() == NodeKind::Ident).zip(reference.path.element())
        {
            self.rename(alias.span(), element);
        }
    }

    fn element(&mut self, element: &'a Element<'a>) {
        let Some(new_name) = self.renaming.new_name(element) else { return };
        let declaration = element.declaration;
        self.rename(declaration.ident.span(), element);
        declaration
            .as_class()
            .and_then(ast::Class::end_name)
            .inspect(|it| self.rename(it.span(), element));
        self.storage(element, new_name);
    }
}
