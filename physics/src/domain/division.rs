//! Which rank owns each cell. Only the rank that has the whole reservoir knows this.

use crate::case::{ReportStep, Well};
use crate::grid::Grid;
use crate::report::CellState;
use crate::reservoir::Reservoir;
use crate::well;
use permea_solvers::parallel::Graph;
use std::array::from_fn;
use std::sync::Arc;

/// Gives the part of each vertex of a graph, for a number of parts.
pub type Partitioner = fn(&Graph, usize) -> Vec<u32>;

/// What cutting any face costs, as a share of the mean transmissibility: its cells are sent, and its
/// flux is computed twice. Without it a cut winds through tight rock, up to twice as long.
const FACE_COST: f64 = 0.25;

pub struct Division {
    ranks: usize,
    /// By active cell; empty for one rank.
    owners: Vec<u32>,
}

impl Division {
    /// Cuts through few faces and little transmissibility, and never through a well.
    pub fn new(reservoir: &Reservoir, ranks: usize, partition: Partitioner) -> Self {
        if ranks == 1 {
            return Self { ranks, owners: Vec::new() };
        }
        let (vertices, weights) = join_wells(reservoir);
        let connections = &reservoir.grid.connections;
        // Whole numbers, as fine as they can be if their sum is to fit 31 bits.
        let total = (100.0 * connections.len() as f64).min(4e8);
        let unit = connections.iter().map(|face| face.transmissibility).sum::<f64>() / total;
        let least = ((FACE_COST * total / connections.len() as f64) as u32).max(1);
        let edges = connections.iter().map(|connection| {
            let weight = least + (connection.transmissibility / unit) as u32;
            (connection.cells.map(|cell| vertices[cell as usize]), weight)
        });
        let parts = partition(&Graph::new(weights, edges), ranks);
        Self { ranks, owners: super::select(&parts, &vertices) }
    }

    pub fn ranks(&self) -> usize {
        self.ranks
    }

    pub(super) fn owner(&self, cell: usize) -> usize {
        self.owners.get(cell).map_or(0, |&rank| rank as usize)
    }

    /// A report step as one rank takes it. Only its own wells have connections; those are all in
    /// active cells, and have their factors.
    pub fn step(&self, reservoir: &Reservoir, step: &ReportStep, rank: usize) -> ReportStep {
        let of_well = |well: &Arc<Well>| {
            let is_own =
                cells(well, &reservoir.grid).next().is_some_and(|at| self.owner(at) == rank);
            let connections = if is_own { well::completed(well, reservoir) } else { Vec::new() };
            Arc::new(Well { connections: Arc::new(connections), ..Well::clone(well) })
        };
        ReportStep { wells: Arc::new(step.wells.iter().map(of_well).collect()), ..step.clone() }
    }

    /// Each rank's part of an array with `width` values for each cell.
    pub(crate) fn split<T: Copy>(&self, width: usize, whole: &[T]) -> Vec<Vec<T>> {
        let mut parts = vec![Vec::new(); self.ranks];
        for (cell, values) in whole.chunks(width).enumerate() {
            parts[self.owner(cell)].extend(values);
        }
        parts
    }

    /// The reverse of [`Self::split`], for two or more ranks.
    pub(crate) fn merge<'a, T: Copy + 'a>(
        &self,
        width: usize,
        parts: impl Iterator<Item = &'a Vec<T>>,
    ) -> Vec<T> {
        let mut parts: Vec<_> = parts.map(|part| part.chunks(width)).collect();
        let values = self.owners.iter().map_while(|&rank| parts[rank as usize].next());
        values.flatten().copied().collect()
    }

    /// The state of all cells, from that of each rank's.
    pub fn merge_states(&self, mut states: Vec<CellState>) -> CellState {
        if self.ranks == 1 {
            return states.remove(0);
        }
        let all = || states.iter();
        CellState {
            pressure: self.merge(1, all().map(|state| &state.pressure)),
            saturation: from_fn(|phase| self.merge(1, all().map(|state| &state.saturation[phase]))),
            rs: self.merge(1, all().map(|state| &state.rs)),
            rv: self.merge(1, all().map(|state| &state.rv)),
        }
    }
}

fn cells(well: &Well, grid: &Grid) -> impl Iterator<Item = usize> {
    well.connections.iter().filter_map(|connection| grid.active_cell(connection.cell))
}

/// Makes one vertex of all the cells that a well ever has, and of wells that share a cell. Returns
/// each cell's vertex, and each vertex's number of cells.
fn join_wells(Reservoir { case, grid, .. }: &Reservoir) -> (Vec<u32>, Vec<u32>) {
    // Each cell links to an earlier one of its vertex, and the first to itself.
    let mut links: Vec<u32> = (0..grid.cell_count() as u32).collect();
    let mut anchors = vec![None; case.schedule.well_names.len()];
    for (index, well) in well::completions(case) {
        for cell in cells(well, grid) {
            let ends = [cell, *anchors[index].get_or_insert(cell)];
            let [a, b] = ends.map(|cell| first_of_vertex(&mut links, cell));
            links[a.max(b)] = a.min(b) as u32;
        }
    }
    let (mut vertices, mut weights) = (Vec::with_capacity(links.len()), Vec::new());
    for (cell, link) in links.into_iter().enumerate() {
        if link as usize == cell {
            vertices.push(weights.len() as u32);
            weights.push(0);
        } else {
            vertices.push(vertices[link as usize]);
        }
        weights[vertices[cell] as usize] += 1;
    }
    (vertices, weights)
}

fn first_of_vertex(links: &mut [u32], mut cell: usize) -> usize {
    while links[cell] as usize != cell {
        links[cell] = links[links[cell] as usize];
        cell = links[cell] as usize;
    }
    cell
}
