//! A simulation case as plain data in SI units: what both deck formats mean.
//!
//! Cell arrays cover every cell, active or not, with i fastest. Cell indices and region numbers
//! start at 0. An array of three per phase or component is ordered as [`Phase`].

mod actions;
mod aquifer;
mod economic;
mod fluid;
mod grid;
mod groups;
mod inflow;
mod initial;
mod reporting;
mod restart;
mod saturation;
mod schedule;
mod segments;
mod tracer;
mod udq;
mod vfp;
mod wells;

pub use actions::*;
pub use aquifer::*;
pub use economic::*;
pub use fluid::*;
pub use grid::*;
pub use groups::*;
pub use inflow::*;
pub use initial::*;
pub use reporting::*;
pub use restart::*;
pub use saturation::*;
pub use schedule::*;
pub use segments::*;
pub use tracer::*;
pub use udq::*;
pub use vfp::*;
pub use wells::*;

use crate::units::UnitSystem;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub title: String,
    pub start: chrono::NaiveDateTime,
    /// The units of the deck, and so of the results.
    pub units: UnitSystem,
    pub phases: Phases,
    pub grid: GridInput,
    pub regions: Regions,
    /// By PVT region.
    pub pvt: Vec<PvtInput>,
    /// By rock region.
    pub rock: Vec<RockCompressibility>,
    pub compaction: Compaction,
    pub saturation: SaturationInput,
    pub initial: Initial,
    /// It takes the place of `initial`.
    pub restart: Option<Restart>,
    pub threshold_pressures: ThresholdPressures,
    pub aquifers: Vec<Aquifer>,
    /// What the deck calls each of those. If it is empty, they count from 1.
    pub aquifer_numbers: Vec<usize>,
    pub numerical_aquifers: Vec<NumericalAquifer>,
    pub boundaries: Vec<PressureBoundary>,
    pub boundary_faces: Vec<BoundaryFaces>,
    pub tracers: Vec<Tracer>,
    pub schedule: Schedule,
    /// Cells whose state is recorded at every time step.
    pub watched_cells: Vec<[usize; 3]>,
    pub reporting: Reporting,
}

impl Case {
    /// What the deck calls one of `aquifers`.
    pub fn aquifer_number(&self, index: usize) -> usize {
        self.aquifer_numbers.get(index).copied().unwrap_or(index + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    Water = 0,
    Oil = 1,
    Gas = 2,
}

pub const WATER: usize = Phase::Water as usize;
pub const OIL: usize = Phase::Oil as usize;
pub const GAS: usize = Phase::Gas as usize;

impl Phase {
    pub const ALL: [Self; 3] = [Self::Water, Self::Oil, Self::Gas];

    pub fn name(self) -> &'static str {
        ["water", "oil", "gas"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Phases {
    pub water: bool,
    pub oil: bool,
    pub gas: bool,
    pub dissolved_gas: bool,
    pub vaporised_oil: bool,
}

impl Phases {
    #[inline(always)]
    pub fn has(self, phase: Phase) -> bool {
        [self.water, self.oil, self.gas][phase as usize]
    }

    pub fn present(self) -> impl Iterator<Item = Phase> {
        Phase::ALL.into_iter().filter(move |&phase| self.has(phase))
    }

    pub fn count(self) -> usize {
        self.present().count()
    }
}

/// Input that an earlier release read and passed over. To hash it would refuse that release's runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unhashed<T>(pub T);

/// A value for each cell, stored once if all are the same.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum CellArray<T> {
    Uniform(T),
    Values(Vec<T>),
}

impl<T: Copy> CellArray<T> {
    #[inline]
    pub fn at(&self, cell: usize) -> T {
        match self {
            Self::Uniform(value) => *value,
            Self::Values(values) => values[cell],
        }
    }
}

impl CellArray<u32> {
    pub fn greatest(&self) -> u32 {
        match self {
            Self::Uniform(value) => *value,
            Self::Values(values) => values.iter().copied().max().unwrap_or(0),
        }
    }
}

impl<T: Default> Default for CellArray<T> {
    fn default() -> Self {
        Self::Uniform(T::default())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Regions {
    pub saturation: CellArray<u32>,
    pub pvt: CellArray<u32>,
    pub rock: CellArray<u32>,
    pub equilibration: CellArray<u32>,
    /// The regions for which pressure and fluids in place are reported.
    pub in_place: CellArray<u32>,
}
