//! `serve`: the SPARQL protocol, and what else is served.

mod client;
mod guards;

use std::net::TcpListener;

use serde_json::{Value, json};

use self::client::{Server, encoded, target};
use crate::sandbox::{Sandbox, fixture};

const FORM: &str = "application/x-www-form-urlencoded";
const SPARQL: &str = "application/sparql-query";
const HEIRS: &str = "SELECT ?heir { ?heir mo:extends <modelica:/Plant.Interfaces.TwoPort> }";
const GRAPH: &str = "CONSTRUCT WHERE { ?heir mo:extends <modelica:/Plant.Interfaces.TwoPort> }";
const VALVE: &str = "modelica:/Plant.Components.Valve";

#[test]
fn a_query_comes_in_the_address_in_a_form_or_as_the_body() {
    let server = Server::plant(&[]);
    let form = format!("query={}&output=ignored", encoded(HEIRS).replace("%20", "+"));
    for reply in [
        server.get(&target(HEIRS)),
        server.post("/sparql", FORM, form),
        server.post("/sparql", SPARQL, HEIRS),
        server.post("/sparql", "Application/SPARQL-Query; charset=\"UTF-8\"", HEIRS),
    ] {
        assert_eq!(reply.header("content-type"), "application/sparql-results+json");
        let answer: Value = serde_json::from_str(&reply.body).unwrap();
        assert_eq!(
            answer["results"]["bindings"],
            json!([{"heir": {"type": "uri", "value": VALVE}}])
        );
    }
    server.ask("SELECT ('°+&' AS ?x) {}", "text/csv").is(200, "x\r\n°+&\r\n");
    server.ask("ASK { ?model a mo:Model }", "*/*").is(200, "\"boolean\":true");
}

#[test]
fn each_format_has_its_media_type() {
    let server = Server::plant(&[]);
    for (query, media_type, part) in [
        (HEIRS, "application/sparql-results+json", "\"bindings\""),
        (HEIRS, "application/sparql-results+xml", "<binding name=\"heir\">"),
        (HEIRS, "text/csv", "heir\r\nmodelica:"),
        (HEIRS, "text/tab-separated-values", "?heir\n<modelica:"),
        (GRAPH, "text/turtle", " mo:extends "),
        (GRAPH, "application/n-triples", " <urn:moxml:ontology#extends> "),
        (GRAPH, "application/rdf+xml", "<rdf:RDF"),
        (GRAPH, "application/ld+json", "\"@id\""),
    ] {
        let reply = server.ask(query, media_type);
        reply.is(200, part);
        assert_eq!(reply.header("content-type").split(';').next(), Some(media_type));
        assert_eq!(reply.header("vary"), "Accept");
    }
}

#[test]
fn the_best_acceptable_format_is_chosen() {
    let server = Server::plant(&[]);
    for (query, accept, chosen) in [
        (HEIRS, "*/*", "application/sparql-results+json"),
        (HEIRS, "", "application/sparql-results+json"),
        (HEIRS, "text/*", "text/csv"),
        (HEIRS, "*/*, TEXT/CSV", "text/csv"),
        (
            HEIRS,
            "text/csv;q=0.4, application/sparql-results+xml; q=0.5",
            "application/sparql-results+xml",
        ),
        (HEIRS, "text/*, text/csv;q=0", "text/tab-separated-values"),
        (HEIRS, "text/csv;q=high, application/json;q=0.1", "application/json"),
        (HEIRS, "text/html, application/xml;q=0.9, */*;q=0.8", "application/xml"),
        (HEIRS, "text/html, *; q=.2, */*; q=.2", "application/sparql-results+json"),
        (GRAPH, "*/*", "text/turtle"),
        (
            GRAPH,
            "application/sparql-results+json, application/rdf+xml;q=0.1",
            "application/rdf+xml",
        ),
    ] {
        let reply = server.ask(query, accept);
        assert_eq!(reply.header("content-type").split(';').next(), Some(chosen), "{accept}");
    }
    server.ask(HEIRS, "text/turtle").is(406, "text/csv");
    server.ask(GRAPH, "text/csv").is(406, "text/turtle");
    server.ask(HEIRS, "*/*;q=0").is(406, "");
}

#[test]
fn a_fault_of_syntax_has_its_place() {
    let server = Server::plant(&[]);
    let query = "SELECT *\n{ ?a nope:b ?c }";
    server.ask(query, "*/*").is(400, "line 2, column 6: the prefix `nope:` is not declared");
    let reply = server.ask(query, "text/csv, application/problem+json");
    let problem: Value = serde_json::from_str(&reply.body).unwrap();
    assert_eq!([&problem["status"], &problem["line"], &problem["column"]], [400, 2, 6]);
}

