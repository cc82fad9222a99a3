//! What the flow through an inlet depends on beside its cell's fluids, for gradients.

use super::{AquiferStep, Aquifers, Imposed};
use crate::case::WATER;
use crate::dual::Dual;
use crate::properties::CellProperties;

pub(crate) enum Dependence {
    None,
    /// It is in proportion to its cell's permeability along this axis.
    Permeability(usize),
    /// It is water from this aquifer.
    Aquifer(usize),
}

impl Aquifers {
    pub fn dependence(&self, step: &AquiferStep, inlet: usize) -> Dependence {
        if let Some(&(aquifer, _)) = self.aquifer_faces.get(inlet) {
            return Dependence::Aquifer(aquifer);
        }
        let inlet = inlet - self.aquifer_faces.len();
        match self.boundary_faces.get(inlet) {
            Some(face) => Dependence::Permeability(face.axis),
            None => match step.imposed[inlet - self.boundary_faces.len()].1 {
                Imposed::Open { axis, .. } => Dependence::Permeability(axis),
                Imposed::Rates(_) => Dependence::None,
            },
        }
    }

    /// Of an aquifer's inflow, by the water pressure of its cell, and by the water saturation. That
    /// by the aquifer's own pressure is the opposite of the first.
    pub fn inflow_slopes(
        &self,
        step: &AquiferStep,
        inlet: usize,
        cell: &CellProperties<f64>,
    ) -> [f64; 2] {
        let mut varied = cell.map(Dual::from);
        varied.pressure[WATER] = Dual::unknown(cell.pressure[WATER], 0);
        varied.saturation[WATER] = Dual::unknown(cell.saturation[WATER], 1);
        self.inflow(step, inlet, &varied)[WATER].gradient
    }

    /// Of each one's pressure at this time, by the volume that it has given.
    pub fn pressure_slopes(&self, time: f64) -> Vec<f64> {
        self.aquifers
            .iter()
            .map(|it| it.as_ref().map_or(0.0, |it| it.pressure_slope(time)))
            .collect()
    }
}
