//! `check` and `usages` end, and do not panic, on classes that no tool could instantiate.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fs, panic, thread};

use expect_test::{Expect, expect};
use fastrand::Rng;
use moxml::{CheckOptions, Finding, Input};

use crate::sandbox::{Sandbox, contents, fixture};

/// Far more than any of these inputs needs, and far less than exponential work would.
const PATIENCE: Duration = Duration::from_secs(30);

fn findings_in_time(source: String) -> Vec<Finding> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let input = Input::stream("A.mo", source.as_bytes()).without_environment();
        sender.send(moxml::check(input, &CheckOptions::default()).unwrap().findings)
    });
    receiver.recv_timeout(PATIENCE).unwrap()
}

#[test]
fn connectors_that_hold_themselves_many_times_are_compared_once() {
    let members: String = (0..30).map(|n| format!("C c{n};")).collect();
    let source =
        format!("connector C {members} end C; block M C a, b; equation connect(a, b); end M;");
    let findings = findings_in_time(source);
    assert!(findings.len() == 30 && findings.iter().all(|it| it.rule == "recursive-class"));
}

/// Shows the first findings of `source`, and how many more there are.
fn check(source: impl Into<String>, expected: Expect) {
    let findings = findings_in_time(source.into());
    let mut shown: String = findings.iter().take(4).map(|it| format!("{it}\n")).collect();
    if findings.len() > 4 {
        shown += &format!("and {} more\n", findings.len() - 4);
    }
    expected.assert_eq(&shown);
}

/// `M0` with a variable `x`, and `length` classes that `class` makes from their number.
fn chain(length: usize, class: impl Fn(usize) -> String) -> String {
    let classes: String = (1..=length).map(|number| class(number) + "\n").collect();
    format!("model M0 Real x; end M0;\n{classes}")
}

