//! The discrete adjoint: the time steps of a finished run, taken from the last to the first.
//!
//! The objective J plus a multiplier μ times each cell's balance over each step is stationary in
//! every state, if Δt Aᵀ μ = −∂J/∂x in each step, where J includes all later steps. The derivative
//! by any parameter is then ∂J/∂θ plus μ times the derivative of the balances.

mod jacobian;
mod omissions;
mod rock;
mod sensitivities;
mod snapshot;
mod stability;
mod step;
mod weights;

pub use omissions::{Omission, omissions};
pub use sensitivities::Sensitivities;
pub use snapshot::{CellArrays, Snapshot};
pub use stability::Heads;

use super::changed_faces::ChangedFaces;
use super::workspace::pattern;
use crate::facility::Facility;
use crate::parameters::Parameters;
use crate::properties::{CellProperties, Cells, History, PrimaryVariables};
use crate::report::StepReport;
use crate::summary::Vector;
use crate::units::DAY;
use jacobian::System;
use permea_solvers::parallel::tabulate;
use permea_solvers::settings::LinearSettings;
use permea_solvers::sparse::{Matrix, block};
use permea_solvers::transposed::TransposedSolver;
use std::sync::Arc;
use step::Step;
use weights::{Weights, weighed};

#[derive(Debug, thiserror::Error)]
pub enum AdjointError {
    /// The run has something that has no derivative here.
    #[error("{0}")]
    Unsupported(String),
    #[error("{0}")]
    Failed(String),
}

/// A backward pass, on one process.
pub struct Adjoint<'a, const N: usize> {
    parameters: &'a Parameters,
    settings: &'a LinearSettings,
    heads: Heads,
    /// The cells at the time that the pass has come back to, and the weights there.
    cells: (PrimaryVariables, History),
    weights: Weights,
    faces: ChangedFaces,
    facility: Facility,
    equations: Option<(System<N>, TransposedSolver<N>)>,
    /// By row, for scaled volumes. One step's are the first guess for the step before.
    multipliers: Vec<[f64; N]>,
    found: Sensitivities,
}

impl<'a, const N: usize> Adjoint<'a, N> {
    /// At the end of a run. Each solve is to `settings.tolerance`.
    pub fn new(
        parameters: &'a Parameters,
        settings: &'a LinearSettings,
        heads: Heads,
        last: CellArrays,
    ) -> Self {
        Self {
            parameters,
            settings,
            heads,
            cells: last.unpack(parameters),
            weights: Weights::new(parameters),
            faces: ChangedFaces::default(),
            facility: Facility::default(),
            equations: None,
            multipliers: Vec::new(),
            found: Sensitivities::new(parameters),
        }
    }

    /// Goes back over the step with this start, length and report. `slopes` has the objective's
    /// derivative by some vectors of that report.
    pub fn step_back(
        &mut self,
        (start, arrays): (&Snapshot, CellArrays),
        length: f64,
        report: &StepReport,
        slopes: &[(&Vector, f64)],
    ) -> Result<(), AdjointError> {
        let (parameters, day) = (self.parameters, report.time / DAY);
        let failed = |cause| {
            AdjointError::Failed(format!("the adjoint solve fails at day {day:.4}: {cause}"))
        };
        self.follow_schedule(start).map_err(failed)?;
        let end = std::mem::replace(&mut self.cells, arrays.unpack(parameters)).0;
        let (before, begin) = (parameters.cells.with::<N>(&self.cells.1), &self.cells.0);
        let history = before.history_during_step(begin, &start.schedule, length);
        let (cells, outside) =
            (parameters.cells.with::<N>(&history), (&start.aquifers, &*start.schedule.boundaries));
        let step = Step {
            parameters,
            start,
            length,
            cells,
            faces: self.faces.in_force(parameters)[0],
            aquifers: parameters
                .aquifers
                .begin_step(outside, length, &before, |at| parameters.numbering.find(at)),
            end: &end,
            values: values(cells, &end),
        };
        let wells =
            step.tape_wells(&mut self.facility, |cell| before.at(begin, cell), report, self.heads)?;
        let (wells, gains): (Vec<_>, Vec<_>) = wells.into_iter().unzip();
        self.found.growth.note(self.facility.wells.iter().map(|well| well.index).zip(gains));

        let readings = slopes.iter().flat_map(|&(vector, weight)| {
            vector.slopes(report).into_iter().map(move |(reading, slope)| (reading, weight * slope))
        });
        self.weights.add(
            parameters,
            &start.schedule,
            [start.aquifers.time + length, length],
            readings,
        );
        self.weights.spread_means(parameters, &step.values);

        let (system, solver) = self.equations.as_mut().expect("they follow the schedule");
        system.assemble(&step, &mut self.facility, &self.weights);
        step.require_pressure_level(system, &self.facility)?;
        for (cell, weights) in step.few_cells(&self.weights, &self.facility, &wells) {
            let slopes = weighed(&step.derivatives(cell), &weights).gradient;
            (0..N).for_each(|k| system.right[cell][k] -= slopes[k] / length);
        }
        let (b, x) = (system.right.as_flattened(), self.multipliers.as_flattened_mut());
        solver.solve(&system.transpose, b, x, self.settings.tolerance).map_err(failed)?;
        self.found.linear_iterations += std::mem::take(&mut solver.iterations);

        let solved = sensitivities::Solved {
            step: &step,
            multipliers: &self.multipliers,
            later: &self.weights,
        };
        self.weights = solved.pass_back(&system.fluxes, &self.facility, &wells, &mut self.found);
        Ok(())
    }

    /// Once it is back at the initial state, which holds fluid in proportion to the pore volumes.
    pub fn finish(mut self) -> Sensitivities {
        let cells = self.parameters.cells.with::<N>(&self.cells.1);
        let values = values(cells, &self.cells.0);
        self.weights.spread_means(self.parameters, &values);
        for (cell, sum) in self.found.pore_volumes.iter_mut().enumerate() {
            *sum += self.weights.contents(cell, cells.rock[cell].reporting_region, &values[cell]);
        }
        self.found
    }

    fn follow_schedule(&mut self, start: &Snapshot) -> Result<(), permea_solvers::SolverError> {
        let parameters @ Parameters { numbering, cells, faces, .. } = self.parameters;
        self.faces.follow(parameters, &start.schedule);
        if !self.facility.is_for(&start.schedule) {
            let locate = |position| numbering.find(position).map(|at| (at, cells.rock[at].depth));
            let facility = Facility::new(&start.schedule, locate, cells.len(), cells.scale);
            if std::mem::replace(&mut self.facility, facility).row_columns
                != self.facility.row_columns
            {
                self.equations = None;
            }
        }
        if self.equations.is_none() {
            let pattern = Arc::new(pattern(parameters, &self.facility.row_columns));
            let mut transpose = Matrix::zeros(pattern.clone());
            transpose.accumulation = vec![block::zero(); cells.len()];
            let [right, fluxes] =
                [pattern.row_count(), faces.later.len()].map(|count| vec![[0.0; N]; count]);
            self.equations = Some((
                System { transpose, right, fluxes },
                TransposedSolver::new(self.settings, &pattern)?,
            ));
            self.multipliers.truncate(cells.len());
            self.multipliers.resize(pattern.row_count(), [0.0; N]);
        }
        Ok(())
    }
}

fn values<const N: usize>(
    cells: Cells<N>,
    variables: &PrimaryVariables,
) -> Vec<CellProperties<f64>> {
    tabulate(cells.len(), |cell| cells.at(variables, cell))
}
