//! The keywords before a class or component.

use std::fmt;

use crate::{Node, TokenKind};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Prefixes: u16 {
        const REDECLARE = 1;
        const EACH = 1 << 1;
        const FINAL = 1 << 2;
        const INNER = 1 << 3;
        const OUTER = 1 << 4;
        const REPLACEABLE = 1 << 5;
        const ENCAPSULATED = 1 << 6;
        const PARTIAL = 1 << 7;
        const FLOW = 1 << 8;
        const STREAM = 1 << 9;
        const DISCRETE = 1 << 10;
        const PARAMETER = 1 << 11;
        const CONSTANT = 1 << 12;
        const INPUT = 1 << 13;
        const OUTPUT = 1 << 14;
        /// Stands for the section, and is never written before an element.
        const PROTECTED = 1 << 15;
    }
}

impl Prefixes {
    pub const SCOPE: Prefixes = Prefixes::INNER.union(Prefixes::OUTER);
    pub const TRANSPORT: Prefixes = Prefixes::FLOW.union(Prefixes::STREAM);
    pub const VARIABILITY: Prefixes =
        Prefixes::DISCRETE.union(Prefixes::PARAMETER).union(Prefixes::CONSTANT);
    pub const DIRECTION: Prefixes = Prefixes::INPUT.union(Prefixes::OUTPUT);
    /// Those that a type can pass on to its components.
    pub const OF_TYPES: Prefixes =
        Prefixes::TRANSPORT.union(Prefixes::VARIABILITY).union(Prefixes::DIRECTION);

    /// The keywords before the first child of `node`.
    pub fn of(node: Node) -> Prefixes {
        let prefixes = node.leading_tokens().map(|token| match token.kind() {
            TokenKind::Redeclare => Prefixes::REDECLARE,
            TokenKind::Each => Prefixes::EACH,
            TokenKind::Final => Prefixes::FINAL,
            TokenKind::Inner => Prefixes::INNER,
            TokenKind::Outer => Prefixes::OUTER,
            TokenKind::Replaceable => Prefixes::REPLACEABLE,
            TokenKind::Encapsulated => Prefixes::ENCAPSULATED,
            TokenKind::Partial => Prefixes::PARTIAL,
            TokenKind::Flow => Prefixes::FLOW,
            TokenKind::Stream => Prefixes::STREAM,
            TokenKind::Discrete => Prefixes::DISCRETE,
            TokenKind::Parameter => Prefixes::PARAMETER,
            TokenKind::Constant => Prefixes::CONSTANT,
            TokenKind::Input => Prefixes::INPUT,
            TokenKind::Output => Prefixes::OUTPUT,
            _ => Prefixes::empty(),
        });
        prefixes.collect()
    }

    /// These, with what `fallback` has in each of the `groups` where these have nothing.
    pub fn or_else(self, fallback: Prefixes, groups: &[Prefixes]) -> Prefixes {
        let open: Prefixes =
            groups.iter().copied().filter(|&group| !self.intersects(group)).collect();
        self | fallback & open
    }
}

impl fmt::Display for Prefixes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let keywords: Vec<_> = self.iter_names().map(|(name, _)| name.to_lowercase()).collect();
        f.write_str(&keywords.join(" "))
    }
}

/// The kind of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Restriction {
    Class,
    Model,
    Block,
    Record,
    OperatorRecord,
    Connector,
    ExpandableConnector,
    Type,
    Package,
    Function,
    OperatorFunction,
    Operator,
}

impl Restriction {
    /// Every kind.
    pub const ALL: [Restriction; 12] = {
        use Restriction::*;
        [
            Block,
            Class,
            Connector,
            ExpandableConnector,
            Function,
            Model,
            Operator,
            OperatorFunction,
            OperatorRecord,
            Package,
            Record,
            Type,
        ]
    };

    pub(super) fn of(class: Node) -> Restriction {
        class.leading_tokens().fold(Restriction::Class, |before, token| {
            match (before, token.kind()) {
                (Restriction::Operator, TokenKind::Record) => Restriction::OperatorRecord,
                (Restriction::Operator, TokenKind::Function) => Restriction::OperatorFunction,
                (Restriction::ExpandableConnector, _) | (_, TokenKind::Expandable) => {
                    Restriction::ExpandableConnector
                }
                (_, TokenKind::Model) => Restriction::Model,
                (_, TokenKind::Block) => Restriction::Block,
                (_, TokenKind::Record) => Restriction::Record,
                (_, TokenKind::Connector) => Restriction::Connector,
                (_, TokenKind::Type) => Restriction::Type,
                (_, TokenKind::Package) => Restriction::Package,
                (_, TokenKind::Function) => Restriction::Function,
                (_, TokenKind::Operator) => Restriction::Operator,
                _ => before,
            }
        })
    }

    pub fn is_record(self) -> bool {
        matches!(self, Restriction::Record | Restriction::OperatorRecord)
    }

    pub fn is_connector(self) -> bool {
        matches!(self, Restriction::Connector | Restriction::ExpandableConnector)
    }

    pub fn is_function(self) -> bool {
        matches!(self, Restriction::Function | Restriction::OperatorFunction)
    }

    pub fn keywords(self) -> &'static str {
        match self {
            Restriction::Class => "class",
            Restriction::Model => "model",
            Restriction::Block => "block",
            Restriction::Record => "record",
            Restriction::OperatorRecord => "operator record",
            Restriction::Connector => "connector",
            Restriction::ExpandableConnector => "expandable connector",
            Restriction::Type => "type",
            Restriction::Package => "package",
            Restriction::Function => "function",
            Restriction::OperatorFunction => "operator function",
            Restriction::Operator => "operator",
        }
    }
}

impl fmt::Display for Restriction {
    /// With its article: "a model", "an operator".
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let keywords = self.keywords();
        write!(f, "{} {keywords}", if keywords.starts_with(['e', 'o']) { "an" } else { "a" })
    }
}
