//! A new component in a record, or a new input of a function, with every call kept valid.

use moxml_library::{ChangeSet, Error, Snapshot};
use moxml_semantics::references::{Place, Reference, Role};
use moxml_semantics::{Class, Element, World};
use moxml_syntax::ast::{self, Prefixes, Restriction, Specifier};
use moxml_syntax::{Diagnostic, Node, NodeKind, Span, Tree};

use crate::files::{self, File, in_files, is_own};
use crate::fits::{self, Event};
use crate::outcome::{Result, error_at, refuse};
use crate::{Edits, Refactored, Splice, calls_its_namesake, layout, names};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signature {
    Record,
    Function,
}

pub struct Addition<'r> {
    pub signature: Signature,
    /// The full name of the record or function.
    pub class: &'r str,
    /// Such as `Real tolerance = 1e-6 "Relative"`.
    pub declaration: &'r str,
    /// The component that it is to stand before, if not after the last.
    pub before: Option<&'r str>,
    /// What the present calls are to pass.
    pub value: Option<&'r str>,
}

/// The inputs of a function, or of the constructor of a record (section 12.6).
pub(crate) fn arguments<'a>(class: &'a Class<'a>) -> impl Iterator<Item = &'a Element<'a>> {
    let is_record = class.restriction().is_record();
    class.components().filter(move |it| match is_record {
        true => {
            !(it.has(Prefixes::PROTECTED)
                || it.has(Prefixes::CONSTANT | Prefixes::FINAL) && it.value().is_some())
        }
        false => it.all_prefixes().contains(Prefixes::INPUT),
    })
}

pub fn add_argument(snapshot: &Snapshot, addition: &Addition) -> Result<Refactored> {
    let (name, declaration) = declared(addition)?;
    if let Some(value) = addition.value {
        only_member(&format!("Real x = {value}"))
            .filter(|it| is_plain_binding(it, value))
            .ok_or_else(|| Error::new(format!("{} is no expression", Diagnostic::quote(value))))?;
    }
    files::first_error(&snapshot.targets()).map_or(Ok(()), Err)?;
    let mut edits = Edits::default();
    World::with(snapshot, &[], |world, _| {
        insert(names::find(world, addition.class)?, addition, &name, &declaration, &mut edits)
    })?;
    let declared = edits.changes(snapshot)?;

    // Now lookup can tell which calls reach the new component, and at which position.
    let (snapshot, mut edits) = (snapshot.with(&declared), Edits::default());
    let full_name = format!("{}.{name}", addition.class);
    let fix = |file: &File| {
        let mut calls = Calls {
            file,
            new: names::find(file.world, &full_name)?,
            value: addition.value,
            splices: Ok(Vec::new()),
        };
        file.classes().into_iter().try_for_each(|class| calls.check_heir(class))?;
        fits::walk(file, |event| calls.visit(event));
        Ok((file.unit.path().to_owned(), calls.splices?))
    };
    for (path, splices) in
        in_files(&snapshot, &snapshot.targets(), fix).into_iter().collect::<Result<Vec<_>>>()?
    {
        splices.into_iter().for_each(|splice| edits.splice(&path, splice));
    }
    Ok(Refactored {
        changes: ChangeSet::joined(vec![declared, edits.changes(&snapshot)?]),
        warnings: Vec::new(),
    })
}

/// A class that holds `text` as its one declaration.
fn only_member(text: &str) -> Option<Tree> {
    let tree = moxml_syntax::parse(format!("class C {text}; end C;"));
    let is_one = !tree.has_errors()
        && tree.root().children().count() == 1
        && tree.root().first_child()?.children().count() == 2
        && component(&tree).is_some();
    is_one.then_some(tree)
}

fn component(tree: &Tree) -> Option<Node<'_>> {
    let clause = tree.root().first_child()?.child(NodeKind::ComponentClause)?;
    clause
        .child(NodeKind::Component)
        .filter(|_| clause.children_of(NodeKind::Component).count() == 1)
}

fn is_plain_binding(tree: &Tree, value: &str) -> bool {
    component(tree).and_then(ast::binding).is_some_and(|it| it.text() == value.trim())
}

/// The name of the new component, and its declaration as it is to be written.
fn declared(addition: &Addition) -> Result<(String, String), Error> {
    let text = addition.declaration.trim().trim_end_matches(';');
    let fault = |what| {
        Error::new(format!(
            "{} is no declaration of one {what}, such as `Real k = 1`",
            Diagnostic::quote(text)
        ))
    };
    let tree = only_member(text).ok_or_else(|| fault("component"))?;
    let (name, clause) = component(&tree)
        .and_then(|it| Some((it.first_token().text(), it.parent()?)))
        .ok_or_else(|| fault("component"))?;
    let prefix = match (addition.signature, Prefixes::of(clause)) {
        (Signature::Function, prefixes) if prefixes.is_empty() => "input ",
        (Signature::Function, prefixes) if !prefixes.contains(Prefixes::INPUT) => {
            return Err(fault("input"));
        }
        _ => "",
    };
    Ok((name.into(), format!("{prefix}{text};")))
}

