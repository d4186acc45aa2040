//! From the name of a hook to its place in the tree, and what it takes.

use moxml_semantics::{Class, Element, Primitive, Scope, Via, split_name};
use moxml_syntax::NodeKind;
use moxml_syntax::ast::Prefixes;

use super::{HookKind, declared};
use crate::refusal::{Refusal, Result, refuse};
use crate::value::{Scalar, Shape};

const ASPECTS: [&str; 8] = [
    "type",
    "description",
    "documentation",
    "extends",
    "equation",
    "members",
    "equations",
    "connections",
];

/// From where a class is changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum View {
    /// In its own text.
    Inside,
    /// In the clause that extends it.
    Derived,
    /// In the declaration of a component.
    Instance,
}

/// Where the way to a modifier starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    /// At the declaration of its first name.
    Own,
    /// At the base clause with this index, or at whatever holds the class in another view.
    Base(usize),
}

/// One name on the way to a modifier.
#[derive(Clone)]
pub(crate) struct Link {
    pub name: String,
    pub sizes: Vec<Option<usize>>,
}

#[derive(Clone)]
pub(crate) enum Site {
    Value {
        anchor: Anchor,
        path: Vec<Link>,
        shape: Shape,
    },
    /// `keywords` are those of a class, and absent for a component.
    Type {
        anchor: Anchor,
        path: Vec<Link>,
        keywords: Option<&'static str>,
    },
    /// Of a member, or else of the class.
    Description(Option<String>),
    Documentation,
    /// The index of a base clause, or nothing if there is none yet.
    Base(Option<usize>),
    /// The number of an equation, and the index of a side.
    Equation(usize, Option<usize>),
    List(HookKind),
    /// Takes a fragment, and replaces only what is marked.
    Slot,
}

pub(super) fn is_own<'a>(class: &'a Class<'a>, element: &'a Element<'a>) -> bool {
    let declaration = element.declarations().find(|it| !it.declaration.is_in_modifier());
    declaration.and_then(|it| it.scope.class()).is_some_and(|it| std::ptr::eq(it, class))
}

pub(crate) fn sites<'a>(class: &'a Class<'a>, hook: &str, view: View) -> Result<Vec<Site>> {
    let declared = declared(class);
    let result = match declared.iter().find(|it| it.name == hook) {
        Some(found) => found.stands_for.iter().map(|name| site(class, name, view)).collect(),
        None => site(class, hook, view).map(|site| vec![site]),
    };
    result.map_err(|refusal| match refusal.help {
        None if refusal.rule == "unknown-hook" => {
            refusal.suggesting(hook, declared.iter().map(|it| it.name.as_str()))
        }
        _ => refusal,
    })
}

pub(super) fn site<'a>(class: &'a Class<'a>, hook: &str, view: View) -> Result<Site> {
    let at = hook.rfind('@').filter(|&at| !hook[at..].contains('\''));
    let (path, aspect) = at.map_or((hook, ""), |at| (&hook[..at], &hook[at + 1..]));
    let (word, number, side) = match aspect
        .split_once('[')
        .and_then(|(word, rest)| Some((word, rest.split_once(']')?)))
    {
        Some((word, (number, side))) => (word, Some(number.parse::<usize>().unwrap_or(0)), side),
        None => (aspect, None, ""),
    };
    if view != View::Inside && !matches!(word, "" | "type") {
        return refuse("unknown-hook", "only values and types can be bound from outside a class");
    }
    Ok(match (path, word, number, side) {
        (_, "", None, _) => value(class, path, view)?,
        (_, "type", None, _) => of_type(class, path, view)?,
        (_, "description", None, _) => Site::Description((!path.is_empty()).then(|| path.into())),
        ("", "documentation", None, _) => Site::Documentation,
        ("", "extends", _, "") => base(class, number)?,
        ("", "equation", Some(number), "" | ".left" | ".right") => {
            Site::Equation(number, [".left", ".right"].iter().position(|&it| it == side))
        }
        ("", "members", None, _) => Site::List(HookKind::Members),
        ("", "equations", None, _) => Site::List(HookKind::Equations),
        ("", "connections", None, _) => Site::List(HookKind::Connections),
        ("", "slot", None, _) => Site::Slot,
        _ => {
            return Err(Refusal::new("unknown-hook", "there is no such kind of hook")
                .suggesting(word, ASPECTS));
        }
    })
}

