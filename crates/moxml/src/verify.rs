//! Proofs that a hybrid model stays safe in every run.
//!
//! ```
//! use moxml::Input;
//! use moxml::verify::{Options, Status, verify};
//!
//! let mut options = Options::default();
//! options.always = Some("level > 0".into());
//! options.ranges = vec!["level".into()];
//! let result = verify(Input::path("fixtures/hybrid"), "Tank", &options)?;
//! assert_eq!((result.status, result.ranges[0].to_string()), (Status::Holds, "1 <= level <= 12".into()));
//! # Ok::<(), moxml::Error>(())
//! ```

pub use moxml_hybrid::{
    Automata, Counterexample, Limit, Options, Range, Rational, Status, Step, Value, Verification,
};
use moxml_semantics::{Class, World};

use crate::flatten::find_class;
use crate::{Error, Finding, Input, workers};

/// The result of [`translate`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Translated {
    /// Absent if there is an error.
    pub automata: Option<Automata>,
    /// Why the model is refused, and warnings.
    pub findings: Vec<Finding>,
}

/// Explores all runs of the model with this full name.
pub fn verify(input: Input, model: &str, options: &Options) -> Result<Verification, Error> {
    let verified =
        with_class(input, model, |world, class| moxml_hybrid::verify(world, class, options))?;
    Ok(verified.unwrap_or_else(|finding| {
        let mut result = Verification::default();
        (result.name, result.findings) = (model.into(), vec![*finding]);
        result
    }))
}

/// The automata of what the property depends on, or without one of the whole model.
pub fn translate(input: Input, model: &str, options: &Options) -> Result<Translated, Error> {
    let translated = with_class(input, model, |world, class| {
        let mut findings = Vec::new();
        Ok(Translated {
            automata: moxml_hybrid::automata(world, class, options, &mut findings)?,
            findings,
        })
    })?;
    Ok(translated.unwrap_or_else(|finding| Translated { automata: None, findings: vec![*finding] }))
}

/// The inner error says why there is no such class.
fn with_class<T: Send>(
    input: Input,
    name: &str,
    work: impl for<'w> FnOnce(&'w World<'w>, &'w Class<'w>) -> Result<T, Error> + Send,
) -> Result<Result<T, Box<Finding>>, Error> {
    let path = input.path.clone();
    let (snapshot, _) = input.snapshot()?;
    workers::on_large_stack(|| {
        World::with(&snapshot, &[], |world, _| match find_class(world, name, &path) {
            Ok(class) => work(world, class).map(Ok),
            Err(finding) => Ok(Err(finding)),
        })
    })?
}
