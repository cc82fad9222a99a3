//! The smoother of a level: a forward sweep before the coarse correction, and a backward one after.
//!
//! It keeps the matrix as L + D + U in the order of the sweep, in slices and in single precision.
//! Each rank sweeps its own rows, with the ghosts held still.

use super::colouring;
use super::triangle::{self, Triangle};
use crate::parallel::rows::Rows;
use crate::parallel::{ByRow, Shared};
use crate::simd::Direction::{self, Backward, Forward};
use crate::simd::{self, Kernel, Lanes};
use crate::sparse::schedule::Schedule;
use crate::sparse::sliced::{self, Across, Layer, WIDTH, add_products};
use crate::sparse::{Matrix, Pattern};
use std::ops::Range;

pub(super) struct GaussSeidel {
    schedule: Schedule<Across<u32>>,
    /// −L and −U, in multiples of `unit`, which keeps any matrix within single precision's range.
    lower: Triangle,
    upper: Triangle,
    unit: f64,
    inverse_diagonal: Vec<Across<f64>>,
    residual: Vec<f64>,
    column_count: usize,
}

impl GaussSeidel {
    /// The forward sweep starts with the rows that `is_first` names.
    pub(super) fn new(pattern: &Pattern, is_first: impl Fn(usize) -> bool) -> Self {
        let schedule = colouring::slices(pattern, is_first);
        let (lower, upper) = triangle::split(pattern, schedule.order());
        Self {
            lower,
            upper,
            unit: 1.0,
            inverse_diagonal: vec![[0.0; WIDTH]; schedule.order().len()],
            residual: vec![0.0; pattern.row_count()],
            column_count: pattern.column_count(),
            schedule,
        }
    }

    pub(super) fn refresh(&mut self, matrix: &Matrix) {
        let mut diagonals = (0..matrix.row_count()).map(|row| matrix.diagonal(row)[0][0].abs());
        self.unit = diagonals.find(|size| size.is_normal()).unwrap_or(1.0);
        let Self { schedule, lower, upper, unit, inverse_diagonal, .. } = self;
        let (rows, sources) = (schedule.order(), [&lower.sources, &upper.sources]);
        let outputs = (lower.slices.by_row(), upper.slices.by_row(), &mut inverse_diagonal[..]);
        sliced::parts(rows.len()).for_each(outputs, |slices, outputs| {
            simd::run(Refresh { matrix, scale: 1.0 / *unit, rows, sources, slices, outputs });
        });
    }

    /// x = (D + L)⁻¹ b. Returns the residual, which is then just −U x.
    pub(super) fn forward_from_zero(
        &mut self,
        pattern: &Pattern,
        b: &[f64],
        x: &mut [f64],
    ) -> &[f64] {
        let mut residual = std::mem::take(&mut self.residual);
        let sweep = Sweep::new(self, &b[..residual.len()], x);
        self.schedule.forward(|slices| simd::run(ForwardSweep(sweep, slices)));
        pattern.halo().exchange(1, x);
        let (sweep, output) = (Sweep::new(self, b, x), Shared::new(&mut residual));
        let parts = sliced::parts(self.inverse_diagonal.len());
        parts.share((), |slices, ()| simd::run(Residual(sweep, slices, output)));
        self.residual = residual;
        &self.residual
    }

    /// x = (D + U)⁻¹ (b − L x)
    pub(super) fn backward(&self, pattern: &Pattern, b: &[f64], x: &mut [f64]) {
        pattern.halo().exchange(1, x);
        let sweep = Sweep::new(self, &b[..self.residual.len()], x);
        self.schedule.backward(|slices| simd::run(BackwardSweep(sweep, slices)));
    }

    /// What the two sweeps and the residual must move, without the slices' padding.
    pub(super) fn bytes_per_cycle(pattern: &Pattern) -> usize {
        let (rows, couplings) = (pattern.row_count(), pattern.entry_count() - pattern.row_count());
        // Each pass reads the order. A sweep reads b and the diagonal, and writes x, which the
        // backward one reads too. The residual reads one vector and writes another.
        2 * 8 * couplings + (3 * 4 + 3 * 8 + 4 * 8 + 2 * 8) * rows
    }
}

