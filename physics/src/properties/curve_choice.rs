//! Which saturation functions hold in a cell: its tables, scaled or not, with or without hysteresis.

use super::hysteresis::{Bounds, HystereticCurves};
use super::{CellCurves, CellParameters, Cells, CellsOf, Indices, Number, Saturations, Values};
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
    /// Cells that share their curves read them together. Otherwise each reads its own.
    #[inline(always)]
    pub fn saturation_functions<T: Number>(
        &self,
        cells: CellsOf<T>,
        sw: T,
        sg: T,
    ) -> Saturations<T> {
        let functions = &self.fluid.saturation;
        if const { CellsOf::<T>::LANES == 1 } || !self.share_curves(cells) {
            return self.functions_of_each(cells, sw, sg);
        }
        let curves = CellCurves { water_factor: 1.0, ..self.drainage(cells.lane(0)) };
        let mut shared = functions.combine::<N, T>(self.phases, &curves, sw, sg);
        if !self.scaling.is_empty() {
            let factors = Values::gather(cells, |cell| self.scaling.water_factor(cell));
            shared.water_capillary_pressure = shared.water_capillary_pressure.times(factors);
        }
        shared
    }

    #[inline(always)]
    fn share_curves(&self, cells: impl Indices) -> bool {
        let functions = &self.fluid.saturation;
        match self.scaling.is_empty() {
            true => {
                functions.has_one_region()
                    || cells.agree_on(|cell| self.rock[cell].saturation_region)
            }
            false => {
                functions.hysteresis.is_none() && cells.agree_on(|cell| self.scaling.shape(cell))
            }
        }
    }

    #[inline(always)]
    fn functions_of_each<T: Number>(&self, cells: CellsOf<T>, sw: T, sg: T) -> Saturations<T> {
        let [krw, kro, krg, water_capillary_pressure, gas_capillary_pressure] = T::each(
            cells,
            [sw, sg],
            #[inline(always)]
            |cell, [sw, sg]| {
                let own = self.own_saturation_functions(cell, sw, sg);
                let [krw, kro, krg] =
                    if self.is_at_rest { [0.0.into(); 3] } else { own.permeability };
                [krw, kro, krg, own.water_capillary_pressure, own.gas_capillary_pressure]
            },
        );
        Saturations {
            permeability: [krw, kro, krg],
            water_capillary_pressure,
            gas_capillary_pressure,
        }
    }

    /// Each way is compiled apart, so that a deck without hysteresis does not pay for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own_saturation_functions<T: Scalar>(&self, cell: usize, sw: T, sg: T) -> Saturations<T> {
        let functions = &self.fluid.saturation;
        match self.hysteretic(cell) {
            Some(curves) => functions.combine::<N, T>(self.phases, &curves, sw, sg),
            None => functions.combine::<N, T>(self.phases, &self.drainage(cell), sw, sg),
        }
    }

    /// That of [`Self::saturation_functions`], without the rest.
    #[inline(always)]
    pub(super) fn gas_capillary_pressure(&self, cell: usize, sg: f64) -> f64 {
        match self.hysteretic(cell) {
            Some(curves) => curves.gas_capillary(sg),
            None => self.drainage(cell).gas_capillary_pressure(sg),
        }
    }

    #[inline(always)]
    fn hysteretic(&self, cell: usize) -> Option<HystereticCurves<'_>> {
        let scanning = &self.history.turning_points.scanning;
        Some(HystereticCurves { bounds: self.bounds(cell)?, scanning, cell })
    }

    #[inline(always)]
    fn drainage(&self, cell: usize) -> CellCurves<'_> {
        let functions = &self.fluid.saturation;
        self.scaling.get(functions, cell).unwrap_or_else(|| {
            let tables = functions.tables(self.rock[cell].saturation_region as usize);
            CellCurves { tables, scaling: None, water_factor: 1.0 }
        })
    }
}
