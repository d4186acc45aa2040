//! The members of classes and blocks: their lines, sections and indentation.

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
        let mut counts = [0; Section::ALL.len()];
        let (mut section, mut marker, mut neighbour) =
            (Section::Public, None, Neighbour::Header(class));
        loop {
            let number = counts[section as usize];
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
            let belongs = |child: &Element| {
                is_member(child) && child.section().is_none_or(|it| it == section)
            };
            let count = rest.clone().take_while(belongs).count();
            let members = rest.clone().take(count);
            let indent = self.sink.usual_indent(
                owner,
                role(RoleName::Indent),
                &usual,
                &self.margin,
                members.clone(),
            );
            self.indented(indent.unwrap_or_else(|| usual.clone()), members, neighbour);
            marker.inspect(|&marker| self.sink.leave(marker));

            rest.by_ref().take(count).for_each(drop);
            let Some(next) = rest.peek().and_then(Element::section) else { return };
            (section, marker, neighbour) = (next, rest.eat(Kind::Section), Neighbour::Keyword);
            counts[section as usize] += marker.is_none() as u32;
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
        self.indented(indent, members, Neighbour::Header(block));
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
        members: impl Iterator<Item = Element<'d>>,
        neighbour: Neighbour<'d>,
    ) {
        let outer_step = self.step.clone();
        match indent.strip_prefix(&*self.margin) {
            Some(step) if !step.is_empty() && *step != *self.step => self.step = step.into(),
            _ => {}
        }
        let outer_margin = std::mem::replace(&mut self.margin, indent);
        self.members(members, neighbour);
        (self.margin, self.step) = (outer_margin, outer_step);
    }

    pub(super) fn members(
        &mut self,
        members: impl Iterator<Item = Element<'d>>,
        mut neighbour: Neighbour<'d>,
    ) {
        let (usual, mut members) = (self.margin.clone(), members.peekable());
        while let Some(mut member) = members.next() {
            self.sink.member_gap(member, neighbour, &usual);
            match layout::indent_before(self.sink.text_so_far()) {
                Some(own) if *own != *usual => self.margin = own.into(),
                _ => {}
            }
            if member.kind() == Kind::Component {
                self.component_type(member);
                self.component_declaration(member, RoleName::Name);
                while let Some(next) = members.next_if(|&next| continues_list(member, next)) {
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
            (self.margin, neighbour) = (usual.clone(), Neighbour::Member(member));
        }
    }
}
