//! The places in a class that can be bound.

mod declared;
mod site;

use moxml_semantics::{Class, Element};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use crate::Value;
use crate::refusal::Result;

pub(crate) use self::declared::declared;
pub(crate) use self::site::{Anchor, Link, Site, View, follow, sites, spelling};

/// What a hook takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HookKind {
    /// The value of a parameter or constant of the class.
    Parameter,
    /// A value or attribute further in.
    Modifier,
    /// The class of a component, or what a short class stands for.
    Type,
    /// A base class.
    Superclass,
    /// Text.
    Description,
    /// Text, usually HTML.
    Documentation,
    /// One side of an equation, or a whole one.
    Equation,
    /// A fragment with members.
    Members,
    /// A fragment with equations.
    Equations,
    /// A fragment with connections.
    Connections,
}

impl HookKind {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        [
            "parameter",
            "modifier",
            "type",
            "superclass",
            "description",
            "documentation",
            "equation",
            "members",
            "equations",
            "connections",
        ][self as usize]
    }
}

/// A place in a class that can be bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hook {
    /// As `bind` takes it: `shaft.phi.start`, `pump@type`, `@equation[1].left`.
    pub name: String,
    /// What it takes.
    pub kind: HookKind,
    /// The type of its value with the dimensions, or the constraint on its class.
    pub type_name: Option<String>,
    /// The unit of its value.
    pub unit: Option<String>,
    /// What it has now, as Modelica text. For a list, it is the number of items.
    pub value: Option<String>,
    /// For a declared hook, the implicit ones that it stands for.
    pub stands_for: Vec<String>,
    /// Whether it is declared, and must be bound before the class is written.
    pub is_required: bool,
}

impl Hook {
    /// What it has now, as `bind` would take it.
    pub fn native_value(&self) -> Option<Value> {
        let code = self.value.as_deref()?;
        Some(match self.kind {
            HookKind::Type | HookKind::Superclass => code.into(),
            _ => Value::of_code(code),
        })
    }
}

fn hook(name: impl Into<String>, kind: HookKind, value: Option<String>) -> Hook {
    Hook {
        name: name.into(),
        kind,
        type_name: None,
        unit: None,
        value,
        stands_for: Vec::new(),
        is_required: false,
    }
}

/// The declared hooks, and then the implicit ones, with modifiers down to `depth` components.
pub(crate) fn hooks_of<'a>(class: &'a Class<'a>, depth: usize) -> Vec<Hook> {
    let mut implicit = Vec::new();
    elements(class, "", depth.clamp(1, 8), &mut implicit);
    of_text(class, &mut implicit);
    let mut hooks: Vec<_> =
        declared(class).into_iter().map(|it| declared_hook(class, it)).collect();
    implicit.retain(|it| hooks.iter().all(|declared| declared.name != it.name));
    hooks.extend(implicit);
    hooks
}

pub(crate) fn hook_of<'a>(class: &'a Class<'a>, name: &str) -> Result<Hook> {
    match declared(class).into_iter().find(|it| it.name == name) {
        Some(declared) => Ok(declared_hook(class, declared)),
        None => implicit_hook(class, name),
    }
}

fn declared_hook<'a>(class: &'a Class<'a>, declared: declared::Declared) -> Hook {
    let first = declared.stands_for.first().and_then(|it| implicit_hook(class, it).ok());
    Hook {
        is_required: declared.is_open,
        stands_for: declared.stands_for,
        name: declared.name,
        ..first.unwrap_or(hook("", HookKind::Members, None))
    }
}

fn implicit_hook<'a>(class: &'a Class<'a>, name: &str) -> Result<Hook> {
    let description =
        |node: Node| node.child(NodeKind::DescriptionString).map(|it| it.text().into());
    Ok(match site::site(class, name, View::Inside)? {
        Site::Value { path, .. } => match follow(class, name)?[..] {
            [.., variable, it] if it.is_attribute() && site::is_like_its_variable(it) => {
                value_hook(name.into(), HookKind::Modifier, variable, it.value())
            }
            ref all => {
                let kind = if path.len() == 1 { HookKind::Parameter } else { HookKind::Modifier };
                value_hook(name.into(), kind, all[all.len() - 1], all[all.len() - 1].value())
            }
        },
        Site::Type { .. } => {
            let elements = follow(class, name.trim_end_matches("@type"))?;
            type_hook(name.into(), elements[elements.len() - 1])
        }
        Site::Description(Some(member)) => hook(
            name,
            HookKind::Description,
            description(follow(class, &member)?[0].declaration.node),
        ),
        Site::Equation(number, None) => hook(
            name,
            HookKind::Equation,
            equations(class).nth(number.wrapping_sub(1)).map(ast::on_one_line),
        ),
        site => {
            let mut hooks = Vec::new();
            of_text(class, &mut hooks);
            let is_it = |it: &Hook| {
                it.name == name || matches!(site, Site::Base(Some(0))) && it.name == "@extends"
            };
            let kind = if matches!(site, Site::Equation(..)) {
                HookKind::Equation
            } else {
                HookKind::Members
            };
            hooks.into_iter().find(is_it).unwrap_or(hook(name, kind, None))
        }
    })
}

