//! The input of HyTech.

use std::fmt::Write;

use super::names::{Names, location, values};
use super::network::{Edge, Location, Network, Piece};
use crate::geometry::{Constraint, Dim};
use crate::notation::Notation;
use crate::system::System;

pub fn rates(location: &Location, names: &Names) -> Vec<String> {
    location.rates.iter().map(|(&dim, rate)| format!("d{} = {rate}", names.dim(dim))).collect()
}

/// The guard and the resets that one automaton has of an edge.
pub fn parts(edge: &Edge, number: usize, notation: &Notation) -> (String, Vec<String>) {
    let resets = edge.resets.get(&number).into_iter().flatten();
    let resets =
        resets.map(|(&dim, it)| format!("{}' = {}", (notation.name)(dim), notation.form(it)));
    (notation.conjunction(edge.guard.iter().filter(|_| edge.leader == number)), resets.collect())
}

fn comment(text: &str) -> String {
    format!("-- {}", text.replace(|it: char| it.is_control(), " "))
}

pub fn write(system: &System, network: &Network, names: &Names) -> String {
    let name = |dim| names.dim(dim);
    let (mut out, notation) = (comment(&system.model.name) + "\n\nvar\n", Notation::hytech(&name));
    let kind = |dim| match dim {
        Dim::Variable(it) if system.variables[it].is_state => "analog",
        Dim::Variable(_) => "discrete",
        Dim::Parameter(_) => "parameter",
        _ => "clock",
    };
    for wanted in ["analog", "clock", "discrete", "parameter"] {
        let all = Vec::from_iter(
            network.dims.iter().filter(|&&it| kind(it) == wanted).map(|&it| name(it)),
        );
        if !all.is_empty() {
            _ = writeln!(out, "  {} : {wanted};", all.join(", "));
        }
    }
    (0..network.automata.len())
        .for_each(|it| automaton(&mut out, it, system, network, names, &notation));

    let region = |pieces: &[Piece]| {
        let piece = |(places, constraints): &Piece| {
            let places = places
                .iter()
                .map(|&(number, it)| format!("loc[{}] = {}", names.automata[number], location(it)));
            notation.all(places.chain(constraints.iter().map(|it| notation.constraint(it))))
        };
        match pieces {
            [] => "False".into(),
            [only] => piece(only),
            all => Vec::from_iter(all.iter().map(|it| format!("({})", piece(it)))).join("\n  | "),
        }
    };
    _ = writeln!(
        out,
        "\nvar init_reg, reached, avoid : region;\n\ninit_reg := {};\n",
        region(&network.start)
    );
    if !system.start.checks.is_empty() {
        system
            .start
            .checks
            .iter()
            .for_each(|it| _ = writeln!(out, "{}", comment(&format!("always {}", it.text))));
        _ = writeln!(out, "avoid := {};\n", region(&network.avoid));
    }
    out += "reached := reach forward from init_reg endreach;\n\n";
    out + match (system.start.checks.is_empty(), system.free.is_empty()) {
        (true, _) => "print reached;\n",
        (false, false) => {
            "print omit all locations\n  hide non_parameters in\n    reached & avoid\n  endhide;\n"
        }
        (false, true) => {
            "if empty(reached & avoid)\n  then prints \"holds\";\n  else prints \"violated\"; print trace to avoid using reached;\nendif;\n"
        }
    }
}

fn automaton(
    out: &mut String,
    number: usize,
    system: &System,
    network: &Network,
    names: &Names,
    notation: &Notation,
) {
    let edges =
        network.edges.iter().zip(&names.labels).filter(|it| it.0.moves.contains_key(&number));
    let labels = Vec::from_iter(edges.clone().filter_map(|it| it.1.as_deref()));
    _ = writeln!(out, "\nautomaton {}\n  synclabs: {};", names.automata[number], labels.join(", "));
    let (locations, first) = (&network.automata[number].locations, network.start.first());
    let is_own = |it: &&Constraint| {
        it.form.dims().all(|dim| locations.iter().any(|it| it.rates.contains_key(&dim)))
    };
    let is_shared = |it: &&Constraint| network.start.iter().all(|start| start.1.contains(it));
    let own = first.into_iter().flat_map(|it| &it.1).filter(is_own).filter(is_shared);
    _ = writeln!(
        out,
        "  initially {} & {};",
        location(first.map_or(0, |it| it.0[number].1)),
        notation.conjunction(own)
    );
    for (index, it) in locations.iter().enumerate() {
        out.push('\n');
        if let values @ [_, ..] = &values(system, it)[..] {
            _ = writeln!(out, "  {}", comment(&values.join(", ")));
        }
        let (invariant, rates) = (notation.conjunction(&it.invariant), rates(it, names).join(", "));
        _ = writeln!(out, "  loc {}: while {invariant} wait {{{rates}}}", location(index));
        for (edge, label) in edges.clone().filter(|it| it.0.moves[&number].0 == index) {
            let (guard, resets) = parts(edge, number, notation);
            let sync = label.as_ref().map(|it| format!(" sync {it}")).unwrap_or_default();
            let resets = if resets.is_empty() {
                String::new()
            } else {
                format!(" do {{{}}}", resets.join(", "))
            };
            _ = writeln!(
                out,
                "    when {guard}{sync}{resets} goto {};",
                location(edge.moves[&number].1)
            );
        }
    }
    *out += "end\n";
}
