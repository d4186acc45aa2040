//! From a class and what is asked about it to a sliced system.

use moxml_flatten::{Base, Model, Scalar, Variability, VariableId, flatten_exactly};
use moxml_library::{Error, Finding};
use moxml_semantics::{Class, World};
use moxml_syntax::{Diagnostic, Severity};

use crate::fault::Fault;
use crate::system::{Goal, Source};

/// What is asked about a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A Boolean expression in the scope of the model. Without it, its assertions are the property.
    pub always: Option<String>,
    /// The variables or expressions whose bounds are wanted.
    pub ranges: Vec<String>,
    /// The Real parameters that may have any value between their `min` and `max`.
    pub free: Vec<String>,
    /// How many events to follow, in all runs together.
    pub bound: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { always: None, ranges: Vec::new(), free: Vec::new(), bound: 10_000 }
    }
}

/// A flat model, and what is asked in its terms.
pub struct Subject<'w> {
    world: &'w World<'w>,
    pub model: Model,
    pub goal: Goal,
}

impl<'w> Subject<'w> {
    /// Gives nothing if the model has errors. These are added to `findings`, as its warnings are.
    pub fn of(
        world: &'w World<'w>,
        class: &'w Class<'w>,
        options: &Options,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Subject<'w>>, Error> {
        let property = options.always.iter().map(|it| (it.clone(), Base::Boolean));
        let expressions = Vec::from_iter(
            property.chain(options.ranges.iter().map(|it| (it.clone(), Base::Real))),
        );
        let question = moxml_flatten::Question {
            free: options.free.clone(),
            expressions: expressions.clone(),
        };
        let flat = flatten_exactly(world, class, question);
        findings.extend(flat.findings);
        let Some(model) = flat.model else { return Ok(None) };
        let scalar = |(result, (text, _)): (&Result<Scalar, String>, &(String, Base))| {
            result.clone().map_err(|reason| Error::new(format!("in `{text}`: {reason}")))
        };
        let mut probes = model
            .exact
            .expressions
            .iter()
            .zip(&expressions)
            .map(scalar)
            .collect::<Result<Vec<_>, _>>()?;
        let property = options.always.clone().map(|text| (probes.remove(0), text));
        let mut free =
            options.free.iter().map(|it| parameter(&model, it)).collect::<Result<Vec<_>, _>>()?;
        free.sort();
        free.dedup();
        Ok(Some(Subject { world, model, goal: Goal { property, probes, free } }))
    }

    /// At the name of the model if there is no source.
    pub fn finding(
        &self,
        source: Source,
        severity: Severity,
        rule: &'static str,
        message: String,
    ) -> Finding {
        let own = self.model.parts.values().next().map(|it| &it.classes[0].site);
        let site = source
            .map(|it| &self.model.origins[it].site)
            .or(own)
            .expect("a model is its own first part");
        let diagnostic = Diagnostic { severity, ..Diagnostic::error(rule, site.span, message) };
        moxml_structure::locate(self.world.snapshot, site, diagnostic)
    }

    pub fn report(&self, fault: &Fault, severity: Severity) -> Finding {
        let finding =
            self.finding(fault.source, severity, fault.rule.name(), fault.message.clone());
        let instance =
            fault.source.map(|it| &self.model.origins[it].instance).filter(|it| !it.is_empty());
        with_help(finding, instance.map(|it| format!("this is in `{it}`")))
    }
}

pub fn with_help(mut finding: Finding, help: Option<String>) -> Finding {
    finding.help = help.or(finding.help);
    finding
}

fn parameter(model: &Model, name: &str) -> Result<VariableId, Error> {
    let mut variables = model.declared().flat_map(|it| it.variables.clone());
    let found = variables.find(|&it| model.name_of(it) == name);
    let found = found
        .ok_or_else(|| Error::new(format!("`{}` has no scalar parameter `{name}`", model.name)))?;
    match model.declaration_of(found) {
        it if it.variability == Variability::Parameter && it.base == Base::Real => Ok(found),
        _ => Err(Error::new(format!("`{name}` is no Real parameter, and cannot be free"))),
    }
}
