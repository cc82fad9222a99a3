//! Preconditioners. Each is built for a pattern, refreshed with values, and then applied.

pub(crate) mod amg;
pub(crate) mod combined;
pub(crate) mod deflation;
pub(crate) mod ic_rilu;
pub(crate) mod ilu;
pub(crate) mod lines;
pub(crate) mod mlilu;
pub(crate) mod richardson;
pub(crate) mod schur;
pub(crate) mod separable;
mod system;
pub mod two_stage;

pub use amg::bytes_per_cycle as amg_bytes_per_cycle;
pub(crate) use system::Preconditioned;

use crate::sparse::{Matrix, Pattern};
use crate::{SolveReport, SolverError};
use std::sync::Arc;

pub trait Preconditioner<const N: usize>: Send {
    /// Takes new values on the pattern that it was built for.
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError>;

    /// Refreshes, and does some other work, if it can on a thread that would otherwise wait.
    fn refresh_beside(
        &mut self,
        matrix: &Matrix<N>,
        other_work: &mut (dyn FnMut() + Send),
    ) -> Result<(), SolverError> {
        other_work();
        self.refresh(matrix)
    }

    /// z ≈ A⁻¹ r, with the matrix of the last refresh. `z` has room for the ghosts, and what it
    /// holds on entry does not count.
    fn apply(&mut self, matrix: &Matrix<N>, r: &[f64], z: &mut [f64]);

    /// Adds to `z` what the pressure stage alone makes of `r`, if it has one that is safe alone.
    fn add_pressure_stage(&mut self, _r: &[f64], _z: &mut [f64]) -> bool {
        false
    }

    /// Puts in `x`, which is zero, a better start for conjugate gradients, and says whether it did.
    fn first_guess(&mut self, _matrix: &Matrix<N>, _b: &[f64], _x: &mut [f64]) -> bool {
        false
    }

    /// Whether `apply` is one fixed linear map between refreshes.
    fn is_linear(&self) -> bool {
        true
    }

    /// Whether a symmetric matrix makes it symmetric, as conjugate gradients need.
    fn keeps_symmetry(&self) -> bool {
        true
    }

    /// Those of a multilevel method as last refreshed, the finest first.
    fn levels(&self) -> Vec<LevelSize> {
        Vec::new()
    }

    /// Hears how a solve went. The solution has `stride` unknowns to a row, the pressure first.
    fn learn(&mut self, _report: &SolveReport, _solution: &[f64], _stride: usize) {}

    /// Drops all that earlier matrices and solves left, so that it acts as if newly built.
    fn forget(&mut self) {}

    /// The earlier solutions that it keeps.
    fn window(&self) -> Window {
        Window::new()
    }

    /// Takes the window of another, which may have had other wells, in place of its own.
    fn inherit(&mut self, _window: Window) {}
}

/// The matrix on one level of a multilevel method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct LevelSize {
    pub rows: usize,
    pub entries: usize,
}

impl LevelSize {
    fn of(pattern: &Pattern) -> Self {
        Self { rows: pattern.row_count(), entries: pattern.entry_count() }
    }
}

/// Earlier solutions, the oldest first: the pressures of the cells alone, since wells come and go.
pub type Window = Vec<Vec<f64>>;

pub type Built<const N: usize> = Result<Box<dyn Preconditioner<N>>, SolverError>;

/// The settings of a method, from which it is built.
pub trait Recipe<const N: usize> {
    /// Does the symbolic set-up.
    fn build(&self, pattern: &Arc<Pattern>) -> Built<N>;

    /// As [`Self::build`], for the first of two stages, where a rougher solve may do.
    fn build_pressure_stage(&self, pattern: &Arc<Pattern>) -> Built<N> {
        self.build(pattern)
    }

    /// Says what a setting that is out of range must be.
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

/// `Ok` if the condition holds, and otherwise what the setting must be.
pub(crate) fn require(holds: bool, rule: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("must be {rule}")) }
}

/// Refuses a matrix that is spread over processes, on behalf of the method with this name.
fn require_one_process(method: &str, pattern: &Pattern) -> Result<(), SolverError> {
    if pattern.halo().communicator.size() > 1 {
        let cause = format!("`{method}` works on one process only: choose another method");
        return Err(SolverError::Unsuitable(cause));
    }
    Ok(())
}