fn insert<'a>(
    element: &'a Element<'a>,
    addition: &Addition,
    name: &str,
    new: &str,
    edits: &mut Edits,
) -> Result<()> {
    let (own, declaration) = (element.name(), element.declaration);
    let (kind, is_kind): (_, fn(_) -> _) = match addition.signature {
        Signature::Record => ("record", Restriction::is_record),
        Signature::Function => ("function", Restriction::is_function),
    };
    let class = element.class().filter(|it| element.is_class() && is_kind(it.restriction()));
    let class = class.ok_or_else(|| Error::new(format!("`{}` is no {kind}", addition.class)))?;
    let Some((unit, source)) =
        declaration.unit.zip(declaration.source()).filter(|_| is_own(element))
    else {
        return refuse(
            element,
            "not-a-source",
            format!("`{own}` is declared in a library that is not among those to change"),
        );
    };
    if matches!(declaration.specifier(), Some(Specifier::Short(_))) {
        return refuse(
            element,
            "illegal-element",
            format!("`{own}` is a short class, and can have no elements of its own"),
        );
    }
    if let Some(taken) = class.member(name) {
        return refuse(
            taken,
            "name-clash",
            format!("`{own}` has an element called `{name}` already"),
        );
    }
    let text = source.tree.text();
    let local: Vec<_> = arguments(class)
        .map(|it| it.declaration)
        .filter(|it| it.clause().parent() == Some(declaration.node))
        .collect();
    let first_output = class.local_elements().find(|it| it.has(Prefixes::OUTPUT)).filter(|_| {
        class
            .bases()
            .iter()
            .all(|base| base.class().is_none_or(|it| it.components().next().is_none()))
    });
    let splice = match (addition.before, local.last(), first_output) {
        (Some(before), ..) => {
            let near =
                || moxml_semantics::nearest(before, local.iter().map(|it| it.name).collect());
            let next = local.iter().find(|it| it.name == before).ok_or_else(|| {
                Error::unknown(&format!("argument of `{own}` itself called"), before, near())
            })?;
            if next.clause().child(NodeKind::Component) != Some(next.node) {
                return Err(Error::new(format!(
                    "`{before}` shares its declaration with the component before it"
                ))
                .into());
            }
            layout::insertion_before(text, next.clause(), new)
        }
        (None, Some(last), _) => layout::insertion_after(text, last.clause(), new, ""),
        (None, None, Some(output)) => {
            layout::insertion_before(text, output.declaration.clause(), new)
        }
        (None, None, None) => layout::insertion_into(text, declaration.node, new, ""),
    };
    edits.splice(unit.path(), splice);
    Ok(())
}

struct Calls<'a, 'c> {
    file: &'c File<'a, 'c>,
    new: &'a Element<'a>,
    value: Option<&'c str>,
    splices: Result<Vec<Splice>>,
}

