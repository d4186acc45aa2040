//! Which scripts lead from the version that a library uses to the new one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use moxml_library::{Error, Snapshot, Unit, compare_versions};
use moxml_syntax::ast::{self, Modifier};
use moxml_syntax::{Diagnostic, NodeKind, Span};

use super::Upgrade;
use crate::conversion::{self, Rules};

pub(super) struct Plan {
    pub library: String,
    /// The new one.
    pub version: Option<String>,
    /// The files of the roots that use one old version.
    pub users: BTreeSet<PathBuf>,
    pub steps: Vec<Rules>,
}

pub(super) fn plans(snapshot: &Snapshot, upgrade: &Upgrade) -> Result<Vec<Plan>, Error> {
    let is_told = upgrade.from.is_some() || !upgrade.scripts.is_empty();
    if is_told && upgrade.libraries.len() > 1 {
        return Err(Error::new("with `--from` or `--script`, `--to` must name one library"));
    }
    let names: Vec<_> = upgrade
        .libraries
        .iter()
        .flat_map(Unit::class)
        .map(|it| format!("`{}`", it.name().text()))
        .collect();
    let mut plans = Vec::new();
    // What a library needs and brings along, as `Modelica` does `Complex`, is upgraded with it.
    let companions =
        upgrade.libraries.iter().filter(|_| !is_told && upgrade.libraries.len() == 1).flat_map(
            |library| {
                let used = library.uses().filter_map(|used| snapshot.library(used.name, library));
                used.filter(|it| {
                    it.entry().parent() == library.entry().parent()
                        && snapshot.roots_with(it.name()).next().is_none()
                })
            },
        );
    for (library, class) in
        upgrade.libraries.iter().chain(companions).filter_map(|it| Some((it, it.class()?)))
    {
        let name = class.name().text();
        let mut by_version = BTreeMap::<_, BTreeSet<_>>::new();
        for root in snapshot.roots() {
            let version = upgrade.from.or_else(|| root.uses().find(|it| it.name == name)?.version);
            if version.is_some() || is_told {
                by_version.entry(version).or_default().insert(root.path().to_owned());
            }
        }
        if !by_version.is_empty() && snapshot.roots_with(name).any(|it| it.within().is_none()) {
            return Err(Error::new(format!(
                "the sources hold a library `{name}` themselves: name only the libraries that use it"
            )));
        }
        for (from, users) in by_version {
            let steps = match from.filter(|_| upgrade.scripts.is_empty()) {
                Some(from) => chain(library, class, from)?,
                None => upgrade
                    .scripts
                    .iter()
                    .map(|path| Rules::read(path))
                    .collect::<Result<_, _>>()?,
            };
            plans.push(Plan {
                library: name.into(),
                version: library.version().map(String::from),
                users,
                steps,
            });
        }
    }
    match plans.is_empty() {
        true => Err(Error::new(format!(
            "no `uses` annotation says which version of {} the sources are written for: give it with `--from`",
            names.join(" or ")
        ))),
        false => Ok(plans),
    }
}

fn chain<'a>(
    library: &'a Unit,
    class: ast::Class<'a>,
    mut version: &'a str,
) -> Result<Vec<Rules>, Error> {
    let entries = class.annotation("conversion").into_iter().flat_map(Modifier::arguments);
    let mut entries: Vec<_> = entries.filter(|it| it.name().text() == "from").collect();
    let mut steps = Vec::new();
    let (name, new) = (class.name().text(), library.version());
    if let Some(new) = new.filter(|new| compare_versions(new, version).is_lt()) {
        return Err(Error::new(format!(
            "`{name}` {new} is older than version {version}, which the sources use"
        )));
    }
    // A library that has never needed a script rarely lists all its versions.
    while !entries.is_empty() && !library.serves(version) {
        let Some(entry) = starting_at(&entries, version).map(|index| entries.remove(index)) else {
            let new = new.unwrap_or("without a version");
            return Err(Error::new(format!(
                "`{name}` {new} has no conversion from version {version}: name a version that it knows with `--from`, or give a `--script`"
            )));
        };
        steps.push(rules(library, entry)?);
        let implied = || implied_target(entry).filter(|it| starting_at(&entries, it).is_some());
        let Some(next) = entry.argument("to").and_then(Modifier::string).or_else(implied) else {
            break;
        };
        version = next;
    }
    Ok(steps)
}

fn starting_at(entries: &[Modifier], version: &str) -> Option<usize> {
    entries.iter().position(|entry| {
        let nodes = entry
            .argument("version")
            .and_then(Modifier::value)
            .into_iter()
            .flat_map(|it| it.descendants().chain([it]));
        nodes
            .filter(|it| it.kind() == NodeKind::String)
            .any(|it| compare_versions(ast::unquoted(it), version).is_eq())
    })
}

/// Libraries leave out `to` also for scripts that lead only to the next version, and name them so:
/// `Convert_from_11_to_12.0.0.mos`.
fn implied_target(entry: Modifier<'_>) -> Option<&str> {
    Some(entry.argument("script")?.string()?.strip_suffix(".mos")?.rsplit_once("_to_")?.1)
}

fn rules(library: &Unit, entry: Modifier) -> Result<Rules, Error> {
    if let Some(script) = entry.argument("script").and_then(Modifier::string) {
        let is_link = script.get(..9).is_some_and(|it| it.eq_ignore_ascii_case("modelica:"));
        let in_library =
            is_link.then(|| script[9..].trim_start_matches('/').split_once('/')).flatten();
        let (class, path) = in_library.unwrap_or(("", script));
        let shown = library.shown_path();
        let folder: PathBuf = shown
            .parent()
            .unwrap_or(&shown)
            .iter()
            .chain(class.split('.').skip(1).map(|it| it.as_ref()))
            .collect();
        return Rules::read(
            &folder.join(&*percent_encoding::percent_decode_str(path).decode_utf8_lossy()),
        );
    }
    let listed = entry.argument("change").and_then(Modifier::value);
    let text = listed.map_or("", |it| it.text().trim_start_matches('{').trim_end_matches('}'));
    conversion::calls(text).and_then(|calls| Rules::of(&calls)).map_err(|fault| {
        match library.source() {
            Some(source) => {
                let start = Span::of_part(source.tree.text(), text).start;
                source
                    .locate(Diagnostic {
                        span: Span { start: start + fault.span.start, end: start + fault.span.end },
                        ..fault
                    })
                    .into()
            }
            None => Error::new(fault.message),
        }
    })
}
