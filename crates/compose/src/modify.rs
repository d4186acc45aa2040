//! Modifiers, descriptions and annotations in a tree.
//!
//! A *holder* is whatever can have modifiers: a component, a modifier, a base clause, an annotation.

use moxml_xml::HOOK_ANNOTATION;

use crate::refusal::{Result, refuse};
use crate::tree::{Node, Tree};
use crate::value::escaped;

const BINDINGS: &[&str] = &["modification_equals", "modification_assign"];
const AFTER_MODIFICATION: &[&str] = &["conditional", "comment", "constrain", "string_comment"];
const AFTER_ARGUMENTS: &[&str] =
    &["modification_equals", "modification_assign", "annotation", "comment"];
const ATTRIBUTES: [&str; 10] = [
    "quantity",
    "unit",
    "displayUnit",
    "min",
    "max",
    "start",
    "fixed",
    "nominal",
    "unbounded",
    "stateSelect",
];
const SHORT_FORMS: &[&str] = &["derived", "enumeration", "pder"];
const INHERITED_PREFIXES: [&str; 7] =
    ["visibility", "variability", "direction", "flow", "stream", "innerouter", "layout"];

impl Tree {
    /// The component or class in a redeclaration, and else `node`.
    pub fn declared(&self, node: Node) -> Node {
        self.any_child(node, &["component", "definition"])
            .filter(|_| self.is(node, "element_redeclaration"))
            .unwrap_or(node)
    }

    /// The node whose children are the modifiers of `holder`.
    fn list(&self, holder: Node) -> Option<Node> {
        let holder = self.declared(holder);
        match self.name(holder) {
            "component" | "element_modification" => self.child(holder, "modification_arguments"),
            "definition" => self.child(holder, "derived"),
            _ => Some(holder),
        }
    }

    fn ensure_list(&mut self, holder: Node) -> Result<Node> {
        let holder = self.declared(holder);
        if let Some(list) = self.list(holder) {
            return Ok(list);
        }
        if self.is(holder, "definition") {
            let name = self.get(holder, "ident").unwrap_or_default();
            return refuse(
                "unknown-hook",
                format!("`{name}` is a class that is written out, so it takes no modifiers here"),
            );
        }
        let list = self.ensure(holder, "modification_arguments", AFTER_MODIFICATION);
        if let Some(binding) = self.any_child(holder, BINDINGS) {
            self.insert(list, binding, None);
        }
        Ok(list)
    }

    pub fn modifiers(&self, holder: Node) -> Vec<Node> {
        let mut children = self.list(holder).map_or(Vec::new(), |list| self.children(list));
        children.retain(|&it| {
            matches!(self.name(it), "element_modification" | "element_redeclaration")
        });
        children
    }

    pub fn add_modifier(&mut self, holder: Node, modifier: Node) -> Result<Node> {
        let list = self.ensure_list(holder)?;
        Ok(self.insert(list, modifier, self.any_child(list, AFTER_ARGUMENTS)))
    }

    /// What a modifier or redeclaration is for.
    pub fn path_of(&self, modifier: Node) -> Vec<&str> {
        match self.child(modifier, "component_reference") {
            Some(reference) => self.parts(reference),
            None => Vec::from_iter(self.get(self.declared(modifier), "ident")),
        }
    }

    /// The modifiers on the way to `path`, each with the number of names up to its end. It is the
    /// way that gets furthest, whether it is written as `a.b` or as `a(b)`.
    pub fn way(&self, holder: Node, path: &[&str]) -> Vec<(Node, usize)> {
        let ways = self.modifiers(holder).into_iter().filter_map(|modifier| {
            let own = self.path_of(modifier);
            let rest = self
                .way(modifier, path.strip_prefix(&own[..])?)
                .into_iter()
                .map(|(it, length)| (it, own.len() + length));
            Some([(modifier, own.len())].into_iter().chain(rest).collect::<Vec<_>>())
        });
        let has_value = |node| self.binding(node).is_some();
        ways.max_by_key(|way| way.last().map(|&(node, length)| (length, has_value(node))))
            .unwrap_or_default()
    }

    pub fn find_modifier(&self, holder: Node, path: &[&str]) -> Option<Node> {
        self.way(holder, path).pop().filter(|it| it.1 == path.len()).map(|it| it.0)
    }

    /// The modifier for `path`, or `holder` if that is empty.
    pub fn ensure_modifier(&mut self, holder: Node, path: &[&str]) -> Result<Node> {
        let (start, length) = self.way(holder, path).pop().unwrap_or((holder, 0));
        path[length..].iter().try_fold(start, |outer, name| {
            let modifier = self.element("element_modification", &[]);
            let reference = self.element("component_reference", &[("ident", name)]);
            self.insert(modifier, reference, None);
            self.add_modifier(outer, modifier)
        })
    }

