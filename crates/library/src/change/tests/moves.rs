//! What moves with a file: its permissions, its folders, and its being a link.

use super::*;

#[test]
fn a_chain_of_moves_is_one_move() {
    let tree = Tree::with(&["A", "B"]);
    tree.set_mode("A", 0o700);
    let old = tree.state();
    let step = |from: &str, to: &str, contents: &str| {
        let mut changes = ChangeSet::default();
        changes.relocate(tree.path(from), tree.path(to), contents.into(), contents.into());
        changes
    };
    assert!(ChangeSet::joined(vec![step("A", "X", "A"), step("X", "A", "A")]).changes().is_empty());

    let swap = vec![step("A", "X", "A"), step("B", "A", "B"), step("X", "B", "A")];
    ChangeSet::joined(swap).write().unwrap();
    assert_eq!(Vec::from_iter(tree.state().values()), [&old["B"], &old["A"]]);

    let mut edit = ChangeSet::default();
    edit.replace(tree.path("Y"), "A".into(), "C".into());
    ChangeSet::joined(vec![step("B", "Y", "A"), edit, step("Y", "Z", "C")]).write().unwrap();
    assert_eq!((tree.names(), &tree.state()["Z"]), ("A Z".into(), &old["A"].replace("\"A", "\"C")));
}

#[test]
fn a_folder_that_keeps_a_file_stays() {
    let tree = Tree::with(&["Lib/package.mo", "Lib/.git/config"]);
    tree.changes(&["move Lib/package.mo New/package.mo"]).write().unwrap();
    assert_eq!(tree.names(), "Lib Lib/.git Lib/.git/config New New/package.mo");
}

#[test]
fn a_file_and_a_folder_can_trade_names() {
    let tree = Tree::with(&["A", "B/x"]);
    tree.changes(&["move A A/x", "move B/x B"]).write().unwrap();
    assert_eq!([tree.read("A/x"), tree.read("B")], ["A", "B/x"]);
}

#[test]
fn any_name_passes_through_the_journal() {
    let name = "Lib/'é %41'.mo";
    let tree = Tree::with(&["Lib/package.mo", name]);
    let (old, mut changes) = (tree.state(), ChangeSet::default());
    changes.set(tree.path(name), Some(name.into()), None);
    kill_when(&changes, || !tree.path(name).exists());
    recover(&tree.root).unwrap();
    assert_eq!(tree.state(), old);
}

#[cfg(unix)]
#[test]
fn a_moved_link_is_still_a_link_to_the_same_file() {
    let tree = Tree::with(&["Lib/package.mo", "Lib/Sub/Own", "real/A.mo"]);
    tree.link("Lib/A.mo", "../real/A.mo");
    tree.link("Lib/Sub/Alias", "Own");
    let lines = [
        "move+edit Lib/A.mo Lib/New/B.mo",
        "move Lib/Sub/Alias Lib/New/Alias",
        "move Lib/Sub/Own Lib/New/Own",
    ];
    tree.changes(&lines).write().unwrap();
    let targets = ["Lib/New/B.mo", "Lib/New/Alias"].map(|it| tree.path(it).read_link().unwrap());
    assert_eq!(targets, ["../../real/A.mo", "Own"].map(PathBuf::from));
    assert_eq!(tree.read("real/A.mo"), "real/A.mo edited\r\n");
}

#[cfg(unix)]
#[test]
fn what_lies_behind_links_is_written_once_and_recovered_from_the_library() {
    let tree = Tree::with(&["Lib/package.mo", "real/A.mo", "other/B.mo"]);
    tree.link("Lib/A.mo", "../real/A.mo");
    tree.link("Lib/Twin.mo", "A.mo");
    tree.link("Lib/Sub", "../other");
    let old = tree.state();
    for lines in [&["edit Lib/A.mo", "edit Lib/Twin.mo"][..], &["edit Lib/Sub/B.mo"]] {
        let is_written = || (tree.read("real/A.mo") + &tree.read("other/B.mo")).contains("edited");
        kill_when(&tree.changes(lines), is_written);
        assert!(is_written() && recover(&tree.path("Lib")).unwrap().is_some());
        assert_eq!(tree.state(), old);
    }
    tree.refuses(&tree.changes(&["edit Lib/A.mo", "remove real/A.mo"]), "two different ways");
    tree.refuses(&tree.changes(&["move Lib/Sub/B.mo Lib/New/B.mo"]), "is a link to a folder");
}