#[test]
fn cycles_of_inheritance() {
    check(
        "model A extends A; Real x = y; end A;",
        expect![[r#"
        A.mo:1:17: error[cyclic-inheritance]: `A` inherits from itself
    "#]],
    );
    check(
        "model A extends B; end A;\nmodel B extends A; end B;",
        expect![[r#"
        A.mo:1:17: error[cyclic-inheritance]: `A` inherits from itself
        A.mo:2:17: error[cyclic-inheritance]: `B` inherits from itself
    "#]],
    );
    check(
        "type A = B;\ntype B = A;\nmodel M A a(start=1); end M;",
        expect![[r#"
        A.mo:1:10: error[cyclic-inheritance]: `A` inherits from itself
        A.mo:2:10: error[cyclic-inheritance]: `B` inherits from itself
    "#]],
    );
    check(
        "package A extends A.B; package B extends A; end B; end A;",
        expect![[r#"
        A.mo:1:19: error[cyclic-inheritance]: `A` inherits from itself
        A.mo:1:42: error[cyclic-inheritance]: `B` inherits from itself
    "#]],
    );
}

#[test]
fn cycles_of_imports_and_redeclarations() {
    check(
        "package A import B.*; constant Real a = c; end A;\npackage B import A.*; end B;",
        expect![[r#"
            A.mo:1:41: error[unresolved-name]: `c` is not found
        "#]],
    );
    check(
        "model A replaceable model R = R; R r; end A;",
        expect![[r#"
        A.mo:1:31: error[cyclic-inheritance]: `R` inherits from itself
    "#]],
    );
    check(
        "model A redeclare model extends R end R; R r; end A;",
        expect![[r#"
        A.mo:1:33: error[unresolved-modifier]: `A` inherits no `R` to replace
    "#]],
    );
}

#[test]
fn names_are_followed_through_classes_that_contain_themselves() {
    for source in [
        "model A A a; Real x = a.a.a.typo; end A;",
        "record R S s; end R; record S R r; end S; model M R r(s(r(s(typo=1)))); end M;",
        "connector C C c; end C; model M C a, b; equation connect(a, b); a.c.typo = 0; end M;",
        "package P package Q = P; constant Real k = Q.Q.Q.typo; end P;",
    ] {
        let findings = findings_in_time(source.into());
        assert!(findings.iter().any(|it| it.message.contains("no element `typo`")), "{source}");
    }
}

#[test]
fn inheritance_is_followed_up_to_the_limit() {
    let derived = |n| format!("model M{n} extends M{}; end M{n};", n - 1);
    check(
        chain(400, derived) + "model U M400 m(x=1, y=2); end U;",
        expect![[r#"
        A.mo:402:21: error[unresolved-modifier]: `M400` has no element `y`
    "#]],
    );
    check(
        chain(510, derived),
        expect![[r#"
            A.mo:502:20: error[limit]: this is past the limits of 500 levels of inheritance and 10,000 base classes
        "#]],
    );
}

#[test]
fn diamonds_on_diamonds() {
    let doubled = |n| format!("model M{n} extends M{0}; extends M{0}; end M{n};", n - 1);
    check(
        chain(40, doubled),
        expect![[r#"
            A.mo:14:32: error[limit]: this is past the limits of 500 levels of inheritance and 10,000 base classes
        "#]],
    );
}

#[test]
fn components_that_double_at_each_level_are_not_instantiated() {
    let doubled = |n| format!("model M{n} M{} a, b; end M{n};", n - 1);
    let user = format!("model U M60 m; Real y = m.{}typo; end U;", "a.b.".repeat(30));
    check(
        chain(60, doubled) + &user,
        expect![[r#"
        A.mo:62:147: error[unresolved-name]: `M0` has no element `typo`
    "#]],
    );
}

/// What is put before a word, mostly so that the file still parses.
const INSERTIONS: &[&str] = &[
    "extends ",
    "redeclare ",
    "replaceable ",
    "inner ",
    "outer ",
    "final ",
    "partial ",
    "flow ",
    "constant ",
    "encapsulated ",
    "expandable ",
    "operator ",
    "import ",
    "protected ",
    "Plant.",
    ".",
    "extends Plant; ",
    "extends Components.Tank(break level); ",
    "import Plant.Components.*; ",
    "redeclare model extends Tank end Tank; ",
    "replaceable package Units = Plant; ",
    "(",
    "'",
    "\"",
];

fn words(text: &str) -> Vec<&str> {
    let parts = text.split(|c: char| !c.is_ascii_alphanumeric());
    parts.filter(|part| part.starts_with(|c: char| c.is_ascii_alphabetic())).collect()
}

fn lines(text: &str) -> Vec<&str> {
    text.lines().collect()
}

/// Replaces a word or a line by another of `library`, drops a line, or inserts something.
fn mutate(rng: &mut Rng, text: &mut String, library: &str) {
    let split = if rng.bool() { words } else { lines };
    let Some(part) = rng.choice(split(text)) else { return };
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    let range = start..start + part.len();
    match rng.u8(..5) {
        0 => text.replace_range(range, ""),
        1 | 2 => text.insert_str(start, rng.choice(INSERTIONS).unwrap()),
        _ => text.replace_range(range, rng.choice(split(library)).unwrap()),
    }
}

/// A case is a whole library, so the default is fewer seeds than for the other laws.
#[test]
fn no_mutation_of_a_library_causes_a_panic() {
    let cases = env::var("MOXML_CASES").map_or(300, |cases| cases.parse().unwrap());
    let sandbox = Sandbox::new();
    let root = sandbox.path("Plant");
    let mut files: Vec<(PathBuf, String)> = Vec::new();
    for (name, bytes) in contents(&fixture("Plant")) {
        let Some(bytes) = bytes else { continue };
        sandbox.write(&format!("Plant/{}", name.display()), &bytes);
        files.push((root.join(name), String::from_utf8(bytes).unwrap()));
    }
    files.retain(|(path, _)| path.extension().is_some_and(|ending| ending == "mo"));
    let library: String = files.iter().map(|(_, text)| text.as_str()).collect();

    let input = || Input::path(&root).without_environment();
    let reaches_the_rules = |&seed: &u64| {
        let mut rng = Rng::with_seed(seed);
        let (path, original) = rng.choice(&files).unwrap();
        let mut text = original.clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut rng, &mut text, &library));
        fs::write(path, &text).unwrap();
        let checked = panic::catch_unwind(|| {
            // The mutation may have taken the name away.
            _ = moxml::usages(input(), "Plant.Components.Tank.level");
            moxml::check(input(), &CheckOptions::default()).unwrap()
        });
        let findings = checked.unwrap_or_else(|_| panic!("with seed {seed}:\n{text}")).findings;
        fs::write(path, original).unwrap();
        !findings.is_empty() && findings.iter().all(|finding| finding.rule != "syntax")
    };
    let counted = (0..cases).filter(reaches_the_rules).count() as u64;
    assert!(counted >= cases / 10, "only {counted} of {cases} mutations broke a rule but `syntax`");
}
