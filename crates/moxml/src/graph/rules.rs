//! The consistency rules, applied to the graph.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use moxml_library::{Snapshot, Unit};
use moxml_ontology::{Query, Rule, Site, Store};
use moxml_syntax::{Diagnostic, Span};

use super::load;
use super::query::embed;
use crate::input::Listener;
use crate::{Error, Finding, workers};

const BUILT_IN: &[(&str, &str)] = embed!("rules":
    "cardinality-violation" "contradictory-constraints" "domain-mismatch" "empty-range"
    "out-of-bounds" "range-mismatch"
);

/// The built-in rules, and then those in `places`, each a folder of `.rq` files or one of them.
pub(crate) fn all(places: &[PathBuf]) -> Result<Vec<Rule>, Error> {
    let built_in = BUILT_IN
        .iter()
        .map(|(name, text)| Rule::new(name, Query::parse(format!("{name}.rq"), text)?));
    let mut rules = built_in.collect::<Result<Vec<_>, _>>()?;
    for place in places {
        for file in files_in(place)? {
            let name = file.file_stem().unwrap_or_default().to_string_lossy();
            if rules.iter().any(|it| it.name == name)
                || moxml_semantics::rules::RULES.iter().any(|it| it.name == name)
            {
                return Err(Error::new(format!(
                    "`{}` has the name of another rule",
                    file.display()
                )));
            }
            rules.push(Rule::new(&name, super::Query::read(&file)?.template)?);
        }
    }
    Ok(rules)
}

fn files_in(place: &Path) -> Result<Vec<PathBuf>, Error> {
    if place.is_file() {
        return Ok(vec![place.into()]);
    }
    let entries = place.read_dir().map_err(Error::cannot("read", place))?.flatten();
    let visible = entries.filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
    let is_rule = |path: &PathBuf| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("rq") || it.eq_ignore_ascii_case("sparql"))
    };
    let mut files: Vec<_> = visible.map(|it| it.path()).filter(is_rule).collect();
    files.sort();
    if files.is_empty() {
        Err(Error::new(format!("`{}` holds no `.rq` file", place.display())))
    } else {
        Ok(files)
    }
}

/// What the rules are applied to.
pub(crate) struct Subject<'a> {
    /// Where a finding goes that has no place of its own.
    pub path: &'a Path,
    pub snapshot: Option<&'a Snapshot>,
    pub targets: &'a [Vec<&'a Unit>],
    pub rdf_files: &'a [PathBuf],
    /// What the language rules have found.
    pub known: &'a [Finding],
}

impl Subject<'_> {
    pub fn apply(&self, rules: &[Rule]) -> Result<Vec<Finding>, Error> {
        let mut findings = Vec::new();
        let groups = self.snapshot.map_or(vec![Vec::new()], |_| load::versions(self.targets));
        for (index, targets) in groups.iter().enumerate() {
            let (mut store, mut selection) = (Store::default(), Rule::positions());
            rules.iter().for_each(|rule| selection.add(rule.selection()));
            // It would take a second lookup of every name, and no built-in rule asks for it.
            if rules.iter().all(|rule| BUILT_IN.iter().any(|it| it.0 == rule.name)) {
                selection = selection.without_behaviour();
            }
            for file in self.rdf_files.iter().filter(|_| index == 0) {
                findings.extend(store.add_file(file, &mut selection)?);
            }
            if let Some(snapshot) = self.snapshot.filter(|_| !rules.is_empty()) {
                load::fill(
                    &mut store,
                    snapshot,
                    targets,
                    &selection,
                    &mut (Box::new(|_| ()) as Listener),
                )?;
            }
            findings.extend(store.unknown_terms());
            let units = targets.iter().map(|way| way[way.len() - 1]);
            let units: HashMap<_, _> =
                units.zip(targets).map(|(unit, way)| (unit.path_from(way[0]), unit)).collect();
            for rule in rules {
                let violations = store.violations(rule)?.into_iter();
                findings.extend(violations.filter_map(|it| {
                    let place = self.place(rule, it.site, &units)?;
                    Some(place.reworded(rule.name.clone(), it.severity, it.message))
                }));
            }
            workers::drop_later(store);
        }
        Ok(findings)
    }

    /// Gives nothing if a language rule has reported the fault.
    fn place(&self, rule: &Rule, site: Site, units: &HashMap<String, &Unit>) -> Option<Finding> {
        let (finding, last_line) = match site {
            Site::Data(finding) => return Some(finding),
            Site::Source { file, position, last_line } => {
                (units.get(&file).and_then(|it| it.source()?.locate_word(position)), last_line)
            }
            Site::Nowhere => (None, 0),
        };
        let finding = finding.unwrap_or_else(|| {
            Finding::about(self.path, Diagnostic::error("", Span::default(), ""))
        });
        let lines = finding.position.line..=last_line;
        let is_known = |it: &Finding| {
            it.is_error()
                && rule.unless().any(|name| name == it.rule)
                && it.file == finding.file
                && lines.contains(&it.position.line)
        };
        (!self.known.iter().any(is_known)).then_some(finding)
    }
}
