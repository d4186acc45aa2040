//! Where other libraries come from, and which version is taken.

use std::cmp::{Ordering, Reverse};
use std::env;
use std::path::PathBuf;
use std::sync::Arc;

use moxml_syntax::ast::{self, Modifier};
use moxml_syntax::{NodeKind, Span};

use crate::store::{Store, absolute};
use crate::{Error, Form, Input, Unit, input};

/// Libraries and folders of libraries, in the order in which they are searched.
#[derive(Clone, Debug, Default)]
pub struct SearchPath(Vec<PathBuf>);

impl SearchPath {
    /// Each of `places` must exist.
    pub fn new(places: &[PathBuf]) -> Result<SearchPath, Error> {
        let check = |place: &PathBuf| {
            let is_file = place.metadata().map_err(Error::cannot("read", place))?.is_file();
            if is_file
                && !Form::Modelica.is_source(place)
                && Input::open(place, Form::Xml)?.is_bundle()
            {
                return Err(input::is_a_bundle(place));
            }
            Ok(absolute(place))
        };
        places.iter().map(check).collect::<Result<_, _>>().map(SearchPath)
    }

    /// Goes on with `MODELICAPATH`, and then the folder where OpenModelica installs libraries.
    pub fn then_environment(mut self) -> SearchPath {
        let variable = env::var_os("MODELICAPATH").unwrap_or_default();
        let listed = env::split_paths(&variable).filter(|place| !place.as_os_str().is_empty());
        let home =
            if cfg!(windows) { env::var_os("APPDATA").map(PathBuf::from) } else { env::home_dir() };
        let installed = home.map(|home| home.join(".openmodelica").join("libraries"));
        self.0.extend(listed.chain(installed).map(|place| absolute(&place)));
        self
    }

    pub(crate) fn places(&self, store: &Arc<Store>) -> Vec<Place> {
        let place = |path: &PathBuf| match Unit::at(store, path, path.is_dir()) {
            Some(library) => Place::Library(library),
            None if path.is_file() => Place::Library(Unit::new(store, "", path.clone(), false)),
            None => {
                let entries = store.entries(path).into_iter();
                Place::Folder(
                    entries
                        .filter_map(|(name, is_folder)| {
                            Unit::at(store, &path.join(name), is_folder)
                        })
                        .collect(),
                )
            }
        };
        self.0.iter().map(place).collect()
    }
}

pub(crate) enum Place {
    /// Its folder may have any name.
    Library(Unit),
    Folder(Vec<Unit>),
}

impl Place {
    /// The versions of a library that are here, the newest first.
    pub fn versions(&self, name: &str) -> Vec<&Unit> {
        let mut found: Vec<_> = match self {
            Place::Library(library) => {
                library.defines(name).then_some(library).into_iter().collect()
            }
            Place::Folder(libraries) => libraries.iter().filter(|it| it.name() == name).collect(),
        };
        if found.len() > 1 {
            found
                .sort_by_cached_key(|library| Reverse(rank(library.version().unwrap_or_default())));
        }
        found
    }
}

/// An entry of a `uses` annotation.
pub struct Use<'a> {
    pub name: &'a str,
    pub span: Span,
    pub version: Option<&'a str>,
}

impl Unit {
    pub(crate) fn defines(&self, name: &str) -> bool {
        self.class_named(name).is_some() || self.name() == name && self.class().is_none()
    }

    pub fn version(&self) -> Option<&str> {
        self.class()
            .and_then(|class| class.annotation("version")?.string())
            .or(self.version_in_name())
    }

    /// The libraries that it says it needs.
    pub fn uses(&self) -> impl Iterator<Item = Use<'_>> {
        let entries = self
            .classes()
            .filter_map(|class| class.annotation("uses"))
            .flat_map(Modifier::arguments);
        entries.map(|entry| Use {
            name: entry.name().text(),
            span: entry.name().span(),
            version: entry.argument("version").and_then(Modifier::string),
        })
    }

    pub(crate) fn has_version(&self, wanted: &str) -> bool {
        [self.version_in_name(), self.version()]
            .into_iter()
            .flatten()
            .any(|own| is_same(own, wanted))
    }

    /// Whether models that were written for version `wanted` work with this library as they are.
    pub fn serves(&self, wanted: &str) -> bool {
        let conversions = self.class().and_then(|class| class.annotation("conversion"));
        let entries = conversions.into_iter().flat_map(Modifier::arguments);
        let unconverted =
            entries.filter(|it| it.name().text() == "noneFromVersion").filter_map(Modifier::value);
        let strings = unconverted.flat_map(|value| value.descendants().chain([value]));
        let mut versions =
            strings.filter(|node| node.kind() == NodeKind::String).map(ast::unquoted);
        self.has_version(wanted) || versions.any(|version| is_same(version, wanted))
    }
}

/// Leaves out the build, as in `4.0.0+maint.om`, and zeros at the end.
fn rank(version: &str) -> (Vec<u64>, bool, &str) {
    let release = version.split('+').next().unwrap_or_default();
    let (main, rest) = release
        .split_at(release.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(release.len()));
    let mut numbers: Vec<u64> = main.split('.').filter_map(|number| number.parse().ok()).collect();
    while numbers.pop_if(|last| *last == 0).is_some() {}
    // A release comes after its pre-releases.
    (numbers, rest.is_empty(), rest)
}

pub fn compare_versions(first: &str, second: &str) -> Ordering {
    rank(first).cmp(&rank(second))
}

fn is_same(first: &str, second: &str) -> bool {
    compare_versions(first, second).is_eq()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_as_the_specification_says() {
        assert!(
            ["Test 1", "2.1 Beta 1", "2.1 Beta 2", "2.1", "2.1.1", "2.10"]
                .map(rank)
                .is_sorted_by(|a, b| a < b)
        );
        assert!(is_same("4.0.0+maint.om", "4.0"));
    }
}
