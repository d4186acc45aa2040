//! From the instance tree to an outline.

use moxml_library::Source;
use moxml_semantics::{Class, Declaration, Element, Layer, Scope};
use moxml_syntax::ast::{self, Import, Prefixes, Restriction, Specifier};
use moxml_syntax::{Node, NodeKind, Section};

use super::meaning::{Meaning, digest};
use super::{Body, Clause, Code, Digest, Fact, Member, Outline};
use crate::renames::Renames;
use crate::{Aspect, Impact, Passage, impact};

impl Outline {
    /// Without `with_body`, it has only what is said about the class as a whole.
    pub fn of<'a>(
        name: &str,
        class: &'a Class<'a>,
        source: &'a Source,
        renames: &Renames,
        with_body: bool,
    ) -> Outline {
        let reader = Reader { home: class, scope: Scope::Class(class), source, renames };
        let heading = format!("{} {}", class.restriction().keywords(), class.name());
        let description = reader
            .commented()
            .child(NodeKind::DescriptionString)
            .map(|it| format!(" {}", it.text()));
        Outline {
            name: name.into(),
            lookup_name: class.element.full_name(),
            restriction: class.restriction(),
            is_public: Scope::Class(class).classes().all(|it| !it.element.has(Prefixes::PROTECTED)),
            is_replaceable: class.element.original().has(Prefixes::REPLACEABLE),
            heading: reader
                .passage(class.declaration().ident, heading + &description.unwrap_or_default()),
            facts: reader.class_facts(),
            body: if with_body { reader.body() } else { Body::default() },
        }
    }
}

#[derive(Clone, Copy)]
struct Reader<'a, 'r> {
    home: &'a Class<'a>,
    scope: Scope<'a>,
    source: &'a Source,
    renames: &'r Renames,
}

/// The lines of a block or drawing, with the indentation of the first taken from all.
fn dedented(source: &Source, node: Node) -> String {
    let before = &source.tree.text()[..node.span().start as usize];
    let line = &before[before.rfind(['\n', '\r']).map_or(0, |it| it + 1)..];
    let indent = &line[..line.len() - line.trim_start().len()];
    Vec::from_iter(node.text().lines().map(|line| line.strip_prefix(indent).unwrap_or(line)))
        .join("\n")
}

impl<'a, 'r> Reader<'a, 'r> {
    fn meaning(&self) -> Meaning<'a, 'r> {
        Meaning {
            scope: self.scope,
            renames: self.renames,
            home: self.home,
            is_drawing: false,
            is_doubtful: false,
            keeps_types: false,
            indices: Vec::new(),
        }
    }

    fn body(&self) -> Body {
        let (class, declaration) = (self.home, self.home.declaration());
        let is_own = |it: &&'a Element<'a>| {
            it.declaration.node.ancestors().find(|it| it.kind() == NodeKind::Class)
                == Some(declaration.node)
                && !it.declaration.is_in_modifier()
        };
        let values = class
            .elements()
            .iter()
            .copied()
            .filter(|it| !it.is_class() && !it.declaration.is_predefined());
        let (own, inherited): (Vec<_>, Vec<_>) = values.partition(is_own);
        let stored =
            declaration.folder().into_iter().flat_map(|it| it.children()).map(|it| it.name());
        let of_bases = class
            .base_classes()
            .flat_map(Class::elements)
            .filter(|it| it.is_class() && !it.has(Prefixes::PROTECTED));
        Body {
            members: own
                .into_iter()
                .map(|it| self.component(it))
                .chain(self.bases())
                .chain(self.imports())
                .collect(),
            inherited: inherited.into_iter().map(|it| self.inherited(it)).collect(),
            classes: class
                .local_elements()
                .filter(|it| it.is_class())
                .map(Element::name)
                .chain(stored)
                .map(String::from)
                .collect(),
            inherited_classes: of_bases.map(|it| self.renames.element(it).into()).collect(),
            sequences: self.sequences(),
            clauses: self.clauses(),
        }
    }

