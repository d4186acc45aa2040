//! From `connect` equations to links between single variables (chapter 9).

mod buses;
mod graph;
mod sets;
mod streams;

use moxml_semantics::Class;
use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use self::graph::Graph;
use self::sets::Sets;
use crate::equations::{Place, graph_operator};
use crate::expand::{Context, Selection, same_sizes, sizes_text};
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{InstanceId, Item, MemberId, TOP};
use crate::typing::{Dimension, Step, children};
use crate::{Builtin, Equation, OriginId, Reason, Scalar, Value, Variability, VariableId};

#[derive(Default)]
pub struct Connections<'a> {
    connects: Vec<Connect<'a>>,
    /// Whether the rest can be asked about.
    are_made: bool,
    cardinalities: FxHashMap<Item, usize>,
    /// The variables in expandable connectors that are present.
    on_buses: FxHashSet<VariableId>,
    sets: Sets,
    graph: Graph<'a>,
    /// By the address of the name of an overdetermined type, and its number of scalars.
    redundancies: FxHashMap<(usize, usize), isize>,
    in_streams: FxHashMap<VariableId, Scalar>,
}

impl Connections<'_> {
    pub fn is_on_bus(&self, variable: VariableId) -> bool {
        self.on_buses.contains(&variable)
    }
}

/// A `connect`, in one instance and one turn of the loops round it.
struct Connect<'a> {
    node: Node<'a>,
    instance: InstanceId,
    origin: OriginId,
    ends: [Vec<Step<'a>>; 2],
    indices: Vec<(u32, Value)>,
}

/// What the name of a connector stands for.
enum End<'a> {
    /// A component on the way has a condition that is false.
    Absent,
    Found(Connectors),
    /// These expandable connectors lack the member, or do not know its size.
    Missing {
        buses: Vec<InstanceId>,
        rank: usize,
        step: Step<'a>,
        is_last: bool,
    },
}

struct Connectors {
    sizes: Vec<usize>,
    items: Vec<Item>,
    is_outside: bool,
    /// Whether the way to them leads through an `outer` element.
    is_shared: bool,
}

/// An item of a connector, seen from inside its component or from outside.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Port {
    item: Item,
    is_outside: bool,
}

/// Two things that are not split further: variables, flows of an operator record, or overdetermined values.
#[derive(Clone, Copy)]
struct Link<'a> {
    ports: [Port; 2],
    node: Node<'a>,
    instance: InstanceId,
    origin: OriginId,
    /// Whether it is there only because two buses are connected.
    is_implied: bool,
}

/// Whether a derived class takes the connection out with `break`.
fn is_deselected<'a>(clause: Node<'a>, class: &'a Class<'a>) -> bool {
    let ends = |it: Node<'a>| {
        let mut ends = Vec::from_iter(
            it.children().map(|end| String::from_iter(end.tokens().map(|it| it.text()))),
        );
        ends.sort();
        ends
    };
    let mut bases = std::iter::successors(Some(class), |it| it.derived).filter_map(|base| {
        base.derived?.bases().iter().find(|it| it.class().is_some_and(|it| std::ptr::eq(it, base)))
    });
    bases.any(|base| {
        let mut breaks = ast::arguments(base.clause).filter_map(|it| it.child(NodeKind::Connect));
        breaks.any(|it| ends(it) == ends(clause))
            || clause.children().any(|end| base.deselects(end.first_token().text()))
    })
}

impl<'a> Flattener<'a> {
    pub fn note_connection(&mut self, clause: Node<'a>, place: &Place<'a>) -> Result<()> {
        if let Some(operator) = graph_operator(clause) {
            return self.note_graph_operator(operator, clause, place);
        }
        if !is_deselected(clause, place.class) {
            let ([left, right], mut typer) = (children(clause)?, self.typer_at(place));
            let ends = [typer.connector(left)?, typer.connector(right)?];
            let origin = self.origin(clause, place.scope(), place.instance, Reason::Connection);
            self.connections.connects.push(Connect {
                node: clause,
                instance: place.instance,
                origin,
                ends,
                indices: self.indices.clone(),
            });
        }
        Ok(())
    }

