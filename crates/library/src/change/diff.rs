//! A change set as a unified diff. One that moves files has git's headers, which can say so.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::env;
use std::io::{self, Write};
use std::path::{Component, Path};
use std::time::Duration;

use moxml_syntax::{Charset, Encoding};
use similar::TextDiff;

use super::Change;
use crate::{is_executable, store};

/// After this long, a diff is still right, but may be longer than it has to be.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub(super) fn write(changes: &[Change], out: &mut dyn Write) -> io::Result<()> {
    let removals: HashMap<_, _> =
        changes.iter().filter(|it| it.after.is_none()).map(|it| (it.path(), it)).collect();
    // A move from or to a path that has a file both before and after reads better as an edit.
    let renamed_from = |change: &Change| {
        removals.get(change.origin.as_deref().filter(|_| change.before.is_none())?).copied()
    };
    let renamed: HashSet<_> = changes.iter().filter_map(renamed_from).map(Change::path).collect();
    for change in changes.iter().filter(|it| it.after.is_some() || !renamed.contains(it.path())) {
        let old = renamed_from(change).unwrap_or(change);
        let entry = Entry {
            old: Side { name: name(&old.path), bytes: old.before() },
            new: Side { name: name(&change.path), bytes: change.after() },
        };
        // After one entry with git's header, git would misread those without.
        if renamed.is_empty() { entry.write_plain(out) } else { entry.write_git(&old.path, out) }?;
    }
    Ok(())
}

struct Entry<'a> {
    old: Side<'a>,
    new: Side<'a>,
}

struct Side<'a> {
    name: String,
    bytes: Option<&'a [u8]>,
}

impl Entry<'_> {
    fn write_plain(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_hunks(|name| name, out)
    }

    fn write_git(&self, old_path: &Path, out: &mut dyn Write) -> io::Result<()> {
        let Entry { old, new } = self;
        let (a, b) = (quoted(format!("a/{}", old.name)), quoted(format!("b/{}", new.name)));
        writeln!(out, "diff --git {a} {b}")?;
        let is_rename = old.name != new.name;
        if is_rename {
            if old.bytes == new.bytes {
                writeln!(out, "similarity index 100%")?;
            }
            writeln!(out, "rename from {}", quoted(old.name.clone()))?;
            writeln!(out, "rename to {}", quoted(new.name.clone()))?;
        } else if old.bytes.is_none() {
            writeln!(out, "new file mode 100644")?;
        } else if new.bytes.is_none() {
            let is_executable = old_path.metadata().is_ok_and(|it| is_executable(&it));
            writeln!(out, "deleted file mode {}", if is_executable { 100755 } else { 100644 })?;
        }
        if old.bytes.unwrap_or_default() == new.bytes.unwrap_or_default() {
            Ok(())
        } else if is_rename && [old, new].iter().any(|side| side.legible().contains(&0)) {
            writeln!(out, "Binary files {a} and {b} differ")
        } else {
            self.write_hunks(quoted, out)
        }
    }

    fn write_hunks(&self, quote: fn(String) -> String, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "--- {}\n+++ {}", self.old.title('a', quote), self.new.title('b', quote))?;
        let (before, after) = (self.old.legible(), self.new.legible());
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

impl Side<'_> {
    fn title(&self, letter: char, quote: fn(String) -> String) -> String {
        // As in git, a tab shows `patch` where a name with spaces ends.
        let end = if self.name.contains(' ') { "\t" } else { "" };
        self.bytes.map_or("/dev/null".into(), |_| quote(format!("{letter}/{}", self.name)) + end)
    }

    /// The bytes as they are, so that a diff applies, unless they are UTF-16, which no one could read.
    fn legible(&self) -> Cow<'_, [u8]> {
        let bytes = self.bytes.unwrap_or_default();
        let is_wide = Encoding::detect(bytes).charset != Charset::Utf8;
        let decoded = is_wide.then(|| Encoding::decode(bytes.to_vec()).ok()).flatten();
        decoded.map_or(bytes.into(), |decoded| decoded.text.into_bytes().into())
    }
}

fn name(path: &Path) -> String {
    // `git apply` takes neither an absolute path nor one with `..`.
    let absolute = store::absolute(path);
    let inner = env::current_dir().ok().and_then(|current| absolute.strip_prefix(current).ok());
    let is_named = |part: &Component| matches!(part, Component::Normal(_) | Component::ParentDir);
    let parts = inner.unwrap_or(path).components().filter(is_named);
    Vec::from_iter(parts.map(|part| part.as_os_str().to_string_lossy())).join("/")
}

/// In git's quotes, if it needs them.
fn quoted(name: String) -> String {
    let escape = |it: char| match it {
        '"' | '\\' => format!("\\{it}"),
        _ if it.is_ascii_control() => format!("\\{:03o}", u32::from(it)),
        _ => it.into(),
    };
    let escaped: String = name.chars().map(escape).collect();
    if escaped == name { name } else { format!("\"{escaped}\"") }
}
