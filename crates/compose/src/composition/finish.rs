//! The constraints that can be judged only on the whole result.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use moxml_library::{ChangeSet, Finding, Snapshot, Unit};
use moxml_semantics::references::{self, Place, Reference, Visitor};
use moxml_semantics::rules::RULES;
use moxml_semantics::{Class, Element, Via, World, split_name};
use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Node, NodeKind};
use rustc_hash::FxHashSet;

use super::{Composed, Composition, find_class};
use crate::hooks::{declared, follow};
use crate::refusal::{Refusal, Result, refuse};
use crate::value::{escaped, shown_number};

const CLASSES_PER_WORLD: usize = 256;

/// Runs `work` on each of the classes that still exist.
pub(crate) fn for_each_class<T>(
    snapshot: &Snapshot,
    items: &[(&str, T)],
    mut work: impl for<'w> FnMut(&'w Class<'w>, &str, &T) -> Result<()>,
) -> Result<()> {
    items.chunks(CLASSES_PER_WORLD).try_for_each(|batch| {
        World::with(snapshot, &[], |world, _| {
            batch.iter().try_for_each(|(name, item)| {
                find_class(world, name).map_or(Ok(()), |class| work(class, name, item))
            })
        })
    })
}

impl Composition {
    /// Checks the result with every rule of `check`, and gives it if nothing new is wrong with it.
    /// The composition can go on afterwards.
    pub fn finish(&mut self) -> Result<Composed, Vec<Refusal>> {
        let (refusals, composed) = self.judge().map_err(|refusal| vec![refusal])?;
        if refusals.is_empty() { Ok(composed) } else { Err(refusals) }
    }

    /// Checks the result as [`finish`](Composition::finish) does, and writes it over the sources: all
    /// files or none. The composition goes on from there.
    pub fn write(&mut self) -> Result<Composed, Vec<Refusal>> {
        let composed = self.finish()?;
        let changes = composed.changes();
        changes.write().map_err(|error| vec![error.into()])?;
        let written = std::sync::Arc::new(self.original.with(&changes));
        *self = Composition::at(written, self.folder.clone(), self.host.clone());
        Ok(composed)
    }

    /// What would change in and beside the sources so far. It is not checked, so it is for a preview.
    pub fn changes(&mut self) -> Result<ChangeSet> {
        self.settle()?;
        // A library that is needed now may not be in the end, so its `uses` does not stay.
        let (state, length) = (self.state.clone(), self.history.len());
        let changes = self.declare_uses(self.survey()?.1).map(|()| self.composed().changes());
        self.go_back(state, length);
        changes
    }

    fn composed(&self) -> Composed {
        Composed {
            changes: ChangeSet::joined(self.history.clone()),
            warnings: Vec::new(),
            files: self.state.files.clone().into_iter().collect(),
            snapshot: self.state.snapshot.clone(),
            folder: self.folder.clone(),
        }
    }

    pub(crate) fn judge(&mut self) -> Result<(Vec<Refusal>, Composed)> {
        self.settle()?;
        let (mut refusals, libraries) = self.survey()?;
        self.declare_uses(libraries)?;
        let composed = self.composed();
        let (errors, warnings): (Vec<_>, _) =
            self.new_findings(&composed.changes)?.into_iter().partition(Finding::is_error);
        refusals.extend(errors.into_iter().take(50).map(|it| refusal_of(it, &composed.snapshot)));
        Ok((refusals, Composed { warnings, ..composed }))
    }

