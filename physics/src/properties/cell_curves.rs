//! A region's curves as one cell sees them, through its end-point scaling if it has any.

use super::curves::RegionCurves;
use super::scaling::{CellScaling, EndPoints, stretch, to_table};
use super::three_phase::TwoPhaseOil;
use crate::case::{GAS, OIL, ThreePhaseModel, WATER};
use crate::dual::Scalar;

#[derive(Clone, Copy)]
pub(crate) struct CellCurves<'a> {
    pub(super) tables: &'a RegionCurves,
    pub(super) scaling: Option<&'a CellScaling>,
    pub(super) three_point: bool,
}

impl CellCurves<'_> {
    #[inline(always)]
    pub fn end_points(&self) -> &EndPoints {
        self.scaling.map_or(&self.tables.end_points, |scaling| &scaling.end_points)
    }

    /// k_rw and the capillary pressure.
    #[inline(always)]
    pub fn water<T: Scalar>(&self, sw: T) -> [T; 2] {
        let RegionCurves { water, end_points: table, .. } = self.tables;
        let Some(scaling) = self.scaling else {
            let [krw, pcw, _] = water.at(sw);
            return [krw, pcw];
        };
        let cell = &scaling.end_points;
        let [krw, ..] = water.at(to_table(sw, cell.water(), table.water(), self.three_point));
        let [_, pcw, _] = water.at(stretch(sw, cell.water_range(), table.water_range()));
        [
            krw * f64::from(scaling.permeability[WATER]),
            pcw * f64::from(scaling.water_capillary_pressure),
        ]
    }

    /// k_rg and the capillary pressure.
    #[inline(always)]
    pub fn gas<T: Scalar>(&self, sg: T) -> [T; 2] {
        let RegionCurves { gas, end_points: table, .. } = self.tables;
        let Some(scaling) = self.scaling else {
            let [krg, pcg, _] = gas.at(sg);
            return [krg, pcg];
        };
        let cell = &scaling.end_points;
        let [krg, ..] = gas.at(to_table(sg, cell.gas(), table.gas(), self.three_point));
        let [_, pcg, _] = gas.at(stretch(sg, cell.gas_range(), table.gas_range()));
        [
            krg * f64::from(scaling.permeability[GAS]),
            pcg * f64::from(scaling.gas_capillary_pressure),
        ]
    }

    #[inline(always)]
    fn oil<T: Scalar>(&self, so: T) -> TwoPhaseOil<T> {
        let RegionCurves { oil, end_points: table, .. } = self.tables;
        let Some(scaling) = self.scaling else {
            let [in_water, in_gas] = oil.at(so);
            return TwoPhaseOil { in_water, in_gas };
        };
        let (cell, factor) = (&scaling.end_points, f64::from(scaling.permeability[OIL]));
        let in_water = to_table(so, cell.oil_in_water(), table.oil_in_water(), self.three_point);
        let in_gas = to_table(so, cell.oil_in_gas(), table.oil_in_gas(), self.three_point);
        TwoPhaseOil { in_water: oil.at(in_water)[0] * factor, in_gas: oil.at(in_gas)[1] * factor }
    }

    /// With two phases: k_rw, the capillary pressure, and k_r of the oil or else of the gas.
    #[inline(always)]
    pub(super) fn water_and_other<T: Scalar>(&self, sw: T, is_oil: bool) -> [T; 3] {
        if self.scaling.is_none() {
            let [krw, pcw, other] = self.tables.water.at(sw);
            return [krw, pcw, not_negative(other)];
        }
        let ([krw, pcw], rest) = (self.water(sw), -sw + 1.0);
        [krw, pcw, if is_oil { self.oil(rest).in_water } else { self.gas(rest)[0] }]
    }

    /// Without water: k_rg, the capillary pressure and k_ro.
    #[inline(always)]
    pub(super) fn gas_and_oil<T: Scalar>(&self, sg: T) -> [T; 3] {
        if self.scaling.is_none() {
            let [krg, pcg, kro] = self.tables.gas.at(sg);
            return [krg, pcg, not_negative(kro)];
        }
        let [krg, pcg] = self.gas(sg);
        [krg, pcg, self.oil(-sg + 1.0).in_gas]
    }

    #[inline(always)]
    pub(super) fn three_phase_oil<T: Scalar>(
        &self,
        model: ThreePhaseModel,
        [sw, sg]: [T; 2],
        [krw, krg]: [T; 2],
    ) -> T {
        let connate = self.end_points().connate_water;
        let (water, room) = ((sw - connate).at_least(T::from(0.0)), 1.0 - connate);
        if model == ThreePhaseModel::SaturationWeighted {
            return self.oil(-(water + sg) + room).saturation_weighted(water, sg);
        }
        let (in_water, in_gas) = (self.oil(-water + room).in_water, self.oil(-sg + room).in_gas);
        let oil = TwoPhaseOil { in_water, in_gas };
        let factor = self.scaling.map_or(1.0, |scaling| scaling.permeability[OIL].into());
        let largest = self.tables.maximum_permeability[OIL] * factor;
        if model == ThreePhaseModel::Stone1 {
            oil.stone1(water * room.recip(), sg * room.recip(), largest)
        } else {
            oil.stone2(krw, krg, largest)
        }
    }

    /// Whether the capillary pressure is the same at every Sw.
    pub fn has_sharp_water_contact(&self) -> bool {
        is_flat(&self.tables.water_capillary_pressure, self.capillary_factors()[0])
    }

    pub fn has_sharp_gas_contact(&self) -> bool {
        is_flat(&self.tables.gas_capillary_pressure, self.capillary_factors()[1])
    }

    /// The Sw at which a capillary pressure that is not flat is `target`, or its nearest end.
    pub fn water_saturation_at(&self, target: f64) -> f64 {
        let sw =
            invert(&self.tables.water_capillary_pressure, -self.capillary_factors()[0], -target);
        unscale(sw, self.tables.end_points.water_range(), self.end_points().water_range())
    }

    pub fn gas_saturation_at(&self, target: f64) -> f64 {
        let sg = invert(&self.tables.gas_capillary_pressure, self.capillary_factors()[1], target);
        unscale(sg, self.tables.end_points.gas_range(), self.end_points().gas_range())
    }

    fn capillary_factors(&self) -> [f64; 2] {
        self.scaling.map_or([1.0; 2], |scaling| {
            [scaling.water_capillary_pressure, scaling.gas_capillary_pressure].map(f64::from)
        })
    }
}

