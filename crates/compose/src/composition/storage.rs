//! Where the text of a class is, or will be.

use std::path::PathBuf;
use std::sync::Arc;

use moxml_library::Form;
use moxml_refactor::Edits;
use moxml_semantics::{Class, Scope, World};
use moxml_syntax::ast::Restriction;
use moxml_syntax::{LineEnd, NodeKind, Section, Span};
use rustc_hash::FxHashSet;

use super::{Composition, check_source, find_class};
use crate::boxes::{ClassBox, Frame};
use crate::operators::check_free;
use crate::refusal::{Result, refuse};
use crate::tree::{check_name, split_last};

/// A class that is new or has changed.
pub(super) struct Draft {
    frame: Frame,
    /// Empty while it is open.
    text: String,
    file: PathBuf,
    /// What it replaces, unless the file is new.
    span: Option<Span>,
    before: String,
    after: String,
}

impl Draft {
    pub fn commit(self, edits: &mut Edits) {
        let text = [self.before, self.text, self.after].concat();
        match self.span {
            Some(span) => edits.splice(&self.file, (span, text)),
            None => edits.create(self.file, text),
        }
    }
}

/// What a copy takes over from the file of its template.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    line_end: Option<LineEnd>,
    /// The comments before the class.
    header: String,
    pub is_folder: bool,
}

impl Surroundings {
    pub fn of(class: &Class) -> Surroundings {
        let (node, source) = (class.declaration().node, class.declaration().source());
        let text = source.map_or("", |it| it.tree.text());
        let file = node
            .parent()
            .filter(|it| it.kind() == NodeKind::File && it.child(NodeKind::Class) == Some(node));
        let header = file.map_or(String::new(), |file| {
            let clause = file.child(NodeKind::Within).map_or(Span::default(), |it| it.span());
            let after = text[clause.end as usize..node.span().start as usize]
                .trim_start()
                .trim_start_matches(';');
            [text[..clause.start as usize].trim_start(), after.trim_start()].concat()
        });
        Surroundings {
            line_end: Some(LineEnd::usual(text)),
            header,
            is_folder: class.declaration().folder().is_some(),
        }
    }

    pub fn for_kind(kind: Restriction) -> Surroundings {
        Surroundings { is_folder: kind == Restriction::Package, ..Surroundings::default() }
    }
}

/// A class that takes new ones, or the top level.
pub(super) struct Package {
    /// In lower case: what it has, and what is visible in it from outside.
    names: FxHashSet<String>,
    line_end: LineEnd,
    /// The folder for new files.
    folder: Option<PathBuf>,
    form: Form,
    /// For the others: the file and the offset, the frame, and the text before and after each.
    inside: Option<(PathBuf, Span, Frame, String, String)>,
}

impl Package {
    fn of<'w>(class: &'w Class<'w>) -> Package {
        let (declaration, scope) = (class.declaration(), Scope::Class(class));
        let names = scope
            .classes()
            .flat_map(|it| it.names().chain(it.imported_names()))
            .map(str::to_lowercase)
            .collect();
        let (line_end, form) =
            declaration.source().map_or((LineEnd::default(), Form::Modelica), |it| {
                (
                    LineEnd::usual(it.tree.text()),
                    if it.is_from_xml() { Form::Xml } else { Form::Modelica },
                )
            });
        let inside = declaration.unit.zip(declaration.source()).map(|(unit, source)| {
            let (frame, margin) = Frame::inside(declaration.node, source);
            let (offset, is_line_end) = end_of_public_part(class, source.tree.text());
            let (line_end, outer) = (line_end.text(), &margin[..margin.len().saturating_sub(2)]);
            let after = if is_line_end { ";".into() } else { format!(";{line_end}{outer}") };
            (
                unit.path().into(),
                Span::at(offset),
                frame,
                format!("{line_end}{line_end}{margin}"),
                after,
            )
        });
        Package {
            names,
            line_end,
            folder: declaration.folder().map(|it| it.folder().into()),
            form,
            inside,
        }
    }
}

/// The end of the line with the last public element, or just after that if more code follows.
fn end_of_public_part(class: &Class, text: &str) -> (usize, bool) {
    let parts = class.syntax().filter(|(section, it)| {
        *section == Section::Public
            && !matches!(
                it.kind(),
                NodeKind::Annotation | NodeKind::External | NodeKind::Constraint
            )
    });
    let last = parts.last().map_or(class.declaration().ident.last_token(), |it| it.1.last_token());
    let end = if last.next().text() == ";" { last.next() } else { last }.span().end as usize;
    let line = text[end..].split(['\n', '\r']).next().unwrap_or_default();
    let is_free = line.trim().is_empty() || line.trim_start().starts_with("//");
    (if is_free { end + line.len() } else { end }, is_free)
}

