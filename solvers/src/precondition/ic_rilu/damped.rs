//! RILU scaled so that it can be the first of two stages.
//!
//! Relaxing lifts the least eigenvalue of M⁻¹A at the price of a greatest one well over 2. A Krylov
//! method does not mind. But as a stage M⁻¹ then amplifies some errors more than the smoother damps
//! them, and the two together are indefinite. A constant factor cures that, and leaves the iterates
//! on a scalar system as they were.

use super::Factors;
use crate::SolverError;
use crate::precondition::Preconditioner;
use crate::sparse::{Matrix, vector};

pub(super) struct Damped {
    factors: Factors,
    scale: f64,
}

/// Up to this eigenvalue, a stage amplifies no error.
const GREATEST: f64 = 2.0;
const POWER_STEPS: usize = 5;

impl Damped {
    pub(super) fn new(factors: Factors) -> Self {
        Self { factors, scale: 1.0 }
    }

    /// That of M⁻¹A, by the power method.
    fn greatest_eigenvalue(&mut self, matrix: &Matrix) -> f64 {
        let size = matrix.row_count();
        let (mut x, mut ax) = (vector::noise(size, 0), vec![0.0; size]);
        x.resize(matrix.pattern().column_count(), 0.0);
        let mut growth = vector::norm(&x);
        for _ in 0..POWER_STEPS {
            vector::scale(&mut x, 1.0 / growth);
            matrix.multiply(&x, &mut ax);
            self.factors.apply(matrix, &ax, &mut x);
            growth = vector::norm(&x);
        }
        growth
    }
}

impl Preconditioner<1> for Damped {
    fn refresh(&mut self, matrix: &Matrix) -> Result<(), SolverError> {
        self.factors.refresh(matrix)?;
        // A symmetric matrix is taken for a whole system, whose eigenvalues should be the paper's.
        let mut greatest =
            [if self.factors.is_symmetric() { 0.0 } else { self.greatest_eigenvalue(matrix) }];
        matrix.pattern().halo().communicator.max(&mut greatest);
        self.scale = (GREATEST / greatest[0]).min(1.0);
        Ok(())
    }

    fn apply(&mut self, matrix: &Matrix, r: &[f64], z: &mut [f64]) {
        self.factors.apply(matrix, r, z);
        if self.scale < 1.0 {
            vector::scale(z, self.scale);
        }
    }
}
