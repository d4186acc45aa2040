//! Holds a document against the vocabulary, and against the rules that no schema can state.

use moxml_syntax::{Diagnostic, Span};

use crate::document::{Document, Element};
use crate::read::Dialect;
use crate::vocabulary::{Attr, AttrSet, Kind, Particle, Rule, ValueType};

/// More errors than this in one file would only bury the first.
pub(crate) const MOST_ERRORS: usize = 50;

pub(crate) fn validate(document: &Document) -> Vec<Diagnostic> {
    document.root().subtree().filter_map(|element| check(element).err()).take(MOST_ERRORS).collect()
}

pub(crate) fn invalid(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("invalid-xml", span, message)
}

pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'a str>,
    span: Span,
) -> Diagnostic {
    let error = invalid(span, format!("unknown {what} {}", Diagnostic::quote(name)));
    let similar = known.filter(|known| known.len().abs_diff(name.len()) <= 2);
    match similar.map(|known| (strsim::osa_distance(known, name), known)).min() {
        Some((1..=2, nearest)) => error.with_help(format!("did you mean `{nearest}`?")),
        _ => error,
    }
}

/// What is wrong with `entry` as a child of `modelica`.
pub(crate) fn bundle_entry(entry: Element, dialect: Dialect) -> Option<Diagnostic> {
    let name = entry.kind().name();
    let is_entry = match entry.kind() {
        Kind::ClassicFile => true,
        Kind::Program | Kind::PackageOrder | Kind::Resource | Kind::Folder => {
            dialect == Dialect::Current
        }
        // An unknown element, which has been reported.
        Kind::Omitted => return None,
        _ => false,
    };
    match (is_entry, entry.has(Attr::File)) {
        (true, true) => None,
        (true, false) => Some(invalid(
            entry.span(),
            format!("in `modelica`, `{name}` needs the attribute `file`"),
        )),
        (false, _) => {
            Some(invalid(entry.span(), format!("`{name}` cannot stand in this `modelica`")))
        }
    }
}

#[inline]
fn check(element: Element) -> Result<(), Diagnostic> {
    let name = element.kind().name();
    let Some(rule) = Rule::of(element.kind()) else {
        return Err(invalid(element.span(), format!("`{name}` cannot stand here")));
    };
    check_attributes(element, rule)?;
    check_children(element, rule)?;
    match contradiction(element) {
        Some(problem) => Err(invalid(element.span(), format!("`{name}` {problem}"))),
        None => Ok(()),
    }
}

#[inline]
fn check_attributes(element: Element, rule: &Rule) -> Result<(), Diagnostic> {
    let (kind, present) = (element.kind(), element.present());
    let fail = |problem: &str, attrs: AttrSet| {
        let attr = attrs.iter().next().map_or("", Attr::name);
        Err(invalid(element.span(), format!("`{}` {problem} attribute `{attr}`", kind.name())))
    };
    let (missing, foreign) =
        (rule.required.without(present), present.without(rule.allowed).without(AttrSet::COMMON));
    if !missing.is_empty() {
        return fail("needs the", missing);
    }
    if !foreign.is_empty() {
        return fail("has no", foreign);
    }
    if present.without(AttrSet::of(&[Attr::Layout])).is_empty() {
        return Ok(());
    }
    match element.attributes().find(|&(attr, value)| !attr.value_type(kind).allows(value)) {
        Some((attr, value)) => Err(bad_value(element, attr, value)),
        None => Ok(()),
    }
}

#[cold]
fn bad_value(element: Element, attr: Attr, value: &str) -> Diagnostic {
    let (name, value_type) = (element.kind().name(), attr.value_type(element.kind()));
    let (wanted, found) = (value_type.describe(), Diagnostic::quote(value));
    let error = invalid(
        element.span(),
        format!("the `{}` of `{name}` must be {wanted}, found {found}", attr.name()),
    );
    match value_type {
        ValueType::Integer | ValueType::Real if value.starts_with('-') => {
            error.with_help("a negative number is a literal inside `<sub operation=\"unary\">`")
        }
        ValueType::Integer if ValueType::Real.allows(value) => {
            error.with_help("make it a `real_literal`")
        }
        ValueType::ReferenceIdent if ValueType::Name.allows(value) => error.with_help(
            "each part of a dotted name is a `component_reference` inside the one before",
        ),
        _ => error,
    }
}

/// Where children stop following a sequence, and the particles that could have gone on there.
struct Mismatch<'d, 'r> {
    matched: usize,
    found: Option<Element<'d>>,
    expected: &'r [Particle],
}

#[inline]
fn follow<'d, 'r>(element: Element<'d>, sequence: &'r [Particle]) -> Option<Mismatch<'d, 'r>> {
    let (mut children, mut matched, mut first_open) = (element.children(), 0, 0);
    for (index, particle) in sequence.iter().enumerate() {
        let before = matched;
        while (particle.repeats || matched == before)
            && children.next_if(|it| particle.allows(it.kind())).is_some()
        {
            matched += 1;
            first_open = index + !particle.repeats as usize;
        }
        if matched == before && !particle.is_optional {
            return Some(Mismatch {
                matched,
                found: children.peek(),
                expected: &sequence[first_open..=index],
            });
        }
    }
    children.peek().map(|found| Mismatch {
        matched,
        found: Some(found),
        expected: &sequence[first_open..],
    })
}

