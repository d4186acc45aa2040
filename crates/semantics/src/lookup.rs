//! Name lookup (section 5.3). It finds what a name means; whether it may mean that is for the rules.

use moxml_library::Unit;
use moxml_syntax::ast::{self, Imported, Prefixes, Restriction};
use moxml_syntax::{Node, Span};

use crate::{Class, Element, World};

/// Where a name is looked up.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    Class(&'a Class<'a>),
    /// Around the top-level classes of a library, which chooses the versions of the others.
    Top(&'a World<'a>, &'a Unit),
    /// Like `Top`, for a file whose `within` names a package that is not found.
    Astray(&'a World<'a>, &'a Unit),
    /// Around what is predefined.
    Language(&'a World<'a>),
}

/// Why a name, or a part of one, has no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    Absent,
    /// Two imports with `.*` have it.
    Ambiguous,
    Unknown(Unknown),
}

/// Why it cannot be known what a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown {
    /// It may be a member that a connection adds to an expandable connector.
    Expandable,
    /// It may be a member that only the class has which takes the place of a replaceable one.
    Replaceable,
    /// It is a member of a value whose type follows only from evaluating an expression.
    Expression,
    /// It may be in a library, file or base class that is missing or broken.
    Incomplete,
}

impl Unknown {
    pub const ALL: [Unknown; 4] =
        [Unknown::Expandable, Unknown::Replaceable, Unknown::Expression, Unknown::Incomplete];

    pub fn name(self) -> &'static str {
        ["expandable", "replaceable", "expression", "incomplete"][self as usize]
    }
}

/// How one part of a name was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Via {
    /// In the class where the name stands.
    Local,
    Enclosing,
    Import,
    /// At the top level, or among what is predefined.
    Global,
    /// In the part before it.
    Member,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub span: Span,
    pub element: &'a Element<'a>,
    pub via: Via,
}

/// A dotted name, as far as it could be followed.
#[derive(Clone, Default)]
pub struct Path<'a> {
    pub steps: Vec<Step<'a>>,
    /// The part where it could not.
    pub miss: Option<(Span, Miss)>,
}

type Found<'a> = Result<(&'a Element<'a>, Via), Miss>;

impl<'a> Path<'a> {
    /// What the whole name means.
    pub fn element(&self) -> Option<&'a Element<'a>> {
        self.steps.last().filter(|_| self.miss.is_none()).map(|step| step.element)
    }

    pub fn elements(&self) -> impl Iterator<Item = &'a Element<'a>> + '_ {
        self.steps.iter().map(|step| step.element)
    }

    /// Finds the first of `parts` with `first`, and each other one in the one before it.
    pub fn follow<'n>(
        parts: impl IntoIterator<Item = (&'n str, Span)>,
        first: impl FnOnce(&str) -> Found<'a>,
    ) -> Path<'a> {
        let (mut path, mut parts) = (Path::default(), parts.into_iter());
        if let Some((name, span)) = parts.next() {
            path.push(span, first(name));
        }
        parts.for_each(|(name, span)| path.extend(name, span));
        path
    }

    /// Adds a part, unless an earlier one was not found.
    pub fn extend(&mut self, name: &str, span: Span) {
        if let Some(outer) = self.element() {
            let found = outer
                .class()
                .ok_or(Miss::Unknown(Unknown::Incomplete))
                .and_then(|class| class.find(name));
            self.push(span, found.map(|element| (element, Via::Member)));
        }
    }

    fn push(&mut self, span: Span, found: Found<'a>) {
        match found {
            Ok((element, via)) => self.steps.push(Step { span, element, via }),
            Err(miss) => self.miss = Some((span, miss)),
        }
    }
}

/// The text and span of each part of a `Name` or `Reference`.
pub(crate) fn parts(name: Node<'_>) -> impl Iterator<Item = (&str, Span)> {
    ast::parts(name).map(|part| (part.name.text(), part.name.span()))
}

/// Splits a name that is given as text at the dots that are outside quotes and subscripts.
pub fn split_name(name: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped, mut is_subscript) = (false, false, false);
    name.split(move |character| {
        match character {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = is_quoted,
            '\'' => is_quoted = !is_quoted,
            '[' | ']' if !is_quoted => is_subscript = character == '[',
            _ => {}
        }
        character == '.' && !is_quoted && !is_subscript
    })
}

