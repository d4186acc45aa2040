//! The operators of a composition.

mod bind;
mod connect;
mod create;
mod extract;
mod inline;
mod members;
mod obfuscate;
mod rename;
mod weave;
mod wrap;

use moxml_semantics::references::{self, Reference, Role, Visitor};
use moxml_semantics::{Class, Scope, Via};
use moxml_syntax::ast;

pub(crate) use self::connect::{connection, connections, connector};
pub use self::create::NewClass;
pub use self::extract::Extraction;
pub use self::weave::Places;
pub use self::wrap::{Adapter, Wrapper};
use crate::Value;
use crate::refusal::{Result, refuse};

/// Hooks with their values, in the order in which they are bound.
pub type Bindings = Vec<(String, Value)>;

/// A component to add.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Part {
    /// The full name of its class.
    pub class: String,
    /// Its own name.
    pub name: String,
    /// Its modifiers.
    pub bindings: Bindings,
}

impl Part {
    /// A component without modifiers.
    pub fn new(class: impl Into<String>, name: impl Into<String>) -> Part {
        Part { class: class.into(), name: name.into(), bindings: Vec::new() }
    }
}

/// `class`, and the classes in its folder at any depth.
pub(crate) fn with_stored<'a>(class: &'a Class<'a>) -> Vec<&'a Class<'a>> {
    [class].into_iter().chain(class.stored_classes().into_iter().flat_map(with_stored)).collect()
}

/// Refuses a new member whose name `class` has already, or uses for something outside.
pub(crate) fn check_free<'a>(class: &'a Class<'a>, name: &str) -> Result<()> {
    let own = class.element.full_name();
    if let Some(twin) = class.member(name) {
        let holder = twin.scope.class().map(|it| it.element.full_name()).filter(|it| *it != own);
        let origin = holder.map_or(String::new(), |holder| format!(", from `{holder}`"));
        return refuse(
            "name-clash",
            format!("`{own}` has an element called `{name}` already{origin}"),
        );
    }
    let Ok((outer, _)) = Scope::Class(class).find(name) else { return Ok(()) };
    let mut search = Capture { class, name, is_found: false };
    with_stored(class).into_iter().for_each(|it| references::walk(it.element, &mut search));
    match search.is_found {
        true => refuse(
            "changed-meaning",
            format!(
                "`{own}` uses the name `{name}` for `{}`, which a new element would hide",
                outer.full_name()
            ),
        ),
        false => Ok(()),
    }
}

/// Looks for a use of `name` whose lookup passes the members of `class`.
struct Capture<'a, 'n> {
    class: &'a Class<'a>,
    name: &'n str,
    is_found: bool,
}

impl<'a> Visitor<'a> for Capture<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        let is_looked_up = reference.container.is_none()
            && !matches!(reference.role, Role::Link | Role::Import | Role::Index);
        let Some(first) = reference
            .path
            .steps
            .first()
            .filter(|_| is_looked_up && !ast::is_global(reference.node))
        else {
            return;
        };
        let is_operator =
            reference.role == Role::Function && first.element.declaration.is_predefined();
        if reference.node.first_token().text() == self.name
            && first.via != Via::Local
            && !is_operator
        {
            let provider = reference.scope.provider(self.name).map(|it| it.declaration().node);
            let mut passed = reference.scope.classes().map(|it| it.declaration().node);
            let own = self.class.declaration().node;
            self.is_found |= passed.find(|&it| it == own || Some(it) == provider) == Some(own);
        }
    }
}
