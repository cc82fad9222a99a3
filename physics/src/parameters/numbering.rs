//! The order of the cells.

use crate::grid::{index, position};

/// Between the model's numbers for its cells, the domain's, and their places in the grid.
pub(crate) struct Numbering {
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

    /// From the domain's number to the model's.
    pub fn renumber(&self, cell: &mut u32) {
        *cell = self.numbers[*cell as usize];
    }
}
