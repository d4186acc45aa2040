//! The sections of a class.

use crate::{Node, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Section {
    Public,
    Protected,
    Equation,
    Algorithm,
    InitialEquation,
    InitialAlgorithm,
}

impl Section {
    pub const ALL: [Section; 6] = [
        Section::Public,
        Section::Protected,
        Section::Equation,
        Section::Algorithm,
        Section::InitialEquation,
        Section::InitialAlgorithm,
    ];

    /// The section that a header with these first two tokens opens.
    #[inline]
    pub(crate) fn opened_by(first: TokenKind, second: TokenKind) -> Option<Section> {
        match (first, second) {
            (TokenKind::Public, _) => Some(Section::Public),
            (TokenKind::Protected, _) => Some(Section::Protected),
            (TokenKind::Equation, _) => Some(Section::Equation),
            (TokenKind::Algorithm, _) => Some(Section::Algorithm),
            (TokenKind::Initial, TokenKind::Equation) => Some(Section::InitialEquation),
            (TokenKind::Initial, TokenKind::Algorithm) => Some(Section::InitialAlgorithm),
            _ => None,
        }
    }

    /// The section that a `SectionHeader` opens.
    pub fn of_header(header: Node) -> Option<Section> {
        Section::opened_by(header.first_token().kind(), header.last_token().kind())
    }

    /// The keyword, without `initial`.
    pub fn keyword(self) -> &'static str {
        match self {
            Section::Public => "public",
            Section::Protected => "protected",
            Section::Equation | Section::InitialEquation => "equation",
            Section::Algorithm | Section::InitialAlgorithm => "algorithm",
        }
    }

    pub fn is_initial(self) -> bool {
        matches!(self, Section::InitialEquation | Section::InitialAlgorithm)
    }
}
