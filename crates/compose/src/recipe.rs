//! Recipes: TOML files of steps, each an operator that runs once or for each row of a table.

mod generate;
mod rows;
mod run;
mod steps;
mod table;
mod template;

use std::fs;
use std::path::{Path, PathBuf};

use moxml_library::{Error, Finding, Locator};
use moxml_syntax::{Charset, Diagnostic, Encoding, Severity, Span};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

pub use self::generate::Generated;
use self::run::Progress;
use self::steps::{File, Step};
use crate::{Composed, Composition, Refusal};

/// The JSON Schema of a recipe.
pub fn schema() -> String {
    let mut schema = schemars::generate::SchemaSettings::draft07()
        .into_generator()
        .into_root_schema_for::<steps::Schema>();
    schema.insert("title".into(), "A moxml recipe".into());
    format!("{:#}\n", schema.as_value())
}

/// A recipe that has been read, and whose keys are all known.
pub struct Recipe {
    path: PathBuf,
    text: String,
    locator: Locator,
    file: File,
    steps: Vec<Spanned<Step>>,
}

/// What running a recipe gave.
#[non_exhaustive]
pub struct Outcome {
    /// Absent if any finding is an error.
    pub composed: Option<Composed>,
    /// Those of the recipe point at their step.
    pub findings: Vec<Finding>,
}

impl From<Finding> for Outcome {
    fn from(error: Finding) -> Outcome {
        Outcome { composed: None, findings: vec![error] }
    }
}

impl Recipe {
    /// The inner error is a fault of the recipe.
    pub fn read(path: &Path) -> Result<Result<Recipe, Finding>, Error> {
        let bytes = fs::read(path).map_err(Error::cannot("read", path))?;
        let text = match Encoding::decode(bytes) {
            Ok(decoded) if decoded.encoding.charset == Charset::Windows1252 => {
                return Ok(Err(Finding::about(
                    path,
                    Diagnostic::error(
                        "encoding",
                        Span::default(),
                        "a recipe must be UTF-8, and this is not",
                    ),
                )));
            }
            Ok(decoded) => decoded.text.replace("\r\n", "\n").replace('\r', "\n"),
            Err(undecodable) => return Ok(Err(Finding::about(path, undecodable.error))),
        };
        let locator = Locator::default();
        Ok(match parse(&text) {
            Ok((file, steps)) => Ok(Recipe { path: path.into(), text, locator, file, steps }),
            Err(diagnostic) => Err(locator.locate(path, &text, diagnostic)),
        })
    }

    /// The folder that its paths start from.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(".".as_ref())
    }

    fn resolved(&self, path: &str) -> PathBuf {
        // A recipe that was written on Windows works elsewhere too.
        self.path.with_file_name("").join(path.replace('\\', "/"))
    }

    /// The files and libraries that it may change.
    pub fn sources(&self) -> Vec<PathBuf> {
        self.file.sources.iter().map(|it| self.resolved(it)).collect()
    }

    /// Where other libraries are.
    pub fn libraries(&self) -> Vec<PathBuf> {
        self.file.libraries.iter().map(|it| self.resolved(it)).collect()
    }

    /// The folders of the team's own rules.
    pub fn rules(&self) -> Vec<PathBuf> {
        self.file.rules.iter().map(|it| self.resolved(it)).collect()
    }

    /// Whether its result must pass the structural analysis.
    pub fn analyzes(&self) -> bool {
        self.file.analyze
    }

    /// Runs the steps on `composition`, which holds the sources, and checks the result.
    pub fn run(&self, mut composition: Composition) -> Result<Outcome, Error> {
        let mut progress = Progress::default();
        let result = self.perform(&mut composition, &mut progress, usize::MAX);
        let mut findings = std::mem::take(&mut progress.warnings);
        let refusals = match result.and_then(|()| composition.judge()) {
            Ok((refusals, composed)) if refusals.is_empty() => {
                findings.extend(composed.warnings().iter().cloned());
                return Ok(Outcome { composed: Some(composed), findings });
            }
            Ok((refusals, _)) => refusals
                .into_iter()
                .enumerate()
                .map(|(index, it)| (self.culprit(&composition, &progress, &it, index == 0), it))
                .collect(),
            Err(refusal) => vec![(progress.actions.len().checked_sub(1), refusal)],
        };
        // A fault in a class that no step touched has most likely the cause of the first.
        let first = refusals.first().and_then(|it| it.0);
        for (action, refusal) in refusals {
            if refusal.failure.is_some() {
                return Err(refusal.into());
            }
            findings.push(self.finding(
                action.or(first).map(|index| &progress.actions[index]),
                refusal,
                Severity::Error,
            ));
        }
        findings.dedup();
        Ok(Outcome { composed: None, findings })
    }

    /// The action that brought a fault of the result about: the only one that touched its class, or
    /// else the one after which it first shows. That takes some more runs, so it is for `is_searched`.
    fn culprit(
        &self,
        composition: &Composition,
        progress: &Progress,
        refusal: &Refusal,
        is_searched: bool,
    ) -> Option<usize> {
        let touches = |index: &usize| {
            refusal
                .class
                .as_deref()
                .is_some_and(|class| progress.actions[*index].classes.iter().any(|it| it == class))
        };
        let all: Vec<_> = (0..progress.actions.len()).collect();
        let suspects: Vec<_> = all.iter().copied().filter(touches).collect();
        if suspects.len() == 1 || !is_searched {
            return suspects.last().copied();
        }
        let is_absent = |&index: &usize| {
            let mut partial = composition.afresh();
            let judged = self
                .perform(&mut partial, &mut Progress::default(), index + 1)
                .and_then(|()| partial.judge());
            !judged.is_ok_and(|(refusals, _)| {
                refusals.iter().any(|it| it.message == refusal.message && it.class == refusal.class)
            })
        };
        all.get(all.partition_point(is_absent)).copied()
    }

    fn finding(
        &self,
        action: Option<&run::Action>,
        refusal: Refusal,
        severity: Severity,
    ) -> Finding {
        let span = action.map_or(Span::default(), |it| self.span_of(it.step, &refusal.message));
        let step = action
            .map(|it| format!("step {} ({})", it.step + 1, self.steps[it.step].get_ref().name()));
        let class = refusal.class.map(|class| format!("in `{class}`"));
        let context: Vec<_> =
            step.into_iter().chain(action.and_then(|it| it.row.clone())).chain(class).collect();
        let message = if context.is_empty() {
            refusal.message
        } else {
            format!("{}: {}", context.join(", "), refusal.message)
        };
        let diagnostic =
            Diagnostic { help: refusal.help.map(String::from), ..Diagnostic::error("", span, "") };
        self.locator.locate(&self.path, &self.text, diagnostic).reworded(
            refusal.rule,
            severity,
            message,
        )
    }

    /// The key of the hook that `message` is about, or else the start of the step.
    fn span_of(&self, step: usize, message: &str) -> Span {
        let own = self.steps[step].span();
        let end = self
            .steps
            .get(step + 1)
            .map_or(self.text.len(), |next| next.span().start.max(own.start));
        let hook = message.split_once("hook `").and_then(|it| it.1.split_once('`')).map(|it| it.0);
        hook.and_then(|hook| key_in(&self.text, own.start..end, hook))
            .unwrap_or(Span::new(own.start, own.end))
    }
}

