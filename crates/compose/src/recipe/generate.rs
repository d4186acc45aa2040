//! The model generator: a design for each valid way through a function-means tree.

use indexmap::{IndexMap, IndexSet};
use moxml_semantics::rules::connector_difference;
use moxml_semantics::{Path, World, split_name};
use rustc_hash::FxHashMap;

use super::steps::{self, op};
use super::template::Row;
use crate::composition::find_class;
use crate::operators::{connection, connector};
use crate::refusal::{Refusal, Result, refuse};
use crate::tree::split_last;
use crate::value::{Cell, shown_number};
use crate::{Bindings, Composition, NewClass, Part, Places, Value};

const MOST_DESIGNS: usize = 100_000;

/// A function with its means, once queries and ranges are spelt out.
struct Function {
    name: String,
    means: Vec<Means>,
}

struct Means {
    name: String,
    class: String,
    fixed: Bindings,
    ranges: Vec<(String, Vec<Value>)>,
    ports: IndexMap<String, String>,
    connections: Vec<[String; 2]>,
    functions: Vec<Function>,
}

#[derive(Clone)]
struct Choice<'t> {
    function: &'t str,
    means: &'t Means,
    /// For each range, the index of its value.
    values: Vec<usize>,
}

type Design<'t> = Vec<Choice<'t>>;

/// The result of [`Composition::generate`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The full name of each design.
    pub classes: Vec<String>,
    /// Why combinations were left out.
    pub warnings: Vec<Refusal>,
}

impl Composition {
    /// Makes a model for each valid combination in a function-means tree. `tree` is a JSON object with
    /// the keys of a recipe's `generate` step.
    pub fn generate(&mut self, tree: &str) -> Result<Generated> {
        let step: op::Generate =
            serde_json::from_str(tree).or_else(|it| refuse("recipe", it.to_string()))?;
        if step.for_each.is_some() {
            return refuse("recipe", "`for_each` is for recipes alone");
        }
        let mut warnings = Vec::new();
        let classes =
            self.atomically(|this| generate(this, &step, &Row::default(), &mut warnings))?;
        Ok(Generated { classes, warnings })
    }
}