    /// For text that was written in `scope`.
    fn at(&self, scope: Scope<'a>) -> Reader<'a, 'r> {
        Reader {
            scope,
            source: scope.class().and_then(|it| it.declaration().source()).unwrap_or(self.source),
            ..*self
        }
    }

    fn passage(&self, node: Node, text: String) -> Passage {
        Passage {
            text,
            file: self.source.path().into(),
            position: self.source.position(node.span().start),
        }
    }

    fn fact(&self, aspect: Aspect, path: &str, node: Node, text: String, meaning: Digest) -> Fact {
        Fact {
            aspect,
            path: path.into(),
            is_final: false,
            code: Code { passage: self.passage(node, text), meaning, is_doubtful: false },
        }
    }

    fn code(&self, node: Node<'a>) -> Code {
        let (mut meaning, is_block) = (
            self.meaning(),
            matches!(
                node.kind(),
                NodeKind::If | NodeKind::For | NodeKind::When | NodeKind::While | NodeKind::Matrix
            ),
        );
        meaning.keeps_types = node.kind() == NodeKind::External;
        let text = match node.kind() {
            NodeKind::DescriptionString => node.text().into(),
            _ if is_block => dedented(self.source, node),
            _ => ast::on_one_line(node),
        };
        Code {
            passage: self.passage(node, text),
            meaning: meaning.of(node),
            is_doubtful: meaning.is_doubtful,
        }
    }

    fn simple(&self, aspect: Aspect, node: Option<Node<'a>>) -> Option<Fact> {
        node.map(|node| Fact {
            aspect,
            path: String::new(),
            is_final: false,
            code: self.code(node),
        })
    }

    fn prefixes(&self, prefixes: Prefixes, place: Node) -> Vec<Fact> {
        prefixes
            .iter()
            .map(|it| self.fact(Aspect::Prefix, &it.to_string(), place, it.to_string(), 0))
            .collect()
    }

    fn modifiers(&self, owner: Node<'a>, type_name: Option<Node<'a>>) -> Vec<Fact> {
        let mut meaning = self.meaning();
        let leaves = meaning.modifiers(owner, meaning.target(type_name));
        let fact = |leaf: super::meaning::Leaf| Fact {
            aspect: if leaf.node.kind() == NodeKind::Redeclaration {
                Aspect::Redeclaration
            } else {
                Aspect::Modifier
            },
            is_final: leaf.is_final,
            code: Code {
                passage: self.passage(leaf.node, ast::on_one_line(leaf.node)),
                meaning: leaf.meaning,
                is_doubtful: meaning.is_doubtful,
            },
            path: leaf.path,
        };
        let inside =
            owner.child(NodeKind::ClassModification).into_iter().flat_map(Node::descendants);
        leaves.into_iter().map(fact).chain(inside.flat_map(|it| self.comments(it))).collect()
    }

    /// Its modifiers are defaults like any others, and it says nothing if it only repeats the type.
    fn constraint(&self, declaration: &Declaration<'a>) -> Vec<Fact> {
        let Some(clause) = declaration.constraint() else { return Vec::new() };
        let [named, declared] = [clause.child(NodeKind::Name), declaration.type_name()]
            .map(|it| self.simple(Aspect::Constraint, it));
        let named = named.filter(|named| declared.is_none_or(|it| !it.code.is_same(&named.code)));
        named.into_iter().chain(self.modifiers(clause, clause.child(NodeKind::Name))).collect()
    }

