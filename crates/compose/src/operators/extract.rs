//! Splitting a class in two, and mixing several into one.

use moxml_refactor::Relocation;
use moxml_semantics::{Class, Scope};
use moxml_syntax::ast::Prefixes;
use moxml_syntax::{NodeKind, Span};

use super::create::scope_for;
use crate::Composition;
use crate::boxes::{ClassBox, ElementBox, ElementKind};
use crate::composition::check_source;
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::split_last;

/// What [`Composition::extract`] moves into a new base class.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extraction {
    /// Names of members, or `@equation[2]` and `@extends`.
    pub members: Vec<String>,
    /// A declared hook, whose marked members move too.
    pub hook: Option<String>,
    /// Of the new class.
    pub description: Option<String>,
    /// Whether the new class is `partial`.
    pub is_partial: bool,
}

/// `from` with the names in `members` as they must be written in `to`.
pub(crate) fn relocated<'a>(
    from: &'a Class<'a>,
    to: Scope<'a>,
    members: &[Span],
    keeps: &dyn Fn(&str) -> bool,
    is_taken: &dyn Fn(&str) -> bool,
) -> Result<ClassBox> {
    let splices =
        Relocation { from, to, members: Some(members), keeps, is_taken, copy: None }.splices(from);
    ClassBox::of(from, &splices.map_err(|problem| Refusal::new("changed-meaning", problem))?)
}

/// The text of each element of `class`, in the order of [`ClassBox::elements`].
fn spans(class: &Class) -> Vec<Vec<Span>> {
    let spans = class.syntax().flat_map(|(_, member)| match member.kind() {
        NodeKind::ComponentClause => {
            let shared =
                member.children().filter(|it| it.kind() != NodeKind::Component).map(|it| it.span());
            member
                .children_of(NodeKind::Component)
                .map(|it| shared.clone().chain([it.span()]).collect())
                .collect()
        }
        NodeKind::Class
        | NodeKind::Extends
        | NodeKind::Import
        | NodeKind::Equation
        | NodeKind::Statement => vec![vec![member.span()]],
        _ => Vec::new(),
    });
    spans.collect()
}

impl Composition {
    /// Moves members of `class` into a new class, which it then extends. Returns the full name of
    /// that. A simple `name` puts it beside `class`.
    pub fn extract(&mut self, class: &str, name: &str, extraction: &Extraction) -> Result<String> {
        self.atomically(|this| {
            let name = this.beside(class, name)?;
            this.ensure_package(split_last(&name).0.unwrap_or_default())?;
            let (base, moved) = this.look(class, |from| {
                check_source(from, class).and_then(|()| new_base(from, &name, extraction))
            })?;
            let order = this.look(class, |class| Ok(positions(class)))?;
this.add(&name, base)?;
            let written = if split_last(&name).0 == split_last(class).0 {
                split_last(&name).1
            } else {
                &name
            };
            let written = this.look(class, |class| {
                let is_found =
                    Scope::Class(class).find(written).is_ok_and(|it| it.0.full_name() == name);
                Ok(if is_found { written } else { &name })
            })?;
            let names = this.edit(class, |class| {
                let members = class.member_nodes();
                let names: Vec<_> = moved
                    .iter()
                    .filter_map(|&it| class.tree.get(members[it], "ident").map(String::from))
                    .collect();
                let (clause, first) = (class.tree.element("extends", &[("type", written)]), members[moved[0]]);
                match order.is_empty() || class.tree.get(first, "visibility") != Some("public") {
                    true => class.place(clause),
                    false => _ = class.tree.insert(class.root, clause, Some(first)),
                }
                moved.iter().for_each(|&index| class.tree.remove(members[index]));
                Ok(names)
            })?;
            if this.look(class, |class| Ok(positions(class)))? != order {
                return refuse("changed-meaning", format!("the arguments of `{class}` would change their order: move only members that stand together"));
            }
            this.reorder(class, names.iter().map(String::as_str), false);
            Ok(name)
        })
    }

