//! The functions that make files or changes to them. Each also returns its findings, for the package to judge.

use std::ffi::OsString;
use std::path::PathBuf;

use moxml::{
    AddOptions, Error, Finding, FormatOptions, Input, MergeOptions, Output, RdfSyntax, Refactored,
    RenameOptions, Report, UpgradeOptions, XmlOptions,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::records::{self, Object, list, record};
use crate::unlocked;

type With<'py, T> = PyResult<(T, Bound<'py, PyAny>)>;

fn with_findings<'py, T>(py: Python<'py>, result: T, findings: &[Finding]) -> With<'py, T> {
    Ok((result, list(py, findings, records::finding)?))
}

#[pyclass(frozen, module = "moxml._native")]
pub struct ChangeSet(pub moxml::ChangeSet);

#[pymethods]
impl ChangeSet {
    fn __len__(&self) -> usize {
        self.0.changes().len()
    }

    fn files<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(
            py,
            self.0.changes(),
            |py, it| record!(py, "Change" { path: it.path(), before: it.before(), after: it.after() }),
        )
    }

    fn diff(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut diff = Vec::new();
        py.detach(|| self.0.write_diff(&mut diff))?;
        Ok(diff)
    }

    fn write(&self, py: Python) -> PyResult<()> {
        unlocked(py, || Ok(self.0.write()?))
    }
}

#[pyclass(frozen, module = "moxml._native")]
pub struct Composed(pub moxml::compose::Composed);

#[pymethods]
impl Composed {
    fn changes(&self) -> ChangeSet {
        ChangeSet(self.0.changes())
    }

    fn warnings<'py>(&self, py: Python<'py>) -> Object<'py> {
        list(py, self.0.warnings(), records::finding)
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        unlocked(py, || Ok(self.0.save(folder)?))
    }
}

#[pyfunction]
pub fn compose(
    py: Python<'_>,
    recipe: PathBuf,
    libraries: Vec<PathBuf>,
    rules: Vec<PathBuf>,
) -> With<'_, Option<Composed>> {
    let mut options = moxml::compose::Options::default();
    (options.libraries, options.rules) = (libraries, rules);
    let outcome = unlocked(py, || Ok(moxml::compose::run(recipe, &options)?))?;
    with_findings(py, outcome.composed.map(Composed), &outcome.findings)
}

/// Without a path for the output, it returns the bytes.
fn export(
    py: Python<'_>,
    source: Source,
    output: Option<PathBuf>,
    conversion: impl FnOnce(Input, Output) -> Result<Report, Error> + Send,
) -> With<'_, Vec<u8>> {
    let mut bytes = Vec::new();
    let report = unlocked(py, || {
        Ok(conversion(source.input()?, output.map_or(Output::Stream(&mut bytes), Output::Path))?)
    })?;
    Ok((bytes, records::report(py, &report)?))
}

#[pyfunction]
pub fn to_xml(
    py: Python<'_>,
    source: Source,
    output: Option<PathBuf>,
    bare: bool,
    positions: bool,
    bundle: bool,
) -> With<'_, Vec<u8>> {
    let mut options = XmlOptions::default();
    (options.bare, options.positions, options.bundle) = (bare, positions, bundle);
    export(py, source, output, |input, output| moxml::to_xml(input, output, options))
}

#[pyfunction]
pub fn to_modelica(py: Python<'_>, source: Source, output: Option<PathBuf>) -> With<'_, Vec<u8>> {
    export(py, source, output, moxml::to_modelica)
}

#[pyfunction]
pub fn decode(py: Python, source: Vec<u8>) -> PyResult<String> {
    unlocked(py, || Ok(moxml::decode(source)?))
}

#[pyfunction]
pub fn to_rdf(py: Python<'_>, source: Source, output: Option<PathBuf>) -> With<'_, Vec<u8>> {
    let syntax = output.as_deref().map_or(Ok(RdfSyntax::Turtle), RdfSyntax::for_file);
    export(py, source, output, |input, output| moxml::to_rdf(input, output, syntax?))
}

fn refactor(
    py: Python<'_>,
    source: Source,
    work: impl FnOnce(Input) -> Result<Refactored, Error> + Send,
) -> With<'_, ChangeSet> {
    let result = unlocked(py, || Ok(work(source.input()?)?))?;
    with_findings(py, ChangeSet(result.changes), &result.findings)
}

#[pyfunction]
pub fn rename<'py>(
    py: Python<'py>,
    source: Source,
    old: &str,
    new: &str,
    together: bool,
    conversion_script: Option<PathBuf>,
) -> With<'py, ChangeSet> {
    let mut options = RenameOptions::default();
    (options.together, options.conversion_script) = (together, conversion_script);
    refactor(py, source, |input| moxml::rename(input, old, new, &options))
}

#[pyfunction]
pub fn add_argument<'py>(
    py: Python<'py>,
    source: Source,
    is_input: bool,
    name: &str,
    declaration: &str,
    before: Option<String>,
    value: Option<String>,
) -> With<'py, ChangeSet> {
    let (add, mut options) =
        (if is_input { moxml::add_input } else { moxml::add_component }, AddOptions::default());
    (options.before, options.value) = (before, value);
    refactor(py, source, |input| add(input, name, declaration, &options))
}

#[pyfunction]
pub fn upgrade(
    py: Python<'_>,
    source: Source,
    to: PathBuf,
    scripts: Vec<PathBuf>,
    from_version: Option<String>,
) -> With<'_, ChangeSet> {
    let mut options = UpgradeOptions::default();
    (options.scripts, options.from) = (scripts, from_version);
    refactor(py, source, |input| moxml::upgrade(input, to, &options))
}

#[pyfunction]
pub fn format(py: Python<'_>, source: Source, width: Option<usize>) -> With<'_, ChangeSet> {
    let mut options = FormatOptions::default();
    options.width = width.unwrap_or(options.width);
    let formatted = unlocked(py, || Ok(moxml::format(source.input()?, options)?))?;
    with_findings(py, ChangeSet(formatted.changes), &formatted.report.findings)
}

#[pyfunction]
pub fn transform(py: Python<'_>, source: Source, command: Vec<OsString>) -> With<'_, ChangeSet> {
    let transformed = unlocked(py, || Ok(moxml::transform(source.input()?, &command)?))?;
    with_findings(py, ChangeSet(transformed.changes), &transformed.report.findings)
}

fn merge_options(diff3: bool) -> MergeOptions {
    let mut options = MergeOptions::default();
    options.shows_base = diff3;
    options
}

#[pyfunction]
pub fn merge(
    py: Python<'_>,
    name: PathBuf,
    versions: [PyBackedBytes; 3],
    diff3: bool,
) -> With<'_, Vec<u8>> {
    let versions = versions.each_ref().map(|it| &**it);
    let merged = unlocked(py, || Ok(moxml::merge(name, versions, &merge_options(diff3))?))?;
    with_findings(py, merged.bytes, &merged.findings)
}

#[pyfunction]
pub fn merge_paths(
    py: Python<'_>,
    versions: [PathBuf; 3],
    output: PathBuf,
    diff3: bool,
) -> With<'_, ChangeSet> {
    let versions = versions.each_ref().map(PathBuf::as_path);
    let (changes, findings) = unlocked(py, || {
        moxml::merge_paths(versions, &output, &merge_options(diff3)).map_err(Failure::from)
    })?;
    with_findings(py, ChangeSet(changes), &findings)
}
