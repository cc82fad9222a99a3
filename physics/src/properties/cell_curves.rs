//! A region's curves as one cell sees them, through its end-point scaling if it has any.

use super::Number;
use super::curves::{RegionCurves, invert};
use super::end_points::EndPoints;
use super::saturation::TwoPhaseCurves;
use super::scaling::Scaling;
use super::three_phase::TwoPhaseOil;
use crate::case::KrCurve;

#[derive(Clone, Copy)]
pub(crate) struct CellCurves<'a> {
    pub(super) tables: &'a RegionCurves,
    pub(super) scaling: Option<&'a Scaling>,
    /// On the water's capillary pressure. It stands apart, since SWATINIT gives each cell its own.
    pub water_factor: f32,
}

/// Without scaling, curves that share an axis share a look-up.
impl<T: Number> TwoPhaseCurves<T> for CellCurves<'_> {
    #[inline(always)]
    fn drainage(&self) -> &CellCurves<'_> {
        self
    }

    #[inline(always)]
    fn permeability(&self, curve: KrCurve, s: T) -> T {
        match self.scaling {
            None => self.tables.permeability(curve, s),
            Some(scaling) => scaling.permeability[curve as usize].at(curve, self.tables, s),
        }
    }

    #[inline(always)]
    fn water(&self, sw: T) -> [T; 2] {
        if self.scaling.is_some() {
            return [self.permeability(KrCurve::Water, sw), self.water_capillary_pressure(sw)];
        }
        let [krw, pcw, _] = self.tables.water.at(sw);
        [krw, pcw * f64::from(self.water_factor)]
    }

    #[inline(always)]
    fn gas(&self, sg: T) -> [T; 2] {
        if self.scaling.is_some() {
            return [self.permeability(KrCurve::Gas, sg), self.gas_capillary_pressure(sg)];
        }
        let [krg, pcg, _] = self.tables.gas.at(sg);
        [krg, pcg]
    }

    #[inline(always)]
    fn oil(&self, so: T) -> TwoPhaseOil<T> {
        if self.scaling.is_some() {
            return TwoPhaseOil::of(self, so, so);
        }
        let [in_water, in_gas] = self.tables.oil.at(so);
        TwoPhaseOil { in_water, in_gas }
    }

    #[inline(always)]
    fn water_and_other(&self, sw: T, other: KrCurve) -> [T; 3] {
        if self.scaling.is_some() {
            let [krw, pcw] = self.water(sw);
            return [krw, pcw, self.permeability(other, -sw + 1.0)];
        }
        let [krw, pcw, other] = self.tables.water.at(sw);
        [krw, pcw * f64::from(self.water_factor), not_negative(other)]
    }

    #[inline(always)]
    fn gas_and_oil(&self, sg: T) -> [T; 3] {
        if self.scaling.is_some() {
            let [krg, pcg] = self.gas(sg);
            return [krg, pcg, self.permeability(KrCurve::OilInGas, -sg + 1.0)];
        }
        let [krg, pcg, kro] = self.tables.gas.at(sg);
        [krg, pcg, not_negative(kro)]
    }
}

impl CellCurves<'_> {
    #[inline(always)]
    pub fn end_points(&self) -> &EndPoints {
        self.scaling.map_or(&self.tables.end_points, |scaling| &scaling.end_points)
    }

    #[inline(always)]
    pub fn water_capillary_pressure<T: Number>(&self, mut sw: T) -> T {
        if let Some(scaling) = self.scaling {
            sw =
                scaling.water_capillary_pressure.to_table(sw, self.tables.end_points.connate_water);
        }
        self.tables.water.at(sw)[1] * f64::from(self.water_factor)
    }

    #[inline(always)]
    pub fn gas_capillary_pressure<T: Number>(&self, mut sg: T) -> T {
        if let Some(scaling) = self.scaling {
            sg = scaling.gas_capillary_pressure.to_table(sg, self.tables.end_points.connate_gas);
        }
        self.tables.gas.at(sg)[1] * self.gas_factor()
    }

    #[inline(always)]
    fn gas_factor(&self) -> f64 {
        self.scaling.map_or(1.0, |scaling| scaling.gas_capillary_factor)
    }

    /// Oil's relative permeability at connate water.
    #[inline(always)]
    pub(super) fn largest_oil(&self) -> f64 {
        let factor = self.scaling.map_or(1.0, |scaling| scaling.oil_factor);
        self.tables.largest(KrCurve::OilInWater) * factor
    }

    /// The saturation at which a relative permeability reaches a positive value, or its end.
    pub(super) fn saturation_at(&self, curve: KrCurve, target: f64) -> f64 {
        match self.scaling {
            None => invert(&self.tables.permeability_points[curve as usize], 1.0, target),
            Some(scaling) => {
                scaling.permeability[curve as usize].saturation_at(curve, self.tables, target)
            }
        }
    }

    /// Whether the capillary pressure is the same at every Sw.
    pub fn has_sharp_water_contact(&self) -> bool {
        is_flat(&self.tables.water_capillary_pressure, self.water_factor.into())
    }

    pub fn has_sharp_gas_contact(&self) -> bool {
        is_flat(&self.tables.gas_capillary_pressure, self.gas_factor())
    }

    /// The Sw at which a capillary pressure that is not flat is `target`, or its nearest end.
    pub fn water_saturation_at(&self, target: f64) -> f64 {
        let sw =
            invert(&self.tables.water_capillary_pressure, -f64::from(self.water_factor), -target);
        let Some(Scaling { water_capillary_pressure: stretch, end_points, .. }) = self.scaling
        else {
            return sw;
        };
        stretch.within_cell(sw, self.tables.end_points.water_range(), end_points.water_range())
    }

    pub fn gas_saturation_at(&self, target: f64) -> f64 {
        let sg = invert(&self.tables.gas_capillary_pressure, self.gas_factor(), target);
        let Some(Scaling { gas_capillary_pressure: stretch, end_points, .. }) = self.scaling else {
            return sg;
        };
        stretch.within_cell(sg, self.tables.end_points.gas_range(), end_points.gas_range())
    }
}

/// A falling curve can miss zero by round-off. The slope is kept.
#[inline(always)]
fn not_negative<T: Number>(x: T) -> T {
    x.chain(x.value().at_least(0.0.into()), 1.0.into())
}

fn is_flat(curve: &[[f64; 2]], factor: f64) -> bool {
    factor == 0.0 || curve.first().map(|point| point[1]) == curve.last().map(|point| point[1])
}
