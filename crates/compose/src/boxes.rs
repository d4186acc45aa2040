//! Classes and their elements as trees of ModelicaXML.

mod element;
mod frame;
mod members;

use moxml_refactor::{Splice, spliced};
use moxml_semantics::Class;
pub use moxml_syntax::ast::Restriction as ClassKind;
use moxml_xml::{Contents, Reader};

pub use self::element::{ElementBox, ElementKind};
pub(crate) use self::frame::Frame;
use crate::refusal::{Result, refuse};
use crate::tree::{Node, Tree, check_name};

/// A class, with its comments and layout, apart from any library.
///
/// It knows what its kind of class may hold. What names mean is known in a
/// [`Composition`](crate::Composition), which can [add](crate::Composition::add) it.
#[derive(Clone)]
pub struct ClassBox {
    pub(crate) tree: Tree,
    /// The `definition`.
    pub(crate) root: Node,
}

impl ClassBox {
    /// An empty class.
    pub fn new(kind: ClassKind, name: &str) -> Result<ClassBox> {
        check_name(name)?;
        ClassBox::from_modelica(&format!("{} {name}\nend {name};", kind.keywords()))
    }

    /// The one class in `text`.
    pub fn from_modelica(text: &str) -> Result<ClassBox> {
        let mut tree = Tree::default();
        let program = tree.parse(element::dedented(text, ""))?;
        match tree.children(program)[..] {
            [root] => Ok(ClassBox { tree, root }),
            ref all => {
                refuse("syntax", format!("this text must have one class, but has {}", all.len()))
            }
        }
    }

    /// The one class in a ModelicaXML document.
    pub fn from_xml(document: &str) -> Result<ClassBox> {
        let file = Reader::new(document).and_then(|mut reader| reader.next().transpose());
        let Some(restored) = file.map_err(|error| vec![error])?.map(|file| file.restore()) else {
            return refuse("invalid-xml", "this document holds no class");
        };
        match restored.contents {
            Some(Contents::Modelica { tree, .. }) => ClassBox::from_modelica(tree.text()),
            _ => Err(restored.diagnostics.into()),
        }
    }

    /// A class of a snapshot, with these changes to its text.
    pub(crate) fn of(class: &Class, splices: &[Splice]) -> Result<ClassBox> {
        let declaration = class.declaration();
        let Some(source) = declaration.source() else {
            return refuse("not-a-source", format!("`{}` is predefined", class.name()));
        };
        Frame::around(declaration.node, source).load(&spliced(
            source.tree.text(),
            declaration.node.span(),
            splices,
        ))
    }

    /// Its simple name.
    pub fn name(&self) -> &str {
        self.tree.get(self.root, "ident").unwrap_or_default()
    }

    /// What its keywords make it.
    pub fn kind(&self) -> ClassKind {
        let [operator, expandable] =
            ["operator", "expandable"].map(|flag| self.tree.flag(self.root, flag));
        match self.tree.get(self.root, "restriction").unwrap_or_default() {
            "model" => ClassKind::Model,
            "block" => ClassKind::Block,
            "record" if operator => ClassKind::OperatorRecord,
            "record" => ClassKind::Record,
            "connector" if expandable => ClassKind::ExpandableConnector,
            "connector" => ClassKind::Connector,
            "type" => ClassKind::Type,
            "package" => ClassKind::Package,
            "function" if operator => ClassKind::OperatorFunction,
            "function" => ClassKind::Function,
            "operator" => ClassKind::Operator,
            _ => ClassKind::Class,
        }
    }

    /// Copies of its elements, in order.
    pub fn elements(&self) -> Vec<ElementBox> {
        self.tree
            .children(self.root)
            .into_iter()
            .filter_map(|member| ElementBox::of(&self.tree, member))
            .collect()
    }

    /// Adds an element at the end of its section, unless this kind of class cannot hold it or
    /// declares its name already.
    pub fn push(&mut self, element: &ElementBox) -> Result<()> {
        let member = self.tree.import(&element.tree, element.root);
        self.add(member)
    }

    /// Its text, without a `within` clause.
    pub fn to_modelica(&self) -> Result<String> {
        Frame::default().print(self).map(|text| text + ";\n")
    }

    /// Its document.
    pub fn to_xml(&self) -> Result<String> {
        let bytes = moxml_library::stored_bytes(
            "box.mo.xml".as_ref(),
            self.to_modelica()?,
            Default::default(),
        )?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    /// Its arena and its `definition` element, for reading with `xot` 0.31.
    pub fn xot(&self) -> (&xot::Xot, xot::Node) {
        (self.tree.xot(), self.root)
    }
}
