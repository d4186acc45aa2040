//! Names the place of a conflict in the modeller's terms.

use moxml_syntax::{Node, NodeKind as N, ast};

use crate::parts::Part;
use crate::rules::{self, Role};

/// Such as "the type of `heater` in `Plant.Tank`".
pub fn subject(part: &Part) -> String {
    let aspect = match part.role {
        Role::Prefix(_) => "the prefixes of ",
        Role::Type => "the type of ",
        Role::Name => "the name of ",
        Role::Subscripts => "the dimensions of ",
        Role::Modification => "the modifiers of ",
        Role::Condition => "the condition of ",
        Role::Description => "the description of ",
        Role::Constraint => "the constraint of ",
        Role::Primitive => "an element of ",
        Role::Branch => "a branch of ",
        Role::Index => "an index of ",
        _ => "",
    };
    format!("{aspect}{}", place(part.node.unwrap_or(part.parent)))
}

/// The innermost member and class round `node`.
pub fn place(node: Node) -> String {
    // From the inside out: a path of modifiers, perhaps what they stand in, and the classes.
    let (mut path, mut holders, mut classes) = (Vec::new(), Vec::new(), Vec::new());
    for node in std::iter::once(node).chain(node.ancestors()) {
        let is_redeclared = node.parent().is_some_and(|it| it.kind() == N::Redeclaration);
        let name = rules::name_of(node).map(ast::dotted);
        match node.kind() {
            N::Redeclaration if path.is_empty() => path.extend(name),
            N::Class if is_redeclared => path.extend(name),
            N::Class => classes.extend(name),
            N::ComponentClause if !path.is_empty() || !holders.is_empty() => {}
            N::ComponentClause | N::Component | N::EnumLiteral if holders.len() == 1 => {
                holders.extend(name.map(|name| format!("`{name}`")));
            }
            N::ComponentClause | N::Component | N::EnumLiteral | N::Modifier => path.extend(name),
            N::NamedArgument => path.extend(name),
            N::Annotation => holders.push("the annotation".to_owned()),
            N::External => holders.push("the external clause".to_owned()),
            N::Equation | N::Statement if holders.iter().any(|it| it.starts_with('`')) => {}
            N::Equation | N::Statement | N::Import | N::Within | N::SectionHeader => {
                holders.push(excerpt(node));
            }
            N::Extends => holders.extend(name.map(|name| format!("`extends {name}`"))),
            _ => {}
        }
    }
    let holder = (!holders.is_empty()).then(|| holders.join(" of "));
    let places: Vec<_> = [dotted(path), holder, dotted(classes)].into_iter().flatten().collect();
    if places.is_empty() { "the file".to_owned() } else { places.join(" in ") }
}

fn dotted(mut names: Vec<String>) -> Option<String> {
    names.reverse();
    (!names.is_empty()).then(|| format!("`{}`", names.join(".")))
}

fn excerpt(member: Node) -> String {
    let is_clause = matches!(member.kind(), N::Equation | N::Statement);
    quoted(member.first_child().filter(|_| is_clause).unwrap_or(member).text())
}

/// The start of some code, on one line.
pub fn quoted(code: &str) -> String {
    const LONGEST: usize = 48;
    let end = code.char_indices().nth(LONGEST).map_or(code.len(), |(at, _)| at);
    let words: Vec<_> = code[..end].split_whitespace().collect();
    format!("`{}{}`", words.join(" "), if end < code.len() { "…" } else { "" })
}
