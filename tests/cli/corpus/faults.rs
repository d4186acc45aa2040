//! The scoreboards of `analyze`: the Standard Library as it is, and with seeded faults.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use expect_test::expect_file;
use moxml::analyze::{Action, Analysis, Options, Status, analyze};
use moxml::flatten::{Equation, flatten};
use moxml::{Input, Position};

use super::flattening::rows;
use super::library;
use crate::sandbox::{Sandbox, fixture};

fn analyses(path: &Path, others: &Path, models: Vec<String>) -> Vec<Analysis> {
    let mut options = Options::default();
    options.models = models;
    analyze(Input::path(path).libraries([others]).without_environment(), &options).unwrap().analyses
}

fn examples() -> Vec<(String, usize)> {
    rows("corpus/msl-4.0.0-equations.tsv")
        .into_iter()
        .map(|it| (it[0].clone(), it[1].parse().unwrap()))
        .collect()
}

#[test]
fn the_library_has_no_fault() {
    let Some(path) = library("msl-4.0.0") else { return };
    let whole = analyses(&path, &path, examples().into_iter().map(|it| it.0).collect());
    let faulty = Vec::from_iter(
        whole.iter().filter(|it| it.status != Status::Ok).map(|it| (&*it.name, it.status)),
    );
    assert_eq!(faulty, [("Modelica.Utilities.Examples.ReadRealMatrixFromFile", Status::Error)]);

    let alone = analyses(&path.join("Modelica"), &path, Vec::new());
    assert_eq!(
        Vec::from_iter(alone.iter().filter(|it| it.status != Status::Ok).map(|it| &it.name)),
        [""; 0]
    );
    let skipped =
        Vec::from_iter(alone.iter().filter(|it| it.skipped.is_some()).map(|it| &*it.name));
    let board = format!(
        "# Classes that cannot be checked on their own: {} of {}\n\n{}\n",
        skipped.len(),
        alone.len(),
        skipped.join("\n")
    );
    expect_file![fixture("corpus/unchecked-classes.txt")].assert_eq(&board);
}

fn offset(text: &str, position: Position) -> usize {
    let line: usize =
        text.split_inclusive('\n').take(position.line as usize - 1).map(str::len).sum();
    line + text[line..]
        .chars()
        .take(position.column as usize - 1)
        .map(char::len_utf8)
        .sum::<usize>()
}

/// An example, and the plain equations of one of the classes that it uses, in one instance.
fn victim(rng: &mut fastrand::Rng, path: &Path) -> Option<(String, Vec<Equation>, Vec<String>)> {
    let (example, _) =
        rng.choice(Vec::from_iter(examples().into_iter().filter(|it| it.1 < 5_000)))?;
    let model =
        flatten(Input::path(path).without_environment(), &[&example]).unwrap().remove(0).model?;
    let mut classes = BTreeMap::<_, Vec<Equation>>::new();
    for equation in
        model.equations().filter(|it| it.kind == "equality" && it.origin.reason == "equation")
    {
        let own = classes.entry(equation.origin.class.clone()).or_default();
        if own.first().is_none_or(|it| it.origin.instance == equation.origin.instance) {
            own.push(equation);
        }
    }
    let equations = rng.choice(classes.into_values().collect::<Vec<_>>())?;
    let prefix = Some(format!("{}.", equations[0].origin.instance))
        .filter(|it| it.len() > 1)
        .unwrap_or_default();
    let is_used = |name: &String| equations.iter().any(|it| it.unknowns.contains(name));
    let reals = model.variables().filter(|it| it.type_name == "Real" && is_used(&it.name));
    let variables =
        reals.filter_map(|it| Some(it.name.strip_prefix(&prefix)?.to_owned())).collect();
    Some((example, equations, variables))
}

#[test]
fn seeded_faults_are_named() {
    let Some(original) = library("msl-4.0.0") else { return };
    let sandbox = Sandbox::new();
    for (name, bytes) in crate::sandbox::contents(&original) {
        bytes.into_iter().for_each(|it| sandbox.write(&format!("msl/{}", name.display()), it));
    }
    let (path, mut rng) = (sandbox.path("msl"), fastrand::Rng::with_seed(10));
    let (mut ranks, mut deletions, mut misses) = (Vec::new(), Vec::new(), Vec::new());
    while ranks.len() < 200 || deletions.len() < 200 {
        let Some((example, equations, variables)) = victim(&mut rng, &path) else { continue };
        let origin = &equations[rng.usize(..equations.len())].origin;
        let text = fs::read_to_string(&origin.file).unwrap();
        let (start, end) = (offset(&text, origin.start), offset(&text, origin.end));
        // An equation with a description is left alone, since the semicolon must be found.
        let Some(after) = text[end..].trim_start().strip_prefix(';') else { continue };
        let (is_deletion, end_of_line) = (deletions.len() < ranks.len(), text.len() - after.len());
        let surplus = match (rng.usize(..3), &rng.choose_multiple(&variables, 2)[..]) {
            (0, [variable, ..]) => format!("{variable} = 23"),
            (1, [first, second]) => format!("{first} = 3*{second}"),
            _ => text[start..end].to_owned(),
        };
        let at = if rng.bool() { start } else { end_of_line };
        let edited = if is_deletion {
            [&text[..start], after].concat()
        } else {
            [&text[..at], "\n", &surplus, ";\n", &text[at..]].concat()
        };
        fs::write(&origin.file, edited).unwrap();
        let analysis = analyses(&path, &path, vec![example.clone()]).remove(0);
        fs::write(&origin.file, &text).unwrap();
        let squeezed = |it: &str| String::from_iter(it.split_whitespace());
        let rank = analysis.fixes.iter().position(|fix| match fix.action {
            Action::Add => is_deletion && fix.class == origin.class,
            Action::Remove => {
                !is_deletion
                    && fix.class == origin.class
                    && squeezed(&surplus).starts_with(squeezed(&fix.text).trim_end_matches('…'))
            }
        });
        // Flattening itself names the line of what it refuses.
        if analysis.status == Status::Error {
            continue;
        }
        if rank != Some(0) {
            let (fault, code) =
                if is_deletion { ("without", &text[start..end]) } else { ("with", &*surplus) };
            let first = analysis
                .fixes
                .first()
                .map_or("nothing".into(), |it| format!("`{}` in {}", it.text, it.class));
            let place = rank.map_or("not listed".into(), |it| format!("fix {}", it + 1));
            misses.push(format!(
                "{example}\n    {} {fault} `{}`\n    {place}, after {first}",
                origin.class,
                Vec::from_iter(code.split_whitespace()).join(" ")
            ));
        }
        if is_deletion { &mut deletions } else { &mut ranks }.push(rank.unwrap_or(usize::MAX));
    }
    let among = |ranks: &[usize], count| ranks.iter().filter(|&&it| it < count).count();
    let (first, three, named) = (among(&ranks, 1), among(&ranks, 3), among(&deletions, 1));
    let board = format!(
        "# Of 200 surplus equations, {first} are the first fix, and {three} among the first three\n\
         # Of 200 deleted equations, {named} have their class named first\n\n{}\n",
        misses.join("\n")
    );
    expect_file![fixture("corpus/seeded-faults.txt")].assert_eq(&board);
    assert!(first >= 160 && three >= 190 && named >= 180);
}
