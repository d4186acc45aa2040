//! The elements of a class, each as a box of its own.

use moxml_syntax::{TokenKind, lexer};

use crate::refusal::{Refusal, Result};
use crate::tree::{Node, Tree};

/// What an [`ElementBox`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ElementKind {
    /// An `import` clause.
    Import,
    /// An `extends` clause.
    Extends,
    /// One variable, parameter or instance.
    Component,
    /// A nested class.
    Class,
    /// An equation other than a `connect`.
    Equation,
    /// A `connect`.
    Connection,
    /// A statement of an algorithm.
    Statement,
}

impl ElementKind {
    pub(crate) fn of(tree: &Tree, member: Node) -> Option<ElementKind> {
        Some(match tree.name(member) {
            "import" => ElementKind::Import,
            "extends" => ElementKind::Extends,
            "component" => ElementKind::Component,
            "definition" => ElementKind::Class,
            "equation" if tree.child(member, "equ_connect").is_some() => ElementKind::Connection,
            "equation" => ElementKind::Equation,
            "algorithm" => ElementKind::Statement,
            _ => return None,
        })
    }
}

/// One element, with its section and the comments that belong to it.
#[derive(Clone)]
pub struct ElementBox {
    pub(crate) tree: Tree,
    pub(crate) root: Node,
    kind: ElementKind,
}

impl ElementBox {
    pub(crate) fn of(source: &Tree, member: Node) -> Option<ElementBox> {
        let (kind, mut tree) = (ElementKind::of(source, member)?, Tree::default());
        let root = tree.import(source, member);
        tree.unset(root, "list");
        Some(ElementBox { tree, root, kind })
    }

    /// The elements in a fragment of the body of a class, which may go on with `protected`,
    /// `equation` and the like. The last `;` may be left out.
    pub fn members(text: &str) -> Result<Vec<ElementBox>> {
        ElementBox::section("", text)
    }

    /// The equations and connections in a fragment.
    pub fn equations(text: &str) -> Result<Vec<ElementBox>> {
        ElementBox::section("equation\n", text)
    }

    /// The statements in a fragment.
    pub fn statements(text: &str) -> Result<Vec<ElementBox>> {
        ElementBox::section("algorithm\n", text)
    }

    /// The equation that connects two connectors.
    pub fn connection(from: &str, to: &str) -> Result<ElementBox> {
        crate::operators::connection(from, to)
    }

    fn section(header: &str, text: &str) -> Result<Vec<ElementBox>> {
        let mut text = dedented(text, "  ");
        if let Some(last) = lexer::tokens(&text).last().filter(|it| it.kind != TokenKind::Semicolon)
        {
            text.insert(last.span.end as usize, ';');
        }
        let mut tree = Tree::default();
        let members = tree.parse_body(&[header, &text].concat())?;
        let members = members.into_iter().filter(|&it| !tree.is(it, "section"));
        let not_an_element = |member| {
            Refusal::new(
                "syntax",
                format!("a fragment cannot hold the `{}` of a class", tree.name(member)),
            )
        };
        members
            .map(|member| ElementBox::of(&tree, member).ok_or_else(|| not_an_element(member)))
            .collect()
    }

    /// What it is.
    pub fn kind(&self) -> ElementKind {
        self.kind
    }

    /// The name that a component or class declares.
    pub fn name(&self) -> Option<&str> {
        self.tree.get(self.root, "ident")
    }

    /// Its arena and its element, for reading with `xot` 0.31.
    pub fn xot(&self) -> (&xot::Xot, xot::Node) {
        (self.tree.xot(), self.root)
    }
}

/// `text` with `margin` in the place of the indentation that its lines share. Strings stay as they are.
pub(crate) fn dedented(text: &str, margin: &str) -> String {
    let strings: Vec<_> = lexer::tokens(text)
        .filter(|it| it.kind == TokenKind::String)
        .map(|it| it.span.range())
        .collect();
    let is_code = |line: &str| {
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        !line.trim().is_empty()
            && strings
                .get(strings.partition_point(|it| it.end <= start))
                .is_none_or(|it| it.start >= start)
    };
    let blanks = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let lines = text.split_inclusive('\n').skip_while(|line| line.trim().is_empty());
    let shared = lines.clone().filter(|line| is_code(line)).map(blanks).min().unwrap_or(0);
    let moved =
        lines.flat_map(|line| if is_code(line) { [margin, &line[shared..]] } else { ["", line] });
    moved.collect::<String>().trim_end().into()
}
