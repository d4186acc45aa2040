//! How tightly operators bind.

use crate::TokenKind;

/// From loosest to tightest. A leading sign binds like a sum: `-a*b` is `-(a*b)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    If,
    Range,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Power,
    Primary,
}

impl Precedence {
    /// The precedence of a binary operator.
    #[inline]
    pub fn of_operator(operator: TokenKind) -> Option<Precedence> {
        use TokenKind::*;
        match operator {
            Or => Some(Precedence::Or),
            And => Some(Precedence::And),
            Less | LessEq | Greater | GreaterEq | EqEq | NotEq => Some(Precedence::Relation),
            Plus | Minus | DotPlus | DotMinus => Some(Precedence::Sum),
            Star | Slash | DotStar | DotSlash => Some(Precedence::Product),
            Caret | DotCaret => Some(Precedence::Power),
            _ => None,
        }
    }

    /// The loosest that the last operand of such an operator may be without parentheses.
    #[inline]
    pub fn tighter(self) -> Precedence {
        use Precedence::*;
        match self {
            If => Range,
            Range => Or,
            Or => And,
            And => Not,
            Not => Relation,
            Relation => Sum,
            Sum => Product,
            Product => Power,
            Power | Primary => Primary,
        }
    }

    /// The same for the left operand. Relations and powers do not chain.
    #[inline]
    pub fn of_left_operand(self) -> Precedence {
        match self {
            Precedence::Relation | Precedence::Power => self.tighter(),
            _ => self,
        }
    }
}
