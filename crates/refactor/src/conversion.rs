//! The rules by which the users of a library follow it to a new version (section 18.8).

mod script;

use std::collections::BTreeMap;
use std::path::Path;

use moxml_library::{Error, Finding, Locator};
use moxml_semantics::split_name;
use moxml_syntax::{Diagnostic, Encoding};

pub use self::script::quoted;
pub(crate) use self::script::{Call, calls};
use crate::names::{is_full_name, rest_after, split_last};

/// Those of one script. Every class is named as the old version named it.
#[derive(Default)]
pub struct Rules {
    classes: BTreeMap<String, String>,
    by_class: BTreeMap<String, ClassRules>,
}

#[derive(Default)]
pub(crate) struct ClassRules {
    pub conditions: Vec<Condition>,
    /// New names by old ones. Both may have several parts.
    pub elements: BTreeMap<String, String>,
    pub modifiers: Vec<ModifierRule>,
    /// By the element that each is about, or by the empty name.
    pub messages: BTreeMap<String, String>,
}

pub(crate) struct Condition {
    pub element: String,
    pub value: String,
    pub class: String,
}

#[derive(Clone, PartialEq)]
pub(crate) struct ModifierRule {
    /// Names, each with its default.
    pub old: Vec<(String, Option<String>)>,
    /// Connectors, each with whether it must be connected, or must not.
    pub cardinalities: Vec<(String, bool)>,
    /// With `%name%` for the old values.
    pub new: Vec<String>,
    pub simplifies: bool,
}

pub(crate) fn located(path: &Path, text: &str, diagnostic: Diagnostic) -> Finding {
    Locator::default().locate(path, text, diagnostic)
}

impl Rules {
    pub fn read(path: &Path) -> Result<Rules, Error> {
        let bytes = std::fs::read(path).map_err(Error::cannot("read", path))?;
        let text = Encoding::decode(bytes).map_err(|it| located(path, &it.text, it.error))?.text;
        Ok(calls(&text)
            .and_then(|calls| Rules::of(&calls))
            .map_err(|it| located(path, &text, it))?)
    }

    pub(crate) fn of(calls: &[Call]) -> Result<Rules, Diagnostic> {
        let mut rules = Rules::default();
        calls.iter().try_for_each(|call| rules.add(call)).map(|()| rules)
    }

    fn add(&mut self, call: &Call) -> Result<(), Diagnostic> {
        let fault = |message: String| Diagnostic::error("conversion", call.span, message);
        let name = |text: &str| match is_full_name(text.trim()) {
            true => Ok(text.trim().trim_start_matches('.').to_owned()),
            false => Err(fault(format!("{} is no Modelica name", Diagnostic::quote(text)))),
        };
        let once = |map: &mut BTreeMap<String, String>, old: String, new: String| match map
            .insert(old.clone(), new.clone())
        {
            Some(other) if other != new => {
                Err(fault(format!("`{old}` is converted both to `{other}` and to `{new}`")))
            }
            _ => Ok(()),
        };
        if let ("convertModifiers", [classes, old, new]) = (call.name, &call.arguments[..]) {
            let rule = ModifierRule::new(old.texts(), new.texts(), call.flag);
            return classes.texts().try_for_each(|class| {
                name(class).map(|class| self.add_modifiers(class, rule.clone()))
            });
        }
        for row in call.rows().ok_or_else(|| fault("these vectors differ in length".into()))? {
            match (call.name, &row[..]) {
                ("convertClear", []) => *self = Rules::default(),
                ("convertClass", &[old, new]) => once(&mut self.classes, name(old)?, name(new)?)?,
                ("convertClassIf", &[class, element, value, new]) => {
                    let condition = Condition {
                        element: name(element)?,
                        value: value.trim().into(),
                        class: name(new)?,
                    };
                    self.entry(name(class)?).conditions.push(condition);
                }
                ("convertElement", &[class, old, ""]) => {
                    self.add_modifiers(name(class)?, ModifierRule::new([old], [], false))
                }
                ("convertElement", &[class, old, new]) => once(
                    &mut self.entry(name(class)?).elements,
                    old.trim().into(),
                    new.trim().into(),
                )?,
                ("convertMessage", &[class, message]) => {
                    _ = self.entry(name(class)?).messages.insert(String::new(), message.into())
                }
                ("convertMessage", &[class, message, element]) => {
                    _ = self.entry(name(class)?).messages.insert(name(element)?, message.into())
                }
                _ => {
                    return Err(fault(format!(
                        "`{}` does not take {} arguments",
                        call.name,
                        row.len()
                    )));
                }
            }
        }
        Ok(())
    }

    fn entry(&mut self, class: String) -> &mut ClassRules {
        self.by_class.entry(class).or_default()
    }

    fn add_modifiers(&mut self, class: String, rule: ModifierRule) {
        let rules = &mut self.entry(class).modifiers;
        if !rules.contains(&rule) {
            rules.push(rule);
        }
    }

    pub(crate) fn for_class(&self, old: &str) -> Option<&ClassRules> {
        self.by_class.get(old)
    }

