//! Values for what a class on its own leaves open.

use moxml_syntax::ast;

use super::{MemberId, TOP};
use crate::fault::Result;
use crate::flattener::Flattener;
use crate::{Base, Scalar};

impl Flattener<'_> {
    /// A value for a parameter or constant that has none, if guessing is allowed.
    pub(super) fn guess(&mut self, member: MemberId) -> Result<Option<Scalar>> {
        let (Some(number), Some(base)) = (self.guessed_number, self[member].simple) else {
            return Ok(None);
        };
        let value = match base {
            Base::Integer => {
                let least = self.attribute(member, "min")?.and_then(|it| self.count(&it).ok());
                Scalar::Integer(number.max(least.unwrap_or(0)) as i64)
            }
            Base::Real => Scalar::Real(number as f64),
            Base::Boolean => Scalar::Boolean(number > 1),
            other => self.blank(other),
        };
        self.model.guesses.push(self.path_of(member));
        Ok(Some(value))
    }

    /// Whether a graphical tool sets it to the number of connections, of which a class on its own has none.
    pub(super) fn awaits_connections(&self, member: MemberId) -> bool {
        let dialog = ast::annotation(self[member].element.original().declaration.node, "Dialog");
        let sizing = dialog.and_then(|it| it.argument("connectorSizing")?.value());
        self.guessed_number.is_some()
            && self[member].holder == TOP
            && sizing.is_some_and(|it| it.text() == "true")
            && self[member].element.value().is_some_and(|it| it.text() == "0")
    }

    pub(super) fn guess_size(&mut self, member: MemberId) -> Option<usize> {
        let size = self.guessed_number?;
        self.model.guesses.push(self.path_of(member));
        Some(size)
    }
}
