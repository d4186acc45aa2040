//! Renaming, with every reference in the sources.

use moxml_refactor::Renaming;
use moxml_semantics::{Element, World};
use moxml_syntax::{Diagnostic, NodeKind};

use super::check_free;
use crate::Composition;
use crate::composition::{check_file_name, check_source, find_class};
use crate::hooks::follow;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::{check_name, split_last};

impl Composition {
    /// Gives a class, component or enumeration literal a new simple name. `name` is its full name.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<()> {
        check_name(new_name)?;
        self.settle()?;
        let mut renaming = Renaming::default();
        World::with(&self.state.snapshot, &[], |world, _| {
            let element = target(world, name, new_name)?;
            check_stored(element, new_name)?;
            renaming.add(element, new_name);
            Ok::<_, Refusal>(())
        })?;
        self.apply_renaming(&renaming)?;
        let renamed =
            split_last(name).0.map_or(new_name.into(), |outer| format!("{outer}.{new_name}"));
        let moved = |class: &String| match class
            .strip_prefix(name)
            .filter(|it| it.is_empty() || it.starts_with('.'))
        {
            Some(inner) => [&renamed, inner].concat(),
            None => class.clone(),
        };
        self.state.touched = self.state.touched.iter().map(moved).collect();
        self.state.unproven =
            self.state.unproven.iter().map(|(class, hook)| (moved(class), hook.clone())).collect();
        Ok(())
    }

    pub(crate) fn apply_renaming(&mut self, renaming: &Renaming) -> Result<()> {
        let changes = renaming.changes(&self.state.snapshot)?.map_err(|finding| {
            let place = format!("{}:{}", finding.file.display(), finding.position.line);
            Refusal::new(&finding.rule, finding.message).about(place)
        })?;
        self.apply(changes);
        (self.state.has_changed_sources, self.state.has_renamed) = (true, true);
        Ok(())
    }
}

/// The first declaration of `name`, if it may be renamed.
fn target<'a>(world: &'a World<'a>, name: &str, new_name: &str) -> Result<&'a Element<'a>> {
    let (Some(outer), own) = split_last(name) else {
        let class = find_class(world, name)?;
        check_source(class, name)?;
        return match world.find(new_name).element() {
            Some(_) => refuse(
                "name-clash",
                format!("there is a class {} already", Diagnostic::quote(new_name)),
            ),
            None => Ok(class.element),
        };
    };
    let class = find_class(world, outer)?;
    let element = follow(class, own)
        .map_err(|it| Refusal { rule: "unknown-member".into(), ..it })?[0]
        .original();
    let holder = element.scope.class().unwrap_or(class);
    check_source(holder, &holder.element.full_name())?;
    [class, holder].into_iter().try_for_each(|class| check_free(class, new_name)).map(|()| element)
}

/// The name of a class can also be that of its file, or of the C function that it calls.
fn check_stored(element: &Element, new_name: &str) -> Result<()> {
    let (node, name) = (element.declaration.node, element.name());
    if calls_its_namesake(element) {
        return refuse(
            "changed-meaning",
            format!(
                "`{name}` calls the external function of its own name: write that call out first"
            ),
        );
    }
    if node.parent().is_none_or(|it| it.kind() != NodeKind::File) {
        return Ok(());
    }
    let alike = element
        .scope
        .class()
        .and_then(|it| it.declaration().folder())
        .map_or(&[][..], |it| it.children_like(new_name));
    match alike.iter().find(|it| it.name() != name) {
        Some(twin) => refuse(
            "name-clash",
            format!("`{new_name}` differs only in case from `{}`", twin.name()),
        ),
        None => check_file_name(new_name),
    }
}

pub(super) fn calls_its_namesake(element: &Element) -> bool {
    element
        .declaration
        .node
        .child(NodeKind::External)
        .is_some_and(|it| it.child(NodeKind::Ident).is_none())
}
