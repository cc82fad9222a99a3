//! Reservoir volumes from surface volumes, at the field's average conditions.

use crate::case::{GAS, OIL, RateKind, WATER};
use crate::properties::Pvt;
use std::array::from_fn;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FieldConditions {
    pub pressure: f64,
    pub rs: f64,
    pub rv: f64,
}

/// Between nothing dissolved and the field's average, volume factors are linear over this many pieces.
const PIECES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VolumeConversion {
    conditions: FieldConditions,
    /// Of the phases, from those with nothing dissolved in them to those at these conditions.
    volume_factors: [[f64; 3]; PIECES + 1],
}

impl VolumeConversion {
    pub fn new(pvt: &Pvt, conditions: FieldConditions) -> Self {
        let FieldConditions { pressure, rs, rv } = conditions;
        let factors = |rs, rv| {
            [pvt.water(pressure), pvt.oil(pressure, rs), pvt.gas(pressure, rv)]
                .map(|phase| 1.0 / phase.shrinkage)
        };
        let shares = from_fn(|piece| piece as f64 / PIECES as f64);
        Self { conditions, volume_factors: shares.map(|share| factors(share * rs, share * rv)) }
    }

    /// What each component's surface rate counts towards a rate of this kind.
    pub fn weights(&self, kind: RateKind, is_injected: bool) -> [f64; 3] {
        match kind {
            RateKind::Surface(phase) => from_fn(|c| f64::from(c == phase as usize)),
            RateKind::Liquid => [1.0, 1.0, 0.0],
            _ if is_injected => self.volume_factors[0],
            _ => self.mixed_weights(self.conditions.rs, self.conditions.rv),
        }
    }

    /// The reservoir volume of a production, in which no more can dissolve than there is.
    pub fn produced(&self, surface: [f64; 3]) -> f64 {
        let rs = self.conditions.rs.min(surface[GAS] / surface[OIL].max(f64::MIN_POSITIVE));
        let rv = self.conditions.rv.min(surface[OIL] / surface[GAS].max(f64::MIN_POSITIVE));
        self.mixed_weights(rs, rv).iter().zip(surface).map(|(weight, volume)| weight * volume).sum()
    }

    pub fn injected(&self, surface: [f64; 3]) -> f64 {
        self.volume_factors[0].iter().zip(surface).map(|(factor, volume)| factor * volume).sum()
    }

    fn mixed_weights(&self, rs: f64, rv: f64) -> [f64; 3] {
        let factor = |phase: usize, ratio: f64, average: f64| {
            let place = if average > 0.0 { ratio / average * PIECES as f64 } else { 0.0 };
            let piece = (place as usize).min(PIECES - 1);
            let [low, high] = [piece, piece + 1].map(|at| self.volume_factors[at][phase]);
            low + (high - low) * (place - piece as f64)
        };
        let (oil, gas) = (factor(OIL, rs, self.conditions.rs), factor(GAS, rv, self.conditions.rv));
        let water = self.volume_factors[0][WATER];
        [water, (oil - rs * gas) / (1.0 - rs * rv), (gas - rv * oil) / (1.0 - rs * rv)]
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
