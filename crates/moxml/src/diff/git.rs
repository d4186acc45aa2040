//! Sources as they are in a commit.

use std::collections::HashSet;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use moxml_library::{OutputFolder, absolute, inner_path};
use tempfile::TempDir;

use super::Comparison;
use crate::{Error, Input};

/// A copy of a file or folder from a git repository, with the library that it is in.
/// The copy goes when this is dropped.
pub struct Revision {
    name: String,
    folder: TempDir,
    /// From the top of the repository.
    path: PathBuf,
}

fn git(folder: &Path, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, Error> {
    // From a file, since git answers while it reads, and a pipe would fill.
    let output = tempfile::tempfile().and_then(|mut file| {
        file.write_all(input).and_then(|()| file.rewind())?;
        Command::new("git").arg("-C").arg(folder).args(arguments).stdin(file).output()
    });
    let output = output.map_err(Error::cannot("run", "git".as_ref()))?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => {
            Err(Error::new(format!("git says: {}", String::from_utf8_lossy(&output.stderr).trim())))
        }
    }
}

impl Revision {
    /// `path` as it is in `revision` of the repository that it lies in. It need not exist today.
    pub fn of(revision: &str, path: impl AsRef<Path>) -> Result<Revision, Error> {
        let path = absolute(path.as_ref());
        let folder = path.ancestors().find(|it| it.is_dir()).unwrap_or(&path);
        let prefix = git(folder, &["rev-parse", "--show-prefix"], b"")?;
        let inside = Path::new(String::from_utf8_lossy(&prefix).trim_end_matches('\n'))
            .iter()
            .chain(path.strip_prefix(folder).unwrap_or(&path))
            .collect();
        Revision::in_repository(folder, revision, inside)
    }

    /// `REVISION:PATH` as git understands it: from the top of the repository, unless `PATH` starts with `.`.
    pub fn named(name: &str) -> Result<Revision, Error> {
        match name.split_once(':').unwrap_or((name, ".")) {
            (revision, path) if path.starts_with('.') => Revision::of(revision, path),
            (revision, path) => Revision::in_repository(
                ".".as_ref(),
                revision,
                Path::new(path).components().collect(),
            ),
        }
    }

    fn in_repository(repository: &Path, revision: &str, path: PathBuf) -> Result<Revision, Error> {
        let listing = git(
            repository,
            &["ls-tree", "-r", "-z", "--full-tree", "--end-of-options", revision],
            b"",
        )?;
        let listing = String::from_utf8_lossy(&listing);
        let files = listing.split('\0').filter(|it| it.starts_with("100")).filter_map(|entry| {
            let (about, name) = entry.split_once('\t')?;
            Some((about.rsplit(' ').next()?, name))
        });
        let is_source = |name: &str| {
            [".mo", ".mo.xml", "package.order"].iter().any(|it| name.ends_with(it))
                || Path::new(name) == path
        };
        let mut files: Vec<_> = files.filter(|it| is_source(it.1)).collect();
        if !files.iter().any(|it| Path::new(it.1).starts_with(&path)) {
            return Err(Error::new(format!(
                "`{revision}` has no Modelica files at `{}`",
                path.display()
            )));
        }
        let packages = HashSet::<_>::from_iter(
            files
                .iter()
                .map(|it| Path::new(it.1))
                .filter(|it| it.ends_with("package.mo") || it.ends_with("package.mo.xml"))
                .filter_map(Path::parent),
        );
        let library =
            path.ancestors().skip(1).take_while(|it| packages.contains(it)).last().unwrap_or(&path);
        files.retain(|it| Path::new(it.1).starts_with(library));

        let folder = tempfile::tempdir().map_err(Error::cannot("write", &std::env::temp_dir()))?;
        let output = OutputFolder::new(folder.path());
        let objects = git(
            repository,
            &["cat-file", "--batch=%(objectsize)"],
            String::from_iter(files.iter().flat_map(|it| [it.0, "\n"])).as_bytes(),
        )?;
        let mut rest = &objects[..];
        for (_, name) in files {
            let bytes = next_object(&mut rest)
                .ok_or_else(|| Error::new(format!("git does not have `{revision}:{name}`")))?;
            let mut file = output.file(
                &inner_path(name, Default::default()).map_err(|it| Error::new(it.message))?,
                false,
            )?;
            file.write(|out| out.write_all(bytes)).and_then(|()| file.commit())?;
        }
        Ok(Revision { name: revision.into(), folder, path })
    }

    /// The copy.
    pub fn input(&self) -> Input<'static> {
        Input::path(self.folder.path().join(&self.path))
    }

    /// Has `comparison` call the files of the copy `REVISION:PATH`.
    pub fn name_files(&self, comparison: &mut Comparison) {
        super::rename_files(comparison, |file| {
            Some(
                format!("{}:{}", self.name, file.strip_prefix(self.folder.path()).ok()?.display())
                    .into(),
            )
        });
    }
}

/// Each has a line with its size before it, and a line end after it.
fn next_object<'b>(batch: &mut &'b [u8]) -> Option<&'b [u8]> {
    let (size, rest) = batch.split_at(batch.iter().position(|&it| it == b'\n')?);
    let (bytes, rest) = rest[1..].split_at_checked(str::from_utf8(size).ok()?.parse().ok()?)?;
    *batch = rest.get(1..)?;
    Some(bytes)
}
