//! What the next run makes of a journal, which may be alive, damaged or forged.

use expect_test::expect;

use super::*;
use crate::change::plan::Plan;
#[cfg(unix)]
use crate::change::plan::{Action, Digest, Step};
use crate::{Form, Input, SearchPath, Snapshot};

/// A library in which `A.mo` has been replaced and `B.mo` not yet.
fn interrupted() -> (Tree, ChangeSet) {
    let tree = Tree::with(&["Lib/package.mo", "Lib/A.mo", "Lib/B.mo"]);
    let changes = tree.changes(&["edit Lib/A.mo", "edit Lib/B.mo"]);
    kill_when(&changes, || tree.read("Lib/A.mo").contains("edited"));
    (tree, changes)
}

fn message(tree: &Tree) -> String {
    let recovery = recover(&tree.path("Lib")).map(|it| it.unwrap().to_string());
    let message = recovery.unwrap_or_else(|error| error.to_string());
    message.replace(&*tree.root.to_string_lossy(), "").replace('\\', "/")
}

#[test]
fn recovery_says_what_it_did() {
    let (tree, changes) = interrupted();
    expect!["an interrupted change in `/Lib` was rolled back"].assert_eq(&message(&tree));
    assert!(recover(&tree.root).unwrap().is_none());
    kill_when(&changes, || tree.path("Lib/.moxml-journal/done").exists());
    expect!["an interrupted change in `/Lib` was completed"].assert_eq(&message(&tree));
}

#[test]
fn an_edited_file_is_kept_beside_its_original() {
    let (tree, _) = interrupted();
    tree.write("Lib/A.mo", "mine");
    tree.write("Lib/A.mo.orig", "taken");
    expect!["an interrupted change in `/Lib` was rolled back; `/Lib/A.mo` was edited since, and is kept beside its original `/Lib/A.mo.2.orig`"]
        .assert_eq(&message(&tree));
    let contents = ["Lib/A.mo", "Lib/A.mo.orig", "Lib/A.mo.2.orig"].map(|name| tree.read(name));
    assert_eq!(contents, ["mine", "taken", "Lib/A.mo"]);
}

#[test]
fn writing_recovers_first() {
    let (tree, changes) = interrupted();
    changes.write().unwrap();
    assert_eq!(tree.names(), "Lib Lib/A.mo Lib/B.mo Lib/package.mo");
    assert_eq!(tree.read("Lib/A.mo"), "Lib/A.mo edited\r\n");
}

#[test]
fn a_live_run_is_left_alone() {
    let (tree, changes) = interrupted();
    let before = tree.state();
    let lock = Disk::REAL.lock(&tree.path("Lib/.moxml-journal/lock")).unwrap().unwrap();
    expect!["another run is writing in `/Lib`"].assert_eq(&message(&tree));
    assert!(changes.write().unwrap_err().to_string().contains("another run is writing"));
    drop(lock);
    assert_eq!(tree.state(), before);
}

#[test]
fn runs_on_different_files_take_turns() {
    let tree = Tree::with(&["Lib/package.mo", "Lib/A.mo", "Lib/B.mo"]);
    std::thread::scope(|scope| {
        for line in ["edit Lib/A.mo", "edit Lib/B.mo", "edit Lib/package.mo"] {
            let tree = &tree;
            scope.spawn(move || {
                for _ in 0..50 {
                    while let Err(error) = tree.changes(&[line]).write() {
                        assert!(error.to_string().contains("another run is writing"), "{error}");
                    }
                }
            });
        }
    });
    assert_eq!(tree.names(), "Lib Lib/A.mo Lib/B.mo Lib/package.mo");
    assert_eq!(tree.read("Lib/B.mo").lines().count(), 50);
}

#[test]
fn a_journal_is_no_part_of_the_library() {
    let (tree, _) = interrupted();
    let library = tree.path("Lib");
    assert_eq!(Input::open(&library, Form::Modelica).unwrap().count(), Some(3));
    let snapshot = Snapshot::open(&library, SearchPath::default()).unwrap();
    assert_eq!((snapshot.files_at(&library).len(), snapshot.roots()[0].children().len()), (3, 2));
}

