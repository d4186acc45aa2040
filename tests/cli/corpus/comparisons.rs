//! `diff` on the Standard Library: two releases, harmless copies, seeded edits and seeded renames.

use std::collections::BTreeSet;

use expect_test::expect_file;
use moxml::Input;
use moxml::diff::{Action, Aspect, Comparison, Impact};
use moxml_syntax::{Node, NodeKind, Span, ast};

use super::library;
use super::renames::Copy;
use crate::sandbox::{contents, fixture};

fn compare(old: Input, new: Input) -> Comparison {
    moxml::diff::compare(old, new, &Default::default()).unwrap()
}

#[test]
fn every_known_change_between_two_releases_is_reported() {
    let Some((old, new)) = library("msl-4.0.0").zip(library("msl-4.1.0")) else { return };
    let [old, new] =
        [old, new].map(|it| Input::path(it.join("Modelica")).libraries([it]).without_environment());
    let mut comparison = compare(old, new);
    let mut scoreboard = comparison.summary() + "\n";
    comparison.retain_from(Impact::Addition);
    let (mut listed, table) = (
        BTreeSet::new(),
        std::fs::read_to_string(fixture("corpus/msl-4.0.0-to-4.1.0.tsv")).unwrap(),
    );
    for row in table
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split('\t')))
        .filter(|row| row[2] != "dymola-only")
    {
        listed.insert(row[0]);
        let Some(class) = comparison
            .classes
            .iter()
            .find(|it| it.name == row[0] || it.old_name.as_deref() == Some(row[0]))
        else {
            scoreboard += &format!("no change of code: {}\n", row[0]);
            continue;
        };
        let named = BTreeSet::from_iter(
            class
                .changes
                .iter()
                .flat_map(|it| it.element.iter().chain(&it.old_element))
                .map(String::as_str),
        );
        let missed: Vec<_> = row[3..6]
            .iter()
            .flat_map(|it| it.split(','))
            .filter(|it| !it.is_empty() && !named.contains(it))
            .collect();
        scoreboard.extend(
            (!missed.is_empty()).then(|| format!("not named: {} {}\n", row[0], missed.join(","))),
        );
    }
    let more = comparison.classes.iter().filter(|it| !listed.contains(&*it.name)).count();
    scoreboard +=
        &format!("{} rows, and {more} more classes with a change of code\n", listed.len());
    expect_file![fixture("corpus/releases.txt")].assert_eq(&scoreboard);
}

#[test]
fn a_formatted_copy_and_the_xml_show_no_difference() {
    let Some(copy) = super::renames::newest().next() else { return };
    copy.sandbox.run("to-xml Modelica --bare -o xml").succeeds();
    copy.sandbox.run("fmt Modelica --write").succeeds();
    for other in ["Modelica", "xml"] {
        let comparison =
            compare(Input::path(&copy.library.path), Input::path(copy.sandbox.path(other)));
        assert_eq!((&*comparison.summary(), comparison.findings.len()), ("no differences", 0));
    }
}

type Edit = (Span, String);
type Expected = Option<(Aspect, Action, Impact)>;

/// The edits that can be made at `node`, a direct part of a public class, each with what it must give.
fn edits(node: Node) -> Vec<(Edit, Expected)> {
    use {Action::*, Impact::*};
    let (span, text) = (node.span(), node.text());
    let before = |new: &str| (Span::at(span.start as usize), new.to_owned());
    let whole = (span.to(node.last_token().next().span()), String::new());
    let component = node.child(NodeKind::Component).filter(|it| {
        it.next_sibling().is_none() && node.leading_tokens().map(|it| it.text()).eq(["parameter"])
    });
    let mut edits = Vec::new();
    if let Some(component) = component {
        edits.push((whole.clone(), Some((Aspect::Component, Removed, Breaking))));
        edits.push((before("final "), Some((Aspect::Prefix, Added, Breaking))));
        edits.push((
            before("parameter Integer seeded = 1; "),
            Some((Aspect::Component, Added, Addition)),
        ));
        edits.push((before("input Boolean seeded; "), Some((Aspect::Component, Added, Breaking))));
        for value in ast::binding(component).into_iter() {
            edits.push((
                (value.span(), format!("2*({})", value.text())),
                Some((Aspect::Default, Changed, Behavior)),
            ));
            edits.push(((value.span(), format!("({})", value.text())), None));
        }
        edits.extend(component.child(NodeKind::DescriptionString).map(|it| {
            ((it.span(), "\"Seeded\"".into()), Some((Aspect::Description, Changed, Documentation)))
        }));
    }
    match node
        .first_child()
        .filter(|_| node.kind() == NodeKind::Equation)
        .map(|it| (it.kind(), it.span(), Vec::from_iter(it.children().map(Node::text))))
    {
        Some((NodeKind::Connect, clause, sides)) => {
            edits.push((whole, Some((Aspect::Connection, Removed, Behavior))));
            edits.push(((clause, format!("connect({}, {})", sides[1], sides[0])), None));
            let point = node
                .child(NodeKind::Annotation)
                .filter(|_| text.contains("Line("))
                .and_then(|it| it.descendants().find(|it| it.kind() == NodeKind::Integer));
            edits.extend(point.map(|it| {
                ((it.span(), "4711".into()), Some((Aspect::Annotation, Changed, Graphics)))
            }));
        }
        Some((NodeKind::Equality, clause, sides)) => {
            edits.push((
                (clause, format!("{} = 2*({})", sides[0], sides[1])),
                Some((Aspect::Equation, Changed, Behavior)),
            ));
        }
        _ => {}
    }
    edits
}