#[inline]
fn check_children(element: Element, rule: &Rule) -> Result<(), Diagnostic> {
    if rule.alternatives.iter().any(|sequence| follow(element, sequence).is_none()) {
        return Ok(());
    }
    let mismatches =
        rule.alternatives.iter().rev().filter_map(|sequence| follow(element, sequence));
    let Some(Mismatch { found, expected, .. }) = mismatches.max_by_key(|it| it.matched) else {
        return Ok(());
    };
    let (name, expected) = (element.kind().name(), expected.iter().flat_map(Particle::describe));
    let expected =
        expected.reduce(|list, next| format!("{list} or {next}")).unwrap_or("its end".into());
    Err(match found {
        None => invalid(element.span(), format!("`{name}` is incomplete: expected {expected}")),
        Some(found) => invalid(
            found.span(),
            format!("in `{name}`, expected {expected}, found `{}`", found.kind().name()),
        ),
    })
}

/// How the attributes and children of an element contradict each other.
#[inline]
fn contradiction(element: Element) -> Option<&'static str> {
    let has_child = |kind| element.child(kind).is_some();
    let lacks_replaceable = || has_child(Kind::Constrain) && !element.flag(Attr::Replaceable);
    let restriction_is = |kinds: &[&str]| kinds.contains(&element.text(Attr::Restriction));
    Some(match element.kind() {
        kind if kind.is_additive() => {
            match (element.get(Attr::Operation), element.children().count()) {
                (Some("unary"), 2) => "is `unary`, but has two operands",
                (None | Some("binary"), 1) => {
                    "lacks an operand; a sign needs `operation=\"unary\"`"
                }
                _ => return None,
            }
        }
        Kind::Component | Kind::Derived
            if element.flag(Attr::Flow) && element.flag(Attr::Stream) =>
        {
            "cannot be both `flow` and `stream`"
        }
        Kind::Component | Kind::Derived
            if element.text(Attr::Type).split('.').next() == Some("stream") =>
        {
            "has a type that would be read as the prefix `stream`"
        }
        Kind::Component | Kind::Definition | Kind::ElementRedeclaration if lacks_replaceable() => {
            "has a `constrain`, but is not `replaceable`"
        }
        Kind::ElementRedeclaration
            if element.get(Attr::Redeclare) == Some("false")
                && !element.flag(Attr::Replaceable) =>
        {
            "must be `redeclare`, `replaceable` or both"
        }
        Kind::Definition if element.flag(Attr::Expandable) && !restriction_is(&["connector"]) => {
            "can be `expandable` only as a connector"
        }
        Kind::Definition if element.has(Attr::Purity) && !restriction_is(&["function"]) => {
            "can have a `purity` only as a function"
        }
        Kind::Definition
            if element.flag(Attr::Operator) && !restriction_is(&["record", "function"]) =>
        {
            "can be an `operator` only as a record or function"
        }
        Kind::Definition if element.has(Attr::StringComment) && has_child(Kind::StringComment) => {
            "has a `string_comment` both as an attribute and as a child"
        }
        Kind::Section if element.section().is_none() => {
            "can be `initial` only for equations and algorithms"
        }
        Kind::Enumeration if element.flag(Attr::Colon) && has_child(Kind::EnumerationLiteral) => {
            "cannot have both `colon` and literals"
        }
        Kind::External
            if !element.has(Attr::Ident)
                && element.children().any(|it| it.kind() != Kind::Annotation) =>
        {
            "has a call, but no `ident`"
        }
        Kind::ComponentReference
            if element.last_child().is_some_and(|part| part.flag(Attr::Global)) =>
        {
            "can be `global` only in its first part"
        }
        Kind::Derived
            if matches!(element.text(Attr::Type), "enumeration" | "der")
                && element.children().any(|it| it.kind().is_argument()) =>
        {
            "has a type that would be read as a keyword before its modifiers"
        }
        Kind::ModificationEquals | Kind::ModificationAssign
            if element.first_child().is_some_and(is_bare_break) =>
        {
            "refers to `break`, which would be read as the keyword; that is the element `break`"
        }
        Kind::EquThen
        | Kind::EquElse
        | Kind::EquFor
        | Kind::AlgThen
        | Kind::AlgElse
        | Kind::AlgFor
        | Kind::AlgWhile
            if element.children().any(|member| member.flag(Attr::Initial)) =>
        {
            "has an `initial` member, but only the outermost one can be"
        }
        Kind::Concat if element.children().any(|row| row.first_child().is_none()) => {
            "has an empty row"
        }
        _ => return None,
    })
}

fn is_bare_break(value: Element) -> bool {
    value.kind() == Kind::ComponentReference
        && value.text(Attr::Ident) == "break"
        && value.first_child().is_none()
        && !value.flag(Attr::Global)
        && value.count(Attr::Parentheses).unwrap_or(0) == 0
}
