//! Holds the walk of a document against its source, and records as `layout` where they differ.

use std::borrow::Cow;
use std::rc::Rc;

use moxml_syntax::{Diagnostic, LineEnd, Section, Span, lexer};

use crate::document::{Document, Element, Id};
use crate::layout::{self, Role, RoleName};
use crate::spell::{Neighbour, Sink, Spacing, spell};
use crate::vocabulary::{Attr, Kind};

/// Gives `document`, which was made from `source`, the `layout` that prints as `source`.
pub(crate) fn add_layout(
    document: &mut Document,
    source: &str,
    line_end: LineEnd,
) -> Result<(), Diagnostic> {
    let mut measurer = Measurer {
        source,
        line_end,
        offset: 0,
        at_start: true,
        gap_is_named: false,
        mismatch: None,
        before_section: 0,
        entries: Vec::new(),
        text: String::new(),
    };
    spell(document.root(), &mut measurer)?;
    let Measurer { offset, mismatch, mut entries, text, .. } = measurer;
    if let Some(offset) = mismatch.or((offset < source.len()).then_some(offset)) {
        let message = "moxml cannot write this as ModelicaXML without loss; please report it";
        return Err(Diagnostic::error("internal", Span::at(offset), message));
    }
    entries.sort_unstable();
    let mut layout = String::new();
    for entries in entries.chunk_by(|a, b| a.0 == b.0) {
        layout.clear();
        layout.extend(entries.iter().map(|(_, entry)| &text[entry.range()]));
        document.set(entries[0].0, Attr::Layout, &layout[1..]);
    }
    Ok(())
}

struct Measurer<'d> {
    source: &'d str,
    line_end: LineEnd,
    /// How much of the source is accounted for.
    offset: usize,
    at_start: bool,
    gap_is_named: bool,
    mismatch: Option<usize>,
    /// How much there was of `text` when the last section was opened.
    before_section: usize,
    /// Owners, and where their entries lie in `text`. Each entry starts with a space.
    entries: Vec<(Id, Span)>,
    text: String,
}

impl<'d> Measurer<'d> {
    #[inline]
    fn rest(&self) -> &'d [u8] {
        &self.source.as_bytes()[self.offset..]
    }

    #[inline(always)]
    fn expect(&mut self, text: &str) {
        let is_next = match *text.as_bytes() {
            [byte] => self.rest().first() == Some(&byte),
            ref bytes => self.rest().starts_with(bytes),
        };
        if is_next {
            self.offset += text.len();
        } else {
            self.mismatch.get_or_insert(self.offset);
        }
        self.gap_is_named = false;
    }

    fn record_with(&mut self, owner: Element, role: Role, write_gap: impl FnOnce(&mut String)) {
        let start = self.text.len();
        self.text.push(' ');
        role.write(&mut self.text);
        self.text.push('(');
        write_gap(&mut self.text);
        self.text.push(')');
        self.entries.push((owner.id(), Span::new(start, self.text.len())));
    }

    fn record(&mut self, owner: Element, role: Role, raw: &str, margin: &str) {
        let (line_end, is_rest_of_line) = (self.line_end, role.name.is_rest_of_line());
        self.record_with(owner, role, |out| {
            layout::encode(out, raw, margin, line_end, is_rest_of_line)
        });
    }

    #[inline]
    fn take_gap(&mut self) -> &'d str {
        let start = self.offset;
        self.offset = lexer::skip_gap(self.source.as_bytes(), start);
        self.gap_is_named = true;
        &self.source[start..self.offset]
    }

    #[inline(never)]
    fn any_gap(&mut self, owner: Element, role: Role, default: Spacing, margin: &str) {
        if self.at_start {
            return self.first_gap(owner, role);
        }
        let raw = self.take_gap();
        let is_default = match default {
            Spacing::Text(text) => is_same(raw, text),
            Spacing::Line => raw.strip_prefix(self.line_end.text()) == Some(margin),
        };
        if !is_default {
            self.record(owner, role, raw, margin);
        }
    }

    #[inline(never)]
    fn take_rest_of_line(&mut self, owner: Element, role: Role, is_greedy: bool) {
        let (rest, mut end, mut comments_end) = (self.rest(), 0, 0);
        let length = loop {
            match rest.get(end) {
                None | Some(b'\n' | b'\r') => break end,
                Some(&byte) if lexer::is_white_space(byte) => end += 1,
                Some(_) => match lexer::comment_length(&rest[end..]) {
                    Some(length) => (end, comments_end) = (end + length, end + length),
                    None => break if is_greedy { comments_end } else { 0 },
                },
            }
        };
        if length > 0 {
            self.record(owner, role, &self.source[self.offset..][..length], "");
            self.offset += length;
        }
    }

    /// A file is treated as if a line end came before it, so its first member is like any other.
    #[cold]
    fn first_gap(&mut self, owner: Element, role: Role) {
        self.at_start = false;
        let raw = self.take_gap();
        if !raw.is_empty() {
            let line_end = self.line_end;
            self.record_with(owner, role, |out| {
                out.push('\n');
                layout::encode(out, raw, "", line_end, false);
            });
        }
    }

    fn text_before(&self, element: Element) -> &'d str {
        &self.source[..element.span().start as usize]
    }

    /// The white space before `item`, without what ends the line above.
    #[inline]
    fn white_space_before(&self, item: Element) -> &'d str {
        let before = self.text_before(item);
        if before.as_bytes().last().is_none_or(|&last| !lexer::is_white_space(last)) {
            return "";
        }
        let length = before.bytes().rev().take_while(|&byte| lexer::is_white_space(byte)).count();
        let run = &before[before.len() - length..];
        &run[run.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(0)..]
    }
}

