//! Changes to sources: previewed as a diff, and written all or nothing.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};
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
    before: Option<Vec<u8>>,
    pub(crate) after: Option<Vec<u8>>,
}

/// Changes to files that belong together.
#[derive(Clone, Debug, Default)]
pub struct ChangeSet {
    changes: Vec<Change>,
}

impl ChangeSet {
    #[doc(hidden)]
    pub fn replace(&mut self, path: PathBuf, before: Vec<u8>, after: Vec<u8>) {
        self.set(path, Some(before), Some(after));
    }

    /// A file that is absent before is created, and one that is absent after is removed.
    #[doc(hidden)]
    pub fn set(&mut self, path: PathBuf, before: Option<Vec<u8>>, after: Option<Vec<u8>>) {
        if before != after {
            self.changes.push(Change { path, before, after });
        }
    }

    /// The changes of several sets that follow one another, in order of path.
    #[doc(hidden)]
    pub fn joined(sets: Vec<ChangeSet>) -> ChangeSet {
        let mut by_path = BTreeMap::<PathBuf, Change>::new();
        for change in sets.into_iter().flat_map(|set| set.changes) {
            match by_path.get_mut(&change.path) {
                Some(first) => first.after = change.after,
                None => _ = by_path.insert(change.path.clone(), change),
            }
        }
        ChangeSet { changes: by_path.into_values().filter(|it| it.before != it.after).collect() }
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
        let folders = self.changes.iter().flat_map(|change| change.path.ancestors().skip(1));
        let mut folders: Vec<_> = folders.collect::<BTreeSet<_>>().into_iter().rev().collect();
        let is_left = |folder: &Path| {
            self.changes.iter().any(|it| it.after.is_none() && it.path.starts_with(folder))
        };
        let has_removals = self.changes.iter().any(|it| it.after.is_none());
        folders.retain(|folder| !folder.exists() || has_removals && is_left(folder));
        let result = self.commit();
        // Those that were made in vain or have lost their last file. No other can be removed.
        folders.into_iter().for_each(|folder| _ = fs::remove_dir(folder));
        result
    }

    fn commit(&self) -> Result<(), Error> {
        let mut seen = HashSet::new();
        let mut staged = Vec::new();
        for change in &self.changes {
            // Links can make one file appear twice.
            let real = change.before.as_ref().map(|_| change.path.canonicalize());
            if real
                .transpose()
                .map_err(Error::cannot("read", &change.path))?
                .is_none_or(|it| seen.insert(it))
            {
                staged.push((change, change.stage(self)?));
            }
        }
        // Where case is ignored, a new name may be that of a file which goes.
        staged.sort_by_key(|(change, _)| change.after.is_some());
        let mut written: Vec<&Change> = Vec::new();
        for (change, file) in staged {
            let result = match (file, &change.after) {
                (Some(file), _) => file.commit(),
                (None, Some(_)) => Ok(()),
                (None, None) => {
                    fs::remove_file(&change.path).map_err(Error::cannot("remove", &change.path))
                }
            };
            if let Err(error) = result {
                return Err(written.iter().rev().fold(error, |error, change| change.undo(error)));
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
        self.before.as_deref()
    }

    /// What it is to hold, unless it is to be removed.
    pub fn after(&self) -> Option<&[u8]> {
        self.after.as_deref()
    }

    fn stage(&self, all: &ChangeSet) -> Result<Option<Staged>, Error> {
        let refuse = |why| {
            Err(Error::new(format!("`{}` {why}, so nothing is written", self.path.display())))
        };
        let goes = |it: &Change| {
            it.after.is_none() && it.path.as_os_str().eq_ignore_ascii_case(&self.path)
        };
        match &self.before {
            Some(before)
                if fs::read(&self.path).map_err(Error::cannot("read", &self.path))? != *before =>
            {
                return refuse("has changed since it was read");
            }
            None if self.path.symlink_metadata().is_ok() && !all.changes.iter().any(goes) => {
                return refuse("exists already");
            }
            _ => {}
        }
        if fs::metadata(&self.path).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return refuse("is read-only");
        }
        let Some(after) = &self.after else { return Ok(None) };
        let mut file = NewFile::at(&self.path)?;
        file.write(|out| out.write_all(after))?;
        file.stage()
    }

    /// Restores the file after `error`, which is to say so if that fails as well.
    fn undo(&self, error: Error) -> Error {
        let restored = match &self.before {
            Some(before) => NewFile::at(&self.path).and_then(|mut file| {
                file.write(|out| out.write_all(before)).and_then(|()| file.commit())
            }),
            None => fs::remove_file(&self.path).map_err(Error::cannot("remove", &self.path)),
        };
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
        let title = |side, bytes: Option<_>| {
            bytes.map_or("/dev/null".into(), |_| format!("{side}/{name}{end}"))
        };
        writeln!(out, "--- {}\n+++ {}", title('a', self.before()), title('b', self.after()))?;

        let (before, after) =
            (legible(self.before().unwrap_or_default()), legible(self.after().unwrap_or_default()));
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
