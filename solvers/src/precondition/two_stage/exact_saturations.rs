//! The solve with the whole saturation block, against which Table 6 measures each cell's own block.

use crate::SolverError;
use crate::krylov::{Limits, Method, Workspace};
use crate::parallel::{ByRow, Parts};
use crate::precondition::{Preconditioned, Preconditioner, Recipe, ilu::Ilu};
use crate::sparse::{Block, Matrix, Pattern, block, vector};
use std::sync::Arc;

/// Far below what an outer iteration can tell from a direct solve, whose fill would not fit.
const EXACT: Limits = Limits { tolerance: 1e-10, max_iterations: 1000, restart: 40 };

pub(super) struct ExactSaturations<const N: usize> {
    /// The saturation block, scaled to a unit diagonal, with the identity in the pressures' place.
    matrix: Matrix<N>,
    factors: Box<dyn Preconditioner<N>>,
    right: Vec<f64>,
    workspace: Workspace,
}

impl<const N: usize> ExactSaturations<N> {
    pub(super) fn new(pattern: &Arc<Pattern>) -> Result<Self, SolverError> {
        Ok(Self {
            matrix: Matrix::zeros(pattern.clone()),
            factors: Ilu::default().build(pattern)?,
            right: vec![0.0; N * pattern.row_count()],
            workspace: Workspace::default(),
        })
    }

    /// `updates` take each row's residual to the saturations that its own block gives.
    pub(super) fn refresh(
        &mut self,
        jacobian: &Matrix<N>,
        updates: &[Block<N>],
    ) -> Result<(), SolverError> {
        let blocks = ByRow::new(jacobian.pattern().start(), self.matrix.blocks_mut());
        Parts::of_rows(updates.len()).for_each(blocks, |rows, blocks| {
            for (row, blocks) in rows.zip(blocks.rows()) {
                for ((column, a), stored) in jacobian.row(row).zip(blocks) {
                    *stored = block::product(&updates[row], a);
                    stored.iter_mut().for_each(|equation| equation[0] = 0.0);
                    stored[0][0] = f64::from(column == row);
                }
            }
        });
        self.factors.refresh(&self.matrix)
    }

    /// Replaces the saturations that the cells' own blocks gave by those of the whole block.
    pub(super) fn solve(&mut self, z: &mut [f64]) {
        let length = self.right.len();
        vector::assign(&mut self.right, 1.0, &z[..length]);
        let system =
            &mut Preconditioned { matrix: &self.matrix, preconditioner: &mut *self.factors };
        // A solve that falls short leaves its last iterate, which the outer method then judges.
        let _ = Method::Fgmres.solve(system, &self.right, z, EXACT, &mut self.workspace);
    }
}
