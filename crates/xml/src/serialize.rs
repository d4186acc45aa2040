//! A document as XML text.

use std::io::Write;

use moxml_syntax::{LineIndex, Span};

use crate::document::{Document, Element};
use crate::escape;
use crate::vocabulary::AttrSet;

/// Deeper elements are indented no further, or a long chain would take quadratic space.
const DEEPEST_INDENT: usize = 32;

pub(crate) struct Serializer<'a> {
    pub out: &'a mut Vec<u8>,
    /// The lines of the source, if positions are wanted.
    pub positions: Option<&'a LineIndex>,
}

impl Serializer<'_> {
    /// Writes a document whose root has `ancestors` elements above it. Returns the greatest
    /// depth, and the span of an element that has it.
    pub fn document(&mut self, document: &Document, ancestors: usize) -> (usize, Span) {
        let mut open: Vec<Element> = Vec::new();
        let mut deepest = (0, Span::default());
        let mut next = Some(document.root());
        loop {
            let Some(element) = next else {
                let Some(parent) = open.pop() else { return deepest };
                self.indent(ancestors + open.len());
                self.end_tag(parent);
                next = parent.next_sibling();
                continue;
            };
            let depth = ancestors + open.len();
            self.indent(depth);
            self.start_tag(element);
            next = element.next_sibling();
            let Some(child) = element.first_child() else {
                self.out.extend_from_slice(b"/>\n");
                deepest = deepest.max((depth + 1, element.span()));
                continue;
            };
            if child.first_child().is_none()
                && child.next_sibling().is_none()
                && is_wrapper(element)
            {
                self.out.push(b'>');
                self.start_tag(child);
                self.out.extend_from_slice(b"/>");
                self.end_tag(element);
                deepest = deepest.max((depth + 2, child.span()));
            } else {
                self.out.extend_from_slice(b">\n");
                open.push(element);
                next = Some(child);
            }
        }
    }

    #[inline]
    fn indent(&mut self, depth: usize) {
        // Copying a fixed length and cutting it back is much faster than copying a varying one.
        let length = self.out.len() + 2 * depth.min(DEEPEST_INDENT);
        self.out.extend_from_slice(&[b' '; 2 * DEEPEST_INDENT]);
        self.out.truncate(length);
    }

    /// All of the tag but its closing bracket.
    #[inline]
    fn start_tag(&mut self, element: Element) {
        self.out.push(b'<');
        self.out.extend_from_slice(element.kind().name().as_bytes());
        for (name, value) in element.attributes() {
            self.out.push(b' ');
            self.out.extend_from_slice(name.name().as_bytes());
            self.out.extend_from_slice(b"=\"");
            escape::write_value(self.out, value);
            self.out.push(b'"');
        }
        if let Some(lines) = self.positions {
            let Span { start, end } = element.span();
            let (first, last) =
                (lines.position(start), lines.position(end.saturating_sub(1).max(start)));
            let _ = write!(
                self.out,
                r#" sline="{}" scolumn="{}" eline="{}" ecolumn="{}""#,
                first.line, first.column, last.line, last.column
            );
        }
    }

    #[inline]
    fn end_tag(&mut self, element: Element) {
        self.out.extend_from_slice(b"</");
        self.out.extend_from_slice(element.kind().name().as_bytes());
        self.out.extend_from_slice(b">\n");
    }
}

/// Whether an element says so little that it can share a line with its only child.
fn is_wrapper(element: Element) -> bool {
    element.present().without(AttrSet::COMMON).is_empty()
}
