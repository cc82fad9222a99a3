//! The compact form of the factors' blocks, and their products with vectors.

use crate::simd::Lanes;
use crate::sparse::{Block, four};
use std::array::from_fn;

/// A block in single precision, column by column.
pub(super) type Compact<const N: usize> = [[f32; N]; N];

#[inline(always)]
pub(super) fn compact<const N: usize>(block: &Block<N>) -> Compact<N> {
    from_fn(|j| from_fn(|i| block[i][j] as f32))
}

/// A running sum of products of compact blocks and vectors.
pub(super) struct Sum<L, const N: usize> {
    lanes: L,
    plain: [f64; N],
}

impl<L: Lanes, const N: usize> Sum<L, N> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { lanes: L::splat(0.0), plain: [0.0; N] }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, block: &Compact<N>, x: [f64; N]) {
        // Two by two is one register. Three by three is read as overlapping fours, whose last
        // lanes are never used.
        if N == 2 {
            self.lanes = L::read_singles(four(block, 0))
                .mul_add(L::from_array([x[0], x[0], x[1], x[1]]), self.lanes);
        } else if N == 3 {
            let first = L::read_singles(four(block, 0)).mul_add(L::splat(x[0]), self.lanes);
            let second = L::read_singles(four(block, 3)) * L::splat(x[1]);
            let third = L::read_singles(four(block, 5)).rotated();
            self.lanes = first + third.mul_add(L::splat(x[2]), second);
        } else {
            self.plain = from_fn(|i| {
                (0..N).fold(self.plain[i], |sum, j| sum + f64::from(block[j][i]) * x[j])
            });
        }
    }

    #[inline(always)]
    pub(super) fn total(self) -> [f64; N] {
        let lanes = self.lanes.to_array();
        from_fn(|i| match N {
            2 => lanes[i] + lanes[i + 2],
            3 => lanes[i],
            _ => self.plain[i],
        })
    }
}
