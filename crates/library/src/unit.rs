//! Files and folders as classes (chapter 13 of the specification).

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use moxml_syntax::ast::Class;
use moxml_syntax::{Diagnostic, Encoding, Node, NodeKind, Span};

use crate::finding::Locator;
use crate::store::Store;
use crate::{File, Finding, Form, Source};

/// Holds data, and no classes, unless the package's order lists it.
pub(crate) const RESOURCES: &str = "Resources";
const ORDER: &str = "package.order";

/// A class that is stored on its own: a file, or a folder with a `package.mo`.
pub struct Unit {
    /// Of the file or folder, without ending and version.
    name: String,
    /// What follows the name, as in `Modelica 4.1.0`.
    version: Option<String>,
    path: PathBuf,
    is_folder: bool,
    store: Arc<Store>,
    file: OnceLock<Arc<File>>,
    children: OnceLock<Vec<Unit>>,
}

impl Unit {
    /// The unit that an entry of a folder is, if any.
    pub(crate) fn at(store: &Arc<Store>, path: &Path, is_folder: bool) -> Option<Unit> {
        if is_folder {
            let mut files =
                ["package.mo", "package.mo.xml"].into_iter().map(|name| path.join(name));
            let file = files.find(|file| store.exists(file))?;
            return Some(Unit::new(
                store,
                &path.file_name().unwrap_or_default().to_string_lossy(),
                file,
                true,
            ));
        }
        let name = Form::Xml.modelica_name(Path::new(path.file_name()?));
        let stem = name.file_stem().filter(|_| Form::Modelica.is_source(&name))?.to_string_lossy();
        // Editors and macOS leave hidden files beside the real ones.
        (stem != "package" && !stem.starts_with('.'))
            .then(|| Unit::new(store, &stem, path.into(), false))
    }

    pub(crate) fn new(store: &Arc<Store>, name: &str, path: PathBuf, is_folder: bool) -> Unit {
        let (name, version) = match name.split_once(' ').filter(|_| !name.starts_with('\'')) {
            Some((name, version)) => (name.into(), Some(version.into())),
            None => (name.into(), None),
        };
        let (file, children) = Default::default();
        Unit { name, version, path, is_folder, store: store.clone(), file, children }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn version_in_name(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The file, which is the `package.mo` of a folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its file or its folder.
    pub fn entry(&self) -> &Path {
        if self.is_folder { self.folder() } else { &self.path }
    }

    /// The file as the user would name it.
    pub fn shown_path(&self) -> PathBuf {
        self.store.shown(&self.path)
    }

    /// The file from the folder that holds `root`, with `/` on every system.
    pub fn path_from(&self, root: &Unit) -> String {
        let outside = root.path.ancestors().nth(1 + root.is_folder as usize);
        let inner = outside.and_then(|it| self.path.strip_prefix(it).ok()).unwrap_or(&self.path);
        Vec::from_iter(inner.iter().map(|part| part.to_string_lossy())).join("/")
    }

    pub fn is_folder(&self) -> bool {
        self.is_folder
    }

    /// The folder that its file is in.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Reads and parses the file, the first time.
    pub fn file(&self) -> &File {
        self.file.get_or_init(|| self.store.file(&self.path))
    }

    pub fn source(&self) -> Option<&Source> {
        self.file().source.as_ref()
    }

    /// The classes at the top of its file. There should be one.
    pub fn classes(&self) -> impl Iterator<Item = Class<'_>> {
        let nodes = self.source().into_iter().flat_map(|source| source.tree.root().children());
        nodes.filter_map(Class::cast)
    }

    /// The class that has its name, or else the first.
    pub fn class(&self) -> Option<Class<'_>> {
        self.class_named(&self.name).or_else(|| self.classes().next())
    }

    pub fn class_named(&self, name: &str) -> Option<Class<'_>> {
        self.classes().find(|class| class.name().text() == name)
    }

    /// The name in its `within` clause.
    pub fn within(&self) -> Option<Node<'_>> {
        self.source()?.tree.root().child(NodeKind::Within)?.child(NodeKind::Name)
    }

    /// The classes in its folder, sorted by name without regard to case.
    pub fn children(&self) -> &[Unit] {
        self.children.get_or_init(|| if self.is_folder { self.list_children() } else { Vec::new() })
    }

    fn list_children(&self) -> Vec<Unit> {
        let is_xml = Form::Xml.is_source(&self.path);
        let is_listed =
            |name| self.order().is_some_and(|order| order.entries().any(|it| it.0 == name));
        let mut children: Vec<_> = (self.store.entries(self.folder()).into_iter())
            .filter(|(name, is_folder)| *is_folder || Form::Xml.is_source(name.as_ref()) == is_xml)
            .filter_map(|(name, is_folder)| {
                Unit::at(&self.store, &self.folder().join(name), is_folder)
            })
            .filter(|child| !child.is_folder || !self.is_reached_again(child))
            .filter(|child| !child.is_folder || child.name != RESOURCES || is_listed(RESOURCES))
            .collect();
        children.sort_by(|a, b| {
            compare(&a.name, &b.name)
                .then_with(|| (&a.name, &a.version).cmp(&(&b.name, &b.version)))
        });
        children
    }

    /// Whether `child` is a link to a folder that holds it.
    fn is_reached_again(&self, child: &Unit) -> bool {
        let real = |unit: &Unit| unit.folder().canonicalize().ok();
        child.folder().is_symlink()
            && real(self).zip(real(child)).is_some_and(|(own, target)| own.starts_with(target))
    }

    /// The children whose names differ from `name` in case at most.
    pub fn children_like(&self, name: &str) -> &[Unit] {
        let children = self.children();
        let rest = &children[children.partition_point(|it| compare(&it.name, name).is_lt())..];
        &rest[..rest.iter().take_while(|it| it.name.eq_ignore_ascii_case(name)).count()]
    }

    pub fn child(&self, name: &str) -> Option<&Unit> {
        self.children_like(name).iter().find(|it| it.name == name)
    }

    /// That child, or else one that defines `name` and that a system which ignores case would find.
    pub fn child_for(&self, name: &str) -> Option<&Unit> {
        let alike = self.children_like(name);
        alike
            .iter()
            .find(|it| it.name == name)
            .or_else(|| alike.iter().find(|it| it.class_named(name).is_some()))
    }

    /// The `package.order` of a folder.
    pub fn order(&self) -> Option<Order> {
        let path = self.is_folder.then(|| self.folder().join(ORDER))?;
        let text = Encoding::decode(self.store.bytes(&path)?).ok()?.text;
        Some(Order { path: self.store.shown(&path), text, locator: Locator::default() })
    }

    /// Whether there is a file or folder at this path from its own folder.
    pub fn has_resource(&self, path: &Path) -> bool {
        self.store.exists(&self.folder().join(path))
    }
}

fn compare(first: &str, second: &str) -> Ordering {
    let folded = |byte: u8| byte.to_ascii_lowercase();
    first.bytes().map(folded).cmp(second.bytes().map(folded))
}

/// A `package.order`: a name on each line.
pub struct Order {
    path: PathBuf,
    text: String,
    locator: Locator,
}

impl Order {
    pub fn entries(&self) -> impl Iterator<Item = (&str, Span)> {
        let names = self.text.split(['\n', '\r']).map(str::trim).filter(|name| !name.is_empty());
        names.map(|name| (name, Span::of_part(&self.text, name)))
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Finding {
        self.locator.locate(&self.path, &self.text, diagnostic)
    }
}
