//! A class around an instance of another, with the same parameters and connectors or with others.

use indexmap::IndexMap;
use moxml_semantics::{Class, Element, split_name};
use moxml_syntax::ast::Prefixes;

use super::connect::{connection, connector, ports_for};
use super::{Bindings, Part};
use crate::boxes::{ClassBox, ClassKind, ElementBox, ElementKind};
use crate::composition::find_class;
use crate::hooks::follow;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::Node;
use crate::{Composition, Value};

/// How [`Composition::wrap`] changes the public side of a class.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wrapper {
    /// The name of the instance inside. It is `wrapped` if this is absent.
    pub instance: Option<String>,
    /// Parameters and connectors that the wrapper does not have.
    pub hidden: Vec<String>,
    /// Values for the instance. The wrapper does not have the parameters that they set.
    pub bindings: Bindings,
    /// Components between a connector of the wrapper and that of the instance.
    pub adapters: Vec<Adapter>,
    /// The names that the wrapper has instead.
    pub renamed: Vec<(String, String)>,
}

/// A component that turns one kind of connector into another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// The connector of the wrapped class.
    pub connector: String,
    /// The component.
    pub part: Part,
    /// Its connectors towards the outside and towards the instance, unless only one pair fits.
    pub ports: Option<[String; 2]>,
}

impl Adapter {
    /// `part` before the connector of this name.
    pub fn new(connector: impl Into<String>, part: Part) -> Adapter {
        Adapter { connector: connector.into(), part, ports: None }
    }
}

/// How a member of the wrapper is tied to that of the instance.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tie {
    Value,
    Class(&'static str),
    Connection,
    Output,
}

fn tie<'a>(element: &'a Element<'a>) -> Option<Tie> {
    let prefixes = element.all_prefixes();
    let is_computed = || element.attribute("fixed").is_some_and(|it| it.text() == "false");
    match element.declaration.restriction() {
        _ if element.has(Prefixes::PROTECTED | Prefixes::SCOPE) => None,
        None if element.type_class()?.restriction().is_connector() => Some(Tie::Connection),
        _ if element.has(Prefixes::FINAL) => None,
        Some(kind) => element.has(Prefixes::REPLACEABLE).then(|| Tie::Class(kind.keywords())),
        None if prefixes.intersects(Prefixes::PARAMETER | Prefixes::INPUT) && !is_computed() => {
            Some(Tie::Value)
        }
        None => prefixes.contains(Prefixes::OUTPUT).then_some(Tie::Output),
    }
}

impl Composition {
    /// Makes a class that holds an instance of `class`, and hands its parameters and connectors
    /// through. Returns its full name. A simple `name` puts it beside `class`.
    pub fn wrap(&mut self, class: &str, name: &str, wrapper: &Wrapper) -> Result<String> {
        self.atomically(|this| {
            this.look(class, |found| check_wrapped(found, wrapper))?;
            // The declarations are those of the class, as they are with all its bases written out.
            let name = this.copy(class, name)?;
            this.inline(&name, None)?;
            let mut ties: IndexMap<_, _> = this.look(&name, |copy| {
                Ok(copy
                    .local_elements()
                    .filter_map(|it| Some((it.name().to_owned(), tie(it)?)))
                    .collect())
            })?;
            let is_set = |name: &str| wrapper.bindings.iter().any(|it| member_of(&it.0) == name);
            ties.retain(|name, _| !wrapper.hidden.contains(name) && !is_set(name));
            let interface = this.edit(&name, |copy| {
                // A default that depends on something inside stays there.
                ties.retain(|name, tie| *tie != Tie::Value || !copy.needs_a_variable(name));
                copy.keep_interface(&ties);
                Ok(copy.elements())
            })?;
            this.draw_later(&name, &interface);
            this.hand_through(class, &name, wrapper, &ties)?;
            // The wrapper's own copies must agree with the instance, for its declarations use them.
            let has_copy = |it: &&(String, Value)| {
                interface.iter().any(|own| own.name() == Some(member_of(&it.0)))
            };
            this.bind_all(&name, &wrapper.bindings.iter().filter(has_copy).cloned().collect())?;
            wrapper
                .adapters
                .iter()
                .try_for_each(|adapter| this.adapt(&name, wrapper.instance(), adapter))?;
            wrapper
                .renamed
                .iter()
                .try_for_each(|(old, new)| this.rename(&format!("{name}.{old}"), new).map(drop))?;
            Ok(name)
        })
    }