pub(super) fn generate(
    composition: &mut Composition,
    step: &op::Generate,
    row: &Row,
    doubts: &mut Vec<Refusal>,
) -> Result<Vec<String>> {
    let tree = functions(composition, &step.function, row)?;
    let all: Vec<_> = tree.iter().flat_map(Function::with_nested).collect();
    check_exclusions(&step.exclude, &all)?;
    if count(&tree) > MOST_DESIGNS {
        return refuse("limit", format!("the tree has more than {MOST_DESIGNS} combinations"));
    }
    let base = step.extends.as_deref().map(|it| row.name(it)).transpose()?;
    let mut wiring = Wiring {
        common: pairs(&step.connect, row)?,
        functions: all.iter().map(|it| it.name.as_str()).collect(),
        base,
        faults: FxHashMap::default(),
    };
    let columns: IndexSet<_> = all.iter().flat_map(|it| it.columns()).collect();
    let mut table =
        vec![Vec::from_iter(["model".to_owned()].into_iter().chain(columns.iter().cloned()))];
    let mut left_out = IndexMap::<String, usize>::new();
    for design in designs(&tree).into_iter().filter(|design| {
        !step
            .exclude
            .iter()
            .any(|names| names.iter().all(|name| design.iter().any(|it| it.is(name))))
    }) {
        let connections = wiring.connections(&design);
        if let Some(fault) = wiring.fault(composition, &design, &connections)? {
            *left_out.entry(fault).or_default() += 1;
            continue;
        }
        let chosen: IndexMap<_, _> = design.iter().flat_map(Choice::cells).collect();
        let cell = |column: &String| chosen.get(column).cloned().unwrap_or_default();
        let mut row = row.clone();
        row.cells.extend(
            columns
                .iter()
                .map(|it| (it.clone(), cell(it)))
                .chain([("n".into(), table.len().to_string())])
                .map(|(column, text)| (column, Value::Cell(Cell::new(text)))),
        );
        let name = row.name(&step.r#as)?;
        let summary = || {
            Vec::from_iter(chosen.iter().map(|(column, text)| format!("{column}: {text}")))
                .join(", ")
        };
        let new = NewClass {
            description: Some(
                step.description.as_deref().map_or_else(|| Ok(summary()), |it| row.text(it))?,
            ),
            base: wiring.base.clone(),
            parts: design.iter().map(Choice::part).collect(),
            elements: connections
                .iter()
                .map(|[from, to]| connection(from, to))
                .collect::<Result<_>>()?,
            ..NewClass::default()
        };
        composition.create(&name, &new).map_err(|it| it.about(format!("in `{name}`")))?;
        table.push([name].into_iter().chain(columns.iter().map(cell)).collect());
    }
    if table.len() == 1 {
        return refuse(
            "no-match",
            left_out.keys().next().map_or("every combination is excluded".into(), |fault| {
                format!("no combination is valid: {fault}")
            }),
        );
    }
    doubts.extend(left_out.into_iter().map(|(fault, count)| {
        Refusal::new(
            "incompatible-connectors",
            format!("{fault}; combinations left out for that: {count}"),
        )
    }));
    let classes = table[1..].iter().map(|row| row[0].clone()).collect();
    composition.add_table(
        &step.choices.as_deref().map_or(Ok("choices.csv".into()), |it| row.name(it))?,
        table,
    )?;
    Ok(classes)
}

fn pairs(pairs: &[[String; 2]], row: &Row) -> Result<Vec<[String; 2]>> {
    pairs.iter().map(|[from, to]| Ok([row.name(from)?, row.name(to)?])).collect()
}

fn functions(
    composition: &mut Composition,
    written: &[steps::Function],
    row: &Row,
) -> Result<Vec<Function>> {
    let function = |function: &steps::Function| {
        let mut means = Vec::new();
        for written in function.means.iter() {
            for class in classes(composition, written, row)
                .map_err(|it| it.about(format!("function `{}`", function.name)))?
            {
                let name = written
                    .name
                    .clone()
                    .filter(|_| written.class.is_some())
                    .unwrap_or(split_last(&class).1.into());
                let ranges = written.ranges.iter().map(|(hook, range)| {
                    Ok((
                        hook.clone(),
                        values(&range.0, row).map_err(|it| it.about(format!("hook `{hook}`")))?,
                    ))
                });
                let (fixed, ranges, connections) = (
                    row.bindings(&written.bind)?,
                    ranges.collect::<Result<_>>()?,
                    pairs(&written.connect, row)?,
                );
                means.push(Means {
                    name,
                    class,
                    fixed,
                    ranges,
                    ports: written.ports.clone(),
                    connections,
                    functions: functions(composition, &written.function, row)?,
                });
            }
        }
        if means.is_empty() {
            refuse("no-match", format!("the function `{}` has no means", function.name))
        } else {
            Ok(Function { name: function.name.clone(), means })
        }
    };
    written.iter().map(function).collect()
}

fn classes(composition: &mut Composition, means: &steps::Means, row: &Row) -> Result<Vec<String>> {
    let places = match (&means.class, &means.query, &means.find) {
        (Some(class), None, None) => {
            return row
                .name(class)
                .and_then(|class| composition.look(&class, |_| Ok(vec![class.clone()])));
        }
        (None, Some(query), None) => Places::Query(query.clone()),
        (None, None, Some(selector)) => selector.places(row)?,
        _ => return refuse("recipe", "a means needs one of `class`, `query` and `find`"),
    };
    let mut whole = IndexSet::new();
    for class in composition.places(&places)? {
        whole.extend(composition.look(&class, |it| Ok(!it.is_partial()))?.then_some(class));
    }
    Ok(whole.into_iter().collect())
}

fn values(range: &toml::Value, row: &Row) -> Result<Vec<Value>> {
    if let Some(list) = range.as_array().filter(|it| !it.is_empty()) {
        return list.iter().map(|it| row.value(it)).collect();
    }
    let number =
        |key| range.get(key).and_then(|it| it.as_float().or(it.as_integer().map(|it| it as f64)));
    let is_plain = range
        .as_table()
        .is_some_and(|it| it.keys().all(|key| matches!(key.as_str(), "from" | "to" | "step")));
    let step = range.get("step").map_or(Some(1.0), |_| number("step"));
    let steps = number("from")
        .zip(number("to"))
        .zip(step)
        .map(|((from, to), step)| (from, step, ((to - from) / step + 1e-9).floor()));
    let Some((from, step, last)) =
        steps.filter(|it| is_plain && (0.0..MOST_DESIGNS as f64).contains(&it.2))
    else {
        return refuse(
            "recipe",
            "a range is a list of values, or `{ from, to, step }` with a step that leads from one to the other",
        );
    };
    // Twelve digits hide what adding up tenths leaves over.
    let rounded = |number: f64| format!("{number:.11e}").parse().unwrap_or(number);
    Ok((0..=last as u32)
        .map(|index| Value::Cell(Cell::new(shown_number(rounded(from + step * f64::from(index))))))
        .collect())
}

fn check_exclusions(exclusions: &[Vec<String>], functions: &[&Function]) -> Result<()> {
    let names = functions.iter().flat_map(|it| {
        it.means.iter().flat_map(|means| {
            [means.name.clone(), means.class.clone(), format!("{}.{}", it.name, means.name)]
        })
    });
    let names: Vec<_> = names.collect();
    match exclusions.iter().flatten().find(|it| !names.contains(it)) {
        Some(name) => {
            Err(Refusal::new("recipe", format!("`exclude` names `{name}`, which is no means"))
                .suggesting(name, names.iter().map(String::as_str)))
        }
        None => Ok(()),
    }
}

fn count(functions: &[Function]) -> usize {
    let of_means = |means: &Means| {
        means
            .ranges
            .iter()
            .map(|it| it.1.len())
            .fold(count(&means.functions), usize::saturating_mul)
    };
    functions
        .iter()
        .map(|it| it.means.iter().map(of_means).fold(0, usize::saturating_add))
        .fold(1, usize::saturating_mul)
}

/// Every way to take one list from each of `factors`, joined. The last varies fastest.
fn product<T: Clone>(factors: impl Iterator<Item = Vec<Vec<T>>>) -> Vec<Vec<T>> {
    factors.fold(vec![Vec::new()], |all, next| {
        all.iter()
            .flat_map(|first| next.iter().map(move |second| [&first[..], second].concat()))
            .collect()
    })
}

fn designs(functions: &[Function]) -> Vec<Design<'_>> {
    product(functions.iter().map(|function| {
        let of_means = function.means.iter().flat_map(|means| {
            let values = product(
                means
                    .ranges
                    .iter()
                    .map(|range| (0..range.1.len()).map(|index| vec![index]).collect()),
            );
            let own = values
                .into_iter()
                .map(|values| vec![Choice { function: &function.name, means, values }])
                .collect();
            product([own, designs(&means.functions)].into_iter())
        });
        of_means.collect()
    }))
}

