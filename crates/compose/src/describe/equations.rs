//! The equations and connections that a class has or inherits.

use indexmap::IndexSet;
use moxml_semantics::{Class, Scope};
use moxml_syntax::{Node, NodeKind, Section, ast};

use super::{Location, description};
use crate::Composition;
use crate::operators::{connections, connector};
use crate::refusal::Result;

/// An equation other than a `connect`. A `for`, `if` or `when` is one, with all that it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquationInfo {
    /// Its code on one line.
    pub text: String,
    /// `equality`, `call`, `if`, `for` or `when`.
    pub kind: &'static str,
    /// Those of an equality.
    pub sides: Option<[String; 2]>,
    /// Whether it stands under `initial equation`.
    pub is_initial: bool,
    /// The components and constants that it names, without subscripts, each with the full name of its class.
    pub variables: Vec<(String, Option<String>)>,
    /// The string after it.
    pub description: Option<String>,
    /// The full name of the class whose text has it.
    pub declared_in: String,
    /// Of its start.
    pub location: Option<Location>,
}

/// A `connect`, also one in a `for` or `if`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConnectionInfo {
    /// The two connectors, as [`Composition::disconnect`] takes them.
    pub ends: [String; 2],
    /// The full name of the class of each, unless that is not found or not declared.
    pub classes: [Option<String>; 2],
    /// The full name of the class whose text has it.
    pub declared_in: String,
    /// Of its start.
    pub location: Option<Location>,
}

impl Composition {
    /// The equations of a class, and then those that it inherits.
    pub fn equations(&mut self, class: &str) -> Result<Vec<EquationInfo>> {
        self.look(class, |class| {
            // A class that is inherited along two ways has its equations once.
            let mut seen = Vec::new();
            let mut equations = Vec::new();
            for holder in class.with_bases() {
                if !seen.contains(&holder.declaration().node) {
                    seen.push(holder.declaration().node);
                    equations.extend(
                        holder
                            .syntax()
                            .filter_map(|(section, node)| equation(holder, section, node)),
                    );
                }
            }
            Ok(equations)
        })
    }

    /// The connections of a class, and then those that it inherits and does not `break`.
    pub fn connections(&mut self, class: &str) -> Result<Vec<ConnectionInfo>> {
        self.look(class, |class| {
            let class_of = |end: &String| {
                Some(connector(class, end).ok()?.element()?.type_class()?.element.full_name())
            };
            let described =
                connections(class).into_iter().map(|(it, holder, node)| ConnectionInfo {
                    classes: it.ends.each_ref().map(class_of),
                    ends: it.ends,
                    declared_in: holder.element.full_name(),
                    location: Location::of(holder.declaration(), node),
                });
            Ok(described.collect())
        })
    }
}

fn equation<'a>(holder: &'a Class<'a>, section: Section, node: Node<'a>) -> Option<EquationInfo> {
    let clause = node.first_child().filter(|_| node.kind() == NodeKind::Equation)?;
    let kind = match clause.kind() {
        NodeKind::Equality => "equality",
        NodeKind::Call => "call",
        NodeKind::If => "if",
        NodeKind::For => "for",
        NodeKind::When => "when",
        _ => return None,
    };
    let sides =
        (kind == "equality").then(|| Vec::from_iter(clause.children().map(ast::on_one_line)));
    Some(EquationInfo {
        text: ast::on_one_line(clause),
        kind,
        sides: sides.and_then(|it| it.try_into().ok()),
        is_initial: section == Section::InitialEquation,
        variables: variables(Scope::Class(holder), clause),
        description: description(node),
        declared_in: holder.element.full_name(),
        location: Location::of(holder.declaration(), node),
    })
}

fn variables<'a>(scope: Scope<'a>, clause: Node<'a>) -> Vec<(String, Option<String>)> {
    let mut names: Vec<_> =
        clause.descendants().filter(|it| it.kind() == NodeKind::Reference).collect();
    names.sort_by_key(|it| it.span().start);
    let is_hidden = |name: Node<'a>| {
        let is_index = |it: Node| it.first_token().text() == name.first_token().text();
        name.ancestors().any(|it| {
            it.kind() == NodeKind::Annotation || it.children_of(NodeKind::ForIndex).any(is_index)
        })
    };
    let resolved = names.into_iter().filter(|&it| !is_hidden(it)).filter_map(|name| {
        let element = scope
            .path(name)
            .element()
            .filter(|it| it.declaration.node.kind() == NodeKind::Component)?;
        Some((ast::dotted(name), element.type_class().map(|it| it.element.full_name())))
    });
    IndexSet::<_>::from_iter(resolved).into_iter().collect()
}