    fn hand_through(
        &mut self,
        class: &str,
        name: &str,
        wrapper: &Wrapper,
        ties: &IndexMap<String, Tie>,
    ) -> Result<()> {
        let (instance, mut bindings) = (wrapper.instance(), wrapper.bindings.clone());
        let (mut elements, mut modifiers) = (Vec::new(), Vec::new());
        for (member, tie) in ties {
            match tie {
                Tie::Value => bindings.push((member.clone(), Value::Code(member.clone()))),
                Tie::Class(keywords) => {
                    modifiers.push(format!("redeclare {keywords} {member} = {member}"))
                }
                Tie::Output => elements
                    .extend(ElementBox::equations(&format!("{member} = {instance}.{member}"))?),
                Tie::Connection if wrapper.adapters.iter().any(|it| it.connector == *member) => {}
                Tie::Connection => {
                    elements.push(connection(member, &format!("{instance}.{member}"))?)
                }
            }
        }
        let (mut component, _) = self.declare(&Part { bindings, ..Part::new(class, instance) })?;
        let parsed =
            component.tree.parse_body(&format!("extends Base({});", modifiers.join(", ")))?;
        component
            .tree
            .modifiers(parsed[0])
            .into_iter()
            .try_for_each(|it| component.tree.merge(component.root, it))?;
        elements.insert(0, component);
        self.extend(name, &elements)
    }

    /// The connector of the wrapper becomes one like the outer one of the adapter.
    fn adapt(
        &mut self,
        wrapper: &str,
        instance: &str,
        Adapter { connector: name, part, ports }: &Adapter,
    ) -> Result<()> {
        let inner = format!("{instance}.{name}");
        let ([outer_port, inner_port], outer_type) = self.look(wrapper, |class| {
            let block = find_class(class.element.scope.world(), &part.class)?;
            let ports =
                ports.clone().map_or_else(|| adapter_ports(class, block, name, &inner), Ok)?;
            let outer_type = connector(block, &ports[0])?
                .element()
                .and_then(Element::declared_type)
                .map(Element::full_name);
            Ok((ports, outer_type.unwrap_or_default()))
        })?;
        self.edit(wrapper, |class| {
            class.own(name).map(|own| class.tree.set(own, "type", &outer_type))
        })?;

        let [outer_port, inner_port] =
            [outer_port, inner_port].map(|port| format!("{}.{port}", part.name));
        self.add_parts(
            wrapper,
            std::slice::from_ref(part),
            &[connection(name, &outer_port)?, connection(&inner_port, &inner)?],
        )
    }
}

fn member_of(hook: &str) -> &str {
    split_name(hook.trim_end_matches("@type")).next().unwrap_or(hook)
}

impl Wrapper {
    fn instance(&self) -> &str {
        self.instance.as_deref().unwrap_or("wrapped")
    }
}

/// The two that fit the connection as it was, or else one that fits the instance and the only other.
fn adapter_ports<'a>(
    wrapper: &'a Class<'a>,
    block: &'a Class<'a>,
    outer: &str,
    inner: &str,
) -> Result<[String; 2]> {
    let ends = [connector(wrapper, outer)?, connector(wrapper, inner)?];
    let fits = |port: &str| {
        connector(block, port)
            .is_ok_and(|it| moxml_semantics::rules::connector_difference([&it, &ends[1]]).is_none())
    };
    let ports = block
        .components()
        .filter(|it| tie(it) == Some(Tie::Connection) && it.condition().is_none())
        .map(Element::name);
    match ports.partition::<Vec<_>, _>(|port| fits(port)) {
        (fitting, others) if fitting.len() == 1 && others.len() == 1 => {
            Ok([others[0], fitting[0]].map(String::from))
        }
        _ => ports_for(block, ends),
    }
}

