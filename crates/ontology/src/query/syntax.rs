//! Parsing, with errors at the place that is wrong.

use std::path::Path;

use moxml_library::{Error, Locator};
use moxml_syntax::{Diagnostic, Span};
use spargebra::{Query, SparqlParser, SparqlSyntaxError};

use crate::vocabulary::PREFIXES;

const MOST_BYTES: usize = 256 << 10;
const DEEPEST: usize = 100;
/// The parser reads the arguments of these twice, and so it does with what follows a `!`.
const RETRIED: [&str; 3] = ["REGEX", "REPLACE", "SUBSTR"];
const DEEPEST_RETRIED: usize = 12;
/// Parser and planner recurse on every operator of a chain. Only the pages that are used count.
const STACK_BYTES: usize = 512 << 20;
/// Longer than any keyword.
const PADDING: &str = "                                ";

pub(crate) fn on_deep_stack<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let thread =
            thread.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
        thread.join().unwrap_or_else(|payload| {
            let failed = |_| Error::new("the SPARQL engine failed on this query");
            Err(payload.downcast::<Error>().map_or_else(failed, |stopped| *stopped))
        })
    })
}

pub(super) fn parse(origin: &Path, text: &str) -> Result<Query, Error> {
    let parsed =
        check_limits(text).and_then(|()| try_parse(text).map_err(|error| explain(text, &error)));
    parsed.map_err(|diagnostic| Locator::default().locate(origin, text, diagnostic).into())
}

fn try_parse(text: &str) -> Result<Query, SparqlSyntaxError> {
    let parser = PREFIXES.iter().fold(SparqlParser::new(), |parser, &(name, iri)| {
        parser.with_prefix(name, iri).expect("a valid namespace")
    });
    parser.parse_query(text)
}

/// Brackets in strings and comments count too, which only a query near the limit would notice.
fn check_limits(text: &str) -> Result<(), Diagnostic> {
    let refusal = |offset, message| Err(Diagnostic::error("limit", Span::at(offset), message));
    if text.len() > MOST_BYTES {
        return refusal(0, format!("a query may have {} kB at most", MOST_BYTES >> 10));
    }
    let mut open = Vec::new();
    for (offset, byte) in text.bytes().enumerate() {
        if matches!(byte, b')' | b']' | b'}') {
            open.pop();
        } else if matches!(byte, b'(' | b'[' | b'{') {
            let before = text[..offset].trim_end();
            let name =
                before.rsplit(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default();
            let is_negated = before[..before.len() - name.len()].trim_end().ends_with('!');
            open.push(is_negated || RETRIED.iter().any(|it| it.eq_ignore_ascii_case(name)));
            if open.len() > DEEPEST
                || open.iter().filter(|&&is_retried| is_retried).count() > DEEPEST_RETRIED
            {
                return refusal(
                    offset,
                    format!(
                        "a query may have {DEEPEST} levels of brackets, and {DEEPEST_RETRIED} of `!`, `REGEX`, `REPLACE` and `SUBSTR`"
                    ),
                );
            }
        }
    }
    Ok(())
}

/// The parser blames the end of the longest keyword that it tried, often some words too far on.
/// So the query is parsed again, with more room after each word than a keyword can cross.
fn explain(text: &str, error: &SparqlSyntaxError) -> Diagnostic {
    let (mut padded, mut words) = (String::new(), Vec::new());
    for piece in text.split_inclusive(|c: char| c.is_ascii_whitespace()) {
        if !piece.trim().is_empty() {
            words.push((padded.len(), piece.trim_end()));
        }
        padded.extend([piece, PADDING]);
    }
    let message = try_parse(&padded).err().map_or(error.to_string(), |error| error.to_string());
    let Some((offset, expected)) = place(&padded, &message) else {
        return Diagnostic::error("sparql", Span::default(), message);
    };
    let index = words.partition_point(|&(start, _)| start <= offset);
    let word = index.checked_sub(1).filter(|_| offset < padded.len()).map(|index| words[index].1);
    let span = word.map_or(Span::at(text.trim_end().len()), |word| Span::of_part(text, word));
    let message = match (word, word.and_then(|word| unknown_prefix(text, word)), reason(expected)) {
        (_, Some(prefix), _) => format!("the prefix `{prefix}:` is not declared"),
        (_, _, Some(reason)) => reason,
        (Some(word), ..) => format!("{} cannot stand here", Diagnostic::quote(word)),
        (None, ..) => "the query ends too early".into(),
    };
    let diagnostic = Diagnostic::error("sparql", span, message);
    match word
        .is_some_and(|word| !word.contains(['<', '"']) && word.contains(':') && word.contains('.'))
    {
        true => diagnostic
            .with_help("write a class as its whole IRI: `<modelica:/Library.Package.Class>`"),
        false => diagnostic,
    }
}

/// From "error at LINE:COLUMN: expected …", for the error keeps its parts to itself.
fn place<'m>(text: &str, message: &'m str) -> Option<(usize, &'m str)> {
    let (position, expected) = message.strip_prefix("error at ")?.split_once(": expected ")?;
    let (line, column) = position.split_once(':')?;
    let start: usize =
        text.split_inclusive('\n').take(line.parse::<usize>().ok()? - 1).map(str::len).sum();
    let before = text[start..].chars().take(column.parse::<usize>().ok()? - 1);
    Some((start + before.map(char::len_utf8).sum::<usize>(), expected))
}

/// A rule that is broken is listed as a sentence among the tokens that were expected.
fn reason(expected: &str) -> Option<String> {
    let is_sentence =
        |it: &&str| it.starts_with(|c: char| c.is_ascii_uppercase()) && it.split(' ').count() > 2;
    expected.trim_start_matches("one of ").split(", ").find(is_sentence).map(String::from)
}

fn unknown_prefix<'w>(text: &str, word: &'w str) -> Option<&'w str> {
    let prefix =
        word.split_once(':')?.0.rsplit(['(', '{', '[', '/', '|', '^', ',', ';', '=']).next()?;
    let words: Vec<_> = text.split_whitespace().collect();
    let is_declared = PREFIXES.iter().any(|it| it.0 == prefix)
        || words.windows(2).any(|it| {
            it[0].eq_ignore_ascii_case("prefix") && it[1].split(':').next() == Some(prefix)
        });
    (!is_declared && prefix.chars().all(char::is_alphanumeric)).then_some(prefix)
}
