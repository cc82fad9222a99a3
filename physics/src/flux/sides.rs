//! What the flux needs of the cell on each side, laid out to be read into vector registers.
//!
//! Values and derivatives lie apart, since a pass for the residual alone needs only the first. The
//! derivatives are in single precision: Newton's method does not miss their last digits.

use bytemuck::{Pod, Zeroable};
use permea_solvers::simd::Lanes;

/// The quantities of a phase. Its mobility is k_r / (B μ), in scaled volumes.
pub(super) const PRESSURE: usize = 0;
pub(super) const DENSITY: usize = 1;
pub(super) const MOBILITY: usize = 2;

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Flowing<const N: usize> {
    /// By quantity, and then by phase.
    pub values: [[f64; N]; 3],
    pub depth: f64,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Slopes<const N: usize> {
    /// By quantity, by phase, and then by unknown.
    pub values: [[[f32; N]; N]; 3],
    /// By phase: 0 if neither its mobility nor any slope of that is.
    pub is_mobile: [u8; 4],
}

/// The mobility of the gas in the oil, and of the oil in the gas. Those are the last two phases.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Carried {
    /// By the phase that carries.
    pub values: [f64; 4],
    /// Of those two, by unknown.
    pub slopes: [[f32; 4]; 2],
}

/// Declares that a record holds nothing but numbers, with no gaps between them.
macro_rules! plain {
    ($type:ty $(, $N:ident)?) => {
        // SAFETY: by the macro's contract.
        unsafe impl$(<const $N: usize>)? Zeroable for $type {}
        // SAFETY: as above.
        unsafe impl$(<const $N: usize>)? Pod for $type {}
    };
}
plain!(Flowing<N>, N);
plain!(Slopes<N>, N);
plain!(Carried);

impl<const N: usize> Flowing<N> {
    /// By phase. Lanes past the last mean nothing.
    #[inline(always)]
    pub(super) fn lanes<L: Lanes>(&self, quantity: usize) -> L {
        if N == 3 { L::read(four(self, N * quantity)) } else { L::load(&self.values[quantity]) }
    }
}

impl<const N: usize> Slopes<N> {
    /// One register of the block by phase and unknown, as in `BlockLanes`.
    #[inline(always)]
    pub(super) fn lanes<L: Lanes>(&self, quantity: usize, register: usize) -> L {
        match N {
            1 => L::splat(self.values[quantity][0][0].into()),
            _ => L::read_singles(four(self, N * (N * quantity + register))),
        }
    }
}

impl Carried {
    /// As [`Slopes::lanes`], by the phase that carries.
    #[inline(always)]
    pub(super) fn lanes<L: Lanes, const N: usize>(&self, register: usize) -> L {
        let [oil, gas] = &self.slopes;
        match N {
            2 => L::from_singles([oil[0], oil[1], gas[0], gas[1]]),
            _ => L::read_singles(&self.slopes[register - 1]),
        }
    }
}

/// Three numbers are read with the one after them, which takes one instruction and not three.
#[inline(always)]
fn four<T: Pod>(record: &impl Pod, first: usize) -> &[T; 4] {
    let numbers: &[T] = bytemuck::cast_slice(std::slice::from_ref(record));
    numbers[first..].first_chunk().expect("a record ends with a spare number")
}