#[test]
fn a_single_edit_gives_exactly_its_change() {
    let Some(folder) = library("msl-4.1.0") else { return };
    let files = contents(&folder.join("Modelica"))
        .into_iter()
        .filter(|it| it.0.extension().is_some_and(|it| it == "mo"));
    let (texts, mut random, mut done) = (
        Vec::from_iter(files.filter_map(|it| String::from_utf8(it.1?).ok())),
        fastrand::Rng::with_seed(7),
        0,
    );
    while done < 300 {
        let tree =
            moxml_syntax::parse(random.choice(&texts).unwrap().trim_start_matches('\u{FEFF}'));
        let class = tree
            .root()
            .child(NodeKind::Class)
            .and_then(ast::Class::cast)
            .filter(|it| matches!(it.restriction().keywords(), "model" | "block"));
        let members = class
            .into_iter()
            .flat_map(ast::Class::members)
            .filter(|it| it.0 != moxml_syntax::Section::Protected);
        let Some(((span, new), expected)) =
            random.choice(Vec::from_iter(members.flat_map(|it| edits(it.1))))
        else {
            continue;
        };
        let mut edited = tree.text().to_owned();
        edited.replace_range(span.range(), &new);
        let [old, after] = [tree.text(), &edited].map(|text| {
            Input::stream("M.mo", text.as_bytes()).libraries([&folder]).without_environment()
        });
        let comparison = compare(old, after);
        let changes = comparison
            .classes
            .iter()
            .flat_map(|it| &it.changes)
            .map(|it| (it.aspect, it.action, it.impact));
        assert_eq!(
            Vec::from_iter(changes),
            Vec::from_iter(expected),
            "{:?} to {new:?}: {comparison:#?}",
            &tree.text()[span.range()]
        );
        done += 1;
    }
}

#[test]
fn the_script_for_seeded_renames_repairs_a_user() {
    let Some(mut copy) = super::renames::newest().next() else { return };
    let user = Copy::of(super::Library {
        name: "user",
        path: copy.library.others.join("ModelicaTest"),
        others: copy.library.others.clone(),
    });
    let used = |pattern: &str| {
        let query = format!(
            "SELECT DISTINCT ?name {{ ?it mo:declaredIn/mo:within <modelica:/ModelicaTest> . {pattern} }} ORDER BY ?name"
        );
        let answer =
            String::from_utf8(user.run("query", &["-e", &query, "--format", "csv"]).succeeds())
                .unwrap();
        Vec::from_iter(answer.lines().filter(|it| it.starts_with("Modelica.")).map(String::from))
    };
    let names = [
        used("?it mo:type/mo:fullName ?name"),
        used("?it mo:type/mo:declaredIn/mo:fullName ?name"),
        used(
            "?it mo:modifies ?component . ?component mo:name ?own ; mo:declaredIn/mo:fullName ?class BIND (CONCAT(?class, '.', ?own) AS ?name)",
        ),
    ];
    copy.change(super::renames::cases().max(6), |random| super::renames::new_name(random, &names));

    let mut diff = std::process::Command::new(crate::sandbox::MOXML);
    diff.arg("diff")
        .arg(&copy.library.path)
        .args(["Modelica", "--format", "mos", "-o", "to.mos", "-L"])
        .arg(&copy.library.others);
    assert_eq!(copy.sandbox.execute(&mut diff, b"").code, Some(1));
    let (new, script) = (copy.sandbox.path("Modelica"), copy.sandbox.path("to.mos"));
    let before = user.findings();
    let user = user.searching_first(&new);
    assert_ne!(user.findings(), before);
    user.run(
        "upgrade",
        &["--to", new.to_str().unwrap(), "--script", script.to_str().unwrap(), "--write"],
    )
    .succeeds();
    assert_eq!(user.findings(), before, "{}", copy.sandbox.read("to.mos"));
}
