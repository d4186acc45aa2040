//! Overconstrained connections: a spanning tree, and residues for the edges that close loops (section 9.4).

use std::collections::VecDeque;

use indexmap::IndexMap;
use moxml_semantics::Element;
use moxml_syntax::{Node, NodeKind};
use rustc_hash::FxHashMap;

use super::sets::Partition;
use super::{End, Link};
use crate::equations::{Place, equate};
use crate::expand::Context;
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, Item, MemberId};
use crate::typing::children;
use crate::{Builtin, Equation, Scalar, Value};

/// Its nodes are overdetermined values, each known by its first item.
#[derive(Default)]
pub(super) struct Graph<'a> {
    branches: Vec<([Item; 2], Node<'a>, InstanceId)>,
    /// Each with its priority, which a definite one lacks.
    roots: Vec<(Item, Option<usize>, InstanceId)>,
    /// How far each node is from its root.
    depths: FxHashMap<Item, usize>,
    /// The second node of the branch that starts at each.
    other_ends: FxHashMap<Item, Item>,
}

impl<'a> Flattener<'a> {
    fn constraint_of(&self, member: MemberId) -> Option<&'a Element<'a>> {
        self[member].class.member("equalityConstraint").filter(|it| it.is_class())
    }

    pub(super) fn is_overdetermined(&self, member: MemberId) -> bool {
        self.constraint_of(member).is_some()
    }

    /// The sizes that the type itself has, as `Real[3, 3]` does.
    fn unit_sizes(&mut self, member: MemberId) -> Result<Vec<usize>> {
        let mut sizes = self.sizes(member)?;
        Ok(sizes.split_off(sizes.len().saturating_sub(self[member].class.rank())))
    }

    fn node_at(&mut self, (member, offset): Item) -> Result<Item> {
        Ok((member, offset - offset % self.unit_sizes(member)?.iter().product::<usize>()))
    }

    pub(super) fn note_graph_operator(
        &mut self,
        operator: &str,
        clause: Node<'a>,
        place: &Place<'a>,
    ) -> Result<()> {
        let [_, list] = children(clause)?;
        let mut arguments = list.children().map(|it| {
            if it.kind() == NodeKind::NamedArgument {
                it.children().last().unwrap_or(it)
            } else {
                it
            }
        });
        let mut nodes = Vec::new();
        for _ in 0..if operator == "branch" { 2 } else { 1 } {
            let name = arguments.next().ok_or_else(|| {
                Rule::Arguments.fault(format!("`Connections.{operator}` lacks an argument"))
            })?;
            let steps = self.typer_at(place).connector(name)?;
            match self.end(&steps, place.instance, place.context())? {
                End::Found(found) if found.items.iter().all(|it| self.is_overdetermined(it.0)) => {
                    nodes.extend(found.items.first())
                }
                End::Absent => {}
                _ => {
                    return Rule::Connection
                        .fail_at(name, "the type of this has no `equalityConstraint`");
                }
            }
        }
        let priority = arguments.next().map(|node| {
            let value = self.typed_at(node, place).and_then(|it| self.expand(&it, place.context()));
            value.and_then(|it| self.count(&it)).needed_for(|| "a priority".into(), node)
        });
        let (priority, graph) = (priority.transpose()?.unwrap_or(0), &mut self.connections.graph);
        match (operator, &nodes[..]) {
            ("branch", &[first, second]) => {
                graph.branches.push(([first, second], clause, place.instance))
            }
            ("root" | "potentialRoot", &[root]) => {
                graph.roots.push((root, (operator != "root").then_some(priority), place.instance))
            }
            _ => {}
        }
        Ok(())
    }

