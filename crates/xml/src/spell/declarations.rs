//! Classes, components, imports and the other elements of a class.

use super::{SPACE, Sink, Spacing, Speller, TIGHT};
use crate::document::Element;
use crate::layout::RoleName;
use crate::vocabulary::{Attr, AttrSet, Kind};

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    pub(super) fn definition(&mut self, class: Element<'d>) {
        self.nested(class, |this| {
            this.element_prefixes(class);
            this.flag(class, RoleName::Encapsulated, Attr::Encapsulated);
            this.flag(class, RoleName::Partial, Attr::Partial);
            this.flag(class, RoleName::Expandable, Attr::Expandable);
            this.prefix(class, RoleName::Purity, class.get(Attr::Purity));
            this.flag(class, RoleName::Operator, Attr::Operator);
            this.word(class, RoleName::Restriction, SPACE, class.text(Attr::Restriction));
            this.class_specifier(class);
        });
        self.constraint(class);
    }

    fn class_specifier(&mut self, class: Element<'d>) {
        let (name, mut children) = (class.text(Attr::Ident), class.children());
        let extension = children.eat(Kind::ExtendedClass);
        self.prefix(class, RoleName::Keyword, extension.map(|_| "extends"));
        self.word(class, RoleName::Name, SPACE, name);
        if let Some(extension) = extension {
            self.opt_arguments(extension);
            self.sink.leave(extension);
        }
        let is_short =
            |child: Element| matches!(child.kind(), Kind::Derived | Kind::Enumeration | Kind::Pder);
        if let Some(short) = children.next_if(is_short) {
            self.word(class, RoleName::Equals, SPACE, "=");
            self.gap(class, RoleName::Value, SPACE);
            self.short_class_type(short);
            self.description_attribute(class);
            self.part(short, RoleName::Description, SPACE, comment_of(short));
            return self.sink.leave(short);
        }
        self.description_attribute(class);
        self.part(class, RoleName::Description, SPACE, children.eat(Kind::StringComment));
        self.composition(class, children);
        self.word(class, RoleName::End, Spacing::Line, "end");
        self.word(class, RoleName::EndName, SPACE, name);
    }

    fn description_attribute(&mut self, class: Element<'d>) {
        if let Some(description) = class.get(Attr::StringComment) {
            self.gap(class, RoleName::Description, SPACE);
            self.sink.string(class, description);
        }
    }

    /// What follows the `=` of a short class, up to its description.
    fn short_class_type(&mut self, short: Element<'d>) {
        match short.kind() {
            Kind::Enumeration => {
                self.sink.token(short, "enumeration");
                self.gap(short, RoleName::Open, TIGHT);
                self.brackets("(", short, ")", |this| {
                    if short.flag(Attr::Colon) {
                        this.word(short, RoleName::Colon, TIGHT, ":");
                    }
                    this.items(short, short.children().filter(|it| it.kind() != Kind::Comment));
                });
            }
            Kind::Pder => {
                self.sink.token(short, "der");
                self.gap(short, RoleName::Open, TIGHT);
                self.brackets("(", short, ")", |this| {
                    this.gap(short, RoleName::Type, TIGHT);
                    this.dotted_name(short, short.text(Attr::Type));
                    this.word(short, RoleName::Comma, TIGHT, ",");
                    this.part(short, RoleName::Value, SPACE, short.first_child());
                });
            }
            _ => {
                self.type_prefixes(short);
                self.type_name(short);
                self.part(short, RoleName::Subscripts, TIGHT, short.child(Kind::ArraySubscripts));
                self.opt_arguments(short);
            }
        }
    }

    fn element_prefixes(&mut self, element: Element<'d>) {
        let scope = element.text(Attr::InnerOuter);
        self.flag(element, RoleName::Redeclare, Attr::Redeclare);
        self.flag(element, RoleName::Final, Attr::Final);
        self.prefix(element, RoleName::Inner, scope.starts_with("inner").then_some("inner"));
        self.prefix(element, RoleName::Outer, scope.ends_with("outer").then_some("outer"));
        self.flag(element, RoleName::Replaceable, Attr::Replaceable);
    }

    fn type_prefixes(&mut self, element: Element<'d>) {
        let transport = [Attr::Flow, Attr::Stream].into_iter().find(|&attr| element.flag(attr));
        self.prefix(element, RoleName::Flow, transport.map(Attr::name));
        self.prefix(element, RoleName::Variability, element.get(Attr::Variability));
        self.prefix(element, RoleName::Direction, element.get(Attr::Direction));
    }

    pub(super) fn component(&mut self, component: Element<'d>) {
        self.component_type(component);
        self.component_declaration(component, RoleName::Name);
        self.constraint(component);
    }

    /// What the components of a list such as `Real a, b` have in common.
    pub(super) fn component_type(&mut self, component: Element<'d>) {
        self.element_prefixes(component);
        self.type_prefixes(component);
        self.type_name(component);
        let subscripts = component.children().eat(Kind::TypeArraySubscripts);
        self.part(component, RoleName::TypeSubscripts, TIGHT, subscripts);
    }

    pub(super) fn component_declaration(&mut self, component: Element<'d>, name_role: RoleName) {
        self.word(component, name_role, SPACE, component.text(Attr::Ident));
        for child in component.children() {
            match child.kind() {
                Kind::TypeArraySubscripts | Kind::Constrain => {}
                Kind::ArraySubscripts => {
                    self.part(component, RoleName::Subscripts, TIGHT, Some(child))
                }
                Kind::Conditional => self.part(component, RoleName::Condition, SPACE, Some(child)),
                Kind::Comment => {
                    self.part(component, RoleName::Description, SPACE, comment_of(component))
                }
                _ => self.modification_of(component, child, SPACE),
            }
        }
    }

    pub(super) fn constraint(&mut self, owner: Element<'d>) {
        let constraint = owner.last_child().filter(|child| child.kind() == Kind::Constrain);
        self.part(owner, RoleName::Constraint, SPACE, constraint);
    }

    /// `extends` or `constrainedby`.
    pub(super) fn extends(&mut self, clause: Element<'d>) {
        self.sink.token(clause, clause.kind().name());
        self.type_name(clause);
        self.opt_arguments(clause);
        self.part(clause, RoleName::Annotation, SPACE, clause.child(Kind::Annotation));
    }

    pub(super) fn import(&mut self, import: Element<'d>) {
        self.sink.token(import, "import");
        self.part(import, RoleName::Value, SPACE, import.first_child());
        self.part(import, RoleName::Description, SPACE, comment_of(import));
    }

    /// What an import names, in any of its four forms.
    pub(super) fn imported(&mut self, imported: Element<'d>) {
        if imported.kind() == Kind::NamedImport {
            self.ident(imported);
            self.word(imported, RoleName::Equals, SPACE, "=");
            self.gap(imported, RoleName::Name, SPACE);
        }
        self.dotted_name(imported, imported.text(Attr::Name));
        if matches!(imported.kind(), Kind::UnqualifiedImport | Kind::MultipleImport) {
            self.word(imported, RoleName::Dot, TIGHT, ".");
            self.gap(imported, RoleName::Member, TIGHT);
            match imported.kind() {
                Kind::MultipleImport => self.enclosed("{", imported, "}"),
                _ => self.sink.token(imported, "*"),
            }
        }
    }

    pub(super) fn external(&mut self, external: Element<'d>) {
        let mut children = external.children();
        self.sink.token(external, "external");
        if let Some(language) = external.get(Attr::Language) {
            self.gap(external, RoleName::Language, SPACE);
            self.sink.string(external, language);
        }
        if let Some(result) = children.eat(Kind::ExternalEqual) {
            self.part(external, RoleName::Result, SPACE, result.first_child());
            self.word(result, RoleName::Equals, SPACE, "=");
            self.sink.leave(result);
        }
        if let Some(function) = external.get(Attr::Ident) {
            self.word(external, RoleName::Name, SPACE, function);
            self.gap(external, RoleName::Open, TIGHT);
            let arguments = children.eat(Kind::ExpressionList);
            self.brackets("(", external, ")", |this| {
                if let Some(arguments) = arguments {
                    this.inline(arguments);
                }
            });
        }
        self.part(external, RoleName::Annotation, SPACE, children.next());
    }

    /// An element that is its name or its first child, and then a comment.
    pub(super) fn described(&mut self, element: Element<'d>) {
        match element.first_child() {
            Some(subject) if subject.kind() != Kind::Comment => self.inline(subject),
            _ => self.ident(element),
        }
        self.part(element, RoleName::Description, SPACE, comment_of(element));
    }

    pub(super) fn comment(&mut self, comment: Element<'d>) {
        let mut children = comment.children();
        if let Some(description) = children.eat(Kind::StringComment) {
            self.inline(description);
        }
        self.part(comment, RoleName::Annotation, SPACE, children.next());
    }
}

