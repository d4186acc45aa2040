//! What the package hands over, as values of the facade.

use std::io::Cursor;
use std::path::PathBuf;

use moxml::Input;
use moxml::compose::{self, ElementBox, Refusal, Value};
use moxml::diff::Revision;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::failure::Failure;
use crate::library::Composition;

/// `Source` of `_arguments.py`.
#[derive(FromPyObject)]
pub struct Source {
    pub path: PathBuf,
    text: Option<PyBackedBytes>,
    composition: Option<Py<Composition>>,
    revision: Option<String>,
    libraries: Vec<PathBuf>,
    others: Vec<PathBuf>,
    data: Vec<PathBuf>,
}

impl Source {
    /// Its copy from git, if it names a revision.
    pub fn checkout(&self) -> Result<Option<Revision>, Failure> {
        Ok(self.revision.as_ref().map(|it| Revision::of(it, &self.path)).transpose()?)
    }

    pub fn input(&self) -> Result<Input<'_>, Failure> {
        self.input_from(None)
    }

    pub fn input_from<'s>(&'s self, checkout: Option<&'s Revision>) -> Result<Input<'s>, Failure> {
        let input = match (checkout, &self.composition, &self.text) {
            (Some(revision), ..) => revision.input(),
            (_, Some(composition), _) => Input::composition(&mut *composition.get().lock()?)?,
            (.., Some(text)) => Input::stream(&self.path, Cursor::new(text)),
            _ => Input::path(&self.path),
        };
        Ok(input.libraries(&self.libraries).with(&self.others).data(&self.data))
    }
}

/// A value that `native_value` has made plain.
#[derive(FromPyObject)]
pub enum Plain {
    Boolean(Truth),
    Integer(i64),
    Real(f64),
    Text(String),
    Array(Vec<Plain>),
    Code { code: String },
}

/// Only `True` and `False`.
#[derive(FromPyObject)]
pub struct Truth(bool);

impl From<Plain> for Value {
    fn from(value: Plain) -> Value {
        match value {
            Plain::Boolean(Truth(truth)) => truth.into(),
            Plain::Integer(number) => number.into(),
            Plain::Real(number) => number.into(),
            Plain::Text(text) => text.into(),
            Plain::Array(items) => items.into(),
            Plain::Code { code } => Value::Code(code),
        }
    }
}

pub type Bindings = Vec<(String, Plain)>;

pub fn bindings(plain: Bindings) -> compose::Bindings {
    plain.into_iter().map(|(hook, value)| (hook, value.into())).collect()
}

/// The class, the name and the bindings.
#[derive(FromPyObject)]
pub struct Part(String, String, Bindings);

impl From<Part> for compose::Part {
    fn from(Part(class, name, values): Part) -> compose::Part {
        let mut part = compose::Part::new(class, name);
        part.bindings = bindings(values);
        part
    }
}

/// Texts of members, of equations and of statements, and pairs of connectors.
#[derive(FromPyObject)]
pub struct Fragment(Vec<String>, Vec<String>, Vec<String>, Vec<[String; 2]>);

impl Fragment {
    pub fn elements(&self) -> Result<Vec<ElementBox>, Refusal> {
        let Fragment(members, equations, statements, connections) = self;
        let lists = (members.iter().map(|it| ElementBox::members(it)))
            .chain(equations.iter().map(|it| ElementBox::equations(it)))
            .chain(statements.iter().map(|it| ElementBox::statements(it)))
            .chain(
                connections
                    .iter()
                    .map(|[from, to]| ElementBox::connection(from, to).map(|it| vec![it])),
            );
        Ok(lists.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// `Question` of `_arguments.py`.
#[derive(FromPyObject)]
pub struct Question {
    text: Option<String>,
    file: Option<PathBuf>,
    named: Option<String>,
    parameters: Vec<(String, String)>,
}

impl Question {
    pub fn query(self) -> Result<moxml::Query, Failure> {
        let query = match (self.text, self.file, self.named) {
            (Some(text), None, None) => moxml::Query::new(&text),
            (None, Some(file), None) => moxml::Query::read(file),
            (None, None, Some(name)) => moxml::Query::named(&name),
            _ => return Err(Failure::Argument("give either a query or `named`".into())),
        };
        Ok(self.parameters.into_iter().fold(query?, |query, (name, value)| query.with(name, value)))
    }
}

/// The one of `all` that has this name.
pub fn choice<T: Copy>(
    what: &str,
    name: &str,
    all: &[T],
    name_of: impl Fn(T) -> &'static str,
) -> Result<T, Failure> {
    all.iter().copied().find(|&it| name_of(it) == name).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&it| name_of(it)).collect();
        Failure::Argument(format!("there is no {what} `{name}`, but only {}", names.join(", ")))
    })
}
