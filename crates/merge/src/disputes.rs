//! Finds changes to different entries of a list that are each fine, but not together.

use std::collections::BTreeMap;

use moxml_syntax::{Node, NodeKind, Section, Token};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::links::fingerprint;
use crate::matching::List;
use crate::parts::Part;
use crate::reasons::{place, quoted, subject};
use crate::rules::{self, Role, Sequence};
use crate::three::{Side, Three};

/// For each entry, why the user must decide on it.
pub fn find(list: &List) -> Vec<Option<String>> {
    let claims_of = |part: Option<&Part>| part.and_then(|it| it.node).map(rules::claims);
    let claims = list.ids().map(|id| match list.part(id).role.is_member() {
        true => list.versions(id).map(|part| claims_of(part).into_iter().flatten().collect()),
        false => Three::default(),
    });
    let claims: Vec<_> = claims.collect();
    let mut disputes = Disputes { list, claims: &claims, reasons: vec![None; list.ids().len()] };
    disputes.names_claimed_twice();
    disputes.shared_types();
    disputes.rewritten_and_removed();
    for sequence in Sequence::ALL {
        disputes.order(sequence);
    }
    for side in Side::BOTH {
        disputes.new_uses_of_names_removed_by(side);
    }
    disputes.reasons
}

struct Disputes<'a, 't> {
    list: &'a List<'t>,
    claims: &'a [Three<FxHashSet<String>>],
    reasons: Vec<Option<String>>,
}

impl Disputes<'_, '_> {
    fn raise(&mut self, id: usize, reason: impl FnOnce(&Part) -> String) {
        self.reasons[id].get_or_insert_with(|| reason(self.list.part(id)));
    }

    /// A name must be in the result once if the sides agree on having it, and else not at all.
    fn names_claimed_twice(&mut self) {
        let mut holders: BTreeMap<&str, Vec<(usize, Three<bool>)>> = BTreeMap::new();
        for (id, claims) in self.claims.iter().enumerate() {
            for name in claims.as_ref().each().flatten().collect::<FxHashSet<_>>() {
                let has = claims.as_ref().map(|claims| claims.contains(name));
                holders.entry(name).or_default().push((id, has));
            }
        }
        for (name, holders) in holders {
            let counts = holders.iter().fold(Three::default(), |counts: Three<usize>, (_, has)| {
                counts.zip(*has).map(|(count, has)| count + usize::from(has))
            });
            let kept = holders.iter().filter(|(_, has)| has.agreed_or_ours()).count();
            if counts.each().any(|count| count > 1) || kept == counts.agreed_or_ours() {
                continue;
            }
            for (id, _) in holders {
                self.raise(id, |part| match counts.base {
                    0 => format!("both sides add {} to {}", quoted(name), place(part.parent)),
                    _ => format!("both sides move {} in {}", quoted(name), place(part.parent)),
                });
            }
        }
    }

    /// The names in `Real a, b` share a type and prefixes, so a change of those is meant for the
    /// names that its author saw.
    fn shared_types(&mut self) {
        let mut disputed = Vec::new();
        for side in Side::BOTH {
            let other = side.other();
            let gained = |id: usize| self.claims[id][side].difference(&self.claims[id].base);
            let new_holders: FxHashMap<_, _> =
                self.list.ids().flat_map(|id| gained(id).map(move |name| (name, id))).collect();
            for (id, names) in self.claims.iter().enumerate() {
                let is_shared = names.as_ref().each().any(|names| names.len() > 1);
                let Some(parts) = self.list.versions(id).transpose().filter(|_| is_shared) else {
                    continue;
                };
                let Some(types) = parts.map(shared_type).transpose() else { continue };
                if names.ours.is_disjoint(&names.theirs) {
                    disputed.push(id);
                } else if types[other] != types.base && types[other] != types[side] {
                    let regrouped = names[side].symmetric_difference(&names.base);
                    let unseen = regrouped
                        .filter(|it| names[other].contains(*it) != names[side].contains(*it));
                    let holders = unseen.filter_map(|name| new_holders.get(name));
                    disputed.extend(holders.flat_map(|&holder| [id, holder]));
                }
            }
        }
        for id in disputed {
            self.raise(id, |it| format!("both sides change the declaration of {}", subject(it)));
        }
    }

    /// A member that is gone from both sides may live on in one, edited beyond recognition.
    fn rewritten_and_removed(&mut self) {
        let (list, entries) = (self.list, &self.list.alignment.entries);
        let spot = |id: usize, region: usize| {
            let part = list.part(id);
            let value = (part.role == Role::Modifier).then(|| part.without_name());
            (part.role, region, value)
        };
        let is_gone = |id: &usize| entries[*id].index.ours.or(entries[*id].index.theirs).is_none();
        let gone: FxHashMap<_, _> =
            list.ids().filter(is_gone).map(|id| (spot(id, entries[id].region.base), id)).collect();
        let added = |side: Side| {
            let ids = list.ids().filter(move |&id| entries[id].is_added_only_by(side));
            ids.map(move |id| (id, spot(id, entries[id].region[side])))
        };
        for side in Side::BOTH {
            let rivals: FxHashSet<_> = added(side.other()).map(|(_, spot)| spot).collect();
            for (id, spot) in added(side) {
                let is_doubtful = match spot.0 {
                    Role::Equation | Role::Statement | Role::Modifier => true,
                    Role::Declaration | Role::Extends | Role::Primitive => rivals.contains(&spot),
                    _ => false,
                };
                if let Some(&old) = gone.get(&spot).filter(|_| is_doubtful) {
                    self.raise(id, |_| {
                        format!("both sides replace or delete {}", subject(list.part(old)))
                    });
                }
            }
        }
    }

