//! The `layout` attribute: gaps, each under the role that it plays in its element.
//!
//! `docs/format.md` gives the grammar. It is frozen within a version of the format.

mod gap;
mod role;

pub(crate) use gap::{Piece, Pieces, apply_indent, encode, encode_indent, indent_before};
pub(crate) use role::{Role, RoleName};

use moxml_syntax::Diagnostic;

/// One `role(gap)`.
pub(crate) struct Entry<'d> {
    pub role: Role,
    pub gap: &'d str,
    pub has_comment: bool,
}

/// Reads the entries of a `layout`, refusing all but white space and comments in its gaps.
pub(crate) fn parse<'d>(layout: &'d str, mut found: impl FnMut(Entry<'d>)) -> Result<(), String> {
    let mut rest = layout.trim_ascii_start();
    while !rest.is_empty() {
        let (role, body) = rest
            .split_once('(')
            .and_then(|(name, body)| Some((Role::parse(name)?, body)))
            .ok_or_else(|| {
                format!("expected a role such as `before(…)`, found {}", Diagnostic::quote(rest))
            })?;
        let mut pieces = match role.name {
            RoleName::Indent => Pieces::of_indent(body),
            _ => Pieces::new(body),
        };
        let (mut has_comment, mut has_break) = (false, false);
        for piece in &mut pieces {
            has_comment |= matches!(piece, Piece::Comment(_));
            has_break |= matches!(piece, Piece::Break { .. });
        }
        let (gap, after) = body.split_at(body.len() - pieces.rest().len());
        rest = match after.strip_prefix(')') {
            Some(rest) => rest.trim_ascii_start(),
            None if after.is_empty() => {
                return Err(format!(
                    "`{role}(` is not closed; a `//` comment needs a line end before the `)`"
                ));
            }
            None => {
                let found = Diagnostic::quote(after);
                return Err(format!("expected white space, a comment or `)`, found {found}"));
            }
        };
        if has_comment && role.name.is_pattern() || has_break && role.name == RoleName::Indent {
            return Err(format!("`{role}` can hold only blanks"));
        }
        found(Entry { role, gap, has_comment });
    }
    Ok(())
}
