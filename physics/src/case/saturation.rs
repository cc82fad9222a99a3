//! Saturation tables, their end points and their hysteresis, as a deck gives them.

use super::{CellArray, Phase};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SaturationInput {
    /// By saturation region; empty in a single-phase case.
    pub tables: Vec<SaturationTables>,
    pub three_phase: ThreePhaseModel,
    pub scaling: Option<EndPointScaling>,
    /// A relative permeability up to this counts as zero (TOLCRIT). `None` takes [`IMMOBILE`].
    pub critical_permeability: Option<f64>,
    pub hysteresis: Option<Hysteresis>,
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
    /// By [`KrCurve`], its value where the displaced phase stops flowing (KRWR and its kin).
    pub residual_permeability: [Option<CellArray<f64>>; 4],
    /// Where the capillary pressure curves start, if not at the connate saturations (SWLPC, SGLPC).
    pub capillary_connate_water: Option<CellArray<f64>>,
    pub capillary_connate_gas: Option<CellArray<f64>>,
}

/// A relative permeability curve. Each rises with the saturation of its own phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KrCurve {
    Water,
    Gas,
    OilInWater,
    OilInGas,
}

impl KrCurve {
    pub const ALL: [Self; 4] = [Self::Water, Self::Gas, Self::OilInWater, Self::OilInGas];

    pub fn phase(self) -> Phase {
        [Phase::Water, Phase::Gas, Phase::Oil, Phase::Oil][self as usize]
    }
}

/// Curves that depend on a cell's past. Those of its saturation region are for drainage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Hysteresis {
    pub model: HysteresisModel,
    /// The table of each cell's imbibition curves.
    pub regions: CellArray<u32>,
    /// The end points of those curves.
    pub scaling: Option<EndPointScaling>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HysteresisModel {
    /// `None` keeps the relative permeabilities on their drainage curves.
    pub permeability: Option<(NonWetting, Wetting)>,
    /// The curvature of the capillary pressures' scanning curves. `None` keeps those on drainage.
    pub capillary_curvature: Option<f64>,
    /// How much less than by Land's formula is trapped after a partial drainage.
    pub trapping_modifier: f64,
}

/// The scanning curves of gas, and of oil in water.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NonWetting {
    Carlson,
    Killough,
}

/// What water, and oil in gas, follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wetting {
    Drainage,
    Imbibition,
    /// His scanning curves, which go with those that he gives for the non-wetting phases.
    Killough,
}
