//! One converged time step, as the backward pass sees it.

use super::jacobian::System;
use super::weights::Weights;
use super::{AdjointError, Heads, Snapshot};
use crate::aquifer::{AquiferStep, Dependence};
use crate::case::WATER;
use crate::dual::{Dual, Scalar};
use crate::facility::{Facility, Past, TapedWell};
use crate::flux::Faces;
use crate::flux::textbook::flux;
use crate::parameters::Parameters;
use crate::properties::{CellProperties, Cells, PrimaryVariables};
use crate::report::{StepReport, WellMode};
use crate::units::DAY;
use rayon::prelude::*;

pub(super) struct Step<'a, const N: usize> {
    pub parameters: &'a Parameters,
    pub start: &'a Snapshot,
    pub length: f64,
    pub cells: Cells<'a, N>,
    pub faces: &'a Faces,
    pub aquifers: AquiferStep,
    pub end: &'a PrimaryVariables,
    /// At the end.
    pub values: Vec<CellProperties<f64>>,
}

impl<const N: usize> Step<'_, N> {
    /// Leaves each well at its operating point at the end of the step, and gives its head gain too.
    pub fn tape_wells(
        &self,
        facility: &mut Facility,
        at_start: impl Fn(usize) -> CellProperties<f64> + Sync,
        report: &StepReport,
        heads: Heads,
    ) -> Result<Vec<(TapedWell, f64)>, AdjointError> {
        let tapes = facility.wells.par_iter_mut().map(|well| {
            let (index, pvt) = (well.index, self.cells.pvt(well.connections[0].cell));
            let (conditions, last) = (self.start.conditions, &self.start.heads[index]);
            let mut tape = |holds_heads| {
                let past = Past { cell: &at_start, conditions, heads: last, holds_heads };
                well.tape(pvt, &past, &|cell| self.values[cell], &report.wells[index]).map_err(
                    |what| {
                        let (name, day) = (
                            &self.parameters.outline.schedule.well_names[index],
                            report.time / DAY,
                        );
                        AdjointError::Unsupported(format!(
                            "well {name} has {what} at day {day:.4}, which is not differentiated"
                        ))
                    },
                )
            };
            let exact = tape(false)?;
            let gain = exact.head_gain();
            Ok((
                if heads == Heads::HeldWhereUnstable && gain > 1.0 { tape(true)? } else { exact },
                gain,
            ))
        });
        tapes.collect::<Vec<_>>().into_iter().collect()
    }

    /// The weights that single cells have, of their own and through their wells and aquifers.
    pub fn few_cells(
        &self,
        weights: &Weights,
        facility: &Facility,
        tapes: &[TapedWell],
    ) -> Vec<(usize, CellProperties<f64>)> {
        let mut found = weights.cells.clone();
        for (well, tape) in facility.wells.iter().zip(tapes) {
            let given =
                tape.derivatives(&weights.wells[well.index], &[], &weights.heads[well.index]);
            found.extend(well.connections.iter().map(|at| at.cell).zip(given.end));
        }
        let aquifers = &self.parameters.aquifers;
        for (inlet, cell) in aquifers.cells(&self.aquifers).enumerate() {
            if let Dependence::Aquifer(aquifer) = aquifers.dependence(&self.aquifers, inlet) {
                let slopes = aquifers.inflow_slopes(&self.aquifers, inlet, &self.values[cell]);
                let mut own = CellProperties::default();
                [own.pressure[WATER], own.saturation[WATER]] =
                    slopes.map(|slope| slope * weights.of_influx(aquifer, self.length));
                found.push((cell, own));
            }
        }
        found
    }

    /// Where nothing fixes the pressure, no rate can change alone, and the Jacobian is singular.
    pub fn require_pressure_level(
        &self,
        system: &System<N>,
        facility: &Facility,
    ) -> Result<(), AdjointError> {
        let aquifers = &self.parameters.aquifers;
        let mut inlets = aquifers.cells(&self.aquifers).enumerate();
        let has_level = system.transpose.accumulation.iter().flatten().any(|row| row[0] != 0.0)
            || facility
                .wells
                .iter()
                .any(|well| matches!(well.point.mode, WellMode::Bhp | WellMode::Thp))
            || inlets.any(|(inlet, cell)| match aquifers.dependence(&self.aquifers, inlet) {
                Dependence::Aquifer(_) => {
                    aquifers.inflow_slopes(&self.aquifers, inlet, &self.values[cell])[0] != 0.0
                }
                other => !matches!(other, Dependence::None),
            });
        has_level.then_some(()).ok_or_else(|| {
            AdjointError::Unsupported(format!(
                "the model is incompressible, and after day {:.4} no well or boundary holds its pressure, \
                 so it has no gradient; give the rock a compressibility",
                self.start.time / DAY
            ))
        })
    }

    /// The surface rates from a cell with these properties to a neighbour with its own.
    #[inline(always)]
    pub fn outflow<T: Scalar>(&self, cell: usize, own: &CellProperties<T>, other: usize) -> [T; 3] {
        let (face, beside) =
            (self.faces.between(cell.min(other), cell.max(other)), self.values[other].map(T::from));
        let transmissibility = self.faces.transmissibility[face];
        let thresholds = self.faces.threshold.get(face).copied().unwrap_or_default();
        let [here, there] = [self.cells.rock[cell].depth, self.cells.rock[other].depth];
        // Both cells see the face the same way round, and so agree on what is upstream at a tie.
        match cell < other {
            true => flux([own, &beside], [here, there], transmissibility, thresholds),
            false => flux([&beside, own], [there, here], -transmissibility, thresholds),
        }
    }

    /// From surface volumes by component to scaled ones by equation.
    #[inline(always)]
    pub fn scaled<T: Scalar>(&self, [water, oil, gas]: [T; 3]) -> [T; N] {
        let scale = self.cells.scale;
        self.cells.by_equation([water * scale[0], oil * scale[1], gas * scale[2]])
    }

    pub fn derivatives(&self, cell: usize) -> CellProperties<Dual<N>> {
        let (x, holds) = self.end.of(cell);
        self.cells.derivatives(cell, x, holds)
    }
}
