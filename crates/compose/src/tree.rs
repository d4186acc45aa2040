//! A `xot` arena, with elements and attributes by name.

use moxml_library::Error;
pub(crate) use moxml_refactor::names::{is_full_name, is_name, split_last};
use moxml_syntax::Encoding;
use moxml_xml::{Event, Options, Xml};
pub(crate) use xot::Node;
use xot::{NodeEdge, Value, Xot};

use crate::refusal::{Result, refuse};

const ONLY_ELEMENTS: &str = "one element can be put in or beside another";

#[derive(Clone, Default)]
pub(crate) struct Tree(Xot);

impl Tree {
    pub fn xot(&self) -> &Xot {
        &self.0
    }

    pub fn name(&self, node: Node) -> &str {
        self.0.element(node).map_or("", |element| self.0.local_name_str(element.name()))
    }

    pub fn is(&self, node: Node, name: &str) -> bool {
        self.name(node) == name
    }

    pub fn get(&self, node: Node, attribute: &str) -> Option<&str> {
        self.0.get_attribute(node, self.0.name(attribute)?)
    }

    pub fn flag(&self, node: Node, attribute: &str) -> bool {
        self.get(node, attribute) == Some("true")
    }

    pub fn set(&mut self, node: Node, attribute: &str, value: &str) {
        let name = self.0.add_name(attribute);
        self.0.set_attribute(node, name, value);
    }

    pub fn unset(&mut self, node: Node, attribute: &str) {
        self.0.name(attribute).into_iter().for_each(|name| self.0.remove_attribute(node, name));
    }

    pub fn set_flag(&mut self, node: Node, attribute: &str, is_set: bool) {
        if is_set { self.set(node, attribute, "true") } else { self.unset(node, attribute) }
    }

    pub fn rename(&mut self, node: Node, name: &str) {
        let name = self.0.add_name(name);
        self.0.set_element_name(node, name);
    }

    pub fn parent(&self, node: Node) -> Option<Node> {
        self.0.parent(node)
    }

    pub fn children(&self, node: Node) -> Vec<Node> {
        self.0.children(node).collect()
    }

    pub fn child(&self, node: Node, name: &str) -> Option<Node> {
        self.any_child(node, &[name])
    }

    pub fn any_child(&self, node: Node, names: &[&str]) -> Option<Node> {
        self.0.children(node).find(|&child| names.contains(&self.name(child)))
    }

    /// `node` first.
    pub fn descendants(&self, node: Node) -> Vec<Node> {
        self.0.descendants(node).collect()
    }

    pub fn element(&mut self, name: &str, attributes: &[(&str, &str)]) -> Node {
        let name = self.0.add_name(name);
        let node = self.0.new_element(name);
        attributes.iter().for_each(|(attribute, value)| self.set(node, attribute, value));
        node
    }

    /// Puts `child` before `next`, or else last. Returns it.
    pub fn insert(&mut self, parent: Node, child: Node, next: Option<Node>) -> Node {
        match next {
            Some(next) if next == child => {}
            Some(next) => self.0.insert_before(next, child).expect(ONLY_ELEMENTS),
            None => self.0.append(parent, child).expect(ONLY_ELEMENTS),
        }
        child
    }

    /// The child `name`. If there is none, it is made, before the first child named in `later`.
    pub fn ensure(&mut self, parent: Node, name: &str, later: &[&str]) -> Node {
        self.child(parent, name).unwrap_or_else(|| {
            let child = self.element(name, &[]);
            self.insert(parent, child, self.any_child(parent, later))
        })
    }

    pub fn remove(&mut self, node: Node) {
        self.0.detach(node).expect(ONLY_ELEMENTS);
    }

    pub fn replace(&mut self, old: Node, new: Node) {
        self.0.insert_before(old, new).expect(ONLY_ELEMENTS);
        self.remove(old);
    }

