//! Classes and their elements.

use moxml_syntax::{Node, NodeKind, Section, TokenKind, limits};

use super::{Lowerer, unquote};
use crate::document::Id;
use crate::vocabulary::{Attr, Kind};

/// Every component of a list holds a copy of its type, which could make a document quadratic.
const MOST_REPEATED_BYTES: usize = 32 << 20;

impl Lowerer<'_> {
    /// Any member of a class or block. `section` is given for those that stand right in a class.
    pub(super) fn element(&mut self, parent: Id, node: Node, section: Option<Section>) {
        match node.kind() {
            NodeKind::Class => self.class(parent, node, section),
            NodeKind::ComponentClause => self.component_clause(parent, node, section),
            NodeKind::Import => self.import(parent, node, section),
            NodeKind::Extends => {
                let extends = self.add_typed(parent, Kind::Extends, node);
                self.set_section(extends, section);
                self.opt_arguments(extends, node);
                self.opt_annotation(extends, node);
            }
            NodeKind::Equation | NodeKind::Statement => self.equation(parent, node, section),
            NodeKind::Annotation => self.annotation(parent, node),
            NodeKind::External => self.external(parent, node),
            NodeKind::SectionHeader => {
                let (marker, section) =
                    (self.add(parent, Kind::Section, node), Section::of_header(node));
                self.document.set(marker, Attr::Kind, node.last_token().text());
                self.set_section(marker, section.filter(|section| section.is_initial()));
            }
            _ => {}
        }
    }

    pub(super) fn set_section(&mut self, member: Id, section: Option<Section>) {
        match section {
            Some(section @ (Section::Public | Section::Protected)) => {
                self.document.set(member, Attr::Visibility, section.keyword());
            }
            Some(section) if section.is_initial() => self.document.set_flag(member, Attr::Initial),
            _ => {}
        }
    }

    /// Adds an element whose `type` is the first child of `node`.
    pub(super) fn add_typed(&mut self, parent: Id, kind: Kind, node: Node) -> Id {
        let element = self.add(parent, kind, node);
        node.first_child().inspect(|&name| self.set_name(element, Attr::Type, name));
        element
    }

    fn class(&mut self, parent: Id, node: Node, section: Option<Section>) {
        let class = self.add(parent, Kind::Definition, node);
        let name = node.first_child().map(|first| first.first_child().unwrap_or(first));
        self.document.set(class, Attr::Ident, name.map_or("", Node::text));
        let restriction = node.leading_tokens().last().map_or("", |token| token.text());
        self.document.set(class, Attr::Restriction, restriction);
        self.set_prefixes(class, node);
        self.set_section(class, section);

        let outer_lists = std::mem::take(&mut self.lists);
        let mut section = Section::Public;
        for child in node.children() {
            match child.kind() {
                NodeKind::ClassExtends => {
                    let extension = self.add(class, Kind::ExtendedClass, child);
                    self.opt_arguments(extension, child);
                }
                NodeKind::DescriptionString if child.tokens().len() == 1 => {
                    self.document.set(class, Attr::StringComment, unquote(child.text()));
                }
                NodeKind::DescriptionString => self.string_comment(class, child),
                NodeKind::ShortClass | NodeKind::Enumeration | NodeKind::DerClass => {
                    self.short_class(class, child)
                }
                NodeKind::Constraint => self.opt_constraint(class, Some(child)),
                NodeKind::SectionHeader => {
                    let opened = Section::of_header(child).unwrap_or(section);
                    if opened == section || !child.next_sibling().is_some_and(implies_its_section) {
                        self.element(class, child, None);
                    }
                    section = opened;
                }
                _ => self.element(class, child, Some(section)),
            }
        }
        self.lists = outer_lists;
    }

    fn short_class(&mut self, class: Id, node: Node) {
        let of_kind = |kind| node.children().filter(move |child| child.kind() == kind);
        let element = match node.kind() {
            NodeKind::Enumeration => {
                let enumeration = self.add(class, Kind::Enumeration, node);
                if node.has_prefix(TokenKind::Colon) {
                    self.document.set_flag(enumeration, Attr::Colon);
                }
                for literal in of_kind(NodeKind::EnumLiteral) {
                    let element = self.add_named(enumeration, Kind::EnumerationLiteral, literal);
                    self.opt_comment(element, literal);
                }
                enumeration
            }
            NodeKind::DerClass => {
                let derivative = self.add_typed(class, Kind::Pder, node);
                let span =
                    of_kind(NodeKind::Ident).map(Node::span).reduce(|first, last| first.to(last));
                let variables =
                    self.document.append(derivative, Kind::Variables, span.unwrap_or_default());
                of_kind(NodeKind::Ident)
                    .for_each(|name| _ = self.add_named(variables, Kind::PderVar, name));
                derivative
            }
            _ => {
                let derived = self.add_typed(class, Kind::Derived, node);
                self.set_prefixes(derived, node);
                self.opt_subscripts(
                    derived,
                    Kind::ArraySubscripts,
                    node.child(NodeKind::Subscripts),
                );
                self.opt_arguments(derived, node);
                derived
            }
        };
        self.opt_comment(element, node);
    }

    fn component_clause(&mut self, parent: Id, clause: Node, section: Option<Section>) {
        let components = || clause.children().filter(|child| child.kind() == NodeKind::Component);
        let (Some(type_name), Some(first)) = (clause.first_child(), components().next()) else {
            return;
        };
        let (subscripts, constraint) =
            (clause.child(NodeKind::Subscripts), clause.child(NodeKind::Constraint));
        let count = components().count();
        let list = (count > 1).then(|| {
            self.lists += 1;
            self.lists.to_string()
        });
        let shared = [Some(type_name), subscripts, constraint].into_iter().flatten();
        self.repeated_bytes += (count - 1) * shared.map(|node| node.text().len()).sum::<usize>();
        if self.repeated_bytes > MOST_REPEATED_BYTES {
            let megabytes = MOST_REPEATED_BYTES >> 20;
            let message =
                format!("lists of components repeat their types past the limit of {megabytes} MB");
            self.refusal.get_or_insert(limits::refusal(first.span(), message));
            return;
        }
        for (index, node) in components().enumerate() {
            let start = if index == 0 { clause } else { node };
            let end = if index == count - 1 { clause } else { node };
            let component =
                self.document.append(parent, Kind::Component, start.span().to(end.span()));
            self.document.set(component, Attr::Ident, node.first_token().text());
            self.set_name(component, Attr::Type, type_name);
            self.set_prefixes(component, clause);
            self.set_section(component, section);
            list.as_ref().inspect(|list| self.document.set(component, Attr::List, list));
            self.opt_subscripts(component, Kind::TypeArraySubscripts, subscripts);
            self.opt_subscripts(component, Kind::ArraySubscripts, node.child(NodeKind::Subscripts));
            self.opt_modification(component, node);
            if let Some(condition) = node.child(NodeKind::Condition) {
                let conditional = self.add(component, Kind::Conditional, condition);
                self.expressions(conditional, condition.children());
            }
            self.opt_comment(component, node);
            self.opt_constraint(component, constraint);
        }
    }

    pub(super) fn opt_constraint(&mut self, parent: Id, node: Option<Node>) {
        let Some(node) = node else { return };
        let constrain = self.add(parent, Kind::Constrain, node);
        let is_old = node.first_token().kind() == TokenKind::Extends;
        let clause = self.add_typed(
            constrain,
            if is_old { Kind::Extends } else { Kind::Constrainedby },
            node,
        );
        self.opt_arguments(clause, node);
        self.opt_comment(constrain, node);
    }

    fn import(&mut self, parent: Id, node: Node, section: Option<Section>) {
        let import = self.add(parent, Kind::Import, node);
        self.set_section(import, section);
        let (Some(first), Some(name)) = (node.first_child(), node.child(NodeKind::Name)) else {
            return;
        };
        let last_own = node.own_tokens().last().unwrap_or(node.first_token());
        let (kind, end) = match last_own.kind() {
            TokenKind::Equals => (Kind::NamedImport, name.span()),
            TokenKind::DotStar | TokenKind::Star => (Kind::UnqualifiedImport, last_own.span()),
            TokenKind::RBrace => (Kind::MultipleImport, last_own.span()),
            _ => (Kind::QualifiedImport, name.span()),
        };
        let imported = self.document.append(import, kind, first.span().to(end));
        for ident in node.children().filter(|child| child.kind() == NodeKind::Ident) {
            match kind {
                Kind::NamedImport => self.document.set(imported, Attr::Ident, ident.text()),
                _ => _ = self.add_named(imported, Kind::ImportedName, ident),
            }
        }
        self.set_name(imported, Attr::Name, name);
        self.opt_comment(import, node);
    }

    fn external(&mut self, parent: Id, node: Node) {
        let external = self.add(parent, Kind::External, node);
        if let Some(language) = node.leading_tokens().nth(1) {
            self.document.set(external, Attr::Language, unquote(language.text()));
        }
        for child in node.children() {
            match child.kind() {
                NodeKind::Reference => {
                    let result = self.add(external, Kind::ExternalEqual, child);
                    self.expressions(result, [child]);
                }
                NodeKind::Ident => self.document.set(external, Attr::Ident, child.text()),
                NodeKind::Arguments if child.first_child().is_some() => {
                    let list = self.add(external, Kind::ExpressionList, child);
                    self.expressions(list, child.children());
                }
                NodeKind::Annotation => self.annotation(external, child),
                _ => {}
            }
        }
    }
}

/// Whether the element for `member` says which section it is in.
fn implies_its_section(member: Node) -> bool {
    use NodeKind::*;
    matches!(member.kind(), Class | ComponentClause | Import | Extends | Equation | Statement)
}
