//! The exact Jacobian of a converged step, transposed: in double precision, from the textbook flux.
//!
//! A row of the transpose is the derivative of everything by one cell's unknowns. So each row takes
//! its own cell with derivatives and its neighbours without, and rows need nothing of each other.

use super::Step;
use super::weights::Weights;
use crate::dual::Dual;
use crate::facility::Facility;
use multiversion::multiversion;
use permea_solvers::parallel::{ByRow, Parts};
use permea_solvers::sparse::{Block, Matrix, Pattern, block};
use std::array::from_fn;
use std::ops::Range;

/// The adjoint equation of one step, in the scaled volumes of the forward one.
pub(super) struct System<const N: usize> {
    pub transpose: Matrix<N>,
    pub right: Vec<[f64; N]>,
    /// By face, from its earlier cell.
    pub fluxes: Vec<[f64; N]>,
}

type Rows<'a, const N: usize> =
    ((ByRow<'a, Block<N>>, &'a mut [Block<N>]), (&'a mut [[f64; N]], ByRow<'a, [f64; N]>));

impl<const N: usize> System<N> {
    /// The right-hand side gets the weights of all but the few cells.
    pub fn assemble(&mut self, step: &Step<N>, facility: &mut Facility, weights: &Weights) {
        self.add_sources(step, facility);
        let pattern = self.transpose.pattern().clone();
        let mut accumulation = std::mem::take(&mut self.transpose.accumulation);
        let rows = (
            (ByRow::new(pattern.start(), self.transpose.blocks_mut()), &mut accumulation[..]),
            (&mut self.right[..], ByRow::new(&step.faces.start, &mut self.fluxes)),
        );
        Parts::of_rows(step.cells.len())
            .share(rows, |range, rows| add_cells(step, weights, &pattern, range, rows));
        self.transpose.accumulation = accumulation;
    }

    /// The wells and the aquifers, as in the forward Jacobian. The cells' diagonal blocks are left
    /// to be transposed.
    fn add_sources(&mut self, step: &Step<N>, facility: &mut Facility) {
        let (Step { cells, parameters, aquifers, .. }, matrix) = (step, &mut self.transpose);
        let pattern = matrix.pattern().clone();
        (0..cells.len())
            .for_each(|cell| matrix.blocks_mut()[pattern.diagonal(cell)] = block::zero());
        facility.add_to_jacobian(cells.components(), 0, matrix, |cell| {
            (step.derivatives(cell), [0.0; N])
        });
        for row in cells.len()..pattern.row_count() {
            for column in pattern.columns(row).iter().map(|&it| it as usize).filter(|&it| it <= row)
            {
                let [own, mirror] =
                    [*matrix.block_mut(row, column), *matrix.block_mut(column, row)];
                *matrix.block_mut(row, column) = block::transpose(&mirror);
                *matrix.block_mut(column, row) = block::transpose(&own);
            }
        }
        for (inlet, cell) in parameters.aquifers.cells(aquifers).enumerate() {
            let inflow = parameters.aquifers.inflow(aquifers, inlet, &step.derivatives(cell));
            block::add_scaled(
                matrix.block_mut(cell, cell),
                -1.0,
                &step.scaled(inflow).map(|it| it.gradient),
            );
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn add_cells<const N: usize>(
    step: &Step<N>,
    weights: &Weights,
    pattern: &Pattern,
    range: Range<usize>,
    rows: Rows<N>,
) {
    let (((blocks, accumulation), (right, fluxes)), per_second) = (rows, 1.0 / step.length);
    for (local, (cell, (blocks, fluxes))) in range.zip(blocks.rows().zip(fluxes.rows())).enumerate()
    {
        let (x, holds) = step.end.of::<N>(cell);
        let own = step.cells.properties(cell, from_fn(|k| Dual::<N>::unknown(x[k], k)), holds);
        let region = step.cells.rock[cell].reporting_region;
        right[local] = (weights.of_cell(cell, region, &own) * -per_second).gradient;
        let growth = step.scaled(own.amounts());
        let mut diagonal = from_fn(|k| (growth[k] * per_second).gradient);
        accumulation[local] = diagonal;

        let (place, mut fluxes) =
            (pattern.diagonal(cell) - pattern.span(cell).start, fluxes.iter_mut());
        for (entry, &other) in blocks.iter_mut().zip(pattern.columns(cell)) {
            let other = other as usize;
            if other != cell && other < step.cells.len() {
                let out = step.scaled(step.outflow(cell, &own, other));
                *entry = from_fn(|k| from_fn(|equation| -out[equation].gradient[k]));
                block::add_scaled(&mut diagonal, 1.0, &from_fn(|k| out[k].gradient));
                if let Some(kept) = (other > cell).then(|| fluxes.next()).flatten() {
                    *kept = from_fn(|k| out[k].value);
                }
            }
        }
        block::add_scaled(&mut diagonal, 1.0, &blocks[place]);
        blocks[place] = block::transpose(&diagonal);
    }
}
