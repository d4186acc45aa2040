//! The new modifiers of `convertModifiers`: old values put in, and the obvious simplified.

use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind, Span, lexer};

use crate::conversion::ModifierRule;
use crate::names::is_full_name;
use crate::spliced;

/// A modifier with more tokens than this is not simplified, which takes recursion.
const MOST_TOKENS: usize = 1000;

pub(super) struct Value<'t> {
    pub text: &'t str,
    /// Whether it needs no parentheses, wherever it stands.
    pub is_primary: bool,
    /// The old modifier, if that is to be replaced.
    pub item: Option<Node<'t>>,
}

impl<'t> Value<'t> {
    pub fn of(node: Node<'t>, item: Node<'t>) -> Value<'t> {
        use NodeKind::*;
        Value {
            text: node.text(),
            is_primary: !matches!(node.kind(), Binary | Unary | Range | IfExpression),
            item: Some(item),
        }
    }

    pub fn of_text(text: &'t str) -> Value<'t> {
        let is_whole = lexer::first_token(text).1 == text.len();
        Value { text, is_primary: is_whole || is_full_name(text), item: None }
    }
}

pub(super) struct NewModifier<'t> {
    pub name: String,
    /// Without its prefixes.
    pub text: String,
    prefixes: Prefixes,
    /// The old modifiers whose values it holds. It takes over their prefixes and description.
    sources: Vec<Node<'t>>,
}

impl NewModifier<'_> {
    pub fn written(&self, is_for_array: bool, path: &str) -> String {
        let mut prefixes =
            self.sources.iter().map(|&it| Prefixes::of(it)).collect::<Prefixes>() | self.prefixes;
        prefixes.set(
            Prefixes::EACH,
            prefixes.contains(Prefixes::EACH) || is_for_array && self.sources.is_empty(),
        );
        let word = |prefix, word| if prefixes.contains(prefix) { word } else { "" };
        let description = self
            .sources
            .last()
            .and_then(|it| it.child(NodeKind::DescriptionString))
            .map(|it| format!(" {}", it.text()));
        [
            word(Prefixes::REDECLARE, "redeclare "),
            word(Prefixes::EACH, "each "),
            word(Prefixes::FINAL, "final "),
            path,
            &self.text,
            &description.unwrap_or_default(),
        ]
        .concat()
    }
}

/// The new name, if the rule does nothing but give one. Scripts write `{"old"}, {"new"}` for that too.
pub(super) fn plain_renaming(rule: &ModifierRule) -> Option<&str> {
    let ([(old, _)], [new]) = (&rule.old[..], &rule.new[..]) else { return None };
    let (name, value) = new
        .split_once('=')
        .map_or((&**new, None), |(name, value)| (name.trim(), Some(value.trim())));
    (is_full_name(name) && value.is_none_or(|it| it == format!("%{old}%"))).then_some(name)
}

/// The error of `value` says what is wrong with the old modifier of that name.
pub(super) fn filled<'t>(
    template: &str,
    value: &dyn Fn(&str) -> Result<Value<'t>, &'static str>,
    simplifies: bool,
) -> Result<NewModifier<'t>, String> {
    let (mut text, mut rest, mut sources) = (String::new(), template, Vec::new());
    while let Some((before, after)) = rest.split_once('%') {
        text.push_str(before);
        let (name, after) = after.split_once('%').ok_or("a `%` is not closed")?;
        let value = value(name.trim()).map_err(|problem| format!("`{name}` {problem}"))?;
        sources.extend(value.item);
        // What is made of no value has none either.
        if let Some((target, _)) =
            template.split_once('=').filter(|it| value.text == "break" && !it.0.contains('('))
        {
            (text, rest) = (format!("{target}=break"), "");
            break;
        }
        let is_bare = value.is_primary || stands_alone(text.trim_end(), after.trim_start());
        text.extend(if is_bare { ["", value.text, ""] } else { ["(", value.text, ")"] });
        rest = after;
    }
    if !sources
        .windows(2)
        .all(|it| !(Prefixes::of(it[0]) ^ Prefixes::of(it[1])).contains(Prefixes::EACH))
    {
        return Err("only some of its values are given with `each`".into());
    }
    let tree = moxml_syntax::parse(format!("class C C c({text}{rest}); end C;"));
    let list =
        tree.root().descendants().filter(|it| it.kind() == NodeKind::ClassModification).last();
    let modifier = list
        .filter(|it| !tree.has_errors() && it.children().count() == 1)
        .and_then(Node::first_child)
        .ok_or("that is no modifier")?;
    let body = modifier.first_child().ok_or("that is no modifier")?;
    let mut prefixes = Prefixes::of(modifier);
    prefixes.set(Prefixes::REDECLARE, modifier.kind() == NodeKind::Redeclaration);
    let simplifies = simplifies && modifier.tokens().len() <= MOST_TOKENS;
    let splices: Vec<_> = modifier
        .children()
        .filter(|_| simplifies)
        .map(|it| (it.span(), simplified(tree.text(), it)))
        .collect();
    let start = if prefixes.contains(Prefixes::REPLACEABLE) {
        modifier.tokens().find(|it| it.text() == "replaceable").map(|it| it.span())
    } else {
        None
    };
    let text = spliced(
        tree.text(),
        Span { start: start.unwrap_or(body.span()).start, ..modifier.span() },
        &splices,
    );
    Ok(NewModifier { name: ast::dotted(body), text, prefixes, sources })
}

