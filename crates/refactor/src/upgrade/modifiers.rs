//! `convertModifiers`, on modifiers however they are nested, and on named arguments.

use moxml_semantics::references::{Place, Reference, Role};
use moxml_semantics::{Class, Element, Layer};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind, Span, TokenKind};

use super::origins::Origins;
use super::template::{self, Value};
use super::{Pass, Step};
use crate::conversion::{ClassRules, ModifierRule};
use crate::files::File;
use crate::names::{respell, rest_after};
use crate::{Splice, layout};

pub(super) fn convert(step: &Step, file: &File) -> Pass {
    let (mut origins, mut lists) = (Origins::new(step, file.unit), Vec::<List>::new());
    let (mut pass, mut redeclared) = (Pass::default(), None);
    file.for_each_reference(|reference| {
        origins.note(reference);
        // The type of a redeclaration is the next reference after its name.
        let is_redeclaration = reference.role == Role::Redeclaration;
        let replaced = std::mem::replace(
            &mut redeclared,
            reference.path.element().filter(|_| is_redeclaration).and_then(Element::replaced),
        );
        for site in sites(step, file, &origins, reference, replaced) {
            let index = lists.iter().rposition(|it| it.owner == site.owner).unwrap_or_else(|| {
                lists.push(List::new(site.owner));
                lists.len() - 1
            });
            if !lists[index].prefixes.contains(&site.prefix) {
                lists[index].prefixes.push(site.prefix.clone());
                for class in &site.rules {
                    class
                        .modifiers
                        .iter()
                        .for_each(|rule| lists[index].apply(&site, class, rule, file, &mut pass));
                }
            }
        }
    });
    lists.into_iter().for_each(|list| pass.splices.extend(list.splices(file.text())));
    pass
}

/// A place where an instance of a library's class is, or could be, modified.
struct Site<'a, 's> {
    /// The node that the list follows.
    owner: Node<'a>,
    /// What dotted modifiers start with to reach the instance, with the dot.
    prefix: String,
    rules: Vec<&'s ClassRules>,
    /// Whether the class is named here, so that a new modifier for all its uses belongs here.
    is_use: bool,
    /// The owners of the user's lists that reach the instance before this one, the outermost first.
    earlier: Vec<Node<'a>>,
}

/// Its declarations and modifiers, and then the base clauses of its class.
fn lists_for<'a>(step: &Step, element: &'a Element<'a>) -> Vec<Node<'a>> {
    let layers = element.layers().flat_map(|it| match it.layer {
        Layer::Modifier(modifier) => [modifier.is_direct.then_some(modifier.node), None],
        _ => [Some(it.declaration.node), it.declaration.constraint()]
            .map(|node| node.filter(|_| step.notes.has(it.declaration.unit))),
    });
    let classes = element
        .type_class()
        .into_iter()
        .flat_map(Class::with_bases)
        .filter(|it| step.notes.has(it.declaration().unit));
    layers.flatten().chain(classes.flat_map(Class::bases).map(|it| it.clause)).collect()
}

