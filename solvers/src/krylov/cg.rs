//! Preconditioned conjugate gradients, with Lanczos estimates of the extreme eigenvalues.
//!
//! Saad, "Iterative Methods for Sparse Linear Systems", sections 6.7 and 9.2.

use super::{Limits, System, Workspace, take};
use crate::sparse::vector;
use crate::{SolveReport, SolverError};

pub(super) fn solve(
    system: &mut dyn System,
    (b, b_norm): (&[f64], f64),
    x: &mut [f64],
    limits: Limits,
    workspace: &mut Workspace,
) -> Result<SolveReport, SolverError> {
    let [r, q] = take(&mut workspace.residuals, b.len());
    let [z, p] = take(&mut workspace.directions, x.len());
    if system.first_guess(b, x) {
        system.residual(b, x, r);
    } else {
        vector::assign(r, 1.0, b);
    }
    let mut lanczos = Lanczos::default();
    let (mut last_rho, mut last_true_reduction) = (None, f64::INFINITY);
    loop {
        let (iterations, estimate) = (lanczos.steps.len(), system.norm(r) / b_norm);
        workspace.history.note(iterations, estimate);
        // Across large jumps the updated residual drifts from b − A x, and only that one counts.
        if limits.judge(iterations, estimate)?.is_some() {
            system.residual(b, x, r);
            let reduction = system.norm(r) / b_norm;
            workspace.history.note(iterations, reduction);
            if let Some(report) = limits.judge(iterations, reduction)? {
                return Ok(SolveReport { eigenvalues: lanczos.extremes(), ..report });
            } else if reduction >= last_true_reduction {
                return Err(SolverError::NotConverged { iterations, reduction });
            }
            (last_rho, last_true_reduction) = (None, reduction);
        }

        system.precondition(r, z);
        let rho = system.dot(r, z);
        let beta = last_rho.map_or(0.0, |last| rho / last);
        match last_rho.replace(rho) {
            Some(_) => vector::combine(p, beta, 1.0, z),
            None => vector::assign(p, 1.0, z),
        }
        system.multiply(p, q);
        let alpha = rho / system.dot(q, p);
        // Neither is negative if the matrix and the preconditioner are definite.
        if !(alpha > 0.0 && alpha.is_finite() && beta >= 0.0) {
            return Err(SolverError::Breakdown { iterations });
        }
        vector::add_scaled(x, alpha, p);
        vector::add_scaled(r, -alpha, q);
        lanczos.steps.push((alpha, beta));
    }
}

/// The tridiagonal matrix that the iteration projects M⁻¹A to. It is L D Lᵀ, with 1/α on the
/// diagonal of D and √β under that of L.
#[derive(Default)]
struct Lanczos {
    /// Each α, with the β that made its direction.
    steps: Vec<(f64, f64)>,
}

impl Lanczos {
    fn extremes(&self) -> Option<[f64; 2]> {
        (!self.steps.is_empty()).then(|| [0, self.steps.len() - 1].map(|k| self.eigenvalue(k)))
    }

    /// Bisects on the bits of the positive numbers, which rise with them.
    fn eigenvalue(&self, index: usize) -> f64 {
        let [mut low, mut high] = [1e-150, 1e150].map(f64::to_bits);
        while high - low > 1 {
            let middle = low.midpoint(high);
            *if self.count_below(f64::from_bits(middle)) > index { &mut high } else { &mut low } =
                middle;
        }
        f64::from_bits(low)
    }

    /// The negative pivots of L D Lᵀ − σ I. Working on the factors keeps tiny eigenvalues accurate.
    fn count_below(&self, sigma: f64) -> usize {
        let (mut carried, mut count) = (0.0, 0);
        for &(alpha, beta) in &self.steps {
            let shift = carried * beta - sigma;
            let pivot = 1.0 / alpha + shift;
            let pivot = if pivot == 0.0 { f64::EPSILON / alpha } else { pivot };
            count += usize::from(pivot < 0.0);
            carried = shift / (alpha * pivot);
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use crate::gallery::papers::{Problem, as_dense};
    use crate::precondition::ic_rilu::Ic;
    use crate::{Matrix, SolverError, gallery};

    fn with_noise(matrix: Matrix) -> Problem {
        Problem { b: gallery::noise(matrix.row_count(), 4), matrix }
    }

    #[test]
    fn estimates_are_the_extreme_eigenvalues_of_the_preconditioned_matrix() {
        let problem = with_noise(gallery::poisson([12, 9, 1]));
        let root = as_dense(&Ic::default(), &problem.matrix).cholesky().unwrap().l();
        let exact = (root.transpose() * problem.matrix.to_dense() * root).symmetric_eigenvalues();
        let [least, greatest] = problem.cg("'ic'", 1e-13).unwrap().eigenvalues.unwrap();
        assert!((least / exact.min() - 1.0).abs() < 1e-6, "{least} {}", exact.min());
        assert!((greatest / exact.max() - 1.0).abs() < 5e-3, "{greatest} {}", exact.max());
    }

    #[test]
    fn a_negative_matrix_is_solved_and_an_indefinite_one_breaks_down() {
        let mut problem = with_noise(gallery::poisson([12, 12, 1]));
        let positive = problem.cg("'ic'", 1e-8).unwrap();
        problem.matrix.blocks_mut().iter_mut().for_each(|[[a]]| *a = -*a);
        assert_eq!(problem.cg("'ic'", 1e-8), Ok(positive));
        (0..144).for_each(|i| problem.matrix.block_mut(i, i)[0][0] += 0.5);
        assert!(matches!(problem.cg("'ic'", 1e-8), Err(SolverError::Breakdown { .. })));
    }

    #[test]
    fn a_tolerance_under_the_rounding_error_is_not_claimed() {
        let island = |[i, j, _]: [u32; 3], _| if i / 5 == 1 && j / 5 == 1 { 1e10 } else { 1.0 };
        let problem = with_noise(gallery::diffusion([15, 15, 1], island));
        let outcome = problem.cg("'ic'", 1e-12);
        assert!(matches!(outcome, Err(SolverError::NotConverged { iterations: ..200, .. })));
    }
}
