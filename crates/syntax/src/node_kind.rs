//! The kinds of node, each with the child nodes that it has in a file without errors.

/// Below, *mods* stands for `ClassModification? Binding?` and *comment* for
/// `DescriptionString? Annotation?`. The `;` after a member is a token of its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// `Within? Class*`
    File,
    /// `Name?`
    Within,
    /// A dotted name.
    Name,
    /// The name that a declaration introduces, or another name of one part.
    Ident,

    /// `Ident (ClassExtends? DescriptionString? member* | ShortClass | Enumeration | DerClass)
    /// Constraint?`, with its prefixes as tokens. `ClassExtends` comes first, around the `Ident`.
    Class,
    /// `Ident ClassModification?`
    ClassExtends,
    /// `Name Subscripts? ClassModification?` *comment*
    ShortClass,
    /// `EnumLiteral*` *comment*
    Enumeration,
    /// `Ident` *comment*
    EnumLiteral,
    /// `Name Ident+` *comment*
    DerClass,
    /// `public`, `initial equation` and the like. The members that follow are its siblings.
    SectionHeader,
    /// `Reference? Ident? Arguments? Annotation?`
    External,

    /// `Ident? Name Ident*` *comment*: the alias, the name, the list in braces.
    Import,
    /// `Name ClassModification? Annotation?`
    Extends,
    /// `Name ClassModification?` *comment*
    Constraint,
    /// `Name Subscripts? Component+ Constraint?`, with its prefixes as tokens.
    ComponentClause,
    /// `Ident Subscripts?` *mods* `Condition?` *comment*
    Component,
    /// One expression.
    Condition,

    /// `(Modifier | Redeclaration | InheritanceBreak)*`
    ClassModification,
    /// One expression, or `Break`.
    Binding,
    /// `Reference` *mods* `DescriptionString?`
    Modifier,
    /// `(Class | ComponentClause) Constraint?`
    Redeclaration,
    /// `Ident | Connect`
    InheritanceBreak,
    /// `String+`
    DescriptionString,
    /// `ClassModification`
    Annotation,

    /// One of the clauses below, then *comment*.
    Equation,
    /// As `Equation`, in an algorithm.
    Statement,
    /// Two expressions.
    Equality,
    /// Two expressions.
    Assignment,
    /// `Reference Reference`
    Connect,
    /// `Branch+`
    If,
    /// `Branch+`
    When,
    /// A condition, unless this is `else`, then the members.
    Branch,
    /// `ForIndex+`, then the members.
    For,
    /// `Ident`, then an optional range.
    ForIndex,
    /// A condition, then the members.
    While,
    Break,
    Return,

    Integer,
    Real,
    String,
    Boolean,
    /// `Subscripts*`, between the tokens that name its parts.
    Reference,
    /// Expressions and `Colon`s.
    Subscripts,
    Colon,
    End,
    /// Two expressions. Chains nest to the left, so do not recurse on the first.
    Binary,
    /// One expression.
    Unary,
    /// Two or three expressions.
    Range,
    /// Conditions and values in turn, then the value after `else`.
    IfExpression,
    /// One expression.
    Parenthesized,
    /// Expressions and `Omitted`s.
    Tuple,
    Omitted,
    /// `(Parenthesized | Tuple) Subscripts`
    Subscripted,
    /// `(Parenthesized | Tuple) Ident`
    MemberAccess,
    /// `Reference Arguments`. It is also the clause of an equation or statement.
    Call,
    /// Expressions and `NamedArgument`s, or one expression and `ForIndex+`.
    Arguments,
    /// `Ident`, then an expression.
    NamedArgument,
    /// `Name Arguments`
    PartialApplication,
    /// Expressions, or one expression and `ForIndex+`.
    Array,
    /// `Row+`
    Matrix,
    /// Expressions.
    Row,
    /// The non-standard quotation `Code(…)`: *mods*, an element, or a section.
    Code,
    /// Tokens that were skipped after an error.
    Error,
}
