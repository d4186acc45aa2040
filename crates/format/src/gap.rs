//! Reads what lies between two tokens of the source: white space and comments.

use moxml_syntax::{LineEnd, Tree, lexer};

/// A run of white space, possibly empty.
#[derive(Clone, Copy)]
pub(crate) struct WhiteSpace<'t>(&'t str);

impl<'t> WhiteSpace<'t> {
    /// The white space that `text` starts with.
    pub fn leading(text: &'t str) -> WhiteSpace<'t> {
        WhiteSpace(&text[..text.bytes().take_while(|&byte| lexer::is_white_space(byte)).count()])
    }

    /// The white space that `text` ends with.
    pub fn trailing(text: &'t str) -> WhiteSpace<'t> {
        let length = text.bytes().rev().take_while(|&byte| lexer::is_white_space(byte)).count();
        WhiteSpace(&text[text.len() - length..])
    }

    fn line_ends(self) -> impl Iterator<Item = LineEnd> {
        let mut rest = self.0.as_bytes();
        std::iter::from_fn(move || {
            rest = &rest[rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'))?..];
            let line_end = LineEnd::starting(rest)?;
            rest = &rest[line_end.text().len()..];
            Some(line_end)
        })
    }

    pub fn has_line_end(self) -> bool {
        self.line_ends().next().is_some()
    }

    pub fn has_blank_line(self) -> bool {
        self.line_ends().nth(1).is_some()
    }

    /// What follows its last line end.
    pub fn indentation(self) -> &'t str {
        self.0.rsplit(['\n', '\r']).next().unwrap_or_default()
    }
}

pub(crate) struct Comment<'t> {
    pub before: WhiteSpace<'t>,
    pub text: &'t str,
    pub after: WhiteSpace<'t>,
    /// Whether it is the last one of its gap.
    pub is_last: bool,
}

#[inline]
pub(crate) fn has_comments(gap: &str) -> bool {
    gap.bytes().any(|byte| byte == b'/')
}

pub(crate) fn comments(mut gap: &str) -> impl Iterator<Item = Comment<'_>> {
    std::iter::from_fn(move || {
        let before = WhiteSpace::leading(gap);
        let rest = &gap[before.0.len()..];
        let text;
        (text, gap) = rest.split_at(lexer::comment_length(rest.as_bytes())?);
        let after = WhiteSpace::leading(gap);
        Some(Comment { before, text, after, is_last: after.0.len() == gap.len() })
    })
}

/// The most frequent line end outside strings and comments. Those inside do not vote, or they could
/// win on the second run, after the first has joined some lines.
pub(crate) fn usual_line_end(tree: &Tree) -> LineEnd {
    let text = tree.text();
    if !text.contains('\r') {
        return LineEnd::Lf;
    }
    let (mut votes, mut gap_start) = ([0usize; LineEnd::ALL.len()], 0);
    let tokens = tree.root().tokens().map(|token| token.span().range());
    for token in tokens.chain(std::iter::once(text.len()..text.len())) {
        let gap = &text[gap_start..token.start];
        let runs = comments(gap).map(|comment| comment.after).chain([WhiteSpace::leading(gap)]);
        runs.flat_map(WhiteSpace::line_ends).for_each(|line_end| votes[line_end as usize] += 1);
        gap_start = token.end;
    }
    let candidates = LineEnd::ALL.into_iter().rev().filter(|&it| votes[it as usize] > 0);
    candidates.max_by_key(|&it| votes[it as usize]).unwrap_or_else(|| LineEnd::usual(text))
}
