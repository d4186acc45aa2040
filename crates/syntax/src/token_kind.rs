//! The kinds of token, and how they are spelt.

macro_rules! token_kinds {
    (symbols { $($symbol:ident $symbol_text:literal)* } keywords { $($keyword:ident $text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TokenKind {
            Ident,
            Integer,
            Real,
            String,
            /// Text that is no token; the lexer has reported it.
            Error,
            Eof,
            $($symbol,)*
            $($keyword,)*
        }

        impl TokenKind {
            /// The spelling of a symbol or keyword.
            pub const fn text(self) -> Option<&'static str> {
                match self {
                    $(TokenKind::$symbol => Some($symbol_text),)*
                    $(TokenKind::$keyword => Some($text),)*
                    _ => None,
                }
            }

            #[inline]
            pub(crate) fn of_word(word: &str) -> TokenKind {
                if !MAY_BE_KEYWORD[signature(word.as_bytes())] {
                    return TokenKind::Ident;
                }
                match word {
                    $($text => TokenKind::$keyword,)*
                    _ => TokenKind::Ident,
                }
            }

            /// Every keyword.
            pub const KEYWORDS: &[TokenKind] = &[$(TokenKind::$keyword),*];
        }
    };
}

token_kinds! {
    symbols {
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}"
        Comma "," Semicolon ";" Colon ":" Dot "." Equals "=" Assign ":="
        Plus "+" Minus "-" Star "*" Slash "/" Caret "^"
        DotPlus ".+" DotMinus ".-" DotStar ".*" DotSlash "./" DotCaret ".^"
        Less "<" LessEq "<=" Greater ">" GreaterEq ">=" EqEq "==" NotEq "<>"
    }
    // `time` is left out: only 3.7 reserves it, and there it reads like any other name.
    keywords {
        Algorithm "algorithm" And "and" Annotation "annotation" Block "block" Break "break"
        Class "class" Connect "connect" Connector "connector" Constant "constant"
        Constrainedby "constrainedby" Der "der" Discrete "discrete" Each "each" Else "else"
        Elseif "elseif" Elsewhen "elsewhen" Encapsulated "encapsulated" End "end"
        Enumeration "enumeration" Equation "equation" Expandable "expandable" Extends "extends"
        External "external" False "false" Final "final" Flow "flow" For "for" Function "function"
        If "if" Import "import" Impure "impure" In "in" Initial "initial" Inner "inner"
        Input "input" Loop "loop" Model "model" Not "not" Operator "operator" Or "or"
        Outer "outer" Output "output" Package "package" Parameter "parameter" Partial "partial"
        Protected "protected" Public "public" Pure "pure" Record "record" Redeclare "redeclare"
        Replaceable "replaceable" Return "return" Stream "stream" Then "then" True "true"
        Type "type" When "when" While "while" Within "within"
    }
}

/// Sorts out most names at a glance. A word is never empty.
#[inline]
const fn signature(word: &[u8]) -> usize {
    (word[0] as usize * 31 + word[word.len() - 1] as usize * 7 + word.len() * 101) % 1024
}

const MAY_BE_KEYWORD: &[bool; 1024] = &{
    let (mut table, mut index) = ([false; 1024], 0);
    while index < TokenKind::KEYWORDS.len() {
        table[signature(TokenKind::KEYWORDS[index].text().unwrap().as_bytes())] = true;
        index += 1;
    }
    table
};

impl TokenKind {
    /// Whether this may stand as a name: an identifier, or a keyword that Modelica 2.0 or a
    /// later version introduced, which older libraries use as a name.
    #[inline]
    pub fn is_name(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            Ident
                | Break
                | Constrainedby
                | Der
                | Each
                | Encapsulated
                | Enumeration
                | Expandable
                | Impure
                | Operator
                | Pure
                | Return
                | Stream
        )
    }

    /// Whether this says what kind a class is.
    pub fn is_restriction(self) -> bool {
        use TokenKind::*;
        matches!(self, Class | Model | Record | Block | Connector | Type | Package | Function)
    }
}
