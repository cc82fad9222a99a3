//! The dual numbers of four cells, with a vector register for the value and for each derivative.
//!
//! Each lane gets the bits that [`Dual`] would, so a cell's result does not depend on its company.

use super::{Indices, Number, Values, unrolled};
use crate::dual::{Arithmetic, Dual};
use permea_solvers::simd::Lanes;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// With `D` derivatives, which may be none. Keep its arithmetic out of closures: one that is not
/// inlined cannot use the vector instructions.
#[derive(Clone, Copy)]
pub struct Abreast<L, const D: usize> {
    pub value: L,
    pub gradient: [L; D],
}

impl<L: Lanes, const D: usize> Abreast<L, D> {
    /// The unknown number `index`.
    #[inline(always)]
    pub fn unknown(values: Abreast<L, 0>, index: usize) -> Self {
        let mut unknown = Self::constant(values);
        if index < D {
            unknown.gradient[index] = L::splat(1.0);
        }
        unknown
    }

    #[inline(always)]
    pub fn single(&self, lane: usize) -> Dual<D> {
        let mut single = Dual::from(self.value.to_array()[lane]);
        unrolled!(for k in 0..D {
            single.gradient[k] = self.gradient[k].to_array()[lane];
        });
        single
    }

    #[inline(always)]
    fn together([a, b, c, d]: [&Dual<D>; 4]) -> Self {
        let mut all = Self::from(0.0);
        all.value = L::from_array([a.value, b.value, c.value, d.value]);
        unrolled!(for k in 0..D {
            all.gradient[k] =
                L::from_array([a.gradient[k], b.gradient[k], c.gradient[k], d.gradient[k]]);
        });
        all
    }
}

impl<L: Lanes, const D: usize> Arithmetic for Abreast<L, D> {}

impl<L: Lanes, const D: usize> Number for Abreast<L, D> {
    type Value = Abreast<L, 0>;
    type Single = Dual<D>;

    #[inline(always)]
    fn constant(values: Abreast<L, 0>) -> Self {
        Self { value: values.value, gradient: [L::splat(0.0); D] }
    }

    #[inline(always)]
    fn value(self) -> Abreast<L, 0> {
        Abreast { value: self.value, gradient: [] }
    }

    #[inline(always)]
    fn chain(mut self, values: Abreast<L, 0>, slopes: Abreast<L, 0>) -> Self {
        unrolled!(for k in 0..D {
            self.gradient[k] = self.gradient[k] * slopes.value;
        });
        Self { value: values.value, ..self }
    }

    #[inline(always)]
    fn choose(sign: Abreast<L, 0>, mut first: Self, second: Self) -> Self {
        unrolled!(for k in 0..D {
            first.gradient[k] = sign.value.choose(first.gradient[k], second.gradient[k]);
        });
        Self { value: sign.value.choose(first.value, second.value), ..first }
    }

    #[inline(always)]
    fn each<const I: usize, const O: usize>(
        cells: [usize; 4],
        inputs: [Self; I],
        formula: impl Fn(usize, [Dual<D>; I]) -> [Dual<D>; O],
    ) -> [Self; O] {
        let (mut arguments, mut results) = ([0.0.into(); I], [[0.0.into(); O]; 4]);
        for lane in 0..4 {
            if lane > 0 && cells[lane] == cells[lane - 1] {
                results[lane] = results[lane - 1];
                continue;
            }
            for i in 0..I {
                arguments[i] = inputs[i].single(lane);
            }
            results[lane] = formula(cells[lane], arguments);
        }
        let ([a, b, c, d], mut outputs) = (&results, [Self::from(0.0); O]);
        for o in 0..O {
            outputs[o] = Self::together([&a[o], &b[o], &c[o], &d[o]]);
        }
        outputs
    }
}

impl<L: Lanes> Values for Abreast<L, 0> {
    type Indices = [usize; 4];

    #[inline(always)]
    fn from_fn(of: impl Fn(usize) -> f64) -> Self {
        Self { value: L::from_array([of(0), of(1), of(2), of(3)]), gradient: [] }
    }

    #[inline(always)]
    fn lane(self, lane: usize) -> f64 {
        self.value.to_array()[lane]
    }

    #[inline(always)]
    fn has_no_negative(self) -> bool {
        self.value.has_no_negative()
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self { value: self.value.larger(other.value), gradient: [] }
    }
}

impl Indices for [usize; 4] {
    const LANES: usize = 4;

    #[inline(always)]
    fn from_fn(of: impl Fn(usize) -> usize) -> Self {
        [of(0), of(1), of(2), of(3)]
    }

    #[inline(always)]
    fn lane(self, lane: usize) -> usize {
        self[lane]
    }
}

impl<L: Lanes, const D: usize> From<f64> for Abreast<L, D> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { value: L::splat(value), gradient: [L::splat(0.0); D] }
    }
}

/// Defines each operator by its value and by derivative number `k`.
macro_rules! operators {
    ($($trait:ident::$method:ident($a:ident, $b:ident: $type:ty) = $value:expr, |$k:ident| $slope:expr;)+) => {$(
        impl<L: Lanes, const D: usize> $trait<$type> for Abreast<L, D> {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl, reason = "the rules for derivatives")]
            fn $method(self, $b: $type) -> Self {
                let ($a, mut gradient) = (self, self.gradient);
                unrolled!(for $k in 0..D {
                    gradient[$k] = $slope;
                });
                Self { value: $value, gradient }
            }
        }
    )+};
}

operators! {
    Add::add(a, b: Self) = a.value + b.value, |k| a.gradient[k] + b.gradient[k];
    Sub::sub(a, b: Self) = a.value - b.value, |k| a.gradient[k] - b.gradient[k];
    Mul::mul(a, b: Self) = a.value * b.value, |k| a.gradient[k] * b.value + a.value * b.gradient[k];
    Add::add(a, b: f64) = a.value + L::splat(b), |k| a.gradient[k];
    Sub::sub(a, b: f64) = a.value - L::splat(b), |k| a.gradient[k];
    Mul::mul(a, b: f64) = a.value * L::splat(b), |k| a.gradient[k] * L::splat(b);
}

impl<L: Lanes, const D: usize> Div for Abreast<L, D> {
    type Output = Self;

    #[inline(always)]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the rules for derivatives")]
    fn div(self, divisor: Self) -> Self {
        let inverse = Abreast { value: L::splat(1.0) / divisor.value, gradient: [] };
        self * divisor.chain(inverse, -inverse * inverse)
    }
}

impl<L: Lanes, const D: usize> Neg for Abreast<L, D> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}
