//! The elements that stand for operators.

use moxml_syntax::TokenKind;

use super::Kind;

macro_rules! operators {
    ($($kind:ident $token:ident)*) => {
        impl Kind {
            #[inline]
            pub fn of_operator(token: TokenKind) -> Option<Kind> {
                match token {
                    $(TokenKind::$token => Some(Kind::$kind),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn operator(self) -> Option<TokenKind> {
                match self {
                    $(Kind::$kind => Some(TokenKind::$token),)*
                    Kind::AddString => Some(TokenKind::Plus),
                    _ => None,
                }
            }
        }
    };
}

operators! {
    Or Or  And And  Not Not
    Lt Less  Lte LessEq  Gt Greater  Gte GreaterEq  Eq EqEq  Ne NotEq
    Add Plus  Sub Minus  AddElementWise DotPlus  SubElementWise DotMinus
    Mul Star  Div Slash  MulElementWise DotStar  DivElementWise DotSlash
    Pow Caret  PowElementWise DotCaret
}

impl Kind {
    /// Whether this is an operator that can also be a sign.
    #[inline]
    pub fn is_additive(self) -> bool {
        matches!(self, Kind::Add | Kind::Sub | Kind::AddElementWise | Kind::SubElementWise)
    }
}
