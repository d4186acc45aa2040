//! The name of every rule that `check` can report. `docs/rules.md` has an example for each.

use moxml_syntax::{Diagnostic, Severity, Span};

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// As findings give it.
    pub name: &'static str,
    /// The gravest that its findings can be, short of `--strict`.
    pub severity: Severity,
    /// What it finds.
    pub summary: &'static str,
}

impl Rule {
    pub(super) fn at(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: self.severity, ..Diagnostic::error(self.name, span, message) }
    }
}

macro_rules! rules {
    (reading { $($early:ident $early_name:literal $early_summary:literal;)* } $($constant:ident $severity:ident $name:literal $summary:literal;)*) => {
        $(pub(super) const $constant: &Rule = &Rule { name: $name, severity: Severity::$severity, summary: $summary };)*

        /// Every rule.
        pub const RULES: &[Rule] = &[
            $(Rule { name: $early_name, severity: Severity::$early, summary: $early_summary },)*
            $(*$constant,)*
        ];
    };
}

rules! {
    reading {
        Error "syntax" "Text that is not Modelica";
        Error "limit" "Input past a limit";
        Error "io" "A file that cannot be read";
        Error "encoding" "A file that is not UTF-8";
        Error "malformed-xml" "A document that is not XML";
        Error "invalid-xml" "A document that is not ModelicaXML";
        Error "layout" "A `layout` that holds more than white space and comments";
        Error "path" "Two files of one name in a bundle";
        Error "unknown-term" "A class or component in instance data that its library does not have";
        Error "rdf-syntax" "A data file that is not RDF";
        Warning "classic-loss" "Something that the classic converter dropped";
        Warning "classic-order" "A classic list whose order is not certain";
        Warning "misplaced-annotation" "The annotation of a class before its last member";
        Warning "misplaced-external" "A member after the `external` clause";
        Warning "keyword-as-name" "A name that has become a keyword";
        Warning "unknown-escape" "A backslash in a string that starts no escape";
        Warning "subscripted-modifier" "Subscripts in the name of a modifier";
        Warning "short-class-prefix" "A prefix other than `input` or `output` in a short class";
        Warning "described-constraint" "A description after the constraining clause of a modifier";
        Warning "empty-array" "The array `{}`";
        Warning "code-quotation" "The quotation `Code(…)`";
    }
    WITHIN Error "within" "A `within` clause that does not name the package of its folder";
    FILE_NAME Error "file-name" "A file or folder that is not named after its one class";
    PACKAGE_ORDER Warning "package-order" "A `package.order` that does not list what the package holds";
    MISSING_LIBRARY Error "missing-library" "A library that is needed and not found";
    LIBRARY_VERSION Warning "library-version" "A library that is found only in another version";

    UNRESOLVED_NAME Error "unresolved-name" "A name that means nothing";
    UNRESOLVED_MODIFIER Error "unresolved-modifier" "A modifier or redeclaration of something that is not there";
    UNRESOLVED_ARGUMENT Error "unresolved-argument" "A named argument that the function does not take";
    WRONG_ARGUMENTS Error "wrong-arguments" "A call that fills an input twice, not at all, or has too many arguments";
    ANNOTATION_NAME Warning "annotation-name" "A name in an annotation that means nothing";
    BROKEN_LINK Warning "broken-link" "A `modelica:` link to a class that is not there";
    MISSING_RESOURCE Warning "missing-resource" "A `modelica:` link to a file that is not there";
    OBSOLETE_CLASS Warning "obsolete-class" "The use of a class that is marked as obsolete";
    WRONG_KIND Error "wrong-kind" "A name that means the wrong kind of thing for its place";
    ILLEGAL_LOOKUP Error "illegal-lookup" "A name that reaches what it may not";
    ILLEGAL_IMPORT Error "illegal-import" "An import from what is no package, or two of one name";
    PROTECTED_ACCESS Error "protected-access" "The use or modification of a protected element from outside";

    FINAL_MODIFIED Error "final-modified" "A modification of what is `final`";
    DUPLICATE_MODIFIER Error "duplicate-modifier" "Two values for one element in one modification";
    LITERAL_TYPE Error "literal-type" "A literal value of the wrong type";
    ILLEGAL_REDECLARATION Error "illegal-redeclaration" "A redeclaration that the original does not allow";
    CONSTRAINING_TYPE Error "constraining-type" "A class that lacks part of its constraining type";
    INNER_OUTER Error "inner-outer" "A modified `outer` element, or an `inner` one that does not match";

    DUPLICATE_ELEMENT Error "duplicate-element" "Two declarations of one name in a class";
    CONFLICTING_ELEMENT Error "conflicting-element" "An inherited element that meets another of its name";
    RESERVED_NAME Error "reserved-name" "A declaration of a name that the language reserves";
    CYCLIC_INHERITANCE Error "cyclic-inheritance" "A class that inherits from itself";
    RECURSIVE_CLASS Error "recursive-class" "A class that holds itself";
    ILLEGAL_BASE Error "illegal-base" "A base class that this class cannot have";
    CLASS_CONTENT Error "class-content" "Something that this kind of class cannot hold";
    ILLEGAL_PREFIX Error "illegal-prefix" "A prefix that does not fit its component";
    PARTIAL_CLASS Error "partial-class" "A component or call of a partial class";

    ILLEGAL_CONNECTION Error "illegal-connection" "A connection of what is no connector";
    INCOMPATIBLE_CONNECTORS Error "incompatible-connectors" "A connection of connectors that do not match";
    ILLEGAL_STATEMENT Error "illegal-statement" "An equation, statement or operator where it cannot stand";
}
