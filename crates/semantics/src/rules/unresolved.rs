//! Names that mean nothing.

use std::path::PathBuf;

use moxml_syntax::Span;
use moxml_syntax::ast::{self, Prefixes};
use percent_encoding::percent_decode_str;

use super::Checker;
use super::catalogue::*;
use super::dependencies::{Hint, Stray};
use crate::lookup::nearest;
use crate::references::{Place, Reference, Role};
use crate::{Class, Element, Miss, Unknown};

/// For one file. Each costs as much as there are names in scope.
const MOST_SUGGESTIONS: usize = 200;

impl<'a> Checker<'a, '_> {
    /// Reports a name that means nothing, and says why it does not.
    pub(super) fn meaning(&mut self, reference: &Reference<'a>) -> Option<Miss> {
        let Some((span, miss)) = reference.path.miss else {
            self.resource(reference);
            return None;
        };
        match miss {
            Miss::Absent => return Some(self.absent(reference, span)),
            Miss::Ambiguous => {
                let message = format!("{} is imported from two packages", self.text(span));
                self.report(ILLEGAL_IMPORT, span, message);
            }
            Miss::Unknown(_) => {}
        }
        Some(miss)
    }

    fn absent(&mut self, reference: &Reference<'a>, span: Span) -> Miss {
        let name = &self.source.tree.text()[span.range()];
        let container = reference.container_of(reference.path.steps.len());
        if let Some(class) =
            container.filter(|&it| is_placeholder(it) && reference.role != Role::Link)
            && let Some(other) = class.replacement_with(name, reference.scope)
        {
            let message = format!(
                "`{}` has no element `{name}`, so this works only when it is replaced by a class like `{}`",
                class.long_form().name(),
                other.element.full_name()
            );
            self.tolerate(CONSTRAINING_TYPE, span, message);
            return Miss::Unknown(Unknown::Replaceable);
        }
        self.suggestions += 1;
        let nearest = (self.suggestions <= MOST_SUGGESTIONS)
            .then(|| nearest(name, candidates(reference, container)))
            .flatten();
        let is_relative_link = reference.role == Role::Link
            && container.is_none()
            && reference.scope.find(name).is_ok();
        // Documentation may link to libraries that the models do not need.
        if reference.role == Role::Link
            && container.is_none()
            && nearest.is_none()
            && !is_relative_link
        {
            return Miss::Unknown(Unknown::Incomplete);
        }
        let message = absence(reference.role, container, name, &self.text(span));
        let mut finding = self.source.locate(rule_for(reference).at(span, message));
        finding.help = nearest.map(|nearest| format!("did you mean `{nearest}`?"));
        if is_relative_link {
            finding.help = Some("a link needs the full name".into());
        }
        if container.is_some() || reference.role == Role::Link {
            self.outcome.findings.push(finding);
            return Miss::Absent;
        }
        let hint = if nearest.is_some() { Hint::None } else { hint_of(reference) };
        if hint == Hint::Package {
            finding.help =
                Some("if it is a library, give its folder with `-L` or in MODELICAPATH".into());
        }
        self.outcome.strays.push(Stray { name: name.into(), hint, finding });
        Miss::Absent
    }

    fn resource(&mut self, reference: &Reference<'a>) {
        let library = reference.path.steps.first().and_then(|first| first.element.declaration.unit);
        let Some((span, library)) = reference.resource.zip(library) else { return };
        let file = percent_decode_str(&self.source.tree.text()[span.range()]).decode_utf8_lossy();
        let mut path: PathBuf = reference.path.elements().skip(1).map(Element::name).collect();
        path.extend(file.split('/'));
        let absent = path.ancestors().take_while(|it| !library.has_resource(it)).last();
        let Some(absent) = absent else { return };
        let finding =
            self.source.locate(MISSING_RESOURCE.at(span, format!("there is no file `{file}`")));
        let shown = library.shown_path().with_file_name(absent);
        self.outcome.missing_files.entry(shown).or_default().push(finding);
    }
}

/// Whether `class` is there to be replaced: it can be, and it or its package is partial.
fn is_placeholder<'a>(class: &'a Class<'a>) -> bool {
    let is_replaceable =
        class.component.is_some_and(|it| it.has(Prefixes::REPLACEABLE)) || !class.is_settled();
    let package = class.long_form().element.scope.class();
    is_replaceable && (class.is_partial() || package.is_some_and(|it| it.root().is_partial()))
}

fn rule_for(reference: &Reference) -> &'static Rule {
    match (reference.role, reference.place) {
        (Role::Link, _) => BROKEN_LINK,
        (_, Place::Annotation | Place::Unchecked) => ANNOTATION_NAME,
        (Role::Modifier | Role::Redeclaration | Role::Break, _) => UNRESOLVED_MODIFIER,
        (Role::Argument, _) => UNRESOLVED_ARGUMENT,
        _ => UNRESOLVED_NAME,
    }
}

fn absence<'a>(role: Role, container: Option<&'a Class<'a>>, name: &str, quoted: &str) -> String {
    let Some(class) = container else { return format!("{quoted} is not found") };
    match role {
        Role::Argument => format!("`{}` has no input {quoted}", class.name().trim_matches('\'')),
        Role::Redeclaration if class.declares(name) => {
            format!("`{}` inherits no {quoted} to replace", class.name())
        }
        Role::Modifier if class.primitive().is_some() => {
            format!("`{}` has no attribute {quoted}", class.name())
        }
        _ => format!(
            "`{}` has no element {quoted}",
            class.element.full_name().trim_start_matches("'annotation'.")
        ),
    }
}

fn hint_of(reference: &Reference) -> Hint {
    let is_dotted = ast::parts(reference.node).nth(1).is_some();
    match reference.role {
        Role::Import => Hint::Import,
        Role::Type | Role::Base | Role::Constraint | Role::Function
            if is_dotted && reference.place == Place::Code =>
        {
            Hint::Package
        }
        _ if is_dotted => Hint::Prefix,
        Role::Type | Role::Base => Hint::Type,
        _ => Hint::None,
    }
}

/// The names that could stand where one is not found.
fn candidates<'a>(reference: &Reference<'a>, container: Option<&'a Class<'a>>) -> Vec<&'a str> {
    if let Some(class) = container {
        return class.names().collect();
    }
    let library = reference.scope.library().into_iter();
    let top = library.flat_map(|it| {
        it.classes().map(|class| class.name().text()).chain(it.uses().map(|used| used.name))
    });
    if matches!(reference.role, Role::Import | Role::Link) {
        return top.collect();
    }
    let visible =
        reference.scope.classes().flat_map(|class| class.names().chain(class.imported_names()));
    visible.chain(top).chain(reference.scope.world().predefined_names()).collect()
}
