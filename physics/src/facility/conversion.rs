//! Reservoir volumes from surface volumes, at the field's average conditions.

use crate::case::{GAS, OIL, RateKind, WATER};
use crate::dual::{Scalar, dot};
use crate::properties::Pvt;
use std::array::from_fn;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FieldConditions<T = f64> {
    pub pressure: T,
    pub rs: T,
    pub rv: T,
}

/// Between nothing dissolved and the field's average, volume factors are linear over this many pieces.
const PIECES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VolumeConversion<T = f64> {
    conditions: FieldConditions<T>,
    /// Of the phases, from those with nothing dissolved in them to those at these conditions.
    volume_factors: [[T; 3]; PIECES + 1],
}

impl<T: Scalar> VolumeConversion<T> {
    pub fn new(pvt: &Pvt, conditions: FieldConditions<T>) -> Self {
        let FieldConditions { pressure, rs, rv } = conditions;
        let factors = |rs, rv| {
            [pvt.water(pressure), pvt.oil(pressure, rs), pvt.gas(pressure, rv)]
                .map(|phase| phase.shrinkage.recip())
        };
        let shares = from_fn(|piece| piece as f64 / PIECES as f64);
        Self { conditions, volume_factors: shares.map(|share| factors(rs * share, rv * share)) }
    }

    /// What each component's surface rate counts towards a rate of this kind.
    pub fn weights(&self, kind: RateKind, is_injected: bool) -> [T; 3] {
        match kind {
            RateKind::Surface(phase) => from_fn(|c| f64::from(c == phase as usize).into()),
            RateKind::Liquid => [1.0, 1.0, 0.0].map(T::from),
            _ if is_injected => self.volume_factors[0],
            _ => self.mixed_weights(self.conditions.rs, self.conditions.rv),
        }
    }

    /// The reservoir volume of a production, in which no more can dissolve than there is.
    pub fn produced(&self, surface: [T; 3]) -> T {
        let ratio =
            |of: usize, to: usize| surface[of] / surface[to].at_least(f64::MIN_POSITIVE.into());
        let rs = self.conditions.rs.at_most(ratio(GAS, OIL));
        let rv = self.conditions.rv.at_most(ratio(OIL, GAS));
        dot(self.mixed_weights(rs, rv), surface)
    }

    pub fn injected(&self, surface: [T; 3]) -> T {
        dot(self.volume_factors[0], surface)
    }

    fn mixed_weights(&self, rs: T, rv: T) -> [T; 3] {
        let factor = |phase: usize, ratio: T, average: T| {
            let place =
                if average.value() > 0.0 { ratio / average * PIECES as f64 } else { T::from(0.0) };
            let piece = (place.value() as usize).min(PIECES - 1);
            let [low, high] = [piece, piece + 1].map(|at| self.volume_factors[at][phase]);
            low + (high - low) * (place - piece as f64)
        };
        let (oil, gas) = (factor(OIL, rs, self.conditions.rs), factor(GAS, rv, self.conditions.rv));
        let (water, unmixed) = (self.volume_factors[0][WATER], -(rs * rv) + 1.0);
        [water, (oil - rs * gas) / unmixed, (gas - rv * oil) / unmixed]
    }
}

#[test]
fn oil_with_less_gas_than_the_average_has_its_own_volume_factor() {
    let case = crate::properties::tests::black_oil();
    let (pvt, pressure) = (Pvt::new(&case.pvt[0], case.phases).unwrap(), 200e5);
    let conversion = VolumeConversion::new(&pvt, FieldConditions { pressure, rs: 80.0, rv: 0.0 });
    let expected = 1.0 / pvt.oil(pressure, 60.0).shrinkage;
    assert!((conversion.produced([0.0, 1.0, 60.0]) - expected).abs() < 1e-12);
}
