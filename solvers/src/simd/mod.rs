//! Four-lane vector arithmetic, with the instructions chosen when the program runs.
//!
//! The compiler vectorises long simple loops by itself, but not the arithmetic of small blocks and
//! dual numbers. Such a kernel is written once against [`Lanes`], and [`run`] gives it AVX2 with
//! fused multiply-add where the processor has them, and plain arrays elsewhere.

mod prefetch;

pub use prefetch::{Direction, fetch, prefetch, prefetch_ahead, prefetch_near, usual_row};

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::ops::{Add, Div, Mul, Sub};

pub trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn from_array(values: [f64; 4]) -> Self;

    fn from_singles(values: [f32; 4]) -> Self;

    fn to_array(self) -> [f64; 4];

    fn to_singles(self) -> [f32; 4];

    /// self × factor + term
    fn mul_add(self, factor: Self, term: Self) -> Self;

    /// In each lane, the first where self is at least 0, and otherwise the second.
    fn choose(self, first: Self, second: Self) -> Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; 4])
    }

    /// One load from memory. Given the values instead, the compiler takes overlapping loads apart.
    #[inline(always)]
    fn read(values: &[f64; 4]) -> Self {
        Self::from_array(*values)
    }

    #[inline(always)]
    fn read_singles(values: &[f32; 4]) -> Self {
        Self::from_singles(*values)
    }

    #[inline(always)]
    fn write(self, values: &mut [f64; 4]) {
        *values = self.to_array();
    }

    /// In each lane, self if it is the greater, and otherwise the other.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        let (a, b) = (self.to_array(), other.to_array());
        Self::from_array(from_fn(|lane| if a[lane] > b[lane] { a[lane] } else { b[lane] }))
    }

    /// Whether no lane is under 0.
    #[inline(always)]
    fn has_no_negative(self) -> bool {
        !self.to_array().iter().any(|&value| value < 0.0)
    }

    /// Lane j of register i changes places with lane i of register j.
    #[inline(always)]
    fn transposed(registers: [Self; 4]) -> [Self; 4] {
        from_fn(|i| Self::from_array(from_fn(|j| registers[j].to_array()[i])))
    }

    /// Each lane takes the next one's value, and the last the first's.
    #[inline(always)]
    fn rotated(self) -> Self {
        let [a, b, c, d] = self.to_array();
        Self::from_array([b, c, d, a])
    }

    /// One lane's value in all.
    #[inline(always)]
    fn spread(self, lane: usize) -> Self {
        Self::splat(self.to_array()[lane])
    }

    /// Up to four values, and then zeros.
    #[inline(always)]
    fn load<const N: usize>(values: &[f64; N]) -> Self {
        Self::from_array(from_fn(|lane| if lane < N { values[lane] } else { 0.0 }))
    }

    #[inline(always)]
    fn first<const N: usize>(self) -> [f64; N] {
        let lanes = self.to_array();
        from_fn(|lane| lanes[lane])
    }
}

/// Work to be compiled for each kind of [`Lanes`]. All that `run` calls must be inlined into it.
pub trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

pub fn run<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: the processor has both.
        return unsafe { avx2::run(kernel) };
    }
    run_portable(kernel)
}

#[inline(never)]
pub fn run_portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
}

/// Its methods are not forced inline, so that their loops are gone before they reach a kernel.
#[derive(Clone, Copy)]
pub struct Portable([f64; 4]);

macro_rules! lanewise {
    (#[$inline:meta] $type:ident: $($trait:ident::$method:ident($a:ident, $b:ident) = $result:expr;)+) => {$(
        impl $trait for $type {
            type Output = Self;

            #[$inline]
            fn $method(self, Self($b): Self) -> Self {
                let Self($a) = self;
                Self($result)
            }
        }
    )+};
}

lanewise! { #[inline] Portable:
    Add::add(a, b) = from_fn(|lane| a[lane] + b[lane]);
    Sub::sub(a, b) = from_fn(|lane| a[lane] - b[lane]);
    Mul::mul(a, b) = from_fn(|lane| a[lane] * b[lane]);
    Div::div(a, b) = from_fn(|lane| a[lane] / b[lane]);
}

