//! The grid as the physics sees it: active cells and the connections between them.
//!
//! [`Grid::build`] makes that graph from a block-centred, corner-point or radial grid. The shape of a
//! single cell stays with the [`GridInput`], which only wells, boundaries and plots ask about.

mod aquifer_cells;
mod block_centred;
mod cells;
mod connect;
mod corner_point;
mod edits;
mod geometry;
mod hexahedron;
mod multipliers;
mod non_neighbours;
mod overlap;
mod peaceman;
mod pinch;
mod regions;
mod rings;
mod scheduled;
#[cfg(test)]
pub(crate) mod tests;
mod trajectory;

pub(crate) use hexahedron::{Hexahedron, Point};
pub use multipliers::Multipliers;
pub use peaceman::connection_factor;
pub(crate) use peaceman::radial_flow;
pub(crate) use scheduled::{Link, links};
pub use trajectory::{Passage, Station, Trajectory};

use crate::case::{Case, Face, Geometry, GridInput};
use crate::error::CaseError;
use crate::units::{Quantity, UnitSystem};
use block_centred::Blocks;
use cells::Cells;
use corner_point::CornerPoints;
use overlap::Overlaps;
use rings::Sectors;
use serde::{Deserialize, Serialize};

/// Slivers along faults that carry less than this only widen the Jacobian.
fn least_non_neighbour(units: UnitSystem) -> f64 {
    units.to_si(Quantity::Transmissibility, 1e-6)
}

/// Active cells are numbered in the deck's order, i fastest.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub dimensions: [usize; 3],
    /// Each active cell's index among all cells; rising.
    pub global_index: Vec<u32>,
    /// At the rock's reference pressure.
    pub pore_volume: Vec<f64>,
    /// Of the cell's centre.
    pub depth: Vec<f64>,
    /// Each pair of cells at most once, with a positive transmissibility; sorted by `cells`.
    pub connections: Vec<Connection>,
    /// The parts of those that the deck gives outright, and that cross no face; sorted likewise.
    pub given: Vec<Connection>,
    /// What the user should know, though the grid could be built.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Connection {
    /// Active cells, the lower number first.
    pub cells: [u32; 2],
    pub transmissibility: f64,
}

impl Grid {
    /// Finds the active cells, their pore volumes and the transmissibilities between them.
    pub fn build(input: &GridInput) -> Result<Self, CaseError> {
        Self::without_slivers(input, least_non_neighbour(UnitSystem::Metric))
    }

    /// The same, for the units of a case. Slivers stay if its schedule might widen them.
    pub(crate) fn of_case(case: &Case) -> Result<Self, CaseError> {
        let may_widen = case.schedule.transmissibility_changes().any(|change| change.can_raise());
        Self::without_slivers(
            &case.grid,
            if may_widen { 0.0 } else { least_non_neighbour(case.units) },
        )
    }

    /// Says so if flow through an outer face might need a permeability that the deck lacks.
    pub(crate) fn permeability_warning(case: &Case) -> Option<String> {
        let joined = case.numerical_aquifers.iter().flat_map(|aquifer| &aquifer.faces);
        let held = case.boundaries.iter().map(|boundary| boundary.face);
        let open = case.boundary_faces.iter().map(|faces| faces.face);
        let mut axes = joined.map(|faces| faces.face).chain(held).chain(open).map(Face::axis);
        let name =
            ["PERMX", "PERMY", "PERMZ"][axes.find(|&axis| case.grid.lacks_permeability[axis])?];
        Some(format!(
            "with no {name}, pressure drives no flow through the outer faces along that axis"
        ))
    }

    fn without_slivers(input: &GridInput, least: f64) -> Result<Self, CaseError> {
        let mut grid = Self::with_every_contact(input)?;
        connect::drop_closed_connections(&mut grid, least)?;
        grid.warnings.extend(grid.pinch_warning(input));
        Ok(grid)
    }