fn key_in(text: &str, range: std::ops::Range<usize>, key: &str) -> Option<Span> {
    let is_key = |&(at, _): &(usize, &str)| {
        let (before, after) = (&text[..range.start + at], &text[range.start + at + key.len()..]);
        !before.ends_with(|it: char| it.is_alphanumeric() || it == '_')
            && after.trim_start_matches(['"', '\'', ' ']).starts_with(['=', '.', ']'])
    };
    text[range.clone()].match_indices(key).find(is_key).map(|(_, found)| Span::of_part(text, found))
}

fn parse(text: &str) -> Result<(File, Vec<Spanned<Step>>), Diagnostic> {
    let mut table = DeTable::parse(text).map_err(|error| explain(text, 0..0, &error))?;
    let steps = match table.get_mut().remove("step").map(|it| (it.span(), it.into_inner())) {
        Some((_, DeValue::Array(steps))) => Vec::from_iter(steps),
        Some((span, _)) => {
            return Err(Diagnostic::error(
                "recipe",
                Span::new(span.start, span.end),
                "each step starts with `[[step]]`",
            ));
        }
        None => Vec::new(),
    };
    let file = File::deserialize(toml::de::Deserializer::from(table))
        .map_err(|error| explain(text, 0..text.len(), &error))?;
    if steps.is_empty() {
        return Err(Diagnostic::error("recipe", Span::default(), "this recipe has no `[[step]]`"));
    }
    let ends: Vec<_> = steps.iter().skip(1).map(|it| it.span().start).chain([text.len()]).collect();
    let steps = steps.into_iter().zip(ends).enumerate().map(|(index, (step, end))| {
        let span = step.span();
        Step::deserialize(ValueDeserializer::from(step))
            .map(|step| Spanned::new(span.clone(), step))
            .map_err(|error| {
                let diagnostic = explain(text, span.start..end.max(span.start), &error);
                Diagnostic {
                    message: format!("step {}: {}", index + 1, diagnostic.message),
                    ..diagnostic
                }
            })
    });
    Ok((file, steps.collect::<Result<_, _>>()?))
}

/// Serde says "unknown field `x`, expected one of `a`, `b`", and knows no more than the step.
fn explain(text: &str, range: std::ops::Range<usize>, error: &toml::de::Error) -> Diagnostic {
    let message = error.message().replace("field", "key").replace("variant", "value");
    let span = error.span().map_or(Span::at(range.start), |it| Span::new(it.start, it.end));
    let mut quoted = message.split('`').skip(1).step_by(2);
    let Some(unknown) = quoted.next().filter(|_| message.starts_with("unknown")) else {
        return Diagnostic::error("recipe", span, message);
    };
    let value = || {
        text[range.clone()]
            .find(&format!("\"{unknown}\""))
            .map(|at| Span::new(range.start + at, range.start + at + unknown.len() + 2))
    };
    let span = key_in(text, range.clone(), unknown).or_else(value).unwrap_or(span);
    let known = quoted.chain(message.contains("`sources`").then_some("step")).collect();
    match moxml_semantics::nearest(unknown, known) {
        Some(nearest) => Diagnostic::error(
            "recipe",
            span,
            message.split(", expected").next().unwrap_or_default(),
        )
        .with_help(format!("did you mean `{nearest}`?")),
        None => Diagnostic::error("recipe", span, message.clone()),
    }
}
