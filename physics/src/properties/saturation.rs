//! Relative permeabilities and capillary pressures of a cell, for every fluid system.

use super::cell_curves::CellCurves;
use super::curves::RegionCurves;
use super::scaling::{CellScaling, EndPoints};
use crate::case::{EndPointScaling, Phases, SaturationInput, SaturationTables, ThreePhaseModel};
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

#[derive(Clone, Debug)]
pub struct SaturationFunctions {
    regions: Vec<RegionCurves>,
    phases: Phases,
    three_phase: ThreePhaseModel,
    three_point: bool,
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
            three_point: input.scaling.as_ref().is_some_and(|scaling| scaling.three_point),
        })
    }

    /// An absent phase has saturation 0.
    #[inline(always)]
    pub fn evaluate<T: Scalar>(
        &self,
        region: usize,
        scaling: Option<&CellScaling>,
        sw: T,
        sg: T,
    ) -> Saturations<T> {
        let Phases { water, oil, gas, .. } = self.phases;
        match water as u8 + oil as u8 + gas as u8 {
            3 => self.evaluate_phases::<3, T>(region, scaling, sw, sg),
            2 => self.evaluate_phases::<2, T>(region, scaling, sw, sg),
            _ => self.evaluate_phases::<1, T>(region, scaling, sw, sg),
        }
    }

    /// [`Self::evaluate`] for a caller that knows that there are `N` phases.
    #[inline(always)]
    pub fn evaluate_phases<const N: usize, T: Scalar>(
        &self,
        region: usize,
        scaling: Option<&CellScaling>,
        sw: T,
        sg: T,
    ) -> Saturations<T> {
        let Phases { water, oil, gas, .. } = self.phases;
        let zero = T::from(0.0);
        let (permeability, pcw, pcg) = if N == 1 {
            ([water, oil, gas].map(|present| T::from(f64::from(present))), zero, zero)
        } else {
            let cell = self.of_cell(region, scaling);
            if N == 3 {
                let ([krw, pcw], [krg, pcg]) = (cell.water(sw), cell.gas(sg));
                let kro = cell.three_phase_oil(self.three_phase, [sw, sg], [krw, krg]);
                ([krw, kro, krg], pcw, pcg)
            } else if water {
                let [krw, pcw, other] = cell.water_and_other(sw, oil);
                (if oil { [krw, other, zero] } else { [krw, zero, other] }, pcw, zero)
            } else {
                let [krg, pcg, kro] = cell.gas_and_oil(sg);
                ([zero, kro, krg], zero, pcg)
            }
        };
        Saturations { permeability, water_capillary_pressure: pcw, gas_capillary_pressure: pcg }
    }

    /// A cell's end points: its own, or those of its region's tables.
    #[inline(always)]
    pub fn end_points(&self, region: usize, scaling: Option<&CellScaling>) -> EndPoints {
        *self.of_cell(region, scaling).end_points()
    }

    /// `cell` counts all cells, active or not.
    pub(crate) fn scaling(
        &self,
        region: usize,
        input: &EndPointScaling,
        cell: usize,
    ) -> CellScaling {
        CellScaling::new(input, cell, self.of_cell(region, None).tables, self.phases)
    }

    #[inline(always)]
    pub(crate) fn of_cell<'a>(
        &'a self,
        region: usize,
        scaling: Option<&'a CellScaling>,
    ) -> CellCurves<'a> {
        // A single phase has no tables, whatever its cells' region numbers.
        let tables = &self.regions[region.min(self.regions.len() - 1)];
        CellCurves { tables, scaling, three_point: self.three_point }
    }
}
