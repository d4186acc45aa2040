//! `merge` as a command. What merges and what conflicts is tested in its crate.

use expect_test::expect;

use crate::sandbox::Sandbox;

fn model(modifiers: &str) -> String {
    format!("model M\n  Real x({modifiers});\nend M;\n")
}

fn sides(base: &str, ours: &str, theirs: &str) -> Sandbox {
    Sandbox::with(&[("base.mo", base), ("ours.mo", ours), ("theirs.mo", theirs)])
}

#[test]
fn a_conflict_is_marked_and_reported() {
    let sandbox = sides(&model("min=0"), &model("min=1"), &model("min=2"));
    sandbox.run("merge base.mo ours.mo theirs.mo --diff3 --marker-size 3").is(expect![[r#"
        exit 1
        model M
        <<< ours
          Real x(min=1);
        ||| base
          Real x(min=0);
        ===
          Real x(min=2);
        >>> theirs
        end M;
        ours.mo:2:1: error[conflict]: both sides change `x.min` in `M`
    "#]]);
}

#[test]
fn what_does_not_parse_is_merged_by_lines() {
    sides("a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n").run("merge base.mo ours.mo theirs.mo").is(
        expect![[r#"
            exit 0
            A
            b
            C
            ours.mo:1:1: warning[syntax]: a version does not parse, so this is merged by lines
        "#]],
    );
}

#[test]
fn documents_are_merged_as_their_sources() {
    let sandbox = sides(&model("min=0, max=5"), &model("min=1, max=5"), &model("min=0, max=6"));
    ["base", "ours", "theirs"]
        .iter()
        .for_each(|it| _ = sandbox.run(&format!("to-xml {it}.mo -o {it}.xml")).succeeds());
    sandbox.run("merge base.xml ours.xml theirs.xml -o out.xml").succeeds();
    assert_eq!(sandbox.run("to-mo out.xml").succeeds(), model("min=1, max=6").as_bytes());
}

#[test]
fn libraries_are_merged_file_by_file() {
    let sandbox = Sandbox::new();
    let versions = [
        ("base", "M\nGone\nKept\n", "min=0, max=5"),
        ("ours", "M\nKept\nOurs\n", "min=1, max=5"),
        ("theirs", "M\nGone\nTheirs\n", "min=0, max=6"),
    ];
    for (side, order, modifiers) in versions {
        order.lines().for_each(|name| {
            sandbox.write(&format!("{side}/{name}.mo"), format!("model {name} end {name};"))
        });
        sandbox.write(&format!("{side}/package.order"), order);
        sandbox.write(&format!("{side}/M.mo"), model(modifiers));
    }
    sandbox.write("ours/Kept.mo", "model Kept Real x; end Kept;");
    sandbox.run("merge base ours theirs -o ours").is(expect![[r#"
        exit 1
        ours/Kept.mo:1:1: error[conflict]: one side removes this file, and the other changes it
    "#]]);
    assert_eq!(sandbox.files("ours"), ["Kept.mo", "M.mo", "Ours.mo", "Theirs.mo", "package.order"]);
    assert_eq!(
        [sandbox.read("ours/M.mo"), sandbox.read("ours/package.order")],
        [&model("min=1, max=6"), "M\nOurs\nTheirs\n"]
    );
}

#[cfg(unix)]
#[test]
fn git_merges_through_the_driver_with_or_without_the_name() {
    for driver in ["merge %O %A %B -o %A --name %P --marker-size %L", "merge %O %A %B -o %A"] {
        let sandbox = Sandbox::with(&[(
            ".gitattributes",
            "*.mo merge=modelica\npackage.order merge=modelica\n",
        )]);
        let commit = |start: &str, modifiers, order| {
            sandbox.shell(&[crate::diff::GIT, start].concat()).succeeds();
            sandbox.write("M.mo", model(modifiers));
            sandbox.write("package.order", order);
            sandbox
                .shell(&[crate::diff::GIT, "git add -A; git commit -qm change"].concat())
                .succeeds();
        };
        commit(
            &format!("git init -q -b ours; git config merge.modelica.driver \"'$0' {driver}\""),
            "min=0, max=5",
            "M\n",
        );
        commit("git checkout -qb theirs", "min=0, max=6", "M\nB\n");
        commit("git checkout -qb rival ours", "min=2, max=5", "M\n");
        commit("git checkout -q ours", "min=1, max=5", "M\nA\n");
        sandbox.shell(&[crate::diff::GIT, "git merge -q --no-edit theirs"].concat()).succeeds();
        assert_eq!(
            [sandbox.read("M.mo"), sandbox.read("package.order")],
            [&model("min=1, max=6"), "M\nA\nB\n"]
        );
        sandbox
            .shell(&[crate::diff::GIT, "git merge -q --no-edit rival"].concat())
            .fails_with(1, "error[conflict]");
        assert!(sandbox.read("M.mo").contains("<<<<<<< ours\n"));
    }
}