    /// Makes a class with the members of all `classes`, and returns its full name. What two of them
    /// declare alike is taken once. A simple `name` puts it beside the first.
    pub fn mix(&mut self, classes: &[&str], name: &str) -> Result<String> {
        let Some(first) = classes.first() else {
            return refuse("unknown-class", "there is no class to mix");
        };
        self.atomically(|this| {
            let name = this.beside(first, name)?;
            let (package, own) = split_last(&name);
            this.ensure_package(package.unwrap_or_default())?;
            let mut taken = vec![own.to_owned()];
            for class in classes {
                taken.extend(
                    this.look(class, |class| Ok(Vec::from_iter(class.names().map(String::from))))?,
                );
            }
            let mut boxes = Vec::new();
            for class in classes {
                boxes.push(this.look(class, |from| {
                    if !matches!(
                        from.declaration().specifier(),
                        Some(moxml_syntax::ast::Specifier::Long)
                    ) || !from.stored_classes().is_empty()
                    {
                        return refuse(
                            "class-content",
                            format!(
                                "`{class}` is not written out in one piece, so it cannot be mixed"
                            ),
                        );
                    }
                    relocated(
                        from,
                        scope_for(from, package)?,
                        &[from.declaration().node.span()],
                        &|_| true,
                        &|name| taken.iter().any(|it| it == name),
                    )
                })?);
            }
            this.add(&name, mixed(boxes, own)?)?;
            this.look(&name, check_inherited)?;
            Ok(name)
        })
    }
}

/// The components that a call takes or gives by position.
fn positions<'a>(class: &'a Class<'a>) -> Vec<String> {
    let has_some = class.restriction().is_function() || class.restriction().is_record();
    let mut public: Vec<_> =
        class.components().filter(|it| has_some && !it.has(Prefixes::PROTECTED)).collect();
    public.sort_by_key(|it| it.all_prefixes().contains(Prefixes::OUTPUT));
    public.iter().map(|it| it.name().into()).collect()
}

/// Two bases, or a base and the class, that each have an element of one name in their own way.
fn check_inherited<'a>(class: &'a Class<'a>) -> Result<()> {
    let bases: Vec<_> = class.base_classes().collect();
    let is_again = |&(index, base): &(usize, &&Class<'a>)| {
        bases[..index].iter().any(|it| it.declaration().node == base.declaration().node)
    };
    let twin = class
        .local_elements()
        .find(|it| !it.declaration.replaces() && class.inherited(it.name()).is_some());
    match (bases.iter().enumerate().find(is_again), twin) {
        (Some((_, base)), _) => refuse(
            "name-clash",
            format!("`{}` would be inherited twice, with different modifiers", base.name()),
        ),
        (_, Some(twin)) => {
            refuse("name-clash", format!("`{}` would be both declared and inherited", twin.name()))
        }
        _ => Ok(()),
    }
}

