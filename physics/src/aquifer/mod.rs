//! Flow across the model's outer faces: analytic aquifers and constant-pressure boundaries.
//!
//! Faces are numbered with those of the aquifers first.

mod analytic;
mod boundary;
mod faces;
mod influence;
#[cfg(test)]
mod tests;

use crate::case::{Case, WATER};
use crate::dual::Scalar;
use crate::error::CaseError;
use crate::grid::Grid;
use crate::initial::InitialState;
use crate::properties::CellProperties;
use crate::properties::Fluid;
use crate::report::AquiferReport;
use analytic::{AnalyticAquifer, Drive};
use boundary::BoundaryFace;
use faces::AquiferFace;
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Aquifers {
    aquifers: Vec<AnalyticAquifer>,
    /// Each with the number of its aquifer.
    aquifer_faces: Vec<(usize, AquiferFace)>,
    boundary_faces: Vec<BoundaryFace>,
}

/// All that the past leaves in the aquifers.
#[derive(Clone, Debug, Default)]
pub(crate) struct AquiferState {
    /// The surface volume that each has given so far.
    pub influx: Vec<f64>,
    pub time: f64,
}

/// What holds throughout one time step.
#[derive(Default)]
pub(crate) struct AquiferStep {
    drives: Vec<Drive>,
}

impl Aquifers {
    pub fn new(
        case: &Case,
        grid: &Grid,
        fluid: &Fluid,
        initial: &InitialState,
        warnings: &mut Vec<String>,
    ) -> Result<Self, CaseError> {
        let (mut aquifers, mut aquifer_faces) = (Vec::new(), Vec::new());
        let mut differences = BTreeSet::new();
        for (index, input) in case.aquifers.iter().enumerate() {
            let named = |cause: &str| format!("aquifer {} {cause}", index + 1);
            let pvt = fluid.pvt.get(input.pvt_region as usize).filter(|_| case.phases.water);
            let pvt = pvt.ok_or_else(|| CaseError(named("has no table of water properties")))?;
            let faces = faces::connect(input, &case.grid, grid, &mut differences);
            if faces.is_empty() {
                warnings.push(named("touches no outer face of an active cell"));
            }
            let water_pressure_at_datum = |face: &AquiferFace| {
                let cell = initial.phases(case, grid, fluid, face.cell);
                cell.pressure[WATER] - face.head(cell.density[WATER])
            };
            let pressure = input.initial_pressure.unwrap_or_else(|| {
                faces.iter().map(|face| face.share * water_pressure_at_datum(face)).sum()
            });
            let aquifer = AnalyticAquifer::new(input, pvt, pressure);
            aquifers.push(aquifer.map_err(|cause| CaseError(named(cause)))?);
            aquifer_faces.extend(faces.into_iter().map(|face| (index, face)));
        }
        warnings.extend(differences.into_iter().map(String::from));
        let mut boundary_faces = Vec::new();
        for (index, boundary) in case.boundaries.iter().enumerate() {
            let faces = boundary::connect(boundary, case, grid, fluid);
            if faces.is_empty() {
                warnings.push(format!(
                    "boundary {} touches no outer face of an active cell",
                    index + 1
                ));
            }
            boundary_faces.extend(faces);
        }
        Ok(Self { aquifers, aquifer_faces, boundary_faces })
    }

    /// The same aquifers, with the faces of those cells to which `number` gives a new number.
    pub fn part(&self, number: impl Fn(usize) -> Option<usize>) -> Self {
        let mut part = self.clone();
        let renumber = |cell: &mut usize| number(*cell).map(|number| *cell = number).is_some();
        part.aquifer_faces.retain_mut(|(_, face)| renumber(&mut face.cell));
        part.boundary_faces.retain_mut(|face| renumber(&mut face.cell));
        part
    }

    /// The cell behind each outer face.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        let cells = self.aquifer_faces.iter().map(|(_, face)| face.cell);
        cells.chain(self.boundary_faces.iter().map(|face| face.cell))
    }

    pub fn initial_state(&self) -> AquiferState {
        AquiferState { influx: vec![0.0; self.aquifers.len()], time: 0.0 }
    }

    pub fn begin_step(&self, state: &AquiferState, length: f64) -> AquiferStep {
        let drive =
            |(aquifer, &influx): (&AnalyticAquifer, _)| aquifer.drive(influx, state.time, length);
        AquiferStep { drives: self.aquifers.iter().zip(&state.influx).map(drive).collect() }
    }

    /// The surface rates into the reservoir through one face.
    pub fn inflow<T: Scalar>(
        &self,
        step: &AquiferStep,
        face: usize,
        cell: &CellProperties<T>,
    ) -> [T; 3] {
        let Some((aquifer, face)) = self.aquifer_faces.get(face) else {
            return self.boundary_faces[face - self.aquifer_faces.len()].inflow(cell);
        };
        let Drive { productivity, pressure } = step.drives[*aquifer];
        let outside = pressure + face.head(self.aquifers[*aquifer].density);
        let mut rates = [T::from(0.0); 3];
        rates[WATER] = (-cell.pressure[WATER] + outside) * (face.share * productivity);
        rates
    }

    /// `inflows` has each face's rates over the step.
    pub fn end_step(
        &self,
        state: &mut AquiferState,
        length: f64,
        inflows: &[[f64; 3]],
        ranks: &dyn Communicator,
    ) -> Vec<AquiferReport> {
        let mut rates = vec![0.0; self.aquifers.len()];
        for ((aquifer, _), inflow) in self.aquifer_faces.iter().zip(inflows) {
            rates[*aquifer] += inflow[WATER];
        }
        ranks.sum(&mut rates);
        state.time += length;
        let report = |((aquifer, total), rate): ((&AnalyticAquifer, &mut f64), f64)| {
            *total += rate * length;
            AquiferReport { pressure: aquifer.pressure(*total, state.time), rate, total: *total }
        };
        self.aquifers.iter().zip(&mut state.influx).zip(rates).map(report).collect()
    }
}