fn sites<'a, 's>(
    step: &Step<'s>,
    file: &File,
    origins: &Origins,
    reference: &Reference<'a>,
    replaced: Option<&'a Element<'a>>,
) -> Vec<Site<'a, 's>> {
    let Some(parent) = reference.node.parent().filter(|_| reference.place != Place::Unchecked)
    else {
        return Vec::new();
    };
    let site = |owner, prefix, classes: &[String], is_use, elements: &[Option<&'a Element<'a>>]| {
        let rules: Vec<_> = classes
            .iter()
            .filter_map(|it| step.rules.for_class(it))
            .filter(|it| !it.modifiers.is_empty())
            .collect();
        let earlier =
            elements.iter().flatten().flat_map(|it| lists_for(step, it)).filter(|it| *it != owner);
        (!rules.is_empty()).then(|| Site {
            owner,
            prefix,
            rules,
            is_use,
            earlier: earlier.collect(),
        })
    };
    let is_named = step.notes.old_name(file.unit, reference.node).is_some();
    let own = |owner, is_use| {
        site(
            owner,
            String::new(),
            origins.of_owner(owner),
            is_use,
            &[replaced, reference.path.element()],
        )
    };
    match (reference.role, parent.kind()) {
        (Role::Type, _) => {
            let is_use = is_named && Prefixes::of(parent) & Prefixes::SCOPE != Prefixes::OUTER;
            parent.children_of(NodeKind::Component).filter_map(|it| own(it, is_use)).collect()
        }
        (Role::Base, _) | (Role::Function, NodeKind::Call) => Vec::from_iter(own(parent, is_named)),
        (Role::Constraint | Role::Redeclaration, NodeKind::Constraint | NodeKind::ClassExtends) => {
            Vec::from_iter(own(parent, false))
        }
        (Role::Modifier, _) => {
            let (owner, mut prefix) = (parent.parent().and_then(Node::parent), String::new());
            let steps = reference.path.steps.iter().take(ast::parts(reference.node).count() - 1);
            let dotted = steps.filter_map(|step| {
                prefix.extend([step.element.name(), "."]);
                site(
                    owner?,
                    prefix.clone(),
                    &origins.of_element(step.element),
                    false,
                    &[Some(step.element)],
                )
            });
            dotted.chain(own(parent, false)).collect()
        }
        _ => Vec::new(),
    }
}

/// A modifier, redeclaration or named argument.
struct Item<'a> {
    node: Node<'a>,
    /// From the owner of the outermost list.
    path: String,
    is_nested: bool,
}

/// The parentheses after one node, and what is to become of them.
struct List<'a> {
    owner: Node<'a>,
    items: Vec<Item<'a>>,
    /// Those of the sites that are dealt with.
    prefixes: Vec<String>,
    renamed: Vec<Splice>,
    /// Each with what takes its place.
    replaced: Vec<(Node<'a>, Vec<String>)>,
    added: Vec<String>,
}

