//! Roles: the names of the gaps of an element.

use std::fmt;

use moxml_syntax::Section;

macro_rules! role_names {
    ($($name:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum RoleName {
            $($name,)*
        }

        impl RoleName {
            #[cfg(test)]
            const ALL: &[RoleName] = &[$(RoleName::$name),*];

            fn text(self) -> &'static str {
                const TEXTS: &[&str] = &[$($text),*];
                TEXTS[self as usize]
            }

            fn parse(text: &str) -> Option<RoleName> {
                match text {
                    $($text => Some(RoleName::$name),)*
                    _ => None,
                }
            }
        }
    };
}

role_names! {
    // Around a member or an item of a list.
    Before "before" Beside "beside" Listed "listed" Comma "comma" Semicolon "semicolon"
    After "after" Shares "shares" Above "above" Below "below" Last "last"
    // Inside a body or a list.
    Head "head" Inline "inline" Indent "indent" First "first" Item "item" Close "close" End "end"
    // Before a prefix.
    Redeclare "redeclare" Each "each" Final "final" Inner "inner" Outer "outer"
    Replaceable "replaceable" Encapsulated "encapsulated" Partial "partial" Expandable "expandable"
    Purity "purity" Restriction "restriction" Flow "flow" Variability "variability"
    Direction "direction"
    // Before a part.
    Type "type" TypeSubscripts "type_subscripts" Name "name" Subscripts "subscripts"
    Modification "modification" Open "open" Equals "equals" Value "value" Condition "condition"
    Description "description" Annotation "annotation" Constraint "constraint" EndName "end_name"
    Keyword "keyword" Language "language" Result "result" Operator "operator" Right "right"
    Then "then" For "for" Indices "indices" In "in" Loop "loop" Member "member"
    Dot "dot" Part "part" Colon "colon" LeftParen "lparen" RightParen "rparen"
}

impl RoleName {
    /// Whether the gap is a pattern for those of the children, so that a comment has no place in it.
    pub fn is_pattern(self) -> bool {
        matches!(self, RoleName::Indent | RoleName::First | RoleName::Item)
    }

    /// Whether the gap is the rest of a line, without its line end.
    pub fn is_rest_of_line(self) -> bool {
        matches!(self, RoleName::After | RoleName::Head)
    }

    /// The role of the `number`th dot, colon or parenthesis.
    #[inline]
    pub fn nth(self, number: usize) -> Role {
        Role { name: self, number: number as u32, section: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Role {
    pub name: RoleName,
    /// Counts the sections of a class if there is a `section`. Otherwise 0 means no number.
    number: u32,
    section: Option<Section>,
}

const SECTION_NAMES: [&str; 6] =
    ["public", "protected", "equation", "algorithm", "initial_equation", "initial_algorithm"];

impl Role {
    /// A role of a class that concerns its `number`th section, which is of some kind.
    pub fn in_section(name: RoleName, section: Section, number: u32) -> Role {
        Role { name, number, section: Some(section) }
    }

    pub fn number(self) -> u32 {
        self.number
    }

    /// The number and the kind of the section that it concerns.
    pub fn section(self) -> Option<(u32, Section)> {
        Some((self.number, self.section?))
    }

    pub fn parse(text: &str) -> Option<Role> {
        if let Some(name) = RoleName::parse(text) {
            return Some(name.into());
        }
        let (word, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        match rest.split_once('.') {
            None => Some(Role {
                name: RoleName::parse(word)?,
                number: rest.parse().ok()?,
                section: None,
            }),
            Some((number, name)) => {
                let section = Section::ALL[SECTION_NAMES.iter().position(|&it| it == word)?];
                Some(Role::in_section(RoleName::parse(name)?, section, number.parse().ok()?))
            }
        }
    }

    #[inline]
    pub fn write(self, out: &mut String) {
        match self {
            Role { name, number: 0, section: None } => out.push_str(name.text()),
            _ => out.push_str(&self.to_string()),
        }
    }
}

impl From<RoleName> for Role {
    #[inline]
    fn from(name: RoleName) -> Role {
        name.nth(0)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (name, number) = (self.name.text(), self.number);
        match self.section {
            Some(section) => write!(f, "{}{number}.{name}", SECTION_NAMES[section as usize]),
            None if number > 0 => write!(f, "{name}{number}"),
            None => f.write_str(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_role_reads_back() {
        for &name in RoleName::ALL {
            let in_sections = Section::ALL.map(|section| Role::in_section(name, section, 0));
            for role in in_sections.into_iter().chain([name.into(), name.nth(12)]) {
                assert_eq!(Role::parse(&role.to_string()), Some(role));
            }
        }
    }
}
