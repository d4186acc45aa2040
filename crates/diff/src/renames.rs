//! Which of the things that went are among those that came, under another name.

use std::collections::{BTreeMap, BTreeSet};

use moxml_refactor::names::split_last;
use moxml_semantics::Element;
use moxml_syntax::ast::Restriction;
use moxml_syntax::lexer;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::outline::{Digest, Member, Outline, digest};
use crate::{Aspect, Outlines, compare};

/// The share of their features that two classes must have in common, and that with one simple name.
const ALIKE: [f64; 2] = [0.6, 0.4];
/// With fewer features than this, a class is known only by its name or in its package.
const TELLING: usize = 3;
/// A feature that more new classes have than this suggests none of them.
const COMMON: usize = 200;
/// With more names than this, it is quicker to read a file again than to search it for each.
const FEW: usize = 100;

/// New names by old full names.
#[derive(Default)]
pub(crate) struct Renames {
    /// Without those that only follow their package. Each with whether it is replaceable.
    pub classes: BTreeMap<String, (String, bool)>,
    pub elements: BTreeMap<String, String>,
    /// Of the elements, and of the classes that are replaceable.
    pub old_simple_names: BTreeSet<String>,
}

impl Renames {
    pub fn class(&self, old: &str) -> String {
        let mut starts =
            std::iter::successors(Some(old).filter(|_| !self.classes.is_empty()), |name| {
                split_last(name).0
            });
        starts
            .find_map(|start| Some([&self.classes.get(start)?.0, &old[start.len()..]].concat()))
            .unwrap_or(old.into())
    }

    /// Whether the renames could change the outlines of a file with this text.
    pub fn may_affect(&self, text: &str) -> bool {
        !self.classes.is_empty()
            || self.old_simple_names.len() > FEW
            || self.old_simple_names.iter().any(|it| text.contains(it))
    }

    pub fn has_class(&self, old: &str) -> bool {
        self.classes.contains_key(old)
    }

    pub fn has_elements(&self) -> bool {
        !self.old_simple_names.is_empty()
    }

    /// The new simple name of a member, wherever it is inherited or redeclared.
    pub fn element<'a: 'r, 'r>(&'r self, element: &'a Element<'a>) -> &'r str {
        let renamed = |it: &Element| {
            let name = it.full_name();
            let class = self.classes.get(&name).filter(|new| {
                split_last(&new.0).0.map(String::from)
                    == split_last(&name).0.map(|it| self.class(it))
            });
            self.elements
                .get(&name)
                .map(String::as_str)
                .or(class.filter(|it| it.1).map(|it| split_last(&it.0).1))
        };
        let is_candidate = self.old_simple_names.contains(element.name());
        element
            .declarations()
            .take_while(|_| is_candidate)
            .find_map(renamed)
            .unwrap_or(element.name())
    }

    /// Returns whether it has found any more.
    pub fn detect(&mut self, old: &Outlines, new: &Outlines) -> bool {
        let known = self.classes.len() + self.elements.len();
        self.detect_classes(old, new);
        for (name, before) in old {
            for (old_name, new_name) in
                new.get(&self.class(name)).map(|after| members(before, after)).unwrap_or_default()
            {
                self.old_simple_names.insert(old_name.into());
                self.elements.insert(format!("{}.{old_name}", before.lookup_name), new_name.into());
            }
        }
        self.classes.len() + self.elements.len() > known
    }

    fn detect_classes(&mut self, old: &Outlines, new: &Outlines) {
        let mut taken: FxHashSet<_> = old.keys().map(|it| self.class(it)).collect();
        let added: Vec<_> = new
            .values()
            .filter(|it| !taken.contains(&it.name))
            .map(|it| (it, features(it)))
            .collect();
        let mut having = FxHashMap::<_, Vec<_>>::default();
        for (index, (outline, features)) in added.iter().enumerate() {
            features
                .iter()
                .copied()
                .chain(places(&outline.name))
                .for_each(|it| having.entry(it).or_default().push(index));
        }
        let mut candidates = Vec::new();
        for before in old.values().filter(|it| !new.contains_key(&self.class(&it.name))) {
            let (own, expected) = (features(before), self.class(&before.name));
            let lists = own
                .iter()
                .copied()
                .chain(places(&expected))
                .filter_map(|it| having.get(&it))
                .filter(|it| it.len() <= COMMON);
            for (after, other) in
                FxHashSet::from_iter(lists.flatten()).into_iter().map(|&index| &added[index])
            {
                let shared = own.intersection(other).count() as f64;
                let share = if own.is_empty() && other.is_empty() {
                    1.0
                } else {
                    shared / ((own.len() + other.len()) as f64 - shared)
                };
                let [has_name, has_package] =
                    [0, 1].map(|it| places(&expected)[it] == places(&after.name)[it]);
                let is_known = has_name || has_package || own.len() >= TELLING;
                if before.restriction == after.restriction
                    && share >= ALIKE[has_name as usize]
                    && is_known
                {
                    let score = share
                        + 0.2 * (has_name || has_package) as u8 as f64
                        + 0.1 * strsim::jaro(split_last(&expected).1, split_last(&after.name).1);
                    candidates.push((before, *after, score));
                }
            }
        }
        // A package comes before what is in it, which then follows by name.
        let depth = |it: &Outline| {
            if it.body.classes.is_empty() { usize::MAX } else { it.name.matches('.').count() }
        };
        candidates.sort_by(|a, b| {
            depth(a.0)
                .cmp(&depth(b.0))
                .then(b.2.total_cmp(&a.2))
                .then_with(|| (&a.0.name, &a.1.name).cmp(&(&b.0.name, &b.1.name)))
        });
        for (before, after, _) in candidates {
            // The local classes of a model go with it, however many others have the like.
            let holder = split_last(&before.name)
                .0
                .and_then(|it| old.get(it))
                .filter(|it| it.restriction != Restriction::Package);
            let is_open = |it: &Outline| !new.contains_key(&self.class(&it.name));
            if is_open(before) && !holder.is_some_and(is_open) && !taken.contains(&after.name) {
                self.classes
                    .insert(before.name.clone(), (after.name.clone(), before.is_replaceable));
                self.old_simple_names
                    .extend(before.is_replaceable.then(|| split_last(&before.name).1.into()));
                let inside = old
                    .range(before.name.clone()..)
                    .map(|it| it.0)
                    .take_while(|it| it.starts_with(&before.name));
                taken.extend(inside.map(|it| self.class(it)));
            }
        }
    }
}

