//! The transpose of the combinative scheme, for the transpose of a Jacobian.
//!
//! The stages change places, and so do the decoupling weights and the pressure column: the smoother
//! goes first, the pressure stage takes the first row of what that leaves, and the weights spread
//! its solution over each cell. Han, Wallis and others, "Adaptation of the CPR preconditioner for
//! efficient solution of the adjoint equation" (2013).

use super::{Decoupling, Scheme};
use crate::parallel::{ByRow, Parts, tabulate};
use crate::precondition::{Built, Preconditioner, Recipe};
use crate::sparse::{Matrix, Pattern, block};
use crate::{SolveReport, SolverError};
use std::sync::Arc;

/// As [`super::build`], on one process. All schemes of two stages become the combinative one.
pub(crate) fn build_transposed<const N: usize>(
    scheme: Scheme,
    decoupling: Decoupling,
    pressure: &dyn Recipe<1>,
    smoother: &dyn Recipe<N>,
    pattern: &Arc<Pattern>,
) -> Built<N> {
    if N == 1 || scheme == Scheme::SingleStage {
        return super::build(scheme, decoupling, pressure, smoother, pattern);
    }
    let rows = pattern.row_count();
    Ok(Box::new(Transposed {
        decoupling,
        smoother: smoother.build(pattern)?,
        pressure: pressure.build_pressure_stage(pattern)?,
        pressure_matrix: Matrix::zeros(pattern.clone()),
        weights: Vec::new(),
        right: vec![0.0; rows],
        solution: vec![0.0; rows],
    }))
}

struct Transposed<const N: usize> {
    decoupling: Decoupling,
    smoother: Box<dyn Preconditioner<N>>,
    pressure: Box<dyn Preconditioner<1>>,
    pressure_matrix: Matrix<1>,
    weights: Vec<[f64; N]>,
    right: Vec<f64>,
    solution: Vec<f64>,
}

impl<const N: usize> Preconditioner<N> for Transposed<N> {
    /// The matrix's accumulation blocks are those of the Jacobian, and are not transposed.
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        let decoupling = self.decoupling;
        self.weights = tabulate(matrix.row_count(), |row| {
            let diagonal = block::transpose(matrix.diagonal(row));
            decoupling.weights_of(&diagonal, matrix.accumulation.get(row))
        });
        let entries = ByRow::new(matrix.pattern().start(), self.pressure_matrix.blocks_mut());
        Parts::of_rows(matrix.row_count()).share(entries, |rows, entries| {
            for (row, entries) in rows.zip(entries.rows()) {
                for (entry, (column, a)) in entries.iter_mut().zip(matrix.row(row)) {
                    *entry = [[block::dot(&a[0], &self.weights[column])]];
                }
            }
        });
        self.smoother.refresh(matrix)?;
        self.pressure.refresh(&self.pressure_matrix)
    }

    fn apply(&mut self, matrix: &Matrix<N>, r: &[f64], z: &mut [f64]) {
        self.smoother.apply(matrix, r, z);
        let (parts, z) = (Parts::of_rows(self.right.len()), z.as_chunks_mut::<N>().0);
        parts.share(&mut self.right[..], |rows, right| {
            for (row, right) in rows.zip(right) {
                let terms = matrix.row(row).map(|(column, a)| block::dot(&a[0], &z[column]));
                *right = r[N * row] - terms.sum::<f64>();
            }
        });
        self.pressure.apply(&self.pressure_matrix, &self.right, &mut self.solution);
        parts.for_each(z, |rows, z| {
            for (row, z) in rows.zip(z) {
                (0..N).for_each(|k| z[k] += self.weights[row][k] * self.solution[row]);
            }
        });
    }

    fn is_linear(&self) -> bool {
        self.pressure.is_linear() && self.smoother.is_linear()
    }

    fn learn(&mut self, report: &SolveReport, solution: &[f64], stride: usize) {
        self.pressure.learn(report, solution, stride);
        self.smoother.learn(report, solution, stride);
    }

    fn forget(&mut self) {
        self.pressure.forget();
        self.smoother.forget();
    }
}
