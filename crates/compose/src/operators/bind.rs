//! Giving hooks their values.

use std::sync::Arc;

use moxml_semantics::{Class, Path, Scope, split_name};
use moxml_syntax::{Diagnostic, Span};

use super::Bindings;
use crate::boxes::{ClassBox, ElementBox, ElementKind};
use crate::composition::find_class;
use crate::hooks::{Anchor, HookKind, Link, Site, View, sites, spelling};
use crate::refusal::{Result, refuse};
use crate::tree::{Node, Tree, is_full_name};
use crate::value::{Scalar, escaped};
use crate::{Composition, Value};

/// A value that has been found fit for its site.
pub(crate) struct Setting {
    site: Site,
    /// An expression, the name of a class, or plain text.
    text: String,
    /// How many of the dimensions of the arrays around it the value has. Not known for an expression.
    spread: Option<usize>,
}

impl Composition {
    /// Binds a hook of a class. See [`hooks`](Composition::hooks) for the names.
    pub fn bind(&mut self, class: &str, hook: &str, value: impl Into<Value>) -> Result<()> {
        self.bind_value(class, hook, &value.into()).map_err(|it| it.about(format!("hook `{hook}`")))
    }

    /// Binds several hooks in order, or none if one is refused.
    pub fn bind_together(&mut self, class: &str, bindings: &Bindings) -> Result<()> {
        let is_value = |site: &Site| matches!(site, Site::Value { .. });
        if !bindings.iter().all(|(hook, _)| {
            self.sites_inside(class, hook).is_ok_and(|it| it.1.iter().all(is_value))
        }) {
            return self.atomically(|this| this.bind_all(class, bindings));
        }
        // Values change nothing outside the tree, and keeping that costs no snapshot.
        let before = self.edit(class, |tree| Ok(tree.clone()))?;
        self.bind_all(class, bindings)
            .inspect_err(|_| _ = self.edit(class, |tree| Ok(std::mem::replace(tree, before))))
    }

    /// Refuses what `bind` would refuse for any value. For a fresh copy it is far quicker than [`hook`](Composition::hook).
    pub fn check_hook(&mut self, class: &str, hook: &str) -> Result<()> {
        self.sites_inside(class, hook).map(drop).map_err(|it| it.about(format!("hook `{hook}`")))
    }

    /// Merges `entries`, such as `experiment(StopTime=10)`, into the annotation of a class or of one of its members.
    pub fn annotate(&mut self, class: &str, member: Option<&str>, entries: &str) -> Result<()> {
        self.edit(class, |class| {
            let (holder, mut annotated) =
                (member.map_or(Ok(class.root), |name| class.member(name))?, class.clone());
            annotated.tree.annotate(holder, entries).map(|()| *class = annotated)
        })?;
        self.pending.stand_ins.remove(class);
        Ok(())
    }

    pub(crate) fn bind_all(&mut self, class: &str, bindings: &Bindings) -> Result<()> {
        bindings.iter().try_for_each(|(hook, value)| self.bind(class, hook, value.clone()))
    }

    fn bind_value(&mut self, class: &str, hook: &str, value: &Value) -> Result<()> {
        let (subject, sites) = self.sites_inside(class, hook)?;
        if sites.iter().any(|it| matches!(it, Site::Equation(_, None) | Site::List(_) | Site::Slot))
        {
            return self.atomically(|this| this.bind_fragment(class, hook, &sites, value));
        }
        let settings: Result<Vec<_>> = sites
            .iter()
            .map(|site| self.setting(&subject, site, value, subject == class))
            .collect();
        let settings = settings?;
        self.edit(class, |class| {
            settings.iter().try_for_each(|setting| setting.apply_inside(class))
        })?;
        for setting in &settings {
            self.note(class, "", setting);
        }
        Ok(())
    }

    /// A fresh copy has the hooks of its template. Asking that saves a snapshot for each copy.
    fn sites_inside(&mut self, class: &str, hook: &str) -> Result<(String, Arc<[Site]>)> {
        if let Some((template, changed)) = self.pending.stand_ins.get(class).cloned() {
            let is_changed =
                |site: &Site| site.path().first().is_some_and(|it| changed.contains(&it.name));
            match self.sites(&template, hook, View::Inside) {
                Ok(sites) if !sites.iter().any(is_changed) => return Ok((template, sites)),
                _ => {}
            }
        }
        Ok((class.into(), self.sites(class, hook, View::Inside)?))
    }

