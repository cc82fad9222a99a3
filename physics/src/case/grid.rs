//! The grid as a deck gives it: geometry, rock, and changes to what is computed from them.

use super::CellArray;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct GridInput {
    pub dimensions: [usize; 3],
    pub geometry: Geometry,
    /// For a radial grid, whose `geometry` is then the corner-point cells that draw it.
    pub rings: Option<Rings>,
    /// `None` leaves every cell that has pore volume active.
    pub active: Option<Vec<bool>>,
    pub porosity: CellArray<f64>,
    pub permeability: [CellArray<f64>; 3],
    /// The axes along which the deck gives every transmissibility in place of a permeability.
    pub lacks_permeability: [bool; 3],
    pub net_to_gross: Option<CellArray<f64>>,
    pub pore_volume_multiplier: Option<CellArray<f64>>,
    /// Transmissibility multipliers, ordered as [`Face`].
    pub face_multipliers: [Option<CellArray<f64>>; 6],
    pub faults: Vec<Fault>,
    pub region_multipliers: RegionMultipliers,
    pub minimum_pore_volume: CellArray<f64>,
    pub pinch: Option<Pinch>,
    pub extra_connections: Vec<ExtraConnection>,
    pub connection_edits: Vec<ConnectionEdit>,
    /// Whether only logical neighbours connect (NONNC).
    pub neighbours_only: bool,
    /// Applied in order to the computed arrays.
    pub edits: Vec<Edit>,
    /// A point on the y axis, the origin, and a point on the x axis, in map coordinates.
    pub map_axes: Option<[[f64; 2]; 3]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Geometry {
    /// Boxes that connect to their logical neighbours. `tops` is given for every cell.
    BlockCentred { sizes: [CellArray<f64>; 3], tops: CellArray<f64> },
    /// Pillars and corner depths, laid out as COORD and ZCORN.
    CornerPoint { pillars: Vec<f64>, depths: Vec<f64> },
}

impl Default for Geometry {
    fn default() -> Self {
        Self::BlockCentred { sizes: Default::default(), tops: Default::default() }
    }
}

/// Rings about a vertical axis, cut into sectors: i counts outwards, and j around.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rings {
    /// The inner radius of each ring, and then the outer radius of the last.
    pub radii: Vec<f64>,
    /// What each sector spans, in radians.
    pub angles: Vec<f64>,
    pub sides: RingSides,
    /// Whether the last sector meets the first.
    pub is_closed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum RingSides {
    /// The cells are their corner-point cells.
    Chords,
    /// The same, but each holds the volume between its arcs.
    ChordsWithArcVolume,
    /// True arcs, between which the pressure is logarithmic.
    Arcs,
}

/// A side of a cell. `Z` faces the next layer down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Face {
    XMinus,
    X,
    YMinus,
    Y,
    ZMinus,
    Z,
}

impl Face {
    pub const ALL: [Self; 6] =
        [Self::XMinus, Self::X, Self::YMinus, Self::Y, Self::ZMinus, Self::Z];

    pub fn axis(self) -> usize {
        self as usize / 2
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    pub fn is_positive(self) -> bool {
        self as usize % 2 == 1
    }
}

/// The cells from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CellBox {
    pub first: [usize; 3],
    pub last: [usize; 3],
}

impl CellBox {
    /// The index of each cell in a grid of these dimensions, i fastest.
    pub fn cells(self, [nx, ny, _]: [usize; 3]) -> impl Iterator<Item = usize> {
        let span = move |axis: usize| self.first[axis]..self.last[axis] + 1;
        span(2).flat_map(move |k| {
            span(1).flat_map(move |j| span(0).map(move |i| i + nx * (j + ny * k)))
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    pub name: String,
    pub faces: Vec<(CellBox, Face)>,
    pub multiplier: f64,
    /// The pressure difference to overcome before fluid crosses its faces (THPRESFT).
    pub threshold_pressure: Option<f64>,
}

/// Factors on the transmissibility between regions (MULTREGT).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RegionMultipliers {
    /// The ways to number the cells that the records use. These numbers are the deck's own.
    pub sets: [Option<Arc<CellArray<u32>>>; 3],
    /// The last one for two numbers erases the earlier ones, even those of another set.
    pub records: Vec<RegionMultiplier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegionMultiplier {
    pub set: usize,
    /// `None` is every other region. One number twice acts inside that region and on its borders.
    pub regions: [Option<u32>; 2],
    pub factor: f64,
    pub axes: [bool; 3],
    pub scope: ConnectionScope,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ConnectionScope {
    All,
    Neighbours,
    NonNeighbours,
    AllButAquifers,
}

/// Factors on the present transmissibilities, from a date of the schedule on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum TransmissibilityChange {
    /// On one face of each cell of some boxes, by the cell's place in its box.
    Faces(Vec<(CellBox, Face, CellArray<f64>)>),
    Regions(RegionMultipliers),
}

impl TransmissibilityChange {
    /// Whether it can make any transmissibility larger.
    pub fn can_raise(&self) -> bool {
        match self {
            Self::Faces(boxes) => boxes.iter().any(|(_, _, factors)| match factors {
                CellArray::Uniform(factor) => *factor > 1.0,
                CellArray::Values(factors) => factors.iter().any(|&factor| factor > 1.0),
            }),
            Self::Regions(regions) => regions.records.iter().any(|record| record.factor > 1.0),
        }
    }
}

/// Vertical connections across thin inactive cells.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pinch {
    pub thickness: f64,
    /// Whether cells removed for their small pore volume are bridged even when thicker.
    pub bridge_gaps: bool,
    pub largest_gap: f64,
    /// Whether the cells between add their resistance (ALL) or only the two ends count (TOPBOT).
    pub through_all_cells: bool,
    /// Whether the least multiplier on the way applies (ALL) or that of the top cell (TOP).
    pub least_multiplier: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExtraConnection {
    pub cells: [[usize; 3]; 2],
    pub transmissibility: f64,
}

/// A change to the connection between two cells that are not logical neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConnectionEdit {
    pub cells: [[usize; 3]; 2],
    pub change: ConnectionChange,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ConnectionChange {
    /// EDITNNC.
    Multiply(f64),
    /// EDITNNCR. It overrides all factors, wherever they stand.
    Replace(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    pub array: ComputedArray,
    pub cells: CellBox,
    pub operation: EditOperation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ComputedArray {
    PoreVolume,
    Depth,
    /// Towards the next cell along this axis.
    Transmissibility(usize),
    /// Of every connection through this face, across a fault too. It can only be multiplied.
    Face(Face),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum EditOperation {
    /// Indexed by the cell's place in the box. NaN keeps the computed value.
    Set(CellArray<f64>),
    Add(f64),
    Multiply(f64),
    AtLeast(f64),
    AtMost(f64),
    CopyFrom(ComputedArray),
}
