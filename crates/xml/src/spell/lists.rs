//! Lists, and the brackets around them.

use super::{SPACE, Sink, Spacing, Speller, TIGHT};
use crate::document::Element;
use crate::layout::RoleName;
use crate::vocabulary::Kind;

impl<'d, S: Sink<'d>> Speller<'d, '_, S> {
    /// All children of `list`, in brackets.
    pub(super) fn enclosed(&mut self, open: &str, list: Element<'d>, close: &str) {
        self.brackets(open, list, close, |this| match list.kind() {
            Kind::ForIterator => this.for_iterator(list),
            _ => this.items(list, list.children()),
        });
    }

    #[inline]
    pub(super) fn brackets(
        &mut self,
        open: &str,
        owner: Element<'d>,
        close: &str,
        contents: impl FnOnce(&mut Self),
    ) {
        self.nested(owner, |this| {
            this.sink.token(owner, open);
            contents(this);
            this.word(owner, RoleName::Close, TIGHT, close);
        });
    }

    fn for_iterator(&mut self, iterator: Element<'d>) {
        let mut children = iterator.children();
        self.part(iterator, RoleName::Value, TIGHT, children.next());
        self.word(iterator, RoleName::For, SPACE, "for");
        self.gap(iterator, RoleName::Indices, SPACE);
        self.items(iterator, children);
    }

    pub(super) fn items(
        &mut self,
        list: Element<'d>,
        mut items: impl Iterator<Item = Element<'d>> + Clone,
    ) {
        let Some(mut item) = items.next() else { return };
        self.sink.rest_of_line(list, RoleName::Head.into(), false);
        let first =
            self.sink.usual_gap(list, RoleName::First, "", &self.margin, std::iter::once(item));
        self.sink.first_item_gap(item, &first, &self.margin);
        self.element(item);

        let separator = if list.kind() == Kind::Concat { ";" } else { "," };
        // Coordinates and colours make up most of a library, and editors write them without spaces.
        let is_compact = self.in_annotation && list.kind() == Kind::ExpressionList;
        let default = if is_compact { "" } else { " " };
        let usual = self.sink.usual_gap(list, RoleName::Item, default, &self.margin, items.clone());
        for next in items {
            self.word(item, RoleName::Comma, TIGHT, separator);
            self.end_item(item);
            self.gap(next, RoleName::Before, Spacing::Text(&usual));
            self.element(next);
            item = next;
        }
        self.end_item(item);
    }

    #[inline]
    pub(super) fn end_item(&mut self, item: Element<'d>) {
        self.sink.rest_of_line(item, RoleName::After.into(), false);
        self.sink.leave(item);
    }
}
