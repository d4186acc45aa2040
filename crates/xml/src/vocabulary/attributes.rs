//! Attributes and the values that they take.

use moxml_syntax::{TokenKind, lexer};

use super::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueType {
    Choice(&'static [&'static str]),
    Ident,
    /// An identifier, or `initial`, which is called like a function.
    ReferenceIdent,
    /// A dotted name that may start with a dot.
    Name,
    /// A dotted name, or nothing.
    Within,
    Integer,
    /// Any unsigned number: the thesis writes whole ones as `real_literal` too.
    Real,
    Count,
    Text,
}

const FLAG: ValueType = ValueType::Choice(&["true", "false"]);

macro_rules! attributes {
    ($($attr:ident $name:literal $value_type:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Attr {
            $($attr,)*
        }

        impl Attr {
            pub const ALL: &[Attr] = &[$(Attr::$attr),*];
            pub const NAMES: &[&str] = &[$($name),*];

            #[inline]
            pub fn name(self) -> &'static str {
                Attr::NAMES[self as usize]
            }

            #[inline]
            pub fn from_name(name: &str) -> Option<Attr> {
                match name {
                    $($name => Some(Attr::$attr),)*
                    _ => None,
                }
            }

            #[inline]
            fn usual_type(self) -> ValueType {
                use ValueType::*;
                match self {
                    $(Attr::$attr => $value_type,)*
                }
            }
        }
    };
}

attributes! {
    Version "version" Choice(&[crate::VERSION]);
    File "file" Text;
    Executable "executable" FLAG;
    Within "within" Within;
    Encoding "encoding" Choice(&["utf-8", "utf-16le", "utf-16be", "windows-1252"]);
    Bom "bom" FLAG;
    Newline "newline" Choice(&["lf", "crlf", "cr"]);

    Ident "ident" Ident;
    Type "type" Name;
    Name "name" Name;
    Value "value" Text;
    Restriction "restriction" Choice(&[
        "class", "model", "record", "block", "connector", "type", "package", "function", "operator",
    ]);
    StringComment "string_comment" Text;
    Language "language_specification" Text;
    Kind "kind" Choice(&["public", "protected", "equation", "algorithm"]);
    Operation "operation" Choice(&["binary", "unary"]);
    Visibility "visibility" Choice(&["public", "protected"]);
    InnerOuter "innerouter" Choice(&["inner", "outer", "innerouter"]);
    Purity "purity" Choice(&["pure", "impure"]);
    Variability "variability" Choice(&["discrete", "parameter", "constant"]);
    Direction "direction" Choice(&["input", "output"]);
    Redeclare "redeclare" FLAG;
    Each "each" FLAG;
    Final "final" FLAG;
    Replaceable "replaceable" FLAG;
    Encapsulated "encapsulated" FLAG;
    Partial "partial" FLAG;
    Expandable "expandable" FLAG;
    Operator "operator" FLAG;
    Flow "flow" FLAG;
    Stream "stream" FLAG;
    Initial "initial" FLAG;
    Colon "colon" FLAG;
    Global "global" FLAG;
    Required "required" FLAG;
    List "list" Count;
    Parentheses "parentheses" Count;

    Layout "layout" Text;
    Info "info" Text;
    StartLine "sline" Count;
    StartColumn "scolumn" Count;
    EndLine "eline" Count;
    EndColumn "ecolumn" Count;

    // Only classic documents have it.
    Inside "inside" Text;
}

impl Attr {
    #[inline]
    pub fn value_type(self, owner: Kind) -> ValueType {
        match (self, owner) {
            (Attr::Value, Kind::IntegerLiteral) => ValueType::Integer,
            (Attr::Value, Kind::RealLiteral) => ValueType::Real,
            (Attr::Value, Kind::BoolLiteral) => FLAG,
            (Attr::Kind, Kind::Hook) => ValueType::Choice(&["value", "type", "left", "right"]),
            (Attr::Ident, Kind::ComponentReference) => ValueType::ReferenceIdent,
            _ => self.usual_type(),
        }
    }
}

impl ValueType {
    pub fn is_flag(self) -> bool {
        self == FLAG
    }

    /// Names and numbers are judged by the lexer, so none can be printed as other tokens.
    #[inline]
    pub fn allows(self, value: &str) -> bool {
        let only_token = || Some(lexer::first_token(value)).filter(|token| token.1 == value.len());
        let is = |test: fn(TokenKind) -> bool| only_token().is_some_and(|(kind, _)| test(kind));
        match self {
            ValueType::Choice(choices) => choices.contains(&value),
            ValueType::Ident => is(TokenKind::is_name),
            ValueType::ReferenceIdent => is(|kind| kind.is_name() || kind == TokenKind::Initial),
            ValueType::Name => is_dotted_name(value.strip_prefix('.').unwrap_or(value)),
            ValueType::Within => value.is_empty() || is_dotted_name(value),
            ValueType::Integer => is(|kind| kind == TokenKind::Integer),
            ValueType::Real => is(|kind| matches!(kind, TokenKind::Integer | TokenKind::Real)),
            ValueType::Count => value.len() < 10 && is(|kind| kind == TokenKind::Integer),
            ValueType::Text => true,
        }
    }

    pub fn describe(self) -> String {
        match self {
            ValueType::Choice(choices) => format!("one of `{}`", choices.join("`, `")),
            ValueType::Ident | ValueType::ReferenceIdent => "a name that is no keyword".into(),
            ValueType::Name | ValueType::Within => "names joined by dots".into(),
            ValueType::Integer | ValueType::Count => "a whole number without a sign".into(),
            ValueType::Real => "a number without a sign".into(),
            ValueType::Text => "text".into(),
        }
    }
}

fn is_dotted_name(mut rest: &str) -> bool {
    loop {
        let (kind, length) = lexer::first_token(rest);
        match rest[length..].strip_prefix('.') {
            Some(next) if kind.is_name() => rest = next,
            _ => return kind.is_name() && length == rest.len(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct AttrSet(u64);

impl AttrSet {
    /// What every element may carry. None of it yields a token.
    pub const COMMON: AttrSet = AttrSet::of(&[
        Attr::Layout,
        Attr::Info,
        Attr::StartLine,
        Attr::StartColumn,
        Attr::EndLine,
        Attr::EndColumn,
    ]);

    pub const fn of(attrs: &[Attr]) -> AttrSet {
        match attrs {
            [] => AttrSet(0),
            [first, rest @ ..] => AttrSet::of(rest).with(*first),
        }
    }

    #[inline]
    pub const fn with(self, attr: Attr) -> AttrSet {
        AttrSet(self.0 | 1 << attr as u8)
    }

    #[inline]
    pub fn contains(self, attr: Attr) -> bool {
        self.0 >> attr as u8 & 1 == 1
    }

    #[inline]
    pub fn without(self, other: AttrSet) -> AttrSet {
        AttrSet(self.0 & !other.0)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Attr> {
        Attr::ALL.iter().copied().filter(move |&attr| self.contains(attr))
    }
}
