//! The values of names, and subscripts.

use moxml_semantics::Class;

use super::{Context, arrays};
use crate::fault::{Locate, Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::instance::InstanceId;
use crate::typing::{Expr, Kind, Step, Typed};
use crate::{Scalar, Term, Value, Variability};

/// The items of an array that subscripts choose.
pub struct Selection {
    pub sizes: Vec<usize>,
    pub offsets: Vec<usize>,
}

/// The scalars of a subscript. `:` has all.
fn choices(subscript: Option<&Value>, size: usize) -> Vec<Scalar> {
    subscript
        .map_or_else(|| (1..=size).map(|it| Scalar::Integer(it as i64)).collect(), Value::scalars)
}

fn result_sizes(sizes: &[usize], subscripts: &[Option<Value>]) -> Vec<usize> {
    let size = |(index, &size): (usize, &usize)| {
        subscripts
            .get(index)
            .and_then(Option::as_ref)
            .map_or(Some(size), |it| it.sizes().first().copied())
    };
    sizes.iter().enumerate().filter_map(size).collect()
}

impl Selection {
    /// Gives nothing if a subscript varies.
    pub fn of(sizes: &[usize], subscripts: &[Option<Value>]) -> Result<Option<Selection>> {
        if subscripts.len() > sizes.len() {
            return Rule::Size
                .fail(format!("this has more subscripts than its {} dimensions", sizes.len()));
        }
        let selected = result_sizes(sizes, subscripts);
        within_limit(&selected)?;
        let mut offsets = vec![0];
        for (index, &size) in sizes.iter().enumerate() {
            let mut positions = Vec::new();
            for choice in choices(subscripts.get(index).and_then(Option::as_ref), size) {
                match choice {
                    Scalar::Integer(number @ 1..) if number as usize <= size => {
                        positions.push(number as usize - 1)
                    }
                    Scalar::Integer(number) => {
                        return Rule::Size
                            .fail(format!("the subscript {number} is outside 1:{size}"));
                    }
                    _ => return Ok(None),
                }
            }
            offsets = offsets
                .iter()
                .flat_map(|outer| positions.iter().map(move |it| outer * size + it))
                .collect();
        }
        Ok(Some(Selection { sizes: selected, offsets }))
    }
}

impl<'a> Flattener<'a> {
    pub fn reference(
        &mut self,
        holder: &'a Class<'a>,
        steps: &[Step<'a>],
        cx: Context,
    ) -> Result<Value> {
        match self.local_named(holder, steps[0].name, cx)? {
            Some(local) => self.follow(local, steps, cx),
            None => self.instance_for(holder, cx.instance).and_then(|it| self.walk(it, steps, cx)),
        }
    }

    /// Goes from instance to instance, so that no more is instantiated than is named.
    fn walk(&mut self, instance: InstanceId, steps: &[Step<'a>], cx: Context) -> Result<Value> {
        let Some((step, rest)) = steps.split_first() else { return self.record_of(instance) };
        let member = self.used_member(instance, step.name)?;
        if self[member].simple.is_none() && !(rest.is_empty() && step.subscripts.is_empty()) {
            let (sizes, instances) = (self.sizes(member)?, self.instances_of(member)?);
            if sizes.is_empty() {
                return self.walk(instances[0], rest, cx);
            }
            if let Some(selection) =
                Selection::of(&sizes, &self.subscripts(&step.subscripts, &sizes, cx)?)?
            {
                let parts = selection
                    .offsets
                    .iter()
                    .map(|&it| self.walk(instances[it], rest, cx))
                    .collect::<Result<_>>()?;
                return arrays::stack(selection.sizes, parts);
            }
            if !rest.is_empty() {
                let parts =
                    instances.iter().map(|&it| self.walk(it, rest, cx)).collect::<Result<_>>()?;
                return self.subscripted(arrays::stack(sizes, parts)?, &step.subscripts, cx);
            }
        }
        let value = self.value_of(member)?;
        self.subscripted(value, &step.subscripts, cx)
    }

    /// `value` is that of the first of `steps`.
    fn follow(&mut self, value: Value, steps: &[Step<'a>], cx: Context) -> Result<Value> {
        let value = self.subscripted(value, &steps[0].subscripts, cx)?;
        let Some(next) = steps.get(1) else { return Ok(value) };
        let parts = value
            .items()
            .iter()
            .map(|it| self.follow(arrays::field(it, next.name)?, &steps[1..], cx))
            .collect::<Result<_>>()?;
        arrays::stack(value.sizes().to_vec(), parts)
    }

    /// Each is evaluated if it depends on parameters at most.
    pub fn subscripts(
        &mut self,
        subscripts: &[Option<Expr<'a>>],
        sizes: &[usize],
        cx: Context,
    ) -> Result<Vec<Option<Value>>> {
        let subscript = |(index, it): (usize, &Option<Expr<'a>>)| {
            let Some(expr) = it else { return Ok(None) };
            self.ends.push(sizes.get(index).copied().unwrap_or(0));
            let value = self.expand(expr, cx);
            self.ends.pop();
            let value = value?;
            let is_fixed = self.model.variability_of(&value) <= Variability::Parameter;
            Ok(Some(is_fixed.then(|| self.evaluate(&value).ok()).flatten().unwrap_or(value)))
        };
        subscripts.iter().enumerate().map(subscript).collect()
    }

    pub fn subscripted(
        &mut self,
        value: Value,
        subscripts: &[Option<Expr<'a>>],
        cx: Context,
    ) -> Result<Value> {
        if subscripts.is_empty() {
            return Ok(value);
        }
        let subscripts = self.subscripts(subscripts, value.sizes(), cx)?;
        self.select(&value, &subscripts)
    }

    pub fn select(&mut self, value: &Value, subscripts: &[Option<Value>]) -> Result<Value> {
        if let Some(Selection { sizes, offsets }) = Selection::of(value.sizes(), subscripts)? {
            return Ok(Value::array(
                sizes,
                offsets.into_iter().map(|it| value.items()[it].clone()).collect(),
            ));
        }
        let mut places = vec![Vec::new()];
        for (index, &size) in value.sizes().iter().enumerate() {
            let choices = choices(subscripts.get(index).and_then(Option::as_ref), size);
            places = places
                .iter()
                .flat_map(|outer| choices.iter().map(move |&it| [&outer[..], &[it]].concat()))
                .collect();
        }
        let items = places
            .into_iter()
            .map(|place| self.varying_item(value, place))
            .collect::<Result<_>>()?;
        Ok(Value::array(result_sizes(value.sizes(), subscripts), items))
    }

    fn varying_item(&mut self, array: &Value, place: Vec<Scalar>) -> Result<Value> {
        let Some(Value::Record(record)) = array.items().first() else {
            return Ok(self.term(Term::Item(array.clone(), place)).into());
        };
        let place = Vec::from_iter(place.into_iter().map(|it| Some(it.into())));
        let field = |(name, _): &(crate::Name, Value)| {
            Ok((name.clone(), self.select(&arrays::field(array, name)?, &place)?))
        };
        Ok(Value::record(record.fields.iter().map(field).collect::<Result<_>>()?))
    }

    /// One size of an expression. A component needs no other size for that, as in `A[:, size(A, 1)]`.
    pub fn size_of(&mut self, array: &Typed<'a>, wanted: usize, cx: Context) -> Result<usize> {
        if let Kind::Reference { holder, steps } = &array.kind
            && self.frame_of(holder, cx).is_none()
        {
            let (mut instance, mut dimension) = (self.instance_for(holder, cx.instance)?, wanted);
            for step in steps {
                let member = self.used_member(instance, step.name).at(array.node)?;
                if step.subscripts.is_empty() && dimension < self[member].sizes.len() {
                    return self.size(member, dimension);
                }
                let sizes = self.sizes(member)?;
                let Some(selection) =
                    Selection::of(&sizes, &self.subscripts(&step.subscripts, &sizes, cx)?)?
                else {
                    break;
                };
                match (selection.sizes.get(dimension), selection.offsets.first()) {
                    (Some(&size), _) => return Ok(size),
                    (None, Some(&first)) if self[member].simple.is_none() => {
                        instance = self.instances_of(member)?[first]
                    }
                    _ => return Ok(0),
                }
                dimension -= selection.sizes.len();
            }
        }
        Ok(self.expand(array, cx)?.sizes().get(wanted).copied().unwrap_or(0))
    }
}
