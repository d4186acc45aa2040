//! Results of the facade as the dataclasses of the package.

use moxml::compose::{
    self, ClassInfo, ComponentInfo, ConnectionInfo, EquationInfo, Hook, Location,
};
use moxml::diff::{ClassDiff, Difference, Passage};
use moxml::{Finding, Match, Report, Rows, Usage};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// Calls a class of the package with keyword arguments.
macro_rules! record {
    ($py:expr, $class:tt { $($field:ident: $value:expr),* $(,)? }) => {
        $crate::records::construct($py, $class, |fields| {
            $(fields.set_item(pyo3::intern!($py, stringify!($field)), $value)?;)*
            Ok(())
        })
    };
}
pub(crate) use record;

pub fn construct<'py>(
    py: Python<'py>,
    class: &str,
    fill: impl FnOnce(&Bound<'py, PyDict>) -> PyResult<()>,
) -> Object<'py> {
    let fields = PyDict::new(py);
    fill(&fields)?;
    let package = py.import("moxml")?.into_any();
    class.split('.').try_fold(package, |outer, name| outer.getattr(name))?.call((), Some(&fields))
}

pub fn list<'py, T>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(Python<'py>, T) -> Object<'py>,
) -> Object<'py> {
    let items: PyResult<Vec<_>> = items.into_iter().map(|it| convert(py, it)).collect();
    items?.into_bound_py_any(py)
}

pub fn optional<'py, T>(
    py: Python<'py>,
    item: Option<T>,
    convert: impl Fn(Python<'py>, T) -> Object<'py>,
) -> Object<'py> {
    item.map(|it| convert(py, it)).transpose()?.into_bound_py_any(py)
}

pub fn finding<'py>(py: Python<'py>, it: &Finding) -> Object<'py> {
    record!(py, "Finding" {
        severity: it.severity.name(),
        rule: &*it.rule,
        message: &it.message,
        help: &it.help,
        file: &it.file,
        line: it.position.line,
        column: it.position.column,
    })
}

/// Its findings and its notes.
pub fn report<'py>(py: Python<'py>, report: &Report) -> Object<'py> {
    (list(py, &report.findings, finding)?, &report.notes).into_bound_py_any(py)
}

pub fn value<'py>(py: Python<'py>, it: &compose::Value) -> Object<'py> {
    use compose::Value::*;
    match it {
        Real(number) => number.into_bound_py_any(py),
        Integer(number) => number.into_bound_py_any(py),
        Boolean(truth) => truth.into_bound_py_any(py),
        Text(text) => text.into_bound_py_any(py),
        Array(items) => list(py, items, value),
        Code(code) => record!(py, "Expression" { code: code }),
        _ => py.None().into_bound_py_any(py),
    }
}

fn values<'py>(py: Python<'py>, named: &[(String, compose::Value)]) -> Object<'py> {
    let all = PyDict::new(py);
    named.iter().try_for_each(|(name, it)| all.set_item(name, value(py, it)?))?;
    Ok(all.into_any())
}

fn file(location: &Option<Location>) -> Option<&std::path::Path> {
    location.as_ref().map(|it| &*it.file)
}

fn line(location: &Option<Location>) -> Option<u32> {
    location.as_ref().map(|it| it.position.line)
}

pub fn class<'py>(py: Python<'py>, it: &ClassInfo) -> Object<'py> {
    record!(py, "_records.Outline" {
        kind: it.kind.keywords(),
        is_partial: it.is_partial,
        description: &it.description,
        bases: &it.bases,
        classes: &it.classes,
        literals: &it.literals,
        annotations: values(py, &it.annotations)?,
        file: file(&it.location),
        line: line(&it.location),
    })
}

pub fn component<'py>(py: Python<'py>, it: &ComponentInfo) -> Object<'py> {
    record!(py, "Component" {
        name: &it.name,
        type: &it.class,
        type_name: &it.type_name,
        primitive: it.primitive,
        is_connector: it.is_connector,
        prefixes: PyTuple::new(py, &it.prefixes)?,
        dimensions: list(py, &it.dimensions, value)?,
        value: optional(py, it.value.as_ref(), value)?,
        unit: &it.unit,
        condition: optional(py, it.condition.as_ref(), value)?,
        description: &it.description,
        modifiers: values(py, &it.modifiers)?,
        annotations: values(py, &it.annotations)?,
        declared_in: &it.declared_in,
        file: file(&it.location),
        line: line(&it.location),
    })
}

