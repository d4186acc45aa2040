//! Which model or block each instance and variable belongs to.

use std::sync::Arc;

use moxml_semantics::{Class, Layer};
use moxml_syntax::ast::{self, Prefixes};

use super::{InstanceId, MemberId};
use crate::flattener::{Flattener, address};
use crate::{Exposure, Part, PartClass, PartId};

/// Whether a class lies in the sources that were asked about.
pub fn is_own(class: &Class) -> bool {
    let scope = class.element.scope;
    let roots = scope.world().snapshot.roots().as_ptr_range();
    scope.library().is_some_and(|it| roots.contains(&std::ptr::from_ref(it)))
}

fn is_data<'a>(class: &'a Class<'a>) -> bool {
    class.restriction().is_connector() || class.restriction().is_record()
}

impl<'a> Flattener<'a> {
    /// The part for a new instance: its own, or that of `parent`.
    pub(super) fn part_for(
        &mut self,
        class: &'a Class<'a>,
        parent: Option<InstanceId>,
        path: &crate::Name,
        is_static: bool,
    ) -> PartId {
        let parent = parent.map(|it| self[it].part);
        if is_static || parent.is_some() && is_data(class) {
            return parent.unwrap_or(PartId::from_raw(0.into()));
        }
        let classes = match self.part_classes.get(&address(class)) {
            Some(known) => known.clone(),
            None => {
                let written =
                    class.with_bases().into_iter().filter(|it| it.declaration().short().is_none());
                let classes = written.map(|it| PartClass {
                    site: self.site_of_class(it),
                    is_partial: it.is_partial(),
                    is_own: is_own(it),
                });
                Arc::from_iter(classes)
            }
        };
        self.part_classes.insert(address(class), classes.clone());
        self.model.parts.alloc(Part {
            path: path.clone(),
            parent,
            classes,
            redundancy: 0,
            is_entangled: false,
        })
    }

    pub fn entangle(&mut self, instance: InstanceId) {
        let part = self[instance].part;
        self.model.parts[part].is_entangled = true;
    }

    pub(super) fn exposure(&self, member: MemberId) -> Exposure {
        let owners =
            self.ancestors(self[member].holder).map_while(|it| self[it].owner).map(|it| it.0);
        let way = Vec::from_iter(
            std::iter::once(member).chain(owners.take_while(|&it| is_data(self[it].class))),
        );
        let is_connector = self[way[way.len() - 1]].class.restriction().is_connector();
        match way.iter().map(|&it| self[it].element.all_prefixes()).collect::<Prefixes>() {
            it if it.contains(Prefixes::PROTECTED) || self[self[member].holder].is_on_bus => {
                Exposure::Local
            }
            it if it.contains(Prefixes::INPUT) || is_connector && it.contains(Prefixes::FLOW) => {
                Exposure::Supplied
            }
            _ if is_connector => Exposure::Offered,
            _ => Exposure::Local,
        }
    }

    /// Whether a value that it is given takes the place of another, and so adds no equation.
    pub(super) fn has_several_values(&self, member: MemberId) -> bool {
        let owners =
            self.ancestors(self[member].holder).map_while(|it| self[it].owner).map(|it| it.0);
        let layers = std::iter::once(member).chain(owners).flat_map(|it| self[it].element.layers());
        let values = layers.filter_map(|it| match it.layer {
            Layer::Modifier(modifier) => modifier.value(),
            Layer::Declaration => ast::binding(it.declaration.node),
            Layer::Protected => None,
        });
        values.count() > 1
    }
}
