//! What the user's two names stand for, and what can be refused without a look at any reference.

use moxml_library::{Error, Finding};
use moxml_semantics::{Class, Element, Scope, World};
use moxml_syntax::ast::{Prefixes, Restriction, Specifier};
use moxml_syntax::{Diagnostic, NodeKind};

use super::{Key, Move, Rename};
use crate::files::is_own;
use crate::names::{self, split_last};
use crate::outcome::{Result, refuse};

const RESERVED: [&str; 5] = ["Real", "Integer", "Boolean", "String", "time"];

pub(super) struct Request {
    /// The first declaration.
    pub key: Key,
    pub old_name: String,
    pub new_name: String,
    pub old_full_name: String,
    pub new_full_name: String,
    /// Whether a conversion script calls it an element, and not a class.
    pub is_element: bool,
    pub moved: Option<Move>,
    pub warnings: Vec<Finding>,
}

impl Request {
    pub fn new<'a>(world: &'a World<'a>, rename: &Rename) -> Result<Request> {
        let named = names::find(world, rename.old)?;
        let element = named.original();
        let new = rename.new.strip_prefix('.').unwrap_or(rename.new);
        if !names::is_full_name(new) {
            return Err(Error::new(format!(
                "{} is no Modelica name",
                Diagnostic::quote(rename.new)
            ))
            .into());
        }
        let (package, new_name) = split_last(new);
        let stays = |target: &Element| {
            [named.holder.map(Class::root), element.scope.class()]
                .into_iter()
                .flatten()
                .any(|it| it.declaration().node == target.declaration.node)
        };
        let target =
            package.map(|name| names::find(world, name)).transpose()?.filter(|it| !stays(it));
        if element.declaration.is_predefined() {
            return Err(Error::new(format!("`{}` is part of the language", rename.old)).into());
        }
        if target.is_none() && new_name == element.name() {
            return Err(Error::new(format!("`{}` has that name already", rename.old)).into());
        }
        check_renamable(element, new_name)?;
        let holder = match target {
            Some(target) => Some(check_move(element, target)?),
            None => element.scope.class(),
        };
        check_free(element, holder, new_name, target.is_some())?;
        let outer = holder.map(|it| it.element.full_name() + ".").unwrap_or_default();
        Ok(Request {
            key: Key::of(element),
            old_name: element.name().into(),
            new_name: new_name.into(),
            old_full_name: element.full_name(),
            new_full_name: outer + new_name,
            is_element: !element.is_class() || element.has(Prefixes::REPLACEABLE),
            moved: target.map(|target| Move::new(element, target)),
            warnings: target
                .and_then(|target| change_of_library(element, target))
                .into_iter()
                .collect(),
        })
    }
}

fn change_of_library<'a>(element: &'a Element<'a>, target: &'a Element<'a>) -> Option<Finding> {
    let [from, to] =
        [element, target].map(|it| it.scope.classes().last().map_or(it.name(), |it| it.name()));
    let message = format!(
        "`{}` moves from `{from}` to `{to}`: see to the `uses` of both, and to any external code in `Resources`",
        element.name()
    );
    let warning = Diagnostic::warning("other-library", element.declaration.ident.span(), message);
    element
        .declaration
        .source()
        .filter(|_| from != to && element.scope.class().is_some())
        .map(|it| it.locate(warning))
}

/// Whether it is an external function that does not write out its call.
pub fn calls_its_namesake(element: &Element) -> bool {
    element
        .declaration
        .node
        .child(NodeKind::External)
        .is_some_and(|it| it.child(NodeKind::Ident).is_none())
}

