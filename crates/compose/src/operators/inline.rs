//! Writing inherited members out, with the modifiers of their `extends` clauses merged in.

use moxml_semantics::{Class, Scope};
use moxml_syntax::NodeKind;
use rustc_hash::FxHashMap;

use super::extract::relocated;
use crate::Composition;
use crate::boxes::{ClassBox, ClassKind, ElementKind};
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::Node;

/// A base class, ready to take the place of its clause.
struct Expansion {
    /// Of the clause, among the bases.
    index: usize,
    name: String,
    base: ClassBox,
    /// For each name that the base inherits, the index of its own clause that brings it.
    origins: FxHashMap<String, usize>,
}

impl Composition {
    /// Puts the members of `base` in the place of the clause that extends it. Without a `base`, all
    /// inheritance is written out, but for that from predefined types and operator records.
    pub fn inline(&mut self, class: &str, base: Option<&str>) -> Result<()> {
        self.atomically(|this| {
            let mut done = Vec::new();
            while let Some(expansion) = this.look(class, |class| next(class, base))? {
                // A class that is inherited along two ways has its members once.
                let is_again = done.contains(&expansion.name);
                this.edit(class, |class| class.expand(&expansion, is_again))?;
                done.push(expansion.name);
                if base.is_some() {
                    break;
                }
            }
            Ok(())
        })
    }
}

fn next<'a>(class: &'a Class<'a>, wanted: Option<&str>) -> Result<Option<Expansion>> {
    let mut names = Vec::new();
    for (index, clause) in
        class.bases().iter().enumerate().filter(|it| it.1.clause.kind() != NodeKind::Enumeration)
    {
        let Some(base) =
            clause.class().and_then(|it| it.element.class()).filter(|it| it.is_complete())
        else {
            return refuse(
                "unknown-class",
                format!("a base of `{}` is not found, or inherits from itself", class.name()),
            );
        };
        let name = base.element.full_name();
        if base.primitive().is_some()
            || base.is_external_object()
            || base.restriction() == ClassKind::OperatorRecord
            || wanted.is_some_and(|it| it != name && !name.ends_with(&format!(".{it}")))
        {
            names.push(name);
            continue;
        }
        let problem = if clause.clause.kind() == NodeKind::ClassExtends
            || base.declaration().is_extension()
        {
            "is extended by the class that takes its place"
        } else if base.rank() > 0
            || !base.type_prefixes().is_empty()
            || class.rank() > 0
            || !class.type_prefixes().is_empty()
        {
            "is inherited with dimensions or a prefix"
        } else if !base.stored_classes().is_empty() {
            "has classes in files of their own"
        } else {
            let whole = [base.declaration().node.span()];
            let base_box = relocated(base, Scope::Class(class), &whole, &|_| true, &|_| false)?;
            let origin = |name: &str| {
                Some((
                    name.to_owned(),
                    base.bases().iter().position(|it| it.member(name).is_some())?,
                ))
            };
            return Ok(Some(Expansion {
                index,
                name,
                base: base_box,
                origins: base.names().filter_map(origin).collect(),
            }));
        };
        return refuse("class-content", format!("`{name}` {problem}, so it cannot be written out"));
    }
    match wanted {
        Some(wanted) => Err(Refusal::new(
            "unknown-class",
            format!("`{}` does not extend `{wanted}` directly", class.name()),
        )
        .suggesting(wanted, names.iter().map(String::as_str))),
        None => Ok(None),
    }
}

impl ClassBox {
    /// Turns `A = B(…)` into a class with an `extends` clause.
    fn lengthen(&mut self) {
        let Some(derived) = self.tree.child(self.root, "derived") else { return };
        if let Some(comment) = self.tree.child(derived, "comment") {
            self.tree.remove(comment);
            for part in self.tree.children(comment) {
                let next = if self.tree.is(part, "annotation") {
                    self.tree.child(self.root, "constrain")
                } else {
                    Some(derived)
                };
                self.tree.insert(self.root, part, next);
            }
        }
        self.tree.rename(derived, "extends");
        self.tree.unset(derived, "layout");
    }

