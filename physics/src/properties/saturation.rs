//! Relative permeabilities and capillary pressures of a cell, for every fluid system.

use super::cell_curves::CellCurves;
use super::curves::RegionCurves;
use super::end_points::{CellScaling, EndPoints};
use super::number::Number;
use super::scaling::Scaling;
use super::three_phase::{TwoPhaseOil, oil_permeability};
use crate::case::{EndPointScaling, HysteresisModel, KrCurve, Phases};
use crate::case::{SaturationInput, SaturationTables, ThreePhaseModel};
use crate::dual::Scalar;
use crate::error::CaseError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Saturations<T> {
    /// Relative permeability by phase; 0 for an absent one.
    pub permeability: [T; 3],
    /// p_o − p_w; without oil, p_g − p_w.
    pub water_capillary_pressure: T,
    /// p_g − p_o; 0 without oil.
    pub gas_capillary_pressure: T,
}

/// The curves of one cell for each pair of phases, with or without hysteresis.
pub(super) trait TwoPhaseCurves<T> {
    fn drainage(&self) -> &CellCurves<'_>;

    fn permeability(&self, curve: KrCurve, saturation: T) -> T;

    /// k_rw and the capillary pressure.
    fn water(&self, sw: T) -> [T; 2];

    /// k_rg and the capillary pressure.
    fn gas(&self, sg: T) -> [T; 2];

    fn oil(&self, so: T) -> TwoPhaseOil<T>;

    /// With two phases: k_rw, the capillary pressure, and k_r of the other.
    fn water_and_other(&self, sw: T, other: KrCurve) -> [T; 3];

    /// Without water: k_rg, the capillary pressure and k_ro.
    fn gas_and_oil(&self, sg: T) -> [T; 3];
}

#[derive(Clone, Debug)]
pub struct SaturationFunctions {
    regions: Vec<RegionCurves>,
    phases: Phases,
    three_phase: ThreePhaseModel,
    pub(crate) hysteresis: Option<HysteresisModel>,
}

impl SaturationFunctions {
    pub(super) fn new(input: &SaturationInput, phases: Phases) -> Result<Self, CaseError> {
        let none = [SaturationTables::default()];
        let tables = if input.tables.is_empty() { &none[..] } else { &input.tables };
        let regions = tables.iter().enumerate().map(|(region, tables)| {
            RegionCurves::new(tables, phases, input.immobile())
                .map_err(|cause| CaseError(format!("saturation region {}: {cause}", region + 1)))
        });
        Ok(Self {
            regions: regions.collect::<Result<_, _>>()?,
            phases,
            three_phase: input.three_phase,
            hysteresis: input.hysteresis.as_ref().map(|hysteresis| hysteresis.model),
        })
    }

    /// On the drainage curves. An absent phase has saturation 0.
    pub fn evaluate<T: Scalar>(
        &self,
        region: usize,
        scaling: Option<&CellScaling>,
        sw: T,
        sg: T,
    ) -> Saturations<T> {
        self.with_curves(region, scaling, |curves| match self.phases.count() {
            3 => self.combine::<3, T>(self.phases, &curves, sw, sg),
            2 => self.combine::<2, T>(self.phases, &curves, sw, sg),
            _ => self.combine::<1, T>(self.phases, &curves, sw, sg),
        })
    }

    /// What a cell's curves give if there are `N` phases.
    #[inline(always)]
    pub(super) fn combine<const N: usize, T: Number>(
        &self,
        Phases { water, oil, gas, .. }: Phases,
        curves: &impl TwoPhaseCurves<T>,
        sw: T,
        sg: T,
    ) -> Saturations<T> {
        let zero = T::from(0.0);
        let (permeability, pcw, pcg) = if const { N == 1 } {
            ([f64::from(water).into(), f64::from(oil).into(), f64::from(gas).into()], zero, zero)
        } else if const { N == 3 } {
            let ([krw, pcw], [krg, pcg]) = (curves.water(sw), curves.gas(sg));
            let kro = oil_permeability(curves, self.three_phase, [sw, sg], [krw, krg]);
            ([krw, kro, krg], pcw, pcg)
        } else if water && oil {
            let [krw, pcw, kro] = curves.water_and_other(sw, KrCurve::OilInWater);
            ([krw, kro, zero], pcw, zero)
        } else if water {
            let [krw, pcw, krg] = curves.water_and_other(sw, KrCurve::Gas);
            ([krw, zero, krg], pcw, zero)
        } else {
            let [krg, pcg, kro] = curves.gas_and_oil(sg);
            ([zero, kro, krg], zero, pcg)
        };
        Saturations { permeability, water_capillary_pressure: pcw, gas_capillary_pressure: pcg }
    }

    /// A cell's end points: its own, or those of its region's tables.
    pub fn end_points(&self, region: usize, scaling: Option<&CellScaling>) -> EndPoints {
        scaling.map_or(self.tables(region).end_points, |scaling| scaling.end_points)
    }

    /// `cell` counts all cells, active or not.
    pub(crate) fn scaling(
        &self,
        region: usize,
        input: &EndPointScaling,
        cell: usize,
    ) -> CellScaling {
        CellScaling::new(input, cell, self.tables(region), self.phases)
    }

    /// Prepares a cell's curves for one use. The time steps have theirs in `ScaledCells`.
    pub(crate) fn with_curves<R>(
        &self,
        region: usize,
        cell: Option<&CellScaling>,
        read: impl FnOnce(CellCurves) -> R,
    ) -> R {
        let tables = self.tables(region);
        let scaling = cell.and_then(|cell| Scaling::new(cell, tables));
        let water_factor = cell.map_or(1.0, |cell| cell.water_capillary_pressure);
        read(CellCurves { tables, scaling: scaling.as_ref(), water_factor })
    }

    #[inline(always)]
    pub(super) fn has_one_region(&self) -> bool {
        self.regions.len() == 1
    }

    #[inline(always)]
    pub(super) fn tables(&self, region: usize) -> &RegionCurves {
        // A single phase has no tables, whatever its cells' region numbers.
        &self.regions[region.min(self.regions.len() - 1)]
    }
}
