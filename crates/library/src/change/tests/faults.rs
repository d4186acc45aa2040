//! A fault at any step leaves the old state or the new.

use expect_test::expect;

use super::*;

type Scenario = fn() -> (Tree, ChangeSet);
const SCENARIOS: [Scenario; 2] = [two_libraries, renamed_library];

fn two_libraries() -> (Tree, ChangeSet) {
    let tree = Tree::with(&[
        "A/package.mo",
        "A/Gone/package.mo",
        "A/Foo.mo",
        "A/Sub/package.mo",
        "A/Sub/Data/run",
        "A/Sub/Empty/",
        "B/package.mo",
        "B/Moved.mo",
    ]);
    for (name, mode) in [("A/package.mo", 0o640), ("A/Sub/Data/run", 0o755), ("A/Sub", 0o750)] {
        tree.set_mode(name, mode);
    }
    let changes = tree.changes(&[
        "edit A/package.mo",
        "remove A/Gone/package.mo",
        "move+edit A/Foo.mo A/FOO.mo",
        "move+edit A/Sub/package.mo A/SUB/package.mo",
        "move A/Sub/Data/run A/SUB/Data/run",
        "move B/Moved.mo A/Moved.mo",
        "edit B/package.mo",
        "create B/New/package.mo",
    ]);
    (tree, changes)
}

fn renamed_library() -> (Tree, ChangeSet) {
    let tree = Tree::with(&["A/package.mo", "A/M.mo", "Shared.mo"]);
    let mut lines = vec!["move+edit A/package.mo Z/package.mo", "move A/M.mo Z/M.mo"];
    #[cfg(unix)]
    tree.link("A/Link.mo", "../Shared.mo");
    lines.extend(cfg!(unix).then_some("move+edit A/Link.mo Z/Link.mo"));
    let changes = tree.changes(&lines);
    (tree, changes)
}

fn old_and_new(scenario: Scenario) -> [State; 2] {
    let (tree, changes) = scenario();
    let old = tree.state();
    changes.write().unwrap();
    [old, tree.state()]
}

#[test]
fn without_a_fault_everything_is_written() {
    let [old, new] = old_and_new(two_libraries);
    expect!["A A/FOO.mo A/Moved.mo A/SUB A/SUB/Data A/SUB/Data/run A/SUB/Empty A/SUB/package.mo A/package.mo B B/New B/New/package.mo B/package.mo"]
        .assert_eq(&Vec::from_iter(new.keys().cloned()).join(" "));
    assert_eq!(new["A/SUB"], old["A/Sub"]);
    assert_eq!(new["A/SUB/Data/run"], old["A/Sub/Data/run"]);
    assert_eq!(new["A/package.mo"], old["A/package.mo"].replace(".mo", ".mo edited\\r\\n"));
}

#[test]
fn an_error_or_a_full_disk_at_any_step_loses_nothing() {
    for scenario in SCENARIOS {
        let [old, new] = old_and_new(scenario);
        for fault in [Fault::Error, Fault::FullDisk] {
            for step in 0.. {
                let (tree, changes) = scenario();
                let Some(result) = fault.in_writing(step, &changes) else { break };
                if result.is_err() {
                    assert_eq!(tree.state(), old, "step {step}: {result:?}");
                } else {
                    assert_eq!(tree.state_without_journals(), new, "step {step}");
                    recover(&tree.root).unwrap();
                    assert_eq!(tree.state(), new, "step {step}");
                }
            }
        }
    }
}

