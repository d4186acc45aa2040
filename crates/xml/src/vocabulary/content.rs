//! The rows of the vocabulary as data: allowed attributes and content models.

use std::sync::LazyLock;

use super::{Attr, AttrSet, Kind};

const ATTRIBUTE_GROUPS: &[(&str, &str)] = &[
    ("ELEMENT_PREFIX", "redeclare final innerouter replaceable"),
    ("TYPE_PREFIX", "flow stream variability direction"),
];

/// Elements that go by one name in the table and in the schemas.
pub(crate) struct Group {
    pub name: &'static str,
    description: &'static str,
    contains: fn(Kind) -> bool,
}

pub(crate) const GROUPS: &[Group] = &[
    Group { name: "EXPRESSION", description: "an expression", contains: Kind::is_expression },
    Group {
        name: "MEMBER",
        description: "a member of a class",
        contains: |kind| {
            use Kind::*;
            matches!(
                kind,
                Definition
                    | Component
                    | Import
                    | Extends
                    | Equation
                    | Algorithm
                    | Hook
                    | Section
                    | External
                    | Annotation
            )
        },
    },
    Group {
        name: "ARGUMENT",
        description: "a modifier",
        contains: |kind| matches!(kind, Kind::ElementModification | Kind::ElementRedeclaration),
    },
    Group {
        name: "MODIFICATION",
        description: "a modification",
        contains: |kind| {
            use Kind::*;
            matches!(kind, ModificationArguments | ModificationEquals | ModificationAssign)
        },
    },
];

impl Group {
    pub fn named(name: &str) -> Option<&'static Group> {
        GROUPS.iter().find(|group| group.name == name)
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        Kind::CURRENT.iter().copied().filter(|&kind| (self.contains)(kind))
    }
}

/// A run of children, each of which is one of some elements.
pub(crate) struct Particle {
    /// Elements and groups, as the table writes them.
    pub names: Vec<&'static str>,
    allowed: [bool; 256],
    pub is_optional: bool,
    pub repeats: bool,
}

impl Particle {
    fn parse(text: &'static str) -> Particle {
        let names: Vec<_> = text.trim_end_matches(['?', '*', '+']).split('|').collect();
        let mut allowed = [false; 256];
        for name in &names {
            match Group::named(name) {
                Some(group) => group.kinds().for_each(|kind| allowed[kind as usize] = true),
                None => {
                    allowed[Kind::from_name(name).expect("a name in the table") as usize] = true
                }
            }
        }
        Particle {
            names,
            allowed,
            is_optional: text.ends_with(['?', '*']),
            repeats: text.ends_with(['*', '+']),
        }
    }

    #[inline]
    pub fn allows(&self, kind: Kind) -> bool {
        self.allowed[kind as usize]
    }

    pub fn describe(&self) -> impl Iterator<Item = String> {
        self.names.iter().map(|name| match Group::named(name) {
            Some(group) => group.description.to_owned(),
            None => format!("`{name}`"),
        })
    }
}

/// What an element may carry and hold.
pub(crate) struct Rule {
    pub required: AttrSet,
    /// The required attributes too, but not [`AttrSet::COMMON`].
    pub allowed: AttrSet,
    /// Sequences of particles. Each can be matched greedily, as DTDs and XSD demand.
    pub alternatives: Vec<Vec<Particle>>,
}

impl Rule {
    /// The rule of an element of today's format.
    #[inline]
    pub fn of(kind: Kind) -> Option<&'static Rule> {
        static RULES: LazyLock<Vec<Rule>> =
            LazyLock::new(|| Kind::CURRENT.iter().map(|&kind| Rule::parse(kind)).collect());
        RULES.get(kind as usize)
    }

    fn parse(kind: Kind) -> Rule {
        let (attributes, content) = Kind::TABLE[kind as usize];
        let expand = |word| {
            ATTRIBUTE_GROUPS.iter().find(|group| group.0 == word).map_or(word, |group| group.1)
        };
        let (mut required, mut allowed) = (AttrSet::default(), AttrSet::default());
        for word in attributes.split_whitespace().map(expand).flat_map(str::split_whitespace) {
            let attr = Attr::from_name(word.trim_end_matches('!')).expect("a name in the table");
            allowed = allowed.with(attr);
            if word.ends_with('!') {
                required = required.with(attr);
            }
        }
        if kind.is_expression() {
            allowed = allowed.with(Attr::Parentheses);
        }
        let sequence = |text: &'static str| text.split_whitespace().map(Particle::parse).collect();
        Rule { required, allowed, alternatives: content.split("||").map(sequence).collect() }
    }
}
