//! Models as flat variables and scalar equations, each with its origin.
//!
//! ```
//! use moxml::Input;
//!
//! let results = moxml::flatten::flatten(Input::path("fixtures/Plant"), &["Plant.Examples.LevelControl"])?;
//! let model = results[0].model.as_ref().unwrap();
//! assert_eq!(model.equation_count(), model.unknown_count());
//!
//! let balance = model.equations().find(|it| it.text.contains("der(tank.level)")).unwrap();
//! assert_eq!((&*balance.origin.class, balance.origin.start.line), ("Plant.Components.Tank", 15));
//! # Ok::<(), moxml::Error>(())
//! ```

mod view;

use std::io::Write;

use moxml_flatten::{Model, Style};
use moxml_semantics::World;
use moxml_syntax::{Diagnostic, Encoding, Span};
use moxml_xml::Xml;

pub use self::view::{Equation, Origin, Variable};
use crate::{Error, Finding, Input, Progress, workers};

/// What has become of one model.
#[non_exhaustive]
pub struct Flattened {
    /// The name that was asked for.
    pub name: String,
    /// Absent if there is an error.
    pub model: Option<FlatModel>,
    /// The errors, or else the warnings.
    pub findings: Vec<Finding>,
}

/// A model with no components but variables, which needs no library.
pub struct FlatModel(pub(crate) Model);

/// Flattens the models with these full names, on all cores. One that fails does not stop the others.
pub fn flatten(input: Input, names: &[impl AsRef<str> + Sync]) -> Result<Vec<Flattened>, Error> {
    let mut results = Vec::new();
    flatten_each(
        input,
        names,
        |it| it,
        |it| {
            results.push(it);
            Ok(())
        },
    )?;
    Ok(results)
}

/// As [`flatten`], with only a few models in memory. `digest` runs on all cores, and `consume` in order.
pub fn flatten_each<T: Send>(
    input: Input,
    names: &[impl AsRef<str> + Sync],
    digest: impl Fn(Flattened) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let path = input.path.clone();
    let (snapshot, mut listener) = input.snapshot()?;
    let mut progress = Progress { done: 0, total: Some(names.len()) };
    let work = |name: &str| {
        Ok(digest(World::with(&snapshot, &[], |world, _| flatten_one(world, name, &path))))
    };
    let result = workers::in_order(names.iter().map(AsRef::as_ref), work, |result| {
        progress.done += 1;
        listener(progress);
        consume(result)
    });
    workers::drop_later(snapshot);
    result
}

pub(crate) fn flatten_one<'w>(
    world: &'w World<'w>,
    name: &str,
    path: &std::path::Path,
) -> Flattened {
    let (model, findings) = match find_class(world, name, path) {
        Ok(class) => {
            let result = moxml_flatten::flatten(world, class);
            (result.model.map(FlatModel), result.findings)
        }
        Err(finding) => (None, vec![*finding]),
    };
    Flattened { name: name.into(), model, findings }
}

pub(crate) fn find_class<'w>(
    world: &'w World<'w>,
    name: &str,
    path: &std::path::Path,
) -> Result<&'w moxml_semantics::Class<'w>, Box<Finding>> {
    let unknown = |message: String| {
        // A file that cannot be read may be the one that has it.
        let broken = world
            .snapshot
            .roots()
            .iter()
            .flat_map(|it| &it.file().findings)
            .find(|it| it.is_error());
        Box::new(broken.cloned().unwrap_or_else(|| {
            Finding::about(path, Diagnostic::error("unknown-class", Span::default(), message))
        }))
    };
    let element = moxml_refactor::names::find(world, name).map_err(|it| unknown(it.to_string()))?;
    element
        .class()
        .filter(|_| element.is_class())
        .ok_or_else(|| unknown(format!("`{name}` is a component, and no class")))
}

impl FlatModel {
    /// The full name of its class.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Of scalar equations, without the initial ones. An algorithm counts as the variables that it assigns.
    pub fn equation_count(&self) -> usize {
        self.0.equation_count()
    }

    /// Of scalar variables that are no parameters, constants or inputs of the model itself.
    pub fn unknown_count(&self) -> usize {
        self.0.unknowns().count()
    }

    /// Every scalar variable, parameter and constant, in the order of the source.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.declared().flat_map(|it| it.variables.clone()).map(|it| Variable::of(&self.0, it))
    }

    /// Its equations, assertions and algorithms.
    pub fn equations(&self) -> impl Iterator<Item = Equation> {
        self.0.equations.iter().map(|it| Equation::of(&self.0, it))
    }

    /// The same for the start.
    pub fn initial_equations(&self) -> impl Iterator<Item = Equation> {
        self.0.initial_equations.iter().map(|it| Equation::of(&self.0, it))
    }

    /// One class. With `origins`, a comment on each line says where it comes from.
    pub fn to_modelica(&self, origins: bool) -> String {
        self.0.print(Style { origins }).text
    }
}

/// Writes one ModelicaXML document for all `models`. The `info` of each variable and equation is its origin, as JSON.
pub fn write_xml(models: &[&FlatModel], out: &mut (dyn Write + Send)) -> Result<(), Error> {
    let (mut text, mut marks) = (String::new(), Vec::new());
    for FlatModel(model) in models {
        let printed = model.print(Style::default());
        marks.push((text.len(), None));
        marks.extend(
            printed
                .origins
                .into_iter()
                .map(|(offset, origin)| (text.len() + offset, Some((model, origin)))),
        );
        text += &printed.text;
    }
    let info = |offset: usize| {
        let (model, origin) = marks[..marks.partition_point(|it| it.0 <= offset)].last()?.1?;
        Some(Origin::of(model, origin).to_json().to_string())
    };
    workers::on_large_stack(|| {
        let options = moxml_xml::Options { bare: true, positions: false };
        let xml = Xml::program(&moxml_syntax::parse(text), Encoding::default(), None, options);
        let xml = xml.map_err(|it| {
            Error::new(format!("the flat model cannot be written as XML: {}", it.message))
        })?;
        xml.with_info(info).write(out).map_err(Error::of_output)
    })?
}
