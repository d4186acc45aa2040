//! How deep a document is, and which of its tags share a line.

use crate::document::{Document, Element};
use crate::vocabulary::Kind;

/// The measures of every subtree of a document whose parents were made before their children.
pub(crate) struct Outline(Vec<Subtree>);

#[derive(Clone, Copy)]
struct Subtree {
    elements: u32,
    height: u32,
}

impl Outline {
    pub fn of(document: &Document) -> Outline {
        let mut subtrees = vec![Subtree { elements: 1, height: 1 }; document.ids().len()];
        for id in document.ids().rev() {
            for child in document.element(id).children() {
                let (child, parent) = (subtrees[child.id().index()], &mut subtrees[id.index()]);
                parent.elements += child.elements;
                parent.height = parent.height.max(child.height + 1);
            }
        }
        Outline(subtrees)
    }

    pub fn height(&self, element: Element) -> usize {
        self.0[element.id().index()].height as usize
    }

    /// An element at the greatest depth.
    pub fn deepest<'d>(&self, mut element: Element<'d>) -> Element<'d> {
        while let Some(child) = element.children().max_by_key(|&child| self.height(child)) {
            element = child;
        }
        element
    }

    #[inline]
    pub(super) fn fits_one_line(&self, element: Element) -> bool {
        let most = match element.kind() {
            // Points and colours are most of a library.
            Kind::Array => 6,
            kind if starts_lines(kind) => 1,
            _ => 4,
        };
        self.0[element.id().index()].elements <= most
    }
}

/// Whether even the only child of such an element gets a line of its own.
#[inline]
fn starts_lines(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Program | PackageOrder | Resource | Definition | Component | Equation | Algorithm
    )
}

/// Whether `child` is all that `parent` holds, so that their tags can stand together.
#[inline]
pub(super) fn shares_line(parent: Element, child: Element) -> bool {
    child.next_sibling().is_none() && !starts_lines(parent.kind()) && !starts_lines(child.kind())
}
