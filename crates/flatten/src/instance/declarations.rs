//! The variables of the flat model, with their values and attributes.

use moxml_syntax::NodeKind;
use moxml_syntax::ast::{self, Prefixes};
use petgraph::graph::{DiGraph, NodeIndex};

use super::{InstanceId, Member, MemberId, TOP};
use crate::fault::{Lazy, Locate, Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::{
    Base, Clause, Declaration, DeclarationId, Direction, Equation, Reason, Scalar, Value,
    Variability, Variable, VariableId, Walker,
};

const ATTRIBUTES: [&str; 10] = [
    "quantity",
    "unit",
    "displayUnit",
    "min",
    "max",
    "start",
    "fixed",
    "nominal",
    "unbounded",
    "stateSelect",
];

impl<'a> Flattener<'a> {
    /// Gives a member of a simple type its variables. Only `declare` makes them part of the model.
    pub fn declaration_of(&mut self, member: MemberId) -> Result<DeclarationId> {
        let sizes = match self[member].declaration {
            Some(known) => return Ok(known),
            None => self.sizes(member)?,
        };
        if let Some(known) = self[member].declaration {
            return Ok(known);
        }
        let Member { element, holder, simple, .. } = self[member];
        let count = sizes.iter().product();
        within_limit(&[self.model.variables.len() + count]).at(element.declaration.ident)?;
        let origin =
            self.origin(element.declaration.node, element.scope, holder, Reason::Declaration);
        let id = DeclarationId::from_raw((self.model.declarations.len() as u32).into());
        let description = element
            .declarations()
            .find_map(|it| it.declaration.node.child(NodeKind::DescriptionString));
        let declaration = Declaration {
            name: self.path_of(member),
            base: simple.unwrap_or(Base::Nothing),
            sizes,
            variables: self
                .model
                .variables
                .alloc_many((0..count).map(|_| Variable { declaration: id })),
            variability: self[member].variability(),
            direction: None,
            part: self[holder].part,
            exposure: self.exposure(member),
            is_connector: [self[member].class, self[holder].class]
                .iter()
                .any(|it| it.restriction().is_connector()),
            is_rebound: self.has_several_values(member),
            is_structural: element.has(Prefixes::FINAL),
            value: None,
            attributes: Vec::new(),
            description: description.and_then(ast::string_value),
            origin,
        };
        self.declarers.push(member);
        self[member].declaration = Some(self.model.declarations.alloc(declaration));
        Ok(id)
    }

    pub fn variables_of(&mut self, member: MemberId) -> Result<Value> {
        let id = self.declaration_of(member)?;
        let Declaration { sizes, variables, .. } = &self.model.declarations[id];
        Ok(Value::array(
            sizes.clone(),
            variables.clone().map(|it| Scalar::Variable(it).into()).collect(),
        ))
    }

    pub fn item_of(&self, variable: VariableId) -> super::Item {
        (
            self.declarers[number(self.model.variables[variable].declaration)],
            self.model.offset_of(variable),
        )
    }

    /// Adds the variables in an instance to the model, and the equations that their bindings are.
    pub fn declare(&mut self, instance: InstanceId) -> Result<()> {
        for member in self.present_members(instance)? {
            match self[member].simple {
                _ if self[member].is_outer() => {}
                Some(_) => self
                    .declare_simple(member)
                    .at(self[member].element.declaration.ident)
                    .within(instance)?,
                None => self.instances_of(member)?.iter().try_for_each(|&it| self.declare(it))?,
            }
        }
        Ok(())
    }

    fn declare_simple(&mut self, member: MemberId) -> Result<()> {
        let (id, holder) = (self.declaration_of(member)?, self[member].holder);
        let (variables, variability) =
            (self.model.declarations[id].variables.clone(), self[member].variability());
        let is_signal = self[holder].is_on_bus && variability > Variability::Parameter;
        if is_signal && !variables.clone().any(|it| self.connections.is_on_bus(it))
            || variables.is_empty()
        {
            return if is_signal { Ok(()) } else { self.checked_binding(member).map(drop) };
        }
        self.model.order.push(id);
        for name in ATTRIBUTES {
            let value = self.attribute(member, name)?;
            let is_blank = |it: &Value| matches!(it.scalar(), Some(Scalar::String(text)) if self.model.strings[text].is_empty());
            let entry = value.filter(|it| !is_blank(it)).map(|it| (name, it));
            self.model.declarations[id].attributes.extend(entry);
        }
        let binding = self.checked_binding(member)?;
        self.model.declarations[id].direction =
            self.direction(member).filter(|&it| it == Direction::Output || binding.is_none());
        match (binding, self.source(member)) {
            (None, _) if variability == Variability::Constant && self.guessed_number.is_none() => {
                return Rule::Variability
                    .fail(format!("the constant `{}` has no value", self[member].name));
            }
            (value, _) if variability <= Variability::Parameter => {
                self.model.declarations[id].value = value
            }
            (Some(value), Some(source)) => {
                let holding =
                    source.node.parent().and_then(|it| it.parent()).unwrap_or(source.node);
                let origin = self.origin(
                    holding,
                    source.scope,
                    self.context_of(source.scope, holder).instance,
                    Reason::Binding,
                );
                let pairs = variables.clone().zip(value.scalars());
                self.model.equations.extend(pairs.map(|(variable, value)| Equation {
                    clause: Clause::Equality(Scalar::Variable(variable), value),
                    origin,
                }));
            }
            _ => {}
        }
        for variable in variables.filter(|_| is_signal) {
            if !self.connections.is_on_bus(variable) {
                let (origin, blank) =
                    (self.unconnected(member), self.blank(self.model.declarations[id].base));
                self.model.equations.push(Equation {
                    clause: Clause::Equality(Scalar::Variable(variable), blank),
                    origin,
                });
            }
        }
        Ok(())
    }

    pub fn unconnected(&mut self, member: MemberId) -> crate::OriginId {
        let Member { element, holder, .. } = self[member];
        // The connector says more than the flow in its class.
        let (element, holder) = self[holder]
            .owner
            .map_or((element, holder), |it| (self[it.0].element, self[it.0].holder));
        self.origin(element.declaration.node, element.scope, holder, Reason::Unconnected)
    }

    /// That of a public variable of the model, or of one of its connectors or records.
    fn direction(&self, member: MemberId) -> Option<Direction> {
        let it = &self[member];
        let is_part = |instance: InstanceId| {
            let kind = self[instance].class.restriction();
            instance == TOP
                || (kind.is_connector() || kind.is_record()) && !self[instance].is_on_bus
        };
        let is_open = it.has(Prefixes::DIRECTION)
            && !it.has(Prefixes::PROTECTED)
            && it.variability() > Variability::Parameter;
        (is_open && self.ancestors(it.holder).all(is_part))
            .then(|| if it.has(Prefixes::INPUT) { Direction::Input } else { Direction::Output })
    }

    /// The value of a parameter, which from now on is part of the structure.
    pub fn parameter_value(&mut self, variable: VariableId) -> Result<Scalar> {
        let (member, _) = self.item_of(variable);
        let Member { element, holder, .. } = self[member];
        let name = |this: &Self| this.model.name_of(variable);
        if self[member].variability() > Variability::Parameter {
            return Rule::NotEvaluable.fail(format!("`{}` is no parameter", name(self)));
        }
        if self.is_free(variable) {
            return Rule::NotEvaluable.fail(format!("`{}` is free", name(self)));
        }
        match self.parameters.insert(variable, Lazy::Busy) {
            Some(Lazy::Busy) => {
                return Rule::Cycle
                    .fail_at(
                        element.declaration.ident,
                        format!("the value of `{}` depends on itself", name(self)),
                    )
                    .within(holder);
            }
            Some(Lazy::Known(known)) => {
                self.parameters.insert(variable, Lazy::Known(known));
                return Ok(known);
            }
            _ => {}
        }
        let result = self.outside_calls(|this| {
            let item = |this: &mut Self, value: Option<Value>| {
                value
                    .and_then(|it| this.model.item_for(variable, &it))
                    .map(|it| this.evaluate_scalar(it))
                    .transpose()
            };
            let fixed = this.attribute(member, "fixed")?;
            if item(this, fixed)? == Some(Scalar::Boolean(false)) {
                return Rule::NotEvaluable.fail(format!("`{}` has `fixed=false`", name(this)));
            }
            let given = match this.checked_binding(member)? {
                None => this.attribute(member, "start")?,
                _ if this.awaits_connections(member) => None,
                binding => binding,
            };
            let value = match item(this, given)? {
                None => this.guess(member)?,
                value => value,
            };
            value.ok_or_else(|| {
                Rule::NotEvaluable.fault(format!("the parameter `{}` has no value", name(this)))
            })
        });
        self.parameters
            .insert(variable, result.as_ref().map_or(Lazy::Unknown, |&it| Lazy::Known(it)));
        self.model.declarations[self.model.variables[variable].declaration].is_structural |=
            result.is_ok();
        result
    }

    /// Only the parameters that seem to depend on themselves are evaluated, to tell whether they do.
    pub fn refuse_cyclic_values(&mut self) -> Result<()> {
        let (mut edges, mut walker) = (Vec::new(), Walker::default());
        for (id, declaration) in self.model.declarations.iter() {
            walker.forget();
            declaration.value.iter().for_each(|it| walker.add_value(it));
            while let Some(scalar) = walker.next(&self.model) {
                if let Scalar::Variable(used) = scalar {
                    edges.push((
                        number(id) as u32,
                        number(self.model.variables[used].declaration) as u32,
                    ));
                }
            }
        }
        edges.dedup();
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let is_cyclic =
            |group: &Vec<NodeIndex>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
        for node in petgraph::algo::kosaraju_scc(&graph).into_iter().filter(is_cyclic).flatten() {
            for variable in self.model.declarations
                [DeclarationId::from_raw((node.index() as u32).into())]
            .variables
            .clone()
            {
                self.parameter_value(variable)
                    .err()
                    .filter(|it| it.rule == Rule::Cycle)
                    .map_or(Ok(()), Err)?;
            }
        }
        Ok(())
    }
}

fn number(id: DeclarationId) -> usize {
    id.into_raw().into_u32() as usize
}
