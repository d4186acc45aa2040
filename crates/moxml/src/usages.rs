//! The references to one class or component.

use std::path::PathBuf;

use moxml_library::{Source, Unit};
use moxml_semantics::Declaration;
use moxml_semantics::references::{self, Place, Reference, Role, Visitor};
use moxml_syntax::Diagnostic;

use crate::{Error, Excerpt, Finding, Input, Position, workers};

/// A place where a name is used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Usage {
    /// The file, named as the caller named its folder.
    pub file: PathBuf,
    /// Of the part of the name that is meant.
    pub position: Position,
    /// The line.
    pub excerpt: Option<Box<Excerpt>>,
    /// `type`, `extends`, `constraint`, `import`, `value`, `connect`, `call`, `argument`,
    /// `modifier`, `redeclaration`, `break`, `annotation`, `link` or `text`.
    pub kind: &'static str,
    /// The full name of the class that it stands in.
    pub class: String,
}

/// The result of [`usages`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Usages {
    /// The full name of the declaration, which for an inherited element is in a base class.
    pub name: String,
    /// In order of file and position.
    pub usages: Vec<Usage>,
    /// The errors of files in which usages may have been missed.
    pub findings: Vec<Finding>,
}

/// Lists the references in `input` to what has the full name `name`, and to what replaces it.
pub fn usages(input: Input, name: &str) -> Result<Usages, Error> {
    let (snapshot, mut listener) = input.snapshot()?;
    let mut result =
        Usages { name: String::new(), usages: Vec::new(), findings: snapshot.findings().to_vec() };
    workers::in_worlds(
        &snapshot,
        &snapshot.targets(),
        &mut listener,
        |world, batch| {
            let target = moxml_refactor::names::find(world, name)?;
            let (mut usages, mut errors) = (Vec::new(), Vec::new());
            for way in batch {
                let Some(file) = way.last().copied().map(Unit::file) else { continue };
                errors.extend(file.findings.iter().filter(|it| it.is_error()).cloned());
                let Some(source) = &file.source else { continue };
                let mut collector =
                    Collector { target: target.declaration, source, usages: &mut usages };
                world
                    .classes_of(way)
                    .into_iter()
                    .for_each(|class| references::walk(class, &mut collector));
            }
            Ok::<_, Error>((target.full_name(), usages, errors))
        },
        |batch| {
            let (name, usages, errors) = batch?;
            result.name = name;
            result.usages.extend(usages);
            result.findings.extend(errors);
            Ok(())
        },
    )?;
    result
        .usages
        .sort_by(|a, b| (a.file.as_os_str(), a.position).cmp(&(b.file.as_os_str(), b.position)));
    Ok(result)
}

struct Collector<'a, 'u> {
    target: &'a Declaration<'a>,
    source: &'a Source,
    usages: &'u mut Vec<Usage>,
}

impl<'a> Visitor<'a> for Collector<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        // A redeclaration is no usage of itself.
        let own = (reference.role == Role::Redeclaration) as usize;
        for step in &reference.path.steps {
            let (element, target) = (step.element, self.target);
            if element.name() == target.name
                && (element.declarations().skip(own).any(|it| it.declaration.node == target.node)
                    || element.is_merged_with(target.node))
            {
                let Finding { file, position, excerpt, .. } =
                    self.source.locate(Diagnostic::warning("usage", step.span, ""));
                self.usages.push(Usage {
                    file,
                    position,
                    excerpt,
                    kind: kind(reference),
                    class: reference.class_name(),
                });
            }
        }
    }
}

fn kind(reference: &Reference) -> &'static str {
    match reference.role {
        Role::Link => "link",
        Role::Macro => "text",
        _ if reference.place != Place::Code => "annotation",
        Role::Type => "type",
        Role::Base => "extends",
        Role::Constraint => "constraint",
        Role::Import => "import",
        Role::Value | Role::Index => "value",
        Role::Connector => "connect",
        Role::Function => "call",
        Role::Argument => "argument",
        Role::Modifier => "modifier",
        Role::Redeclaration => "redeclaration",
        Role::Break => "break",
    }
}
