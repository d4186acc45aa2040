//! Connection sets, and the equations for their potentials and flows (section 9.2).

use indexmap::IndexMap;
use moxml_syntax::ast::Prefixes;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use super::{Link, Port};
use crate::equations::equate;
use crate::expand::Context;
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, Item, TOP};
use crate::{
    Builtin, Clause, Equation, Operator, Origin, OriginId, Scalar, Term, Value, Variability,
};

/// Disjoint sets of whatever is put into them.
pub(super) struct Partition<T> {
    numbers: indexmap::IndexSet<T, FxBuildHasher>,
    sets: UnionFind<usize>,
}

impl<T> Default for Partition<T> {
    fn default() -> Partition<T> {
        Partition { numbers: Default::default(), sets: UnionFind::new(0) }
    }
}

impl<T: Copy + Eq + std::hash::Hash> Partition<T> {
    /// A number that stands for the set of `member`, until that is joined with another.
    pub fn find(&mut self, member: T) -> usize {
        let (number, is_new) = self.numbers.insert_full(member);
        if is_new { self.sets.new_set() } else { self.sets.find_mut(number) }
    }

    /// Returns whether they were apart.
    pub fn join(&mut self, [first, second]: [T; 2]) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        self.sets.union(first, second)
    }

    /// Each set by its number, in the order in which the members came.
    pub fn groups(&mut self) -> IndexMap<usize, Vec<T>, FxBuildHasher> {
        let mut groups = IndexMap::<_, Vec<_>, _>::default();
        for (number, &member) in self.numbers.iter().enumerate() {
            groups.entry(self.sets.find_mut(number)).or_default().push(member);
        }
        groups
    }
}

pub(super) struct Set {
    pub ports: Vec<Port>,
    pub connects: Vec<OriginId>,
}

#[derive(Default)]
pub(super) struct Sets {
    pub all: Vec<Set>,
    pub by_port: rustc_hash::FxHashMap<Port, usize>,
}

