//! The sources at one moment: those that were asked about, and the libraries that they can reach.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::search::Place;
use crate::store::{Store, absolute};
use crate::{ChangeSet, Error, File, Finding, Form, Input, SearchPath, Unit, input};

/// A file is read when it is first needed, and never again.
pub struct Snapshot {
    store: Arc<Store>,
    shape: Shape,
    /// The libraries and loose files that the given path holds or lies in.
    roots: Vec<Unit>,
    search_path: SearchPath,
    places: OnceLock<Vec<Place>>,
    /// The indices of the roots, by the names of their classes.
    by_name: OnceLock<HashMap<String, Vec<usize>>>,
    outsider: Unit,
    findings: Vec<Finding>,
}

#[derive(Clone)]
enum Shape {
    /// A file or folder, which may lie in a library.
    OnDisk,
    Stream,
    Bundle,
    /// These files and folders are the roots.
    Sources(BTreeSet<PathBuf>),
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

    /// The libraries that `paths` hold or lie in, all of which are targets, but for those in
    /// `excluded`. Files are shown relative to `folder`.
    pub fn of_sources(
        folder: &Path,
        paths: &[PathBuf],
        excluded: Option<&Path>,
        search_path: SearchPath,
    ) -> Result<Snapshot, Error> {
        let (mut entries, excluded) = (BTreeSet::new(), excluded.map(absolute));
        for path in paths {
            let own = Snapshot::open(path, SearchPath::default())?;
            if matches!(own.shape, Shape::Bundle) {
                return Err(input::is_a_bundle(path));
            }
            entries.extend(own.roots.iter().map(|root| root.entry().to_owned()));
        }
        entries.retain(|entry| {
            excluded.as_ref().is_none_or(|it| {
                !entry.starts_with(it) || paths.iter().any(|path| absolute(path).starts_with(it))
            })
        });
        Ok(Snapshot::new(Store::new(folder), Shape::Sources(entries), search_path, Vec::new()))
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
        let mut shape = self.shape.clone();
        if let Shape::Sources(entries) = &mut shape {
            // A class that is new outside all of them is another root.
            for change in changes.changes().iter().filter(|it| it.before().is_none()) {
                let path = absolute(change.path());
                let is_package =
                    path.file_name().is_some_and(|it| it == "package.mo" || it == "package.mo.xml");
                let entry = if is_package { path.parent().unwrap_or(&path) } else { &path };
                entries.insert(entry.into());
            }
            let mut outer: Option<PathBuf> = None;
            entries.retain(|entry| {
                let is_inner = outer.as_ref().is_some_and(|it| entry.starts_with(it));
                outer = outer.take().filter(|_| is_inner).or_else(|| Some(entry.clone()));
                !is_inner
            });
        }
        Snapshot::new(
            self.store.with(changes),
            shape,
            self.search_path.clone(),
            self.findings.clone(),
        )
    }

    /// The same snapshot for another owner. What either parses, the other has too.
    pub fn shared(&self) -> Snapshot {
        let Snapshot { store, shape, search_path, findings, .. } = self;
        Snapshot::new(store.clone(), shape.clone(), search_path.clone(), findings.clone())
    }

    /// The file or package at `path` alone, as if it had been taken out of its library.
    pub fn detached(&self, path: &Path) -> Snapshot {
        let path = absolute(path);
        let entry = path.parent().filter(|_| path.ends_with("package.mo")).unwrap_or(&path);
        Snapshot::new(
            self.store.with(&ChangeSet::default()),
            Shape::Sources([entry.into()].into()),
            self.search_path.clone(),
            Vec::new(),
        )
    }

    /// The same sources, with the memory for the files that were parsed given back.
    pub fn unread(self) -> Snapshot {
        Snapshot::new(self.store.unread(), self.shape, self.search_path, self.findings)
    }

    fn new(
        store: impl Into<Arc<Store>>,
        shape: Shape,
        search_path: SearchPath,
        findings: Vec<Finding>,
    ) -> Snapshot {
        let store = store.into();
        let given = store.given();
        let loose = || {
            Unit::at(&store, given, false)
                .unwrap_or_else(|| Unit::new(&store, "", given.into(), false))
        };
        let library =
            matches!(shape, Shape::OnDisk).then(|| enclosing_library(&store, given)).flatten();
        let roots = match (library, &shape) {
            (_, Shape::Sources(entries)) => {
                let root = |entry: &PathBuf| {
                    Unit::at(&store, entry, store.is_folder(entry)).or_else(|| {
                        entry.is_file().then(|| Unit::new(&store, "", entry.clone(), false))
                    })
                };
                entries.iter().filter(|it| store.exists(it)).filter_map(root).collect()
            }
            (Some(library), _) => vec![library],
            (None, Shape::Stream) => vec![Unit::new(&store, "", given.into(), false)],
            (None, Shape::OnDisk) if !given.is_dir() => vec![loose()],
            (None, _) => libraries_below(&store, given, &mut HashSet::new()),
        };
        let (outsider, (places, by_name)) =
            (Unit::new(&store, "", PathBuf::new(), false), Default::default());
        Snapshot { store, shape, roots, search_path, places, by_name, outsider, findings }
    }

    pub fn roots(&self) -> &[Unit] {
        &self.roots
    }

    pub fn index_of(&self, root: &Unit) -> usize {
        (std::ptr::from_ref(root).addr() - self.roots.as_ptr().addr()) / size_of::<Unit>()
    }

    /// The roots that have the top-level class `name`, or should have.
    pub fn roots_with(&self, name: &str) -> impl Iterator<Item = &Unit> + Clone + use<'_> {
        let by_name = self.by_name.get_or_init(|| {
            let mut by_name = HashMap::<_, Vec<_>>::new();
            for (index, root) in self.roots.iter().enumerate() {
                let names = root
                    .classes()
                    .map(|it| it.name().text())
                    .chain(root.class().is_none().then(|| root.name()));
                names
                    .collect::<HashSet<_>>()
                    .into_iter()
                    .for_each(|name| by_name.entry(name.into()).or_default().push(index));
            }
            by_name
        });
        by_name.get(name).into_iter().flatten().map(|&index| &self.roots[index])
    }

    /// A file that is nowhere, and so sees the newest version of each library.
    pub fn outsider(&self) -> &Unit {
        &self.outsider
    }

    /// The classes in a file, by its absolute path.
    pub fn file(&self, path: &Path) -> Arc<File> {
        self.store.file(path)
    }

    pub fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        self.store.bytes(path)
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.store.exists(path)
    }

    pub fn files_at(&self, path: &Path) -> BTreeSet<PathBuf> {
        self.store.files_at(path)
    }

    /// About the parts of a bundle that could not be placed.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the file of a root was asked about.
    pub fn is_target(&self, root: &Unit) -> bool {
        matches!(self.shape, Shape::Sources(_)) || root.path().starts_with(self.store.given())
    }

    /// The units that were asked about, each as the way to it from its root.
    pub fn targets(&self) -> Vec<Vec<&Unit>> {
        let given = if matches!(self.shape, Shape::Sources(_)) {
            Path::new("")
        } else {
            self.store.given()
        };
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
        let mut versions: Vec<_> = self.roots_with(name).collect();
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
