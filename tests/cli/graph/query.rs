//! `moxml query`. The answers of the named queries are also held against rdflib.

use expect_test::{Expect, expect, expect_file};

use super::{ask, with_fixtures};
use crate::sandbox::fixture;

fn check(query: &str, options: &str, expected: Expect) {
    let sandbox = with_fixtures(&["Sky.mo"]);
    sandbox.write("q.rq", query);
    sandbox.run(format!("query Sky.mo -f q.rq {options}").trim()).is(expected);
}

const MASSES: &str = "SELECT ?body ?mass ?radius {
  ?body <modelica:/Sky.Thing#mass> ?mass OPTIONAL { ?body <modelica:/Sky.Orb#radius> ?radius }
} ORDER BY ?body";

#[test]
fn rows_in_each_format() {
    check(
        MASSES,
        "",
        expect![[r#"
        exit 0
        body                     mass      radius
        -----------------------  --------  -------
        Sky.Night.moon-instance  7.382e22  1738000
        Sky.Night.rock-instance  7.382e22
    "#]],
    );
    let sandbox = with_fixtures(&["Sky.mo"]);
    sandbox.write("q.rq", MASSES);
    let answer = |format| sandbox.run(&format!("query Sky.mo -f q.rq --format {format}"));
    let last_line = |format| {
        String::from_utf8(answer(format).succeeds()).unwrap().lines().last().unwrap().to_owned()
    };
    assert_eq!(last_line("csv"), "modelica:/Sky.Night#rock-instance,7.382e22,");
    assert_eq!(last_line("tsv"), "<modelica:/Sky.Night#rock-instance>\t7.382e22\t");
    let mass = &answer("json").json()["results"]["bindings"][0]["mass"];
    assert_eq!(mass["datatype"], "http://www.w3.org/2001/XMLSchema#double");
}

#[test]
fn the_other_forms_of_query() {
    check(
        "ASK { ?c rdfs:subClassOf+ <modelica:/Sky.Orb> }",
        "",
        expect![[r#"
        exit 0
        false
    "#]],
    );
    check(
        "ASK { ?c a mo:Model }",
        "--format json",
        expect![[r#"
        exit 0
        {"head":{},"boolean":true}
    "#]],
    );
    check(
        "CONSTRUCT { ?b <urn:example:child> ?c } { ?c mo:extends ?b }",
        "--format tsv",
        expect![[r#"
            exit 0
            ?subject	?predicate	?object
            <modelica:/Sky.Thing>	<urn:example:child>	<modelica:/Sky.Orb>
        "#]],
    );
    check(
        "DESCRIBE <modelica:/Sky.Night#rock-instance>",
        "",
        expect![[r#"
        exit 0
        @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix mo: <urn:moxml:ontology#> .
        <modelica:/Sky.Night#rock-instance> a <modelica:/Sky.Thing> , owl:NamedIndividual ;
        	mo:line 15 ;
        	mo:column 11 ;
        	mo:endLine 15 ;
        	mo:declaredIn <modelica:/Sky.Night> ;
        	<modelica:/Sky.Thing#mass> 7.382e22 ;
        	<modelica:/Sky.Thing#name> "some rock" ;
        	mo:standsFor <modelica:/Sky.Night#rock> .
    "#]],
    );
}

#[test]
fn a_syntax_error_points_at_its_word() {
    check(
        "SELEC ?x {}",
        "",
        expect![[r#"
        exit 2
        q.rq:1:1: error[sparql]: `SELEC` cannot stand here
          1 | SELEC ?x {}
            | ^^^^^
    "#]],
    );
    check(
        "# é\r\nSELECT ?x {\r\n  ?x mo:name \"é\" ?z .\r\n}",
        "",
        expect![[r#"
        exit 2
        q.rq:3:18: error[sparql]: `?z` cannot stand here
          3 |   ?x mo:name "é" ?z .
            |                  ^^
    "#]],
    );
    check(
        "SELECT ?x { ?x a mo:Model\n",
        "",
        expect![[r#"
        exit 2
        q.rq:1:26: error[sparql]: the query ends too early
          1 | SELECT ?x { ?x a mo:Model
            |                          ^
    "#]],
    );
    check(
        "SELECT ?x { ?x dc:title ?y }",
        "",
        expect![[r#"
        exit 2
        q.rq:1:16: error[sparql]: the prefix `dc:` is not declared
          1 | SELECT ?x { ?x dc:title ?y }
            |                ^^^^^^^^
    "#]],
    );
    check(
        "PREFIX m: <modelica:/> ASK { m:A.B.C ?p ?o }",
        "",
        expect![[r#"
        exit 2
        q.rq:1:30: error[sparql]: `m:A.B.C` cannot stand here
          1 | PREFIX m: <modelica:/> ASK { m:A.B.C ?p ?o }
            |                              ^^^^^^^
            = help: write a class as its whole IRI: `<modelica:/Library.Package.Class>`
    "#]],
    );
    check(
        "INSERT DATA { <a:a> <a:b> 1 }",
        "",
        expect![[r#"
        exit 2
        q.rq:1:1: error[sparql]: `INSERT` cannot stand here
          1 | INSERT DATA { <a:a> <a:b> 1 }
            | ^^^^^^
    "#]],
    );
}

#[test]
fn values_of_all_kinds_can_be_sorted_together() {
    let sandbox = with_fixtures(&["Workshop.mo"]);
    let sorted = ask(&sandbox, "Workshop.mo", "SELECT DISTINCT ?o { ?s ?p ?o } ORDER BY DESC(?o)");
    assert_eq!(sorted[..2], ["3600", "700"]);
}

#[test]
fn no_request_is_made() {
    check(
        "SELECT * { SERVICE <urn:example:elsewhere> { ?s ?p ?o } }",
        "",
        expect![[r#"
        exit 2
        error: `SERVICE` is not supported: moxml makes no requests
    "#]],
    );
}

#[test]
fn a_huge_query_is_answered_or_refused() {
    let sandbox = with_fixtures(&["Sky.mo"]);
    assert_eq!(
        ask(&sandbox, "Sky.mo", &format!("SELECT (0{} AS ?n) {{}}", "+1".repeat(5_000))),
        ["5000"]
    );
    for query in [format!("ASK {}", "{".repeat(1_000)), format!("ASK {{}}{}", " ".repeat(1 << 20))]
    {
        sandbox.write("q.rq", query);
        sandbox.run("query Sky.mo -f q.rq").fails_with(2, "error[limit]");
    }
}

#[test]
fn data_joins_the_classes() {
    let sandbox = with_fixtures(&["Sky.mo", "sky.ttl"]);
    sandbox.write("a.nt", "_:x <urn:example:p> \"1\" .\n");
    sandbox.write("b.nt", "_:x <urn:example:p> \"2\" .\n");
    let query = "SELECT ?thing { ?thing a/mo:extends <modelica:/Sky.Thing> } ORDER BY ?thing";
    assert_eq!(
        ask(&sandbox, "Sky.mo --data sky.ttl", query),
        ["Sky.Night.moon-instance", "<urn:example:moon>"]
    );
    assert_eq!(ask(&sandbox, "a.nt --data b.nt", "SELECT DISTINCT ?s { ?s ?p ?o }").len(), 2);
    sandbox.run("query Sky.mo --data Sky.mo --named experiments").fails_with(2, "must end in");
}

#[test]
fn a_query_of_the_user_can_have_parameters() {
    let query = "# $type: class\n# $name: text\nSELECT ?c { ?c mo:type $type ; mo:name $name }";
    check(
        query,
        "-p type=Orb -p name=moon",
        expect![[r#"
        exit 0
        c
        --------------
        Sky.Night.moon
    "#]],
    );
    check(
        query,
        "-p type=Orb",
        expect![[r#"
        exit 2
        error: the query needs a text for its parameter `name`
    "#]],
    );
    check(
        query,
        "-p type=Sky.Ord -p name=\"}",
        expect![[r#"
        exit 2
        error: there is no class `Sky.Ord`; did you mean `Sky.Orb`?
    "#]],
    );
}

#[test]
fn the_named_queries() {
    let sandbox = with_fixtures(&["Workshop.mo"]);
    let mut shown = String::new();
    for line in std::fs::read_to_string(fixture("ontology/named-queries.txt")).unwrap().lines() {
        if let Some(arguments) = line.strip_prefix("$ ") {
            let answer = sandbox.run(&format!("query Workshop.mo --named {arguments}")).succeeds();
            shown += &format!("{line}\n{}\n", String::from_utf8(answer).unwrap());
        }
    }
    expect_file![fixture("ontology/named-queries.txt")].assert_eq(&shown);
    let files = fixture("../ontology/queries").read_dir().unwrap().count();
    assert_eq!(moxml::NAMED_QUERIES.len(), files);
    assert!(moxml::NAMED_QUERIES.iter().all(|(name, _)| shown.contains(&format!("$ {name}"))));
}