impl Function {
    fn with_nested(&self) -> Vec<&Function> {
        [self]
            .into_iter()
            .chain(self.means.iter().flat_map(|it| &it.functions).flat_map(Function::with_nested))
            .collect()
    }

    fn columns(&self) -> Vec<String> {
        let ranges =
            self.means.iter().flat_map(|it| &it.ranges).map(|it| format!("{}.{}", self.name, it.0));
        [self.name.clone()].into_iter().chain(ranges).collect()
    }
}

impl Choice<'_> {
    fn is(&self, name: &str) -> bool {
        name == self.means.name
            || name == self.means.class
            || name.strip_prefix(self.function).and_then(|it| it.strip_prefix('.'))
                == Some(&self.means.name)
    }

    fn varied(&self) -> impl Iterator<Item = (String, Value)> {
        self.means
            .ranges
            .iter()
            .zip(&self.values)
            .map(|((hook, values), &index)| (hook.clone(), values[index].clone()))
    }

    fn cells(&self) -> impl Iterator<Item = (String, String)> {
        let varied =
            self.varied().map(|(hook, value)| (format!("{}.{hook}", self.function), value.plain()));
        [(self.function.into(), self.means.name.clone())].into_iter().chain(varied)
    }

    fn part(&self) -> Part {
        Part {
            bindings: self.means.fixed.iter().cloned().chain(self.varied()).collect(),
            ..Part::new(&self.means.class, self.function)
        }
    }
}

