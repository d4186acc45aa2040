//! The commands that change sources, and what they do with their changes.

use std::io::{self, Read, Write};
use std::path::PathBuf;

use clap::Args;

use super::arguments::Libraries;
use super::{Bar, INPUT_HAS_ERRORS, STANDARD_INPUT, exit_code, files, is_standard, render};
use crate::{
    AddOptions, ChangeSet, Error, Finding, FormatOptions, Input, Refactored, RenameOptions, Report,
    UpgradeOptions,
};

#[derive(Args)]
pub(super) struct Changed {
    /// A library or a part of one, a folder of libraries, or `-` for standard input
    path: PathBuf,
    /// Another library to change together with PATH
    #[arg(long = "with", value_name = "PATH")]
    others: Vec<PathBuf>,
    /// Change the sources: all of them, or none
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    libraries: Libraries,
}

#[derive(Args)]
pub(super) struct RenameArguments {
    #[command(flatten)]
    sources: Changed,
    /// The full name of a class, component or enumeration literal
    old: String,
    /// A simple name, or a full name, which moves the class
    new: String,
    /// Also rename what must match it by name, such as the members of other connectors
    #[arg(long)]
    together: bool,
    /// Record the change in this conversion script, for the library's users
    #[arg(long, value_name = "FILE", visible_aliases = ["script", "record"])]
    conversion_script: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct AddArguments {
    #[command(flatten)]
    sources: Changed,
    /// The full name of the class
    class: String,
    /// The new declaration, such as 'Real k = 1 "Gain"'
    declaration: String,
    /// Put it before this one [default: after the last]
    #[arg(long, value_name = "NAME")]
    before: Option<String>,
    /// What the present calls are to pass [default: nothing, if it has a default]
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    value: Option<String>,
}

#[derive(Args)]
pub(super) struct UpgradeArguments {
    #[command(flatten)]
    sources: Changed,
    /// The new version of a library that PATH uses, or a folder of libraries
    #[arg(long, value_name = "LIBRARY")]
    to: PathBuf,
    /// A conversion script to apply, in place of those that LIBRARY names
    #[arg(long = "script", value_name = "FILE")]
    scripts: Vec<PathBuf>,
    /// The version that PATH is written for [default: as its `uses` says]
    #[arg(long, value_name = "VERSION")]
    from: Option<String>,
}

#[derive(Args)]
pub(super) struct FormatArguments {
    /// Files, libraries or folders of libraries, or `-` for standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// List the files that are not in the style, and exit with 1 if there are any
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Change the sources: all of them, or none
    #[arg(long)]
    write: bool,
    /// The characters in a line
    #[arg(long, value_name = "N", visible_alias = "line-width", default_value_t = FormatOptions::default().width as u16, value_parser = clap::value_parser!(u16).range(20..))]
    width: u16,
}

pub(super) fn format(arguments: FormatArguments) -> Result<u8, Error> {
    let FormatArguments { paths, check, write, width } = arguments;
    if paths.len() > 1 && paths.iter().any(|it| is_standard(it)) {
        return Err(Error::new("standard input cannot be formatted together with files"));
    }
    let (mut sources, mut sets, mut findings) =
        (Vec::from_iter(paths.into_iter().map(Source::new)), Vec::new(), Vec::new());
    for source in &mut sources {
        let formatted = crate::format(source.input(), FormatOptions { width: width.into() })?;
        render::report(&formatted.report);
        sets.push(formatted.changes);
        findings.extend(formatted.report.findings);
    }
    let (changes, code) = (ChangeSet::joined(sets), exit_code(&findings));
    let write = write || matches!(sources[0], Source::Standard(_));
    if check {
        // The verdict stands, even if no one reads on.
        _ = render::print(changes.changes().iter().map(|it| format!("{}\n", it.path().display())));
        render::on_terminal(&format!(
            "{} would change with `--write`",
            files(changes.changes().len())
        ));
        return Ok(if changes.changes().is_empty() { code } else { code.max(INPUT_HAS_ERRORS) });
    }
    match write && !findings.is_empty() {
        true => render::on_terminal("nothing is changed"),
        false => sources[0].deliver(&changes, write)?,
    }
    Ok(code)
}

type Add = fn(Input, &str, &str, &AddOptions) -> Result<Refactored, Error>;

pub(super) fn rename(arguments: RenameArguments) -> Result<Vec<Finding>, Error> {
    let RenameArguments { sources, old, new, together, conversion_script } = arguments;
    sources.change(|input| {
        crate::rename(input, &old, &new, &RenameOptions { together, conversion_script })
    })
}

pub(super) fn add(arguments: AddArguments, add: Add) -> Result<Vec<Finding>, Error> {
    let AddArguments { sources, class, declaration, before, value } = arguments;
    sources.change(|input| add(input, &class, &declaration, &AddOptions { before, value }))
}

pub(super) fn upgrade(arguments: UpgradeArguments) -> Result<Vec<Finding>, Error> {
    let UpgradeArguments { sources, to, scripts, from } = arguments;
    sources.change(|input| crate::upgrade(input, to, &UpgradeOptions { scripts, from }))
}

impl Changed {
    fn change(
        self,
        work: impl FnOnce(Input) -> Result<Refactored, Error>,
    ) -> Result<Vec<Finding>, Error> {
        let mut source = Source::new(self.path);
        let result = work(source.input().libraries(self.libraries.places).with(self.others))?;
        render::report(&Report { findings: result.findings.clone(), ..Report::default() });
        match result.is_refused() {
            true => render::on_terminal("nothing is changed"),
            false => source.deliver(&result.changes, self.write)?,
        }
        Ok(result.findings)
    }
}

/// What a command changes. Standard input is kept, since it goes out again if nothing changes.
pub(super) enum Source {
    Path(PathBuf),
    Standard(Vec<u8>),
}

impl Source {
    pub fn new(path: PathBuf) -> Source {
        if is_standard(&path) { Source::Standard(Vec::new()) } else { Source::Path(path) }
    }

    pub fn input(&mut self) -> Input<'_> {
        match self {
            Source::Path(path) => Bar::follow(super::input(path)),
            Source::Standard(copy) => Input::stream(STANDARD_INPUT, Recorder { copy }),
        }
    }

    /// Prints a diff, or else writes the files or standard output.
    pub fn deliver(&self, changes: &ChangeSet, write: bool) -> Result<(), Error> {
        let changed = files(changes.changes().len());
        match self {
            _ if !write => {
                render::diff(changes).map_err(Error::of_output)?;
                render::on_terminal(&format!("{changed} would change with `--write`"));
            }
            Source::Standard(original) => {
                let (result, mut out) =
                    (changes.changes().first().and_then(|it| it.after()), io::stdout());
                out.write_all(result.unwrap_or(original))
                    .and_then(|()| out.flush())
                    .map_err(Error::of_output)?;
            }
            Source::Path(_) => {
                changes.write()?;
                render::on_terminal(&format!("changed {changed}"));
            }
        }
        Ok(())
    }
}

/// Standard input, of which a copy is kept.
struct Recorder<'a> {
    copy: &'a mut Vec<u8>,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer).inspect(|&length| self.copy.extend(&buffer[..length]))
    }
}
