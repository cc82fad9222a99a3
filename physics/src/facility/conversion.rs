//! Reservoir volumes from surface volumes, at the field's average conditions.

use crate::case::{GAS, OIL, RateKind};
use crate::properties::Pvt;
use std::array::from_fn;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FieldConditions {
    pub pressure: f64,
    pub rs: f64,
    pub rv: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VolumeConversion {
    conditions: FieldConditions,
    /// Of the phases at those conditions, and of each with nothing dissolved in it.
    volume_factors: [f64; 3],
    pure_volume_factors: [f64; 3],
}

impl VolumeConversion {
    pub fn new(pvt: &Pvt, conditions: FieldConditions) -> Self {
        let FieldConditions { pressure, rs, rv } = conditions;
        let factors = |rs, rv| {
            [pvt.water(pressure), pvt.oil(pressure, rs), pvt.gas(pressure, rv)]
                .map(|phase| 1.0 / phase.shrinkage)
        };
        Self { conditions, volume_factors: factors(rs, rv), pure_volume_factors: factors(0.0, 0.0) }
    }

    /// What each component's surface rate counts towards a rate of this kind.
    pub fn weights(&self, kind: RateKind, is_injected: bool) -> [f64; 3] {
        match kind {
            RateKind::Surface(phase) => from_fn(|c| f64::from(c == phase as usize)),
            RateKind::Liquid => [1.0, 1.0, 0.0],
            _ if is_injected => self.pure_volume_factors,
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
        self.pure_volume_factors.iter().zip(surface).map(|(factor, volume)| factor * volume).sum()
    }

    fn mixed_weights(&self, rs: f64, rv: f64) -> [f64; 3] {
        let [water, oil, gas] = self.volume_factors;
        [water, (oil - rs * gas) / (1.0 - rs * rv), (gas - rv * oil) / (1.0 - rs * rv)]
    }
}