struct Wiring<'t> {
    common: Vec<[String; 2]>,
    functions: Vec<&'t str>,
    base: Option<String>,
    /// By the classes and connectors at both ends.
    faults: FxHashMap<[(String, String); 2], Option<String>>,
}

fn split_first(end: &str) -> (&str, &str) {
    let first = split_name(end).next().unwrap_or(end);
    (first, end[first.len()..].trim_start_matches('.'))
}

impl Wiring<'_> {
    /// With the real names of the ports, and without those of functions that the design lacks.
    fn connections(&self, design: &Design) -> Vec<[String; 2]> {
        let end = |written: &String| {
            let (function, port) = split_first(written);
            match design.iter().find(|it| it.function == function) {
                Some(choice) => Some(
                    choice
                        .means
                        .ports
                        .get(port)
                        .map_or(written.clone(), |port| format!("{function}.{port}")),
                ),
                None => (!self.functions.contains(&function)).then(|| written.clone()),
            }
        };
        let all = self.common.iter().chain(design.iter().flat_map(|it| &it.means.connections));
        all.filter_map(|[from, to]| Some([end(from)?, end(to)?])).collect()
    }

    /// Why a design cannot be connected.
    fn fault(
        &mut self,
        composition: &mut Composition,
        design: &Design,
        connections: &[[String; 2]],
    ) -> Result<Option<String>> {
        for ends in connections {
            let place = |end: &String| match (
                design.iter().find(|it| it.function == split_first(end).0),
                &self.base,
            ) {
                (Some(choice), _) => {
                    Ok((choice.means.class.clone(), split_first(end).1.to_owned()))
                }
                (None, Some(base)) => Ok((base.clone(), end.clone())),
                (None, None) => {
                    Err(Refusal::new("recipe", format!("`{end}` does not start with a function"))
                        .suggesting(split_first(end).0, self.functions.iter().copied()))
                }
            };
            let key = [place(&ends[0])?, place(&ends[1])?];
            if !self.faults.contains_key(&key) {
                key.iter().try_for_each(|(class, _)| composition.look(class, |_| Ok(())))?;
                let fault = World::with(&composition.state.snapshot, &[], |world, _| {
                    let paths: Result<Vec<Path>> = key
                        .iter()
                        .map(|(class, port)| connector(find_class(world, class)?, port))
                        .collect();
                    let [from, to] = key
                        .each_ref()
                        .map(|(class, port)| format!("`{port}` of `{}`", split_last(class).1));
                    paths.map_or_else(
                        |it| Some(it.to_string()),
                        |it| {
                            Some(format!(
                                "{from} and {to} do not match: {}",
                                connector_difference([&it[0], &it[1]])?
                            ))
                        },
                    )
                });
                self.faults.insert(key.clone(), fault);
            }
            if let Some(fault) = &self.faults[&key] {
                return Ok(Some(fault.clone()));
            }
        }
        Ok(None)
    }
}
