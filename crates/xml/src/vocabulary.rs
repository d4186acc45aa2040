//! The names of ModelicaXML and what each element may hold.
//!
//! This table is the one definition of the format's structure: the reader validates by it, and
//! the XSD and the DTD are generated from it.

mod attributes;
mod content;
mod operators;

pub(crate) use attributes::{Attr, AttrSet, ValueType};
pub(crate) use content::{GROUPS, Group, Particle, Rule};

/// Each row gives the attributes (`!` marks a required one) and the children. Upper-case words
/// are the groups of `content.rs`. `||` parts whole alternatives.
macro_rules! elements {
    ($($kind:ident $name:literal $attributes:literal $content:literal;)* @classic { $($old:ident $old_name:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($kind,)*
            $($old,)*
        }

        impl Kind {
            /// The elements of today's format, without those that only classic documents have.
            pub const CURRENT: &[Kind] = &[$(Kind::$kind),*];
            pub const NAMES: &[&str] = &[$($name,)* $($old_name),*];
            const TABLE: &[(&str, &str)] = &[$(($attributes, $content)),*];

            #[inline]
            pub fn name(self) -> &'static str {
                Kind::NAMES[self as usize]
            }

            #[inline]
            pub fn from_name(name: &str) -> Option<Kind> {
                match name {
                    $($name => Some(Kind::$kind),)*
                    $($old_name => Some(Kind::$old),)*
                    _ => None,
                }
            }
        }
    };
}

