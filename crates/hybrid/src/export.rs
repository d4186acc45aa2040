//! The automaton for other tools and for people.
//!
//! The explored automaton is one product, with a mode for every state of every relation. `classes`
//! joins the modes that nothing tells apart, and `network` splits the result by component. Each step
//! is checked against the regions, so the runs stay the same.

mod avoid;
mod classes;
mod dot;
mod hytech;
mod names;
mod network;

use moxml_library::{Error, Finding};
use moxml_semantics::{Class, World};
use moxml_syntax::Severity;

use self::classes::Quotient;
use self::names::Names;
use self::network::Network;
use crate::fault::{Fault, Rule};
use crate::question::{Options, Subject};
use crate::reach::{Extent, Reached, explore};
use crate::system::{Slice, System, lower, slice};

const MODES: usize = 1_000;

/// A model as linear hybrid automata, one for each component that has a state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Automata {
    /// The input for HyTech, with the commands that check the property.
    pub hytech: String,
    /// A drawing for Graphviz.
    pub dot: String,
}

/// Gives nothing if it adds an error to `findings`.
pub fn automata<'w>(
    world: &'w World<'w>,
    class: &'w Class<'w>,
    options: &Options,
    findings: &mut Vec<Finding>,
) -> Result<Option<Automata>, Error> {
    let options = &Options { ranges: Vec::new(), ..options.clone() };
    let Some(subject) = Subject::of(world, class, options, findings)? else { return Ok(None) };
    let system = lower(&subject.model, &subject.goal);
    let translated =
        slice(&system, system.start.checks.is_empty()).map_err(|it| vec![it]).and_then(|slice| {
            findings.extend(slice.warnings.iter().map(|it| subject.report(it, Severity::Warning)));
            let mut reached = whole(&system, &slice, options.bound)?;
            let avoid = avoid::Avoid::of(&system, &mut reached).map_err(|it| vec![it])?;
            let quotient = Quotient::of(&system, &slice, &reached, &avoid);
            let network = Network::of(&system, &quotient, &avoid);
            let names = Names::of(&system, &network);
            Ok(Automata {
                hytech: hytech::write(&system, &network, &names),
                dot: dot::write(&system, &network, &names),
            })
        });
    let refusal = |faults: Vec<_>| {
        findings.extend(faults.iter().map(|it| subject.report(it, Severity::Error)))
    };
    Ok(translated.map_err(refusal).ok())
}

/// The modes that are reached or, if that search does not end, those that might be.
fn whole(system: &System, slice: &Slice, bound: usize) -> Result<Reached, Vec<Fault>> {
    let faults = |it: &Reached| {
        Vec::from_iter(it.faults.keys().filter(|it| it.rule != Rule::Bound).cloned())
    };
    let reached = explore(system, slice, Extent::Everything, bound.min(MODES));
    match faults(&reached) {
        certain if !certain.is_empty() => return Err(certain),
        _ if !reached.has_met_bound => return Ok(reached),
        _ => {}
    }
    let reached = explore(system, slice, Extent::Modes, MODES);
    let doubted = |it: Fault| Fault {
        message: format!("{}, in a state that may not be reached", it.message),
        ..it
    };
    match faults(&reached) {
        _ if reached.has_met_bound => {
            Err(vec![Rule::Limit.at(None, "the automaton has over 1,000 modes")])
        }
        possible if !possible.is_empty() => Err(possible.into_iter().map(doubted).collect()),
        _ => Ok(reached),
    }
}
