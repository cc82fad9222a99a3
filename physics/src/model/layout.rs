//! The order of the cells, and where each connection and well sits in the Jacobian.

use crate::case::{ReportStep, WellConnection};
use crate::domain::Border;
use crate::grid::{Connection, index, position};
use permea_solvers::parallel::{Communicator, Halo, Neighbour, tabulate};
use permea_solvers::sparse::{GridPositions, Pattern};
use std::sync::Arc;

/// Between the model's numbers for its cells, the domain's, and their places in the grid.
pub(super) struct Numbering {
    dimensions: [usize; 3],
    global_index: Vec<u32>,
    /// The domain's number for each of the model's cells, and the reverse.
    pub order: Vec<u32>,
    pub numbers: Vec<u32>,
}

impl Numbering {
    /// Cells come column by column, so that the strong vertical couplings stay within one thread's
    /// range and close in memory. The longer side of the grid is the slower, which keeps cuts small.
    pub fn new(dimensions: [usize; 3], global_index: Vec<u32>) -> Self {
        let [nx, ny, _] = dimensions;
        let column = |&global: &u32| {
            let [i, j, _] = position(dimensions, global as usize);
            if nx <= ny { i + nx * j } else { j + ny * i }
        };
        let mut next = vec![0u32; nx * ny];
        global_index.iter().for_each(|cell| next[column(cell)] += 1);
        next.iter_mut().fold(0, |first, count| first + std::mem::replace(count, first));
        let (mut order, mut numbers) = (vec![0; global_index.len()], Vec::new());
        for (cell, global) in (0..).zip(&global_index) {
            let number = &mut next[column(global)];
            order[*number as usize] = cell;
            numbers.push(*number);
            *number += 1;
        }
        Self { dimensions, global_index, order, numbers }
    }

    /// The (i, j, k) of one of the model's cells.
    pub fn position(&self, cell: usize) -> [usize; 3] {
        position(self.dimensions, self.global_index[self.order[cell] as usize] as usize)
    }

    /// The model's cell at (i, j, k), unless that is inactive or another rank's.
    pub fn find(&self, position: [usize; 3]) -> Option<usize> {
        let cell = self.global_index.binary_search(&(index(self.dimensions, position) as u32));
        Some(self.numbers[cell.ok()?] as usize)
    }

    /// The cells of each well that has any, open or not.
    pub fn well_cells(&self, step: &ReportStep) -> Vec<Vec<usize>> {
        let own = |at: &WellConnection| self.find(at.cell).expect("a well is on one rank");
        let wells = step.wells.iter().filter(|well| !well.connections.is_empty());
        wells.map(|well| well.connections.iter().map(own).collect()).collect()
    }

    /// From the domain's number to the model's.
    pub fn renumber(&self, cell: &mut u32) {
        *cell = self.numbers[*cell as usize];
    }

    /// The cells, then a row for each well, coupled to the cells listed for it, and then columns for
    /// the ghosts. `faces` are the pairs of cells that are connected.
    pub fn pattern(
        &self,
        faces: impl Iterator<Item = [u32; 2]> + Clone,
        wells: &[Vec<usize>],
        border: &Border,
        communicator: Arc<dyn Communicator>,
    ) -> Pattern {
        let (cells, size) = (self.order.len(), self.order.len() + wells.len());
        let connections = (cells as u32..)
            .zip(wells)
            .flat_map(|(row, cells)| cells.iter().map(move |&cell| [row, cell as u32]));
        let crossings = border.crossings.iter().map(|face| (face.cell, size as u32 + face.ghost));
        let entries = faces.chain(connections).flat_map(|[a, b]| [(a, b), (b, a)]).chain(crossings);
        let after_rows = |neighbour: &Neighbour| Neighbour {
            receive: size + neighbour.receive.start..size + neighbour.receive.end,
            ..neighbour.clone()
        };
        let neighbours = border.neighbours.iter().map(after_rows).collect();
        let cells = tabulate(cells, |cell| self.position(cell).map(|index| index as u32));
        Pattern::distributed(size, entries, Halo { communicator, neighbours })
            .with_positions(GridPositions { dimensions: self.dimensions, cells })
    }
}

/// Each connection once, from its earlier cell, in the order of that row's entries after the diagonal.
#[derive(Default)]
pub(super) struct Faces {
    /// The first face of each cell, and then their number.
    pub start: Vec<u32>,
    pub transmissibility: Vec<f64>,
    /// The place of the earlier cell's entry in the later cell's row.
    pub mirror: Vec<u32>,
    /// The pressure difference to overcome from the earlier cell, and towards it. May be empty.
    pub threshold: Vec<[f64; 2]>,
}

impl Faces {
    /// `thresholds` is by connection, or empty.
    pub fn new(
        connections: &[Connection],
        thresholds: &[[f64; 2]],
        cells: usize,
        pattern: &Pattern,
    ) -> Self {
        let count = connections.len();
        let mut faces = Self {
            start: vec![0],
            transmissibility: vec![0.0; count],
            mirror: vec![0; count],
            threshold: vec![[0.0; 2]; thresholds.len()],
        };
        for cell in 0..cells {
            let later = pattern
                .columns(cell)
                .iter()
                .filter(|&&other| (cell + 1..cells).contains(&(other as usize)));
            faces.start.push(faces.start[cell] + later.count() as u32);
        }
        for (index, connection) in connections.iter().enumerate() {
            let [a, b] = connection.cells.map(|cell| cell as usize);
            let face = faces.between(pattern, a.min(b), a.max(b));
            faces.transmissibility[face] = connection.transmissibility;
            faces.mirror[face] =
                pattern.columns(a.max(b)).partition_point(|&other| (other as usize) < a.min(b))
                    as u32;
            if let Some(&[forth, back]) = thresholds.get(index) {
                faces.threshold[face] = if a < b { [forth, back] } else { [back, forth] };
            }
        }
        faces
    }

    /// The two cells of each face.
    pub fn pairs(&self, pattern: &Pattern) -> impl Iterator<Item = [u32; 2]> + Clone {
        (0..self.start.len() - 1).flat_map(move |cell| {
            let count = (self.start[cell + 1] - self.start[cell]) as usize;
            let later = pattern.columns(cell).iter().filter(move |&&other| other as usize > cell);
            later.take(count).map(move |&other| [cell as u32, other])
        })
    }

    pub fn between(&self, pattern: &Pattern, earlier: usize, later: usize) -> usize {
        let entry = pattern.find(earlier, later).expect("connected cells have an entry");
        self.start[earlier] as usize + entry - pattern.diagonal(earlier) - 1
    }
}
