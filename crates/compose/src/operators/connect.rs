//! Making and breaking connections, and putting a component into one.

use moxml_semantics::rules::connector_difference;
use moxml_semantics::{Class, Element, Path, Via, split_name};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Diagnostic, NodeKind, Span};

use super::Part;
use crate::Composition;
use crate::boxes::{ClassBox, ElementBox, ElementKind};
use crate::composition::find_class;
use crate::hooks::follow;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::Node;

/// A `connect` that a class has or inherits.
pub(crate) struct Existing {
    /// Without white space.
    pub ends: [String; 2],
    /// Its index among the class's own, or else that of the base clause that it comes through.
    place: std::result::Result<usize, usize>,
    is_nested: bool,
}

fn tight(code: &str) -> String {
    moxml_syntax::lexer::tokens(code).map(|token| &code[token.span.range()]).collect()
}

impl Existing {
    fn joins(&self, from: &str, to: Option<&str>) -> bool {
        let [first, second] = &self.ends;
        [(first, second), (second, first)]
            .iter()
            .any(|ends| *ends.0 == tight(from) && to.is_none_or(|to| *ends.1 == tight(to)))
    }
}

/// Each with the class whose text has it, and its node.
pub(crate) fn connections<'a>(
    class: &'a Class<'a>,
) -> Vec<(Existing, &'a Class<'a>, moxml_syntax::Node<'a>)> {
    let ends = |connect: moxml_syntax::Node| {
        Vec::from_iter(connect.children().map(|end| tight(end.text()))).try_into().ok()
    };
    let equations = class.syntax().map(|it| it.1).filter(|it| it.kind() == NodeKind::Equation);
    let mut own: Vec<_> = equations
        .flat_map(|it| it.descendants())
        .filter(|it| it.kind() == NodeKind::Connect)
        .collect();
    own.sort_by_key(|it| it.span().start);
    let is_nested = |connect: moxml_syntax::Node| {
        connect.ancestors().any(|it| matches!(it.kind(), NodeKind::For | NodeKind::Branch))
    };
    let own = own.into_iter().enumerate().filter_map(|(index, it)| {
        Some((Existing { ends: ends(it)?, place: Ok(index), is_nested: is_nested(it) }, class, it))
    });
    let inherited = class.bases().iter().enumerate().flat_map(|(index, base)| {
        let broken: Vec<[String; 2]> = ast::arguments(base.clause)
            .filter_map(|it| ends(it.child(NodeKind::Connect)?))
            .collect();
        let is_gone = move |it: &Existing| {
            broken.iter().any(|[from, to]| it.joins(from, Some(to)))
                || it.ends.iter().any(|end| base.deselects(without_subscripts(end)[0]))
        };
        base.class()
            .into_iter()
            .flat_map(connections)
            .filter(move |it| !is_gone(&it.0))
            .map(move |(it, holder, node)| (Existing { place: Err(index), ..it }, holder, node))
    });
    own.chain(inherited).collect()
}

fn without_subscripts(end: &str) -> Vec<&str> {
    split_name(end)
        .map(|part| {
            if part.starts_with('\'') {
                part
            } else {
                part.split('[').next().unwrap_or(part).trim()
            }
        })
        .collect()
}

fn path_of<'a>(elements: impl IntoIterator<Item = &'a Element<'a>>) -> Path<'a> {
    let steps = elements.into_iter().map(|element| moxml_semantics::Step {
        span: Span::default(),
        element,
        via: Via::Member,
    });
    Path { steps: steps.collect(), miss: None }
}

/// The connector `end` of `class`. What an expandable connector may come to hold gives an empty path.
pub(crate) fn connector<'a>(class: &'a Class<'a>, end: &str) -> Result<Path<'a>> {
    let names = without_subscripts(end);
    let is_bus = |length: usize| {
        follow(class, &names[..length].join(".")).is_ok_and(|it| {
            it[length - 1]
                .type_class()
                .is_some_and(|it| it.restriction() == ast::Restriction::ExpandableConnector)
        })
    };
    match follow(class, &names.join(".")) {
        Ok(elements)
            if elements
                .iter()
                .any(|it| it.type_class().is_none_or(|it| it.restriction().is_connector())) =>
        {
            Ok(path_of(elements))
        }
        Ok(_) => refuse("illegal-connection", format!("`{end}` is no connector")),
        Err(_) if (1..names.len()).any(is_bus) => Ok(Path::default()),
        Err(refusal) => Err(Refusal { rule: "illegal-connection".into(), ..refusal }),
    }
}