impl Composition {
    pub(super) fn open(&mut self, name: &str) -> Result<&mut ClassBox> {
        if self.pending.open.as_ref().is_none_or(|it| it.0 != name) {
            self.close()?;
            if !self.pending.drafts.contains_key(name) {
                let draft = self.look(name, |class| existing(class, name))?;
                // New classes may be about to go inside it.
                if !self.pending.drafts.is_empty() {
                    self.settle()?;
                    return self.open(name);
                }
                self.pending.affects_others = true;
                self.state.has_changed_sources |= !self.state.touched.contains(name);
                self.pending.drafts.insert(name.into(), draft);
            }
            let draft = &self.pending.drafts[name];
            self.pending.open = Some((name.into(), draft.frame.load(&draft.text)?));
        }
        Ok(&mut self.pending.open.as_mut().expect("just opened").1)
    }

    pub(super) fn close(&mut self) -> Result<()> {
        if let Some((name, class)) = self.pending.open.take() {
            let draft = &mut self.pending.drafts[&name];
            draft.text = draft.frame.print(&class)?;
        }
        Ok(())
    }

    /// Changes classes of the snapshot that do not lie in one another, with no new snapshot between.
    pub(crate) fn rewrite<'w>(
        &mut self,
        class: &'w Class<'w>,
        change: impl FnOnce(&mut ClassBox) -> Result<()>,
    ) -> Result<()> {
        let mut draft = existing(class, &class.element.full_name())?;
        let mut tree = draft.frame.load(&draft.text)?;
        change(&mut tree)?;
        draft.text = draft.frame.print(&tree)?;
        draft.commit(&mut self.pending.edits);
        self.pending.affects_others = true;
        Ok(())
    }

    /// The folder of a package that is stored as one.
    pub(crate) fn folder_of(&self, class: &str) -> Option<PathBuf> {
        match self.pending.drafts.get(class).filter(|it| it.span.is_none()) {
            Some(new) => new
                .file
                .parent()
                .filter(|_| new.file.file_prefix().is_some_and(|it| it == "package"))
                .map(Into::into),
            None => World::with(&self.state.snapshot, &[], |world, _| {
                Some(world.find(class).element()?.declaration.folder()?.folder().into())
            }),
        }
    }

    /// Makes the packages that are missing on the way to `name`.
    pub(crate) fn ensure_package(&mut self, name: &str) -> Result<()> {
        if name.is_empty() || self.pending.packages.contains_key(name) {
            return Ok(());
        }
        match self.look(name, |class| check_source(class, name)) {
            Err(refusal) if refusal.rule == "unknown-class" => {
                let package = ClassBox::new(Restriction::Package, "New")?;
                self.store(name, package, &Surroundings::for_kind(Restriction::Package))?;
                self.settle()
            }
            other => other,
        }
    }

    fn package(&mut self, name: &str) -> Result<Arc<Package>> {
        if self.pending.affects_others {
            self.settle()?;
        }
        self.ensure_package(name)?;
        if !self.pending.packages.contains_key(name) {
            let package = match name {
                "" => Package {
                    names: FxHashSet::default(),
                    line_end: LineEnd::default(),
                    folder: Some(self.folder.clone()),
                    form: Form::Modelica,
                    inside: None,
                },
                _ => self.look(name, |class| {
                    match class.declaration().as_class().map(|it| it.specifier()) {
                        Some(
                            moxml_syntax::ast::Specifier::Long
                            | moxml_syntax::ast::Specifier::Extension(_),
                        ) => Ok(Package::of(class)),
                        _ => refuse(
                            "class-content",
                            format!("`{name}` is a short class, which has no members"),
                        ),
                    }
                })?,
            };
            self.pending.packages.insert(name.into(), Arc::new(package));
        }
        Ok(self.pending.packages[name].clone())
    }

    fn check_new(&mut self, name: &str, package: &Package) -> Result<()> {
        let (outer, own) = split_last(name);
        if self.pending.new_names.contains(&name.to_lowercase()) {
            return refuse(
                "name-clash",
                format!(
                    "a class called `{name}` has been made already, or one that differs only in case"
                ),
            );
        }
        World::with(&self.state.snapshot, &[], |world, _| match outer {
            None if world.find(own).element().is_some() => {
                refuse("name-clash", format!("there is a class `{name}` already"))
            }
            Some(outer)
                if package.names.contains(&own.to_lowercase())
                    || world.find(own).element().is_some() =>
            {
                let class = find_class(world, outer)?;
                match class.declaration().folder().and_then(|it| it.children_like(own).first()) {
                    Some(twin) => refuse(
                        "name-clash",
                        format!("`{outer}` has a class `{}` already", twin.name()),
                    ),
                    None => check_free(class, own),
                }
            }
            _ => Ok(()),
        })
    }

    /// Adds a class under a full name, in a file of its own if its package is a folder.
    pub(crate) fn store(
        &mut self,
        name: &str,
        class: ClassBox,
        surroundings: &Surroundings,
    ) -> Result<()> {
        moxml_semantics::split_name(name).try_for_each(check_name)?;
        let package = self.package(split_last(name).0.unwrap_or_default())?;
        self.check_new(name, &package)?;
        self.store_as_it_is(name, class, surroundings)
    }

    /// For the members of a copied package, which may hide what their originals hide.
    pub(crate) fn store_as_it_is(
        &mut self,
        name: &str,
        mut class: ClassBox,
        surroundings: &Surroundings,
    ) -> Result<()> {
        let (outer, own) = split_last(name);
        let package = self.package(outer.unwrap_or_default())?;
        // A quoted name may not be fit for a file.
        let draft = match (
            package.folder.as_ref().filter(|_| !own.starts_with('\'')),
            package.inside.clone(),
        ) {
            (Some(folder), _) => {
                check_file_name(own)?;
                let is_folder =
                    surroundings.is_folder && class.tree.child(class.root, "derived").is_none();
                let file = if is_folder {
                    folder.join(own).join("package.mo")
                } else {
                    folder.join(format!("{own}.mo"))
                };
                let file = package.form.stored_name(&file, true);
                if self.state.snapshot.exists(&file) {
                    return refuse(
                        "name-clash",
                        format!("the file `{}` exists already", file.display()),
                    );
                }
                class.make_independent();
                is_folder.then(|| self.pending.edits.start_order(&folder.join(own)));
                let line_end =
                    surroundings.line_end.filter(|_| outer.is_none()).unwrap_or(package.line_end);
                let clause = outer
                    .map_or(String::new(), |outer| format!("within {outer};{}", line_end.text()));
                let (before, after) =
                    (clause + &surroundings.header, format!(";{}", line_end.text()));
                Draft {
                    frame: Frame::top(line_end),
                    text: String::new(),
                    file,
                    span: None,
                    before,
                    after,
                }
            }
            (None, Some((file, span, frame, before, after))) => {
                Draft { frame, text: String::new(), file, span: Some(span), before, after }
            }
            (None, None) => {
                return refuse(
                    "illegal-name",
                    format!("`{name}` is not fit for the name of a file"),
                );
            }
        };
        self.close()?;
        package
            .folder
            .iter()
            .filter(|_| outer.is_some())
            .for_each(|folder| self.pending.edits.add_to_order(folder, own));
        class.tree.set(class.root, "ident", own);
        if draft.span.is_none() && surroundings.is_folder {
            let (folder, members) = (draft.file.parent().unwrap_or(&draft.file), class.elements());
            members
                .iter()
                .filter_map(|it| it.name())
                .for_each(|member| self.pending.edits.add_to_order(folder, member));
        }
        self.pending.new_names.insert(name.to_lowercase());
        self.pending.drafts.insert(name.into(), draft);
        self.pending.open = Some((name.into(), class));
        self.touch(name);
        Ok(())
    }
}

fn check_file_name(name: &str) -> Result<()> {
    match moxml_refactor::names::is_file_name(name) {
        true => Ok(()),
        false => {
            refuse("illegal-name", format!("`{name}` cannot be the name of a file on every system"))
        }
    }
}

fn existing<'w>(class: &'w Class<'w>, name: &str) -> Result<Draft> {
    check_source(class, name)?;
    let declaration = class.declaration();
    let (unit, source) = declaration.unit.zip(declaration.source()).expect("a source has a file");
    let (frame, text) = (Frame::around(declaration.node, source), declaration.node.text().into());
    Ok(Draft {
        frame,
        text,
        file: unit.path().into(),
        span: Some(declaration.node.span()),
        before: String::new(),
        after: String::new(),
    })
}
