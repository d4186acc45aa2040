//! The printer: a valid document to Modelica text.

mod output;
mod sections;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use moxml_syntax::{Diagnostic, LineEnd, Section, Span};

use self::output::Output;
use self::sections::Sections;
use crate::document::{Document, Element, Id};
use crate::layout::{self, Entry, Piece, Pieces, Role, RoleName};
use crate::spell::{Neighbour, Sink, Spacing, spell};
use crate::vocabulary::Attr;

pub(crate) struct Printed {
    pub text: String,
    /// Where each run of tokens ends, and the element that it came from.
    origins: Vec<(u32, Id)>,
}

impl Printed {
    /// The element that printed the token at `offset`, or the one after it.
    pub fn origin(&self, offset: u32) -> Id {
        run_at(&self.origins, offset).unwrap_or(Id::ROOT)
    }

    pub fn into_origins(self, document: &Document) -> Origins {
        let spans = self.origins.into_iter().map(|(end, id)| (end, document.element(id).span()));
        Origins { runs: spans.collect(), root: document.root().span() }
    }
}

/// Where in its XML each token of a printed text came from.
pub struct Origins {
    runs: Vec<(u32, Span)>,
    root: Span,
}

impl Origins {
    /// The start tag of the element that printed the token at `offset`, or the one after it.
    pub fn at(&self, offset: u32) -> Span {
        run_at(&self.runs, offset).unwrap_or(self.root)
    }
}

fn run_at<T: Copy>(runs: &[(u32, T)], offset: u32) -> Option<T> {
    let index = runs.partition_point(|&(end, _)| end <= offset);
    runs.get(index).or(runs.last()).map(|&(_, origin)| origin)
}

pub(crate) fn print(document: &Document, line_end: LineEnd) -> Result<Printed, Vec<Diagnostic>> {
    let mut printer = Printer {
        out: Output::new(line_end, document.value_bytes() * 2),
        layouts: Layouts::read(document)?,
        origins: Vec::with_capacity(document.ids().len() * 2),
        gap_is_named: false,
        sections: BTreeMap::new(),
    };
    spell(document.root(), &mut printer).map_err(|error| vec![error])?;
    // Elements that print nothing, such as an empty `comment`, may still hold comments.
    document.ids().for_each(|id| printer.leave(document.element(id)));
    Ok(Printed { text: printer.out.finish(), origins: printer.origins })
}

/// The entries of every `layout` in a document.
struct Layouts<'d> {
    /// Those of one element lie together, sorted by role.
    entries: Vec<Entry<'d>>,
    of_element: Vec<Span>,
}

impl<'d> Layouts<'d> {
    fn read(document: &'d Document) -> Result<Layouts<'d>, Vec<Diagnostic>> {
        let mut layouts = Layouts {
            entries: Vec::new(),
            of_element: vec![Span::default(); document.ids().len()],
        };
        let errors: Vec<_> = (document.ids().map(|id| document.element(id)))
            .filter_map(|element| {
                let problem = layouts.add(element, element.get(Attr::Layout)?).err()?;
                Some(Diagnostic::error("layout", element.span(), format!("in `layout`: {problem}")))
            })
            .take(crate::validate::MOST_ERRORS)
            .collect();
        if errors.is_empty() { Ok(layouts) } else { Err(errors) }
    }

    fn add(&mut self, element: Element, layout: &'d str) -> Result<(), String> {
        let start = self.entries.len();
        layout::parse(layout, |entry| self.entries.push(entry))?;
        self.of_element[element.id().index()] = Span::new(start, self.entries.len());
        let entries = &mut self.entries[start..];
        entries.sort_unstable_by_key(|entry| entry.role);
        match entries.windows(2).find(|pair| pair[0].role == pair[1].role) {
            Some(pair) => Err(format!("`{}` is given twice", pair[0].role)),
            None => Ok(()),
        }
    }

    #[inline]
    fn of(&mut self, element: Element) -> &mut [Entry<'d>] {
        &mut self.entries[self.of_element[element.id().index()].range()]
    }

    fn roles(&self, element: Element) -> impl Iterator<Item = Role> {
        self.entries[self.of_element[element.id().index()].range()].iter().map(|entry| entry.role)
    }

    #[inline(always)]
    fn find(&mut self, owner: Element, role: impl Into<Role>) -> Option<&mut Entry<'d>> {
        if owner.has(Attr::Layout) { self.search(owner, role.into()) } else { None }
    }