    fn sites(&mut self, class: &str, hook: &str, view: View) -> Result<Arc<[Site]>> {
        let key = (class.to_owned(), hook.to_owned(), view);
        if let Some(known) = self.pending.sites.get(&key).filter(|_| !self.is_stale(class)) {
            return Ok(known.clone());
        }
        let found: Arc<[_]> = self.look(class, |class| sites(class, hook, view))?.into();
        self.pending.sites.insert(key, found.clone());
        Ok(found)
    }

    fn setting(
        &mut self,
        class: &str,
        site: &Site,
        value: &Value,
        is_in_scope: bool,
    ) -> Result<Setting> {
        let (text, spread) = match (site, value) {
            (Site::Value { .. } | Site::Equation(..), Value::Code(code)) => (code.clone(), None),
            (Site::Value { path, shape, .. }, _) => {
                let outer: Vec<_> = path.iter().flat_map(|it| it.sizes.iter().copied()).collect();
                shape.code(value, &outer).map(|(code, spread)| (code, Some(spread)))?
            }
            (Site::Equation(..), _) => (any_literal(value)?, None),
            (Site::Type { .. } | Site::Base(_), _) => {
                let name = if let Value::Code(name) = value { name } else { value.text()? };
                (self.look(class, |class| class_name(class, name.trim(), is_in_scope))?, Some(0))
            }
            _ => (value.text()?.into(), None),
        };
        Ok(Setting { site: site.clone(), text, spread })
    }

    /// For the modifiers of a base clause or a component, whose class is `class`.
    pub(crate) fn settings(
        &mut self,
        class: &str,
        bindings: &Bindings,
        view: View,
    ) -> Result<Vec<Setting>> {
        let mut settings = Vec::new();
        for (hook, value) in bindings {
            let sites = self.sites(class, hook, view);
            let own = sites.and_then(|sites| {
                sites
                    .iter()
                    .map(|site| self.setting(class, site, value, false))
                    .collect::<Result<Vec<_>>>()
            });
            settings.extend(own.map_err(|it| it.about(format!("hook `{hook}`")))?);
        }
        Ok(settings)
    }

    /// Keeps what follows from a setting, which was made in `class` for the hooks that start with `prefix`.
    pub(crate) fn note(&mut self, class: &str, prefix: &str, Setting { site, .. }: &Setting) {
        let path = site.path();
        let sets_bound = path.len() > 1 && matches!(&*path[path.len() - 1].name, "min" | "max");
        let is_open = matches!(site, Site::Value { shape, .. } if shape.has_open_bounds || matches!(shape.scalar, Scalar::Integer) || !shape.sizes.is_empty());
        if sets_bound || is_open || path.iter().any(|it| !it.sizes.is_empty()) {
            let names: Vec<_> = path.iter().map(|it| it.name.as_str()).collect();
            self.state.unproven.insert((class.into(), [prefix, &names.join(".")].concat()));
        }
        match (site, self.pending.stand_ins.get_mut(class)) {
            (Site::Type { keywords: Some(_), .. } | Site::Base(_), _) => {
                _ = self.pending.stand_ins.remove(class)
            }
            (_, Some((_, changed))) if sets_bound || matches!(site, Site::Type { .. }) => {
                changed.push(path[0].name.clone())
            }
            _ => {}
        }
    }

