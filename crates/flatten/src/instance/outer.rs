//! Finds the `inner` element of an `outer` one.

use moxml_syntax::ast::Prefixes;

use super::{Member, MemberId, TOP};
use crate::fault::{Lazy, Result, Rule};
use crate::flattener::Flattener;
use crate::typing::Dimension;

impl Flattener<'_> {
    /// The `inner` member that an `outer` one stands for, which is made if there is none. Any other is itself.
    pub fn inner_of(&mut self, member: MemberId) -> Result<MemberId> {
        let Member { name, element, holder, .. } = self[member];
        if !self[member].has(Prefixes::OUTER) {
            return Ok(member);
        }
        for instance in Vec::from_iter(self.ancestors(holder).skip(1)) {
            if self[instance].layout.get(name).is_some_and(|it| it.1.has(Prefixes::INNER))
                && let Some(inner) = self.member(instance, name)?
                && self.is_present(inner)?
            {
                return Ok(inner);
            }
        }
        if holder == TOP && self[member].has(Prefixes::INNER) {
            return Ok(member);
        }
        if let Some(&made) = self[TOP].added.get(name) {
            let same = |it: MemberId| self[it].class.long_form().declaration().node;
            let message = format!(
                "`{name}` has no `inner` element, and its `outer` ones are of different classes"
            );
            return if same(made) == same(member) {
                Ok(made)
            } else {
                Rule::Type.fail_at(element.declaration.ident, message)
            };
        }
        if holder != TOP && self[TOP].layout.get(name).is_some_and(|it| !it.1.has(Prefixes::OUTER))
        {
            return Rule::Unresolved.fail_at(
                element.declaration.ident,
                format!("`{name}` has no `inner` element, and the model has another of that name"),
            );
        }
        let made = self.new_member(TOP, name, element)?;
        self[made].prefixes =
            (self[made].prefixes - Prefixes::OUTER - Prefixes::DIRECTION) | Prefixes::INNER;
        self[made].is_present = Lazy::Known(true);
        self[TOP].added.insert(name, made);
        self.warn(
            "inner-outer",
            element.declaration.ident,
            format!("there is no `inner` element `{name}`, so one is added to the model"),
        );
        Ok(made)
    }

    pub(super) fn check_inner(&mut self, outer: MemberId, inner: MemberId) -> Result<()> {
        let is_value =
            |it: MemberId| self[it].simple.is_some() || self[it].class.restriction().is_record();
        let name = self[outer].name;
        if is_value(outer) || is_value(inner) {
            let (wanted, found) =
                (self.type_of(self[outer].element)?, self.type_of(self[inner].element)?);
            self.require_type(wanted, found, || format!("the `inner` element `{name}`"))?;
        }
        for dimension in 0..self[outer].sizes.len().min(self[inner].sizes.len()) {
            if !matches!(self[outer].dimensions[dimension], Dimension::Open)
                && self.size(outer, dimension)? != self.size(inner, dimension)?
            {
                return Rule::Size.fail(format!("the `inner` element `{name}` has another size"));
            }
        }
        Ok(())
    }
}
