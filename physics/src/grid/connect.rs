//! From the contacts between cells to the sorted list of connections.

use super::cells::Cells;
use super::multipliers::Multipliers;
use super::{Connection, Grid, cell_error, edits, index, position};
use crate::case::{Face, GridInput};
use crate::error::CaseError;
use crate::units::{BAR, CENTIPOISE, DAY};
use rayon::prelude::*;

/// Slivers along faults that carry less than this only widen the Jacobian.
const LEAST_NON_NEIGHBOUR_TRANSMISSIBILITY: f64 = 1e-6 * CENTIPOISE / (DAY * BAR);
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
    edits::edit_connections(input, &mut grid)?;
    if input.neighbours_only {
        let all = std::mem::take(&mut grid.connections);
        grid.connections = all.into_iter().filter(|one| grid.axis(one).is_some()).collect();
    } else {
        add_extra_connections(input, cells, &mut grid.connections);
    }
    drop_closed_connections(&mut grid)?;
    Ok(grid)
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

/// A deck's own connections (NNC) add to any that the geometry gives the same two cells.
fn add_extra_connections(input: &GridInput, cells: &Cells, connections: &mut Vec<Connection>) {
    if input.extra_connections.is_empty() {
        return;
    }
    for extra in &input.extra_connections {
        let ends = extra.cells.map(|position| cells.active(index(input.dimensions, position)));
        if let [Some(a), Some(b)] = ends
            && a != b
        {
            let transmissibility = extra.transmissibility;
            connections.push(Connection { cells: [a.min(b), a.max(b)], transmissibility });
        }
    }
    connections.sort_by_key(|connection| connection.cells);
    connections.dedup_by(|later, kept| {
        let same = later.cells == kept.cells;
        if same {
            kept.transmissibility += later.transmissibility;
        }
        same
    });
}

fn drop_closed_connections(grid: &mut Grid) -> Result<(), CaseError> {
    let mut connections = std::mem::take(&mut grid.connections);
    let usable = |value: f64| (0.0..f64::INFINITY).contains(&value);
    if let Some(bad) = connections.iter().find(|connection| !usable(connection.transmissibility)) {
        let [from, [i, j, k]] = bad.cells.map(|cell| grid.position(cell as usize));
        let to = format!("({}, {}, {})", i + 1, j + 1, k + 1);
        let cause = format!("has a negative or undefined transmissibility to cell {to}");
        return Err(cell_error(from, &cause));
    }
    connections.retain(|connection| {
        connection.transmissibility >= LEAST_NON_NEIGHBOUR_TRANSMISSIBILITY
            || connection.transmissibility > 0.0 && grid.axis(connection).is_some()
    });
    connections.shrink_to_fit();
    grid.connections = connections;
    Ok(())
}
