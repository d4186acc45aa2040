//! A fix as text in its file.

use moxml_flatten::Site;
use moxml_library::{ChangeSet, Error, Snapshot};
use moxml_syntax::{Node, NodeKind, Span, Tree, ast};

use crate::Fix;

/// The innermost node with this span.
fn node_at(tree: &Tree, span: Span) -> Option<Node<'_>> {
    let holds = |it: &Node| it.span().start <= span.start && span.end <= it.span().end;
    std::iter::successors(Some(tree.root()), |it| it.children().find(holds))
        .filter(|it| it.span() == span)
        .last()
}

/// The code at a site, on one line.
pub fn code(snapshot: &Snapshot, site: &Site) -> String {
    let file = snapshot.file(&site.path);
    let Some(tree) = file.source.as_ref().map(|it| &it.tree) else { return String::new() };
    let plain = || Vec::from_iter(tree.text()[site.span.range()].split_whitespace()).join(" ");
    node_at(tree, site.span).map_or_else(plain, ast::on_one_line)
}

/// What goes when the equation, value or algorithm at `span` does.
fn extent(tree: &Tree, span: Span) -> Span {
    let (text, node) = (tree.text(), node_at(tree, span));
    let after = |node: Node| node.last_token().next().span();
    match node.map(|it| (it, it.kind())) {
        Some((node, NodeKind::Modifier)) if node.child(NodeKind::ClassModification).is_none() => {
            modifier_extent(node)
        }
        Some((node, NodeKind::Modifier | NodeKind::Component)) => {
            let binding =
                node.child(NodeKind::Binding).map_or(Span::at(span.end as usize), Node::span);
            Span::new(
                text[..binding.start as usize].trim_end_matches([' ', '\t']).len(),
                binding.end as usize,
            )
        }
        _ => {
            let member =
                node.and_then(|it| it.parent()).filter(|it| it.kind() == NodeKind::Equation);
            let semicolon = text[span.end as usize..]
                .find(';')
                .map_or(span, |it| Span::at(span.end as usize + it + 1));
            whole_lines(text, span.to(member.map_or(semicolon, after)))
        }
    }
}

/// With its comma, or with its parentheses if it is the only one.
fn modifier_extent(node: Node) -> Span {
    let Some(list) = node.parent() else { return node.span() };
    let before = list.children().take_while(|&it| it != node).last();
    match (before, node.next_sibling(), list.parent()) {
        (_, Some(next), _) => Span { end: next.span().start, ..node.span() },
        (Some(before), ..) => Span { start: before.span().end, ..node.span() },
        (.., Some(outer))
            if outer.kind() == NodeKind::Modifier && outer.child(NodeKind::Binding).is_none() =>
        {
            modifier_extent(outer)
        }
        _ => list.span(),
    }
}

/// With its indentation and line end if it has its lines to itself, and else with the blanks after it.
fn whole_lines(text: &str, span: Span) -> Span {
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
    let rest = ["\r\n", "\n", "\r"].into_iter().find_map(|it| after.strip_prefix(it));
    match rest {
        Some(rest) if before.ends_with(['\n', '\r']) => {
            Span::new(before.len(), text.len() - rest.len())
        }
        Some(_) => Span::new(before.len(), span.end as usize),
        None => Span::new(span.start as usize, text.len() - after.len()),
    }
}

/// The change that takes out what `fixes` name. Comments stay.
pub fn removal(snapshot: &Snapshot, fixes: &[&Fix]) -> Result<ChangeSet, Error> {
    let mut places = Vec::from_iter(fixes.iter().map(|it| &it.place));
    places.sort();
    places.dedup();
    let mut changes = ChangeSet::default();
    for places in places.chunk_by(|a, b| a.0 == b.0) {
        let (path, file) = (&places[0].0, snapshot.file(&places[0].0));
        let unreadable = || Error::new(format!("cannot read `{}`", path.display()));
        let (source, before) = (
            file.source.as_ref().ok_or_else(unreadable)?,
            snapshot.bytes(path).ok_or_else(unreadable)?,
        );
        let (mut text, mut limit) = (source.tree.text().to_owned(), u32::MAX);
        for span in places.iter().rev().map(|it| extent(&source.tree, it.1)) {
            text.replace_range(span.start.min(limit) as usize..span.end.min(limit) as usize, "");
            limit = limit.min(span.start);
        }
        changes.replace(
            path.clone(),
            before,
            moxml_library::stored_bytes(path, text, source.encoding)?,
        );
    }
    Ok(changes)
}
