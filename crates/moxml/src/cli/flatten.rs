//! The command `flatten`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::arguments::Sources;
use super::{is_standard, json, render, write_file};
use crate::flatten::{self, FlatModel, Flattened};
use crate::{Error, Finding, Report};

#[derive(Args)]
pub(super) struct FlattenArguments {
    #[command(flatten)]
    sources: Sources,
    /// The full names of the models
    #[arg(long = "model", value_name = "NAME", required = true, num_args = 1..)]
    models: Vec<String>,
    /// The form of the result; `json` has the counts
    #[arg(long, value_enum, default_value = "modelica")]
    format: FlatFormat,
    /// End each line of Modelica with a comment that says where it comes from
    #[arg(long)]
    origins: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FlatFormat {
    Modelica,
    Xml,
    Json,
}

/// As little of a model as the format needs.
enum Piece {
    Text(String),
    Model(Box<FlatModel>),
    Counts(Value),
}

pub(super) fn run(arguments: FlattenArguments) -> Result<Vec<Finding>, Error> {
    let FlattenArguments { sources, mut models, format, origins, output } = arguments;
    let mut seen = std::collections::HashSet::new();
    models.retain(|it| seen.insert(it.clone()));
    let output = output.filter(|it| !is_standard(it));
    let digest = |result: Flattened| {
        let piece = match (format, result.model) {
            (FlatFormat::Json, model) => {
                Some(Piece::Counts(counts(&result.name, model.as_ref(), &result.findings)))
            }
            (FlatFormat::Modelica, model) => model.map(|it| Piece::Text(it.to_modelica(origins))),
            (FlatFormat::Xml, model) => model.map(|it| Piece::Model(Box::new(it))),
        };
        (result.name, piece, result.findings)
    };
    let (mut bytes, mut flat, mut entries, mut findings) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    flatten::flatten_each(sources.into(), &models, digest, |(name, piece, own)| {
        render::report(&Report { findings: own.clone(), ..Report::default() });
        if models.len() > 1 && own.iter().any(Finding::is_error) {
            render::note(&format!("`{name}` is left out"));
        }
        findings.extend(own);
        match piece {
            Some(Piece::Text(text)) if output.is_none() => {
                return io::stdout().write_all(text.as_bytes()).map_err(Error::of_output);
            }
            Some(Piece::Text(text)) => bytes.extend(text.into_bytes()),
            Some(Piece::Model(model)) => flat.push(model),
            Some(Piece::Counts(entry)) => entries.push(entry),
            None => {}
        }
        Ok(())
    })?;
    match format {
        FlatFormat::Json => bytes = format!("{:#}\n", json!({ "models": entries })).into_bytes(),
        FlatFormat::Xml if !flat.is_empty() => {
            flatten::write_xml(&Vec::from_iter(flat.iter().map(AsRef::as_ref)), &mut bytes)?
        }
        _ => {}
    }
    match output {
        Some(_) if bytes.is_empty() => {}
        Some(path) => write_file(&path, &bytes)?,
        None => super::unless_closed(io::stdout().write_all(&bytes))?,
    }
    Ok(findings)
}

fn counts(name: &str, model: Option<&FlatModel>, findings: &[Finding]) -> Value {
    let mut entry = match model {
        Some(model) => {
            json!({ "name": name, "equations": model.equation_count(), "unknowns": model.unknown_count() })
        }
        None => json!({ "name": name, "error": findings.first().map(ToString::to_string) }),
    };
    entry["findings"] = findings.iter().map(json::finding).collect();
    entry
}