/// The `comment` child, unless an edit has left it empty.
fn comment_of(element: Element) -> Option<Element> {
    element.child(Kind::Comment).filter(|comment| comment.first_child().is_some())
}

/// Whether `next` can follow `component` after a comma: they are in one list, and still agree.
pub(super) fn continues_list(component: Element, next: Element) -> bool {
    const OWN: AttrSet = AttrSet::COMMON.with(Attr::Ident);
    let have_same = |kind| match (component.child(kind), next.child(kind)) {
        (Some(first), Some(second)) => same_tokens(first, second),
        (first, second) => first.is_none() && second.is_none(),
    };
    next.has(Attr::List)
        && same_attributes(component, next, OWN)
        && have_same(Kind::TypeArraySubscripts)
        && have_same(Kind::Constrain)
}

fn same_attributes(first: Element, second: Element, ignored: AttrSet) -> bool {
    let mut names = first.attributes().chain(second.attributes()).map(|(name, _)| name);
    names.all(|name| ignored.contains(name) || stated(first, name) == stated(second, name))
}

/// The value of an attribute, unless it means the same as none.
fn stated<'d>(element: Element<'d>, name: Attr) -> Option<&'d str> {
    let default = match name {
        Attr::Visibility => Some("public"),
        Attr::Operation => Some("binary"),
        Attr::Parentheses => Some("0"),
        Attr::Redeclare if element.kind() == Kind::ElementRedeclaration => Some("true"),
        Attr::Value => None,
        _ => name.value_type(element.kind()).is_flag().then_some("false"),
    };
    element.get(name).filter(|&value| Some(value) != default)
}

fn same_tokens(first: Element, second: Element) -> bool {
    first.subtree().zip(second.subtree()).all(|(first, second)| {
        first.kind() == second.kind()
            && first.children().count() == second.children().count()
            && same_attributes(first, second, AttrSet::COMMON)
    })
}
