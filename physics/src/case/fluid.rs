//! PVT and saturation tables as a deck gives them.

use super::CellArray;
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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SaturationInput {
    /// By saturation region; empty in a single-phase case.
    pub tables: Vec<SaturationTables>,
    pub three_phase: ThreePhaseModel,
    pub scaling: Option<EndPointScaling>,
    /// A relative permeability up to this counts as zero (TOLCRIT). `None` takes [`IMMOBILE`].
    pub critical_permeability: Option<f64>,
}

pub const IMMOBILE: f64 = 1e-6;

impl SaturationInput {
    pub fn immobile(&self) -> f64 {
        self.critical_permeability.unwrap_or(IMMOBILE)
    }
}

/// (saturation, value) points with rising saturation. Empty where the phases lack the curve.
pub type Curve = Vec<[f64; 2]>;

/// The curves of one region, each against the saturation of the phase that it names first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SaturationTables {
    pub water_permeability: Curve,
    pub gas_permeability: Curve,
    /// Against So = 1 − Sw.
    pub oil_permeability_in_water: Curve,
    /// Against So = 1 − Swco − Sg, where Swco is 0 without water.
    pub oil_permeability_in_gas: Curve,
    /// p_o − p_w against Sw; without oil, p_g − p_w.
    pub water_capillary_pressure: Curve,
    /// p_g − p_o against Sg.
    pub gas_capillary_pressure: Curve,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ThreePhaseModel {
    #[default]
    SaturationWeighted,
    Stone1,
    Stone2,
}

/// End points by cell. `None`, or NaN in one cell, keeps the table's own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EndPointScaling {
    pub three_point: bool,
    pub connate_water: Option<CellArray<f64>>,
    pub critical_water: Option<CellArray<f64>>,
    pub maximum_water: Option<CellArray<f64>>,
    pub connate_gas: Option<CellArray<f64>>,
    pub critical_gas: Option<CellArray<f64>>,
    pub maximum_gas: Option<CellArray<f64>>,
    pub critical_oil_in_water: Option<CellArray<f64>>,
    pub critical_oil_in_gas: Option<CellArray<f64>>,
    /// The largest relative permeability of each phase.
    pub maximum_permeability: [Option<CellArray<f64>>; 3],
    pub maximum_water_capillary_pressure: Option<CellArray<f64>>,
    pub maximum_gas_capillary_pressure: Option<CellArray<f64>>,
}
