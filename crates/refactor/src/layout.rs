//! Taking text out and putting it in, in the manner of its surroundings.

use moxml_syntax::{LineEnd, Node, NodeKind, Span, Token, TokenKind, lexer};

use crate::Splice;

const INDENT: &str = "  ";

/// The line ends of `text` that lie in no string or comment.
fn line_ends(text: &str) -> impl Iterator<Item = Span> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        while let Some(rest) = text.as_bytes().get(offset..).filter(|it| !it.is_empty()) {
            let start = offset;
            if let Some(end) = LineEnd::starting(rest) {
                offset += end.text().len();
                return Some(Span::new(start, offset));
            }
            let token = || {
                if lexer::is_white_space(rest[0]) {
                    1
                } else {
                    lexer::first_token(&text[start..]).1.max(1)
                }
            };
            offset += lexer::comment_length(rest).unwrap_or_else(token);
        }
        None
    })
}

/// Its lines, each with its line end. A string or comment does not end a line.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let ends = line_ends(text).map(|it| it.end as usize).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]))
        .filter(|it| !it.is_empty())
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty()
}

fn ends_line(text: &str) -> bool {
    text.ends_with(['\n', '\r'])
}

/// The white space that the line at `offset` starts with.
pub(crate) fn indentation(text: &str, offset: u32) -> &str {
    let line = &text[text[..offset as usize].rfind(['\n', '\r']).map_or(0, |it| it + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// What to put before something that is to follow `node`: a new line if `node` has its own.
pub(crate) fn separator(text: &str, node: Node) -> String {
    let (start, indent) = (node.span().start, indentation(text, node.span().start));
    match text[..start as usize].strip_suffix(indent).is_some_and(ends_line) {
        true => [LineEnd::usual(text).text(), indent].concat(),
        false => " ".into(),
    }
}

pub(crate) fn reindented(text: &str, old: &str, new: &str, line_end: LineEnd) -> String {
    let mut result = String::with_capacity(text.len());
    for line in lines(text) {
        let code = line.trim_end_matches(['\n', '\r']);
        if !is_blank(code) {
            result.extend([new, code.strip_prefix(old).unwrap_or(code.trim_start())]);
        }
        result.push_str(line_end.text());
    }
    result
}

/// The end of the line of `token`, if only comments follow it there.
fn end_of_line(text: &str, token: Token) -> u32 {
    let (end, next) = (token.span().end, token.next());
    let gap = &text[end as usize..next.span().start as usize];
    let at_last = || (next.kind() == TokenKind::Eof).then_some(gap.len() as u32);
    end + line_ends(gap).next().map(|it| it.end).or_else(at_last).unwrap_or(0)
}

fn token_before(node: Node) -> Option<Token> {
    let before = |outer: Node<'_>| outer.first_token().span().start < node.span().start;
    node.ancestors()
        .find(|it| before(*it))?
        .tokens()
        .take_while(|it| it.span().start < node.span().start)
        .last()
}

/// A member with its `;`, the comments directly above it, and those on the rest of its line.
pub(crate) fn extent(text: &str, member: Node) -> Span {
    let previous = token_before(member);
    let free = previous.map_or(0, |token| end_of_line(text, token)) as usize;
    let gap = &text[free..member.span().start as usize];
    let last_blank = lines(gap).filter(|line| is_blank(line) && ends_line(line)).last();
    let start = last_blank.map_or(free as u32, |line| Span::of_part(text, line).end);
    let semicolon = member.last_token().next();
    let has_own_line = start == 0 || ends_line(&text[..start as usize]);
    let end = end_of_line(text, semicolon);
    match has_own_line && (end > semicolon.span().end || end as usize == text.len()) {
        true => Span { start, end },
        false if has_own_line => {
            Span { start: start + indentation(text, start).len() as u32, end: semicolon.span().end }
        }
        false => Span { start, end: semicolon.span().end },
    }
}

/// Takes a member out, and with it a blank line that would be left double.
pub(crate) fn removal(text: &str, member: Node) -> Splice {
    let mut span = extent(text, member);
    let before = &text[..span.start as usize];
    let kept = before.trim_end();
    let mut gap = lines(&before[kept.len()..]).skip(1).filter(|it| ends_line(it));
    let next = lines(&text[span.end as usize..]).next().unwrap_or_default();
    let is_last = ["end ", "annotation"].iter().any(|word| next.trim_start().starts_with(word));
    if let Some(blank) = gap.by_ref().last().filter(|_| is_blank(next) || is_last) {
        span.start = Span::of_part(text, blank).start;
    }
    (span, String::new())
}

/// Takes items out of the list that `items` are, with their commas. Comments between them stay.
pub(crate) fn removal_from_list(
    text: &str,
    items: &[Node],
    goes: impl Fn(Node) -> bool,
) -> Vec<Splice> {
    let last_kept = items.iter().rposition(|&it| !goes(it));
    let mut spans = Vec::new();
    for (index, item) in items.iter().enumerate().filter(|(_, item)| goes(**item)) {
        let is_followed = last_kept.is_some_and(|kept| index < kept);
        let (span, comma, gap) = match (index.checked_sub(1), is_followed) {
            (_, true) => {
                let end = items[index + 1].span().start;
                (Span { end, ..item.span() }, Some(item.last_token().next()), item.span().end..end)
            }
            (Some(previous), false) => {
                let start = items[previous].span().end;
                (
                    Span { start, ..item.span() },
                    Some(items[previous].last_token().next()),
                    start..item.span().start,
                )
            }
            (None, false) => (item.span(), None, 0..0),
        };
        match text[gap.start as usize..gap.end as usize].contains('/') {
            true => spans.extend(comma.map(Token::span).into_iter().chain([item.span()])),
            false => spans.push(span),
        }
    }
    spans.into_iter().map(|span| (span, String::new())).collect()
}

/// Puts `new`, whose lines are indented by `old_indent`, on lines of its own after `member`.
pub(crate) fn insertion_after(text: &str, member: Node, new: &str, old_indent: &str) -> Splice {
    let at = end_of_line(text, member.last_token().next());
    insertion(text, at, new, old_indent, indentation(text, member.span().start))
}

pub(crate) fn insertion_before(text: &str, member: Node, new: &str) -> Splice {
    insertion(text, extent(text, member).start, new, "", indentation(text, member.span().start))
}

/// The same after the last public element of a long class.
pub(crate) fn insertion_into(text: &str, class: Node, new: &str, old_indent: &str) -> Splice {
    use NodeKind::*;
    let members = moxml_syntax::ast::Class::cast(class).into_iter().flat_map(|it| it.members());
    let is_element = |(section, node): &(_, Node)| {
        *section == moxml_syntax::Section::Public
            && matches!(node.kind(), Class | ComponentClause | Extends | Import)
    };
    if let Some((_, last)) = members.filter(is_element).last() {
        let (span, new) = insertion_after(text, last, new, old_indent);
        let is_apart =
            new.trim_end().contains(['\n', '\r']) && ends_line(&text[..span.start as usize]);
        return (span, [if is_apart { LineEnd::usual(text).text() } else { "" }, &new].concat());
    }
    let header = class
        .children()
        .take_while(|it| matches!(it.kind(), Ident | ClassExtends | DescriptionString));
    let at = end_of_line(text, header.last().unwrap_or(class).last_token());
    insertion(text, at, new, old_indent, &[indentation(text, class.span().start), INDENT].concat())
}

fn insertion(text: &str, at: u32, new: &str, old_indent: &str, indent: &str) -> Splice {
    let (line_end, at) = (LineEnd::usual(text), at as usize);
    let lines = reindented(new, old_indent, indent, line_end);
    let new = match ends_line(&text[..at]) {
        true => lines,
        false if new.trim().contains(['\n', '\r', '/']) => [line_end.text(), &lines].concat(),
        false => [" ", new.trim()].concat(),
    };
    (Span::at(at), new)
}
