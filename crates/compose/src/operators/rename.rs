//! Renaming, with every reference in the sources.

use moxml_refactor::names::{rest_after, split_last};
use moxml_refactor::{Rename, Renaming};
use moxml_semantics::{World, split_name};

use crate::Composition;
use crate::composition::find_class;
use crate::hooks::follow;
use crate::refusal::{Refusal, Result};
use crate::tree::check_name;

impl Composition {
    /// Renames the class, component or enumeration literal with the full name `name`, and returns its
    /// new full name. `new_name` is a simple name, or a full one, which moves a class.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<String> {
        split_name(new_name.trim_start_matches('.')).try_for_each(check_name)?;
        self.settle()?;
        World::with(&self.state.snapshot, &[], |world, _| match split_last(name) {
            (Some(outer), own) => follow(find_class(world, outer)?, own)
                .map(drop)
                .map_err(|it| Refusal { rule: "unknown-member".into(), ..it }),
            (None, _) => find_class(world, name).map(drop),
        })?;
        let rename = Rename { old: name, new: new_name, together: false, script: None };
        self.apply_renamed(moxml_refactor::rename(&self.state.snapshot, &rename)?.changes);
        let renamed = match (split_last(name).0, split_last(new_name).0) {
            (Some(outer), None) => format!("{outer}.{new_name}"),
            _ => new_name.trim_start_matches('.').into(),
        };
        let moved = |class: &String| {
            rest_after(class, name).map_or(class.clone(), |inner| [&renamed, inner].concat())
        };
        self.state.touched = self.state.touched.iter().map(moved).collect();
        self.state.unproven =
            self.state.unproven.iter().map(|(class, hook)| (moved(class), hook.clone())).collect();
        Ok(renamed)
    }

    pub(crate) fn apply_renaming(&mut self, renaming: &Renaming) -> Result<()> {
        self.apply_renamed(renaming.changes(&self.state.snapshot)?);
        Ok(())
    }

    fn apply_renamed(&mut self, changes: moxml_library::ChangeSet) {
        self.apply(changes);
        (self.state.has_changed_sources, self.state.has_renamed) = (true, true);
    }
}