    /// The description and the annotations among the children of `node`.
    fn comments(&self, node: Node<'a>) -> Vec<Fact> {
        let mut facts = Vec::from_iter(
            self.simple(Aspect::Description, node.child(NodeKind::DescriptionString)),
        );
        for entry in node
            .children_of(NodeKind::Annotation)
            .flat_map(ast::arguments)
            .filter_map(ast::Modifier::cast)
        {
            let key = ast::dotted(entry.path());
            // Of several derivatives, the first that fits is taken.
            let rank =
                (key == "derivative").then(|| facts.iter().filter(|it| it.path == key).count());
            let parts =
                if key == "Documentation" { entry.arguments().collect() } else { vec![entry] };
            for part in parts {
                let mut meaning = Meaning {
                    is_drawing: impact::of_annotation(&key) == Impact::Graphics,
                    ..self.meaning()
                };
                let leaves = Vec::from_iter(
                    meaning
                        .modifiers(part.node(), None)
                        .into_iter()
                        .map(|it| (it.path, it.meaning)),
                );
                let path = if part.node() == entry.node() {
                    key.clone()
                } else {
                    format!("{key}.{}", part.name().text())
                };
                let text = part
                    .string()
                    .filter(|_| path != key)
                    .map_or_else(|| dedented(self.source, part.node()), String::from);
                facts.push(self.fact(
                    Aspect::Annotation,
                    &path,
                    part.node(),
                    text,
                    digest((leaves, part.value().map(|it| meaning.of(it)), rank)),
                ));
            }
        }
        facts
    }

