//! Finding the members of a class, and the place for a new one.

use super::{ClassBox, ClassKind, ElementKind};
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::Node;

impl ClassBox {
    pub(crate) fn members(&self, kind: ElementKind) -> Vec<Node> {
        let mut members = self.tree.children(self.root);
        members.retain(|&member| ElementKind::of(&self.tree, member) == Some(kind));
        members
    }

    /// The component or class that it declares under this name.
    pub(crate) fn declaration(&self, name: &str) -> Option<Node> {
        let declares = |&member: &Node| {
            !self.tree.is(member, "external") && self.tree.get(member, "ident") == Some(name)
        };
        self.tree.children(self.root).into_iter().find(declares)
    }

    pub(crate) fn own(&self, name: &str) -> Result<Node> {
        self.declaration(name).ok_or_else(|| {
            let members = self.tree.children(self.root);
            let refusal =
                Refusal::new("unknown-member", format!("`{}` declares no `{name}`", self.name()));
            refusal
                .suggesting(name, members.into_iter().filter_map(|it| self.tree.get(it, "ident")))
        })
    }

    /// The nodes that hold the modifiers of its bases, in the order that lookup has them.
    pub(crate) fn bases(&self) -> Vec<Node> {
        let mut clauses = self.tree.children(self.root);
        clauses.retain(|&it| {
            matches!(
                self.tree.name(it),
                "extends" | "derived" | "pder" | "extended_class" | "enumeration"
            )
        });
        clauses
    }

    /// Counted from 1, without the connections.
    pub(crate) fn equation(&self, number: usize) -> Result<Node> {
        let equations = self.members(ElementKind::Equation);
        let missing = || {
            Refusal::new(
                "unknown-hook",
                format!(
                    "`{}` has no equation {number}, but {} in all",
                    self.name(),
                    equations.len()
                ),
            )
        };
        equations.get(number.wrapping_sub(1)).copied().ok_or_else(missing)
    }

    /// Where a member goes among the others: imports first, and statements last.
    fn rank(&self, member: Node) -> Option<u8> {
        let kind = self.tree.get(member, "kind").filter(|_| self.tree.is(member, "section"));
        let late = !self.tree.flag(member, "initial") as u8;
        Some(match kind.unwrap_or(self.tree.name(member)) {
            "equation" => 4 + late,
            "algorithm" => 6 + late,
            "protected" => 3,
            _ if self.tree.get(member, "visibility") == Some("protected") => 3,
            "import" => 0,
            "extends" => 1,
            "component" | "definition" | "public" => 2,
            _ => return None,
        })
    }

    /// Puts a member after the last one like it, or where its section belongs.
    pub(crate) fn place(&mut self, member: Node) {
        let (rank, children) = (self.rank(member), self.tree.children(self.root));
        let ranks: Vec<_> = children.iter().map(|&it| self.rank(it)).collect();
        let last_like = ranks.iter().rposition(|&it| it == rank).filter(|_| rank >= Some(2));
        let first_later = || ranks.iter().position(|&it| it > rank);
        let is_tail =
            |&it: &Node| matches!(self.tree.name(it), "annotation" | "external" | "constrain");
        let end = children.len() - children.iter().rev().take_while(|it| is_tail(it)).count();
        let index = last_like.map(|it| it + 1).or_else(first_later).unwrap_or(end);
        self.tree.insert(self.root, member, children.get(index).copied());
    }

    /// Places a member, if the class may hold it.
    pub(crate) fn add(&mut self, member: Node) -> Result<()> {
        use ClassKind::*;
        let (kind, name) = (self.kind(), self.name());
        let is_model = matches!(kind, Class | Model | Block);
        let problem = match ElementKind::of(&self.tree, member) {
            _ if self.tree.any_child(self.root, &["derived", "enumeration", "pder"]).is_some() => {
                "is a short class, which has no members".into()
            }
            Some(ElementKind::Equation | ElementKind::Connection) if !is_model => {
                format!("is {kind}, which cannot have equations")
            }
            Some(ElementKind::Statement) if !is_model && !kind.is_function() => {
                format!("is {kind}, which cannot have an algorithm")
            }
            Some(ElementKind::Component)
                if kind == Package && self.tree.get(member, "variability") != Some("constant") =>
            {
                "is a package, which holds only classes and constants".into()
            }
            _ => {
                if let Some(twin) =
                    self.tree.get(member, "ident").filter(|it| self.declaration(it).is_some())
                {
                    return refuse(
                        "name-clash",
                        format!("`{name}` has an element called `{twin}` already"),
                    );
                }
                self.place(member);
                return Ok(());
            }
        };
        refuse("class-content", format!("`{name}` {problem}"))
    }

    /// Takes away what only a nested class can have.
    pub(crate) fn make_independent(&mut self) {
        for prefix in ["replaceable", "redeclare", "innerouter"] {
            self.tree.unset(self.root, prefix);
        }
        self.tree
            .child(self.root, "constrain")
            .into_iter()
            .for_each(|clause| self.tree.remove(clause));
    }
}
