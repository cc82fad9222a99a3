//! From the contacts between cells to the sorted list of connections.

use super::cells::Cells;
use super::multipliers::Multipliers;
use super::regions::{Kind, RegionFactors};
use super::{Connection, Grid, cell_error, edits, non_neighbours, position};
use crate::case::{Face, GridInput};
use crate::error::CaseError;
use rayon::prelude::*;

/// Cells to a task, and to a batch of tasks. Batches keep the unjoined pieces small.
const TASK: usize = 2048;
const BATCH: usize = 64 * TASK;

/// What a kind of geometry says of how its cells meet. Cells are counted among all cells.
pub(super) trait Contacts: Sync {
    /// Reports each later cell that meets a side of this one: that cell, this one's face, and the
    /// two half transmissibilities.
    fn sideways(&self, position: [usize; 3], found: impl FnMut(usize, Face, [f64; 2]));

    /// The half transmissibilities of two active cells of a column, the first being at `upper`.
    fn downwards(&self, upper: [usize; 3], cells: [usize; 2]) -> [f64; 2];

    /// The depths of a cell's top corners and of its bottom corners.
    fn corner_levels(&self, cell: usize) -> [[f64; 4]; 2];
}

pub(super) struct Connector<'a, C> {
    pub input: &'a GridInput,
    pub cells: &'a Cells,
    pub contacts: &'a C,
    pub multipliers: Multipliers<'a>,
}

pub(super) fn connect(
    mut grid: Grid,
    input: &GridInput,
    cells: &Cells,
    contacts: &impl Contacts,
) -> Result<Grid, CaseError> {
    let connector = Connector { input, cells, contacts, multipliers: Multipliers::new(input) };
    grid.connections.reserve(3 * grid.global_index.len());
    for batch in grid.global_index.chunks(BATCH) {
        let pieces: Vec<_> = batch.par_chunks(TASK).map(|task| connector.leaving(task)).collect();
        pieces.iter().for_each(|piece| grid.connections.extend_from_slice(piece));
    }
    if input.is_closed() {
        // Two sectors of a circle meet twice.
        non_neighbours::merge(&mut grid.connections);
    }
    let regions = RegionFactors::new(&input.region_multipliers);
    if let Some(regions) = &regions {
        multiply_between_regions(input, regions, &mut grid);
    }
    edits::edit_connections(input, &mut grid)?;
    if input.neighbours_only {
        let all = std::mem::take(&mut grid.connections);
        grid.connections = all.into_iter().filter(|one| grid.axis(one).is_some()).collect();
    }
    non_neighbours::add_and_edit(input, regions.as_ref(), &mut grid);
    Ok(grid)
}

fn multiply_between_regions(input: &GridInput, regions: &RegionFactors, grid: &mut Grid) {
    let mut connections = std::mem::take(&mut grid.connections);
    connections.par_iter_mut().with_min_len(TASK).for_each(|connection| {
        let cells = grid.global_cells(connection);
        let kind = Kind::through(input.face_towards(cells), grid.axis(connection).is_some());
        connection.transmissibility *= regions.between(cells, kind);
    });
    grid.connections = connections;
}

/// Two half transmissibilities in series.
#[inline]
pub(super) fn in_series([first, second]: [f64; 2]) -> f64 {
    if first == 0.0 || second == 0.0 { 0.0 } else { first * second / (first + second) }
}

impl<C: Contacts> Connector<'_, C> {
    /// The connections from each of some active cells to later ones, closed connections included.
    fn leaving(&self, cells: &[u32]) -> Vec<Connection> {
        let mut connections = Vec::with_capacity(3 * cells.len());
        for cell in cells.iter().map(|&cell| cell as usize) {
            let first = connections.len();
            let mut add = |other: usize, transmissibility: f64| {
                if let (Some(from), Some(to)) = (self.cells.active(cell), self.cells.active(other))
                {
                    connections.push(Connection { cells: [from, to], transmissibility });
                }
            };
            let position = position(self.input.dimensions, cell);
            self.contacts.sideways(position, |other, face, halves| {
                add(other, in_series(halves) * self.multipliers.between([cell, other], face));
            });
            if let Some((below, transmissibility)) = self.downwards(position, cell) {
                add(below, transmissibility);
            }
            connections[first..].sort_unstable_by_key(|connection| connection.cells[1]);
        }
        connections
    }
}

/// `least` is for cells that are not logical neighbours.
pub(super) fn drop_closed_connections(grid: &mut Grid, least: f64) -> Result<(), CaseError> {
    let mut connections = std::mem::take(&mut grid.connections);
    let usable = |value: f64| (0.0..f64::INFINITY).contains(&value);
    if let Some(bad) = connections.iter().find(|connection| !usable(connection.transmissibility)) {
        let [from, [i, j, k]] = bad.cells.map(|cell| grid.position(cell as usize));
        let to = format!("({}, {}, {})", i + 1, j + 1, k + 1);
        let cause = format!("has a negative or undefined transmissibility to cell {to}");
        return Err(cell_error(from, &cause));
    }
    connections.retain(|connection| {
        connection.transmissibility > 0.0
            && (connection.transmissibility >= least || grid.axis(connection).is_some())
    });
    connections.shrink_to_fit();
    grid.connections = connections;
    Ok(())
}
