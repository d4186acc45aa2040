//! `inStream`, `actualStream`, and the equations for streams that leave through outside connectors (chapter 15).

use moxml_syntax::ast::Prefixes;

use super::Port;
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::instance::{Item, MemberId};
use crate::{Builtin, Clause, Equation, Operator, Scalar, Term};

/// Each flow into a mix counts as at least this, so that the mix is defined when all is at rest.
const LEAST_FLOW: f64 = 1e-15;

impl Flattener<'_> {
    pub(super) fn mix_streams(&mut self, equations: &mut Vec<Equation>) -> Result<()> {
        for number in 0..self.connections.sets.all.len() {
            let set = &self.connections.sets.all[number];
            let (outside, connects) = (
                set.ports
                    .iter()
                    .filter(|it| it.is_outside && self[it.item.0].has(Prefixes::STREAM)),
                &set.connects,
            );
            let outside = Vec::from_iter(outside.map(|&it| (it, connects.clone())));
            for (port, connects) in outside {
                let mix = self
                    .mix(port)
                    .at(self[port.item.0].element.declaration.ident)?
                    .unwrap_or(Scalar::Real(0.0));
                equations.push(Equation {
                    clause: Clause::Equality(self.scalar_at(port.item)?, mix),
                    origin: self.origin_of_connects(&connects),
                });
            }
        }
        Ok(())
    }

    fn scalar_at(&mut self, item: Item) -> Result<Scalar> {
        self.item_value(item)?
            .scalar()
            .ok_or_else(|| Rule::Connection.fault("a stream must be Real"))
    }

    pub fn stream(&mut self, scalar: Scalar, is_actual: bool) -> Result<Scalar> {
        let item = match scalar {
            Scalar::Variable(it) if self[self.item_of(it).0].has(Prefixes::STREAM) => {
                self.item_of(it)
            }
            _ => return Rule::Type.fail("this is no stream variable"),
        };
        if !self.connections.are_made {
            return Ok(scalar);
        }
        let incoming = self.in_stream(item)?;
        if !is_actual || incoming == scalar {
            return Ok(incoming);
        }
        let flow = self.flow_of(item.0).and_then(|it| self.scalar_at((it, 0)))?;
        let is_entering = self.binary(Operator::Greater, flow, Scalar::Integer(0));
        Ok(self.term(Term::If(vec![(is_entering, incoming)], scalar)))
    }

    fn in_stream(&mut self, item: Item) -> Result<Scalar> {
        let own = self.scalar_at(item)?;
        let Scalar::Variable(variable) = own else { return Ok(own) };
        if let Some(&known) = self.connections.in_streams.get(&variable) {
            return Ok(known);
        }
        let mix = self.nested(|this| this.mix(Port { item, is_outside: false }))?.unwrap_or(own);
        self.connections.in_streams.insert(variable, mix);
        Ok(mix)
    }

    /// The flow in the connector of a stream.
    fn flow_of(&mut self, stream: MemberId) -> Result<MemberId> {
        let connector = self
            .ancestors(self[stream].holder)
            .find(|&it| self[it].class.restriction().is_connector());
        let mut flows =
            connector.map(|it| self.present_members(it)).transpose()?.unwrap_or_default();
        flows.retain(|&it| self[it].has(Prefixes::FLOW));
        match flows[..] {
            [flow] if self[flow].simple.is_some() && self[flow].sizes.is_empty() => Ok(flow),
            _ => Rule::Connection
                .fail("a connector with a stream must have exactly one flow, which is a scalar"),
        }
    }

    /// What the others in its set send towards `port`, if any can.
    fn mix(&mut self, port: Port) -> Result<Option<Scalar>> {
        let Some(&number) = self.connections.sets.by_port.get(&port) else { return Ok(None) };
        let others = Vec::from_iter(
            self.connections.sets.all[number].ports.iter().copied().filter(|&it| it != port),
        );
        let mut sources = Vec::new();
        for &other in &others {
            let flow = self.flow_of(other.item.0)?;
            if others.len() == 1 || self.can_supply(flow, other.is_outside)? {
                let value = if other.is_outside {
                    self.in_stream(other.item)?
                } else {
                    self.scalar_at(other.item)?
                };
                sources.push((flow, other.is_outside, value));
            }
        }
        if sources.len() < 2 {
            return Ok(sources.first().map(|it| it.2));
        }
        let (mut amount, mut total) = (Scalar::Integer(0), Scalar::Integer(0));
        for (flow, is_outside, value) in sources {
            let flow = self.scalar_at((flow, 0))?;
            let supplied = if is_outside { flow } else { self.negate(flow) };
            let weight = self
                .scalar_builtin(Builtin::Max, &[Some(supplied), Some(Scalar::Real(LEAST_FLOW))])?;
            let share = self.binary(Operator::Multiply, weight, value);
            (amount, total) = (
                self.binary(Operator::Add, amount, share),
                self.binary(Operator::Add, total, weight),
            );
        }
        Ok(Some(self.binary(Operator::Divide, amount, total)))
    }

    /// Whether the bounds of a flow let it run into its connection set.
    fn can_supply(&mut self, flow: MemberId, is_outside: bool) -> Result<bool> {
        let bound = self.attribute(flow, if is_outside { "max" } else { "min" })?;
        let bound = bound.and_then(|it| self.literal(&it).ok()?.number());
        Ok(bound.is_none_or(|it| if is_outside { it > 0.0 } else { it < 0.0 }))
    }
}