    /// Makes the connection sets, and returns their equations.
    pub fn connect(&mut self) -> Result<Vec<Equation>> {
        let connects = std::mem::take(&mut self.connections.connects);
        if self.has_buses {
            self.elaborate_buses(&connects)?;
        }
        let mut links = Vec::new();
        for connect in &connects {
            self.links_of(connect, &mut links).at(connect.node).within(connect.instance)?;
        }
        if self.has_buses {
            self.drop_unused_signals(&mut links)?;
        }
        let mut equations = Vec::new();
        self.join(&links, &mut equations)?;
        self.connections.are_made = true;
        self.balance_flows(&mut equations)?;
        self.mix_streams(&mut equations)?;
        Ok(equations)
    }

    fn ends_of(&mut self, connect: &Connect<'a>) -> Result<[End<'a>; 2]> {
        let around = std::mem::replace(&mut self.indices, connect.indices.clone());
        let ends = connect
            .ends
            .each_ref()
            .map(|steps| self.end(steps, connect.instance, Context::of(connect.instance)));
        self.indices = around;
        let [left, right] = ends;
        match (left, right) {
            // The other subscripts may be out of range because it is not there.
            (Ok(End::Absent), _) | (_, Ok(End::Absent)) => Ok([End::Absent, End::Absent]),
            (left, right) => Ok([left?, right?]),
        }
    }

