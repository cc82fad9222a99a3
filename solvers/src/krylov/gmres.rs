//! Restarted right-preconditioned GMRES (Saad and Schultz), and its flexible form (Saad), which
//! keeps each preconditioned vector and so allows the preconditioner to vary.

use super::{Limits, System, Workspace, reserve};
use crate::sparse::vector;
use crate::{SolveReport, SolverError};

pub(super) fn solve(
    system: &mut dyn System,
    b: (&[f64], f64),
    x: &mut [f64],
    limits: Limits,
    workspace: &mut Workspace,
    flexible: bool,
) -> Result<SolveReport, SolverError> {
    let adapts_restart = workspace.adapts_restart && limits.tolerance >= ROUGH_TOLERANCE;
    let first_restart = if adapts_restart { SHORT_CYCLE } else { limits.restart };
    let outcome = iterate(system, b, x, limits, workspace, flexible, first_restart);
    // A solve that is being studied keeps its basis, so that its memory can be counted.
    if workspace.history.0.is_none() {
        workspace.residuals.truncate(first_restart + 1);
    }
    outcome
}

fn iterate(
    system: &mut dyn System,
    (b, b_norm): (&[f64], f64),
    x: &mut [f64],
    limits: Limits,
    Workspace { residuals: basis, directions, least_squares, history, .. }: &mut Workspace,
    flexible: bool,
    first_restart: usize,
) -> Result<SolveReport, SolverError> {
    let is_rough = limits.tolerance >= ROUGH_TOLERANCE;
    vector::assign(&mut reserve(basis, 1, b.len())[0], 1.0 / b_norm, b);
    let (mut iterations, mut r_norm, mut restart) = (0, b_norm, first_restart.min(limits.restart));
    loop {
        history.note(iterations, r_norm / b_norm);
        if let Some(report) = limits.judge(iterations, r_norm / b_norm)? {
            return Ok(report);
        }
        // A lengthened cycle saves half its vectors for one more application of the preconditioner.
        let flexible = flexible && restart <= first_restart;
        if restart > first_restart {
            directions.truncate(1);
        }
        least_squares.start(r_norm);
        let mut size = 0;
        let outcome = loop {
            let (known, next) = reserve(basis, size + 2, b.len()).split_at_mut(size + 1);
            let slot = if flexible { size } else { 0 };
            let z = &mut reserve(directions, slot + 1, x.len())[slot];
            system.precondition(&known[size], z);
            system.multiply(z, &mut next[0]);
            let length = orthogonalise(system, known, &mut next[0], least_squares.new_column());
            let estimate = least_squares.eliminate(length);
            (size, iterations) = (size + 1, iterations + 1);
            history.note(iterations, estimate / b_norm);
            let outcome = limits.judge(iterations, estimate / b_norm);
            if outcome != Ok(None) || size == restart {
                break outcome;
            }
            vector::scale(&mut next[0], 1.0 / length);
        };

        let weights = least_squares.solve();
        if weights.iter().any(|weight| !weight.is_finite()) {
            return Err(SolverError::Breakdown { iterations });
        } else if flexible {
            vector::add_combination(x, weights, directions);
        } else {
            let (known, spare) = basis.split_at_mut(size);
            vector::clear(&mut spare[0]);
            vector::add_combination(&mut spare[0], weights, known);
            system.precondition(&spare[0], &mut directions[0]);
            vector::add_scaled(x, 1.0, &directions[0]);
        }
        // The estimate drifts from the true residual only near rounding, so check it only there.
        if let Some(report) = outcome?.filter(|_| is_rough) {
            return Ok(report);
        }
        let r = &mut basis[0];
        system.multiply(x, r);
        vector::combine(r, -1.0, 1.0, b);
        let before = std::mem::replace(&mut r_norm, system.norm(r));
        if r_norm > 0.5 * before {
            restart = limits.restart.min(2 * restart);
        }
        vector::scale(r, 1.0 / r_norm);
    }
}

const ROUGH_TOLERANCE: f64 = 1e-5;
const SHORT_CYCLE: usize = 4;

/// Classical Gram-Schmidt, which reads `w` once for the whole basis, and is repeated when so much
/// cancels that the result is unsure. It adds the projections to `column` and returns ‖w‖.
fn orthogonalise(
    system: &dyn System,
    basis: &[Vec<f64>],
    w: &mut [f64],
    column: &mut [f64],
) -> f64 {
    let mut length = 0.0;
    for _ in 0..2 {
        let mut removed = 0.0;
        for (group, column) in basis.chunks(vector::GROUP).zip(column.chunks_mut(vector::GROUP)) {
            let mut projections = vector::dots(w, group);
            system.sum(&mut projections);
            length = vector::add_combination(w, &projections.map(|h| -h)[..group.len()], group);
            column.iter_mut().zip(projections).for_each(|(entry, h)| *entry += h);
            removed += projections.iter().map(|h| h * h).sum::<f64>();
        }
        system.sum(std::slice::from_mut(&mut length));
        if length > 1e-6 * removed {
            break;
        }
    }
    length.sqrt()
}

/// min ‖β e₁ − H y‖ for the Hessenberg matrix H, kept triangular by Givens rotations.
#[derive(Default)]
pub(super) struct LeastSquares {
    /// Column after column; column k has k + 1 entries.
    triangle: Vec<f64>,
    rotations: Vec<(f64, f64)>,
    right: Vec<f64>,
}

impl LeastSquares {
    fn start(&mut self, beta: f64) {
        self.triangle.clear();
        self.rotations.clear();
        self.right.clear();
        self.right.push(beta);
    }

    fn new_column(&mut self) -> &mut [f64] {
        let first = self.triangle.len();
        self.triangle.resize(first + self.right.len(), 0.0);
        &mut self.triangle[first..]
    }

    /// Rotates away the new column's entry below the diagonal, and returns the residual's norm.
    fn eliminate(&mut self, below: f64) -> f64 {
        let k = self.rotations.len();
        let h = &mut self.triangle[k * (k + 1) / 2..];
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            (h[i], h[i + 1]) = (cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]);
        }
        let radius = h[k].hypot(below);
        let (cos, sin) = (h[k] / radius, below / radius);
        h[k] = radius;
        self.rotations.push((cos, sin));
        self.right.push(-sin * self.right[k]);
        self.right[k] *= cos;
        self.right[k + 1].abs()
    }

    fn solve(&mut self) -> &[f64] {
        let y = &mut self.right[..self.rotations.len()];
        for k in (0..y.len()).rev() {
            let column = &self.triangle[k * (k + 1) / 2..];
            y[k] /= column[k];
            for i in 0..k {
                y[i] -= column[i] * y[k];
            }
        }
        y
    }
}
