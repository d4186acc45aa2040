//! Nodes as text.

use crate::{Node, NodeKind, Token};

/// The text between the quotes of a `String`, with its escapes as they are.
pub fn unquoted(string: Node<'_>) -> &str {
    let text = string.text();
    &text[1..text.len() - 1]
}

/// What a `String` stands for, or several that are joined with `+`.
pub fn string_value(node: Node) -> Option<String> {
    let is_joined =
        matches!(node.kind(), NodeKind::String | NodeKind::DescriptionString | NodeKind::Binary);
    let mut value = String::new();
    for token in is_joined.then(|| node.tokens())?.filter(|it| it.text() != "+") {
        unescape(token.text().strip_prefix('"')?.strip_suffix('"')?, &mut value);
    }
    Some(value)
}

/// Adds what the inside of a string stands for. A backslash that starts no escape is itself.
pub fn unescape(mut text: &str, value: &mut String) {
    const ESCAPES: (&[u8], &[u8]) = (b"'\"?\\abfnrtv", b"'\"?\\\x07\x08\x0C\n\r\t\x0B");
    while let Some((before, after)) = text.split_once('\\') {
        let known = ESCAPES.0.iter().position(|it| after.as_bytes().first() == Some(it));
        value.push_str(before);
        value.push(known.map_or('\\', |index| ESCAPES.1[index].into()));
        text = &after[known.is_some() as usize..];
    }
    value.push_str(text);
}

/// Its tokens, but for those of the descriptions and annotations in it.
pub fn code(node: Node<'_>) -> impl Iterator<Item = Token<'_>> {
    let is_comment =
        |it: &Node| matches!(it.kind(), NodeKind::Annotation | NodeKind::DescriptionString);
    let mut comments: Vec<_> = node.descendants().filter(is_comment).map(Node::span).collect();
    comments.sort_by_key(|span| std::cmp::Reverse(span.start));
    let mut skipped_to = 0;
    node.tokens().filter(move |token| {
        while let Some(comment) = comments.pop_if(|it| it.start <= token.span().start) {
            skipped_to = skipped_to.max(comment.end);
        }
        token.span().start >= skipped_to
    })
}

/// Its code, with one space wherever there is a gap between two tokens.
pub fn on_one_line(node: Node) -> String {
    let (mut line, mut end) = (String::with_capacity(node.text().len()), node.span().start);
    for token in code(node) {
        let is_tight =
            line.ends_with(['(', '[', '{']) || matches!(token.text(), ";" | "," | ")" | "]" | "}");
        line.extend((token.span().start > end && !is_tight).then_some(' '));
        line.push_str(token.text());
        end = token.span().end;
    }
    line
}