fn type_hook<'a>(name: String, element: &'a Element<'a>) -> Hook {
    let constraint = element.constraining_type().filter(|_| element.has(Prefixes::REPLACEABLE));
    Hook {
        type_name: constraint.and_then(Element::class).map(|it| it.long_form().element.full_name()),
        ..hook(name, HookKind::Type, element.declaration.type_name().map(ast::dotted))
    }
}

fn elements<'a>(class: &'a Class<'a>, outer: &str, depth: usize, hooks: &mut Vec<Hook>) {
    let is_top = outer.is_empty();
    let closed = Prefixes::FINAL
        | Prefixes::OUTER
        | if is_top { Prefixes::empty() } else { Prefixes::PROTECTED };
    for &element in class
        .elements()
        .iter()
        .filter(|it| !it.has(closed) && it.declaration.node.kind() != NodeKind::EnumLiteral)
    {
        let name = format!("{outer}{}", element.name());
        let is_own = is_top && site::is_own(class, element);
        let is_simple = element.type_class().is_some_and(|it| it.primitive().is_some());
        if !element.is_class() {
            let kind = if is_top { HookKind::Parameter } else { HookKind::Modifier };
            let is_set = element.has(Prefixes::PARAMETER | Prefixes::CONSTANT)
                || class.component.is_some_and(|it| it.has(Prefixes::PARAMETER));
            if is_set {
                hooks.push(value_hook(name.clone(), kind, element, element.value()));
            } else if is_simple
                && (is_top || element.attribute("start").is_some())
                && !element.type_class().is_some_and(|it| it.restriction().is_connector())
            {
                hooks.push(value_hook(
                    format!("{name}.start"),
                    HookKind::Modifier,
                    element,
                    element.attribute("start"),
                ));
            }
            if let Some(inner) = (!is_simple && depth > 1).then(|| element.class()).flatten() {
                elements(inner, &format!("{name}."), depth - 1, hooks);
            }
        }
        if element.has(Prefixes::REPLACEABLE)
            && !element.declaration.restriction().is_some_and(|it| it.is_function() && !is_top)
            || is_own && element.declaration.type_name().is_some()
        {
            hooks.push(type_hook(format!("{name}@type"), element));
        }
    }
}

fn value_hook<'a>(
    name: String,
    kind: HookKind,
    element: &'a Element<'a>,
    value: Option<Node>,
) -> Hook {
    let class = element.type_class().map(|class| match class.primitive().map(|it| it.name()) {
        Some(primitive) if primitive != "enumeration" => primitive.into(),
        _ => class.long_form().element.full_name(),
    });
    let sizes: Vec<_> =
        element.dimensions().into_iter().map(|(size, _)| ast::on_one_line(size)).collect();
    let sizes = if sizes.is_empty() { String::new() } else { format!("[{}]", sizes.join(", ")) };
    let unit = element.attribute("unit").and_then(ast::string_value).filter(|it| !it.is_empty());
    Hook {
        type_name: class.map(|it: String| it + &sizes),
        unit,
        ..hook(name, kind, value.map(ast::on_one_line))
    }
}

/// Its equations but for the connections.
pub(crate) fn equations<'a>(class: &Class<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
    class
        .syntax()
        .map(|it| it.1)
        .filter(|it| it.kind() == NodeKind::Equation && it.child(NodeKind::Connect).is_none())
}

fn of_text<'a>(class: &'a Class<'a>, hooks: &mut Vec<Hook>) {
    let Some(syntax) = class.declaration().as_class() else { return };
    let bases = class
        .bases()
        .iter()
        .enumerate()
        .filter_map(|(index, it)| Some((index, it.clause.child(NodeKind::Name)?)));
    for (index, name) in bases {
        let own = if class.bases().len() == 1 {
            "@extends".into()
        } else {
            format!("@extends[{}]", index + 1)
        };
        hooks.push(hook(own, HookKind::Superclass, Some(ast::dotted(name))));
    }
    hooks.extend(class.bases().is_empty().then(|| hook("@extends", HookKind::Superclass, None)));
    let description =
        class.declaration().short().unwrap_or(syntax.node()).child(NodeKind::DescriptionString);
    hooks.push(hook("@description", HookKind::Description, description.map(|it| it.text().into())));
    let info = syntax.annotation("Documentation").and_then(|it| it.argument("info")?.value());
    hooks.push(hook("@documentation", HookKind::Documentation, info.map(|it| it.text().into())));
    for (index, equation) in equations(class).enumerate() {
        let sides = equation
            .child(NodeKind::Equality)
            .into_iter()
            .flat_map(Node::children)
            .zip(["left", "right"]);
        hooks.extend(sides.map(|(side, name)| {
            hook(
                format!("@equation[{}].{name}", index + 1),
                HookKind::Equation,
                Some(ast::on_one_line(side)),
            )
        }));
    }
    if class.declaration().short().is_none() {
        let connections = class.syntax().filter(|it| it.1.child(NodeKind::Connect).is_some());
        let lists = [
            (HookKind::Members, class.local_elements().count()),
            (HookKind::Equations, equations(class).count()),
            (HookKind::Connections, connections.count()),
        ];
        let is_model = matches!(
            class.restriction(),
            ast::Restriction::Class | ast::Restriction::Model | ast::Restriction::Block
        );
        let lists = lists.into_iter().take(if is_model { 3 } else { 1 });
        hooks.extend(
            lists.map(|(kind, count)| {
                hook(format!("@{}", kind.name()), kind, Some(count.to_string()))
            }),
        );
    }
}
