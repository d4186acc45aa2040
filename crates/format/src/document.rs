//! A file as one long line of text, with marks where it may be broken.

/// Wider lines are not told apart from this.
pub(crate) const WIDEST: usize = 1 << 30;
/// The width of a line end, so that nothing with one inside fits on a line.
const LINE_END_WIDTH: u64 = 1 << 32;

/// When a line ends at a break. Its *part* is the text up to the next break of the same group, and
/// its *head* the text up to the next break of any group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Break {
    /// If the group does not fit on the line.
    WithGroup,
    /// If the part does not fit, or the part before it took several lines.
    Item,
    /// If the part does not fit.
    Fill,
    /// As `Hug`, and also if the part would have to start in the right half of the line.
    HugLeft,
    /// If that keeps the part in one piece, or not even the head fits.
    Hug,
    /// If the head fits only on the next line.
    LastResort,
}

/// How a group indents the lines that it breaks, against the line on which it starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Indent {
    /// One step, shared with groups inside it that start on the same line: `a(b(c(`.
    Shared,
    /// One step, and groups inside it go one further.
    Hanging,
    /// None if nothing stands or hangs before it on its line, and otherwise as `Hanging`.
    Flush,
}

/// Where a line starts that always does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Level {
    /// Indented by its group, as a member is.
    Inner,
    /// Under the start of its group, as `end` is.
    Outer,
}

#[derive(Clone, Copy)]
pub(crate) enum MarkKind {
    Open(Indent),
    Close,
    /// If `is_spaced`, the text has a space here, which a line end replaces.
    Break {
        rule: Break,
        is_spaced: bool,
    },
    Line {
        level: Level,
        after_blank: bool,
    },
    /// The first line end inside a string or comment. Its last line starts one line end further.
    VerbatimLines,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub kind: MarkKind,
    /// The bytes of text before it.
    pub offset: u32,
    /// The width of the text before it.
    pub position: u64,
    /// The width of a break's part, or of a group, with the text that clings to its end.
    pub part: u32,
    /// The width of a break's head.
    pub head: u32,
}

impl Mark {
    /// The position of the line that starts here.
    pub fn next_line(&self) -> u64 {
        match self.kind {
            MarkKind::Break { is_spaced, .. } => self.position + u64::from(is_spaced),
            _ => self.position + LINE_END_WIDTH,
        }
    }
}

pub(crate) struct Document {
    pub text: String,
    pub marks: Vec<Mark>,
    position: u64,
    /// The indices of the marks of open groups.
    open_groups: Vec<usize>,
    /// Groups up to this width stay whole: splitting `der(x)` or `{0,0,255}` helps nobody.
    short_group: u64,
}

impl Document {
    pub fn new(source_bytes: usize, line_width: usize) -> Document {
        Document {
            text: String::with_capacity(source_bytes),
            marks: Vec::with_capacity(source_bytes / 16),
            position: 0,
            open_groups: Vec::new(),
            short_group: line_width as u64 / 5,
        }
    }

    #[inline]
    pub fn ascii(&mut self, text: &str) {
        self.text.push_str(text);
        self.position += text.len() as u64;
    }

    /// Text that may hold any character, and line ends.
    pub fn verbatim(&mut self, text: &str) {
        let is_line_end = |byte| matches!(byte, b'\n' | b'\r');
        let first_end = text.bytes().position(is_line_end).unwrap_or(text.len());
        self.position += text[..first_end].chars().count() as u64;
        if let Some(last_end) = text[first_end..].bytes().rposition(is_line_end) {
            self.mark(MarkKind::VerbatimLines);
            let last_line = &text[first_end + last_end + 1..];
            self.position += LINE_END_WIDTH + last_line.chars().count() as u64;
        }
        self.text.push_str(text);
    }

    /// Text at the end of a line that is no reason to break the code before it.
    pub fn overhang(&mut self, text: &str) {
        self.text.push_str(text);
    }

    #[inline]
    pub fn optional_break(&mut self, rule: Break, is_spaced: bool) {
        self.mark(MarkKind::Break { rule, is_spaced });
        if is_spaced {
            self.ascii(" ");
        }
    }

    pub fn line(&mut self, level: Level, after_blank: bool) {
        if !self.text.is_empty() {
            self.mark(MarkKind::Line { level, after_blank });
            self.position += LINE_END_WIDTH;
        }
    }

    #[inline]
    pub fn open(&mut self, indent: Indent) {
        self.open_groups.push(self.marks.len());
        self.mark(MarkKind::Open(indent));
    }

    #[inline]
    pub fn close(&mut self) {
        let Some(open) = self.open_groups.pop() else { return };
        if self.position - self.marks[open].position <= self.short_group {
            self.marks.truncate(open);
        } else {
            self.mark(MarkKind::Close);
        }
    }

    /// Whether a line was started right before the last byte.
    pub fn is_one_byte_into_line(&self) -> bool {
        self.marks.last().is_some_and(|mark| {
            matches!(mark.kind, MarkKind::Line { .. })
                && mark.offset as usize + 1 == self.text.len()
        })
    }

    #[inline]
    fn mark(&mut self, kind: MarkKind) {
        let offset = self.text.len() as u32;
        self.marks.push(Mark { kind, offset, position: self.position, part: 0, head: 0 });
    }

    /// Fills in `part` and `head`, from the end, so that no choice of a break has to look ahead.
    pub fn measure(&mut self) {
        let mut next_break = self.position;
        let (mut part_end, mut enclosing) = (next_break, Vec::new());
        for mark in self.marks.iter_mut().rev() {
            let position = mark.position;
            let width_to = |end: u64| u32::try_from(end - position).unwrap_or(u32::MAX);
            match mark.kind {
                MarkKind::Close => {
                    enclosing.push((next_break, part_end));
                    part_end = next_break;
                }
                MarkKind::Open(_) => {
                    let Some((group_end, outer_part_end)) = enclosing.pop() else { continue };
                    (mark.part, part_end) = (width_to(group_end), outer_part_end);
                }
                MarkKind::Break { .. } | MarkKind::Line { .. } => {
                    (mark.part, mark.head) = (width_to(part_end), width_to(next_break));
                    (part_end, next_break) = (position, position);
                }
                MarkKind::VerbatimLines => next_break = position,
            }
        }
    }
}
