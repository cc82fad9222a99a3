//! The linear solve inside Newton's method, with its fallbacks.

use super::{History, NewtonFailure, timed};
use crate::precondition::{amg::Amg, ilu::Ilu};
use crate::settings::{LinearSettings, Pressure, Smoother};
use crate::sparse::{Matrix, Pattern};
use crate::{LinearSolver, SolverError};
use std::sync::Arc;

/// With more rows, the Krylov vectors are freed after each solve. Their memory then serves the next
/// set-up and the local iterations, which would otherwise add to the peak.
const LARGE_SYSTEM: usize = 500_000;

/// Sees each linear system before it is solved, and may stop the run.
pub trait SystemObserver<const N: usize> {
    fn observe(
        &mut self,
        jacobian: &Matrix<N>,
        residual: &[f64],
        tolerance: f64,
    ) -> Result<(), NewtonFailure>;
}

pub(super) struct LinearStage<const N: usize> {
    pub(super) solver: LinearSolver<N>,
    settings: LinearSettings,
    pattern: Arc<Pattern>,
    pub(super) solution: Vec<f64>,
}

impl<const N: usize> LinearStage<N> {
    pub(super) fn new(
        settings: &LinearSettings,
        pattern: &Arc<Pattern>,
    ) -> Result<Self, SolverError> {
        Ok(Self {
            solver: LinearSolver::for_pattern(settings, pattern)?,
            settings: settings.clone(),
            pattern: pattern.clone(),
            solution: vec![0.0; N * pattern.column_count()],
        })
    }

    /// Returns the reduction reached, and adds its work to the history's last iteration.
    pub(super) fn solve(
        &mut self,
        matrix: &Matrix<N>,
        b: &[f64],
        tolerance: f64,
        history: &mut History,
    ) -> Result<f64, SolverError> {
        if !Arc::ptr_eq(&self.pattern, matrix.pattern()) {
            let window = self.solver.window();
            *self =
                timed(&mut history.setup_seconds, || Self::new(&self.settings, matrix.pattern()))?;
            self.solver.inherit(window);
        }
        let (mut linear_iterations, mut fallbacks) = (0, 0);
        let mut fallback = None;
        let outcome = loop {
            let solver = fallback.as_mut().unwrap_or(&mut self.solver);
            let outcome =
                timed(&mut history.setup_seconds, || solver.refresh(matrix)).and_then(|()| {
                    let solve = || solver.solve_to(tolerance, matrix, b, &mut self.solution);
                    timed(&mut history.solve_seconds, solve)
                });
            linear_iterations +=
                outcome.as_ref().map_or_else(SolverError::iterations, |report| report.iterations);
            match (&outcome, fallbacks) {
                (Ok(_) | Err(SolverError::Unsuitable(_)), _) | (_, 2) => break outcome,
                _ if !self.settings.fallback => break outcome,
                (_, 0) => self.solver.forget(),
                _ => {
                    fallback =
                        Some(LinearSolver::for_pattern(&fallback_settings(), matrix.pattern())?)
                }
            }
            fallbacks += 1;
        };
        if matrix.row_count() > LARGE_SYSTEM {
            timed(&mut history.solve_seconds, || self.solver.release_vectors());
        }
        if let Some(iteration) = history.iterations.last_mut() {
            (iteration.linear_iterations, iteration.fallbacks) = (linear_iterations, fallbacks);
        }
        outcome.map(|report| report.reduction)
    }
}

/// More fill, fuller interpolation and a longer Krylov basis than the defaults.
pub(crate) fn fallback_settings() -> LinearSettings {
    let amg = Amg { aggregation_levels: Some(0), interpolation_points: 8, ..Amg::default() };
    LinearSettings {
        restart: 60,
        smoother: Smoother::Ilu(Ilu { fill: 1 }),
        pressure: Pressure::Amg(amg),
        ..LinearSettings::default()
    }
}
