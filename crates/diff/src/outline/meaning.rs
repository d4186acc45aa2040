//! Digests of code, which are equal where it differs only in what means nothing.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use moxml_semantics::{Class, Declaration, Element, Path, Scope, Via};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::Digest;
use crate::renames::Renames;

pub(crate) fn digest(value: impl Hash) -> Digest {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

pub(super) struct Meaning<'a, 'r> {
    pub scope: Scope<'a>,
    pub renames: &'r Renames,
    /// The class whose own members keep their simple names, so that it can be known when it has moved.
    pub home: &'a Class<'a>,
    /// Drawings have names of their own, and hardly any others but those of components.
    pub is_drawing: bool,
    pub is_doubtful: bool,
    /// Whether the type of a number counts here. Elsewhere `1` is as good as `1.0`.
    pub keeps_types: bool,
    pub indices: Vec<&'a str>,
}

/// A modifier that has a value or a prefix, a redeclaration, or a `break`.
pub(super) struct Leaf<'a> {
    /// However it is nested, and under the renames that are known.
    pub path: String,
    pub node: Node<'a>,
    pub is_final: bool,
    pub meaning: Digest,
}

impl<'a> Meaning<'a, '_> {
    pub fn of(&mut self, mut node: Node<'a>) -> Digest {
        // Chains can be very long, so left operands are followed in a loop.
        let mut operations = Vec::new();
        while let (NodeKind::Binary | NodeKind::Parenthesized, Some(left)) =
            (node.kind(), node.first_child())
        {
            operations.extend(
                left.next_sibling().map(|right| (left.last_token().next().text(), self.of(right))),
            );
            node = left;
        }
        operations
            .into_iter()
            .rfold(self.of_operand(node), |left, operation| digest((left, operation)))
    }

    fn of_operand(&mut self, node: Node<'a>) -> Digest {
        use NodeKind::*;
        match node.kind() {
            Integer | Real => digest((
                node.text().parse::<f64>().map(f64::to_bits).ok(),
                self.keeps_types.then_some(node.kind()),
            )),
            String | DescriptionString => digest(
                ast::string_value(node).map(|it| it.replace("\r\n", "\n").replace('\r', "\n")),
            ),
            Unary if node.first_token().text() == "+" => {
                node.first_child().map_or(0, |it| self.of(it))
            }
            Name | Reference => {
                let subscripts =
                    ast::parts(node).filter_map(|it| it.subscripts.map(|list| self.of(list)));
                let subscripts = Vec::from_iter(subscripts);
                digest((self.name(node), subscripts))
            }
            Call | PartialApplication => self.call(node),
            Class | ComponentClause | Constraint => self.declaration(node),
            _ => {
                let outer = self.indices.len();
                self.indices.extend(node.children_of(ForIndex).map(|it| it.first_token().text()));
                let children = node
                    .children()
                    .filter(|it| !matches!(it.kind(), Annotation | DescriptionString));
                let is_unordered = |it: &Node| it.kind() == Equation || node.kind() == Connect;
                let (unordered, ordered): (Vec<_>, Vec<_>) = children.partition(is_unordered);
                let [mut unordered, ordered] = [unordered, ordered]
                    .map(|all| Vec::from_iter(all.into_iter().map(|it| self.of(it))));
                unordered.sort_unstable();
                self.indices.truncate(outer);
                digest((Vec::from_iter(node.own_tokens().map(|it| it.text())), ordered, unordered))
            }
        }
    }

    fn path(&self, name: Node<'a>) -> Path<'a> {
        match name.parent().map(Node::kind) {
            Some(NodeKind::Import) => self.scope.global_path(name),
            Some(NodeKind::Extends) => {
                self.scope.class().map(|it| it.base_path(name)).unwrap_or_default()
            }
            _ => self.scope.path(name),
        }
    }

    /// One spelling for all the names of a thing.
    pub fn name(&mut self, name: Node<'a>) -> String {
        let first = name.first_token().text();
        if self.indices.contains(&first) || self.is_drawing && self.home.member(first).is_none() {
            return ast::dotted(name);
        }
        let path = self.path(name);
        self.is_doubtful |= path.miss.is_some();
        let is_plain = |it: &&moxml_semantics::Step| {
            it.element.is_class() && !it.element.has(Prefixes::REPLACEABLE)
        };
        let start =
            path.steps.iter().take(path.steps.len().saturating_sub(1)).take_while(is_plain).count();
        let mut parts: Vec<String> =
            path.elements().skip(start).map(|it| self.renames.element(it).into()).collect();
        if let Some(step) = path
            .steps
            .get(start)
            .filter(|it| !it.element.declaration.is_predefined() || it.via != Via::Global)
        {
            let holder = step.element.holder.map(|it| it.root().element);
            let is_home =
                holder.is_some_and(|it| it.declaration.node == self.home.declaration().node);
            let full_name = holder.map_or(String::new(), |it| it.full_name() + ".") + &parts[0];
            let renamed = self.renames.class(&full_name);
            let home = is_home.then(|| self.renames.class(&self.home.element.full_name()) + ".");
            parts[0] =
                home.and_then(|it| renamed.strip_prefix(&it).map(String::from)).unwrap_or(renamed);
            // Its full name would not follow a redeclaration.
            if step.element.has(Prefixes::REPLACEABLE) && step.via == Via::Enclosing {
                parts[0].insert(0, '^');
            }
        }
        parts.extend(ast::parts(name).skip(path.steps.len()).map(|it| it.name.text().into()));
        // Without the library, an import still tells the full name.
        let import = self
            .scope
            .classes()
            .filter(|_| path.steps.is_empty() && !ast::is_global(name))
            .find_map(|it| it.import_of(first));
        if let Some(imported) = import.filter(|it| it.import.path != name) {
            parts[0] = ast::dotted(imported.import.path)
                + if imported.is_listed { "." } else { "" }
                + if imported.is_listed { first } else { "" };
        }
        parts.join(".")
    }

    fn member_name(&self, class: Option<&'a Class<'a>>, name: &'a str) -> String {
        class.and_then(|it| it.member(name)).map_or(name, |it| self.renames.element(it)).into()
    }

    /// The class that `name` stands for, if a member of any class is renamed.
    pub fn target(&self, name: Option<Node<'a>>) -> Option<&'a Class<'a>> {
        self.path(name.filter(|_| self.renames.has_elements() && !self.is_drawing)?)
            .element()?
            .class()
    }

    fn call(&mut self, call: Node<'a>) -> Digest {
        let (function, outer) = (call.first_child().map(|it| self.of(it)), self.indices.len());
        let (target, list) = (self.target(call.first_child()), call.child(NodeKind::Arguments));
        self.indices.extend(
            list.into_iter()
                .flat_map(|it| it.children_of(NodeKind::ForIndex))
                .map(|it| it.first_token().text()),
        );
        let kept_types = self.keeps_types;
        self.keeps_types |= matches!(call.first_token().text(), "fill" | "String");
        let (mut positional, mut named) = (Vec::new(), Vec::new());
        for argument in list.into_iter().flat_map(Node::children) {
            match argument.children().nth(1).filter(|_| argument.kind() == NodeKind::NamedArgument)
            {
                Some(value) => named.push((
                    self.member_name(target, argument.first_token().text()),
                    self.of(value),
                )),
                None => positional.push(self.of(argument)),
            }
        }
        named.sort();
        self.keeps_types = kept_types;
        self.indices.truncate(outer);
        digest((call.kind(), function, positional, named))
    }

    /// What a redeclaration declares, or a constraining clause, without name, value and modifiers.
    fn declaration(&mut self, node: Node<'a>) -> Digest {
        use NodeKind::*;
        let inner = node.child(Component).or(node.child(ShortClass));
        let parts = node
            .children()
            .filter(|it| Some(*it) != inner)
            .chain(inner.into_iter().flat_map(Node::children));
        let parts = parts.filter(|it| {
            !matches!(
                it.kind(),
                Ident | ClassModification | Binding | Annotation | DescriptionString
            )
        });
        digest((Prefixes::of(node).bits(), Vec::from_iter(parts.map(|it| self.of(it)))))
    }

    /// The modifiers in the parentheses of `owner`, in order of path.
    pub fn modifiers(&mut self, owner: Node<'a>, target: Option<&'a Class<'a>>) -> Vec<Leaf<'a>> {
        let mut leaves = Vec::new();
        self.add_leaves(owner, target, "", &mut leaves);
        leaves.sort_by(|a, b| (&a.path, a.meaning).cmp(&(&b.path, b.meaning)));
        leaves
    }

    fn add_leaves(
        &mut self,
        owner: Node<'a>,
        target: Option<&'a Class<'a>>,
        outer: &str,
        leaves: &mut Vec<Leaf<'a>>,
    ) {
        for node in ast::arguments(owner) {
            let prefixes = Prefixes::of(node) - Prefixes::REDECLARE;
            let leaf = |path, meaning| Leaf {
                path,
                node,
                is_final: prefixes.contains(Prefixes::FINAL),
                meaning: digest((prefixes.bits(), meaning)),
            };
            let Some(modifier) = ast::Modifier::cast(node) else {
                let meaning = digest(Vec::from_iter(node.children().map(|it| self.of(it))));
                let Some(declared) = Declaration::redeclared(node) else {
                    leaves.push(leaf(format!("{outer}break"), meaning));
                    continue;
                };
                let path = outer.to_owned()
                    + &self.member_name(
                        target,
                        declared.child(NodeKind::Ident).map_or("", Node::text),
                    );
                leaves.push(leaf(path.clone(), meaning));
                leaves.extend(
                    ast::binding(declared)
                        .map(|value| Leaf { node: value, ..leaf(path.clone(), self.of(value)) }),
                );
                for owner in [declared.child(NodeKind::ShortClass).unwrap_or(declared)]
                    .into_iter()
                    .chain(node.child(NodeKind::Constraint))
                {
                    let name = owner
                        .child(NodeKind::Name)
                        .or_else(|| owner.parent()?.child(NodeKind::Name));
                    self.add_leaves(owner, self.target(name), &format!("{path}."), leaves);
                }
                continue;
            };
            let (mut path, mut class) = (outer.to_owned(), target);
            for part in ast::parts(modifier.path()) {
                path.extend([
                    &*self.member_name(class, part.name.text()),
                    part.subscripts.map_or("", Node::text),
                    ".",
                ]);
                class = class.and_then(|it| it.member(part.name.text())).and_then(Element::class);
            }
            if modifier.value().is_some() || !prefixes.is_empty() {
                leaves.push(leaf(
                    path[..path.len() - 1].into(),
                    modifier.value().map_or(0, |it| self.of(it)),
                ));
            }
            self.add_leaves(node, class, &path, leaves);
        }
    }
}
