//! Every reference in the text of a class, with what it means. Rules and `usages` both go by this.

mod annotations;
mod expressions;
mod modifiers;
mod strings;

use moxml_syntax::ast::{self, Import, Specifier};
use moxml_syntax::{Node, NodeKind, Span};

use crate::{Class, Element, Miss, Modification, Path, Scope, Step, Unknown, Via};

/// What a name is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Of a component.
    Type,
    /// After `extends`, or the `=` of a short class.
    Base,
    Constraint,
    Import,
    Value,
    /// An argument of `connect`.
    Connector,
    /// Called, or named as a function.
    Function,
    /// The name of a named argument.
    Argument,
    /// What a modifier modifies. Its steps are the layers that the modifier makes.
    Modifier,
    /// What a redeclaration or `model extends` replaces. Its step is the new element.
    Redeclaration,
    /// What `break` takes out of a base class.
    Break,
    /// The index of a loop, or a member of it. The index itself has no step.
    Index,
    /// A `modelica:` link.
    Link,
    /// `%name` in the text of an icon.
    Macro,
}

/// How sure it is that a name is meant as a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Code,
    /// In an annotation that the specification defines.
    Annotation,
    /// In a vendor's annotation, or in prose. What does not resolve here is not passed on.
    Unchecked,
}

pub struct Reference<'a> {
    pub role: Role,
    pub place: Place,
    /// The name, or the string that holds it.
    pub node: Node<'a>,
    /// Where it stands.
    pub scope: Scope<'a>,
    pub path: Path<'a>,
    /// The class that the first part is a member of, if it is not looked up in `scope`.
    pub container: Option<&'a Class<'a>>,
    /// The path of a file, after the class in a link.
    pub resource: Option<Span>,
}

pub trait Visitor<'a> {
    fn reference(&mut self, reference: &Reference<'a>);

    /// Something is declared, in a class or in a modifier.
    fn element(&mut self, _element: &'a Element<'a>) {}

    /// A call has been walked.
    fn call(&mut self, _call: Node<'a>, _function: &'a Element<'a>, _scope: Scope<'a>) {}

    /// Both arguments of a `connect` have been walked.
    fn connection(&mut self, _connect: Node<'a>, _sides: [&Path<'a>; 2]) {}
}

/// Walks the declaration of `element`, with all that is nested in it in the same file.
pub fn walk<'a>(element: &'a Element<'a>, visitor: &mut dyn Visitor<'a>) {
    Walker::new(element, visitor, true).element(element);
}

/// Leaves out the classes that are nested in it, but not those that its modifiers declare.
pub fn walk_without_nested<'a>(element: &'a Element<'a>, visitor: &mut dyn Visitor<'a>) {
    Walker::new(element, visitor, false).element(element);
}

struct Walker<'a, 'v> {
    visitor: &'v mut dyn Visitor<'a>,
    scope: Scope<'a>,
    place: Place,
    /// The loop indices in scope, each with the class of its values if that is known.
    indices: Vec<(&'a str, Option<&'a Class<'a>>)>,
    enters_nested: bool,
}

impl<'a, 'v> Walker<'a, 'v> {
    fn new(start: &'a Element<'a>, visitor: &'v mut dyn Visitor<'a>, enters_nested: bool) -> Self {
        Walker {
            visitor,
            scope: start.scope,
            place: Place::Code,
            indices: Vec::new(),
            enters_nested,
        }
    }

    fn reference(&self, role: Role, node: Node<'a>, path: Path<'a>) -> Reference<'a> {
        Reference {
            role,
            place: self.place,
            node,
            scope: self.scope,
            path,
            container: None,
            resource: None,
        }
    }

    fn emit(&mut self, reference: &Reference<'a>) {
        if reference.place != Place::Unchecked || !reference.path.steps.is_empty() {
            self.visitor.reference(reference);
        }
    }

    /// Returns what the name means.
    fn name(&mut self, role: Role, node: Node<'a>, path: Path<'a>) -> Option<&'a Element<'a>> {
        let reference = self.reference(role, node, path);
        self.emit(&reference);
        reference.path.element()
    }

    /// A name of one part, which is looked for in `container`.
    fn member(
        &mut self,
        role: Role,
        ident: Node<'a>,
        container: Option<&'a Class<'a>>,
        found: Option<&'a Element<'a>>,
    ) {
        let (span, mut path) = (ident.span(), Path::default());
        match found {
            Some(element) => path.steps.push(Step { span, element, via: Via::Member }),
            None => path.miss = Some((span, miss_in(container, ident.text()))),
        }
        self.emit(&Reference { container, ..self.reference(role, ident, path) });
    }

    fn within<T>(&mut self, scope: Scope<'a>, walk: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = walk(self);
        self.scope = outer;
        result
    }

