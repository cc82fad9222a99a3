//! The equations of one time step: a conservation law for each of `N` components in every cell,
//! fully implicit in time. Single-phase, two-phase and black-oil models are all this one.

mod accumulation;
mod accuracy;
pub mod adjoint;
mod assembly;
mod balance;
#[cfg(test)]
mod batch_tests;
mod changed_faces;
mod convergence;
#[cfg(test)]
mod facility_tests;
mod failure;
mod halo;
mod local;
mod plausible;
mod region_flows;
mod requests;
mod stepping;
#[cfg(test)]
mod tests;
mod tracers;
mod trust_region;
mod update;
mod workspace;
mod worst_cells;

pub use crate::facility::Crossing;
pub use accuracy::Accuracy;
pub use workspace::Workspace;

use crate::parameters::Parameters;
use crate::properties::Cells;
use crate::state::State;
use permea_solvers::newton::{Errors, LocalSystem, Problem};
use permea_solvers::sparse::Matrix;
use std::array::from_fn;

/// A try at a time step from a state, which it leaves as it is. Every rank must call the same
/// methods in the same order.
pub struct Model<'a, const N: usize> {
    parameters: &'a Parameters,
    state: &'a State,
    work: &'a mut Workspace<N>,
}

impl<const N: usize> Model<'_, N> {
    fn cells(&self) -> Cells<'_, N> {
        self.parameters.cells.with(&self.work.history)
    }
}

impl<const N: usize> Problem<N> for Model<'_, N> {
    fn evaluate(&mut self, with_jacobian: bool) -> Errors {
        if with_jacobian {
            self.assemble::<true>()
        } else {
            self.assemble::<false>()
        }
        self.errors()
    }

    fn linear_system(&mut self) -> (&Matrix<N>, &[f64]) {
        if !self.work.has_jacobian {
            self.assemble::<true>();
        }
        (&self.work.jacobian, &self.work.residual)
    }

    fn residual(&self) -> &[f64] {
        &self.work.residual
    }

    fn update(&mut self, solution: &[f64], fraction: f64) {
        let solution = solution.as_chunks::<N>().0;
        self.work.updates += 1;
        let fraction = fraction * self.trusted_fraction(solution, fraction);
        let fraction = fraction * self.fraction_within_wells(solution, fraction);
        let idle = self.idle_pressure_change(solution);
        let Workspace { iterate, last_changes, history, .. } = self.work;
        self.parameters.cells.with(history).update(iterate, last_changes, move |cell, _, _| {
            from_fn(|k| fraction * (if k == 0 { idle } else { 0.0 } - solution[cell][k]))
        });
    }

    fn local_system(&mut self, is_first: bool) -> Option<LocalSystem<'_, N>> {
        self.assemble_locally(is_first)
    }

    fn update_locally(&mut self, solution: &[f64]) -> Errors {
        self.move_locally(solution.as_chunks().0)
    }

    fn restore_balance(&mut self) {
        self.shift_to_balance();
    }

    fn is_plausible(&self, errors: &Errors) -> bool {
        !self.stops_a_well_by_its_error(errors) && !self.loses_what_is_immobile()
    }

    fn remember_iterate(&mut self) {
        self.work.remembered.copy_from::<N>(&self.work.iterate);
    }

    fn recall_iterate(&mut self) {
        self.work.iterate.copy_from::<N>(&self.work.remembered);
        self.work.last_changes.fill([0.0; N]);
    }
}
