//! The commands `hooks` and `compose`.

use std::io;

use serde_json::json;

use super::arguments::{ComposeArguments, Format, Sources};
use super::{files, json, render};
use crate::compose::{self, Hook, Options};
use crate::{Error, Finding, Report};

/// Of a value in the table.
const LONGEST: usize = 60;

pub(super) fn hooks(
    sources: Sources,
    class: &str,
    depth: usize,
    format: Format,
) -> Result<Vec<Finding>, Error> {
    let hooks = compose::hooks(sources.into(), class, depth)?;
    let written = match format {
        Format::Text => {
            let columns = ["hook", "kind", "type", "unit", "value"].map(String::from);
            moxml_ontology::write_table(
                &columns,
                hooks.iter().map(row),
                &mut io::BufWriter::new(io::stdout().lock()),
            )
        }
        Format::Json => json::print(
            &json!({ "class": class, "hooks": Vec::from_iter(hooks.iter().map(object)) }),
        ),
    };
    written.map(|()| Vec::new()).map_err(Error::of_output)
}

fn row(hook: &Hook) -> Vec<String> {
    let origin = match (hook.is_required, hook.stands_for.is_empty()) {
        (true, _) => " (required)",
        (_, false) => " (declared)",
        _ => "",
    };
    let value = Vec::from_iter(hook.value.iter().flat_map(|it| it.split_whitespace())).join(" ");
    let value = value
        .char_indices()
        .nth(LONGEST)
        .map_or(value.clone(), |(end, _)| format!("{}…", &value[..end]));
    vec![
        hook.name.clone(),
        [hook.kind.name(), origin].concat(),
        hook.type_name.clone().unwrap_or_default(),
        hook.unit.clone().unwrap_or_default(),
        value,
    ]
}

fn object(hook: &Hook) -> serde_json::Value {
    json!({
        "name": hook.name,
        "kind": hook.kind.name(),
        "type": hook.type_name,
        "unit": hook.unit,
        "value": hook.value,
        "declared": !hook.stands_for.is_empty(),
        "required": hook.is_required,
    })
}

pub(super) fn run(arguments: ComposeArguments) -> Result<Vec<Finding>, Error> {
    let ComposeArguments { recipe, output, write, rules, libraries } = arguments;
    let outcome = compose::run(
        recipe,
        &Options {
            libraries: libraries.places,
            rules,
            output: output.clone(),
            ..Options::default()
        },
    )?;
    render::report(&Report { findings: outcome.findings.clone(), ..Report::default() });
    match (outcome.composed, output) {
        (None, _) => render::on_terminal("nothing is written"),
        (Some(composed), Some(folder)) => composed.save(folder)?,
        (Some(composed), None) if write => {
            let changes = composed.changes();
            changes.write()?;
            render::on_terminal(&format!("changed {}", files(changes.changes().len())));
        }
        (Some(composed), None) => {
            render::diff(&composed.changes()).map_err(Error::of_output)?;
            render::on_terminal("nothing is written without `-o` or `--write`");
        }
    }
    Ok(outcome.findings)
}
