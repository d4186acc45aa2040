//! The functions that answer a question. Most also return what they have to report about their input.

use std::path::PathBuf;

use moxml::diff::{self, Impact};
use moxml::{CheckOptions, Search};
use pyo3::prelude::*;

use crate::arguments::{Question, Source, choice};
use crate::records::{self, Object, list};
use crate::unlocked;

type Pair<'py> = PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)>;

#[pyfunction]
pub fn check(
    py: Python<'_>,
    source: Source,
    strict: bool,
    ignore: Vec<String>,
    rules: Vec<PathBuf>,
) -> Object<'_> {
    let mut options = CheckOptions::default();
    (options.strict, options.ignore, options.rules) = (strict, ignore, rules);
    let checked = unlocked(py, || Ok(moxml::check(source.input()?, &options)?))?;
    list(py, &checked.findings, records::finding)
}

#[pyfunction]
pub fn usages<'py>(py: Python<'py>, source: Source, name: &str) -> Pair<'py> {
    let found = unlocked(py, || Ok(moxml::usages(source.input()?, name)?))?;
    Ok((list(py, &found.usages, records::usage)?, list(py, &found.findings, records::finding)?))
}

#[pyfunction]
pub fn query(py: Python<'_>, source: Source, question: Question) -> Pair<'_> {
    let answer = unlocked(py, || Ok(moxml::ask(source.input()?, &question.query()?)?))?;
    Ok((records::rows(py, &answer.rows)?, records::report(py, &answer.report)?))
}

#[pyfunction]
pub fn named_queries() -> Vec<(&'static str, &'static str)> {
    moxml::NAMED_QUERIES.into()
}

#[pyfunction]
pub fn find(py: Python<'_>, source: Source, text: String, lists: [Vec<String>; 5]) -> Pair<'_> {
    let mut search = Search::default();
    search.text = text;
    [search.kinds, search.within, search.extends, search.parameters, search.connectors] = lists;
    let found = unlocked(py, || Ok(moxml::find(source.input()?, &search)?))?;
    Ok((list(py, &found.classes, records::found)?, records::report(py, &found.report)?))
}

#[pyclass(frozen, module = "moxml._native")]
pub struct Graph(moxml::Graph);

#[pymethods]
impl Graph {
    #[new]
    fn new(py: Python, source: Source) -> PyResult<Graph> {
        unlocked(py, || Ok(Graph(moxml::Graph::load(source.input()?)?)))
    }

    fn report<'py>(&self, py: Python<'py>) -> Object<'py> {
        records::report(py, self.0.report())
    }

    fn rows<'py>(&self, py: Python<'py>, question: Question) -> Object<'py> {
        records::rows(py, &unlocked(py, || Ok(self.0.rows(&question.query()?)?))?)
    }
}

#[pyclass(frozen, module = "moxml._native")]
pub struct Comparison(diff::Comparison);

#[pyfunction]
pub fn compare(
    py: Python,
    old: Source,
    new: Source,
    min_impact: &str,
    uncovered_by: Option<PathBuf>,
) -> PyResult<Comparison> {
    unlocked(py, || {
        let least = choice("impact", min_impact, Impact::ALL, Impact::name)?;
        let mut options = diff::Options::default();
        (options.script, options.uncovered_by) = (true, uncovered_by);
        let checkouts = [old.checkout()?, new.checkout()?];
        let (old, new) =
            (old.input_from(checkouts[0].as_ref())?, new.input_from(checkouts[1].as_ref())?);
        let mut comparison = diff::compare(old, new, &options)?;
        checkouts.iter().flatten().for_each(|it| it.name_files(&mut comparison));
        comparison.retain_from(least);
        Ok(Comparison(comparison))
    })
}

#[pymethods]
impl Comparison {
    fn classes<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, &self.0.classes, records::class_diff)
    }

    fn findings<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, &self.0.findings, records::finding)
    }

    fn impact(&self) -> Option<&'static str> {
        self.0.impact().map(Impact::name)
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn script(&self) -> &str {
        self.0.script.as_deref().unwrap_or_default()
    }

    fn html(&self, py: Python, old: &str, new: &str) -> PyResult<String> {
        unlocked(py, || Ok(self.0.html(old, new)))
    }
}
