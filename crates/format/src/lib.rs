//! The pretty-printer: a syntax tree to text in one style.
//!
//! Only white space changes. `layout` walks the tree and says what it wants between each two
//! tokens, `writer` copies the tokens and comments into a `document` that marks where lines may
//! end, and `render` chooses among those places. Each step is linear.
//!
//! Of the old layout, only two things are read: blank lines, and where comments stand on their
//! lines. Both come out as they were read, which is why a second run changes nothing.

mod document;
mod gap;
mod layout;
mod render;
mod writer;

use moxml_syntax::Tree;

/// What can be chosen about the style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// The characters in a line. Strings, names and comments are never split, and may exceed it.
    pub width: usize,
}

impl Default for Style {
    fn default() -> Style {
        Style { width: 100 }
    }
}

/// The text of `tree`, laid out anew. A tree with errors comes back as it is.
pub fn format(tree: &Tree, style: &Style) -> String {
    if tree.has_errors() {
        return tree.text().to_owned();
    }
    let width = style.width.min(document::WIDEST);
    let mut writer = writer::Writer::new(tree, width);
    layout::file(&mut writer, tree.root());
    render::render(&writer.finish(), width, gap::usual_line_end(tree))
}
