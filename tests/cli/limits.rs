//! Input at the limits is converted, and input past them is refused in little memory.

use std::fs::File;

use crate::sandbox::{Outcome, Sandbox};

#[cfg(target_os = "linux")]
fn run_in_2_gb(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.shell(&format!("ulimit -v 2000000; RAYON_NUM_THREADS=2 moxml {arguments}"))
}

#[cfg(not(target_os = "linux"))]
fn run_in_2_gb(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.run(arguments)
}

fn assert_comes_back(source: &str) {
    let sandbox = Sandbox::with(&[("A.mo", source)]);
    run_in_2_gb(&sandbox, "to-xml A.mo -o A.xml").succeeds();
    assert!(sandbox.read("A.xml").len() < 200 * source.len(), "the XML grows in step");
    assert!(run_in_2_gb(&sandbox, "to-mo A.xml").succeeds() == source.as_bytes());
}

fn assert_refused(command: &str, text: &str, limit: &str) {
    run_in_2_gb(&Sandbox::with(&[("input", text)]), &format!("{command} input"))
        .fails_with(1, limit);
}

/// Sources with this many levels inside their class, one for each way to nest.
fn nested(levels: usize) -> impl Iterator<Item = String> {
    let ways = [
        ("Real x = ", "(", "1", ")", ";"),
        ("Real x = ", "1*(1+", "1", ")", ";"),
        ("Real x = ", "not a<b and c or f(k=1:", "1", ")", ";"),
        ("Real x = ", "{", "1", "}", ";"),
        ("Real x = ", "[", "1", "]", ";"),
        ("Real x = ", "a[", "1", "]", ";"),
        ("Real x = ", "if a then 1 else ", "1", "", ";"),
        ("Real x", "(a", "", ")", ";"),
        ("", "model B ", "", "end B;", ""),
        ("equation ", "if a then ", "", "end if;", ""),
        ("algorithm ", "for i loop ", "", "end for;", ""),
    ];
    ways.into_iter().map(move |(before, open, core, close, after)| {
        format!(
            "model A {before}{}{core}{}{after} end A;",
            open.repeat(levels),
            close.repeat(levels)
        )
    })
}

fn chains(terms: usize) -> impl Iterator<Item = String> {
    let ways = [
        ("Real x = a", "+a"),
        ("Real x = a", " and a"),
        ("Real x = a", ".a"),
        ("Real x \"\"", "+\"\""),
    ];
    ways.into_iter()
        .map(move |(first, next)| format!("model A {first}{}; end A;", next.repeat(terms - 1)))
}

#[test]
fn the_deepest_nesting_and_the_longest_chains_come_back() {
    nested(499).chain(chains(100_000)).for_each(|source| assert_comes_back(&source));
}

#[test]
fn long_lists_come_back() {
    let lists = [
        ("Real x", ", x", ";"),
        ("Real x = {1", ",1", "};"),
        ("", "Real x;", ""),
        ("", "public ", ""),
    ];
    for (before, item, after) in lists {
        assert_comes_back(&format!("model A {before}{}{after} end A;", item.repeat(200_000)));
    }
}

#[test]
fn deeper_nesting_and_longer_chains_are_refused() {
    nested(500)
        .chain(nested(200_000))
        .for_each(|source| assert_refused("to-xml", &source, "limit of 500 levels"));
    chains(100_001).for_each(|source| assert_refused("to-xml", &source, "limit of 100,000 terms"));
}

#[test]
fn a_huge_file_is_refused_where_it_passes_a_limit() {
    assert_refused("to-xml", &chains(60_000_000).next().unwrap(), "limit of 100,000 terms");
}

#[test]
fn deep_xml_comes_with_a_warning() {
    let sandbox = Sandbox::with(&[("A.mo", &chains(300).next().unwrap())]);
    sandbox.run("to-xml A.mo").fails_with(0, "warning[deep-xml]");
}

#[test]
fn xml_past_the_limits_is_refused() {
    let document = |open: &str, close: &str, count| {
        let class = "<program version='1'><definition ident='A' restriction='model'>";
        let (open, close) = (open.repeat(count), close.repeat(count));
        let binding = format!("<modification_equals>{open}<end/>{close}</modification_equals>");
        format!(
            "{class}<component ident='x' type='Real'>{binding}</component></definition></program>"
        )
    };
    assert_refused("to-mo", &document("<not>", "</not>", 2_000_000), "limits of 500 levels");
    assert_refused("to-mo", &document("<add><end/>", "</add>", 50_000), "limit of 500 levels");
    assert_refused("to-mo", &document("<add>", "<end/></add>", 100_000), "limit of 100,000 terms");
    let items = "<end parentheses='400'/>".repeat(500_000);
    let array =
        document(&format!("<array><expression_list>{items}"), "</expression_list></array>", 1);
    assert_refused("to-mo", &array, "limit of 128 MB");
}

#[test]
fn files_past_the_limits_are_not_read() {
    let sandbox = Sandbox::new();
    for (command, name, size, limit) in
        [("to-xml", "A.mo", 129 << 20, "128 MB"), ("to-mo", "A.xml", 5 << 30, "4 GB")]
    {
        File::create(sandbox.path(name)).unwrap().set_len(size).unwrap();
        run_in_2_gb(&sandbox, &format!("{command} {name}"))
            .fails_with(1, &format!("limit of {limit}"));
    }
}
