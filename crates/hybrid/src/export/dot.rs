//! A drawing for Graphviz.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::hytech::{parts, rates};
use super::names::{Names, location, values};
use super::network::Network;
use crate::notation::Notation;
use crate::system::System;

fn quoted(lines: impl IntoIterator<Item = String>) -> String {
    let escaped = lines.into_iter().map(|it| it.replace('\\', "\\\\").replace('"', "\\\""));
    format!("\"{}\"", Vec::from_iter(escaped).join("\\n"))
}

pub fn write(system: &System, network: &Network, names: &Names) -> String {
    let name = |dim| names.dim(dim);
    let (mut out, notation) =
        (format!("digraph {} {{\n", quoted([system.model.name.clone()])), Notation::hytech(&name));
    out += "  fontname=Helvetica;\n  node [fontname=Helvetica, shape=box, style=rounded];\n  edge [fontname=Helvetica, fontsize=11];\n";
    for (number, automaton) in network.automata.iter().enumerate() {
        _ = writeln!(
            out,
            "  subgraph cluster{number} {{\n    label={};",
            quoted([names.automata[number].clone()])
        );
        _ = writeln!(out, "    start{number} [shape=point];");
        for (index, it) in automaton.locations.iter().enumerate() {
            let invariant = it.invariant.iter().map(|it| notation.constraint(it));
            let lines = [location(index)]
                .into_iter()
                .chain(values(system, it))
                .chain(rates(it, names))
                .chain(invariant);
            _ = writeln!(out, "    a{number}s{index} [label={}];", quoted(lines));
        }
        for first in BTreeSet::from_iter(network.start.iter().map(|it| it.0[number].1)) {
            _ = writeln!(out, "    start{number} -> a{number}s{first};");
        }
        for (edge, label) in network.edges.iter().zip(&names.labels) {
            let Some((from, to)) = edge.moves.get(&number) else { continue };
            let (guard, resets) = parts(edge, number, &notation);
            let lines = [guard]
                .into_iter()
                .filter(|it| it != notation.truth)
                .chain(label.clone())
                .chain(resets);
            _ = writeln!(out, "    a{number}s{from} -> a{number}s{to} [label={}];", quoted(lines));
        }
        out += "  }\n";
    }
    out + "}\n"
}