    fn with_every_contact(input: &GridInput) -> Result<Self, CaseError> {
        input.check_geometry()?;
        if let Some(sectors) = Sectors::of(input) {
            let (grid, cells) = Cells::find(input, |cell| sectors.volume_and_depth(cell))?;
            return connect::connect(grid, input, &cells, &sectors);
        }
        match &input.geometry {
            Geometry::BlockCentred { sizes, tops } => {
                let blocks = Blocks { input, sizes, tops };
                let (grid, cells) = Cells::find(input, |cell| blocks.volume_and_depth(cell))?;
                connect::connect(grid, input, &cells, &blocks)
            }
            Geometry::CornerPoint { pillars, depths } => {
                let points = CornerPoints::new(input.dimensions, pillars, depths);
                let (grid, cells) = Cells::find(input, |cell| {
                    let (volume, depth) = points.volume_and_depth(cell);
                    (volume * input.arc_volume_ratio(cell), depth)
                })?;
                let overlaps = Overlaps::new(input, &points, &grid, &cells);
                connect::connect(grid, input, &cells, &overlaps)
            }
        }
    }

    pub fn cell_count(&self) -> usize {
        self.global_index.len()
    }

    /// The (i, j, k) of an active cell.
    pub fn position(&self, cell: usize) -> [usize; 3] {
        position(self.dimensions, self.global_index[cell] as usize)
    }

    /// The active cell at (i, j, k), if that cell is active.
    pub fn active_cell(&self, position: [usize; 3]) -> Option<usize> {
        self.global_index.binary_search(&(index(self.dimensions, position) as u32)).ok()
    }

    /// The active cell that is the logical neighbour across a face.
    pub fn neighbour(&self, cell: usize, face: Face) -> Option<usize> {
        self.active_cell(across(self.dimensions, self.position(cell), face)?)
    }

    /// The indices of a connection's cells among all cells.
    pub(crate) fn global_cells(&self, connection: &Connection) -> [usize; 2] {
        connection.cells.map(|cell| self.global_index[cell as usize] as usize)
    }

    /// The part of a connection's transmissibility that crosses no face.
    pub(crate) fn given_part(&self, connection: &Connection) -> f64 {
        let at = self.given.binary_search_by_key(&connection.cells, |given| given.cells);
        at.map_or(0.0, |at| self.given[at].transmissibility)
    }

    /// The axis along which a connection's cells are logical neighbours, or `None` for a
    /// non-neighbour connection. Its transmissibility is the first cell's TRANX, TRANY or TRANZ.
    pub fn axis(&self, connection: &Connection) -> Option<usize> {
        let [first, second] = connection.cells.map(|cell| self.position(cell as usize));
        (0..3).find(|&axis| {
            let mut next = first;
            next[axis] += 1;
            next == second
        })
    }
}

/// The (i, j, k) of a cell from its index among all cells.
#[inline]
pub(crate) fn position([nx, ny, _]: [usize; 3], cell: usize) -> [usize; 3] {
    [cell % nx, cell / nx % ny, cell / (nx * ny)]
}

/// The index among all cells of the cell at (i, j, k).
#[inline]
pub(crate) fn index([nx, ny, _]: [usize; 3], [i, j, k]: [usize; 3]) -> usize {
    i + nx * (j + ny * k)
}

/// The position on the other side of a face, unless that is outside the grid.
#[inline]
pub(crate) fn across(
    dimensions: [usize; 3],
    mut position: [usize; 3],
    face: Face,
) -> Option<[usize; 3]> {
    let along = &mut position[face.axis()];
    *along = if face.is_positive() { *along + 1 } else { along.checked_sub(1)? };
    (*along < dimensions[face.axis()]).then_some(position)
}

/// An error about one cell, which is named as a deck counts it.
pub(crate) fn cell_error([i, j, k]: [usize; 3], cause: &str) -> CaseError {
    CaseError(format!("cell ({}, {}, {}) {cause}", i + 1, j + 1, k + 1))
}