pub fn equation<'py>(py: Python<'py>, it: &EquationInfo) -> Object<'py> {
    record!(py, "Equation" {
        text: &it.text,
        kind: it.kind,
        left: it.sides.as_ref().map(|sides| &sides[0]),
        right: it.sides.as_ref().map(|sides| &sides[1]),
        is_initial: it.is_initial,
        variables: PyDict::from_sequence(&PyList::new(py, &it.variables)?.into_any())?,
        description: &it.description,
        declared_in: &it.declared_in,
        file: file(&it.location),
        line: line(&it.location),
    })
}

pub fn connection<'py>(py: Python<'py>, it: &ConnectionInfo) -> Object<'py> {
    record!(py, "Connection" {
        left: &it.ends[0],
        right: &it.ends[1],
        left_type: &it.classes[0],
        right_type: &it.classes[1],
        declared_in: &it.declared_in,
        file: file(&it.location),
        line: line(&it.location),
    })
}

pub fn hook<'py>(py: Python<'py>, it: &Hook) -> Object<'py> {
    record!(py, "_records.HookState" {
        kind: it.kind.name(),
        type: &it.type_name,
        unit: &it.unit,
        value: optional(py, it.native_value().as_ref(), value)?,
        is_declared: !it.stands_for.is_empty(),
        is_required: it.is_required,
    })
}

pub fn found<'py>(py: Python<'py>, it: &Match) -> Object<'py> {
    record!(py, "Match" {
        name: &it.name,
        kind: &it.kind,
        description: &it.description,
        file: std::path::Path::new(&it.file),
        line: it.line,
    })
}

pub fn usage<'py>(py: Python<'py>, it: &Usage) -> Object<'py> {
    record!(py, "Usage" {
        kind: it.kind,
        class_name: &it.class,
        file: &it.file,
        line: it.position.line,
        column: it.position.column,
    })
}

pub fn rows<'py>(py: Python<'py>, answer: &Rows) -> Object<'py> {
    let row = |py, cells: &Vec<Option<moxml::Value>>| {
        let row = PyDict::new(py);
        for (column, it) in answer.columns.iter().zip(cells) {
            row.set_item(column, optional(py, it.as_ref(), cell)?)?;
        }
        Ok(row.into_any())
    };
    record!(py, "Rows" { rows: list(py, &answer.rows, row)?, columns: &answer.columns })
}

fn cell<'py>(py: Python<'py>, it: &moxml::Value) -> Object<'py> {
    let typed = it.literal().and_then(|(text, datatype)| {
        Some(match datatype.strip_prefix("http://www.w3.org/2001/XMLSchema#")? {
            "boolean" => compose::Value::Boolean(matches!(text, "true" | "1")),
            "double" | "float" | "decimal" => compose::Value::Real(text.parse().ok()?),
            "int" | "long" | "integer" | "nonNegativeInteger" | "positiveInteger" => {
                compose::Value::Integer(text.parse().ok()?)
            }
            _ => return None,
        })
    });
    value(py, &typed.unwrap_or_else(|| it.to_string().into()))
}

pub fn class_diff<'py>(py: Python<'py>, it: &ClassDiff) -> Object<'py> {
    record!(py, "ClassDiff" {
        name: &it.name,
        old_name: &it.old_name,
        kind: it.kind,
        status: it.status.name(),
        impact: it.impact().name(),
        changes: list(py, &it.changes, difference)?,
    })
}

fn difference<'py>(py: Python<'py>, it: &Difference) -> Object<'py> {
    record!(py, "Difference" {
        kind: it.aspect.name(),
        action: it.action.name(),
        impact: it.impact.name(),
        element: &it.element,
        old_element: &it.old_element,
        message: &it.message,
        old: optional(py, it.old.as_ref(), passage)?,
        new: optional(py, it.new.as_ref(), passage)?,
    })
}

fn passage<'py>(py: Python<'py>, it: &Passage) -> Object<'py> {
    record!(py, "Passage" { text: &it.text, file: &it.file, line: it.position.line, column: it.position.column })
}
