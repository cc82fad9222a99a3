//! Changes that are even over all cells: the one that restores the material balance, and the one
//! that the equations leave undetermined.

use super::update::{LARGEST_PRESSURE_SHIFT, LARGEST_SATURATION_SHIFT};
use super::{Model, Workspace};
use crate::units::BAR;
use permea_solvers::parallel::Parts;
use permea_solvers::sparse::block;
use std::array::from_fn;

impl<const N: usize> Model<'_, N> {
    /// Fluxes cancel in the sum over cells, which leaves the accumulation and the sources.
    pub(super) fn shift_to_balance(&mut self) {
        let Workspace { history, iterate, jacobian, .. } = self.work;
        let (cells, accumulation) =
            (self.parameters.cells.with::<N>(history), &jacobian.accumulation);
        let add = |mut sum, more| {
            block::add_scaled(&mut sum, 1.0, &more);
            sum
        };
        let of_cell = |cell: usize| {
            let freedom = cells.freedom(cell, &iterate.unknowns()[cell], iterate.holds[cell]);
            from_fn(|c| from_fn(|k| accumulation[cell][c][k] * freedom[k]))
        };
        let stored = Parts::for_sum(cells.len()).reduce(
            (),
            |range, ()| range.map(of_cell).fold(block::zero(), add),
            add,
        );
        let mut response = add(stored, self.work.source_response);
        self.parameters.ranks.sum(response.as_flattened_mut());
        let Some(inverse) = block::inverse(&response) else { return };
        let shift = block::times_vector(&inverse, &self.work.imbalance);
        if shift[0].abs() < LARGEST_PRESSURE_SHIFT
            && shift[1..].iter().all(|x| x.abs() < LARGEST_SATURATION_SHIFT)
        {
            cells.update(
                iterate,
                &mut [],
                #[inline(always)]
                move |cell, x, holds| {
                    let freedom = cells.freedom(cell, x, holds);
                    from_fn(|k| -shift[k] * freedom[k])
                },
            );
        }
    }

    /// The mean pressure change, if nothing determines the pressure level: the model is
    /// incompressible, no well or boundary holds a pressure, and as much flows in as out.
    pub(super) fn idle_pressure_change(&self, solution: &[[f64; N]]) -> f64 {
        if self.parameters.ranks.any(!self.work.is_rigid) {
            return 0.0;
        }
        let mut sums = [0.0, 0.0, self.work.source_response.iter().map(|row| row[0]).sum()];
        for (rock, change) in self.parameters.cells.rock.iter().zip(solution) {
            sums = [sums[0] + rock.pore_volume, sums[1] + rock.pore_volume * change[0], sums[2]];
        }
        self.parameters.ranks.sum(&mut sums);
        let [volume, change, hold] = sums;
        let excess = block::dot(&self.error_weights(), &self.work.imbalance);
        let is_idle =
            excess.abs().max(hold.abs() * BAR * self.work.length) < 1e-9 * self.parameters.volume;
        if is_idle { change / volume } else { 0.0 }
    }
}