    fn element(&mut self, element: &'a Element<'a>) {
        let declaration = element.declaration;
        if self.place == Place::Code {
            self.visitor.element(element);
        }
        let clause = declaration.clause();
        // What `Real a, b` have in common is walked once.
        let is_first =
            clause.child(NodeKind::Component).is_none_or(|first| first == declaration.node);
        match (declaration.specifier(), declaration.node.kind()) {
            (Some(specifier), _) => {
                element.class().into_iter().for_each(|class| self.class(class, specifier))
            }
            (None, NodeKind::Component) => {
                if let Some(name) = declaration.type_name().filter(|_| is_first) {
                    self.name(Role::Type, name, self.scope.class_path(name));
                    self.expressions(clause.child(NodeKind::Subscripts));
                }
                self.modification(declaration.node, || element.class());
                self.expressions(
                    declaration.node.children().filter(|it| {
                        matches!(it.kind(), NodeKind::Subscripts | NodeKind::Condition)
                    }),
                );
                self.annotations(declaration.node, Some(element));
            }
            (None, _) => self.annotations(declaration.node, None),
        }
        if let Some(constraint) = declaration.constraint().filter(|_| is_first) {
            self.constraint(constraint, element);
        }
    }

    fn constraint(&mut self, clause: Node<'a>, element: &'a Element<'a>) {
        let name = clause.child(NodeKind::Name);
        let class =
            name.and_then(|name| self.name(Role::Constraint, name, self.scope.class_path(name)));
        let modification =
            Vec::from_iter(Modification::of(clause, self.scope, element.declaration.unit));
        self.modification(clause, || {
            Some(Class::of(class.filter(|it| it.is_class())?, modification, None))
        });
        self.annotations(clause, Some(element));
    }

    fn class(&mut self, class: &'a Class<'a>, specifier: Specifier<'a>) {
        let inside = Scope::Class(class);
        match specifier {
            Specifier::Short(short) => self.short_class(class, short),
            Specifier::Enumeration(list) => self.annotations(list, None),
            Specifier::Long | Specifier::Extension(_) => {}
        }
        self.within(inside, |this| {
            for base in class.bases().iter().filter(|base| {
                matches!(base.clause.kind(), NodeKind::Extends | NodeKind::ClassExtends)
            }) {
                this.base_name(class, base.clause);
                this.modification(base.clause, || base.class());
                this.annotations(base.clause, None);
            }
            class.local_elements().for_each(|element| this.local_element(class, element));
            for (_, member) in class.syntax() {
                match member.kind() {
                    NodeKind::Import => this.import(member),
                    NodeKind::Equation | NodeKind::Statement => this.expression(member),
                    NodeKind::External => this.expressions(member.children()),
                    NodeKind::Annotation => this.annotation(member, Some(class.element)),
                    _ => {}
                }
            }
        });
    }

    fn local_element(&mut self, class: &'a Class<'a>, element: &'a Element<'a>) {
        if element.is_class() && !self.enters_nested {
            return;
        }
        if element.declaration.replaces() {
            self.member(
                Role::Redeclaration,
                element.declaration.ident,
                Some(class),
                element.inner.map(|_| element),
            );
        }
        self.element(element);
    }

    fn base_name(&mut self, class: &'a Class<'a>, clause: Node<'a>) {
        if let Some(name) = clause.child(NodeKind::Name) {
            self.name(Role::Base, name, class.base_path(name));
        }
    }

    fn short_class(&mut self, class: &'a Class<'a>, short: Node<'a>) {
        self.base_name(class, short);
        self.expressions(short.child(NodeKind::Subscripts));
        self.modification(short, || class.short_base().map(|_| class));
        for variable in short.children_of(NodeKind::Ident) {
            self.member(Role::Argument, variable, Some(class), class.member(variable.text()));
        }
        self.within(Scope::Class(class), |this| this.annotations(short, Some(class.element)));
    }

    fn import(&mut self, node: Node<'a>) {
        let Some(import) = Import::cast(node) else { return };
        let package = self.name(Role::Import, import.path, self.scope.global_path(import.path));
        let package = package.filter(|it| it.is_class()).and_then(Element::class);
        for listed in node.children_of(NodeKind::Ident).filter(|it| it.span() > import.path.span())
        {
            self.member(
                Role::Import,
                listed,
                package,
                package.and_then(|it| it.member(listed.text())),
            );
        }
        self.annotations(node, None);
    }
}

/// Why `container` has no member `name`.
fn miss_in<'a>(container: Option<&'a Class<'a>>, name: &str) -> Miss {
    container.map_or(Miss::Unknown(Unknown::Incomplete), |class| class.why_not(name))
}

impl<'a> Reference<'a> {
    /// The class that `steps[index]` is a member of, or that the miss at that index is not.
    pub fn container_of(&self, index: usize) -> Option<&'a Class<'a>> {
        index
            .checked_sub(1)
            .map_or(self.container, |previous| self.path.steps[previous].element.class())
    }

    /// The full name of the innermost class whose text it is in.
    pub fn class_name(&self) -> String {
        // A short class opens no scope.
        let own = self.node.ancestors().find_map(ast::Class::cast).filter(|class| {
            class.node().parent().is_some_and(|it| it.kind() != NodeKind::Redeclaration)
                && self.scope.class().is_none_or(|scope| scope.declaration().node != class.node())
        });
        let names = self
            .scope
            .class()
            .map(|it| it.element.full_name())
            .into_iter()
            .chain(own.map(|it| it.name().text().into()));
        names.collect::<Vec<_>>().join(".")
    }

    /// The subscripts after the part that `step` is for.
    pub fn subscripts(&self, step: &Step) -> Option<Node<'a>> {
        ast::parts(self.node).find(|part| part.name.span() == step.span)?.subscripts
    }
}
