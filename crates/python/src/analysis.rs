//! Structural analysis.

use moxml::analyze::{self as structure, Analysis, Fix, Structure, Subsystem};
use pyo3::prelude::*;

use crate::arguments::Source;
use crate::records::{self, Object, list, record};
use crate::unlocked;
use crate::writing::ChangeSet;

#[pyclass(frozen, module = "moxml._native")]
pub struct Analyzed(structure::Analyzed);

#[pyfunction]
pub fn analyze(
    py: Python,
    source: Source,
    models: Vec<String>,
    for_html: bool,
) -> PyResult<Analyzed> {
    let mut options = structure::Options::default();
    (options.models, options.for_html, options.fixes) = (models, for_html, true);
    unlocked(py, || Ok(Analyzed(structure::analyze(source.input()?, &options)?)))
}

#[pymethods]
impl Analyzed {
    fn analyses<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, &self.0.analyses, analysis)
    }

    fn findings<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, &self.0.findings, records::finding)
    }

    fn changes(&self) -> ChangeSet {
        ChangeSet(self.0.changes.clone())
    }

    fn html(&self, py: Python) -> PyResult<String> {
        unlocked(py, || Ok(self.0.html()))
    }
}

fn analysis<'py>(py: Python<'py>, it: &Analysis) -> Object<'py> {
    let subsystem = |it: &Subsystem| record!(py, "Subsystem" { equations: &it.equations, variables: &it.variables });
    record!(py, "Analysis" {
        name: &it.name,
        status: it.status.name(),
        equations: it.counts.map(|it| it.0),
        unknowns: it.counts.map(|it| it.1),
        fixes: list(py, &it.fixes, fix)?,
        over: subsystem(&it.over)?,
        under: subsystem(&it.under)?,
        blocks: it.blocks.count,
        loops: &it.blocks.loops,
        structure: it.structure.as_ref().map(|it| class_type(py, it)).transpose()?,
        skipped: &it.skipped,
        blamed: &it.blamed,
        findings: list(py, &it.findings, records::finding)?,
    })
}

fn fix<'py>(py: Python<'py>, it: &Fix) -> Object<'py> {
    record!(py, "Fix" {
        action: it.action.name(),
        class_name: &it.class,
        file: &it.file,
        line: it.position.line,
        text: &it.text,
        message: &it.finding.message,
        equations: it.equations,
        is_planned: it.is_planned,
        set_aside: it.annotation.as_ref().and_then(|it| it.set_aside),
        cause: it.cause,
        variables: &it.variables,
    })
}

fn class_type<'py>(py: Python<'py>, it: &Structure) -> Object<'py> {
    record!(py, "Structure" { interface: &it.interface, contribution: it.contribution, violations: &it.violations, incidence: &it.incidence })
}