fn base<'a>(class: &'a Class<'a>, number: Option<usize>) -> Result<Site> {
    let (bases, name) = (class.bases(), class.name());
    match (number, bases.len()) {
        (None, 0) => Ok(Site::Base(None)),
        (None, count @ 2..) => refuse(
            "unknown-hook",
            format!("`{name}` has {count} bases: name one, as in `@extends[1]`"),
        ),
        _ => {
            let index = number.unwrap_or(1).wrapping_sub(1);
            let is_named =
                bases.get(index).is_some_and(|it| it.clause.child(NodeKind::Name).is_some());
            if is_named {
                Ok(Site::Base(Some(index)))
            } else {
                refuse("unknown-hook", format!("`{name}` has no such base clause"))
            }
        }
    }
}

/// The elements that a dotted name passes, each as a member of the one before.
pub(crate) fn follow<'a>(class: &'a Class<'a>, path: &str) -> Result<Vec<&'a Element<'a>>> {
    let mut elements = Vec::<&Element>::new();
    for name in split_name(path) {
        let container = elements.last().map_or(Some(class), |it| it.class());
        let Some(container) = container.filter(|it| it.is_complete() || it.own(name).is_some())
        else {
            let refusal = Refusal::new(
                "unknown-hook",
                format!("`{name}` would be in a class that is not found"),
            );
            return Err(refusal.with_help(
                "give the folder of its library in `libraries`, with `-L` or in MODELICAPATH",
            ));
        };
        elements.push(container.own(name).ok_or_else(|| {
            let what = if container.primitive().is_some() { "attribute" } else { "element" };
            let refusal = Refusal::new(
                "unknown-hook",
                format!("`{}` has no {what} `{name}`", container.name()),
            );
            if name.contains('[') {
                refusal.with_help("an array is bound as a whole")
            } else {
                refusal.suggesting(name, container.names())
            }
        })?);
    }
    Ok(elements)
}

/// The way to what a modifier may change.
fn way<'a>(
    class: &'a Class<'a>,
    path: &str,
    view: View,
) -> Result<(Anchor, Vec<&'a Element<'a>>, Vec<Link>)> {
    let elements = follow(class, path)?;
    for (index, element) in elements.iter().enumerate() {
        let (rule, problem) = match element.prefixes {
            it if it.contains(Prefixes::FINAL) => ("final-modified", "`final`"),
            it if it.contains(Prefixes::PROTECTED) && (index > 0 || view == View::Instance) => {
                ("protected-access", "protected")
            }
            it if it & Prefixes::SCOPE == Prefixes::OUTER => ("inner-outer", "`outer`"),
            _ => continue,
        };
        return refuse(rule, format!("`{}` is {problem}, so it cannot be changed", element.name()));
    }
    let inherits = class.bases().iter().position(|base| base.member(elements[0].name()).is_some());
    let anchor = match inherits {
        _ if view != View::Inside => Anchor::Base(0),
        Some(index) if !is_own(class, elements[0]) => Anchor::Base(index),
        _ => Anchor::Own,
    };
    let sizes =
        |it: &'a Element<'a>| if it.is_class() { Vec::new() } else { it.sizes(Prefixes::CONSTANT) };
    let links =
        elements.iter().map(|it| Link { name: it.name().into(), sizes: sizes(it) }).collect();
    Ok((anchor, elements, links))
}

