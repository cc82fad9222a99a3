//! The separable preconditioner: a direct solve with the tensor-product operator
//! A₁ ⊗ M₂ ⊗ M₃ + M₁ ⊗ A₂ ⊗ M₃ + M₁ ⊗ M₂ ⊗ A₃ that the matrix's grid lines define.
//!
//! Lacroix, Vassilevski and Wheeler, "Iterative Solvers of the Implicit Parallel Accurate Reservoir
//! Simulator (IPARS), I: Single Processor Case", section 5.3. The operator covers the whole box,
//! with zero on the right in inactive cells. Wells are relaxed before the solve and after it.

mod diagonalisation;
mod product;
mod spectrum;
mod symmetry;
#[cfg(test)]
mod tests;
mod tracing;

use super::lines::{followed_by_lsor, require_grid};
use super::{Built, Preconditioner, Recipe};
use crate::SolverError;
use crate::parallel::Parts;
use crate::sparse::{Matrix, Pattern};
use diagonalisation::BoxSolver;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use symmetry::Symmetriser;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Separable {}

impl Recipe<1> for Separable {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        let grid = require_grid("separable", pattern)?;
        let solver = BoxSolver::new(grid.dimensions);
        let slots: Vec<u32> = grid.cells.iter().map(|&cell| solver.slot(cell) as u32).collect();
        let mut rows = vec![u32::MAX; solver.slot_count()];
        (0..).zip(&slots).for_each(|(row, &slot)| rows[slot as usize] = row);
        let cell_count = slots.len();
        let touches_well = |&row: &usize| {
            pattern.columns(row).last().is_some_and(|&column| column as usize >= cell_count)
        };
        Ok(Box::new(Embedded {
            symmetriser: Symmetriser::new(pattern, cell_count),
            solver,
            slots,
            rows,
            perforated: (0..cell_count).filter(touches_well).collect(),
            scales: vec![0.0; cell_count],
        }))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SeparableTwoStage {}

impl Recipe<1> for SeparableTwoStage {
    fn build(&self, pattern: &Arc<Pattern>) -> Built<1> {
        followed_by_lsor("separable-two-stage", pattern, || Separable {}.build(pattern))
    }
}

/// The matrix's unknowns, set in the box.
struct Embedded {
    symmetriser: Symmetriser,
    solver: BoxSolver,
    /// The slot in the box of each cell, and the row, if any, of each slot.
    slots: Vec<u32>,
    rows: Vec<u32>,
    perforated: Vec<usize>,
    /// What takes each cell's equation to the operator's.
    scales: Vec<f64>,
}

impl Preconditioner<1> for Embedded {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        let unusable = |row| SolverError::Pivot { method: "the separable solve", row };
        let is_usable = |row: usize| matrix.diagonal(row)[0][0].is_normal();
        if let Some(row) = (self.slots.len()..matrix.row_count()).find(|&row| !is_usable(row)) {
            return Err(unusable(row));
        }
        self.symmetriser.find(matrix, &mut self.scales);
        let axes = tracing::trace(matrix, &mut self.scales);
        let is_not_finite = |&row: &usize| matrix.row(row).any(|(_, &[[a]])| !a.is_finite());
        let culprit = || (0..matrix.row_count()).find(is_not_finite).unwrap_or(0);
        self.solver.factorise(&axes).ok_or_else(|| unusable(culprit()))
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        let cell_count = self.slots.len();
        let wells = cell_count..matrix.row_count();
        wells.clone().for_each(|well| z[well] = r[well] / matrix.diagonal(well)[0][0]);

        let values = self.solver.values_mut();
        Parts::of_rows(values.len()).for_each(&mut *values, |slots, values| {
            for (value, &row) in values.iter_mut().zip(&self.rows[slots]) {
                *value = self.scales.get(row as usize).map_or(0.0, |scale| scale * r[row as usize]);
            }
        });
        for &row in &self.perforated {
            let to_wells = matrix.row(row).filter(|&(column, _)| column >= cell_count);
            let inflow: f64 = to_wells.map(|(well, &[[a]])| a * z[well]).sum();
            values[self.slots[row] as usize] -= self.scales[row] * inflow;
        }
        let values = self.solver.solve();
        Parts::of_rows(cell_count).for_each(&mut *z, |rows, z| {
            z.iter_mut().zip(&self.slots[rows]).for_each(|(z, &slot)| *z = values[slot as usize]);
        });

        for well in wells {
            let product: f64 = matrix.row(well).map(|(column, &[[a]])| a * z[column]).sum();
            z[well] += (r[well] - product) / matrix.diagonal(well)[0][0];
        }
    }

    fn keeps_symmetry(&self) -> bool {
        false
    }
}