    /// Where the order has a meaning, nobody has said how the placings of the two sides combine.
    fn order(&mut self, sequence: Sequence) {
        let (list, alignment) = (self.list, &self.list.alignment);
        let belongs = |id: usize| {
            let mut parts = list.versions(id).each().flatten();
            parts.any(|part| part.node.and_then(|it| Sequence::of(part.role, it)) == Some(sequence))
        };
        let mut runs: FxHashMap<Option<usize>, Three<Vec<usize>>> = FxHashMap::default();
        let mut anchors: FxHashMap<usize, Option<usize>> = FxHashMap::default();
        let mut disputed = Vec::new();
        for side in Side::BOTH {
            for (id, anchor) in alignment.placed_after(side, belongs) {
                runs.entry(anchor).or_default()[side].push(id);
                if anchors.insert(id, anchor).is_some_and(|ours| ours != anchor) {
                    disputed.push(id);
                }
            }
            // An addition would stay behind when the other side moves its neighbour away.
            let is_moved_away = |id: usize| {
                let entry = &alignment.entries[id];
                entry.is_placed[side.other()] && !entry.is_placed[side]
            };
            for pair in alignment.order[side].windows(2) {
                for (id, neighbour) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                    let is_added = alignment.entries[id].is_added_only_by(side);
                    if is_added && is_moved_away(neighbour) && belongs(id) && belongs(neighbour) {
                        disputed.extend([id, neighbour]);
                    }
                }
            }
        }
        for run in runs.into_values() {
            if !run.ours.is_empty() && !run.theirs.is_empty() && run.ours != run.theirs {
                disputed.extend(run.each().flatten());
            }
        }
        for id in disputed {
            self.raise(id, |part| {
                let what = format!("{sequence:?}").to_lowercase();
                format!("both sides add or move {what} at one place in {}", place(part.parent))
            });
        }
    }

    fn new_uses_of_names_removed_by(&mut self, side: Side) {
        let (list, claims, user) = (self.list, self.claims, side.other());
        let declarations = || {
            let declares =
                |id: &usize| matches!(list.part(*id).role, Role::Declaration | Role::Import);
            list.ids().filter(declares).map(|id| (id, &claims[id]))
        };
        let mut removed: FxHashMap<&str, usize> = FxHashMap::default();
        for (id, claims) in declarations() {
            removed.extend(claims.base.intersection(&claims[user]).map(|name| (name.as_str(), id)));
        }
        for name in declarations().flat_map(|(_, claims)| &claims[side]) {
            removed.remove(name.as_str());
        }
        if removed.is_empty() {
            return;
        }
        // A side that still uses the name has moved it to a base or an enclosing class.
        for name in list.parts[side].iter().flat_map(|part| used_names(part.node)) {
            removed.remove(name);
        }
        for id in list.ids() {
            let parts = list.versions(id);
            let Some(part) = parts[user] else { continue };
            let mut old_uses: FxHashMap<&str, usize> = FxHashMap::default();
            for name in used_names(parts.base.and_then(|base| base.node)) {
                *old_uses.entry(name).or_default() += 1;
            }
            for name in used_names(part.node) {
                let Some(&declaration) = removed.get(name) else { continue };
                if let Some(left) = old_uses.get_mut(name).filter(|left| **left > 0) {
                    *left -= 1;
                    continue;
                }
                for id in [id, declaration] {
                    self.raise(id, |_| {
                        let removal = format!("{} deletes or renames `{name}`", side.name());
                        format!("{removal}, and {} uses it in {}", user.name(), subject(part))
                    });
                }
            }
        }
    }
}

/// The section of a component clause, and its tokens before the first name.
fn shared_type(clause: &Part) -> Option<(Option<Section>, u64)> {
    let node = clause.node?;
    let end = node.child(NodeKind::Component)?.span().start;
    let tokens = node.tokens().take_while(|token| token.span().start < end);
    Some((clause.section, fingerprint(tokens.map(Token::text))))
}

/// The first parts of the names that are looked up from within `node`.
fn used_names(node: Option<Node<'_>>) -> impl Iterator<Item = &str> {
    let is_use = |node: &Node| {
        let parent = node.parent().map(Node::kind);
        matches!(node.kind(), NodeKind::Reference | NodeKind::Name)
            && !matches!(parent, Some(NodeKind::Modifier | NodeKind::Import | NodeKind::Within))
    };
    node.into_iter().flat_map(Node::descendants).filter(is_use).map(|it| it.first_token().text())
}