impl<'a> Calls<'a, '_> {
    fn is_new(&self, element: &'a Element<'a>) -> bool {
        element.original().declaration.node == self.new.declaration.node
    }

    fn check_heir(&self, class: &'a Class<'a>) -> Result<()> {
        let (name, node) = (self.new.name(), self.new.declaration.node);
        let declared = class
            .with_bases()
            .into_iter()
            .flat_map(Class::local_elements)
            .filter(|it| it.name() == name);
        let (new, others): (Vec<_>, Vec<_>) = declared.partition(|it| it.declaration.node == node);
        let has =
            |key| class.declaration().as_class().is_some_and(|it| it.annotation(key).is_some());
        let is_operator = class.restriction() == Restriction::OperatorFunction
            || class
                .element
                .scope
                .class()
                .is_some_and(|it| it.restriction() == Restriction::Operator);
        let (place, rule, problem) = match others.first() {
            _ if new.is_empty() => return Ok(()),
            Some(&other) => {
                (other, "name-clash", format!("would have two elements called `{name}`"))
            }
            None if calls_its_namesake(class.element) => (
                class.element,
                "changed-meaning",
                "passes all its inputs to an external function: write that call out first".into(),
            ),
            None if is_operator && self.new.value().is_none() => (
                class.element,
                "wrong-arguments",
                "is an operator, so a new input needs a default".into(),
            ),
            None if has("derivative") || has("inverse") => (
                class.element,
                "changed-meaning",
                "has a derivative or inverse, whose inputs must match its own".into(),
            ),
            None => return Ok(()),
        };
        Err(error_at(place, rule, format!("`{}` {problem}", class.element.full_name())).into())
    }

    /// A function may have more inputs than it is expected to, if they get a value.
    fn check_fit(&self, expected: &'a Class<'a>, given: &'a Class<'a>, place: Span) -> Result<()> {
        let [in_expected, in_given] = [expected, given].map(|it| it.member(self.new.name()));
        let is_applied = self.file.text()[place.range()].starts_with("function");
        let is_spare = in_expected.is_none()
            && given.restriction().is_function()
            && (is_applied || self.new.value().is_some());
        if in_expected.xor(in_given).is_none_or(|it| !self.is_new(it)) || is_spare {
            return Ok(());
        }
        let message = format!(
            "`{}` would no longer fit `{}` here",
            given.element.full_name(),
            expected.element.full_name()
        );
        Err(self.file.error("name-mismatch", place, message).into())
    }

    fn visit(&mut self, event: Event<'a, '_>) {
        let result = match event {
            Event::Fit(expected, given, place) => {
                self.check_fit(expected, given, place).map(|()| Vec::new())
            }
            Event::Reference(reference) => self.splices_for(reference),
        };
        match (result, &mut self.splices) {
            (Ok(more), Ok(splices)) => splices.extend(more),
            (Err(failure), Ok(_)) => self.splices = Err(failure),
            (_, Err(_)) => {}
        }
    }

    fn splices_for(&self, reference: &Reference<'a>) -> Result<Vec<Splice>> {
        let (name, span) = (self.new.name(), reference.node.span());
        let refuse = |rule, problem: String| {
            Err(self.file.error(rule, span, format!("{} {problem}", self.file.quote(span))).into())
        };
        let is_captured = reference.container.is_none()
            && reference.path.steps.first().is_some_and(|it| self.is_new(it.element));
        if is_captured && reference.place == Place::Code {
            return refuse("changed-meaning", format!("would come to mean the new `{name}`"));
        }
        let class = reference.path.element().and_then(Element::type_class);
        let is_external =
            reference.node.ancestors().take(2).any(|it| it.kind() == NodeKind::External);
        if is_external && class.and_then(|it| it.member(name)).is_some_and(|it| self.is_new(it)) {
            return refuse(
                "changed-meaning",
                "is passed to external code, which relies on the layout of its record".into(),
            );
        }
        let function = reference
            .path
            .element()
            .filter(|_| reference.role == Role::Function)
            .and_then(Element::class);
        let Some((index, inputs)) = function
            .map(|it| Vec::from_iter(arguments(it)))
            .and_then(|all| Some((all.iter().position(|it| self.is_new(it))?, all)))
        else {
            return Ok(Vec::new());
        };
        let Some(list) =
            reference.node.next_sibling().filter(|it| it.kind() == NodeKind::Arguments)
        else {
            return refuse(
                "changed-meaning",
                "is the derivative of a function, whose inputs must match its own".into(),
            );
        };
        if function.is_some_and(|it| it.member("'constructor'").is_some()) {
            return Ok(Vec::new());
        }
        if list.child(NodeKind::ForIndex).is_some() {
            return refuse(
                "wrong-arguments",
                "is called with iterators, which leave no room for another argument".into(),
            );
        }
        let positional: Vec<_> =
            list.children().take_while(|it| it.kind() != NodeKind::NamedArgument).collect();
        let before = |node: Node, text: String| (Span::at(node.span().start as usize), text);
        Ok(match (self.value, positional.get(index)) {
            (None, _) if inputs[index].value().is_none() => {
                return refuse(
                    "wrong-arguments",
                    format!("would lack `{name}`: give it a default, or use `--value`"),
                );
            }
            // The default goes on counting, so the arguments after it get their names.
            (None, _) => positional
                .iter()
                .skip(index)
                .zip(&inputs[index + 1..])
                .map(|(&node, input)| before(node, format!("{}=", input.name())))
                .collect(),
            (Some(value), Some(&next)) => vec![before(next, format!("{value}, "))],
            (Some(value), None) => {
                let last = list.children().last();
                let is_positional = positional.len() == index
                    && last == positional.last().copied()
                    && reference.node.kind() == NodeKind::Reference;
                let argument = if is_positional { value.into() } else { format!("{name}={value}") };
                let (end, comma) = last
                    .map_or((list.first_token().span().end, String::new()), |it| {
                        (it.span().end, format!(",{}", layout::separator(self.file.text(), it)))
                    });
                vec![(Span::at(end as usize), comma + &argument)]
            }
        })
    }
}