    #[inline(never)]
    fn search(&mut self, owner: Element, role: Role) -> Option<&mut Entry<'d>> {
        let entries = self.of(owner);
        let index = entries.binary_search_by_key(&role, |entry| entry.role).ok()?;
        Some(&mut entries[index])
    }

    /// The gap under `role`. Its comments then count as printed.
    #[inline(always)]
    fn take(&mut self, owner: Element, role: impl Into<Role>) -> Option<&'d str> {
        let entry = self.find(owner, role)?;
        entry.has_comment = false;
        Some(entry.gap)
    }
}

struct Printer<'d> {
    out: Output,
    layouts: Layouts<'d>,
    origins: Vec<(u32, Id)>,
    gap_is_named: bool,
    /// Of the classes that are being printed.
    sections: BTreeMap<Id, Sections>,
}

impl<'d> Printer<'d> {
    /// Prints the comments of the sections that have lost all their members, where they stood.
    fn rescue_sections(
        &mut self,
        class: Element<'d>,
        sections: &mut Sections,
        is_end: bool,
        margin: &str,
    ) {
        while let Some((number, section)) = sections.next_vanished(is_end) {
            let roles = [RoleName::Before, RoleName::After]
                .map(|name| Role::in_section(name, section, number));
            self.skip_line(class, &roles, margin);
        }
    }

    fn take_sections(&mut self, class: Element) -> Sections {
        self.sections.remove(&class.id()).unwrap_or_else(|| Sections::of(class, &self.layouts))
    }

    /// Prints the comments of a gap that has lost its token.
    fn rescue(&mut self, gap: &str) {
        for piece in Pieces::new(gap) {
            if let Piece::Comment(comment) = piece {
                self.out.stray_comment(comment, self.gap_is_named);
            }
        }
    }

    #[inline(never)]
    fn rescue_unprinted(&mut self, element: Element) {
        let unprinted = self.layouts.of(element).iter_mut();
        let mut gaps: Vec<_> = unprinted
            .filter_map(|entry| std::mem::take(&mut entry.has_comment).then_some(entry.gap))
            .collect();
        // Back into the order in which the attribute gives them.
        gaps.sort_unstable_by_key(|gap| gap.as_ptr());
        gaps.into_iter().for_each(|gap| self.rescue(gap));
    }

    #[inline]
    fn end_token(&mut self, owner: Element) {
        self.origins.pop_if(|&mut (_, previous)| previous == owner.id());
        self.origins.push((self.out.text().len() as u32, owner.id()));
        self.gap_is_named = false;
    }

    #[inline(always)]
    fn write_gap(&mut self, gap: Option<&str>, default: Spacing, margin: &str) {
        self.gap_is_named = true;
        match (gap, default) {
            (Some(gap), _) => self.out.gap(gap, margin),
            (None, Spacing::Text(text)) => self.out.white_space(text),
            (None, Spacing::Line) => self.out.gap("\n", margin),
        }
    }
}

