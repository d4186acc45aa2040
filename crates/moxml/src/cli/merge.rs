//! The command `merge`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::{is_standard, render, write_file};
use crate::{Error, Finding, MergeOptions, Report};

#[derive(Args)]
pub(super) struct MergeArguments {
    /// The file or library that both sides started from
    base: PathBuf,
    /// Our version
    ours: PathBuf,
    /// Their version
    theirs: PathBuf,
    /// The file or folder to write, which may be OURS [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What the file is called in its repository [default: OUT, or else OURS]
    #[arg(long, value_name = "PATH")]
    name: Option<PathBuf>,
    /// The length of conflict markers
    #[arg(long, value_name = "N", default_value = "7", value_parser = clap::value_parser!(u8).range(1..))]
    marker_size: u8,
    /// Show the base in each conflict too
    #[arg(long)]
    diff3: bool,
}

pub(super) fn run(arguments: MergeArguments) -> Result<Vec<Finding>, Error> {
    let MergeArguments { base, ours, theirs, output, name, marker_size, diff3 } = arguments;
    let (options, output) = (
        MergeOptions { marker_size: marker_size.into(), shows_base: diff3 },
        output.filter(|it| !is_standard(it)),
    );
    let findings = if ours.is_dir() {
        let output = output.ok_or_else(|| Error::new("a merge of folders needs `-o`"))?;
        let (changes, findings) = crate::merge_paths([&base, &ours, &theirs], &output, &options)?;
        changes.write().map(|()| findings)?
    } else {
        let read = |path: &Path| std::fs::read(path).map_err(Error::cannot("read", path));
        let named = output.as_ref().filter(|it| it.extension() == ours.extension());
        let merged = crate::merge(
            name.as_ref().or(named).unwrap_or(&ours),
            [&read(&base)?, &read(&ours)?, &read(&theirs)?],
            &options,
        )?;
        match output {
            Some(path) => write_file(&path, &merged.bytes)?,
            None => super::unless_closed(
                io::stdout().write_all(&merged.bytes).and_then(|()| io::stdout().flush()),
            )?,
        }
        merged.findings
    };
    render::report(&Report { findings: findings.clone(), ..Report::default() });
    Ok(findings)
}
