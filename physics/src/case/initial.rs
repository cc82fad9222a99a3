//! How a deck states the initial condition.

use super::CellArray;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Initial {
    Equilibrium {
        regions: Vec<Equilibrium>,
        /// Water saturations to honour by scaling the capillary pressure (SWATINIT).
        water_saturation: Option<CellArray<f64>>,
    },
    Given(GivenState),
}

impl Default for Initial {
    fn default() -> Self {
        Self::Given(GivenState::default())
    }
}

/// Oil fills what water and gas leave; without oil, gas fills what water leaves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GivenState {
    /// The oil pressure; without oil, the gas pressure; without either, the water pressure.
    pub pressure: CellArray<f64>,
    pub water_saturation: CellArray<f64>,
    pub gas_saturation: CellArray<f64>,
    pub rs: CellArray<f64>,
    pub rv: CellArray<f64>,
    /// In place of `rs` and `rv`.
    pub bubble_point: Option<CellArray<f64>>,
    pub dew_point: Option<CellArray<f64>>,
    /// By equilibration region, or empty.
    pub profiles: Vec<Profile>,
}

/// Tables against depth, each in place of the array of a given state. An unused one is at its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub pressure: Vec<[f64; 2]>,
    pub dissolved_gas: Composition,
    pub vaporised_oil: Composition,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub datum_depth: f64,
    pub datum_pressure: f64,
    /// The oil-water contact; without oil, the gas-water contact.
    pub water_contact: Contact,
    pub gas_contact: Contact,
    pub dissolved_gas: Composition,
    pub vaporised_oil: Composition,
    /// 0 takes cell centres; −n averages 2n level slices; +n follows the cell's tilt.
    pub slices: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub depth: f64,
    pub capillary_pressure: f64,
}

/// Rs or Rv against depth. Tables hold (depth, value) points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Composition {
    #[default]
    SaturatedAtContact,
    Ratio(Vec<[f64; 2]>),
    SaturationPressure(Vec<[f64; 2]>),
}

/// Pressure differences to overcome before fluid flows between equilibration regions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ThresholdPressures {
    /// Whether an entry holds only for flow from its first region to its second.
    pub directional: bool,
    pub entries: Vec<ThresholdPressure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThresholdPressure {
    pub regions: [u32; 2],
    /// `None` takes the least value that keeps the initial state still.
    pub pressure: Option<f64>,
}