    /// The faults of hooks, and the libraries that each top-level class now needs.
    fn survey(&self) -> Result<(Vec<Refusal>, Needs)> {
        let mut hooks = indexmap::IndexMap::<_, Vec<_>>::from_iter(
            self.state.touched.iter().map(|name| (name.as_str(), Vec::new())),
        );
        self.state
            .unproven
            .iter()
            .for_each(|(class, hook)| hooks.entry(class).or_default().push(hook.as_str()));
        let (mut refusals, mut needs) = (Vec::new(), Needs::new());
        for_each_class(&self.state.snapshot, &Vec::from_iter(hooks), |class, name, hooks| {
            let open = declared(class).into_iter().filter_map(|it| match it.unknown {
                Some(setting) => Some(Refusal::new(
                    "unknown-hook",
                    format!(
                        "the hook `{}` is declared with `{setting}`, which means nothing",
                        it.name
                    ),
                )),
                None => (it.is_open && !class.is_partial()).then(|| {
                    Refusal::new(
                        "unbound-hook",
                        format!("the required hook `{}` is not bound", it.name),
                    )
                }),
            });
            let unfit = hooks.iter().filter_map(|hook| {
                prove(class, hook).err().map(|it| it.about(format!("hook `{hook}`")))
            });
            refusals.extend(open.chain(unfit).map(|it| Refusal { class: Some(name.into()), ..it }));
            add_needs(class, name, &mut needs);
            Ok(())
        })?;
        Ok((refusals, needs))
    }

    /// A library that a changed class used before, without saying so, is no concern of ours.
    fn declare_uses(&mut self, mut needs: Needs) -> Result<()> {
        let top = |name| split_name(name).next().unwrap_or_default();
        let names: Vec<_> = self
            .state
            .touched
            .iter()
            .filter(|it| needs.contains_key(top(it)))
            .map(|it| (it.as_str(), ()))
            .collect();
        let mut old = Needs::new();
        for_each_class(&self.original, &names, |class, name, ()| {
            add_needs(class, name, &mut old);
            Ok(())
        })?;
        for (library, used) in &mut needs {
            used.retain(|it| old.get(library).is_none_or(|old| !old.contains(it)));
        }
        let needs: Vec<_> = needs
            .iter()
            .filter(|it| !it.1.is_empty())
            .map(|(name, used)| (name.as_str(), used))
            .collect();
        for_each_class(&self.state.snapshot.clone(), &needs, |class, _, used| {
            let entries: Vec<_> = used
                .iter()
                .map(|(name, version)| format!("{name}(version=\"{}\")", escaped(version)))
                .collect();
            self.rewrite(class, |class| {
                class.tree.annotate(class.root, &format!("uses({})", entries.join(", ")))
            })
        })?;
        self.settle()
    }

    /// The errors that the sources did not have, and the new warnings of the user's rules.
    fn new_findings(&self, changes: &ChangeSet) -> Result<Vec<Finding>> {
        let changed: FxHashSet<&Path> = changes.changes().iter().map(|it| it.path()).collect();
        let check = |snapshot: &Snapshot| {
            let mut targets = snapshot.targets();
            targets.retain(|way| {
                self.state.has_changed_sources || changed.contains(way[way.len() - 1].path())
            });
            let mut findings = self.host.check(snapshot, &targets)?;
            findings.retain(|it| it.is_error() || RULES.iter().all(|rule| rule.name != it.rule));
            Ok::<_, Refusal>(findings)
        };
        let mut findings = check(&self.state.snapshot)?;
        let mut old = if findings.is_empty() { Vec::new() } else { check(&self.original)? };
        let mut cancel = |is_same: fn(&Finding, &Finding) -> bool| {
            findings.retain(|new| {
                old.iter()
                    .position(|it| it.rule == new.rule && is_same(it, new))
                    .map(|at| old.swap_remove(at))
                    .is_none()
            });
        };
        cancel(|old, new| old.file == new.file && old.message == new.message);
        // A new name changes the message of an old fault, or its file.
        if self.state.has_renamed {
            cancel(|_, _| true);
        }
        Ok(findings)
    }
}

/// By the name of a top-level class: the libraries and versions that its `uses` lacks.
type Needs = BTreeMap<String, BTreeSet<(String, String)>>;

