//! Flat models.

use moxml::flatten::{self, Equation, Origin, Variable};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::Source;
use crate::records::{self, Object, list, record};
use crate::unlocked;

#[pyclass(frozen, module = "moxml._native")]
pub struct FlatModel(flatten::FlatModel);

/// For each name, its model if it has one, and its findings.
#[pyfunction]
#[pyo3(name = "flatten")]
pub fn flatten_models(
    py: Python<'_>,
    source: Source,
    names: Vec<String>,
) -> PyResult<Vec<(Option<FlatModel>, Bound<'_, PyAny>)>> {
    let results = unlocked(py, || Ok(flatten::flatten(source.input()?, &names)?))?;
    results
        .into_iter()
        .map(|it| Ok((it.model.map(FlatModel), list(py, &it.findings, records::finding)?)))
        .collect()
}

#[pymethods]
impl FlatModel {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn counts(&self) -> (usize, usize) {
        (self.0.equation_count(), self.0.unknown_count())
    }

    fn variables<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, &unlocked(py, || Ok(Vec::from_iter(self.0.variables())))?, variable)
    }

    fn equations<'py>(&self, py: Python<'py>, initial: bool) -> Object<'py> {
        let all = || {
            if initial {
                Vec::from_iter(self.0.initial_equations())
            } else {
                self.0.equations().collect()
            }
        };
        list(py, &unlocked(py, || Ok(all()))?, equation)
    }

    fn to_modelica(&self, py: Python, origins: bool) -> PyResult<String> {
        unlocked(py, || Ok(self.0.to_modelica(origins)))
    }

    fn to_xml(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        unlocked(py, || Ok(flatten::write_xml(&[&self.0], &mut bytes)?)).map(|()| bytes)
    }
}

pub fn origin<'py>(py: Python<'py>, it: &Origin) -> Object<'py> {
    record!(py, "Origin" {
        reason: it.reason,
        file: &it.file,
        line: it.start.line,
        column: it.start.column,
        end_line: it.end.line,
        end_column: it.end.column,
        class_name: &it.class,
        instance: &it.instance,
        connects: list(py, &it.connects, origin)?,
    })
}

fn variable<'py>(py: Python<'py>, it: &Variable) -> Object<'py> {
    let (native, attributes) = (
        |code: &String| records::value(py, &moxml::compose::Value::of_code(code)),
        PyDict::new(py),
    );
    it.attributes.iter().try_for_each(|(name, code)| attributes.set_item(name, native(code)?))?;
    record!(py, "FlatVariable" {
        name: &it.name,
        type: &it.type_name,
        variability: it.variability,
        is_unknown: it.is_unknown,
        value: it.value.as_ref().map(native).transpose()?,
        attributes: attributes,
        description: &it.description,
        origin: origin(py, &it.origin)?,
    })
}

pub fn equation<'py>(py: Python<'py>, it: &Equation) -> Object<'py> {
    record!(py, "FlatEquation" { text: &it.text, kind: it.kind, count: it.count, unknowns: &it.unknowns, origin: origin(py, &it.origin)? })
}
