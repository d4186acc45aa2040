//! The XML tree of one file, in flat arrays.

use moxml_syntax::{Section, Span};

use crate::vocabulary::{Attr, AttrSet, Kind};

/// One file as ModelicaXML: a `program`, or another entry of a bundle.
pub(crate) struct Document {
    nodes: Vec<NodeData>,
    attributes: Vec<Attribute>,
    /// The values of all attributes, unescaped.
    values: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    pub const ROOT: Id = Id(0);
    /// The root is nobody's child or sibling, so its number is free to mean "none".
    const NONE: Id = Id::ROOT;

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct NodeData {
    kind: Kind,
    attribute_count: u8,
    first_attribute: u32,
    present: AttrSet,
    first_child: Id,
    last_child: Id,
    next_sibling: Id,
    /// In the text that the document was made from, be it Modelica or XML.
    span: Span,
}

#[derive(Clone, Copy)]
struct Attribute {
    name: Attr,
    value: Span,
}

impl Document {
    /// `size` is the length of the Modelica text that the document is expected to stand for.
    pub(crate) fn new(root: Kind, span: Span, size: usize) -> Document {
        let mut document = Document {
            nodes: Vec::with_capacity(size / 8 + 1),
            attributes: Vec::with_capacity(size / 8),
            values: String::with_capacity(size),
        };
        document.create(root, span);
        document
    }

    pub(crate) fn root(&self) -> Element<'_> {
        self.element(Id::ROOT)
    }

    #[inline]
    pub(crate) fn element(&self, id: Id) -> Element<'_> {
        Element { document: self, id }
    }

    /// Every element that was ever created, in that order.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(Id)
    }

    /// The length of all attribute values together.
    pub(crate) fn value_bytes(&self) -> usize {
        self.values.len()
    }

    /// Makes an element that has no parent yet.
    #[inline(always)]
    pub(crate) fn create(&mut self, kind: Kind, span: Span) -> Id {
        self.nodes.push(NodeData {
            kind,
            attribute_count: 0,
            first_attribute: self.attributes.len() as u32,
            present: AttrSet::default(),
            first_child: Id::NONE,
            last_child: Id::NONE,
            next_sibling: Id::NONE,
            span,
        });
        Id(self.nodes.len() as u32 - 1)
    }

    #[inline(always)]
    pub(crate) fn append(&mut self, parent: Id, kind: Kind, span: Span) -> Id {
        let child = self.create(kind, span);
        self.adopt(parent, child);
        child
    }

    /// Makes `child`, which must not be listed under another parent, the last one of `parent`.
    #[inline(always)]
    pub(crate) fn adopt(&mut self, parent: Id, child: Id) {
        self.nodes[child.index()].next_sibling = Id::NONE;
        match std::mem::replace(&mut self.nodes[parent.index()].last_child, child) {
            Id::NONE => self.nodes[parent.index()].first_child = child,
            previous => self.nodes[previous.index()].next_sibling = child,
        }
    }

    /// Removes the children of `parent`, and returns them.
    pub(crate) fn take_children(&mut self, parent: Id) -> Vec<Id> {
        let children = self.element(parent).children().map(Element::id).collect();
        let node = &mut self.nodes[parent.index()];
        (node.first_child, node.last_child) = (Id::NONE, Id::NONE);
        children
    }

    pub(crate) fn adopt_all(&mut self, parent: Id, children: impl IntoIterator<Item = Id>) {
        children.into_iter().for_each(|child| self.adopt(parent, child));
    }

    pub(crate) fn set_kind(&mut self, id: Id, kind: Kind) {
        self.nodes[id.index()].kind = kind;
    }

    #[inline]
    pub(crate) fn set(&mut self, id: Id, name: Attr, value: &str) {
        let node = &self.nodes[id.index()];
        let end = node.first_attribute as usize + node.attribute_count as usize;
        if end != self.attributes.len() || node.present.contains(name) {
            self.make_room(id, name);
        }
        let node = &mut self.nodes[id.index()];
        let start = self.values.len();
        self.values.push_str(value);
        self.attributes.push(Attribute { name, value: Span::new(start, self.values.len()) });
        node.attribute_count += 1;
        node.present = node.present.with(name);
    }

    /// An element's attributes lie together, so they move to the end, where `name` can join them.
    #[cold]
    fn make_room(&mut self, id: Id, name: Attr) {
        self.remove(id, name);
        let node = &mut self.nodes[id.index()];
        let first =
            std::mem::replace(&mut node.first_attribute, self.attributes.len() as u32) as usize;
        self.attributes.extend_from_within(first..first + node.attribute_count as usize);
    }

    pub(crate) fn set_flag(&mut self, id: Id, name: Attr) {
        self.set(id, name, "true");
    }

    /// Removes an attribute, and returns its value.
    pub(crate) fn remove(&mut self, id: Id, name: Attr) -> Option<String> {
        let node = &mut self.nodes[id.index()];
        let attributes = &mut self.attributes[node.first_attribute as usize..];
        let attributes = &mut attributes[..node.attribute_count as usize];
        let index = attributes.iter().position(|attribute| attribute.name == name)?;
        let value = self.values[attributes[index].value.range()].to_owned();
        attributes[index..].rotate_left(1);
        node.attribute_count -= 1;
        node.present = node.present.without(AttrSet::of(&[name]));
        Some(value)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'d> {
    document: &'d Document,
    id: Id,
}

