//! What each kind of change means for those who use a library.

use crate::outline::{Fact, Member};
use crate::{Aspect, Impact};

/// With those of Modelica 2.
const GRAPHICS: &[&str] = &[
    "Coordsys",
    "Diagram",
    "DiagramMap",
    "Icon",
    "IconMap",
    "Line",
    "Placement",
    "Text",
    "Window",
    "extent",
    "layer",
    "points",
    "rotation",
    "style",
];

/// Those that tell a tool how to translate or simulate. All others are for people.
const BEHAVIOR: &[&str] = &[
    "Evaluate",
    "GenerateEvents",
    "HideResult",
    "Include",
    "IncludeDirectory",
    "Inline",
    "InlineAfterIndexReduction",
    "LateInline",
    "Library",
    "LibraryDirectory",
    "SourceDirectory",
    "TestCase",
    "absoluteValue",
    "arrayLayout",
    "derivative",
    "experiment",
    "inverse",
    "mayOnlyConnectOnce",
    "mustBeConnected",
    "singleInstance",
    "smoothOrder",
    "uses",
];

pub(crate) fn of_annotation(key: &str) -> Impact {
    match key {
        _ if GRAPHICS.contains(&key) => Impact::Graphics,
        _ if BEHAVIOR.contains(&key) => Impact::Behavior,
        _ => Impact::Documentation,
    }
}

/// As if the owner of the fact were public. One of the two is present.
pub(crate) fn of_fact(old: Option<&Fact>, new: Option<&Fact>, is_argument: bool) -> Impact {
    let Some(fact) = new.or(old) else { return Impact::Graphics };
    let is_final = |it: Option<&Fact>| it.is_some_and(|it| it.is_final);
    match (fact.aspect, &*fact.path, new.is_some()) {
        (Aspect::Description, ..) => Impact::Documentation,
        (Aspect::Annotation, key, _) => of_annotation(key),
        (
            Aspect::Kind
            | Aspect::Type
            | Aspect::Dimensions
            | Aspect::Constraint
            | Aspect::Redeclaration,
            ..,
        ) => Impact::Breaking,
        (Aspect::Prefix, "final" | "protected" | "partial" | "impure", true)
        | (Aspect::Prefix, "replaceable", false) => Impact::Breaking,
        (Aspect::Prefix, "final" | "protected" | "partial" | "replaceable", _) => Impact::Addition,
        (Aspect::Prefix, "encapsulated" | "pure" | "impure" | "redeclare" | "discrete", _) => {
            Impact::Behavior
        }
        (Aspect::Prefix, ..) => Impact::Breaking,
        (Aspect::Default, _, false) if is_argument => Impact::Breaking,
        (Aspect::Condition, ..) if old.is_none() => Impact::Breaking,
        (Aspect::Modifier, path, _)
            if is_final(new) && !is_final(old) || new.is_some() && path == "break" =>
        {
            Impact::Breaking
        }
        _ => Impact::Behavior,
    }
}

pub(crate) fn of_added(member: &Member) -> Impact {
    match member.aspect {
        Aspect::Import if member.is_inert => Impact::Documentation,
        Aspect::Base if member.is_inert => Impact::Graphics,
        Aspect::Base | Aspect::Import => Impact::Behavior,
        _ if member.is_required => Impact::Breaking,
        _ => Impact::Addition,
    }
}

/// What a base class takes with it is told member by member, and what an import did shows in the names.
pub(crate) fn of_removed(member: &Member) -> Impact {
    match member.aspect {
        Aspect::Import | Aspect::Base => of_added(member),
        _ => Impact::Breaking,
    }
}

/// No one can break on what they cannot name.
pub(crate) fn limited(impact: Impact, is_public: bool) -> Impact {
    if is_public { impact } else { impact.min(Impact::Behavior) }
}
