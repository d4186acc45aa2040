//! A syntax tree without errors to a document without `layout`.

mod declarations;
mod equations;
mod expressions;

use moxml_syntax::{Diagnostic, Node, NodeKind, Span, TokenKind, Tree};

use crate::document::{Document, Id};
use crate::vocabulary::{Attr, Kind};

/// Adds the classes of `tree` to the root of `document`.
pub(crate) fn lower(tree: &Tree, document: &mut Document) -> Result<(), Diagnostic> {
    let mut lowerer = Lowerer { document, lists: 0, repeated_bytes: 0, refusal: None };
    for node in tree.root().children() {
        match node.kind() {
            NodeKind::Within => match node.first_child() {
                Some(name) => lowerer.set_name(Id::ROOT, Attr::Within, name),
                None => lowerer.document.set(Id::ROOT, Attr::Within, ""),
            },
            _ => lowerer.element(Id::ROOT, node, None),
        }
    }
    lowerer.refusal.map_or(Ok(()), Err)
}

struct Lowerer<'a> {
    document: &'a mut Document,
    /// How many lists such as `Real a, b` the current class has had.
    lists: usize,
    /// How much source such lists have repeated so far.
    repeated_bytes: usize,
    refusal: Option<Diagnostic>,
}

impl Lowerer<'_> {
    #[inline]
    fn add(&mut self, parent: Id, kind: Kind, node: Node) -> Id {
        self.document.append(parent, kind, node.span())
    }

    /// Adds an element whose `ident` is the first child of `node`, or `node` itself.
    fn add_named(&mut self, parent: Id, kind: Kind, node: Node) -> Id {
        let element = self.add(parent, kind, node);
        self.document.set(element, Attr::Ident, node.first_token().text());
        element
    }

    /// Sets a dotted name, without the white space and comments that may be in it.
    fn set_name(&mut self, element: Id, attr: Attr, name: Node) {
        let text = name.text();
        if name.tokens().map(|token| token.span().range().len()).sum::<usize>() == text.len() {
            self.document.set(element, attr, text);
        } else {
            self.document.set(
                element,
                attr,
                &name.tokens().map(|token| token.text()).collect::<String>(),
            );
        }
    }

    /// Sets the attributes that the keywords before the first child of `node` stand for.
    #[inline]
    fn set_prefixes(&mut self, element: Id, node: Node) {
        for token in node.leading_tokens() {
            let (attr, value) = match token.kind() {
                TokenKind::Outer if node.has_prefix(TokenKind::Inner) => {
                    (Attr::InnerOuter, "innerouter")
                }
                TokenKind::Inner | TokenKind::Outer => (Attr::InnerOuter, token.text()),
                TokenKind::Pure | TokenKind::Impure => (Attr::Purity, token.text()),
                TokenKind::Input | TokenKind::Output => (Attr::Direction, token.text()),
                TokenKind::Discrete | TokenKind::Parameter | TokenKind::Constant => {
                    (Attr::Variability, token.text())
                }
                TokenKind::Operator if !token.next().kind().is_restriction() => continue,
                TokenKind::Redeclare if node.kind() == NodeKind::Redeclaration => continue,
                kind if kind.is_restriction() => continue,
                _ => match Attr::from_name(token.text()) {
                    Some(flag) => (flag, "true"),
                    None => continue,
                },
            };
            self.document.set(element, attr, value);
        }
    }

    /// Adds the modification that starts with `first`, a `ClassModification` or a `Binding`.
    /// A binding that follows modifiers goes inside their element.
    fn modification(&mut self, parent: Id, first: Node) {
        if first.kind() == NodeKind::Binding {
            let is_assignment = first.first_token().kind() == TokenKind::Assign;
            let kind =
                if is_assignment { Kind::ModificationAssign } else { Kind::ModificationEquals };
            let binding = self.add(parent, kind, first);
            return self.expressions(binding, first.children());
        }
        let binding = first.next_sibling().filter(|next| next.kind() == NodeKind::Binding);
        let span = first.span().to(binding.unwrap_or(first).span());
        let arguments = self.document.append(parent, Kind::ModificationArguments, span);
        self.arguments(arguments, first);
        binding.inspect(|&binding| self.modification(arguments, binding));
    }

    fn opt_modification(&mut self, parent: Id, node: Node) {
        let is_start =
            |child: &Node| matches!(child.kind(), NodeKind::ClassModification | NodeKind::Binding);
        if let Some(first) = node.children().find(is_start) {
            self.modification(parent, first);
        }
    }

    /// Adds the modifiers of `node` straight to `element`, which records empty parentheses.
    fn opt_arguments(&mut self, element: Id, node: Node) {
        match node.child(NodeKind::ClassModification) {
            Some(list) if list.first_child().is_none() => {
                self.document.set(element, Attr::Parentheses, "1")
            }
            Some(list) => self.arguments(element, list),
            None => {}
        }
    }

    fn arguments(&mut self, parent: Id, list: Node) {
        for argument in list.children() {
            match argument.kind() {
                NodeKind::Modifier => self.modifier(parent, argument),
                NodeKind::Redeclaration => self.redeclaration(parent, argument),
                _ => self.inheritance_break(parent, argument),
            }
        }
    }

    fn modifier(&mut self, parent: Id, node: Node) {
        let modifier = self.add(parent, Kind::ElementModification, node);
        self.set_prefixes(modifier, node);
        self.expressions(modifier, node.first_child());
        self.opt_modification(modifier, node);
        node.child(NodeKind::DescriptionString)
            .inspect(|&text| self.string_comment(modifier, text));
    }

    fn redeclaration(&mut self, parent: Id, node: Node) {
        let redeclaration = self.add(parent, Kind::ElementRedeclaration, node);
        if node.first_token().kind() != TokenKind::Redeclare {
            self.document.set(redeclaration, Attr::Redeclare, "false");
        }
        self.set_prefixes(redeclaration, node);
        node.first_child().inspect(|&declaration| self.element(redeclaration, declaration, None));
        self.opt_constraint(redeclaration, node.child(NodeKind::Constraint));
    }

    fn inheritance_break(&mut self, parent: Id, node: Node) {
        let element = self.add(parent, Kind::InheritanceModification, node);
        for target in node.children() {
            match target.kind() {
                NodeKind::Connect => self.connect(element, target),
                _ => _ = self.add_named(element, Kind::ComponentReference, target),
            }
        }
    }

    fn annotation(&mut self, parent: Id, node: Node) {
        let annotation = self.add(parent, Kind::Annotation, node);
        node.children().for_each(|list| self.arguments(annotation, list));
    }

    fn opt_annotation(&mut self, parent: Id, node: Node) {
        node.child(NodeKind::Annotation).inspect(|&annotation| self.annotation(parent, annotation));
    }

    /// The description string and annotation among the children of `node`.
    fn opt_comment(&mut self, parent: Id, node: Node) {
        let (text, annotation) =
            (node.child(NodeKind::DescriptionString), node.child(NodeKind::Annotation));
        let (Some(first), Some(last)) = (text.or(annotation), annotation.or(text)) else { return };
        let comment = self.document.append(parent, Kind::Comment, first.span().to(last.span()));
        text.inspect(|&text| self.string_comment(comment, text));
        annotation.inspect(|&annotation| self.annotation(comment, annotation));
    }

    fn string_comment(&mut self, parent: Id, node: Node) {
        let comment = self.add(parent, Kind::StringComment, node);
        let strings: Vec<_> = node.children().collect();
        // From the outermost sum inwards, since parents are made before their children.
        let mut sums = vec![comment];
        for last in strings.iter().skip(1).rev() {
            let span = node.span().to(last.span());
            sums.push(self.document.append(sums[sums.len() - 1], Kind::AddString, span));
        }
        let holders = sums.last().into_iter().chain(sums.iter().rev());
        for (&holder, string) in holders.zip(strings) {
            let literal = self.add(holder, Kind::StringLiteral, string);
            self.document.set(literal, Attr::Value, unquote(string.text()));
        }
    }
}

fn unquote(string: &str) -> &str {
    &string[1..string.len() - 1]
}

/// From the token after `node` to the end of `whole`.
fn span_after(node: Node, whole: Node) -> Span {
    node.last_token().next().span().to(whole.span())
}
