//! Names as text.

use moxml_library::{Error, Unit};
use moxml_semantics::{Element, World, nearest, split_name};
use moxml_syntax::{Span, TokenKind, lexer};

use crate::Splice;

pub fn is_name(text: &str) -> bool {
    lexer::first_token(text) == (TokenKind::Ident, text.len())
}

pub fn is_full_name(text: &str) -> bool {
    split_name(text.strip_prefix('.').unwrap_or(text)).all(is_name)
}

/// The package and the last part of a full name.
pub fn split_last(name: &str) -> (Option<&str>, &str) {
    let last = split_name(name).last().unwrap_or(name);
    (name[..name.len() - last.len()].strip_suffix('.'), last)
}

/// What follows `outer` in `name`, with its dot, if `name` is `outer` or lies in it.
pub fn rest_after<'n>(name: &'n str, outer: &str) -> Option<&'n str> {
    name.strip_prefix(outer).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Windows has devices of some names, and takes `Package.mo` for `package.mo`.
pub fn is_file_name(name: &str) -> bool {
    let lower = name.to_lowercase();
    let is_port = matches!(
        lower.as_bytes(),
        [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']
    );
    !is_port
        && !name.starts_with('\'')
        && !["package", "con", "prn", "aux", "nul"].contains(&lower.as_str())
}

/// What has this full name. The error suggests a name that is spelt nearly so.
pub fn find<'a>(world: &'a World<'a>, name: &str) -> Result<&'a Element<'a>, Error> {
    let path = world.find(name);
    path.element().ok_or_else(|| {
        let missing = path.miss.map_or(0..0, |(span, _)| span.range());
        let candidates = match path.steps.last() {
            Some(step) => {
                step.element.class().into_iter().flat_map(|class| class.names()).collect()
            }
            None => world
                .snapshot
                .roots()
                .iter()
                .flat_map(Unit::classes)
                .map(|it| it.name().text())
                .collect(),
        };
        let nearest = nearest(&name[missing.clone()], candidates)
            .map(|part| [&name[..missing.start], part, &name[missing.end..]].concat());
        Error::unknown("class or component with the full name", name, nearest.as_deref())
    })
}

/// The edits that turn the dotted name with these `parts` into `new`. The parts that stay keep
/// their layout, so a name that is broken over lines changes only where it has to.
pub(crate) fn respell(text: &str, parts: &[Span], new: &str) -> Vec<Splice> {
    let Some(first) = parts.first() else { return Vec::new() };
    let (mut old, mut splices) = (parts, Vec::new());
    let bare = new
        .strip_prefix('.')
        .inspect(|_| splices.push((Span::at(first.start as usize), ".".into())));
    let new: Vec<_> = split_name(bare.unwrap_or(new)).collect();
    let mut new = &new[..];
    let is_same = |span: &Span, part: &str| text[span.range()] == *part;
    while old.len().min(new.len()) > 1 && is_same(&old[0], new[0]) {
        (old, new) = (&old[1..], &new[1..]);
    }
    while old.len().min(new.len()) > 1 && is_same(&old[old.len() - 1], new[new.len() - 1]) {
        (old, new) = (&old[..old.len() - 1], &new[..new.len() - 1]);
    }
    if old.len() == new.len() {
        let changed = old.iter().zip(new).filter(|(span, part)| !is_same(span, part));
        splices.extend(changed.map(|(&span, &part)| (span, part.into())));
    } else {
        splices.push((old[0].to(old[old.len() - 1]), new.join(".")));
    }
    splices
}
