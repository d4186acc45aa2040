//! The one walk from a valid document to its tokens and the gaps between them.
//!
//! It also defines the default spacing, which is part of the format.

mod bodies;
mod declarations;
mod equations;
mod expressions;
mod lists;
mod modifications;

use std::borrow::Cow;
use std::rc::Rc;

use moxml_syntax::{Diagnostic, Section, Span, lexer, limits};

use crate::document::Element;
use crate::layout::{Role, RoleName};
use crate::vocabulary::{Attr, Kind};

/// What a gap is where `layout` says nothing.
#[derive(Clone, Copy)]
pub(crate) enum Spacing<'a> {
    Text(&'a str),
    /// A line end, then the margin.
    Line,
}

const TIGHT: Spacing = Spacing::Text("");
const SPACE: Spacing = Spacing::Text(" ");

/// What a member shares its line with, if it does not start one.
#[derive(Clone, Copy)]
pub(crate) enum Neighbour<'d> {
    Member(Element<'d>),
    /// The header of the class or block in which it comes first.
    Header(Element<'d>),
    /// The keyword of a section, or `within`.
    Keyword,
}

impl<'d> Neighbour<'d> {
    /// The mark by which the neighbour agrees to share its line. With both sides marked, no
    /// member lands on the line of a stranger when its neighbour is deleted.
    pub fn consent(self) -> Option<(Element<'d>, RoleName)> {
        match self {
            Neighbour::Member(member) => Some((member, RoleName::Shares)),
            Neighbour::Header(parent) => Some((parent, RoleName::Inline)),
            Neighbour::Keyword => None,
        }
    }
}

/// Receives the walk. A `margin` is the indentation that line breaks in a gap are relative to.
///
/// Several gaps may be named between two tokens, by an element and its ancestors. The first counts.
pub(crate) trait Sink<'d> {
    fn token(&mut self, owner: Element<'d>, text: &str);

    /// A string token, given by the text between its quotes.
    fn string(&mut self, owner: Element<'d>, value: &str);

    fn gap(&mut self, owner: Element<'d>, role: Role, default: Spacing, margin: &str);

    /// The gap before a member.
    fn member_gap(&mut self, member: Element<'d>, neighbour: Neighbour<'d>, margin: &str);

    /// The gap before the first item of a list, which is the item's only if it has a comment.
    fn first_item_gap(&mut self, item: Element<'d>, default: &str, margin: &str);

    /// The start of the coming gap, up to the end of the line. Where the line goes on with code,
    /// that is the comments before the code if `is_greedy`, or else nothing.
    fn rest_of_line(&mut self, owner: Element<'d>, role: Role, is_greedy: bool);

    /// The usual gap before `items`, which a new item is to get as well.
    fn usual_gap(
        &mut self,
        list: Element<'d>,
        role: RoleName,
        default: &'static str,
        margin: &str,
        items: impl Iterator<Item = Element<'d>>,
    ) -> Cow<'d, str>;

    /// The usual indentation of `members`, if it is not `default`.
    fn usual_indent(
        &mut self,
        body: Element<'d>,
        role: Role,
        default: &str,
        margin: &str,
        members: impl Iterator<Item = Element<'d>>,
    ) -> Option<Rc<str>>;

    /// The text before the next token, once its gap has been named.
    fn text_so_far(&self) -> &str;

    /// A section without an element starts, the `count`th of its class. Returns the number under
    /// which the class has its gaps.
    fn open_section(
        &mut self,
        class: Element<'d>,
        section: Section,
        count: u32,
        members: impl Iterator<Item = Element<'d>>,
        margin: &str,
    ) -> u32;

    /// The gaps of that section have been named. `is_first` says that it is the first of its kind.
    fn section_opened(
        &mut self,
        _class: Element<'d>,
        _tag: Role,
        _is_first: bool,
        _members: impl Iterator<Item = Element<'d>>,
    ) {
    }

    /// Only annotations are left of the class.
    fn end_sections(&mut self, _class: Element<'d>, _margin: &str) {}

    /// `member` has an unusual indentation, which the one `below` shares, or else it is the last.
    fn aligned(&mut self, _member: Element<'d>, _below: Option<Element<'d>>) {}

    /// How many of the members `below` were put in between `member` and what was aligned with it.
    fn newcomers(
        &mut self,
        _member: Element<'d>,
        _below: impl Iterator<Item = Element<'d>>,
    ) -> usize {
        0
    }

    /// The line that these gaps were on is absent.
    fn skip_line(&mut self, _owner: Element<'d>, _roles: &[Role], _margin: &str) {}

    /// The token that `role` stands before is absent.
    fn skip(&mut self, _owner: Element<'d>, _role: RoleName) {}

    /// No more gaps of this element will be named.
    fn leave(&mut self, _element: Element<'d>) {}
}

/// Walks a `program` or `package_order`.
pub(crate) fn spell<'d>(root: Element<'d>, sink: &mut impl Sink<'d>) -> Result<(), Diagnostic> {
    let mut speller = Speller {
        sink,
        margin: "".into(),
        step: "  ".into(),
        depth: 0,
        too_deep: None,
        in_annotation: false,
        chain: Vec::new(),
    };
    speller.file(root);
    speller.too_deep.map_or(Ok(()), |span| Err(limits::nested_too_deeply(span)))
}

struct Speller<'d, 's, S> {
    sink: &'s mut S,
    /// The indentation of the member that is being walked.
    margin: Rc<str>,
    /// What a body adds to the margin by default.
    step: Rc<str>,
    depth: usize,
    too_deep: Option<Span>,
    in_annotation: bool,
    /// The operators whose left operands are being walked.
    chain: Vec<expressions::Link<'d>>,
}

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    fn file(&mut self, file: Element<'d>) {
        if let Some(package) = file.get(Attr::Within) {
            self.word(file, RoleName::Before, Spacing::Line, "within");
            if !package.is_empty() {
                self.gap(file, RoleName::Name, SPACE);
                self.dotted_name(file, package);
            }
            self.word(file, RoleName::Semicolon, TIGHT, ";");
            self.sink.rest_of_line(file, RoleName::After.into(), true);
        } else {
            self.sink.skip_line(file, &[RoleName::Before.into(), RoleName::After.into()], "");
        }
        self.members(file.children(), Neighbour::Keyword, &self.margin.clone());
        self.gap(file, RoleName::End, Spacing::Line);
        self.sink.leave(file);
    }

    /// The tokens of an element, without the gaps and separators around it.
    fn element(&mut self, element: Element<'d>) {
        use Kind::*;
        match element.kind() {
            ElementModification => self.element_modification(element),
            ElementRedeclaration => self.element_redeclaration(element),
            InheritanceModification => self.keyword_and_value(element, "break"),
            ModificationArguments | ModificationEquals | ModificationAssign => {
                self.modification(element, SPACE);
            }
            Annotation => self.annotation(element),
            Comment => self.comment(element),
            StringComment => element.children().for_each(|text| self.inline(text)),

            Definition => self.definition(element),
            Component => self.component(element),
            Conditional => self.keyword_and_value(element, "if"),
            Extends | Constrainedby => self.extends(element),
            Import => self.import(element),
            QualifiedImport | UnqualifiedImport | NamedImport | MultipleImport => {
                self.imported(element)
            }
            External => self.external(element),
            Constrain | Equation | Algorithm | EnumerationLiteral => self.described(element),
            Entry | PderVar | ImportedName => self.ident(element),

            EquEqual => self.equality(element, "="),
            AlgAssign => self.equality(element, ":="),
            EquConnect => self.connect(element),
            EquCall | AlgCall => self.call(element),
            EquIf | AlgIf => self.conditional_block(element, "if"),
            EquWhen | AlgWhen => self.conditional_block(element, "when"),
            EquFor | AlgFor => self.loop_block(element, "for", RoleName::Indices),
            AlgWhile => self.loop_block(element, "while", RoleName::Condition),
            EquThen | AlgThen => self.keyword_and_body(element, "then"),
            ForIndex => self.for_index(element),
            Break | AlgBreak => self.sink.token(element, "break"),
            AlgReturn => self.sink.token(element, "return"),

            Then => self.keyword_and_value(element, "then"),
            ExpressionList | ForIndices | Variables => self.items(element, element.children()),
            NamedArgument => self.named_argument(element),
            PartialApplication => self.partial_application(element),
            ArraySubscripts | TypeArraySubscripts => self.enclosed("[", element, "]"),
            Colon => self.sink.token(element, ":"),
            Omitted => {}
            _ => self.expression(element),
        }
    }

    /// A child, where its parent has named the gap before it.
    #[inline]
    fn inline(&mut self, child: Element<'d>) {
        self.element(child);
        self.sink.leave(child);
    }

    /// A child that has a fixed place in its parent. The gap before it is the parent's, so it
    /// stays when the child is replaced.
    #[inline]
    fn part(
        &mut self,
        parent: Element<'d>,
        role: RoleName,
        default: Spacing,
        child: Option<Element<'d>>,
    ) {
        if let Some(child) = child {
            self.gap(parent, role, default);
            self.inline(child);
        }
    }

    #[inline(always)]
    fn gap(&mut self, owner: Element<'d>, role: impl Into<Role>, default: Spacing) {
        self.sink.gap(owner, role.into(), default, &self.margin);
    }

    /// A token, with the gap before it.
    #[inline(always)]
    fn word(&mut self, owner: Element<'d>, role: impl Into<Role>, default: Spacing, text: &str) {
        self.gap(owner, role, default);
        self.sink.token(owner, text);
    }

    #[inline(always)]
    fn prefix(&mut self, owner: Element<'d>, role: RoleName, keyword: Option<&str>) {
        match keyword {
            Some(keyword) => self.word(owner, role, SPACE, keyword),
            None => self.sink.skip(owner, role),
        }
    }

    /// A prefix that is spelt like the attribute which stands for it.
    #[inline(always)]
    fn flag(&mut self, owner: Element<'d>, role: RoleName, attr: Attr) {
        self.prefix(owner, role, owner.flag(attr).then(|| attr.name()));
    }

    fn ident(&mut self, element: Element<'d>) {
        self.sink.token(element, element.text(Attr::Ident));
    }

    fn keyword_and_value(&mut self, element: Element<'d>, keyword: &str) {
        self.sink.token(element, keyword);
        self.part(element, RoleName::Value, SPACE, element.first_child());
    }

    fn dotted_name(&mut self, owner: Element<'d>, name: &str) {
        let mut dots = 0;
        for token in lexer::tokens(name) {
            match &name[token.span.range()] {
                "." => {
                    dots += 1;
                    self.word(owner, RoleName::Dot.nth(dots), TIGHT, ".");
                }
                part => self.word(owner, RoleName::Part.nth(dots), TIGHT, part),
            }
        }
    }

    fn type_name(&mut self, owner: Element<'d>) {
        self.gap(owner, RoleName::Type, SPACE);
        self.dotted_name(owner, owner.text(Attr::Type));
    }

    /// Runs `walk` one level deeper, within the limit.
    #[inline]
    fn nested(&mut self, element: Element<'d>, walk: impl FnOnce(&mut Self)) {
        if self.descend(element, 1) {
            walk(self);
            self.depth -= 1;
        }
    }

    #[inline]
    fn descend(&mut self, element: Element<'d>, levels: usize) -> bool {
        let fits = self.depth + levels <= limits::NESTING;
        if fits {
            self.depth += levels;
        } else {
            self.too_deep.get_or_insert(element.span());
        }
        fits
    }
}
