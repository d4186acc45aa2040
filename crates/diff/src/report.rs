//! The result of a comparison.

use std::path::PathBuf;

use moxml_library::Finding;
use moxml_syntax::Position;

/// The differences between two versions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// In order of name.
    pub classes: Vec<ClassDiff>,
    /// The errors of files whose classes are left out on both sides.
    pub findings: Vec<Finding>,
    /// How many changes were left out for their impact, or because a script covers them.
    pub hidden: usize,
    /// A conversion script for the renames that were detected, if one was asked for.
    pub script: Option<String>,
}

/// What became of one class. It covers the class's own text, and not that of the classes in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassDiff {
    /// The full name: the new one, unless the class is removed.
    pub name: String,
    /// The old full name, if that was another.
    pub old_name: Option<String>,
    /// Such as `model` or `operator record`.
    pub kind: &'static str,
    /// Whether it is on both sides.
    pub status: Status,
    /// The gravest first. There is at least one.
    pub changes: Vec<Difference>,
}

/// One change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What sort of thing has changed.
    pub aspect: Aspect,
    /// What has happened to it.
    pub action: Action,
    /// What that means for the library's users.
    pub impact: Impact,
    /// The component, literal, base class or import that it is about, by its new name.
    pub element: Option<String>,
    /// The old name of that, if it was another.
    pub old_element: Option<String>,
    /// In words: "default of `k` changed".
    pub message: String,
    /// Absent for something new.
    pub old: Option<Passage>,
    /// Absent for something that is removed.
    pub new: Option<Passage>,
}

/// A piece of one version.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Passage {
    /// As it is written, but for its indentation.
    pub text: String,
    /// The file, named as the caller named its folder.
    pub file: PathBuf,
    /// Where it starts.
    pub position: Position,
}

macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$about:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$about])* #[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl $type {
            /// Every one, in order.
            pub const ALL: &[$type] = &[$($type::$variant),*];

            /// As the reports spell it.
            pub fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name,)*
                }
            }
        }
    };
}

named! {
    /// What a change means for those who use the library, from the least to the gravest.
    Impact {
        Graphics "graphics",
        Documentation "documentation",
        Addition "addition",
        /// Results may change:
        Behavior "behavior",
        /// A model may stop translating:
        Breaking "breaking",
    }
}

named! {
    /// What became of a class.
    Status { Added "added", Removed "removed", Renamed "renamed", Changed "changed", }
}

named! {
    /// What became of a part of a class.
    Action {
        Added "added",
        Removed "removed",
        Renamed "renamed",
        Changed "changed",
        /// To or from a base class:
        Moved "moved",
    }
}

named! {
    /// The parts of a class.
    Aspect {
        Class "class",
        Component "component",
        Literal "literal",
        Base "extends",
        Import "import",
        Kind "kind",
        Type "type",
        Dimensions "dimensions",
        Prefix "prefix",
        Default "default",
        Modifier "modifier",
        Redeclaration "redeclaration",
        Condition "condition",
        Constraint "constraint",
        Order "order",
        Equation "equation",
        Connection "connection",
        Statement "statement",
        External "external",
        Description "description",
        Annotation "annotation",
    }
}

impl ClassDiff {
    /// That of its gravest change.
    pub fn impact(&self) -> Impact {
        self.changes.iter().map(|it| it.impact).max().unwrap_or(Impact::Graphics)
    }
}

impl Comparison {
    /// That of the gravest change, if there is any.
    pub fn impact(&self) -> Option<Impact> {
        self.classes.iter().map(ClassDiff::impact).max()
    }

    /// Hides the changes whose impact is less than `least`.
    pub fn retain_from(&mut self, least: Impact) {
        self.retain(|_, change| change.impact >= least);
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(&ClassDiff, &Difference) -> bool) {
        for class in &mut self.classes {
            let changes = std::mem::take(&mut class.changes);
            self.hidden += changes.len();
            class.changes = changes.into_iter().filter(|it| keeps(class, it)).collect();
            self.hidden -= class.changes.len();
        }
        self.classes.retain(|it| !it.changes.is_empty());
    }

    /// Such as "3 classes: 1 breaking, 2 documentation".
    pub fn summary(&self) -> String {
        let count = |impact: &Impact| {
            let count = self.classes.iter().filter(|it| it.impact() == *impact).count();
            (count > 0).then(|| format!("{count} {}", impact.name()))
        };
        let counts = Vec::from_iter(Impact::ALL.iter().rev().filter_map(count)).join(", ");
        let shown = match self.classes.len() {
            0 if self.hidden > 0 => "no differences to show".into(),
            0 => "no differences".into(),
            1 => format!("1 class differs: {counts}"),
            many => format!("{many} classes differ: {counts}"),
        };
        let hidden = (self.hidden > 0).then(|| format!("{} hidden", self.hidden));
        let unread = (!self.findings.is_empty()).then(|| "files with errors were left out".into());
        Vec::from_iter([shown].into_iter().chain(hidden).chain(unread)).join("; ")
    }
}
