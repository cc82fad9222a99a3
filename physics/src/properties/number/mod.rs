//! The numbers that the properties are written in: those of one cell, or of four cells abreast.
//!
//! A formula reads the same for both. It cannot branch on a value, since the cells may disagree, so
//! it chooses between two results, or hands a part to each cell in turn.

mod abreast;

pub(crate) use abreast::Abreast;

use crate::dual::{Arithmetic, Scalar, larger};

/// A loop of up to four rounds, written out. The formulas are inlined into one function, and with
/// thousands of small loops in it, that would take the compiler many minutes.
macro_rules! unrolled {
    (for $index:ident in 0..$count:tt $body:block) => {
        unrolled!($index in [0, 1, 2, 3] under $count $body)
    };
    (for $index:ident in 1..$count:tt $body:block) => {
        unrolled!($index in [1, 2, 3] under $count $body)
    };
    ($index:ident in [$($round:literal),+] under $count:tt $body:block) => {{
        const { assert!($count <= 4) };
        $(
            #[allow(unconditional_panic, reason = "it would be in a round that is left out")]
            if const { $round < $count } {
                let $index: usize = $round;
                $body
            }
        )+
    }};
}
pub(super) use unrolled;

/// The methods that [`Scalar`] has too mean the same here, in each lane.
pub trait Number: Arithmetic {
    /// Without derivatives.
    type Value: Values;
    /// That of one cell.
    type Single: Scalar;

    fn constant(value: Self::Value) -> Self;

    fn value(self) -> Self::Value;

    fn chain(self, value: Self::Value, slope: Self::Value) -> Self;

    /// The first where `sign` is at least 0, and otherwise the second.
    fn choose(sign: Self::Value, first: Self, second: Self) -> Self;

    /// Applies a formula to each cell's own share of the inputs.
    fn each<const I: usize, const O: usize>(
        cells: CellsOf<Self>,
        inputs: [Self; I],
        formula: impl Fn(usize, [Self::Single; I]) -> [Self::Single; O],
    ) -> [Self; O];

    #[inline(always)]
    fn at_most(self, limit: Self) -> Self {
        Self::choose(limit.value() - self.value(), self, limit)
    }

    #[inline(always)]
    fn at_least(self, limit: Self) -> Self {
        Self::choose(self.value() - limit.value(), self, limit)
    }

    #[inline(always)]
    fn times(self, factor: Self::Value) -> Self {
        self.chain(self.value() * factor, factor)
    }
}

/// A value for each lane.
pub trait Values: Number<Value = Self> {
    type Indices: Indices;

    fn from_fn(of_lane: impl Fn(usize) -> f64) -> Self;

    fn lane(self, lane: usize) -> f64;

    fn has_no_negative(self) -> bool;

    /// As [`larger`].
    fn larger(self, other: Self) -> Self;

    #[inline(always)]
    fn size(self) -> Self {
        self.larger(Self::from(0.0) - self)
    }

    #[inline(always)]
    fn gather(indices: Self::Indices, value: impl Fn(usize) -> f64) -> Self {
        Self::from_fn(
            #[inline(always)]
            |lane| value(indices.lane(lane)),
        )
    }
}

/// An index for each lane, such as that of its cell.
pub trait Indices: Copy {
    const LANES: usize;

    fn from_fn(of_lane: impl Fn(usize) -> usize) -> Self;

    fn lane(self, lane: usize) -> usize;

    #[inline(always)]
    fn agree_on<T: PartialEq>(self, trait_of: impl Fn(usize) -> T) -> bool {
        (1..Self::LANES).all(|lane| trait_of(self.lane(lane)) == trait_of(self.lane(0)))
    }
}

/// A cell's number, or those of four.
pub type CellsOf<T> = <<T as Number>::Value as Values>::Indices;

impl<T: Scalar> Number for T {
    type Value = f64;
    type Single = T;

    #[inline(always)]
    fn constant(value: f64) -> T {
        value.into()
    }

    #[inline(always)]
    fn value(self) -> f64 {
        Scalar::value(self)
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> T {
        Scalar::chain(self, value, slope)
    }

    #[inline(always)]
    fn choose(sign: f64, first: T, second: T) -> T {
        if sign >= 0.0 { first } else { second }
    }

    #[inline(always)]
    fn each<const I: usize, const O: usize>(
        cell: usize,
        inputs: [T; I],
        formula: impl Fn(usize, [T; I]) -> [T; O],
    ) -> [T; O] {
        formula(cell, inputs)
    }
}

impl Values for f64 {
    type Indices = usize;

    #[inline(always)]
    fn from_fn(of_lane: impl Fn(usize) -> f64) -> f64 {
        of_lane(0)
    }

    #[inline(always)]
    fn lane(self, _: usize) -> f64 {
        self
    }

    #[inline(always)]
    fn has_no_negative(self) -> bool {
        self >= 0.0 || self.is_nan()
    }

    #[inline(always)]
    fn larger(self, other: f64) -> f64 {
        larger(self, other)
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Indices for usize {
    const LANES: usize = 1;

    #[inline(always)]
    fn from_fn(of_lane: impl Fn(usize) -> usize) -> usize {
        of_lane(0)
    }

    #[inline(always)]
    fn lane(self, _: usize) -> usize {
        self
    }
}
