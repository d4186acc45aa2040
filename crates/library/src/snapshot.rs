//! The sources at one moment: those that were asked about, and the libraries that they can reach.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::search::Place;
use crate::store::Store;
use crate::{ChangeSet, Error, Finding, Form, Input, SearchPath, Unit, input};

/// A file is read when it is first needed, and never again.
pub struct Snapshot {
    store: Arc<Store>,
    shape: Shape,
    /// The libraries and loose files that the given path holds or lies in.
    roots: Vec<Unit>,
    search_path: SearchPath,
    places: OnceLock<Vec<Place>>,
    findings: Vec<Finding>,
}

#[derive(Clone, Copy)]
enum Shape {
    /// A file or folder, which may lie in a library.
    OnDisk,
    Stream,
    Bundle,
}

impl Snapshot {
    pub fn open(path: &Path, search_path: SearchPath) -> Result<Snapshot, Error> {
        let store = Store::new(path);
        if !path.is_dir() {
            let input = Input::open(path, Form::Modelica)?;
            return Ok(Snapshot::of_file(store, &input, Shape::OnDisk, search_path));
        }
        path.read_dir().map_err(Error::cannot("read", path))?;
        let snapshot = Snapshot::new(store, Shape::OnDisk, search_path, Vec::new());
        if snapshot.roots.is_empty() { Err(input::no_sources(path)) } else { Ok(snapshot) }
    }

    pub fn of_stream(input: &Input, search_path: SearchPath) -> Snapshot {
        Snapshot::of_file(Store::new(input.path()), input, Shape::Stream, search_path)
    }

    fn of_file(mut store: Store, input: &Input, shape: Shape, search_path: SearchPath) -> Snapshot {
        let findings = store.hold(input);
        let shape = if input.is_bundle() { Shape::Bundle } else { shape };
        Snapshot::new(store, shape, search_path, findings)
    }

    /// The sources as they would be after `changes`. Only the changed files are parsed again.
    pub fn with(&self, changes: &ChangeSet) -> Snapshot {
        Snapshot::new(
            self.store.with(changes),
            self.shape,
            self.search_path.clone(),
            self.findings.clone(),
        )
    }

    /// The same sources, with the memory for the files that were parsed given back.
    pub fn unread(self) -> Snapshot {
        Snapshot::new(self.store.unread(), self.shape, self.search_path, self.findings)
    }

    fn new(
        store: Store,
        shape: Shape,
        search_path: SearchPath,
        findings: Vec<Finding>,
    ) -> Snapshot {
        let store = Arc::new(store);
        let given = store.given();
        let loose = || {
            Unit::at(&store, given, false)
                .unwrap_or_else(|| Unit::new(&store, "", given.into(), false))
        };
        let library =
            matches!(shape, Shape::OnDisk).then(|| enclosing_library(&store, given)).flatten();
        let roots = match (library, shape) {
            (Some(library), _) => vec![library],
            (None, Shape::Stream) => vec![Unit::new(&store, "", given.into(), false)],
            (None, Shape::OnDisk) if !given.is_dir() => vec![loose()],
            (None, _) => libraries_below(&store, given, &mut HashSet::new()),
        };
        Snapshot { store, shape, roots, search_path, places: OnceLock::new(), findings }
    }

    pub fn roots(&self) -> &[Unit] {
        &self.roots
    }

    pub fn index_of(&self, root: &Unit) -> usize {
        self.roots.iter().position(|it| std::ptr::eq(it, root)).expect("one of the roots")
    }

    /// About the parts of a bundle that could not be placed.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the file of a root was asked about.
    pub fn is_target(&self, root: &Unit) -> bool {
        root.path().starts_with(self.store.given())
    }

