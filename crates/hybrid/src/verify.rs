//! The answer about a property.

use moxml_flatten::Base;
use moxml_library::{Error, Finding};
use moxml_semantics::{Class, World};
use moxml_syntax::Severity;

use crate::geometry::{Bound, Dim, Interval, Number, Union};
use crate::notation::{Notation, decimal};
use crate::question::{Options, Subject, with_help};
use crate::reach::{Extent, Reached, explore};
use crate::system::{Slot, System, lower, slice};
use crate::trace::{Moment, Run, counterexample};
use crate::{Counterexample, Limit, Range, Rational, Status, Step, Value, Verification};

pub fn verify<'w>(
    world: &'w World<'w>,
    class: &'w Class<'w>,
    options: &Options,
) -> Result<Verification, Error> {
    let mut result = Verification { name: class.element.full_name(), ..Verification::default() };
    let Some(subject) = Subject::of(world, class, options, &mut result.findings)? else {
        return Ok(result);
    };
    let system = lower(&subject.model, &subject.goal);
    result.properties = system.start.checks.iter().map(|it| it.text.clone()).collect();
    if result.properties.is_empty() && options.ranges.is_empty() {
        return Err(Error::new(format!(
            "`{}` has no `assert` that could fail, so give a property or a range",
            result.name
        )));
    }
    match slice(&system, false) {
        Ok(slice) => {
            result
                .findings
                .extend(slice.warnings.iter().map(|it| subject.report(it, Severity::Warning)));
            let extent =
                if options.ranges.is_empty() { Extent::UpToViolations } else { Extent::Everything };
            judge(
                &subject,
                &system,
                &explore(&system, &slice, extent, options.bound),
                options,
                &mut result,
            );
        }
        Err(fault) => {
            result.status = Status::Unknown;
            result.findings.push(subject.report(&fault, Severity::Error));
        }
    }
    Ok(result)
}

fn judge(
    subject: &Subject,
    system: &System,
    reached: &Reached,
    options: &Options,
    result: &mut Verification,
) {
    let name = |dim| match dim {
        Dim::Parameter(it) => system.variables[it].name.clone(),
        _ => String::new(),
    };
    let condition = |union: &Union| {
        let first = system.free.first().filter(|_| !union.is_empty())?;
        Some(Notation::modelica(&name).union(union, Dim::Parameter(*first)))
    };
    if let Some(run) = counterexample(system, reached) {
        result.findings.push(violation(subject, system, &run));
        let parameters =
            run.parameters.iter().map(|(&dim, it)| (name(dim), Rational(it.constant.clone())));
        result.counterexample =
            Some(Counterexample { parameters: parameters.collect(), trace: trace(system, &run) });
    }
    let mut unknown = Union::default();
    for (fault, values) in &reached.faults {
        let open = values.without(&reached.failing);
        if !open.is_empty() || !options.ranges.is_empty() {
            let help = condition(values)
                .filter(|it| it != "true")
                .map(|it| format!("this happens if {it}"));
            result.findings.push(with_help(subject.report(fault, Severity::Error), help));
        }
        open.pieces.into_iter().for_each(|it| unknown.add(it));
    }
    result.is_complete =
        if options.ranges.is_empty() { unknown.is_empty() } else { reached.faults.is_empty() };
    result.status = match (reached.failing.is_empty(), result.is_complete) {
        (false, _) => Status::Violated,
        (true, true) => Status::Holds,
        (true, false) => Status::Unknown,
    };
    (result.fails_if, result.unknown_if) = (condition(&reached.failing), condition(&unknown));
    (result.modes, result.regions) = (reached.modes.len(), reached.regions.len());
    let limit = |it: Bound| Limit { value: Rational(it.value), is_attained: it.is_attained };
    for (expression, range) in options.ranges.iter().cloned().zip(reached.ranges.clone()) {
        let range = range.map(|Interval { min, max }| Range {
            expression,
            min: min.map(limit),
            max: max.map(limit),
        });
        result.ranges.extend(range);
    }
}

fn violation(subject: &Subject, system: &System, run: &Run) -> Finding {
    let check = &run.violation.state.phase(system).checks[run.violation.check];
    let (when, time) =
        (if run.onset.is_attained { "at" } else { "just after" }, decimal(&run.onset.value));
    let source = system.nodes[check.condition].source;
    let finding = subject.finding(
        source,
        Severity::Error,
        "violated",
        format!("`{}` fails {when} time {time}", check.text),
    );
    with_help(finding, check.message.clone())
}

/// The events that change no variable of the model are left out.
fn trace(system: &System, run: &Run) -> Vec<Step> {
    let is_shown =
        |slot: &Slot| matches!(*slot, Slot::Value(it) | Slot::Der(it) if system.is_shown(it));
    let forms = |it: &Moment<'_>| {
        Vec::from_iter(it.frame.iter().filter(|it| is_shown(it.0)).map(|it| it.1.clone()))
    };
    let is_kept = |&(index, it): &(usize, &Moment)| {
        index == 0
            || index + 1 == run.moments.len()
            || !it.causes.is_empty()
            || forms(it) != forms(&run.moments[index - 1])
    };
    run.moments.iter().enumerate().filter(is_kept).map(|it| step(system, it.1)).collect()
}

fn step(system: &System, moment: &Moment) -> Step {
    let values = moment.frame.iter().filter_map(|(slot, form)| match *slot {
        Slot::Value(it) if system.is_shown(it) => {
            let number = form.substituted(&moment.point).number()?.clone();
            Some((system.variables[it].name.clone(), value(system, it, number)))
        }
        _ => None,
    });
    let sites = moment.causes.iter().flatten().map(|&it| &system.model.origins[it].site);
    let events = sites.map(|it| (it.file.to_path_buf(), it.start)).collect();
    Step { time: Rational(moment.time.clone()), values: values.collect(), events }
}

pub fn value(system: &System, variable: usize, number: Number) -> Value {
    let literal = |class: moxml_flatten::ClassId| {
        let ordinal = usize::try_from(number.numerator()).ok()?;
        system.model.classes[class]
            .literals
            .get(ordinal.checked_sub(1)?)
            .map(|it| Value::Literal(it.to_string()))
    };
    match system.variables[variable].base {
        Base::Boolean => Value::Boolean(!number.is_zero()),
        Base::Enumeration(class) => literal(class).unwrap_or(Value::Number(Rational(number))),
        _ => Value::Number(Rational(number)),
    }
}
