//! The members of classes and blocks: their lines, sections and indentation.

use std::iter::Peekable;
use std::rc::Rc;

use moxml_syntax::Section;

use super::declarations::continues_list;
use super::{Neighbour, SPACE, Sink, Spacing, Speller, TIGHT};
use crate::document::{Children, Element};
use crate::layout::{self, Role, RoleName};
use crate::vocabulary::Kind;

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    /// The members of a class. The keyword of a section is implied where the next member needs it.
    pub(super) fn composition(&mut self, class: Element<'d>, mut rest: Children<'d>) {
        self.sink.rest_of_line(class, RoleName::Head.into(), true);
        let is_member = |child: &Element| !matches!(child.kind(), Kind::Section | Kind::Constrain);
        let usual = self.body_indent(class, rest.clone().filter(is_member));
        let (mut count, mut seen) = (0, [false; Section::ALL.len()]);
        let (mut section, mut marker, mut neighbour) =
            (Section::Public, None, Neighbour::Header(class));
        loop {
            let belongs = |child: &Element| {
                is_member(child) && child.section().is_none_or(|it| it == section)
            };
            let members = rest.clone().take(rest.clone().take_while(belongs).count());
            members.clone().for_each(|_| _ = rest.next());
            let is_implied = marker.is_none() && matches!(neighbour, Neighbour::Keyword);
            count += is_implied as u32;
            let number = match is_implied {
                true => {
                    self.sink.open_section(class, section, count, members.clone(), &self.margin)
                }
                false => 0,
            };
            let owner = marker.unwrap_or(class);
            let role = |name: RoleName| match marker {
                Some(_) => name.into(),
                None => Role::in_section(name, section, number),
            };
            if let Neighbour::Keyword = neighbour {
                self.gap(owner, role(RoleName::Before), Spacing::Line);
                self.section_keywords(owner, section, role(RoleName::Keyword));
                self.sink.rest_of_line(owner, role(RoleName::After), true);
            }
            let voters = members.clone().filter(|member| member.section().is_some());
            let indent = self.sink.usual_indent(
                owner,
                role(RoleName::Indent),
                &usual,
                &self.margin,
                voters.clone(),
            );
            if is_implied {
                let is_first = !std::mem::replace(&mut seen[section as usize], true);
                self.sink.section_opened(class, role(RoleName::In), is_first, voters);
            }
            let next = rest.peek().and_then(Element::section);
            let annotations = members
                .clone()
                .fold(0, |run, it| if it.kind() == Kind::Annotation { run + 1 } else { 0 });
            let body = members.clone().count() - if next.is_none() { annotations } else { 0 };
            let indent = indent.unwrap_or_else(|| usual.clone());
            neighbour = self.indented(indent, members.clone().take(body), neighbour, &usual);
            marker.inspect(|&marker| self.sink.leave(marker));
            let Some(next) = next else {
                self.sink.end_sections(class, &self.margin);
                self.indented(usual.clone(), members.skip(body), neighbour, &usual);
                return;
            };
            (section, marker, neighbour) = (next, rest.eat(Kind::Section), Neighbour::Keyword);
        }
    }

    pub(super) fn section_keywords(&mut self, owner: Element<'d>, section: Section, role: Role) {
        if section.is_initial() {
            self.sink.token(owner, "initial");
            self.gap(owner, role, SPACE);
        }
        self.sink.token(owner, section.keyword());
    }

    /// The members of a block, after the keyword that ends its header.
    pub(super) fn body(&mut self, block: Element<'d>, members: Children<'d>) {
        self.sink.rest_of_line(block, RoleName::Head.into(), true);
        let indent = self.body_indent(block, members.clone());
        self.indented(indent.clone(), members, Neighbour::Header(block), &indent);
    }

    fn body_indent(
        &mut self,
        body: Element<'d>,
        members: impl Iterator<Item = Element<'d>>,
    ) -> Rc<str> {
        let default = [&*self.margin, &self.step].concat();
        let usual =
            self.sink.usual_indent(body, RoleName::Indent.into(), &default, &self.margin, members);
        usual.unwrap_or_else(|| default.into())
    }

    fn indented(
        &mut self,
        indent: Rc<str>,
        members: impl Iterator<Item = Element<'d>> + Clone,
        neighbour: Neighbour<'d>,
        apart: &Rc<str>,
    ) -> Neighbour<'d> {
        let outer_step = self.step.clone();
        match indent.strip_prefix(&*self.margin) {
            Some(step) if !step.is_empty() && *step != *self.step => self.step = step.into(),
            _ => {}
        }
        let outer_margin = std::mem::replace(&mut self.margin, indent);
        let last = self.members(members, neighbour, apart);
        (self.margin, self.step) = (outer_margin, outer_step);
        last
    }

    /// `apart` is the margin of what belongs to no section, and so must not move with one.
    pub(super) fn members(
        &mut self,
        members: impl Iterator<Item = Element<'d>> + Clone,
        mut neighbour: Neighbour<'d>,
        apart: &Rc<str>,
    ) -> Neighbour<'d> {
        let (usual, mut members) = (self.margin.clone(), members.peekable());
        // The member above, if its indentation is unusual, and how many are to take that over.
        let (mut unusual, mut newcomers): (Option<(Element, Rc<str>)>, _) = (None, 0);
        while let Some(member) = members.next() {
            let is_apart = matches!(member.kind(), Kind::Annotation | Kind::External);
            self.margin = match &unusual {
                _ if is_apart => apart.clone(),
                Some((_, margin)) if newcomers > 0 => margin.clone(),
                _ => usual.clone(),
            };
            self.sink.member_gap(member, neighbour, &self.margin);
            match layout::indent_before(self.sink.text_so_far()) {
                Some(own) if *own != *self.margin => self.margin = own.into(),
                _ => {}
            }
            let last = self.member(member, &mut members);
            neighbour = Neighbour::Member(last);
            if is_apart {
                continue;
            }
            if newcomers > 0 {
                newcomers -= 1;
                continue;
            }
            if let Some((above, _)) = unusual.take().filter(|(_, margin)| *margin == self.margin) {
                self.sink.aligned(above, Some(member));
            }
            if self.margin != usual {
                newcomers =
                    self.sink.newcomers(last, members.clone().filter(|it| it.section().is_some()));
                unusual = Some((last, self.margin.clone()));
            }
        }
        unusual.inspect(|&(last, _)| self.sink.aligned(last, None));
        self.margin = usual;
        neighbour
    }

    /// One member, or a list such as `Real a, b` that goes on in `rest`. Returns the last.
    fn member(
        &mut self,
        mut member: Element<'d>,
        rest: &mut Peekable<impl Iterator<Item = Element<'d>>>,
    ) -> Element<'d> {
        if member.kind() == Kind::Component {
            self.component_type(member);
            self.component_declaration(member, RoleName::Name);
            while let Some(next) = rest.next_if(|&next| continues_list(member, next)) {
                self.word(member, RoleName::Comma, TIGHT, ",");
                self.end_item(member);
                self.component_declaration(next, RoleName::Listed);
                member = next;
            }
            self.constraint(member);
        } else {
            self.element(member);
        }
        if member.kind() != Kind::Entry {
            self.word(member, RoleName::Semicolon, TIGHT, ";");
        }
        self.sink.rest_of_line(member, RoleName::After.into(), true);
        self.sink.leave(member);
        member
    }
}
