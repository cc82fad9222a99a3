//! A Krylov method and its preconditioner, ready for a series of matrices with one pattern.

use crate::krylov::{Limits, Method, SolveReport, Workspace};
use crate::precondition::{LevelSize, Preconditioned, Preconditioner, Window};
use crate::settings::{LinearSettings, Pressure};
use crate::sparse::{Matrix, Pattern};
use crate::{SolverError, SolverSettings};
use std::sync::Arc;

pub struct LinearSolver<const N: usize = 1> {
    method: Method,
    limits: Limits,
    preconditioner: Box<dyn Preconditioner<N>>,
    workspace: Workspace,
}

impl<const N: usize> LinearSolver<N> {
    /// Sets the preconditioner up for this matrix.
    pub fn new(settings: &SolverSettings, matrix: &Matrix<N>) -> Result<Self, SolverError> {
        let mut solver = Self::for_pattern(&settings.linear, matrix.pattern())?;
        solver.refresh(matrix)?;
        Ok(solver)
    }

    /// Takes new values on the same pattern, and keeps what it can of the set-up.
    ///
    /// # Panics
    /// If the matrix has another size or number of entries.
    pub fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        if self.method == Method::Cg && !matrix.is_symmetric() {
            let cause = "`cg` needs a symmetric matrix, and this one is not: use `gmres`";
            return Err(SolverError::Unsuitable(cause.into()));
        }
        matrix.pattern().halo().communicator.agree(self.preconditioner.refresh(matrix))
    }

    /// Gives `deflated` the solution of a like system, as if it had found it. Other methods ignore it.
    ///
    /// # Panics
    /// Under `deflated`, if it is shorter than a solution.
    pub fn add_snapshot(&mut self, x: &[f64]) {
        self.preconditioner.learn(
            &SolveReport { iterations: 0, reduction: 0.0, eigenvalues: None },
            x,
            N,
        );
    }

    /// Solves A x = b to `linear.tolerance`, starting from zero. `matrix` is the one last given.
    ///
    /// # Panics
    /// If a vector's length does not fit the matrix.
    pub fn solve(
        &mut self,
        matrix: &Matrix<N>,
        b: &[f64],
        x: &mut [f64],
    ) -> Result<SolveReport, SolverError> {
        self.solve_to(self.limits.tolerance, matrix, b, x)
    }
}

#[doc(hidden)]
impl<const N: usize> LinearSolver<N> {
    /// Does the symbolic set-up alone.
    pub fn for_pattern(
        settings: &LinearSettings,
        pattern: &Arc<Pattern>,
    ) -> Result<Self, SolverError> {
        let preconditioner = settings.preconditioner(pattern)?;
        let method = settings.method.unwrap_or(Method::Fgmres);
        if method != Method::Fgmres && !preconditioner.is_linear() {
            let cause = "this preconditioner iterates inside, so it varies from call to call, \
                         and only `fgmres` can take that: set `linear.method` to it, or leave it out";
            return Err(SolverError::Unsuitable(cause.into()));
        }
        if method == Method::Cg && !preconditioner.keeps_symmetry() {
            let cause = "`cg` needs a symmetric preconditioner, and this one is not: use `gmres`";
            return Err(SolverError::Unsuitable(cause.into()));
        }
        let &LinearSettings { tolerance, max_iterations, restart, .. } = settings;
        let limits = Limits { tolerance, max_iterations, restart };
        let mut workspace = Workspace::default();
        workspace.adapts_restart = settings.method.is_none()
            && matches!(settings.pressure, Pressure::Amg(_))
            && preconditioner.is_linear();
        Ok(Self { method, limits, preconditioner, workspace })
    }

    /// As [`Self::solve`], to another tolerance. `x` has room for the ghosts.
    pub fn solve_to(
        &mut self,
        tolerance: f64,
        matrix: &Matrix<N>,
        b: &[f64],
        x: &mut [f64],
    ) -> Result<SolveReport, SolverError> {
        assert_eq!(b.len(), N * matrix.row_count(), "the right-hand side must fit the matrix");
        assert_eq!(
            x.len(),
            N * matrix.pattern().column_count(),
            "the solution must fit the matrix"
        );
        let mut system = Preconditioned { matrix, preconditioner: &mut *self.preconditioner };
        let limits = Limits { tolerance, ..self.limits };
        let report = self.method.solve(&mut system, b, x, limits, &mut self.workspace)?;
        self.preconditioner.learn(&report, x, N);
        Ok(report)
    }

    /// Has each solve from now on note its [`Self::history`].
    pub fn keep_history(&mut self) {
        self.workspace.history.0.get_or_insert_default();
    }

    /// The last solve's relative residual, at its start and after each iteration.
    pub fn history(&self) -> &[f64] {
        self.workspace.history.0.as_deref().unwrap_or_default()
    }

    /// Those of the multilevel method in the preconditioner, if there is one.
    pub fn levels(&self) -> Vec<LevelSize> {
        self.preconditioner.levels()
    }

    /// With the pressure stage alone, as it was last refreshed. Returns whether that could be done.
    pub(crate) fn solve_pressure(&mut self, r: &[f64], z: &mut [f64]) -> bool {
        crate::sparse::vector::clear(z);
        self.preconditioner.add_pressure_stage(r, z)
    }

    /// The next solve makes them again.
    pub(crate) fn release_vectors(&mut self) {
        self.workspace.release();
    }

    pub(crate) fn window(&self) -> Window {
        self.preconditioner.window()
    }

    pub(crate) fn inherit(&mut self, window: Window) {
        self.preconditioner.inherit(window);
    }

    /// Drops all that earlier matrices and solves left in the preconditioner.
    pub fn forget(&mut self) {
        self.preconditioner.forget();
        self.workspace.release();
    }
}
