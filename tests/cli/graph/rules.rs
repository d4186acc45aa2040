//! The consistency rules. Each also has its example in the manual.

use expect_test::{Expect, expect};

use super::with_fixtures;
use crate::sandbox::{Sandbox, fixture};

fn findings(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let result = sandbox.run(&format!("check {arguments} --format json")).json();
    let line = |it: &serde_json::Value| {
        let [file, severity, rule, message] =
            ["file", "severity", "rule", "message"].map(|key| it[key].as_str().unwrap());
        format!("{file}:{}:{} {severity} {rule}: {message}\n", it["line"], it["column"])
    };
    result["findings"].as_array().unwrap().iter().map(line).collect()
}

fn check(source: &str, data: &str, expected: Expect) {
    let prefixes = "@prefix : <urn:example:> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .";
    let sandbox = Sandbox::with(&[("A.mo", source), ("a.ttl", &format!("{prefixes}{data}"))]);
    expected.assert_eq(&findings(&sandbox, "A.mo --data a.ttl").concat());
}

#[test]
fn the_three_faults_of_instance_data_and_none_once_corrected() {
    let sandbox = with_fixtures(&["Sky.mo", "sky.ttl"]);
    expect![[r#"
        sky.ttl:10:3 error cardinality-violation: `<urn:example:moon>` has 2 values for `Sky.Orb.g`, and may have 1 at most
        sky.ttl:10:3 error range-mismatch: `<urn:example:moon>` has the value `strong` for `Sky.Orb.g`, whose type is `xsd:double`
        sky.ttl:15:3 error domain-mismatch: `<urn:example:rock>` has a value for `Sky.Orb.radius`, but is no `Sky.Orb`
    "#]].assert_eq(&findings(&sandbox, "Sky.mo --data sky.ttl").concat());

    let data = sandbox.read("sky.ttl");
    sandbox.write(
        "good.ttl",
        data.replace(";\n  orb:g \"strong\"", "").replace(";\n  orb:radius 1.738e6 .", "."),
    );
    assert_eq!(findings(&sandbox, "Sky.mo --data good.ttl --strict"), [""; 0]);

    let export = String::from_utf8(sandbox.run("to-rdf Sky.mo").succeeds()).unwrap();
    sandbox.write("all.ttl", export + &data);
    assert_eq!(findings(&sandbox, "all.ttl").len(), 3);
}

#[test]
fn data_in_rdf_xml_has_its_lines_too() {
    let sandbox = with_fixtures(&["Sky.mo"]);
    sandbox.write(
        "a.owl",
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:orb="modelica:/Sky.Orb#">
  <rdf:Description rdf:about="urn:example:moon">
    <rdf:type rdf:resource="modelica:/Sky.Orb"/>
    <orb:g rdf:datatype="http://www.w3.org/2001/XMLSchema#float">6.672e-11</orb:g>
    <orb:radius rdf:datatype="http://www.w3.org/2001/XMLSchema#float">wide</orb:radius>
  </rdf:Description>
</rdf:RDF>"#,
    );
    expect![[r#"
        a.owl:5:5 error range-mismatch: `<urn:example:moon>` has the value `wide` for `Sky.Orb.radius`, whose type is `xsd:double`
    "#]].assert_eq(&findings(&sandbox, "Sky.mo --data a.owl").concat());
}

#[test]
fn what_a_language_rule_reports_is_reported_once() {
    let source = "model A
  record R constant Real c; Real x; end R;
  R r(c=1,
    c=2,
    x=
      \"far\",
    y=3);
end A;";
    check(
        source,
        "",
        expect![[r#"
        A.mo:4:5 error duplicate-modifier: `c` is given a value twice
        A.mo:6:7 error literal-type: `x` is a Real, but `"far"` is a String
        A.mo:7:5 error unresolved-modifier: `A.R` has no element `y`
    "#]],
    );
}

#[test]
fn values_of_each_type() {
    check(
        "record R type E = enumeration(a, b); record P end P; record Q extends P; end Q;
           Real x; Integer n; Boolean b; String s; E e; P p; end R;",
        "
:q a <modelica:/R.Q> .
:good a <modelica:/R> ; <modelica:/R#x> 1, 1.5, 1e3 ; <modelica:/R#n> 2, \"3\"^^xsd:int ; <modelica:/R#b> true ;
  <modelica:/R#s> \"a\", \"b\"@en ; <modelica:/R#e> <modelica:/R.E#a> ; <modelica:/R#p> :q .
:bad a <modelica:/R> ;
  <modelica:/R#x> \"1\" ;
  <modelica:/R#n> 2.5 ;
  <modelica:/R#b> \"yes\"^^xsd:boolean ;
  <modelica:/R#s> 1 ;
  <modelica:/R#e> \"a\" ;
  <modelica:/R#p> :good .",
        expect![[r#"
            a.ttl:6:3 error range-mismatch: `<urn:example:bad>` has the value `1` for `R.x`, whose type is `xsd:double`
            a.ttl:7:3 error range-mismatch: `<urn:example:bad>` has the value `2.5` for `R.n`, whose type is `xsd:integer`
            a.ttl:8:3 error range-mismatch: `<urn:example:bad>` has the value `yes` for `R.b`, whose type is `xsd:boolean`
            a.ttl:9:3 error range-mismatch: `<urn:example:bad>` has the value `1` for `R.s`, whose type is `xsd:string`
            a.ttl:10:3 error range-mismatch: `<urn:example:bad>` has the value `a` for `R.e`, whose type is `R.E`
            a.ttl:11:3 error range-mismatch: `<urn:example:bad>` has the value `<urn:example:good>` for `R.p`, whose type is `R.P`
        "#]],
    );
}

#[test]
fn the_ontology_of_a_team_is_checked_like_ours() {
    check(
        "package A record Fast end Fast; record Cheap end Cheap;
  record Both extends Fast; extends Cheap; end Both;
  record Later extends Both; end Later;
  record Spec constant Real needed; constant Real given = 1; end Spec;
end A;",
        "
<modelica:/A.Fast> owl:disjointWith <modelica:/A.Cheap> .
:owner rdfs:domain :Asset .
:Asset rdfs:subClassOf [ owl:onProperty :owner ; owl:minCardinality 2 ] .
:Private rdfs:subClassOf :Asset , [ owl:onProperty :owner ; owl:maxCardinality 1 ] .
:pump a :Asset ; :owner :north .
:spec a <modelica:/A.Spec> ;
  :owner :north .",
        expect![[r#"
            A.mo:2:10 error contradictory-constraints: `A.Both` inherits from `A.Fast` and `A.Cheap`, which are disjoint
            a.ttl:5:1 error contradictory-constraints: `<urn:example:Private>` must have at least 2 values for `<urn:example:owner>`, but at most 1
            a.ttl:6:1 error cardinality-violation: `<urn:example:pump>` has 1 values for `<urn:example:owner>`, and must have 2 at least
            a.ttl:7:1 error cardinality-violation: `<urn:example:spec>` has 0 values for `A.Spec.needed`, and must have 1 at least
            a.ttl:8:3 error domain-mismatch: `<urn:example:spec>` has a value for `<urn:example:owner>`, but is no `<urn:example:Asset>`
        "#]],
    );
}

#[test]
fn bounds_are_blamed_where_they_go_wrong() {
    check(
        "package A
  type Empty = Real(min=2, max=1);
  type Alias = Empty(unit=\"m\");
  model Base parameter Real x(min=0) = 4; Empty e; end Base;
  model Uses Base low(x=-1), fixed(final x=-1), narrow(x.max=-1), started(x(start=-5)); end Uses;
  model High extends Base(x(min=3)); end High;
  model Low extends Base(x(max=2)=1); end Low;
  model Both extends High; extends Low; end Both;
  model Raised extends Base(x(min=9)); end Raised;
  model Sized parameter Integer n(min=1) = 0 annotation(Dialog(connectorSizing=true)); end Sized;
  model Fixed constant Integer c(max=1) = 2; end Fixed;
end A;",
        "",
        expect![[r#"
            A.mo:2:8 error empty-range: `A.Empty` can have no value here: its `min` 2 is above its `max` 1
            A.mo:5:23 warning out-of-bounds: `A.Base.x` is -1 here, which is below its `min` 0
            A.mo:5:36 error out-of-bounds: `A.Base.x` is -1 here, which is below its `min` 0
            A.mo:5:56 error empty-range: `A.Base.x` can have no value here: its `min` 0 is above its `max` -1
            A.mo:8:28 error contradictory-constraints: `x` is at least 4 in `A.High`, but at most 1 in `A.Low`
            A.mo:9:31 warning out-of-bounds: `A.Base.x` is 4 here, which is below its `min` 9
            A.mo:11:32 error out-of-bounds: `A.Fixed.c` is 2 here, which is above its `max` 1
        "#]],
    );
}

#[test]
fn a_fault_in_another_library_is_not_ours() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "model A Lib.T x; end A;"),
        ("Lib.mo", "package Lib type T = Real(min=1, max=0); end Lib;"),
    ]);
    assert_eq!(findings(&sandbox, "A.mo -L Lib.mo"), [""; 0]);
}

#[test]
fn a_team_adds_its_rules() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "model A\n  Real x;\nequation\n  x = 1;\nend A;\n"),
        (
            "rules/no-equations.rq",
            "# Equations are kept elsewhere\nSELECT ?equation { ?equation a mo:Equation }",
        ),
        (
            "rules/described.rq",
            "# severity: warning\nSELECT ?focus ('`{focus}` has no description' AS ?message) { ?focus a mo:Component MINUS { ?focus mo:description ?any } }",
        ),
        ("rules/README.md", "Not a rule"),
    ]);
    sandbox.run("check A.mo --rules rules").is(expect![[r#"
        exit 1
        A.mo:2:8: warning[described]: `A.x` has no description
          2 |   Real x;
            |        ^
        A.mo:4:3: error[no-equations]: Equations are kept elsewhere; equation: `A.equation-1`
          4 |   x = 1;
            |   ^
    "#]]);
    sandbox.run("check A.mo --rules rules --ignore no-equations").succeeds();
    let log = sandbox.run("check A.mo --rules rules --format sarif").json();
    assert_eq!(
        log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap().last().unwrap()["id"],
        "no-equations"
    );
}

#[test]
fn a_wrong_rule_stops_the_check() {
    for (name, text, message) in [
        ("a", "SELECT ?x { ?x }", "a.rq:1:16: error[sparql]"),
        ("a", "ASK {}", "must be a `SELECT`"),
        ("a", "# severity: fatal\nSELECT * {}", "`error` or `warning`"),
        ("within", "SELECT * {}", "the name of another rule"),
    ] {
        let sandbox =
            Sandbox::with(&[("A.mo", "model A end A;"), (&format!("rules/{name}.rq"), text)]);
        sandbox.run("check A.mo --rules rules").fails_with(2, message);
    }
}

#[test]
fn the_graph_obeys_its_own_vocabulary() {
    let sandbox = with_fixtures(&["Workshop.mo"]);
    sandbox.write("modelica.ttl", std::fs::read(fixture("../ontology/modelica.ttl")).unwrap());
    let arguments = "Workshop.mo --data modelica.ttl --ignore missing-library";
    assert_eq!(findings(&sandbox, arguments), [""; 0]);
    sandbox
        .write("modelica.ttl", sandbox.read("modelica.ttl") + "mo:unit rdfs:range xsd:integer .");
    assert!(findings(&sandbox, arguments).concat().contains("range-mismatch"));
}
