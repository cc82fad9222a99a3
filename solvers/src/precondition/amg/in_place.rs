//! Gauss-Seidel on the matrix itself, for a finest level that changes after every few cycles. There a
//! copy in slices would cost as much to fill as it saves, and much memory.
//!
//! Where a row's earlier neighbours are just those left of its diagonal, the first sweep reads only
//! that half of the row, and its residual only the other. That residual is computed within the sweep,
//! as soon as its unknowns are known, while the row is still in the cache.
//!
//! A row usually needs the one swept just before it. So that it hardly waits, that value is kept in
//! a register, and enters only after all else has been summed and divided.

use crate::parallel::{Parts, Shared};
use crate::simd::{self, Direction};
use crate::sparse::schedule::Schedule;
use crate::sparse::{Matrix, Pattern};
use multiversion::multiversion;
use std::sync::Arc;

const NO_ROW: u32 = u32::MAX;

/// Threads share x and the residual without a race because a task writes only its own rows, and the
/// columns of those lie in that task or in another stage.
pub(super) struct InPlace {
    /// That holds for this pattern alone, so the sweeps take nothing but values from a matrix.
    pattern: Arc<Pattern>,
    schedule: Schedule,
    /// The rows that the schedule sweeps out of order with some neighbour.
    is_reordered: Vec<bool>,
    reordered: Vec<u32>,
    /// For each place of the sweep, a row whose residual can be computed there, or `NO_ROW`.
    completed: Vec<u32>,
    /// The other rows, whose residual waits for the end of the sweep.
    late: Vec<u32>,
    residual: Vec<f64>,
}

impl InPlace {
    pub(super) fn new(pattern: &Arc<Pattern>) -> Self {
        let size = pattern.row_count();
        let schedule = Schedule::new(pattern);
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
        let (completed, late) = plan_residuals(pattern, &schedule, &places, &is_reordered);
        let (pattern, residual) = (pattern.clone(), vec![0.0; size]);
        Self { pattern, schedule, is_reordered, reordered, completed, late, residual }
    }

    /// x = (D + L)⁻¹ b. Returns the residual, which is then just −U x.
    pub(super) fn forward_from_zero(
        &mut self,
        matrix: &Matrix,
        b: &[f64],
        x: &mut [f64],
    ) -> &[f64] {
        // A reordered row is read whole, so all its neighbours must start at zero.
        for &row in &self.reordered {
            self.pattern.columns(row as usize).iter().for_each(|&column| x[column as usize] = 0.0);
        }
        let mut residual = std::mem::take(&mut self.residual);
        let (rows, output) = (Rows::new(self, matrix, b, x), Shared::new(&mut residual));
        self.schedule.forward(|places| {
            forward(rows, &self.schedule.order()[places.clone()], &self.completed[places], output);
        });
        self.pattern.halo().exchange(1, x);
        let rows = Rows::new(self, matrix, b, x);
        Parts::of_rows(self.late.len())
            .for_each((), |range, ()| leftover(rows, &self.late[range], output));
        self.residual = residual;
        &self.residual
    }

    /// x = (D + U)⁻¹ (b − L x)
    pub(super) fn backward(&self, matrix: &Matrix, b: &[f64], x: &mut [f64]) {
        self.pattern.halo().exchange(1, x);
        let rows = Rows::new(self, matrix, b, x);
        self.schedule.backward(|places| backward(rows, &self.schedule.order()[places]));
    }

    /// What the two sweeps and the residual must move.
    pub(super) fn bytes_per_cycle(pattern: &Pattern) -> usize {
        // Each sweep reads the matrix, the row starts, the order and b, and writes x. The backward
        // one reads x too. The forward one reads which rows are complete, and writes their residual.
        2 * 12 * pattern.entry_count() + (2 * 24 + 8 + 4 + 8) * pattern.row_count()
    }
}

