//! Which saturation functions hold in a cell: its tables, scaled or not, with or without hysteresis.

use super::hysteresis::{Bounds, HystereticCurves};
use super::{CellCurves, CellParameters, Cells, Saturations};
use crate::dual::Scalar;

impl CellParameters {
    /// `None` without hysteresis.
    #[inline(always)]
    pub(super) fn bounds(&self, cell: usize) -> Option<Bounds<'_>> {
        let functions = &self.fluid.saturation;
        Some(Bounds {
            model: functions.hysteresis.as_ref()?,
            drainage: self.scaling.get(functions, cell)?,
            imbibition: self.imbibition.curves.get(functions, cell)?,
        })
    }
}

impl<const N: usize> Cells<'_, N> {
    /// Each of the three ways is compiled apart, so that none pays for another.
    #[inline(always)]
    pub fn saturation_functions<T: Scalar>(&self, cell: usize, sw: T, sg: T) -> Saturations<T> {
        let functions = &self.fluid.saturation;
        let Some(scaled) = self.scaling.get(functions, cell) else {
            let tables = functions.tables(self.rock[cell].saturation_region as usize);
            let plain = CellCurves { tables, scaling: None, water_factor: 1.0 };
            return functions.combine::<N, T>(self.phases, &plain, sw, sg);
        };
        let Some(bounds) = self.bounds(cell) else {
            return functions.combine::<N, T>(self.phases, &scaled, sw, sg);
        };
        let scanning = &self.history.turning_points.scanning;
        functions.combine::<N, T>(self.phases, &HystereticCurves { bounds, scanning, cell }, sw, sg)
    }

    /// That of [`Self::saturation_functions`], without the rest.
    #[inline(always)]
    pub(super) fn gas_capillary_pressure(&self, cell: usize, sg: f64) -> f64 {
        let (functions, scanning) = (&self.fluid.saturation, &self.history.turning_points.scanning);
        match (self.bounds(cell), self.scaling.get(functions, cell)) {
            (Some(bounds), _) => HystereticCurves { bounds, scanning, cell }.gas_capillary(sg),
            (None, Some(scaled)) => scaled.gas_capillary_pressure(sg),
            _ => functions.tables(self.rock[cell].saturation_region as usize).gas.at(sg)[1],
        }
    }
}
