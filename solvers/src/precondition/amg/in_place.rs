//! Gauss-Seidel on the matrix itself, for a finest level that changes after every few cycles. There a
//! copy in slices would cost as much to fill as it saves, and much memory.
//!
//! Where a row's earlier neighbours are just those left of its diagonal, the first sweep reads only
//! that half of the row, and its residual only the other.

use crate::parallel::{Parts, Shared};
use crate::simd::{self, Direction};
use crate::sparse::schedule::Schedule;
use crate::sparse::{Matrix, Pattern, wavefront};
use multiversion::multiversion;
use std::ops::Range;

/// How early a sweep asks for the memory of a row.
const ROWS_AHEAD: usize = 64;

pub(super) struct InPlace {
    schedule: Schedule,
    /// The rows that the schedule sweeps out of order with some neighbour.
    is_reordered: Vec<bool>,
    reordered: Vec<u32>,
    residual: Vec<f64>,
}

impl InPlace {
    pub(super) fn new(pattern: &Pattern) -> Self {
        let size = pattern.row_count();
        let schedule = wavefront::arrange(pattern, &Schedule::new(pattern));
        let mut is_reordered = vec![false; size];
        let places = schedule.places(pattern.column_count());
        for row in 0..size {
            let columns = pattern.columns(row).iter().map(|&column| column as usize);
            for column in columns.filter(|&column| (column < row) != (places[column] < places[row]))
            {
                (is_reordered[row], is_reordered[column]) = (true, true);
            }
        }
        let reordered = (0..size as u32).filter(|&row| is_reordered[row as usize]).collect();
        Self { schedule, is_reordered, reordered, residual: vec![0.0; size] }
    }

    /// x = (D + L)⁻¹ b. Returns the residual, which is then just −U x.
    pub(super) fn forward_from_zero(
        &mut self,
        matrix: &Matrix,
        b: &[f64],
        x: &mut [f64],
    ) -> &[f64] {
        let size = self.residual.len();
        // A reordered row is read whole, so all its neighbours must start at zero.
        for &row in &self.reordered {
            matrix
                .pattern()
                .columns(row as usize)
                .iter()
                .for_each(|&column| x[column as usize] = 0.0);
        }
        let rows = Rows::new(self, matrix, b, x);
        self.schedule.forward(|places| forward(rows, &self.schedule.order()[places]));
        matrix.pattern().halo().exchange(1, x);
        let mut residual = std::mem::take(&mut self.residual);
        let rows = Rows::new(self, matrix, b, x);
        Parts::of_rows(size).for_each(&mut residual[..], |range, part| leftover(rows, range, part));
        self.residual = residual;
        &self.residual
    }

    /// x = (D + U)⁻¹ (b − L x)
    pub(super) fn backward(&self, matrix: &Matrix, b: &[f64], x: &mut [f64]) {
        matrix.pattern().halo().exchange(1, x);
        let rows = Rows::new(self, matrix, b, x);
        self.schedule.backward(|places| backward(rows, &self.schedule.order()[places]));
    }

