//! The sizes of members that are arrays.

use super::{Member, MemberId};
use crate::Base;
use crate::expand::Context;
use crate::fault::{Locate, Result, Rule, within_limit};
use crate::flattener::Flattener;
use crate::typing::Dimension;

impl<'a> Flattener<'a> {
    pub fn size(&mut self, member: MemberId, dimension: usize) -> Result<usize> {
        self.lazily(
            member,
            "size",
            |it| &mut it.sizes[dimension],
            |this| {
                let Member { name, holder, like, .. } = this[member];
                if let Some(like) = like {
                    return this.size(like, dimension);
                }
                match this[member].dimensions[dimension] {
                    Dimension::Open => match this.binding(member)? {
                        Some(value) => Ok(value.sizes().get(dimension).copied().unwrap_or(0)),
                        None if this[holder].is_on_bus => Ok(0),
                        None => this
                            .sizes_of_start(member)?
                            .map(|it| it[dimension])
                            .or_else(|| this.guess_size(member))
                            .ok_or_else(|| {
                                Rule::Size.fault(format!(
                                    "`{name}` has the size `:`, and no value to take it from"
                                ))
                            }),
                    },
                    it @ Dimension::Size(_, scope) => {
                        this.dimension_size(it, name, this.context_of(scope, holder))
                    }
                    it => this.dimension_size(it, name, Context::of(holder)),
                }
            },
        )
    }

    pub fn dimension_size(
        &mut self,
        dimension: Dimension<'a>,
        name: &str,
        cx: Context,
    ) -> Result<usize> {
        match dimension {
            Dimension::Open => Ok(0),
            Dimension::Type(class) => self.base_of(class).and_then(|it| self.cardinality_of(it)),
            Dimension::Size(node, scope) => {
                let size = self.typed(node, scope)?;
                self.require(Base::Integer.scalar(), &size, || "a size".into())?;
                let value = self.expand(&size, cx);
                value
                    .and_then(|it| self.count(&it))
                    .needed_for(|| format!("the size of `{name}`"), node)
            }
        }
    }

    pub fn sizes(&mut self, member: MemberId) -> Result<Vec<usize>> {
        let sizes = (0..self[member].sizes.len())
            .map(|it| self.size(member, it))
            .collect::<Result<Vec<_>>>()?;
        within_limit(&sizes).at(self[member].element.declaration.ident)?;
        Ok(sizes)
    }
}