fn check_wrapped<'a>(class: &'a Class<'a>, wrapper: &Wrapper) -> Result<()> {
    if !matches!(class.restriction(), ClassKind::Model | ClassKind::Block | ClassKind::Class)
        || class.is_partial()
    {
        return refuse(
            "class-content",
            format!("`{}` is partial, or no model or block, so it cannot be wrapped", class.name()),
        );
    }
    let mut names = wrapper
        .hidden
        .iter()
        .chain(wrapper.adapters.iter().map(|it| &it.connector))
        .chain(wrapper.renamed.iter().map(|it| &it.0));
    names.try_for_each(|name| {
        follow(class, name).map(drop).map_err(|it| Refusal { rule: "unknown-member".into(), ..it })
    })
}

impl ClassBox {
    /// Leaves the members in `ties`, and as protected ones those that their declarations need.
    fn keep_interface(&mut self, ties: &IndexMap<String, Tie>) {
        let mut kept: Vec<_> = ties.keys().filter_map(|name| self.declaration(name)).collect();
        for (&member, tie) in kept
            .iter()
            .zip(ties.values())
            .filter(|it| matches!(it.1, Tie::Connection | Tie::Output))
        {
            let is_setting =
                |it: &Node| *tie == Tie::Output || self.tree.is(*it, "element_modification");
            let settings: Vec<_> = self
                .tree
                .modifiers(member)
                .into_iter()
                .filter(is_setting)
                .chain(self.tree.binding(member))
                .collect();
            settings.into_iter().for_each(|it| self.tree.prune(it));
            self.tree.unset(member, "final");
        }
        let (public, mut next) = (kept.len(), 0);
        while let Some(&member) = kept.get(next) {
            let needed: Vec<_> = self
                .members_named_in(member)
                .into_iter()
                .filter(|&it| !self.is_variable(it))
                .collect();
            needed.into_iter().for_each(|it| kept.extend((!kept.contains(&it)).then_some(it)));
            next += 1;
        }
        let icon =
            self.tree.annotation(self.root).and_then(|it| self.tree.find_modifier(it, &["Icon"]));
        let icon = icon.filter(|&it| self.members_named_in(it).iter().all(|it| kept.contains(it)));
        for member in self.tree.children(self.root) {
            let is_kept = kept[..public].contains(&member)
                || ElementKind::of(&self.tree, member) == Some(ElementKind::Import);
            if !is_kept && !self.tree.is(member, "string_comment") {
                self.tree.remove(member);
            }
        }
        for &member in &kept[public..] {
            self.tree.set(member, "visibility", "protected");
            self.place(member);
        }
        if let Some(icon) = icon {
            let annotation = self.tree.ensure_annotation(self.root);
            self.tree.insert(annotation, icon, None);
        }
    }

    fn needs_a_variable(&self, name: &str) -> bool {
        let (mut needed, mut next) = (Vec::from_iter(self.declaration(name)), 0);
        while let Some(&member) = needed.get(next).filter(|&&it| next == 0 || !self.is_variable(it))
        {
            let code =
                self.tree.children(member).into_iter().filter(|&it| !self.tree.is(it, "comment"));
            code.flat_map(|it| self.members_named_in(it))
                .for_each(|it| needed.extend((!needed.contains(&it)).then_some(it)));
            next += 1;
        }
        next < needed.len()
    }

    /// One that would add an unknown.
    fn is_variable(&self, member: Node) -> bool {
        let is_fixed =
            matches!(self.tree.get(member, "variability"), Some("parameter" | "constant"));
        self.tree.is(member, "component")
            && !is_fixed
            && self.tree.get(member, "innerouter") != Some("outer")
    }

    /// The members whose names stand in the code of `node`, or after `%` in its texts.
    fn members_named_in(&self, node: Node) -> Vec<Node> {
        let tree = &self.tree;
        let is_first = |it: Node| {
            tree.is(it, "component_reference")
                && tree.parent(it).is_none_or(|it| {
                    !matches!(tree.name(it), "component_reference" | "element_modification")
                })
        };
        let names = tree.descendants(node).into_iter().flat_map(|it| {
            let name = if is_first(it) {
                tree.get(it, "ident")
            } else {
                tree.get(it, "type").and_then(|it| split_name(it).next())
            };
            let text =
                tree.get(it, "value").filter(|_| tree.is(it, "string_literal")).unwrap_or_default();
            let macros = text
                .split('%')
                .skip(1)
                .filter_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_').next());
            name.into_iter().chain(macros)
        });
        names.filter_map(|name| self.declaration(name)).collect()
    }
}
