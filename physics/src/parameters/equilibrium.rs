//! The parameters that a run takes from its initial state.

use crate::case::Initial;
use crate::flux::region_thresholds;
use crate::initial::tabulated_capillary_pressure;
use crate::prepared::PreparedCase;
use std::collections::BTreeMap;

impl PreparedCase {
    /// What a run that restarts from this one cannot find again.
    /// Each threshold is its two regions and its pressure.
    pub fn equilibrium(&self) -> BTreeMap<String, Vec<f64>> {
        let Self { case, grid, initial, .. } = self;
        let is_scaled =
            matches!(case.initial, Initial::Equilibrium { water_saturation: Some(_), .. })
                || case.restart.as_ref().is_some_and(|it| !it.water_capillary_pressure.is_empty());
        let largest =
            initial.scaling.iter().take_while(|_| is_scaled).enumerate().map(|(cell, own)| {
                f64::from(own.water_capillary_pressure)
                    * tabulated_capillary_pressure(case, grid, cell)
            });
        let threshold =
            |([from, to], pressure): ([u32; 2], f64)| [from.into(), to.into(), pressure];
        let arrays = [
            ("water_capillary_pressure", largest.collect()),
            ("thresholds", region_thresholds(self).into_iter().flat_map(threshold).collect()),
            ("aquifer_pressures", self.aquifers.initial_pressures()),
        ];
        arrays.into_iter().map(|(name, values)| (name.into(), values)).collect()
    }
}
