//! A class as plain data that can be compared, without the world that it was read in.

mod meaning;
mod reader;

use moxml_syntax::Section;
use moxml_syntax::ast::Restriction;

pub(crate) use self::meaning::digest;
use crate::{Aspect, Passage};

pub(crate) type Digest = u64;

pub(crate) struct Outline {
    pub name: String,
    /// Without the package of a `within` that is not found.
    pub lookup_name: String,
    pub restriction: Restriction,
    /// Whether users can name it.
    pub is_public: bool,
    pub is_replaceable: bool,
    /// Its kind, name and description.
    pub heading: Passage,
    pub facts: Vec<Fact>,
    pub body: Body,
}

#[derive(Default)]
pub(crate) struct Body {
    pub members: Vec<Member>,
    /// The components that it inherits, as they are under its modifiers.
    pub inherited: Vec<Member>,
    /// The names of the classes in it.
    pub classes: Vec<String>,
    /// The public ones.
    pub inherited_classes: Vec<String>,
    /// Its inputs, outputs, fields or literals, in the order that counts.
    pub sequences: Vec<Vec<String>>,
    pub clauses: Vec<Clause>,
}

/// A component, literal, base class or import.
pub(crate) struct Member {
    pub aspect: Aspect,
    /// Under the renames that are known.
    pub name: String,
    pub written_name: String,
    pub passage: Passage,
    pub is_public: bool,
    /// Whether it is an input of a function or of the constructor of a record.
    pub is_argument: bool,
    /// Whether every user has to supply it.
    pub is_required: bool,
    /// Whether it is a base class with nothing but annotations, or an import that cannot change
    /// what a name means in a nested class.
    pub is_inert: bool,
    pub facts: Vec<Fact>,
}

/// One thing that is said about a class, member or clause.
pub(crate) struct Fact {
    pub aspect: Aspect,
    /// Which prefix, modifier or annotation it is.
    pub path: String,
    pub is_final: bool,
    pub code: Code,
}

/// An equation, connection or statement.
pub(crate) struct Clause {
    pub aspect: Aspect,
    pub section: Section,
    pub code: Code,
    pub facts: Vec<Fact>,
}

pub(crate) struct Code {
    pub passage: Passage,
    pub meaning: Digest,
    /// Whether a name in it is not found, so that its meaning may be missed.
    pub is_doubtful: bool,
}

impl Code {
    pub fn is_same(&self, other: &Code) -> bool {
        let letters = |code: &'_ Code| {
            Vec::from_iter(code.passage.text.bytes().filter(|it| !it.is_ascii_whitespace()))
        };
        self.meaning == other.meaning
            || self.is_doubtful != other.is_doubtful && letters(self) == letters(other)
    }
}

impl Fact {
    pub fn key(&self) -> (Aspect, &str) {
        (self.aspect, &self.path)
    }
}
