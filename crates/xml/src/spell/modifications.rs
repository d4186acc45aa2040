//! Modifications and annotations.

use super::{SPACE, Sink, Spacing, Speller, TIGHT};
use crate::document::Element;
use crate::layout::RoleName;
use crate::vocabulary::{Attr, Kind};

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    /// The modification of a component or modifier, with the gap before it.
    pub(super) fn modification_of(
        &mut self,
        owner: Element<'d>,
        modification: Element<'d>,
        around_equals: Spacing,
    ) {
        match modification.kind() {
            Kind::ModificationArguments => self.gap(owner, RoleName::Modification, TIGHT),
            _ => self.gap(owner, RoleName::Equals, around_equals),
        }
        self.modification(modification, around_equals);
        self.sink.leave(modification);
    }

    pub(super) fn modification(&mut self, modification: Element<'d>, around_equals: Spacing) {
        let symbol = match modification.kind() {
            Kind::ModificationEquals => "=",
            Kind::ModificationAssign => ":=",
            _ => {
                self.arguments(modification);
                if let Some(binding) =
                    modification.last_child().filter(|it| !it.kind().is_argument())
                {
                    self.modification_of(modification, binding, around_equals);
                }
                return;
            }
        };
        self.sink.token(modification, symbol);
        self.part(modification, RoleName::Value, around_equals, modification.first_child());
    }

    /// The modifiers among the children of `owner`, in parentheses.
    fn arguments(&mut self, owner: Element<'d>) {
        let arguments = owner.children().filter(|child| child.kind().is_argument());
        self.brackets("(", owner, ")", |this| this.items(owner, arguments));
    }

    pub(super) fn opt_arguments(&mut self, owner: Element<'d>) {
        let has_arguments = owner.children().any(|child| child.kind().is_argument());
        if has_arguments || owner.count(Attr::Parentheses) > Some(0) {
            self.gap(owner, RoleName::Modification, TIGHT);
            self.arguments(owner);
        }
    }

    pub(super) fn annotation(&mut self, annotation: Element<'d>) {
        self.sink.token(annotation, "annotation");
        self.gap(annotation, RoleName::Open, SPACE);
        let was_in_annotation = std::mem::replace(&mut self.in_annotation, true);
        self.arguments(annotation);
        self.in_annotation = was_in_annotation;
    }

    pub(super) fn element_modification(&mut self, modifier: Element<'d>) {
        let mut children = modifier.children();
        self.flag(modifier, RoleName::Each, Attr::Each);
        self.flag(modifier, RoleName::Final, Attr::Final);
        if let Some(name) = children.next() {
            self.gap(modifier, RoleName::Name, SPACE);
            self.reference(name);
            self.sink.leave(name);
        }
        if let Some(modification) = children.next_if(|it| it.kind() != Kind::StringComment) {
            self.modification_of(modifier, modification, TIGHT);
        }
        self.part(modifier, RoleName::Description, SPACE, children.next());
    }

    pub(super) fn element_redeclaration(&mut self, redeclaration: Element<'d>) {
        let has_keyword = redeclaration.get(Attr::Redeclare) != Some("false");
        self.prefix(redeclaration, RoleName::Redeclare, has_keyword.then_some("redeclare"));
        self.flag(redeclaration, RoleName::Each, Attr::Each);
        self.flag(redeclaration, RoleName::Final, Attr::Final);
        self.flag(redeclaration, RoleName::Replaceable, Attr::Replaceable);
        self.part(redeclaration, RoleName::Value, SPACE, redeclaration.first_child());
        self.constraint(redeclaration);
    }
}
