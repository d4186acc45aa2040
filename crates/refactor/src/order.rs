//! Keeping a `package.order` in step with its package.

use std::path::Path;

use moxml_syntax::{Decoded, Encoding, LineEnd};

use crate::Edits;

#[derive(Default)]
pub(crate) struct OrderEdit {
    /// A package that has no order is left without one, unless it is new itself.
    is_new: bool,
    added: Vec<String>,
    /// Each with its new name, or without if it is removed.
    changed: Vec<(String, Option<String>)>,
}

impl Edits {
    fn order(&mut self, folder: &Path) -> &mut OrderEdit {
        self.orders.entry(folder.into()).or_default()
    }

    pub fn start_order(&mut self, folder: &Path) {
        self.order(folder).is_new = true;
    }

    pub fn add_to_order(&mut self, folder: &Path, name: &str) {
        self.order(folder).added.push(name.into());
    }

    pub fn change_in_order(&mut self, folder: &Path, name: &str, new: Option<&str>) {
        self.order(folder).changed.push((name.into(), new.map(String::from)));
    }
}

impl OrderEdit {
    pub fn absorb(&mut self, other: OrderEdit) {
        self.is_new |= other.is_new;
        self.added.extend(other.added);
        self.changed.extend(other.changed);
    }

    pub fn apply(&self, old: Option<Vec<u8>>) -> Option<Vec<u8>> {
        let Decoded { text: old, encoding } =
            Encoding::decode(old.or(self.is_new.then(Vec::new))?).ok()?;
        let (mut text, line_end) = (String::new(), LineEnd::usual(&old).text());
        for line in old.split_inclusive(line_end.chars().next_back()?) {
            match self.changed.iter().find(|it| it.0 == line.trim()) {
                Some((name, new)) => {
                    text.extend(new.as_ref().map(|new| line.replacen(name, new, 1)))
                }
                None => text.push_str(line),
            }
        }
        if !self.added.is_empty() && !text.is_empty() && !text.ends_with(['\n', '\r']) {
            text.push_str(line_end);
        }
        text.extend(self.added.iter().flat_map(|name| [name, line_end]));
        encoding.encode(&text).ok().map(Vec::from)
    }
}