    /// The node that has the description and the annotation of the class.
    fn commented(&self) -> Node<'a> {
        match self.home.declaration().specifier() {
            Some(Specifier::Short(node) | Specifier::Enumeration(node)) => node,
            _ => self.home.declaration().node,
        }
    }

    fn class_facts(&self) -> Vec<Fact> {
        let (class, declaration) = (self.home, self.home.declaration());
        let (node, outside) = (declaration.node, Reader { scope: class.element.scope, ..*self });
        let purity = node.leading_tokens().map(|it| it.text()).find(|it| it.ends_with("pure"));
        let kind = declaration.restriction().unwrap_or(Restriction::Class).keywords();
        let mut facts = self.prefixes(
            declaration.prefixes | declaration.short().map(Prefixes::of).unwrap_or_default(),
            node,
        );
        facts.extend(purity.map(|it| self.fact(Aspect::Prefix, it, node, it.into(), 0)));
        facts.push(self.fact(Aspect::Kind, "", node, kind.into(), digest(kind)));
        facts.extend(
            class
                .primitive()
                .map(|it| self.fact(Aspect::Type, "", node, it.name().into(), digest(it.name()))),
        );
        facts.extend(outside.simple(
            Aspect::Dimensions,
            declaration.short().and_then(|it| it.child(NodeKind::Subscripts)),
        ));
        facts.extend(outside.constraint(declaration));
        facts.extend(outside.simple(Aspect::Type, node.child(NodeKind::DerClass)));
        facts.extend(self.simple(Aspect::External, node.child(NodeKind::External)));
        facts.extend(
            node.child(NodeKind::External)
                .into_iter()
                .chain(declaration.constraint())
                .chain([self.commented()])
                .flat_map(|it| self.comments(it)),
        );
        // The modifiers of a short class are the same thing, whatever its base is.
        facts.extend(
            declaration
                .short()
                .into_iter()
                .flat_map(|short| outside.modifiers(short, short.child(NodeKind::Name))),
        );
        facts
    }

    fn member(
        &self,
        aspect: Aspect,
        name: String,
        node: Node<'a>,
        text: String,
        facts: Vec<Fact>,
    ) -> Member {
        let (is_public, is_argument, is_required, is_inert) = (true, false, false, false);
        Member {
            aspect,
            written_name: name.clone(),
            name,
            passage: self.passage(node, text),
            is_public,
            is_argument,
            is_required,
            is_inert,
            facts,
        }
    }

    fn component(&self, element: &'a Element<'a>) -> Member {
        let (declaration, node) = (element.declaration, element.declaration.node);
        let mut facts = self.interface(element);
        facts.extend(self.simple(Aspect::Default, ast::binding(node)));
        facts.extend(self.simple(Aspect::Condition, node.child(NodeKind::Condition)));
        facts.extend(self.constraint(declaration));
        facts.extend(self.modifiers(node, declaration.type_name()));
        facts.extend(
            [node].into_iter().chain(declaration.constraint()).flat_map(|it| self.comments(it)),
        );
        self.value(element, facts)
    }

    fn inherited(&self, element: &'a Element<'a>) -> Member {
        let (declared, node) = (self.at(element.scope), element.declaration.node);
        let mut facts = declared.interface(element);
        facts.extend(
            element
                .value_in_scope()
                .and_then(|(value, scope)| self.at(scope).simple(Aspect::Default, Some(value))),
        );
        facts.extend(declared.simple(Aspect::Condition, node.child(NodeKind::Condition)));
        if element.layers().all(|it| !matches!(it.layer, Layer::Modifier(_))) {
            facts.extend(declared.modifiers(node, element.declaration.type_name()));
        }
        declared.value(element, facts)
    }

    /// What those rely on who use a component.
    fn interface(&self, element: &'a Element<'a>) -> Vec<Fact> {
        let declaration = element.declaration;
        let mut facts = self.prefixes(element.prefixes - Prefixes::REDECLARE, declaration.clause());
        facts.extend(self.simple(Aspect::Type, declaration.type_name()));
        let sizes: Vec<_> = declaration.dimensions().map(|it| self.code(it)).collect();
        let text =
            format!("[{}]", Vec::from_iter(sizes.iter().map(|it| &*it.passage.text)).join(", "));
        let meaning = digest(Vec::from_iter(sizes.iter().map(|it| it.meaning)));
        facts.extend(
            declaration
                .dimensions()
                .next()
                .map(|first| self.fact(Aspect::Dimensions, "", first, text, meaning)),
        );
        facts
    }

    fn value(&self, element: &'a Element<'a>, facts: Vec<Fact>) -> Member {
        let (declaration, kind) = (element.declaration, self.home.restriction());
        let (node, is_public) = (declaration.node, !element.has(Prefixes::PROTECTED));
        let aspect =
            if node.kind() == NodeKind::Component { Aspect::Component } else { Aspect::Literal };
        let head = declaration.clause().tokens().take_while(|it| {
            aspect == Aspect::Component
                && Some(it.span())
                    != declaration
                        .clause()
                        .child(NodeKind::Component)
                        .map(|it| it.first_token().span())
        });
        let head = head.last().map_or("", |last| {
            &self.source.tree.text()[declaration.clause().span().to(last.span()).range()]
        });
        let text =
            Vec::from_iter(head.split_whitespace().chain([&*ast::on_one_line(node)])).join(" ");
        let is_input = element.all_prefixes().contains(Prefixes::INPUT);
        let is_argument = is_public && (kind.is_record() || kind.is_function() && is_input);
        let is_open = element.value().is_none()
            && element.condition().is_none()
            && !element.has(Prefixes::OUTER);
        let is_required = is_public
            && ((is_argument || is_input && !kind.is_connector()) && is_open
                || kind == Restriction::Connector);
        Member {
            name: self.renames.element(element).into(),
            is_public,
            is_argument,
            is_required,
            ..self.member(aspect, element.name().into(), node, text, facts)
        }
    }

    fn bases(&self) -> impl Iterator<Item = Member> {
        self.home
            .bases()
            .iter()
            .filter(|it| {
                matches!(
                    it.clause.kind(),
                    NodeKind::Extends | NodeKind::ShortClass | NodeKind::ClassExtends
                )
            })
            .map(|base| {
                let (clause, name) = (base.clause, base.clause.child(NodeKind::Name));
                let is_short = clause.kind() == NodeKind::ShortClass;
                let reader = Reader {
                    scope: if is_short { self.home.element.scope } else { self.scope },
                    ..*self
                };
                let mut facts = self.prefixes(
                    if base.is_protected { Prefixes::PROTECTED } else { Prefixes::empty() },
                    clause,
                );
                facts.extend(
                    (!is_short)
                        .then(|| {
                            self.modifiers(clause, name).into_iter().chain(self.comments(clause))
                        })
                        .into_iter()
                        .flatten(),
                );
                let is_bare = |it: &'a Class<'a>| {
                    it.is_complete()
                        && it.names().next().is_none()
                        && !it.has_behaviour()
                        && !it.declaration().is_predefined()
                };
                let text = if is_short {
                    name.map(ast::dotted).unwrap_or_default()
                } else {
                    ast::on_one_line(clause)
                };
                Member {
                    name: name.map_or("its namesake".into(), |it| reader.meaning().name(it)),
                    is_inert: base.class().is_some_and(is_bare),
                    ..self.member(
                        Aspect::Base,
                        name.map_or(self.home.name().into(), ast::dotted),
                        clause,
                        text,
                        facts,
                    )
                }
            })
    }

    fn imports(&self) -> impl Iterator<Item = Member> {
        self.home.syntax().filter_map(|(_, node)| Some((node, Import::cast(node)?))).flat_map(
            |(node, import)| {
                let (path, text) = (self.meaning().name(import.path), ast::on_one_line(node));
                let named = import.names().map(|it| {
                    let full_name = if it.is_listed {
                        self.renames.class(&format!("{path}.{}", it.name.text()))
                    } else {
                        path.clone()
                    };
                    let name = if it.is_alias() {
                        it.name.text()
                    } else {
                        moxml_refactor::names::split_last(&full_name).1
                    };
                    let outer = self
                        .home
                        .element
                        .scope
                        .find(name)
                        .ok()
                        .filter(|it| self.renames.class(&it.0.full_name()) != full_name);
                    (name.to_owned(), digest(&full_name), outer.is_some())
                });
                let all =
                    named.chain(import.is_unqualified().then(|| (format!("{path}.*"), 0, true)));
                let holds_classes = self.home.declaration().folder().is_some()
                    || self.home.local_elements().any(Element::is_class);
                Vec::from_iter(all.map(|(name, meaning, may_hide)| {
                    let facts = vec![self.fact(Aspect::Import, "", node, text.clone(), meaning)];
                    Member {
                        is_inert: !(may_hide && holds_classes),
                        ..self.member(Aspect::Import, name, node, text.clone(), facts)
                    }
                }))
            },
        )
    }

    fn sequences(&self) -> Vec<Vec<String>> {
        let kind = self.home.restriction();
        let names = |is_in: &dyn Fn(&'a Element<'a>) -> bool| {
            let public = self
                .home
                .elements()
                .iter()
                .copied()
                .filter(|it| !it.is_class() && !it.has(Prefixes::PROTECTED));
            Vec::from_iter(
                public.filter(|it| is_in(it)).map(|it| self.renames.element(it).to_owned()),
            )
        };
        match kind.is_function() {
            true => [Prefixes::INPUT, Prefixes::OUTPUT]
                .map(|prefix| names(&|it| it.all_prefixes().contains(prefix)))
                .into(),
            false => vec![names(&|it| {
                kind.is_record() || it.declaration.node.kind() == NodeKind::EnumLiteral
            })],
        }
    }

    /// Each algorithm but the first of its kind starts with its keyword, since it is sorted on its own.
    fn clauses(&self) -> Vec<Clause> {
        let (mut clauses, mut seen) = (Vec::new(), Vec::new());
        for node in self.home.declaration().node.children() {
            let Some(section) =
                Section::of_header(node).filter(|_| node.kind() == NodeKind::SectionHeader)
            else {
                clauses.extend(seen.last().and_then(|&section| self.clause(section, node)));
                continue;
            };
            if section.keyword() == "algorithm" && seen.contains(&section) {
                clauses.push(Clause {
                    aspect: Aspect::Statement,
                    section,
                    code: self.code(node),
                    facts: Vec::new(),
                });
            }
            seen.push(section);
        }
        clauses
    }

    fn clause(&self, section: Section, node: Node<'a>) -> Option<Clause> {
        let body = node.first_child()?;
        let aspect = match (node.kind(), body.kind()) {
            (NodeKind::Equation, NodeKind::Connect) => Aspect::Connection,
            (NodeKind::Equation, _) => Aspect::Equation,
            (NodeKind::Statement, _) => Aspect::Statement,
            _ => return None,
        };
        let nested = body
            .descendants()
            .filter(|it| matches!(it.kind(), NodeKind::Equation | NodeKind::Statement));
        Some(Clause {
            aspect,
            section,
            code: self.code(body),
            facts: nested.chain([node]).flat_map(|it| self.comments(it)).collect(),
        })
    }
}
