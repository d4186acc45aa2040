//! Full names in a library's `.mos` scripts, and the record of a renaming for the library's users.

use std::path::Path;

use moxml_library::{Error, Snapshot};
use moxml_syntax::{Decoded, Encoding, LineEnd, Span};

use super::survey::Family;
use super::{Request, whole_words};
use crate::conversion::{self, Call, Rules, quoted};
use crate::names::{rest_after, split_last};
use crate::outcome::Result;
use crate::{Edits, Splice, spliced};

pub(super) fn update(
    snapshot: &Snapshot,
    request: &Request,
    family: &Family,
    record: Option<&Path>,
    edits: &mut Edits,
) -> Result<()> {
    let files = snapshot
        .roots()
        .iter()
        .filter(|it| it.is_folder())
        .flat_map(|it| snapshot.files_at(it.entry()));
    let scripts = files.filter(|it| {
        it.extension().is_some_and(|it| it.eq_ignore_ascii_case("mos")) && Some(&**it) != record
    });
    let renamed = renamed(request, family);
    for path in scripts.chain(record.map(Into::into)) {
        let is_record = Some(&*path) == record;
        let Ok(Decoded { text, encoding }) =
            Encoding::decode(snapshot.bytes(&path).unwrap_or_default())
        else {
            is_record
                .then(|| Error::new(format!("cannot read `{}`", path.display())))
                .map_or(Ok(()), Err)?;
            continue;
        };
        let splices = match conversion::calls(&text) {
            Ok(calls) if is_record => recorded(&text, &calls, request, &renamed)
                .map_err(|it| conversion::located(&path, &text, it))?,
            Err(fault) if is_record => return Err(conversion::located(&path, &text, fault).into()),
            // Its other names are those of older versions.
            Ok(calls) => new_classes(&calls, &renamed),
            Err(_) if text.contains("convertClass(") => Vec::new(),
            Err(_) => renamed
                .iter()
                .flat_map(|(old, new)| full_names(&text, old).map(|span| (span, new.clone())))
                .collect(),
        };
        if !splices.is_empty() {
            let text = spliced(&text, Span::new(0, text.len()), &splices);
            edits.rewrite(path.clone(), moxml_library::stored_bytes(&path, text, encoding)?);
        }
    }
    Ok(())
}

/// Every old full name with its new one. An element has one for each class that inherits it.
fn renamed(request: &Request, family: &Family) -> Vec<(String, String)> {
    let inherited = family.holders.iter().map(|holder| {
        let new = request
            .moved
            .as_ref()
            .map_or(format!("{holder}.{}", request.new_name), |_| request.new_full_name.clone());
        (format!("{holder}.{}", request.old_name), new)
    });
    let own = (request.old_full_name.clone(), request.new_full_name.clone());
    [own].into_iter().chain(inherited.filter(|it| it.0 != request.old_full_name)).collect()
}

fn full_names<'t>(text: &'t str, name: &'t str) -> impl Iterator<Item = Span> + 't {
    whole_words(text, name)
        .filter(|&at| !text[..at].ends_with('.'))
        .map(|at| Span::new(at, at + name.len()))
}

/// Keeps the results of rules pointing at the classes that they point at.
fn new_classes(calls: &[Call], renamed: &[(String, String)]) -> Vec<Splice> {
    let results = calls
        .iter()
        .filter(|it| it.name.starts_with("convertClass"))
        .filter_map(|it| it.arguments.last());
    let splice = |(name, span): &(String, Span)| {
        renamed
            .iter()
            .find_map(|(old, new)| Some((*span, quoted(&[new, rest_after(name, old)?].concat()))))
    };
    results.flat_map(|it| &it.strings).filter_map(splice).collect()
}

/// The same for the modifiers that rules give to `class`.
fn new_modifiers<'c>(
    calls: &'c [Call],
    class: &'c str,
    request: &'c Request,
) -> impl Iterator<Item = Splice> + 'c {
    let rules = calls.iter().filter(move |it| {
        it.name == "convertModifiers" && it.arguments[0].texts().any(|it| it == class)
    });
    rules.flat_map(|it| &it.arguments[2].strings).filter_map(|(text, span)| {
        let name = conversion::modified_name(text).filter(|it| *it == request.old_name)?;
        Some((
            *span,
            quoted(&spliced(
                text,
                Span::new(0, text.len()),
                &[(Span::of_part(text, name), request.new_name.clone())],
            )),
        ))
    })
}

/// Rules are in terms of the released version, so those of earlier renamings are taken into account.
fn recorded(
    text: &str,
    calls: &[Call],
    request: &Request,
    renamed: &[(String, String)],
) -> Result<Vec<Splice>, moxml_syntax::Diagnostic> {
    let (rules, mut splices, mut lines) =
        (Rules::of(calls)?, new_classes(calls, renamed), Vec::new());
    for (old, new) in renamed {
        let (Some(holder), true) = (split_last(old).0, request.is_element) else {
            let released = rules.released_names(old).into_iter().filter(|it| !rules.has_class(it));
            lines.extend(
                released.map(|it| format!("convertClass({}, {});", quoted(&it), quoted(new))),
            );
            continue;
        };
        for class in rules.released_names(holder) {
            splices.extend(new_modifiers(calls, &class, request));
            let is_for_class = |call: &&Call| {
                call.name == "convertElement"
                    && call.arguments[0].strings.iter().any(|it| it.0 == class)
            };
            let mut results =
                calls.iter().filter(is_for_class).flat_map(|it| &it.arguments[2].strings);
            match results.find(|it| it.0 == request.old_name) {
                Some((_, span)) => splices.push((*span, quoted(&request.new_name))),
                None => lines.push(format!(
                    "convertElement({}, {}, {});",
                    quoted(&class),
                    quoted(&request.old_name),
                    quoted(&request.new_name)
                )),
            }
        }
    }
    let line_end = LineEnd::usual(text).text();
    let start = if text.is_empty() || text.ends_with(['\n', '\r']) || lines.is_empty() {
        ""
    } else {
        line_end
    };
    splices.push((
        Span::at(text.len()),
        start.to_owned() + &String::from_iter(lines.iter().flat_map(|line| [line, line_end])),
    ));
    Ok(splices)
}
