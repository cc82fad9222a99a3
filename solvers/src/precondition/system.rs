//! A matrix and its preconditioner, as a Krylov method sees them.

use super::Preconditioner;
use crate::krylov::System;
use crate::sparse::Matrix;

pub(crate) struct Preconditioned<'a, const N: usize> {
    pub(crate) matrix: &'a Matrix<N>,
    pub(crate) preconditioner: &'a mut dyn Preconditioner<N>,
}

impl<const N: usize> System for Preconditioned<'_, N> {
    fn multiply(&mut self, x: &mut [f64], y: &mut [f64]) {
        self.matrix.pattern().halo().exchange(N, x);
        self.matrix.multiply(x, y);
    }

    fn precondition(&mut self, r: &[f64], z: &mut [f64]) {
        self.preconditioner.apply(self.matrix, r, z);
    }

    fn first_guess(&mut self, b: &[f64], x: &mut [f64]) -> bool {
        self.preconditioner.first_guess(self.matrix, b, x)
    }

    fn sum(&self, values: &mut [f64]) {
        self.matrix.pattern().halo().communicator.sum(values);
    }
}
