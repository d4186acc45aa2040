//! What members and instances stand for in expressions.

use moxml_syntax::ast::Prefixes;

use super::{InstanceId, Item, MemberId};
use crate::Value;
use crate::fault::{Lazy, Result, Rule};
use crate::flattener::Flattener;

impl Flattener<'_> {
    /// What a member stands for in an expression.
    pub fn value_of(&mut self, member: MemberId) -> Result<Value> {
        if let Some(known) = &self[member].value {
            return Ok(known.clone());
        }
        let value = match self[member].simple {
            Some(_) => return self.simple_value(member),
            None => {
                let items = self
                    .instances_of(member)?
                    .iter()
                    .map(|&it| self.record_of(it))
                    .collect::<Result<_>>()?;
                Value::array(self.sizes(member)?, items)
            }
        };
        Ok(self[member].value.insert(value).clone())
    }

    fn simple_value(&mut self, member: MemberId) -> Result<Value> {
        let is_static = self[self[member].holder].is_static;
        // The items of a constant may be given in terms of each other.
        let is_in_own_value = matches!(self[member].binding, Lazy::Busy);
        let constant = match is_static || self[member].has(Prefixes::CONSTANT) && !is_in_own_value {
            true => self
                .checked_binding(member)?
                .filter(|value| is_static || value.all(crate::Scalar::is_literal)),
            false => None,
        };
        let value = match constant {
            Some(constant) => constant,
            None if is_static => {
                let sizes = self.sizes(member)?;
                let count = sizes.iter().product();
                match self.guess(member)? {
                    Some(guess) => Value::array(sizes, vec![guess.into(); count]),
                    None if count == 0 => Value::array(sizes, Vec::new()),
                    None => {
                        return Rule::NotEvaluable
                            .fail(format!("the constant `{}` has no value", self.path_of(member)));
                    }
                }
            }
            None => self.variables_of(member)?,
        };
        if !is_in_own_value {
            self[member].value = Some(value.clone());
        }
        Ok(value)
    }

    pub fn record_of(&mut self, instance: InstanceId) -> Result<Value> {
        let mut fields = Vec::new();
        for slot in 0..self[instance].members.len() {
            let member = self.member_at(instance, slot)?;
            if self.is_present(member)? {
                let member = self.inner_of(member)?;
                fields.push((
                    self[instance].layout[slot].0.clone(),
                    self.nested(|this| this.value_of(member))?,
                ));
            }
        }
        Ok(Value::record(fields))
    }

    pub fn item_value(&mut self, (member, offset): Item) -> Result<Value> {
        match self[member].simple {
            Some(_) => Ok(self.value_of(member)?.items()[offset].clone()),
            None => self.instances_of(member).and_then(|all| self.record_of(all[offset])),
        }
    }
}