impl<'d> Element<'d> {
    #[inline]
    fn data(self) -> &'d NodeData {
        &self.document.nodes[self.id.index()]
    }

    #[inline]
    fn link(self, id: Id) -> Option<Element<'d>> {
        (id != Id::NONE).then_some(Element { id, ..self })
    }

    #[inline]
    pub fn id(self) -> Id {
        self.id
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.data().kind
    }

    #[inline]
    pub fn span(self) -> Span {
        self.data().span
    }

    #[inline]
    pub fn present(self) -> AttrSet {
        self.data().present
    }

    #[inline]
    pub fn has(self, name: Attr) -> bool {
        self.present().contains(name)
    }

    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (Attr, &'d str)> {
        let (data, document) = (self.data(), self.document);
        let attributes = &document.attributes[data.first_attribute as usize..];
        attributes[..data.attribute_count as usize]
            .iter()
            .map(|attribute| (attribute.name, &document.values[attribute.value.range()]))
    }

    #[inline(always)]
    pub fn get(self, name: Attr) -> Option<&'d str> {
        if self.has(name) { self.find(name) } else { None }
    }

    fn find(self, name: Attr) -> Option<&'d str> {
        let attributes = &self.document.attributes[self.data().first_attribute as usize..];
        let attribute = attributes.iter().find(|attribute| attribute.name == name)?;
        Some(&self.document.values[attribute.value.range()])
    }

    /// The value of an attribute, which is empty if there is none.
    #[inline]
    pub fn text(self, name: Attr) -> &'d str {
        self.get(name).unwrap_or_default()
    }

    #[inline(always)]
    pub fn flag(self, name: Attr) -> bool {
        self.get(name) == Some("true")
    }

    #[inline(always)]
    pub fn count(self, name: Attr) -> Option<usize> {
        self.get(name)?.parse().ok()
    }

    #[inline]
    pub fn first_child(self) -> Option<Element<'d>> {
        self.link(self.data().first_child)
    }

    #[inline]
    pub fn last_child(self) -> Option<Element<'d>> {
        self.link(self.data().last_child)
    }

    #[inline]
    pub fn next_sibling(self) -> Option<Element<'d>> {
        self.link(self.data().next_sibling)
    }

    #[inline]
    pub fn children(self) -> Children<'d> {
        Children(self.first_child())
    }

    #[inline]
    pub fn child(self, kind: Kind) -> Option<Element<'d>> {
        self.children().find(|child| child.kind() == kind)
    }

    /// This element and all below it in document order, without recursion.
    pub fn subtree(self) -> impl Iterator<Item = Element<'d>> {
        let mut pending = Vec::from_iter(self.first_child());
        std::iter::once(self).chain(std::iter::from_fn(move || {
            let element = pending.pop()?;
            pending.extend(element.next_sibling());
            pending.extend(element.first_child());
            Some(element)
        }))
    }

    /// The section that a member must stand in, or that a `section` opens.
    pub fn section(self) -> Option<Section> {
        let keyword = match self.kind() {
            Kind::Section => self.text(Attr::Kind),
            Kind::Equation | Kind::Algorithm => self.kind().name(),
            Kind::Definition | Kind::Component | Kind::Import | Kind::Extends => {
                self.get(Attr::Visibility).unwrap_or("public")
            }
            _ => return None,
        };
        let is_initial = self.flag(Attr::Initial);
        Section::ALL.into_iter().find(|it| it.keyword() == keyword && it.is_initial() == is_initial)
    }
}

#[derive(Clone)]
pub(crate) struct Children<'d>(Option<Element<'d>>);

impl<'d> Children<'d> {
    #[inline]
    pub fn peek(&self) -> Option<Element<'d>> {
        self.0
    }

    /// Takes the next child if it passes `test`.
    #[inline]
    pub fn next_if(&mut self, test: impl FnOnce(Element<'d>) -> bool) -> Option<Element<'d>> {
        self.0.filter(|&next| test(next)).and_then(|_| self.next())
    }

    /// Takes the next child if it has this kind.
    #[inline]
    pub fn eat(&mut self, kind: Kind) -> Option<Element<'d>> {
        self.next_if(|next| next.kind() == kind)
    }
}

impl<'d> Iterator for Children<'d> {
    type Item = Element<'d>;

    #[inline]
    fn next(&mut self) -> Option<Element<'d>> {
        let element = self.0?;
        self.0 = element.next_sibling();
        Some(element)
    }
}
