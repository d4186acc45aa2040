//! The rules of the language, applied file by file.

mod behaviour;
mod calls;
mod catalogue;
mod connections;
mod contents;
mod dependencies;
mod files;
mod inheritance;
mod literals;
mod modifiers;
mod names;
mod prefixes;
mod recursion;
mod redeclarations;
mod unresolved;

use std::collections::BTreeMap;
use std::path::PathBuf;

use moxml_library::{Finding, Source, Unit};
use moxml_syntax::{Diagnostic, Node, Severity, Span, ast};
use rustc_hash::FxHashSet;

pub use self::catalogue::{RULES, Rule};
pub use self::connections::difference as connector_difference;
pub use self::dependencies::merge;
use crate::references::{self, Place, Reference, Visitor};
use crate::{Element, Miss, Path, Scope, Unknown, World};

/// How the references in code and in standard annotations turned out. A dotted name counts once.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub resolved: usize,
    pub unresolved: usize,
    pub unknown: BTreeMap<Unknown, usize>,
}

/// What the rules found in some files.
#[derive(Default)]
pub struct Outcome {
    findings: Vec<Finding>,
    /// Findings that would go away if there were a library of some name.
    strays: Vec<dependencies::Stray>,
    missing_libraries: Vec<String>,
    /// Broken links to files, by the outermost folder or file that is not there.
    missing_files: BTreeMap<PathBuf, Vec<Finding>>,
    tally: Tally,
}

/// Checks the file at the end of each of `ways`, which lead there from a root.
pub fn check<'a>(world: &'a World<'a>, ways: &[Vec<&'a Unit>]) -> Outcome {
    let (mut outcome, mut finite) = (Outcome::default(), FxHashSet::default());
    for way in ways {
        let Some(unit) = way.last() else { continue };
        outcome.findings.extend(unit.file().findings.iter().cloned());
        // After a syntax error, most other findings would only be its echo.
        let Some(source) = unit.source().filter(|source| !source.tree.has_errors()) else {
            continue;
        };
        let mut checker = Checker {
            source,
            outcome: &mut outcome,
            finite: &mut finite,
            suggestions: 0,
            is_past_limit: false,
        };
        let classes = world.classes_of(way);
        checker.file(way, &classes);
        classes.into_iter().for_each(|class| references::walk(class, &mut checker));
    }
    outcome.missing_libraries = world.missing_libraries();
    outcome
}

/// The errors in the text of one class, with or without the classes that are nested in it.
pub fn errors_of<'a>(class: &'a Element<'a>, with_nested: bool) -> Vec<Finding> {
    let Some(unit) = class.declaration.unit else { return Vec::new() };
    let (mut outcome, mut finite) = (Outcome::default(), FxHashSet::default());
    if let Some(source) = unit.source().filter(|source| !source.tree.has_errors()) {
        let mut checker = Checker {
            source,
            outcome: &mut outcome,
            finite: &mut finite,
            suggestions: 0,
            is_past_limit: false,
        };
        let walk = if with_nested { references::walk } else { references::walk_without_nested };
        walk(class, &mut checker);
    }
    let strays = outcome.strays.into_iter().map(|it| it.finding);
    let all = unit.file().findings.iter().cloned().chain(outcome.findings).chain(strays);
    all.filter(Finding::is_error).collect()
}

struct Checker<'a, 'o> {
    source: &'a Source,
    outcome: &'o mut Outcome,
    /// The classes that are known not to hold themselves, by the address of their name.
    finite: &'o mut FxHashSet<*const u8>,
    /// How often a near name was looked for in this file.
    suggestions: usize,
    /// Whether the file has been refused for a limit.
    is_past_limit: bool,
}

impl<'a> Checker<'a, '_> {
    fn report(&mut self, rule: &Rule, span: Span, message: impl Into<String>) -> &mut Finding {
        let finding = self.source.locate(rule.at(span, message));
        self.outcome.findings.push(finding);
        self.outcome.findings.last_mut().expect("just pushed")
    }

    /// For a form that breaks the rule, but that tools translate.
    fn tolerate(&mut self, rule: &Rule, span: Span, message: impl Into<String>) {
        self.report(rule, span, message).severity = Severity::Warning;
    }

    fn report_or_tolerate(&mut self, is_tolerated: bool, rule: &Rule, span: Span, message: String) {
        self.report(rule, span, message).severity =
            if is_tolerated { Severity::Warning } else { rule.severity };
    }

    fn text(&self, span: Span) -> String {
        Diagnostic::quote(&self.source.tree.text()[span.range()])
    }
}

impl<'a> Visitor<'a> for Checker<'a, '_> {
    fn reference(&mut self, reference: &Reference<'a>) {
        if reference.place == Place::Unchecked {
            return;
        }
        match self.meaning(reference) {
            None => self.outcome.tally.resolved += 1,
            Some(Miss::Unknown(reason)) => {
                *self.outcome.tally.unknown.entry(reason).or_default() += 1
            }
            Some(Miss::Absent | Miss::Ambiguous) => self.outcome.tally.unresolved += 1,
        }
        if reference.place == Place::Code {
            self.use_of_name(reference);
        }
    }

    fn element(&mut self, element: &'a Element<'a>) {
        self.name_of(element);
        self.replacement(element);
        match element.is_class().then(|| element.class()).flatten() {
            Some(class) => {
                self.inheritance(class);
                self.contents(class);
                self.statements(class);
            }
            None => self.component(element),
        }
    }

    fn call(&mut self, call: Node<'a>, function: &'a Element<'a>, scope: Scope<'a>) {
        match function.declaration.is_predefined() {
            true => self.operator_call(call, function, scope),
            false => self.arguments(call, function),
        }
    }

    fn connection(&mut self, connect: Node<'a>, sides: [&Path<'a>; 2]) {
        self.connect(connect, sides);
    }
}

/// "a constant", "a model" and the like.
fn describe(element: &Element) -> String {
    match element.declaration.restriction() {
        Some(restriction) => restriction.to_string(),
        None => "a component".into(),
    }
}

/// Whether two nodes have the same tokens, apart from descriptions and annotations.
fn same_code<'t>(first: Node<'t>, second: Node<'t>) -> bool {
    let code = |node| ast::code(node).map(|token| token.text()).filter(|&text| text != ";");
    first == second || code(first).eq(code(second))
}
