//! The first stage: solve the decoupled pressure equation roughly, and find what residual is left.

use super::Decoupling;
use crate::SolverError;
use crate::parallel::{ByRow, Parts};
use crate::precondition::{Preconditioner, Recipe};
use crate::simd;
use crate::sparse::{Matrix, Pattern, block};
use multiversion::multiversion;
use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

pub(super) struct PressureStage<const N: usize> {
    pub(super) decoupling: Decoupling,
    pub(super) preconditioner: Box<dyn Preconditioner<1>>,
    pub(super) matrix: Matrix<1>,
    weights: Vec<[f64; N]>,
    /// The pressure column of each block, and in the diagonal's place the sum over its row. Written
    /// with pressure differences, the product keeps its accuracy in single precision.
    columns: Vec<[f32; N]>,
    right: Vec<f64>,
    pressure: Vec<f64>,
    remainder: Vec<f64>,
}

impl<const N: usize> PressureStage<N> {
    pub(super) fn new(
        decoupling: Decoupling,
        method: &dyn Recipe<1>,
        pattern: &Arc<Pattern>,
    ) -> Result<Self, SolverError> {
        let rows = pattern.row_count();
        Ok(Self {
            decoupling,
            preconditioner: method.build_pressure_stage(pattern)?,
            matrix: Matrix::zeros(pattern.clone()),
            weights: vec![[0.0; N]; rows],
            columns: vec![[0.0; N]; pattern.entry_count()],
            right: vec![0.0; rows],
            pressure: vec![0.0; pattern.column_count()],
            remainder: vec![0.0; N * rows],
        })
    }

    /// Takes the pressure matrix from a new Jacobian.
    pub(super) fn extract(&mut self, jacobian: &Matrix<N>) {
        let start = jacobian.pattern().start();
        let entries =
            ByRow::new(start, self.matrix.blocks_mut().as_flattened_mut().as_flattened_mut());
        let outputs = (&mut self.weights[..], entries, ByRow::new(start, &mut self.columns));
        Parts::of_rows(jacobian.row_count()).share(outputs, |rows, (weights, entries, columns)| {
            extract_rows(self.decoupling, jacobian, rows, weights, entries, columns);
        });
    }

    /// Refreshes the preconditioner for the matrix last extracted.
    pub(super) fn set_up(&mut self) -> Result<(), SolverError> {
        self.matrix.pattern().halo().communicator.agree(self.preconditioner.refresh(&self.matrix))
    }

    /// Finds the pressure p for the residual r, and returns r − A [p, 0].
    pub(super) fn solve(&mut self, r: &[f64]) -> &[f64] {
        let r = r.as_chunks::<N>().0;
        let parts = Parts::of_rows(self.right.len());
        parts.for_each(&mut self.right[..], |rows, right| {
            for ((right, weights), r) in
                right.iter_mut().zip(&self.weights[rows.clone()]).zip(&r[rows])
            {
                *right = block::dot(weights, r);
            }
        });
        self.preconditioner.apply(&self.matrix, &self.right, &mut self.pressure);
        let pattern = self.matrix.pattern();
        pattern.halo().exchange(1, &mut self.pressure);
        parts.share(self.remainder.as_chunks_mut().0, |rows, remainder| {
            subtract_pressure(pattern, &self.columns, &self.pressure, rows, r, remainder);
        });
        &self.remainder
    }

    /// z += [p, 0]
    pub(super) fn add_to(&self, z: &mut [f64]) {
        let pressure = &self.pressure;
        Parts::of_rows(self.right.len()).for_each(z.as_chunks_mut::<N>().0, |rows, z| {
            z.iter_mut().zip(&pressure[rows]).for_each(|(z, pressure)| z[0] += pressure);
        });
    }
}

/// The decoupled pressure matrix of a Jacobian, and its right-hand side.
pub fn pressure_system<const N: usize>(
    decoupling: Decoupling,
    jacobian: &Matrix<N>,
    b: &[f64],
) -> (Matrix<1>, Vec<f64>) {
    let mut matrix = Matrix::zeros(jacobian.pattern().clone());
    let mut right = Vec::new();
    for (row, b) in b.as_chunks().0.iter().enumerate() {
        let weights = decoupling.weights(jacobian, row);
        right.push(block::dot(&weights, b));
        for (column, a) in jacobian.row(row) {
            *matrix.block_mut(row, column) = [[block::dot(&weights, &from_fn(|i| a[i][0]))]];
        }
    }
    (matrix, right)
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn extract_rows<const N: usize>(
    decoupling: Decoupling,
    jacobian: &Matrix<N>,
    rows: Range<usize>,
    weights: &mut [[f64; N]],
    entries: ByRow<f64>,
    columns: ByRow<[f32; N]>,
) {
    let pattern = jacobian.pattern();
    for ((row, stored), (entries, columns)) in
        rows.zip(weights).zip(entries.rows().zip(columns.rows()))
    {
        let weights = decoupling.weights(jacobian, row);
        let span = pattern.span(row);
        let mut sum = [0.0; N];
        for ((a, entry), compact) in
            jacobian.blocks()[span.clone()].iter().zip(entries).zip(&mut *columns)
        {
            simd::prefetch_ahead(a);
            let column: [f64; N] = from_fn(|i| a[i][0]);
            *entry = block::dot(&weights, &column);
            *compact = from_fn(|i| column[i] as f32);
            sum = from_fn(|i| sum[i] + column[i]);
        }
        columns[pattern.diagonal(row) - span.start] = from_fn(|i| sum[i] as f32);
        *stored = weights;
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn subtract_pressure<const N: usize>(
    pattern: &Pattern,
    columns: &[[f32; N]],
    pressure: &[f64],
    rows: Range<usize>,
    r: &[[f64; N]],
    remainder: &mut [[f64; N]],
) {
    assert!(pressure.len() >= pattern.column_count());
    for (row, remainder) in rows.zip(remainder) {
        let (own, row_sum) = (pressure[row], columns[pattern.diagonal(row)]);
        let mut left: [f64; N] = from_fn(|i| r[row][i] - f64::from(row_sum[i]) * own);
        for (&other, column) in pattern.columns(row).iter().zip(&columns[pattern.span(row)]) {
            // SAFETY: a pattern's columns are below its column count.
            let difference = unsafe { pressure.get_unchecked(other as usize) } - own;
            left = from_fn(|i| left[i] - f64::from(column[i]) * difference);
        }
        *remainder = left;
    }
}
