//! Which unknowns each unknown depends on strongly.

use super::Entry;
use crate::parallel::Parts;
use crate::parallel::rows::Rows;
use crate::sparse::Matrix;

/// The least −a_ij / a_ii that is strong in a row. It is infinite where the diagonal dominates so
/// far that smoothing alone settles the unknown, as for a well held at its pressure limit.
#[inline(always)]
pub(super) fn threshold(matrix: &Matrix, row: usize, share: f64) -> f64 {
    let scale = -1.0 / matrix.diagonal(row)[0][0];
    let (mut largest, mut sum) = (0.0, 1.0);
    for (_, &[[a]]) in matrix.row(row) {
        // The diagonal itself counts −1.
        largest = if a * scale > largest { a * scale } else { largest };
        sum += a * scale;
    }
    if sum > 0.1 && largest > 0.0 { share * largest } else { f64::INFINITY }
}

/// For each row i, the columns j with −a_ij ≥ share × max(−a_ik), each with −a_ij / a_ii.
pub(crate) fn strong_couplings(matrix: &Matrix, share: f64) -> Rows<Entry> {
    Rows::build(Parts::of_rows(matrix.row_count()), |rows| {
        let most = matrix.pattern().start()[rows.end] - matrix.pattern().start()[rows.start];
        let mut strong = Rows::with_capacity(rows.len(), most as usize);
        for row in rows {
            let (least, scale) = (threshold(matrix, row, share), -1.0 / matrix.diagonal(row)[0][0]);
            for (column, &[[a]]) in matrix.row(row) {
                if a * scale >= least {
                    strong.push(Entry { column: column as u32, value: (a * scale) as f32 });
                }
            }
            strong.end_row();
        }
        strong
    })
}
