//! The terms of the graph. `ontology/modelica.ttl` says what ours mean.

pub use oxigraph::model::vocab::{rdf, rdfs, xsd};

/// These need no `PREFIX` line.
pub const PREFIXES: [(&str, &str); 5] = [
    ("mo", mo::NAMESPACE),
    ("owl", owl::NAMESPACE),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

macro_rules! terms {
    ($module:ident $namespace:literal $($constant:ident $name:literal)*) => {
        pub mod $module {
            use oxigraph::model::NamedNodeRef;

            #[allow(dead_code)]
            pub const NAMESPACE: &str = $namespace;
            $(pub const $constant: NamedNodeRef = NamedNodeRef::new_unchecked(concat!($namespace, $name));)*
        }
    };
}

terms! { owl "http://www.w3.org/2002/07/owl#"
    CLASS "Class"
    DATATYPE_PROPERTY "DatatypeProperty"
    NAMED_INDIVIDUAL "NamedIndividual"
    OBJECT_PROPERTY "ObjectProperty"
    RESTRICTION "Restriction"
    CARDINALITY "cardinality"
    ON_PROPERTY "onProperty"
}

terms! { kind "urn:moxml:ontology#"
    CLASS "Class"
    MODEL "Model"
    BLOCK "Block"
    RECORD "Record"
    CONNECTOR "Connector"
    TYPE "Type"
    PACKAGE "Package"
    FUNCTION "Function"
    OPERATOR "Operator"
    DEPENDENCY "Dependency"
    COMPONENT "Component"
    LITERAL "Literal"
    INHERITED_VARIABLE "InheritedVariable"
    MODIFIER "Modifier"
    REDECLARATION "Redeclaration"
    EQUATION "Equation"
    STATEMENT "Statement"
    CONNECTION "Connection"
    EXPERIMENT "Experiment"
    REQUIREMENT "Requirement"
}

terms! { mo "urn:moxml:ontology#"
    FULL_NAME "fullName"
    KIND "kind"
    IS_SHORT "isShort"
    DOCUMENTATION "documentation"
    OBSOLETE "obsolete"
    INTERFACE "interface"
    DECLARED_IN "declaredIn"
    WITHIN "within"
    EXTENDS "extends"
    INHERITS_FROM "inheritsFrom"
    HAS_COMPONENT "hasComponent"
    PROTECTS "protects"
    REQUIRES "requires"
    USES "uses"
    REDECLARES "redeclares"
    CONSTRAINED_BY "constrainedBy"
    NAME "name"
    DESCRIPTION "description"
    PREFIX "prefix"
    PRIMITIVE "primitive"
    CAUSALITY "causality"
    DIMENSIONS "dimensions"
    UNIT "unit"
    DISPLAY_UNIT "displayUnit"
    QUANTITY "quantity"
    MIN "min"
    MAX "max"
    TYPE "type"
    VARIABILITY "variability"
    CONDITION "condition"
    SIZES_CONNECTOR "sizesConnector"
    DEFAULT "default"
    VALUE "value"
    SIGNATURE "signature"
    POSITION "position"
    INHERITED_FROM "inheritedFrom"
    MODIFIER_OF "modifierOf"
    MODIFIES "modifies"
    ATTRIBUTE "attribute"
    VALUE_IN_FORCE "valueInForce"
    STANDS_FOR "standsFor"
    TEXT "text"
    USES_VARIABLE "usesVariable"
    EXTERNAL "external"
    FROM "from"
    TO "to"
    CONNECTS "connects"
    FROM_CONNECTOR "fromConnector"
    TO_CONNECTOR "toConnector"
    START_TIME "startTime"
    STOP_TIME "stopTime"
    INTERVAL "interval"
    TOLERANCE "tolerance"
    VERSION "version"
    VERSION_DATE "versionDate"
    FILE "file"
    LINE "line"
    COLUMN "column"
    END_LINE "endLine"
}
