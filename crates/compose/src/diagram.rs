//! Placements and lines for what is new, so that it shows in a diagram editor.

mod geometry;

use indexmap::{IndexMap, IndexSet};
use moxml_semantics::{Class, Element};
use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind};

use self::geometry::{Area, Placement, Point, colour_of};
use crate::boxes::{ElementBox, ElementKind};
use crate::composition::{Composition, for_each_class};
use crate::refusal::Result;

const HALF_SIZE: f64 = 10.0;
const SPACING: f64 = 40.0;
/// Of the default coordinate system.
const EDGE: f64 = 100.0;

/// What was added to a class and has no annotation for its diagram yet.
#[derive(Default)]
pub(crate) struct Undrawn {
    components: Vec<String>,
    /// By the first names of their two ends.
    connections: Vec<Vec<String>>,
}

impl Composition {
    pub(crate) fn draw_later(&mut self, class: &str, elements: &[ElementBox]) {
        for ElementBox { tree, root, .. } in elements
            .iter()
            .filter(|it| matches!(it.kind(), ElementKind::Component | ElementKind::Connection))
        {
            let undrawn = self.pending.undrawn.entry(class.into()).or_default();
            match tree.child(*root, "equ_connect") {
                Some(connect) => undrawn.connections.push(
                    tree.children(connect)
                        .into_iter()
                        .map(|end| tree.parts(end).join("."))
                        .collect(),
                ),
                None => undrawn.components.extend(tree.get(*root, "ident").map(String::from)),
            }
        }
    }

    pub(crate) fn draw(&mut self, undrawn: IndexMap<String, Undrawn>) -> Result<()> {
        let classes: Vec<_> = undrawn.iter().map(|(name, it)| (name.as_str(), it)).collect();
        for_each_class(&self.state.snapshot.clone(), &classes, |class, _, undrawn| {
            let placements = place(class, undrawn);
            let lines = lines(class, undrawn, &placements);
            if placements.is_empty() && lines.is_empty() {
                return Ok(());
            }
            self.rewrite(class, |class| {
                for (name, placement) in &placements {
                    class.tree.annotate(class.own(name)?, &placement.annotation())?;
                }
                let connections = class.members(ElementKind::Connection);
                lines
                    .iter()
                    .try_for_each(|(index, line)| class.tree.annotate(connections[*index], line))
            })
        })
    }
}

fn connections<'a>(class: &Class<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
    class
        .syntax()
        .filter(|it| it.1.kind() == NodeKind::Equation)
        .filter_map(|it| it.1.child(NodeKind::Connect))
}

type Placements<'a> = IndexMap<&'a str, Placement>;

fn place<'a>(class: &'a Class<'a>, undrawn: &Undrawn) -> Placements<'a> {
    let mut placements = Placements::new();
    if !matches!(class.restriction(), Restriction::Model | Restriction::Block | Restriction::Class)
    {
        return placements;
    }
    let mut taken: Vec<_> =
        class.components().filter_map(|it| Placement::of(it, false)).map(Placement::area).collect();
    for component in IndexSet::<_>::from_iter(&undrawn.components)
        .into_iter()
        .filter_map(|name| class.own(name))
        .filter(|it| Placement::of(it, false).is_none())
    {
        let centre = match component.type_class().map(Class::restriction) {
            Some(kind) if kind.is_connector() => at_edge(component, &taken),
            Some(Restriction::Model | Restriction::Block) => {
                nearest_free(wish(class, component, &placements), &taken)
            }
            _ => continue,
        };
        taken.push(Placement::around(centre, HALF_SIZE).area());
        placements.insert(component.name(), Placement::around(centre, HALF_SIZE));
    }
    placements
}

/// The middle of the connectors that it is connected to, or else the upper left.
fn wish<'a>(class: &'a Class<'a>, component: &Element, placements: &Placements) -> Point {
    let ends = connections(class)
        .filter(|it| it.children().any(|end| end.first_token().text() == component.name()))
        .flat_map(Node::children);
    let points: Vec<_> = ends
        .filter(|end| end.first_token().text() != component.name())
        .filter_map(|end| end_point(class, end, placements))
        .collect();
    match points[..] {
        [] => [-EDGE + SPACING, EDGE - SPACING],
        [[x, y]] => [x + SPACING, y],
        _ => [0, 1].map(|axis| points.iter().map(|it| it[axis]).sum::<f64>() / points.len() as f64),
    }
}