/// Stops at a component, whose own type may be what is being looked up.
fn through_classes<'a>(name: Node<'a>, first: impl FnOnce(&str) -> Found<'a>) -> Path<'a> {
    let mut parts = parts(name);
    let mut path = Path::follow(parts.next(), first);
    for (name, span) in parts {
        if path.element().is_some_and(Element::is_class) {
            path.extend(name, span);
        }
    }
    path
}

impl<'a> Class<'a> {
    /// The member `name`, or why there is none.
    pub fn find(&'a self, name: &str) -> Result<&'a Element<'a>, Miss> {
        self.member(name).ok_or_else(|| self.why_not(name))
    }

    pub(crate) fn why_not(&'a self, name: &str) -> Miss {
        if self.restriction() == Restriction::ExpandableConnector {
            Miss::Unknown(Unknown::Expandable)
        } else if self.may_lack(name) {
            Miss::Unknown(Unknown::Incomplete)
        } else {
            Miss::Absent
        }
    }

    /// Whether the member `name`, which was not found, may be missing for another fault.
    fn may_lack(&'a self, name: &str) -> bool {
        !self.is_complete()
            || self
                .with_bases()
                .iter()
                .any(|class| class.declares(name) && class.own(name).is_none())
    }

    /// The import that gives `name`, but for those with `.*`.
    pub fn import_of(&self, name: &str) -> Option<Imported<'a>> {
        self.body().imported.get(name).copied()
    }

    pub fn unqualified_imports(&self) -> &'a [ast::Import<'a>] {
        &self.body().unqualified_imports
    }

    /// What its imports give as `name`.
    pub fn imported(&'a self, name: &str) -> Result<Option<&'a Element<'a>>, Miss> {
        let (body, scope) = (self.body(), Scope::Class(self));
        // A wrong import is reported where it stands.
        let broken = Miss::Unknown(Unknown::Incomplete);
        if let Some(&imported) = body.imported.get(name) {
            return scope.import_path(imported).element().map(Some).ok_or(broken);
        }
        let mut found: Option<&Element> = None;
        for import in &body.unqualified_imports {
            let package = scope.package(import.path);
            let member = package
                .and_then(|package| package.member(name))
                .filter(|it| !it.has(Prefixes::PROTECTED));
            match (found, member) {
                (Some(first), Some(second))
                    if first.declaration.node != second.declaration.node =>
                {
                    return Err(Miss::Ambiguous);
                }
                _ => found = found.or(member),
            }
        }
        Ok(found)
    }

    fn may_lack_import(&'a self, name: &str) -> bool {
        let package = |import: &ast::Import<'a>| Scope::Class(self).package(import.path);
        self.body()
            .unqualified_imports
            .iter()
            .any(|import| package(import).is_none_or(|it| it.may_lack(name)))
    }
}

impl<'a> Scope<'a> {
    pub fn world(self) -> &'a World<'a> {
        match self {
            Scope::Class(class) => class.world,
            Scope::Top(world, _) | Scope::Astray(world, _) | Scope::Language(world) => world,
        }
    }

    pub fn class(self) -> Option<&'a Class<'a>> {
        match self {
            Scope::Class(class) => Some(class),
            _ => None,
        }
    }

    /// Whether both are the same node, or both are outside all classes.
    pub(crate) fn is(self, other: Scope<'a>) -> bool {
        self.class().map(std::ptr::from_ref) == other.class().map(std::ptr::from_ref)
    }

    /// Itself if it is a class, and then the enclosing classes.
    pub fn classes(self) -> impl Iterator<Item = &'a Class<'a>> {
        std::iter::successors(self.class(), |class| class.element.scope.class())
    }

