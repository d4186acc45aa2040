//! Only connectors can be connected, and only those that match (section 9.3).

use moxml_syntax::ast::{self, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind};

use super::Checker;
use super::catalogue::{ILLEGAL_CONNECTION, INCOMPATIBLE_CONNECTORS};
use crate::{Class, Element, Path};

/// Real connectors are two or three levels deep.
const DEEPEST_CONNECTOR: usize = 50;

/// Whether any variable inside `class` passes `test`.
pub(super) fn any_member<'a>(class: &'a Class<'a>, test: &dyn Fn(&'a Element<'a>) -> bool) -> bool {
    let (mut seen, mut pending) = (Vec::new(), vec![class]);
    while let Some(class) = pending.pop() {
        if class.primitive().is_none() && !seen.contains(&class.declaration().node) {
            seen.push(class.declaration().node);
            if class.components().any(test) {
                return true;
            }
            pending.extend(class.components().filter_map(Element::type_class));
        }
    }
    false
}

/// `Some(true)` for an instance of a connector, and nothing if its class is not known.
pub(super) fn is_connector<'a>(element: &'a Element<'a>) -> Option<bool> {
    Some(!element.is_class() && element.type_class()?.restriction().is_connector())
}

impl<'a> Checker<'a, '_> {
    pub(super) fn connect(&mut self, connect: Node<'a>, sides: [&Path<'a>; 2]) {
        if sides.map(|side| self.connector(side)).iter().any(Option::is_none) {
            return;
        }
        let difference = difference(sides);
        // A connection goes with a component that is switched off, before its size matters.
        let is_tolerated = difference.is_none()
            && sides.iter().any(|side| side.elements().any(|it| it.condition().is_some()));
        if let Some(reason) = difference.or_else(|| misuse(connect, sides)) {
            let names: Vec<_> = connect.children().map(|side| self.text(side.span())).collect();
            let message = format!("{} do not match: {reason}", names.join(" and "));
            self.report_or_tolerate(is_tolerated, INCOMPATIBLE_CONNECTORS, connect.span(), message);
        }
    }

    fn connector(&mut self, side: &Path<'a>) -> Option<&'a Element<'a>> {
        let (element, span) =
            (side.element()?, side.steps.first()?.span.to(side.steps.last()?.span));
        let kinds: Vec<_> = side.elements().map(is_connector).collect::<Option<_>>()?;
        let problem = match kinds.iter().position(|&is_connector| is_connector) {
            None => "is no connector",
            Some(2..) => {
                "lies too deep: only the connectors of a class and of its components can be connected"
            }
            Some(_) => return Some(element),
        };
        self.report(ILLEGAL_CONNECTION, span, format!("{} {problem}", self.text(span)));
        None
    }
}

/// What the way in which they are named adds: their sizes, and two sources of one signal.
fn misuse<'a>(connect: Node<'a>, sides: [&Path<'a>; 2]) -> Option<String> {
    let sizes = |(name, side): (Node<'a>, &Path<'a>)| {
        let parts = ast::parts(name).zip(side.elements()).map(|(part, element)| {
            let subscripts: Vec<_> = part.subscripts.into_iter().flat_map(Node::children).collect();
            let is_known =
                element.type_class().is_some_and(|it| it.is_complete() && it.is_settled())
                    && subscripts.iter().all(|it| it.kind() == NodeKind::Integer);
            is_known.then(|| element.sizes(Prefixes::CONSTANT).into_iter().skip(subscripts.len()))
        });
        Some(parts.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect::<Vec<_>>())
    };
    let is_output = |side: &Path<'a>| {
        let is_sure = side.steps.len() == 2
            && side.elements().all(|it| it.condition().is_none() && it.rank() == 0);
        is_sure
            && is_connector(side.steps[0].element) == Some(false)
            && side.steps[1].element.all_prefixes().contains(Prefixes::OUTPUT)
    };
    match connect.children().zip(sides).map(sizes).collect::<Option<Vec<_>>>().as_deref() {
        Some([first, second]) if first.len() != second.len() => {
            Some("they differ in the number of dimensions".into())
        }
        Some([first, second])
            if first.iter().zip(second).any(|(a, b)| a.zip(*b).is_some_and(|(a, b)| a != b)) =>
        {
            Some("they differ in size".into())
        }
        _ => sides.into_iter().all(is_output).then(|| "both are outputs".into()),
    }
}

/// Why two connectors cannot be connected.
pub fn difference<'a>(sides: [&Path<'a>; 2]) -> Option<String> {
    let [first, second] = sides
        .map(|side| Some((side.element()?, side.elements().map(Element::all_prefixes).collect())));
    mismatch(first?, second?, 0, &mut Vec::new())
}

/// Each side comes with the prefixes that it has, or gets from what holds it.
fn mismatch<'a>(
    (first, first_prefixes): (&'a Element<'a>, Prefixes),
    (second, second_prefixes): (&'a Element<'a>, Prefixes),
    depth: usize,
    compared: &mut Vec<[(Node<'a>, Prefixes); 2]>,
) -> Option<String> {
    let (first_class, second_class) = first.type_class().zip(second.type_class())?;
    let is_expandable =
        |class: &'a Class<'a>| class.restriction() == Restriction::ExpandableConnector;
    let is_open = |(element, class): (&Element, &'a Class<'a>)| {
        !class.is_complete()
            || class.is_partial() && (element.has(Prefixes::REPLACEABLE) || !class.is_settled())
    };
    if depth > DEEPEST_CONNECTOR
        || [(first, first_class), (second, second_class)].into_iter().any(is_open)
    {
        return None;
    }
    match (is_expandable(first_class), is_expandable(second_class)) {
        (true, true) => return None,
        (false, false) => {}
        _ => return Some("only one is expandable".into()),
    }
    let subject = if depth == 0 { "one".into() } else { format!("one `{}`", first.name()) };
    let differs = |prefixes: Prefixes| {
        first_prefixes.intersects(prefixes) != second_prefixes.intersects(prefixes)
    };
    match (first_class.primitive(), second_class.primitive()) {
        (Some(a), Some(b)) if !a.is_same(b) => {
            Some(format!("{subject} is {}, and the other {}", a.describe(), b.describe()))
        }
        (Some(_), Some(_)) => {
            let prefix =
                [Prefixes::FLOW, Prefixes::STREAM, Prefixes::PARAMETER, Prefixes::CONSTANT]
                    .into_iter()
                    .find(|&it| differs(it));
            prefix.map(|prefix| format!("only {subject} is `{prefix}`"))
        }
        (None, None) => {
            // Or else connectors that hold several of one class would take exponential time.
            let pair = [
                (first_class.declaration().node, first_prefixes),
                (second_class.declaration().node, second_prefixes),
            ];
            if compared.contains(&pair) {
                return None;
            }
            compared.push(pair);
            let lacks = |class: &'a Class<'a>, other: &'a Class<'a>| {
                class.components().find(|it| other.member(it.name()).is_none())
            };
            if let Some(extra) =
                lacks(first_class, second_class).or_else(|| lacks(second_class, first_class))
            {
                return Some(format!("only one has `{}`", extra.name()));
            }
            first_class.components().find_map(|own| {
                let other = second_class.member(own.name())?;
                if own.rank() != other.rank() {
                    return Some(format!(
                        "their `{}` differ in the number of dimensions",
                        own.name()
                    ));
                }
                mismatch(
                    (own, first_prefixes | own.all_prefixes()),
                    (other, second_prefixes | other.all_prefixes()),
                    depth + 1,
                    compared,
                )
            })
        }
        _ => Some(format!("only {subject} is a single variable")),
    }
}
