//! What the server refuses, and what it outlasts.

use std::io::{ErrorKind, Read};
use std::net::TcpListener;
use std::time::{Duration, Instant};

use super::client::{Reply, Server, encoded, target};
use super::{FORM, HEIRS, SPARQL, VALVE};
use crate::sandbox::Sandbox;

/// More than run at once on any machine.
const MANY_QUERIES: usize = 20;

/// Patterns that share no variable, so that the engine multiplies rows that it has already read.
fn product(patterns: usize) -> String {
    (0..patterns).map(|it| format!("?s{it} ?p{it} ?o{it} . ")).collect()
}

/// It reads no triples, which is where the engine would notice a cancellation, and holds few rows.
fn endless() -> String {
    let numbers: String = (0..400).map(|it| format!("{it} ")).collect();
    let values = |name| format!("VALUES ?{name} {{ {numbers} }}");
    let pairs = |a, b| format!("{{ SELECT * {{ {} {} }} LIMIT 1000000 }}", values(a), values(b));
    format!("SELECT (COUNT(*) AS ?n) {{ {} {} }}", pairs('a', 'b'), pairs('c', 'd'))
}

#[test]
fn only_loopback_names_pass_as_the_host() {
    let server = Server::plant(&[]);
    let status = |target: &str, hosts: &[&str]| {
        let hosts: String = hosts.iter().map(|it| format!("Host: {it}\r\n")).collect();
        let request = format!("GET {target} HTTP/1.1\r\n{hosts}Connection: close\r\n\r\n");
        Reply::read(server.open(request)).status
    };
    for host in ["127.0.0.1:80", "localhost:8765", "LOCALHOST:1", "[::1]:8765", "localhost"] {
        assert_eq!(status("/", &[host]), 200, "{host}");
    }
    for host in [
        "other.test:8765",
        "localhost.other.test:80",
        "127.0.0.1.other.test",
        "localhost:80@other.test",
        "localhost:",
        "localhost:+80",
        "0.0.0.0:80",
        "",
    ] {
        assert_eq!([status("/", &[host]), status(&target(HEIRS), &[host])], [403; 2], "{host}");
    }
    assert_eq!(status("/", &[]), 403);
    assert_eq!(status("/", &["localhost:80", "other.test"]), 403);
    assert_eq!(status("http://other.test/", &["localhost:80"]), 403);
}

#[test]
fn other_web_pages_get_nothing() {
    let server = Server::plant(&[]);
    let start = format!("GET {}", target(HEIRS));
    let own = server.send(&start, &[&format!("Origin: http://127.0.0.1:{}", server.port)]);
    own.is(200, VALVE);
    assert!(!own.head.contains("access-control"));
    assert!(own.header("content-security-policy").contains("sandbox"));
    for header in ["Origin: http://other.test", "Origin: null", "Sec-Fetch-Site: cross-site"] {
        server.send(&start, &[header]).is(403, "other web pages");
    }
    let page = server.send("GET /", &["Sec-Fetch-Site: cross-site"]);
    let policy = page.header("content-security-policy");
    assert!(
        policy.starts_with("default-src 'none'; script-src 'self';") && !policy.contains("unsafe")
    );
    assert_eq!((page.status, page.header("x-content-type-options")), (200, "nosniff"));
}

#[test]
fn updates_are_refused() {
    let server = Server::plant(&[]);
    let update = "DELETE WHERE { ?s ?p ?o }";
    server.post("/sparql", "application/sparql-update", update).is(403, "read-only");
    server.post("/sparql", FORM, format!("update={}", encoded(update))).is(403, "read-only");
    server.post("/sparql", SPARQL, update).is(400, "line 1");
    server.ask(HEIRS, "*/*").is(200, VALVE);
}