/// Its simple name and its package.
fn places(name: &str) -> [Digest; 2] {
    [digest((0, split_last(name).1)), digest((1, split_last(name).0))]
}

/// What a class can be known by.
fn features(outline: &Outline) -> FxHashSet<Digest> {
    let is_telling =
        |it: &&crate::outline::Fact| !matches!(it.aspect, Aspect::Kind | Aspect::Prefix);
    let facts =
        outline.facts.iter().filter(is_telling).map(|it| digest((it.key(), it.code.meaning)));
    let members = outline.body.members.iter().filter(|it| !it.is_inert).flat_map(|member| {
        let modifiers = member.facts.iter().filter(|it| {
            matches!(it.aspect, Aspect::Modifier | Aspect::Default | Aspect::Description)
        });
        modifiers
            .map(|it| digest((&member.name, it.key(), it.code.meaning)))
            .chain([digest(&member.name)])
    });
    facts
        .chain(members)
        .chain(outline.body.classes.iter().map(digest))
        .chain(outline.body.clauses.iter().map(|it| it.code.meaning))
        .collect()
}

/// For each of `names`, the signs beside it wherever the clauses use it, which other edits rarely change.
fn uses<'o>(
    outline: &'o Outline,
    names: &FxHashSet<&str>,
) -> FxHashMap<&'o str, BTreeSet<[&'o str; 2]>> {
    let mut uses = FxHashMap::<_, BTreeSet<_>>::default();
    for text in
        outline.body.clauses.iter().filter(|_| !names.is_empty()).map(|it| &it.code.passage.text)
    {
        let tokens = lexer::tokens(text)
            .map(|it| (&text[it.span.range()], it.kind.text().unwrap_or_default()));
        let tokens = Vec::from_iter([("", "")].into_iter().chain(tokens).chain([("", "")]));
        for around in tokens.windows(3).filter(|it| names.contains(it[1].0) && it[0].1 != ".") {
            uses.entry(around[1].0).or_default().insert([around[0].1, around[2].1]);
        }
    }
    uses
}

/// A component is the same if nothing else has changed, or if its type and its description or place have not.
fn members<'o>(old: &'o Outline, new: &'o Outline) -> Vec<(&'o str, &'o str)> {
    let [mut removed, mut added] = compare::lone_members(old, new).map(|all| {
        Vec::from_iter(
            all.into_iter().filter(|it| matches!(it.aspect, Aspect::Component | Aspect::Literal)),
        )
    });
    let summary = |member: &Member, counts: &dyn Fn(&crate::outline::Fact) -> bool| {
        digest((
            member.aspect,
            Vec::from_iter(
                member.facts.iter().filter(|it| counts(it)).map(|it| (it.key(), it.code.meaning)),
            ),
        ))
    };
    let with_type = |member: &Member, aspect, path| {
        let is_mark = |it: &crate::outline::Fact| it.key() == (aspect, path);
        member
            .facts
            .iter()
            .any(is_mark)
            .then(|| summary(member, &|it| is_mark(it) || it.aspect == Aspect::Type))
    };
    let lone = FxHashSet::from_iter(removed.iter().chain(&added).map(|it| &*it.written_name));
    let uses = [old, new].map(|it| uses(it, &lone));
    let with_uses = |member: &Member, side: usize| {
        digest((summary(member, &|_| true), uses[side].get(&*member.written_name)))
    };
    type Key<'k> = &'k dyn Fn(&Member, usize) -> Option<Digest>;
    let keys: [Key; 3] = [
        &|it, side| Some(with_uses(it, side)),
        &|it, _| with_type(it, Aspect::Description, ""),
        &|it, _| with_type(it, Aspect::Annotation, "Placement"),
    ];
    let mut renamed = Vec::new();
    for key in keys {
        let mut groups = BTreeMap::<_, [Vec<&Member>; 2]>::new();
        for (side, all) in [&removed, &added].into_iter().enumerate() {
            all.iter().for_each(|&it| {
                key(it, side)
                    .into_iter()
                    .for_each(|key| groups.entry(key).or_default()[side].push(it))
            });
        }
        // Of several that are alike, which is which can be told only where their order has meaning.
        let is_ordered = |it: &Member| it.is_argument || it.aspect == Aspect::Literal;
        let is_clear = |[gone, come]: &[Vec<&Member>; 2]| {
            gone.len() == come.len() && (gone.len() == 1 || is_ordered(gone[0]))
        };
        let pairs = groups
            .into_values()
            .filter(is_clear)
            .flat_map(|[gone, come]| gone.into_iter().zip(come));
        renamed.extend(pairs.map(|(gone, come)| (&*gone.written_name, &*come.written_name)));
        let (gone, come): (FxHashSet<_>, FxHashSet<_>) = renamed.iter().copied().unzip();
        removed.retain(|it| !gone.contains(&*it.written_name));
        added.retain(|it| !come.contains(&*it.written_name));
    }
    renamed
}