    /// `links` have no loop among themselves, as each has joined two connection sets.
    pub(super) fn span_graph(
        &mut self,
        links: &[Link<'a>],
        equations: &mut Vec<Equation>,
    ) -> Result<()> {
        let mut edges = Vec::new();
        for link in links {
            let nodes = link.ports.map(|it| it.item);
            edges.extend((self.node_at(nodes[0])? == nodes[0]).then_some((nodes, link)));
        }
        let Graph { branches, mut roots, .. } = std::mem::take(&mut self.connections.graph);
        let mut parts = Partition::default();
        branches
            .iter()
            .map(|it| it.0)
            .chain(edges.iter().map(|it| it.0))
            .for_each(|it| _ = parts.join(it));
        roots.sort_by_key(|it| it.1);
        let mut rooted = rustc_hash::FxHashSet::default();
        roots.retain(|&(root, priority, _)| rooted.insert(parts.find(root)) || priority.is_none());

        // All roots hang on one more node, so that no tree has two.
        let mut trees = Partition::default();
        roots.iter().for_each(|it| _ = trees.join([None, Some(it.0)]));
        let mut kept = Vec::new();
        for &(nodes, clause, instance) in &branches {
            if !trees.join(nodes.map(Some)) {
                let [first, second] = nodes.map(|it| self.item_path(it));
                return Rule::Connection.fail_at(clause, format!("the branch from `{first}` to `{second}` closes a loop of branches, or joins two roots"));
            }
            kept.push((nodes, instance));
        }
        for (nodes, link) in edges {
            let is_kept = trees.join(nodes.map(Some));
            kept.extend(is_kept.then_some((nodes, link.instance)));
            self.edge_equations(link, is_kept, equations).at(link.node).within(link.instance)?;
        }
        // A part without a root, as in a component on its own, is measured from any of its nodes.
        let strays = Vec::from_iter(
            parts.groups().into_iter().filter(|it| !rooted.contains(&it.0)).map(|it| it.1[0]),
        );
        let starts = roots
            .iter()
            .map(|it| (it.0, Some(it.2)))
            .chain(strays.into_iter().map(|it| (it, None)));
        let mut depths = FxHashMap::default();
        for (node, (depth, provider)) in spread(&kept, starts) {
            depths.insert(node, depth);
            self.pass_redundancy(node, provider)?;
        }
        self.connections.graph = Graph {
            depths,
            other_ends: branches.iter().map(|it| it.0.into()).collect(),
            branches,
            roots,
        };
        Ok(())
    }

    fn node_value(&mut self, (member, offset): Item) -> Result<Value> {
        let sizes = self.unit_sizes(member)?;
        let items = (offset..offset + sizes.iter().product::<usize>())
            .map(|it| self.item_value((member, it)))
            .collect::<Result<_>>()?;
        Ok(Value::array(sizes, items))
    }

    fn residues(&mut self, nodes: [Item; 2]) -> Result<Value> {
        let class = self
            .constraint_of(nodes[0].0)
            .and_then(Element::class)
            .ok_or_else(|| Rule::Connection.fault("this has no `equalityConstraint`"))?;
        let (function, arguments) = (
            self.function(class)?,
            vec![Some(self.node_value(nodes[0])?), Some(self.node_value(nodes[1])?)],
        );
        self.apply(function, arguments, 0, Context::of(self[nodes[0].0].holder))
    }

    fn edge_equations(
        &mut self,
        link: &Link<'a>,
        is_kept: bool,
        equations: &mut Vec<Equation>,
    ) -> Result<()> {
        let (nodes, origin) =
            (link.ports.map(|it| it.item), self.origin_of_connects(&[link.origin]));
        match is_kept {
            true => {
                equate(&self.node_value(nodes[0])?, &self.node_value(nodes[1])?, origin, equations)
            }
            false => self
                .residues(nodes)?
                .items()
                .iter()
                .try_for_each(|it| equate(&Scalar::Real(0.0).into(), it, origin, equations)),
        }
    }

    /// What a node has beyond its residues is determined by whoever leads the tree to it.
    fn pass_redundancy(&mut self, node: Item, provider: Option<InstanceId>) -> Result<()> {
        let key = (
            self[node.0].class.long_form().declaration().name.as_ptr().addr(),
            self.node_value(node)?.scalars().len(),
        );
        let redundancy = match self.connections.redundancies.get(&key) {
            Some(&known) => known,
            None => key.1 as isize - self.residues([node, node])?.items().len() as isize,
        };
        self.connections.redundancies.insert(key, redundancy);
        for (instance, sign) in [(Some(self[node.0].holder), -1), (provider, 1)] {
            instance
                .map(|it| self[it].part)
                .into_iter()
                .for_each(|it| self.model.parts[it].redundancy += sign * redundancy);
        }
        Ok(())
    }

    /// Nothing leads the tree to a node that no edge touches.
    pub(super) fn note_lone_nodes(&mut self, member: MemberId) -> Result<()> {
        for offset in 0..self.sizes(member)?.iter().product() {
            let node = (member, offset);
            if self.node_at(node)? == node && !self.connections.graph.depths.contains_key(&node) {
                self.pass_redundancy(node, None)?;
            }
        }
        Ok(())
    }

    pub(super) fn ask_graph(&mut self, builtin: Builtin, item: Item) -> Result<bool> {
        let (node, graph) = (self.node_at(item)?, &self.connections.graph);
        if builtin == Builtin::IsRoot {
            return Ok(
                graph.depths.get(&node) == Some(&0) && graph.roots.iter().any(|it| it.0 == node)
            );
        }
        let other = graph.other_ends.get(&node).ok_or_else(|| {
            Rule::Connection.fault("`rooted` needs the first argument of a `Connections.branch`")
        })?;
        Ok(graph.depths.get(&node) < graph.depths.get(other))
    }
}

/// For each node, its distance from a start, and the instance whose edge or root leads to it.
fn spread(
    edges: &[([Item; 2], InstanceId)],
    starts: impl Iterator<Item = (Item, Option<InstanceId>)>,
) -> IndexMap<Item, (usize, Option<InstanceId>)> {
    let mut neighbours = FxHashMap::<_, Vec<_>>::default();
    for &([first, second], instance) in edges {
        neighbours.entry(first).or_default().push((second, instance));
        neighbours.entry(second).or_default().push((first, instance));
    }
    let (mut reached, mut pending) =
        (IndexMap::new(), VecDeque::from_iter(starts.map(|it| (it.0, (0, it.1)))));
    while let Some((node, way)) = pending.pop_front() {
        reached.entry(node).or_insert(way);
        pending.extend(
            neighbours
                .remove(&node)
                .into_iter()
                .flatten()
                .map(|it| (it.0, (way.0 + 1, Some(it.1)))),
        );
    }
    reached
}
