//! The instance tree, with one instance for each item of an array of components.
//!
//! `semantics` has one node for a whole array, and has applied the modifiers. This adds what depends
//! on values: sizes, conditions, and which part of a modifier belongs to which item.

mod bindings;
mod declarations;
mod guesses;
mod outer;
pub mod parts;
mod sizes;
mod values;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use indexmap::IndexMap;
use moxml_semantics::{Class, Element, Scope};
use moxml_syntax::ast::{Prefixes, Restriction};

use crate::expand::Context;
use crate::fault::{Lazy, Locate, Result, Rule, within_limit};
use crate::flattener::{Flattener, address};
use crate::model::subscripts_text;
use crate::typing::{Dimension, dimensions};
use crate::{Base, DeclarationId, Name, PartId, Value, Variability};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MemberId(usize);

/// A member, and the offset of one of its items.
pub type Item = (MemberId, usize);

pub const TOP: InstanceId = InstanceId(0);

/// The components of a class by name. All instances of a node share it.
pub type Layout<'a> = IndexMap<&'a str, (Name, &'a Element<'a>), rustc_hash::FxBuildHasher>;

pub struct Instance<'a> {
    pub class: &'a Class<'a>,
    pub parent: Option<InstanceId>,
    pub owner: Option<Item>,
    pub path: Name,
    pub part: PartId,
    /// Whether it is a package or a constant in one, which has values and no variables.
    pub is_static: bool,
    /// Whether it is an expandable connector, or lies in one.
    pub is_on_bus: bool,
    depth: usize,
    layout: Rc<Layout<'a>>,
    members: Vec<Option<MemberId>>,
    /// What connections have added to a bus, or missing `inner` elements to the model.
    pub added: IndexMap<&'a str, MemberId>,
    /// The instance that it was made after, if a connection has added it.
    like: Option<InstanceId>,
}

/// A component of one instance.
pub struct Member<'a> {
    pub name: &'a str,
    pub element: &'a Element<'a>,
    pub holder: InstanceId,
    /// Without the modifiers of the component.
    pub class: &'a Class<'a>,
    /// Its type, unless it has components.
    pub simple: Option<Base>,
    /// With those of its type and of the components round it.
    pub prefixes: Prefixes,
    pub dimensions: Vec<Dimension<'a>>,
    pub sizes: Vec<Lazy<usize>>,
    pub like: Option<MemberId>,
    is_present: Lazy<bool>,
    binding: Lazy<Option<Value>>,
    pub declaration: Option<DeclarationId>,
    instances: Option<Rc<[InstanceId]>>,
    value: Option<Value>,
}

impl Member<'_> {
    pub fn has(&self, prefixes: Prefixes) -> bool {
        self.prefixes.intersects(prefixes)
    }

    pub fn variability(&self) -> Variability {
        match self.simple {
            _ if self.has(Prefixes::CONSTANT) => Variability::Constant,
            _ if self.has(Prefixes::PARAMETER) => Variability::Parameter,
            Some(Base::Real) | None if !self.has(Prefixes::DISCRETE) => Variability::Continuous,
            // It is made once, and a parameter may depend on it.
            Some(Base::Object(_)) => Variability::Parameter,
            _ => Variability::Discrete,
        }
    }

    pub fn is_bus(&self) -> bool {
        self.class.restriction() == Restriction::ExpandableConnector
    }

    /// Whether it only stands for an `inner` element.
    pub fn is_outer(&self) -> bool {
        self.prefixes & Prefixes::SCOPE == Prefixes::OUTER
    }
}

macro_rules! index {
    ($id:ty, $item:ident, $field:ident) => {
        impl<'a> Index<$id> for Flattener<'a> {
            type Output = $item<'a>;
            fn index(&self, id: $id) -> &$item<'a> {
                &self.$field[id.0]
            }
        }

        impl<'a> IndexMut<$id> for Flattener<'a> {
            fn index_mut(&mut self, id: $id) -> &mut $item<'a> {
                &mut self.$field[id.0]
            }
        }
    };
}