    fn bind_fragment(
        &mut self,
        class: &str,
        hook: &str,
        sites: &[Site],
        value: &Value,
    ) -> Result<()> {
        let Value::Code(code) = value else {
            return refuse(
                "hook-type",
                format!("it takes a fragment of code, not {}", value.shown()),
            );
        };
        let elements = match sites[0] {
            Site::List(HookKind::Members) => ElementBox::members(code)?,
            Site::Slot => ElementBox::members(code).or_else(|error| {
                ElementBox::equations(code)
                    .or_else(|_| ElementBox::statements(code))
                    .map_err(|_| error)
            })?,
            _ => ElementBox::equations(code)?,
        };
        let others = self.edit(class, |class| {
            let mut old = class.marked(hook);
            for site in sites {
                match *site {
                    Site::Equation(number, _) => old.push(class.equation(number)?),
                    Site::List(HookKind::Members) => old.extend(
                        [ElementKind::Component, ElementKind::Class]
                            .into_iter()
                            .flat_map(|it| class.members(it)),
                    ),
                    Site::List(HookKind::Equations) => {
                        old.extend(class.members(ElementKind::Equation))
                    }
                    Site::List(_) => old.extend(class.members(ElementKind::Connection)),
                    _ => {}
                }
            }
            // The order of statements has meaning, and the numbers of equations are hooks.
            let first = old
                .first()
                .copied()
                .filter(|&it| matches!(class.tree.name(it), "equation" | "algorithm"));
            let (alike, others): (Vec<_>, Vec<_>) = elements.iter().cloned().partition(|it| {
                first.is_some_and(|first| class.tree.name(first) == it.tree.name(it.root))
            });
            for (element, first) in alike.iter().zip(first.into_iter().cycle()) {
                let member = class.tree.import(&element.tree, element.root);
                class.tree.set_flag(member, "initial", class.tree.flag(first, "initial"));
                class.tree.insert(class.root, member, Some(first));
            }
            old.into_iter().for_each(|member| class.tree.remove(member));
            class.unmark(class.root, Some(hook));
            Ok(others)
        })?;
        self.draw_later(class, &elements);
        self.extend(class, &others)
    }
}

/// A side of an equation has no declared type, so a cell must be a number.
fn any_literal(value: &Value) -> Result<String> {
    match value {
        Value::Cell(cell) => cell.number()?.or_else(|| cell.boolean().map(|it| it.to_string())),
        Value::Text(text) => Some(format!("\"{}\"", escaped(text))),
        Value::Array(items) => Some(format!(
            "{{{}}}",
            items.iter().map(any_literal).collect::<Result<Vec<_>>>()?.join(", ")
        )),
        _ => Some(value.plain()),
    }
    .map_or_else(
        || {
            refuse(
                "hook-type",
                format!("it takes a number or an expression, not {}", value.shown()),
            )
        },
        Ok,
    )
}

/// How to write the class that `name` means in `class`, or else at the top level.
pub(crate) fn class_name<'a>(
    class: &'a Class<'a>,
    name: &str,
    is_in_scope: bool,
) -> Result<String> {
    if !is_full_name(name) {
        return refuse(
            "hook-type",
            format!("it takes the name of a class, not {}", Diagnostic::quote(name)),
        );
    }
    let scope = Scope::Class(class);
    let near = Path::follow(split_name(name).map(|part| (part, Span::default())), |first| {
        scope.find(first)
    });
    match near.element().filter(|it| it.is_class()) {
        Some(_) if is_in_scope => Ok(name.into()),
        Some(element) => Ok(spelling(element, scope)),
        None => find_class(scope.world(), name).map(|_| name.into()),
    }
}

impl Site {
    fn path(&self) -> &[Link] {
        match self {
            Site::Value { path, .. } | Site::Type { path, .. } => path,
            _ => &[],
        }
    }
}

