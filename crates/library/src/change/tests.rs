//! A folder to change, and ways to make the disk fail.

mod diffs;
mod faults;
mod journals;
mod moves;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;
use walkdir::WalkDir;

use super::disk::{Access, Disk};
use super::{ChangeSet, recover, recovery, write};
use crate::Error;
use crate::folder::JOURNAL;

/// The permissions and contents of all that is below a folder.
type State = BTreeMap<String, String>;

struct Tree {
    root: PathBuf,
    _folder: TempDir,
}

impl Tree {
    /// A name that ends in `/` is a folder. A file holds its name.
    fn with(names: &[&str]) -> Tree {
        // In memory if possible, since thousands of runs sync their files.
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let tree = Tree { root: folder.path().canonicalize().unwrap(), _folder: folder };
        for name in names {
            match name.strip_suffix('/') {
                Some(folder) => fs::create_dir_all(tree.path(folder)).unwrap(),
                None => tree.write(name, name),
            }
        }
        tree
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.iter().chain(Path::new(name)).collect()
    }

    fn write(&self, name: &str, contents: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn set_mode(&self, name: &str, mode: u32) {
        #[cfg(unix)]
        let permissions = std::os::unix::fs::PermissionsExt::from_mode(mode);
        #[cfg(not(unix))]
        let permissions = {
            let mut permissions = self.path(name).metadata().unwrap().permissions();
            permissions.set_readonly(mode & 0o200 == 0);
            permissions
        };
        fs::set_permissions(self.path(name), permissions).unwrap();
    }

    #[cfg(unix)]
    fn link(&self, name: &str, target: impl AsRef<Path>) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    /// From lines such as `edit A`, `create A`, `remove A`, `move A B` and `move+edit A B`.
    fn changes(&self, lines: &[&str]) -> ChangeSet {
        let mut changes = ChangeSet::default();
        for line in lines {
            let words: Vec<_> = line.split(' ').collect();
            let (path, last) = (self.path(words[1]), self.path(words[words.len() - 1]));
            let before = fs::read(&path).unwrap_or_default();
            let edited = [&before, b" edited\r\n".as_slice()].concat();
            match words[0] {
                "edit" => changes.replace(path, before, edited),
                "create" => changes.set(path, None, Some(b"new".into())),
                "remove" => changes.set(path, Some(before), None),
                "move" => changes.relocate(path, last, before.clone(), before),
                "move+edit" => changes.relocate(path, last, before, edited),
                other => panic!("no such change: {other}"),
            }
        }
        changes
    }

    fn state(&self) -> State {
        let describe = |entry: walkdir::DirEntry| {
            let path = entry.path();
            let contents = match path.read_link() {
                Ok(target) => format!("-> {}", target.display()),
                Err(_) => fs::read_to_string(path).unwrap_or("folder".into()),
            };
            let name = path.strip_prefix(&self.root).unwrap().to_string_lossy().replace('\\', "/");
            (name, format!("{:?} {contents:?}", entry.metadata().unwrap().permissions()))
        };
        WalkDir::new(&self.root)
            .min_depth(1)
            .into_iter()
            .map(Result::unwrap)
            .map(describe)
            .collect()
    }

    fn state_without_journals(&self) -> State {
        self.state().into_iter().filter(|(name, _)| !name.contains(JOURNAL)).collect()
    }

    fn names(&self) -> String {
        Vec::from_iter(self.state().into_keys()).join(" ")
    }

    /// Checks that the changes are refused, and that nothing has happened.
    #[track_caller]
    fn refuses(&self, changes: &ChangeSet, message: &str) {
        let before = self.state();
        let error = changes.write().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(self.state(), before);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    /// One step fails.
    Error,
    /// From one step on, all fail that need space.
    FullDisk,
    /// From one step on, nothing happens.
    Kill,
}

impl Fault {
    /// Gives nothing if the work has no such step.
    fn at<T>(self, step: usize, work: impl FnOnce(Disk) -> T) -> Option<T> {
        let count = Cell::new(0);
        let admit = |access| {
            let counts = match self {
                Fault::Error => true,
                Fault::FullDisk => access == Access::Allocate,
                // A kill before any other step leaves the same as one before the next of these.
                Fault::Kill => matches!(access, Access::Allocate | Access::Rearrange),
            };
            count.set(count.get() + usize::from(counts));
            let fails = match self {
                Fault::Error => count.get() == step + 1,
                Fault::FullDisk => counts && count.get() > step,
                Fault::Kill => count.get() > step,
            };
            if fails { Err(io::Error::other("injected")) } else { Ok(()) }
        };
        let result = work(Disk { admit: &admit });
        (count.get() > step).then_some(result)
    }

    fn in_writing(self, step: usize, changes: &ChangeSet) -> Option<Result<(), Error>> {
        self.at(step, |disk| write::write(disk, changes.changes()))
    }
}

/// Writes, and is killed as soon as `has_happened`.
fn kill_when(changes: &ChangeSet, has_happened: impl Fn() -> bool) {
    let admit = |_| if has_happened() { Err(io::Error::other("killed")) } else { Ok(()) };
    _ = write::write(Disk { admit: &admit }, changes.changes());
}
