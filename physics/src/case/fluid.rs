//! PVT tables and rock compressibility as a deck gives them.

use serde::{Deserialize, Serialize};

/// The fluids of one PVT region. A phase that the case has is never `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PvtInput {
    pub surface_density: [f64; 3],
    pub water: Option<ConstantCompressibility>,
    pub oil: Option<OilPvt>,
    pub gas: Option<GasPvt>,
    /// Gas that dead oil carries at every pressure, in a case with no gas phase (RSCONST).
    pub constant_rs: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstantCompressibility {
    pub reference_pressure: f64,
    pub volume_factor: f64,
    pub compressibility: f64,
    pub viscosity: f64,
    pub viscosibility: f64,
}

/// A table row. `at` is the pressure, except in a wet gas branch, where it is Rv.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PvtRow {
    pub at: f64,
    pub volume_factor: f64,
    pub viscosity: f64,
}

/// The saturated row, then the undersaturated ones, at one Rs (oil) or one pressure (gas).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PvtBranch {
    pub key: f64,
    pub rows: Vec<PvtRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum OilPvt {
    Constant(ConstantCompressibility),
    Dead(Vec<PvtRow>),
    Live(Vec<PvtBranch>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum GasPvt {
    Dry(Vec<PvtRow>),
    Wet(Vec<PvtBranch>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RockCompressibility {
    pub reference_pressure: f64,
    pub compressibility: f64,
}

/// Multipliers of pore volume and transmissibility against pressure (ROCKTAB).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Compaction {
    /// By rock region, or empty. A row is the pressure and the two multipliers.
    pub tables: Vec<Vec<[f64; 3]>>,
    /// Whether the rock stays as its lowest pressure has left it.
    pub is_irreversible: bool,
}