impl Lanes for Portable {
    #[inline]
    fn from_array(values: [f64; 4]) -> Self {
        Self(values)
    }

    #[inline]
    fn from_singles(values: [f32; 4]) -> Self {
        Self(from_fn(|lane| values[lane].into()))
    }

    #[inline]
    fn to_array(self) -> [f64; 4] {
        self.0
    }

    #[inline]
    fn to_singles(self) -> [f32; 4] {
        from_fn(|lane| self.0[lane] as f32)
    }

    #[inline]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline]
    fn choose(self, Self(first): Self, Self(second): Self) -> Self {
        Self(from_fn(|lane| select_unpredictable(self.0[lane] >= 0.0, first[lane], second[lane])))
    }
}

/// `Avx2` is private and only [`avx2::run`] hands it out, so its methods run only where the
/// instructions exist. That is the safety argument for every block in this module.
#[cfg(target_arch = "x86_64")]
#[allow(clippy::undocumented_unsafe_blocks, reason = "see the module's comment")]
mod avx2 {
    use super::{Add, Div, Kernel, Lanes, Mul, Sub};
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[target_feature(enable = "avx2,fma")]
    pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256d);

    lanewise! { #[inline(always)] Avx2:
        Add::add(a, b) = unsafe { _mm256_add_pd(a, b) };
        Sub::sub(a, b) = unsafe { _mm256_sub_pd(a, b) };
        Mul::mul(a, b) = unsafe { _mm256_mul_pd(a, b) };
        Div::div(a, b) = unsafe { _mm256_div_pd(a, b) };
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn from_array([a, b, c, d]: [f64; 4]) -> Self {
            Self(unsafe { _mm256_setr_pd(a, b, c, d) })
        }

        #[inline(always)]
        fn from_singles([a, b, c, d]: [f32; 4]) -> Self {
            Self(unsafe { _mm256_cvtps_pd(_mm_setr_ps(a, b, c, d)) })
        }

        #[inline(always)]
        fn read(values: &[f64; 4]) -> Self {
            Self(unsafe { _mm256_loadu_pd(values.as_ptr()) })
        }

        #[inline(always)]
        fn read_singles(values: &[f32; 4]) -> Self {
            Self(unsafe { _mm256_cvtps_pd(_mm_loadu_ps(values.as_ptr())) })
        }

        #[inline(always)]
        fn write(self, values: &mut [f64; 4]) {
            unsafe { _mm256_storeu_pd(values.as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn larger(self, other: Self) -> Self {
            Self(unsafe { _mm256_max_pd(self.0, other.0) })
        }

        #[inline(always)]
        fn has_no_negative(self) -> bool {
            unsafe {
                _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, _mm256_setzero_pd())) == 0
            }
        }

        #[inline(always)]
        fn transposed([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
            unsafe {
                let even = [_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)];
                let odd = [_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)];
                [
                    Self(_mm256_permute2f128_pd::<0x20>(even[0], even[1])),
                    Self(_mm256_permute2f128_pd::<0x20>(odd[0], odd[1])),
                    Self(_mm256_permute2f128_pd::<0x31>(even[0], even[1])),
                    Self(_mm256_permute2f128_pd::<0x31>(odd[0], odd[1])),
                ]
            }
        }

        #[inline(always)]
        fn to_array(self) -> [f64; 4] {
            unsafe { transmute::<__m256d, [f64; 4]>(self.0) }
        }

        #[inline(always)]
        fn to_singles(self) -> [f32; 4] {
            unsafe { transmute::<__m128, [f32; 4]>(_mm256_cvtpd_ps(self.0)) }
        }

        #[inline(always)]
        fn mul_add(self, factor: Self, term: Self) -> Self {
            Self(unsafe { _mm256_fmadd_pd(self.0, factor.0, term.0) })
        }

        #[inline(always)]
        fn choose(self, Self(first): Self, Self(second): Self) -> Self {
            let mask = unsafe { _mm256_cmp_pd::<_CMP_GE_OQ>(self.0, _mm256_setzero_pd()) };
            Self(unsafe { _mm256_blendv_pd(second, first, mask) })
        }
    }
}