#[test]
fn many_libraries_share_one_journal() {
    let names: Vec<_> = (0..70).map(|it| format!("L{it}/package.mo")).collect();
    let tree = Tree::with(&Vec::from_iter(names.iter().map(String::as_str)));
    let (old, lines) = (tree.state(), Vec::from_iter(names.iter().map(|it| format!("edit {it}"))));
    let changes = tree.changes(&Vec::from_iter(lines.iter().map(String::as_str)));
    kill_when(&changes, || tree.read("L5/package.mo").contains("edited"));
    assert!(tree.path(JOURNAL).exists());
    recover(&tree.path("L9")).unwrap();
    assert_eq!(tree.state(), old);
}

/// A library with this open plan, whose first step has a file to put back.
fn forged(plan: &str) -> Tree {
    let tree = Tree::with(&[
        "Lib/package.mo",
        "Lib/.git/config",
        "Lib/.moxml-journal/lock",
        "Lib/.moxml-journal/old/0",
        "Lib/.moxml-journal/new/",
        "outside/0",
    ]);
    tree.write("Lib/.moxml-journal/open", plan);
    tree
}

#[track_caller]
fn assert_refused(tree: &Tree, why: &str) {
    let (before, message) = (tree.state(), message(tree));
    assert!(message.starts_with("cannot use the journal") && message.contains(why), "{message}");
    assert_eq!(tree.state(), before);
    tree.refuses(&tree.changes(&["edit Lib/package.mo"]), why);
}

#[test]
fn a_malformed_journal_is_an_error() {
    for (plan, why) in [
        ("", "no heading"),
        ("moxml journal 2\nend\n", "another version"),
        ("moxml journal 1\nremove A.mo\n", "cut short"),
        ("moxml journal 1\ncreate xyz A.mo\nend\n", "line 2 of its plan is malformed"),
        ("moxml journal 1\nremove A%00\nend\n", "malformed"),
    ] {
        assert_refused(&forged(plan), why);
    }
    let tree = forged("");
    fs::remove_file(tree.path("Lib/.moxml-journal/open")).unwrap();
    assert_refused(&tree, "exactly one plan");
}

#[test]
fn no_plan_names_a_file_outside() {
    for path in ["../outside/A", "%2E%2E/A", "/A", ".", "", ".GIT/hook", ".moxml-journal/done"] {
        assert_refused(
            &forged(&format!("moxml journal 1\nremove {path}\nend\n")),
            "may not change",
        );
    }
}

#[cfg(unix)]
#[test]
fn no_link_leads_a_plan_outside() {
    let create = Action::Create(Digest::of_file(b"outside/0"));
    for (target, path, action) in [
        ("../outside", "link/new/A", Action::Remove),
        ("../outside", "link/0", create),
        (".git", "link/hook", Action::Remove),
    ] {
        let steps = vec![Step { path: path.into(), action }];
        let tree = forged(&Plan { steps, ..Plan::default() }.to_string());
        tree.link("Lib/link", target);
        assert_refused(&tree, "out of its reach");
    }

    // The plan itself puts the link in place.
    let tree = forged("moxml journal 1\nremove link/A\nremove link\nend\n");
    tree.link("Lib/.moxml-journal/old/1", "../outside");
    assert!(message(&tree).contains("out of its reach") && !tree.path("outside/A").exists());

    for name in ["", "/old", "/new", "/lock", "/open"] {
        let (tree, name) = (forged("moxml journal 1\nend\n"), format!("Lib/{JOURNAL}{name}"));
        fs::rename(tree.path(&name), tree.path("outside/moved")).unwrap();
        tree.link(&name, tree.path("outside/moved"));
        assert_refused(&tree, "");
    }
}

#[test]
fn a_plan_has_no_say_over_the_journal_of_another_run() {
    let (other, _) = interrupted();
    let before = other.state();
    let plan = Plan { peers: vec![other.path("Lib")], ..Plan::default() };
    recover(&forged(&plan.to_string()).root).unwrap();
    assert_eq!(other.state(), before);
}