/// Whether a whole expression stands between these two texts.
fn stands_alone(before: &str, after: &str) -> bool {
    let last_word = before
        .rsplit(|it: char| !it.is_ascii_alphanumeric() && it != '_')
        .next()
        .unwrap_or_default();
    let is_binding = before.strip_suffix('=').is_some_and(|it| !it.ends_with(['=', '<', '>']));
    let opens = is_binding
        || before.ends_with(['(', '{', '[', ','])
        || ["if", "then", "else", "elseif"].contains(&last_word);
    opens
        && (after.is_empty()
            || after.starts_with([')', '}', ']', ','])
            || ["then ", "else"].iter().any(|it| after.starts_with(it)))
}

fn simplified(text: &str, node: Node) -> String {
    let children: Vec<_> = node.children().map(|it| (it.span(), simplified(text, it))).collect();
    let operands: Vec<_> = children.iter().map(|it| it.1.as_str()).collect();
    let operator = node.own_tokens().next().map_or("", |it| it.text());
    let number = |text: &str| {
        text.parse::<f64>().ok().filter(|_| text.starts_with(|it: char| it.is_ascii_digit()))
    };
    let is = |text: &str, value: f64| number(text) == Some(value);
    let folded = match (node.kind(), operator, &operands[..]) {
        (NodeKind::Parenthesized, _, &[inner]) if Value::of_text(inner).is_primary => Some(inner),
        (NodeKind::Unary, "not", ["true"]) => Some("false"),
        (NodeKind::Unary, "not", ["false"]) => Some("true"),
        (NodeKind::Binary, _, &[left, right]) => match operator {
            "*" if is(left, 0.0) || is(right, 0.0) => Some("0"),
            "*" if is(left, 1.0) => Some(right),
            "*" | "/" if is(right, 1.0) => Some(left),
            "+" if is(left, 0.0) => Some(right),
            "+" | "-" if is(right, 0.0) => Some(left),
            "and" | "or" => {
                let (neutral, decisive) =
                    if operator == "and" { ("true", "false") } else { ("false", "true") };
                let decided = [left, right].contains(&decisive).then_some(decisive);
                decided
                    .or((left == neutral).then_some(right))
                    .or((right == neutral).then_some(left))
            }
            "==" | "<>" => {
                let are_equal = number(left)
                    .zip(number(right))
                    .map(|(a, b)| a == b)
                    .or_else(|| same_literal(left, right));
                are_equal.map(|it| if it == (operator == "==") { "true" } else { "false" })
            }
            _ => None,
        },
        (NodeKind::IfExpression, ..) => {
            match operands.chunks(2).find(|branch| branch[0] != "false" || branch.len() == 1) {
                Some(&["true", value] | &[value]) => Some(value),
                _ => None,
            }
        }
        _ => None,
    };
    folded.map_or_else(|| spliced(text, node.span(), &children), String::from)
}

/// Whether two names are one literal, if both are literals of an enumeration that is spelt alike.
fn same_literal(first: &str, second: &str) -> Option<bool> {
    let (first, second) = (
        first.rsplit_once('.').filter(|_| is_full_name(first))?,
        second.rsplit_once('.').filter(|_| is_full_name(second))?,
    );
    let (types, is_type) = ([first.0, second.0].map(|it| it.rsplit('.').next()), |name: &str| {
        name.starts_with(char::is_uppercase)
    });
    (types[0] == types[1] && types[0].is_some_and(is_type)).then_some(first.1 == second.1)
}
