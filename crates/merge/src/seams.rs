//! Mends what lies between parts that have new neighbours: commas, white space and headers.

use moxml_syntax::{LineEnd, Section};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::gaps;
use crate::lines::BREAKS;
use crate::matching::List;
use crate::parts::Part;
use crate::plan::{Action, Step};
use crate::rules::Role;
use crate::three::{Side, Three};

pub fn mend<'t>(list: &List<'t>, steps: &mut [Step<'t>], line_end: LineEnd) {
    place_commas(steps);
    fit_leads(list, steps);
    drop_repeated_headings(list, steps);
    restore_sections(list, steps, line_end);
}

fn takes_comma(step: &Step) -> bool {
    step.parts.any().is_some_and(|part| part.role.takes_comma())
}

fn place_commas(steps: &mut [Step]) {
    let mut is_followed = Three::default();
    for step in steps.iter_mut().rev().filter(|step| takes_comma(step)) {
        step.has_comma = is_followed;
        let is_merged = matches!(step.action, Action::Merge);
        is_followed =
            is_followed.zip(step.parts).map(|(later, it)| later || is_merged || it.is_some());
    }
}

/// The white space at the start of a list stays there, whichever part comes to be first.
fn fit_leads<'t>(list: &List<'t>, steps: &mut [Step<'t>]) {
    let blank_lead = |part: &Part<'t>| Some(part.lead).filter(|lead| !gaps::has_comment(lead));
    let usual_lead = |is_first: bool, has_commas: bool| {
        let fits = |it: &&Part| it.is_first == is_first && it.role.takes_comma() == has_commas;
        list.parts.as_ref().map(|parts| parts.iter().find(fits).and_then(blank_lead)).vote()
    };
    let first_in_list = usual_lead(true, true).unwrap_or_default();
    let later_in_list = usual_lead(false, true).unwrap_or(" ");

    let mut previous_takes_comma = None;
    for step in steps {
        let has_commas = takes_comma(step);
        let is_first = previous_takes_comma.is_none_or(|previous: bool| has_commas && !previous);
        previous_takes_comma = Some(has_commas);
        let is_misplaced = |part: &Part| part.is_first != is_first;
        let Some(part) = step.parts.any() else { continue };
        let needs_fitting = step.parts.each().flatten().any(|part| is_misplaced(&part))
            && step.parts.each().flatten().all(|part| blank_lead(&part).is_some());
        if !needs_fitting || matches!(step.action, Action::Conflict(_)) && is_first {
            continue;
        }
        let own = step.parts.map(|part| Some(part.filter(|it| !is_misplaced(it))?.lead)).vote();
        let lead = own.unwrap_or(match (is_first, has_commas) {
            (true, true) => first_in_list,
            (true, false) => "",
            (false, true) => later_in_list,
            (false, false) if part.has_semicolon => list_break(list),
            (false, false) => " ",
        });
        step.parts.as_mut().each().flatten().for_each(|part| part.lead = lead);
    }
}

/// The gap before the end of a file, which also serves between two of its classes.
fn list_break<'t>(list: &List<'t>) -> &'t str {
    let last = list.parts.ours.last().map(|part| part.lead);
    last.filter(|lead| !lead.is_empty() && !gaps::has_comment(lead)).unwrap_or(" ")
}

/// When both sides add a member right below a comment, each takes it over from the old member.
fn drop_repeated_headings<'t>(list: &List<'t>, steps: &mut [Step<'t>]) {
    let is_heading = |lead: &&str| gaps::has_comment(lead);
    let old: FxHashSet<_> = list.parts.base.iter().map(|it| it.lead).filter(is_heading).collect();
    let mut taken_over: FxHashMap<&str, Side> = FxHashMap::default();
    for step in steps {
        if step.parts.base.is_some() {
            taken_over.clear();
            continue;
        }
        let (side, part) = match (&mut step.parts.ours, &mut step.parts.theirs) {
            (Some(part), None) => (Side::Ours, part),
            (None, Some(part)) => (Side::Theirs, part),
            _ => continue,
        };
        if matches!(step.action, Action::Merge)
            && old.contains(part.lead)
            && taken_over.insert(part.lead, side) == Some(side.other())
        {
            part.lead = last_line_start(part.lead).unwrap_or(part.lead);
        }
    }
}

/// The last line end of a gap and the indentation after it, unless a comment follows them.
fn last_line_start(gap: &str) -> Option<&str> {
    let at = gap.rfind(BREAKS)?;
    let at = if gap[..=at].ends_with("\r\n") { at - 1 } else { at };
    Some(&gap[at..]).filter(|start| !gaps::has_comment(start))
}

/// A member stays in its section, even if the other side added, moved or deleted a header.
fn restore_sections(list: &List, steps: &mut [Step], line_end: LineEnd) {
    let mut headers =
        list.parts.as_ref().each().flatten().filter(|it| matches!(it.role, Role::Header(_)));
    let margin = headers.find_map(|header| last_line_start(header.lead)).unwrap_or(line_end.text());
    let header = |section: Section| {
        let initial = if section.is_initial() { "initial " } else { "" };
        format!("{margin}{initial}{}", section.keyword())
    };
    // After a header that is in conflict, the section is not known.
    let mut current = Some(Section::Public);
    for step in steps {
        let is_merged = matches!(step.action, Action::Merge);
        if let Some(Role::Header(opened)) = step.parts.any().map(|part| part.role) {
            current = is_merged.then_some(opened);
            continue;
        }
        let sections = step.parts.map(|part| part?.section);
        if is_merged {
            if let Some(wanted) = sections.vote().filter(|&wanted| current != Some(wanted)) {
                step.opening = sections.map(|_| header(wanted));
                current = Some(wanted);
            }
        } else {
            let strays = sections.map(|section| section.filter(|&it| current != Some(it)));
            step.opening = strays.map(|stray| stray.map(header).unwrap_or_default());
            step.closing = strays.map(|stray| stray.and(current).map(header).unwrap_or_default());
        }
    }
}
