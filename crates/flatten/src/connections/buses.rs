//! Expandable connectors get the members that connections name (section 9.1.3).

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::sets::Partition;
use super::{Connect, End, Link};
use crate::expand::Context;
use crate::fault::{Lazy, Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, Item, MemberId};
use crate::typing::Step;
use crate::{Scalar, Variability, VariableId};

/// A member that some buses need.
struct Request<'a> {
    bus: InstanceId,
    name: &'a str,
    template: MemberId,
    sizes: Vec<usize>,
}

impl<'a> Flattener<'a> {
    pub(super) fn elaborate_buses(&mut self, connects: &[Connect<'a>]) -> Result<()> {
        let (mut groups, mut pending) = (Partition::default(), Vec::from_iter(connects));
        loop {
            let (mut requests, mut waiting) = (Vec::new(), Vec::new());
            for connect in pending {
                let is_settled = self
                    .survey(connect, &mut groups, &mut requests)
                    .at(connect.node)
                    .within(connect.instance)?;
                waiting.extend((!is_settled).then_some(connect));
            }
            pending = waiting;
            // A signal gets its size only when all the buses that it is on are known.
            if self.share_members(&mut groups)? {
                continue;
            }
            if requests.iter().any(|it| self[it.template].is_bus()) {
                requests.retain(|it| self[it.template].is_bus());
            }
            if requests.is_empty() {
                return Ok(());
            }
            let mut merged = IndexMap::<_, Request>::new();
            for request in requests {
                let known = merged
                    .entry((groups.find(request.bus), request.name))
                    .or_insert(Request { sizes: request.sizes.clone(), ..request });
                known
                    .sizes
                    .iter_mut()
                    .zip(&request.sizes)
                    .for_each(|(known, &size)| *known = size.max(*known));
            }
            merged.values().try_for_each(|it| self.provide(it).map(drop))?;
        }
    }

    /// Notes the buses that a connection joins, or what it lacks. Returns whether it lacks nothing.
    fn survey(
        &mut self,
        connect: &Connect<'a>,
        groups: &mut Partition<InstanceId>,
        requests: &mut Vec<Request<'a>>,
    ) -> Result<bool> {
        match self.ends_of(connect)? {
            [End::Found(left), End::Found(right)] => left
                .items
                .iter()
                .zip(&right.items)
                .try_for_each(|it| self.join_buses([*it.0, *it.1], groups).map(drop))
                .map(|()| true),
            [End::Missing { buses, rank, step, is_last: true }, End::Found(other)]
            | [End::Found(other), End::Missing { buses, rank, step, is_last: true }] => {
                let Some(&(template, _)) = other.items.first() else { return Ok(true) };
                let sizes =
                    self.sizes_for(&step, other.sizes.get(rank..).unwrap_or_default(), connect)?;
                requests.extend(buses.into_iter().map(|bus| Request {
                    bus,
                    name: step.name,
                    template,
                    sizes: sizes.clone(),
                }));
                Ok(false)
            }
            ends => Ok(matches!(ends[0], End::Absent)),
        }
    }

    /// The least that a member must have for its subscripts to give the sizes of the other side.
    fn sizes_for(
        &mut self,
        step: &Step<'a>,
        other: &[usize],
        connect: &Connect<'a>,
    ) -> Result<Vec<usize>> {
        let around = std::mem::replace(&mut self.indices, connect.indices.clone());
        let subscripts = self.subscripts(&step.subscripts, &[], Context::of(connect.instance));
        self.indices = around;
        let (mut sizes, mut other) = (Vec::new(), other.iter().copied());
        for subscript in subscripts? {
            let matched = subscript
                .as_ref()
                .is_none_or(|it| !it.sizes().is_empty())
                .then(|| other.next())
                .flatten();
            let highest = subscript.map(|it| {
                it.items()
                    .iter()
                    .try_fold(0, |highest, it| self.count(it).map(|it| it.max(highest)))
            });
            sizes.push(highest.transpose()?.or(matched).unwrap_or(0));
        }
        sizes.extend(other);
        crate::fault::within_limit(&sizes)?;
        Ok(sizes)
    }

    /// Returns whether any were apart.
    fn join_buses(&mut self, items: [Item; 2], groups: &mut Partition<InstanceId>) -> Result<bool> {
        if items.iter().any(|it| self.is_leaf(it.0))
            || self[items[0].0].is_bus() != self[items[1].0].is_bus()
        {
            return Ok(false);
        }
        if self[items[0].0].is_bus() {
            return Ok(groups.join([self.instance_at(items[0])?, self.instance_at(items[1])?]));
        }
        self.paired_members(items)?
            .into_iter()
            .try_fold(false, |has_joined, pair| Ok(self.join_members(pair, groups)? || has_joined))
    }

    fn join_members(
        &mut self,
        [first, second]: [MemberId; 2],
        groups: &mut Partition<InstanceId>,
    ) -> Result<bool> {
        if self.is_leaf(first) || self.is_leaf(second) {
            return Ok(false);
        }
        let count = self.instances_of(first)?.len().min(self.instances_of(second)?.len());
        (0..count).try_fold(false, |has_joined, it| {
            Ok(self.join_buses([(first, it), (second, it)], groups)? || has_joined)
        })
    }

    /// Gives each bus what those connected to it have. Returns whether anything has changed.
    fn share_members(&mut self, groups: &mut Partition<InstanceId>) -> Result<bool> {
        let mut has_changed = false;
        for buses in groups.groups().into_values() {
            let mut templates = IndexMap::new();
            for &bus in &buses {
                for member in
                    self.present_members(bus)?.into_iter().filter(|&it| !self.is_sizeless(it))
                {
                    templates.entry(self[member].name).or_insert(member);
                }
            }
            for (name, template) in templates {
                let sizes = self.sizes(template)?;
                for &bus in &buses {
                    let (member, is_new) =
                        self.provide(&Request { bus, name, template, sizes: sizes.clone() })?;
                    has_changed |= is_new | self.join_members([template, member], groups)?;
                }
            }
        }
        Ok(has_changed)
    }

    /// The member, and whether it was missing or had no size.
    fn provide(
        &mut self,
        &Request { bus, name, template, ref sizes }: &Request<'a>,
    ) -> Result<(MemberId, bool)> {
        let ident = self[template].element.declaration.ident;
        match self.member(bus, name)? {
            None if self.ancestors(bus).filter(|&it| self[it].is_on_bus).count() > 32 => {
                Rule::Connection
                    .fail_at(ident, format!("the bus `{name}` is connected to a part of itself"))
            }
            None => Ok((self.add_member(bus, name, template, sizes)?, true)),
            Some(member) if !self.is_sizeless(member) => Ok((member, false)),
            Some(member) if self[member].sizes.len() != sizes.len() => Rule::Size.fail_at(
                self[member].element.declaration.ident,
                format!("`{name}` is connected with another number of dimensions"),
            ),
            Some(member) => {
                let it = &mut self[member];
                for ((slot, dimension), &size) in it.sizes.iter_mut().zip(&it.dimensions).zip(sizes)
                {
                    if matches!(dimension, crate::typing::Dimension::Open) {
                        *slot = Lazy::Known(size);
                    }
                }
                Ok((member, true))
            }
        }
    }

    pub(super) fn first_variable(&mut self, item: Item) -> Result<Option<VariableId>> {
        Ok(self.variables_at(item)?.first().copied())
    }

    fn variables_at(&mut self, item: Item) -> Result<Vec<VariableId>> {
        let scalars = self.item_value(item)?.scalars().into_iter();
        Ok(scalars.filter_map(Scalar::variable).collect())
    }

    /// What is on a bus is present only if a connection names it, on that bus or on one connected to it.
    pub(super) fn drop_unused_signals(&mut self, links: &mut Vec<Link<'a>>) -> Result<()> {
        let mut signals = Partition::default();
        links
            .iter()
            .filter(|it| it.is_implied)
            .for_each(|it| _ = signals.join(it.ports.map(|it| it.item)));
        let named =
            links.iter().filter(|it| !it.is_implied).flat_map(|it| it.ports.map(|it| it.item));
        let present: FxHashSet<_> = named
            .filter(|it| self[self[it.0].holder].is_on_bus)
            .map(|it| signals.find(it))
            .collect();
        let is_fixed =
            |link: &Link| self[link.ports[0].item.0].variability() <= Variability::Parameter;
        links.retain(|it| {
            !it.is_implied || is_fixed(it) || present.contains(&signals.find(it.ports[0].item))
        });
        for item in
            signals.groups().into_iter().filter(|it| present.contains(&it.0)).flat_map(|it| it.1)
        {
            let variables = self.variables_at(item)?;
            self.connections.on_buses.extend(variables);
        }
        Ok(())
    }
}
