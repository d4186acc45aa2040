//! A checked result, on its way to the disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use moxml_library::{ChangeSet, Error, Finding, Form, Snapshot, absolute};

/// The result of a composition that has passed its checks. Nothing is written yet.
pub struct Composed {
    pub(super) changes: ChangeSet,
    pub(super) warnings: Vec<Finding>,
    /// By their names, relative to `folder` or to the output folder.
    pub(super) files: Vec<(PathBuf, Vec<u8>)>,
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) folder: PathBuf,
}

impl Composed {
    /// What would change in and beside the sources, to preview or to write there.
    pub fn changes(&self) -> ChangeSet {
        let mut changes = self.changes.clone();
        for (name, bytes) in &self.files {
            let path = self.folder.join(name);
            changes.set(path.clone(), self.snapshot.bytes(&path), Some(bytes.clone()));
        }
        changes
    }

    /// The new warnings of the consistency rules, and of the user's own.
    pub fn warnings(&self) -> &[Finding] {
        &self.warnings
    }

    /// Writes all the sources with their changes into `folder`, as Modelica: all files or
    /// none. Those of the same name are replaced, and the sources stay as they are.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder =
            Some(folder.as_ref()).filter(|it| !it.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| absolute(path));
        let (mut files, target) = (Vec::new(), real(folder));
        for root in self.snapshot.roots() {
            let (entry, outside) = (root.entry(), root.entry().parent().unwrap_or(root.entry()));
            let is_new = || !entry.exists();
            if !is_new() && (target.starts_with(real(entry)) || real(outside) == target) {
                let message = format!(
                    "saving into `{}` would change the sources, which only writing in place may",
                    folder.display()
                );
                return Err(Error::new(message));
            }
            let paths = self.snapshot.files_at(entry).into_iter();
            files.extend(
                paths.filter_map(|path| Some((path.strip_prefix(outside).ok()?.to_owned(), path))),
            );
        }
        let (mut changes, mut programs) = (ChangeSet::default(), Vec::new());
        let mut add = |name: &Path, bytes: Vec<u8>| {
            let path = folder.join(name);
            let existing = path.ancestors().take(name.iter().count()).find(|it| it.exists());
            if let Some(link) = existing.filter(|it| !real(it).starts_with(&target)) {
                return Err(Error::new(format!(
                    "`{}` is behind a link that leads out of the output folder",
                    link.display()
                )));
            }
            changes.set(path.clone(), fs::read(path).ok(), Some(bytes));
            Ok(())
        };
        for (name, path) in files {
            let restored = Form::Xml.is_source(&path).then(|| self.snapshot.file(&path));
            if let Some(source) = restored.as_ref().and_then(|it| it.source.as_ref()) {
                add(&name.with_extension(""), source.bytes().into())?;
                continue;
            }
            let bytes = self.snapshot.bytes(&path);
            add(
                &name,
                bytes.ok_or_else(|| Error::new(format!("cannot read `{}`", path.display())))?,
            )?;
            let is_program = !Form::Modelica.is_source(&path)
                && path.metadata().is_ok_and(|it| moxml_library::is_executable(&it));
            programs.extend(is_program.then(|| folder.join(name)));
        }
        self.files.iter().try_for_each(|(name, bytes)| add(name, bytes.clone()))?;
        changes.write()?;
        programs.iter().try_for_each(|path| moxml_library::make_executable(path))
    }
}
