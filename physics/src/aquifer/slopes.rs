//! What the flow through an inlet depends on beside its cell's fluids, for gradients.

use super::{AquiferStep, Aquifers, Imposed, Supply};

pub(crate) enum Dependence {
    None,
    /// It is in proportion to its cell's permeability along this axis.
    Permeability(usize),
    /// It is this productivity times the aquifer's pressure less the water pressure of its cell.
    Aquifer {
        aquifer: usize,
        productivity: f64,
    },
}

impl Aquifers {
    pub fn dependence(&self, step: &AquiferStep, inlet: usize) -> Dependence {
        if let Some(&(aquifer, ref face)) = self.aquifer_faces.get(inlet) {
            let Supply::Pressure(drive, _) = step.supplies[aquifer] else {
                return Dependence::None;
            };
            return Dependence::Aquifer { aquifer, productivity: face.share * drive.productivity };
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

    /// Of each one's pressure at this time, by the volume that it has given.
    pub fn pressure_slopes(&self, time: f64) -> Vec<f64> {
        self.aquifers
            .iter()
            .map(|it| it.as_ref().map_or(0.0, |it| it.pressure_slope(time)))
            .collect()
    }
}