    /// The units that were asked about, each as the way to it from its root.
    pub fn targets(&self) -> Vec<Vec<&Unit>> {
        let given = self.store.given();
        let is_whole_folder = |unit: &Unit| unit.is_folder() && unit.path() == given;
        let (mut targets, mut pending) =
            (Vec::new(), Vec::from_iter(self.roots.iter().rev().map(|it| vec![it])));
        while let Some(way) = pending.pop() {
            let unit = way[way.len() - 1];
            // A `package.mo` stands for its package.
            let is_target =
                unit.path().starts_with(given) || way.iter().copied().any(is_whole_folder);
            if is_target || given.starts_with(unit.folder()) {
                pending.extend(
                    unit.children().iter().rev().map(|child| [&way[..], &[child]].concat()),
                );
            }
            targets.extend(is_target.then_some(way));
        }
        targets
    }

    /// The unit that holds the top-level class `name`, as `user` sees it. The roots come first, and
    /// then the search path. Within each, the version that `user` asks for is preferred.
    pub fn library<'s>(&'s self, name: &str, user: &'s Unit) -> Option<&'s Unit> {
        if user.defines(name) {
            return Some(user);
        }
        let mut versions: Vec<_> = self.roots.iter().filter(|root| root.defines(name)).collect();
        versions.sort_by_key(|root| root.within().is_some());
        if versions.is_empty() {
            let places = self.places.get_or_init(|| self.search_path.places(&self.store));
            versions.extend(places.iter().flat_map(|place| place.versions(name)));
        }
        let wanted = user
            .uses()
            .find(|it| it.name == name)
            .and_then(|it| it.version)
            .filter(|_| versions.len() > 1);
        let first = |test: fn(&Unit, &str) -> bool| {
            versions.iter().find(|it| wanted.is_some_and(|wanted| test(it, wanted)))
        };
        first(Unit::has_version).or_else(|| first(Unit::serves)).or(versions.first()).copied()
    }

    /// The folder that holds `user`, if the library `name` lies there too.
    pub fn folder_beside(&self, name: &str, user: &Unit) -> Option<PathBuf> {
        let folder = if user.is_folder() { user.folder().parent()? } else { user.folder() };
        let mut entries = self.store.entries(folder).into_iter();
        let is_it = |(entry, is_folder)| {
            Unit::at(&self.store, &folder.join(entry), is_folder)
                .is_some_and(|it| it.name() == name)
        };
        let shown = entries.any(is_it).then(|| self.store.shown(folder))?;
        Some(if shown.as_os_str().is_empty() { ".".into() } else { shown })
    }
}

/// The outermost package that `path` is part of.
fn enclosing_library(store: &Arc<Store>, path: &Path) -> Option<Unit> {
    let mut folders = path.ancestors().skip(!path.is_dir() as usize);
    let mut library = Unit::at(store, folders.next()?, true)?;
    if !path.is_dir()
        && library.path() != path
        && !library.children().iter().any(|it| it.path() == path)
    {
        return None;
    }
    for folder in folders {
        match Unit::at(store, folder, true) {
            Some(outer) if outer.children().iter().any(|it| it.path() == library.path()) => {
                library = outer
            }
            _ => break,
        }
    }
    Some(library)
}

fn libraries_below(store: &Arc<Store>, folder: &Path, seen: &mut HashSet<PathBuf>) -> Vec<Unit> {
    if let Some(library) = Unit::at(store, folder, true) {
        return vec![library];
    }
    // Links could lead in a circle.
    if !seen.insert(folder.canonicalize().unwrap_or(folder.into())) {
        return Vec::new();
    }
    let entries = store.entries(folder);
    let has_source = |name: &Path| {
        Form::Xml.is_source(name) && entries.contains_key(name.with_extension("").as_os_str())
    };
    let mut libraries = Vec::new();
    for (name, &is_folder) in &entries {
        match is_folder {
            _ if name.as_encoded_bytes().starts_with(b".") || has_source(name.as_ref()) => {}
            true if name == crate::unit::RESOURCES => {}
            true => libraries.extend(libraries_below(store, &folder.join(name), seen)),
            false => libraries.extend(Unit::at(store, &folder.join(name), false)),
        }
    }
    libraries
}
