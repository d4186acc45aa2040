//! What there is to say about a class as a whole.

use moxml_semantics::Class;
use moxml_syntax::NodeKind;
use moxml_syntax::ast::{self, Modifier, Prefixes, Restriction, Specifier};
use oxigraph::model::{Literal, NamedNode, NamedNodeRef};

use super::{Writer, description_of, text, values};
use crate::iri;
use crate::vocabulary::{kind, mo, owl, rdf, rdfs, xsd};

const EXPERIMENT_SETTINGS: [(&str, NamedNodeRef); 4] = [
    ("StartTime", mo::START_TIME),
    ("StopTime", mo::STOP_TIME),
    ("Interval", mo::INTERVAL),
    ("Tolerance", mo::TOLERANCE),
];

impl<'a> Writer<'a, '_> {
    pub(super) fn class(&mut self, full_name: &str) {
        let (class, iri) = (self.class, self.iri);
        let Some(syntax) = class.declaration().as_class() else { return };
        let holder = match syntax.specifier() {
            Specifier::Short(short) | Specifier::Enumeration(short) => short,
            Specifier::Long | Specifier::Extension(_) => syntax.node(),
        };
        for kind in [owl::CLASS, kind::CLASS].into_iter().chain(kind_of(syntax.restriction())) {
            self.add(iri, rdf::TYPE, kind);
        }
        self.add_word(iri, mo::NAME, class.name());
        self.add_word(iri, mo::FULL_NAME, full_name);
        self.add_word(iri, mo::KIND, syntax.restriction().keywords());
        self.add_with(iri, rdfs::LABEL, |_| {
            Some(text(description_of(holder).unwrap_or(class.name().into())))
        });
        self.description(iri, holder);
        let partial = if class.is_partial() { Prefixes::PARTIAL } else { Prefixes::empty() };
        self.prefixes(
            iri,
            class.element.prefixes | partial | class.type_prefixes() & Prefixes::DIRECTION,
        );
        self.add_with(iri, mo::IS_SHORT, |_| {
            class.declaration().short().map(|_| Literal::from(true))
        });
        self.place();
        self.bases();
        self.replacement(iri, class.element);
        self.type_properties(iri, class.element);
        self.interface();
        self.annotations(syntax);
    }

    fn place(&mut self) {
        let (iri, declaration, scope) =
            (self.iri, self.class.declaration(), self.class.element.scope);
        for (index, outer) in scope.classes().enumerate() {
            let outer = self.names.class(outer);
            if index == 0 {
                self.add(iri, mo::DECLARED_IN, &outer.iri);
            }
            self.add(iri, mo::WITHIN, &outer.iri);
        }
        self.add_with(iri, mo::FILE, |_| Some(text(declaration.unit?.path_from(scope.library()?))));
        self.position(iri, declaration.ident);
        self.end_line(iri, declaration.node);
    }

    fn bases(&mut self) {
        let (class, iri) = (self.class, self.iri);
        self.result.gaps += class.bases().iter().filter(|base| base.class().is_none()).count();
        for base in self.distinct(class.base_classes()) {
            self.add(iri, mo::EXTENDS, &base);
            self.add(iri, rdfs::SUB_CLASS_OF, &base);
        }
        for base in self.distinct(class.with_bases().into_iter().skip(1)) {
            self.add(iri, mo::INHERITS_FROM, &base);
        }
    }

    /// Leaves out the class itself, and the base of all enumerations, which no model can name.
    pub(super) fn distinct(
        &mut self,
        classes: impl Iterator<Item = &'a Class<'a>>,
    ) -> Vec<NamedNode> {
        let named =
            classes.filter(|it| !it.declaration().is_predefined() || !it.name().starts_with('\''));
        let mut iris: Vec<_> = named.map(|class| self.names.class(class).iri.clone()).collect();
        iris.sort_unstable();
        iris.dedup();
        iris.retain(|iri| iri != self.iri);
        iris
    }

    fn annotations(&mut self, syntax: ast::Class<'a>) {
        let iri = self.iri;
        let string = |entry: Option<Modifier>| ast::string_value(entry?.value()?).map(text);
        self.add_with(iri, mo::DOCUMENTATION, |_| {
            string(syntax.annotation("Documentation")?.argument("info"))
        });
        self.add_with(iri, mo::OBSOLETE, |_| string(syntax.annotation("obsolete")));
        self.add_with(iri, mo::VERSION, |_| string(syntax.annotation("version")));
        self.add_with(iri, mo::VERSION_DATE, |_| string(syntax.annotation("versionDate")));
        if let Some(clause) = syntax.node().child(NodeKind::External) {
            let language = clause
                .tokens()
                .nth(1)
                .and_then(|it| it.text().strip_prefix('"')?.strip_suffix('"'));
            self.add_word(iri, mo::EXTERNAL, language.unwrap_or("C"));
        }
        if let Some(experiment) = syntax.annotation("experiment") {
            self.add(iri, rdf::TYPE, kind::EXPERIMENT);
            for (name, predicate) in EXPERIMENT_SETTINGS {
                self.add_with(iri, predicate, |_| {
                    values::number(experiment.argument(name)?.value()?, xsd::DOUBLE)
                });
            }
        }
        for library in syntax.annotation("uses").into_iter().flat_map(Modifier::arguments) {
            let name = library.name().text();
            let requirement = iri::inside(iri, format_args!("uses-{}", iri::fragment(name)));
            self.declare(&requirement, kind::REQUIREMENT, library.node());
            self.add_word(&requirement, mo::NAME, name);
            self.add_with(&requirement, mo::VERSION, |_| string(library.argument("version")));
        }
    }
}

fn kind_of(restriction: Restriction) -> Option<NamedNodeRef<'static>> {
    Some(match restriction {
        Restriction::Class => return None,
        Restriction::Model => kind::MODEL,
        Restriction::Block => kind::BLOCK,
        Restriction::Record | Restriction::OperatorRecord => kind::RECORD,
        Restriction::Connector | Restriction::ExpandableConnector => kind::CONNECTOR,
        Restriction::Type => kind::TYPE,
        Restriction::Package => kind::PACKAGE,
        Restriction::Function | Restriction::OperatorFunction => kind::FUNCTION,
        Restriction::Operator => kind::OPERATOR,
    })
}