impl<'d> Sink<'d> for Printer<'d> {
    #[inline]
    fn token(&mut self, owner: Element<'d>, text: &str) {
        if !self.out.is_full() {
            self.out.token(text);
            self.end_token(owner);
        }
    }

    fn string(&mut self, owner: Element<'d>, value: &str) {
        self.out.string(value);
        self.end_token(owner);
    }

    #[inline(always)]
    fn gap(&mut self, owner: Element<'d>, role: Role, default: Spacing, margin: &str) {
        match self.layouts.take(owner, role) {
            gap if !self.gap_is_named => self.write_gap(gap, default, margin),
            Some(gap) => self.rescue(gap),
            None => {}
        }
    }

    fn member_gap(&mut self, member: Element<'d>, neighbour: Neighbour<'d>, margin: &str) {
        let mut consents = |(neighbour, mark)| self.layouts.find(neighbour, mark).is_some();
        let may_share =
            !self.out.text().is_empty() && neighbour.consent().is_none_or(&mut consents);
        let shares = may_share
            && !self.out.is_in_line_comment()
            && self.layouts.find(member, RoleName::Beside).is_some();
        let role = if shares { RoleName::Beside } else { RoleName::Before };
        self.gap(member, role.into(), Spacing::Line, margin);
    }

    #[inline]
    fn first_item_gap(&mut self, item: Element<'d>, default: &str, margin: &str) {
        if self.layouts.find(item, RoleName::Before).is_some_and(|entry| entry.has_comment) {
            self.gap(item, RoleName::Before.into(), Spacing::Text(default), margin);
        } else if !self.gap_is_named {
            self.write_gap(None, Spacing::Text(default), margin);
        }
    }

    #[inline]
    fn rest_of_line(&mut self, owner: Element<'d>, role: Role, _: bool) {
        if !self.gap_is_named
            && let Some(gap) = self.layouts.take(owner, role)
        {
            self.out.gap(gap.strip_suffix('\n').unwrap_or(gap), "");
        }
    }

    #[inline]
    fn usual_gap(
        &mut self,
        list: Element<'d>,
        role: RoleName,
        default: &'static str,
        margin: &str,
        _: impl Iterator<Item = Element<'d>>,
    ) -> Cow<'d, str> {
        match self.layouts.take(list, role) {
            Some(gap) if gap.contains('\n') => Cow::Owned(self.out.decoded(gap, margin)),
            gap => Cow::Borrowed(gap.unwrap_or(default)),
        }
    }

    fn usual_indent(
        &mut self,
        body: Element<'d>,
        role: Role,
        _: &str,
        margin: &str,
        _: impl Iterator<Item = Element<'d>>,
    ) -> Option<Rc<str>> {
        Some(layout::apply_indent(self.layouts.take(body, role)?, margin).into())
    }

    fn open_section(
        &mut self,
        class: Element<'d>,
        section: Section,
        _: u32,
        members: impl Iterator<Item = Element<'d>>,
        margin: &str,
    ) -> u32 {
        let mut sections = self.take_sections(class);
        let number = sections.open(section, members, &self.layouts);
        self.rescue_sections(class, &mut sections, false, margin);
        self.sections.insert(class.id(), sections);
        number.unwrap_or(u32::MAX)
    }

    fn end_sections(&mut self, class: Element<'d>, margin: &str) {
        let mut sections = self.take_sections(class);
        self.rescue_sections(class, &mut sections, true, margin);
    }

    fn newcomers(
        &mut self,
        member: Element<'d>,
        below: impl Iterator<Item = Element<'d>>,
    ) -> usize {
        let mut has = |element, role: RoleName| self.layouts.find(element, role).is_some();
        let (is_last, mut count) = (has(member, RoleName::Last), 0);
        if !is_last && !has(member, RoleName::Below) {
            return 0;
        }
        for next in below {
            if has(next, RoleName::Before) || has(next, RoleName::Beside) {
                return if is_last || has(next, RoleName::Above) { count } else { 0 };
            }
            count += 1;
        }
        if is_last { count } else { 0 }
    }

    fn skip_line(&mut self, owner: Element<'d>, roles: &[Role], margin: &str) {
        for &role in roles {
            let Some(gap) = self.layouts.take(owner, role) else { continue };
            let comments = Pieces::new(gap).filter_map(|piece| match piece {
                Piece::Comment(comment) => Some(Span::of_part(gap, comment).end as usize),
                _ => None,
            });
            let Some(end) = comments.last() else { continue };
            if !gap.starts_with('\n') {
                self.out.gap("\n", margin);
            }
            self.out.gap(gap[..end].trim_start_matches([' ', '\t']), margin);
        }
    }

    fn text_so_far(&self) -> &str {
        self.out.text()
    }

    #[inline(always)]
    fn skip(&mut self, owner: Element<'d>, role: RoleName) {
        if let Some(gap) = self.layouts.take(owner, role) {
            self.rescue(gap);
        }
    }

    #[inline(always)]
    fn leave(&mut self, element: Element<'d>) {
        if element.has(Attr::Layout) {
            self.rescue_unprinted(element);
        }
    }
}
