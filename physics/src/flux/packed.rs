//! Dual numbers whose derivatives sit in one vector register, for the loops over all cells.

use crate::dual::{Dual, Scalar};
use permea_solvers::simd::Lanes;
use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A dual number at rest. Newton's method does not miss the derivatives' last digits, and the
/// fluxes are bound by the bytes that they read.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Stored<const N: usize> {
    pub value: f64,
    pub gradient: [f32; N],
}

impl<const N: usize> Stored<N> {
    pub const ZERO: Self = Self { value: 0.0, gradient: [0.0; N] };
}

/// A number that the assembly computes with. With `f64` it computes the
/// residual alone, and leaves the stored derivatives as they were.
pub(crate) trait Number<const N: usize>: Scalar {
    const HAS_GRADIENT: bool;

    fn new(value: f64, gradient: &[f64; N]) -> Self;

    #[inline(always)]
    fn unknown(value: f64, index: usize) -> Self {
        Self::new(value, &Dual::unknown(value, index).gradient)
    }

    #[inline(always)]
    fn load(stored: &Stored<N>) -> Self {
        let gradient = stored.gradient;
        Self::new(stored.value, &from_fn(|k| gradient[k].into()))
    }

    fn gradient(self) -> [f64; N];

    #[inline(always)]
    fn store(self, place: &mut Stored<N>) {
        if Self::HAS_GRADIENT {
            let gradient = self.gradient();
            place.gradient = from_fn(|k| gradient[k] as f32);
        }
        place.value = self.value();
    }
}

impl<const N: usize> Number<N> for f64 {
    const HAS_GRADIENT: bool = false;

    #[inline(always)]
    fn new(value: f64, _: &[f64; N]) -> f64 {
        value
    }

    #[inline(always)]
    fn gradient(self) -> [f64; N] {
        [0.0; N]
    }
}

impl<const N: usize> Number<N> for Dual<N> {
    const HAS_GRADIENT: bool = true;

    fn new(value: f64, gradient: &[f64; N]) -> Self {
        Self { value, gradient: *gradient }
    }

    fn gradient(self) -> [f64; N] {
        self.gradient
    }
}

/// Keep its arithmetic out of closures: one that is not inlined cannot use the vector instructions.
#[derive(Clone, Copy)]
pub(crate) struct Packed<L> {
    value: f64,
    /// Lanes past the number of unknowns mean nothing.
    gradient: L,
}

impl<L: Lanes, const N: usize> Number<N> for Packed<L> {
    const HAS_GRADIENT: bool = true;

    #[inline(always)]
    fn new(value: f64, gradient: &[f64; N]) -> Self {
        Self { value, gradient: L::load(gradient) }
    }

    #[inline(always)]
    fn load(stored: &Stored<N>) -> Self {
        let gradient = stored.gradient;
        let lanes = from_fn(|k| if k < N { gradient[k] } else { 0.0 });
        Self { value: stored.value, gradient: L::from_singles(lanes) }
    }

    #[inline(always)]
    fn gradient(self) -> [f64; N] {
        self.gradient.first()
    }
}

impl<L: Lanes> Scalar for Packed<L> {
    #[inline(always)]
    fn value(self) -> f64 {
        self.value
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, gradient: self.gradient * L::splat(slope) }
    }
}

impl<L: Lanes> From<f64> for Packed<L> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value, gradient: L::splat(0.0) }
    }
}

macro_rules! operators {
    ($($trait:ident::$method:ident($a:ident, $b:ident: $type:ty) = $value:expr, $gradient:expr;)+) => {$(
        impl<L: Lanes> $trait<$type> for Packed<L> {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "the rules for derivatives")]
            fn $method(self, $b: $type) -> Self {
                let $a = self;
                Self { value: $value, gradient: $gradient }
            }
        }
    )+};
}

operators! {
    Add::add(a, b: Self) = a.value + b.value, a.gradient + b.gradient;
    Sub::sub(a, b: Self) = a.value - b.value, a.gradient - b.gradient;
    Mul::mul(a, b: Self) = a.value * b.value, a.gradient.mul_add(L::splat(b.value), L::splat(a.value) * b.gradient);
    Div::div(a, b: Self) = a.value / b.value, (a * b.recip()).gradient;
    Add::add(a, b: f64) = a.value + b, a.gradient;
    Sub::sub(a, b: f64) = a.value - b, a.gradient;
    Mul::mul(a, b: f64) = a.value * b, a.gradient * L::splat(b);
}

impl<L: Lanes> Neg for Packed<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<L: Lanes> AddAssign for Packed<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