fn list_of(owner: Node<'_>) -> Option<Node<'_>> {
    owner.child(NodeKind::ClassModification).or(owner.child(NodeKind::Arguments))
}

fn name_of(item: Node<'_>) -> Option<Node<'_>> {
    match item.kind() {
        NodeKind::Modifier | NodeKind::NamedArgument => item.first_child(),
        NodeKind::Redeclaration => {
            moxml_semantics::Declaration::redeclared(item)?.child(NodeKind::Ident)
        }
        _ => None,
    }
}

fn value_of(item: Node<'_>) -> Option<Node<'_>> {
    if item.kind() == NodeKind::NamedArgument { item.children().nth(1) } else { ast::binding(item) }
}

impl<'a> List<'a> {
    fn new(owner: Node<'a>) -> List<'a> {
        let (mut items, mut pending) = (Vec::new(), vec![(owner, String::new())]);
        while let Some((holder, prefix)) = pending.pop() {
            for (node, name) in list_of(holder)
                .into_iter()
                .flat_map(Node::children)
                .filter_map(|it| Some((it, name_of(it)?)))
            {
                let path = prefix.clone() + &ast::dotted(name);
                pending.extend(
                    (node.kind() == NodeKind::Modifier).then(|| (node, format!("{path}."))),
                );
                items.push(Item { node, path, is_nested: holder != owner });
            }
        }
        let (prefixes, renamed, replaced, added) = Default::default();
        List { owner, items, prefixes, renamed, replaced, added }
    }

    /// The outermost items that say something about `path`.
    fn about(&self, path: &str) -> Vec<&Item<'a>> {
        let all: Vec<_> =
            self.items.iter().filter(|it| rest_after(&it.path, path).is_some()).collect();
        all.iter()
            .copied()
            .filter(|item| {
                !item.node.ancestors().any(|outer| all.iter().any(|it| it.node == outer))
            })
            .collect()
    }

    /// What it gives to `path`, or else to its `start`.
    fn value(&self, path: &str) -> Option<Value<'a>> {
        let given = |path: &str| {
            self.items
                .iter()
                .filter(|it| it.path == path)
                .find_map(|it| Some(Value::of(value_of(it.node)?, it.node)))
        };
        given(path).or_else(|| given(&format!("{path}.start")))
    }

    fn is_connected(&self, connector: &str) -> bool {
        let name = if self.owner.kind() == NodeKind::Component {
            format!("{}.{connector}", self.owner.first_token().text())
        } else {
            connector.into()
        };
        let class = self.owner.ancestors().find(|it| it.kind() == NodeKind::Class);
        let connections = class
            .into_iter()
            .flat_map(Node::descendants)
            .filter(|it| it.kind() == NodeKind::Connect);
        connections
            .flat_map(Node::children)
            .any(|side| rest_after(&ast::dotted(side), &name).is_some())
    }

    fn apply(
        &mut self,
        site: &Site,
        class: &ClassRules,
        rule: &ModifierRule,
        file: &File,
        pass: &mut Pass,
    ) {
        // Elements have their new names by now.
        let path = |name: &String| site.prefix.clone() + class.elements.get(name).unwrap_or(name);
        let old: Vec<_> = rule.old.iter().map(|it| self.about(&path(&it.0))).collect();
        let present: Vec<_> = old.iter().flatten().map(|it| (it.node, it.is_nested)).collect();
        let is_due = if rule.old.is_empty() { site.is_use } else { !present.is_empty() };
        if !is_due
            || rule
                .cardinalities
                .iter()
                .any(|(connector, is_connected)| self.is_connected(connector) != *is_connected)
        {
            return;
        }
        let place = present.first().map_or(self.owner.first_token().span(), |it| it.0.span());
        let mut warn =
            |message: String| pass.warnings.push(file.warning("conversion", place, message));
        let is_kept = |it: &&Item| present.iter().all(|old| old.0 != it.node);
        let existing = |name: &str| {
            self.items.iter().filter(is_kept).find(|it| {
                it.path == site.prefix.clone() + name
                    && it.node.kind() != NodeKind::Redeclaration
                    && value_of(it.node).is_some()
            })
        };

        if let Some(new) = template::plain_renaming(rule).filter(|new| {
            present.iter().all(|it| !it.1)
                && existing(new).is_none()
                && self.replaced.iter().all(|it| it.0 != present[0].0)
        }) {
            let count = moxml_semantics::split_name(&path(&rule.old[0].0)).count();
            let parts = |node| {
                Vec::from_iter(
                    name_of(node)
                        .into_iter()
                        .flat_map(ast::parts)
                        .take(count)
                        .map(|it| it.name.span()),
                )
            };
            let splices = present
                .iter()
                .flat_map(|it| respell(file.text(), &parts(it.0), &(site.prefix.clone() + new)));
            return self.renamed.extend(splices);
        }
        let earlier: Vec<_> = site.earlier.iter().map(|&it| List::new(it)).collect();
        let value = |name: &str| {
            let (name, default) =
                rule.old.iter().find(|it| it.0 == name).ok_or("is none of the old modifiers")?;
            let inherited =
                || earlier.iter().find_map(|it| it.value(&path(name)[site.prefix.len()..]));
            let has_names = |it: &Value| {
                it.item.is_some_and(|it| {
                    it.descendants().filter(|it| it.kind() == NodeKind::Reference).count() > 1
                })
            };
            match self.value(&path(name)).ok_or_else(inherited) {
                Ok(own) => Ok(own),
                Err(Some(far)) if has_names(&far) => Err("has its value in another scope"),
                Err(far) => far
                    .map(|it| Value { item: None, ..it })
                    .or(default.as_deref().map(Value::of_text))
                    .ok_or("has neither a value nor a default"),
            }
        };
        let is_array = [
            Some(self.owner),
            self.owner.parent().filter(|_| self.owner.kind() == NodeKind::Component),
        ]
        .into_iter()
        .flatten()
        .any(|it| it.child(NodeKind::Subscripts).is_some());
        let mut new = Vec::new();
        for text in &rule.new {
            match template::filled(text, &value, rule.simplifies) {
                Ok(modifier) => match existing(&modifier.name) {
                    _ if rule.old.is_empty()
                        && earlier.iter().any(|it| it.value(&modifier.name).is_some()) => {}
                    Some(_) if rule.old.is_empty() => {}
                    Some(kept)
                        if ast::on_one_line(kept.node)
                            .replace(' ', "")
                            .ends_with(&modifier.text.replace(' ', "")) => {}
                    Some(_) => warn(format!(
                        "the conversion gives `{}`, but `{}` has a value already, which stays",
                        modifier.text, modifier.name
                    )),
                    None => new.push(modifier.written(is_array, &site.prefix)),
                },
                Err(problem) => {
                    return warn(format!("this is not converted to `{text}`: {problem}"));
                }
            }
        }
        let is_attribute = |item: &&Item| {
            rule.old.iter().any(|old| {
                rest_after(&item.path, &path(&old.0)).is_some_and(|rest| !rest.is_empty())
            })
        };
        let lost = Vec::from_iter(
            self.items.iter().filter(is_attribute).map(|it| format!("`{}`", it.path)),
        );
        if !lost.is_empty() && !new.is_empty() {
            warn(format!(
                "the conversion to `{}` has no place for {}",
                new.join(", "),
                lost.join(", ")
            ));
        }
        new.retain(|text| {
            !self.added.iter().chain(self.replaced.iter().flat_map(|it| &it.1)).any(|it| it == text)
        });
        for (node, is_nested) in present {
            let index = self.replaced.iter().position(|it| it.0 == node).unwrap_or_else(|| {
                self.replaced.push((node, Vec::new()));
                self.replaced.len() - 1
            });
            if !is_nested {
                self.replaced[index].1.append(&mut new);
            }
        }
        self.added.append(&mut new);
    }

    fn splices(mut self, text: &str) -> Vec<Splice> {
        let list = list_of(self.owner);
        if let Some(free) =
            self.replaced.iter_mut().find(|it| it.0.parent() == list && it.1.is_empty())
        {
            free.1.append(&mut self.added);
        }
        let joined = |new: &[String], neighbour| {
            new.join(&format!(",{}", layout::separator(text, neighbour)))
        };
        let (removed, replaced): (Vec<_>, Vec<_>) =
            self.replaced.iter().partition(|it| it.1.is_empty());
        let removed: Vec<_> = removed.into_iter().map(|it| it.0).collect();
        let mut lists: Vec<_> = removed.iter().filter_map(|it| it.parent()).collect();
        lists.dedup();
        let mut splices: Vec<_> =
            lists.into_iter().flat_map(|list| removal(text, list, &removed)).collect();
        splices.extend(
            replaced
                .into_iter()
                .map(|(node, new)| (node.span(), joined(new, *node)))
                .chain(self.renamed),
        );
        let head = self.owner.children().take_while(|it| {
            matches!(it.kind(), NodeKind::Ident | NodeKind::Name | NodeKind::Subscripts)
        });
        let (end, new) = match (list, list.and_then(|it| it.children().last())) {
            _ if self.added.is_empty() => return splices,
            (_, Some(last)) => (
                last.span().end,
                format!(",{}{}", layout::separator(text, last), joined(&self.added, last)),
            ),
            (Some(empty), None) => (empty.first_token().span().end, self.added.join(", ")),
            (None, None) => (
                head.last().unwrap_or(self.owner).span().end,
                format!("({})", self.added.join(", ")),
            ),
        };
        splices.push((Span::at(end as usize), new));
        splices
    }
}

/// Takes items out of a list, and its parentheses too if nothing is left in them.
pub(super) fn removal(text: &str, list: Node, removed: &[Node]) -> Vec<Splice> {
    let items: Vec<_> = list.children().collect();
    let has_comment = list.tokens().any(|it| {
        it.kind() != TokenKind::RParen
            && text[it.span().end as usize..it.next().span().start as usize].contains('/')
    });
    match list.kind() == NodeKind::ClassModification
        && !has_comment
        && items.iter().all(|it| removed.contains(it))
    {
        true => vec![(list.span(), String::new())],
        false => layout::removal_from_list(text, &items, |item| {
            removed.iter().any(|it| it.id() == item.id())
        }),
    }
}