fn check_fit<'a>(class: &'a Class<'a>, from: &str, to: &str) -> Result<()> {
    match connector_difference([&connector(class, from)?, &connector(class, to)?]) {
        Some(difference) => refuse(
            "incompatible-connectors",
            format!("`{from}` and `{to}` do not match: {difference}"),
        ),
        None => Ok(()),
    }
}

/// The equation that connects `from` and `to`.
pub(crate) fn connection(from: &str, to: &str) -> Result<ElementBox> {
    let parsed = ElementBox::equations(&format!("connect({from}, {to})")).unwrap_or_default();
    match &parsed[..] {
        [only]
            if only.kind() == ElementKind::Connection
                && only.tree.children(only.root).len() == 1 =>
        {
            Ok(only.clone())
        }
        _ => refuse(
            "illegal-connection",
            format!(
                "{} or {} is not the name of a connector",
                Diagnostic::quote(from),
                Diagnostic::quote(to)
            ),
        ),
    }
}

impl Composition {
    /// Connects two connectors of a class or of its components.
    pub fn connect(&mut self, class: &str, from: &str, to: &str) -> Result<()> {
        let equation = connection(from, to)?;
        self.look(class, |class| {
            check_fit(class, from, to)?;
            match connections(class).iter().any(|it| it.0.joins(from, Some(to))) {
                true => refuse(
                    "illegal-connection",
                    format!("`{from}` and `{to}` are connected already"),
                ),
                false => Ok(()),
            }
        })?;
        self.extend(class, &[equation])
    }

    /// Removes the connection of `from` and `to`, or else all of `from`. An inherited one is taken
    /// out with `break`.
    pub fn disconnect(&mut self, class: &str, from: &str, to: Option<&str>) -> Result<()> {
        let found = self.look(class, |class| find(class, from, to))?;
        self.atomically(|this| {
            this.edit(class, |class| {
                let own = class.connects();
                found.iter().try_for_each(|Existing { ends: [from, to], place, .. }| {
                    if let &Ok(index) = place {
                        class.remove_connect(own[index]);
                    }
                    place.map_or_else(
                        |index| {
                            class.deselect(class.bases()[index], &format!("connect({from}, {to})"))
                        },
                        |_| Ok(()),
                    )
                })
            })
        })
    }

    /// Puts `part` into the connection of `from` and `to`. `ports` are its connectors towards
    /// those two, which may be left out if only one pair fits.
    pub fn splice(
        &mut self,
        class: &str,
        [from, to]: [&str; 2],
        part: &Part,
        ports: Option<[&str; 2]>,
    ) -> Result<()> {
        let ports = self.look(class, |class| {
            if find(class, from, Some(to))?.iter().any(|it| it.is_nested) {
                return refuse(
                    "illegal-connection",
                    format!("the connection of `{from}` and `{to}` stands in a `for` or an `if`"),
                );
            }
            let block = find_class(class.element.scope.world(), &part.class)?;
            ports.map_or_else(
                || ports_for(block, [connector(class, from)?, connector(class, to)?]),
                |it| Ok(it.map(String::from)),
            )
        })?;
        self.atomically(|this| {
            this.disconnect(class, from, Some(to))?;

            let [near, far] = ports.map(|port| format!("{}.{port}", part.name));
            // All at once, so that it is drawn between its neighbours.
            this.add_parts(
                class,
                std::slice::from_ref(part),
                &[connection(from, &near)?, connection(&far, to)?],
            )?;
            this.look(class, |class| {
                check_fit(class, from, &near).and_then(|()| check_fit(class, &far, to))
            })
        })
    }
}