/// A falling curve can miss zero by round-off. The slope is kept.
#[inline(always)]
fn not_negative<T: Scalar>(x: T) -> T {
    x.chain(if x.value() > 0.0 { x.value() } else { 0.0 }, 1.0)
}

fn is_flat(curve: &[[f64; 2]], factor: f64) -> bool {
    factor == 0.0 || curve.first().map(|point| point[1]) == curve.last().map(|point| point[1])
}

/// Where `factor` × the curve, which rises, reaches `target`.
fn invert(curve: &[[f64; 2]], factor: f64, target: f64) -> f64 {
    let (first, last) = (curve[0], curve[curve.len() - 1]);
    if target <= factor * first[1] {
        return first[0];
    }
    if target >= factor * last[1] {
        return last[0];
    }
    let right = curve.partition_point(|point| factor * point[1] < target).clamp(1, curve.len() - 1);
    let ([s0, p0], [s1, p1]) = (curve[right - 1], curve[right]);
    s0 + (s1 - s0) * (target / factor - p0) / (p1 - p0)
}

/// From a table's saturation to the cell's, exactly at the ends.
fn unscale(saturation: f64, table: [f64; 2], cell: [f64; 2]) -> f64 {
    if saturation >= table[1] { cell[1] } else { stretch(saturation, table, cell).max(cell[0]) }
}
