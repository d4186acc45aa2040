//! The walk down three trees, into the nodes that both sides changed.

use moxml_syntax::{Node, NodeKind, Tree, ast, lexer};

use crate::links::fingerprint;
use crate::matching::List;
use crate::output::Output;
use crate::parts::{Part, Versions};
use crate::plan::{self, Action, Step};
use crate::reasons::subject;
use crate::rules::{self, Role};
use crate::three::{Side, Three};
use crate::{gaps, lines, prose};

pub fn merge(trees: Three<&Tree>, output: &mut Output) {
    let roots = trees.map(|tree| Part::root(tree.root(), tree.text()));
    Merger { sources: trees.map(Tree::text), output }.parts(roots.map(Some));
}

struct Merger<'a, 't> {
    sources: Three<&'t str>,
    output: &'a mut Output,
}

impl<'t> Merger<'_, 't> {
    /// Merges the parts of a node.
    fn parts(&mut self, node: Versions<'t>) {
        let parts = node.zip(self.sources).map(|(part, source)| match part {
            Some(part) if part.is_emptied => part.parts(self.sources.base),
            Some(part) => part.parts(source),
            None => Vec::new(),
        });
        let list = List::new(parts);
        for step in plan::steps(&list, self.output.line_end) {
            match &step.action {
                Action::Merge => self.merge_step(&step),
                Action::Conflict(reason) => self.conflict_step(&step, reason),
            }
        }
    }

    fn merge_step(&mut self, step: &Step<'t>) {
        let Some(part) = step.parts.any() else { return };
        // What one side added is that side's alone.
        let parts = Three {
            base: step.parts.base,
            ours: step.parts.ours.or(step.parts.theirs),
            theirs: step.parts.theirs.or(step.parts.ours),
        };
        let text = |piece: fn(&Part<'t>) -> &'t str| parts.map(|it| it.as_ref().map_or("", piece));

        self.output.push(&step.opening.ours);
        self.gap(text(|part| part.lead), &part);
        self.body(parts, &part);
        let pause = text(|part| part.pause);
        if part.has_semicolon || step.has_comma.ours || pause.each().any(gaps::has_comment) {
            self.gap(pause, &part);
        }
        let comma = step.has_comma.map(|has_comma| if has_comma { "," } else { "" });
        match comma.ours == comma.theirs {
            true => self.output.push(if part.has_semicolon { ";" } else { comma.ours }),
            false => self.output.conflict(comma, ""),
        }
        self.gap(text(|part| part.trail), &part);
    }

    fn conflict_step(&mut self, step: &Step<'t>, reason: &str) {
        let frames = step.opening.as_ref().zip(step.closing.as_ref());
        let texts = step.parts.zip(step.has_comma).zip(frames).map(|((part, has_comma), frame)| {
            let Some(part) = part else { return String::new() };
            let mark = match (part.has_semicolon, has_comma) {
                (true, _) => ";",
                (_, true) => ",",
                _ => "",
            };
            [frame.0, part.lead, part.body, part.pause, mark, part.trail, frame.1].concat()
        });
        let texts = texts.as_ref().map(String::as_str);
        match step.parts.transpose().is_some() && step.parts.any().is_some_and(is_class) {
            true => lines::contrast(texts, reason, self.output),
            false => self.output.conflict(texts, reason),
        }
        if step.parts.each().flatten().any(|part| gaps::ends_in_line_comment(part.trail)) {
            self.output.close_line();
        }
    }

    fn gap(&mut self, gaps: Three<&str>, part: &Part) {
        let ends_line = match gaps::merge(gaps) {
            Some(gap) => {
                self.output.push(&gap);
                gaps::ends_in_line_comment(&gap)
            }
            None => {
                let reason = format!("both sides change the comments at {}", subject(part));
                self.output.conflict(gaps, &reason);
                gaps.each().any(gaps::ends_in_line_comment)
            }
        };
        if ends_line {
            self.output.close_line();
        }
    }

    fn body(&mut self, parts: Versions<'t>, part: &Part) {
        let texts = parts.map(|part| part.map_or("", |part| part.body));
        if let Some(text) = texts.agreed() {
            return self.output.push(text);
        }
        if can_descend(parts) {
            return self.parts(parts);
        }
        if let Some(text) = merge_whole(parts, texts) {
            return self.output.push(&text);
        }
        let verb = if parts.base.is_none() && part.role.is_member() { "add" } else { "change" };
        let reason = format!("both sides {verb} {}", subject(part));
        let strings = parts.map(|part| part?.node.filter(|&node| rules::is_prose(node)));
        if let Some(strings) = strings.transpose() {
            self.output.push("\"");
            prose::merge(strings.map(ast::unquoted), &reason, self.output);
            self.output.push("\"");
        } else if parts.base.is_none() && is_class(*part) {
            lines::contrast(texts, &reason, self.output);
        } else {
            self.output.conflict(texts, &reason);
        }
    }
}

/// Merges what must not be blended: the tokens are those of one side.
fn merge_whole(parts: Versions, texts: Three<&str>) -> Option<String> {
    let mut tokens = parts.map(|part| part.map(|part| part.tokens));
    let ends = parts.map(|part| rules::ends(part?.node?));
    if parts.base.is_none() && ends.ours.is_some() && ends.ours == ends.theirs {
        tokens.theirs = tokens.ours;
    }
    let agreed = tokens.agreed()?;
    let comments = texts.map(gaps::comment_words);
    let is_complete = |side: &Side| {
        tokens[*side] == agreed && comments.as_ref().agreed() == Some(&comments[*side])
    };
    if let Some(side) = Side::BOTH.into_iter().find(is_complete) {
        return Some(texts[side].to_owned());
    }
    // One side changed the code and the other a comment in it.
    let text = Output::attempt(|output| prose::merge_lines(texts, "", output))?;
    let spelt = lexer::tokens(&text).map(|token| &text[token.span.range()]);
    (Some(fingerprint(spelt)) == agreed).then_some(text)
}

fn is_class(part: Part) -> bool {
    part.node.is_some_and(|node| node.kind() == NodeKind::Class)
}

fn can_descend(parts: Versions) -> bool {
    let (Some(ours), Some(theirs)) = (parts.ours, parts.theirs) else { return false };
    let shape = |part: Part| rules::shape(part.node?);
    if shape(ours).is_none() || parts.each().flatten().any(|part| shape(part) != shape(ours)) {
        return false;
    }
    if parts.base.is_some() || ours.tokens == theirs.tokens || ours.role.is_container() {
        return true;
    }
    // Of two additions, only modifiers are pooled, and what is said about one clause.
    let both = |test: fn(Node) -> bool| [ours, theirs].iter().all(|it| it.node.is_some_and(test));
    let clause = |part: Part| part.node?.first_child().map(rules::tokens_of);
    match ours.role {
        Role::Modifier => both(only_nests),
        Role::Connection => true,
        Role::Equation | Role::Statement => clause(ours) == clause(theirs),
        _ => false,
    }
}

/// Whether a modifier is of the form `name(…)`.
fn only_nests(modifier: Node) -> bool {
    let kinds = modifier.children().map(Node::kind);
    modifier.own_tokens().next().is_none()
        && kinds.eq([NodeKind::Reference, NodeKind::ClassModification])
}
