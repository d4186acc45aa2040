//! The triples that some queries can match. Loading only those is most of what makes a query quick.

use oxigraph::model::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashSet;
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, OrderExpression, PropertyPathExpression as Path,
};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use crate::iri;
use crate::vocabulary::{owl, rdf, rdfs};

/// A triple is selected if any of its parts is.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    everything: bool,
    subjects: FxHashSet<String>,
    predicates: FxHashSet<String>,
    /// The objects of `rdf:type`.
    types: FxHashSet<String>,
    /// Whether any property with a domain, range or restriction is wanted. Those are the
    /// components, unless the user's data gives other terms one.
    declared_properties: bool,
    /// Leaves out equations, statements and connections, and the classes that only they use.
    pub(crate) skips_behaviour: bool,
}

impl Selection {
    pub fn everything() -> Selection {
        Selection { everything: true, ..Selection::default() }
    }

    pub fn without_behaviour(self) -> Selection {
        Selection { skips_behaviour: true, ..self }
    }

    pub(crate) fn with(mut self, predicates: &[NamedNodeRef]) -> Selection {
        self.predicates.extend(predicates.iter().map(|it| it.as_str().into()));
        self
    }

    pub(crate) fn add_type(&mut self, class: NamedNodeRef) {
        self.types.insert(class.as_str().into());
    }

    pub fn add(&mut self, other: &Selection) {
        self.everything |= other.everything;
        self.declared_properties |= other.declared_properties;
        self.subjects.extend(other.subjects.iter().cloned());
        self.predicates.extend(other.predicates.iter().cloned());
        self.types.extend(other.types.iter().cloned());
    }

    /// Takes note of a triple in the user's data.
    pub(crate) fn observe(&mut self, triple: TripleRef) {
        let property = match (triple.predicate, triple.subject, triple.object) {
            (rdfs::DOMAIN | rdfs::RANGE, NamedOrBlankNodeRef::NamedNode(property), _)
            | (owl::ON_PROPERTY, _, TermRef::NamedNode(property)) => property,
            _ => return,
        };
        if self.declared_properties && !property.as_str().starts_with(iri::SCHEME) {
            self.predicates.insert(property.as_str().into());
        }
    }

    /// Whether the triples with this subject and predicate are wanted, whatever their object.
    pub(crate) fn may_contain(&self, subject: NamedNodeRef, predicate: NamedNodeRef) -> bool {
        self.has_predicate(predicate)
            || !self.subjects.is_empty() && self.subjects.contains(subject.as_str())
    }

    fn has_predicate(&self, predicate: NamedNodeRef) -> bool {
        self.everything
            || self.predicates.contains(predicate.as_str())
            || self.declared_properties && predicate.as_str().starts_with(iri::SCHEME)
    }

    pub(crate) fn contains(&self, TripleRef { subject, predicate, object }: TripleRef) -> bool {
        let is_wanted = match subject {
            NamedOrBlankNodeRef::NamedNode(subject) => self.may_contain(subject, predicate),
            NamedOrBlankNodeRef::BlankNode(_) => self.has_predicate(predicate),
        };
        is_wanted
            || predicate == rdf::TYPE
                && matches!(object, TermRef::NamedNode(class) if self.types.contains(class.as_str()))
    }

    pub(crate) fn of(query: &spargebra::Query) -> Selection {
        use spargebra::Query::{Ask, Construct, Describe, Select};
        let mut selection = Selection::default();
        match query {
            Select { pattern, .. } | Construct { pattern, .. } | Ask { pattern, .. } => {
                selection.pattern(pattern)
            }
            Describe { .. } => selection.everything = true,
        }
        selection
    }