/// Gives each row's residual to the place where its last unknown is swept, if that is free and in
/// the row's own task. Returns the row for each place, and the rows that got none.
fn plan_residuals(
    pattern: &Pattern,
    schedule: &Schedule,
    places: &[u32],
    is_reordered: &[bool],
) -> (Vec<u32>, Vec<u32>) {
    let (mut completed, mut late) = (vec![NO_ROW; pattern.row_count()], Vec::new());
    for task in schedule.tasks() {
        for &row in &schedule.order()[task.clone()] {
            let columns = pattern.columns(row as usize).iter();
            let ready = columns.fold(0, |last, &j| last.max(places[j as usize] as usize));
            if ready < task.end && completed[ready] == NO_ROW && !is_reordered[row as usize] {
                completed[ready] = row;
            } else {
                late.push(row);
            }
        }
    }
    (completed, late)
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn forward(rows: Rows, order: &[u32], completed: &[u32], residual: Shared<f64>) {
    let (mut last_row, mut last) = (NO_ROW as usize, 0.0);
    for (&row, &completed) in order.iter().zip(completed) {
        let row = row as usize;
        let bound = if row.checked_sub(1) == Some(last_row) { last_row } else { row };
        // SAFETY: the pattern is the schedule's, so no coupling joins two tasks of one stage.
        unsafe {
            rows.prefetch(row, Direction::Forward);
            let mut sum = *rows.b.get_unchecked(row);
            if *rows.is_reordered.get_unchecked(row) {
                sum = rows.right(row, row, sum).0;
            }
            let (sum, at) = rows.left(row, bound, sum);
            let (coupling, diagonal) =
                if rows.column(at) == row { (0.0, at) } else { (rows.value(at), at + 1) };
            (last_row, last) = (row, solve(sum, rows.value(diagonal), coupling, last));
            rows.x.set(row, last);
            if completed != NO_ROW {
                let row = completed as usize;
                residual.set(row, rows.right(row, row, 0.0).0);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn leftover(rows: Rows, late: &[u32], residual: Shared<f64>) {
    for row in late.iter().map(|&row| row as usize) {
        // SAFETY: the matrix has these rows, each is listed once, and nobody writes x now.
        unsafe {
            let (mut sum, diagonal) = rows.right(row, row, 0.0);
            if rows.is_reordered[row] {
                sum += rows.left(row, row, rows.b[row]).0 - rows.value(diagonal) * rows.x.get(row);
            }
            residual.set(row, sum);
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn backward(rows: Rows, order: &[u32]) {
    let (mut last_row, mut last) = (NO_ROW as usize, 0.0);
    for &row in order.iter().rev() {
        let row = row as usize;
        let bound = if last_row == row + 1 { last_row } else { row };
        // SAFETY: as in the forward sweep.
        unsafe {
            rows.prefetch(row, Direction::Backward);
            let (sum, diagonal) = rows.left(row, row, *rows.b.get_unchecked(row));
            let (sum, at) = rows.right(row, bound, sum);
            let coupling = if at == diagonal { 0.0 } else { rows.value(at) };
            (last_row, last) = (row, solve(sum, rows.value(diagonal), coupling, last));
            rows.x.set(row, last);
        }
    }
}

/// The x for which diagonal · x + coupling · last = sum.
#[inline(always)]
fn solve(sum: f64, diagonal: f64, coupling: f64, last: f64) -> f64 {
    let inverse = if diagonal == 0.0 { 0.0 } else { 1.0 / diagonal };
    sum * inverse - (coupling * inverse) * last
}

/// Sums over half a row. Each walks from an end of the row towards the diagonal.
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
        let (pattern, is_reordered) = (&*smoother.pattern, &smoother.is_reordered[..]);
        assert_eq!(matrix.blocks().len(), pattern.entry_count(), "the pattern must not change");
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
    unsafe fn prefetch(self, row: usize, sweep: Direction) {
        // SAFETY: by the contract.
        let first = unsafe { *self.start.get_unchecked(row) } as usize;
        simd::prefetch(self.values.as_ptr().wrapping_add(first), sweep);
        simd::prefetch(self.columns.as_ptr().wrapping_add(first), sweep);
    }

    /// `from` − Σ a x over the columns below `bound`, and the entry after those.
    ///
    /// # Safety
    /// The matrix has this row, `bound` is not above it, and no other thread is writing x at its
    /// columns.
    #[inline(always)]
    unsafe fn left(self, row: usize, bound: usize, mut from: f64) -> (f64, usize) {
        // SAFETY: every row has its diagonal, which ends the walk.
        unsafe {
            let mut at = *self.start.get_unchecked(row) as usize;
            while self.column(at) < bound {
                from -= self.value(at) * self.x.get(self.column(at));
                at += 1;
            }
            (from, at)
        }
    }

    /// `from` − Σ a x over the columns above `bound`, and the entry before those.
    ///
    /// # Safety
    /// As for [`Self::left`], but `bound` is not below the row.
    #[inline(always)]
    unsafe fn right(self, row: usize, bound: usize, mut from: f64) -> (f64, usize) {
        // SAFETY: every row has its diagonal, which ends the walk.
        unsafe {
            let mut at = *self.start.get_unchecked(row + 1) as usize - 1;
            while self.column(at) > bound {
                from -= self.value(at) * self.x.get(self.column(at));
                at -= 1;
            }
            (from, at)
        }
    }

    #[inline(always)]
    unsafe fn column(self, at: usize) -> usize {
        // SAFETY: the callers pass an entry of the matrix.
        unsafe { *self.columns.get_unchecked(at) as usize }
    }

    #[inline(always)]
    unsafe fn value(self, at: usize) -> f64 {
        // SAFETY: as above.
        unsafe { *self.values.get_unchecked(at) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gallery;
    use crate::parallel::Team;

    #[test]
    fn the_sweeps_and_the_residual_equal_the_obvious_ones() {
        // A grid, with some couplings that reach far and go one way only.
        let (grid, mut random) = (gallery::poisson([9, 8, 40]), fastrand::Rng::with_seed(1));
        let size = grid.row_count();
        let row = |i: usize| grid.row(i).map(move |(j, &a)| (i as u32, j as u32, a));
        let far = |_| (random.u32(..size as u32), random.u32(..size as u32), [[-0.1]]);
        let entries: Vec<_> = (0..size).flat_map(row).chain((0..200).map(far)).collect();
        let (matrix, b) = (Matrix::from_entries(size, &entries), gallery::noise(size, 2));
        let left =
            |x: &[f64], i: usize| b[i] - matrix.row(i).map(|(j, a)| a[0][0] * x[j]).sum::<f64>();
        let relax = |x: &mut [f64], i: usize| x[i] += left(x, i) / matrix.diagonal(i)[0][0];
        let is_close = |x: &[f64], y: &[f64]| x.iter().zip(y).all(|(x, y)| (x - y).abs() < 1e-12);
        for threads in [1, 3] {
            Team::new(threads).unwrap().run(|| {
                let mut smoother = InPlace::new(matrix.pattern());
                let order = smoother.schedule.order().to_vec();
                let (mut x, mut expected) = (gallery::noise(size, 3), vec![0.0; size]);
                let residual = smoother.forward_from_zero(&matrix, &b, &mut x);
                order.iter().for_each(|&i| relax(&mut expected, i as usize));
                assert!(is_close(&x, &expected));
                assert!(is_close(residual, &(0..size).map(|i| left(&x, i)).collect::<Vec<_>>()));
                smoother.backward(&matrix, &b, &mut x);
                order.iter().rev().for_each(|&i| relax(&mut expected, i as usize));
                assert!(is_close(&x, &expected));
            });
        }
    }

    /// A caller may break its promise to keep the pattern. Following the new columns would then read
    /// what another thread is writing.
    #[test]
    fn the_sweeps_follow_only_the_couplings_that_were_scheduled() {
        let size = 2400;
        let ring = |reach: u32| {
            let row = |i| [(i, i, [[4.0]]), (i, (i + reach) % size, [[-3.0]])];
            Matrix::from_entries(size as usize, &Vec::from_iter((0..size).flat_map(row)))
        };
        let (near, far, b) = (ring(1), ring(size / 2), gallery::noise(size as usize, 1));
        let mut far_values = Matrix::zeros(near.pattern().clone());
        far_values.blocks_mut().copy_from_slice(far.blocks());
        Team::new(2).unwrap().run(|| {
            let sweep = |matrix: &Matrix| {
                let (mut smoother, mut x) = (InPlace::new(near.pattern()), vec![0.0; b.len()]);
                let residual = smoother.forward_from_zero(matrix, &b, &mut x).to_vec();
                smoother.backward(matrix, &b, &mut x);
                (x, residual)
            };
            assert!(sweep(&far) == sweep(&far_values));
        });
    }
}