    /// What the two sweeps and the residual must move.
    pub(super) fn bytes_per_cycle(pattern: &Pattern) -> usize {
        // The matrix is read twice, and each pass reads the row starts. A sweep reads the order and
        // b, and writes x, which the backward one reads too. The residual reads x and is written.
        2 * 12 * pattern.entry_count() + (3 * 4 + 2 * 20 + 8 + 2 * 8) * pattern.row_count()
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn forward(rows: Rows, order: &[u32]) {
    for (place, &row) in order.iter().enumerate() {
        let row = row as usize;
        // SAFETY: the matrix has the schedule's rows, and no coupling joins two tasks of one stage.
        unsafe {
            order.get(place + ROWS_AHEAD).inspect(|&&soon| rows.fetch(soon as usize));
            simd::prefetch(&order[place], Direction::Forward);
            simd::prefetch(rows.start.as_ptr().wrapping_add(row), Direction::Forward);
            let later = if *rows.is_reordered.get_unchecked(row) { rows.right(row) } else { 0.0 };
            let (left, diagonal) = rows.left(row, rows.b.get_unchecked(row) - later);
            rows.x.set(row, quotient(left, diagonal));
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn leftover(rows: Rows, range: Range<usize>, residual: &mut [f64]) {
    for ((row, residual), &is_reordered) in
        range.clone().zip(residual).zip(&rows.is_reordered[range])
    {
        // SAFETY: the matrix has these rows, and nobody writes x now.
        unsafe {
            let first = *rows.start.get_unchecked(row) as usize;
            simd::prefetch(rows.values.as_ptr().wrapping_add(first), Direction::Forward);
            simd::prefetch(rows.columns.as_ptr().wrapping_add(first), Direction::Forward);
            *residual = -rows.right(row);
            if is_reordered {
                let (left, diagonal) = rows.left(row, rows.b[row]);
                *residual += left - diagonal * rows.x.get(row);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn backward(rows: Rows, order: &[u32]) {
    for (place, &row) in order.iter().enumerate().rev() {
        let row = row as usize;
        // SAFETY: as in the forward sweep.
        unsafe {
            order.get(place.wrapping_sub(ROWS_AHEAD)).inspect(|&&soon| rows.fetch(soon as usize));
            let farthest = rows.column(*rows.start.get_unchecked(row) as usize);
            simd::prefetch(rows.x.address(farthest), Direction::Backward);
            simd::prefetch(&order[place], Direction::Backward);
            simd::prefetch(rows.start.as_ptr().wrapping_add(row), Direction::Backward);
            let (left, diagonal) = rows.left(row, *rows.b.get_unchecked(row));
            rows.x.set(row, quotient(left - rows.right(row), diagonal));
        }
    }
}

#[inline(always)]
fn quotient(sum: f64, diagonal: f64) -> f64 {
    if diagonal == 0.0 { 0.0 } else { sum * (1.0 / diagonal) }
}

/// Sums over half a row. Each walks from an end of the row to the diagonal, so it meets the nearest
/// neighbour, whose value has only just been computed, last.
#[derive(Clone, Copy)]
struct Rows<'a> {
    start: &'a [u32],
    columns: &'a [u32],
    values: &'a [f64],
    is_reordered: &'a [bool],
    b: &'a [f64],
    x: Shared<'a, f64>,
}

impl<'a> Rows<'a> {
    fn new(smoother: &'a InPlace, matrix: &'a Matrix, b: &'a [f64], x: &'a mut [f64]) -> Self {
        let (pattern, is_reordered) = (matrix.pattern(), &smoother.is_reordered[..]);
        assert_eq!(pattern.row_count(), is_reordered.len(), "the pattern must not change");
        Self {
            start: pattern.start(),
            columns: pattern.all_columns(),
            values: matrix.blocks().as_flattened().as_flattened(),
            is_reordered,
            b: &b[..pattern.row_count()],
            x: Shared::new(&mut x[..pattern.column_count()]),
        }
    }

    /// # Safety
    /// The matrix has this row.
    #[inline(always)]
    unsafe fn fetch(self, row: usize) {
        // SAFETY: by the contract.
        let first = unsafe { *self.start.get_unchecked(row) } as usize;
        simd::fetch(self.values.as_ptr().wrapping_add(first));
        simd::fetch(self.columns.as_ptr().wrapping_add(first));
        simd::fetch(self.x.address(row));
        simd::fetch(self.b.as_ptr().wrapping_add(row));
    }

    /// `from` − Σ a x left of the diagonal, and the diagonal.
    ///
    /// # Safety
    /// The matrix has this row, and no other thread is writing x at its columns.
    #[inline(always)]
    unsafe fn left(self, row: usize, mut from: f64) -> (f64, f64) {
        // SAFETY: every row has its diagonal, which ends the walk.
        unsafe {
            let mut at = *self.start.get_unchecked(row) as usize;
            while self.column(at) != row {
                from -= self.values.get_unchecked(at) * self.x.get(self.column(at));
                at += 1;
            }
            (from, *self.values.get_unchecked(at))
        }
    }

    /// Σ a x right of the diagonal.
    ///
    /// # Safety
    /// As for [`Self::left`].
    #[inline(always)]
    unsafe fn right(self, row: usize) -> f64 {
        // SAFETY: every row has its diagonal, which ends the walk.
        unsafe {
            let (mut at, mut sum) = (*self.start.get_unchecked(row + 1) as usize - 1, 0.0);
            while self.column(at) != row {
                sum += self.values.get_unchecked(at) * self.x.get(self.column(at));
                at -= 1;
            }
            sum
        }
    }

    #[inline(always)]
    unsafe fn column(self, at: usize) -> usize {
        // SAFETY: the callers pass an entry of the matrix.
        unsafe { *self.columns.get_unchecked(at) as usize }
    }
}
