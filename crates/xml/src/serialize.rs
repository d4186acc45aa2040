//! A document as XML text.

mod outline;

use std::collections::BTreeMap;
use std::io::{self, Write};

use moxml_syntax::{LineIndex, Span};

pub(crate) use self::outline::Outline;
use self::outline::shares_line;
use crate::document::{Element, Id};
use crate::vocabulary::{Attr, Kind};
use crate::{DOCUMENT_BYTES, escape};

/// Deeper elements are indented no further, or a long chain would take quadratic space.
const DEEPEST_INDENT: usize = 32;
/// Small enough to stay in the processor's cache until it is written.
const BUFFER_BYTES: usize = 128 << 10;

pub(crate) struct Serializer<'a> {
    out: &'a mut dyn Write,
    outline: &'a Outline,
    /// The lines of the source, if positions are wanted.
    positions: Option<&'a LineIndex>,
    info: &'a BTreeMap<Id, String>,
    buffer: Vec<u8>,
    written: u64,
    /// The elements that lack their end tags, each with whether it began a line.
    open: Vec<(Element<'a>, bool)>,
    level: usize,
}

impl<'a> Serializer<'a> {
    pub fn new(
        out: &'a mut dyn Write,
        outline: &'a Outline,
        positions: Option<&'a LineIndex>,
        info: &'a BTreeMap<Id, String>,
    ) -> Self {
        let buffer = Vec::with_capacity(BUFFER_BYTES * 5 / 4);
        Serializer { out, outline, positions, info, buffer, written: 0, open: Vec::new(), level: 0 }
    }

    /// Writes `prolog`, and then `root`, indented by `level`.
    pub fn document(mut self, prolog: &str, root: Element<'a>, level: usize) -> io::Result<()> {
        self.buffer.extend(prolog.as_bytes());
        self.level = level;
        let mut next = Some(root);
        while next.is_some() || !self.open.is_empty() {
            next = match next {
                Some(element) => self.opening_line(element),
                None => self.closing_line(),
            };
            self.buffer.push(b'\n');
            if self.buffer.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        self.flush()
    }

    /// Returns the element that starts the next line.
    #[inline]
    fn opening_line(&mut self, first: Element<'a>) -> Option<Element<'a>> {
        self.indent();
        if self.outline.fits_one_line(first) {
            self.one_line(first);
            return first.next_sibling();
        }
        self.level += 1;
        let mut element = first;
        loop {
            self.start_tag(element);
            self.buffer.push(b'>');
            self.open.push((element, element.id() == first.id()));
            let child = element.first_child()?;
            if !shares_line(element, child) || self.outline.fits_one_line(child) {
                return Some(child);
            }
            element = child;
        }
    }

    /// Closes what one line opened, and returns the element that starts the next.
    #[inline]
    fn closing_line(&mut self) -> Option<Element<'a>> {
        self.level -= 1;
        self.indent();
        loop {
            let (element, began_line) = self.open.pop()?;
            self.end_tag(element);
            if began_line {
                return element.next_sibling();
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.written += self.buffer.len() as u64;
        if self.written > DOCUMENT_BYTES {
            return Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                crate::document_too_large().message,
            ));
        }
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

    fn one_line(&mut self, element: Element) {
        self.start_tag(element);
        if element.first_child().is_none() {
            return self.buffer.extend_from_slice(b"/>");
        }
        self.buffer.push(b'>');
        element.children().for_each(|child| self.one_line(child));
        self.end_tag(element);
    }

    /// Copying a fixed length and cutting it back is much faster than copying a varying one.
    #[inline]
    fn padded<const N: usize>(&mut self, bytes: &[u8; N], length: usize) {
        let end = self.buffer.len() + length;
        self.buffer.extend_from_slice(bytes);
        self.buffer.truncate(end);
    }

    #[inline]
    fn indent(&mut self) {
        self.padded(&[b' '; 2 * DEEPEST_INDENT], 2 * self.level.min(DEEPEST_INDENT));
    }

    /// All of the tag but its closing bracket.
    #[inline]
    fn start_tag(&mut self, element: Element) {
        self.markup(&START_TAGS[element.kind() as usize]);
        for (name, value) in element.attributes() {
            self.markup(&ATTRIBUTES[name as usize]);
            escape::write_value(&mut self.buffer, value);
            self.buffer.push(b'"');
        }
        if let Some(info) = self.info.get(&element.id()) {
            self.buffer.extend(b" info=\"");
            escape::write_value(&mut self.buffer, info);
            self.buffer.push(b'"');
        }
        if let Some(lines) = self.positions {
            self.position(lines, element.span());
        }
    }

    fn position(&mut self, lines: &LineIndex, Span { start, end }: Span) {
        let (first, last) =
            (lines.position(start), lines.position(end.saturating_sub(1).max(start)));
        let _ = write!(
            self.buffer,
            r#" sline="{}" scolumn="{}" eline="{}" ecolumn="{}""#,
            first.line, first.column, last.line, last.column
        );
    }

    #[inline]
    fn end_tag(&mut self, element: Element) {
        self.markup(&END_TAGS[element.kind() as usize]);
    }

    #[inline]
    fn markup(&mut self, markup: &Markup) {
        self.padded(&markup.bytes, markup.length);
    }
}

/// A name with what goes around it.
#[derive(Clone, Copy)]
struct Markup {
    bytes: [u8; 32],
    length: usize,
}

static START_TAGS: [Markup; Kind::NAMES.len()] = markups("<", Kind::NAMES, "");
static END_TAGS: [Markup; Kind::NAMES.len()] = markups("</", Kind::NAMES, ">");
static ATTRIBUTES: [Markup; Attr::NAMES.len()] = markups(" ", Attr::NAMES, "=\"");

const fn markups<const N: usize>(before: &str, names: &[&str], after: &str) -> [Markup; N] {
    let (mut table, mut index) = ([Markup { bytes: [0; 32], length: 0 }; N], 0);
    while index < N {
        table[index].push(before);
        table[index].push(names[index]);
        table[index].push(after);
        index += 1;
    }
    table
}

impl Markup {
    const fn push(&mut self, text: &str) {
        let free = self.bytes.split_at_mut(self.length).1;
        free.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        self.length += text.len();
    }
}
