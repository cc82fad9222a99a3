//! Dual numbers whose derivatives sit in one vector register, for the loop over all cells.

use crate::dual::{Dual, Scalar};
use permea_solvers::simd::Lanes;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A number that the assembly computes with. With `f64` it computes the residual alone.
pub(super) trait Number: Scalar {
    fn unknown<const N: usize>(value: f64, index: usize) -> Self;

    fn gradient<const N: usize>(self) -> [f64; N];

    fn single_gradient(self) -> [f32; 4];
}

impl Number for f64 {
    #[inline(always)]
    fn unknown<const N: usize>(value: f64, _: usize) -> f64 {
        value
    }

    #[inline(always)]
    fn gradient<const N: usize>(self) -> [f64; N] {
        [0.0; N]
    }

    #[inline(always)]
    fn single_gradient(self) -> [f32; 4] {
        [0.0; 4]
    }
}

/// Keep its arithmetic out of closures: one that is not inlined cannot use the vector instructions.
#[derive(Clone, Copy)]
pub(super) struct Packed<L> {
    value: f64,
    /// Lanes past the number of unknowns mean nothing.
    gradient: L,
}

impl<L: Lanes> Number for Packed<L> {
    #[inline(always)]
    fn unknown<const N: usize>(value: f64, index: usize) -> Self {
        Self { value, gradient: L::load(&Dual::<N>::unknown(value, index).gradient) }
    }

    #[inline(always)]
    fn gradient<const N: usize>(self) -> [f64; N] {
        self.gradient.first()
    }

    #[inline(always)]
    fn single_gradient(self) -> [f32; 4] {
        self.gradient.to_singles()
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
