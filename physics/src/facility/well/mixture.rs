//! Fluids that move together in a pipe, in equilibrium at its pressure.

use crate::case::{GAS, OIL, WATER};
use crate::dual::Scalar;
use crate::properties::Pvt;
use std::array::from_fn;

/// What some surface volumes become. Arrays are by phase.
pub(super) struct Mixture<T> {
    pub mass: T,
    pub volumes: [T; 3],
    pub densities: [T; 3],
    pub viscosities: [T; 3],
}

impl<T: Scalar> Mixture<T> {
    pub fn new(pvt: &Pvt, pressure: T, surface: [T; 3]) -> Self {
        let ratio = |of: usize, to: usize| match surface[to].value() > 0.0 {
            true => surface[of] / surface[to],
            false => T::from(0.0),
        };
        let rs = ratio(GAS, OIL).at_most(pvt.saturated_rs(pressure));
        let rv = ratio(OIL, GAS).at_most(pvt.saturated_rv(pressure));
        let phases = [pvt.water(pressure), pvt.oil(pressure, rs), pvt.gas(pressure, rv)];
        let unmixed = -(rs * rv) + 1.0;
        let amounts = [
            surface[WATER],
            (surface[OIL] - rv * surface[GAS]) / unmixed,
            (surface[GAS] - rs * surface[OIL]) / unmixed,
        ];
        let [water, oil, gas] = pvt.surface_density;
        let masses = [T::from(water), rs * gas + oil, rv * oil + gas];
        Self {
            mass: surface[WATER] * water + surface[OIL] * oil + surface[GAS] * gas,
            volumes: from_fn(|k| amounts[k] / phases[k].shrinkage),
            densities: from_fn(|k| masses[k] * phases[k].shrinkage),
            viscosities: phases.map(|phase| phase.shrinkage / phase.shrinkage_over_viscosity),
        }
    }

    fn volume(&self) -> T {
        self.volumes[0] + self.volumes[1] + self.volumes[2]
    }

    /// Each phase's share of the volume.
    pub fn shares(&self) -> [T; 3] {
        let per_volume = self.volume().recip();
        self.volumes.map(|volume| volume * per_volume)
    }

    pub fn density(&self) -> T {
        self.mass / self.volume()
    }

    /// The mean by volume.
    pub fn viscosity(&self) -> T {
        let [water, oil, gas] = from_fn(|k| self.volumes[k] * self.viscosities[k]);
        (water + oil + gas) / self.volume()
    }
}
