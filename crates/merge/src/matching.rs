//! Recognises the parts of the base in the two sides.

use moxml_syntax::{NodeKind, Token, TokenKind, ast};

use crate::alignment::Alignment;
use crate::links::{Bag, Linker, fingerprint};
use crate::parts::Part;
use crate::rules::{self, Role};
use crate::three::Three;

/// The three versions of the parts of one node.
pub struct List<'t> {
    pub parts: Three<Vec<Part<'t>>>,
    pub alignment: Alignment,
}

impl<'t> List<'t> {
    pub fn new(parts: Three<Vec<Part<'t>>>) -> List<'t> {
        let alignment = Alignment::new(
            parts.base.len(),
            |side| link(&parts.base, &parts[side]),
            |side, index, region| {
                let part = &parts[side][index];
                (part.identity(), part.section, part.role.may_repeat().then_some(region))
            },
        );
        List { parts, alignment }
    }

    pub fn ids(&self) -> std::ops::Range<usize> {
        0..self.alignment.entries.len()
    }

    /// The versions of an entry.
    pub fn versions(&self, id: usize) -> Three<Option<&Part<'t>>> {
        let index = self.alignment.entries[id].index;
        self.parts.as_ref().zip(index).map(|(parts, index)| Some(&parts[index?]))
    }

    /// Some version of an entry.
    pub fn part(&self, id: usize) -> &Part<'t> {
        self.versions(id).any().expect("an entry comes from one of the versions")
    }
}

fn link(base: &[Part], side: &[Part]) -> Vec<Option<usize>> {
    let is_clause = |part: &Part| matches!(part.role, Role::Equation | Role::Statement);
    let mut linker = Linker::new(base, side);
    linker.by_key(|part| Some((part.role, part.tokens, part.section)));
    linker.by_key(|part| Some((part.role, part.tokens)));
    // Many statements may assign one variable, so their identity is only a hint for the likeness.
    linker.by_key(|part| match is_clause(part) {
        true => Some((part.role, fingerprint(ast::code(part.node?).map(Token::text)))),
        false => Some(part.identity()),
    });
    linker.by_likeness(Profile::of, Profile::likeness);
    // Unrelated modifiers often have the same value, so that is no sign of a renaming.
    linker.by_place(|part| part.without_name().filter(|_| part.role != Role::Modifier));
    // What remains is an edit only if it stands in the very place of the old.
    let is_renamed_file = is_only_class(base) && is_only_class(side);
    linker.by_place(|part| {
        let form = match part.role {
            Role::Equation | Role::Statement => rules::shape(part.node?.first_child()?),
            Role::Branch | Role::Index => None,
            Role::Declaration if is_renamed_file && part.parent.kind() == NodeKind::File => None,
            _ => return None,
        };
        Some((part.role, part.section, form))
    });
    linker.finish()
}

/// Whether the parts of a file hold one class, whose name then follows that of the file.
fn is_only_class(parts: &[Part]) -> bool {
    parts.iter().filter(|part| part.role == Role::Declaration).take(2).count() == 1
}

/// What an edited member is recognised by, when its identity does not do.
struct Profile {
    role: Role,
    /// Members of different forms are never the same.
    form: u64,
    /// Members that share one of these are related, however much else has changed.
    marks: Vec<u64>,
    /// Whether like words are enough without a shared mark.
    trusts_words: bool,
    words: Bag,
}

impl Profile {
    fn of(part: &Part) -> Option<Profile> {
        let (role, node) = (part.role, part.node?);
        let first = node.first_child()?;
        let (form, mut marks, trusts_words) = match role {
            Role::Equation | Role::Statement => {
                (fingerprint([first.kind()]), vec![part.identity().1], true)
            }
            Role::Connection => {
                let mut components: Vec<_> =
                    first.children().map(|it| it.first_token().text()).collect();
                components.sort_unstable();
                let [from, to] = rules::ends(first)?;
                (0, vec![from, to, fingerprint(components)], false)
            }
            Role::Declaration if node.kind() == NodeKind::ComponentClause => {
                (0, rules::claims(node).iter().map(|name| fingerprint([name])).collect(), false)
            }
            Role::Extends => (0, vec![fingerprint([first.last_token().text()])], true),
            Role::Primitive => (rules::tokens_of(first), Vec::new(), true),
            Role::Branch => (0, Vec::new(), true),
            _ => return None,
        };
        let words = match role {
            Role::Connection => Bag::new(node.tokens().filter(is_word).map(Token::text)),
            _ => Bag::new(ast::code(node).filter(is_word).map(Token::text)),
        };
        marks.sort_unstable();
        Some(Profile { role, form, marks, trusts_words, words })
    }

    fn likeness(&self, other: &Profile) -> Option<f32> {
        if (self.role, self.form) != (other.role, other.form) {
            return None;
        }
        let likeness = self.words.likeness(&other.words);
        match self.marks.iter().any(|mark| other.marks.binary_search(mark).is_ok()) {
            true => Some(1.0 + likeness),
            false => (self.trusts_words && likeness > 0.5).then_some(likeness),
        }
    }
}

fn is_word(token: &Token) -> bool {
    use TokenKind::*;
    matches!(token.kind(), Ident | Integer | Real | String | True | False)
}
