//! One fragment in many classes.

use moxml_ontology::{Query, Search};
use moxml_semantics::{Class, World};
use moxml_syntax::ast::{Prefixes, Specifier};

use crate::Composition;
use crate::boxes::ElementBox;
use crate::composition::{find_class, is_source};
use crate::refusal::{Refusal, Result, refuse};

/// The classes of the sources that a fragment is woven into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Places {
    /// Those that a search finds.
    Search(Search),
    /// Those in the variable `?class` of a SPARQL query, or else in its first.
    Query(String),
    /// These, by their full names.
    Classes(Vec<String>),
}

impl Composition {
    /// Adds `elements` to every class of `places`, and returns their names. A class that inherits
    /// from another of them gets the fragment from there.
    pub fn weave(&mut self, places: &Places, elements: &[ElementBox]) -> Result<Vec<String>> {
        self.atomically(|this| {
            let classes = this.places(places)?;
            let classes =
                this.outermost(&classes.into_iter().map(|it| (it, ())).collect::<Vec<_>>())?;
            for (class, ()) in &classes {
                this.extend(class, elements).map_err(|it| it.about(format!("in `{class}`")))?;
            }
            Ok(classes.into_iter().map(|it| it.0).collect())
        })
    }

    pub(crate) fn places(&mut self, places: &Places) -> Result<Vec<String>> {
        self.settle()?;
        match places {
            Places::Classes(classes) => Ok(classes.clone()),
            Places::Search(search) => Ok(self
                .host
                .find(&self.state.snapshot, search)?
                .into_iter()
                .map(|it| it.name)
                .collect()),
            Places::Query(text) => {
                let answer =
                    self.host.query(&self.state.snapshot, &Query::parse("query", text)?, &[])?;
                let column = answer.columns.iter().position(|it| it == "class").unwrap_or(0);
                Ok(answer
                    .rows
                    .iter()
                    .filter_map(|row| Some(row.get(column)?.as_ref()?.to_string()))
                    .collect())
            }
        }
    }

    /// The places that are in the sources, are written out, and inherit from no other with the same details.
    pub(crate) fn outermost<T: Clone + PartialEq>(
        &mut self,
        places: &[(String, T)],
    ) -> Result<Vec<(String, T)>> {
        self.settle()?;
        let chosen = World::with(&self.state.snapshot, &[], |world, _| {
            let takes_members = |class: &Class| {
                is_source(class)
                    && matches!(
                        class.declaration().specifier(),
                        Some(Specifier::Long | Specifier::Extension(_))
                    )
            };
            let mut chosen = Vec::new();
            for place @ (name, details) in places {
                let class = find_class(world, name)?;
                let mut bases =
                    class.with_bases().into_iter().skip(1).filter(|it| takes_members(it));
                let inherits =
                    bases.any(|base| places.contains(&(base.element.full_name(), details.clone())));
                chosen.extend(
                    (takes_members(class) && !inherits && !chosen.contains(place))
                        .then(|| place.clone()),
                );
            }
            Ok::<_, Refusal>(chosen)
        })?;
        if chosen.is_empty() {
            refuse("no-match", "no class of the sources matches")
        } else {
            Ok(chosen)
        }
    }

    /// The names of the components that `class` declares, and whose class is or inherits from `base`.
    pub(crate) fn components_of(&mut self, class: &str, base: &str) -> Result<Vec<String>> {
        self.look(class, |class| {
            let base = find_class(class.element.scope.world(), base)?.declaration().node;
            let single = class.local_elements().filter(|it| {
                !it.is_class()
                    && it.rank() == 0
                    && it.condition().is_none()
                    && !it.has(Prefixes::OUTER)
            });
            let fitting = single.filter(|it| {
                it.type_class().is_some_and(|it| {
                    it.with_bases().iter().any(|it| it.declaration().node == base)
                })
            });
            Ok(fitting.map(|it| it.name().into()).collect())
        })
    }
}
