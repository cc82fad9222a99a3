//! A matrix's small block while it is worked on.

use super::{Block, block};
use crate::simd::Lanes;
use std::array::from_fn;
use std::ops::{Add, Sub};

/// Two by two fills the first register. Otherwise each row has one, whose last lanes mean nothing.
#[derive(Clone, Copy)]
pub struct BlockLanes<L, const N: usize> {
    pub registers: [L; N],
    /// In their place, if a row is too long for one.
    plain: Block<N>,
}

impl<L: Lanes, const N: usize> BlockLanes<L, N> {
    const FITS: bool = N <= 4;

    #[inline(always)]
    pub fn zero() -> Self {
        Self { registers: [L::splat(0.0); N], plain: block::zero() }
    }

    /// Three by three is read as overlapping fours, which needs no blending.
    #[inline(always)]
    pub fn read(block: &Block<N>) -> Self {
        let mut own = Self { plain: *block, ..Self::zero() };
        for row in 0..N {
            own.registers[row] = match (N, row) {
                (2, _) => L::read(four(block, 0)),
                (3, 0 | 1) => L::read(four(block, 3 * row)),
                (3, _) => L::read(four(block, 5)).rotated(),
                _ => L::load(&block[row]),
            };
        }
        own
    }

    #[inline(always)]
    pub fn write(self, block: &mut Block<N>) {
        if N != 3 {
            return *block = self.to_block();
        }
        for row in 0..2 {
            let entries = block.as_flattened_mut()[3 * row..].first_chunk_mut();
            self.registers[row].write(entries.expect("the next row follows"));
        }
        block[2] = self.registers[2].first();
    }

    #[inline(always)]
    pub fn to_block(self) -> Block<N> {
        let mut block = self.plain;
        for row in (0..N).filter(|_| Self::FITS) {
            let (register, first) = if N == 2 { (0, 2 * row) } else { (row, 0) };
            let lanes = self.registers[register].to_array();
            block[row] = from_fn(|column| lanes[first + column]);
        }
        block
    }

    /// From a number for each row, the number for each lane of a register.
    #[inline(always)]
    pub fn by_row(numbers: L, register: usize) -> L {
        let [a, b, ..] = numbers.to_array();
        if N == 2 { L::from_array([a, a, b, b]) } else { numbers.spread(register) }
    }

    /// self + sign · a b
    #[inline(always)]
    pub fn add_product(mut self, sign: f64, a: &Block<N>, b: &Block<N>) -> Self {
        if !Self::FITS {
            block::add_scaled(&mut self.plain, sign, &block::product(a, b));
            return self;
        }
        let rows = Self::read(b).registers;
        for i in 0..N {
            for k in 0..N {
                let (left, right) = match N {
                    2 => (
                        L::from_array([a[0][k], a[0][k], a[1][k], a[1][k]]),
                        L::from_array([b[k][0], b[k][1], b[k][0], b[k][1]]),
                    ),
                    _ => (L::splat(a[i][k]), rows[k]),
                };
                self.registers[i] = (L::splat(sign) * left).mul_add(right, self.registers[i]);
            }
        }
        self
    }
}

macro_rules! entrywise {
    ($($trait:ident::$method:ident),+) => {$(
        impl<L: Lanes, const N: usize> $trait for BlockLanes<L, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for i in 0..N {
                    self.registers[i] = self.registers[i].$method(other.registers[i]);
                    self.plain[i] = from_fn(|j| self.plain[i][j].$method(other.plain[i][j]));
                }
                self
            }
        }
    )+};
}
entrywise!(Add::add, Sub::sub);

/// Four consecutive entries of a block.
#[inline(always)]
pub fn four<T, const N: usize>(block: &[[T; N]; N], first: usize) -> &[T; 4] {
    block.as_flattened()[first..].first_chunk().expect("the block has them")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{self, Kernel};

    struct Check<const N: usize>;

    impl<const N: usize> Kernel for Check<N> {
        type Output = ();

        #[inline(always)]
        fn run<L: Lanes>(self) {
            let whole = |seed| from_fn(|i| from_fn(|j| ((seed * (N * i + j + 1)) % 11) as f64));
            let [a, b, c]: [Block<N>; 3] = [2, 3, 7].map(whole);
            let (mut found, mut expected) = (a, c);
            let sum = BlockLanes::<L, N>::read(&c).add_product(-1.0, &a, &b);
            (sum + BlockLanes::read(&a) - BlockLanes::read(&b)).write(&mut found);
            for (scale, term) in [(-1.0, block::product(&a, &b)), (1.0, a), (-1.0, b)] {
                block::add_scaled(&mut expected, scale, &term);
            }
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn every_layout_computes_as_plain_blocks_do() {
        fn check<const N: usize>() {
            simd::run(Check::<N>);
            simd::run_portable(Check::<N>);
        }
        [check::<1>, check::<2>, check::<3>, check::<4>, check::<5>].iter().for_each(|it| it());
    }
}
