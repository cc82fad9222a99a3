//! The parts of a report that a deck must ask for: connections, segments, blocks, and flows between regions.

use super::{CellReport, Flows, InPlace};
use crate::case::Well;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each holds the three components, and then the part of each that moves in its own phase.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RegionFlow {
    pub rate: [f64; 6],
    pub total: [f64; 6],
}

/// What a well does below its wellhead.
#[derive(Clone, Debug, PartialEq)]
pub struct WellDetails {
    /// As it stood during the step.
    pub input: Arc<Well>,
    /// By cell.
    pub connections: BTreeMap<[usize; 3], ConnectionReport>,
    /// By number.
    pub completions: BTreeMap<usize, Flows>,
    pub segments: BTreeMap<usize, SegmentReport>,
    /// The mean pressure of its own cells; of the four beside each; of those five; and of all nine.
    pub block_pressures: [f64; 4],
}

/// One that is closed, or in a shut well, has only its completion and its totals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConnectionReport {
    pub completion: usize,
    pub flows: Flows,
    pub factor: f64,
    /// Of the preferred phase, as for a well.
    pub productivity_index: f64,
    /// These three are of the wellbore.
    pub pressure: f64,
    pub density: f64,
    pub depth: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SegmentReport {
    /// At the surface, and positive towards the wellhead.
    pub rates: [f64; 3],
    pub pressure: f64,
    /// Its pressure less its outlet's: by weight, by friction or a device, and by acceleration.
    pub drops: [f64; 3],
    /// Each phase's share of the volume.
    pub holdups: [f64; 3],
    pub velocity: f64,
    pub density: f64,
    pub viscosity: f64,
}

/// All that can be asked of one cell. Arrays are by phase or component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BlockReport {
    pub state: CellReport,
    pub pressures: [f64; 3],
    /// Relative.
    pub permeability: [f64; 3],
    pub viscosity: [f64; 3],
    pub density: [f64; 3],
    /// 1/B
    pub shrinkage: [f64; 3],
    pub pore_volume: f64,
    pub reference_pore_volume: f64,
    pub amount: [f64; 3],
    /// Each pair is of the oil and of the gas: the most Rs and Rv, and the bubble and the dew point.
    pub saturated_ratios: [f64; 2],
    pub saturation_pressures: [f64; 2],
}

impl BlockReport {
    pub(crate) fn in_place(&self) -> InPlace {
        let &Self { pore_volume, reference_pore_volume, amount, .. } = self;
        let phase_volumes = self.state.saturation.map(|share| share * pore_volume);
        let free = std::array::from_fn(|c| phase_volumes[c] * self.shrinkage[c]);
        InPlace {
            pore_volume,
            reference_pore_volume,
            amount,
            free,
            phase_volumes,
            ..InPlace::default()
        }
    }
}
