//! The coarse matrix R A P, row by row: first the row of R A, and then its product with P.

use super::transfer::Transfer;
use crate::parallel::rows::Rows;
use crate::parallel::{ByRow, Parts};
use crate::sparse::sliced::Entry;
use crate::sparse::{Matrix, Pattern};
use std::ops::Range;
use std::sync::Arc;

pub(super) fn coarse_matrix(transfer: &Transfer, fine: &Matrix) -> Matrix {
    let size = transfer.coarse_count + transfer.coarse_halo.ghost_count();
    let factors = Factors::new(transfer, fine);
    let of_part = |rows: Range<usize>, ()| {
        // Room that is never written takes no memory.
        let room = 64 * rows.len();
        let (mut pattern, mut values) =
            (Rows::with_capacity(rows.len(), room), Vec::with_capacity(room));
        let (mut ra, mut rap) = (RowSum::new(fine.pattern().column_count()), RowSum::new(size));
        for row in rows {
            rap.add(0.0, [(row, 0.0)].into_iter());
            factors.add_row(row, &mut ra, &mut rap);
            rap.sort();
            for (column, value) in rap.drain() {
                pattern.push(column as u32);
                values.push([[value]]);
            }
            pattern.end_row();
        }
        (pattern, values)
    };
    let (mut pattern, mut values) =
        Parts::of_rows(transfer.coarse_count).reduce((), of_part, |mut first, mut next| {
            first.1.append(&mut next.1);
            (first.0.followed_by(next.0), first.1)
        });
    pattern.shrink_to_fit();
    values.shrink_to_fit();
    let pattern = Pattern::from_sorted(pattern, transfer.coarse_halo.clone());
    Matrix::from_blocks(Arc::new(pattern), values)
}

/// The same for new values, on the pattern that [`coarse_matrix`] found.
pub(super) fn on_pattern(transfer: &Transfer, fine: &Matrix, pattern: &Arc<Pattern>) -> Matrix {
    let (factors, mut coarse) = (Factors::new(transfer, fine), Matrix::zeros(pattern.clone()));
    let blocks = ByRow::new(pattern.start(), coarse.blocks_mut());
    Parts::of_rows(pattern.row_count()).for_each(blocks, |rows, blocks| {
        let mut ra = RowSum::new(fine.pattern().column_count());
        let mut sums = vec![0.0; pattern.column_count()];
        for (row, blocks) in rows.zip(blocks.rows()) {
            factors.add_row(row, &mut ra, &mut sums[..]);
            for (block, &column) in blocks.iter_mut().zip(pattern.columns(row)) {
                *block = [[std::mem::take(&mut sums[column as usize])]];
            }
        }
    });
    coarse
}

/// R, A and P.
struct Factors<'a> {
    transfer: &'a Transfer,
    fine: &'a Matrix,
    /// The one entry in each row of P, if the coarse unknowns are aggregates.
    aggregates: Option<Vec<Entry>>,
}

impl<'a> Factors<'a> {
    fn new(transfer: &'a Transfer, fine: &'a Matrix) -> Self {
        Self { transfer, fine, aggregates: transfer.interpolation.sole_entries() }
    }

    /// Adds a row of R A P to `rap`. `ra` is empty before and after.
    #[inline(always)]
    fn add_row(&self, row: usize, ra: &mut RowSum, rap: &mut (impl Sum + ?Sized)) {
        for (i, r) in self.transfer.restriction.row(row) {
            let entries = self.fine.row(i).map(|(j, &[[a]])| (j, a));
            match self.aggregates.as_deref() {
                Some(p) => {
                    let terms = entries.map(|(j, a)| (p[j], a)).filter(|(p, _)| p.value != 0.0);
                    rap.add(r, terms.map(|(p, a)| (p.column as usize, a * f64::from(p.value))));
                }
                None => ra.add(r, entries),
            }
        }
        for (j, ra) in ra.drain() {
            rap.add(ra, self.transfer.interpolation.row(j));
        }
    }
}

trait Sum {
    fn add(&mut self, weight: f64, row: impl Iterator<Item = (usize, f64)>);
}

/// Where the columns are known already.
impl Sum for [f64] {
    #[inline(always)]
    fn add(&mut self, weight: f64, row: impl Iterator<Item = (usize, f64)>) {
        row.for_each(|(column, value)| self[column] += weight * value);
    }
}

/// A sum of sparse rows.
struct RowSum {
    values: Vec<f64>,
    is_present: Vec<bool>,
    columns: Vec<u32>,
    count: usize,
}

impl RowSum {
    fn new(size: usize) -> Self {
        let columns = vec![0; size + 1];
        Self { values: vec![0.0; size], is_present: vec![false; size], columns, count: 0 }
    }

    fn sort(&mut self) {
        self.columns[..self.count].sort_unstable();
    }

    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let (values, is_present) = (&mut self.values[..], &mut self.is_present[..]);
        self.columns[..std::mem::take(&mut self.count)].iter().map(move |&column| {
            is_present[column as usize] = false;
            (column as usize, std::mem::take(&mut values[column as usize]))
        })
    }
}

impl Sum for RowSum {
    #[inline(always)]
    fn add(&mut self, weight: f64, row: impl Iterator<Item = (usize, f64)>) {
        let (values, columns, mut count) =
            (&mut self.values[..], &mut self.columns[..], self.count);
        let is_present = &mut self.is_present[..values.len()];
        row.for_each(|(column, value)| {
            values[column] += weight * value;
            // Whether a column is new cannot be foreseen, so each is written and only some are kept.
            columns[count] = column as u32;
            count += usize::from(!std::mem::replace(&mut is_present[column], true));
        });
        self.count = count;
    }
}