    fn pattern(&mut self, pattern: &GraphPattern) {
        use GraphPattern::*;
        match pattern {
            Bgp { patterns } => patterns.iter().for_each(|triple| self.triple(triple, patterns)),
            Path { subject, path, object } => self.path_between(subject, path, object),
            Values { .. } => {}
            Join { left, right }
            | Lateral { left, right }
            | Union { left, right }
            | Minus { left, right } => {
                self.pattern(left);
                self.pattern(right);
            }
            LeftJoin { left, right, expression } => {
                self.pattern(left);
                self.pattern(right);
                expression.iter().for_each(|it| self.expression(it));
            }
            Filter { expr: expression, inner } | Extend { expression, inner, .. } => {
                self.expression(expression);
                self.pattern(inner);
            }
            OrderBy { inner, expression } => {
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                    self.expression(key);
                }
                self.pattern(inner);
            }
            Group { inner, aggregates, .. } => {
                for (_, aggregate) in aggregates {
                    if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                        self.expression(expr);
                    }
                }
                self.pattern(inner);
            }
            Graph { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. }
            | Service { inner, .. } => self.pattern(inner),
        }
    }

    /// `group` holds the patterns that must match together with `triple`.
    fn triple(&mut self, triple: &TriplePattern, group: &[TriplePattern]) {
        match (&triple.subject, &triple.predicate, &triple.object) {
            (_, NamedNodePattern::NamedNode(predicate), TermPattern::NamedNode(class))
                if *predicate == rdf::TYPE =>
            {
                self.add_type(class.as_ref())
            }
            (TermPattern::NamedNode(subject), NamedNodePattern::Variable(_), _) => {
                _ = self.subjects.insert(subject.as_str().into())
            }
            (_, NamedNodePattern::NamedNode(predicate), _) => {
                _ = self.predicates.insert(predicate.as_str().into())
            }
            (_, NamedNodePattern::Variable(variable), _) => {
                let is_it = |term: &TermPattern| matches!(term, TermPattern::Variable(it) if it == variable);
                let declares = |other: &TriplePattern| match &other.predicate {
                    NamedNodePattern::NamedNode(it)
                        if *it == rdfs::DOMAIN || *it == rdfs::RANGE =>
                    {
                        is_it(&other.subject)
                    }
                    NamedNodePattern::NamedNode(it) if *it == owl::ON_PROPERTY => {
                        is_it(&other.object)
                    }
                    _ => false,
                };
                match group.iter().any(declares) {
                    true => self.declared_properties = true,
                    false => self.everything = true,
                }
            }
        }
    }

    /// A path of no steps matches every node that is in the graph.
    fn path_between(&mut self, subject: &TermPattern, path: &Path, object: &TermPattern) {
        let may_be_empty = self.path(path);
        match (subject, object) {
            _ if !may_be_empty => {}
            (TermPattern::NamedNode(end), _) | (_, TermPattern::NamedNode(end))
                if is_described(end.as_str()) =>
            {
                self.subjects.insert(end.as_str().into());
            }
            _ => self.everything = true,
        }
    }

    /// Returns whether `path` may have no steps.
    fn path(&mut self, path: &Path) -> bool {
        match path {
            Path::NamedNode(predicate) => _ = self.predicates.insert(predicate.as_str().into()),
            Path::NegatedPropertySet(_) => self.everything = true,
            Path::Reverse(inner) | Path::OneOrMore(inner) => return self.path(inner),
            Path::Sequence(first, second) => return self.path(first) & self.path(second),
            Path::Alternative(first, second) => return self.path(first) | self.path(second),
            Path::ZeroOrMore(inner) | Path::ZeroOrOne(inner) => return self.path(inner) | true,
        }
        false
    }

    fn expression(&mut self, expression: &Expression) {
        use Expression::*;
        match expression {
            NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => {}
            Exists(pattern) => self.pattern(pattern),
            UnaryPlus(inner) | UnaryMinus(inner) | Not(inner) => self.expression(inner),
            Or(a, b)
            | And(a, b)
            | Equal(a, b)
            | SameTerm(a, b)
            | Greater(a, b)
            | GreaterOrEqual(a, b)
            | Less(a, b)
            | LessOrEqual(a, b)
            | Add(a, b)
            | Subtract(a, b)
            | Multiply(a, b)
            | Divide(a, b) => [a, b].into_iter().for_each(|it| self.expression(it)),
            If(a, b, c) => [a, b, c].into_iter().for_each(|it| self.expression(it)),
            In(first, rest) => rest.iter().chain([&**first]).for_each(|it| self.expression(it)),
            Coalesce(list) | FunctionCall(_, list) => {
                list.iter().for_each(|it| self.expression(it))
            }
        }
    }
}

/// Whether this is the subject of a triple if it is in the graph at all, as what a library
/// declares is. A name of one part may be a predefined type, which is only ever an object.
fn is_described(iri: &str) -> bool {
    iri.starts_with(iri::SCHEME) && iri.contains('.')
}
