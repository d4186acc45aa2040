//! Proofs about hybrid models.

use moxml::verify::{self as hybrid, Counterexample, Limit, Options, Range, Rational, Step, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::Source;
use crate::records::{self, Object, list, optional, record};
use crate::unlocked;

#[pyfunction]
pub fn verify<'py>(
    py: Python<'py>,
    source: Source,
    model: String,
    always: Option<String>,
    free: Vec<String>,
    ranges: Vec<String>,
    bound: Option<usize>,
) -> Object<'py> {
    let mut options = Options::default();
    (options.always, options.free, options.ranges) = (always, free, ranges);
    options.bound = bound.unwrap_or(options.bound);
    let it = unlocked(py, || Ok(hybrid::verify(source.input()?, &model, &options)?))?;
    record!(py, "Verification" {
        name: &it.name,
        status: it.status.name(),
        properties: &it.properties,
        is_complete: it.is_complete,
        ranges: by_name(py, it.ranges.iter().map(|it| (&it.expression, range(py, it))))?,
        fails_if: &it.fails_if,
        unknown_if: &it.unknown_if,
        counterexample: optional(py, it.counterexample.as_ref(), counterexample)?,
        findings: list(py, &it.findings, records::finding)?,
    })
}

/// The input for HyTech and the drawing, if there are any, and the findings.
#[pyfunction]
pub fn translate<'py>(
    py: Python<'py>,
    source: Source,
    model: String,
    always: Option<String>,
    free: Vec<String>,
) -> Object<'py> {
    let mut options = Options::default();
    (options.always, options.free) = (always, free);
    let it = unlocked(py, || Ok(hybrid::translate(source.input()?, &model, &options)?))?;
    let texts = it.automata.map(|it| (it.hytech, it.dot));
    (texts, list(py, &it.findings, records::finding)?).into_bound_py_any(py)
}

fn by_name<'py, 'n>(
    py: Python<'py>,
    items: impl Iterator<Item = (&'n String, Object<'py>)>,
) -> Object<'py> {
    let dictionary = PyDict::new(py);
    for (name, value) in items {
        dictionary.set_item(name, value?)?;
    }
    Ok(dictionary.into_any())
}

fn fraction<'py>(py: Python<'py>, it: &Rational) -> Object<'py> {
    py.import("fractions")?.getattr("Fraction")?.call1((it.to_string(),))
}

fn range<'py>(py: Python<'py>, it: &Range) -> Object<'py> {
    let value = |it: &Option<Limit>| optional(py, it.as_ref().map(|it| &it.value), fraction);
    let is_attained = |it: &Option<Limit>| it.as_ref().is_some_and(|it| it.is_attained);
    record!(py, "Range" {
        min: value(&it.min)?,
        max: value(&it.max)?,
        attains_min: is_attained(&it.min),
        attains_max: is_attained(&it.max),
    })
}

fn counterexample<'py>(py: Python<'py>, it: &Counterexample) -> Object<'py> {
    record!(py, "Counterexample" {
        parameters: by_name(py, it.parameters.iter().map(|(name, it)| (name, fraction(py, it))))?,
        trace: list(py, &it.trace, step)?,
    })
}

fn step<'py>(py: Python<'py>, it: &Step) -> Object<'py> {
    let value = |it: &Value| match it {
        Value::Number(number) => fraction(py, number),
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Literal(name) => name.into_bound_py_any(py),
    };
    record!(py, "Step" {
        time: fraction(py, &it.time)?,
        values: by_name(py, it.values.iter().map(|(name, it)| (name, value(it))))?,
        events: Vec::from_iter(it.events.iter().map(|(file, position)| (file, position.line))),
    })
}