impl<'a> Flattener<'a> {
    /// Each link that joins two sets of potentials gives one equation.
    pub(super) fn join(&mut self, links: &[Link<'a>], equations: &mut Vec<Equation>) -> Result<()> {
        let (mut partition, mut edges) = (Partition::default(), Vec::new());
        for link in links {
            let member = link.ports[0].item.0;
            if !partition.join(link.ports) || self[member].has(Prefixes::TRANSPORT) {
                continue;
            }
            let result = match self[member].variability() {
                Variability::Constant | Variability::Parameter => {
                    self.compare_parameters(link, equations)
                }
                _ if self.is_overdetermined(member) => {
                    edges.push(*link);
                    Ok(())
                }
                _ => self.equate_items(link, equations),
            };
            result.at(link.node).within(link.instance)?;
        }
        self.span_graph(&edges, equations)?;
        let groups = partition.groups();
        let mut all = Vec::from_iter(
            groups.values().map(|ports| Set { ports: ports.clone(), connects: Vec::new() }),
        );
        let by_port: rustc_hash::FxHashMap<_, _> = all
            .iter()
            .enumerate()
            .flat_map(|(number, set)| set.ports.iter().map(move |&it| (it, number)))
            .collect();
        for link in links {
            let set = &mut all[by_port[&link.ports[0]]];
            if set.connects.is_empty() {
                self.check_sources(&set.ports).at(link.node).within(link.instance)?;
            }
            set.connects.extend((set.connects.last() != Some(&link.origin)).then_some(link.origin));
        }
        self.connections.sets = Sets { all, by_port };
        Ok(())
    }

    pub(super) fn origin_of_connects(&mut self, connects: &[OriginId]) -> OriginId {
        let first = &mut self.model.origins[connects[0]];
        if connects.len() == 1 {
            first.connects = connects.to_vec();
            return connects[0];
        }
        let origin = Origin { connects: connects.to_vec(), ..first.clone() };
        self.model.origins.alloc(origin)
    }

    fn equate_items(&mut self, link: &Link<'a>, equations: &mut Vec<Equation>) -> Result<()> {
        let (left, right) =
            (self.item_value(link.ports[0].item)?, self.item_value(link.ports[1].item)?);
        equate(&left, &right, self.origin_of_connects(&[link.origin]), equations)
    }

    fn compare_parameters(&mut self, link: &Link<'a>, equations: &mut Vec<Equation>) -> Result<()> {
        let (left, right) =
            (self.item_value(link.ports[0].item)?, self.item_value(link.ports[1].item)?);
        let names = link.ports.map(|it| self.item_path(it.item));
        let message = format!("`{}` and `{}` are connected, but differ", names[0], names[1]);
        for (left, right) in left.scalars().into_iter().zip(right.scalars()) {
            match self.binary(Operator::Equal, left, right) {
                Scalar::Boolean(true) => {}
                Scalar::Boolean(false) => return Rule::Connection.fail(message),
                condition => {
                    let arguments = vec![
                        Some(condition.into()),
                        Some(self.string(message.clone()).into()),
                        None,
                    ];
                    let call = self.term(Term::Builtin(Builtin::Assert, arguments));
                    equations.push(Equation {
                        clause: Clause::Call(call),
                        origin: self.origin_of_connects(&[link.origin]),
                    });
                }
            }
        }
        Ok(())
    }

    fn check_sources(&mut self, ports: &[Port]) -> Result<()> {
        let is_source = |port: &&Port| {
            let it = &self[port.item.0];
            let is_own_input = it.has(Prefixes::INPUT) && !self.is_protected_connector(port.item.0);
            !self[it.holder].is_on_bus
                && it.variability() > Variability::Parameter
                && if port.is_outside { is_own_input } else { it.has(Prefixes::OUTPUT) }
        };
        let sources = Vec::from_iter(ports.iter().filter(is_source).take(2));
        let [first, second] = sources[..] else { return Ok(()) };
        Rule::Connection.fail(format!(
            "`{}` and `{}` are both sources of one signal",
            self.item_path(first.item),
            self.item_path(second.item)
        ))
    }

    fn is_protected_connector(&self, member: crate::instance::MemberId) -> bool {
        let owners =
            self.ancestors(self[member].holder).map_while(|it| self[it].owner).map(|it| it.0);
        let is_part = |it: &crate::instance::MemberId| {
            self[*it].class.restriction().is_connector()
                || self[*it].class.restriction().is_record()
        };
        std::iter::once(member)
            .chain(owners.take_while(is_part))
            .any(|it| self[it].element.has(Prefixes::PROTECTED))
    }

    pub(super) fn balance_flows(&mut self, equations: &mut Vec<Equation>) -> Result<()> {
        for number in 0..self.connections.sets.all.len() {
            let Set { ports, connects } = &self.connections.sets.all[number];
            if self[ports[0].item.0].has(Prefixes::FLOW) {
                let (ports, connects) = (ports.clone(), connects.clone());
                let origin = self.origin_of_connects(&connects);
                self.sum_to_zero(&ports, origin, equations)?;
            }
        }
        self.close_flows(TOP, equations)
    }

    /// A flow that is not connected from outside its component is zero.
    fn close_flows(&mut self, instance: InstanceId, equations: &mut Vec<Equation>) -> Result<()> {
        for member in self.present_members(instance)? {
            if !self[member].is_outer()
                && self[instance].class.restriction().is_connector()
                && self.is_overdetermined(member)
            {
                self.note_lone_nodes(member)?;
            }
            if self[member].is_outer()
                || self[member].simple.is_some() && !self[member].has(Prefixes::FLOW)
            {
                continue;
            }
            if !self.is_leaf(member) {
                self.instances_of(member)?
                    .iter()
                    .try_for_each(|&it| self.close_flows(it, equations))?;
            } else if self[member].has(Prefixes::FLOW) {
                for offset in 0..self.sizes(member)?.iter().product() {
                    self.close_flow((member, offset), equations)?;
                }
            }
        }
        Ok(())
    }

    fn close_flow(&mut self, item: Item, equations: &mut Vec<Equation>) -> Result<()> {
        let is_on_bus = self[self[item.0].holder].is_on_bus;
        if is_on_bus && !self.first_variable(item)?.is_some_and(|it| self.connections.is_on_bus(it))
        {
            return Ok(());
        }
        // A bus has no equations of its own, so its flows are closed on both sides.
        for is_outside in [false, true].into_iter().filter(|&it| is_on_bus || !it) {
            let port = Port { item, is_outside };
            if !self.connections.sets.by_port.contains_key(&port) {
                let origin = self.unconnected(item.0);
                self.sum_to_zero(&[port], origin, equations)?;
            }
        }
        Ok(())
    }

    fn sum_to_zero(
        &mut self,
        ports: &[Port],
        origin: OriginId,
        equations: &mut Vec<Equation>,
    ) -> Result<()> {
        let (element, holder) = (self[ports[0].item.0].element, self[ports[0].item.0].holder);
        let sides = match self[ports[0].item.0].simple {
            Some(_) => ports
                .iter()
                .try_fold(Value::count(0), |sum, port| {
                    let flow = self.item_value(port.item)?;
                    self.operate(
                        if port.is_outside { Operator::Subtract } else { Operator::Add },
                        true,
                        &sum,
                        &flow,
                    )
                })
                .map(|sum| [sum, Scalar::Real(0.0).into()]),
            None => self.sum_of_records(ports),
        };
        let [sum, zero] = sides.at(element.declaration.ident).within(holder)?;
        equate(&sum, &zero, origin, equations)
    }

    fn sum_of_records(&mut self, ports: &[Port]) -> Result<[Value; 2]> {
        let (element, cx) =
            (self[ports[0].item.0].element, Context::of(self[ports[0].item.0].holder));
        let base = self.type_of(element)?.base;
        let mut typer = self.typer(element.scope);
        let (plus, minus, zero) = (
            typer.operator(base, "+", 2)?,
            typer.operator(base, "-", 1)?,
            typer.operator(base, "0", 0)?,
        );
        let (zero, mut sum) = (self.apply(zero, Vec::new(), 0, cx)?, None);
        for port in ports {
            let flow = self.item_value(port.item)?;
            let term =
                if port.is_outside { self.apply(minus, vec![Some(flow)], 0, cx)? } else { flow };
            sum = Some(if sum.is_some() {
                self.apply(plus, vec![sum, Some(term)], 0, cx)?
            } else {
                term
            });
        }
        Ok([sum.unwrap_or(zero.clone()), zero])
    }
}