    pub fn new_element(&self, class: &str, old: &str) -> Option<&str> {
        self.for_class(class)?.element(&[old]).map(|it| it.1)
    }

    /// Whether a rule replaces the modifiers of this element, moves it elsewhere, or warns of it.
    pub fn takes_care_of(&self, class: &str, element: &str) -> bool {
        let is_named = |rules: &ClassRules| {
            let modifiers = rules.modifiers.iter().flat_map(|it| &it.old).map(|it| &it.0);
            modifiers
                .chain(rules.messages.keys())
                .chain(rules.conditions.iter().map(|it| &it.element))
                .any(|it| it == element)
        };
        self.has_class(&format!("{class}.{element}")) || self.for_class(class).is_some_and(is_named)
    }

    /// Whether a rule gives this element a modifier.
    pub fn sets(&self, class: &str, element: &str) -> bool {
        let mut new =
            self.for_class(class).into_iter().flat_map(|it| &it.modifiers).flat_map(|it| &it.new);
        new.any(|it| modified_name(it) == Some(element))
    }

    pub(crate) fn has_class(&self, old: &str) -> bool {
        self.classes.contains_key(old)
    }

    /// Whether a rule is about `old`, or about something in it.
    pub(crate) fn mentions(&self, old: &str) -> bool {
        fn has<T>(map: &BTreeMap<String, T>, old: &str) -> bool {
            map.range(old.to_owned()..)
                .take_while(|it| it.0.starts_with(old))
                .any(|it| rest_after(it.0, old).is_some())
        }
        has(&self.classes, old) || has(&self.by_class, old)
    }

    /// The longest start of `old` that a rule converts, as its number of parts, and its new name.
    pub(crate) fn longest(&self, old: &str) -> Option<(usize, &str)> {
        let (start, new) = starts(old).find_map(|start| self.classes.get_key_value(start))?;
        Some((split_name(start).count(), new))
    }

    pub fn converted(&self, old: &str) -> String {
        let rule = starts(old).find_map(|start| self.classes.get_key_value(start));
        rule.map_or(old.into(), |(start, new)| [new, &old[start.len()..]].concat())
    }

    /// The old names that become `new`.
    pub(crate) fn origins(&self, new: &str) -> Vec<String> {
        let moved = self
            .classes
            .iter()
            .filter_map(|(old, start)| Some([old, rest_after(new, start)?].concat()));
        let mut origins: Vec<_> = moved.filter(|old| self.converted(old) == new).collect();
        origins.extend((origins.is_empty() && self.converted(new) == new).then(|| new.into()));
        origins.dedup();
        origins
    }

    /// Those of them that the most specific rule gives. In a script that renamings were recorded in,
    /// the others are names that a class had for a while, and that no release has seen.
    pub(crate) fn released_names(&self, new: &str) -> Vec<String> {
        let mut origins = self.origins(new);
        let specificity = |old: &String| self.longest(old).map(|it| it.1.len());
        let most = origins.iter().map(specificity).max();
        origins.retain(|old| Some(specificity(old)) == most);
        origins
    }

    /// The message for the class `old`, or for a package that it is in and that no rule takes it out of.
    pub fn message(&self, old: &str) -> Option<&str> {
        let message = |name| self.for_class(name)?.messages.get("");
        starts(old)
            .find(|start| self.has_class(start) || message(start).is_some())
            .and_then(message)
            .map(String::as_str)
    }
}

/// The element that a new modifier of `convertModifiers` is for.
pub(crate) fn modified_name(modifier: &str) -> Option<&str> {
    modifier.split(['=', '(', '.']).next()?.split_whitespace().last()
}

/// `A.B.C`, `A.B` and `A`.
fn starts(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| split_last(name).0)
}

impl ClassRules {
    /// The new name for the longest start of `parts` that has one, and the length of that.
    pub fn element(&self, parts: &[&str]) -> Option<(usize, &str)> {
        (1..=parts.len())
            .rev()
            .find_map(|count| Some((count, self.elements.get(&parts[..count].join("."))?.as_str())))
    }
}

impl ModifierRule {
    fn new<'t>(
        old: impl IntoIterator<Item = &'t str>,
        new: impl IntoIterator<Item = &'t str>,
        simplifies: bool,
    ) -> ModifierRule {
        let is_given = |it: &&str| !it.trim().is_empty();
        let new = new.into_iter().filter(is_given).map(|it| it.trim().into()).collect();
        let mut rule = ModifierRule { old: Vec::new(), cardinalities: Vec::new(), new, simplifies };
        for text in old.into_iter().filter(is_given) {
            let (name, default) = text
                .split_once('=')
                .map_or((text.trim(), None), |(name, value)| (name.trim(), Some(value.trim())));
            match name
                .strip_prefix("cardinality")
                .and_then(|it| it.trim().strip_prefix('(')?.strip_suffix(')'))
            {
                Some(connector) => {
                    rule.cardinalities.push((connector.trim().into(), default != Some("0")))
                }
                None => rule.old.push((name.into(), default.map(String::from))),
            }
        }
        rule
    }
}