#[test]
fn no_query_makes_a_request() {
    let (server, other) = (Server::plant(&[]), TcpListener::bind("127.0.0.1:0").unwrap());
    let iri = format!("<http://{}/>", other.local_addr().unwrap());
    server.ask(&format!("SELECT * {{ SERVICE {iri} {{ ?s ?p ?o }} }}"), "*/*").is(400, "`SERVICE`");
    server.ask(&format!("ASK {{ SERVICE SILENT {iri} {{ ?s ?p ?o }} }}"), "*/*").is(200, "");
    server.ask(&format!("ASK FROM {iri} {{ ?s ?p ?o }}"), "*/*").is(200, "false");
    server.ask(&format!("DESCRIBE {iri}"), "*/*").is(200, "");
    other.set_nonblocking(true).unwrap();
    assert_eq!(other.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn a_request_has_a_limit() {
    let server = Server::plant(&[]);
    let blanks = " ".repeat(2 << 20);
    server.post("/sparql", SPARQL, &blanks).is(413, "1 MB");
    let content_type = format!("Content-Type: {SPARQL}");
    server.send("POST /sparql", &[&content_type, "Content-Length: 99999999999"]).is(413, "1 MB");
    let head = server.head("POST /sparql", &[&content_type, "Transfer-Encoding: chunked"]);
    Reply::read(server.open(format!("{head}200000\r\n{blanks}\r\n0\r\n\r\n"))).is(413, "1 MB");
    Reply::read(server.open(format!("{head}nonsense\r\n"))).is(400, "broken");
    server.get(&format!("/sparql?query={}", "+".repeat(70_000))).is(414, "");
    server.send("GET /", &[&format!("Padding: {}", "x".repeat(200_000))]).is(431, "");
    server.post("/sparql", SPARQL, format!("ASK {}", "{".repeat(5000))).is(400, "levels");
    Reply::read(server.open(b"\x00\xFF nonsense\r\n\r\n")).is(400, "");
    server.ask(HEIRS, "*/*").is(200, VALVE);
}

#[test]
fn an_answer_and_the_rows_behind_it_have_limits() {
    let server = Server::plant(&["--timeout", "60"]);
    let wide = format!("SELECT ('{}' AS ?text) {{ {} }}", "x".repeat(20_000), product(2));
    server.ask(&wide, "text/csv").is(422, "64 MB");
    let sorted = format!("SELECT * {{ {} }} ORDER BY ?o0 LIMIT 1", product(4));
    server.ask(&sorted, "*/*").is(400, "values at once");
}

#[test]
fn queries_end_at_the_deadline_and_give_their_turns_back() {
    let server = Server::plant(&["--timeout", "1"]);
    let (request, start) =
        (server.head(&format!("GET {}", target(&endless())), &[]), Instant::now());
    let waiting: Vec<_> = (0..MANY_QUERIES).map(|_| server.open(&request)).collect();
    server.get("/").is(200, "<html");
    waiting.into_iter().for_each(|it| Reply::read(it).is(503, "limit of 1 s"));
    assert!(start.elapsed() < Duration::from_secs(10));
    server.ask(HEIRS, "*/*").is(200, VALVE);
}

#[test]
fn a_query_that_would_stall_the_parser_is_refused() {
    // The parser takes twice as long for each level of this, and cannot be stopped.
    let query = format!("ASK {{ FILTER ({}1{}) }}", "!(".repeat(60), ")".repeat(60));
    let server = Server::plant(&[]);
    let reply = server.ask(&query, "*/*");
    assert!(reply.status == 400 && reply.body.contains("levels of brackets"), "{}", reply.body);
    server.ask(HEIRS, "*/*").is(200, VALVE);
}

#[test]
fn a_query_ends_when_its_client_leaves() {
    let server = Server::plant(&["--timeout", "600"]);
    let request = server.head(&format!("GET {}", target(&endless())), &[]);
    let waiting: Vec<_> = (0..MANY_QUERIES).map(|_| server.open(&request)).collect();
    std::thread::sleep(Duration::from_millis(300));
    drop(waiting);
    server.ask(HEIRS, "*/*").is(200, VALVE);
}

#[test]
fn idle_and_slow_clients_block_no_one_and_are_sent_away() {
    let server = Server::plant(&[]);
    let mut idle: Vec<_> = (0..210).map(|_| server.open("GET / HT")).collect();
    let head =
        server.head("POST /sparql", &[&format!("Content-Type: {SPARQL}"), "Content-Length: 9"]);
    let slow_writer = server.open(format!("{head}ASK"));
    let large = format!("SELECT ('{}' AS ?text) {{ {} }}", "x".repeat(10_000), product(1));
    let _never_reading = server.open(server.head(&format!("GET {}", target(&large)), &[]));

    let start = Instant::now();
    server.ask(HEIRS, "*/*").is(200, VALVE);
    assert!(start.elapsed() < Duration::from_secs(5));
    Reply::read(slow_writer).is(408, "too slowly");
    idle.pop().unwrap().read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn of_the_files_only_the_images_in_a_library_are_served() {
    let sandbox = Sandbox::with(&[
        ("Lib 1.0/package.mo", "package Lib end Lib;"),
        ("Lib 1.0/Sub/package.mo", "within Lib; package Sub end Sub;"),
        ("Lib 1.0/Sub/a b.svg", "<svg/>"),
        ("Lib 1.0/notes.txt", "private"),
        ("outside.png", "private"),
    ]);
    #[cfg(unix)]
    for (name, original) in [("out.png", "outside.png"), ("notes.png", "Lib 1.0/notes.txt")] {
        std::os::unix::fs::symlink(sandbox.path(original), sandbox.path("Lib 1.0").join(name))
            .unwrap();
    }
    let server = Server::start(&sandbox, &["Lib 1.0"]);
    for address in ["Lib/Sub/a%20b.svg", "Lib.Sub/a%20b.svg"] {
        let image = server.get(&format!("/images/{address}"));
        image.is(200, "<svg/>");
        assert!(image.header("content-security-policy").contains("sandbox"));
    }
    let absolute = format!("Lib/{}", encoded(sandbox.path("outside.png").to_str().unwrap()));
    for address in [
        "Lib/notes.txt",
        "Lib/package.mo",
        "Lib/../outside.png",
        "Lib/%2E%2E%2Foutside.png",
        "Lib/out.png",
        "Lib/notes.png",
        "Lib/%00.png",
        "Other/outside.png",
        &absolute,
    ] {
        server.get(&format!("/images/{address}")).is(404, "");
    }
}
