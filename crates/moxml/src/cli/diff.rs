//! The commands `diff` and `git-diff`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use moxml_diff::words;
use serde_json::{Value, json};

use super::arguments::Libraries;
use super::render::{self, BOLD, printable};
use super::{
    DONE, INPUT_HAS_ERRORS, exit_code, input, is_standard, json, unless_closed, write_file,
};
use crate::diff::{self, ClassDiff, Comparison, Difference, Impact, Options, Passage, Revision};
use crate::{ChangeSet, Error, Input, Report};

const NEVER: &str = "never";

#[derive(Args)]
pub(super) struct DiffArguments {
    /// A file, a library, a folder of libraries, `-`, or from git REVISION or REVISION:PATH
    old: PathBuf,
    /// The same for the new version
    new: PathBuf,
    /// The form of the result
    #[arg(long, value_enum, default_value = "text")]
    format: DiffFormat,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Exit with 1 only for a change of at least this impact [default: any that is shown]
    #[arg(long, value_name = "IMPACT", value_parser = PossibleValuesParser::new(impacts().chain([NEVER])))]
    fail_on: Option<String>,
    /// List only the breaking changes that this conversion script does not cover
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Args)]
struct Shared {
    /// Hide the changes of less impact
    #[arg(long, value_name = "IMPACT", default_value = "graphics", value_parser = PossibleValuesParser::new(impacts()).map(|it| impact(&it).unwrap_or(Impact::Graphics)))]
    min_impact: Impact,
    #[command(flatten)]
    libraries: Libraries,
}

#[derive(Args)]
pub(super) struct DriverArguments {
    #[command(flatten)]
    shared: Shared,
    /// What git passes: the path, and for each version its file, hash and mode
    #[arg(required = true, num_args = 1..=9, value_name = "ARGUMENT")]
    from_git: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DiffFormat {
    Text,
    Json,
    Html,
    Mos,
}

fn impacts() -> impl Iterator<Item = &'static str> {
    Impact::ALL.iter().rev().map(|it| it.name())
}

fn impact(name: &str) -> Option<Impact> {
    Impact::ALL.iter().copied().find(|it| it.name() == name)
}

/// What is no file is a revision. On its own it stands for the path on the other side.
fn revision(name: &Path, other: &Path) -> Result<Option<Revision>, Error> {
    let Some(text) = name
        .to_str()
        .filter(|_| !is_standard(name) && name.symlink_metadata().is_err() && !name.is_absolute())
    else {
        return Ok(None);
    };
    let revision = if other.exists() && !text.contains(':') {
        Revision::of(text, other)
    } else {
        Revision::named(text)
    };
    revision.map(Some).map_err(|cause| {
        Error::new(format!(
            "there is no file or folder `{text}`, nor can it be read as a revision: {cause}"
        ))
    })
}

pub(super) fn diff(arguments: DiffArguments) -> Result<u8, Error> {
    let DiffArguments { old, new, format, output, fail_on, script, shared } = arguments;
    let revisions = [revision(&old, &new)?, revision(&new, &old)?];
    let side = |index: usize, path| {
        revisions[index]
            .as_ref()
            .map_or_else(|| input(path), Revision::input)
            .libraries(&shared.libraries.places)
    };
    let mut comparison = diff::compare(
        side(0, &old),
        side(1, &new),
        &Options { script: matches!(format, DiffFormat::Mos), uncovered_by: script },
    )?;
    revisions.iter().flatten().for_each(|it| it.name_files(&mut comparison));

    let least = fail_on.map_or(Some(shared.min_impact), |name| impact(&name));
    let fails = least.is_some() && comparison.impact() >= least;
    comparison.retain_from(shared.min_impact);

    render::report(&Report { findings: comparison.findings.clone(), ..Report::default() });
    let result = match format {
        DiffFormat::Text => text(&comparison) + &comparison.summary() + "\n",
        DiffFormat::Json => format!(
            "{:#}\n",
            json!({ "classes": Vec::from_iter(comparison.classes.iter().map(class)), "findings": Vec::from_iter(comparison.findings.iter().map(json::finding)) })
        ),
        DiffFormat::Html => comparison.html(&old.to_string_lossy(), &new.to_string_lossy()),
        DiffFormat::Mos => comparison.script.take().unwrap_or_default(),
    };
    match (output.filter(|it| !is_standard(it)), format) {
        (Some(path), DiffFormat::Text) => {
            write_file(&path, anstream::adapter::strip_str(&result).to_string().as_bytes())?
        }
        (Some(path), _) => write_file(&path, result.as_bytes())?,
        (None, DiffFormat::Text) => unless_closed(render::print([result].into_iter()))?,
        (None, _) => unless_closed(io::stdout().write_all(result.as_bytes()))?,
    }
    Ok(exit_code(&comparison.findings).max(if fails { INPUT_HAS_ERRORS } else { DONE }))
}

