//! Flow into the model from outside: aquifers, conditions on its outer faces, and sources.
//!
//! Each face or source is an inlet. Inlets are numbered with the faces of the aquifers first.

mod analytic;
mod boundary;
mod faces;
mod imposed;
mod influence;
mod numerical;
mod slopes;
#[cfg(test)]
mod tests;

pub(crate) use slopes::Dependence;

use crate::case::{AquiferModel, Case, WATER};
use crate::dual::Scalar;
use crate::error::CaseError;
use crate::grid::Grid;
use crate::initial::InitialState;
use crate::properties::{CellProperties, Cells, Fluid};
use crate::report::AquiferReport;
use crate::schedule::Boundaries;
use analytic::{AnalyticAquifer, Drive};
use boundary::BoundaryFace;
use faces::AquiferFace;
use imposed::{Imposed, RegionFace};
use numerical::NumericalAquifers;
use permea_solvers::parallel::Communicator;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Under this water saturation, what an aquifer takes back from a cell fades to nothing.
const NEARLY_DRY: f64 = 0.01;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Aquifers {
    /// `None` for one of constant flux.
    aquifers: Vec<Option<AnalyticAquifer>>,
    /// Each with the number of its aquifer.
    aquifer_faces: Vec<(usize, AquiferFace)>,
    boundary_faces: Vec<BoundaryFace>,
    region_faces: Vec<RegionFace>,
    pub numerical: NumericalAquifers,
}

/// All that the past leaves in the aquifers.
#[derive(Clone, Debug, Default)]
pub(crate) struct AquiferState {
    /// The surface volume that each has given so far.
    pub influx: Vec<f64>,
    pub numerical_influx: Vec<f64>,
    pub time: f64,
}

/// What holds throughout one time step.
#[derive(Default)]
pub(crate) struct AquiferStep {
    /// By aquifer.
    supplies: Vec<Supply>,
    /// Each with its cell.
    imposed: Vec<(usize, Imposed)>,
}

enum Supply {
    /// With the density of its water.
    Pressure(Drive, f64),
    Flux(f64),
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
            let named = |cause: &str| format!("aquifer {} {cause}", case.aquifer_number(index));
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
            let has_pressure = input.model != AquiferModel::ConstantFlux;
            let aquifer = has_pressure.then(|| AnalyticAquifer::new(input, pvt, pressure));
            aquifers.push(aquifer.transpose().map_err(|cause| CaseError(named(cause)))?);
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
        let region_faces = imposed::connect(case, grid, &initial.cells, warnings);
        warnings.extend(imposed::idle_sources(case, grid));
        let numerical = NumericalAquifers::new(case, grid);
        Ok(Self { aquifers, aquifer_faces, boundary_faces, region_faces, numerical })
    }

    /// 0 for one of constant flux.
    pub fn initial_pressures(&self) -> Vec<f64> {
        self.aquifers.iter().map(|it| it.as_ref().map_or(0.0, |it| it.initial_pressure)).collect()
    }

    /// The same aquifers, with the faces of those cells to which `number` gives a new number.
    pub fn part(&self, number: impl Fn(usize) -> Option<usize>) -> Self {
        let mut part = self.clone();
        let renumber = |cell: &mut usize| number(*cell).map(|number| *cell = number).is_some();
        part.aquifer_faces.retain_mut(|(_, face)| renumber(&mut face.cell));
        part.boundary_faces.retain_mut(|face| renumber(&mut face.cell));
        part.region_faces.retain_mut(|face| renumber(&mut face.cell));
        part.numerical.0.iter_mut().for_each(|cells| cells.retain_mut(renumber));
        part
    }

    /// The cell of each inlet.
    pub fn cells(&self, step: &AquiferStep) -> impl Iterator<Item = usize> {
        let cells = self.aquifer_faces.iter().map(|(_, face)| face.cell);
        let cells = cells.chain(self.boundary_faces.iter().map(|face| face.cell));
        cells.chain(step.imposed.iter().map(|&(cell, _)| cell))
    }

    pub fn initial_state(&self) -> AquiferState {
        let [influx, numerical_influx] =
            [self.aquifers.len(), self.numerical.0.len()].map(|count| vec![0.0; count]);
        AquiferState { influx, numerical_influx, time: 0.0 }
    }

    /// `find` gives the number of a cell, if that is active and this rank's.
    pub fn begin_step<const N: usize>(
        &self,
        (state, boundaries): (&AquiferState, &Boundaries),
        length: f64,
        cells: &Cells<N>,
        find: impl Fn([usize; 3]) -> Option<usize>,
    ) -> AquiferStep {
        let supply = |(index, aquifer): (usize, &Option<AnalyticAquifer>)| match aquifer {
            Some(it) => {
                Supply::Pressure(it.drive(state.influx[index], state.time, length), it.density)
            }
            None => Supply::Flux(boundaries.aquifer_fluxes.get(&index).copied().unwrap_or(0.0)),
        };
        AquiferStep {
            supplies: self.aquifers.iter().enumerate().map(supply).collect(),
            imposed: imposed::in_force(&self.region_faces, boundaries, cells, find),
        }
    }

    /// The surface rates into the reservoir through one inlet.
    pub fn inflow<T: Scalar>(
        &self,
        step: &AquiferStep,
        inlet: usize,
        cell: &CellProperties<T>,
    ) -> [T; 3] {
        let Some((aquifer, face)) = self.aquifer_faces.get(inlet) else {
            let inlet = inlet - self.aquifer_faces.len();
            return match self.boundary_faces.get(inlet) {
                Some(face) => face.inflow(cell),
                None => step.imposed[inlet - self.boundary_faces.len()].1.inflow(cell),
            };
        };
        let mut rates = [T::from(0.0); 3];
        rates[WATER] = match step.supplies[*aquifer] {
            Supply::Pressure(Drive { productivity, pressure }, density) => {
                let outside = pressure + face.head(density);
                (-cell.pressure[WATER] + outside) * (face.share * productivity)
            }
            Supply::Flux(flux) => T::from(flux * face.weight),
        };
        if rates[WATER].value() < 0.0 && cell.saturation[WATER].value() < NEARLY_DRY {
            rates[WATER] = rates[WATER] * cell.saturation[WATER] * NEARLY_DRY.recip();
        }
        rates
    }

    /// `inflows` has each inlet's rates over the step.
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
        let report = |((aquifer, total), rate): ((&Option<AnalyticAquifer>, &mut f64), f64)| {
            *total += rate * length;
            let pressure = aquifer.as_ref().map_or(0.0, |it| it.pressure(*total, state.time));
            AquiferReport { pressure, rate, total: *total }
        };
        self.aquifers.iter().zip(&mut state.influx).zip(rates).map(report).collect()
    }
}
