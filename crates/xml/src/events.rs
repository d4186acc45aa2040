//! Documents as events, for those who keep them in a tree of their own.

use moxml_syntax::Span;

use crate::document::{Document, Element, Id};
use crate::read::{Dialect, Unchecked};
use crate::validate;
use crate::vocabulary::{Attr, Kind};

/// Values are as they are meant, without any escape of XML or of ours.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    Start(&'a str),
    Attribute(&'a str, &'a str),
    End,
}

pub(crate) fn send<'d>(root: Element<'d>, mut consume: impl FnMut(Event<'d>)) {
    // Chains are too deep for recursion.
    let (mut open, mut next) = (Vec::new(), Some(root));
    loop {
        if let Some(element) = next {
            consume(Event::Start(element.kind().name()));
            element
                .attributes()
                .for_each(|(name, value)| consume(Event::Attribute(name.name(), value)));
            open.push(element);
            next = element.first_child();
        } else if let Some(element) = open.pop() {
            consume(Event::End);
            next = element.next_sibling();
        } else {
            return;
        }
    }
}

impl Unchecked {
    /// The `program` that has these attributes and children.
    pub fn program<'a>(events: impl IntoIterator<Item = Event<'a>>) -> Unchecked {
        let nowhere = Span::default();
        let (mut document, mut errors) =
            (Document::new(Kind::Program, nowhere, 1 << 12), Vec::new());
        document.set(Id::ROOT, Attr::Version, crate::VERSION);
        let mut open = Vec::new();
        for event in events {
            let current = open.last().copied().unwrap_or(Id::ROOT);
            let mut unknown =
                |name| errors.push(validate::unknown("name", name, [].into_iter(), nowhere));
            match event {
                Event::Start(name) => {
                    let kind = Kind::from_name(name).unwrap_or_else(|| {
                        unknown(name);
                        Kind::Omitted
                    });
                    open.push(document.append(current, kind, nowhere));
                }
                Event::Attribute(name, value) => match Attr::from_name(name) {
                    Some(name) => document.set(current, name, value),
                    None => unknown(name),
                },
                Event::End => _ = open.pop(),
            }
        }
        Unchecked { document, dialect: Dialect::Current, errors }
    }
}
