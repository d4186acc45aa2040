//! Changes to sources: previewed as a diff, and written all or nothing.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use moxml_syntax::{Charset, Encoding};
use similar::TextDiff;

use crate::new_file::Staged;
use crate::{Error, NewFile, store};

/// After this long, a diff is still right, but may be longer than it has to be.
const DIFF_TIME: Duration = Duration::from_secs(2);

/// The new contents of one file.
#[derive(Clone, Debug)]
pub struct Change {
    pub(crate) path: PathBuf,
    before: Vec<u8>,
    pub(crate) after: Vec<u8>,
}

/// Changes to files that belong together.
#[derive(Clone, Debug, Default)]
pub struct ChangeSet {
    changes: Vec<Change>,
}

impl ChangeSet {
    #[doc(hidden)]
    pub fn replace(&mut self, path: PathBuf, before: Vec<u8>, after: Vec<u8>) {
        if before != after {
            self.changes.push(Change { path, before, after });
        }
    }

    /// The files that change, in a fixed order.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Writes a unified diff, which `git apply` takes unless a file is UTF-16.
    pub fn write_diff(&self, out: &mut dyn Write) -> io::Result<()> {
        self.changes.iter().try_for_each(|change| change.write_diff(out))
    }

    /// Writes every file, or none. A file that has changed since it was read is an error.
    pub fn write(&self) -> Result<(), Error> {
        let mut seen = HashSet::new();
        let mut staged = Vec::new();
        for change in &self.changes {
            // Links can make one file appear twice.
            if seen.insert(change.path.canonicalize().map_err(Error::cannot("read", &change.path))?)
            {
                staged.extend(change.stage()?.map(|file| (change, file)));
            }
        }
        let mut written: Vec<&Change> = Vec::new();
        for (change, file) in staged {
            if let Err(error) = file.commit() {
                return Err(written.iter().fold(error, |error, change| change.undo(error)));
            }
            written.push(change);
        }
        Ok(())
    }
}

impl Change {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it held when it was read, if it existed.
    pub fn before(&self) -> Option<&[u8]> {
        Some(&self.before)
    }

    /// What it is to hold, unless it is to be removed.
    pub fn after(&self) -> Option<&[u8]> {
        Some(&self.after)
    }

    fn stage(&self) -> Result<Option<Staged>, Error> {
        let refuse = |why| {
            Err(Error::new(format!("`{}` {why}, so nothing is written", self.path.display())))
        };
        if fs::read(&self.path).map_err(Error::cannot("read", &self.path))? != self.before {
            return refuse("has changed since it was read");
        }
        if fs::metadata(&self.path).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return refuse("is read-only");
        }
        let mut file = NewFile::at(&self.path)?;
        file.write(|out| out.write_all(&self.after))?;
        file.stage()
    }

    /// Restores the file after `error`, which is to say so if that fails as well.
    fn undo(&self, error: Error) -> Error {
        let restored = NewFile::at(&self.path).and_then(|mut file| {
            file.write(|out| out.write_all(&self.before)).and_then(|()| file.commit())
        });
        match restored {
            Ok(()) => error,
            Err(_) => {
                Error::new(format!("{error}; `{}` could not be restored", self.path.display()))
            }
        }
    }

    fn write_diff(&self, out: &mut dyn Write) -> io::Result<()> {
        // `git apply` takes neither an absolute path nor one with `..`.
        let absolute = store::absolute(&self.path);
        let inner = env::current_dir().ok().and_then(|current| absolute.strip_prefix(current).ok());
        let is_named =
            |part: &Component| matches!(part, Component::Normal(_) | Component::ParentDir);
        let parts = inner
            .unwrap_or(&self.path)
            .components()
            .filter(is_named)
            .map(|part| part.as_os_str().to_string_lossy());
        let name = parts.collect::<Vec<_>>().join("/");
        // As in git, a tab shows `patch` where a name with spaces ends.
        let end = if name.contains(' ') { "\t" } else { "" };
        writeln!(out, "--- a/{name}{end}\n+++ b/{name}{end}")?;

        let (before, after) = (legible(&self.before), legible(&self.after));
        let [before, after] = [&before, &after]
            .map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
        let diff = TextDiff::configure().timeout(DIFF_TIME).diff_slices(&before, &after);
        for hunk in diff.unified_diff().iter_hunks() {
            writeln!(out, "{}", hunk.header())?;
            for line in hunk.iter_changes() {
                write!(out, "{}", line.tag())?;
                out.write_all(line.value())?;
                if !line.value().ends_with(b"\n") {
                    writeln!(out, "\n\\ No newline at end of file")?;
                }
            }
        }
        Ok(())
    }
}

/// The bytes as they are, so that a diff applies, unless they are UTF-16, which no one could read.
fn legible(bytes: &[u8]) -> Cow<'_, [u8]> {
    let is_wide = Encoding::detect(bytes).charset != Charset::Utf8;
    let decoded = is_wide.then(|| Encoding::decode(bytes.to_vec()).ok()).flatten();
    decoded.map_or(bytes.into(), |decoded| decoded.text.into_bytes().into())
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    #[test]
    fn the_diff_is_unified() {
        let mut changes = ChangeSet::default();
        changes.replace("./A/B c.mo".into(), b"a\nb".into(), b"a\nc".into());
        changes.replace("Same.mo".into(), b"a".into(), b"a".into());
        let mut diff = Vec::new();
        changes.write_diff(&mut diff).unwrap();
        expect![[r#"
            --- a/A/B c.mo→
            +++ b/A/B c.mo→
            @@ -1,2 +1,2 @@
             a
            -b
            \ No newline at end of file
            +c
            \ No newline at end of file
        "#]]
        .assert_eq(&String::from_utf8(diff).unwrap().replace('\t', "→"));
    }

    #[test]
    fn a_file_that_changed_meanwhile_stops_every_write() {
        let folder = tempfile::tempdir().unwrap();
        let mut changes = ChangeSet::default();
        for (name, contents) in [("A.mo", "old"), ("B.mo", "edited")] {
            fs::write(folder.path().join(name), contents).unwrap();
            changes.replace(folder.path().join(name), b"old".into(), b"new".into());
        }
        assert!(changes.write().unwrap_err().to_string().contains("has changed since it was read"));
        assert_eq!(fs::read(folder.path().join("A.mo")).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
