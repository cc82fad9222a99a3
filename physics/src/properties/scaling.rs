//! End-point scaling: each cell stretches its region's curves between its own end points.

use super::curves::RegionCurves;
use crate::case::{CellArray, EndPointScaling, Phases};
use crate::dual::Scalar;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

/// The saturations at which curves start, turn mobile and end. Zero for an absent phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EndPoints {
    pub connate_water: f64,
    pub critical_water: f64,
    pub maximum_water: f64,
    pub connate_gas: f64,
    pub critical_gas: f64,
    pub maximum_gas: f64,
    pub critical_oil_in_water: f64,
    pub critical_oil_in_gas: f64,
}

/// A cell's own end points, and the factors on the values of its curves.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CellScaling {
    pub(super) end_points: EndPoints,
    pub(super) permeability: [f32; 3],
    pub(super) water_capillary_pressure: f32,
    pub(super) gas_capillary_pressure: f32,
}

/// The saturations at which a curve is pinned: its start, where the displaced phase stops
/// flowing, and its end. Two-point scaling ignores the middle one.
pub(super) type Anchors = [f64; 3];

impl EndPoints {
    /// Without oil, gas and water displace each other, so each stands in for the oil.
    pub(super) fn for_phases(mut self, phases: Phases) -> Self {
        if !phases.oil {
            self.critical_oil_in_water = self.critical_gas - self.connate_gas;
            self.critical_oil_in_gas = self.critical_water - self.connate_water;
        }
        self
    }

    #[inline(always)]
    pub(super) fn water(&self) -> Anchors {
        let middle = 1.0 - self.critical_oil_in_water - self.connate_gas;
        [self.critical_water, middle, self.maximum_water]
    }

    #[inline(always)]
    pub(super) fn gas(&self) -> Anchors {
        [self.critical_gas, 1.0 - self.critical_oil_in_gas - self.connate_water, self.maximum_gas]
    }

    #[inline(always)]
    pub(super) fn oil_in_water(&self) -> Anchors {
        let middle = 1.0 - self.critical_water - self.connate_gas;
        [self.critical_oil_in_water, middle, self.maximum_oil()]
    }

    #[inline(always)]
    pub(super) fn oil_in_gas(&self) -> Anchors {
        let middle = 1.0 - self.critical_gas - self.connate_water;
        [self.critical_oil_in_gas, middle, self.maximum_oil()]
    }

    #[inline(always)]
    fn maximum_oil(&self) -> f64 {
        1.0 - self.connate_water - self.connate_gas
    }

    #[inline(always)]
    pub(crate) fn water_range(&self) -> [f64; 2] {
        [self.connate_water, self.maximum_water]
    }

    #[inline(always)]
    pub(crate) fn gas_range(&self) -> [f64; 2] {
        [self.connate_gas, self.maximum_gas]
    }
}

impl CellScaling {
    /// `cell` counts all cells, active or not.
    pub(super) fn new(
        input: &EndPointScaling,
        cell: usize,
        curves: &RegionCurves,
        phases: Phases,
    ) -> Self {
        let given = |array: &Option<CellArray<f64>>| {
            array.as_ref().map(|values| values.at(cell)).filter(|value| !value.is_nan())
        };
        let water = |array, default| given(array).filter(|_| phases.water).unwrap_or(default);
        let gas = |array, default| given(array).filter(|_| phases.gas).unwrap_or(default);
        let table = &curves.end_points;
        let end_points = EndPoints {
            connate_water: water(&input.connate_water, table.connate_water),
            critical_water: water(&input.critical_water, table.critical_water),
            maximum_water: water(&input.maximum_water, table.maximum_water),
            connate_gas: gas(&input.connate_gas, table.connate_gas),
            critical_gas: gas(&input.critical_gas, table.critical_gas),
            maximum_gas: gas(&input.maximum_gas, table.maximum_gas),
            critical_oil_in_water: water(&input.critical_oil_in_water, table.critical_oil_in_water),
            critical_oil_in_gas: gas(&input.critical_oil_in_gas, table.critical_oil_in_gas),
        };
        let factor = |array, tabulated: f64| {
            given(array).filter(|_| tabulated != 0.0).map_or(1.0, |own| (own / tabulated) as f32)
        };
        let pcw = curves.water_capillary_pressure.first().map_or(0.0, |point| point[1]);
        let pcg = curves.gas_capillary_pressure.last().map_or(0.0, |point| point[1]);
        Self {
            end_points: end_points.for_phases(phases),
            permeability: from_fn(|phase| {
                factor(&input.maximum_permeability[phase], curves.maximum_permeability[phase])
            }),
            water_capillary_pressure: factor(&input.maximum_water_capillary_pressure, pcw),
            gas_capillary_pressure: factor(&input.maximum_gas_capillary_pressure, pcg),
        }
    }

    pub(crate) fn multiply_water_capillary_pressure(&mut self, factor: f64) {
        self.water_capillary_pressure = (f64::from(self.water_capillary_pressure) * factor) as f32;
    }
}

/// Maps the interval `from` linearly onto `to`.
#[inline(always)]
pub(super) fn stretch<T: Scalar>(saturation: T, from: [f64; 2], to: [f64; 2]) -> T {
    // An interval that is empty or reversed becomes a step.
    const NARROWEST: f64 = 1e-9;
    let width = from[1] - from[0];
    let slope = (to[1] - to[0]) / if width > NARROWEST { width } else { NARROWEST };
    saturation.chain(to[0] + slope * (saturation.value() - from[0]), slope)
}

/// The saturation at which to read the table for a cell's saturation.
#[inline(always)]
pub(super) fn to_table<T: Scalar>(s: T, cell: Anchors, table: Anchors, three_point: bool) -> T {
    if !three_point {
        return stretch(s, [cell[0], cell[2]], [table[0], table[2]]);
    }
    // Round-off must not push a saturation at the end into a second interval of no width.
    let has_two_intervals = cell[2] - cell[1] > 1e-9;
    let middle = if table[1] < table[2] { table[1] } else { table[2] };
    if s.value() < cell[0] || s.value() <= cell[1] + if has_two_intervals { 0.0 } else { 1e-9 } {
        stretch(s, [cell[0], cell[1]], [table[0], middle])
    } else if has_two_intervals {
        stretch(s, [cell[1], cell[2]], [middle, table[2]])
    } else {
        T::from(table[2])
    }
}
