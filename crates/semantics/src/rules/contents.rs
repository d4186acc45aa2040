//! What each kind of class may hold (sections 4.7 and 12.2).

use moxml_syntax::ast::{Import, Prefixes, Restriction};
use moxml_syntax::{Node, NodeKind, Section};
use rustc_hash::FxHashSet;

use super::catalogue::*;
use super::{Checker, describe};
use crate::{Class, Element, Primitive};

const TYPE_NAMES: [&str; 4] = ["Real", "Integer", "Boolean", "String"];
const ENUMERATION_ATTRIBUTES: [&str; 5] = ["quantity", "min", "max", "start", "fixed"];

impl<'a> Checker<'a, '_> {
    pub(super) fn name_of(&mut self, element: &'a Element<'a>) {
        let (name, span) = (element.name(), element.declaration.ident.span());
        let is_literal = element.declaration.node.kind() == NodeKind::EnumLiteral;
        if TYPE_NAMES.contains(&name) && !is_literal {
            self.report(RESERVED_NAME, span, format!("`{name}` is the name of a predefined type"));
        } else if is_literal && ENUMERATION_ATTRIBUTES.contains(&name) {
            self.report(
                RESERVED_NAME,
                span,
                format!("`{name}` is an attribute of every enumeration"),
            );
        }
    }

    pub(super) fn contents(&mut self, class: &'a Class<'a>) {
        let (body, restriction) = (class.body(), class.restriction());
        for twin in body.declarations.iter().filter(|it| body.by_name[it.name].node != it.node) {
            self.report(
                DUPLICATE_ELEMENT,
                twin.ident.span(),
                format!("`{}` has another element called `{}`", class.name(), twin.name),
            );
        }
        self.imports(class);
        self.sections(class, restriction);
        for element in
            class.local_elements().filter(|it| it.declaration.node.kind() != NodeKind::EnumLiteral)
        {
            if let Some(problem) = misfit(element, restriction) {
                // Tools take a public constant of a function for a protected one.
                let is_tolerated =
                    restriction.is_function() && element.prefixes == Prefixes::CONSTANT;
                let span = element.declaration.ident.span();
                self.report_or_tolerate(is_tolerated, CLASS_CONTENT, span, problem);
            }
        }
        if matches!(restriction, Restriction::Operator | Restriction::OperatorFunction) {
            self.operator(class);
        }
    }

    fn imports(&mut self, class: &'a Class<'a>) {
        let mut names = FxHashSet::default();
        for imported in
            class.syntax().filter_map(|(_, it)| Import::cast(it)).flat_map(Import::names)
        {
            let (name, span, scope) =
                (imported.name.text(), imported.name.span(), crate::Scope::Class(class));
            if !names.insert(name) {
                let target =
                    |it| scope.import_path(it).element().map(|element| element.declaration.node);
                let is_same = target(imported) == target(class.body().imported[name]);
                let message = match is_same {
                    true => format!("`{name}` is imported twice"),
                    false => format!("another import is called `{name}` too"),
                };
                self.report_or_tolerate(is_same, ILLEGAL_IMPORT, span, message);
            }
        }
    }

    fn sections(&mut self, class: &'a Class<'a>, restriction: Restriction) {
        let is_model =
            matches!(restriction, Restriction::Class | Restriction::Model | Restriction::Block);
        let has_body = |it: &'a Class<'a>| {
            it.syntax().any(|(_, it)| matches!(it.kind(), NodeKind::Statement | NodeKind::External))
        };
        let mut has_one =
            restriction.is_function() && class.with_bases().into_iter().skip(1).any(has_body);
        for node in class.declaration().node.children() {
            let is_used = node
                .next_sibling()
                .is_some_and(|it| matches!(it.kind(), NodeKind::Equation | NodeKind::Statement));
            let section = (node.kind() == NodeKind::SectionHeader && is_used)
                .then(|| Section::of_header(node))
                .flatten();
            let is_body = section == Some(Section::Algorithm) || node.kind() == NodeKind::External;
            let problem = match (is_body && restriction.is_function(), section) {
                (true, _) if std::mem::replace(&mut has_one, true) => {
                    "a function has one algorithm or `external` clause at most".into()
                }
                (false, None) if is_body => format!("{restriction} cannot be `external`"),
                (false, Some(_)) if !is_model => {
                    format!("{restriction} cannot have an `{}` section", words(node))
                }
                _ => continue,
            };
            self.report(CLASS_CONTENT, node.first_token().span(), problem);
        }
    }

    fn operator(&mut self, class: &'a Class<'a>) {
        let Some(record) = class
            .element
            .scope
            .class()
            .filter(|it| it.restriction() == Restriction::OperatorRecord)
        else {
            self.report(
                CLASS_CONTENT,
                class.declaration().ident.span(),
                format!("{} belongs in an operator record", class.restriction()),
            );
            return;
        };
        let wanted = match class.name() {
            "'constructor'" => record.name(),
            "'String'" => "String",
            _ => return,
        };
        for function in class
            .overloads()
            .into_iter()
            .filter(|it| it.restriction().is_function() && it.is_complete())
        {
            let outputs: Vec<_> = function
                .components()
                .filter(|it| it.all_prefixes().contains(Prefixes::OUTPUT))
                .collect();
            let is_right = |class: &'a Class<'a>| match class.primitive() {
                Some(primitive) => primitive == Primitive::String && wanted == "String",
                None => {
                    class.long_form().declaration().node == record.declaration().node
                        && wanted != "String"
                }
            };
            if outputs.len() != 1 || !outputs[0].type_class().is_none_or(is_right) {
                let is_here = function.declaration().unit.map(std::ptr::from_ref)
                    == class.declaration().unit.map(std::ptr::from_ref);
                let span = if is_here { function } else { class }.declaration().ident.span();
                self.report(
                    CLASS_CONTENT,
                    span,
                    format!("`{}` must have one output, of type `{wanted}`", function.name()),
                );
            }
        }
    }
}

