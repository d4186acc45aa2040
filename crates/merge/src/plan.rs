//! Decides which parts of a list are written, in what order, and which of them conflict.

use moxml_syntax::{LineEnd, Node, NodeKind};
use rustc_hash::FxHashMap;

use crate::alignment::Stop;
use crate::matching::List;
use crate::parts::{Part, Versions};
use crate::reasons::subject;
use crate::rules::{self, Role};
use crate::three::{Side, Three};
use crate::{disputes, seams};

pub enum Action {
    Merge,
    Conflict(String),
}

pub struct Step<'t> {
    pub action: Action,
    pub parts: Versions<'t>,
    /// Whether a comma follows, if all conflicts are settled for this version.
    pub has_comma: Three<bool>,
    /// Section headers that no version has here, but that keep the part in its section.
    pub opening: Three<String>,
    pub closing: Three<String>,
}

pub fn steps<'t>(list: &List<'t>, line_end: LineEnd) -> Vec<Step<'t>> {
    let disputes = disputes::find(list);
    let stops = list.alignment.stops(|id| list.part(id).role.rank());
    let decisions = stops.iter().filter_map(|stop| decide(list, stop, &disputes[stop.entry]));
    let mut steps: Vec<_> = decisions
        .map(|(action, parts)| Step {
            action,
            parts,
            has_comma: Three::default(),
            opening: Three::default(),
            closing: Three::default(),
        })
        .collect();
    seams::mend(list, &mut steps, line_end);
    steps
}

fn decide<'t>(
    list: &List<'t>,
    stop: &Stop,
    dispute: &Option<String>,
) -> Option<(Action, Versions<'t>)> {
    let mut parts = list.versions(stop.entry).map(Option::<&Part>::copied);
    if let Some(reason) = dispute {
        let here = parts.zip(stop.is_here).map(|(part, is_here)| part.filter(|_| is_here));
        return Some((Action::Conflict(reason.clone()), here));
    }
    if !stop.is_here[list.alignment.entries[stop.entry].home()] {
        return None;
    }
    let deleter = Side::BOTH.into_iter().find(|&side| parts[side].is_none());
    let (Some(base), Some(deleter)) = (parts.base, deleter) else {
        return Some((Action::Merge, parts));
    };
    let kept = parts[deleter.other()]?;
    if kept.says_the_same(&base) {
        return None;
    }
    if base.role.is_container() {
        let (old, new) = (modifiers(base), modifiers(kept));
        if new.keys().any(|name| !old.contains_key(name)) {
            parts[deleter] = Some(base.emptied());
            return Some((Action::Merge, parts));
        }
        let only_deletes = new.iter().all(|(name, tokens)| old.get(name) == Some(tokens));
        if only_deletes && kept.comments().is_empty() {
            return None;
        }
    }
    let (deleter, editor) = (deleter.name(), deleter.other().name());
    let reason = format!("{deleter} deletes {}, and {editor} changes it", subject(&base));
    Some((Action::Conflict(reason), parts))
}

/// The identity and the tokens of each modifier in a container.
fn modifiers(container: Part) -> FxHashMap<u64, u64> {
    let list = container.node.map(|node| node.child(NodeKind::ClassModification).unwrap_or(node));
    let modifiers = list.into_iter().flat_map(Node::children);
    modifiers.map(|it| (rules::identity(Role::Modifier, it), rules::tokens_of(it))).collect()
}
