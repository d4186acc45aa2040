//! Renaming, with every reference in the sources.

use moxml_refactor::names::{rest_after, split_last};
use moxml_refactor::{Rename, Renaming};
use moxml_semantics::World;

use crate::Composition;
use crate::composition::find_class;
use crate::hooks::follow;
use crate::refusal::{Refusal, Result};
use crate::tree::check_name;

impl Composition {
    /// Gives a class, component or enumeration literal a new simple name. `name` is its full name.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<()> {
        check_name(new_name)?;
        self.settle()?;
        World::with(&self.state.snapshot, &[], |world, _| match split_last(name) {
            (Some(outer), own) => follow(find_class(world, outer)?, own)
                .map(drop)
                .map_err(|it| Refusal { rule: "unknown-member".into(), ..it }),
            (None, _) => find_class(world, name).map(drop),
        })?;
        let rename = Rename { old: name, new: new_name, together: false, script: None };
        self.apply_renamed(moxml_refactor::rename(&self.state.snapshot, &rename)?.changes);
        let renamed =
            split_last(name).0.map_or(new_name.into(), |outer| format!("{outer}.{new_name}"));
        let moved = |class: &String| {
            rest_after(class, name).map_or(class.clone(), |inner| [&renamed, inner].concat())
        };
        self.state.touched = self.state.touched.iter().map(moved).collect();
        self.state.unproven =
            self.state.unproven.iter().map(|(class, hook)| (moved(class), hook.clone())).collect();
        Ok(())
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
