//! From the steps of a recipe to the operators.

use moxml_library::Finding;
use moxml_ontology::{Query, Search};
use moxml_syntax::{Severity, Span};

use super::steps::{self, Selector, Step, op};
use super::template::{Row, placeholders};
use super::{Recipe, table};
use crate::operators::connection;
use crate::refusal::{Refusal, Result, refuse};
use crate::value::Cell;
use crate::{
    Adapter, ClassBox, ClassKind, Composition, ElementBox, Extraction, NewClass, Part, Places,
    Value, Wrapper,
};

/// One step on one row.
pub(super) struct Action {
    pub step: usize,
    pub row: Option<String>,
    /// Those that it made or changed.
    pub classes: Vec<String>,
}

#[derive(Default)]
pub(super) struct Progress {
    /// The last is the one that is running.
    pub actions: Vec<Action>,
    pub warnings: Vec<Finding>,
}

/// The keys that `create`, `extend` and `weave` share.
macro_rules! fragment {
    ($step:expr) => {
        Fragment {
            parts: &$step.parts,
            members: &$step.members,
            equations: &$step.equations,
            algorithm: &$step.algorithm,
            connect: &$step.connect,
        }
    };
}

impl Recipe {
    /// Stops after `most` actions.
    pub(super) fn perform(
        &self,
        composition: &mut Composition,
        progress: &mut Progress,
        most: usize,
    ) -> Result<()> {
        for (index, step) in self.steps.iter().enumerate() {
            // Faults in finding the rows are those of the step as a whole.
            progress.actions.push(Action { step: index, row: None, classes: Vec::new() });
            if progress.actions.len() > most {
                break;
            }
            let end = self
                .steps
                .get(index + 1)
                .map_or(self.text.len(), |it| it.span().start.max(step.span().start));
            let wanted: Vec<_> = placeholders(&self.text[step.span().start..end]).collect();
            let (rows, doubt) =
                step.get_ref().for_each().map_or(Ok((vec![Row::default()], None)), |it| {
                    self.rows(composition, it, &wanted)
                })?;
            let empty = rows
                .is_empty()
                .then(|| Refusal::new("table", "there are no rows, so it does nothing"));
            let mut doubts: Vec<_> = doubt.into_iter().chain(empty).collect();
            let start = progress.actions.len() - 1;
            for row in rows.iter().take(most - progress.actions.len()) {
                progress.actions.push(Action {
                    step: index,
                    row: row.label.clone(),
                    classes: Vec::new(),
                });
                composition.recent.clear();
                apply(composition, step.get_ref(), row, &mut doubts)?;
                progress.actions.last_mut().expect("just pushed").classes =
                    std::mem::take(&mut composition.recent);
            }
            let warnings = doubts
                .into_iter()
                .map(|it| self.finding(Some(&progress.actions[start]), it, Severity::Warning));
            progress.warnings.extend(warnings);
        }
        Ok(())
    }
}