elements! {
    Modelica "modelica" "version!" "program|package_order|resource|folder*";
    Program "program" "version within file executable encoding bom newline" "definition*";
    PackageOrder "package_order" "file! executable encoding bom newline" "entry*";
    Entry "entry" "ident!" "";
    Resource "resource" "file! executable" "data*";
    Data "data" "value!" "";
    Folder "folder" "file!" "";

    Definition "definition"
        "ident! restriction! visibility string_comment encapsulated partial expandable purity operator ELEMENT_PREFIX"
        "extended_class? string_comment? MEMBER* constrain? || derived|enumeration|pder constrain?";
    ExtendedClass "extended_class" "parentheses" "ARGUMENT*";
    Derived "derived" "type! parentheses TYPE_PREFIX" "array_subscripts? ARGUMENT* comment?";
    Enumeration "enumeration" "colon" "enumeration_literal* comment?";
    EnumerationLiteral "enumeration_literal" "ident!" "comment?";
    Pder "pder" "type!" "variables comment?";
    Variables "variables" "" "pder_var+";
    PderVar "pder_var" "ident!" "";
    Hook "hook" "name! kind required" "definition|component|extends|equation|algorithm*";
    Section "section" "kind! initial" "";
    Component "component" "ident! type! visibility list TYPE_PREFIX ELEMENT_PREFIX"
        "type_array_subscripts? array_subscripts? MODIFICATION? conditional? comment? constrain?";
    Conditional "conditional" "" "EXPRESSION";
    Extends "extends" "type! visibility parentheses" "ARGUMENT|inheritance_modification* annotation?";
    Constrain "constrain" "" "constrainedby|extends comment?";
    Constrainedby "constrainedby" "type! parentheses" "ARGUMENT*";
    Import "import" "visibility"
        "qualified_import|unqualified_import|named_import|multiple_import comment?";
    QualifiedImport "qualified_import" "name!" "";
    UnqualifiedImport "unqualified_import" "name!" "";
    NamedImport "named_import" "ident! name!" "";
    MultipleImport "multiple_import" "name!" "imported_name+";
    ImportedName "imported_name" "ident!" "";
    External "external" "ident language_specification" "external_equal? expression_list? annotation?";
    ExternalEqual "external_equal" "" "component_reference";

    ModificationArguments "modification_arguments" "" "ARGUMENT* modification_equals|modification_assign?";
    ModificationEquals "modification_equals" "" "EXPRESSION|break";
    ModificationAssign "modification_assign" "" "EXPRESSION|break";
    Break "break" "" "";
    ElementModification "element_modification" "each final"
        "component_reference MODIFICATION? string_comment?";
    ElementRedeclaration "element_redeclaration" "redeclare each final replaceable"
        "definition|component constrain?";
    InheritanceModification "inheritance_modification" "" "component_reference|equ_connect";
    Annotation "annotation" "" "ARGUMENT*";
    Comment "comment" "" "string_comment? annotation?";
    StringComment "string_comment" "" "string_literal|add_string";
    AddString "add_string" "" "add_string|string_literal string_literal";

    Equation "equation" "initial" "equ_equal|equ_connect|equ_call|equ_if|equ_for|equ_when comment?";
    EquEqual "equ_equal" "" "EXPRESSION EXPRESSION";
    EquConnect "equ_connect" "" "component_reference component_reference";
    EquCall "equ_call" "" "component_reference function_arguments|for_iterator";
    EquIf "equ_if" "" "EXPRESSION equ_then equ_elseif* equ_else?";
    EquWhen "equ_when" "" "EXPRESSION equ_then equ_elsewhen*";
    EquElseif "equ_elseif" "" "EXPRESSION equ_then";
    EquElsewhen "equ_elsewhen" "" "EXPRESSION equ_then";
    EquThen "equ_then" "" "equation|annotation*";
    EquElse "equ_else" "" "equation|annotation*";
    EquFor "equ_for" "" "for_indices equation|annotation*";

    Algorithm "algorithm" "initial"
        "alg_assign|alg_call|alg_if|alg_for|alg_while|alg_when|alg_break|alg_return comment?";
    AlgAssign "alg_assign" "" "component_reference|output_expression_list|call EXPRESSION";
    AlgCall "alg_call" "" "component_reference function_arguments|for_iterator";
    AlgIf "alg_if" "" "EXPRESSION alg_then alg_elseif* alg_else?";
    AlgWhen "alg_when" "" "EXPRESSION alg_then alg_elsewhen*";
    AlgElseif "alg_elseif" "" "EXPRESSION alg_then";
    AlgElsewhen "alg_elsewhen" "" "EXPRESSION alg_then";
    AlgThen "alg_then" "" "algorithm|annotation*";
    AlgElse "alg_else" "" "algorithm|annotation*";
    AlgFor "alg_for" "" "for_indices algorithm|annotation*";
    AlgWhile "alg_while" "" "EXPRESSION algorithm|annotation*";
    AlgBreak "alg_break" "" "";
    AlgReturn "alg_return" "" "";
    ForIndices "for_indices" "" "for_index+";
    ForIndex "for_index" "ident!" "EXPRESSION?";

    IntegerLiteral "integer_literal" "value!" "";
    RealLiteral "real_literal" "value!" "";
    BoolLiteral "bool_literal" "value!" "";
    StringLiteral "string_literal" "value!" "";
    ComponentReference "component_reference" "ident! global" "array_subscripts? component_reference?";
    End "end" "" "";
    Or "or" "" "EXPRESSION EXPRESSION";
    And "and" "" "EXPRESSION EXPRESSION";
    Not "not" "" "EXPRESSION";
    Lt "lt" "" "EXPRESSION EXPRESSION";
    Lte "lte" "" "EXPRESSION EXPRESSION";
    Gt "gt" "" "EXPRESSION EXPRESSION";
    Gte "gte" "" "EXPRESSION EXPRESSION";
    Eq "eq" "" "EXPRESSION EXPRESSION";
    Ne "ne" "" "EXPRESSION EXPRESSION";
    Add "add" "operation" "EXPRESSION EXPRESSION?";
    Sub "sub" "operation" "EXPRESSION EXPRESSION?";
    AddElementWise "add_element_wise" "operation" "EXPRESSION EXPRESSION?";
    SubElementWise "sub_element_wise" "operation" "EXPRESSION EXPRESSION?";
    Mul "mul" "" "EXPRESSION EXPRESSION";
    Div "div" "" "EXPRESSION EXPRESSION";
    MulElementWise "mul_element_wise" "" "EXPRESSION EXPRESSION";
    DivElementWise "div_element_wise" "" "EXPRESSION EXPRESSION";
    Pow "pow" "" "EXPRESSION EXPRESSION";
    PowElementWise "pow_element_wise" "" "EXPRESSION EXPRESSION";
    If "if" "" "EXPRESSION then elseif* else";
    Range "range" "" "EXPRESSION EXPRESSION EXPRESSION?";
    Call "call" "" "component_reference function_arguments|for_iterator";
    Array "array" "" "expression_list|for_iterator";
    Concat "concat" "" "expression_list+";
    OutputExpressionList "output_expression_list" "" "EXPRESSION|omitted*";
    Subscripted "subscripted" "" "EXPRESSION array_subscripts";
    MemberAccess "member_access" "ident!" "EXPRESSION";
    Code "code" ""
        "MODIFICATION|import|extends|definition|component || section equation|algorithm|annotation*";

    Then "then" "" "EXPRESSION";
    Elseif "elseif" "" "EXPRESSION then";
    Else "else" "" "EXPRESSION";
    Omitted "omitted" "" "";
    ExpressionList "expression_list" "" "EXPRESSION*";
    FunctionArguments "function_arguments" "" "EXPRESSION|partial_application* named_argument*";
    NamedArgument "named_argument" "ident!" "EXPRESSION|partial_application";
    PartialApplication "partial_application" "type!" "named_argument*";
    ForIterator "for_iterator" "" "EXPRESSION for_index+";
    ArraySubscripts "array_subscripts" "" "EXPRESSION|colon+";
    TypeArraySubscripts "type_array_subscripts" "" "EXPRESSION|colon+";
    Colon "colon" "" "";

    @classic {
        ClassicFile "modelicaxml" Comma "comma" Semicolon "semicolon" Der "der" Overload "overload"
        MisspeltAdd "add_ement_wise" MisspeltSub "sub_elwment_wise"
        QuotedExpression "expression" QuotedModification "modification" QuotedElement "element"
        QuotedEquations "equation_section" QuotedAlgorithm "algorithm_section"
    }
}

impl Kind {
    pub fn is_current(self) -> bool {
        (self as usize) < Kind::CURRENT.len()
    }

    /// The expressions stand together in the table.
    #[inline]
    pub fn is_expression(self) -> bool {
        (Kind::IntegerLiteral as u8..=Kind::Code as u8).contains(&(self as u8))
    }

    /// Whether this can stand in the parentheses of a modification.
    #[inline]
    pub fn is_argument(self) -> bool {
        use Kind::*;
        matches!(self, ElementModification | ElementRedeclaration | InheritanceModification)
    }
}