#[test]
fn a_request_needs_exactly_one_query_in_utf8() {
    let server = Server::plant(&[]);
    server.get("/sparql").is(400, "either `query` or `named`");
    server.get(&format!("{}&named=users", target(HEIRS))).is(400, "either `query` or `named`");
    server.get("/sparql?query=ASK%7B%7D&query=ASK%7B%7D").is(400, "more than once");
    server.post(&target(HEIRS), SPARQL, HEIRS).is(400, "more than once");
    server.get("/sparql?query=%FF").is(400, "UTF-8");
    server.get("/sparql?query=%").is(400, "line 1");
    server.post("/sparql", SPARQL, b"ASK {} # \xFF").is(400, "UTF-8");
    server.post("/sparql", "text/plain", HEIRS).is(415, SPARQL);
    server.post("/sparql", "application/sparql-query; charset=utf-16", HEIRS).is(415, "UTF-8");
    server.send("POST /sparql", &[]).is(415, SPARQL);
}

#[test]
fn there_is_only_the_default_graph() {
    let server = Server::plant(&[]);
    for name in ["default-graph-uri", "named-graph-uri"] {
        server.get(&format!("{}&{name}=urn:x", target(HEIRS))).is(400, "only the default graph");
        server.post(&format!("/sparql?{name}=urn:x"), SPARQL, HEIRS).is(400, name);
        server.get(&format!("{}&{name}=", target(HEIRS))).is(200, VALVE);
    }
    server.ask("ASK FROM <urn:x> { ?s ?p ?o }", "*/*").is(200, "false");
    server.ask("ASK { GRAPH ?g { ?s ?p ?o } }", "*/*").is(200, "false");
}

#[test]
fn a_named_query_takes_its_parameters_from_the_request() {
    let server = Server::plant(&[]);
    server.get("/sparql?named=descendants&class=TwoPort").is(200, VALVE);
    server.post("/sparql", FORM, "named=with-unit&unit=m3%2Fs").is(200, "FlowRate");
    server.get("/sparql?named=descendants").is(400, "its parameter `class`");
    server.get("/sparql?named=descendants&class=TwoPart").is(400, "did you mean `TwoPort`?");
    server.get("/sparql?named=nothing").is(400, "no named query `nothing`");
    let echo = target("# $word: text\nSELECT ($word AS ?echo) {}");
    server.get(&format!("{echo}&word=%22%7D")).is(200, r#""value":"\"}""#);

    let listed: Value = serde_json::from_str(&server.get("/queries.json").body).unwrap();
    let queries = listed["queries"].as_array().unwrap();
    assert_eq!(queries.len(), moxml::NAMED_QUERIES.len());
    let users = queries.iter().find(|it| it["name"] == "users").unwrap();
    assert_eq!(users["parameters"], json!([{"name": "class", "kind": "class"}]));
}

#[test]
fn head_is_get_without_the_body() {
    let server = Server::plant(&[]);
    for target in ["/", "/ontology.ttl", "/nothing", &target(HEIRS)] {
        let (get, head) = (server.get(target), server.send(&format!("HEAD {target}"), &[]));
        assert_eq!((head.status, head.body.as_str()), (get.status, ""));
        assert_eq!(head.header("content-length"), get.body.len().to_string());
    }
}

#[test]
fn other_paths_and_methods_are_refused() {
    let server = Server::plant(&[]);
    assert_eq!(server.get("/ontology.ttl").body, moxml::VOCABULARY);
    for target in ["/nothing", "/sparql/", "/../Cargo.toml", "/package.mo"] {
        server.get(target).is(404, "");
    }
    for (start, allowed) in [
        ("PUT /sparql", "GET, HEAD, POST"),
        ("DELETE /sparql", "GET, HEAD, POST"),
        ("OPTIONS /sparql", "GET, HEAD, POST"),
        ("POST /", "GET, HEAD"),
    ] {
        let reply = server.send(start, &[]);
        assert_eq!((reply.status, reply.header("allow")), (405, allowed));
    }
}

#[test]
fn an_rdf_file_and_data_are_served_too() {
    let sandbox = Sandbox::with(&[("site.ttl", "<urn:t1> a <modelica:/Plant.Components.Valve> .")]);
    let mut export = std::process::Command::new(crate::sandbox::MOXML);
    sandbox
        .execute(export.args(["to-rdf", "-o", "plant.nt"]).arg(fixture("Plant")), b"")
        .succeeds();
    let server = Server::start(&sandbox, &["plant.nt", "--data", "site.ttl"]);
    server.get("/sparql?named=descendants&class=TwoPort").is(200, VALVE);
    server.ask("SELECT ?it { ?it a [ mo:name 'Valve' ] }", "text/csv").is(200, "urn:t1");
}

#[test]
fn a_taken_port_is_found_before_the_library_is_read() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    let sandbox = Sandbox::new();
    let outcome = sandbox.run(&format!("serve Missing --port {port}"));
    outcome.fails_with(2, &format!("port {port} is in use"));
    sandbox.run("serve Missing --port 0").fails_with(2, "Missing");
    for timeout in ["0", "NaN", "1e99", "soon"] {
        sandbox.run(&format!("serve Missing --timeout {timeout}")).fails_with(2, "from 0.001");
    }
}
