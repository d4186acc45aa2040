//! A query gives the same answer on the triples that are loaded for it as on all.

use fastrand::Rng;
use moxml::{AnswerFormat, Graph, Input, Query};

use crate::sandbox::fixture;

const PREDICATES: &[&str] = &[
    "a",
    "mo:extends",
    "mo:hasComponent",
    "mo:type",
    "mo:declaredIn",
    "mo:uses",
    "mo:unit",
    "mo:value",
    "rdfs:domain",
    "rdfs:subClassOf",
    "owl:onProperty",
    "<modelica:/Workshop.Tool#speed>",
];
const CONSTANTS: &[&str] = &[
    "<modelica:/Workshop.Tool>",
    "<modelica:/Workshop.Day#saw-instance>",
    "<modelica:/Workshop.Saw#blade>",
    "<modelica:/Real>",
    "<modelica:/Plant.Decay>",
    "mo:Model",
];

fn pattern(random: &mut Rng, subject: &str, object: &str) -> String {
    let [first, second] = [(); 2].map(|()| random.choice(PREDICATES).unwrap());
    let constant = random.choice(CONSTANTS).unwrap();
    let predicate = match random.u8(..12) {
        0 => "?p".into(),
        1 => format!("{first}*"),
        2 => format!("{first}?/^{second}"),
        3 => format!("({first}|{second}?)"),
        4 => format!("!{first}"),
        _ => first.to_string(),
    };
    match random.u8(..6) {
        0 => format!("{constant} {predicate} {subject} ."),
        1 => format!("{subject} {predicate} {constant} ."),
        2 => format!("?p rdfs:range ?r . {subject} ?p {object} ."),
        _ => format!("{subject} {predicate} {object} ."),
    }
}

#[test]
fn loading_less_changes_no_answer() {
    let input = || Input::path(fixture("ontology/Workshop.mo")).without_environment();
    let whole = Graph::load(input()).unwrap();
    let sorted = |bytes: Vec<u8>| {
        let mut lines: Vec<_> =
            String::from_utf8(bytes).unwrap().lines().map(String::from).collect();
        lines.sort();
        lines
    };
    let mut answered = 0;
    for seed in 0..std::env::var("MOXML_CASES").map_or(300, |it| it.parse().unwrap()) {
        let mut random = Rng::with_seed(seed);
        let joint = random
            .choice(["", "OPTIONAL", "MINUS", "FILTER EXISTS", "FILTER NOT EXISTS", "UNION"])
            .unwrap();
        let (first, second) = (pattern(&mut random, "?a", "?b"), pattern(&mut random, "?a", "?c"));
        let query = Query::new(&format!(
            "SELECT DISTINCT ?a ?b {{ {{ {first} }} {joint} {{ {second} }} }}"
        ))
        .unwrap();
        let (mut on_all, mut on_some) = (Vec::new(), Vec::new());
        whole.answer(&query, AnswerFormat::Tsv, &mut on_all).unwrap();
        moxml::query(input(), &query, AnswerFormat::Tsv, &mut on_some).unwrap();
        let on_all = sorted(on_all);
        answered += (on_all.len() > 1) as usize;
        assert!(on_all == sorted(on_some), "{}", query.text());
    }
    assert!(answered > 0);
}
