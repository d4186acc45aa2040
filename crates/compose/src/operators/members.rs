//! Adding members to a class, and removing members and classes.

use moxml_semantics::split_name;
use moxml_syntax::ast::Prefixes;
use moxml_syntax::{NodeKind, Span};

use super::{Part, check_free};
use crate::Composition;
use crate::boxes::{ClassBox, ElementBox, ElementKind};
use crate::composition::check_source;
use crate::hooks::follow;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::{Node, split_last};

impl Composition {
    /// Adds members, equations and connections to a class, and draws them in its diagram.
    pub fn extend(&mut self, class: &str, elements: &[ElementBox]) -> Result<()> {
        let is_new = |it: &&ElementBox| !it.tree.flag(it.root, "redeclare");
        let names: Vec<_> = elements.iter().filter(is_new).filter_map(ElementBox::name).collect();
        if !names.is_empty() {
            self.look(class, |class| names.iter().try_for_each(|name| check_free(class, name)))?;
        }
        self.edit(class, |class| {
            let mut extended = class.clone();
            elements.iter().try_for_each(|element| extended.push(element))?;
            *class = extended;
            Ok(())
        })?;
        self.pending.stand_ins.remove(class);
        self.draw_later(class, elements);
        self.reorder(class, elements.iter().filter_map(ElementBox::name), true);
        Ok(())
    }

    /// Adds components with bound hooks, and other elements with them.
    pub fn add_parts(
        &mut self,
        class: &str,
        parts: &[Part],
        elements: &[ElementBox],
    ) -> Result<()> {
        let (components, settings): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| self.declare(part)).collect::<Result<_>>()?;
        self.extend(class, &[&components, elements].concat())?;
        for (part, settings) in parts.iter().zip(settings) {
            settings
                .iter()
                .for_each(|setting| self.note(class, &format!("{}.", part.name), setting));
        }
        Ok(())
    }

    /// Keeps the `package.order` of a folder in step with the members in its `package.mo`.
    pub(crate) fn reorder<'n>(
        &mut self,
        class: &str,
        names: impl Iterator<Item = &'n str>,
        are_added: bool,
    ) {
        let Some(folder) = self.folder_of(class) else { return };
        for name in names {
            match are_added {
                true => self.pending.edits.add_to_order(&folder, name),
                false => self.pending.edits.change_in_order(&folder, name, None),
            }
        }
    }

    /// Removes from a class what each of `members` names: a component with its connections, a
    /// nested class, a modifier such as `shaft.phi.start`, `@equation[2]` or `@extends`. An
    /// inherited component is taken out with `break`.
    pub fn remove(&mut self, class: &str, members: &[&str]) -> Result<()> {
        self.atomically(|this| {
            // The numbers are those before any is removed.
            let (numbered, named): (Vec<&str>, Vec<&str>) =
                members.iter().partition(|it| it.starts_with('@'));
            if !numbered.is_empty() {
                this.edit(class, |class| {
                    let nodes: Result<Vec<_>> =
                        numbered.iter().map(|name| class.member(name)).collect();
                    nodes.map(|nodes| nodes.into_iter().for_each(|node| class.tree.remove(node)))
                })?;
            }
            named.into_iter().try_for_each(|member| this.remove_named(class, member))
        })
    }

    fn remove_named(&mut self, class: &str, member: &str) -> Result<()> {
        let path: Vec<_> = split_name(member).collect();
        let (base, is_class) = self.look(class, |class| {
            let elements = follow(class, member)
                .map_err(|it| Refusal { rule: "unknown-member".into(), ..it })?;
            let inherits = class.bases().iter().position(|base| base.member(path[0]).is_some());
            let base = inherits.filter(|_| class.local_elements().all(|it| it.name() != path[0]));
            match elements
                .iter()
                .find(|it| it.has(Prefixes::FINAL) && (path.len() > 1 || base.is_some()))
            {
                Some(fixed) => refuse(
                    "final-modified",
                    format!("`{}` is `final`, so it cannot be changed", fixed.name()),
                ),
                None => Ok((base, elements[0].is_class())),
            }
        })?;
        if is_class && base.is_none() && path.len() == 1 {
            return self.remove_class(&format!("{class}.{member}"));
        }
        self.edit(class, |class| {
            let holder =
                base.map_or_else(|| class.own(path[0]), |index| Ok(class.bases()[index]))?;
            if path.len() > 1 {
                let modifier = class.tree.find_modifier(holder, &path[base.is_none() as usize..]);
                let missing = || {
                    Refusal::new(
                        "unknown-member",
                        format!("`{}` has no modifier `{member}`", class.name()),
                    )
                };
                return modifier.ok_or_else(missing).map(|it| class.tree.prune(it));
            }
            for connect in class
                .connects()
                .into_iter()
                .filter(|&it| {
                    class.tree.children(it).iter().any(|&end| class.tree.parts(end)[0] == member)
                })
                .collect::<Vec<_>>()
            {
                class.remove_connect(connect);
            }
            if base.is_some() {
                return class.deselect(holder, member);
            }
            class.tree.remove(holder);
            Ok(())
        })?;
        self.reorder(class, [member].into_iter(), false);
        Ok(())
    }

    /// Removes a class, with its file or folder if it has one.
    pub fn remove_class(&mut self, name: &str) -> Result<()> {
        self.settle()?;
        let (package, own) = split_last(name);
        let mut edits = moxml_refactor::Edits::default();
        self.look(name, |class| {
            check_source(class, name)?;
            let (node, unit) = (class.declaration().node, class.declaration().unit);
            let Some(unit) =
                unit.filter(|_| node.parent().is_some_and(|it| it.kind() == NodeKind::File))
            else {
                return Ok(());
            };
            match unit.classes().count() {
                1 => edits.remove(unit),
                _ => {
                    let semicolon = node.last_token().next();
                    edits.splice(
                        unit.path(),
                        (
                            Span { start: node.span().start, end: semicolon.next().span().start },
                            String::new(),
                        ),
                    );
                }
            }
            Ok(())
        })?;
        match package.filter(|_| edits.is_empty()) {
            Some(package) => {
                self.edit(package, |class| class.own(own).map(|member| class.tree.remove(member)))?
            }
            None => {
                (self.pending.edits, self.pending.affects_others, self.state.has_changed_sources) =
                    (edits, true, true)
            }
        }
        package.inspect(|package| self.reorder(package, [own].into_iter(), false));
        Ok(())
    }

    /// Removes the equations that have the same code as those in `fragment`.
    pub fn remove_equations(&mut self, class: &str, fragment: &str) -> Result<()> {
        let unwanted = ElementBox::equations(fragment)?;
        self.edit(class, |class| {
            let same = |it: &ElementBox| {
                class
                    .tree
                    .children(class.root)
                    .into_iter()
                    .find(|&own| class.tree.same_code(own, &it.tree, it.root))
            };
            let Some(found) = unwanted.iter().map(same).collect::<Option<Vec<_>>>() else {
                return refuse(
                    "unknown-member",
                    format!("`{}` does not have each of these equations itself", class.name()),
                );
            };
            found.into_iter().for_each(|equation| class.tree.remove(equation));
            Ok(())
        })
    }
}

