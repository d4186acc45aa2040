//! Why the equations of a model cannot be solved, and what to change.
//!
//! ```
//! use moxml::Input;
//! use moxml::analyze::{Options, Status, analyze};
//!
//! let text = "model M parameter Real k = 2; Real x, y; equation der(x) = -k*x; y = 2*x; y = 3; end M;";
//! let mut options = Options::default();
//! options.models = vec!["M".into()];
//! let analysis = &analyze(Input::stream("M.mo", text.as_bytes()), &options)?.analyses[0];
//! assert_eq!((analysis.status, &*analysis.fixes[0].text), (Status::Over, "y = 3"));
//! # Ok::<(), moxml::Error>(())
//! ```

use moxml_library::{Snapshot, Unit};
use moxml_semantics::{Class, World};
pub use moxml_structure::{
    Action, Analysis, Annotation, Blocks, Fix, Status, Structure, Subsystem,
};
use moxml_structure::{Context, analyze_class, analyze_model, is_checked};

use crate::flatten::find_class;
use crate::input::Listener;
use crate::{ChangeSet, Error, Finding, Input, Progress, workers};

/// What [`analyze`] is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The full names of whole models. With none, each class of the input is checked on its own.
    pub models: Vec<String>,
    /// Keep what [`Analyzed::html`] draws.
    pub for_html: bool,
    /// Also make [`Analyzed::changes`].
    pub fixes: bool,
}

/// The result of [`analyze`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Analyzed {
    /// One for each model, or for each model and block of the input.
    pub analyses: Vec<Analysis>,
    /// The errors of files whose classes were left out.
    pub findings: Vec<Finding>,
    /// The edits for those analyses that have [one fix only](Analysis::only_fix), in the input itself.
    pub changes: ChangeSet,
}

impl Analyzed {
    /// One page that needs no other file.
    pub fn html(&self) -> String {
        moxml_structure::html(&self.analyses)
    }
}

/// Finds what is over- or under-determined. Nothing is written.
pub fn analyze(input: Input, options: &Options) -> Result<Analyzed, Error> {
    let path = input.path.clone();
    let (snapshot, mut listener) = input.snapshot()?;
    let context = Context { keeps_matrix: options.for_html, ..Context::default() };
    let mut result = Analyzed::default();
    if options.models.is_empty() {
        (result.analyses, result.findings) =
            classes(&snapshot, &snapshot.targets(), &context, false, &mut listener)?;
    }
    let mut progress = Progress { done: 0, total: Some(options.models.len()) };
    let work = |name: &String| {
        Ok(World::with(&snapshot, &[], |world, _| match find_class(world, name, &path) {
            Ok(class) => analyze_model(world, class, &context),
            Err(finding) => Analysis::of_findings(name.clone(), vec![*finding]),
        }))
    };
    workers::in_order(options.models.iter(), work, |analysis| {
        result.analyses.push(analysis);
        progress.done += 1;
        listener(progress);
        Ok(())
    })?;
    if options.fixes {
        result.changes = moxml_structure::removal(
            &snapshot,
            &Vec::from_iter(result.analyses.iter().filter_map(Analysis::only_fix)),
        )?;
    }
    workers::drop_later(snapshot);
    Ok(result)
}

/// Each class on its own. With `also_whole`, one that passes and has no interface is then taken as a whole model.
pub(crate) fn classes(
    snapshot: &Snapshot,
    targets: &[Vec<&Unit>],
    context: &Context,
    also_whole: bool,
    listener: &mut Listener,
) -> Result<(Vec<Analysis>, Vec<Finding>), Error> {
    fn analyze_one<'w>(
        world: &'w World<'w>,
        class: &'w Class<'w>,
        context: &Context,
        also_whole: bool,
    ) -> Analysis {
        let alone = analyze_class(world, class, context);
        let is_closed = alone.status == Status::Ok
            && !class.is_partial()
            && alone.structure.as_ref().is_some_and(|it| it.interface.is_empty());
        let whole = (also_whole && is_closed).then(|| analyze_model(world, class, context));
        whole.filter(|it| it.status != Status::Error).unwrap_or(alone)
    }
    // A world grows with each instance in it, so every file gets its own.
    let work = |way: &Vec<&Unit>| {
        let errors = Vec::from_iter(
            way[way.len() - 1].file().findings.iter().filter(|it| it.is_error()).cloned(),
        );
        let analyses = World::with(snapshot, std::slice::from_ref(way), |world, ways| {
            let classes = world
                .all_classes_of(&ways[0])
                .into_iter()
                .filter(|it| errors.is_empty() && is_checked(it));
            Vec::from_iter(classes.map(|class| analyze_one(world, class, context, also_whole)))
        });
        Ok((analyses, errors))
    };
    let (mut analyses, mut findings) = (Vec::new(), snapshot.findings().to_vec());
    let mut progress = Progress { done: 0, total: Some(targets.len()) };
    workers::in_order(targets.iter(), work, |(own, errors)| {
        analyses.extend(own);
        findings.extend(errors);
        progress.done += 1;
        listener(progress);
        Ok(())
    })?;
    moxml_structure::settle_blame(&mut analyses);
    Ok((analyses, findings))
}

/// The verdicts on the results of a recipe, each with its best fix.
pub(crate) fn verdicts(snapshot: &Snapshot, targets: &[Vec<&Unit>]) -> Result<Vec<Finding>, Error> {
    let (analyses, _) =
        classes(snapshot, targets, &Context::default(), true, &mut (Box::new(|_| ()) as Listener))?;
    let verdict = |analysis: Analysis| {
        let mut error = analysis.findings.into_iter().find(Finding::is_error)?;
        error.message = error.message.replace('\n', "; ");
        error.help = analysis.fixes.first().map(|it| it.finding.message.clone()).or(error.help);
        Some(error)
    };
    Ok(analyses.into_iter().filter_map(verdict).collect())
}
