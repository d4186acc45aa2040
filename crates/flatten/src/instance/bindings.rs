//! The value that a member or one of its attributes is given, split over the arrays round it (section 7.2.5).

use moxml_semantics::{Element, Scope};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind};

use super::{Member, MemberId};
use crate::expand::{same_sizes, sizes_text};
use crate::fault::{Lazy, Locate, Result, Rule};
use crate::flattener::{Flattener, key};
use crate::model::subscripts;
use crate::typing::Kind;
use crate::{Base, Value, Variability};

/// A value in a declaration or modifier.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub node: Node<'a>,
    pub scope: Scope<'a>,
    /// How many records lie between it and the member that it is asked for.
    records: usize,
    /// Of two values for one member, the one with more wins.
    strength: (usize, std::cmp::Reverse<usize>),
}

/// The components that the modifier of a value passes through.
struct Way {
    /// From the innermost, whether the value is split over its items.
    splits: Vec<bool>,
    /// Whether it starts at a base clause. Its last level is then that of the class.
    is_of_class: bool,
}

impl Way {
    fn to(value: Node) -> Way {
        let (mut splits, mut at) = (Vec::new(), value.parent().and_then(Node::parent));
        while let Some(node) = at {
            let argument = match node.kind() {
                NodeKind::Modifier => Some(node),
                NodeKind::Component | NodeKind::Constraint => {
                    node.ancestors().take(2).find(|it| it.kind() == NodeKind::Redeclaration)
                }
                _ => return Way { splits, is_of_class: true },
            };
            let Some(argument) = argument else { break };
            let parts = ast::Modifier::cast(argument).map_or(1, |it| ast::parts(it.path()).count());
            splits.extend(std::iter::repeat_n(true, parts - 1));
            splits.push(!Prefixes::of(argument).contains(Prefixes::EACH));
            at = argument.parent().and_then(Node::parent);
        }
        Way { splits, is_of_class: false }
    }
}

fn written<'a>(element: &'a Element<'a>) -> Option<Written<'a>> {
    let (node, scope) = element.value_in_scope().filter(|it| it.0.kind() != NodeKind::Break)?;
    let way = Way::to(node);
    let bases = std::iter::successors(scope.class(), |it| it.derived).count();
    let levels = (2 * way.splits.len()).saturating_sub(way.is_of_class.into());
    Some(Written { node, scope, records: 0, strength: (levels, std::cmp::Reverse(bases)) })
}

