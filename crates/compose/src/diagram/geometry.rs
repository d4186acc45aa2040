//! Where things are in a diagram (chapter 18 of the specification).

use moxml_semantics::{Class, Element};
use moxml_syntax::ast::{self, Modifier, Prefixes};
use moxml_syntax::{Node, NodeKind};

use crate::value::shown_number;

pub(super) type Point = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Placement {
    origin: Point,
    extent: [Point; 2],
    degrees: f64,
}

/// From the least to the greatest, on each axis.
pub(super) struct Area([(f64, f64); 2]);

impl Area {
    pub fn is_near(&self, point: Point, distance: f64) -> bool {
        self.0
            .iter()
            .zip(point)
            .all(|((low, high), at)| low - distance < at && at < high + distance)
    }
}

fn numbers<const N: usize, T>(
    array: Node<'_>,
    item: impl Fn(Node<'_>) -> Option<T>,
) -> Option<[T; N]> {
    array.children().map(item).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn number(node: Node) -> Option<f64> {
    node.tokens()
        .map(|it| it.text())
        .collect::<String>()
        .parse()
        .ok()
        .filter(|it: &f64| it.abs() < 1e6)
}

fn extent(holder: Modifier) -> Option<[Point; 2]> {
    numbers(holder.argument("extent")?.value()?, |corner| numbers(corner, number))
}

impl Placement {
    pub fn around([x, y]: Point, half: f64) -> Placement {
        Placement {
            origin: [0.0; 2],
            extent: [[x - half, y - half], [x + half, y + half]],
            degrees: 0.0,
        }
    }

    /// In the diagram of its class, or on the icon.
    pub fn of<'a>(component: &'a Element<'a>, on_icon: bool) -> Option<Placement> {
        let holders = component
            .declarations()
            .flat_map(|it| [Some(it.declaration.node), it.declaration.constraint()])
            .flatten();
        let placement = holders
            .into_iter()
            .find_map(|it| ast::annotation(it, "Placement"))
            .filter(|_| !on_icon || !component.has(Prefixes::PROTECTED))?;
        let of_icon =
            placement.argument("iconTransformation").filter(|&it| on_icon && extent(it).is_some());
        let transformation = of_icon.or_else(|| placement.argument("transformation"))?;
        let setting = |name| transformation.argument(name)?.value();
        let origin = setting("origin").and_then(|it| numbers(it, number)).unwrap_or_default();
        Some(Placement {
            origin,
            extent: extent(transformation)?,
            degrees: setting("rotation").and_then(number).unwrap_or(0.0),
        })
    }

    /// From a share of its width and height to the diagram.
    fn at(self, share: Point) -> Point {
        let [x, y] = [0, 1].map(|axis| {
            self.extent[0][axis] + share[axis] * (self.extent[1][axis] - self.extent[0][axis])
        });
        let (sine, cosine) = self.degrees.to_radians().sin_cos();
        [self.origin[0] + x * cosine - y * sine, self.origin[1] + x * sine + y * cosine]
            .map(|it| (it * 10.0).round() / 10.0 + 0.0)
    }

    pub fn centre(self) -> Point {
        self.at([0.5; 2])
    }

    /// Where a point on the icon of `class` comes to lie.
    pub fn place<'a>(self, point: Point, class: &'a Class<'a>) -> Point {
        let own = class.with_bases().into_iter().find_map(|it| {
            extent(it.declaration().as_class()?.annotation("Icon")?.argument("coordinateSystem")?)
        });
        let [low, high] = own
            .filter(|[low, high]| low[0] != high[0] && low[1] != high[1])
            .unwrap_or([[-100.0; 2], [100.0; 2]]);
        self.at([0, 1].map(|axis| (point[axis] - low[axis]) / (high[axis] - low[axis])))
    }

    pub fn area(self) -> Area {
        let (first, second) = (self.at([0.0; 2]), self.at([1.0; 2]));
        Area([0, 1].map(|axis| (first[axis].min(second[axis]), first[axis].max(second[axis]))))
    }

    pub fn annotation(self) -> String {
        format!("Placement(transformation(extent={}))", code(&self.extent))
    }
}

pub(super) fn code(points: &[Point]) -> String {
    let points: Vec<_> = points
        .iter()
        .map(|it| format!("{{{},{}}}", shown_number(it[0]), shown_number(it[1])))
        .collect();
    format!("{{{}}}", points.join(","))
}

/// Editors draw a connection in the first colour of the icon of its connector.
pub(super) fn colour_of<'a>(connector: &'a Class<'a>) -> Option<String> {
    let icons = connector
        .with_bases()
        .into_iter()
        .filter_map(|it| it.declaration().as_class()?.annotation("Icon"));
    let is_colour =
        |it: &Node| it.kind() == NodeKind::NamedArgument && it.first_token().text() == "lineColor";
    let colour = icons.flat_map(|it| it.node().descendants()).find(is_colour)?.children().nth(1)?;
    numbers::<3, _>(colour, number).map(|it| format!("{{{}}}", it.map(shown_number).join(",")))
}