    fn outermost(self) -> Scope<'a> {
        self.classes().last().map_or(self, |class| class.element.scope)
    }

    /// The library whose `uses` counts here.
    pub fn library(self) -> Option<&'a Unit> {
        match self.outermost() {
            Scope::Top(_, library) | Scope::Astray(_, library) => Some(library),
            _ => None,
        }
    }

    /// Looks up a name of one part.
    pub fn find(self, name: &str) -> Found<'a> {
        self.search(name, true)
    }

    /// The innermost class that has or imports `name`.
    pub fn provider(self, name: &str) -> Option<&'a Class<'a>> {
        let has = |class: &&'a Class<'a>| {
            class.member(name).is_some_and(|it| !it.is_attribute())
                || class.imported(name).is_ok_and(|it| it.is_some())
        };
        self.classes().find(has)
    }

    fn search(self, name: &str, may_be_inherited: bool) -> Found<'a> {
        let predefined = || self.world().predefined(name).map(|element| (element, Via::Global));
        // No class may declare these, and they are by far the most frequent.
        if let "Real" | "Integer" | "Boolean" | "String" = name {
            return predefined().ok_or(Miss::Absent);
        }
        let (mut searched, mut found) = (0, None);
        for class in self.classes() {
            let via = if searched == 0 { Via::Local } else { Via::Enclosing };
            let is_open = may_be_inherited || searched > 0 || class.declares(name);
            // The attributes of a simple type are no variables.
            let member =
                is_open.then(|| class.member(name)).flatten().filter(|it| !it.is_attribute());
            if let Some(member) = member {
                return Ok((member, via));
            }
            if let Some(imported) = class.imported(name)? {
                return Ok((imported, Via::Import));
            }
            searched += 1;
            if class.declaration().prefixes.contains(Prefixes::ENCAPSULATED) {
                found = Some(predefined().ok_or(Miss::Absent));
                break;
            }
        }
        let is_astray = found.is_none() && matches!(self.outermost(), Scope::Astray(..));
        found.unwrap_or_else(|| self.global(name)).map_err(|miss| {
            let mut classes = self.classes().take(searched).enumerate();
            let may_lack = |(index, class): (usize, &'a Class<'a>)| {
                let counts = may_be_inherited || index > 0 || class.declares(name);
                counts && class.may_lack(name) || class.may_lack_import(name)
            };
            if is_astray || classes.any(may_lack) {
                Miss::Unknown(Unknown::Incomplete)
            } else {
                miss
            }
        })
    }

    /// Looks up a name of one part at the top level.
    pub fn global(self, name: &str) -> Found<'a> {
        let found = match self.library() {
            Some(library) => self.world().top_level(name, library),
            None => self.world().predefined(name).ok_or(Miss::Absent),
        };
        found.map(|element| (element, Via::Global))
    }

    /// Looks up a `Reference`.
    pub fn path(self, name: Node<'a>) -> Path<'a> {
        Path::follow(parts(name), |first| {
            if ast::is_global(name) { self.global(first) } else { self.find(first) }
        })
    }

    /// Looks up a type.
    pub fn class_path(self, name: Node<'a>) -> Path<'a> {
        through_classes(name, |first| {
            if ast::is_global(name) { self.global(first) } else { self.find(first) }
        })
    }

    /// Looks up the name in an `extends` clause, which cannot be that of something inherited.
    pub(crate) fn base_path(self, name: Node<'a>) -> Path<'a> {
        through_classes(name, |first| {
            if ast::is_global(name) { self.global(first) } else { self.search(first, false) }
        })
    }

    /// Looks up a full name, as in an import.
    pub fn global_path(self, name: Node<'a>) -> Path<'a> {
        through_classes(name, |first| self.global(first))
    }

    /// The class with this full name.
    pub(crate) fn package(self, name: Node<'a>) -> Option<&'a Class<'a>> {
        self.global_path(name).element().filter(|it| it.is_class())?.class()
    }

    pub fn import_path(self, imported: Imported<'a>) -> Path<'a> {
        let mut path = self.global_path(imported.import.path);
        if imported.is_listed && path.element().is_some_and(Element::is_class) {
            path.extend(imported.name.text(), imported.name.span());
        }
        path
    }
}

impl<'a> Element<'a> {
    /// Whether this is `start`, `unit` or the like.
    pub fn is_attribute(&self) -> bool {
        self.declaration.is_predefined() && self.has(Prefixes::PARAMETER)
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: Vec<&'a str>) -> Option<&'a str> {
    let tolerance = (name.len() / 3).min(2);
    let close = candidates
        .into_iter()
        .filter(|it| *it != name && it.len().abs_diff(name.len()) <= tolerance);
    let distances = close.map(|it| {
        (if it.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(it, name) }, it)
    });
    distances.min().filter(|&(distance, _)| distance <= tolerance).map(|(_, nearest)| nearest)
}
