//! What lies outside the grid: aquifers, conditions on its outer faces, and sources.

use super::{CellBox, Face, Phase};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aquifer {
    pub datum_depth: f64,
    /// `None` starts it in equilibrium with the reservoir.
    pub initial_pressure: Option<f64>,
    /// Of rock and water together.
    pub compressibility: f64,
    pub pvt_region: u32,
    pub model: AquiferModel,
    pub faces: Vec<AquiferFaces>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AquiferModel {
    Fetkovich {
        water_volume: f64,
        productivity: f64,
    },
    CarterTracy {
        permeability: f64,
        porosity: f64,
        inner_radius: f64,
        thickness: f64,
        /// The share of a full circle that it surrounds.
        circle_fraction: f64,
        /// Dimensionless (time, pressure) points; `None` is the infinite radial aquifer.
        influence: Option<Vec<[f64; 2]>>,
    },
    /// It gives what the schedule says, at any pressure. A face's weight is its area.
    ConstantFlux,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct AquiferFaces {
    pub cells: CellBox,
    pub face: Face,
    /// Each face's weight in the influx; `None` takes its area.
    pub influx_coefficient: Option<f64>,
    pub influx_multiplier: f64,
    /// Whether a face that adjoins an active cell connects too.
    pub include_interior: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PressureBoundary {
    pub cells: CellBox,
    pub face: Face,
    pub pressure: f64,
    /// The depth at which `pressure` holds, hydrostatic from there; `None` for every face's own.
    pub datum_depth: Option<f64>,
}

/// Cells that are taken out of the grid, and joined in a row to stand for an aquifer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NumericalAquifer {
    /// As the deck calls it.
    pub number: usize,
    /// The first meets the reservoir.
    pub cells: Vec<AquiferCell>,
    pub faces: Vec<NumericalFaces>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct AquiferCell {
    pub position: [usize; 3],
    /// Across the row, and along it.
    pub area: f64,
    pub length: f64,
    pub porosity: f64,
    pub permeability: f64,
    /// `None` keeps that of the grid's cell.
    pub depth: Option<f64>,
    /// `None` takes what the initial state gives a cell at its depth.
    pub initial_pressure: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NumericalFaces {
    pub cells: CellBox,
    pub face: Face,
    pub multiplier: f64,
    /// Whether the aquifer's half of a transmissibility takes the face's area, and not its own.
    pub takes_face_area: bool,
    /// Whether a face that adjoins an active cell connects too.
    pub include_interior: bool,
}

/// Outer faces whose condition the schedule sets. Where two cover one face, the later holds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoundaryFaces {
    /// Faces of one region share their condition.
    pub region: usize,
    pub cells: CellBox,
    pub face: Face,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum BoundaryEvent {
    /// The surface rate of water through each unit of an aquifer's area.
    AquiferFlux { aquifer: usize, flux: f64 },
    /// The mass rate into the reservoir through each unit of area. Other components keep theirs.
    MassFlux { region: usize, component: Phase, flux: f64 },
    /// Opens a region to a fixed state, or closes it.
    Open { region: usize, to: Option<Outside> },
    /// The mass rate into a cell.
    Source { cell: [usize; 3], component: Phase, rate: f64 },
}

/// What lies at the centre of an open face.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Outside {
    /// The initial state of the cell behind it.
    Initial,
    /// One phase alone. `None` takes the cell's initial pressure.
    Pure { phase: Phase, pressure: Option<f64> },
}
