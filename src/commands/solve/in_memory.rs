//! What `permea solve` does, for a matrix that a program holds.

use super::system::System;
use super::{Variant, print};
use permea_solvers::{Matrix, SolverSettings};

pub struct Solved {
    /// One for each right-hand side, up to the first that failed.
    pub solutions: Vec<Vec<f64>>,
    /// As `--json` prints it.
    pub report: String,
    /// Whether the method does not fit the matrix.
    pub is_unsuitable: bool,
}

/// Every vector must have the matrix's length.
pub fn solve<const N: usize>(
    matrix: Matrix<N>,
    right_sides: Vec<Vec<f64>>,
    snapshots: Vec<Vec<f64>>,
    settings: SolverSettings,
) -> Solved {
    let attempt = System { matrix, right_sides, snapshots }.solve(&settings);
    Solved {
        report: print::object(&Variant { name: String::new(), settings }, &attempt).to_string(),
        is_unsuitable: attempt.is_unsuitable(),
        solutions: attempt.solutions,
    }
}