fn add_needs<'w>(class: &'w Class<'w>, name: &str, needs: &mut Needs) {
    struct Libraries<'w>(Vec<&'w Unit>);
    impl<'w> Visitor<'w> for Libraries<'w> {
        fn reference(&mut self, reference: &Reference<'w>) {
            let first = reference
                .path
                .steps
                .first()
                .filter(|it| it.via == Via::Global && reference.place == Place::Code);
            let library = first.and_then(|it| it.element.declaration.unit);
            self.0.extend(library.filter(|&new| self.0.iter().all(|&it| !std::ptr::eq(it, new))));
        }
    }
    let (mut libraries, Some(own)) = (Libraries(Vec::new()), class.element.scope.library()) else {
        return;
    };
    references::walk(class.element, &mut libraries);
    for library in libraries.0.into_iter().filter(|&it| !std::ptr::eq(it, own)) {
        let used = library
            .class()
            .map(|it| it.name().text())
            .filter(|used| own.uses().all(|it| it.name != *used));
        if let Some((used, version)) = used.zip(library.version()) {
            needs
                .entry(split_name(name).next().unwrap_or_default().into())
                .or_default()
                .insert((used.into(), version.into()));
        }
    }
}

/// Whether the sizes and bounds around a bound hook agree, now that the parameters have their values.
fn prove<'w>(class: &'w Class<'w>, hook: &str) -> Result<()> {
    let Ok(mut elements) = follow(class, hook) else { return Ok(()) };
    let attribute = elements.pop_if(|it| it.is_attribute());
    let Some(bound) = elements.pop() else { return Ok(()) };
    let is_sized_by_it = |it: &'w Element<'w>| {
        it.dimensions().iter().flat_map(|it| it.0.tokens()).any(|it| it.text() == bound.name())
    };
    let neighbours = elements
        .last()
        .map_or(Some(class), |it| it.class())
        .into_iter()
        .flat_map(Class::components);
    for array in neighbours
        .filter(|it| it.name() == bound.name() || is_sized_by_it(it))
        .filter(|_| elements.iter().all(|it| it.rank() == 0))
    {
        let value = attribute.filter(|_| array.name() == bound.name()).unwrap_or(array).value();
        let lengths = std::iter::successors(value.and_then(items), |it| items(*it.first()?))
            .map(|it| it.len());
        if let Some((length, size)) = lengths
            .zip(array.sizes(Prefixes::VARIABILITY))
            .find_map(|(length, size)| Some((length, size.filter(|&it| it != length)?)))
        {
            return refuse(
                "hook-dimensions",
                format!("`{}` has the size {size}, and a value with {length} items", array.name()),
            );
        }
    }
    let number = |element: Option<&'w Element<'w>>| {
        element?
            .value_in_scope()
            .and_then(|(value, scope)| scope.number(value, Prefixes::VARIABILITY))
    };
    let [min, max] = ["min", "max"].map(|name| {
        number(bound.class().and_then(|it| it.member(name)).filter(|it| it.is_attribute()))
    });
    match number(Some(bound))
        .filter(|&it| min.is_some_and(|min| it < min) || max.is_some_and(|max| it > max))
    {
        Some(value) => refuse(
            "hook-bounds",
            format!("`{}` is {}, which is outside its bounds", bound.name(), shown_number(value)),
        ),
        None => Ok(()),
    }
}

fn items(array: Node<'_>) -> Option<Vec<Node<'_>>> {
    (array.kind() == NodeKind::Array && array.child(NodeKind::ForIndex).is_none())
        .then(|| array.children().collect())
}

fn refusal_of(finding: Finding, snapshot: &Snapshot) -> Refusal {
    let mut ways = snapshot.targets();
    ways.retain(|way| way[way.len() - 1].shown_path() == finding.file);
    let class = World::with(snapshot, &ways, |world, ways| {
        let holds = |class: &&Class| {
            let (span, source) = (class.declaration().node.span(), class.declaration().source());
            source.is_some_and(|it| {
                (it.position(span.start)..=it.position(span.end - 1)).contains(&finding.position)
            })
        };
        ways.iter()
            .flat_map(|way| world.all_classes_of(way))
            .rfind(holds)
            .map(|it| it.element.full_name().into())
    });
    let line =
        finding.excerpt.as_ref().map(|it| format!("the result would have `{}`", it.line.trim()));
    Refusal {
        class,
        help: finding.help.clone().or(line).map(Into::into),
        ..Refusal::new(&finding.rule, &finding.message).at(finding)
    }
}
