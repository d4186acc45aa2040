//! Modifiers, each with the scope that it was written in.
//!
//! They are never merged into new trees. A class keeps the lists that apply to it from the
//! innermost to the outermost, and an element gets one layer for each modifier that names it.

use moxml_library::Unit;
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use crate::{Declaration, Scope};

/// A list of modifiers: the parentheses of a node, or the rest of a dotted one such as `a.b = 1`.
#[derive(Clone, Copy)]
pub struct Modification<'a> {
    pub node: Node<'a>,
    /// How many parts of the name of the modifier `node` are behind, if more are to come.
    rest: Option<usize>,
    pub scope: Scope<'a>,
    pub unit: Option<&'a Unit>,
}

/// A `Modifier` or `Redeclaration`, as it applies to the element that one part of its name names.
#[derive(Clone, Copy)]
pub struct Modifier<'a> {
    pub node: Node<'a>,
    part: usize,
    /// Whether that part is the last, so that the value and the prefixes are for this element.
    pub is_direct: bool,
    pub scope: Scope<'a>,
    pub unit: Option<&'a Unit>,
}

impl<'a> Modification<'a> {
    /// The parentheses of `node`, if it has any.
    pub fn of(
        node: Node<'a>,
        scope: Scope<'a>,
        unit: Option<&'a Unit>,
    ) -> Option<Modification<'a>> {
        node.child(NodeKind::ClassModification).map(|_| Modification {
            node,
            rest: None,
            scope,
            unit,
        })
    }

    /// Each modifier with the name of the element that it is for.
    pub(crate) fn modifiers(self) -> impl Iterator<Item = (&'a str, Modifier<'a>)> {
        let Modification { node, rest, scope, unit } = self;
        let listed = rest.is_none().then(|| ast::arguments(node)).into_iter().flatten();
        listed.chain(rest.map(|_| node)).filter_map(move |node| {
            let part = rest.unwrap_or(0);
            let (name, is_direct) = match ast::Modifier::cast(node) {
                Some(modifier) => {
                    let mut parts = ast::parts(modifier.path()).skip(part);
                    (parts.next()?.name, parts.next().is_none())
                }
                None if node.kind() == NodeKind::Redeclaration => {
                    (Declaration::redeclared(node)?.child(NodeKind::Ident)?.first_token(), true)
                }
                None => return None,
            };
            Some((name.text(), Modifier { node, part, is_direct, scope, unit }))
        })
    }
}

impl<'a> Modifier<'a> {
    /// What it says about the members of its element.
    pub(crate) fn inner(self) -> Option<Modification<'a>> {
        let Modifier { node, scope, unit, .. } = self;
        match self.is_direct {
            true => Modification::of(node, scope, unit),
            false => Some(Modification { node, rest: Some(self.part + 1), scope, unit }),
        }
    }

    pub fn value(self) -> Option<Node<'a>> {
        ast::binding(self.node).filter(|_| self.is_direct)
    }

    /// `each` and `final`.
    pub fn prefixes(self) -> Prefixes {
        if self.is_direct { Prefixes::of(self.node) } else { Prefixes::empty() }
    }
}
