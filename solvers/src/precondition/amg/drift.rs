//! Whether a matrix has moved too far from the one whose values the coarse levels hold.
//!
//! At a sharp fluid contact a face may pass nothing in one Newton iteration, and in the next be its
//! cells' strongest coupling. A coarse level that lacks it then overcorrects by orders of magnitude,
//! and each such place costs a Krylov iteration. The diagonal shows it.

use crate::parallel::{Parts, tabulate};
use crate::sparse::Matrix;
use std::ops::Range;

/// A row has changed its nature if its diagonal has grown or shrunk by this factor.
const FACTOR: f32 = 10.0;
/// So many such rows cost about as many cycles as new values do.
const MOST_ROWS: f64 = 4.0;

#[derive(Default)]
pub(super) struct Drift {
    diagonal: Vec<f32>,
}

impl Drift {
    pub(super) fn starting_from(matrix: &Matrix) -> Self {
        Self { diagonal: tabulate(matrix.row_count(), |row| size(matrix, row)) }
    }

    /// The same on every rank.
    pub(super) fn is_large(&self, matrix: &Matrix) -> bool {
        let has_changed = |&row: &usize| {
            let (now, then) = (size(matrix, row), self.diagonal[row]);
            now > FACTOR * then || then > FACTOR * now
        };
        let count = |rows: Range<usize>, ()| rows.filter(has_changed).count();
        let mut rows = [Parts::of_rows(self.diagonal.len()).reduce((), count, |a, b| a + b) as f64];
        matrix.pattern().halo().communicator.sum(&mut rows);
        rows[0] > MOST_ROWS
    }
}

fn size(matrix: &Matrix, row: usize) -> f32 {
    matrix.diagonal(row)[0][0].abs() as f32
}