fn find<'a>(class: &'a Class<'a>, from: &str, to: Option<&str>) -> Result<Vec<Existing>> {
    let (found, others): (Vec<_>, Vec<_>) =
        connections(class).into_iter().map(|it| it.0).partition(|it| it.joins(from, to));
    if !found.is_empty() {
        return Ok(found);
    }
    [Some(from), to].into_iter().flatten().try_for_each(|end| connector(class, end).map(drop))?;
    let refusal = Refusal::new(
        "unknown-member",
        to.map_or(format!("`{from}` is not connected"), |to| {
            format!("no `connect` joins `{from}` and `{to}`")
        }),
    );
    let partners = others
        .iter()
        .filter(|it| it.joins(from, None))
        .flat_map(|it| &it.ends)
        .filter(|it| **it != tight(from));
    let partners: Vec<_> = partners.map(|it| format!("`{it}`")).collect();
    Err(if partners.is_empty() {
        refusal
    } else {
        refusal.with_help(format!("`{from}` is connected to {}", partners.join(", ")))
    })
}

/// Whether a signal comes out of `end`, as the class that holds the connection sees it.
fn is_source(end: &Path) -> Option<bool> {
    let direction =
        end.elements().map(Element::all_prefixes).collect::<Prefixes>() & Prefixes::DIRECTION;
    let is_outside = end.steps.first()?.element.type_class()?.restriction().is_connector();
    (!direction.is_empty()).then_some((direction == Prefixes::INPUT) == is_outside)
}

/// The connectors of `block` that fit two ends, in the order of their declarations.
pub(crate) fn ports_for<'a>(block: &'a Class<'a>, ends: [Path<'a>; 2]) -> Result<[String; 2]> {
    let is_port = |it: &&'a Element<'a>| {
        !it.has(Prefixes::PROTECTED)
            && it.condition().is_none()
            && it.type_class().is_some_and(|it| it.restriction().is_connector())
    };
    let [first, second] = ends.map(|end| {
        let takes_signal = |port: &'a Element<'a>| {
            Some(port.all_prefixes() & Prefixes::DIRECTION)
                .filter(|it| !it.is_empty())
                .map(|it| it == Prefixes::INPUT)
        };
        let fits = |&port: &&'a Element<'a>| {
            connector_difference([&end, &path_of([port])]).is_none()
                && is_source(&end).is_none_or(|it| takes_signal(port) == Some(it))
        };
        block.components().filter(is_port).filter(fits).map(Element::name).collect::<Vec<_>>()
    });
    match (&first[..], &second[..]) {
        (&[near], &[far]) | (&[near, _], &[_, far])
            if near != far && (first.len() == 1 || first == second) =>
        {
            Ok([near, far].map(String::from))
        }
        ([], _) | (_, []) | ([_], [_]) => refuse(
            "incompatible-connectors",
            format!("`{}` has no two connectors that fit this connection", block.name()),
        ),
        _ => {
            let refusal = Refusal::new(
                "illegal-connection",
                format!("several connectors of `{}` fit: {}", block.name(), first.join(", ")),
            );
            Err(refusal.with_help("choose two with `ports`"))
        }
    }
}

impl ClassBox {
    /// Its own, also those in a `for` or an `if`, in order.
    pub(crate) fn connects(&self) -> Vec<Node> {
        let equations =
            self.tree.children(self.root).into_iter().filter(|&it| self.tree.is(it, "equation"));
        equations
            .flat_map(|it| self.tree.descendants(it))
            .filter(|&it| self.tree.is(it, "equ_connect"))
            .collect()
    }

    /// A loop that is left empty goes too.
    pub(crate) fn remove_connect(&mut self, connect: Node) {
        let Some(equation) = self.tree.parent(connect) else { return };
        let outer = self
            .tree
            .parent(equation)
            .filter(|&it| self.tree.is(it, "equ_for") && self.tree.children(it).len() == 2);
        match outer {
            Some(empty_loop) => self.remove_connect(empty_loop),
            None => self.tree.remove(equation),
        }
    }
}