    fn end(&mut self, steps: &[Step<'a>], instance: InstanceId, cx: Context) -> Result<End<'a>> {
        let (mut instances, mut found) = (
            vec![instance],
            Connectors {
                sizes: Vec::new(),
                items: Vec::new(),
                is_outside: false,
                is_shared: false,
            },
        );
        for (index, step) in steps.iter().enumerate() {
            let (is_last, mut own_sizes) = (index + 1 == steps.len(), None);
            found.items.clear();
            for &instance in &instances {
                let is_bus = self[instance].class.restriction() == Restriction::ExpandableConnector;
                let member = match self.member(instance, step.name)? {
                    Some(member) if !self.is_present(member)? => return Ok(End::Absent),
                    Some(member) if !is_bus || !self.is_sizeless(member) => {
                        found.is_shared |= self[member].has(Prefixes::OUTER);
                        self.inner_of(member)?
                    }
                    _ if is_bus => {
                        return Ok(End::Missing {
                            buses: instances,
                            rank: found.sizes.len(),
                            step: step.clone(),
                            is_last,
                        });
                    }
                    _ => {
                        return Rule::Unresolved.fail(format!(
                            "`{}` has no component `{}`",
                            self[instance].class.name(),
                            step.name
                        ));
                    }
                };
                found.is_outside |= index == 0 && self[member].class.restriction().is_connector();
                let sizes = self.sizes(member)?;
                let selection =
                    Selection::of(&sizes, &self.subscripts(&step.subscripts, &sizes, cx)?)?;
                let selection = selection.ok_or_else(|| {
                    Rule::Variability
                        .fault("the subscripts of a connector must be known before the simulation")
                })?;
                if *own_sizes.get_or_insert(selection.sizes.clone()) != selection.sizes {
                    return Rule::Size.fail(format!(
                        "`{}` differs in size from one component to the next",
                        step.name
                    ));
                }
                found.items.extend(selection.offsets.into_iter().map(|it| (member, it)));
            }
            found.sizes.extend(own_sizes.unwrap_or_default());
            if !is_last {
                instances =
                    found.items.iter().map(|&it| self.instance_at(it)).collect::<Result<_>>()?;
            }
        }
        Ok(End::Found(found))
    }

    fn is_sizeless(&self, member: MemberId) -> bool {
        let it = &self[member];
        let is_open = |(dimension, size)| {
            matches!((dimension, size), (&Dimension::Open, &crate::fault::Lazy::Unknown))
        };
        it.dimensions.iter().zip(&it.sizes).any(is_open) && self.source(member).is_none()
    }

    fn instance_at(&mut self, (member, offset): Item) -> Result<InstanceId> {
        if self[member].simple.is_some() {
            return Rule::Connection.fail(format!("`{}` has no components", self[member].name));
        }
        Ok(self.instances_of(member)?[offset])
    }

    fn links_of(&mut self, connect: &Connect<'a>, links: &mut Vec<Link<'a>>) -> Result<()> {
        let [left, right] = match self.ends_of(connect)? {
            [End::Found(left), End::Found(right)] => [left, right],
            [End::Missing { step, .. }, _] | [_, End::Missing { step, .. }] => {
                return Rule::Connection.fail(format!("`{}` is not declared on its bus, and nothing that is declared is connected to it", step.name));
            }
            _ => return Ok(()),
        };
        if !same_sizes(&left.sizes, &right.sizes) {
            return Rule::Size.fail(format!(
                "connectors of the sizes {} and {} cannot be connected",
                sizes_text(&left.sizes),
                sizes_text(&right.sizes)
            ));
        }
        for (&first, &second) in left.items.iter().zip(&right.items) {
            for (item, end) in [(first, &left), (second, &right)] {
                self.note_entanglement(item, end, connect.instance);
            }
            [first, second]
                .into_iter()
                .for_each(|it| *self.connections.cardinalities.entry(it).or_default() += 1);
            let ports = [
                Port { item: first, is_outside: left.is_outside },
                Port { item: second, is_outside: right.is_outside },
            ];
            self.split_link(
                Link {
                    ports,
                    node: connect.node,
                    instance: connect.instance,
                    origin: connect.origin,
                    is_implied: false,
                },
                links,
            )?;
        }
        Ok(())
    }

    /// A class can be judged on its own only if it connects its own connectors and those of its components.
    fn note_entanglement(&mut self, (member, _): Item, end: &Connectors, instance: InstanceId) {
        let holder = self[member].holder;
        let (part, own) = (self[holder].part, self[instance].part);
        let user = self.model.parts[part].parent;
        if end.is_shared || part != own && user != Some(own) {
            user.into_iter()
                .chain([part, own])
                .for_each(|it| self.model.parts[it].is_entangled = true);
        } else if self[member].is_bus() || self[holder].is_on_bus {
            [holder, instance].into_iter().for_each(|it| self.entangle(it));
        }
    }

    /// Whether a member is connected as a whole.
    fn is_leaf(&self, member: MemberId) -> bool {
        let it = &self[member];
        it.simple.is_some()
            || it.has(Prefixes::FLOW)
                && it.class.long_form().restriction() == Restriction::OperatorRecord
            || self.is_overdetermined(member)
    }

    fn split_link(&mut self, link: Link<'a>, links: &mut Vec<Link<'a>>) -> Result<()> {
        let items = link.ports.map(|it| it.item);
        if items.iter().any(|it| self.is_leaf(it.0))
            || self[items[0].0].is_bus() != self[items[1].0].is_bus()
        {
            self.check_link(items)?;
            links.push(link);
            return Ok(());
        }
        let is_implied = link.is_implied || self[items[0].0].is_bus();
        for [first, second] in self.paired_members(items)? {
            let sizes = [self.sizes(first)?, self.sizes(second)?];
            if !same_sizes(&sizes[0], &sizes[1]) {
                let [first, second] = [first, second].map(|it| self.path_of(it));
                return Rule::Size.fail(format!(
                    "`{first}` has the size {}, but `{second}` has {}",
                    sizes_text(&sizes[0]),
                    sizes_text(&sizes[1])
                ));
            }
            for offset in 0..sizes[0].iter().product() {
                let ports = [
                    Port { item: (first, offset), ..link.ports[0] },
                    Port { item: (second, offset), ..link.ports[1] },
                ];
                self.split_link(Link { ports, is_implied, ..link }, links)?;
            }
        }
        Ok(())
    }

    /// The members of two connectors, by name.
    fn paired_members(&mut self, items: [Item; 2]) -> Result<Vec<[MemberId; 2]>> {
        let [left, right] = [self.instance_at(items[0])?, self.instance_at(items[1])?];
        let (mut pairs, others) = (Vec::new(), self.present_members(right)?);
        let mut lacking = None;
        for member in self.present_members(left)? {
            match self.member(right, self[member].name)? {
                Some(other) if self.is_present(other)? => pairs.push([member, other]),
                _ => lacking = Some((right, member)),
            }
        }
        let unpaired = || {
            others.iter().find(|&&it| pairs.iter().all(|pair| pair[1] != it)).map(|&it| (left, it))
        };
        match lacking.or_else(|| (others.len() > pairs.len()).then(unpaired)?) {
            Some((instance, member)) => Rule::Connection.fail(format!(
                "`{}` has nothing to connect `{}` to",
                self[instance].path,
                self.path_of(member)
            )),
            None => Ok(pairs),
        }
    }

    fn check_link(&mut self, items: [Item; 2]) -> Result<()> {
        let [left, right] = items.map(|it| &self[it.0]);
        let differ = |prefixes: Prefixes| left.prefixes & prefixes != right.prefixes & prefixes;
        let is_on_bus = [left, right].iter().any(|it| self[it.holder].is_on_bus);
        let fixed = |it: &crate::instance::Member| it.variability().min(Variability::Discrete);
        let reason = match (left.simple, right.simple) {
            _ if left.is_bus() != right.is_bus() => "only one is expandable",
            (Some(a), Some(b)) if !self.fits(a, b) || !self.fits(b, a) => "their types differ",
            (Some(_), None) | (None, Some(_)) => "only one has components",
            _ if differ(Prefixes::FLOW) => "only one is a flow",
            _ if differ(Prefixes::STREAM) => "only one is a stream",
            _ if fixed(left) != fixed(right) => "their variabilities differ",
            _ if left.has(Prefixes::DIRECTION) != right.has(Prefixes::DIRECTION) && !is_on_bus => {
                "only one is an input or output"
            }
            _ => return Ok(()),
        };
        let [left, right] = items.map(|it| self.item_path(it));
        Rule::Connection.fail(format!("`{left}` and `{right}` cannot be connected: {reason}"))
    }

    fn cardinality(&mut self, item: Item) -> usize {
        let (holder, count) =
            (self[item.0].holder, self.connections.cardinalities.get(&item).copied().unwrap_or(0));
        // A class on its own is taken to be connected.
        let count = count
            + usize::from(
                self.guessed_number.is_some()
                    && holder == TOP
                    && !self[item.0].has(Prefixes::PROTECTED),
            );
        // It may now give its inputs the equations that its user would owe them.
        if count == 0 && self[holder].parent.is_some() {
            Vec::from_iter(self.ancestors(holder).take(2))
                .into_iter()
                .for_each(|it| self.entangle(it));
        }
        count
    }

    /// `cardinality`, `isRoot` or `rooted` of a connector of `instance`.
    pub fn query(
        &mut self,
        builtin: Builtin,
        steps: &[Step<'a>],
        instance: InstanceId,
        cx: Context,
    ) -> Result<Value> {
        if !self.connections.are_made {
            return Rule::Unsupported.fail(format!("`{}` in a size, in the condition of a component or round a connection is not supported", builtin.name()));
        }
        let items = match self.end(steps, instance, cx)? {
            End::Found(found) if builtin == Builtin::Cardinality && !found.sizes.is_empty() => {
                return Rule::Size.fail("`cardinality` takes one connector");
            }
            End::Found(found) => found.items,
            _ => Vec::new(),
        };
        Ok(match (builtin, items.first()) {
            (Builtin::Cardinality, item) => {
                Value::count(item.map_or(0, |&it| self.cardinality(it)))
            }
            (_, Some(&item)) => Scalar::Boolean(self.ask_graph(builtin, item)?).into(),
            _ => return Rule::Connection.fail("this is not there"),
        })
    }
}