pub(super) fn check_renamable<'a>(element: &'a Element<'a>, new_name: &str) -> Result<()> {
    let (name, holder) = (element.name(), element.scope.class());
    if !is_own(element) {
        let message = format!(
            "`{}` is declared in a library that is not among those to change",
            element.full_name()
        );
        return refuse(element, "not-a-source", message);
    }
    if element.declaration.replaces() {
        let message = format!(
            "`{name}` redeclares an element of a base class that is not found: is a library missing from `-L`?"
        );
        return refuse(element, "unresolved-name", message);
    }
    if name == new_name {
        return Ok(());
    }
    let is_special = |name: &str| match name {
        "constructor" | "destructor" => holder.is_some_and(Class::is_external_object),
        "equalityConstraint" => element.is_class(),
        _ => RESERVED.contains(&name),
    };
    let is_operator = matches!(
        element.declaration.restriction(),
        Some(Restriction::Operator | Restriction::OperatorFunction)
    );
    if let Some(special) = [name, new_name].into_iter().find(|it| is_operator || is_special(it)) {
        return refuse(
            element,
            "illegal-name",
            format!("the name `{special}` has a meaning in the language"),
        );
    }
    if calls_its_namesake(element) {
        let message = format!(
            "`{name}` calls the external function of its own name: write that call out first"
        );
        return refuse(element, "changed-meaning", message);
    }
    Ok(())
}

fn check_move<'a>(element: &'a Element<'a>, target: &'a Element<'a>) -> Result<&'a Class<'a>> {
    let (name, into) = (element.name(), target.full_name());
    let is_long =
        matches!(target.declaration.specifier(), Some(Specifier::Long | Specifier::Extension(_)));
    let problem = match target.class().filter(|_| is_long) {
        _ if !element.is_class() => "only classes can move, and this is none".into(),
        _ if element.has(
            Prefixes::REPLACEABLE | Prefixes::REDECLARE | Prefixes::SCOPE | Prefixes::FINAL,
        ) && element.scope.class().is_some() =>
        {
            format!("the prefixes of `{name}` tie it to the class that it is in")
        }
        None => format!("`{into}` cannot hold classes"),
        Some(_) if !is_own(target) => {
            format!("`{into}` is in a library that is not among those to change")
        }
        Some(class)
            if Scope::Class(class).classes().any(|it| Key::of(it.element) == Key::of(element)) =>
        {
            format!("`{name}` cannot move into itself")
        }
        Some(class)
            if matches!(class.restriction(), Restriction::Type | Restriction::Operator)
                || class.is_external_object() =>
        {
            format!("`{into}` cannot hold classes")
        }
        Some(class) => return Ok(class),
    };
    refuse(element, "illegal-move", problem)
}

fn check_free<'a>(
    element: &'a Element<'a>,
    holder: Option<&'a Class<'a>>,
    name: &str,
    moves: bool,
) -> Result<()> {
    let taken = match holder {
        Some(class) => class.member(name),
        None => element.scope.global(name).ok().map(|it| it.0),
    };
    if let Some(taken) = taken {
        return match taken.declaration.is_predefined() {
            true => refuse(
                element,
                "illegal-name",
                format!("the name `{name}` has a meaning in the language"),
            ),
            false => refuse(taken, "name-clash", format!("`{}` exists already", taken.full_name())),
        };
    }
    let folder = holder.and_then(|it| it.declaration().folder());
    let has_file = element.declaration.node.parent().is_some_and(|it| it.kind() == NodeKind::File);
    if !(if moves { folder.is_some() } else { has_file }) {
        return Ok(());
    }
    let is_other = |unit: &&moxml_library::Unit| {
        element.declaration.unit.is_none_or(|own| own.path() != unit.path())
    };
    match folder.and_then(|it| it.children_like(name).iter().find(is_other)) {
        Some(twin) => refuse(
            element,
            "name-clash",
            format!("`{name}` differs only in case from `{}`", twin.name()),
        ),
        None if names::is_file_name(name) && (name != "Resources" || folder.is_none()) => Ok(()),
        None => refuse(
            element,
            "illegal-name",
            format!("`{name}` cannot be the name of a file on every system"),
        ),
    }
}