fn value<'a>(class: &'a Class<'a>, path: &str, view: View) -> Result<Site> {
    let (anchor, elements, mut links) = way(class, path, view)?;
    let target = elements[elements.len() - 1];
    let is_settable = Prefixes::PARAMETER | Prefixes::CONSTANT | Prefixes::INPUT;
    let is_data = class.restriction().is_record() || class.restriction().is_function();
    if target.is_class() {
        return Err(Refusal::new(
            "hook-type",
            format!("`{}` is a class, and has no value", target.name()),
        )
        .with_help(format!("bind `{path}@type`")));
    } else if !is_data
        && target.value().is_none()
        && !elements.iter().any(|it| it.all_prefixes().intersects(is_settable))
    {
        let is_simple = target.type_class().is_some_and(|it| it.primitive().is_some());
        let refusal = Refusal::new(
            "hook-type",
            format!("`{}` is no parameter, so a value would be one more equation", target.name()),
        );
        return Err(refusal.with_help(format!(
            "did you mean `{path}{}`?",
            if is_simple { ".start" } else { "@type" }
        )));
    }
    // `start` also has the bounds of its variable.
    let variable = elements
        .iter()
        .rev()
        .nth(1)
        .copied()
        .filter(|_| target.is_attribute() && is_like_its_variable(target));
    let bounded = if target.is_attribute() {
        variable.filter(|_| target.name() == "start")
    } else {
        Some(target)
    };
    let bound = |name| {
        let (value, scope) =
            bounded?.class()?.member(name).filter(|it| it.is_attribute())?.value_in_scope()?;
        scope.number(value, Prefixes::CONSTANT)
    };
    let has_open_bounds = ["min", "max"]
        .into_iter()
        .any(|name| target.attribute(name).is_some() && bound(name).is_none());
    let scalar = scalar(variable.unwrap_or(target), Scope::Class(class), view)?;
    let sizes = links.last_mut().map(|link| std::mem::take(&mut link.sizes)).unwrap_or_default();
    Ok(Site::Value {
        anchor,
        path: links,
        shape: Shape { scalar, sizes, min: bound("min"), max: bound("max"), has_open_bounds },
    })
}

/// Whether an attribute has the type of its variable.
pub(super) fn is_like_its_variable(attribute: &Element) -> bool {
    matches!(attribute.name(), "start" | "min" | "max")
}

fn scalar<'a>(element: &'a Element<'a>, scope: Scope<'a>, view: View) -> Result<Scalar> {
    let Some(class) = element.type_class().filter(|it| it.is_complete()) else {
        let refusal =
            Refusal::new("hook-type", format!("the type of `{}` is not found", element.name()));
        return Err(refusal.with_help(
            "give the folder of its library in `libraries`, with `-L` or in MODELICAPATH",
        ));
    };
    Ok(match class.primitive() {
        Some(Primitive::Real) => Scalar::Real,
        Some(Primitive::Integer) => Scalar::Integer,
        Some(Primitive::Boolean) => Scalar::Boolean,
        Some(Primitive::String) => Scalar::String,
        Some(Primitive::Enumeration(Some(list))) => {
            let literals =
                list.children_of(NodeKind::EnumLiteral).map(|it| it.first_token().text().into());
            let name = if view == View::Instance {
                class.long_form().element.full_name()
            } else {
                spelling(class.long_form().element, scope)
            };
            Scalar::Enumeration(name, literals.collect())
        }
        _ => Scalar::Other(class.name().into()),
    })
}

/// A name for the class `element` that holds in `scope`, and in any copy of that.
pub(crate) fn spelling<'a>(element: &'a Element<'a>, scope: Scope<'a>) -> String {
    let is_it = |found: &Element<'a>| found.declaration.node == element.declaration.node;
    match scope.find(element.name()) {
        Ok((found, Via::Local)) if is_it(found) => element.name().into(),
        _ => element.full_name(),
    }
}

fn of_type<'a>(class: &'a Class<'a>, path: &str, view: View) -> Result<Site> {
    let (anchor, elements, path) = way(class, path, view)?;
    let target = elements[elements.len() - 1];
    let is_declared_here = anchor == Anchor::Own && elements.len() == 1;
    if is_declared_here && target.declaration.type_name().is_none() {
        return refuse(
            "hook-type",
            format!("`{}` is written out, and does not stand for another class", target.name()),
        );
    }
    // A redeclaration in the text of the class itself is simply rewritten.
    let is_here = |it: &&'a Element<'a>| {
        view == View::Inside
            && it.declaration.is_in_modifier()
            && it.scope.class().is_some_and(|it| std::ptr::eq(it, class))
    };
    let before = target.declarations().find(|it| !is_here(it));
    if !is_declared_here && !before.is_some_and(|it| it.has(Prefixes::REPLACEABLE)) {
        return refuse(
            "illegal-redeclaration",
            format!("`{}` is not `replaceable`", target.name()),
        );
    }
    Ok(Site::Type {
        anchor,
        path,
        keywords: target.declaration.restriction().map(|it| it.keywords()),
    })
}
