//! Right-preconditioned BiCGStab (van der Vorst, "Bi-CGSTAB: a fast and smoothly converging
//! variant of Bi-CG"). One iteration applies the preconditioner twice.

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
    let [r, shadow, p, v, t] = take(&mut workspace.residuals, b.len());
    let [z] = take(&mut workspace.directions, x.len());
    vector::assign(r, 1.0, b);
    let (mut rho, mut alpha, mut omega) = (0.0, 0.0, 0.0);
    let (mut iterations, mut r_norm, mut shadow_norm) = (0, b_norm, 0.0);
    loop {
        // The updated residual may have drifted from the true one; if so, start again from that.
        if r_norm <= limits.tolerance * b_norm {
            system.residual(b, x, r);
            (r_norm, omega) = (system.norm(r), 0.0);
        }
        workspace.history.note(iterations, r_norm / b_norm);
        if let Some(report) = limits.judge(iterations, r_norm / b_norm)? {
            return Ok(report);
        }
        let next_rho = if iterations == 0 { 0.0 } else { system.dot(shadow, r) };
        // Starting again cures the breakdown in which the residual turns normal to its shadow.
        if next_rho.abs() <= f64::EPSILON * shadow_norm * r_norm || omega == 0.0 {
            vector::assign(shadow, 1.0, r);
            vector::assign(p, 1.0, r);
            (rho, shadow_norm) = (r_norm * r_norm, r_norm);
        } else {
            vector::add_scaled(p, -omega, v);
            vector::combine(p, (next_rho / rho) * (alpha / omega), 1.0, r);
            rho = next_rho;
        }
        iterations += 1;

        system.precondition(p, z);
        system.multiply(z, v);
        alpha = rho / system.dot(shadow, v);
        vector::add_scaled(x, alpha, z);
        vector::add_scaled(r, -alpha, v);
        r_norm = system.norm(r);
        if r_norm <= limits.tolerance * b_norm {
            continue;
        }

        system.precondition(r, z);
        system.multiply(z, t);
        omega = system.dot(t, r) / system.dot(t, t);
        vector::add_scaled(x, omega, z);
        vector::add_scaled(r, -omega, t);
        r_norm = system.norm(r);
    }
}