struct Refresh<'a> {
    matrix: &'a Matrix,
    scale: f64,
    rows: &'a [Across<u32>],
    sources: [&'a Rows<Across<u32>>; 2],
    slices: Range<usize>,
    outputs: (ByRow<'a, Layer>, ByRow<'a, Layer>, &'a mut [Across<f64>]),
}

impl Kernel for Refresh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { matrix, scale, rows, sources, slices, outputs: (lower, upper, inverses) } = self;
        let entries = matrix.blocks().as_flattened().as_flattened();
        for ((slice, inverse), (lower, upper)) in
            slices.zip(inverses).zip(lower.rows().zip(upper.rows()))
        {
            let below = triangle::fill::<L>(lower, sources[0].row(slice), entries, -scale);
            let above = triangle::fill::<L>(upper, sources[1].row(slice), entries, -scale);
            let lost = sliced::join([below[0] + above[0], below[1] + above[1]]);
            // The diagonal takes up the rounding, so that each row keeps its sum.
            for lane in 0..WIDTH {
                inverse[lane] = matrix.diagonal(rows[slice][lane] as usize)[0][0];
            }
            for lane in 0..WIDTH {
                let diagonal = inverse[lane] * scale - lost[lane];
                inverse[lane] = if diagonal == 0.0 { 0.0 } else { 1.0 / diagonal };
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Sweep<'a> {
    smoother: &'a GaussSeidel,
    scale: f64,
    /// It has every row.
    b: &'a [f64],
    x: Shared<'a, f64>,
}

impl<'a> Sweep<'a> {
    fn new(smoother: &'a GaussSeidel, b: &'a [f64], x: &'a mut [f64]) -> Self {
        let x = Shared::new(&mut x[..smoother.column_count]);
        Self { smoother, scale: 1.0 / smoother.unit, b, x }
    }

    #[inline(always)]
    fn add<L: Lanes>(self, sums: [L; 2], side: &Triangle, slice: usize, way: Direction) -> [L; 2] {
        // SAFETY: x has every column, and no coupling joins two tasks of one stage.
        unsafe { add_products(sums, side.slices.row(slice), way, self.x.address(0)) }
    }

    /// Solves the equations of a slice, given their sums over the other unknowns.
    #[inline(always)]
    fn relax<L: Lanes>(self, slice: usize, sums: [L; 2], way: Direction) {
        let rows = &self.smoother.schedule.order()[slice];
        let inverse = &self.smoother.inverse_diagonal[slice];
        simd::prefetch(rows, way);
        simd::prefetch(inverse, way);
        for half in 0..2 {
            let rows = rows.as_chunks::<4>().0[half];
            let row = |lane: usize| rows[lane] as usize;
            simd::prefetch_near(self.b.as_ptr().wrapping_add(row(0)), way);
            simd::prefetch_near(self.x.address(row(0)), way);
            // SAFETY: b has every row.
            let b = L::from_array(std::array::from_fn(|lane| unsafe {
                *self.b.get_unchecked(row(lane))
            }));
            let total = b.mul_add(L::splat(self.scale), sums[half]);
            let x = (total * L::from_array(inverse.as_chunks().0[half])).to_array();
            // SAFETY: the rows belong to this task.
            (0..4).for_each(|lane| unsafe { self.x.set(row(lane), x[lane]) });
        }
    }
}

struct ForwardSweep<'a>(Sweep<'a>, Range<usize>);

impl Kernel for ForwardSweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(sweep, slices) = self;
        for slice in slices {
            let sums = sweep.add([L::splat(0.0); 2], &sweep.smoother.lower, slice, Forward);
            sweep.relax(slice, sums, Forward);
        }
    }
}

struct BackwardSweep<'a>(Sweep<'a>, Range<usize>);

impl Kernel for BackwardSweep<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(sweep, slices) = self;
        let GaussSeidel { lower, upper, .. } = sweep.smoother;
        for slice in slices.rev() {
            let sums = sweep.add([L::splat(0.0); 2], lower, slice, Backward);
            sweep.relax(slice, sweep.add(sums, upper, slice, Backward), Backward);
        }
    }
}

struct Residual<'a>(Sweep<'a>, Range<usize>, Shared<'a, f64>);

impl Kernel for Residual<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self(sweep, slices, residual) = self;
        let GaussSeidel { schedule, upper, unit, .. } = sweep.smoother;
        // Without couplings, a residual is the zero that it has always been.
        for slice in slices.filter(|&slice| !upper.slices.row(slice).is_empty()) {
            let sums = sliced::join(sweep.add([L::splat(0.0); 2], upper, slice, Forward));
            let rows = &schedule.order()[slice];
            simd::prefetch(rows, Forward);
            simd::prefetch_near(residual.address(rows[0] as usize), Forward);
            simd::prefetch_near(residual.address(rows[WIDTH / 2] as usize), Forward);
            for (row, sum) in (*rows).into_iter().zip(sums) {
                // SAFETY: each row is in one slice.
                unsafe { residual.set(row as usize, sum * unit) };
            }
        }
    }
}