impl<'a> Flattener<'a> {
    /// Its own value, or that of a record round it.
    pub fn source(&self, member: MemberId) -> Option<Written<'a>> {
        let Member { element, holder, like, .. } = self[member];
        if let Some(like) = like {
            return self
                .source(like)
                .filter(|_| self[member].variability() <= Variability::Parameter);
        }
        let of_record = self[holder].owner.and_then(|it| self.source(it.0));
        let of_record = of_record.map(|it| Written {
            records: it.records + 1,
            strength: (it.strength.0 + 2, it.strength.1),
            ..it
        });
        [written(element), of_record].into_iter().flatten().max_by_key(|it| it.strength)
    }

    pub fn binding(&mut self, member: MemberId) -> Result<Option<Value>> {
        self.lazily(
            member,
            "value",
            |it| &mut it.binding,
            |this| {
                let Some(source) = this.source(member) else { return Ok(None) };
                let Member { name, element, holder, like, .. } = this[member];
                if let Some(like) = like {
                    return this.binding(like);
                }
                let Some((owner, offset)) = this[holder].owner.filter(|_| source.records > 0)
                else {
                    return this.own_binding(member, source).map(Some);
                };
                let record = match this.checked_binding(owner) {
                    Err(fault) if fault.rule == Rule::Cycle => {
                        return this.argument_for(member, source).unwrap_or(Err(fault)).map(Some);
                    }
                    record => record?,
                };
                let field = record.and_then(|it| it.items().get(offset)?.field(name).cloned());
                match (field, written(element)) {
                    // What varies gives no value to the parameters of its record.
                    (Some(field), Some(_))
                        if this.variability_of_binding(member, &field).is_ok() =>
                    {
                        Ok(Some(field))
                    }
                    (_, Some(own)) => this.own_binding(member, own).map(Some),
                    (field, None) => Ok(field),
                }
            },
        )
    }

    /// The argument for a field in the constructor of its record, whose other arguments may need it.
    fn argument_for(&mut self, member: MemberId, source: Written<'a>) -> Option<Result<Value>> {
        let expr = self
            .typed(source.node, source.scope)
            .ok()
            .filter(|it| source.records == 1 && it.ty.rank == 0)?;
        let Kind::Call(call) = &expr.kind else { return None };
        let function =
            Some(&self.functions[call.target.function]).filter(|it| it.is_constructor)?;
        let index = function.inputs().position(|it| *it.name == *self[member].name)?;
        let cx = self.context_of(source.scope, self[member].holder);
        Some(self.expand(call.arguments[index].as_ref()?, cx))
    }

    fn variability_of_binding(&self, member: MemberId, value: &Value) -> Result<()> {
        let (own, given) = (self[member].variability(), self.model.variability_of(value));
        let is_in_package = self[self[member].holder].is_static;
        if own > Variability::Parameter
            || given <= own
            || is_in_package && given == Variability::Parameter
        {
            return Ok(());
        }
        let given = if given == Variability::Parameter { "a parameter" } else { "what varies" };
        Rule::Variability.fail(format!(
            "the {} `{}` cannot depend on {given}",
            own.name(),
            self[member].name
        ))
    }

    fn own_binding(&mut self, member: MemberId, written: Written<'a>) -> Result<Value> {
        let Member { name, element, .. } = self[member];
        let (ty, way) = (self.type_of(element)?, Way::to(written.node));
        let levels = &way.splits[..way.splits.len().saturating_sub(way.is_of_class.into())];
        let value = self.split(member, written, levels, ty.base, |_| ty.rank, &|| {
            format!("the value of `{name}`")
        })?;
        // A record is judged field by field, as some of them may be constants.
        if self[member].simple.is_some() {
            self.variability_of_binding(member, &value).at(written.node)?;
        }
        Ok(if self[member].variability() <= Variability::Parameter {
            self.coerce(value, ty.base)
        } else {
            value
        })
    }

    /// The part of a written value that is for `member`, which keeps `own_rank` of its dimensions.
    fn split(
        &mut self,
        member: MemberId,
        written: Written<'a>,
        levels: &[bool],
        base: Base,
        own_rank: impl Fn(usize) -> usize,
        what: &dyn Fn() -> String,
    ) -> Result<Value> {
        let (Written { node, scope, .. }, holder) = (written, self[member].holder);
        let (expr, cx) = (self.typed(node, scope)?, self.context_of(scope, holder));
        let own_rank = own_rank(expr.ty.rank);
        let (mut sizes, mut position) = (Vec::new(), Vec::new());
        let owners = self
            .ancestors(holder)
            .map_while(|it| self[it].owner)
            .zip(levels)
            .filter(|it| *it.1 && expr.ty.rank > own_rank);
        for ((owner, offset), _) in Vec::from_iter(owners).into_iter().rev() {
            let own = self.sizes(owner)?;
            position.extend(subscripts(&own, offset));
            sizes.extend(own);
        }
        // Tools let a missing `each` pass, so the ranks decide how far it is split.
        let outer_rank = expr.ty.rank.saturating_sub(own_rank).min(sizes.len());
        self.require(base.of_rank(own_rank + outer_rank), &expr, what)?;
        if outer_rank == 0 {
            return self.expand(&expr, cx).within(cx.instance);
        }
        let value = match self.split_values.get(&(key(node, scope), cx.instance)) {
            Some(known) => known.clone(),
            None => self.expand(&expr, cx).within(cx.instance)?,
        };
        self.split_values.insert((key(node, scope), cx.instance), value.clone());
        let skipped = sizes.len() - outer_rank;
        if value.sizes()[..outer_rank] != sizes[skipped..] {
            let message = format!(
                "{} has the size {}, but is for {} components",
                what(),
                sizes_text(value.sizes()),
                sizes_text(&sizes[skipped..])
            );
            return Rule::Size.fail_at(node, message);
        }
        let offset = sizes
            .iter()
            .zip(&position)
            .skip(skipped)
            .fold(0, |offset, (size, index)| offset * size + index);
        Ok(value.part(outer_rank, offset))
    }

    /// The binding, if it has the sizes of the member.
    pub fn checked_binding(&mut self, member: MemberId) -> Result<Option<Value>> {
        let Some(value) = self.binding(member)? else { return Ok(None) };
        let sizes = self.sizes(member)?;
        if !same_sizes(&sizes, value.sizes()) {
            let message = format!(
                "`{}` has the size {}, but its value has {}",
                self[member].name,
                sizes_text(&sizes),
                sizes_text(value.sizes())
            );
            let node =
                self.source(member).map_or(self[member].element.declaration.ident, |it| it.node);
            return Rule::Size.fail_at(node, message).within(self[member].holder);
        }
        Ok(Some(if sizes.contains(&0) { Value::array(sizes, Vec::new()) } else { value }))
    }

    /// Before the connections are known, `inStream` is only a stand-in that gives a size.
    pub fn forget_varying_bindings(&mut self) {
        self.split_values.clear();
        for member in self.members.iter_mut().filter(|it| it.variability() > Variability::Parameter)
        {
            member.binding = Lazy::Unknown;
        }
    }

    /// The sizes of its `start`, if it gives that itself for all its variables.
    pub fn sizes_of_start(&mut self, member: MemberId) -> Result<Option<Vec<usize>>> {
        let Some(start) = self[member].element.attribute_element("start").and_then(written) else {
            return Ok(None);
        };
        let expr = self.typed(start.node, start.scope)?;
        let (is_whole, cx) = (
            expr.ty.rank == self[member].sizes.len(),
            self.context_of(start.scope, self[member].holder),
        );
        is_whole.then(|| self.expand(&expr, cx).map(|it| it.sizes().to_vec())).transpose()
    }

    /// A scalar for all variables of `member`, or an array of its sizes.
    pub fn attribute(&mut self, member: MemberId, name: &str) -> Result<Option<Value>> {
        let Member { element, like: None, simple: Some(own), holder, .. } = self[member] else {
            return Ok(None);
        };
        let Some(written) = element.attribute_element(name).and_then(written) else {
            return Ok(None);
        };
        let base = match name {
            "min" | "max" | "start" | "nominal" => own,
            _ => element
                .attribute_element(name)
                .map(|it| self.type_of(it))
                .transpose()?
                .map_or(own, |it| it.base),
        };
        let (way, rank) = (Way::to(written.node), self[member].sizes.len());
        let (is_split, levels) =
            way.splits.split_first().map_or((false, &[][..]), |it| (*it.0, it.1));
        let what = || format!("the `{name}` of `{}`", element.name());
        let value = self
            .split(
                member,
                written,
                levels,
                base,
                |given| if is_split { given.min(rank) } else { 0 },
                &what,
            )
            .within(holder)?;
        if self.model.variability_of(&value) > Variability::Parameter {
            return Rule::Variability
                .fail_at(written.node, format!("{} cannot depend on what varies", what()))
                .within(holder);
        }
        if value.sizes().is_empty() {
            return Ok(Some(value));
        }
        // An array type has given it for its own dimensions alone.
        let sizes = self.sizes(member)?;
        if !same_sizes(&sizes[rank - value.sizes().len()..], value.sizes()) {
            let message = format!(
                "{} has the size {}, but must have {}",
                what(),
                sizes_text(value.sizes()),
                sizes_text(&sizes)
            );
            return Rule::Size.fail_at(written.node, message).within(holder);
        }
        let items = value.items().iter().cycle().take(sizes.iter().product()).cloned().collect();
        Ok(Some(Value::array(sizes, items)))
    }
}
