//! Hysteresis: a cell follows its drainage curves while the non-wetting phase advances further
//! than ever before, and behind that turning point a scanning curve, in either direction.
//!
//! The scanning curves are fixed during a time step. `history/turning_points.rs` moves them on.

mod capillary;
mod land;
mod permeability;
#[cfg(test)]
mod tests;

pub(super) use capillary::CapillaryScan;
pub(super) use permeability::{Scan, WettingScan};

use super::end_points::CellScaling;
use super::saturation::TwoPhaseCurves;
use super::three_phase::TwoPhaseOil;
use super::{CellCurves, SaturationFunctions, ScaledCells};
use crate::case::{HysteresisModel, KrCurve, Wetting};
use crate::dual::Scalar;
use serde::{Deserialize, Serialize};

/// What hysteresis adds to a cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CellImbibition {
    pub(crate) region: u32,
    pub(crate) scaling: CellScaling,
    /// Whether the cell starts with less water than is mobile, and so can only imbibe.
    pub(crate) starts_dry: bool,
}

/// The imbibition curves of all cells; empty without hysteresis.
#[derive(Default)]
pub(crate) struct Imbibition {
    pub(super) curves: ScaledCells,
    pub(super) starts_dry: Vec<bool>,
}

impl Imbibition {
    pub fn new(functions: &SaturationFunctions, cells: &[CellImbibition]) -> Self {
        let scaled = cells.iter().map(|cell| (cell.region, &cell.scaling));
        Self {
            curves: ScaledCells::new(functions, scaled),
            starts_dry: cells.iter().map(|cell| cell.starts_dry).collect(),
        }
    }
}

/// A cell's bounding curves.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub model: &'a HysteresisModel,
    pub drainage: CellCurves<'a>,
    pub imbibition: CellCurves<'a>,
}

/// A non-wetting phase and the phase that displaces it when the cell imbibes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pair {
    OilWater,
    GasOil,
    GasWater,
}

/// The scanning curves of all cells, each list empty if the model has none such.
#[derive(Debug, Default)]
pub(super) struct ScanningCurves {
    /// Of k_row and k_rg.
    pub non_wetting: Vec<[Scan; 2]>,
    /// Of k_rw and k_rog.
    pub wetting: Vec<[WettingScan; 2]>,
    /// Of the water's and the gas's.
    pub capillary: Vec<[CapillaryScan; 2]>,
}

/// One cell's curves as its past has left them.
pub(super) struct HystereticCurves<'a> {
    pub bounds: Bounds<'a>,
    pub scanning: &'a ScanningCurves,
    pub cell: usize,
}

impl HystereticCurves<'_> {
    #[inline(always)]
    pub fn gas_capillary<T: Scalar>(&self, sg: T) -> T {
        let pcg = self.bounds.drainage.gas_capillary_pressure(sg);
        let Some([_, scan]) = self.scanning.capillary.get(self.cell) else { return pcg };
        let shifted = sg + self.bounds.shift(Pair::GasOil);
        scan.at(-sg + 1.0, pcg, self.bounds.imbibition.gas_capillary_pressure(shifted))
    }
}

impl<T: Scalar> TwoPhaseCurves<T> for HystereticCurves<'_> {
    #[inline(always)]
    fn drainage(&self) -> &CellCurves<'_> {
        &self.bounds.drainage
    }

    #[inline(always)]
    fn permeability(&self, curve: KrCurve, s: T) -> T {
        let Bounds { model, drainage, imbibition } = &self.bounds;
        let side = usize::from(matches!(curve, KrCurve::Gas | KrCurve::OilInGas));
        if matches!(curve, KrCurve::OilInWater | KrCurve::Gas) {
            if let Some(scans) = self.scanning.non_wetting.get(self.cell)
                && s.value() < scans[side].turn
            {
                return scans[side].at(imbibition, curve, s);
            }
        } else if let Some(scans) = self.scanning.wetting.get(self.cell)
            && s.value() > scans[side].scan.turn
        {
            return scans[side].scan.at(imbibition, curve, s) + scans[side].offset;
        } else if let Some((_, Wetting::Imbibition)) = model.permeability {
            return imbibition.permeability(curve, s);
        }
        drainage.permeability(curve, s)
    }

    #[inline(always)]
    fn water(&self, sw: T) -> [T; 2] {
        let mut pcw = self.bounds.drainage.water_capillary_pressure(sw);
        if let Some([scan, _]) = self.scanning.capillary.get(self.cell) {
            pcw = scan.at(sw, pcw, self.bounds.imbibition.water_capillary_pressure(sw));
        }
        [self.permeability(KrCurve::Water, sw), pcw]
    }

    #[inline(always)]
    fn gas(&self, sg: T) -> [T; 2] {
        [self.permeability(KrCurve::Gas, sg), self.gas_capillary(sg)]
    }

    #[inline(always)]
    fn oil(&self, so: T) -> TwoPhaseOil<T> {
        TwoPhaseOil::of(self, so, so)
    }

    #[inline(always)]
    fn water_and_other(&self, sw: T, other: KrCurve) -> [T; 3] {
        let [krw, pcw] = self.water(sw);
        [krw, pcw, self.permeability(other, -sw + 1.0)]
    }

    #[inline(always)]
    fn gas_and_oil(&self, sg: T) -> [T; 3] {
        let [krg, pcg] = self.gas(sg);
        [krg, pcg, self.permeability(KrCurve::OilInGas, -sg + 1.0)]
    }
}

impl Pair {
    pub fn non_wetting(self) -> KrCurve {
        if self == Self::OilWater { KrCurve::OilInWater } else { KrCurve::Gas }
    }

    fn wetting(self) -> KrCurve {
        if self == Self::GasOil { KrCurve::OilInGas } else { KrCurve::Water }
    }
}

impl Bounds<'_> {
    /// The saturation that belongs to neither phase of the pair.
    pub fn connate(&self, pair: Pair) -> f64 {
        if pair == Pair::GasOil { self.drainage.end_points().connate_water } else { 0.0 }
    }

    /// What to add to a non-wetting saturation before reading an imbibition curve. The two curves
    /// of gas are compared at the same oil saturation, and their connate water may differ.
    #[inline(always)]
    fn shift(&self, pair: Pair) -> f64 {
        let (drainage, imbibition) = (self.drainage.end_points(), self.imbibition.end_points());
        if pair == Pair::GasOil { drainage.connate_water - imbibition.connate_water } else { 0.0 }
    }
}
