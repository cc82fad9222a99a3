//! Solves with the transpose of a Jacobian, as an adjoint method needs.
//!
//! The rows of such a system are in the units of the unknowns, so its residual has no fair norm.
//! GMRES therefore takes the preconditioner on the left, where the residual stands for the error.
//! That operator is also the very transpose of the forward solve's, and has its eigenvalues.

use crate::SolverError;
use crate::krylov::{Limits, Method, System, Workspace};
use crate::newton::linear::fallback_settings;
use crate::precondition::two_stage::build_transposed;
use crate::precondition::{Built, Preconditioner};
use crate::settings::LinearSettings;
use crate::sparse::{Matrix, Pattern, vector};
use std::sync::Arc;

/// For a series of transposed Jacobians with one pattern, on one process.
pub struct TransposedSolver<const N: usize> {
    preconditioner: Box<dyn Preconditioner<N>>,
    limits: Limits,
    workspace: Workspace,
    scratch: [Vec<f64>; 3],
    /// Of all solves so far.
    pub iterations: usize,
}

impl<const N: usize> TransposedSolver<N> {
    /// A preconditioner that varies from call to call cannot stand on the left, so the default
    /// takes its place.
    pub fn new(settings: &LinearSettings, pattern: &Arc<Pattern>) -> Result<Self, SolverError> {
        let mut preconditioner = build(settings, pattern)?;
        if !preconditioner.is_linear() {
            preconditioner = build(&LinearSettings::default(), pattern)?;
        }
        let &LinearSettings { tolerance, max_iterations, restart, .. } = settings;
        Ok(Self {
            preconditioner,
            limits: Limits { tolerance, max_iterations, restart },
            workspace: Workspace::default(),
            scratch: std::array::from_fn(|_| vec![0.0; N * pattern.row_count()]),
            iterations: 0,
        })
    }

    /// Improves `x` until its error is about this share of it. `matrix` is the transpose itself.
    /// If that fails, it starts again from zero with a sturdier preconditioner.
    pub fn solve(
        &mut self,
        matrix: &Matrix<N>,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
    ) -> Result<(), SolverError> {
        if self.improve(matrix, b, x, tolerance).is_ok() {
            return Ok(());
        }
        self.preconditioner.forget();
        vector::clear(x);
        let mut sturdier = Self::new(&fallback_settings(), matrix.pattern())?;
        let outcome = sturdier.improve(matrix, b, x, tolerance);
        self.iterations += sturdier.iterations;
        outcome
    }

    fn improve(
        &mut self,
        matrix: &Matrix<N>,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
    ) -> Result<(), SolverError> {
        let [product, error, change] = &mut self.scratch;
        self.preconditioner.refresh(matrix)?;
        matrix.residual(b, x, product);
        self.preconditioner.apply(matrix, product, error);
        vector::assign(change, 1.0, x);
        vector::add_scaled(change, 1.0, error);
        let share = vector::norm(error) / vector::norm(change);
        // A good start needs a smaller reduction. It still gets some, or errors would pile up.
        let tolerance = (tolerance / share).max(tolerance).min(0.3);

        let mut system = OnTheLeft { matrix, preconditioner: &mut *self.preconditioner, product };
        let limits = Limits { tolerance, ..self.limits };
        let outcome = Method::Gmres.solve(&mut system, error, change, limits, &mut self.workspace);
        self.iterations +=
            outcome.as_ref().map_or_else(SolverError::iterations, |it| it.iterations);
        vector::add_scaled(x, 1.0, change);
        outcome.map(|report| self.preconditioner.learn(&report, x, N))
    }
}

fn build<const N: usize>(settings: &LinearSettings, pattern: &Arc<Pattern>) -> Built<N> {
    let (pressure, smoother) = (settings.pressure.recipe(), settings.smoother.recipe());
    build_transposed(settings.scheme, settings.decoupling, pressure, smoother, pattern)
}

struct OnTheLeft<'a, const N: usize> {
    matrix: &'a Matrix<N>,
    preconditioner: &'a mut dyn Preconditioner<N>,
    product: &'a mut [f64],
}

impl<const N: usize> System for OnTheLeft<'_, N> {
    fn multiply(&mut self, x: &mut [f64], y: &mut [f64]) {
        self.matrix.multiply(x, self.product);
        self.preconditioner.apply(self.matrix, self.product, y);
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        vector::assign(z, 1.0, r);
    }
}

#[test]
fn the_transpose_takes_about_the_iterations_of_the_jacobian() {
    use crate::sparse::block;
    let jacobian = crate::gallery::jacobian::<3>([12, 10, 6]);
    let mut transpose = jacobian.clone();
    for row in 0..jacobian.row_count() {
        for (column, entry) in jacobian.row(row) {
            *transpose.block_mut(column, row) = block::transpose(entry);
        }
    }
    let settings = crate::SolverSettings::default();
    let exact = vector::noise(3 * jacobian.row_count(), 1);
    let (mut b, mut x) = (exact.clone(), exact.clone());
    jacobian.multiply(&exact, &mut b);
    let forward =
        crate::LinearSolver::new(&settings, &jacobian).unwrap().solve(&jacobian, &b, &mut x);

    transpose.multiply(&exact, &mut b);
    vector::clear(&mut x);
    let mut solver = TransposedSolver::new(&settings.linear, transpose.pattern()).unwrap();
    solver.solve(&transpose, &b, &mut x, settings.linear.tolerance).unwrap();
    vector::add_scaled(&mut x, -1.0, &exact);
    assert!(vector::norm(&x) < 1e-7 * vector::norm(&exact));
    assert!(solver.iterations <= forward.unwrap().iterations + 2, "{}", solver.iterations);
}
