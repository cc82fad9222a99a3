//! Krylov methods. Each starts from zero and stops on the 2-norm of the unpreconditioned residual.

mod bicgstab;
mod cg;
mod gmres;
#[cfg(test)]
mod tests;

use crate::SolverError;
use crate::sparse::vector;
use serde::{Deserialize, Serialize};

/// How a solve that converged went.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolveReport {
    pub iterations: usize,
    /// ‖b − A x‖ / ‖b‖, as the method tracks it.
    pub reduction: f64,
    /// From conjugate gradients: the least and greatest eigenvalue of the preconditioned matrix.
    pub eigenvalues: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Gmres,
    Fgmres,
    Bicgstab,
    Cg,
}

/// A matrix with its preconditioner.
pub(crate) trait System {
    /// y = A x. `x` has room for the ghosts, which this fills.
    fn multiply(&mut self, x: &mut [f64], y: &mut [f64]);

    /// z = M⁻¹ r. `z` has room for the ghosts.
    fn precondition(&mut self, r: &[f64], z: &mut [f64]);

    /// Puts in `x`, which is zero, a better start, and says whether it did.
    fn first_guess(&mut self, _b: &[f64], _x: &mut [f64]) -> bool {
        false
    }

    /// Adds each value up over all processes.
    fn sum(&self, _values: &mut [f64]) {}

    /// r = b − A x
    fn residual(&mut self, b: &[f64], x: &mut [f64], r: &mut [f64]) {
        self.multiply(x, r);
        vector::combine(r, -1.0, 1.0, b);
    }

    fn dot(&self, x: &[f64], y: &[f64]) -> f64 {
        let mut sum = [vector::dot(x, y)];
        self.sum(&mut sum);
        sum[0]
    }

    fn norm(&self, x: &[f64]) -> f64 {
        self.dot(x, x).sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The wanted ‖b − A x‖ / ‖b‖.
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: usize,
    pub(crate) restart: usize,
}

impl Limits {
    /// `Some` report once the tolerance is met, and an error once it cannot be.
    fn judge(&self, iterations: usize, reduction: f64) -> Result<Option<SolveReport>, SolverError> {
        if reduction <= self.tolerance {
            Ok(Some(SolveReport { iterations, reduction, eigenvalues: None }))
        } else if !reduction.is_finite() {
            Err(SolverError::Breakdown { iterations })
        } else if iterations >= self.max_iterations {
            Err(SolverError::NotConverged { iterations, reduction })
        } else {
            Ok(None)
        }
    }
}

/// Memory kept between solves. It grows only as far as a solve needs.
#[derive(Default)]
pub(crate) struct Workspace {
    /// As long as the right-hand side.
    residuals: Vec<Vec<f64>>,
    /// As long as the solution, with its ghosts.
    directions: Vec<Vec<f64>>,
    least_squares: gmres::LeastSquares,
    /// Whether GMRES starts a rough solve with a short cycle, and lengthens it only if progress is
    /// slow. Under a strong preconditioner that costs no iterations, and saves much memory.
    pub(crate) adapts_restart: bool,
    pub(crate) history: History,
}

/// ‖b − A x‖ / ‖b‖ at the start of the last solve and after each iteration. `None` unless asked for.
#[derive(Default)]
pub(crate) struct History(pub(crate) Option<Vec<f64>>);

impl History {
    /// A second figure for one iteration is the true residual, and replaces the estimate.
    fn note(&mut self, iterations: usize, reduction: f64) {
        if let Some(reductions) = &mut self.0 {
            reductions.truncate(iterations);
            reductions.push(reduction);
        }
    }
}

impl Workspace {
    pub(crate) fn release(&mut self) {
        self.residuals.clear();
        self.directions.clear();
    }
}

/// The first `count` vectors of a pool, made as needed.
fn reserve(pool: &mut Vec<Vec<f64>>, count: usize, length: usize) -> &mut [Vec<f64>] {
    if pool.len() < count {
        pool.resize_with(count, || vec![0.0; length]);
    }
    &mut pool[..count]
}

/// As [`reserve`], for a fixed number.
fn take<const COUNT: usize>(pool: &mut Vec<Vec<f64>>, length: usize) -> [&mut [f64]; COUNT] {
    let mut vectors = reserve(pool, COUNT, length).iter_mut();
    std::array::from_fn(|_| vectors.next().map(Vec::as_mut_slice).unwrap_or_default())
}

impl Method {
    /// Solves A x = b. On failure `x` holds the last iterate.
    pub(crate) fn solve(
        self,
        system: &mut dyn System,
        b: &[f64],
        x: &mut [f64],
        limits: Limits,
        workspace: &mut Workspace,
    ) -> Result<SolveReport, SolverError> {
        vector::clear(x);
        let b_norm = system.norm(b);
        if b_norm == 0.0 {
            workspace.history.note(0, 0.0);
            return Ok(SolveReport { iterations: 0, reduction: 0.0, eigenvalues: None });
        }
        match self {
            Self::Gmres => gmres::solve(system, (b, b_norm), x, limits, workspace, false),
            Self::Fgmres => gmres::solve(system, (b, b_norm), x, limits, workspace, true),
            Self::Bicgstab => bicgstab::solve(system, (b, b_norm), x, limits, workspace),
            Self::Cg => cg::solve(system, (b, b_norm), x, limits, workspace),
        }
    }
}
