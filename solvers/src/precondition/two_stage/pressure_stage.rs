//! The first stage: solve the decoupled pressure equation roughly, and find what residual is left.

use super::Decoupling;
use crate::SolverError;
use crate::parallel::{ByRow, Parts};
use crate::precondition::{Preconditioner, Recipe};
use crate::simd::{self, Kernel, Lanes};
use crate::sparse::{Matrix, Pattern, block};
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
        Parts::of_rows(jacobian.row_count()).share(outputs, |rows, out| {
            simd::run(Extract { decoupling: self.decoupling, jacobian, rows, out });
        });
    }

    /// Refreshes the preconditioner for the matrix last extracted.
    pub(super) fn set_up(&mut self) -> Result<(), SolverError> {
        self.matrix.pattern().halo().communicator.agree(self.preconditioner.refresh(&self.matrix))
    }

    /// Finds the pressure p for the residual r, and returns r − A [p, 0].
    pub(super) fn solve(&mut self, r: &[f64]) -> &[f64] {
        decouple(&self.weights, r, &mut self.right);
        self.preconditioner.apply(&self.matrix, &self.right, &mut self.pressure);
        let (pattern, r) = (self.matrix.pattern(), r.as_chunks::<N>().0);
        pattern.halo().exchange(1, &mut self.pressure);
        Parts::of_rows(self.right.len()).share(
            self.remainder.as_chunks_mut().0,
            |rows, remainder| {
                let (columns, pressure) = (&self.columns[..], &self.pressure[..]);
                simd::run(SubtractPressure { pattern, columns, pressure, rows, r, remainder });
            },
        );
        &self.remainder
    }

    /// Finds the pressure p for what the last solve has left.
    pub(super) fn solve_remainder(&mut self) {
        decouple(&self.weights, &self.remainder, &mut self.right);
        self.preconditioner.apply(&self.matrix, &self.right, &mut self.pressure);
    }

    /// z += [p, 0]
    pub(super) fn add_to(&self, z: &mut [f64]) {
        let pressure = &self.pressure;
        Parts::of_rows(self.right.len()).for_each(z.as_chunks_mut::<N>().0, |rows, z| {
            z.iter_mut().zip(&pressure[rows]).for_each(|(z, pressure)| z[0] += pressure);
        });
    }
}

/// The right-hand side of the pressure equation.
fn decouple<const N: usize>(weights: &[[f64; N]], r: &[f64], right: &mut [f64]) {
    let r = r.as_chunks::<N>().0;
    Parts::of_rows(right.len()).for_each(right, |rows, right| {
        for ((right, weights), r) in right.iter_mut().zip(&weights[rows.clone()]).zip(&r[rows]) {
            *right = block::dot(weights, r);
        }
    });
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

struct Extract<'a, const N: usize> {
    decoupling: Decoupling,
    jacobian: &'a Matrix<N>,
    rows: Range<usize>,
    out: (&'a mut [[f64; N]], ByRow<'a, f64>, ByRow<'a, [f32; N]>),
}

impl<const N: usize> Kernel for Extract<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { decoupling, jacobian, rows, out: (weights, entries, columns) } = self;
        let pattern = jacobian.pattern();
        let (mut at, offset) = (0, entries.offset());
        let count = pattern.start()[rows.end] as usize - offset;
        let (entries, columns) = (&mut entries.entries[..count], &mut columns.entries[..count]);
        let blocks = &jacobian.blocks()[offset..][..count];
        let ends = pattern.start()[rows.start + 1..].iter().zip(&pattern.diagonals()[rows.clone()]);
        for ((row, stored), (&end, &diagonal)) in rows.zip(weights).zip(ends) {
            let (diagonal, mut sum) = (diagonal as usize - offset, [0.0; N]);
            let weights = decoupling.weights_of(&blocks[diagonal], jacobian.accumulation.get(row));
            while at < end as usize - offset {
                simd::prefetch_ahead(&blocks[at]);
                let column: [f64; N] = from_fn(|i| blocks[at][i][0]);
                entries[at] = block::dot(&weights, &column);
                for i in 0..N {
                    columns[at][i] = column[i] as f32;
                }
                sum = from_fn(|i| sum[i] + column[i]);
                at += 1;
            }
            columns[diagonal] = from_fn(|i| sum[i] as f32);
            *stored = weights;
        }
    }
}

struct SubtractPressure<'a, const N: usize> {
    pattern: &'a Pattern,
    columns: &'a [[f32; N]],
    pressure: &'a [f64],
    rows: Range<usize>,
    r: &'a [[f64; N]],
    remainder: &'a mut [[f64; N]],
}

impl<const N: usize> Kernel for SubtractPressure<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { pattern, columns, pressure, rows, r, remainder } = self;
        assert!(pressure.len() >= pattern.column_count());
        let own = pressure[rows.clone()].iter().zip(&pattern.diagonals()[rows.clone()]);
        let sides = r[rows.clone()].iter().zip(remainder);
        for (((others, row), (&own, &diagonal)), (r, remainder)) in
            pattern.rows(columns, rows).zip(own).zip(sides)
        {
            let row_sum = columns[diagonal as usize];
            let mut left: [f64; N] = from_fn(|i| r[i] - f64::from(row_sum[i]) * own);
            let mut lanes = L::load(&left);
            for (&other, column) in others.iter().zip(row) {
                // SAFETY: a pattern's columns are below its column count.
                let difference = unsafe { pressure.get_unchecked(other as usize) } - own;
                let singles = from_fn(|i| if i < N { column[i] } else { 0.0 });
                lanes = L::from_singles(singles).mul_add(L::splat(-difference), lanes);
                left = from_fn(|i| left[i] - f64::from(column[i]) * difference);
            }
            *remainder = if (2..=4).contains(&N) { lanes.first() } else { left };
        }
    }
}