/// git stops at a driver that does not exit with 0, so a file with errors gets a plain diff.
pub(super) fn driver(DriverArguments { shared, from_git }: DriverArguments) -> Result<u8, Error> {
    let [path, old, _, _, new, ..] = &from_git[..] else {
        return render::print([format!("{} is not merged\n", from_git[0].display())].into_iter())
            .map(|()| DONE)
            .map_err(Error::of_output);
    };
    let read = |file: &Path| {
        if file == Path::new("/dev/null") {
            Ok(None)
        } else {
            std::fs::read(file).map(Some).map_err(Error::cannot("read", file))
        }
    };
    let (before, after) = (read(old)?, read(new)?);
    let side = |name: &Path, bytes: &Option<Vec<u8>>| {
        Input::stream(name, io::Cursor::new(bytes.clone().unwrap_or_default()))
            .libraries(&shared.libraries.places)
    };
    let mut comparison = diff::compare(
        side(path, &before),
        side(from_git.get(7).unwrap_or(path), &after),
        &Options::default(),
    )?;
    comparison.retain_from(shared.min_impact);
    let mut plain = ChangeSet::default();
    let written = match comparison.findings.is_empty() {
        true => render::print([text(&comparison)].into_iter()),
        false => {
            plain.set(path.clone(), before, after);
            render::diff(&plain)
        }
    };
    written.map(|()| DONE).map_err(Error::of_output)
}

fn style_of(impact: Impact) -> Style {
    let colour = match impact {
        Impact::Breaking => AnsiColor::Red,
        Impact::Behavior => AnsiColor::Yellow,
        Impact::Addition => AnsiColor::Green,
        Impact::Documentation => AnsiColor::Blue,
        _ => AnsiColor::Magenta,
    };
    colour.on_default()
}

fn text(comparison: &Comparison) -> String {
    let mut text = String::new();
    for class in &comparison.classes {
        text += &format!(
            "{BOLD}{}{BOLD:#} ({}) {}\n",
            printable(&class.name),
            class.kind,
            class.status.name()
        );
        let (drawings, others): (Vec<_>, Vec<_>) =
            class.changes.iter().partition(|it| it.impact == Impact::Graphics);
        others
            .into_iter()
            .for_each(|change| text += &(heading(change, &change.message) + &lines(change)));
        // A small edit in a graphical tool makes hundreds, and no one can read their numbers.
        text.extend(drawings.first().map(|first| match drawings.len() {
            1 => heading(first, &first.message),
            count => heading(first, &format!("{}, and {} more", first.message, count - 1)),
        }));
        text.push('\n');
    }
    text
}

fn heading(change: &Difference, message: &str) -> String {
    let (style, faint) = (style_of(change.impact), Style::new().dimmed());
    let place = change
        .new
        .as_ref()
        .or(change.old.as_ref())
        .map(|it| format!("{}:{}:{}", it.file.display(), it.position.line, it.position.column));
    format!(
        "  {style}{}{style:#}: {} {faint}at {}{faint:#}\n",
        change.impact.name(),
        printable(message),
        printable(&place.unwrap_or_default())
    )
}

fn lines(change: &Difference) -> String {
    let [old, new] = [&change.old, &change.new].map(|it| it.as_ref().map_or("", |it| &it.text));
    let mut text = String::new();
    for hunk in words::hunks(old, new) {
        for (pieces, (sign, colour)) in hunk
            .into_iter()
            .zip([('-', AnsiColor::Red), ('+', AnsiColor::Green)])
            .filter(|it| !it.0.is_empty())
        {
            let (plain, start) = (
                colour.on_default(),
                format!("    {}{sign} {:#}", colour.on_default(), colour.on_default()),
            );
            text += &start;
            for (piece, is_marked) in pieces {
                let style = if is_marked { plain.bold().underline() } else { plain };
                let lines = piece.split('\n').map(|line| {
                    format!("{style}{}{style:#}", printable(line.trim_end_matches('\r')))
                });
                text += &Vec::from_iter(lines).join(&format!("\n{start}"));
            }
            text.push('\n');
        }
    }
    text
}

fn class(class: &ClassDiff) -> Value {
    let passage = |it: &Passage| json!({ "text": it.text, "file": it.file.to_string_lossy(), "line": it.position.line, "column": it.position.column });
    let change = |it: &Difference| {
        json!({
            "kind": it.aspect.name(),
            "action": it.action.name(),
            "impact": it.impact.name(),
            "element": it.element,
            "old_element": it.old_element,
            "message": it.message,
            "old": it.old.as_ref().map(passage),
            "new": it.new.as_ref().map(passage),
        })
    };
    json!({
        "name": class.name,
        "old_name": class.old_name,
        "kind": class.kind,
        "status": class.status.name(),
        "impact": class.impact().name(),
        "changes": Vec::from_iter(class.changes.iter().map(change)),
    })
}