impl Setting {
    fn apply_inside(&self, class: &mut ClassBox) -> Result<()> {
        let (root, text) = (class.root, self.text.as_str());
        let member = match &self.site {
            Site::Value { anchor: Anchor::Base(index), .. }
            | Site::Type { anchor: Anchor::Base(index), .. } => {
                let clause = class.bases()[*index];
                return self.apply(&mut class.tree, clause, 0);
            }
            Site::Value { path, .. } | Site::Type { path, .. } => {
                let member = class.own(&path[0].name)?;
                self.apply(&mut class.tree, member, 1)?;
                // A hook on a component is not bound by a change inside it.
                Some(member).filter(|_| path.len() == 1)
            }
            Site::Description(name) => {
                let member = name.as_ref().map_or(Ok(root), |name| class.own(name))?;
                class.tree.set_description(member, text);
                None
            }
            Site::Documentation => {
                class.tree.annotate(root, &format!("Documentation(info=\"{}\")", escaped(text)))?;
                None
            }
            Site::Base(None) => {
                let clause = class.tree.element("extends", &[("type", text)]);
                return class.add(clause);
            }
            Site::Base(Some(index)) => {
                let clause = class.bases()[*index];
                class.tree.set(clause, "type", text);
                Some(clause).filter(|&it| class.tree.is(it, "extends"))
            }
            &Site::Equation(number, Some(side)) => {
                let equation = class.equation(number)?;
                let Some(equality) = class.tree.child(equation, "equ_equal") else {
                    return refuse("unknown-hook", "this equation has no two sides");
                };
                let (old, new) =
                    (class.tree.children(equality)[side], class.tree.parse_expression(text)?);
                class.tree.replace(old, new);
                Some(equation)
            }
            Site::Equation(..) | Site::List(_) | Site::Slot => None,
        };
        member.into_iter().for_each(|member| class.unmark(member, None));
        Ok(())
    }

    /// `holder` stands for the first `skipped` names of the path.
    pub fn apply(&self, tree: &mut Tree, holder: Node, skipped: usize) -> Result<()> {
        let links = self.site.path();
        let path: Vec<_> = links[skipped..].iter().map(|it| it.name.as_str()).collect();
        match self.site {
            Site::Type { keywords, .. } => self.retype(tree, holder, &path, keywords)?,
            _ => {
                let expression = tree.parse_expression(&self.text)?;
                let modifier = tree.ensure_modifier(holder, &path)?;
                tree.set_value(modifier, expression);
            }
        }
        // The value covers the innermost arrays, and is the same for each item of the others.
        let Some(mut spread) = self.spread else { return Ok(()) };
        let way = tree.way(holder, &path);
        for (index, link) in links.iter().enumerate().rev().filter(|it| !it.1.sizes.is_empty()) {
            let starts = [0].into_iter().chain(way.iter().map(|it| it.1));
            let next = way.iter().zip(starts).find(|&(_, start)| start + skipped == index + 1);
            next.into_iter()
                .for_each(|(&(modifier, _), _)| tree.set_flag(modifier, "each", spread == 0));
            spread = spread.saturating_sub(link.sizes.len());
        }
        Ok(())
    }

    fn retype(
        &self,
        tree: &mut Tree,
        holder: Node,
        path: &[&str],
        keywords: Option<&str>,
    ) -> Result<()> {
        let old = if path.is_empty() { Some(holder) } else { tree.find_modifier(holder, path) };
        let declared =
            old.filter(|&it| !tree.is(it, "element_modification")).map(|it| tree.declared(it));
        if let Some(declared) = declared {
            tree.set(tree.child(declared, "derived").unwrap_or(declared), "type", &self.text);
            return Ok(());
        }
        let (name, class) = (path[path.len() - 1], &self.text);
        let code = keywords
            .map_or(format!("{class} {name}"), |keywords| format!("{keywords} {name} = {class}"));
        let parsed = tree.parse_body(&format!("extends Base(redeclare {code});"))?;
        let new = tree.modifiers(parsed[0])[0];
        match old.filter(|&it| tree.path_of(it).len() == 1) {
            Some(old) => tree.redeclare(old, new),
            None => tree
                .ensure_modifier(holder, &path[..path.len() - 1])
                .and_then(|outer| tree.add_modifier(outer, new))
                .map(drop),
        }
    }
}

impl ClassBox {
    /// The members on which the hook `name` is declared.
    pub(crate) fn marked(&self, name: &str) -> Vec<Node> {
        let mut members = self.tree.children(self.root);
        members.retain(|&member| self.tree.marks(member).iter().any(|it| it.1 == name));
        members
    }

    /// Takes away the declaration of the hook `name`, or of all.
    pub(crate) fn unmark(&mut self, member: Node, name: Option<&str>) {
        let marks =
            self.tree.marks(member).into_iter().filter(|it| name.is_none_or(|name| it.1 == name));
        marks.for_each(|(mark, _)| self.tree.prune(mark));
    }
}
