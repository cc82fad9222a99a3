//! The operators and functions of formulas. NaN is undefined.

use crate::case::{Comparison, Function, Operator, Reduction};

/// Two numbers are equal if they differ by no more than this share of the larger.
pub(super) fn holds(comparison: Comparison, a: f64, b: f64, tolerance: f64) -> bool {
    let is_equal = (a - b).abs() <= tolerance * a.abs().max(b.abs());
    match comparison {
        Comparison::Less => a < b,
        Comparison::AtMost => a < b || is_equal,
        Comparison::Equal => is_equal,
        Comparison::Unequal => !is_equal,
        Comparison::AtLeast => a > b || is_equal,
        Comparison::Greater => a > b,
    }
}

pub(super) fn operate(operator: Operator, a: f64, b: f64, tolerance: f64) -> f64 {
    use Operator::*;
    match operator {
        UnionAdd | UnionMultiply | UnionGreatest | UnionLeast if a.is_nan() => b,
        UnionAdd | UnionMultiply | UnionGreatest | UnionLeast if b.is_nan() => a,
        _ if a.is_nan() || b.is_nan() => f64::NAN,
        Add | UnionAdd => a + b,
        Subtract => a - b,
        Multiply | UnionMultiply => a * b,
        Divide => a / b,
        Power => a.powf(b),
        UnionGreatest => a.max(b),
        UnionLeast => a.min(b),
        Compare(comparison) => holds(comparison, a, b, tolerance).into(),
    }
}

/// Of no defined element it is undefined.
pub(super) fn reduce(reduction: Reduction, values: &[f64]) -> f64 {
    let defined = || values.iter().copied().filter(|value| !value.is_nan());
    let (count, sum) =
        (defined().count() as f64, |of: fn(f64) -> f64| defined().map(of).sum::<f64>());
    match reduction {
        _ if count == 0.0 => f64::NAN,
        Reduction::Sum => defined().sum(),
        Reduction::Product => defined().product(),
        Reduction::ArithmeticMean => defined().sum::<f64>() / count,
        Reduction::GeometricMean => (sum(f64::ln) / count).exp(),
        Reduction::HarmonicMean => count / sum(f64::recip),
        Reduction::Greatest => defined().fold(f64::MIN, f64::max),
        Reduction::Least => defined().fold(f64::MAX, f64::min),
        Reduction::Norm1 => sum(f64::abs),
        Reduction::Norm2 => sum(|value| value * value).sqrt(),
        Reduction::NormInfinity => defined().map(f64::abs).fold(0.0, f64::max),
    }
}

pub(super) fn of_elements(function: Function, values: &mut [f64], random: &mut Random) {
    use Function::*;
    if let RankAscending | RankDescending = function {
        return rank(values, if function == RankAscending { 1.0 } else { -1.0 });
    }
    for value in values {
        *value = match function {
            IsDefined => (!value.is_nan()).into(),
            Undefined if value.is_nan() => 1.0,
            Undefined => f64::NAN,
            _ if value.is_nan() => continue,
            Defined => 1.0,
            Negative => -*value,
            Absolute => value.abs(),
            Exp => value.exp(),
            Ln => value.ln(),
            Log => value.log10(),
            Nearest => value.round(),
            RandomUniform => 2.0 * random.share() - 1.0,
            RandomNormal => random.normal(),
            RankAscending | RankDescending | Reduce(_) => unreachable!("it needs the whole set"),
        };
    }
}

/// Each defined element becomes its place, from 1. Equal ones keep the order of their owners.
fn rank(values: &mut [f64], sign: f64) {
    let mut order = Vec::from_iter((0..values.len()).filter(|&at| !values[at].is_nan()));
    // Adding 0 turns −0 into 0.
    order.sort_by(|&a, &b| (sign * values[a] + 0.0).total_cmp(&(sign * values[b] + 0.0)));
    (1..).zip(order).for_each(|(place, at)| values[at] = f64::from(place));
}

/// SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators"). It is seeded
/// afresh for each evaluation, so a run has no generator to store.
pub(super) struct Random(u64);

impl Random {
    pub fn new(seeds: [u64; 3]) -> Self {
        seeds.into_iter().fold(Self(0), |mut random, seed| Self(random.bits() ^ seed))
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Above 0, and up to 1.
    fn share(&mut self) -> f64 {
        (1 + (self.bits() >> 11)) as f64 / (1u64 << 53) as f64
    }

    /// Box and Muller, "A note on the generation of random normal deviates".
    fn normal(&mut self) -> f64 {
        (-2.0 * self.share().ln()).sqrt() * (std::f64::consts::TAU * self.share()).cos()
    }
}
