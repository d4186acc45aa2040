//! One class on its own, without a system round it.
//!
//! Its components are taken to be right: each stands for the equations that it ought to contribute. So
//! a fault shows in the class that has it, and in none that uses it.

mod local;
mod types;

use moxml_flatten::{Flattened, flatten_alone};
use moxml_semantics::{Class, Primitive, World};
use moxml_syntax::ast::{Prefixes, Restriction, Specifier};

use self::local::Local;
pub use self::types::structure;
use crate::balance::{Balances, index, top};
use crate::fixes::Case;
use crate::graph::Decomposition;
use crate::system::System;
use crate::{Analysis, Context, Status};

/// The models and blocks that are written out. A short class has the equations of another.
pub fn is_checked<'w>(class: &'w Class<'w>) -> bool {
    let is_model = matches!(class.restriction(), Restriction::Model | Restriction::Block)
        || class.restriction() == Restriction::Class && class.has_behaviour();
    is_model
        && matches!(
            class.declaration().specifier(),
            Some(Specifier::Long | Specifier::Extension(_))
        )
}

/// What is missing is guessed, and if that leads nowhere, guessed otherwise.
pub(crate) fn flatten_class<'w>(world: &'w World<'w>, class: &'w Class<'w>) -> Flattened {
    let is_sound = |it: &Flattened| {
        it.model.as_ref().is_some_and(|it| {
            class.is_partial() || Balances::of(&System::of(it)).surplus(it, top()) == 0
        })
    };
    let first = flatten_alone(world, class, 1);
    if !first.has_guessed || is_sound(&first) {
        return first;
    }
    let mut all = Vec::from_iter(
        [first].into_iter().chain((2..=3).map(|guess| flatten_alone(world, class, guess))),
    );
    let best =
        all.iter().position(is_sound).or_else(|| all.iter().position(|it| it.model.is_some()));
    all.swap_remove(best.unwrap_or(0))
}

pub fn analyze_class<'w>(
    world: &'w World<'w>,
    class: &'w Class<'w>,
    context: &Context,
) -> Analysis {
    let (flat, name) = (flatten_class(world, class), class.element.full_name());
    let Some(model) = flat.model else { return unflattened(class, flat) };
    let (mut analysis, system) = (Analysis::of_findings(name, Vec::new()), System::of(&model));
    let balances = Balances::of(&system);
    analysis.structure = Some(structure(&system, &balances));
    if model.parts[top()].is_entangled {
        analysis.skipped = Some(
            "what it determines depends on a bus, an `outer` connector or `cardinality`".into(),
        );
        return analysis;
    }
    let (local, surplus) = (Local::of(&system, &balances), balances.surplus(&model, top()));
    let supplied = model
        .declared()
        .filter(|it| it.direction == Some(moxml_flatten::Direction::Input))
        .map(|it| it.variables.len())
        .sum::<usize>();
    let count = |all: &[isize]| all[index(top())].max(0) as usize + supplied;
    analysis.counts = Some((count(&balances.equations), count(&balances.unknowns)));
    let parts = Decomposition::of(&local.graph, local.unknowns.iter().copied());
    // What takes the place of a partial component may have other connectors.
    let is_final = model.parts.values().skip(1).all(|it| !it.classes[0].is_partial);
    let is_over = surplus > 0 || is_final && !parts.over.rows.is_empty();
    let is_under =
        !class.is_partial() && (surplus < 0 || is_final && !parts.under.columns.is_empty());
    let case = Case {
        world,
        system: &system,
        balances: &balances,
        graph: &local.graph,
        parts: &parts,
        rows: Some(&local.rows),
        witnesses: &context.witnesses,
    };
    let status = Status::of(is_over, is_under);
    case.judge(&mut analysis, status, &model.parts[top()].classes[0].site);
    if status != Status::Ok {
        let culprit = case.suspects().first().map(|it| it.class.site.class.to_string());
        analysis.blamed = culprit.filter(|it| *it != analysis.name);
        analysis.picture = context
            .keeps_matrix
            .then(|| crate::html::picture(&case, &parts.blocks(&local.graph), &analysis));
        if let (Some(verdict), [first, ..]) = (analysis.findings.last_mut(), &model.guesses[..]) {
            verdict.help = Some(format!("`{first}` has no value, so one was guessed"));
        }
    }
    analysis
}

/// An error counts only in the text of the class itself, and only if it holds for any values.
fn unflattened<'w>(class: &'w Class<'w>, flat: Flattened) -> Analysis {
    let (declaration, name) = (class.declaration(), class.element.full_name());
    let is_its_own = |error: &moxml_library::Finding| {
        let span = declaration.node.span();
        declaration.source().is_some_and(|it| {
            it.path() == error.file
                && (it.position(span.start)..=it.position(span.end)).contains(&error.position)
        })
    };
    // Its users may redeclare what is missing, or choose other sizes.
    let is_replaceable = class.elements().iter().any(|it| it.has(Prefixes::REPLACEABLE));
    let is_sizable = class.components().any(|it| {
        it.has(Prefixes::PARAMETER)
            && it.type_class().and_then(Class::primitive) == Some(Primitive::Integer)
    });
    let is_certain = |error: &moxml_library::Finding| match &*error.rule {
        "not-evaluable" | "unsupported" | "evaluation" => false,
        "unresolved-name" => !is_replaceable,
        "size-mismatch" => !is_replaceable && !is_sizable && !flat.has_guessed,
        _ => !flat.has_guessed,
    };
    match flat.findings.first() {
        Some(error) if is_its_own(error) && is_certain(error) && !class.is_partial() => {
            Analysis::of_findings(name, flat.findings)
        }
        error => Analysis {
            skipped: error
                .map(|it| format!("{}:{}: {}", it.file.display(), it.position.line, it.message)),
            ..Analysis::of_findings(name, Vec::new())
        },
    }
}

/// Moves each verdict to the class that it is blamed on, if that is among `analyses`.
pub fn settle_blame(analyses: &mut [Analysis]) {
    for heir in 0..analyses.len() {
        let Some(base) = analyses[heir]
            .blamed
            .as_ref()
            .and_then(|name| analyses.iter().position(|it| it.name == *name))
        else {
            continue;
        };
        let mut verdict = analyses[heir].clone();
        let (blamed, structure, counts) =
            (verdict.blamed.take(), verdict.structure.clone(), verdict.counts);
        analyses[heir] = Analysis {
            blamed,
            structure,
            counts,
            ..Analysis::of_findings(verdict.name.clone(), Vec::new())
        };
        if analyses[base].status == Status::Ok {
            let Analysis { name, structure, .. } = analyses[base].clone();
            verdict.findings.iter_mut().for_each(|it| {
                it.help =
                    Some(format!("the other classes that extend `{name}` are out of balance too"))
            });
            analyses[base] = Analysis { name, structure, ..verdict };
        }
    }
}
