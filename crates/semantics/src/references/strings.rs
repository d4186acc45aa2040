//! References inside strings: `modelica:` links, and `%name` in the texts of icons.

use std::borrow::Cow;

use moxml_syntax::{Node, NodeKind, Span, ast, lexer};
use percent_encoding::percent_decode_str;

use super::{Place, Reference, Role, Walker};
use crate::Path;
use crate::lookup::split_name;

const SCHEME: &str = "modelica";
/// These stand for the instance, its class and the two ends of a connection.
const PREDEFINED_MACROS: [&str; 4] = ["name", "class", "first", "second"];

impl<'a> Walker<'a, '_> {
    pub(super) fn links(&mut self, string: Node<'a>) {
        let text = ast::unquoted(string);
        for colon in memchr::memchr_iter(b':', text.as_bytes()) {
            let Some(before) = text[..colon].split_at_checked(colon.saturating_sub(SCHEME.len()))
            else {
                continue;
            };
            if before.1.eq_ignore_ascii_case(SCHEME) && text[colon + 1..].starts_with('/') {
                self.link(string, before.0, text[colon + 1..].trim_start_matches('/'));
            }
        }
    }

    /// `before` is the text up to the scheme, and `rest` that after its slashes.
    fn link(&mut self, string: Node<'a>, before: &str, rest: &'a str) {
        let is_joined = string.parent().is_some_and(|parent| parent.kind() == NodeKind::Binary);
        let opening = before.trim_end_matches(['\\', '"', '\'']);
        let (ends, place): (&[char], _) = match &before[opening.len()..] {
            _ if before.is_empty() && !is_joined => (&['\n', '\r'], Place::Annotation),
            "\\\"" if is_link_attribute(opening) => (&['\\', '>'], Place::Annotation),
            "'" if is_link_attribute(opening) => (&['\'', '>'], Place::Annotation),
            _ => (&['\\', '<', '>', '&', ')', ',', ' ', '\t', '\n', '\r'], Place::Unchecked),
        };
        let address = rest.split(ends).next().unwrap_or_default().trim_end();
        let address = address.split(['#', '?']).next().unwrap_or_default();
        let (name, resource) =
            address.split_once('/').map_or((address, None), |(name, path)| (name, Some(path)));
        let parts: Vec<_> =
            split_name(name).map(|part| (decoded(part), span_in(string, part))).collect();
        let path = Path::follow(parts.iter().map(|(name, span)| (&**name, *span)), |first| {
            self.scope.global(first)
        });
        let resource = resource.map(|path| span_in(string, path));
        self.in_place(place, |this| {
            this.emit(&Reference { resource, ..this.reference(Role::Link, string, path) })
        });
    }

    pub(super) fn macros(&mut self, string: Node<'a>) {
        let mut rest = ast::unquoted(string);
        while let Some((_, after)) = rest.split_once('%') {
            let word =
                &after[..after.bytes().take_while(|&byte| lexer::is_word_byte(byte)).count()];
            let braced = after
                .strip_prefix('{')
                .and_then(|inside| inside.split_once('}'))
                .map(|(name, _)| name);
            rest = after.strip_prefix('%').unwrap_or(after);
            let is_variable = word.starts_with(|first: char| !first.is_ascii_digit())
                && !PREDEFINED_MACROS.contains(&word);
            if let Some(name) = braced
                .filter(|name| !PREDEFINED_MACROS.contains(name))
                .or(is_variable.then_some(word))
            {
                let parts = split_name(name).map(|part| part.split('[').next().unwrap_or(part));
                let path = Path::follow(parts.map(|part| (part, span_in(string, part))), |first| {
                    self.scope.find(first)
                });
                self.name(Role::Macro, string, path);
            }
        }
    }
}

/// Whether `text` ends with `href=` or `src=`.
fn is_link_attribute(text: &str) -> bool {
    let name = text.trim_end().strip_suffix('=').unwrap_or_default().trim_end();
    let name = name.rsplit(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    name.eq_ignore_ascii_case("href") || name.eq_ignore_ascii_case("src")
}

fn decoded(part: &str) -> Cow<'_, str> {
    percent_decode_str(part).decode_utf8_lossy()
}

/// Where `part`, a slice of the text of `string`, lies in the file.
fn span_in(string: Node, part: &str) -> Span {
    let (start, inner) = (string.span().start, Span::of_part(string.text(), part));
    Span { start: start + inner.start, end: start + inner.end }
}