#[test]
fn a_kill_at_any_step_is_recovered_from_any_path_and_on_a_full_disk() {
    for scenario in SCENARIOS {
        let states = old_and_new(scenario);
        for path in ["", "A", "A/Sub/package.mo", "B/New"] {
            for step in 0.. {
                let (tree, changes) = scenario();
                let Some(_) = Fault::Kill.in_writing(step, &changes) else { break };
                let recovery =
                    |disk: Disk| _ = recovery::recover_on(disk, &tree.path(path)).unwrap();
                assert!(Fault::FullDisk.at(0, recovery).is_none());
                assert!(states.contains(&tree.state_without_journals()), "{path}, step {step}");
                // A journal with nothing to do may be left in the other library.
                recover(&tree.root).unwrap();
                assert!(states.contains(&tree.state()), "{path}, step {step}: {}", tree.names());
            }
        }
    }
}

#[test]
fn a_fault_at_any_step_of_any_recovery_loses_nothing() {
    for (scenario, fault) in
        SCENARIOS.into_iter().flat_map(|it| [(it, Fault::Kill), (it, Fault::Error)])
    {
        let [old, new] = old_and_new(scenario);
        for step in 0.. {
            let killed = || {
                let (tree, changes) = scenario();
                Fault::Kill.in_writing(step, &changes).map(|result| (tree, result))
            };
            let Some((_, result)) = killed() else { break };
            // A run that was killed returns what it has achieved.
            let expected = if result.is_ok() { &new } else { &old };
            for second in 0.. {
                let (tree, _) = killed().unwrap();
                let cut = fault.at(second, |disk| recovery::recover_on(disk, &tree.root));
                recover(&tree.root).unwrap();
                assert_eq!(&tree.state(), expected, "steps {step} and {second}");
                if cut.is_none() {
                    break;
                }
            }
        }
    }
}

#[test]
fn an_edit_while_writing_is_never_lost() {
    for name in ["A/package.mo", "A/Foo.mo", "A/Gone/Added.mo"] {
        for step in 0.. {
            let (tree, changes) = two_libraries();
            let (count, is_edited) = (Cell::new(0), Cell::new(false));
            let admit = |_| {
                if count.replace(count.get() + 1) == step {
                    is_edited.set(fs::write(tree.path(name), "mine").is_ok());
                }
                Ok(())
            };
            let result = write::write(Disk { admit: &admit }, changes.changes());
            if count.get() <= step {
                break;
            }
            assert_eq!(tree.state(), tree.state_without_journals());
            if is_edited.get() {
                assert_eq!(tree.read(name), "mine", "step {step}: {result:?}");
            }
        }
    }
}

#[test]
fn an_edit_after_a_kill_is_never_lost_and_neither_is_the_original() {
    for name in ["A/package.mo", "A/Foo.mo", "A/Moved.mo", "A/SUB/package.mo", "A/Gone/package.mo"]
    {
        for step in 0.. {
            let (tree, changes) = two_libraries();
            let Some(result) = Fault::Kill.in_writing(step, &changes) else { break };
            let is_overwritten = fs::read(tree.path(name)).is_ok_and(|it| !it.ends_with(b"\n"));
            tree.write(name, "mine");
            recover(&tree.root).unwrap();
            let state = tree.state();
            assert_eq!((tree.read(name), &state), ("mine".into(), &tree.state_without_journals()));
            for change in changes.changes().iter().filter(|_| result.is_err() && !is_overwritten) {
                let original = String::from_utf8_lossy(change.before().unwrap_or(b"mine"));
                let is_there = state.values().any(|it| it.ends_with(&format!("{original:?}")));
                assert!(is_there, "{name}, step {step}: {original}");
            }
        }
    }
}

#[test]
fn a_file_that_is_read_only_or_has_changed_stops_every_write() {
    let (tree, changes) = two_libraries();
    tree.set_mode("B/Moved.mo", 0o444);
    tree.refuses(&changes, "Moved.mo` is read-only");

    let (tree, changes) = two_libraries();
    tree.write("B/package.mo", "mine");
    tree.refuses(&changes, "package.mo` has changed since it was read");

    let (tree, changes) = two_libraries();
    tree.write("A/Moved.mo", "mine");
    tree.refuses(&changes, "Moved.mo` exists already");
}
