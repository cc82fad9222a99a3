//! Outer faces held at a constant pressure.
//!
//! Every phase may leave. What enters is the first of water, oil and gas that the case has, with
//! the cell's total mobility, as from an injector. No capillary pressure acts across the face.

use super::faces::cells_behind;
use crate::case::{Case, GAS, OIL, PressureBoundary, WATER};
use crate::dual::Scalar;
use crate::grid::Grid;
use crate::properties::CellProperties;
use crate::properties::Fluid;
use crate::units::GRAVITY;
use serde::{Deserialize, Serialize};
use std::array::from_fn;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct BoundaryFace {
    /// The active cell behind it.
    pub cell: usize,
    pub axis: usize,
    transmissibility: f64,
    pressure: f64,
    /// Of the cell's centre, below the face's.
    depth: f64,
    entering_phase: usize,
}

pub(super) fn connect(
    boundary: &PressureBoundary,
    case: &Case,
    grid: &Grid,
    fluid: &Fluid,
) -> Vec<BoundaryFace> {
    let entering_phase = case.phases.present().next().map_or(WATER, |phase| phase as usize);
    let face = |cell: usize| {
        let index = grid.global_index[cell] as usize;
        let depth = case.grid.face_depth(index, boundary.face);
        let pvt = &fluid.pvt[case.regions.pvt.at(index) as usize];
        let weight = GRAVITY * boundary.datum_depth.map_or(0.0, |datum| depth - datum);
        let rs = |pressure| if entering_phase == OIL { pvt.saturated_rs(pressure) } else { 0.0 };
        let density = |pressure| pvt.density(entering_phase, pressure, rs(pressure));
        let halfway = boundary.pressure + 0.5 * weight * density(boundary.pressure);
        BoundaryFace {
            cell,
            axis: boundary.face.axis(),
            transmissibility: case.grid.half_transmissibility(index, boundary.face),
            pressure: boundary.pressure + weight * density(halfway),
            depth: grid.depth[cell] - depth,
            entering_phase,
        }
    };
    let faces = cells_behind(grid, boundary.cells, boundary.face, false).map(face);
    faces.filter(|face| face.transmissibility > 0.0).collect()
}

impl BoundaryFace {
    /// Each component's surface rate into the cell.
    pub fn inflow<T: Scalar>(&self, cell: &CellProperties<T>) -> [T; 3] {
        let mobility = |phase: usize| cell.mobility[phase] / cell.shrinkage[phase];
        let total_mobility = mobility(WATER) + mobility(OIL) + mobility(GAS);
        cell.components(from_fn(|phase| {
            let head = cell.density[phase] * (GRAVITY * self.depth);
            let drive = (head - cell.reference_pressure + self.pressure) * self.transmissibility;
            if drive.value() < 0.0 {
                drive * cell.mobility[phase]
            } else if phase == self.entering_phase {
                drive * total_mobility * cell.shrinkage[phase]
            } else {
                T::from(0.0)
            }
        }))
    }
}
