//! Hiding how a class works, while its public side stays as it is.

use std::collections::BTreeMap;

use moxml_refactor::{Renaming, calls_its_namesake};
use moxml_semantics::{Class, World};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{NodeKind, Span, TokenKind};
use rustc_hash::FxHashSet;

use super::with_stored;
use crate::Composition;
use crate::boxes::ClassBox;
use crate::composition::{check_source, find_class};
use crate::refusal::Result;

/// Tools find these by their names.
const SPECIAL: [&str; 3] = ["constructor", "destructor", "equalityConstraint"];

impl Composition {
    /// Gives the protected elements of a class, and of all classes in it, meaningless names, and
    /// drops comments, descriptions, documentation and layout. Returns the full old name and the new
    /// name of each.
    pub fn obfuscate(&mut self, class: &str) -> Result<Vec<(String, String)>> {
        self.atomically(|this| {
            let mut renaming = Renaming::default();
            let mapping = this.look(class, |found| {
                check_source(found, class).map(|()| scramble(found, &mut renaming))
            })?;
            this.apply_renaming(&renaming)?;
            World::with(&this.state.snapshot.clone(), &[], |world, _| {
                with_stored(find_class(world, class)?).into_iter().try_for_each(|stored| {
                    this.strip_file(stored);
                    this.rewrite(stored, |class| {
                        strip(class);
                        Ok(())
                    })
                })
            })?;
            this.settle().map(|()| mapping)
        })
    }

    /// The comments around a class that has a file to itself.
    fn strip_file(&mut self, class: &Class) {
        let (node, unit) = (class.declaration().node, class.declaration().unit);
        let is_alone = node.parent().is_some_and(|it| {
            it.kind() == NodeKind::File && it.children_of(NodeKind::Class).count() == 1
        });
        let Some((unit, source)) = unit.zip(class.declaration().source()).filter(|_| is_alone)
        else {
            return;
        };
        let (text, span) = (source.tree.text(), node.span());
        let line_end = moxml_syntax::LineEnd::usual(text).text();
        let clause = unit
            .within()
            .map_or(String::new(), |it| format!("within {};{line_end}", ast::dotted(it)));
        self.pending.edits.splice(unit.path(), (Span::new(0, span.start as usize), clause));
        self.pending.edits.splice(
            unit.path(),
            (Span::new(span.end as usize, text.len()), format!(";{line_end}")),
        );
    }
}

fn with_nested<'a>(class: &'a Class<'a>) -> Vec<&'a Class<'a>> {
    let nested = class.local_elements().filter(|it| it.is_class()).filter_map(|it| it.class());
    [class].into_iter().chain(nested.flat_map(with_nested)).collect()
}

/// One old name gets the same new one everywhere, so that elements which must agree still do.
fn scramble<'a>(root: &'a Class<'a>, renaming: &mut Renaming) -> Vec<(String, String)> {
    let files = with_stored(root);
    let classes: Vec<_> = files.iter().copied().flat_map(with_nested).collect();
    let tokens = files
        .iter()
        .flat_map(|it| it.declaration().node.tokens())
        .filter(|it| it.kind() == TokenKind::Ident);
    let mut taken: FxHashSet<_> = tokens.map(|it| it.text()).collect();
    // An `outer` is matched by name, and so are two inherited elements that merge.
    let mut pinned: FxHashSet<_> = SPECIAL.into_iter().collect();
    for class in &classes {
        let mut seen = BTreeMap::new();
        for element in class.with_bases().into_iter().flat_map(Class::local_elements) {
            let first = *seen.entry(element.name()).or_insert(element.original().declaration.node);
            pinned.extend(
                (first != element.original().declaration.node
                    || element.has(Prefixes::SCOPE)
                    || calls_its_namesake(element))
                .then(|| element.name()),
            );
            taken.insert(element.name());
        }
    }
    let mut fresh =
        (1..).map(|number| format!("_{number}")).filter(|name| !taken.contains(name.as_str()));
    let (mut new_names, mut mapping) = (BTreeMap::new(), Vec::new());
    for element in classes.into_iter().flat_map(Class::local_elements) {
        if element.declaration.prefixes.contains(Prefixes::PROTECTED)
            && element.replaced().is_none()
            && !pinned.contains(element.name())
        {
            let new_name =
                new_names.entry(element.name()).or_insert_with(|| fresh.next().unwrap_or_default());
            renaming.add(element, new_name);
            mapping.push((element.full_name(), new_name.clone()));
        }
    }
    mapping
}

fn strip(ClassBox { tree, root }: &mut ClassBox) {
    for node in tree.descendants(*root) {
        tree.unset(node, "layout");
        tree.unset(node, "string_comment");
        let parent = tree.parent(node).map_or("", |it| tree.name(it));
        match tree.name(node) {
            "string_comment" if parent == "comment" => tree.prune(node),
            "string_comment" => tree.remove(node),
            "element_modification"
                if parent == "annotation" && tree.path_of(node) == ["Documentation"] =>
            {
                tree.prune(node)
            }
            _ => {}
        }
    }
}