/// The new class, and the indices of the members that it takes.
fn new_base<'a>(
    from: &'a Class<'a>,
    name: &str,
    extraction: &Extraction,
) -> Result<(ClassBox, Vec<usize>)> {
    let original = ClassBox::of(from, &[])?;
    let mut chosen =
        extraction.members.iter().map(|it| original.member(it)).collect::<Result<Vec<_>>>()?;
    let members = original.member_nodes();
    if let Some(hook) = &extraction.hook {
        let marks: Vec<_> =
            members.iter().flat_map(|&it| original.tree.marks(it)).map(|it| it.1).collect();
        if !marks.contains(hook) {
            let refusal = Refusal::new(
                "unknown-hook",
                format!("no member of `{}` is marked with the hook `{hook}`", from.name()),
            );
            return Err(refusal.suggesting(hook, marks.iter().map(String::as_str)));
        }
        chosen.extend(original.marked(hook));
    }
    let moved: Vec<_> =
        (0..members.len()).filter(|&index| chosen.contains(&members[index])).collect();
    if moved.is_empty() {
        return refuse("unknown-member", "nothing is chosen: give `members` or a `hook`");
    }
    let is_moved = |clause: &crate::tree::Node| chosen.contains(clause);
    let bases: Vec<_> = original
        .bases()
        .iter()
        .zip(from.bases())
        .filter(|it| is_moved(it.0))
        .map(|it| it.1)
        .collect();
    let keeps = |name: &str| {
        original
            .declaration(name)
            .map_or_else(|| bases.iter().any(|it| it.member(name).is_some()), |it| is_moved(&it))
    };
    let all = spans(from);
    let spans: Vec<_> = moved.iter().flat_map(|&index| all[index].clone()).collect();
    let (package, own) = split_last(name);
    let source = relocated(from, scope_for(from, package)?, &spans, &keeps, &|name| {
        name == own || keeps(name)
    })?;

    let mut base = ClassBox::new(source.kind(), own)?;
    base.tree.set_flag(base.root, "partial", extraction.is_partial);
    extraction.description.iter().for_each(|text| base.tree.set_description(base.root, text));
    let members = source.member_nodes();
    for &index in &moved {
        let member = base.tree.import(&source.tree, members[index]);
        extraction.hook.iter().for_each(|hook| base.unmark(member, Some(hook)));
        base.add(member)?;
    }
    Ok((base, moved))
}

/// The first gives the description and the annotation, and the most general one the kind.
fn mixed(boxes: Vec<ClassBox>, name: &str) -> Result<ClassBox> {
    use crate::ClassKind::{Block, Class, Model, Record};
    let generality = |class: &&ClassBox| {
        [Record, Block, Class, Model].iter().position(|&kind| kind == class.kind())
    };
    let keyword = boxes
        .iter()
        .rev()
        .max_by_key(generality)
        .and_then(|it| it.tree.get(it.root, "restriction"))
        .unwrap_or("class");
    let mut result = boxes[0].clone();
    result.tree.set(result.root, "ident", name);
    result.tree.set(result.root, "restriction", keyword);
    result.tree.set_flag(
        result.root,
        "partial",
        boxes.iter().all(|it| it.tree.flag(it.root, "partial")),
    );
    // Their names are written in full now.
    result.members(ElementKind::Import).into_iter().for_each(|import| result.tree.remove(import));
    result.tree.unset(result.root, "encapsulated");
    for class in &boxes[1..] {
        result.take_members(class, |result, element| {
            let twin = result
                .member_nodes()
                .into_iter()
                .find(|&own| result.tree.same_code(own, &element.tree, element.root));
            twin.is_none() || element.kind() == ElementKind::Statement
        })?;
    }
    Ok(result)
}

impl ClassBox {
    /// The nodes of its [`elements`](ClassBox::elements).
    pub(crate) fn member_nodes(&self) -> Vec<crate::tree::Node> {
        let mut members = self.tree.children(self.root);
        members.retain(|&member| ElementKind::of(&self.tree, member).is_some());
        members
    }

    /// Adds the wanted members of `other`, but for its imports. Its algorithms stay sections of their own.
    pub(crate) fn take_members(
        &mut self,
        other: &ClassBox,
        is_wanted: impl Fn(&ClassBox, &ElementBox) -> bool,
    ) -> Result<()> {
        let mut section = None;
        for member in other.tree.children(other.root) {
            let element =
                ElementBox::of(&other.tree, member).filter(|it| it.kind() != ElementKind::Import);
            let is_initial = other.tree.flag(member, "initial");
            let previous = std::mem::replace(
                &mut section,
                other.tree.is(member, "algorithm").then_some(is_initial),
            );
            let Some(element) = element.filter(|it| is_wanted(self, it)) else { continue };
            let has_one = self
                .members(ElementKind::Statement)
                .iter()
                .any(|&it| self.tree.flag(it, "initial") == is_initial);
            if section.is_some() && section != previous && has_one {
                let header = self.tree.element("section", &[("kind", "algorithm")]);
                self.tree.set_flag(header, "initial", is_initial);
                self.place(header);
            }
            self.push(&element)?;
        }
        Ok(())
    }
}