index!(InstanceId, Instance, instances);
index!(MemberId, Member, members);

impl<'a> Flattener<'a> {
    pub fn new_instance(
        &mut self,
        class: &'a Class<'a>,
        parent: Option<InstanceId>,
        owner: Option<Item>,
        path: String,
    ) -> Result<InstanceId> {
        if !class.is_complete() {
            return Err(self.why_incomplete(class.element));
        }
        let depth = parent.map_or(0, |it| self[it].depth + 1);
        if depth > moxml_syntax::limits::NESTING {
            return Rule::Limit.fail(format!(
                "components are nested deeper than the limit of 500 levels: `{}` may hold itself",
                class.name()
            ));
        }
        within_limit(&[self.instances.len() + self.members.len()])?;
        let layout = self
            .layouts
            .entry(address(class))
            .or_insert_with(|| {
                Rc::new(class.components().map(|it| (it.name(), (it.name().into(), it))).collect())
            })
            .clone();
        let around = parent.map(|it| &self[it]);
        let is_static = !self.instances.is_empty()
            && (owner.is_none() || around.is_some_and(|it| it.is_static));
        let is_on_bus = class.restriction() == Restriction::ExpandableConnector
            || around.is_some_and(|it| it.is_on_bus);
        let (members, added) = (vec![None; layout.len()], IndexMap::new());
        let path = path.into();
        let part = self.part_for(class, parent, &path, is_static);
        self.instances.push(Instance {
            class,
            parent,
            owner,
            path,
            part,
            is_static,
            is_on_bus,
            depth,
            layout,
            members,
            added,
            like: None,
        });
        Ok(InstanceId(self.instances.len() - 1))
    }

    /// Itself, and then those round it.
    pub fn ancestors(&self, instance: InstanceId) -> impl Iterator<Item = InstanceId> {
        std::iter::successors(Some(instance), |&it| self[it].parent)
    }

    /// The instance in which text of `scope` is meant, for a member of `holder`.
    pub fn context_of(&self, scope: Scope<'a>, holder: InstanceId) -> Context {
        let is_it = |it: &InstanceId| {
            scope.class().is_some_and(|class| std::ptr::eq(self[*it].class, class.root()))
        };
        Context::of(self.ancestors(holder).find(is_it).unwrap_or(holder))
    }

    /// The instance of `class` as seen from another. A package gets one when it is first needed.
    pub fn instance_for(&mut self, class: &'a Class<'a>, from: InstanceId) -> Result<InstanceId> {
        let class = class.root();
        if let Some(found) =
            self.ancestors(from).chain([TOP]).find(|&it| std::ptr::eq(self[it].class, class))
        {
            return Ok(found);
        }
        let element = class.component.unwrap_or(class.element);
        let parent = element.holder.map(|it| self.instance_for(it, from)).transpose()?;
        if let Some(parent) =
            parent.filter(|_| class.component.is_some() && class.primitive().is_none())
        {
            let member = self.used_member(parent, element.name())?;
            if let Some(&first) = self.instances_of(member)?.first() {
                return Ok(first);
            }
        }
        if let Some(&known) = self.statics.get(&(address(class), parent)) {
            return Ok(known);
        }
        let instance = self.new_instance(class, parent, None, class.element.full_name())?;
        self.statics.insert((address(class), parent), instance);
        Ok(instance)
    }

    pub fn path_of(&self, member: MemberId) -> String {
        let (outer, name) = (&self[self[member].holder].path, self[member].name);
        if outer.is_empty() { name.into() } else { format!("{outer}.{name}") }
    }

    pub fn item_path(&mut self, (member, offset): Item) -> String {
        let sizes = self.sizes(member).unwrap_or_default();
        self.path_of(member) + &subscripts_text(&sizes, offset)
    }

