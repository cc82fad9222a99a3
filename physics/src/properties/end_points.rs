//! The end points of a table's curves, and those that a deck gives to a cell.

use super::curves::RegionCurves;
use crate::case::{CellArray, EndPointScaling, KrCurve, Phases};
use serde::{Deserialize, Serialize};
use std::hash::Hash;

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

/// The saturations at which a curve is pinned: its start, where the displaced phase stops
/// flowing, and its end.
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

    pub(super) fn anchors(&self, curve: KrCurve) -> Anchors {
        let Self { connate_water: swl, critical_water: swcr, maximum_water: swu, .. } = *self;
        let Self { connate_gas: sgl, critical_gas: sgcr, maximum_gas: sgu, .. } = *self;
        let Self { critical_oil_in_water: sowcr, critical_oil_in_gas: sogcr, .. } = *self;
        match curve {
            KrCurve::Water => [swcr, 1.0 - sowcr - sgl, swu],
            KrCurve::Gas => [sgcr, 1.0 - sogcr - swl, sgu],
            KrCurve::OilInWater => [sowcr, 1.0 - swcr - sgl, 1.0 - swl - sgl],
            KrCurve::OilInGas => [sogcr, 1.0 - sgcr - swl, 1.0 - swl - sgl],
        }
    }

    pub(crate) fn water_range(&self) -> [f64; 2] {
        [self.connate_water, self.maximum_water]
    }

    pub(crate) fn gas_range(&self) -> [f64; 2] {
        [self.connate_gas, self.maximum_gas]
    }
}

/// A cell's own end points, and the values of its curves there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CellScaling {
    pub(crate) end_points: EndPoints,
    /// Whether the middle anchors move too.
    pub(super) three_point: bool,
    /// Where the capillary pressure curves of water and of gas start.
    pub(super) capillary_starts: [f64; 2],
    /// By [`KrCurve`], its largest value over the table's.
    pub(super) permeability: [f32; 4],
    /// By [`KrCurve`], its value at the middle anchor, if the deck pins it there.
    pub(super) at_residual: [Option<f32>; 4],
    /// Factors on the tables.
    pub(crate) water_capillary_pressure: f32,
    pub(super) gas_capillary_pressure: f32,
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
        let at_residual = |curve: KrCurve| {
            let array = &input.residual_permeability[curve as usize];
            array.is_some().then(|| given(array).unwrap_or(curves.at_residual(curve)) as f32)
        };
        Self {
            end_points: end_points.for_phases(phases),
            three_point: input.three_point,
            capillary_starts: [
                water(&input.capillary_connate_water, end_points.connate_water),
                gas(&input.capillary_connate_gas, end_points.connate_gas),
            ],
            permeability: KrCurve::ALL.map(|curve| {
                factor(&input.maximum_permeability[curve.phase() as usize], curves.largest(curve))
            }),
            at_residual: KrCurve::ALL.map(at_residual),
            water_capillary_pressure: factor(&input.maximum_water_capillary_pressure, pcw),
            gas_capillary_pressure: factor(&input.maximum_gas_capillary_pressure, pcg),
        }
    }

    /// Whether it leaves the tables as they are, but for its factor on the water's capillary pressure.
    pub(super) fn keeps_shape(&self, table: &EndPoints) -> bool {
        self.end_points == *table
            && self.capillary_starts == [table.connate_water, table.connate_gas]
            && (self.permeability, self.gas_capillary_pressure) == ([1.0; 4], 1.0)
            && self.at_residual == [None; 4]
    }

    /// The same for cells whose curves differ only by the factor on the water's capillary pressure.
    pub(super) fn shape(&self) -> impl Eq + Hash + use<> {
        let ends = &self.end_points;
        let oil = [ends.critical_oil_in_water, ends.critical_oil_in_gas];
        let critical = [ends.critical_water, ends.critical_gas];
        let pairs = [ends.water_range(), ends.gas_range(), critical, oil, self.capillary_starts];
        (
            pairs.map(|pair| pair.map(f64::to_bits)),
            self.permeability.map(f32::to_bits),
            self.at_residual.map(|value| value.map(f32::to_bits)),
            self.gas_capillary_pressure.to_bits(),
        )
    }
}
