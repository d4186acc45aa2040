//! A document to lines: which breaks are taken, and how far each line is indented.

use moxml_syntax::LineEnd;

use crate::document::{Break, Document, Indent, Level, Mark, MarkKind};

const STEP: usize = 2;
/// Deeper nesting is not indented further, so the output grows in step with the input.
const DEEPEST_INDENT: usize = 64;

pub(crate) fn render(document: &Document, width: usize, line_end: LineEnd) -> String {
    let mut renderer = Renderer {
        text: &document.text,
        width,
        line_end: line_end.text(),
        output: String::with_capacity(document.text.len() * 5 / 4),
        copied: 0,
        line: Line::default(),
        group: Group::default(),
        enclosing: Vec::new(),
    };
    document.marks.iter().for_each(|mark| renderer.mark(mark));
    renderer.output + &document.text[renderer.copied..]
}

struct Renderer<'d> {
    text: &'d str,
    width: usize,
    line_end: &'static str,
    output: String,
    /// The bytes of `text` that have been dealt with.
    copied: usize,
    line: Line,
    group: Group,
    enclosing: Vec<Group>,
}

/// The line being written. Line ends inside strings and comments do not start a new one.
#[derive(Default)]
struct Line {
    number: usize,
    indent: usize,
    /// What a group that starts now is indented against.
    margin: usize,
    /// A position in the document, and the column that it has on this line.
    origin: (u64, usize),
}

#[derive(Default)]
struct Group {
    is_broken: bool,
    /// The margin at its start.
    outer: usize,
    inner: usize,
    first_line: usize,
    /// The line on which its current part started.
    part_line: usize,
}

impl Renderer<'_> {
    fn mark(&mut self, mark: &Mark) {
        match mark.kind {
            MarkKind::Open(indent) => self.open(mark, indent),
            MarkKind::Close => self.close(),
            MarkKind::Break { rule, is_spaced } => {
                if self.takes(mark, rule, is_spaced) {
                    self.start_line(mark, self.group.inner, 1);
                    self.copied += usize::from(is_spaced);
                }
                self.group.part_line = self.line.number;
            }
            MarkKind::Line { level, after_blank } => {
                let indent = match level {
                    Level::Inner => self.group.inner,
                    Level::Outer => self.group.outer,
                };
                self.start_line(mark, indent, 1 + usize::from(after_blank));
                self.group.part_line = self.line.number;
            }
            MarkKind::VerbatimLines => self.line.origin = (mark.next_line(), 0),
        }
    }

    fn column(&self, mark: &Mark) -> usize {
        let (position, column) = self.line.origin;
        column + (mark.position - position) as usize
    }

    fn open(&mut self, mark: &Mark, indent: Indent) {
        let (column, line) = (self.column(mark), &self.line);
        let inner = if indent == Indent::Flush && column == line.indent && column == line.margin {
            line.indent
        } else {
            // However many groups start on a line, the next one is two steps deeper at most.
            (line.margin + STEP).min(line.indent + 2 * STEP).min(DEEPEST_INDENT)
        };
        let group = Group {
            is_broken: mark.part as usize > self.width.saturating_sub(column),
            outer: line.margin,
            inner,
            first_line: line.number,
            part_line: line.number,
        };
        if indent != Indent::Shared {
            self.line.margin = inner;
        }
        self.enclosing.push(std::mem::replace(&mut self.group, group));
    }

    fn close(&mut self) {
        if self.group.first_line == self.line.number {
            self.line.margin = self.group.outer;
        }
        self.group = self.enclosing.pop().unwrap_or_default();
    }

    fn takes(&self, mark: &Mark, rule: Break, is_spaced: bool) -> bool {
        let (column, part, head) = (self.column(mark), mark.part as usize, mark.head as usize);
        let room = self.width.saturating_sub(column);
        let room_below = self.width.saturating_sub(self.group.inner) + usize::from(is_spaced);
        let cannot_hug = part <= room_below || head > room;
        match rule {
            Break::WithGroup => self.group.is_broken,
            _ if column <= self.group.inner => false,
            Break::Item => part > room || self.group.part_line != self.line.number,
            Break::Fill => part > room,
            Break::HugLeft => part > room && (cannot_hug || column > self.width / 2),
            Break::Hug => part > room && cannot_hug,
            Break::LastResort => head > room && head <= room_below,
        }
    }

    fn start_line(&mut self, mark: &Mark, indent: usize, line_ends: usize) {
        self.output.push_str(&self.text[self.copied..mark.offset as usize]);
        self.copied = mark.offset as usize;
        self.output.extend(std::iter::repeat_n(self.line_end, line_ends));
        self.output.extend(std::iter::repeat_n(' ', indent));
        let (number, origin) = (self.line.number + 1, (mark.next_line(), indent));
        self.line = Line { number, indent, margin: indent, origin };
    }
}
