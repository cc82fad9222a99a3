//! Whether a matrix has moved too far from the one whose values the coarse levels hold.
//!
//! At a sharp fluid contact a face may pass nothing in one Newton iteration, and in the next be its
//! cells' strongest coupling. A coarse level that lacks it then overcorrects by orders of magnitude,
//! and each such place costs a Krylov iteration. The diagonal shows it.

use crate::parallel::{Parts, tabulate};
use crate::sparse::Matrix;
use std::ops::Range;

/// By which a diagonal must grow or shrink. Mobilities alone seldom change by as much.
const FACTOR: f32 = 100.0;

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
        let has_changed = |row: usize| {
            let (now, then) = (size(matrix, row), self.diagonal[row]);
            now > FACTOR * then || then > FACTOR * now
        };
        let any = |mut rows: Range<usize>, ()| rows.any(has_changed);
        let own = Parts::of_rows(self.diagonal.len()).reduce((), any, |a, b| a || b);
        matrix.pattern().halo().communicator.any(own)
    }
}

fn size(matrix: &Matrix, row: usize) -> f32 {
    matrix.diagonal(row)[0][0].abs() as f32
}

#[cfg(test)]
mod tests {
    use super::Drift;

    #[test]
    fn one_face_that_opens_or_closes_is_a_large_drift_and_a_new_mobility_is_not() {
        let with = |rock: f64, face: f64| {
            crate::gallery::diffusion([6; 3], |cell, axis| match cell {
                [2, 2, 2 | 3] if axis == 2 => face,
                _ => rock,
            })
        };
        let (closed, open) = (with(1.0, 1e-3), with(1.0, 1e4));
        assert!(Drift::starting_from(&closed).is_large(&open));
        assert!(Drift::starting_from(&open).is_large(&closed));
        assert!(!Drift::starting_from(&closed).is_large(&with(20.0, 1e-3)));
    }
}
