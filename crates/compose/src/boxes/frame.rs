//! The text of one class, out of its file and back in.

use moxml_library::Source;
use moxml_syntax::{LineEnd, Node, NodeKind};
use moxml_xml::{Contents, Event, Unchecked};

use super::ClassBox;
use crate::refusal::Result;
use crate::tree::Tree;

const STEP: &str = "  ";

/// What stands for the file around a class: empty packages that give it its margin.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    /// What each package adds to the margin.
    indents: Vec<String>,
    pub line_end: LineEnd,
}

/// The blanks that the line of `offset` starts with.
pub(crate) fn margin_at(text: &str, offset: u32) -> &str {
    let line = text[..offset as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

impl Frame {
    pub fn top(line_end: LineEnd) -> Frame {
        Frame { indents: Vec::new(), line_end }
    }

    /// A body is indented as the one around it, so the innermost package has the usual step.
    pub fn nested(margin: &str, line_end: LineEnd) -> Frame {
        let indents = margin
            .strip_suffix(STEP)
            .map_or(vec![margin.into()], |outer| vec![outer.into(), STEP.into()]);
        Frame { indents, line_end }
    }

    pub fn around(class: Node, source: &Source) -> Frame {
        let text = source.tree.text();
        match class.parent().map(Node::kind) {
            Some(NodeKind::File) => Frame::top(LineEnd::usual(text)),
            _ => Frame::nested(margin_at(text, class.span().start), LineEnd::usual(text)),
        }
    }

    /// For a new member of `package`, with the text that goes before it.
    pub fn inside(package: Node, source: &Source) -> (Frame, String) {
        let text = source.tree.text();
        let own = margin_at(text, package.span().start);
        let members = package
            .children()
            .filter(|it| matches!(it.kind(), NodeKind::Class | NodeKind::ComponentClause));
        let margin = members
            .map(|it| margin_at(text, it.span().start))
            .filter(|it| it.len() > own.len())
            .last();
        let margin = margin.map_or([own, STEP].concat(), String::from);
        (Frame::nested(&margin, LineEnd::usual(text)), margin)
    }

    /// `class` is without its `;`.
    pub fn load(&self, class: &str) -> Result<ClassBox> {
        let (mut text, mut ends, mut margin) = (String::new(), Vec::new(), String::new());
        let line_end = self.line_end.text();
        for indent in &self.indents {
            ends.push(format!("{line_end}{margin}end Frame;"));
            margin.push_str(indent);
            text.extend(["package Frame", line_end, &margin]);
        }
        text.extend([class, ";"].into_iter().chain(ends.iter().rev().map(String::as_str)));
        // Line ends inside the class must not change which one counts as usual.
        text.push_str(
            &line_end
                .repeat(class.bytes().filter(|byte| matches!(byte, b'\n' | b'\r')).count() + 1),
        );
        let mut tree = Tree::default();
        let program = tree.parse(text)?;
        let root = (0..=self.indents.len()).fold(program, |outer, _| tree.children(outer)[0]);
        tree.unset(root, "visibility");
        Ok(ClassBox { tree, root })
    }

    pub fn print(&self, class: &ClassBox) -> Result<String> {
        let layouts: Vec<_> =
            self.indents.iter().map(|indent| format!("indent({indent})")).collect();
        let packages = layouts.iter().flat_map(|layout| {
            [
                Event::Start("definition"),
                Event::Attribute("ident", "Frame"),
                Event::Attribute("restriction", "package"),
                Event::Attribute("layout", layout),
            ]
        });
        let start = [Event::Attribute("newline", self.line_end.name())].into_iter().chain(packages);
        let restored = Unchecked::program(start.chain(class.tree.events(class.root))).restore();
        let Some(Contents::Modelica { tree, .. }) = restored.contents else {
            return Err(restored.diagnostics.into());
        };
        let class =
            (0..=self.indents.len()).try_fold(tree.root(), |outer, _| outer.child(NodeKind::Class));
        Ok(class.map(Node::text).unwrap_or_default().into())
    }
}
