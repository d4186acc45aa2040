//! Names that HyTech can read.

use std::collections::{BTreeMap, BTreeSet};

use super::network::{Location, Network};
use crate::geometry::Dim;
use crate::system::System;
use crate::verify::value;

const RESERVED: &str = "all analog and asap automaton avoid backward clock define diff discrete do else empty end
    endhide endif endreach endwhile False forward free from goto hide hull if in init_reg initially integrator iterate loc
    locations non_parameters not omit or parameter post pre print prints printsize reach reached region stopwatch sync
    synclabs then to trace True using var wait weakdiff weakeq weakge weakle when while";

pub struct Names {
    pub dims: BTreeMap<Dim, String>,
    pub automata: Vec<String>,
    /// For each edge that several automata take.
    pub labels: Vec<Option<String>>,
}

struct Taken(BTreeSet<String>);

impl Taken {
    fn add(&mut self, wanted: &str) -> String {
        let words =
            wanted.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        let mut stem = Vec::from_iter(words).join("_");
        if !stem.starts_with(|it: char| it.is_ascii_alphabetic()) {
            stem.insert(0, 'v');
        }
        // `dx` is the rate of `x`, and `s1` a location.
        let is_free = |it: &String| {
            let is_location = it.strip_prefix('s').is_some_and(|it| it.parse::<u32>().is_ok());
            let is_rate = it.strip_prefix('d').is_some_and(|it| self.0.contains(it));
            !is_location && !is_rate && !self.0.contains(it) && !self.0.contains(&format!("d{it}"))
        };
        let mut candidates =
            [stem.clone()].into_iter().chain((2..).map(|it| format!("{stem}_{it}")));
        let name = candidates.find(is_free).unwrap_or(stem);
        self.0.insert(name.clone());
        name
    }
}

impl Names {
    pub fn of(system: &System, network: &Network) -> Names {
        let mut taken = Taken(RESERVED.split_whitespace().map(String::from).collect());
        let wanted = |dim| match dim {
            Dim::Variable(it) | Dim::Parameter(it) => system.variables[it].name.clone(),
            Dim::Age(it) => format!("since_{}", system.variables[it].name),
            Dim::Line(it) => format!("wait{}", it + 1),
            Dim::Sample(it) => format!("sample{}", it + 1),
            _ => "t".into(),
        };
        let dims = network.dims.iter().map(|&it| (it, taken.add(&wanted(it)))).collect();
        let own = moxml_semantics::split_name(&system.model.name).last().unwrap_or_default();
        let paths = network.automata.iter().map(|it| &*system.model.parts[it.part].path);
        let automata = paths.map(|it| taken.add(if it.is_empty() { own } else { it })).collect();
        let label = |it: &super::network::Edge| {
            (it.moves.len() > 1)
                .then(|| taken.add(it.signal.map_or("event", |it| &system.variables[it].name)))
        };
        Names { dims, automata, labels: network.edges.iter().map(label).collect() }
    }

    pub fn dim(&self, dim: Dim) -> String {
        self.dims.get(&dim).cloned().unwrap_or_default()
    }
}

pub fn location(number: usize) -> String {
    format!("s{}", number + 1)
}

/// The discrete variables of a location, as `name = value`.
pub fn values(system: &System, location: &Location) -> Vec<String> {
    let known = location
        .values
        .iter()
        .filter_map(|(&variable, form)| Some((variable, form.number()?.clone())));
    known
        .map(|(it, number)| {
            format!("{} = {}", system.variables[it].name, value(system, it, number))
        })
        .collect()
}
