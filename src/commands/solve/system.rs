//! Solves the system under one choice of settings, and checks the answer apart from the solver.

use crate::commands::profile::Profile;
use permea_solvers::krylov::Method;
use permea_solvers::settings::LinearSettings;
use permea_solvers::sparse::vector;
use permea_solvers::{LinearSolver, Matrix, SolverError, SolverSettings};
use std::time::Instant;

pub(super) struct System<const N: usize> {
    pub(super) matrix: Matrix<N>,
    pub(super) right_sides: Vec<Vec<f64>>,
    pub(super) snapshots: Vec<Vec<f64>>,
}

/// The work on all right-hand sides, up to the first that failed.
#[derive(Default)]
pub(super) struct Attempt {
    pub(super) fault: Option<Fault>,
    pub(super) iterations: usize,
    /// The greatest ‖b − A x‖ / ‖b‖. `None` if the set-up failed or x is not finite.
    pub(super) residual: Option<f64>,
    /// The least and the greatest that conjugate gradients found.
    pub(super) eigenvalues: Option<[f64; 2]>,
    pub(super) setup_seconds: f64,
    pub(super) solve_seconds: f64,
    pub(super) solutions: Vec<Vec<f64>>,
    pub(super) profile: Profile,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error(transparent)]
    Solver(#[from] SolverError),
    #[error("{0}: `cg` needs a definite matrix and preconditioner, so try `fgmres`")]
    Indefinite(SolverError),
    #[error("the iteration reached its tolerance, but the true residual of its answer did not")]
    Drifted,
}

impl Attempt {
    /// Whether the method does not fit the matrix.
    pub(super) fn is_unsuitable(&self) -> bool {
        matches!(self.fault, Some(Fault::Solver(SolverError::Unsuitable(_))))
    }
}

impl<const N: usize> System<N> {
    pub(super) fn solve(&self, settings: &SolverSettings) -> Attempt {
        let start = Instant::now();
        let solver = LinearSolver::new(settings, &self.matrix).map(|mut solver| {
            self.snapshots.iter().for_each(|snapshot| solver.add_snapshot(snapshot));
            solver.keep_history();
            solver
        });
        let mut attempt =
            Attempt { setup_seconds: start.elapsed().as_secs_f64(), ..Attempt::default() };
        let outcome = solver.map_err(Fault::from).and_then(|mut solver| {
            let solve =
                |b: &Vec<f64>| self.solve_for(b, &mut solver, &settings.linear, &mut attempt);
            let outcome = self.right_sides.iter().try_for_each(solve);
            attempt.profile.weigh(solver);
            outcome
        });
        Attempt { fault: outcome.err(), ..attempt }
    }

    fn solve_for(
        &self,
        b: &[f64],
        solver: &mut LinearSolver<N>,
        settings: &LinearSettings,
        attempt: &mut Attempt,
    ) -> Result<(), Fault> {
        // The squares of very large or small numbers would overflow or vanish in the norms.
        let largest = b.iter().fold(f64::MIN_POSITIVE, |most, b| b.abs().max(most));
        let scale = largest.log2().floor().exp2();
        let b: Vec<f64> = b.iter().map(|b| b / scale).collect();
        let (mut x, mut r) = (vec![0.0; b.len()], vec![0.0; b.len()]);

        let start = Instant::now();
        let outcome = solver.solve(&self.matrix, &b, &mut x);
        attempt.solve_seconds += start.elapsed().as_secs_f64();
        attempt.profile.residual_history.push(solver.history().to_vec());
        attempt.iterations +=
            outcome.as_ref().map_or_else(SolverError::iterations, |r| r.iterations);

        self.matrix.residual(&b, &x, &mut r);
        let residual = vector::norm(&r) / vector::norm(&b).max(f64::MIN_POSITIVE);
        vector::scale(&mut x, scale);
        let is_finite = residual.is_finite() && x.iter().all(|x| x.is_finite());
        attempt.residual = is_finite.then(|| residual.max(attempt.residual.unwrap_or(0.0)));
        let report = outcome.map_err(|error| match (&error, settings.method) {
            (SolverError::Breakdown { .. }, Some(Method::Cg)) => Fault::Indefinite(error),
            _ => error.into(),
        })?;
        if !is_finite || residual > settings.tolerance {
            return Err(Fault::Drifted);
        }
        if let Some([least, greatest]) = report.eigenvalues {
            let [low, high] = attempt.eigenvalues.unwrap_or([least, greatest]);
            attempt.eigenvalues = Some([low.min(least), high.max(greatest)]);
        }
        attempt.solutions.push(x);
        Ok(())
    }
}
