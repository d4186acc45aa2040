//! Recognises the parts of the base in the two sides.

use moxml_syntax::{Node, NodeKind, Token, TokenKind, ast};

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
    let mut linker = Linker::new(base, side);
    linker.by_key(|part| Some((part.role, part.tokens, part.section)));
    linker.by_key(|part| Some((part.role, part.tokens)));
    // Of several edited statements that assign one variable, only the likeness tells which is which.
    linker.by_key(|part| (!is_clause(part.role)).then(|| part.identity()));
    linker.by_key(|part| {
        Some((part.role, fingerprint(code(part.node?)))).filter(|_| is_clause(part.role))
    });
    linker.by_likeness(Profile::of, Profile::likeness);
    linker.by_place(renamed);
    linker.by_place(|part| {
        let is_top_class = part.parent.kind() == NodeKind::File && base.len() == side.len();
        (is_top_class || matches!(part.role, Role::Branch | Role::Index)).then_some(part.role)
    });
    linker.finish()
}

fn is_clause(role: Role) -> bool {
    matches!(role, Role::Equation | Role::Statement)
}

fn code(node: Node<'_>) -> impl Iterator<Item = &str> {
    ast::code(node).map(Token::text)
}

/// All of a declaration but its name, if that says more than its type.
fn renamed(part: &Part) -> Option<u64> {
    let node = part.node.filter(|_| matches!(part.role, Role::Declaration | Role::Literal))?;
    let name = rules::name_of(node)?;
    name.next_sibling()?;
    let rest = node.tokens().map(Token::text).filter(|text| *text != name.text());
    Some(fingerprint(rest))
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
        let (form, marks, trusts_words) = match role {
            Role::Equation | Role::Statement => {
                (fingerprint([first.kind()]), vec![part.identity().1], true)
            }
            Role::Connection => (0, rules::ends(first)?.to_vec(), false),
            Role::Declaration if node.kind() == NodeKind::ComponentClause => {
                (0, rules::claims(node).iter().map(|name| fingerprint([name])).collect(), false)
            }
            Role::Extends => (0, vec![fingerprint([first.last_token().text()])], false),
            Role::Primitive => (rules::tokens_of(first), Vec::new(), true),
            Role::Branch => (0, Vec::new(), true),
            _ => return None,
        };
        let words = match role {
            Role::Connection => Bag::new(node.tokens().filter(is_word).map(Token::text)),
            _ => Bag::new(ast::code(node).filter(is_word).map(Token::text)),
        };
        let mut marks = marks;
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