    pub fn binding(&self, holder: Node) -> Option<Node> {
        let holder = self.declared(holder);
        self.any_child(self.child(holder, "modification_arguments").unwrap_or(holder), BINDINGS)
    }

    pub fn value(&self, holder: Node) -> Option<Node> {
        self.children(self.binding(holder)?).pop()
    }

    pub fn set_value(&mut self, holder: Node, expression: Node) {
        let holder = self.declared(holder);
        if let Some(old) = self.value(holder) {
            return self.replace(old, expression);
        }
        let binding = self.ensure(
            self.list(holder).unwrap_or(holder),
            "modification_equals",
            AFTER_MODIFICATION,
        );
        self.insert(binding, expression, None);
    }

    /// Also removes the lists, modifiers and annotations that it leaves empty.
    pub fn prune(&mut self, node: Node) {
        let Some(parent) = self.parent(node) else { return };
        self.remove(node);
        match (self.name(parent), &self.children(parent)[..]) {
            ("modification_arguments" | "annotation" | "comment", [])
            | ("element_modification", [_]) => self.prune(parent),
            ("modification_arguments", &[binding]) if BINDINGS.contains(&self.name(binding)) => {
                self.replace(parent, binding)
            }
            _ => {}
        }
    }

    /// Applies `modifier`, of this tree, to the holder that its name leads to.
    pub fn merge(&mut self, holder: Node, modifier: Node) -> Result<()> {
        let path: Vec<String> = self.path_of(modifier).into_iter().map(String::from).collect();
        let path: Vec<_> = path.iter().map(String::as_str).collect();
        if self.modifiers(holder).into_iter().all(|it| self.path_of(it).first() != path.first()) {
            return self.add_modifier(holder, modifier).map(drop);
        }
        let target = self.nested_modifier(holder, &path)?;
        self.apply(target, modifier)
    }

    /// As `ensure_modifier`, but with all that is said about `path` and its parts in that one node.
    pub fn nested_modifier(&mut self, holder: Node, path: &[&str]) -> Result<Node> {
        path.iter().try_fold(holder, |outer, name| {
            let mut related = self.modifiers(outer);
            related.retain(|&it| self.path_of(it).first() == Some(name));
            related.iter().try_for_each(|&it| self.nest(it))?;
            for &other in related.iter().skip(1) {
                self.remove(other);
                self.apply(related[0], other)?;
            }
            self.ensure_modifier(outer, &[name])
        })
    }

    /// Turns `a.b.c = 1` into `a(b(c = 1))`.
    fn nest(&mut self, modifier: Node) -> Result<()> {
        let Some(rest) = self
            .child(modifier, "component_reference")
            .and_then(|it| self.child(it, "component_reference"))
        else {
            return Ok(());
        };
        let inner = self.element("element_modification", &[]);
        for part in [rest].into_iter().chain(self.children(modifier).into_iter().skip(1)) {
            self.insert(inner, part, None);
        }
        self.set_flag(inner, "final", self.flag(modifier, "final"));
        self.unset(modifier, "final");
        self.add_modifier(modifier, inner).and_then(|inner| self.nest(inner))
    }

    /// A value for a whole record overrides those that its parts had. Their attributes stay.
    fn drop_parts(&mut self, holder: Node) {
        for modifier in self
            .modifiers(holder)
            .into_iter()
            .filter(|&it| self.is(it, "element_modification"))
            .collect::<Vec<_>>()
        {
            if !self.path_of(modifier).last().is_some_and(|it| ATTRIBUTES.contains(it)) {
                self.drop_parts(modifier);
                self.binding(modifier).into_iter().for_each(|it| self.prune(it));
            }
        }
    }

    /// Gives `target` all that `modifier` says about it. What it says already is overridden.
    pub fn apply(&mut self, target: Node, modifier: Node) -> Result<()> {
        let is_declaration = matches!(self.name(target), "component" | "definition");
        for flag in ["final", "each"].into_iter().take(2 - is_declaration as usize) {
            if self.flag(modifier, flag) {
                self.set_flag(target, flag, true);
            }
        }
        if self.is(modifier, "element_redeclaration") {
            return self.redeclare(target, modifier);
        }
        match self.value(modifier) {
            Some(value) if self.is(value, "break") && is_declaration => {
                self.binding(target).into_iter().for_each(|it| self.prune(it))
            }
            Some(value) => {
                self.set_value(target, value);
                self.drop_parts(target);
                self.set_flag(target, "each", !is_declaration && self.flag(modifier, "each"));
            }
            None => {}
        }
        self.modifiers(modifier).into_iter().try_for_each(|inner| self.merge(target, inner))
    }