impl ClassBox {
    /// By its name, or as `@equation[2]`, `@extends` or `@extends[2]`.
    pub(crate) fn member(&self, name: &str) -> Result<Node> {
        let number =
            |start: &str| name.strip_prefix(start)?.strip_suffix(']')?.parse::<usize>().ok();
        let (bases, only) =
            (self.bases(), (name == "@extends" && self.bases().len() == 1).then_some(1));
        let clause = number("@extends[").or(only).and_then(|it| bases.get(it.wrapping_sub(1)));
        match (
            number("@equation["),
            clause.filter(|it| self.members(ElementKind::Extends).contains(it)),
        ) {
            (Some(number), _) => self.equation(number),
            (_, Some(&clause)) => Ok(clause),
            _ => self.own(name),
        }
    }

    /// Adds `break` and `code` to a base clause, and drops the modifiers of what that names.
    pub(crate) fn deselect(&mut self, clause: Node, code: &str) -> Result<()> {
        if !self.tree.is(clause, "extends") {
            return refuse(
                "class-content",
                format!("`{}` has no `extends` clause that could take `break`", self.name()),
            );
        }
        let parsed = self.tree.parse_body(&format!("extends Base(break {code});"))?;
        let modifiers = self
            .tree
            .modifiers(clause)
            .into_iter()
            .filter(|&it| self.tree.path_of(it).first() == Some(&code));
        modifiers.collect::<Vec<_>>().into_iter().for_each(|modifier| self.tree.remove(modifier));
        self.tree.add_modifier(clause, self.tree.children(parsed[0])[0]).map(drop)
    }
}