    pub fn member(&mut self, instance: InstanceId, name: &str) -> Result<Option<MemberId>> {
        match self[instance].layout.get_index_of(name) {
            Some(slot) => self.member_at(instance, slot).map(Some),
            None => Ok(self[instance].added.get(name).copied()),
        }
    }

    fn member_at(&mut self, instance: InstanceId, slot: usize) -> Result<MemberId> {
        if let Some(known) = self[instance].members[slot] {
            return Ok(known);
        }
        let element = self[instance].layout[slot].1;
        let member = self.new_member(instance, element.name(), element).within(instance)?;
        self[member].like = self[instance].like.map(|it| self.member_at(it, slot)).transpose()?;
        self[instance].members[slot] = Some(member);
        Ok(member)
    }

    fn new_member(
        &mut self,
        holder: InstanceId,
        name: &'a str,
        element: &'a Element<'a>,
    ) -> Result<MemberId> {
        let class = self.type_class(element)?;
        let is_simple = class.primitive().is_some() || class.is_external_object();
        let around = self[holder].owner.map(|it| self[it.0].prefixes).unwrap_or_default();
        let passed_on = Prefixes::OF_TYPES | Prefixes::PROTECTED;
        let dimensions = dimensions(element);
        let member = Member {
            name,
            element,
            holder,
            class,
            simple: is_simple.then(|| self.base_of(class)).transpose()?,
            prefixes: element.all_prefixes() | around & passed_on,
            sizes: vec![Lazy::Unknown; dimensions.len()],
            dimensions,
            like: None,
            is_present: Lazy::Unknown,
            binding: Lazy::Unknown,
            declaration: None,
            instances: None,
            value: None,
        };
        self.members.push(member);
        Ok(MemberId(self.members.len() - 1))
    }

    /// Gives a bus a member that is made after `template`.
    pub fn add_member(
        &mut self,
        bus: InstanceId,
        name: &'a str,
        template: MemberId,
        sizes: &[usize],
    ) -> Result<MemberId> {
        let member = self.new_member(bus, name, self[template].element)?;
        let it = &mut self[member];
        it.prefixes -= Prefixes::DIRECTION | Prefixes::SCOPE;
        (it.like, it.sizes) = (Some(template), sizes.iter().copied().map(Lazy::Known).collect());
        self[bus].added.insert(name, member);
        Ok(member)
    }

    /// Those whose condition holds, in order.
    pub fn present_members(&mut self, instance: InstanceId) -> Result<Vec<MemberId>> {
        let mut members = Vec::new();
        for slot in 0..self[instance].members.len() {
            let member = self.member_at(instance, slot)?;
            members.extend(self.is_present(member)?.then_some(member));
        }
        members.extend(self[instance].added.values());
        Ok(members)
    }

    /// What a name in an expression stands for.
    pub fn used_member(&mut self, instance: InstanceId, name: &str) -> Result<MemberId> {
        let Some(member) = self.member(instance, name)? else {
            return Rule::Unresolved
                .fail(format!("`{}` has no component `{name}`", self[instance].class.name()));
        };
        if !self.is_present(member)? {
            return Rule::Unresolved.fail(format!(
                "`{}` is not there, since its condition is false",
                self.path_of(member)
            ));
        }
        self.inner_of(member)
    }

    /// Computes a property of a member once, and refuses one that depends on itself.
    fn lazily<T: Clone>(
        &mut self,
        member: MemberId,
        what: &str,
        slot: impl for<'m> Fn(&'m mut Member<'a>) -> &'m mut Lazy<T>,
        compute: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Member { element, holder, .. } = self[member];
        let result = match slot(&mut self[member]) {
            Lazy::Known(known) => return Ok(known.clone()),
            Lazy::Busy => Rule::Cycle
                .fail(format!("the {what} of `{}` depends on itself", self.path_of(member))),
            unknown => {
                *unknown = Lazy::Busy;
                let result = self.outside_calls(compute);
                *slot(&mut self[member]) =
                    result.as_ref().map_or(Lazy::Unknown, |it| Lazy::Known(it.clone()));
                result
            }
        };
        result.at(element.declaration.ident).within(holder)
    }

