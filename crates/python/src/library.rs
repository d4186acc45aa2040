//! The composition behind a `Library`. Classes are known by their names alone, so nothing can dangle.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};

use moxml::compose::{
    self, Adapter, ClassBox, ClassKind, Extraction, NewClass, Options, Places, Wrapper,
};
use pyo3::prelude::*;

use crate::arguments::{Bindings, Fragment, Part, bindings, choice};
use crate::failure::Failure;
use crate::records::{self, Object, list};
use crate::unlocked;
use crate::writing::{ChangeSet, Composed};

#[pyclass(frozen, module = "moxml._native")]
pub struct Composition(Mutex<compose::Composition>);

impl Composition {
    /// Never call this with the GIL, for which the holder of the lock may be waiting.
    pub fn lock(&self) -> Result<MutexGuard<'_, compose::Composition>, Failure> {
        self.0.lock().map_err(|_| {
            Failure::Argument("a bug in moxml has left this library in doubt: load it again".into())
        })
    }

    fn with<T: Send, E: Into<Failure>>(
        &self,
        py: Python,
        work: impl FnOnce(&mut compose::Composition) -> Result<T, E> + Send,
    ) -> PyResult<T> {
        unlocked(py, || work(&mut *self.lock()?).map_err(Into::into))
    }
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

#[pymethods]
impl Composition {
    #[new]
    fn new(
        py: Python,
        sources: Vec<PathBuf>,
        libraries: Vec<PathBuf>,
        rules: Vec<PathBuf>,
        analyzes: bool,
    ) -> PyResult<Composition> {
        let mut options = Options::default();
        (options.libraries, options.rules, options.analyzes) = (libraries, rules, analyzes);
        unlocked(py, || Ok(Composition(Mutex::new(compose::open(&sources, &options)?))))
    }

