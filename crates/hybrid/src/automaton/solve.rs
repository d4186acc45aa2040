//! The equations of one evaluation, by Gaussian elimination where they are not explicit.

use super::evaluate::Evaluator;
use crate::fault::{Result, Rule};
use crate::geometry::{Dim, Linear};
use crate::system::{Block, Row};

impl Evaluator<'_, '_> {
    pub fn solve(&mut self, blocks: &[Block]) -> Result<()> {
        self.memo.clear();
        for block in blocks {
            let values = match block.value {
                Some(value) => vec![self.value(value)?],
                None => self.eliminate(block)?,
            };
            self.frame.extend(block.unknowns.iter().copied().zip(values));
        }
        Ok(())
    }

    pub fn residual(&mut self, row: &Row) -> Result<Linear> {
        Ok(self.value(row.left)?.minus(&self.value(row.right)?))
    }

    fn eliminate(&mut self, Block { unknowns, rows, .. }: &Block) -> Result<Vec<Linear>> {
        let dims = (0..unknowns.len()).map(Dim::Unknown);
        self.frame.extend(unknowns.iter().copied().zip(dims.clone().map(Linear::from)));
        let mut zeros = rows.iter().map(|it| self.residual(it)).collect::<Result<Vec<_>>>()?;
        self.memo.clear();
        for (index, dim) in dims.clone().enumerate() {
            let Some(pivot) = (index..zeros.len()).find(|&it| zeros[it].coefficient(dim).is_some())
            else {
                let name = self.system.name(unknowns[index]);
                return Rule::Equations
                    .fail(rows[index].source, format!("the equations for `{name}` are singular"));
            };
            zeros.swap(index, pivot);
            let zero = zeros[index].normalized().0;
            zeros.iter_mut().for_each(|it| *it = std::mem::take(it).without(dim, &zero));
            zeros[index] = zero;
        }
        Ok(dims.zip(zeros).map(|(dim, zero)| Linear::from(dim).minus(&zero)).collect())
    }
}
