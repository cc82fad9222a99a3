//! Dual numbers: a value that carries its derivatives with respect to `N` unknowns.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

pub trait Arithmetic:
    Copy
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
}

/// A number that formulas are written for once: `f64` gives values, [`Dual`] derivatives too.
pub trait Scalar: Arithmetic + AddAssign {
    fn value(self) -> f64;

    /// The chain rule: f(self), given f and f' at this point.
    fn chain(self, value: f64, slope: f64) -> Self;

    /// The same value, and the same derivatives only if `varies`.
    #[inline(always)]
    fn varying_if(self, varies: bool) -> Self {
        self.chain(self.value(), f64::from(varies))
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.chain(self.value().abs(), self.value().signum())
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let inverse = 1.0 / self.value();
        self.chain(inverse, -inverse * inverse)
    }

    /// The smaller of the two; `self` at a tie.
    #[inline(always)]
    fn at_most(self, limit: Self) -> Self {
        if self.value() > limit.value() { limit } else { self }
    }

    /// The larger of the two; `self` at a tie.
    #[inline(always)]
    fn at_least(self, limit: Self) -> Self {
        if self.value() < limit.value() { limit } else { self }
    }
}

impl Arithmetic for f64 {}

impl Scalar for f64 {
    #[inline(always)]
    fn value(self) -> f64 {
        self
    }

    #[inline(always)]
    fn chain(self, value: f64, _slope: f64) -> f64 {
        value
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Dual<const N: usize> {
    pub gradient: [f64; N],
    pub value: f64,
}

impl<const N: usize> Dual<N> {
    /// The unknown number `index`.
    #[inline(always)]
    pub fn unknown(value: f64, index: usize) -> Self {
        Self { value, gradient: from_fn(|k| if k == index { 1.0 } else { 0.0 }) }
    }
}

impl<const N: usize> Arithmetic for Dual<N> {}

impl<const N: usize> Scalar for Dual<N> {
    #[inline(always)]
    fn value(self) -> f64 {
        self.value
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, gradient: from_fn(|k| slope * self.gradient[k]) }
    }
}

impl<const N: usize> From<f64> for Dual<N> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value, gradient: [0.0; N] }
    }
}

/// Defines an operator by its value and by derivative number `k`.
macro_rules! operator {
    ($trait:ident::$method:ident($a:ident, $b:ident: $type:ty) = $value:expr, |$k:ident| $slope:expr) => {
        impl<const N: usize> $trait<$type> for Dual<N> {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "the product rule adds")]
            fn $method(self, $b: $type) -> Self {
                let $a = self;
                Self { value: $value, gradient: from_fn(|$k| $slope) }
            }
        }
    };
}

operator!(Add::add(a, b: Dual<N>) = a.value + b.value, |k| a.gradient[k] + b.gradient[k]);
operator!(Sub::sub(a, b: Dual<N>) = a.value - b.value, |k| a.gradient[k] - b.gradient[k]);
operator!(Mul::mul(a, b: Dual<N>) = a.value * b.value, |k| a.gradient[k] * b.value + a.value * b.gradient[k]);
operator!(Add::add(a, b: f64) = a.value + b, |k| a.gradient[k]);
operator!(Sub::sub(a, b: f64) = a.value - b, |k| a.gradient[k]);
operator!(Mul::mul(a, b: f64) = a.value * b, |k| a.gradient[k] * b);

impl<const N: usize> Div for Dual<N> {
    type Output = Self;

    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        Mul::mul(self, divisor.recip())
    }
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> AddAssign for Dual<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Of two arrays by phase or component.
#[inline(always)]
pub(crate) fn dot<T: Scalar + Mul<U, Output = T>, U: Copy>(a: [T; 3], b: [U; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// `f64::max` without its care for NaN, which costs in a loop over all cells.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