    pub fn events(&self, node: Node) -> impl Iterator<Item = Event<'_>> {
        self.0.all_traverse(node).filter_map(|edge| match edge {
            NodeEdge::Start(node) => match self.0.value(node) {
                Value::Element(element) => {
                    Some(Event::Start(self.0.local_name_str(element.name())))
                }
                Value::Attribute(it) => {
                    Some(Event::Attribute(self.0.local_name_str(it.name()), it.value()))
                }
                _ => None,
            },
            NodeEdge::End(node) => self.0.is_element(node).then_some(Event::End),
        })
    }

    /// An element joins its parent when it ends, for `xot` walks all ancestors to add a child.
    fn receive(&mut self, open: &mut Vec<Node>, event: Event) {
        match (event, &open[..]) {
            (Event::Start(name), _) => open.push(self.element(name, &[])),
            (Event::Attribute(name, value), &[.., node]) => self.set(node, name, value),
            (Event::End, &[.., parent, child]) => {
                self.insert(parent, child, None);
                open.pop();
            }
            _ => {}
        }
    }

    pub fn duplicate(&mut self, node: Node) -> Node {
        self.0.clone_node(node)
    }

    /// A copy of a node of another tree, without a parent.
    pub fn import(&mut self, other: &Tree, node: Node) -> Node {
        let mut open = Vec::new();
        other.events(node).for_each(|event| self.receive(&mut open, event));
        open[0]
    }

    /// The `program` for the text of a file, without a parent.
    pub fn parse(&mut self, text: String) -> Result<Node> {
        let syntax = moxml_syntax::parse(text);
        let xml = Xml::program(&syntax, Encoding::default(), None, Options::default());
        let xml = xml.or_else(|error| refuse(error.rule, error.message))?;
        let mut open = Vec::new();
        xml.send(|event| self.receive(&mut open, event));
        Ok(open[0])
    }

    /// The children of the class that has `body` for its text, if that is all that `body` makes.
    pub fn parse_body(&mut self, body: &str) -> Result<Vec<Node>> {
        let program = self.parse(format!("model Fragment\n{body}\nend Fragment;"))?;
        match self.children(program)[..] {
            [class]
                if self.get(class, "string_comment").is_none()
                    && self.child(class, "string_comment").is_none() =>
            {
                Ok(self.children(class))
            }
            _ => refuse("syntax", "this is more than the members of one class"),
        }
    }

    pub fn parse_expression(&mut self, code: &str) -> Result<Node> {
        let members = self.parse_body(&format!("Real value = {code}\n;"))?;
        let parts = members.iter().flat_map(|&member| self.children(member)).collect::<Vec<_>>();
        match parts[..] {
            [binding] if members.len() == 1 => Ok(self.children(binding)[0]),
            _ => refuse(
                "syntax",
                format!("{} is more than one expression", moxml_syntax::Diagnostic::quote(code)),
            ),
        }
    }

    /// Whether two nodes are the same apart from layout and descriptions.
    pub fn same_code(&self, first: Node, other: &Tree, second: Node) -> bool {
        self.code(first) == other.code(second)
    }

    fn code(&self, node: Node) -> Vec<(&str, &str)> {
        let mut skipped = 0;
        let parts = self.events(node).filter_map(|event| {
            let part = match event {
                Event::Start("comment" | "annotation" | "string_comment") => (("", ""), 1),
                Event::Start(name) => ((name, ""), (skipped > 0) as i32),
                Event::Attribute("layout" | "string_comment" | "list", _) => return None,
                Event::Attribute(name, value) => ((name, value), 0),
                Event::End => (("/", ""), -((skipped > 0) as i32)),
            };
            let was_skipping = skipped > 0;
            skipped += part.1;
            (!was_skipping && skipped == 0).then_some(part.0)
        });
        parts.collect()
    }

    /// The names in a `component_reference`.
    pub fn parts(&self, reference: Node) -> Vec<&str> {
        let links =
            std::iter::successors(Some(reference), |&it| self.child(it, "component_reference"));
        links.filter_map(|it| self.get(it, "ident")).collect()
    }
}

/// Whether `text` is one identifier, and no keyword.
pub(crate) fn check_name(text: &str) -> Result<()> {
    if is_name(text) {
        Ok(())
    } else {
        refuse(
            "illegal-name",
            format!("{} is no Modelica name", moxml_syntax::Diagnostic::quote(text)),
        )
    }
}

impl From<Vec<moxml_syntax::Diagnostic>> for crate::Refusal {
    fn from(errors: Vec<moxml_syntax::Diagnostic>) -> Self {
        let first = errors.into_iter().find(|it| it.is_error());
        first.map_or(Error::new("this is no class").into(), |it| Self::new(it.rule, it.message))
    }
}