fn words(node: Node) -> String {
    node.tokens().map(|token| token.text()).collect::<Vec<_>>().join(" ")
}

/// Why a class of this kind cannot have `element`.
fn misfit<'a>(element: &'a Element<'a>, holder: Restriction) -> Option<String> {
    use Restriction::*;
    let forbidden = match holder {
        Record | OperatorRecord => {
            Prefixes::PROTECTED | Prefixes::SCOPE | Prefixes::DIRECTION | Prefixes::TRANSPORT
        }
        Connector => Prefixes::PROTECTED | Prefixes::SCOPE,
        ExpandableConnector => Prefixes::PROTECTED | Prefixes::SCOPE | Prefixes::FLOW,
        Function | OperatorFunction => Prefixes::SCOPE,
        _ => Prefixes::empty(),
    };
    if element.has(forbidden) {
        return Some(format!(
            "an element of {holder} cannot be `{}`",
            element.prefixes & forbidden
        ));
    }
    if holder == Operator
        && !element.declaration.restriction().is_some_and(Restriction::is_function)
    {
        return Some(format!(
            "an operator holds only functions, and this is {}",
            describe(element)
        ));
    }
    let class = element.type_class().filter(|_| !element.is_class())?;
    let (kind, prefixes) = (class.restriction(), element.all_prefixes());
    let fits = match holder {
        Package if !prefixes.contains(Prefixes::CONSTANT) => {
            return Some("a package holds only classes and constants".into());
        }
        Type => return Some("a type cannot have components".into()),
        Function | OperatorFunction
            if prefixes.contains(Prefixes::PROTECTED)
                == prefixes.intersects(Prefixes::DIRECTION) =>
        {
            return Some(
                "the inputs and outputs of a function must be public, and all else protected"
                    .into(),
            );
        }
        Block if kind == Connector && !element.has(Prefixes::PROTECTED) && !is_causal(element) => {
            return Some(
                "all variables in the connectors of a block must be inputs or outputs".into(),
            );
        }
        Record | OperatorRecord => matches!(kind, Type | Record | OperatorRecord | Class),
        Connector | ExpandableConnector => {
            matches!(kind, Type | Record | OperatorRecord | Connector | ExpandableConnector | Class)
        }
        Function | OperatorFunction => {
            matches!(kind, Type | Record | OperatorRecord | Function | Class)
        }
        _ => !matches!(kind, Package | Function | Operator | OperatorFunction),
    };
    (!fits).then(|| format!("{holder} cannot have a component that is {kind}"))
}

fn is_causal<'a>(connector: &'a Element<'a>) -> bool {
    let (mut seen, mut pending) = (Vec::new(), vec![connector]);
    while let Some(element) = pending.pop() {
        let is_settled = element
            .all_prefixes()
            .intersects(Prefixes::DIRECTION | Prefixes::PARAMETER | Prefixes::CONSTANT);
        match element
            .type_class()
            .filter(|it| !is_settled && !seen.contains(&it.declaration().node))
        {
            Some(class) if class.primitive().is_some() => return false,
            Some(class) => {
                seen.push(class.declaration().node);
                pending.extend(class.components());
            }
            None => {}
        }
    }
    true
}
