//! The graph of a library: `to-rdf`, and what a store holds.

mod find;
mod laws;
mod query;
mod rules;

use expect_test::{expect, expect_file};

use crate::sandbox::{Sandbox, fixture};

/// A sandbox with copies of these fixtures.
fn with_fixtures(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.write(name, std::fs::read(fixture("ontology").join(name)).unwrap());
    }
    sandbox
}

/// The rows of a query on `arguments`, without the heading.
fn ask(sandbox: &Sandbox, arguments: &str, query: &str) -> Vec<String> {
    sandbox.write("query.rq", query);
    let table = sandbox.run(&format!("query {arguments} -f query.rq")).succeeds();
    let rows = str::from_utf8(&table).unwrap().lines().skip(2);
    rows.map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect()
}

#[test]
fn the_export_of_everything() {
    let turtle = with_fixtures(&["Workshop.mo"]).run("to-rdf Workshop.mo").succeeds();
    expect_file![fixture("ontology/Workshop.ttl")].assert_eq(str::from_utf8(&turtle).unwrap());
}

#[test]
fn the_export_depends_neither_on_the_threads_nor_on_how_the_path_is_spelt() {
    let mut files = vec![("L/package.mo".into(), "package L end L;".into())];
    files.extend((1..400).map(|n| {
        (
            format!("L/M{n}.mo"),
            format!("within L; model M{n} M{} m(k={n}); constant Real k = 1; end M{n};", n / 2),
        )
    }));
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text): &(String, String)| sandbox.write(name, text));
    let mut alone = std::process::Command::new(crate::sandbox::MOXML);
    alone.env("RAYON_NUM_THREADS", "1").arg("to-rdf").arg(sandbox.path("L"));
    assert!(sandbox.run("to-rdf L").succeeds() == sandbox.execute(&mut alone, b"").succeeds());
}

#[test]
fn line_ends_and_encodings_leave_the_graph_as_it_is() {
    let source = "model A \"5 °C\nand up\"\n  Real x \"a\\tb \u{1}\";\nend A;\n";
    let utf16 = "\u{FEFF}"
        .encode_utf16()
        .chain(source.replace('\n', "\r\n").encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    let export = |bytes: &[u8]| Sandbox::new().pipe("to-rdf - --format rdf-xml", bytes).succeeds();
    assert_eq!(export(source.as_bytes()), export(&utf16));
    assert!(!export(source.as_bytes()).contains(&1));
}

#[test]
fn the_ending_of_the_output_chooses_the_syntax() {
    let sandbox = with_fixtures(&["Sky.mo"]);
    for (name, start) in [
        ("a.ttl", "@prefix"),
        ("a.nt", "<modelica:/Sky>"),
        ("a.rdf", "<?xml"),
        ("new/a.OWL", "<?xml"),
        ("a.jsonld", "[{"),
    ] {
        sandbox.run(&format!("to-rdf Sky.mo -o {name}")).succeeds();
        assert!(sandbox.read(name).starts_with(start), "{name}");
        assert_eq!(ask(&sandbox, name, "SELECT ?c { ?c mo:extends ?b }"), ["Sky.Orb"]);
    }
    sandbox.run("to-rdf Sky.mo -o a.txt").fails_with(2, "must end in `.ttl`");
    sandbox
        .run("to-rdf Sky.mo -o Sky.mo --format turtle")
        .fails_with(2, "the name of a source file");
    sandbox.run("to-rdf Missing.mo -o a.ttl").fails_with(2, "cannot read");
    assert!(
        sandbox.read("a.ttl").contains("Sky.Orb") && sandbox.read("Sky.mo").starts_with("package")
    );
}

#[test]
fn a_broken_file_is_reported_and_left_out() {
    let sandbox = Sandbox::with(&[
        ("L/package.mo", "package L annotation(uses(Far(version=\"1\"))); end L;"),
        ("L/A.mo", "within L; model A Real x = ; end A;"),
        ("L/B.mo", "within L; model B extends Far.Base; end B;"),
        ("q.rq", "SELECT ?c { ?c a owl:Class }"),
    ]);
    sandbox.run("query L -f q.rq").is(expect![[r#"
        exit 1
        c
        ---
        L
        L.B
        L/A.mo:1:28: error[syntax]: expected an expression, found `;`
          1 | within L; model A Real x = ; end A;
            |                            ^
        note: the library `Far` is not found: give its folder with `-L` or in MODELICAPATH
    "#]]);
}

#[test]
fn a_store_has_the_classes_that_are_needed_from_other_libraries_and_an_export_has_not() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "model A Lib.P.Part part; Real x = Lib.f(Lib.Constants.c); end A;"),
        (
            "libs/Lib.mo",
            "package Lib
               package P model Part extends Base; end Part; model Base end Base; model Idle end Idle; end P;
               package Constants constant Real c = 1; end Constants;
               function f input Real u; output Real y = g(u); end f;
               function g input Real u; output Real y = u; end g;
             end Lib;",
        ),
        ("idle.ttl", "<urn:example:a> a <modelica:/Lib.P.Idle> ."),
    ]);
    let query = "SELECT ?c { ?c a mo:Dependency } ORDER BY ?c";
    let needed = ["Lib", "Lib.Constants", "Lib.P", "Lib.P.Base", "Lib.P.Part", "Lib.f", "Lib.g"];
    assert_eq!(ask(&sandbox, "A.mo -L libs", query), needed);
    assert!(ask(&sandbox, "A.mo -L libs --data idle.ttl", query).contains(&"Lib.P.Idle".into()));
    sandbox.run("to-rdf A.mo -L libs -o a.ttl").succeeds();
    assert_eq!(ask(&sandbox, "a.ttl", "SELECT ?c { ?c a owl:Class }"), ["A"]);
}

#[test]
fn a_graph_holds_one_version_of_a_library_and_the_rules_see_all() {
    let sandbox = Sandbox::with(&[
        ("all/L 1.0/package.mo", "package L type T = Real(min=1, max=0); end L;"),
        ("all/L 2.0/package.mo", "package L type U = Real(min=2, max=0); end L;"),
        ("q.rq", "SELECT ?c { ?c a mo:Type }"),
    ]);
    sandbox.run("query all -f q.rq").is(expect![[r#"
        exit 0
        c
        ---
        L.U
        note: `all/L 1.0/package.mo` is left out: a graph holds one version of each library
    "#]]);
    assert_eq!(
        sandbox.run("check all --format json").json()["findings"].as_array().unwrap().len(),
        2
    );
}

#[test]
fn a_file_out_of_its_library_keeps_its_full_name() {
    let sandbox = Sandbox::with(&[("A.mo", "within Far.Away; model A Real x; end A;")]);
    assert_eq!(ask(&sandbox, "A.mo", "SELECT ?x { ?c mo:hasComponent ?x }"), ["Far.Away.A.x"]);
}
