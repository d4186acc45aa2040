//! The preview, and whether git takes it.

use std::process::Command;

use expect_test::expect;

use super::*;

fn diff(changes: &ChangeSet) -> String {
    let mut diff = Vec::new();
    changes.write_diff(&mut diff).unwrap();
    String::from_utf8(diff).unwrap()
}

#[test]
fn the_diff_is_unified() {
    let mut changes = ChangeSet::default();
    changes.replace("./A/B c.mo".into(), b"a\nb".into(), b"a\nc".into());
    changes.replace("Same.mo".into(), b"a".into(), b"a".into());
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
    .assert_eq(&diff(&changes).replace('\t', "→"));
}

fn with_moves() -> ChangeSet {
    let mut changes = ChangeSet::default();
    changes.relocate("A/a b.png".into(), "B/a b.png".into(), b"\0\x01".into(), b"\0\x01".into());
    changes.set("Empty".into(), None, Some(Vec::new()));
    changes.replace("Edited.mo".into(), b"a\n".into(), b"b\n".into());
    changes.relocate("A/M 1.mo".into(), "B/N 1.mo".into(), b"a\nM\n".into(), b"a\nN\n".into());
    changes.set("Blank".into(), Some(Vec::new()), None);
    changes.set("New.mo".into(), None, Some(b"a\n".into()));
    changes.set("Gone.mo".into(), Some(b"a\n".into()), None);
    changes
}

#[test]
fn a_move_is_a_rename() {
    expect![[r#"
        diff --git a/A/a b.png b/B/a b.png
        similarity index 100%
        rename from A/a b.png
        rename to B/a b.png
        diff --git a/Empty b/Empty
        new file mode 100644
        diff --git a/Edited.mo b/Edited.mo
        --- a/Edited.mo
        +++ b/Edited.mo
        @@ -1 +1 @@
        -a
        +b
        diff --git a/A/M 1.mo b/B/N 1.mo
        rename from A/M 1.mo
        rename to B/N 1.mo
        --- a/A/M 1.mo→
        +++ b/B/N 1.mo→
        @@ -1,2 +1,2 @@
         a
        -M
        +N
        diff --git a/Blank b/Blank
        deleted file mode 100644
        diff --git a/New.mo b/New.mo
        new file mode 100644
        --- /dev/null
        +++ b/New.mo
        @@ -0,0 +1 @@
        +a
        diff --git a/Gone.mo b/Gone.mo
        deleted file mode 100644
        --- a/Gone.mo
        +++ /dev/null
        @@ -1 +0,0 @@
        -a
    "#]]
    .assert_eq(&diff(&with_moves()).replace('\t', "→"));
}

#[test]
fn git_applies_renames_among_other_entries() {
    let (tree, mut changes) = (Tree::with(&[]), with_moves());
    if cfg!(unix) {
        changes.relocate("'a\"b'.mo".into(), "'a\\\" é'.mo".into(), b"a\n".into(), b"b\n".into());
    }
    for change in changes.changes() {
        let name = change.path().to_str().unwrap();
        change.before().into_iter().for_each(|it| tree.write(name, str::from_utf8(it).unwrap()));
    }
    tree.write("patch", &diff(&changes));
    let arguments = ["-c", "core.autocrlf=false", "apply", "patch"];
    // Not every machine has git.
    let Ok(git) = Command::new("git").args(arguments).current_dir(&tree.root).output() else {
        return;
    };
    assert!(git.status.success(), "{}", String::from_utf8_lossy(&git.stderr));
    for change in changes.changes() {
        assert_eq!(fs::read(tree.root.join(change.path())).ok().as_deref(), change.after());
    }
}
