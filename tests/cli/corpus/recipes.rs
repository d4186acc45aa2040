//! Recipes on the Standard Library: the results pass `check`, and other text is as it was.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use moxml::compose::{self, Options};
use moxml::{Input, Search};

use super::library;
use crate::sandbox::{MOXML, Sandbox, contents, fixture};

/// By file, the lines that are gone and those that are new.
type Changes = BTreeMap<PathBuf, (Vec<String>, Vec<String>)>;

/// Runs a recipe whose `Modelica` is that of the corpus, and checks the folder `result` of its output.
fn run(name: &str, result: &str) -> Option<(Sandbox, Changes)> {
    let (msl, sandbox) = (library("msl-4.1.0")?, Sandbox::new());
    let recipe = fs::read_to_string(fixture(&format!("recipes/msl/{name}.toml"))).unwrap();
    sandbox.write(
        "r.toml",
        recipe.replace("[\"Modelica\"]", &format!("['{}']", msl.join("Modelica").display())),
    );
    for arguments in [
        ["compose", "r.toml", "-o", "out"],
        ["check", &format!("out/{result}"), "--format", "json"],
    ] {
        sandbox.execute(Command::new(MOXML).args(arguments).arg("-L").arg(&msl), b"").succeeds();
    }
    let lines = |bytes: &[u8]| {
        Vec::from_iter(String::from_utf8_lossy(bytes).split_inclusive('\n').map(String::from))
    };
    let without = |all: &[String], others: &[String]| {
        all.iter().filter(|it| !others.contains(it)).cloned().collect()
    };
    let changed = contents(&sandbox.path("out")).into_iter().filter_map(|(path, bytes)| {
        let (old, new) = (fs::read(msl.join(&path)).unwrap_or_default(), bytes?);
        let (old, new) = (old != new).then(|| (lines(&old), lines(&new)))?;
        Some((path, (without(&old, &new), without(&new, &old))))
    });
    let changes = changed.collect();
    Some((sandbox, changes))
}

const CHUA: &str = "Modelica/Electrical/Analog/Examples/ChuaCircuit.mo";

#[test]
fn a_sweep_changes_only_names_and_values() {
    let Some((sandbox, _)) = run("sweep", "Sweep") else { return };
    let original = fs::read_to_string(library("msl-4.1.0").unwrap().join(CHUA)).unwrap();
    let expected = original
        .replace("within Modelica.Electrical.Analog.Examples;", "within Sweep;")
        .replace("model ChuaCircuit", "model Chua2")
        .replace("end ChuaCircuit", "end Chua2")
        .replace("L=18,", "L=18.5,")
        .replace("start=4,", "start=3.5,");
    assert_eq!(sandbox.read("out/Sweep/Chua2.mo"), expected);
    assert!(sandbox.read("out/Sweep/package.mo").contains("uses(Modelica(version=\"4.1.0\"))"));
}

#[test]
fn a_sensor_replaces_one_connection() {
    let Some((_, changes)) = run("sensor", "Modelica") else { return };
    let (gone, new) = &changes[Path::new(CHUA)];
    assert!(
        changes.len() == 1 && gone.len() == 1 && gone[0].contains("connect(L.n, Ro.p)"),
        "{gone:?}"
    );
    assert!(
        new.len() == 3 && new.iter().all(|it| it.contains("probe") && it.contains("annotation"))
    );
}

#[test]
fn an_assertion_reaches_every_one_port_once() {
    let Some((_, changes)) = run("assertion", "Modelica") else { return };
    assert!(changes.len() > 20);
    for (path, (gone, new)) in &changes {
        assert!(
            gone.is_empty()
                && new.iter().all(|it| it.contains("Overvoltage") || it.trim() == "equation"),
            "{path:?}"
        );
    }
    let has = |name| changes.keys().any(|it| it.ends_with(name));
    assert!(has("Basic/Resistor.mo") && has("VoltageSource.mo") && !has("Sources/SineVoltage.mo"));
}

#[test]
fn an_obfuscated_package_keeps_its_public_side() {
    let Some((sandbox, changes)) = run("obfuscate", "Modelica") else { return };
    // Elsewhere only the descendants that use a protected name change.
    let (inside, outside): (Vec<_>, Vec<_>) =
        changes.iter().partition(|it| it.0.starts_with("Modelica/Electrical/Analog"));
    assert!(
        outside.len() < 10
            && outside
                .iter()
                .flat_map(|it| &it.1.1)
                .all(|line| line.contains('_') || line.starts_with("original"))
    );
    assert!(
        inside
            .iter()
            .flat_map(|it| &it.1.1)
            .all(|line| !line.contains("Documentation(") && !line.contains(" // "))
    );
    let interfaces = |path: PathBuf| {
        let query = "SELECT ?c ?i { ?c mo:interface ?i ; mo:within <modelica:/Modelica.Electrical.Analog> FILTER (!CONTAINS(STR(?c), '._')) } ORDER BY ?c";
        let answer = sandbox
            .execute(
                Command::new(MOXML).arg("query").arg(path).args(["-e", query, "--format", "csv"]),
                b"",
            )
            .succeeds();
        Vec::from_iter(String::from_utf8(answer).unwrap().lines().map(String::from))
    };
    let before = interfaces(library("msl-4.1.0").unwrap().join("Modelica/Electrical/Analog"));
    let after = interfaces(sandbox.path("out/Modelica/Electrical/Analog"));
    assert!(after.len() > 200 && after.iter().all(|it| before.contains(it)));
}

#[test]
fn examples_can_be_copied_anywhere_with_their_inheritance_written_out() {
    let Some(msl) = library("msl-4.1.0") else { return };
    let (mut search, mut options) = (Search::default(), Options::default());
    (search.extends, options.libraries) =
        (vec!["Modelica.Icons.Example".into()], vec![msl.clone()]);
    let examples =
        moxml::find(Input::path(msl.join("Modelica")).libraries([&msl]), &search).unwrap().classes;
    let mut composition = compose::open(&[] as &[&str], &options).unwrap();
    let mut done = 0;
    for (index, example) in examples.iter().enumerate().step_by(5) {
        match composition
            .copy(&example.name, &format!("Out.C{index}"))
            .and_then(|copy| composition.inline(&copy, None))
        {
            Ok(()) => done += 1,
            Err(refusal) => assert_eq!(refusal.rule, "changed-meaning", "{refusal}"),
        }
    }
    assert!(done > 90, "{done}");
    assert!(composition.finish().is_ok());
}