    fn syntax_errors<'py>(&self, py: Python<'py>) -> Object<'py> {
        let errors = self.with(py, |it| moxml::syntax_errors(moxml::Input::composition(it)?))?;
        list(py, &errors, records::finding)
    }

    fn class_names(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |it| it.class_names())
    }

    fn top_level_classes(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |it| it.top_level_classes())
    }

    fn resolve(&self, py: Python, name: &str) -> PyResult<String> {
        self.with(py, |it| it.resolve(name))
    }

    fn describe<'py>(&self, py: Python<'py>, name: &str) -> Object<'py> {
        records::class(py, &self.with(py, |it| it.describe(name))?)
    }

    fn components<'py>(&self, py: Python<'py>, name: &str) -> Object<'py> {
        list(py, &self.with(py, |it| it.components(name))?, records::component)
    }

    fn component<'py>(&self, py: Python<'py>, name: &str, path: &str) -> Object<'py> {
        records::component(py, &self.with(py, |it| it.component(name, path))?)
    }

    fn equations<'py>(&self, py: Python<'py>, name: &str) -> Object<'py> {
        list(py, &self.with(py, |it| it.equations(name))?, records::equation)
    }

    fn connections<'py>(&self, py: Python<'py>, name: &str) -> Object<'py> {
        list(py, &self.with(py, |it| it.connections(name))?, records::connection)
    }

    fn to_modelica(&self, py: Python, name: &str) -> PyResult<String> {
        self.with(py, |it| it.class(name)?.to_modelica())
    }

    fn to_xml(&self, py: Python, name: &str) -> PyResult<String> {
        self.with(py, |it| it.class(name)?.to_xml())
    }

    fn hook_names(&self, py: Python, name: &str, depth: usize) -> PyResult<Vec<String>> {
        Ok(self.with(py, |it| it.hooks(name, depth))?.into_iter().map(|it| it.name).collect())
    }

    fn check_hook(&self, py: Python, name: &str, hook: &str) -> PyResult<()> {
        self.with(py, |it| it.check_hook(name, hook))
    }

    fn hook<'py>(&self, py: Python<'py>, name: &str, hook: &str) -> Object<'py> {
        records::hook(py, &self.with(py, |it| it.hook(name, hook))?)
    }

    fn bind_together(&self, py: Python, name: &str, values: Bindings) -> PyResult<()> {
        self.with(py, |it| it.bind_together(name, &bindings(values)))
    }

    fn create(
        &self,
        py: Python,
        name: &str,
        head: [Option<String>; 3],
        values: Bindings,
        parts: Vec<Part>,
        fragment: Fragment,
    ) -> PyResult<()> {
        self.with(py, |it| {
            let ([kind, description, base], mut new) = (head, NewClass::default());
            new.kind = kind
                .map(|kind| choice("kind of class", &kind, &ClassKind::ALL, ClassKind::keywords))
                .transpose()?;
            (new.description, new.base, new.bindings) = (description, base, bindings(values));
            (new.parts, new.elements) =
                (parts.into_iter().map(Into::into).collect(), fragment.elements()?);
            Ok::<_, Failure>(it.create(name, &new)?)
        })
    }

    fn add(&self, py: Python, text: &str, package: &str) -> PyResult<String> {
        self.with(py, |it| {
            let is_xml = text.trim_start_matches('\u{FEFF}').trim_start().starts_with('<');
            let class =
                if is_xml { ClassBox::from_xml(text) } else { ClassBox::from_modelica(text) }?;
            let name = if package.is_empty() {
                class.name().into()
            } else {
                format!("{package}.{}", class.name())
            };
            it.add(&name, class).map(|()| name)
        })
    }

    fn copy(&self, py: Python, name: &str, new_name: &str) -> PyResult<String> {
        self.with(py, |it| it.copy(name, new_name))
    }

    fn rename(&self, py: Python, name: &str, new_name: &str) -> PyResult<String> {
        self.with(py, |it| it.rename(name, new_name))
    }

    fn extend(&self, py: Python, name: &str, parts: Vec<Part>, fragment: Fragment) -> PyResult<()> {
        self.with(py, |it| {
            it.add_parts(
                name,
                &Vec::from_iter(parts.into_iter().map(Into::into)),
                &fragment.elements()?,
            )
        })
    }

    fn annotate(
        &self,
        py: Python,
        name: &str,
        member: Option<&str>,
        entries: &str,
    ) -> PyResult<()> {
        self.with(py, |it| it.annotate(name, member, entries))
    }

    fn remove(&self, py: Python, name: &str, members: Vec<String>) -> PyResult<()> {
        self.with(py, |it| it.remove(name, &borrowed(&members)))
    }

    fn remove_equations(&self, py: Python, name: &str, code: &str) -> PyResult<()> {
        self.with(py, |it| it.remove_equations(name, code))
    }

    fn remove_class(&self, py: Python, name: &str) -> PyResult<()> {
        self.with(py, |it| it.remove_class(name))
    }

    fn extract(
        &self,
        py: Python,
        name: &str,
        new_name: &str,
        what: (Vec<String>, Option<String>),
        description: Option<String>,
        partial: bool,
    ) -> PyResult<String> {
        let mut extraction = Extraction::default();
        ((extraction.members, extraction.hook), extraction.description, extraction.is_partial) =
            (what, description, partial);
        self.with(py, |it| it.extract(name, new_name, &extraction))
    }

    fn mix(&self, py: Python, names: Vec<String>, new_name: &str) -> PyResult<String> {
        self.with(py, |it| it.mix(&borrowed(&names), new_name))
    }

    fn inline(&self, py: Python, name: &str, base: Option<&str>) -> PyResult<()> {
        self.with(py, |it| it.inline(name, base))
    }

    fn wrap(&self, py: Python, name: &str, new_name: &str, wrapping: Wrapping) -> PyResult<String> {
        let Wrapping(instance, hidden, values, adapters, renamed) = wrapping;
        let adapter = |(connector, part, ports): (String, Part, _)| {
            let mut adapter = Adapter::new(connector, part.into());
            adapter.ports = ports;
            adapter
        };
        let mut wrapper = Wrapper::default();
        (wrapper.instance, wrapper.hidden, wrapper.renamed) = (instance, hidden, renamed);
        (wrapper.bindings, wrapper.adapters) =
            (bindings(values), adapters.into_iter().map(adapter).collect());
        self.with(py, |it| it.wrap(name, new_name, &wrapper))
    }

    fn connect(&self, py: Python, name: &str, left: &str, right: &str) -> PyResult<()> {
        self.with(py, |it| it.connect(name, left, right))
    }

    fn disconnect(&self, py: Python, name: &str, left: &str, right: Option<&str>) -> PyResult<()> {
        self.with(py, |it| it.disconnect(name, left, right))
    }

    fn splice(
        &self,
        py: Python,
        name: &str,
        ends: [String; 2],
        part: Part,
        ports: Option<[String; 2]>,
    ) -> PyResult<()> {
        let (ends, ports) = (
            ends.each_ref().map(String::as_str),
            ports.as_ref().map(|it| it.each_ref().map(String::as_str)),
        );
        self.with(py, |it| it.splice(name, ends, &part.into(), ports))
    }

    fn weave(&self, py: Python, names: Vec<String>, fragment: Fragment) -> PyResult<Vec<String>> {
        self.with(py, |it| it.weave(&Places::Classes(names), &fragment.elements()?))
    }

    fn obfuscate(&self, py: Python, name: &str) -> PyResult<Vec<(String, String)>> {
        self.with(py, |it| it.obfuscate(name))
    }

    fn generate(&self, py: Python, tree: &str) -> PyResult<(Vec<String>, Vec<String>)> {
        let generated = self.with(py, |it| it.generate(tree))?;
        Ok((generated.classes, generated.warnings.iter().map(ToString::to_string).collect()))
    }

    fn changes(&self, py: Python) -> PyResult<ChangeSet> {
        self.with(py, |it| it.changes()).map(ChangeSet)
    }

    fn finish(&self, py: Python) -> PyResult<Composed> {
        self.with(py, |it| it.finish()).map(Composed)
    }

    fn write(&self, py: Python) -> PyResult<Composed> {
        self.with(py, |it| it.write()).map(Composed)
    }
}

/// The fields of a [`Wrapper`].
#[derive(FromPyObject)]
struct Wrapping(
    Option<String>,
    Vec<String>,
    Bindings,
    Vec<(String, Part, Option<[String; 2]>)>,
    Vec<(String, String)>,
);