    pub fn is_present(&mut self, member: MemberId) -> Result<bool> {
        let Member { element, holder, like, .. } = self[member];
        let Some(node) = element.condition() else { return Ok(true) };
        self.lazily(
            member,
            "condition",
            |it| &mut it.is_present,
            |this| {
                if let Some(like) = like {
                    return this.is_present(like);
                }
                let scope = element.original().scope;
                let condition = this.typed(node, scope)?;
                this.require(Base::Boolean.scalar(), &condition, || "a condition".into())?;
                let value = this.expand(&condition, this.context_of(scope, holder));
                value
                    .and_then(|it| this.truth(&it))
                    .needed_for(|| format!("the condition of `{}`", element.name()), node)
            },
        )
    }

    /// One for each item of a member that has components.
    pub fn instances_of(&mut self, member: MemberId) -> Result<Rc<[InstanceId]>> {
        if let Some(known) = &self[member].instances {
            return Ok(known.clone());
        }
        let (sizes, path) = (self.sizes(member)?, self.path_of(member));
        let Member { element, holder, like, .. } = self[member];
        let class = element.class().unwrap_or(self[member].class);
        let templates = like.map(|it| self.instances_of(it)).transpose()?.unwrap_or_default();
        let instance = |offset: usize| {
            let instance = self.new_instance(
                class,
                Some(holder),
                Some((member, offset)),
                format!("{path}{}", subscripts_text(&sizes, offset)),
            )?;
            self[instance].like = templates.get(offset).or(templates.first()).copied();
            Ok(instance)
        };
        let instances: Result<Rc<[_]>> = (0..sizes.iter().product()).map(instance).collect();
        let instances = instances.at(element.declaration.ident)?;
        Ok(self[member].instances.get_or_insert(instances).clone())
    }

    /// The instances that the model has, each before those in it. What lies on a bus is left out.
    pub fn instantiate(&mut self) -> Result<Vec<InstanceId>> {
        let (mut instances, mut pending, mut made) = (Vec::new(), vec![TOP], 0);
        while let Some(instance) = pending.pop() {
            instances.push(instance);
            self.note_use(self[instance].class);
            let (start, mut members) = (pending.len(), self.present_members(instance)?);
            members.retain(|it| !self[instance].added.values().any(|added| added == it));
            for member in members {
                pending.extend(self.enter_member(member)?.iter());
            }
            pending[start..].reverse();
            while let Some((_, &member)) =
                self[TOP].added.get_index(made).filter(|_| pending.is_empty())
            {
                made += 1;
                pending.extend(self.enter_member(member)?.iter().rev());
            }
        }
        Ok(instances)
    }

    fn enter_member(&mut self, member: MemberId) -> Result<Rc<[InstanceId]>> {
        let Member { name, element, holder, class, .. } = self[member];
        let inner = self.inner_of(member).within(holder)?;
        if inner != member {
            self.check_inner(member, inner).at(element.declaration.ident).within(holder)?;
        }
        self.has_buses |= self[member].is_bus();
        let is_shared = self[member].has(Prefixes::OUTER)
            && (self[member].has(Prefixes::OUTPUT | Prefixes::INNER)
                || class.restriction().is_connector());
        if is_shared || self[member].is_bus() {
            [holder, self[inner].holder].into_iter().for_each(|it| self.entangle(it));
        }
        if self[member].is_outer() || self[member].simple.is_some() || self[member].is_bus() {
            return Ok(Rc::default());
        }
        let instances = self.instances_of(member)?;
        if class.is_partial()
            && self.guessed_number.is_none()
            && !instances.is_empty()
            && !class.restriction().is_record()
        {
            let message = format!(
                "`{name}` is of the partial class `{}`",
                class.long_form().element.full_name()
            );
            return Rule::Partial.fail_at(element.declaration.ident, message).within(holder);
        }
        Ok(instances)
    }
}