impl<'d> Sink<'d> for Measurer<'d> {
    #[inline(always)]
    fn token(&mut self, _: Element<'d>, text: &str) {
        self.expect(text);
    }

    fn string(&mut self, _: Element<'d>, value: &str) {
        ["\"", value, "\""].into_iter().for_each(|text| self.expect(text));
    }

    #[inline(always)]
    fn gap(&mut self, owner: Element<'d>, role: Role, default: Spacing, margin: &str) {
        // Nearly every gap is the default, and is empty or one space.
        let length = match (default, self.rest()) {
            _ if self.gap_is_named => return,
            (Spacing::Text(""), &[next, ..]) if !lexer::may_start_gap(next) => 0,
            (Spacing::Text(" "), &[b' ', next, ..]) if !lexer::may_start_gap(next) => 1,
            _ => return self.any_gap(owner, role, default, margin),
        };
        (self.offset, self.gap_is_named) = (self.offset + length, true);
    }

    fn member_gap(&mut self, member: Element<'d>, neighbour: Neighbour<'d>, margin: &str) {
        if self.at_start || LineEnd::starting(self.rest()).is_some() {
            return self.gap(member, RoleName::Before.into(), Spacing::Line, margin);
        }
        let raw = self.take_gap();
        self.record(member, RoleName::Beside.into(), raw, margin);
        if let Some((neighbour, mark)) = neighbour.consent() {
            self.record(neighbour, mark.into(), "", margin);
        }
    }

    #[inline]
    fn first_item_gap(&mut self, item: Element<'d>, default: &str, margin: &str) {
        self.gap(item, RoleName::Before.into(), Spacing::Text(default), margin);
    }

    #[inline(always)]
    fn rest_of_line(&mut self, owner: Element<'d>, role: Role, is_greedy: bool) {
        if !self.gap_is_named && self.rest().first().is_some_and(|&next| lexer::may_start_gap(next))
        {
            self.take_rest_of_line(owner, role, is_greedy);
        }
    }

    #[inline]
    fn usual_gap(
        &mut self,
        list: Element<'d>,
        role: RoleName,
        default: &'static str,
        margin: &str,
        items: impl Iterator<Item = Element<'d>>,
    ) -> Cow<'d, str> {
        if role == RoleName::First && self.gap_is_named {
            return Cow::Borrowed(default);
        }
        let usual = majority(items.map(|item| self.white_space_before(item))).unwrap_or(default);
        if !is_same(usual, default) {
            self.record(list, role.into(), usual, margin);
        }
        Cow::Borrowed(usual)
    }

    fn usual_indent(
        &mut self,
        body: Element<'d>,
        role: Role,
        default: &str,
        margin: &str,
        members: impl Iterator<Item = Element<'d>>,
    ) -> Option<Rc<str>> {
        // A list such as `Real a, b` has one vote, and an annotation, often set apart, has none.
        let mut list = None;
        let voters = members.filter(|member| {
            let previous = std::mem::replace(&mut list, member.get(Attr::List));
            (list.is_none() || list != previous) && member.kind() != Kind::Annotation
        });
        let indents = voters.filter_map(|member| layout::indent_before(self.text_before(member)));
        let usual = majority(indents).filter(|&usual| usual != default)?;
        self.record_with(body, role, |out| layout::encode_indent(out, usual, margin));
        Some(usual.into())
    }

    fn open_section(
        &mut self,
        _: Element<'d>,
        _: Section,
        count: u32,
        _: impl Iterator<Item = Element<'d>>,
        _: &str,
    ) -> u32 {
        self.before_section = self.text.len();
        count
    }

    fn section_opened(
        &mut self,
        class: Element<'d>,
        tag: Role,
        is_first: bool,
        members: impl Iterator<Item = Element<'d>>,
    ) {
        // An empty line before the only `equation` is too common to be worth a mark on each member.
        let entries = &self.text[self.before_section..];
        if !entries.is_empty()
            && (!is_first || entries.contains('/') || entries.contains(".indent("))
        {
            self.record(class, tag, "", "");
            members.for_each(|member| {
                self.record(member, RoleName::In.nth(tag.number() as usize), "", "")
            });
        }
    }

    fn aligned(&mut self, member: Element<'d>, below: Option<Element<'d>>) {
        self.record(member, below.map_or(RoleName::Last, |_| RoleName::Below).into(), "", "");
        below.inspect(|&below| self.record(below, RoleName::Above.into(), "", ""));
    }

    fn text_so_far(&self) -> &str {
        &self.source[..self.offset]
    }
}

/// Most gaps have no more than one byte, and a call to `memcmp` would cost more than the rest.
#[inline]
fn is_same(first: &str, second: &str) -> bool {
    first.len() == second.len() && first.bytes().zip(second.bytes()).all(|(a, b)| a == b)
}

/// The text that makes up more than half of `votes`, or else any of them (Boyer and Moore).
#[inline]
fn majority<'a>(mut votes: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (mut leader, mut lead) = (votes.next()?, 1);
    for vote in votes {
        match lead {
            _ if is_same(vote, leader) => lead += 1,
            0 => (leader, lead) = (vote, 1),
            _ => lead -= 1,
        }
    }
    Some(leader)
}
