//! The two triangular solves that apply the factors' inverse. Both vectors have every row.

use super::compact::{Compact, Sum};
use super::factors::Factors;
use crate::parallel::Shared;
use crate::simd::{self, Direction, Kernel, Lanes};
use std::array::from_fn;
use std::ops::Range;

/// z = (I + L)⁻¹ r
pub(super) struct Forward<'a, const N: usize> {
    pub(super) factors: &'a Factors<N>,
    pub(super) places: Range<usize>,
    pub(super) r: &'a [[f64; N]],
    pub(super) z: Shared<'a, [f64; N]>,
}

impl<const N: usize> Kernel for Forward<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { factors: Factors { plan, lower, .. }, places, r, z } = self;
        let (side, way) = ((plan.lower.entries(), &lower[..]), Direction::Forward);
        let rows = &plan.schedule.order()[places.clone()];
        for (&row, span) in rows.iter().zip(plan.lower.spans(places)) {
            let (row, r) = (row as usize, &r[row as usize]);
            simd::prefetch(r, way);
            simd::prefetch(z.address(row), way);
            // SAFETY: columns are rows of this task or of an earlier stage.
            unsafe { z.set(row, subtract::<L, N>(*r, side, span, way, z)) };
        }
    }
}

/// z = (D + U)⁻¹ z
pub(super) struct Backward<'a, const N: usize> {
    pub(super) factors: &'a Factors<N>,
    pub(super) places: Range<usize>,
    pub(super) z: Shared<'a, [f64; N]>,
}

impl<const N: usize> Kernel for Backward<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { factors: Factors { plan, upper, pivots, .. }, places, z } = self;
        let (side, way) = ((plan.upper.entries(), &upper[..]), Direction::Backward);
        let rows = plan.schedule.order()[places.clone()].iter().zip(&pivots[places.clone()]);
        for ((&row, pivot), span) in rows.zip(plan.upper.spans(places)).rev() {
            let (row, mut solution) = (row as usize, Sum::<L, N>::new());
            simd::prefetch(pivot, way);
            simd::prefetch(z.address(row), way);
            // SAFETY: columns are rows of this task or of a later stage, which is done.
            unsafe {
                solution.add(pivot, subtract::<L, N>(z.get(row), side, span, way, z));
                z.set(row, solution.total());
            }
        }
    }
}

/// from − Σ block · z[column], over a span of a factor's entries.
///
/// # Safety
/// The factor has the span. Its columns are in range of `z`, and no other thread is writing them.
#[inline(always)]
unsafe fn subtract<L: Lanes, const N: usize>(
    from: [f64; N],
    (columns, blocks): (&[u32], &[Compact<N>]),
    mut span: Range<usize>,
    direction: Direction,
    z: Shared<[f64; N]>,
) -> [f64; N] {
    let mut sum = Sum::<L, N>::new();
    simd::prefetch(columns.as_ptr().wrapping_add(span.start), direction);
    while let Some(entry) = direction.next(&mut span) {
        // SAFETY: by the contract.
        let (block, column) =
            unsafe { (blocks.get_unchecked(entry), *columns.get_unchecked(entry) as usize) };
        simd::prefetch_near(z.address(column), direction);
        simd::prefetch(block, direction);
        // SAFETY: by the contract.
        sum.add(block, unsafe { z.get(column) });
    }
    let total = sum.total();
    from_fn(|i| from[i] - total[i])
}