    fn expand(&mut self, expansion: &Expansion, is_again: bool) -> Result<()> {
        self.lengthen();
        let clause = self.bases()[expansion.index];
        let mut base = expansion.base.clone();
        base.lengthen();
        self.apply_breaks(clause, &mut base, expansion)?;
        let is_protected = self.tree.get(clause, "visibility") == Some("protected");
        let (mut clauses, mut hidden) = (Vec::new(), Vec::new());
        for member in base.member_nodes() {
            let kind = ElementKind::of(&base.tree, member);
            let is_public =
                !is_protected && base.tree.get(member, "visibility") != Some("protected");
            let own = base.tree.get(member, "ident").and_then(|name| self.declaration(name));
            if !matches!(
                kind,
                Some(ElementKind::Extends | ElementKind::Component | ElementKind::Class)
            ) || is_again && own.is_some()
            {
                continue;
            }
            let member = self.tree.import(&base.tree, member);
            self.tree.set(member, "visibility", if is_public { "public" } else { "protected" });
            match own {
                Some(own) if self.tree.child(own, "extended_class").is_some() => {
                    let name = self.tree.get(own, "ident").unwrap_or_default();
                    return refuse(
                        "class-content",
                        format!(
                            "`{name}` extends the class whose place it takes, so `{}` cannot be written out",
                            expansion.name
                        ),
                    );
                }
                Some(own) if !self.tree.flag(own, "redeclare") => {}
                _ if is_public || is_protected => {
                    _ = self.tree.insert(self.root, member, Some(clause))
                }
                _ => self.place(member),
            }
            hidden
                .extend(own.filter(|&it| self.tree.flag(it, "redeclare")).map(|own| (member, own)));
            clauses.extend((kind == Some(ElementKind::Extends)).then_some(member));
        }
        for modifier in self.tree.modifiers(clause) {
            self.pass_on(modifier, &clauses, expansion)?;
        }
        hidden.into_iter().try_for_each(|(old, new)| self.tree.redeclare(old, new))?;
        self.tree.remove(clause);
        if is_again {
            return Ok(());
        }
        self.take_members(&base, |_, it| {
            matches!(
                it.kind(),
                ElementKind::Equation | ElementKind::Connection | ElementKind::Statement
            )
        })?;
        if let Some(external) = base.tree.child(base.root, "external") {
            let external = self.tree.import(&base.tree, external);
            self.tree.insert(
                self.root,
                external,
                self.tree.any_child(self.root, &["annotation", "constrain"]),
            );
        }
        self.inherit_graphics(&base)
    }

    /// Takes out of `base` what the clause deselects, or has its own clauses do so.
    fn apply_breaks(
        &mut self,
        clause: Node,
        base: &mut ClassBox,
        expansion: &Expansion,
    ) -> Result<()> {
        for modification in self
            .tree
            .children(clause)
            .into_iter()
            .filter(|&it| self.tree.is(it, "inheritance_modification"))
        {
            let target = self.tree.children(modification)[0];
            let name = self.tree.get(target, "ident");
            let ends = self.tree.children(target);
            let is_broken = |connect: &Node| {
                let own = base.tree.children(*connect);
                let has =
                    |end: &Node| own.iter().any(|&it| base.tree.same_code(it, &self.tree, *end));
                name.map_or_else(
                    || ends.iter().all(has),
                    |name| own.iter().any(|&it| base.tree.parts(it)[0] == name),
                )
            };
            let broken: Vec<_> = base.connects().into_iter().filter(is_broken).collect();
            let first =
                name.or_else(|| self.tree.get(ends[0], "ident").filter(|_| broken.is_empty()));
            broken.into_iter().for_each(|connect| base.remove_connect(connect));
            name.and_then(|name| base.declaration(name))
                .into_iter()
                .for_each(|member| base.tree.remove(member));
            if let Some(&index) = first.and_then(|name| expansion.origins.get(name)) {
                let copy = base.tree.import(&self.tree, modification);
                base.tree.add_modifier(base.bases()[index], copy)?;
            }
        }
        Ok(())
    }

    /// Merges a modifier of the clause into its declaration, or into the clause that now brings that.
    fn pass_on(&mut self, modifier: Node, clauses: &[Node], expansion: &Expansion) -> Result<()> {
        let path: Vec<String> = self.tree.path_of(modifier).into_iter().map(String::from).collect();
        let is_declared = expansion.base.declaration(&path[0]).is_some();
        match (self.declaration(&path[0]).filter(|_| is_declared), expansion.origins.get(&path[0]))
        {
            (Some(member), _) => {
                let rest: Vec<_> = path[1..].iter().map(String::as_str).collect();
                let target = self.tree.nested_modifier(member, &rest)?;
                self.tree.apply(target, modifier)
            }
            (None, Some(&index)) => self.tree.merge(clauses[index], modifier),
            (None, None) => refuse(
                "unknown-member",
                format!("`{}` has no element `{}`", expansion.name, path[0]),
            ),
        }
    }

    /// The icon and the diagram of a base lie under those of the class.
    fn inherit_graphics(&mut self, base: &ClassBox) -> Result<()> {
        let Some(inherited) = base.tree.annotation(base.root) else { return Ok(()) };
        for path in ["Icon", "Diagram"]
            .into_iter()
            .flat_map(|layer| [[layer, "coordinateSystem"], [layer, "graphics"]])
        {
            let Some(theirs) = base.tree.find_modifier(inherited, &path) else { continue };
            let (theirs, annotation) =
                (self.tree.import(&base.tree, theirs), self.tree.ensure_annotation(self.root));
            let Some(own) = self.tree.find_modifier(annotation, &path) else {
                let layer = self.tree.ensure_modifier(annotation, &path[..1])?;
                self.tree.add_modifier(layer, theirs)?;
                continue;
            };
            let list = |modifier| self.tree.child(self.tree.value(modifier)?, "expression_list");
            if let Some((theirs, own)) = list(theirs).zip(list(own)) {
                let first = self.tree.children(own).first().copied();
                self.tree
                    .children(theirs)
                    .into_iter()
                    .for_each(|item| _ = self.tree.insert(own, item, first));
            }
        }
        Ok(())
    }
}