/// The nearest free place in the coordinate system, or else the first in the rows below it.
fn nearest_free(wish: Point, taken: &[Area]) -> Point {
    let is_free = |point: &Point| taken.iter().all(|it| !it.is_near(*point, 2.0 * HALF_SIZE));
    let steps = (EDGE / HALF_SIZE) as i32 - 1;
    let line = move || (-steps..=steps).map(|step| f64::from(step) * HALF_SIZE);
    let distance = |point: &Point| (point[0] - wish[0]).hypot(point[1] - wish[1]);
    let inside = line().flat_map(|y| line().map(move |x| [x, y])).filter(is_free);
    let mut below =
        (1..).flat_map(|row| line().step_by(3).map(move |x| [x, -EDGE - f64::from(row) * SPACING]));
    inside
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .or_else(|| below.find(is_free))
        .unwrap_or(wish)
}

/// Inputs go to the left, outputs to the right, and the others to where there is more room.
fn at_edge<'a>(connector: &'a Element<'a>, taken: &[Area]) -> Point {
    let sides: &[f64] = match connector.all_prefixes() & Prefixes::DIRECTION {
        Prefixes::INPUT => &[-EDGE - HALF_SIZE],
        Prefixes::OUTPUT => &[EDGE + HALF_SIZE],
        _ => &[-EDGE, EDGE],
    };
    let heights =
        (0..).map(|step: i32| f64::from((step + 1) / 2 * if step % 2 == 1 { 30 } else { -30 }));
    let mut points = heights.flat_map(|y| sides.iter().map(move |&x| [x, y]));
    points.find(|point| taken.iter().all(|it| !it.is_near(*point, HALF_SIZE))).unwrap_or_default()
}

fn end_point<'a>(class: &'a Class<'a>, end: Node<'a>, placements: &Placements) -> Option<Point> {
    let mut names = ast::parts(end).map(|it| it.name.text());
    let component = class.own(names.next()?)?;
    let placement =
        placements.get(component.name()).copied().or_else(|| Placement::of(component, false))?;
    let inner = component.type_class().filter(|it| !it.restriction().is_connector());
    let port = inner
        .zip(names.next())
        .and_then(|(class, name)| Some((class, Placement::of(class.own(name)?, true)?)));
    Some(port.map_or(placement.centre(), |(class, port)| placement.place(port.centre(), class)))
}

/// Each with the index of its connection.
fn lines<'a>(
    class: &'a Class<'a>,
    undrawn: &Undrawn,
    placements: &Placements,
) -> Vec<(usize, String)> {
    let is_undrawn = |connect: &Node| {
        let ends: Vec<_> = connect.children().map(ast::dotted).collect();
        undrawn.connections.contains(&ends)
            && connect.parent().is_some_and(|it| ast::annotation(it, "Line").is_none())
    };
    let lines = connections(class).enumerate().filter(|it| is_undrawn(&it.1)).filter_map(
        |(index, connect)| {
            // Editors show a component that has no place of its own in the middle.
            let ends: Vec<_> = connect
                .children()
                .map(|end| end_point(class, end, placements).unwrap_or_default())
                .collect();
            let [from, to] = ends.try_into().ok()?;
            let middle = ((from[0] + to[0]) / 2.0).round();
            let points = if from[0] == to[0] || from[1] == to[1] {
                vec![from, to]
            } else {
                vec![from, [middle, from[1]], [middle, to[1]], to]
            };
            let connector =
                moxml_semantics::Scope::Class(class).path(connect.first_child()?).element();
            let colour = connector
                .and_then(|it| colour_of(it.type_class()?))
                .map_or(String::new(), |it| format!(", color={it}"));
            Some((index, format!("Line(points={}{colour})", geometry::code(&points))))
        },
    );
    lines.collect()
}