    /// Puts `new`, a redeclaration or a declaration, in the place of `old`. It takes over what
    /// section 7.3 lets it inherit.
    pub fn redeclare(&mut self, old: Node, new: Node) -> Result<()> {
        let (declared, constraint) = (self.declared(new), self.child(old, "constrain"));
        let is_modifier = self.name(old).starts_with("element_");
        let inherited =
            match constraint.and_then(|it| self.any_child(it, &["constrainedby", "extends"])) {
                Some(clause) => Some(self.duplicate(clause)),
                None => (!self.is(old, "element_redeclaration") && !self.flag(old, "redeclare"))
                    .then_some(old),
            };
        let own = self.modifiers(declared);
        own.iter().for_each(|&modifier| self.remove(modifier));
        for modifier in inherited.map_or(Vec::new(), |it| self.modifiers(it)).into_iter().chain(own)
        {
            self.merge(declared, modifier)?;
        }
        if let Some(value) =
            self.value(old).filter(|_| self.value(declared).is_none() && inherited.is_some())
        {
            self.set_value(declared, value);
        }
        if is_modifier {
            self.replace(old, new);
            return Ok(());
        }
        for prefix in INHERITED_PREFIXES {
            let is_own = self.get(declared, prefix).is_some() && prefix != "visibility";
            self.get(old, prefix)
                .filter(|_| !is_own)
                .map(String::from)
                .inspect(|value| self.set(declared, prefix, value));
        }
        for (flag, source) in [("redeclare", old), ("replaceable", new), ("final", new)] {
            self.set_flag(declared, flag, self.flag(source, flag));
        }
        let has_dimensions =
            self.any_child(declared, &["type_array_subscripts", "array_subscripts"]).is_some();
        let kept = [
            (
                self.child(old, "array_subscripts").filter(|_| !has_dimensions),
                self.children(declared).first().copied(),
            ),
            (self.child(old, "conditional"), self.child(declared, "comment")),
            (
                self.child(old, "comment").filter(|_| self.child(declared, "comment").is_none()),
                None,
            ),
            (
                self.child(new, "constrain")
                    .or(constraint)
                    .filter(|_| self.flag(declared, "replaceable")),
                None,
            ),
        ];
        for (part, next) in kept {
            if let Some(part) = part {
                self.insert(declared, part, next);
            }
        }
        self.replace(old, declared);
        Ok(())
    }

    fn comment(&mut self, member: Node) -> Node {
        self.ensure(
            self.any_child(member, SHORT_FORMS).unwrap_or(member),
            "comment",
            &["constrain"],
        )
    }

    fn is_long_class(&self, member: Node) -> bool {
        self.is(member, "definition") && self.any_child(member, SHORT_FORMS).is_none()
    }

    pub fn set_description(&mut self, member: Node, text: &str) {
        if self.is_long_class(member) {
            self.child(member, "string_comment").into_iter().for_each(|sum| self.remove(sum));
            return self.set(member, "string_comment", &escaped(text));
        }
        let comment = self.comment(member);
        let description = self.ensure(comment, "string_comment", &["annotation"]);
        self.children(description).into_iter().for_each(|old| self.remove(old));
        let literal = self.element("string_literal", &[("value", &escaped(text))]);
        self.insert(description, literal, None);
    }

    pub fn annotation(&self, member: Node) -> Option<Node> {
        let holder = self.any_child(member, SHORT_FORMS).unwrap_or(member);
        self.child(self.child(holder, "comment").unwrap_or(holder), "annotation")
    }

    pub fn ensure_annotation(&mut self, member: Node) -> Node {
        let holder = if self.is_long_class(member) || self.is(member, "extends") {
            member
        } else {
            self.comment(member)
        };
        self.ensure(holder, "annotation", &["constrain"])
    }

    /// Merges `entries`, which are Modelica text, into the annotation of `member`.
    pub fn annotate(&mut self, member: Node, entries: &str) -> Result<()> {
        let [new] = self.parse_body(&format!("annotation({entries}\n);"))?[..] else {
            return refuse("syntax", "this is more than the entries of one annotation");
        };
        let annotation = self.ensure_annotation(member);
        self.modifiers(new).into_iter().try_for_each(|entry| self.merge(annotation, entry))
    }

    /// The annotations that declare a hook on `member`, each with the name of the hook.
    pub fn marks(&self, member: Node) -> Vec<(Node, String)> {
        let entries = self.annotation(member).map_or(Vec::new(), |it| self.modifiers(it));
        let name = |mark| self.get(self.value(self.find_modifier(mark, &["name"])?)?, "value");
        let marks = entries.into_iter().filter(|&it| self.path_of(it) == [HOOK_ANNOTATION]);
        marks
            .map(|mark| (mark, name(mark).or(self.get(member, "ident")).unwrap_or_default().into()))
            .collect()
    }
}