fn apply(
    composition: &mut Composition,
    step: &Step,
    row: &Row,
    doubts: &mut Vec<Refusal>,
) -> Result<()> {
    let optional =
        |template: &Option<String>| template.as_deref().map(|it| row.name(it)).transpose();
    let names =
        |templates: &[String]| templates.iter().map(|it| row.name(it)).collect::<Result<Vec<_>>>();
    match step {
        Step::Create(step) => create(composition, step, row),
        Step::Copying(step) => {
            let (bindings, copy) = (
                row.bindings(&step.bind)?,
                composition.copy(&row.name(&step.class)?, &row.name(&step.r#as)?)?,
            );
            composition.bind_all(&copy, &bindings)
        }
        Step::Rename(step) => {
            let parts: Vec<_> =
                [row.name(&step.class)?].into_iter().chain(optional(&step.member)?).collect();
            composition.rename(&parts.join("."), &row.name(&step.r#as)?).map(drop)
        }
        Step::Binding(step) => {
            composition.bind_all(&row.name(&step.class)?, &row.bindings(&step.bind)?)
        }
        Step::Extension(step) => fragment!(step).add_to(composition, &row.name(&step.class)?, row),
        Step::Remove(step) => {
            let class = row.name(&step.class)?;
            if step.members.is_none() && step.equations.is_none() {
                return composition.remove_class(&class);
            }
            composition
                .remove(&class, &borrowed(&names(step.members.as_deref().unwrap_or_default())?))?;
            step.equations
                .as_deref()
                .unwrap_or_default()
                .iter()
                .try_for_each(|it| composition.remove_equations(&class, &row.code(it)?))
        }
        Step::Extract(step) => {
            let description = step.description.as_deref().map(|it| row.text(it)).transpose()?;
            let extraction = Extraction {
                members: names(&step.members)?,
                hook: optional(&step.hook)?,
                description,
                is_partial: step.partial,
            };
            composition
                .extract(&row.name(&step.class)?, &row.name(&step.r#as)?, &extraction)
                .map(drop)
        }
        Step::Mix(step) => {
            let mixed =
                composition.mix(&borrowed(&names(&step.classes)?), &row.name(&step.r#as)?)?;
            composition.bind_all(&mixed, &row.bindings(&step.bind)?)
        }
        Step::Inline(step) => {
            let class = row.name(&step.class)?;
            let class = optional(&step.r#as)?
                .map_or(Ok(class.clone()), |name| composition.copy(&class, &name))?;
            composition.inline(&class, optional(&step.base)?.as_deref())
        }
        Step::Wrap(step) => composition
            .wrap(&row.name(&step.class)?, &row.name(&step.r#as)?, &wrapper(step, row)?)
            .map(drop),
        Step::Connect(step) => composition.connect(
            &row.name(&step.class)?,
            &row.name(&step.from)?,
            &row.name(&step.to)?,
        ),
        Step::Disconnect(step) => composition.disconnect(
            &row.name(&step.class)?,
            &row.name(&step.from)?,
            optional(&step.to)?.as_deref(),
        ),
        Step::Splice(step) => {
            let part = Part {
                class: row.name(&step.block)?,
                name: row.name(&step.r#as)?,
                bindings: row.bindings(&step.bind)?,
            };
            let ports = step.ports.as_ref().map(|it| names(it)).transpose()?;
            let ports = ports.as_ref().map(|it| [&*it[0], &*it[1]]);
            composition.splice(
                &row.name(&step.class)?,
                [&row.name(&step.from)?, &row.name(&step.to)?],
                &part,
                ports,
            )
        }
        Step::Weave(step) => weave(composition, step, row),
        Step::Obfuscate(step) => {
            let class = row.name(&step.class)?;
            let mapping =
                composition.obfuscate(&class)?.into_iter().map(|(old, new)| vec![old, new]);
            let file = optional(&step.mapping)?.unwrap_or(format!("{class}.mapping.csv"));
            composition.add_table(
                &file,
                [vec!["original".into(), "obfuscated".into()]].into_iter().chain(mapping),
            )
        }
        Step::Generate(step) => super::generate::generate(composition, step, row, doubts).map(drop),
    }
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

impl Composition {
    pub(super) fn add_table(
        &mut self,
        file: &str,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Result<()> {
        let path = moxml_library::inner_path(file, Span::default())
            .or_else(|it| refuse("path", it.message))?;
        if path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("csv"))
            || self.state.files.contains_key(&path)
        {
            return refuse(
                "path",
                format!("`{file}` must end in `.csv`, and be written only once"),
            );
        }
        let bytes = table::write(rows);
        let first_column = |bytes: &[u8]| bytes.split(|&byte| byte == b',').next().map(Vec::from);
        if self
            .state
            .snapshot
            .bytes(&self.folder.join(&path))
            .is_some_and(|old| first_column(&old) != first_column(&bytes))
        {
            return refuse(
                "name-clash",
                format!("`{file}` exists already, and is another kind of table"),
            );
        }
        self.state.files.insert(path, bytes);
        Ok(())
    }
}

struct Fragment<'s> {
    parts: &'s [steps::Part],
    members: &'s [String],
    equations: &'s [String],
    algorithm: &'s [String],
    connect: &'s [[String; 2]],
}

impl Fragment<'_> {
    fn parts(&self, row: &Row) -> Result<Vec<Part>> {
        self.parts
            .iter()
            .map(|it| {
                Ok(Part {
                    class: row.name(&it.class)?,
                    name: row.name(&it.name)?,
                    bindings: row.bindings(&it.bind)?,
                })
            })
            .collect()
    }

    fn elements(&self, row: &Row) -> Result<Vec<ElementBox>> {
        let mut elements = Vec::new();
        let kinds: [(_, _, fn(&str) -> _); 3] = [
            ("members", self.members, ElementBox::members),
            ("equations", self.equations, ElementBox::equations),
            ("algorithm", self.algorithm, ElementBox::statements),
        ];
        for (key, fragments, parse) in kinds {
            for fragment in fragments {
                elements.extend(
                    parse(&row.code(fragment)?)
                        .map_err(|it: Refusal| it.about(format!("`{key}`")))?,
                );
            }
        }
        for [from, to] in self.connect {
            elements.push(connection(&row.name(from)?, &row.name(to)?)?);
        }
        Ok(elements)
    }

    fn add_to(&self, composition: &mut Composition, class: &str, row: &Row) -> Result<()> {
        let (parts, elements) = (self.parts(row)?, self.elements(row)?);
        if parts.is_empty() && elements.is_empty() {
            return refuse(
                "recipe",
                "there is nothing to add: give `parts`, `members`, `equations`, `algorithm` or `connect`",
            );
        }
        composition.add_parts(class, &parts, &elements)
    }
}

fn create(composition: &mut Composition, step: &op::Create, row: &Row) -> Result<()> {
    let (name, fragment, mut bindings) =
        (row.name(&step.class)?, fragment!(step), row.bindings(&step.bind)?);
    let (parts, elements) = (fragment.parts(row)?, fragment.elements(row)?);
    if let Some(text) = &step.text {
        if step.kind.is_some() || step.description.is_some() || step.extends.is_some() {
            return refuse(
                "recipe",
                "`text` gives the whole class, so it goes without `kind`, `description` and `extends`",
            );
        }
        composition.add(&name, ClassBox::from_modelica(&row.code(text)?)?)?;
        composition.add_parts(&name, &parts, &elements)?;
        return composition.bind_all(&name, &bindings);
    }
    let kind = step.kind.as_deref().map(|kind| {
        let unknown = || {
            Refusal::new("recipe", format!("there is no kind of class `{kind}`"))
                .suggesting(kind, ClassKind::ALL.map(ClassKind::keywords))
        };
        ClassKind::ALL.into_iter().find(|it| it.keywords() == kind).ok_or_else(unknown)
    });
    let (description, base) = (
        step.description.as_deref().map(|it| row.text(it)).transpose()?,
        step.extends.as_deref().map(|it| row.name(it)).transpose()?,
    );
    // Where all that is bound is inherited, no snapshot of the new class is needed for it.
    let is_inherited = base.is_some()
        && parts.is_empty()
        && elements.is_empty()
        && bindings.iter().all(|it| !it.0.contains('@'));
    let inherited = if is_inherited { std::mem::take(&mut bindings) } else { Vec::new() };
    composition.create(
        &name,
        &NewClass {
            kind: kind.transpose()?,
            description,
            base,
            bindings: inherited,
            parts,
            elements,
        },
    )?;
    composition.bind_all(&name, &bindings)
}

fn wrapper(step: &op::Wrap, row: &Row) -> Result<Wrapper> {
    let adapters = step.adapt.iter().map(|(connector, it)| {
        let part = Part {
            class: row.name(&it.class)?,
            name: row.name(&it.name)?,
            bindings: row.bindings(&it.bind)?,
        };
        Ok(Adapter { connector: row.name(connector)?, part, ports: it.ports.clone() })
    });
    Ok(Wrapper {
        instance: step.instance.as_deref().map(|it| row.name(it)).transpose()?,
        hidden: step.hide.iter().map(|it| row.name(it)).collect::<Result<_>>()?,
        bindings: row.bindings(&step.bind)?,
        adapters: adapters.collect::<Result<_>>()?,
        renamed: step
            .rename
            .iter()
            .map(|(old, new)| Ok((row.name(old)?, row.name(new)?)))
            .collect::<Result<_>>()?,
    })
}

impl Selector {
    pub(super) fn places(&self, row: &Row) -> Result<Places> {
        let (mut search, names) = (Search::default(), |list: &[String]| {
            list.iter().map(|it| row.name(it)).collect::<Result<Vec<_>>>()
        });
        (search.text, search.kinds, search.parameters) =
            (row.text(&self.text)?, self.kind.to_vec(), names(&self.parameter)?);
        (search.within, search.extends, search.connectors) =
            (names(&self.within)?, names(&self.extends)?, names(&self.connector)?);
        Ok(Places::Search(search))
    }
}

fn weave(composition: &mut Composition, step: &op::Weave, row: &Row) -> Result<()> {
    let cell = |column: &str, text: &str| (column.to_owned(), Value::Cell(Cell::new(text)));
    let mut places = Vec::new();
    match (&step.into, &step.query) {
        (Some(selector), None) => {
            for class in composition.places(&selector.places(row)?)? {
                match &selector.component {
                    Some(base) => places.extend(
                        composition
                            .components_of(&class, &row.name(base)?)?
                            .iter()
                            .map(|it| (class.clone(), vec![cell("component", it)])),
                    ),
                    None => places.push((class, Vec::new())),
                }
            }
        }
        (None, Some(query)) => {
            for Row { mut cells, .. } in composition.answer(&Query::parse("query", query)?, &[])? {
                let class = cells
                    .shift_remove("class")
                    .ok_or_else(|| Refusal::new("recipe", "the query must select `?class`"))?;
                places.push((class.plain(), cells.into_iter().collect()));
            }
        }
        _ => return refuse("recipe", "it needs either `into` or `query`"),
    }
    for (class, cells) in composition.outermost(&places)? {
        let cells =
            row.cells.clone().into_iter().chain(cells).chain([cell("class", &class)]).collect();
        fragment!(step)
            .add_to(composition, &class, &Row { cells, label: None })
            .map_err(|it| it.about(format!("in `{class}`")))?;
    }
    Ok(())
}
