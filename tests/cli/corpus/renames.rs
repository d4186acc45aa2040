//! Seeded renames and moves in whole libraries, one on top of the other, and then all the way back.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Library, checked_libraries};
use crate::sandbox::{MOXML, Outcome, Sandbox, assert_same, contents};

/// For each library. A quarter as many classes move.
pub(super) fn cases() -> usize {
    std::env::var("MOXML_RENAMES").map_or(4, |it| it.parse().unwrap())
}

const CLASSES: &str =
    "SELECT ?name { ?class mo:fullName ?name ; mo:within ?library } GROUP BY ?name ORDER BY ?name";
const COMPONENTS: &str = "SELECT (CONCAT(?class, '.', ?own) AS ?name) { ?it a mo:Component ; mo:name ?own ; mo:declaredIn/mo:fullName ?class } ORDER BY ?name";
const PACKAGES: &str = "SELECT ?name { ?class a mo:Package ; mo:fullName ?name . ?inner mo:declaredIn ?class ; a mo:Model } GROUP BY ?name ORDER BY ?name";
const BINDINGS: &str =
    "SELECT ?it ?p ?other { VALUES ?p { mo:type mo:extends mo:uses } ?it ?p ?other }";

pub(super) struct Copy {
    pub sandbox: Sandbox,
    pub library: Library,
    name: String,
    /// Searched before the other libraries.
    first: Option<PathBuf>,
    random: fastrand::Rng,
}

impl Copy {
    pub fn of(library: Library) -> Copy {
        let (sandbox, name) =
            (Sandbox::new(), library.path.file_name().unwrap().to_str().unwrap().to_owned());
        for (path, bytes) in contents(&library.path) {
            bytes.inspect(|bytes| sandbox.write(&format!("{name}/{}", path.display()), bytes));
        }
        Copy { sandbox, library, name, first: None, random: fastrand::Rng::with_seed(6) }
    }

    pub fn searching_first(self, library: &Path) -> Copy {
        Copy { first: Some(library.into()), ..self }
    }

    pub fn run(&self, command: &str, arguments: &[&str]) -> Outcome {
        let places =
            self.first.iter().chain([&self.library.others]).flat_map(|it| [Path::new("-L"), it]);
        self.sandbox.execute(
            Command::new(MOXML).args([command, &self.name]).args(places).args(arguments),
            b"",
        )
    }

    fn ask(&self, query: &str) -> Vec<String> {
        let answer = self.run("query", &["-e", query, "--format", "csv"]).succeeds();
        let mut rows =
            Vec::from_iter(String::from_utf8(answer).unwrap().lines().skip(1).map(String::from));
        rows.retain(|it| {
            it.trim_start_matches("modelica:/").starts_with(&format!("{}.", self.name))
        });
        rows.sort();
        rows
    }

    /// Errors and warnings by rule. Their messages have the names that change.
    pub fn findings(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        for finding in self
            .run("check", &["--format", "json", "--ignore", "missing-resource"])
            .json()["findings"]
            .as_array()
            .unwrap()
        {
            *counts.entry(format!("{} {}", finding["severity"], finding["rule"])).or_default() += 1;
        }
        counts
    }

    /// Makes `count` changes, each of which `pick` proposes as an old name and a new one.
    pub fn change(
        &mut self,
        count: usize,
        mut pick: impl FnMut(&mut fastrand::Rng) -> (String, String),
    ) -> Vec<(String, String)> {
        let (mut done, mut refused) = (Vec::<(String, String)>::new(), 0);
        let is_in = |name: &str, outer: &str| format!("{name}.").starts_with(&format!("{outer}."));
        while done.len() < count {
            let (old, new) = pick(&mut self.random);
            if done.iter().any(|it| is_in(&old, &it.0) || is_in(&new, &it.0))
                || is_in(&new, &old)
                || old == new
            {
                continue;
            }
            let outcome = self.run("rename", &[&old, &new, "--write"]);
            match outcome.code {
                Some(0) => done.push((old, new)),
                // What redeclares an element has been renamed with it.
                Some(2) if outcome.stderr.contains("there is no class or component") => {}
                _ => {
                    println!(
                        "{old} to {new}: {}",
                        outcome.stderr.lines().next().unwrap_or_default()
                    );
                    outcome.fails_with(1, "error[");
                    refused += 1;
                }
            }
        }
        println!("{}: {count} done, {refused} refused", self.name);
        assert!(refused <= 2 + count / 2);
        done
    }

    fn undo(&self, done: &[(String, String)]) {
        done.iter()
            .rev()
            .for_each(|(old, new)| _ = self.run("rename", &[new, old, "--write"]).succeeds());
    }
}

/// A name out of one of `lists`, and a new one for it.
pub(super) fn new_name(random: &mut fastrand::Rng, lists: &[Vec<String>]) -> (String, String) {
    let list = random.choice(lists).unwrap();
    let old = random.choice(list).unwrap();
    (old.clone(), format!("{}.renamed{}", old.rsplit_once('.').unwrap().0, random.u32(..)))
}

pub(super) fn newest() -> impl Iterator<Item = Copy> {
    checked_libraries().into_iter().flatten().skip(2).map(Copy::of)
}

#[test]
fn renaming_breaks_nothing_and_can_be_undone_to_the_byte() {
    for mut copy in newest() {
        let (names, before) = ([copy.ask(CLASSES), copy.ask(COMPONENTS)], copy.findings());
        let done = copy.change(cases(), |random| new_name(random, &names));
        assert_eq!(copy.findings(), before);
        copy.undo(&done);
        assert_same(&copy.library.path, &copy.sandbox.path(&copy.name));
    }
}

#[test]
fn moving_breaks_nothing_and_moving_back_restores_every_binding() {
    for mut copy in newest() {
        let (classes, packages) = (copy.ask(CLASSES), copy.ask(PACKAGES));
        let before = (copy.findings(), copy.ask(BINDINGS));
        let done = copy.change(cases().div_ceil(4), |random| {
            let old = random.choice(&classes).unwrap();
            (
                old.clone(),
                format!(
                    "{}.{}",
                    random.choice(&packages).unwrap(),
                    old.rsplit_once('.').unwrap().1
                ),
            )
        });
        assert_eq!(copy.findings(), before.0);
        copy.undo(&done);
        assert_eq!(copy.findings(), before.0);
        let after = copy.ask(BINDINGS);
        assert_eq!(after.iter().zip(&before.1).find(|(a, b)| a != b), None);
        assert_eq!(after.len(), before.1.len());
    }
}
