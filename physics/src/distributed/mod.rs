//! A model on several ranks: which owns each cell, and how their parts make the whole. Only the
//! rank that has the whole reservoir knows this.

mod split;

use crate::parameters::select;
use crate::prepared::PreparedCase;
use crate::report::CellState;
use crate::schedule::completions;
use crate::state::{BY_CELL, NamedArrays};
use permea_solvers::parallel::Graph;
use std::array::from_fn;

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
    pub fn new(prepared: &PreparedCase, ranks: usize, partition: Partitioner) -> Self {
        if ranks == 1 {
            return Self { ranks, owners: Vec::new() };
        }
        let (vertices, weights) = join_wells(prepared);
        let connections = &prepared.grid.connections;
        // Whole numbers, as fine as they can be if their sum is to fit 31 bits.
        let total = (100.0 * connections.len() as f64).min(4e8);
        let unit = connections.iter().map(|face| face.transmissibility).sum::<f64>() / total;
        let least = ((FACE_COST * total / connections.len() as f64) as u32).max(1);
        let edges = connections.iter().map(|connection| {
            let weight = least + (connection.transmissibility / unit) as u32;
            (connection.cells.map(|cell| vertices[cell as usize]), weight)
        });
        let parts = partition(&Graph::new(weights, edges), ranks);
        Self { ranks, owners: select(&parts, &vertices) }
    }

    pub fn ranks(&self) -> usize {
        self.ranks
    }

    fn owner(&self, cell: usize) -> usize {
        self.owners.get(cell).map_or(0, |&rank| rank as usize)
    }

    /// Each rank's stored state, from that of the whole model.
    pub fn split_arrays(&self, whole: &NamedArrays) -> Vec<NamedArrays> {
        let mut parts = vec![NamedArrays::new(); self.ranks];
        for (name, values) in whole {
            let mut own = vec![Vec::new(); self.ranks];
            if name.starts_with(BY_CELL) {
                values.iter().enumerate().for_each(|(cell, &x)| own[self.owner(cell)].push(x));
            } else {
                own.fill(values.clone());
            }
            parts.iter_mut().zip(own).for_each(|(part, own)| drop(part.insert(name.clone(), own)));
        }
        parts
    }

    /// The reverse of [`Self::split_arrays`]. What is not by cell is the same on every rank.
    pub fn merge_arrays(&self, mut parts: Vec<NamedArrays>) -> NamedArrays {
        if self.ranks == 1 {
            return parts.remove(0);
        }
        let whole = |(name, values): (&String, &Vec<f64>)| match name.starts_with(BY_CELL) {
            true => (name.clone(), self.merge(parts.iter().map(|part| &part[name]))),
            false => (name.clone(), values.clone()),
        };
        parts[0].iter().map(whole).collect()
    }

    /// An array by cell, from the parts of two or more ranks.
    fn merge<'a>(&self, parts: impl Iterator<Item = &'a Vec<f64>>) -> Vec<f64> {
        let mut parts: Vec<_> = parts.map(|part| part.iter()).collect();
        self.owners.iter().map_while(|&rank| parts[rank as usize].next()).copied().collect()
    }

    /// The state of all cells, from that of each rank's.
    pub fn merge_states(&self, mut states: Vec<CellState>) -> CellState {
        if self.ranks == 1 {
            return states.remove(0);
        }
        let all = || states.iter();
        CellState {
            pressure: self.merge(all().map(|state| &state.pressure)),
            saturation: from_fn(|phase| self.merge(all().map(|state| &state.saturation[phase]))),
            rs: self.merge(all().map(|state| &state.rs)),
            rv: self.merge(all().map(|state| &state.rv)),
            tracers: (0..states[0].tracers.len())
                .map(|k| self.merge(all().map(|state| &state.tracers[k])))
                .collect(),
        }
    }
}

/// Makes one vertex of all the cells that a well ever has, and of wells that share a cell. Returns
/// each cell's vertex, and each vertex's number of cells.
fn join_wells(PreparedCase { case, grid, .. }: &PreparedCase) -> (Vec<u32>, Vec<u32>) {
    // Each cell links to an earlier one of its vertex, and the first to itself.
    let mut links: Vec<u32> = (0..grid.cell_count() as u32).collect();
    let mut anchors = vec![None; case.schedule.well_names.len()];
    for (index, connection) in completions(&case.schedule) {
        if let Some(cell) = grid.active_cell(connection.cell) {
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
